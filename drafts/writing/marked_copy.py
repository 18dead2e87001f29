"""A rejected workbook's copy, with each faulty cell coloured and commented, and a first sheet that links to them."""

from __future__ import annotations

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from openpyxl import Workbook, load_workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.hyperlink import Hyperlink

from drafts.model.findings import ERROR, NOTE, Finding
from drafts.model.place import Place
from drafts.model.text import phrase
from drafts.model.version import FIX_LIST_MARK
from drafts.writing.excel import COLOURS, printable, put_text, saved

Values = Mapping[str, Mapping[tuple[int, int], object]]  # by sheet, then by row and column
LARGEST_COPY = 400_000  # cells; past that only the sheets with faults are kept, as values


def marked_copy(original: bytes, values: Values, findings: Sequence[Finding], language: str) -> bytes:
    """An .xlsx keeps its look and formulas. Any other format is rebuilt from `values`."""
    faults = [item for item in findings if item.severity != NOTE]
    workbook, titles = _opened(original, values, {item.place.sheet for item in faults if item.place})
    by_cell: dict[Place, list[Finding]] = defaultdict(list)
    for item in faults:
        if item.place and not item.place.book and item.place.sheet in titles:
            by_cell[item.place].append(item)
    for place, found in by_cell.items():
        sheet = workbook[titles[place.sheet]]
        sheet.sheet_state, sheet.row_dimensions[place.row + 1].hidden = "visible", False
        merged = next((span for span in sheet.merged_cells.ranges if place.cell in span), None)
        cell = sheet.cell(merged.min_row, merged.min_col) if merged else sheet[place.cell]
        cell.fill = _fill(ERROR if any(item.severity == ERROR for item in found) else found[0].severity)
        cell.comment = Comment(printable("\n\n".join(item.message.say(language) for item in found)), "drafts", 140, 360)
    _list(workbook, faults, {place: titles[place.sheet] for place in by_cell}, language)
    return saved(workbook)


def _fill(severity: str) -> PatternFill:
    return PatternFill("solid", fgColor=COLOURS[severity].removeprefix("#"))


def _opened(original: bytes, values: Values, faulty: set[str]) -> tuple[Any, dict[str, str]]:
    """The workbook, and what each sheet is called in it."""
    small = sum(map(len, values.values())) <= LARGEST_COPY
    if small:
        with suppress(Exception), warnings.catch_warnings():  # openpyxl has no one error for what it cannot open
            warnings.simplefilter("ignore")
            workbook = load_workbook(io.BytesIO(original), keep_links=False)
            if workbook.worksheets:  # a Strict workbook opens with none
                for old in [sheet for sheet in workbook.worksheets if sheet["A1"].value == FIX_LIST_MARK]:
                    workbook.remove(old)
                return workbook, {name: name for name in workbook.sheetnames}
    workbook, titles = Workbook(), {}
    workbook.remove(workbook.worksheets[0])
    for name, cells in values.items():
        if small or (name in faulty and len(cells) <= LARGEST_COPY / 2):
            sheet = workbook.create_sheet(re.sub(r"[\[\]:*?/\\]", " ", printable(name))[:31] or None)
            titles[name] = sheet.title
            sheet.column_dimensions["B"].width = 45
            for (row, column), value in cells.items():
                if isinstance(value, str):
                    put_text(sheet.cell(row + 1, column + 1), value)
                else:
                    sheet.cell(row + 1, column + 1).value = value
    return workbook, titles


def _list(workbook: Any, faults: Sequence[Finding], titles: Mapping[Place, str], language: str) -> None:
    sheet = workbook.create_sheet(phrase("what_to_fix").say(language), 0)
    for other in workbook.worksheets:
        other.sheet_view.tabSelected = other is sheet
    workbook.active = 0
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 110
    sheet["A1"], sheet["B1"] = FIX_LIST_MARK, phrase("marked_copy_help").say(language)
    sheet["A1"].font, sheet["B1"].alignment = Font(bold=True), Alignment(wrap_text=True)
    for row, item in enumerate(faults, 3):
        where, what = sheet.cell(row, 1), sheet.cell(row, 2)
        put_text(where, str(item.place or ""))
        put_text(what, item.message.say(language))
        where.fill, what.alignment = _fill(item.severity), Alignment(wrap_text=True, vertical="top")
        if item.place in titles and item.place:
            title = titles[item.place].replace("'", "''")
            where.hyperlink = Hyperlink(ref=where.coordinate, location=f"'{title}'!{item.place.cell}")
            where.font = Font(color="0B3FBF", underline="single")
