"""Puts the audit's stray cells into words: one finding a fault."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.wording.text import phrase
from drafts.tables.strays import SLIPS, Stray
from drafts.tables.table import Doubt, Table


def doubts_of(table: Table, strays: list[Stray], whole: float) -> list[Doubt]:
    """Strays in the same or adjoining rows are one fault. Its size is its share of `whole`."""
    faults: list[list[Stray]] = []
    for stray in sorted(strays):
        if not faults or stray.row > faults[-1][-1].row + 1:
            faults.append([])
        faults[-1].append(stray)
    return [doubt for fault in faults for doubt in _fault(table, fault, whole)]


def _fault(table: Table, strays: list[Stray], whole: float) -> list[Doubt]:
    offs = {
        stray: float(table.values[stray[:2]] - stray.expected) for stray in strays if not math.isnan(stray.expected)
    }
    worst = max(offs, key=lambda stray: abs(offs[stray]))
    # A survey's stake is that of one cell. That would understate a fault of several, so theirs is left unknown.
    item, off_by = (_one_cell(table, worst), offs[worst]) if len(offs) == 1 else (_stretch(table, strays, worst), None)
    if len(offs) == 1 and not worst.fell and [stray.row for stray in strays] == [worst.row - 1, worst.row]:
        item = _two_rows(table, worst)
    return [Doubt(stray.row, stray.column, item, off_by, abs(offs[worst]) / whole) for stray in strays]


def blank_cells(table: Table, first: int, last: int, column: int) -> Finding:
    """The finding for a column that has blanks from the row `first` to the row `last`."""
    levels = table.levels[[first, last]] / table.blocks[0].level_scale
    place = table.place_of(first, column)
    return finding("table-suspect.blank", place, table=table.title, first=float(levels[0]), last=float(levels[1]))


def _as_typed(table: Table, stray: Stray) -> dict[str, float]:
    block = table.blocks[0]
    decimals = max(0, round(-math.log10(table.last_digit / abs(block.scale))))
    return {
        "level": float(table.levels[stray.row] / block.level_scale),
        "found": float(table.values[stray[:2]] / block.scale),
        "before" if stray.fell else "expected": round(stray.expected / block.scale, 6 if stray.fell else decimals),
    }


def _one_cell(table: Table, stray: Stray) -> Finding:
    ratio = table.values[stray[:2]] / stray.expected if stray.expected else 0.0
    slip = next((slip for slip in SLIPS if abs(ratio / slip - 1) < 0.1), None)
    wording = "falls" if stray.fell else "main" if slip is None else "sign" if slip < 0 else "point"
    place = table.place_of(stray.row, stray.column)
    return finding(f"table-suspect.{wording}", place, tonnes=None, table=table.title, **_as_typed(table, stray))


def _two_rows(table: Table, upper: Stray) -> Finding:
    """The finding for a step of the wrong size, of which either row may be the cause."""
    lower = Stray(upper.row - 1, upper.column, np.nan)
    lower = lower._replace(expected=float(table.values[lower[:2]] + table.values[upper[:2]] - upper.expected))
    first = {f"first_{name}": value for name, value in _as_typed(table, lower).items()}
    place, other = table.place_of(*upper[:2]), table.place_of(*lower[:2])
    item = finding("table-suspect.two_rows", place, tonnes=None, table=table.title, **first, **_as_typed(table, upper))
    return replace(item, also=(other,))


def _stretch(table: Table, strays: list[Stray], worst: Stray) -> Finding:
    columns = [stray.column for stray in strays]
    corners = table.place_of(strays[0].row, min(columns)), table.place_of(strays[-1].row, max(columns))
    return _suspect(
        "audit_run_falls" if worst.fell else "audit_run",
        table.place_of(worst.row, worst.column),
        table=table.title,
        cells=_range(*corners),
        **_as_typed(table, worst),
    )


def _suspect(wording: str, place: Place, **values: object) -> Finding:
    return replace(finding("table-suspect", place), says=phrase(wording, **values))


def _range(one: Place, other: Place) -> str:
    if one.sheet != other.sheet:
        return f"{one.sheet}!{one.cell} – {other.sheet}!{other.cell}"
    first, last = (
        one._replace(row=pick(one.row, other.row), column=pick(one.column, other.column)) for pick in (min, max)
    )
    return f"{first.cell}:{last.cell}"


def copy_doubts(table: Table, first: int) -> list[Doubt]:
    """Either of two like columns may be the copy, so both are doubted."""
    rows = np.flatnonzero(np.isfinite(table.values[:, first : first + 2]).all(axis=1)).tolist()
    one, other = (table.place_of(rows[0], column) for column in (first, first + 1))
    item = _suspect(
        "audit_copy",
        other,
        table=table.title,
        cells=f"{other.sheet}!{_range(other, table.place_of(rows[-1], first + 1))}",
        twin=f"{one.sheet}!{_range(one, table.place_of(rows[-1], first))}",
    )
    return [Doubt(row, column, item, size=1.0) for row in rows for column in (first, first + 1)]
