"""Proves a map: our method, on the inputs that it finds, must give the form's own lines one after another.

Each line is worked from the form's own lines before it. So one wrong cell fails alone, and can be named.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.checks.what_if import Reworked, looked_up_anew, what_if
from drafts.method.hull.hydrostatics import from_midship
from drafts.method.job import Job
from drafts.method.ledger import Page
from drafts.model.figure import Figure, apply, typed
from drafts.model.layout_map import LayoutMap, MapEntry
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, line
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.survey import Stage
from drafts.reading.layouts.grid import WorkbookCells, decimals_of

Key = tuple[Stage | None, str]
# Forms show these with either sign, and add or subtract them accordingly.
BY_SIZE = (
    *(f"{end}_correction" for end in (*ENDS, "list", "density")),
    "first_trim",
    "second_trim",
    "mtc_rate",
    "cargo",
)
_AS_TYPED = (*DRAUGHTS, "density", "table_density", "lbp", "keel", "curve_draught", "curve_displacement")
NEGLIGIBLE = 0.5  # t
EXACT = 1e-6


class Link(NamedTuple):
    entry: MapEntry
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
    elsewhere: Link | None = None  # one that holds today, and fails at other inputs


def prove_by_figures(job: Job, layout: LayoutMap, grid: WorkbookCells) -> Proof:
    """The proof of a form with no formulas, at the figures that it shows."""
    stages = {None, *(survey.stage for survey in job.surveys)}
    lines = {(entry.stage, entry.key): entry for entry in layout.lines if entry.cells and entry.stage in stages}
    lines = {key: entry for key, entry in lines.items() if grid.stated(entry.cells[0]) is not None}
    slacks = _slacks(layout, grid)

    def slack_of(entry: MapEntry, ours: Figure) -> float:
        return slacks[entry.cells[0]] + _doubt(ours, slacks) + EXACT

    links = links_of(job, lines, grid.stated, (), slack_of)
    failing = sum(not link.holds for link in links)
    for key in (key for key in lines if failing and key[1] in BY_SIZE):
        # A correction of the right size that is applied the wrong way shows only in the sum after it.
        other = links_of(job, lines, grid.stated, [key], slack_of)
        links = _better_turned(links, other, lines[key])
    # A form in whole tonnes may round inside its formulas too, where it does not show.
    trifle = max([NEGLIGIBLE, *(4 * slacks[entry.cells[0]] for entry in lines.values() if entry.key == "displacement")])
    return Proof(links, faults_of(job, [link for link in links if not link.holds], trifle))


def _better_turned(links: list[Link], turned: Sequence[Link], correction: MapEntry) -> list[Link]:
    """The links with this correction turned, if more of its survey then holds and nothing else breaks."""
    pairs = [(old, new) for old, new in zip(links, turned, strict=False) if new.entry.stage == correction.stage]
    broken = [new.entry for old, new in pairs if old.holds and not new.holds]
    if broken in ([], [correction]) and any(new.holds and not old.holds for old, new in pairs):
        better = {old: new for old, new in pairs if new.holds or new.entry == correction}
        return [better.get(link, link) for link in links]
    return links


def links_of(
    job: Job,
    lines: Mapping[Key, MapEntry],
    number: Callable[[Place], float | None],
    turned: Collection[Key],
    slack_of: Callable[[MapEntry, Figure], float] | None = None,
) -> list[Link]:
    """A link for each line that the form shows. `turned` are the corrections that it applies the wrong way."""
    links = []

    def take_theirs(page: Page, key: str, ours: Figure) -> Figure:
        stage = page.stage
        if (entry := lines.get((stage, key))) is None or not ours.known:
            return ours
        if (theirs := number(entry.cells[0])) is None:
            return ours
        if key == "lcf":
            origin = job.tables.hydrostatics.lcf_origin
            lbp = Figure(job.fields.number("lbp") or 0.0)
            theirs = from_midship(Figure(theirs), origin, lbp).value if isinstance(origin, str) else theirs
        elif key in (*BY_SIZE, "trim"):
            theirs = abs(theirs) * (-1 if ours.value < 0 else 1) * (-1 if (stage, key) in turned else 1)
        slack = slack_of(entry, ours) if slack_of else EXACT * max(1, abs(ours.value) / 100)
        links.append(Link(entry, theirs, ours.value, slack))
        return typed(theirs, key, entry.cells[0])

    what_if(job, Reworked(None, take_theirs, looks_inside=slack_of is not None))
    return links


def _slacks(layout: LayoutMap, grid: WorkbookCells) -> dict[Place, float]:
    """Half of the last digit that a line shows in any survey. A sheet drops trailing zeros."""
    places: dict[str, list[Place]] = defaultdict(list)
    for entry in (*layout.lines, *layout.inputs):
        if entry.key not in _AS_TYPED and not entry.draughts and not entry.key.startswith("marks_"):
            places["ballast" if entry.key in CATEGORIES else entry.key] += entry.cells
    slacks: dict[Place, float] = {}
    for key, cells in places.items():
        least = 2 if line(key).kind in ("draught", "offset") else 0
        decimals = max((decimals_of(grid.stated(place) or 0) for place in cells), default=0)
        slacks |= dict.fromkeys(cells, 0.5 * 10.0 ** -max(decimals, least))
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
        if arg_doubt := _doubt(arg, slacks):
            doubt += abs(apply(figure.op, *values[:at], values[at] + arg_doubt, *values[at + 1 :]).value - figure.value)
    return doubt


def faults_of(job: Job, failing: Sequence[Link], trifle: float) -> list[Fault]:
    """Each link's tonnes, with the form's figures taken one after another, so that together they make the whole."""
    faults, taken = [], dict[Key, float]()

    def take_theirs(page: Page, key: str, ours: Figure) -> Figure:
        return typed(taken[page.stage, key], key) if (page.stage, key) in taken else ours

    if not failing:
        return []
    before, their_lines = what_if(job), Reworked(None, take_theirs)
    for link in failing:
        taken[link.entry.stage, link.entry.key] = link.theirs
        after = followed = what_if(job, their_lines)
        if any(result.is_looked_up for result in before.surveys):
            # For this link's tonnes only: the form's later lines come from the displacement as it was typed.
            followed = what_if(job, their_lines, looked_up_anew(before))
        faults.append(Fault(link, _tonnes(link, before, followed)))
        before = after
    keys = {fault.link.entry.key for fault in faults if not abs(fault.tonnes) < trifle}
    return [
        fault for fault in faults if fault.link.entry.key in keys
    ]  # a trifle too, beside its like in another survey


def _tonnes(link: Link, before: Statement, after: Statement) -> float:
    if link.entry.stage is None:
        return link.theirs - link.ours
    old, new = (next(at for at in both.surveys if at.stage == link.entry.stage) for both in (before, after))
    if not new.net.known:  # their draught is outside the table
        return 100 * old.lines["tpc"].value * (link.theirs - link.ours)
    return new.net.value - old.net.value
