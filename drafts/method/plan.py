"""The last pours: the tonnes to go, their split between two holds, and how she will then float.

Each trial is the method itself, worked on the draughts that she would have. Nothing here changes the survey.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from drafts.method.hull.displacement import along_the_tpc, work_displacement
from drafts.method.hull.draughts import work_draughts
from drafts.method.hull.hydrostatics import from_midship
from drafts.method.job import Job
from drafts.method.ledger import Ledger, Page, SurveyPage
from drafts.model.figure import Amount, Figure, typed
from drafts.model.findings import NOTE, Finding, finding
from drafts.model.lines import ENDS, SIDES
from drafts.model.place import Place
from drafts.model.statement import Lines, Plan, Statement, SurveyResult
from drafts.model.survey import Fields, Value
from drafts.model.wording.names import tank_name

PLAN_LINES = ("target_draught", "target_cargo", "target_trim", "arrival_density", "stores_burnt")
SEA_WATER = 1.025  # t/m³
MARKS_TOLERANCE = 0.005  # m over her summer draught that go untold
LISTED = 0.5  # degrees
FAR_BY_TPC = 0.5  # m, over which the TPC has grown too much to stand for a table
# The draughts of a trial are at the perpendiculars already, and its density is corrected.
_OF_THE_READINGS = ("freeboard_port", "freeboard_starboard", "stem_rake", "hydrometer", "hydrometer_correction")
_STEPS = 8  # of Newton's, with the TPC for the slope


def trimming_moment(mtc: Amount, water: Amount, change: Amount) -> Amount:
    """The moment in t·m for a change of trim in metres. `water` is the density over the tables'."""
    return 100 * mtc * water * change


def shares(tonnes: Amount, moment: Amount, first: Amount, second: Amount) -> tuple[Amount, Amount]:
    """The tonnes for each of two holds.

    They lie `first` and `second` metres aft of the LCF; a positive moment trims her by the stern.

    >>> shares(1000, 0, -60, 40)
    (400.0, 600.0)
    """
    into_first = (moment - tonnes * second) / (first - second)
    return into_first, tonnes - into_first


class _Floating:
    """The ship as at her latest survey, with its sag and water, at another draught and trim."""

    def __init__(self, job: Job, latest: SurveyResult) -> None:
        without_marks = replace(job, tables=replace(job.tables, marks=[]))
        self.job, self.latest = without_marks.with_values({"rounding": "none", "mark_method": "calculation"}), latest

    def at(self, midship: float, trim: float, density: float | None = None) -> SurveyResult:
        latest, mean = self.latest, midship - self.latest.lines["sag"].value
        values: dict[str, Value] = {}
        for end, draught in zip(ENDS, (mean - trim / 2, midship, mean + trim / 2), strict=True):
            values |= {f"{end}_{side}": typed(draught) for side in SIDES} | {f"marks_{end}": typed(0)}
        values["density"] = typed(density or latest.lines["density"].value)
        kept = {key: value for key, value in latest.survey.fields.values.items() if key not in _OF_THE_READINGS}
        result = SurveyResult(replace(latest.survey, fields=Fields(kept | values, latest.survey.fields.places)))
        page = SurveyPage(Ledger(self.job, Lines(), self._along_the_tpc), result)
        work_draughts(page)
        work_displacement(page)
        return result

    def _along_the_tpc(self, page: Page, key: str, figure: Figure) -> Figure:
        return along_the_tpc(page, figure, self.latest) if key == "trimmed_displacement" else figure

    def displacement(self, midship: float, trim: float, density: float | None = None) -> float:
        return self.at(midship, trim, density).lines["displacement"].value

    def draught_for(self, displacement: float, trim: float, density: float | None = None) -> float:
        midship, per_metre = self.latest.lines["draught_midship"].value, 100 * self.latest.lines["tpc"].value
        for _ in range(_STEPS):
            there = self.at(midship, trim, density)
            per_metre = 100 * (there.value("tpc") or per_metre / 100)
            midship += (displacement - there.lines["displacement"].value) / per_metre
        return midship


def work_plan(job: Job, statement: Statement) -> list[Finding]:
    """Sets the statement's plan. What stands in its way is a note, since the survey itself is sound."""
    fields, latest = job.fields, statement.sequence[-1]
    place = next((fields.places[key] for key in PLAN_LINES if key in fields), None)
    if place is None:
        return []
    if broken := _broken(map(fields.values.get, PLAN_LINES)):
        return broken
    draught, cargo = fields.number("target_draught"), fields.number("target_cargo")
    aboard = statement.value("cargo") or statement.value("cargo_estimate")
    aboard = 0.0 if aboard is None and statement.light is latest else aboard
    if (draught is None) == (cargo is None) or statement.operation == "discharging" or (cargo and aboard is None):
        return [finding("plan-not-made.target", place)]
    ship, now = _Floating(job, latest), latest.lines["displacement"].value
    trim = latest.lines["trim"].value if (stated := fields.number("target_trim")) is None else stated
    if draught is None:
        tonnes = (cargo or 0) - (aboard or 0)
        draught = ship.draught_for(now + tonnes, trim)
    else:
        tonnes = ship.displacement(draught, trim) - now
    if not math.isfinite(tonnes + draught):
        return [finding("plan-not-made.tables", place)]
    if tonnes < 0:
        return [finding("plan-not-made.passed", place, over=-tonnes)]
    mean = draught - latest.lines["sag"].value
    plan = statement.plan = Plan(tonnes, draught, trim, mean - trim / 2, mean + trim / 2)
    plan.warnings = [*_between_holds(job, ship, plan), *_her_marks(job, ship, plan), *_arrival(job, ship, plan)]
    plan.warnings += _cautions(latest, plan, place)
    _belt_scale(job, statement, plan)
    return [*_answers(job, plan, place), *plan.warnings, *plan.remarks]


def _answers(job: Job, plan: Plan, place: Place) -> list[Finding]:
    """The notes that tell the plan: the tonnes to go, and each hold's share."""
    wording = "plan" if plan.trim_reached else "plan.midship"
    answer = finding(wording, place, to_go=plan.tonnes, forward=plan.forward, midship=plan.midship, after=plan.after)
    pours = [
        finding("plan.hold", hold.lcg.place, hold=name, pour=pour)
        for (name, pour), hold in zip(plan.holds, job.holds, strict=False)
        if isinstance(hold.lcg, Figure)
    ]
    return [answer, *pours]


def _broken(values: Iterable[Value | None]) -> list[Finding]:
    return [value.rated(NOTE) for value in values if isinstance(value, Finding)]


def _between_holds(job: Job, ship: _Floating, plan: Plan) -> list[Finding]:
    if not job.holds and "target_trim" in job.fields:
        plan.remarks.append(finding("plan-not-made.no_holds", job.fields.places["target_trim"]))
    if (broken := _broken(hold.lcg for hold in job.holds)) or not job.holds:
        return list({item.place: item for item in broken}.values())
    lbp = job.fields.number("lbp") or math.nan
    typed_in = [(hold, hold.lcg) for hold in job.holds if isinstance(hold.lcg, Figure)]
    centres, place = [from_midship(lcg, hold.origin, typed(lbp)).value for hold, lcg in typed_in], typed_in[0][1].place
    for (hold, lcg), centre in zip(typed_in, centres, strict=True):
        if abs(centre) > lbp / 2:
            return [finding("plan-not-made.outside", lcg.place, hold=hold.name)]
    return _share_out(job, ship, plan, centres, place)


def _share_out(job: Job, ship: _Floating, plan: Plan, centres: list[float], place: Place | None) -> list[Finding]:
    """What stands in the way of sharing the cargo between two holds. Sets the plan's shares, if nothing does."""
    latest = ship.latest
    half_way = ship.at((plan.midship + latest.lines["draught_midship"].value) / 2, 0)
    lcf, high, low = (half_way.value(key) for key in ("lcf", "mtc_plus", "mtc_minus"))
    if len(centres) != 2 or centres[0] == centres[1] or lcf is None or high is None or low is None:
        return [finding("plan-not-made.holds", place)]
    water = latest.lines["density"].value / latest.lines["table_density"].value
    moment = trimming_moment((high + low) / 2, water, plan.trim - latest.lines["trim"].value)
    split, names = shares(plan.tonnes, moment, *(centre - lcf for centre in centres)), [hold.name for hold in job.holds]
    found = _out_of_order(names, centres, place)
    if min(split) < 0:
        plan.trim_reached = False
        return [finding("plan-not-made.trim", place, hold=names[split.index(min(split))]), *found]
    plan.holds, plan.centres = list(zip(names, split, strict=True)), centres
    return found


def _out_of_order(names: Sequence[str], centres: Sequence[float], place: Place | None) -> list[Finding]:
    """Ships' books differ in their signs, and one that is copied the wrong way round trims her the wrong way."""
    (low, aft, first), (high, forward, second) = sorted(
        (tank_name(name).numbers, centre, name) for name, centre in zip(names, centres, strict=True)
    )
    return [finding("plan.order", place, first=first, second=second)] if () < low < high and aft > forward else []


def _her_marks(job: Job, ship: _Floating, plan: Plan) -> list[Finding]:
    """Her load line is for sea water."""
    summer, displacement = job.fields.number("summer_draught"), ship.latest.lines["displacement"].value + plan.tonnes
    if summer and (over := ship.draught_for(displacement, plan.trim, SEA_WATER) - summer) > MARKS_TOLERANCE:
        return [finding("plan.over_her_marks", job.fields.places.get("summer_draught"), over=100 * over)]
    return []


def _cautions(latest: SurveyResult, plan: Plan, place: Place) -> Iterator[Finding]:
    deeper = plan.midship - latest.lines["draught_midship"].value
    if latest.is_looked_up and deeper > FAR_BY_TPC:
        yield finding("plan.by_tpc", place, deeper=deeper)
    if (heel := abs(latest.value("heel") or 0)) > LISTED:
        yield finding("plan.listed", place, heel=heel)


def _arrival(job: Job, ship: _Floating, plan: Plan) -> list[Finding]:
    fields = job.fields
    density, burnt = fields.number("arrival_density"), fields.number("stores_burnt")
    if not density:
        return [finding("plan-not-made.water", fields.places["stores_burnt"])] if burnt else []
    displacement, place = ship.latest.lines["displacement"].value + plan.tonnes, fields.places["arrival_density"]
    arrival = math.nan if burnt is None else ship.draught_for(displacement - burnt, plan.trim, density)
    if not math.isfinite(arrival):
        return [finding("plan-not-made.arrival", place)]
    plan.arrival = arrival
    plan.remarks.append(finding("plan.arrival", place, midship=arrival))
    return []


def _belt_scale(job: Job, statement: Statement, plan: Plan) -> None:
    """Adds the belt scale's figure to stop at. The scale is taken to stay out by the same share."""
    shore, cargo = job.fields.number("shore_figure"), statement.value("cargo")
    if shore and cargo:
        plan.stop_at, place = shore * (1 + plan.tonnes / cargo), job.fields.places["shore_figure"]
        plan.remarks.append(finding("plan.belt", place, error=100 * (shore / cargo - 1), stop=plan.stop_at))
