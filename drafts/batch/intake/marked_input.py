"""Reads an input workbook again, to make its marked copy."""

from __future__ import annotations

from dataclasses import replace

from drafts.model.place import Place, Printed
from drafts.model.statement import Statement
from drafts.reading.formats.files import cell_values, read_sheets
from drafts.reading.formats.sheet import Broken, Sheet
from drafts.reading.formats.spreadsheets.part_names import with_usual_names
from drafts.writing.workbooks.marked_copy import Shape, marked_copy


def marked_copy_of(original: bytes, statement: Statement, language: str) -> bytes:
    """The copy of the workbook that `statement` was calculated from. Raises RefusalError if it cannot be read."""
    shapes = {sheet.name: _shape(sheet) for sheet in read_sheets(original, statement.source, as_report=True)}
    values = cell_values(original, statement.source)
    findings = [
        replace(item, place=item.place and _in_copy(item.place), also=tuple(map(_in_copy, item.also)))
        for item in statement.findings
    ]
    account = [entry._replace(first=_in_copy(entry.first), last=_in_copy(entry.last)) for entry in statement.account]
    return marked_copy(with_usual_names(original), values, findings, language, shapes, account)


def _in_copy(place: Place) -> Place:
    """The place as it is in the marked copy. The copy of a PDF is one sheet, page under page."""
    if place.book or not place.printed or not place.printed.page_starts:
        return place
    return place._replace(printed=Printed())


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
