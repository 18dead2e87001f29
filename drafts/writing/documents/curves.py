"""One self-contained page with a chart for each table, and its doubted points marked."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined

from drafts.method.job import Job
from drafts.model.figure import Floats
from drafts.model.findings import Finding
from drafts.model.wording.text import phrase, say
from drafts.tables.table import Table
from drafts.tables.unread import Unread
from drafts.writing.documents.render import built_in_templates
from drafts.writing.records.table_report import has_values, keyed_tables, origins, ranked_findings, unit_of

LEFT, RIGHT, TOP, BOTTOM = 62, 510, 12, 262  # of the plot, in the chart's own units


def curves_page(job: Job, unread: Sequence[Unread], language: str) -> bytes:
    findings, left_out = ranked_findings(job)
    rank = {item.place: number for number, item in reversed(list(enumerate(findings)))}
    charts, shown = [], set()
    for key, table, _ in keyed_tables(job):
        if has_values(table):
            of_table = [
                *(doubt.finding for doubt in table.doubts),
                *table.faults.values(),
                *filter(None, [table.fault]),
            ]
            numbers = sorted({rank[item.place] for item in of_table if item.place in rank})
            shown |= set(numbers)
            listed = [findings[number] for number in numbers]
            charts.append((numbers[0] if numbers else len(findings), _chart(key, table, listed)))
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, finalize=lambda value: say(value, language)
    )
    page = environment.from_string(built_in_templates()["curves.j2"]).render(
        t=phrase,
        language=language,
        source=job.source,
        general=[item for number, item in enumerate(findings) if number not in shown],
        left_out=left_out,
        charts=[chart for _, chart in sorted(charts, key=lambda entry: entry[0])],
        unread=unread,
        plot={"left": LEFT, "right": RIGHT, "top": TOP, "bottom": BOTTOM},
    )
    return page.encode(errors="replace")


def _scaled(values: Floats, low: float, high: float, start: int, end: int) -> Floats:
    return start + (values - low) / ((high - low) or 1.0) * (end - start)


def _ticks(low: float, high: float, start: int, end: int) -> list[tuple[str, str]]:
    span = (high - low) or 1.0
    power = 10.0 ** math.floor(math.log10(span / 6))
    step = next(size * power for size in (1, 2, 5, 10) if span / (size * power) <= 7)
    marks = np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=float) * step
    places = _scaled(marks, low, high, start, end)
    return [(f"{at:.1f}", f"{mark + 0.0:g}") for at, mark in zip(places, marks, strict=True)]


def _path(across: Floats, up: Floats) -> str:
    """An SVG path through the points. The pen is lifted over a broken cell."""
    steps, pen = [], "M"
    for x, y in zip(across.tolist(), up.tolist(), strict=True):
        if math.isfinite(y):
            steps.append(f"{pen}{x:.1f} {y:.1f}")
        pen = "L" if math.isfinite(y) else "M"
    return "".join(steps)


def _chart(key: str, table: Table, findings: list[Finding]) -> dict[str, Any]:
    values = np.clip(table.values, -1e12, 1e12)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    across, up = _scaled(table.levels, table.first, table.last, LEFT, RIGHT), _scaled(values, low, high, BOTTOM, TOP)
    count = len(table.headings)
    return {
        "title": table.title,
        "unit": unit_of(key),
        "level": table.level_title,
        "across": table.across and phrase(f"across_{table.across}"),
        "origins": origins(table),
        "curves": [
            {
                "path": _path(across, up[:, column]),
                "heading": f"{heading:g}",
                "colour": f"hsl({215 - 130 * column // max(count - 1, 1)} 65% 36%)",
            }
            for column, heading in enumerate(table.headings.tolist())
        ],
        "rings": [
            (f"{across[doubt.row]:.1f}", f"{up[doubt.row, doubt.column]:.1f}", doubt.finding.statement)
            for doubt in table.doubts
            if doubt.row is not None and math.isfinite(up[doubt.row, doubt.column])
        ],
        "broken": [f"{across[row]:.1f}" for row in sorted({row for row, _ in table.faults})],
        "x_ticks": _ticks(table.first, table.last, LEFT, RIGHT),
        "y_ticks": _ticks(low, high, BOTTOM, TOP),
        "findings": findings,
    }
