"""What every workbook that we write has in common: its look, its page, and that users' text stays text."""

from __future__ import annotations

import io
import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cache
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import xlsxwriter

from drafts.model.figure import Floats
from drafts.model.place import column_letters
from drafts.model.wording.text import say
from drafts.writing.workbooks.table_bodies import TableBodies

EPOCH = datetime(2000, 1, 1)  # stands for "now" in a file's properties, so that the same input gives the same bytes
_LONGEST_TEXT = 32_767  # characters, in Excel
_NEVER_FILLED = 255  # a column; the last one that a copy saved as .xls keeps
NAVY, PALE, RULE, GREY = "#16324F", "#E9EEF4", "#B8C2CC", "#5B6770"
INPUT = {"font_color": "#0B3FBF", "bg_color": "#FFF9DB"}
COLOURS = {
    **dict.fromkeys(("ok", "agrees"), "#DDF0DD"),
    **dict.fromkeys(("reservations", "reservation", "explained"), "#FFF0C2"),
    **dict.fromkeys(("rejected", "error", "suspicious"), "#F8D2CE"),
    "query": "#FFD199",
}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": NAVY},
    "head": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "align": "center"},
    "section": {"bold": True, "font_color": NAVY, "bg_color": PALE},
    "cell": {"bottom": 1, "bottom_color": RULE},
    "wrap": {"text_wrap": True},
    "small": {"font_color": GREY, "font_size": 8},
    "total": {"bold": True},
    "right": {"align": "right"},
    "left": {"align": "left"},
    "input": {**INPUT, "border": 1, "border_color": RULE, "locked": False},
    "text": {"num_format": "@"},
    "link": {"font_color": "#0B3FBF", "underline": 1},
}


@cache
def number_format(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def address(row: int, column: int, sheet: Any = None) -> str:
    name = f"'{sheet.name.replace(chr(39), chr(39) * 2)}'!" if sheet is not None else ""
    return f"{name}${column_letters(column)}${row + 1}"


def cell_range(sheet: Any, top: int, left: int, bottom: int, right: int) -> str:
    return f"{address(top, left, sheet)}:{address(bottom, right)}"


class Book:
    """An XlsxWriter workbook that speaks the firm's languages."""

    def __init__(self, languages: Sequence[str], target: object = None) -> None:
        """With a `target` file, rows must be written in order, and are not kept in memory."""
        self.languages, self.buffer = languages, io.BytesIO()
        options = {"constant_memory": True} if target else {"in_memory": True}
        self.workbook = xlsxwriter.Workbook(target or self.buffer, options)
        self.workbook.set_properties({"created": EPOCH})
        self._styles: dict[tuple[object, ...], Any] = {}
        self._bodies: dict[str, TableBodies] = defaultdict(TableBodies)  # by the sheet's part of the package

    def say(self, value: object) -> str:
        if len(self.languages) == 1:
            return say(value, self.languages[0])
        return " / ".join(
            dict.fromkeys(
                say(value, language) for language in self.languages[: 1 if isinstance(value, date | float) else 2]
            )
        )

    def style(self, *names: str, **extra: object) -> Any:
        key = (*names, *extra.items())
        if key not in self._styles:
            merged = {"font_name": "Arial", "font_size": 9, "valign": "vcenter"}
            for name in filter(None, names):
                merged |= STYLES[name]
            self._styles[key] = self.workbook.add_format(merged | extra)
        return self._styles[key]

    def sheet(self, name: object, widths: Sequence[float], landscape: bool = False) -> Any:
        """A new sheet: on A4, one page wide."""
        sheet = self.workbook.add_worksheet(re.sub(r"[\[\]:*?/\\]", "", say(name, self.languages[0]))[:31])
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.6, 0.5, 0.6, 0.7)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.hide_gridlines(2)
        if landscape:
            sheet.set_landscape()
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return sheet

    def keep_from_printing(self, sheet: Any) -> None:
        """Sets its print area to one empty cell. A workbook has no other way to say it, short of hiding the sheet.

        LibreOffice leaves such a page out. Where Excel does not, it is one white page.
        """
        sheet.print_area(0, _NEVER_FILLED, 0, _NEVER_FILLED)
        sheet.set_footer("")

    def put(
        self, sheet: Any, row: int, column: int, value: object, *styles: str, decimals: int = 3, **extra: object
    ) -> None:
        """Anything but a number or a date goes in as a string, so that it can never be taken for a formula."""
        if isinstance(value, date) and value.year >= 1900:
            timed = isinstance(value, datetime) and (value.hour or value.minute)
            style = self.style(*styles, num_format="yyyy-mm-dd hh:mm" if timed else "yyyy-mm-dd", **extra)
            sheet.write_datetime(row, column, value, style)
        elif isinstance(value, float | int):
            _write_number(sheet, row, column, value, self.style(*styles, num_format=number_format(decimals), **extra))
        else:
            _write_text(sheet, row, column, self.say(value), self.style(*styles, **extra))

    def put_formula(self, sheet: Any, row: int, column: int, formula: str, style: Any, result: float | str) -> None:
        """Writes a formula. `result` is stored with the formula, for viewers that do not calculate."""
        sheet.write_formula(row, column, formula, style, result)

    def spread(self, sheet: Any, row: int, first: int, last: int, value: object, *styles: str) -> None:
        if last > first:
            sheet.merge_range(row, first, row, last, "", self.style(*styles))
        self.put(sheet, row, first, value, *styles)

    def fit_height(self, sheet: Any, row: int, *texts: tuple[object, float]) -> None:
        """Makes a row tall enough for its texts.

        Excel does not fit a row to merged or wrapped text by itself. Each text comes with its width.
        """
        lines = max(
            sum(math.ceil(len(part) / (1.1 * width)) or 1 for part in self.say(text).split("\n"))
            for text, width in texts
        )
        if lines > 1:
            sheet.set_row(row, min(400, 12.5 * lines + 3))

    def put_numbers(self, sheet: Any, top: int, left: int, values: Floats) -> None:
        """A table's body, in rows that hold nothing but such bodies. NaN becomes #N/A. Not for a `target` file."""
        part = f"xl/worksheets/sheet{self.workbook.worksheets().index(sheet) + 1}.xml"
        self._bodies[part].put(top, left, values)

    def close(self) -> bytes:
        self.workbook.close()
        return _repacked(self.buffer, self._with_bodies) if self._bodies else self.buffer.getvalue()

    def _with_bodies(self, part: str, content: bytes) -> bytes:
        return self._bodies[part].set_into(content) if part in self._bodies else content


def _write_number(sheet: Any, row: int, column: int, number: float, style: Any) -> None:
    if math.isfinite(number):
        sheet.write_number(row, column, number, style)
    else:
        sheet.write_formula(row, column, "NA()", style, "#N/A")


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if not text:
        sheet.write_blank(row, column, None, style)
    elif text.startswith("<r>"):  # XlsxWriter 3.2 takes such a string for markup, but escapes it when given in parts
        sheet.write_rich_string(row, column, text[0], style, text[1:_LONGEST_TEXT], style)
    else:
        sheet.write_string(row, column, text, style)


def _repacked(packed: io.BytesIO, change: Callable[[str, bytes], bytes]) -> bytes:
    """The package's bytes, with no time of saving in it."""
    steady = io.BytesIO()
    with ZipFile(packed) as source, ZipFile(steady, "w") as copy:
        for name in source.namelist():
            copy.writestr(ZipInfo(name), change(name, source.read(name)), ZIP_DEFLATED, compresslevel=1)
    return steady.getvalue()


def saved(workbook: Any, amend: Callable[[str, bytes], bytes] = lambda name, content: content) -> bytes:
    """An openpyxl workbook's bytes, without the time of saving in them."""
    from openpyxl.writer.excel import ExcelWriter

    workbook.properties.created = workbook.properties.modified = EPOCH
    ExcelWriter(workbook, ZipFile(raw := io.BytesIO(), "w")).save()
    return _repacked(raw, amend)


def printable(text: str) -> str:
    """The text without the control characters that XML refuses."""
    return re.sub(r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "", text)


def put_text(cell: Any, text: str) -> None:
    """Puts text in a cell as text: openpyxl would make a formula of a leading "="."""
    cell.value = printable(text)[:32000]
    cell.data_type = "s"
