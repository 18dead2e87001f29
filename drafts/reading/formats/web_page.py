"""Reads a web page that is called .xls. As in Excel, its tables stand one under another on one sheet."""

from __future__ import annotations

import re
from contextlib import suppress
from html.parser import HTMLParser

from drafts.model.findings import RefusalError, finding
from drafts.reading.formats.delimited import text_cell
from drafts.reading.formats.sheet import Cell, Sheet, Span, check_limit
from drafts.reading.formats.strikes import STROKE, Strikes, left_standing, strike_out

_BLOCKS = {"p", "div", "br", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSHOWN = {"script", "style", "title", "xml"}
_VOID = {"br", "col", "hr", "img", "input", "link", "meta"}
_DEEPEST, _WIDEST = 200, 1000


def is_web_page(text: str) -> bool:
    return re.search(r"<table[\s>]", text, re.IGNORECASE) is not None


def read_web_page(data: bytes, text: str, name: str) -> Sheet:
    """The page as a sheet. `text` is `data` in its likely encoding; a code page that the page declares is surer."""
    if declared := re.search(rb"""charset=["']?((?:windows|cp|koi|iso)[\w-]+)""", data[:4000], re.IGNORECASE):
        with suppress(LookupError, UnicodeError):
            text = text if text.encode() in data else data.decode(declared[1].decode())
    page = _Page()
    page.feed(text)
    page.close()
    page.flush()
    if not page.has_figures_or_words:
        raise RefusalError(finding("file-not-a-workbook"))
    sheet = Sheet.from_cells(name, page.cells)
    sheet.merged, sheet.hidden_rows = page.merged, page.hidden_rows
    strike_out(sheet, page.strikes)
    return sheet


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.cells: dict[tuple[int, int], Cell] = {}
        self.strikes: Strikes = {}
        self.merged: list[Span] = []
        self.hidden_rows: set[int] = set()
        self.has_figures_or_words = False  # in a table
        self.struck_classes: set[str] = set()
        self.open: list[tuple[str, bool]] = []  # each element, and whether it is struck
        self.cell: dict[str, str] | None = None
        self.runs: list[tuple[str, bool]] = []
        self.taken_to: dict[int, int] = {}  # by column, the last row that a merged cell covers
        self.row, self.column, self.count = -1, 0, 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {key: value or "" for key, value in attrs}
        if tag in ("table", "tr", "td", "th"):
            self.flush()
            self._close({"table": (), "tr": ("tr", "td", "th")}.get(tag, ("td", "th")))
        if tag == "tr":
            self.row, self.column = self.row + 1, 0
            if re.search(r"display\s*:\s*none", attributes.get("style", "")):
                self.hidden_rows.add(self.row)
        elif tag in ("td", "th"):
            self.cell, self.row = attributes, max(self.row, 0)
        elif tag in _BLOCKS and self.cell is not None:
            self.runs.append((" ", False))
        elif tag in _BLOCKS:
            if tag == "br" and not any(text.strip() for text, _ in self.runs):
                self.row += 1
            self.flush()
        if tag not in _VOID and len(self.open) < _DEEPEST:
            classes = attributes.get("class", "").split()
            styled = bool(STROKE.search(attributes.get("style", ""))) or not self.struck_classes.isdisjoint(classes)
            self.open.append((tag, styled or tag in ("s", "strike", "del")))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th") or (tag in _BLOCKS and self.cell is None):
            self.flush()
        if tag == "table":
            self.taken_to = {}
        self._close((tag,))

    def _close(self, tags: tuple[str, ...]) -> None:
        """Closes these tags and all that was left open inside them, but nothing outside the present table."""
        for at in reversed(range(len(self.open))):
            if (tag := self.open[at][0]) in tags:
                del self.open[at:]
            if tag == "table" or (tag,) == tags:
                return

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1][0] == "style":
            for selectors, _, rule in (block.rpartition("{") for block in data.split("}")):
                if STROKE.search(rule):
                    self.struck_classes.update(re.findall(r"\.([\w-]+)", selectors))
        elif not any(tag in _UNSHOWN for tag, _ in self.open):
            self.runs.append((data, any(struck for _, struck in self.open)))

    def flush(self) -> None:
        """Stores the cell that is open; or words outside the tables, as a row of their own."""
        cell, runs, text = self.cell, self.runs, " ".join("".join(text for text, _ in self.runs).split())
        self.cell, self.runs = None, []
        if cell is None and not text:
            return
        if cell is None:
            cell, self.row, self.column = {}, self.row + 1, 0
        else:
            self.has_figures_or_words |= bool(text)
        while self.taken_to.get(self.column, -1) >= self.row:
            self.column += 1
        at, height, width = (self.row, self.column), _span(cell.get("rowspan", "")), _span(cell.get("colspan", ""))
        self.count += height * width
        check_limit("area", self.count)
        if height > 1 or width > 1:
            self.merged.append((*at, self.row + height - 1, self.column + width - 1))
            self.taken_to.update(dict.fromkeys(range(self.column, self.column + width), self.row + height - 1))
        if text:
            self.cells[at] = _value(text, cell)
            check_limit("cells", len(self.cells))
            if (standing := left_standing(runs)) is not None:
                self.strikes[at] = standing
        self.column += width


def _span(text: str) -> int:
    return min(max(int(text[:9]), 1), _WIDEST) if text.isdecimal() else 1


def _value(text: str, cell: dict[str, str]) -> Cell:
    """A cell's value. Excel and LibreOffice keep the unrounded number beside the text that is shown."""
    if re.fullmatch(r"-?[\d ]+[.,]?[\d ]*(?:[.,]\d+)?", text) and text.count(".") < 2:  # no date, no per cent
        with suppress(ValueError):
            return float(cell.get("x:num") or cell.get("sdval", ""))
    return text_cell(text)
