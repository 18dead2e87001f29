"""Checks the totals that the surveyor typed against their rows, and a line that he copied against its original."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drafts.checks.stated import printed_decimals
from drafts.method.job import Job
from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.statement import Statement, SurveyResult, TankResult
from drafts.model.survey import Restated

NEARLY_THE_SUM = 0.25  # of it: a total that has missed a row
BY_HAND = 0.0005  # of a tank's weight: he may have rounded its level and volume on the way


def equals_sum(typed: float, parts: Sequence[float]) -> bool:
    """Within what rounding each part to the total's own decimals can give.

    >>> equals_sum(20.1, [10.04, 10.04]), equals_sum(20.3, [10.04, 10.04])
    (True, False)
    """
    half_a_digit = 10.0 ** -min(printed_decimals(typed), 3) / 2
    return abs(typed - sum(parts)) <= (len(parts) + 1) * half_a_digit + BY_HAND * abs(sum(parts))


def figures_of(tanks: Sequence[TankResult], key: str) -> list[list[float]]:
    """The tanks' volumes or weights: as we calculate them, and as they were typed. Nothing if one is unknown."""
    ours = [tank.value(key) for tank in tanks]
    typed = [tank.reading.fields.number(key) for tank in tanks]
    theirs = [calculated if stated is None else stated for calculated, stated in zip(ours, typed, strict=True)]
    return [[figure or 0.0 for figure in figures] for figures in (ours, theirs) if None not in figures]


def comparable(item: Restated, statement: Statement) -> list[list[float]]:
    """Each set of figures that it may be the sum of, the likeliest first."""
    surveys = [survey for survey in statement.surveys if item.stage in (None, survey.stage)]
    return [parts for survey in surveys for parts in _parts(item, survey) if parts]


def _parts(item: Restated, survey: SurveyResult) -> Iterator[list[float]]:
    by_place = {tank.reading.place: tank for tank in survey.tanks}
    for run in item.rows:
        yield from figures_of([by_place[place] for place in run if place in by_place], item.figure.key)
    for keys in item.lines:
        yield [figure for key in keys if (figure := survey.value(key)) is not None]


def check_totals(job: Job, statement: Statement, told: Sequence[Finding]) -> Iterator[Finding]:
    """A finding for each restated total that is not ours.

    `told` has the first line that differs on Form C: a copy of a later line would only say the same again.
    """
    for item in job.restated:
        typed, candidates = item.figure.value, comparable(item, statement)
        if candidates and not any(equals_sum(typed, parts) for parts in candidates) and (item.stage or not told):
            ours = min(map(sum, candidates), key=lambda whole: abs(whole - typed))
            wording = "total-differs" if item.stage else "total-differs.copy"
            values = {"label": item.label, "stated": typed, "ours": round(float(ours), 3)}
            found = finding(wording, item.figure.place, tonnes=typed - ours, **values)
            yield found.about(item.stage and item.stage.label)


def total_places(job: Job, statement: Statement) -> Iterator[Place | None]:
    """The cells that `check_totals` compares."""
    return (item.figure.place for item in job.restated if comparable(item, statement))
