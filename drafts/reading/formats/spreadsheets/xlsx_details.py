"""The strokes and formulas of an .xlsx, which calamine does not tell. A sheet is parsed only if it shows a sign."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from html import unescape
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from drafts.model.place import column_number
from drafts.reading.formats.sheet import Sheet
from drafts.reading.formats.spreadsheets.stale_results import mark_stale
from drafts.reading.formats.stored_results import moved
from drafts.reading.formats.strikes import Strikes, left_standing, strike_out

_MANUAL = re.compile(rb"""calcMode=["']manual""")
_PRECISION_AS_DISPLAYED = re.compile(rb"""fullPrecision=["'](?:0|false)""")
_ZERO_RESULT = re.compile(rb"(?:f>|/>)\s*<(?:\w+:)?v>0(?:\.0)?</")
_DEFINED_NAME = re.compile(r'definedName name="([^"]+)"[^>]*>([^<]+)<')
_ADDRESS = re.compile(r"([A-Z]{1,3})(\d+)")


class Details:
    def __init__(self, archive: ZipFile, workbook: bytes, styles: Element | None, strings: bytes) -> None:
        self.archive, self.workbook, self.strings = archive, workbook, strings
        self.manual = bool(_MANUAL.search(workbook))
        fonts = [] if styles is None else styles.findall("{*}fonts/{*}font")
        struck = {str(index) for index, font in enumerate(fonts) if _is_struck(font)}
        cell_styles = styles.findall("{*}cellXfs/{*}xf") if styles is not None and struck else []
        self.struck_styles = {str(index) for index, style in enumerate(cell_styles) if style.get("fontId") in struck}
        self.rich = b"<strike" in strings or b":strike" in strings

    def may_be_in(self, xml: bytes) -> bool:
        if self.rich or any(f' s="{style}"'.encode() in xml for style in self.struck_styles):
            return True
        if b"strike" in xml:
            return True
        has_formulas = b"</f>" in xml or b":f>" in xml
        return has_formulas and (self.manual or _ZERO_RESULT.search(xml) is not None)

    def add_to(self, sheets: Sequence[Sheet], parts: Mapping[str, str], data: bytes) -> None:
        """Gives the sheets their formulas and struck-out cells. `parts` has only the sheets that need it."""
        if not parts:
            return
        shared = list(fromstring(self.strings)) if self.strings and (self.rich or self.struck_styles) else []
        names = {name: unescape(text) for name, text in _DEFINED_NAME.findall(self.workbook.decode(errors="replace"))}
        found = {sheet: self._read(parts[sheet.name], shared) for sheet in sheets if sheet.name in parts}
        if self.manual:
            full_precision = not _PRECISION_AS_DISPLAYED.search(self.workbook)
            mark_stale(data, {sheet: formulas for sheet, (formulas, _) in found.items()}, full_precision)
        for sheet, (formulas, strikes) in found.items():
            sheet.zero_formulas = {at: names.get(text, text) for at, text in formulas.items()}
            strike_out(sheet, strikes)

    def _read(self, part: str, shared: Sequence[Element]) -> tuple[dict[tuple[int, int], str], Strikes]:
        """A sheet's formulas and struck-out cells. Under automatic calculation, only the formulas that give 0."""
        formulas: dict[tuple[int, int], str] = {}
        strikes: Strikes = {}
        masters: dict[str | None, tuple[str, int, int]] = {}
        for row, column, cell in cells_of(self.archive.read(part)):
            value = cell.findtext("{*}v") or ""
            if (formula := cell.find("{*}f")) is not None:
                if formula.text:
                    masters[formula.get("si")] = formula.text, row, column
                if self.manual or value in ("0", "0.0"):
                    text, top, left = masters.get(formula.get("si"), ("", row, column))
                    formulas[row, column] = formula.text or moved(text, row - top, column - left)
            string = shared[int(value)] if shared and value and cell.get("t") == "s" else cell.find("{*}is")
            if (standing := _standing(string, cell.get("s") in self.struck_styles)) is not None:
                strikes[row, column] = standing
        return formulas, strikes


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _standing(string: Element | None, cell_is_struck: bool) -> str | None:
    """The text that is not struck through, or None if none is struck. A run with no font of its own has the cell's."""
    if string is None or not (runs := string.findall("{*}r")):
        return "" if cell_is_struck else None
    return left_standing(
        (run.findtext("{*}t") or "", cell_is_struck if (font := run.find("{*}rPr")) is None else _is_struck(font))
        for run in runs
    )


def cells_of(xml: bytes) -> Iterator[tuple[int, int, Element]]:
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] == "row":
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                address = _ADDRESS.fullmatch(cell.get("r", "").upper())
                row, column = (int(address[2]) - 1, column_number(address[1])) if address else (row, column + 1)
                if len(cell):
                    yield row, column, cell
            element.clear()
