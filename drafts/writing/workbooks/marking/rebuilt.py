"""An .xlsx made from the values of a file in another format, to carry its marks."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from drafts.model.place import Place
from drafts.writing.workbooks.excel import printable, put_text, saved

Values = Mapping[str, Mapping[tuple[int, int], object]]  # by sheet, then by row and column
LARGEST_COPY = 400_000  # cells; past that only the sheets with faults are kept


class Shape(NamedTuple):
    """What a sheet shows besides its values, and the reader heeds. All goes by address."""

    hidden: bool
    hidden_rows: Collection[int]
    merged: Sequence[tuple[int, int, int, int]]  # top, left, bottom, right
    hollow: Collection[tuple[int, int]] = ()  # formulas that show 0 for a blank
    struck: Sequence[tuple[tuple[int, int], str]] = ()  # values with no other in their place


def rebuilt(values: Values, shapes: Mapping[str, Shape], faulty: Collection[str]) -> tuple[bytes, dict[str, str]]:
    """The workbook, and what each sheet is called in it."""
    from openpyxl import Workbook  # slow to import, and an .xlsx does without it

    small = sum(map(len, values.values())) <= LARGEST_COPY
    workbook, titles = Workbook(), {}
    workbook.remove(workbook.worksheets[0])
    for name, cells in values.items():
        if small or (name in faulty and len(cells) <= LARGEST_COPY / 2):
            sheet = workbook.create_sheet(sheet_title(name, workbook.sheetnames))
            titles[name] = sheet.title
            sheet.column_dimensions["B"].width = 45
            for (row, column), value in cells.items():
                if isinstance(value, str):
                    put_text(sheet.cell(row + 1, column + 1), value)
                else:
                    sheet.cell(row + 1, column + 1).value = value
            if name in shapes:
                _reshape(sheet, shapes[name])
    if not any(sheet.sheet_state == "visible" for sheet in workbook.worksheets):  # openpyxl saves no such workbook
        workbook.create_sheet()
    return saved(workbook), titles


def sheet_title(name: str, taken: Sequence[str]) -> str:
    """A name that Excel allows, and that is free."""
    title = stem = re.sub(r"[\[\]:*?/\\]", " ", printable(name))[:31].strip("'") or "Sheet"
    number = len(taken)
    while title.lower() in map(str.lower, [*taken, "History"]):
        number += 1
        title = f"{stem[:26]} {number}"
    return title


def _reshape(sheet: Any, shape: Shape) -> None:
    from openpyxl.styles import Font

    sheet.sheet_state = "hidden" if shape.hidden else "visible"
    for row in shape.hidden_rows:
        sheet.row_dimensions[row + 1].hidden = True
    for row, column in shape.hollow:  # without its formula, the 0 would be read as a figure
        sheet.cell(row + 1, column + 1).value = None
    for (row, column), text in shape.struck:
        put_text(cell := sheet.cell(row + 1, column + 1), text)
        cell.font = Font(strike=True)
    for top, left, bottom, right in shape.merged:
        sheet.merged_cells.add(f"{Place('', top, left).cell}:{Place('', bottom, right).cell}")
