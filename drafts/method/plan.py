"""The last pours: the tonnes to go, their split between two holds, and how she will then float.

Each trial is the method itself, worked on the draughts that she would have. Nothing here changes the survey.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TypeVar

from drafts.method.hull.displacement import work_displacement
from drafts.method.hull.draughts import work_draughts
from drafts.method.job import Job
from drafts.method.ledger import Ledger, Page, SurveyPage
from drafts.model.figure import Figure, typed
from drafts.model.findings import NOTE, Finding, finding
from drafts.model.lines import ENDS, SIDES
from drafts.model.statement import Lines, Plan, Statement, SurveyResult
from drafts.model.survey import Fields, Value

PLAN_LINES = ("target_draught", "target_cargo", "target_trim", "arrival_density", "stores_burnt")
SEA_WATER = 1.025  # t/m³
MARKS_TOLERANCE = 0.005  # m over her summer draught that go untold
_STEPS = 8  # of Newton's, with the TPC for the slope
Amount = TypeVar("Amount", float, Figure)  # a Figure remembers its formula, for the one-page form


def trimming_moment(mtc: Amount, water: Amount, change: Amount) -> Amount:
    """In t·m, for a change of trim in metres. `water` is the density over the tables'."""
    return 100 * mtc * water * change


def shares(tonnes: Amount, moment: Amount, first: Amount, second: Amount) -> tuple[Amount, Amount]:
    """Of two holds that lie `first` and `second` metres aft of the LCF, for a moment that trims her by the stern.

    >>> shares(1000, 0, -60, 40)
    (400.0, 600.0)
    """
    own = (moment - tonnes * second) / (first - second)
    return own, tonnes - own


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
        gone = ("freeboard_port", "freeboard_starboard", "hydrometer", "hydrometer_correction")
        kept = {key: value for key, value in latest.survey.fields.values.items() if key not in gone}
        result = SurveyResult(replace(latest.survey, fields=Fields(kept | values, latest.survey.fields.places)))
        page = SurveyPage(Ledger(self.job, Lines(), self._along_the_tpc), result)
        work_draughts(page)
        work_displacement(page)
        return result

    def _along_the_tpc(self, page: Page, key: str, figure: Figure) -> Figure:
        """With no table, a displacement that was looked up by hand grows by her TPC."""
        if key != "trimmed_displacement" or page.lines.get("table_displacement", figure).op != "input":
            return figure
        return figure + 100 * page["tpc"] * (page["table_draught"] - self.latest.lines["table_draught"].value)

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
    typed_in = [*(fields.values.get(key) for key in PLAN_LINES), *(hold.lcg for hold in job.holds)]
    if broken := [value.rated(NOTE) for value in typed_in if isinstance(value, Finding)]:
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
    told = [finding("plan", place, to_go=tonnes, forward=plan.forward, midship=draught, after=plan.after)]
    return told + _between_holds(job, ship, plan) + _her_marks(job, ship, plan) + _belt_scale(job, statement, plan)


def _between_holds(job: Job, ship: _Floating, plan: Plan) -> list[Finding]:
    if not job.holds:
        return []
    latest, centres = ship.latest, [hold.lcg for hold in job.holds if isinstance(hold.lcg, Figure)]
    half_way = ship.at((plan.midship + latest.lines["draught_midship"].value) / 2, 0)
    lcf, high, low = (half_way.value(key) for key in ("lcf", "mtc_plus", "mtc_minus"))
    if len(centres) != 2 or centres[0].value == centres[1].value or lcf is None or high is None or low is None:
        return [finding("plan-not-made.holds", centres[0].place)]
    water = latest.lines["density"].value / latest.lines["table_density"].value
    moment = trimming_moment((high + low) / 2, water, plan.trim - latest.lines["trim"].value)
    split = shares(plan.tonnes, moment, *(centre.value - lcf for centre in centres))
    if min(split) < 0:
        return [finding("plan-not-made.trim", centres[0].place, hold=job.holds[split.index(min(split))].name)]
    plan.holds = [(hold.name, tonnes) for hold, tonnes in zip(job.holds, split, strict=True)]
    return [
        finding("plan.hold", centre.place, hold=name, pour=tonnes)
        for (name, tonnes), centre in zip(plan.holds, centres, strict=True)
    ]


def _her_marks(job: Job, ship: _Floating, plan: Plan) -> list[Finding]:
    """Her load line is for sea water; the port of arrival has its own."""
    fields, found = job.fields, []
    displacement = ship.latest.lines["displacement"].value + plan.tonnes
    summer = fields.number("summer_draught")
    if summer and (over := ship.draught_for(displacement, plan.trim, SEA_WATER) - summer) > MARKS_TOLERANCE:
        found.append(finding("plan.over_her_marks", fields.places.get("summer_draught"), over=100 * over))
    if density := fields.number("arrival_density"):
        burnt, place = fields.number("stores_burnt"), fields.places["arrival_density"]
        arrival = math.nan if burnt is None else ship.draught_for(displacement - burnt, plan.trim, density)
        if not math.isfinite(arrival):
            return [*found, finding("plan-not-made.arrival", place)]
        plan.arrival = arrival
        found.append(finding("plan.arrival", place, midship=arrival))
    return found


def _belt_scale(job: Job, statement: Statement, plan: Plan) -> list[Finding]:
    """The scale is taken to stay out by the same share."""
    shore, cargo = job.fields.number("shore_figure"), statement.value("cargo")
    if not shore or not cargo:
        return []
    plan.stop_at = shore * (1 + plan.tonnes / cargo)
    return [finding("plan.belt", job.fields.places["shore_figure"], error=100 * (shore / cargo - 1), stop=plan.stop_at)]
