"""A voyage as it stands in reconciliation.json. Keys may be added; none may change its meaning."""

from __future__ import annotations

import math
from typing import Any

from drafts.model.records.result import ClaimRecord, Translated
from drafts.model.records.voyage import CauseRecord, DeclaredRecord, VoyageRecord
from drafts.model.wording.text import Text
from drafts.reconcile.bridge import kilograms
from drafts.reconcile.claim import Claim
from drafts.reconcile.diagnosis.causes import Cause
from drafts.reconcile.history import History
from drafts.reconcile.pairing import Unpaired
from drafts.reconcile.transhipment import Transhipment
from drafts.reconcile.voyage import Reconciliation


def _tonnes(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else kilograms(value) / 1000


def _translated(text: Text, language: str) -> Translated:
    return {} if language == "en" else {"translation": text.say(language)}


def _worded(key: str, text: Text, language: str) -> dict[str, object]:
    return {key: text.say(), **_translated(text, language)}


def voyage_json(voyage: Reconciliation, language: str = "en") -> VoyageRecord:
    gap, results, claim, dry = voyage.gap, voyage.results, voyage.claim, voyage.dry
    return {
        "load": [result["source"] for result in voyage.loads],
        "discharge": [result["source"] for result in voyage.discharges],
        "vessel": voyage.stated("vessel"),
        "imo": voyage.stated("imo"),
        "voyage": voyage.stated("voyage"),
        "load_ports": [result["port"] for result in voyage.loads],
        "discharge_ports": [result["port"] for result in voyage.discharges],
        "started": results[0]["started"],
        "finished": results[-1]["finished"],
        "loaded_t": _tonnes(voyage.loaded),
        "discharged_t": _tonnes(voyage.discharged),
        "cargo_difference_t": _tonnes(gap.cargo),
        "cargo_difference_percent": round(100 * gap.cargo / voyage.loaded, 4),
        "net_displacement_difference_t": _tonnes(gap.net),
        "constant_difference_t": _tonnes(gap.constant),
        "uncertainty_t": _tonnes(voyage.uncertainty),
        "limit_t": _tonnes(voyage.limit),
        "reproducibility_t": _tonnes(voyage.reproducibility),
        "bilge_water_t": gap.bilge_water or None,
        "verdict": voyage.verdict,
        "provisional": voyage.provisional,
        "account": [
            {"item": entry.label.say(), **_translated(entry.label, language), "t": entry.tonnes}
            for entry in voyage.account
        ],
        "claim": _claim(claim) if claim else None,
        "dry_loaded_t": _tonnes(dry[0]) if dry else None,
        "dry_discharged_t": _tonnes(dry[1]) if dry else None,
        "bill_of_lading": _declared(voyage.bill_of_lading, voyage.discharged),
        "shore_load": _declared(voyage.declared("shore_figure_t", loading=True), voyage.loaded),
        "shore_discharge": _declared(voyage.declared("shore_figure_t", loading=False), voyage.discharged),
        "legs": [
            {
                "from": results[at]["source"],
                "to": results[at + 1]["source"],
                "net_displacement_difference_t": _tonnes(leg),
            }
            for at, leg in enumerate(gap.legs)
        ],
        "second_surveys": [
            {
                "source": second.survey.source,
                "of": second.first.source,
                "cargo_difference_t": _tonnes(second.difference),
                "limit_t": _tonnes(second.limit),
                "verdict": "agrees" if second.agrees else "suspicious",
            }
            for second in voyage.seconds
        ],
        "bridge": [
            {
                "item": item.label.say(),
                **_translated(item.label, language),
                "t": item.tonnes,
                "tanks": [{"item": str(name), "t": change / 1000} for name, change in item.tanks],
            }
            for item in voyage.bridge
        ],
        "causes": [_cause(cause, language) for cause in voyage.causes],
    }


def _claim(claim: Claim) -> ClaimRecord:
    return {
        "shortage_t": _tonnes(claim.shortage),
        "allowance_t": _tonnes(claim.allowance),
        "excess_t": _tonnes(claim.excess),
    }


def _declared(figure: float | None, surveyed: float) -> DeclaredRecord | None:
    return None if figure is None else {"t": figure, "difference_t": _tonnes(surveyed - figure)}


def _cause(cause: Cause, language: str) -> CauseRecord:
    return {
        "code": cause.code,
        "source": cause.source,
        "explains_t": _tonnes(cause.explains),
        "message": cause.message.say(),
        **_translated(cause.message, language),
        "sheet": cause.place.sheet if cause.place else None,
        "cell": cause.place.cell if cause.place else None,
    }


def transhipment_json(one: Transhipment, language: str = "en") -> dict[str, Any]:
    return {
        "vessel": one.vessel,
        "voyage": one.voyage,
        "operation": one.operation,
        "ship": one.ship and one.ship.source,
        "barges": [{"source": barge.source, "vessel": barge.vessel, "cargo_t": barge.cargo} for barge in one.barges],
        "left_out": [{"source": source, **_worded("reason", why, language)} for source, why in one.left_out.items()],
        "duplicates": [{"source": source, "of": other} for source, other in one.duplicates.items()],
        "near_misses": [barge.source for barge in one.near_misses],
        "barges_t": _tonnes(one.total),
        "ship_t": _tonnes(one.ship.cargo) if one.ship else None,
        "difference_t": _tonnes(one.difference),
        "limit_t": _tonnes(one.limit),
        "uncertainty_t": _tonnes(one.uncertainty),
        "verdict": one.verdict,
        **(_worded("remark", one.remark, language) if one.remark else {"remark": None}),
    }


def unpaired_json(entry: Unpaired, language: str = "en") -> dict[str, Any]:
    return {"source": entry.source, **_worded("reason", entry.reason, language), "kind": entry.kind}


def history_json(history: History, of: str, value: str) -> dict[str, Any]:
    """A history as JSON. `of` and `value` are the keys: vessel and constant_t, or port and density."""
    seen = [
        {"source": entry.survey.source, "date": entry.date, value: entry.value, "outlier": entry.outlier}
        for entry in history.observations
    ]
    return {of: history.name, f"mean_{value}": round(history.mean, 4), "surveys": seen}
