"""Hypotheses about what was deducted: a tank left out, a store or a tank mistyped."""

from __future__ import annotations

from collections.abc import Iterator

from drafts.checks.sound_survey import BALLAST_PLANS_DIFFER
from drafts.model.lines import CATEGORIES, line
from drafts.model.place import Place
from drafts.model.records.result import MeasuredSurvey, MeasuredTank
from drafts.model.wording.names import tank_name, tanks_named
from drafts.model.wording.text import joined, phrase
from drafts.reconcile.diagnosis.case import Case, Hypothesis
from drafts.reconcile.gap import Shift

WORTH_A_LOOK = 0.4  # of the limit
SISTER_CREDIT = 6.0
ENDS = (0, -1)


def _find(tank: MeasuredTank, record: MeasuredSurvey) -> MeasuredTank | None:
    listed = {other["name"]: other for other in record["tanks"] if other["category"] == tank["category"]}
    names = tanks_named(tank["name"], tank["category"], list(listed))
    return listed[names[0]] if len(names) == 1 else None


def _sister(tank: MeasuredTank, record: MeasuredSurvey) -> MeasuredTank | None:
    name = tank_name(tank["name"])
    opposite = name._replace(side={"p": "s", "s": "p"}.get(name.side, "?"))
    return next((other for other in record["tanks"] if tank_name(other["name"]) == opposite), None)


def _tank_place(case: Case, port: int, end: int, tank: MeasuredTank) -> Place | None:
    """The tank's reading; or, where it has no row, the end of its list."""
    listed = [reading for reading in case.survey(port, end).tanks if reading.category == tank["category"]]
    for reading in (reading for reading in listed if reading.name == tank["name"]):
        typed = (reading.fields.places[key] for key in ("level", "volume", "weight") if key in reading.fields)
        return next(typed, reading.place)
    return listed[-1].place if listed else None


def tank_omitted(case: Case) -> Iterator[Hypothesis]:
    """A tank holds liquid at one port, and is absent at the other."""
    for port in case.ports:
        missing: dict[str, list[Hypothesis]] = {}
        for end in ENDS:
            record, (other_port, other_end) = case.record(port, end), case.counterpart(port, end)
            theirs = case.record(other_port, other_end)
            for tank in theirs["tanks"]:
                by_tank = any(other["category"] == tank["category"] for other in record["tanks"])
                typed_whole = not by_tank and (tank["category"] in record["deductibles"] or not record["deductibles"])
                if typed_whole or not tank["weight_t"] or _find(tank, record):
                    continue
                weight = _likeliest_weight(case, port, end, tank, record)
                evidence = phrase(
                    "cause_tank_omitted",
                    tank=tank["name"],
                    weight=tank["weight_t"],
                    other=case.results[other_port]["source"],
                    survey=case.survey(port, end).stage.label,
                )
                place, shifts = _tank_place(case, port, end, tank), case.shift(port, end, -weight)
                missing.setdefault(tank["name"], []).append(
                    Hypothesis("tank-omitted", tank["name"], port, place, evidence, shifts)
                )
        for name, found in missing.items():
            shifts = tuple(
                shift for one in found for shift in one.shifts
            )  # left out of both surveys, it is one mistake
            evidence = joined(*(one.evidence for one in found), between=" ")
            yield Hypothesis("tank-omitted", name, port, found[0].place, evidence, shifts)


def _likeliest_weight(case: Case, port: int, end: int, tank: MeasuredTank, record: MeasuredSurvey) -> float:
    """Across a passage a tank stays as it was. Between the light conditions it is only about the same."""
    weight = float(tank["weight_t"])
    if not case.is_light(port, end):
        return weight
    sister = _sister(tank, record)
    likely = [weight, sister["weight_t"] if sister else weight]
    closing = case.gap.constant * (1 if end else -1)
    return float(min(max(closing, min(likely) * (1 - BALLAST_PLANS_DIFFER)), max(likely) * (1 + BALLAST_PLANS_DIFFER)))


def tank_astray(case: Case) -> Iterator[Hypothesis]:
    """A ballast tank is far from what it was in the same condition at the other port."""
    for port in case.ports:
        for end in ENDS:
            record, theirs = case.record(port, end), case.record(*case.counterpart(port, end))
            for tank in (tank for tank in record["tanks"] if tank["category"] == "ballast"):
                twin, sister, light = _find(tank, theirs), _sister(tank, record), case.is_light(port, end)
                if twin is None:
                    continue
                weight, due = tank["weight_t"], twin["weight_t"]
                like_sister = sister is not None and abs(weight - sister["weight_t"]) < abs(weight - due) / 2
                usual = BALLAST_PLANS_DIFFER * max(weight, due) if light else 0
                if abs(weight - due) < max(WORTH_A_LOOK * case.limit, usual) or (light and like_sister):
                    continue
                undone = weight - due
                if light:
                    closing = case.gap.constant * (-1 if end else 1)
                    undone = min(max(closing, undone - BALLAST_PLANS_DIFFER * due), undone + BALLAST_PLANS_DIFFER * due)
                evidence = phrase(
                    "cause_tank", tank=tank["name"], survey=case.survey(port, end).stage.label, weight=weight, due=due
                )
                credit = SISTER_CREDIT if sister and not like_sister else 0.0
                subject = tank_name(tank["name"])[:2], light
                place = _tank_place(case, port, end, tank)
                yield Hypothesis(
                    "deductible", subject, port, place, evidence, case.shift(port, end, undone), credit=credit
                )


def store_astray(case: Case) -> Iterator[Hypothesis]:
    """A store breaks from its own course over the surveys."""
    for key in CATEGORIES:
        course = {
            (port, end): case.record(port, end)["deductibles"].get(key, 0.0) for port in case.ports for end in ENDS
        }
        if not all(case.record(*at)["deductibles"] for at in course):
            return
        shown = phrase("cause_course", store=line(key).label, course=list(course.values()))
        for (port, end), weight in course.items():
            survey = case.survey(port, end)
            due = _due(case, course, key, port, end)
            if due is not None and abs(weight - due) > WORTH_A_LOOK * case.limit:
                evidence = phrase("cause_store", course=shown, survey=survey.stage.label, weight=weight, due=due)
                place = survey.fields.places.get(key)
                yield Hypothesis("deductible", key, port, place, evidence, case.shift(port, end, weight - due))
        if key != "ballast":
            yield from _wrong_throughout(case, course, key, shown)


def _due(case: Case, course: dict[tuple[int, int], float], key: str, port: int, end: int) -> float | None:
    """A store changes little in port; ballast typed as a total changes little at sea."""
    if key == "ballast":
        other = case.counterpart(port, end)
        by_tank = all(any(tank["category"] == key for tank in case.record(*at)["tanks"]) for at in (other, (port, end)))
        near = abs(course[port, end] - course[other]) < BALLAST_PLANS_DIFFER * course[other]
        return None if by_tank or (case.is_light(port, end) and near) else course[other]
    fields = case.survey(port, -1).fields
    moved = (fields.number(f"{key}_received") or 0) - (fields.number(f"{key}_consumed") or 0)
    return course[port, -1] - moved if end == 0 else course[port, 0] + moved


def _wrong_throughout(
    case: Case, course: dict[tuple[int, int], float], key: str, shown: object
) -> Iterator[Hypothesis]:
    """A store that rose at sea is too high at both surveys of one port, or too low at both of the other."""
    for port in case.ports[1:]:
        rise = course[port, 0] - course[port - 1, -1]
        if rise < WORTH_A_LOOK * case.limit:
            continue
        excess = max(rise, -(case.gap.legs[port - 1] + case.gap.constant) / 2)
        for culprit, end, undone in ((port, 0, min(excess, course[port, -1])), (port - 1, -1, -excess)):
            place = case.survey(culprit, end).fields.places.get(key)
            evidence = phrase("cause_store_rose", course=shown, rise=rise)
            yield Hypothesis("deductible", key, culprit, place, evidence, (Shift(culprit, undone, undone),))
