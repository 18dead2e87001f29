"""A workbook's cells by their addresses, and the words that stand beside them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cached_property

from drafts.model.place import Place
from drafts.reading.formats.sheet import Cell, Sheet, is_number
from drafts.reading.values.conventions import direction
from drafts.reading.values.entries import Habits
from drafts.reading.values.numbers import UnreadableError, is_nothing, read_quantity
from drafts.reading.values.units import is_unit

LABEL_REACH, HEADER_REACH = 30, 16  # columns to the left of a cell; rows above it
_STARTS_AS_A_NUMBER = re.compile(r"\s*[-+−]?\s*\d")
_OUR_UNIT = re.compile(
    r"(?<=\d)\s*(?:(?:m?t|т|kg|кг|t\W?m|тм)\s?/\s?(?:cm|см|[mм][3³])|m/?t|tonnes?|тонн|[mмtт])\.?\s*$", re.I
)
_A_CARGO = (100, 600_000)  # t: it settles the comma in "20,950 MT"
_IN_LONG_TONS = re.compile(r"\d[\d,. ]*long tons?", re.IGNORECASE)
_TONNAGE = re.compile(
    r"(?<![\w.,/])(\d{1,3}(?:[ \xa0',.]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)?)\s*"
    r"(?:m\W?ts?|(?:metric )?ton(?:ne|elada)?s?|(?:метрических )?тонн?\w?|м?т|t)(?![\w/])",
    re.I,
)
LONGEST_SENTENCE = 600

Words = tuple[Place, str]


def says_by_survey(words: str) -> bool:
    return re.search(r"dra(ugh|f)t[ -]survey|драфт-сюрве|по осадк", words, re.IGNORECASE) is not None


def shifted(place: Place, down: int, across: int) -> Place:
    return place._replace(row=place.row + down, column=place.column + across)


def apart(one: Place, other: Place) -> int:
    """How far the eye has to travel. A column is wider than a row is high."""
    return abs(one.row - other.row) + 2 * abs(one.column - other.column) + (0 if one.sheet == other.sheet else 100)


def decimals_of(value: float) -> int:
    """
    >>> decimals_of(8.47), decimals_of(1 / 3)
    (2, 7)
    """
    return next((count for count in range(7) if abs(round(value, count) - value) < 2e-10 * max(1, abs(value) / 1e4)), 7)


class WorkbookCells:
    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.habits = Habits(sheets)
        self.worked: dict[Place, float] = {}  # results of formulas, in place of the stored ones
        self._positions = {
            sheet.name: [{number: at for at, number in enumerate(axis)} for axis in axes]
            for sheet in sheets
            if any(axes := (sheet.row_numbers, sheet.column_numbers))
        }
        self._labelled: dict[Place, tuple[Words, ...]] = {}

    def order(self, place: Place) -> tuple[int, int, int]:
        """A sort key for cells, as a workbook is read: sheet by sheet, and row by row."""
        return list(self.sheets).index(place.sheet), place.row, place.column

    def stored(self, place: Place) -> Cell:
        row, column = place.row, place.column
        if axes := self._positions.get(place.sheet):
            row, column = axes[0].get(row, -1), axes[1].get(column, -1)
        return self.sheets[place.sheet].at(row, column) if place.sheet in self.sheets else ""

    def cell(self, place: Place) -> Cell:
        return self.worked[place] if place in self.worked else self.stored(place)

    def filled(self) -> list[tuple[Place, Cell]]:
        return self._filled

    @cached_property
    def _filled(self) -> list[tuple[Place, Cell]]:
        return [
            (sheet.place(row, at), cell)
            for sheet in self.sheets.values()
            for row, cells in enumerate(sheet.rows)
            for at, cell in enumerate(cells)
            if cell != ""
        ]

    def number(self, place: Place) -> float | None:
        """A number, or text that is one: `7,52`, `1 250 MT`, `1.8 A`."""
        cell = self.cell(place)
        if isinstance(cell, float | int) and not isinstance(cell, bool):
            return float(cell) if math.isfinite(cell) else None
        return (self._in_text(cell) or (None,))[0] if isinstance(cell, str) else None

    def _in_text(self, text: str) -> tuple[float, str] | None:
        if len(text) > 24 or not _STARTS_AS_A_NUMBER.match(text):
            return None
        try:
            value, word, _ = read_quantity(_OUR_UNIT.sub("", text), "factor", habit=self.habits.decimal_sign)
        except UnreadableError:
            return None
        plain = not word or word.casefold() in ("m", "м", "t", "т", "mt") or direction(word, "trim")
        return (value, word) if plain else None

    def in_sentence(self, place: Place) -> tuple[float, str] | None:
        """A text's tonnage, and the words that tell what it is. Of several, the one by survey, or else the first."""
        cell = self.cell(place)
        text = _IN_LONG_TONS.sub("", cell[:LONGEST_SENTENCE]) if isinstance(cell, str) else ""
        if not (found := list(_TONNAGE.finditer(text))):
            return None
        starts = [0, *(match.end() for match in found[:-1])]
        clauses = [(match, text[start : match.start()]) for start, match in zip(starts, found, strict=True)]
        match, before = next((clause for clause in clauses if says_by_survey(clause[1])), clauses[0])
        try:
            value = read_quantity(match[1], "mass", _A_CARGO, habit=self.habits.decimal_sign).value
        except UnreadableError:
            return None
        return value, before if len(found) > 1 or before.rstrip().endswith(":") else before + text[match.end() :]

    def stated(self, place: Place) -> float | None:
        """A line's figure, which may stand in a sentence."""
        number = self.number(place)
        return number if number is not None else (self.in_sentence(place) or (None,))[0]

    def letter(self, place: Place) -> float | None:
        """+1 for an A in the cell, in the next or in the one below; −1 for an F."""
        cell = self.cell(place)
        if isinstance(cell, str) and (sign_in_words := direction((self._in_text(cell) or (0, ""))[1], "trim")):
            return sign_in_words
        for beside, longest in ((shifted(place, 0, 1), 8), (shifted(place, 1, 0), 3)):
            text = self.text(beside)
            labels_the_next = len(text) > 1 and self.number(shifted(beside, 0, 1)) is not None
            heads_a_column = (
                beside.row > place.row
                and self.number(shifted(beside, 1, 0)) is not None
                and not self._has_a_label(beside)
            )
            if (
                0 < len(text) <= longest
                and not labels_the_next
                and not heads_a_column
                and (sign_in_words := direction(text, "trim"))
            ):
                return sign_in_words
        return None

    def _has_a_label(self, place: Place) -> bool:
        before = (self.text(shifted(place, 0, -step)) for step in range(1, min(place.column, 6) + 1))
        return any(len(text) > 4 for text in before)

    def text(self, place: Place) -> str:
        """Words, as against a number, a unit or a dash."""
        cell = self.cell(place)
        if not isinstance(cell, str) or is_nothing(cell) or is_number(cell) or not re.search(r"[^\W\d]", cell):
            return ""
        is_a_figure = _OUR_UNIT.search(cell[:30]) and self._in_text(cell)
        return (
            "" if is_a_figure or (is_unit(cell) and (len(cell) > 1 or cell in "mtмт")) else " ".join(cell[:200].split())
        )

    @cached_property
    def texts(self) -> dict[Place, str]:
        places = (
            sheet.place(row, at)
            for sheet in self.sheets.values()
            for row, words in sheet.words.items()
            for at, _ in words
        )
        return {place: text for place in places if (text := self.text(place))}

    def labels(self, place: Place) -> tuple[Words, ...]:
        """The label to the left of a cell, the words before that label, and the heading over the cell."""
        if place not in self._labelled:
            self._labelled[place] = self._labels(place)
        return self._labelled[place]

    def _labels(self, place: Place) -> tuple[Words, ...]:
        found, numbers = [], 0
        for at in (shifted(place, 0, -step) for step in range(1, min(LABEL_REACH, place.column) + 1)):
            if (text := self.text(at)) and not self._is_a_letter(at):
                found.append((at, _share_of(text, numbers)))
                found += [(before, text) for before in [shifted(at, 0, -1)] if (text := self.text(before))]
                break
            numbers += self.number(at) is not None
        return (*found, *filter(None, [self.heading(place)]))

    def _is_a_letter(self, place: Place) -> bool:
        """Whether it is an F or an A that gives its sign to the number before it, in a row that has its own label."""
        before = shifted(place, 0, -1)
        return len(self.text(place)) == 1 and self.number(before) is not None and self.letter(before) is not None

    def heading(self, place: Place) -> Words | None:
        over = (shifted(place, -step, 0) for step in range(1, min(HEADER_REACH, place.row) + 1))
        return next(((at, text) for at in over if (text := self.text(at))), None)

    def label(self, place: Place) -> str:
        """The words to the left of a cell."""
        return next((text for at, text in self.labels(place) if at.row == place.row), "")

    def words_beside(self, place: Place) -> str:
        return " · ".join(text[:60] for _, text in self.labels(place))


def _share_of(label: str, count: int) -> str:
    """This cell's part of a label.  "Fuel / diesel / lub." labels three cells in turn."""
    parts = label.split(" / ")
    return parts[count] if 0 < count < len(parts) else parts[0] if len(parts) > 2 and not count else label
