"""A workbook's copy, with each faulty or queried cell coloured and commented, and a first sheet that links to them."""

from __future__ import annotations

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from html import escape
from typing import Any, NamedTuple

from openpyxl import Workbook, load_workbook
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.hyperlink import Hyperlink

from drafts.model.findings import ERROR, NOTE, RESERVATION, Finding
from drafts.model.place import Place, column_number
from drafts.model.version import FIX_LIST_MARK
from drafts.model.wording.text import joined, phrase
from drafts.writing.standing import is_query, under_queries
from drafts.writing.workbooks.excel import COLOURS, printable, put_text, saved
from drafts.writing.workbooks.external_links import cut_links
from drafts.writing.workbooks.font_order import with_fonts_in_order

Values = Mapping[str, Mapping[tuple[int, int], object]]  # by sheet, then by row and column
LARGEST_COPY = 400_000  # cells; past that only the sheets with faults are kept, as values
_GRAVEST_FIRST = (ERROR, "query", RESERVATION)
_FORMULA_CELL = re.compile(
    rb'(?P<opening><c r="(?P<column>[A-Z]+)(?P<row>\d+)"[^>]*)>(?P<formula><f[^>]*(?:/>|>[^<]*</f>))<v ?(?:/>|></v>)'
)
_ANSWER = re.compile(
    rf"(?:{'|'.join(phrase('answer_label').wordings)}): [^!]+![A-Z]+\d+ = [-+−]?\d+(?:\s\d{{3}})*(?:[.,]\d+)?"
)


class Shape(NamedTuple):
    """What a sheet shows besides its values, and the reader heeds."""

    hidden: bool
    hidden_rows: Collection[int]
    merged: Sequence[tuple[int, int, int, int]]  # top, left, bottom, right


def marked_copy(
    original: bytes,
    values: Values,
    findings: Sequence[Finding],
    language: str,
    shapes: Mapping[str, Shape] | None = None,
) -> bytes:
    """An .xlsx keeps its look and formulas. Any other format is rebuilt from `values` and `shapes`."""
    entries = under_queries([item for item in findings if item.severity != NOTE])
    remarks = [remark for entry in entries for remark in _remarks(*entry, language)]
    workbook, titles = _opened(original, values, {own.place.sheet for own in remarks if own.place}, shapes or {})
    by_cell: dict[Place, list[_Remark]] = defaultdict(list)
    for remark in remarks:
        if remark.place and not remark.place.book and remark.place.sheet in titles:
            by_cell[remark.place].append(remark)
    for place, found in by_cell.items():
        sheet = workbook[titles[place.sheet]]
        sheet.sheet_state, sheet.row_dimensions[place.row + 1].hidden = "visible", False
        merged = next((span for span in sheet.merged_cells.ranges if place.cell in span), None)
        cell = sheet.cell(merged.min_row, merged.min_col) if merged else sheet[place.cell]
        cell.fill = _fill(min((own.kind for own in found), key=_GRAVEST_FIRST.index))
        cell.comment = Comment(printable("\n\n".join(own.text for own in found)), "drafts", 180, 360)
    _list(workbook, remarks, {place: titles[place.sheet] for place in by_cell}, language)
    parts = {f"xl/worksheets/sheet{at}.xml": sheet.title for at, sheet in enumerate(workbook.worksheets, 1)}

    def amended(part: str, xml: bytes) -> bytes:
        return _with_results(with_fonts_in_order(part, xml), values.get(parts.get(part, ""), {}), workbook.epoch)

    return saved(workbook, amended)


class _Remark(NamedTuple):
    place: Place | None
    kind: str
    text: str
    under_a_query: bool = False


def _remarks(item: Finding, explained: Sequence[Finding], language: str) -> Iterator[_Remark]:
    yield _Remark(item.place, "query" if is_query(item) else item.severity, item.message.say(language))
    for place in item.also:
        yield _Remark(place, "query", phrase("other_suspect", place=item.place).say(language), True)
    for other in explained:
        yield _Remark(
            other.place, other.severity, joined(phrase("query_explains"), other.statement).say(language), True
        )


def _with_results(xml: bytes, values: Mapping[tuple[int, int], object], epoch: datetime) -> bytes:
    """openpyxl drops the results of formulas, and the copy could then not be read until Excel had saved it."""

    def stored(cell: re.Match[bytes]) -> bytes:
        value = values.get((int(cell["row"]) - 1, column_number(cell["column"].decode())), "")
        if value == "=?":  # it had none
            return cell[0]
        if isinstance(value, date | time | timedelta):
            value = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        if isinstance(value, str):
            kind, text = "e" if value in ERROR_CODES else "str", escape(printable(value))
        else:
            kind, text = ("b", str(int(value))) if isinstance(value, bool) else ("n", str(value))
        opening = re.sub(rb' t="\w+"', b"", cell["opening"])
        return opening + f' t="{kind}">'.encode() + cell["formula"] + f"<v>{text}</v>".encode(errors="replace")

    return _FORMULA_CELL.sub(stored, xml) if values else xml


def _fill(severity: str) -> PatternFill:
    return PatternFill("solid", fgColor=COLOURS[severity].removeprefix("#"))


def _opened(
    original: bytes, values: Values, faulty: set[str], shapes: Mapping[str, Shape]
) -> tuple[Any, dict[str, str]]:
    """The workbook, and what each sheet is called in it."""
    small = sum(map(len, values.values())) <= LARGEST_COPY
    if small:
        with suppress(Exception), warnings.catch_warnings():  # openpyxl has no one error for what it cannot open
            warnings.simplefilter("ignore")
            workbook = load_workbook(io.BytesIO(original), keep_links=False)
            if workbook.worksheets:  # a Strict workbook opens with none
                for old in [sheet for sheet in workbook.worksheets if sheet["A1"].value == FIX_LIST_MARK]:
                    workbook.remove(old)
                cut_links(workbook, values)
                return workbook, {name: name for name in workbook.sheetnames}
    workbook, titles = Workbook(), {}
    workbook.remove(workbook.worksheets[0])
    for name, cells in values.items():
        if small or (name in faulty and len(cells) <= LARGEST_COPY / 2):
            sheet = workbook.create_sheet(_sheet_title(name, workbook.sheetnames))
            titles[name] = sheet.title
            sheet.column_dimensions["B"].width = 45
            for (row, column), value in cells.items():
                if isinstance(value, str):
                    put_text(sheet.cell(row + 1, column + 1), value)
                else:
                    sheet.cell(row + 1, column + 1).value = value
            if name in shapes:
                _reshape(sheet, shapes[name])
    return workbook, titles


def _sheet_title(name: str, taken: Sequence[str]) -> str | None:
    """Other formats allow names that Excel does not."""
    title = re.sub(r"[\[\]:*?/\\]", " ", printable(name))[:31].strip("'")
    if title.lower() in map(str.lower, [*taken, "History"]):
        return f"{title[:26]} {len(taken) + 1}"
    return title or None


def _reshape(sheet: Any, shape: Shape) -> None:
    sheet.sheet_state = "hidden" if shape.hidden else "visible"
    for row in shape.hidden_rows:
        sheet.row_dimensions[row + 1].hidden = True
    for top, left, bottom, right in shape.merged:
        sheet.merged_cells.add(f"{Place('', top, left).cell}:{Place('', bottom, right).cell}")


def _list(workbook: Any, remarks: Sequence[_Remark], titles: Mapping[Place, str], language: str) -> None:
    sheet = workbook.create_sheet(phrase("what_to_fix").say(language), 0)
    for other in workbook.worksheets:
        other.sheet_view.tabSelected = other is sheet
    workbook.active = 0
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 90
    sheet["A1"], sheet["B1"] = FIX_LIST_MARK, phrase("marked_copy_help").say(language)
    sheet["A1"].font, sheet["B1"].alignment = Font(bold=True), Alignment(wrap_text=True)
    for row, item in enumerate(remarks, 3):
        where, what = sheet.cell(row, 1), sheet.cell(row, 2)
        put_text(where, str(item.place or ""))
        put_text(what, item.text)
        where.fill = _fill(item.kind)
        where.alignment = what.alignment = Alignment(wrap_text=True, vertical="top", indent=2 * item.under_a_query)
        if item.kind == "query" and (answer := _ANSWER.search(item.text)):
            sheet.column_dimensions["C"].width = 40
            sheet["C1"], sheet["C1"].alignment = phrase("answer_to_copy").say(language), Alignment(wrap_text=True)
            put_text(sheet.cell(row, 3), answer[0])
            sheet.cell(row, 3).alignment = Alignment(vertical="top")
        if item.place in titles and item.place:
            title = titles[item.place].replace("'", "''")
            where.hyperlink = Hyperlink(ref=where.coordinate, location=f"'{title}'!{item.place.cell}")
            where.font = Font(color="0B3FBF", underline="single")
