"""Line 358 has no sign in the Code: an anchor in the water is easily deducted as if it were aboard."""

from __future__ import annotations

from collections.abc import Iterator

from drafts.checks.dates_and_gear import gear_described
from drafts.model.findings import Finding, finding
from drafts.model.statement import Statement, SurveyResult
from drafts.model.wording.spelling import fold, pattern

_GROUND_TACKLE = pattern(r"anchor|chain|cable|shackle|якор|якір|цеп[ьи]|ланцюг|смычк|змичк")


def anchors_in_doubt(statement: Statement) -> Iterator[tuple[Finding, float]]:
    """Each query, with the weight in its cell. A minus says that the gear is missing, and needs no query."""
    weights = [result.value("anchor") or 0.0 for result in statement.sequence]
    least = max(min(weights, default=0.0), 0.0)
    for result, weight in zip(statement.sequence, weights, strict=True):
        if weight <= 0:
            continue
        missing = _tackle_described(result, "gear_ashore")
        if missing and not (result.value("gear_ashore") and weight == least):
            yield _query("anchor-in-doubt.missing", result, weight, 2 * weight, gear=missing), weight
        elif weight > least and not _is_explained(statement, result):
            yield _query("anchor-in-doubt", result, weight, 2 * (weight - least), other=min(weights)), weight


def _tackle_described(result: SurveyResult, key: str) -> str | None:
    described = gear_described(result.survey.fields, key)
    return described if described and _GROUND_TACKLE.search(fold(described)) else None


def _is_explained(statement: Statement, result: SurveyResult) -> bool:
    """Whether Form A says why more is aboard at this survey: it was taken on here, or is missing at another."""
    elsewhere = (_tackle_described(other, "gear_ashore") for other in statement.sequence if other is not result)
    return bool(_tackle_described(result, "shore_gear")) or any(elsewhere)


def _query(key: str, result: SurveyResult, weight: float, tonnes: float, **values: object) -> Finding:
    rows = (tank.reading.place for tank in result.tanks if tank.reading.category == "anchor")
    place = result.survey.fields.places.get("anchor") or next(rows, None)
    cell = place and place._replace(book=None)
    return finding(key, place, tonnes=tonnes, value=round(weight, 6), cell=cell, **values).about(result.stage.label)
