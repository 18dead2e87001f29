"""Reads an input workbook again, to make its marked copy."""

from __future__ import annotations

from drafts.model.statement import Statement
from drafts.reading.formats.files import cell_values, read_sheets
from drafts.reading.formats.sheet import Broken, Sheet
from drafts.reading.formats.spreadsheets.part_names import with_usual_names
from drafts.writing.workbooks.marked_copy import Shape, marked_copy


def marked_copy_of(original: bytes, statement: Statement, language: str) -> bytes:
    """The copy of the workbook that `statement` was calculated from. Raises RefusalError if it cannot be read."""
    shapes = {sheet.name: _shape(sheet) for sheet in read_sheets(original, statement.source)}
    values = cell_values(original, statement.source)
    return marked_copy(with_usual_names(original), values, statement.findings, language, shapes, statement.account)


def _shape(sheet: Sheet) -> Shape:
    def address(row: int, column: int) -> tuple[int, int]:
        return sheet.row_number(row), sheet.column_number(column)

    struck = [
        (address(row, column), cell.error)
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, Broken) and cell.code == "cell-struck"
    ]
    return Shape(sheet.hidden, sheet.hidden_rows, sheet.merged, [address(*at) for at in sheet.hollow], struck)
