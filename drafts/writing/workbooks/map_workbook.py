"""The map of a firm's own form, as a workbook to check and correct. `reading/layouts/saved.py` reads it back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from drafts.model.layout_map import COLUMNS, CONFIRMED, UNPROVED, Found, Layout, MapEntry
from drafts.model.lines import line, options
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.version import ASKING_MARK, LANDMARKS_MARK, MAP_MARK
from drafts.model.wording.map_words import HEADINGS, LANDMARK_HEADINGS, line_name, survey_name
from drafts.model.wording.text import Text, phrase
from drafts.writing.workbooks.excel import COLOURS, Book
from drafts.writing.workbooks.map_parts.questions import write_questions

SUFFIX = "-layout.xlsx"
SPARE_ROWS = 3
_WIDTHS = (17, 40, 16, 17, 22, 14, 30, 17, 12, 11, 13)
_LINE, _SHEET, _CELL, _HOW, _DRAUGHTS, _WORDS, _VALUE, _OURS, _DIFFERENCE, _VERDICT = range(1, 11)
_STEPS = ((0, 1), (1, 0), (0, -1), (-1, 0))


def proposed_map(statement: Statement, languages: Sequence[str], stem: str) -> dict[str, bytes]:
    """The map to propose, by its file's name.

    Nothing for a workbook in our layout, or one that a saved map has read with no question.
    """
    if statement.layout is None or (statement.layout.state == CONFIRMED and not statement.layout.unanswered):
        return {}
    return {stem + SUFFIX: map_workbook(statement.layout, statement.source.rpartition("/")[2], languages)}


def map_workbook(layout: Layout, name: str, languages: Sequence[str]) -> bytes:
    book = Book(languages)
    write_questions(book, layout, name)
    page, landmarks = _Page(book, layout), book.sheet(phrase("map_landmarks"), (24, 10, 80, 4, 44))
    page.write(name)
    _write_landmarks(book, landmarks, layout)
    # The drop-down's answers are longer than Excel lets a list be, and hold commas, so they stand in cells.
    answers = options("read_as").values()
    for row, answer in enumerate(answers):
        book.put(landmarks, row, 4, answer.label)
    landmarks.set_column(4, 4, None, None, {"hidden": True})
    source = f"='{landmarks.name}'!$E$1:$E${len(answers)}"
    for first, last in page.spans:
        page.sheet.data_validation(first, _HOW, last, _HOW, {"validate": "list", "source": source})
    return book.close()


def proof_json(layout: Layout) -> list[dict[str, Any]]:
    """The form's own figures beside ours."""
    records = []
    for entry in layout.map.lines:
        found = layout.found.get(entry, Found())
        theirs, ours = _figure(found.value), _figure(found.ours)
        records.append(
            {
                "stage": None if entry.stage is None else entry.stage.name,
                "line": entry.key,
                "label": line_name(entry.key).say(),
                "sheet": entry.cells[0].sheet if entry.cells else None,
                "cell": _address(entry) or None,
                "theirs": theirs,
                "ours": ours,
                "difference": None if theirs is None or ours is None else round(theirs - ours, 8) + 0.0,
                "agrees": None if found.agrees is None else bool(found.agrees),
            }
        )
    return records


def _state(layout: Layout) -> Text:
    """How far it is proved."""
    if layout.unanswered:
        return phrase("map_asks")
    verdicts = [layout.found.get(entry, Found()).agrees for entry in layout.map.lines]
    return phrase(
        "map_unproved" if layout.state == UNPROVED else "map_proved",
        gaps=sum(entry.is_gap for entry in (*layout.map.inputs, *layout.map.lines)),
        agreeing=sum(map(bool, verdicts)),
        count=len(verdicts),
    )


def _address(entry: MapEntry) -> str:
    if entry.number is not None:
        return repr(float(entry.number)).removesuffix(".0")
    return " - ".join([(" + " if entry.less else ", ").join(_ranges(entry.cells)), *_ranges(entry.less)])


def _ranges(places: Sequence[Place]) -> list[str]:
    """Three or more cells that follow each other along a row or a column make a range."""
    ranges, start = [], 0
    while start < len(places):
        length = max(_run(places, start, *step) for step in _STEPS)
        length = length if length > 2 else 1
        ranges.append(f"{places[start].cell}:{places[start + length - 1].cell}" if length > 1 else places[start].cell)
        start += length
    return ranges


def _run(places: Sequence[Place], start: int, down: int, across: int) -> int:
    first, length = places[start], 1
    while start + length < len(places):
        if places[start + length][1:3] != (first.row + down * length, first.column + across * length):
            break
        length += 1
    return length


def _figure(value: object) -> float | None:
    return float(value) if isinstance(value, float | int) and math.isfinite(value) else None


class _Page:
    def __init__(self, book: Book, layout: Layout) -> None:
        self.book, self.layout, self.row = book, layout, 0
        self.sheet = book.sheet(phrase("map_sheet"), _WIDTHS, landscape=True)
        self.spans: list[tuple[int, int]] = []  # of the rows that can be edited
        for column in range(_SHEET, _WORDS):  # or Excel would work out "=C5" in a new row, and make a date of "1.02"
            self.sheet.set_column(column, column, _WIDTHS[column], book.style("text"))

    def write(self, name: str) -> None:
        self._across(MAP_MARK, "small")
        self._across(phrase("map_title", name=name), "title")
        colour = COLOURS["error" if self.layout.state == UNPROVED or self.layout.unanswered else "ok"]
        self._across(_state(self.layout), "wrap", "total", bg_color=colour)
        for key in ("map_check", "map_correct", "map_save"):
            self._across(phrase(key), "wrap")
        self._table("map_inputs", self.layout.map.inputs, ("map_value",))
        self._table("map_proof", self.layout.map.lines, ("map_theirs", "map_ours", "difference", "verdict"))

    def _across(self, text: object, *styles: str, **extra: Any) -> None:
        self.sheet.merge_range(self.row, 0, self.row, _VALUE, "", self.book.style(*styles, **extra))
        self.book.put(self.sheet, self.row, 0, text, *styles, **extra)
        self.book.fit_height(self.sheet, self.row, (text, sum(_WIDTHS[:_OURS])))
        self.row += 1

    def _table(self, title: str, entries: Sequence[MapEntry], more: Sequence[str]) -> None:
        self.row += 1
        self._across(phrase(title), "section")
        for column, key in enumerate((*HEADINGS, "map_words", *more)):
            self.book.put(self.sheet, self.row, column, phrase(key), "head")
        self.sheet.set_row(self.row, 14 + 13 * len(self.book.languages))
        first = self.row = self.row + 1
        for entry in entries:
            self._entry(entry)
            self.row += 1
        for _ in range(SPARE_ROWS):
            for column in range(_WORDS):
                self.book.put(self.sheet, self.row, column, None, "input", "text")
            self.row += 1
        self.spans.append((first, self.row - 1))

    def _entry(self, entry: MapEntry) -> None:
        found = self.layout.found.get(entry, Found())
        fill: dict[str, Any] = {"bg_color": COLOURS["error"]} if entry.is_gap else {}
        texts = (
            survey_name(entry.stage),
            line_name(entry.key),
            self._sheet_of(entry),
            _address(entry),
            options("read_as")[entry.how].label if entry.how else None,
            ", ".join(_ranges(entry.draughts)),
            found.words[:120],
        )
        for column, text in enumerate(texts):
            styles = ("input", "text") if _SHEET <= column < _WORDS else ("cell",)
            self.book.put(self.sheet, self.row, column, text, *styles, "wrap", **fill)
        value = phrase("map_gap") if entry.is_gap else found.value
        theirs, ours = _figure(value), _figure(found.ours)
        decimals = 3 if entry.key in COLUMNS else line(entry.key).decimals
        shown = theirs if isinstance(value, float | int) else value
        self.book.put(self.sheet, self.row, _VALUE, shown, "cell", "right", "wrap", decimals=decimals, **fill)
        self.book.fit_height(self.sheet, self.row, *zip((*texts, shown), _WIDTHS, strict=False))
        if ours is not None:
            self.book.put(self.sheet, self.row, _OURS, ours, "cell", decimals=decimals)
            difference = None if theirs is None else round(theirs - ours, decimals) + 0.0
            self.book.put(self.sheet, self.row, _DIFFERENCE, difference, "cell", decimals=decimals)
        if found.agrees is not None:
            word, colour = ("agrees", "ok") if found.agrees else ("map_differs", "error")
            self.book.put(
                self.sheet,
                self.row,
                _VERDICT,
                phrase(word),
                "cell",
                align="center",
                shrink=True,
                bg_color=COLOURS[colour],
            )

    def _sheet_of(self, entry: MapEntry) -> str:
        """The sheet to show for an entry.

        A gap is offered the sheet of its survey, so that most often only the cell has to be typed.
        """
        others = sorted(self.layout.map.inputs, key=lambda other: other.stage != entry.stage) if entry.is_gap else []
        return next((place.sheet for each in (entry, *others) for place in (*each.cells, *each.draughts)), "")


def _write_landmarks(book: Book, sheet: Any, layout: Layout) -> None:
    book.put(sheet, 0, 0, LANDMARKS_MARK, "small")
    book.put(sheet, 0, 2, ASKING_MARK, "small")
    book.put(sheet, 1, 0, phrase("map_landmarks_help"))
    for column, key in enumerate(LANDMARK_HEADINGS):
        book.put(sheet, 2, column, phrase(key), "head")
    for row, (place, words) in enumerate(layout.map.landmarks.items(), 3):
        for column, text in enumerate((place.sheet, place.cell, words)):
            book.put(sheet, row, column, text, "cell", "text")
