"""What `drafts check-tables` understood of a file's tables, and their faults."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from drafts.method.hydrostatics import lcf_origin
from drafts.method.job import Job
from drafts.model.findings import NOTE, Finding, finding, in_order, status_of
from drafts.model.lines import options
from drafts.model.survey import Fields
from drafts.tables.table import Table
from drafts.writing.result import FORMAT

_UNITS = {"displacement": "t", "tpc": "t/cm", "lcf": "m", "mtc": "t·m/cm", "area": "m²", "sections": "m²"}
_UNITS |= {"volume": "m³", "volume_trim": "m³", "volume_heel": "m³", "level_trim": "m", "level_heel": "m"}
_DRAUGHTS = {"moulded": "moulded draughts", "both": "extreme draughts taken, moulded ones passed over"}


def tables_json(job: Job) -> dict[str, Any]:
    """No survey uses a row here, so a doubtful row is a note. A table that cannot be used at all is an error."""
    book, findings, tables = job.tables.hydrostatics, list(job.findings), []
    for key, table in book.tables.items():
        conventions, unsettled = _conventions(job, key, table, Fields())
        header = {"header": book.headers.get(key), "level_header": book.headers.get("draught")}
        tables.append(_described(key, table, conventions) | header)
        findings += [*unsettled, *_faults(table)]
    for tank in job.tables.tanks.values():
        findings += [tank.fault] if tank.fault else []
        for key, table in tank.tables.items():
            conventions, unsettled = _conventions(job, key, table, tank.fields)
            tables.append(_described(key, table, conventions) | {"tank": tank.name})
            findings += [*unsettled, *_faults(table)]
    if not tables and not findings:
        findings.append(finding("table-not-understood.none"))
    listed = [item.as_json() for item in _once_a_row(in_order(findings))]
    return {"format": FORMAT, "source": job.source, "status": status_of(findings), "tables": tables, "findings": listed}


def _faults(table: Table) -> Iterator[Finding]:
    yield from [table.fault] if table.fault else []
    for item in (*table.faults_outside(), *(doubt.finding for doubt in table.doubts)):
        yield item.rated(NOTE)


def _once_a_row(findings: list[Finding]) -> list[Finding]:
    """A row that stands twice is one fault, in however many of its columns it differs."""
    kept: dict[object, Finding] = {}
    for number, item in enumerate(findings):
        kept.setdefault(item.place[:2] if item.code == "table-conflict" and item.place else number, item)
    return list(kept.values())


def _described(key: str, table: Table, conventions: list[str]) -> dict[str, Any]:
    block, finite = table.blocks[0], table.values[np.isfinite(table.values)]
    scales = {"levels": block.level_scale, "values": block.scale}
    return {
        "kind": key,
        "title": str(table.title),
        "sheet": table.place.sheet,
        "cell": table.place.cell,
        "by": str(table.level_title).lower(),
        "rows": len(table.levels),
        "from_m": table.first,
        "to_m": table.last,
        "unit": _UNITS.get(key, "t"),
        "least": float(finite.min()) if finite.size else None,
        "most": float(finite.max()) if finite.size else None,
        "across": table.across,
        "columns": table.headings.tolist() if table.across else [],
        "conventions": conventions + [f"{name} as typed × {scale:.6g}" for name, scale in scales.items() if scale != 1],
    }


def _conventions(job: Job, key: str, table: Table, own: Fields) -> tuple[list[str], list[Finding]]:
    book = job.tables.hydrostatics
    if key == "lcf":
        return _lcf(job, table)
    if table.across in ("trim", "heel", "sag") and table.headings.any():
        name = f"{table.across}_sign"
        by_header = {1.0: "plus", -1.0: "minus"}.get(table.sign) if isinstance(table.sign, float) else None
        if sign := by_header or own.text(name) or job.fields.text(name):
            return [str(options(name)[sign].label)], []
        unknown = finding(f"sign-unknown.{table.across}", table.sign_place or table.place, table=table.title)
        return [f"{table.across} sign not stated"], [unknown.rated(NOTE)]
    told = {
        "displacement": [book.water and f"in {book.water} water", _DRAUGHTS.get(book.draughts or "")],
        "mtc": [
            {"degree": "per degree", None: "no unit stated: per centimetre, if that fits the ship"}.get(book.mtc_unit)
        ],
    }
    return [text for text in told.get(key, []) if text], []


def _lcf(job: Job, table: Table) -> tuple[list[str], list[Finding]]:
    book, values = job.tables.hydrostatics, table.values[np.isfinite(table.values)].tolist() or [0.0]
    if book.lcf_lettered:
        return ["lettered F and A, from midship"], []
    if "lbp" not in job.fields and (
        book.lcf_origin in ("any_forward", "any_aft")
        or (not book.lcf_origin and "lcf_origin" not in job.fields and min(values) > 20)
    ):
        way = f"{str(book.lcf_origin)[4:]} +; " if book.lcf_origin else ""
        return [f"{way}from the AP if it stays within 35–65 % of LBP"], []
    origin = lcf_origin(job, values, of_table=True)
    if isinstance(origin, str):
        return [f"from {options('lcf_origin')[origin.removeprefix('evident_')].label}"], []
    place = job.fields.places.get("lcf_origin") or table.place_of(0, 0)
    return ["origin and sign not stated"], [origin or finding("sign-unknown.lcf", place).rated(NOTE)]
