"""Sets aside the one-page form's own formulas: only what was typed into it is read, and all is calculated again."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.model.findings import finding
from drafts.model.version import FORMULA_COLUMN_MARK, FORMULAS_MARK, LIVE_MARK
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.formats.spreadsheets.xlsx import formula_cells

_LABELS = 2  # columns after a marker that opens its row: the line's number and label


def is_live(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.at(0, 0) == LIVE_MARK for sheet in sheets)


def without_own_formulas(sheets: Sequence[Sheet], data: bytes) -> list[Sheet]:
    """The sheets without the form's formulas.

    All that stands right of a row's marker, or under a column's, is the form's. Markers move as addresses don't.
    """
    kept = [sheet for sheet in sheets if sheet.at(0, 0) != LIVE_MARK]
    for sheet in kept:
        markers = {row: cells.index(FORMULAS_MARK) for row, cells in enumerate(sheet.rows) if FORMULAS_MARK in cells}
        figures = [
            (row, column)
            for row, marker in markers.items()
            for column, cell in sheet.filled(row, marker + 1 if marker else 1 + _LABELS)
            if is_number(cell)
        ]
        columns = [column for column, cell in sheet.filled(0) if cell == FORMULA_COLUMN_MARK]
        under = [(row, column) for row in range(len(sheet.rows)) for column in columns if sheet.at(row, column) != ""]
        figures += [spot for spot in under if is_number(sheet.at(*spot))]
        for spot in _typed_over(sheet, figures, data):
            sheet.findings.append(finding("formula-typed-over", sheet.place(*spot), typed=sheet.at(*spot)))
        sheet.removed |= dict.fromkeys(figures, "form-formula")
        for row, marker in markers.items():
            sheet.rows[row][marker:] = [""] * len(sheet.rows[row][marker:])
        for spot in under:
            sheet.put(*spot, "")
        vars(sheet).pop("words", None)
    return kept


def _typed_over(sheet: Sheet, figures: Sequence[tuple[int, int]], data: bytes) -> list[tuple[int, int]]:
    """Those of `figures` that hold no formula. Only .xlsx and .xlsm are looked into."""
    if not figures or (formulas := formula_cells(data, sheet.name)) is None:
        return []
    return [at for at in figures if (sheet.row_number(at[0]), sheet.column_number(at[1])) not in formulas]
