"""Hypotheses about what was read on the day: a draught, a density."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.lines import ENDS, SIDES, line
from drafts.model.survey import Survey
from drafts.model.text import phrase
from drafts.reconcile.case import Case, Hypothesis
from drafts.reconcile.gap import Gap, Shift

AT_ODDS = 0.055  # m beyond what a list can account for
READING_DOUBT = 0.02  # m: the other five readings place the sixth no better than this
END_BREADTH = (0.25, 0.45, 1.0)  # as a share of the midship breadth: the least, the usual, the most
DENSITY_DOUBT = 0.0005  # t/m³: a hydrometer's error, by which the other survey's density may be out
DENSITY_STEP = 0.002  # t/m³: less is within a hydrometer's error
# An inferred density must fit this well, and this much better than a true change of cargo or of the ship's weight.
DENSITY_MISFIT, DENSITY_MARGIN = 7.0, 3.0


def _with(job: Job, survey: Survey, key: str, value: float) -> Job:
    mended = survey.with_values({key: typed(value, key)})
    return replace(job, surveys=[mended if other is survey else other for other in job.surveys])


def draught_reading(case: Case) -> Iterator[Hypothesis]:
    """A list shows at all three marks, most amidships. A difference between the sides at one alone is a misreading."""
    for port in case.ports:
        for survey in (case.survey(port, 0), case.survey(port, -1)):
            read = {end: [survey.fields.number(f"{end}_{side}") for side in SIDES] for end in ENDS}
            across = {end: port_side - far for end, (port_side, far) in read.items() if port_side and far}
            if len(across) < len(ENDS):
                continue
            for end, due in _at_odds(across):
                for (side, sign), doubt in product(zip(SIDES, (1, -1), strict=True), _doubts(across[end] - due)):
                    key = f"{end}_{side}"
                    found = survey.fields.number(key) or 0.0
                    mended = round(found - sign * (across[end] - due) + doubt, 2)
                    evidence = phrase(
                        "cause_draught", survey=survey.stage.label, line=line(key).label, found=found, due=mended
                    )
                    shifts = case.recomputed(port, _with(case.jobs[port], survey, key, mended))
                    yield Hypothesis(
                        "draught-reading", (port, survey.stage), port, survey.fields.places[key], evidence, shifts
                    )


def _doubts(error: float) -> tuple[float, ...]:
    return (0.0, -READING_DOUBT, READING_DOUBT) if abs(error) > 4 * READING_DOUBT else (0.0,)


def _at_odds(across: dict[str, float]) -> Iterator[tuple[str, float]]:
    """The marks whose port-starboard difference does not fit the other two, and the difference that would."""
    least, usual, most = END_BREADTH
    amidships, ends = across["midship"], (across["forward"] + across["after"]) / 2
    low, high = sorted((amidships * least, amidships * most))
    astray = {end: max(across[end] - high, low - across[end]) for end in ("forward", "after")}
    for end, other in (("forward", "after"), ("after", "forward")):
        if astray[end] > AT_ODDS and astray[end] > 2 * astray[other]:
            yield end, amidships * usual
    low, high = sorted((ends / most, ends / usual))
    if max(amidships - high, low - amidships) > AT_ODDS:
        yield "midship", min(max(ends / usual, low), high) if abs(ends) > 0.015 else ends


def one_density(case: Case) -> Iterator[Hypothesis]:
    """The two surveys of a port differ in density."""
    for port in case.ports:
        for end, other in ((0, -1), (-1, 0)):
            found, due, survey = (
                case.record(port, end)["density"],
                case.record(port, other)["density"],
                case.survey(port, end),
            )
            for doubt in (0.0, -DENSITY_DOUBT, DENSITY_DOUBT) if round(abs(found - due), 6) >= DENSITY_STEP else ():
                evidence = phrase("cause_one_density", survey=survey.stage.label, found=found, due=due)
                shifts = case.shift(port, end, case.record(port, end)["displacement_t"] * ((due + doubt) / found - 1))
                yield Hypothesis("density", ("one", port), port, survey.fields.places.get("density"), evidence, shifts)


def port_density(case: Case, gap: Gap) -> Iterator[Hypothesis]:
    """Both surveys of a port are out in proportion to their displacement. Only that pattern is the evidence."""
    residuals = case.residuals(gap)
    for port in case.ports:
        records = case.record(port, 0), case.record(port, -1)
        per_unit = [record["displacement_t"] / record["density"] for record in records]
        change, misfit = _best_fit(case, gap, Shift(port, *per_unit))
        true_loss = sum(residual**2 for residual in residuals) - max(residual**2 for residual in residuals)
        rival = min(true_loss, _best_fit(case, gap, Shift(port, 1, 1))[1] + DENSITY_MARGIN)
        found, (low, high) = records[0]["density"], line("density").bounds
        plausible = abs(change) >= DENSITY_STEP and low <= found + change <= high
        if plausible and misfit < DENSITY_MISFIT and misfit + DENSITY_MARGIN < rival:
            evidence = phrase("cause_density", found=found, due=found + change)
            place, shift = (
                case.survey(port, 0).fields.places.get("density"),
                Shift(port, *(change * size for size in per_unit)),
            )
            yield Hypothesis("density", "port", port, place, evidence, (shift,), seen=False)


def _best_fit(case: Case, gap: Gap, unit: Shift) -> tuple[float, float]:
    """The multiple of a shift that leaves the least misfit, and that misfit."""
    before = case.residuals(gap)
    slopes = [after - residual for after, residual in zip(case.residuals(gap.shifted([unit])), before, strict=True)]
    size = -sum(residual * slope for residual, slope in zip(before, slopes, strict=True)) / sum(s**2 for s in slopes)
    return size, sum((residual + size * slope) ** 2 for residual, slope in zip(before, slopes, strict=True))
