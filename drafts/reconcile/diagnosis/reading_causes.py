"""Hypotheses about what was read on the day: a draught, a density."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from drafts.checks.slips.inquiry import SuspectedSlip
from drafts.checks.sound_survey import (
    DENSITY_DOUBT,
    END_AT_ODDS,
    ENDS_LEVEL,
    LEAST_LIST_AT_THE_ENDS,
    LIST_AT_THE_ENDS,
    READING_DOUBT,
    is_beyond_tide,
)
from drafts.checks.what_if import Retyped, changed
from drafts.model.lines import CATEGORIES, ENDS, SIDES, line
from drafts.model.place import Place
from drafts.model.wording.text import phrase
from drafts.reconcile.diagnosis.case import Case, Hypothesis
from drafts.reconcile.gap import Gap, Shift

# A true loss disagrees with these too, so a query that rests on them shows no slip.
OTHER_WEIGHTS = ("shore_figure", "bill_of_lading")
QUERY_CREDIT = 4.0
QUERIED_AS = {
    **{f"{end}_{side}": "draught-reading" for end in ENDS for side in SIDES},
    **{f"marks_{end}": "mark-position" for end in ENDS},
    **dict.fromkeys((*CATEGORIES, "level", "volume", "weight"), "deductible"),
    "density": "density",
}
DENSITY_STEP = 4 * DENSITY_DOUBT  # a smaller error is not inferred: the hydrometers may have made it
# An inferred density must fit this well, and this much better than a true change of cargo or of the ship's weight.
DENSITY_MISFIT, DENSITY_MARGIN = 7.0, 4.0


def draught_reading(case: Case) -> Iterator[Hypothesis]:
    """A list shows most amidships, and to the same side at the ends. One reading breaks that pattern."""
    for port in case.ports:
        for survey in (case.survey(port, 0), case.survey(port, -1)):
            read = {end: [survey.fields.number(f"{end}_{side}") for side in SIDES] for end in ENDS}
            across = {end: port_side - far for end, (port_side, far) in read.items() if port_side and far}
            if len(across) < len(ENDS):
                continue
            places = survey.fields.places
            queried = any(_is_queried(case, port, places.get(f"midship_{side}")) for side in SIDES)
            for end, due in _at_odds(across, queried and bool(_open_doubts(case, port))):
                for (side, sign), doubt in product(zip(SIDES, (1, -1), strict=True), _doubts(across[end] - due)):
                    key = f"{end}_{side}"
                    found = survey.fields.number(key) or 0.0
                    corrected = round(found - sign * (across[end] - due) + doubt, 2)
                    evidence = phrase(
                        "cause_draught", survey=survey.stage.label, line=line(key).label, found=found, due=corrected
                    )
                    shifts = case.recomputed(port, changed(case.jobs[port], Retyped(places[key], corrected)))
                    yield Hypothesis("draught-reading", (port, survey.stage), port, places[key], evidence, shifts)


def _doubts(error: float) -> tuple[float, ...]:
    return (0.0, -READING_DOUBT, READING_DOUBT) if abs(error) > 4 * READING_DOUBT else (0.0,)


def _at_odds(across: dict[str, float], queried: bool) -> Iterator[tuple[str, float]]:
    """The marks whose port-starboard difference does not fit the other two, and the difference that would."""
    least, usual = LEAST_LIST_AT_THE_ENDS, LIST_AT_THE_ENDS
    amidships, ends = across["midship"], (across["forward"] + across["after"]) / 2
    low, high = sorted((0, amidships))
    astray = {end: max(across[end] - high, low - across[end]) for end in ("forward", "after")}
    for end, other in (("forward", "after"), ("after", "forward")):
        if astray[end] > END_AT_ODDS and astray[end] > 2 * astray[other]:
            yield end, across[other]
    broader = max(across["forward"], across["after"], key=abs)
    low, high = sorted((broader, broader / least))
    if abs(broader) < ENDS_LEVEL:
        if queried:
            yield "midship", ends
    elif queried or max(amidships - high, low - amidships) > END_AT_ODDS:
        for share in (usual, (least + usual) / 2, least):
            yield "midship", ends / share


def _is_queried(case: Case, port: int, place: Place | None) -> bool:
    return place is not None and any(
        item["query"] and (item["sheet"], item["cell"]) == (place.sheet, place.cell)
        for item in case.results[port]["findings"]
    )


def _open_doubts(case: Case, port: int) -> list[SuspectedSlip]:
    if not any(item["query"] for item in case.results[port]["findings"]):
        return []
    return [
        doubt
        for doubt in case.doubts(port)
        if _is_queried(case, port, doubt.slip.suspect.places[0])
        and not any(piece.kind in OTHER_WEIGHTS for piece in doubt.evidence[:1])
    ]


def open_query(case: Case) -> Iterator[Hypothesis]:
    """The survey's own checks doubt a cell, and nobody has answered."""
    for port in case.ports:
        for slip in (doubt.slip for doubt in _open_doubts(case, port)):
            suspect, place = slip.suspect, slip.suspect.places[0]
            if code := QUERIED_AS.get(suspect.key):
                found, due = round(suspect.value, 6), round(slip.meant, 6)
                evidence = phrase("cause_query", line=line(suspect.key).label, found=found, due=due)
                shifts = case.recomputed(port, changed(case.jobs[port], *suspect.changes(slip.meant)))
                stages = (survey.stage for survey in case.jobs[port].surveys if place in survey.fields.places.values())
                subject = (port, next(stages, None)) if code == "draught-reading" else suspect.key
                yield Hypothesis(code, subject, port, place, evidence, shifts, credit=QUERY_CREDIT)


def one_density(case: Case) -> Iterator[Hypothesis]:
    """The two surveys of a port differ in density by more than a tide explains."""
    for port in case.ports:
        for end, other in ((0, -1), (-1, 0)):
            found, due, survey = (
                case.record(port, end)["density"],
                case.record(port, other)["density"],
                case.survey(port, end),
            )
            for doubt in (0.0, -DENSITY_DOUBT, DENSITY_DOUBT) if is_beyond_tide(found, due) else ():
                evidence = phrase("cause_one_density", survey=survey.stage.label, found=found, due=due)
                shifts = case.shift(port, end, case.record(port, end)["displacement_t"] * ((due + doubt) / found - 1))
                yield Hypothesis("density", ("one", port), port, survey.fields.places.get("density"), evidence, shifts)


def port_density(case: Case, gap: Gap) -> Iterator[Hypothesis]:
    """Hypotheses that a port's dock density was wrong.

    Both surveys of a port are out in proportion to their displacement. Only that pattern is the evidence.
    """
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
