"""Joins to a table's numbers the signs that stand in a column of their own, after them, or as brackets.

A mark that is not proved to be a sign is left as it is, to be asked about.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from drafts.reading.formats.printed.thresholds import CROSSING, FEWEST_ROWS, HEADING_LINES
from drafts.reading.formats.sheet import Cell, Sheet, is_blank, is_number

MINUSES = frozenset("-−–")
SIGNS = MINUSES | {"+"}
_DIGITS = r"\d(?:[\d.,'\s]*\d)?|[.,]\d+"
_UNSIGNED = re.compile(_DIGITS)
_MARKED = re.compile(rf"({_DIGITS}) ?[-−–]|\( ?({_DIGITS}) ?\)")
_MARK_END = re.compile(r"(?:[-−–+]|\)(?<=[\d ]\))) *(?:\t|$)")
_SIGN_HEADING = re.compile(r"sign|знак|±|\+ ?/? ?[-−–]", re.IGNORECASE)


def size_of(cell: Cell) -> float | None:
    """The value of a number that has no sign, near enough to compare it with its neighbours; else None.

    >>> [size_of(cell) for cell in ("1,025.5", "8,916", 2, "-1", "")]
    [1025.5, 8.916, 2.0, None, None]
    """
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) and cell >= 0 else None
    if not _UNSIGNED.fullmatch(cell.strip()):
        return None
    return float(re.sub(r"[\s']|[.,](?=.*[.,])", "", cell).replace(",", "."))


def runs_smoothly(values: Sequence[float]) -> bool:
    """Whether a column changes its sign only by passing through zero.

    >>> runs_smoothly([-0.3, -0.1, 0.1]), runs_smoothly([-60.3, -60.4, 60.5])
    (True, False)
    """
    largest = max((abs(b - a) for a, b in pairwise(values) if a * b >= 0), default=0.0)
    return all(abs(b - a) <= CROSSING * largest for a, b in pairwise(values) if a * b < 0)


def names_a_column(heading: Cell) -> bool:
    """Whether a heading names a column: it is not blank, and does not say that signs stand under it."""
    return not is_blank(heading) and not _SIGN_HEADING.fullmatch(str(heading).strip())


def join_signs(sheet: Sheet) -> None:
    """Rewrites the sheet's tables with each proved sign in front of its number."""
    if not any(map(_may_hold_a_mark, sheet.rows)):
        return
    for headings, body in list(_tables(sheet)):
        marks = {(at, text.strip() in SIGNS) for row in body for at, text in sheet.words.get(row, ())}
        for row in headings:
            _join_in_heading(sheet, row, body)
        for column, is_apart in sorted(marks):
            if is_apart:
                _join_column(sheet, headings, body, column)
            else:
                _turn_marks(sheet, body, column)
    del sheet.words  # found afresh when next asked for


def _may_hold_a_mark(row: Sequence[Cell]) -> bool:
    """Whether a row may hold a sign's mark. One search serves the whole row, since a long book seldom has any."""
    try:
        sum(filter(None, row))  # type: ignore[arg-type]  # the quickest way to tell a row of numbers
    except TypeError:
        return _MARK_END.search("\t".join([cell for cell in row if type(cell) is str])) is not None
    return False


def _is_mark(text: str) -> bool:
    return text.strip() in SIGNS or _MARKED.fullmatch(text.strip()) is not None


def _tables(sheet: Sheet) -> Iterator[tuple[list[int], list[int]]]:
    """The rows of headings and of figures, of each table that has a mark in either."""
    marked = {row for row, words in sheet.words.items() if any(_is_mark(text) for _, text in words)}
    if not marked:
        return
    worded = [row for row, words in sheet.words.items() if not all(_is_mark(text) for _, text in words)]
    headings: list[int] = []
    for above, below in pairwise([-1, *worded, len(sheet.rows)]):
        body = [row for row in range(above + 1, below) if any(sheet.rows[row])]
        if len(body) < FEWEST_ROWS:
            continue
        level = min(next(sheet.filled(row), (0, ""))[0] for row in body[-FEWEST_ROWS:])
        first = next((row for row in body if size_of(sheet.at(row, level)) is not None), below)
        headings = _headings_over(sheet, first) or headings  # a further page may have none
        body = [row for row in body if row >= first]
        if len(body) >= FEWEST_ROWS and not marked.isdisjoint([*headings, *body]):
            yield headings, body


def _headings_over(sheet: Sheet, first: int) -> list[int]:
    rows: list[int] = []
    for row in range(first - 1, max(-1, first - 1 - HEADING_LINES), -1):
        cells = [cell for _, cell in sheet.filled(row)]
        if len(cells) > 1 and (not rows or not is_number(cells[0])):
            rows.append(row)
        elif cells and rows:
            break
    return rows


def _negative(cell: Cell) -> Cell:
    return f"-{cell.strip()}" if isinstance(cell, str) else -(size_of(cell) or 0.0) + 0.0


def _unmarked(cell: Cell) -> str | None:
    """The digits of a number that has a minus after it, or brackets."""
    found = _MARKED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (found[1] or found[2]) if found else None


def _values(cells: Sequence[Cell]) -> list[float]:
    """The cells' numbers, with the marked ones negative."""
    sizes = ((size_of(_unmarked(cell) or cell), _unmarked(cell)) for cell in cells)
    return [-size if marked else size for size, marked in sizes if size is not None]


def _has_minus(cells: Sequence[Cell]) -> bool:
    return any(is_number(cell) and size_of(cell) is None and not str(cell).startswith("+") for cell in cells)


def _turn_marks(sheet: Sheet, body: Sequence[int], column: int) -> None:
    """Brackets may also mean "estimated". They are a minus where the column has no other, and stays smooth."""
    cells = [sheet.at(row, column) for row in body]
    if not any(sheet.filled(body[-1], 0, column)) or _has_minus(cells) or not runs_smoothly(_values(cells)):
        return
    for row, cell in zip(body, cells, strict=True):
        if digits := _unmarked(cell):
            sheet.put(row, column, _negative(digits))


def _signs_fit(pairs: Sequence[tuple[str, float | None]]) -> bool:
    """Whether each sign has a number, and the numbers run smoothly with their signs."""
    if any(sign and size is None for sign, size in pairs):
        return False
    return runs_smoothly([-size if sign in MINUSES else size for sign, size in pairs if size is not None])


def _move_signs(sheet: Sheet, signs: dict[int, str], column: int, beside: int) -> None:
    for row, sign in signs.items():
        if sign in MINUSES:
            sheet.put(row, beside, _negative(sheet.at(row, beside)))
        sheet.put(row, column, "")


def _join_column(sheet: Sheet, headings: Sequence[int], body: Sequence[int], column: int) -> None:
    """A column of nothing but signs, which shares one heading with the numbers beside it."""
    signs = [str(sheet.at(row, column)).strip() for row in body]
    if not headings or not SIGNS.issuperset(filter(None, signs)):
        return
    changes = len({sign in MINUSES for sign in signs}) > 1
    for beside in (column + 1, column - 1) if changes else (column + 1,):  # only a pass through zero proves the left
        cells = [sheet.at(row, beside) for row in body]
        pairs = list(zip(signs, map(size_of, cells), strict=True))
        is_headed = [any(names_a_column(sheet.at(row, at)) for row in headings) for at in (column, beside)]
        if sum(is_headed) != 1 or not _signs_fit(pairs) or _has_minus(cells):
            continue
        _move_signs(sheet, dict(zip(body, signs, strict=True)), column, beside)
        for row in headings:
            if is_headed[0]:
                sheet.put(row, beside, sheet.at(row, column))
            sheet.put(row, column, "")
        return


def _join_in_heading(sheet: Sheet, row: int, body: Sequence[int]) -> None:
    """Trims run in order from left to right, and that proves their signs."""
    cells = list(sheet.rows[row])
    for column, (sign, cell) in enumerate(pairwise(sheet.rows[row])):
        is_apart = str(sign).strip() in MINUSES and size_of(cell) is not None
        if is_apart and not any(is_number(sheet.at(below, column)) for below in body):
            cells[column : column + 2] = "", f"{cell}-"
    values = _values(cells)
    in_order = len(set(values)) == len(values) > 1 and values in (sorted(values), sorted(values, reverse=True))
    are_column_numbers = all(str(cell).startswith("(") for cell in cells if _values([cell]))
    if not in_order or are_column_numbers or _has_minus(cells) or not any(map(_unmarked, cells)):
        return
    sheet.rows[row] = [_negative(digits) if (digits := _unmarked(cell)) else cell for cell in cells]
