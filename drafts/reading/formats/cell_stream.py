"""Reads a table that was saved as text with a cell on each line, as Word saves one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from drafts.reading.formats.printed.print_headings import LEVEL, UNIT
from drafts.reading.formats.printed.thresholds import (
    EVEN_SHARE,
    FEWEST_STREAM_ROWS,
    HEADING_LINES,
    LARGEST_HEADING,
    WIDEST_STREAM,
)
from drafts.reading.formats.sheet import Cell, Sheet, check_limit
from drafts.reading.formats.signs import size_of

_FIGURE = re.compile(r"[-−–—]|[-+−–(]? *(?:\d{1,3}(?:\s\d{3})+|\d+|(?=[.,]\d))(?:[.,]\d+)*[-)]?")


def read_stream(text: str, name: str) -> Sheet | None:
    """The sheet, or None unless some lines are a table's cells. A row is numbered by the line of its first cell."""
    lines = [(at, cell) for at, line in enumerate(text.splitlines()) if (cell := line.strip())]
    sample = [cell for _, cell in lines[:5000] if cell[0].isdigit()]
    if sum(_FIGURE.fullmatch(cell) is not None for cell in sample) * 2 <= len(sample):
        return None
    check_limit("cells", len(lines))
    rows: list[tuple[int, list[str]]] = []
    found = False
    for are_figures, group in groupby(lines, lambda line: _FIGURE.fullmatch(line[1]) is not None):
        numbers, cells = map(list, zip(*group, strict=True))
        width = _period(cells) if are_figures else None
        if width is None:
            rows += [(number, [cell]) for number, cell in zip(numbers, cells, strict=True)]
            continue
        found, start = True, len(cells) % width
        _gather_headings(rows, cells[:start], width, numbers[0])
        rows += [(numbers[at], cells[at : at + width]) for at in range(start, len(cells), width)]
    if not found:
        return None
    return Sheet(name, [list[Cell](cells) for _, cells in rows], row_numbers=[number for number, _ in rows])


def _period(cells: Sequence[str]) -> int | None:
    """The fewest columns with which the first runs evenly, the last row is full, and only trims are left over."""
    if _runs_evenly(cells):
        return None
    for width in range(2, min(WIDEST_STREAM, len(cells) // FEWEST_STREAM_ROWS) + 1):
        start = len(cells) % width
        if _are_trims(cells[:start]) and _runs_evenly(cells[start::width]):
            return width
    return None


def _runs_evenly(cells: Sequence[str]) -> bool:
    levels = [size for cell in cells if (size := size_of(cell)) is not None]
    steps = Counter(round(b - a, 6) for a, b in pairwise(levels))
    if len(levels) < len(cells) or not steps or min(steps) * max(steps) <= 0:
        return False
    repeated = sum(count for count in steps.values() if count >= FEWEST_STREAM_ROWS - 1)
    return repeated >= EVEN_SHARE * steps.total()


def _are_trims(cells: Sequence[str]) -> bool:
    sizes = [size_of(cell.strip("-+−–() ")) for cell in cells]
    return len(set(cells)) == len(cells) != 1 and all(size is not None and size <= LARGEST_HEADING for size in sizes)


def _gather_headings(rows: list[tuple[int, list[str]]], trims: list[str], width: int, line: int) -> None:
    """Makes a row of the lines from the level's heading on, if they are as many as the columns."""
    reach = range(len(rows) - 1, max(-1, len(rows) - 1 - HEADING_LINES * width), -1)
    for start in reach:
        if len(rows[start][1]) > 1:
            break
        texts = [cells[0] for _, cells in rows[start:]]
        if LEVEL.match(texts[0]) and (headings := _as_headings(texts, trims, width)):
            rows[start:] = [(rows[start][0] + down, cells) for down, cells in enumerate(headings)]
            return
    if trims:
        rows.append((line, [*[""] * (width - len(trims)), *trims]))


def _as_headings(texts: list[str], trims: list[str], width: int) -> list[list[str]] | None:
    """The texts as rows of headings of this width, or None.

    A unit on a line of its own is the second line of a cell, or one of a whole row of units.
    """
    if not trims and len(texts) == 2 * width and all(map(UNIT.fullmatch, texts[width:])):
        return [texts[:width], texts[width:]]
    names: list[str] = []
    for text in texts:
        if names and UNIT.fullmatch(text):
            names[-1] += f" {text}"
        else:
            names.append(text)
    if len(names) + len(trims) == width:
        return [[*names, *trims]]
    if trims and len(names) + len(trims) == width + 1:  # the last is merged over the trims
        return [names, [*[""] * (width - len(trims)), *trims]]
    return None
