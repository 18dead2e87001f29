"""Sets aside the one-page form's own formulas: only what was typed into it is read, and all is worked again."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from zipfile import BadZipFile

from drafts.model.findings import finding
from drafts.model.version import LIVE_MARK, OWN_FORMULAS
from drafts.reading.formats.sheet import Sheet, is_number

_LABELS = 2  # columns after a marker that opens its row: the line's number and label


def is_live(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.at(0, 0) == LIVE_MARK for sheet in sheets)


def without_own_formulas(sheets: Sequence[Sheet], data: bytes) -> list[Sheet]:
    """All that stands to the right of a marker is the form's. Markers move with their rows, as addresses would not."""
    kept = [sheet for sheet in sheets if sheet.at(0, 0) != LIVE_MARK]
    for sheet in kept:
        markers = {row: cells.index(OWN_FORMULAS) for row, cells in enumerate(sheet.rows) if OWN_FORMULAS in cells}
        figures = [
            (row, column)
            for row, marker in markers.items()
            for column, cell in sheet.filled(row, marker + 1 if marker else 1 + _LABELS)
            if is_number(cell)
        ]
        for spot in _typed_over(sheet, figures, data):
            sheet.findings.append(finding("formula-typed-over", sheet.place(*spot), typed=sheet.at(*spot)))
        for row, marker in markers.items():
            sheet.rows[row][marker:] = [""] * len(sheet.rows[row][marker:])
        vars(sheet).pop("words", None)
    return [*kept, Sheet("", [[LIVE_MARK]], hidden=True)]


def _typed_over(sheet: Sheet, figures: Sequence[tuple[int, int]], data: bytes) -> Iterator[tuple[int, int]]:
    """Only .xlsx and .xlsm are looked into."""
    if not figures:
        return
    from openpyxl import load_workbook  # slow to import

    try:
        rows = list(load_workbook(io.BytesIO(data), read_only=True)[sheet.name].iter_rows(min_row=1, min_col=1))
    except (BadZipFile, KeyError, OSError, ValueError):
        return
    formulas = {(cell.row, cell.column) for cells in rows for cell in cells if cell.data_type == "f"}
    for row, column in figures:
        if (sheet.row_number(row) + 1, sheet.column_number(column) + 1) not in formulas:
            yield row, column
