"""Reads .ods straight from its XML: calamine would lose its error cells and unroll its repeated ones."""

from __future__ import annotations

from datetime import datetime, time
from xml.parsers import expat
from zipfile import ZipFile

from drafts.model.findings import RefusalError, finding
from drafts.reading.formats.sheet import Broken, Cell, Sheet, Span, check_limit


def read_ods(archive: ZipFile) -> list[Sheet]:
    if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise RefusalError(finding("file-protected"))
    reader, parser = _Content(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.buffer_text = reader.text, True
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return reader.sheets


class _Content:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.hidden_styles: set[str] = set()
        self.style = ""
        self.count = self.area = self.comments = 0
        self.table: dict[str, str] = {}
        self.cell: dict[str, str] | None = None
        self.paragraphs: list[str] = []
        self._new_sheet()

    def _new_sheet(self) -> None:
        self.cells: dict[tuple[int, int], Cell] = {}
        self.hidden_rows: set[int] = set()
        self.merged: list[Span] = []
        self.row = self.column = 0
        self.height, self.row_hidden = 1, False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell, self.paragraphs = attributes, []
        elif tag == "table:table-row":
            self.column, self.height = 0, int(attributes.get("table:number-rows-repeated", 1))
            self.row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "office:annotation":
            self.comments += 1
        elif tag == "text:p" and not self.comments:
            self.paragraphs.append("")
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.text(" ")
        elif tag == "table:table":
            self.table = attributes
            check_limit("sheets", len(self.sheets) + 1)
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.cell is not None and self.paragraphs and not self.comments:
            self.paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell") and self.cell is not None:
            self._store(self.cell)
            self.cell = None
        elif tag == "table:table-row":
            self.row += self.height
        elif tag == "office:annotation":
            self.comments -= 1
        elif tag == "table:table":
            sheet = Sheet.from_cells(self.table.get("table:name", ""), self.cells)
            sheet.hidden = self.table.get("table:style-name") in self.hidden_styles
            sheet.hidden_rows, sheet.merged = self.hidden_rows, self.merged
            self.area += len(sheet.row_numbers) * len(sheet.column_numbers)
            check_limit("area", self.area)
            self.sheets.append(sheet)
            self._new_sheet()

    def _store(self, attributes: dict[str, str]) -> None:
        width = int(attributes.get("table:number-columns-repeated", 1))
        value = _value(attributes, "\n".join(self.paragraphs).strip())
        if (spanned := int(attributes.get("table:number-columns-spanned", 1))) > 1:
            self.merged.append((self.row, self.column, self.row, self.column + spanned - 1))
        if value != "":
            self.count += width * self.height
            check_limit("cells", self.count)
            for row in range(self.row, self.row + self.height):
                self.cells.update(((row, column), value) for column in range(self.column, self.column + width))
                if self.row_hidden:
                    self.hidden_rows.add(row)
        self.column += width


def _value(attributes: dict[str, str], shown: str) -> Cell:
    kind, formula = attributes.get("office:value-type"), "table:formula" in attributes
    if attributes.get("calcext:value-type") == "error" or (formula and shown.startswith(("#", "Err:"))):
        return Broken(shown or "#N/A")
    if kind in ("float", "currency", "percentage") and "office:value" in attributes:
        number = float(attributes["office:value"])
        return f"{number * 100:.10g}%" if kind == "percentage" else number
    if kind == "date":
        return datetime.fromisoformat(attributes["office:date-value"])
    if kind == "time":
        hours, _, rest = attributes["office:time-value"].lstrip("-PT").partition("H")
        return time(int(hours) % 24, int(rest.partition("M")[0])) if hours.isdecimal() and "M" in rest else shown
    if kind == "boolean":
        return attributes.get("office:boolean-value") == "true"
    # LibreOffice leaves the type off a formula whose result is empty text; that formula then holds a "".
    if formula and kind != "string" and not shown and '""' not in attributes["table:formula"]:
        return Broken()
    return attributes.get("office:string-value") or shown
