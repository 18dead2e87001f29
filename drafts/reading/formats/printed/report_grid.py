"""Turns a printed report's lines into rows of cells: labels, units and figures apart, and sentences whole."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from drafts.reading.formats.printed.print_lines import NUMBER, Extent, PrintLine, is_one_number, nearest, overlap
from drafts.reading.formats.printed.thresholds import WIDE
from drafts.reading.formats.sheet import Cell, check_limit

FIGURE = re.compile(rf"\(?(?:[-+−–] )?{NUMBER.pattern}(?: \d{{3}}[\d.,]*)*\)? ?(?:[^\W\d]\S{{0,5}}|%)?")
_LEADER = re.compile(r"[._…·]{4,}")
_SPACES = 1.6  # a gap of so many ordinary spaces parts two cells
_SENTENCE = 6  # words of letters
_FULL_LINE = 0.8  # of the width of the page's text: a sentence that is so long may go on below
_STEPS = 4  # to a character, in looking for columns
_FARTHEST = 2000  # characters from the edge; no page is wider


class _Piece(NamedTuple):
    row: int
    text: str
    extent: Extent
    is_figure: bool


def report_grid(pages: Sequence[Sequence[PrintLine]]) -> list[list[Cell]]:
    """A row for each line. A table that goes on over the page keeps its columns."""
    rows: list[list[Cell]] = []
    before: list[Extent] = []
    area = 0
    for page in pages:
        columns = _columns(_pieces(page))
        extents = [_extent_of(column) for column in columns]
        numbers = _continued(extents, before)
        if numbers is None:
            numbers, before = list(range(len(columns))), extents
        area += len(page) * len(before)
        check_limit("area", area)
        grid: list[list[Cell]] = [[""] * len(before) for _ in page]
        for number, column in zip(numbers, columns, strict=True):
            for piece in column:
                grid[piece.row][number] = piece.text
        rows += grid
    return rows


def _pieces(page: Sequence[PrintLine]) -> list[_Piece]:
    lines = [_without_leaders(line) for line in page]
    gap = _gap_between_cells(lines)
    pieces = []
    for row, line in enumerate(_with_whole_sentences([_cells(line, gap) for line in lines])):
        figures = [FIGURE.fullmatch(text) is not None for text in line.words]
        for at, (text, (left, right)) in enumerate(zip(line.words, line.extents, strict=True)):
            if not at and not figures[at] and (len(figures) == 1 or any(figures)):
                right = min(right, left + 2)  # a label or a sentence belongs where it begins
            pieces.append(_Piece(row, text, (left, right), figures[at]))
    return pieces


def _without_leaders(line: PrintLine) -> PrintLine:
    """The dots that lead from a label to its figure count as the gap that they fill."""
    words, extents = [], []
    for word, (left, right) in zip(line.words, line.extents, strict=True):
        step = (right - left) / len(word)
        for part in re.finditer(r"\S+", _LEADER.sub(lambda dots: " " * len(dots[0]), word)):
            if part[0] != ".":
                words.append(part[0])
                extents.append((left + part.start() * step, left + part.end() * step))
    return PrintLine(words, extents, line.placed)


def _gap_between_cells(lines: Sequence[PrintLine]) -> float:
    spaces = [
        gap
        for line in lines
        for gap, pair in zip(line.gaps(), pairwise(line.words), strict=True)
        if 0 < gap < WIDE and all(map(str.isalpha, pair))
    ]
    return min(WIDE, _SPACES * median(spaces)) if spaces else WIDE


def _is_sentence(text: str) -> bool:
    return sum(word[0].isalpha() for word in text.split()) >= _SENTENCE


def _cells(line: PrintLine, wide: float) -> PrintLine:
    gaps = line.gaps()
    if _is_sentence(line.text) and max(gaps) < min(_SPACES * min(gaps), 2 * WIDE):  # justified: all are stretched alike
        return line.joined(True for _ in gaps)
    return line.joined(
        gap < wide and not _are_two_figures(*pair) for gap, pair in zip(gaps, pairwise(line.words), strict=True)
    )


def _are_two_figures(first: str, second: str) -> bool:
    """
    >>> _are_two_figures("4.12", "9.71"), _are_two_figures("22", "935,51"), _are_two_figures("2026,", "12")
    (True, False, False)
    """
    if not all(NUMBER.fullmatch(word) and word[-1].isdigit() for word in (first, second)):
        return False
    return not first.isdigit() and not is_one_number(PrintLine([first, second], [], False))


def _with_whole_sentences(lines: Sequence[PrintLine]) -> list[PrintLine]:
    """A sentence that goes on over several lines stands in the first, and leaves the others empty."""
    edges = [edge for line in lines for extent in line.extents for edge in extent]
    full = _FULL_LINE * (max(edges, default=0) - min(edges, default=0))
    whole, start = list(lines), 0
    for at, (above, line) in enumerate(pairwise(lines), 1):
        goes_on = (
            len(above.words) == len(line.words) == 1
            and _is_sentence(above.text)
            and not above.text.endswith((".", "!", "?"))
            and above.extents[0][1] - above.extents[0][0] > full
        )
        if goes_on:
            whole[start] = whole[start]._replace(words=[f"{whole[start].text} {line.text}"])
            whole[at] = PrintLine([], [], True)
        else:
            start = at
    return whole


def _steps(piece: _Piece) -> range:
    """The steps across the page that a piece covers.

    Its very edges are left out, so that cells that only touch do not share a column.
    """
    left, right = (round(min(max(edge, 0), _FARTHEST) * _STEPS) for edge in piece.extent)
    return range(left + 1, max(right - 1, left + 2))


def _columns(pieces: Sequence[_Piece]) -> list[list[_Piece]]:
    """The pieces in columns, from left to right.

    A column is what one line down the page passes through; the fullest is taken first.
    """
    found: list[tuple[int, list[_Piece]]] = []
    waiting = [(_steps(piece), piece) for piece in pieces]
    while waiting:
        changes = Counter(steps.start for steps, _ in waiting)
        changes.subtract(steps.stop for steps, _ in waiting)
        points = sorted(changes)
        _, point = max(zip(accumulate(changes[at] for at in points), points, strict=True))
        column = {piece.row: piece for steps, piece in waiting if point in steps}
        found.append((point, list(column.values())))
        waiting = [(steps, piece) for steps, piece in waiting if column.get(piece.row) is not piece]
    return _merged([column for _, column in sorted(found)])


def _merged(columns: Sequence[list[_Piece]]) -> list[list[_Piece]]:
    """A heading that is set left, over figures that are set right, joins them."""
    merged: list[list[_Piece]] = []
    for column in reversed(columns):
        if merged and _are_one(column, merged[-1]):
            merged[-1] = merged[-1] + column
        else:
            merged.append(column)
    return merged[::-1]


def _are_one(left: Sequence[_Piece], right: Sequence[_Piece]) -> bool:
    if {piece.row for piece in left} & {piece.row for piece in right}:
        return False
    both_have_figures = all(any(piece.is_figure for piece in column) for column in (left, right))
    return not both_have_figures or overlap(_extent_of(left), _extent_of(right)) > 0


def _extent_of(column: Sequence[_Piece]) -> Extent:
    extents = [piece.extent for piece in column if piece.is_figure] or [piece.extent for piece in column]
    return min(left for left, _ in extents), max(right for _, right in extents)


def _continued(columns: Sequence[Extent], before: Sequence[Extent]) -> list[int] | None:
    """The numbers of the columns of the page before, if each of this page's stands under one of them."""
    if not before:
        return None
    numbers = [nearest(before, column) for column in columns]
    fit = all(overlap(before[number], column) > 0 for number, column in zip(numbers, columns, strict=True))
    return numbers if fit and numbers == sorted(set(numbers)) else None
