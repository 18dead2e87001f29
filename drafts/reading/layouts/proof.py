"""Proves a map: our method, on the inputs that it finds, must give the form's own lines one after another.

Each line is worked from the form's own lines before it. So one wrong cell fails alone, and can be named.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.checks.what_if import Reworked, what_if
from drafts.method.hull.hydrostatics import from_midship
from drafts.method.job import Job
from drafts.method.ledger import Page
from drafts.model.figure import Figure, apply, typed
from drafts.model.layout_map import Entry, LayoutMap
from drafts.model.lines import CATEGORIES, DRAUGHTS, line
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.survey import Stage
from drafts.reading.layouts.grid import Grid
from drafts.reading.layouts.learning.clues import decimals_of

Key = tuple[Stage | None, str]
# Forms show these with either sign, and add or subtract them accordingly.
_BY_SIZE = ("forward_correction", "midship_correction", "after_correction", "first_trim", "second_trim")
_BY_SIZE += ("list_correction", "density_correction", "mtc_rate", "cargo")  # type: ignore[assignment]
_EXACT = (*DRAUGHTS, "density", "table_density", "lbp", "keel", "curve_draught", "curve_displacement")
NEGLIGIBLE = 0.5  # t


class Link(NamedTuple):
    entry: Entry
    theirs: float
    ours: float  # from their lines before it
    slack: float

    @property
    def holds(self) -> bool:
        return abs(self.theirs - self.ours) <= self.slack


class Fault(NamedTuple):
    link: Link
    tonnes: float  # that it puts into their net displacement, or their cargo


@dataclass
class Proof:
    links: list[Link] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)  # the links that fail by more than a trifle


def prove(job: Job, layout: LayoutMap, grid: Grid) -> Proof:
    stages = {None, *(survey.stage for survey in job.surveys)}
    lines = {(own.stage, own.key): own for own in layout.lines if own.cells and own.stage in stages}
    lines = {key: own for key, own in lines.items() if grid.number(own.cells[0]) is not None}
    slacks = _slacks(layout, grid)
    links = _links(job, lines, grid, slacks, None)
    failing = sum(not link.holds for link in links)
    for key in (key for key in lines if failing and key[1] in _BY_SIZE):
        # A correction of the right size that is applied the wrong way shows only in the sum after it.
        other = _links(job, lines, grid, slacks, key)
        pairs = [(old, new) for old, new in zip(links, other, strict=False) if new.entry.stage == key[0]]
        broken = [new.entry for old, new in pairs if old.holds and not new.holds]
        if broken in ([], [lines[key]]) and any(new.holds and not old.holds for old, new in pairs):
            mended = {old: new for old, new in pairs if new.holds or new.entry == lines[key]}
            links = [mended.get(link, link) for link in links]
    faults = [Fault(link, _tonnes(job, link)) for link in links if not link.holds]
    # A form in whole tonnes may round inside its formulas too, where it does not show.
    trifle = max([NEGLIGIBLE, *(4 * slacks[own.cells[0]] for own in lines.values() if own.key == "displacement")])
    return Proof(links, [fault for fault in faults if not abs(fault.tonnes) < trifle])


def _links(
    job: Job, lines: Mapping[Key, Entry], grid: Grid, slacks: Mapping[Place, float], reverse: Key | None
) -> list[Link]:
    links = []

    def take_theirs(page: Page, key: str, ours: Figure) -> Figure:
        stage = page.stage
        if (entry := lines.get((stage, key))) is None or not ours.known:
            return ours
        theirs = grid.number(entry.cells[0]) or 0.0
        if key == "lcf":
            origin = job.tables.hydrostatics.lcf_origin
            lbp = Figure(job.fields.number("lbp") or 0.0)
            theirs = from_midship(Figure(theirs), origin, lbp).value if isinstance(origin, str) else theirs
        elif key in _BY_SIZE:
            theirs = abs(theirs) * (-1 if ours.value < 0 else 1) * (-1 if (stage, key) == reverse else 1)
        links.append(Link(entry, theirs, ours.value, slacks[entry.cells[0]] + _doubt(ours, slacks) + 1e-6))
        return typed(theirs, key, entry.cells[0])

    what_if(job, Reworked(None, take_theirs, looks_inside=True))
    return links


def _slacks(layout: LayoutMap, grid: Grid) -> dict[Place, float]:
    """Half of the last digit that a line shows in any survey. A sheet drops trailing zeros."""
    places: dict[str, list[Place]] = defaultdict(list)
    for entry in (*layout.lines, *layout.inputs):
        if entry.key not in _EXACT and not entry.draughts and not entry.key.startswith("marks_"):
            places["ballast" if entry.key in CATEGORIES else entry.key] += entry.cells
    slacks: dict[Place, float] = {}
    for key, own in places.items():
        least = 2 if line(key).kind in ("draught", "offset") else 0
        decimals = max((decimals_of(grid.number(place) or 0) for place in own), default=0)
        slacks |= dict.fromkeys(own, 0.5 * 10.0 ** -max(decimals, least))
    return slacks


def _doubt(figure: Figure, slacks: Mapping[Place, float]) -> float:
    """How far a figure may be out, since the form shows rounded what it works with in full."""
    if not figure.args:
        return slacks.get(figure.place, 0.0) if figure.place and figure.op == "input" else 0.0
    if figure.op in ("line", "helper", "lookup", "ROUND"):
        return _doubt(figure.args[0], slacks)
    if figure.op in ("IF", "require"):
        return _doubt(figure.args[1 if figure.args[0].value else -1], slacks)
    if figure.excerpt is not None:
        return 0.0
    values, doubt = [arg.value for arg in figure.args], 0.0
    for at, arg in enumerate(figure.args):
        if own := _doubt(arg, slacks):
            doubt += abs(apply(figure.op, *values[:at], values[at] + own, *values[at + 1 :]).value - figure.value)
    return doubt


def _tonnes(job: Job, link: Link) -> float:
    stage, key, off = link.entry.stage, link.entry.key, link.theirs - link.ours
    if stage is None:
        return off

    def net(statement: Statement) -> float:
        return next(result for result in statement.surveys if result.stage == stage).net.value

    ours = what_if(job)
    theirs = what_if(job, Reworked(key, lambda page, figure: figure + off if page.stage == stage else figure))
    own, moved = (next(result for result in both.surveys if result.stage == stage) for both in (ours, theirs))
    if own.is_looked_up:  # at their draught
        return (
            net(theirs)
            - net(ours)
            + 100 * own.lines["tpc"].value * (moved.lines["table_draught"].value - own.lines["table_draught"].value)
        )
    return net(theirs) - net(ours) if theirs.surveys and moved.net.known else 100 * own.lines["tpc"].value * off
