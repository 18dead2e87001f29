"""The words of a PDF's page: where each stands, which way it runs, and in what colour."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from ctypes import c_uint
from itertools import pairwise
from statistics import median_low
from typing import Any, NamedTuple, TypeAlias

from drafts.reading.formats.printed.pdf_strokes import STRUCK, Stroke, is_struck
from drafts.reading.formats.printed.thresholds import PARTED, SAME_LINE, SLANT

_WORD = re.compile(r"[^\s|│\0]+")
_HYPHENS = str.maketrans("\x02\ufffe\xad", "---")  # PDFium's marks for one at the end of a line
PLAIN_NUMBER = re.compile(r"[-−]?\d+(?:[.,]\d+)?")
LEVEL, UPWARD, DOWNWARD = 0, 90, 270  # degrees from the way that the page's figures run
_Box: TypeAlias = tuple[float, float, float, float]  # left, right, top, bottom


class Word(NamedTuple):
    middle: float  # down the page
    left: float
    right: float
    height: float
    text: str
    angle: int = LEVEL
    colour: tuple[int, ...] = ()

    @property
    def top(self) -> float:
        return self.middle - self.height / 2

    @property
    def bottom(self) -> float:
        return self.middle + self.height / 2


def words_on(layer: Any, raw: Any, strokes: Sequence[Stroke] = ()) -> list[Word]:
    """The words in the file's order, turned so that most figures read from left to right, however the page lies."""
    count = layer.count_chars()
    text = layer.get_text_range() if count else ""
    if len(text) != count:  # a character's box is asked for by its number
        text = "".join(chr(raw.FPDFText_GetUnicode(layer.raw, at)) for at in range(count))
    text = text.translate(_HYPHENS)
    letters = _Letters(layer.raw, raw)
    found = list(_WORD.finditer(text))
    figures = [word for word in found if PLAIN_NUMBER.fullmatch(word[0])]
    voters = figures if len(figures) * 4 > len(found) else found
    turns = Counter(letters.angle(word.start()) for word in voters[:: len(voters) // 50 + 1])
    letters.turn = round(max(turns, key=turns.__getitem__, default=0) / 90) % 4 * 90
    words = []
    for word in found:
        for start, stop, (left, right, top, bottom) in letters.pieces(word):
            place = (top + bottom) / 2, left, right, bottom - top
            mark = STRUCK if strokes and not letters.turn and is_struck(*place, strokes) else ""
            words.append(Word(*place, mark + text[start:stop], letters.angle(start), letters.colour(start)))
    return words


class _Letters:
    """Asks PDFium about a page's characters, by their numbers."""

    def __init__(self, handle: Any, raw: Any) -> None:
        self.handle, self.raw, self.turn = handle, raw, 0
        self._box, self._matrix, self._colour = raw.FS_RECTF(), raw.FS_MATRIX(), [c_uint() for _ in range(4)]

    def angle(self, at: int) -> int:
        """The angle of the base line, which italics do not change."""
        self.raw.FPDFText_GetMatrix(self.handle, at, self._matrix)
        degrees = math.degrees(math.atan2(self._matrix.b, self._matrix.a)) - self.turn
        square = round(degrees / 90) * 90
        return (square if abs(degrees - square) < SLANT else round(degrees)) % 360

    def colour(self, at: int) -> tuple[int, ...]:
        red, green, blue, opacity = self._colour
        self.raw.FPDFText_GetFillColor(self.handle, at, red, green, blue, opacity)
        return red.value, green.value, blue.value, opacity.value

    def box(self, at: int) -> _Box:
        box = self._box
        self.raw.FPDFText_GetLooseCharBox(self.handle, at, box)
        if self.turn == UPWARD:
            return box.bottom, box.top, box.left, box.right
        if self.turn == DOWNWARD:
            return -box.top, -box.bottom, -box.right, -box.left
        if self.turn:
            return -box.right, -box.left, box.bottom, box.top
        return box.left, box.right, -box.top, -box.bottom

    def pieces(self, word: re.Match[str]) -> Iterator[tuple[int, int, _Box]]:
        """The word's pieces, cut where its letters part: PDFium puts no space between cells that nearly touch."""
        start, stop = word.span()
        first, last = self.box(start), self.box(stop - 1)
        if first[2:] == last[2:] and PLAIN_NUMBER.fullmatch(word[0]):
            yield start, stop, (first[0], max(first[1], last[1]), first[2], first[3])
            return
        boxes = [self.box(at) for at in range(start, stop)]
        angles = [self.angle(at) for at in range(start, stop)]
        gaps = [_gap(a, b, angle) for (a, b), angle in zip(pairwise(boxes), angles, strict=False)]
        spacing = max(0.0, median_low(gaps)) if len(gaps) > 1 else 0.0
        cuts = [at + 1 for at, gap in enumerate(gaps) if gap > spacing + PARTED or angles[at] != angles[at + 1]]
        for begin, end in pairwise([0, *cuts, len(boxes)]):
            lefts, rights, tops, bottoms = zip(*boxes[begin:end], strict=True)
            down = (tops[0], bottoms[0]) if angles[begin] == LEVEL else (min(tops), max(bottoms))
            yield start + begin, start + end, (min(lefts), max(rights), *down)


def _gap(one: _Box, other: _Box, angle: int) -> float:
    """The gap from a letter to the next, in heights of a letter; infinite if the next is on another line."""
    if angle == LEVEL:
        height = max(one[3] - one[2], other[3] - other[2]) or 1.0
        on_line = abs(one[2] + one[3] - other[2] - other[3]) / 2 < SAME_LINE * height
        return (other[0] - one[1]) / height if on_line else math.inf
    if angle in (UPWARD, DOWNWARD) and abs(one[0] - other[0]) > SAME_LINE * (one[1] - one[0]):
        return math.inf
    return 0.0
