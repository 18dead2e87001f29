"""The marked copy's first sheet: what to correct, what the colours mean, and what was set aside."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from drafts.model.account import CHECKED, SET_ASIDE, USED, Entry
from drafts.model.place import Place
from drafts.model.version import FIX_LIST_MARK
from drafts.model.wording.text import phrase
from drafts.writing.workbooks.excel import COLOURS
from drafts.writing.workbooks.marking.package import MAIN, Element, add_text, added, child
from drafts.writing.workbooks.marking.styles import Styles

# Green, blue and grey: the findings have red, orange and yellow.
USE_COLOURS = {USED: "#B7E1B0", CHECKED: "#BDD7F5", SET_ASIDE: "#D0D0D0"}
_WIDTHS = (30, 90, 40)  # of the columns, in letters
_LINE, _TALLEST_ROW = 14, 400  # points
_COLUMNS = "".join(
    f'<col min="{at}" max="{at}" width="{width}" customWidth="1"/>' for at, width in enumerate(_WIDTHS, 1)
)
EMPTY_SHEET = (
    f'<worksheet xmlns="{MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
    '<sheetViews><sheetView showGridLines="0" tabSelected="1" workbookViewId="0"/></sheetViews>'
    f"<cols>{_COLUMNS}</cols><sheetData/>"
    '<pageSetup paperSize="9" orientation="landscape" fitToHeight="0"/></worksheet>'
).encode()
_RANGES_A_REASON = 5
_ANSWER = re.compile(
    rf"(?:{'|'.join(phrase('answer_label').wordings)}): [^!]+![A-Z]+\d+ = [-+−]?\d+(?:\s\d{{3}})*(?:[.,]\d+)?"
)


class Remark(NamedTuple):
    place: Place | None
    kind: str
    text: str
    under_a_query: bool = False


class FirstSheet:
    """`titles` has the copy's name for each sheet that it holds."""

    def __init__(self, sheet: Element, styles: Styles, titles: Mapping[str, str], language: str) -> None:
        self.sheet, self.styles, self.titles, self.language = sheet, styles, titles, language
        self.rows = child(sheet, "sheetData")

    def list_remarks(self, remarks: Sequence[Remark], is_hidden: Callable[[Place], bool]) -> None:
        answers = [_ANSWER.search(item.text) if item.kind == "query" else None for item in remarks]
        self._row(FIX_LIST_MARK, self.styles.listed(bold=True))
        self._put(self._say("marked_copy_help" if remarks else "marked_nothing_to_fix"))
        if any(answers):
            self._put(self._say("answer_to_copy"))
        if remarks:
            self._row()
        for item, answer in zip(remarks, answers, strict=True):
            indent, where = 2 if item.under_a_query else 0, str(item.place or "")
            if item.place and is_hidden(item.place):
                where = self._say("marked_hidden", place=where)
            self._linked_row(where, item.place, COLOURS[item.kind], indent)
            self._put(item.text, self.styles.listed(indent=indent))
            if answer:
                self._put(answer[0])

    def list_colours(self, counts: Mapping[str, int]) -> None:
        self._heading("marked_colours")
        for use, colour in USE_COLOURS.items():
            self._row(self._say(f"marked_{use}", count=str(counts.get(use, 0))), self.styles.listed(colour))
            self._put(self._say(f"marked_{use}_means"))

    def list_set_aside(self, account: Sequence[Entry]) -> None:
        by_rule: dict[str, list[Entry]] = defaultdict(list)
        for entry in account:
            if entry.use == SET_ASIDE:
                by_rule[entry.rule].append(entry)
        if by_rule:
            self._heading("marked_set_aside_why")
        for rule, entries in by_rule.items():
            for entry in entries[:_RANGES_A_REASON]:
                self._linked_row(f"{entry.first.sheet}!{entry.range}", entry.first, USE_COLOURS[SET_ASIDE])
                self._put(self._say("aside_" + rule.replace("-", "_")))
            if more := entries[_RANGES_A_REASON:]:
                self._row()
                self._put(self._say("marked_more_set_aside", count=str(len(more))))

    def _say(self, key: str, **values: object) -> str:
        return phrase(key, **values).say(self.language)

    def _heading(self, key: str) -> None:
        self._row()
        self._row(self._say(key), self.styles.listed(bold=True))

    def _linked_row(self, text: str, place: Place | None, colour: str, indent: int = 0) -> None:
        title = self.titles.get(place.sheet) if place and not place.book else None
        self._row(text, self.styles.listed(colour, link=bool(title), indent=indent))
        if place and title:
            links, quoted = child(self.sheet, "hyperlinks", ("pageSetup",)), title.replace("'", "''")
            added(links, "hyperlink", ref=f"A{len(self.rows)}", location=f"'{quoted}'!{place.cell}")

    def _row(self, text: str = "", style: int | None = None) -> None:
        added(self.rows, "row", r=len(self.rows) + 1)
        self._put(text, style)

    def _put(self, text: str, style: int | None = None) -> None:
        """Writes text in the next cell of the last row."""
        row = self.rows[-1]
        height = min(_TALLEST_ROW, _LINE * math.ceil(len(text) / _WIDTHS[len(row)]))
        if height > int(row.get("ht", _LINE)):  # not every program fits a row to its wrapped text
            row.attrib.update({"ht": str(height), "customHeight": "1"})
        address = Place("", len(self.rows) - 1, len(row)).cell
        cell = added(row, "c", r=address, s=self.styles.listed() if style is None else style)
        if text:
            cell.set("t", "inlineStr")
            add_text(added(cell, "is"), text)
