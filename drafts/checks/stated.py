"""Checks the lines that the surveyor worked out himself, and looks for the ordinary slip that explains them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from drafts.checks.arithmetic import MISTAKES
from drafts.checks.what_if import Reworked, Setting, what_if
from drafts.method.job import Job
from drafts.model.figure import Figure
from drafts.model.findings import NOTE, Finding, finding
from drafts.model.lines import CATEGORIES, line
from drafts.model.place import Place
from drafts.model.statement import Lines, Statement
from drafts.model.survey import Fields, Stage
from drafts.model.wording.text import phrase

Variant = Callable[[str | None, bool], Statement]  # with a mistake, and perhaps with the other rounding

_SUMS = {"total_trim", "trimmed_displacement", "displacement", "deductibles", "net_displacement", "cargo", "constant"}
CLINOMETER = 0.2  # degrees: a list may be read from it, and not calculated
FARTHEST_FROM_MIDSHIP = 20  # m, of an LCF
_OF_THE_SHIP = ("starting_net", "finishing_net", "cargo", "constant")


class Stated(NamedTuple):
    key: str
    figure: Figure
    slack: float

    def fits(self, ours: float | None) -> bool:
        if ours is None:
            return False
        if self.figure.unit == "unsigned" or (self.key == "lcf" and self.figure.unit != "aft"):
            return abs(abs(self.figure.value) - abs(ours)) <= self.slack
        return abs(self.figure.value - ours) <= self.slack


def printed_decimals(value: float) -> int:
    """
    >>> printed_decimals(26.4), printed_decimals(45000.0)
    (1, 0)
    """
    return next((decimals for decimals in range(6) if abs(round(value, decimals) - value) < 1e-9), 6)


def check_stated(job: Job, statement: Statement) -> list[Finding]:
    """Findings on each survey's first stated line that diverges; then on Form E and the tanks."""
    other_rounding = Setting("rounding", "none" if job.fields.choice("rounding") == "printed" else "printed")

    @cache
    def variant(mistake: str | None, rounded_otherwise: bool) -> Statement:
        changes = MISTAKES.get(mistake or "", ())
        return what_if(job, *changes, other_rounding) if rounded_otherwise else what_if(job, *changes)

    findings: list[Finding] = []
    for index, result in enumerate(statement.surveys):
        stated = list(_stated(result.survey.fields, result, [other.survey.fields for other in statement.surveys]))

        def pick(other: Statement, index: int = index) -> Lines:
            return other.surveys[index]

        if item := _first_divergence(stated, statement, pick, variant, job, result.stage):
            findings.append(item.about(result.stage.label))
    if not any(item.severity != NOTE for item in findings):
        stated = [item for item in _stated(statement.fields, statement, []) if item.key in _OF_THE_SHIP]
        if item := _first_divergence(stated, statement, lambda other: other, variant, job, None):
            findings.append(item)
    return findings + list(_check_tanks(statement))


def stated_places(statement: Statement) -> Iterator[Place | None]:
    """The cells that `check_stated` compares."""
    stated = [item for item in _stated(statement.fields, statement, []) if item.key in _OF_THE_SHIP]
    for result in statement.surveys:
        stated += _stated(result.survey.fields, result, [])
        stated += [item for tank in result.tanks for item in _stated(tank.reading.fields, tank, [])]
    return (part.place for item in stated for part in (item.figure, *item.figure.args))


def _stated(fields: Fields, ours: Lines, columns: list[Fields]) -> Iterator[Stated]:
    """The typed figures of lines that we calculate too, in the order of working.

    A trailing zero is lost in Excel, so the line's other columns count too.
    """
    for key, figure in ours.lines.items():
        typed = fields.values.get(key)
        checked = line(key).computed or key in (*CATEGORIES, "volume", "weight")
        if isinstance(typed, Figure) and checked and figure.op == "line" and figure.place is None:
            if key == "lcf" and abs(typed.value) > FARTHEST_FROM_MIDSHIP:
                continue  # copied from the book, which measures it from a perpendicular
            across = [value for column in (fields, *columns) if (value := column.number(key)) is not None]
            unit = 10.0 ** -min(max(map(printed_decimals, across)), line(key).decimals)
            parts = 3 if key in _SUMS or key in CATEGORIES else 1  # each was rounded before he added them
            slack = parts * unit / 2 + 10.0 ** -line(key).decimals / 2 + 1e-9
            yield Stated(key, typed, max(slack, CLINOMETER) if key == "heel" else slack)


def _first_divergence(
    stated: list[Stated],
    statement: Statement,
    pick: Callable[[Statement], Lines],
    variant: Variant,
    job: Job,
    stage: Stage | None,
) -> Finding | None:
    ours = pick(statement)
    differing = [item for item in stated if not item.fits(ours.value(item.key))]
    if not differing:
        return None
    other_rounding = pick(variant(None, True))
    beyond = [item for item in differing if not _between(item, ours.value(item.key), other_rounding.value(item.key))]
    first = (beyond or differing)[0]
    agreed = stated[: stated.index(first) + 1]
    our_value = ours.lines[first.key].value
    slip = "rounding" if not beyond else _slip(first, agreed, pick, variant)
    outcome = "net_displacement" if stage else first.key
    if slip:
        his = pick(variant(slip, slip == "rounding")).value(outcome)
    elif stage and line(first.key).unit:
        as_stated = Reworked(first.key, lambda page, figure: first.figure if page.stage == stage else figure)
        his = pick(what_if(job, as_stated)).value(outcome)
    else:
        his = first.figure.value
    if slip is None and first.fits(-our_value):
        slip = "sign"
    item = finding(
        "stated-figure-differs" + (".explained" if slip else ""),
        first.figure.place,
        tonnes=None if his is None else his - ours.lines[outcome].value,
        line=line(first.key).label,  # no number: the report and the workbook number some lines differently
        stated=first.figure.value,
        ours=our_value,
        slip=slip and phrase(f"slip_{slip}"),
    )
    return item if beyond else item.rated(NOTE)


def _between(item: Stated, ours: float | None, other: float | None) -> bool:
    """Whether rounding, done one way or the other or partly both, covers the difference."""
    if ours is None or other is None:
        return False
    return abs(item.figure.value - ours) <= item.slack + abs(other - ours)


def _slip(first: Stated, agreed: list[Stated], pick: Callable[[Statement], Lines], variant: Variant) -> str | None:
    """The known slip that explains a stated figure, or None.

    The slip must give his figure, by either rounding, and leave the lines before it as he has them.
    """
    for slip in MISTAKES:
        for worked in (pick(variant(slip, False)), pick(variant(slip, True))):
            near = (item._replace(slack=2 * item.slack) if item is not first else item for item in agreed)
            if all(item.fits(worked.value(item.key) or 0.0) for item in near):
                return slip
    return None


def _check_tanks(statement: Statement) -> Iterator[Finding]:
    """A volume or a weight typed beside a sounding. He may have rounded along the way."""
    for result in statement.surveys:
        for tank in result.tanks:
            for item in _stated(tank.reading.fields, tank, []):
                ours = tank.lines[item.key].value
                if item.key in ("volume", "weight") and abs(item.figure.value - ours) > 2 * item.slack + 0.0005 * ours:
                    off, label = item.figure.value - ours, line(item.key).label
                    place, stated = item.figure.place, item.figure.value
                    found = finding("stated-figure-differs", place, tonnes=off, line=label, stated=stated, ours=ours)
                    yield found.about(result.stage.label, tank.reading.name)
                    break
