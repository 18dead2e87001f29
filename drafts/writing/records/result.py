"""result.json: the record of one workbook. Keys may be added; none may change its meaning."""

from __future__ import annotations

import json
from collections.abc import Sequence

from drafts.model.account import SET_ASIDE
from drafts.model.lines import CATEGORIES, GEAR
from drafts.model.records.result import (
    BillRecord,
    ClaimRecord,
    MethodRecord,
    PlanRecord,
    Result,
    SetAsideRecord,
    SurveyRecord,
    ToleranceRecord,
)
from drafts.model.statement import BillShare, Lines, Plan, Statement, SurveyResult
from drafts.model.survey import Fields
from drafts.model.version import VERSION

FORMAT = 1


def as_text(document: object) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _number(lines: Lines, key: str) -> float | None:
    value = lines.value(key)
    return None if value is None else round(value, 8) + 0.0


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def result_json(statement: Statement, language: str = "en", firm_languages: Sequence[str] = ()) -> Result:
    """The record. One that is rejected or awaits a choice has no figures, so that none is taken for a good one."""
    fields, sound = statement.fields, statement.has_figures
    ship: Lines = statement if sound else Lines()
    revision, issued, layout = statement.revision, fields.date("issued_on"), statement.layout
    dates = _dates(statement)
    return {
        "format": FORMAT,
        "source": statement.source,
        "status": statement.status,
        "operation": statement.operation,
        "basis": "reported" if statement.reported else "readings",
        "revision": revision.number if revision else 1,
        "issued_on": issued.date().isoformat() if issued else None,
        "revised_on": revision.dated.isoformat() if revision and revision.dated else None,
        "revision_reason": revision.reason if revision else None,
        "interim": statement.is_interim,
        "not_made": statement.not_made,
        "firm": fields.text("firm"),
        "client": fields.text("requested_by"),
        "client_email": fields.text("client_email"),
        "language": fields.text("job_language") or "-".join(firm_languages) or language,
        "cargo_t": _number(ship, "cargo"),
        "stated_cargo_t": _rounded(layout.stated_cargo, 8) if layout else None,
        "method_cargo_t": _rounded(layout.method_cargo, 8) if layout and statement.status != "rejected" else None,
        "form_cargo_correction_t": _number(ship, "form_cargo_correction"),
        "dry_cargo_t": _number(ship, "dry_cargo"),
        "bills": [_bill(bill) for bill in statement.bills],
        "claim": _claim(ship) if "claim_excess" in ship.lines else None,
        "constant_t": _number(ship, "constant"),
        "cargo_estimate_t": _number(ship, "cargo_estimate"),
        "uncertainty": {
            "standard_t": _number(ship, "standard_uncertainty"),
            "expanded_t": _number(ship, "expanded_uncertainty"),
        },
        "vessel": fields.text("vessel"),
        "imo": fields.text("imo"),
        "voyage": fields.text("voyage"),
        "survey_no": fields.text("survey_no"),
        "port": fields.text("port"),
        "commodity": fields.text("commodity"),
        "role": fields.text("role"),
        "transhipped_with": fields.text("transhipped_with"),
        "only_port": fields.choice("only_port") == "yes",
        "started": min(dates, default=None),
        "finished": max(dates, default=None),
        "light_ship_t": fields.number("light_ship"),
        "declared_constant_t": fields.number("declared_constant"),
        "other_cargo_t": fields.number("other_cargo"),
        "shore_figure_t": fields.number("shore_figure"),
        "bill_of_lading_t": fields.number("bill_of_lading"),
        "bilge_water_t": fields.number("bilge_water"),
        "moisture_percent": fields.number("moisture"),
        "trade_allowance_percent": fields.number("trade_allowance"),
        "tolerance": _tolerance(statement),
        "summer_tpc": statement.summer_tpc if sound else None,
        "method": _method(fields),
        "layout": {"state": layout.state, "map": layout.map.source or None} if layout else None,
        "plan": _plan(statement.plan) if statement.plan else None,
        "surveys": [_survey(result, statement.reported) for result in statement.surveys if sound and result.lines],
        "set_aside": _set_aside(statement),
        "findings": [item.as_json(language) for item in statement.findings],
        "version": VERSION,
        "fingerprint": statement.fingerprint,
    }


def _dates(statement: Statement) -> list[str]:
    days = (result.survey.fields.date("date") for result in statement.surveys)
    return [day.isoformat(timespec="minutes") for day in days if day]


def _claim(ship: Lines) -> ClaimRecord:
    return {
        "shortage_t": _number(ship, "claim_shortage"),
        "allowance_t": _number(ship, "claim_allowance"),
        "excess_t": _number(ship, "claim_excess"),
    }


def _method(fields: Fields) -> MethodRecord:
    return {
        "preset": fields.choice("preset"),
        "rounding": fields.choice("rounding"),
        "deflection": fields.choice("deflection"),
        "trim_method": fields.choice("trim_method"),
        "mark_method": fields.choice("mark_method"),
        "list_method": fields.choice("list_method"),
        "density_method": fields.choice("density_method"),
    }


def _tolerance(statement: Statement) -> ToleranceRecord | None:
    typed, size = statement.fields.values.get("tolerance"), statement.fields.number("tolerance")
    if not size:
        return None
    return {"percent": size} if getattr(typed, "unit", "") == "%" else {"t": size}


def _set_aside(statement: Statement) -> list[SetAsideRecord]:
    return [
        {"sheet": entry.first.sheet, "range": entry.range, "why": entry.rule}
        for entry in statement.account
        if entry.use == SET_ASIDE and statement.status != "rejected"
    ]


def _bill(bill: BillShare) -> BillRecord:
    return {
        "number": bill.number,
        "quantity_t": bill.quantity,
        "surveyed_t": bill.surveyed,
        "shipper": bill.shipper,
        "consignee": bill.consignee,
        "destination": bill.destination,
        "parcel": bill.parcel,
    }


def _plan(plan: Plan) -> PlanRecord:
    return {
        "tonnes_t": round(plan.tonnes, 3),
        "draught_midship_m": round(plan.midship, 3),
        "trim_m": round(plan.trim, 3),
        "draught_fp_m": round(plan.forward, 3),
        "draught_ap_m": round(plan.after, 3),
        "belt_stop_t": _rounded(plan.stop_at, 3),
        "arrival_draught_m": _rounded(plan.arrival, 3),
        "holds": [{"name": name, "tonnes_t": round(tonnes, 3)} for name, tonnes in plan.holds],
    }


def _survey(result: SurveyResult, reported: bool) -> SurveyRecord:
    """What was not applied or deducted is zero; what lies hidden in a typed total is unknown."""
    fields, ballast = result.survey.fields, _number(result, "ballast")
    day, itemised = fields.date("date"), any(key in result.lines for key in CATEGORIES)
    deductibles = {key: tonnes for key in (*CATEGORIES, *GEAR) if (tonnes := _number(result, key)) is not None}
    if "gear_ashore" in deductibles:
        deductibles["gear_ashore"] *= -1
    return {
        "stage": result.stage.name,
        "date": day.isoformat(timespec="minutes") if day else None,
        "surveyor": fields.text("surveyor"),
        "draught_fp_m": _number(result, "draught_fp"),
        "draught_midship_m": _number(result, "draught_midship"),
        "draught_ap_m": _number(result, "draught_ap"),
        "trim_m": _number(result, "trim"),
        "sag_m": _number(result, "sag"),
        "heel_deg": _number(result, "heel"),
        "quarter_mean_m": _number(result, "quarter_mean"),
        "table_draught_m": _number(result, "table_draught"),
        "table_displacement_t": _number(result, "table_displacement"),
        "tpc": _number(result, "tpc"),
        "lcf_m": _number(result, "lcf"),
        "mtc_rate": _number(result, "mtc_rate"),
        "first_trim_t": _number(result, "first_trim"),
        "second_trim_t": _number(result, "second_trim"),
        "list_correction_t": None if reported else _number(result, "list_correction") or 0.0,
        "deflection_correction_t": _number(result, "deflection_correction"),
        "total_trim_t": _number(result, "total_trim"),
        "trimmed_displacement_t": _number(result, "trimmed_displacement"),
        "density": _number(result, "density"),
        "density_correction_t": _number(result, "density_correction"),
        "displacement_t": _number(result, "displacement"),
        "ballast_t": (ballast or 0.0) if itemised and not reported else ballast,
        "deductibles_t": _number(result, "deductibles"),
        "form_correction_t": _number(result, "form_correction"),
        "net_displacement_t": _number(result, "net_displacement"),
        "parcel_t": _number(result, "parcel"),
        "running_total_t": _number(result, "running_total"),
        "repeat_difference_t": _number(result, "repeat_difference"),
        "uncertainty_t": _number(result, "survey_uncertainty"),
        "deductibles": deductibles,
        "tanks": [
            {
                "name": tank.reading.name,
                "category": tank.reading.category,
                "level_m": _number(tank, "level"),
                "volume_m3": _number(tank, "volume"),
                "density": _number(tank, "liquid_density"),
                "weight_t": _number(tank, "weight"),
            }
            for tank in result.tanks
        ],
        "budget": [{"component": str(name), "t": round(figure.value, 3)} for name, figure in result.budget],
    }
