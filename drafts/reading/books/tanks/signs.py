"""What a book shows of the sign of its trims: by its words, by the place of the pipe, and by its figures."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.table_body import AXIS_WORDS, Frame
from drafts.reading.books.tanks import thresholds as limits
from drafts.reading.books.tanks.captions import SIGN_KEYS, head_line
from drafts.reading.books.tanks.pages import line_of
from drafts.reading.formats.sheet import Sheet
from drafts.reading.values.conventions import declared_sign, only_direction, sign_in_label
from drafts.tables.ship import TankTables
from drafts.tables.table import Table

_BY_AN_END = pattern(r"\bby (the )?(stern|head|bow)\b")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_PUNCTUATION = re.compile(r"(?<=\w)-(?=\w{3})|(?<=[\w)]) - (?=\w)|-{2,}")
_AFT, _FORWARD = r"(?:[td] ?a|aft\w*|stern)", r"(?:[td] ?f|fwd|for[ew]\w*|bow)"
_LESS = r"(?: dra\w+)?\)? ?(?:-|minus|less) ?(?:dra\w+ \(?)?"
_DIFFERENCES = {
    1.0: pattern(rf"\b{_AFT}{_LESS}{_FORWARD}\b(?! ?\+)"),
    -1.0: pattern(rf"\b{_FORWARD}{_LESS}{_AFT}\b(?! ?\+)"),
}
_X = r"x ?= ?(-?\d+(?:\.\d+)?)"
_ENDS_AND_PIPE = pattern(rf"aft end {_X}.*?fore end {_X}.*?(?:device|pipe).*?{_X}")


class TrimWording(NamedTuple):
    """A line of the book that speaks of the trim's direction."""

    place: Place
    text: str
    sign: float | None  # +1 if it makes the stern plus
    direction: float | None  # +1 if it names the stern alone, and no sign


def statements_on(sheet: Sheet) -> dict[int, TrimWording]:
    """Returns the lines that speak of the trim's direction, by row. The surveyor's own "Trim sign" is left out."""
    found = {}
    for row, words in sheet.words.items():
        if any(_speaks_of_trim(text) for _, text in words):
            text = line_of(sheet, row, words[0][0], words[-1][0] + 1)
            labels = (head_line(word) for _, word in words)
            if (said := _said(text)) and not any(label and label.key in SIGN_KEYS for label in labels):
                found[row] = TrimWording(sheet.place(row, words[0][0]), text[:120], *said)
    return found


def statement_for(frame: Frame, statements: dict[int, TrimWording]) -> TrimWording:
    """Returns the nearest line above the table, or else below it. One that gives a sign goes before the others."""
    return statements[
        min(statements, key=lambda row: (not statements[row].sign, row > frame.first, abs(frame.first - row)))
    ]


@lru_cache(maxsize=2048)
def _speaks_of_trim(text: str) -> bool:
    folded = fold(text[:200])
    return bool(AXIS_WORDS["trim"].search(folded) or _BY_AN_END.search(folded))


@lru_cache(maxsize=512)
def _said(text: str) -> tuple[float | None, float | None] | None:
    """Returns the sign and the direction that a line gives, or None if it has neither a sign nor a direction.

    >>> _said("Trim = Tf - Ta"), _said("TRIM BY STERN - VOLUMES"), _said("Trim -0.5 Trim 1")
    ((-1.0, None), (None, 1.0), None)
    """
    folded = fold(text[:300])
    bare = _NUMBER.sub(" ", folded)
    if sign := next((sign for sign, words in _DIFFERENCES.items() if words.search(bare)), None):
        return sign, None
    if "+" not in bare:
        bare = _PUNCTUATION.sub(" ", bare)
    sign, way = declared_sign(bare, "trim") or sign_in_label(bare), only_direction(bare, "trim")
    if sign:
        return sign, None
    is_example = _NUMBER.search(folded) is not None
    return (None, way) if not is_example and (way or declared_sign(f"stern {bare}", "trim")) else None


def pipe_printed(sheet: Sheet, top: int, bottom: int) -> float | None:
    """Returns the pipe's place as a share of the tank's length from aft, where a page's head gives all three."""
    head = " ".join(line_of(sheet, row) for row in range(top, bottom) if row in sheet.words)
    found = _ENDS_AND_PIPE.search(fold(head)) if "=" in head else None
    if not found:
        return None
    aft, fore, pipe = map(float, found.groups())
    return (pipe - aft) / (fore - aft) if fore != aft else None


def objections(book: TankTables, table: Table, said: TrimWording | None, pipe: float | None) -> dict[str, Finding]:
    """Returns what is to be told if the table is read with the stern as "plus", and as "minus"."""
    length, position = book.fields.number("tank_length"), book.fields.number("pipe_position")
    pipe = position / length if length and position is not None else pipe
    if_aft = _sign_if_pipe_is_aft(book, table)
    found = {}
    if said and (sign := said.sign or _sign_of_title(said, table)):
        found[_word(-sign)] = finding("trim-sign-doubted.title", said.place, table=table.title, text=said.text)
    if pipe is not None and abs(pipe - 0.5) >= limits.PIPE_OFF_CENTRE and if_aft:
        sign = if_aft if pipe < 0.5 else -if_aft
        found.setdefault(_word(-sign), finding("trim-sign-doubted.pipe", table.place, table=table.title))
    if found:
        return found
    # Books go further by the stern, and pipes stand aft. Either alone proves little.
    by_range = _sign_by_range(table)
    if said and (sign := by_range or if_aft):
        return {_word(-sign): finding("trim-sign-doubted.words", said.place, table=table.title, text=said.text)}
    if by_range and by_range == if_aft and pipe is None:
        return {_word(-by_range): finding("trim-sign-doubted.figures", table.place, table=table.title)}
    return {}


def _word(sign: float) -> str:
    return "plus" if sign > 0 else "minus"


def _sign_of_title(said: TrimWording, table: Table) -> float | None:
    """Returns the sign that "Trim by the stern" gives to a table right under it, whose trims are all of one sign."""
    signs = set(np.sign(table.headings).tolist()) - {0.0}
    is_over = 0 <= table.place.row - said.place.row <= limits.TITLE_REACH
    return said.direction * signs.pop() if said.direction and is_over and len(signs) == 1 else None


def _sign_by_range(table: Table) -> float | None:
    low, high = -float(table.headings[0]), float(table.headings[-1])
    return 1.0 if high >= limits.LOPSIDED * low else -1.0 if low >= limits.LOPSIDED * high else None


def _sign_if_pipe_is_aft(book: TankTables, table: Table) -> float | None:
    """Returns +1 if the table's trim by the stern is plus, and −1 if minus, supposing that the pipe stands aft.

    At one sounding of such a pipe, a tank holds less the more the ship is by the stern.
    """
    middle = table.values[len(table.levels) // 2]
    change = float(middle[-1] - middle[0])
    if table is book.tables.get("level_trim") and "ullage_trim" in book.of_ullage:
        change = -change
    return 1.0 if change < 0 else -1.0 if change > 0 else None
