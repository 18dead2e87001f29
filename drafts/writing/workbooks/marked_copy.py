"""A workbook's copy that shows what was read: numbers are coloured by their use, and faulty cells are commented."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple
from zipfile import BadZipFile

from lxml import etree

from drafts.model.account import Entry
from drafts.model.findings import ERROR, NOTE, RESERVATION, Finding
from drafts.model.place import Place
from drafts.model.version import FIX_LIST_MARK
from drafts.model.wording.names import is_tank_name
from drafts.model.wording.text import joined, phrase
from drafts.writing.reservations import is_query, under_queries
from drafts.writing.workbooks.excel import COLOURS
from drafts.writing.workbooks.marking.cells import Address, address_of, colour_cells, comment_cells
from drafts.writing.workbooks.marking.first_sheet import EMPTY_SHEET, USE_COLOURS, FirstSheet, Remark
from drafts.writing.workbooks.marking.package import LINK_ID, MAIN, WORKBOOK, Package, added, child
from drafts.writing.workbooks.marking.rebuilt import LARGEST_COPY, Shape, Values, rebuilt, sheet_title
from drafts.writing.workbooks.marking.styles import Styles

__all__ = ["Shape", "marked_copy"]

_GRAVEST_FIRST = (ERROR, "query", RESERVATION)
_SELECTED = re.compile(rb"""(<(?:\w+:)?sheetView\s[^>]*?)tabSelected=["']\w+["']""")
_NOT_IN_AN_XLSX = ("MacroSheet", "Macrosheet", "dialogsheet")
_OPENS_WITH_A_FIGURE = re.compile(r"[\s=+\-−–—.,]*\d")
_PLAIN = Shape(False, (), ())


def marked_copy(
    original: bytes,
    values: Values,
    findings: Sequence[Finding],
    language: str,
    shapes: Mapping[str, Shape] | None = None,
    account: Sequence[Entry] = (),
) -> bytes:
    """An .xlsx with the marks. Any other format, and an .xlsx that cannot take them, is rebuilt from its values."""
    entries = under_queries([item for item in findings if item.severity != NOTE])
    remarks = [remark for entry in entries for remark in _remarks(*entry, language)]
    marks = _Marks(values, shapes or {}, remarks, [entry for entry in account if not entry.first.book], language)
    with suppress(BadZipFile, LookupError, ValueError, etree.XMLSyntaxError):
        if _takes_marks(package := Package(original)):
            return _marked(package, {name: name for name in _sheet_parts(package)}, marks)
    data, titles = rebuilt(values, marks.shapes, {remark.place.sheet for remark in remarks if remark.place})
    return _marked(Package(data), titles, marks)


class _Marks(NamedTuple):
    values: Values
    shapes: Mapping[str, Shape]
    remarks: Sequence[Remark]
    account: Sequence[Entry]
    language: str

    def is_hidden(self, place: Place) -> bool:
        shape = self.shapes.get(place.sheet, _PLAIN)
        return not place.book and (shape.hidden or place.row in shape.hidden_rows)

    def uses(self, sheet: str) -> dict[Address, str]:
        """The use of each number on that sheet."""
        cells = self.values.get(sheet, {})
        entries = [entry for entry in self.account if entry.first.sheet == sheet and entry.use in USE_COLOURS]
        return {address: entry.use for entry in entries for address in _numbers_in(entry, cells)}

    def remarks_on(self, sheet: str) -> dict[Address, list[Remark]]:
        """A sheet's remarks, by the cell that shows them: of merged cells, that is the first."""
        found, merged = defaultdict(list), self.shapes.get(sheet, _PLAIN).merged
        for remark in self.remarks:
            if remark.place and not remark.place.book and remark.place.sheet == sheet:
                row, column = address_of(remark.place.cell)
                spans = (span for span in merged if span[0] <= row <= span[2] and span[1] <= column <= span[3])
                found[next((span[:2] for span in spans), (row, column))].append(remark)
        return found


def _remarks(item: Finding, explained: Sequence[Finding], language: str) -> Iterator[Remark]:
    yield Remark(item.place, "query" if is_query(item) else item.severity, item.message.say(language))
    for place in item.also:
        yield Remark(place, "query", phrase("other_suspect", place=item.place).say(language), True)
    for other in explained:
        yield Remark(other.place, other.severity, joined(phrase("query_explains"), other.statement).say(language), True)


def _numbers_in(entry: Entry, cells: Mapping[Address, object]) -> list[Address]:
    """A cell that is an entry by itself, or a pasted line, may hold its number among words."""
    corners = address_of(entry.first.cell), address_of(entry.last.cell)
    (top, bottom), (left, right) = sorted(row for row, _ in corners), sorted(column for _, column in corners)
    inside = ((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
    among_words = entry.first == entry.last or entry.first.printed is not None
    return [at for at in inside if at in cells and (among_words or _is_figure(cells[at]))]


def _is_figure(cell: object) -> bool:
    """
    >>> [_is_figure(cell) for cell in (2.5, "13.84 m", "1.0205; 1.0210", "Tank 1", "1 WBT P")]
    [True, True, True, False, False]
    """
    if isinstance(cell, str):
        return _OPENS_WITH_A_FIGURE.match(cell) is not None and not is_tank_name(cell)
    return type(cell) in (float, int)


def _takes_marks(package: Package) -> bool:
    """Whether the workbook can be marked as it is.

    Not a Strict workbook, which has no comments of this kind; nor one with sheets of macros.
    """
    kinds = [link.get("Type", "") for link, _ in package.links(WORKBOOK)]
    is_usual = etree.QName(package.tree(WORKBOOK)).namespace == MAIN
    return is_usual and not any(kind.endswith(_NOT_IN_AN_XLSX) for kind in kinds)


def _sheet_parts(package: Package) -> dict[str, str]:
    parts = {link.get("Id"): name for link, name in package.links(WORKBOOK)}
    return {sheet.get("name", ""): parts[sheet.get(LINK_ID)] for sheet in child(package.tree(WORKBOOK), "sheets")}


def _marked(package: Package, titles: Mapping[str, str], marks: _Marks) -> bytes:
    styles, parts, counts = Styles(package), _sheet_parts(package), Counter[str]()
    for part in parts.values():  # sheets that are selected together are edited together
        package.parts[part] = _SELECTED.sub(rb"\1", package.parts[part], count=1)
    earlier_list = None
    for name, title in titles.items():
        cells = marks.values.get(name, {})
        if cells.get((0, 0)) == FIX_LIST_MARK:
            earlier_list = title
        elif len(cells) <= LARGEST_COPY:
            counts.update((uses := marks.uses(name)).values())
            _mark_sheet(package, parts[title], styles, uses, marks.remarks_on(name))
    heading = phrase("what_to_fix" if marks.remarks else "marked_title").say(marks.language)
    part = _new_first_sheet(package, heading, earlier_list)
    first = FirstSheet(package.tree(part), styles, titles, marks.language)
    first.list_remarks(marks.remarks, marks.is_hidden)
    if marks.account:
        first.list_colours(counts)
        first.list_set_aside(marks.account)
    package.remove(WORKBOOK, "/vbaProject")  # the copy is an .xlsx, whatever the original was
    package.remove("", "/digital-signature/origin")
    package.set_type(WORKBOOK, "spreadsheetml.sheet.main+xml")
    return package.saved()


def _mark_sheet(
    package: Package, part: str, styles: Styles, uses: Mapping[Address, str], remarks: Mapping[Address, list[Remark]]
) -> None:
    colours = {address: USE_COLOURS[use] for address, use in uses.items()}
    for address, found in remarks.items():
        colours[address] = COLOURS[min((remark.kind for remark in found), key=_GRAVEST_FIRST.index)]
    if remarks:
        comment_cells(
            package, part, {at: "\n\n".join(remark.text for remark in found) for at, found in remarks.items()}
        )
    if colours:
        colour_cells(package.tree(part), colours, styles)
        package.store(part)


def _new_first_sheet(package: Package, title: str, earlier_list: str | None) -> str:
    """The part of an empty sheet that the workbook opens on. A copy of a copy has one already, which is emptied."""
    workbook = package.tree(WORKBOOK)
    sheets = child(workbook, "sheets")
    names = [sheet.get("name", "") for sheet in sheets]
    if earlier_list:
        part, position = _sheet_parts(package)[earlier_list], names.index(earlier_list)
        package.parts[part] = EMPTY_SHEET
    else:
        (part, key), position = package.add(WORKBOOK, "worksheet", "xl/worksheets/sheet{}.xml", EMPTY_SHEET), 0
        number = max((int(sheet.get("sheetId", "0")) for sheet in sheets), default=0) + 1
        sheets.insert(0, added(sheets, "sheet", name=sheet_title(title, names), sheetId=number, **{LINK_ID: key}))
        for name in workbook.iterfind("{*}definedNames/{*}definedName[@localSheetId]"):  # it goes by position
            name.set("localSheetId", str(int(name.attrib["localSheetId"]) + 1))
    view = child(child(workbook, "bookViews", ("sheets",)), "workbookView")
    view.attrib.update({"activeTab": str(position), "firstSheet": "0"})
    return part
