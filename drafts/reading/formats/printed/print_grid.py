"""Turns printed lines into rows of cells, one row for each line."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from drafts.model.place import Printed
from drafts.reading.formats.printed.print_headings import caption, headed, is_heading, is_rule, with_colon
from drafts.reading.formats.printed.print_lines import (
    Extent,
    PrintLine,
    as_figures,
    columns_of,
    is_one_number,
    nearest,
    overlap,
    typed_line,
)
from drafts.reading.formats.printed.print_signs import with_signs
from drafts.reading.formats.printed.thresholds import FEWEST_ROWS
from drafts.reading.formats.sheet import Cell, Sheet, check_limit

_TWO_FIGURES = re.compile(r"\s*[-+−–]?\d[\d.,]*\s+(?:[-+−–(]\s*)?\d\S*(?:\s|$)")


def grid_of(lines: Sequence[PrintLine]) -> list[list[Cell]]:
    check_limit("cells", sum(len(line.words) for line in lines))
    lines = [with_colon(line) for line in lines]
    rows: list[Sequence[str]] = []
    before: list[Extent] | None = None
    for run in _runs(lines):
        above = list(lines[len(rows) : min(run)])
        run.update(zip(list(run), with_signs(list(run.values()), above, before or ()), strict=True))
        if len(run) > 1 and _is_line_of_trims(*list(run.values())[:2]):
            above += [run[min(run)], *lines[min(run) + 1 : sorted(run)[1]]]
            del run[min(run)]
        body = list(run.values())
        columns = _columns_on_page(body, above, before)
        full = _full_row(body)
        rows += headed(above, len(columns or full), columns)
        lefts = [left for left, _ in columns or ()]
        for at in range(min(run), max(run) + 1):
            if at not in run:
                rows.append(caption(lines[at]))
            elif columns:
                rows.append(_placed(run[at], columns, lefts, columns is before))
            else:
                rows.append(_counted(run[at], full))
                if at and not rows[-1][0] and _is_level_alone(rows[-2], run.get(at + 1), run.get(at + 2)):
                    rows[-2:] = [], [rows[-2][0], *rows[-1][1:]]
        before = columns
    rows += map(caption, lines[len(rows) :])
    return [list(row) for row in rows]


def _columns_on_page(
    body: list[PrintLine], above: Sequence[PrintLine], before: list[Extent] | None
) -> list[Extent] | None:
    """The extent of each column; None if the words have no places. `before` has those of the page before."""
    columns = columns_of(body) if any(line.placed for line in body) else None
    if columns and before and not any(is_heading(line) for line in above) and _are_among(columns, before):
        return before  # a further page, on which some columns are empty
    return columns


def _runs(lines: Sequence[PrintLine]) -> Iterator[dict[int, PrintLine]]:
    """The rows of figures that only blank lines and rules part, by line."""
    run: dict[int, PrintLine] = {}
    for at, line in enumerate(lines):
        if figures := as_figures(line):
            run[at] = figures
        elif run and not is_rule(line) and not (len(line.words) == 1 and line.text.strip("-.,").isdigit()):
            yield run
            run = {}
    if run:
        yield run


def _is_line_of_trims(first: PrintLine, second: PrintLine) -> bool:
    """Shorter than the row below, and in round steps."""
    values = [re.fullmatch(r"[-+−–(]?\d(?:[.,](?:\d|[27]5)0*)?[-)]?m?(?: ?[AF])?", word) for word in first.words]
    return len(first.words) < len(second.words) and all(values) and len(set(first.words)) == len(values)


def _are_among(columns: Sequence[Extent], others: Sequence[Extent]) -> bool:
    found = {at for column in columns if overlap(others[at := nearest(others, column)], column) > 0}
    return len(found) == len(columns) < len(others)


def _full_row(body: Sequence[PrintLine]) -> list[str]:
    counts = Counter(len(line.words) for line in body)
    width = max(width for width, count in counts.items() if count * 3 >= max(counts.values()))
    return next(line.words for line in body if len(line.words) == width)


def _placed(line: PrintLine, columns: Sequence[Extent], lefts: Sequence[float], borrowed: bool) -> list[str]:
    if len(line.words) == len(columns):
        return line.words
    cells = [""] * len(columns)
    for word, extent in zip(line.words, line.extents, strict=True):
        cells[nearest(columns, extent) if borrowed else bisect_right(lefts, extent[0]) - 1] = word
    return cells


def _counted(line: PrintLine, full: Sequence[str]) -> list[str]:
    """A line's words as the cells of a row.

    A row with figures too few or too many is not spread out, unless their decimals show which are missing.
    """
    words = line.words
    if len(words) == len(full):
        return words
    decimals, usual = _decimals(words), _decimals(full)
    if decimals == usual[1:] and decimals[0] != usual[0]:
        return ["", *words]
    if decimals * (len(usual) // len(decimals)) == usual and len(set(decimals)) > 1:
        return words  # the table beside it has ended
    if (
        len(decimals) > 2
        and decimals == usual[: len(decimals)]
        and decimals[-2] == decimals[-1] != usual[len(decimals)]
    ):
        return words  # cut off after a whole group of like columns
    if len(words) > 2 * len(full):
        return [" | ".join(words)]  # what was cut off, run together on one line
    if all(word.isalpha() for word in words[1:]):
        return words
    return [words[0], *[" | ".join(words)] * (len(full) - 1)]


def _is_level_alone(row: Sequence[str], *below: PrintLine | None) -> bool:
    """A level that was copied onto a line of its own. It keeps step with the next two, as a page's number would not."""
    levels = [*row, *(line.words[0] for line in below if line)]
    if len(row) != 1 or len(levels) != 3 or not all(re.fullmatch(r"\d+(?:[.,]\d+)?", level) for level in levels):
        return False
    first, second, third = (float(level.replace(",", ".")) for level in levels)
    return first != second and abs(first - 2 * second + third) < 1e-9


def _decimals(words: Sequence[str]) -> list[int]:
    return [len(found[1]) if (found := re.search(r"[.,](\d+)\D*$", word)) else 0 for word in words]


def _holds_table(texts: Mapping[int, str]) -> bool:
    streak = 0
    for text in texts.values():
        if _TWO_FIGURES.match(text) and as_figures(line := typed_line(text)):
            if not is_one_number(line):
                streak += 1
            if streak >= FEWEST_ROWS:
                return True
        elif text.strip():
            streak = 0
    return False


def read_spaced(text: str, name: str) -> Sheet | None:
    """The sheet, or None unless spaces are what parts its columns."""
    texts = re.split(r"\r\n|\r|\n", text)
    sample = [line for line in texts[:5000] if line.strip()[:1].isdigit()]
    parted = sum(bool(re.search(r'[\t;"]|, |,[^\s,]*,|\.\d*,|,\d*\.', line.strip())) for line in sample)
    if parted * 2 > len(sample) or not _holds_table(dict(enumerate(texts))):
        return None
    check_limit("lines", len(texts))
    return Sheet(name, grid_of([typed_line(line) for line in texts]))


def spread_pasted(sheet: Sheet) -> None:
    """Spreads a table that was pasted a line to a cell. Text with no such table under it is left as it is."""
    firsts = [first for row in sheet.rows if type(first := row and (row[0] or next(filter(None, row), 0))) is str]
    if sum(_TWO_FIGURES.match(text) is not None for text in firsts) < FEWEST_ROWS:
        return
    for column, lines in _lone_texts(sheet):
        if _holds_table(lines):
            check_limit("lines", len(lines))
            for row, cells in zip(lines, grid_of([typed_line(text) for text in lines.values()]), strict=True):
                if len(cells) > 1 or (cells and str(cells[0]).split() != lines[row].split()):
                    sheet.rows[row] = [*[""] * column, *cells]
            stretch = sheet.row_number(min(lines)), sheet.row_number(max(lines)), sheet.column_number(column)
            sheet.printed = Printed(pasted=(*(sheet.printed or Printed()).pasted, stretch))
            vars(sheet).pop("words", None)


def _lone_texts(sheet: Sheet) -> Iterator[tuple[int, dict[int, str]]]:
    """Each stretch of rows that hold nothing but one cell, all in one column; and that column."""
    column, texts = 0, dict[int, str]()
    for at, row in enumerate(sheet.rows):
        count = len(row) - row.count("")
        first_column, cell = next(sheet.filled(at), (column, "")) if count == 1 else (column, "")
        if texts and (count > 1 or first_column != column):
            yield column, texts
            texts = {}
        if count <= 1:
            column, texts[at] = first_column, cell if isinstance(cell, str) else ""
    yield column, texts
