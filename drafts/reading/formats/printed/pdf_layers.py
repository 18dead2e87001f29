"""Parts a page's words into its lines, the headings that are turned on end, and what is stamped across them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from drafts.reading.formats.printed.pdf_words import DOWNWARD, LEVEL, PLAIN_NUMBER, UPWARD, Word
from drafts.reading.formats.printed.print_lines import is_filler, overlap
from drafts.reading.formats.printed.thresholds import (
    FEWEST_ROWS,
    OTHER_SIZE,
    OVERPRINT,
    PHRASE_GAP,
    SAME_LINE,
    SPACE,
    STAMP_REACH,
)

_LETTERS = re.compile(r"[^\W\d]{2}")


class Layers(NamedTuple):
    level: list[Word]
    on_end: list[list[Word]]  # rows of headings, each heading as one word
    stamped: list[Word]


def layers_of(words: Sequence[Word]) -> Layers:
    level = [word for word in words if word.angle == LEVEL]
    stamped = [word for word in words if word.angle not in (LEVEL, UPWARD, DOWNWARD)]
    usual, others = _by_type(level)
    phrases = _phrases(word for word in words if word.angle in (UPWARD, DOWNWARD))
    if not others and not phrases:
        return Layers(level, [], stamped)
    rows = [_band(row) for row in rows_of(usual) if _is_figures(row)]
    stamp = _stamp(others, usual, rows)
    beside = [phrase for phrase in phrases if sum(_down(phrase, row) > 0 for row in rows) >= FEWEST_ROWS]
    headings = _abreast([phrase for phrase in phrases if phrase not in beside])
    stamped += [*(word for word in level if word in stamp), *beside]
    return Layers([word for word in level if word not in stamp], headings, stamped)


def rows_of(words: Sequence[Word]) -> list[list[Word]]:
    """The words line by line, each line from left to right."""
    height = median(word.height for word in words) if words else 0.0
    rows: list[list[Word]] = []
    for word in sorted({word[:5]: word for word in words}.values()):  # bold type may be the same word printed twice
        if rows and word.middle - rows[-1][0].middle < SAME_LINE * height:
            rows[-1].append(word)
        else:
            rows.append([word])
    return [sorted(row, key=lambda word: word.left) for row in rows]


def _by_type(words: Sequence[Word]) -> tuple[list[Word], list[Word]]:
    """Those in the size and colour of most figures, and the others."""
    types = Counter((word.colour, round(word.height, 1)) for word in words if PLAIN_NUMBER.fullmatch(word.text))
    if not types:
        return list(words), []
    colour, height = types.most_common(1)[0][0]
    usual: list[Word] = []
    others: list[Word] = []
    for word in words:
        (usual if word.colour == colour and abs(word.height - height) <= OTHER_SIZE * height else others).append(word)
    return usual, others


def _is_figures(row: Sequence[Word]) -> bool:
    return len(row) > 1 and all(is_filler(word.text) for word in row)


def _band(row: Sequence[Word]) -> Word:
    return row[0]._replace(right=row[-1].right)


def _down(one: Word, other: Word) -> float:
    return overlap((one.top, one.bottom), (other.top, other.bottom))


def _across(one: Word, other: Word) -> float:
    return overlap((one.left, one.right), (other.left, other.right))


def _covers(one: Word, other: Word) -> bool:
    height = min(one.height, other.height)
    return _down(one, other) > OVERPRINT * height and _across(one, other) > OVERPRINT * height / 2


def _is_squeezed(word: Word, above: Word, below: Word) -> bool:
    """Whether it lies between two rows, on neither, where there is no room for a line."""
    clear = SAME_LINE * above.height
    is_between = above.middle + clear < word.middle < below.middle - clear
    return is_between and below.middle - above.middle < above.height + word.height and _across(word, above) > 0


def _stamp(others: Sequence[Word], usual: Sequence[Word], rows: Sequence[Word]) -> set[Word]:
    """The words in another type that cannot be cells, and those of their type next to them.

    A red figure that stands in its row and covers nothing is a cell.
    """
    lines = [(_band(row), row) for row in rows_of(usual)]

    def is_no_cell(word: Word) -> bool:
        under = (below for band, row in lines if _down(word, band) > 0 for below in row)
        if any(_covers(word, below) and word.text != below.text for below in under):
            return True
        crossed = [row for row in rows if _covers(word, row)]
        is_text = _LETTERS.search(word.text) is not None and not is_filler(word.text)
        if any(_is_squeezed(word, *pair) for pair in pairwise(rows)):
            return True
        return len(crossed) > 1 or any(is_text or word.height > (1 + OTHER_SIZE) * row.height for row in crossed)

    waiting = list(filter(is_no_cell, others))
    stamp = set(waiting)
    while waiting:
        word = waiting.pop()
        reach = -STAMP_REACH * word.height
        near = {other for other in others if min(_down(word, other), _across(word, other)) > reach} - stamp
        alike = [other for other in near if _is_like(word, other, usual[0])]
        stamp.update(alike)
        waiting += alike
    return stamp


def _is_like(word: Word, other: Word, usual: Word) -> bool:
    """Whether two words may be of one stamp.

    One stamp has one colour. If that is the table's own, it also has one size.
    """
    return word.colour == other.colour and (word.colour != usual.colour or round(word.height) == round(other.height))


def _phrases(words: Iterable[Word]) -> list[Word]:
    """Each line of text on end, as one word."""
    phrases: list[Word] = []
    for word in words:
        last, size = phrases[-1] if phrases else None, word.right - word.left
        if (
            last
            and last.angle == word.angle
            and _across(last, word) > size / 2
            and -_down(last, word) < PHRASE_GAP * size
        ):
            top, bottom = min(last.top, word.top), max(last.bottom, word.bottom)
            space = " " if -_down(last, word) > SPACE * size else ""  # PDFium puts false ones between turned letters
            text = last.text + space + word.text
            phrases[-1] = last._replace(middle=(top + bottom) / 2, height=bottom - top, text=text)
        else:
            phrases.append(word)
    return phrases


def _abreast(phrases: Sequence[Word]) -> list[list[Word]]:
    rows: list[list[Word]] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.top):
        if rows and any(_down(phrase, other) > 0 for other in rows[-1]):
            rows[-1].append(phrase)
        else:
            rows.append([phrase])
    return [sorted(row, key=lambda word: word.left) for row in rows]
