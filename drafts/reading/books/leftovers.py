"""What the account leaves over on the pages of a ship's book, and which tables that puts in doubt."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drafts.model.findings import finding
from drafts.model.place import Place
from drafts.model.wording.spelling import letters
from drafts.reading.books.table_page import Mask, Placed, Positions, TablePage
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.values.numbers import first_number
from drafts.tables.ship import ShipTables
from drafts.tables.table import Doubt, Table
from drafts.tables.unread import Unread

FEWEST_NUMBERS, FEWEST_ROWS = 6, 3  # less than both is a page number or a particular, and no block
HEADING_REACH = 5  # rows
FILLED_SHARE = 0.6  # of a table's rows, in a column that belongs to it
SAMPLE = 60  # rows that show whether a column runs with the levels
MOST_TURNS = 0.25  # of its steps: a curve changes its direction seldom, and a list of other things at every other row
RIVAL = 0.03  # salt and fresh water differ by less, and so do moulded and extreme draughts
_DASHES = frozenset("-−–—‐‑")
_ROW_OF_NUMBERS = re.compile(r"\s*(?:[-+−]?\d[\d.,]*[\s;|]+){2,}[-+−]?\d[\d.,]*[\s;|]*")
_MAIN_COLUMNS = {"displacement", "lcf"}


class Leftover(NamedTuple):
    """Something beside a table that may change what its figures mean."""

    kind: str  # "column", "dash" or "name"
    table: Table
    place: Place  # of the number that an answer repeats
    value: float
    words: str = ""
    is_rival: bool = False  # of a column that is used: perhaps the other draught, or the other water


def unread_blocks(page: TablePage, free: Mask) -> list[Unread]:
    """The blocks of the `free` numbers, and of the lines of text that hold nothing but numbers."""
    counts = free.astype(np.int32)
    for row, words in page.sheet.words.items():
        for column, text in words:
            if not page.body[row, column] and _ROW_OF_NUMBERS.fullmatch(text[:400]):
                counts[row, column] = len(re.findall(r"\d[\d.,]*", text))
    return list(_blocks(page.sheet, counts, page.body))


def suspects_on(page: TablePage, free: Mask) -> list[Leftover]:
    if not page.placed:
        return []
    dashes = page.mask_of(
        (row, column) for row, words in page.sheet.words.items() for column, text in words if text.strip() in _DASHES
    )
    dashes &= ~page.body & (page.known == 0)
    suspects = list(_names(page))
    for placed in page.placed:
        suspects += [*_columns(page, placed, free), *_dashes(page, placed, dashes, free)]
    return suspects


def doubt_tables(suspects: Sequence[Leftover], tables: ShipTables) -> None:
    """Gives each table its queries. The columns under one heading share one, so one answer serves the whole book."""
    groups: dict[object, list[Leftover]] = defaultdict(list)
    for suspect in _worth_asking(suspects, tables):
        is_headed = suspect.kind == "column" and bool(suspect.words)
        owner = suspect.table.ship or id(suspect.table)
        groups[suspect.kind, suspect.place.book, suspect.words, None if is_headed else owner].append(suspect)
    for first, *others in groups.values():
        cell = first.place._replace(book=None)
        values = {"table": first.table.title, "words": first.words or "—", "value": first.value, "cell": cell}
        query = replace(finding(f"table-leftover.{first.kind}", first.place, tonnes=None, **values), figure=first.value)
        for table in dict.fromkeys(suspect.table for suspect in (first, *others)):
            table.doubts.insert(0, Doubt(None, 0, query))


def _worth_asking(suspects: Sequence[Leftover], tables: ShipTables) -> Iterator[Leftover]:
    """Returns the leftovers that need a query.

    Further headed columns of complete hydrostatics need none: books have dozens, and none changes a figure in use.
    """
    hydrostatics = tables.hydrostatics.tables
    is_whole = hydrostatics.keys() >= _MAIN_COLUMNS
    headed = {(suspect.place.book, suspect.place.column) for suspect in suspects if suspect.words}  # on any page
    for suspect in suspects:
        table, place = suspect.table, suspect.place
        is_one_quantity = table.ship and all(len(block.columns) == 1 for block in table.blocks)
        is_further = suspect.kind == "column" and is_one_quantity and (place.book, place.column) in headed
        is_rival = suspect.is_rival and table is hydrostatics.get("displacement")
        if not (is_whole and is_further and not is_rival) and not _is_asked_already(suspect):
            yield suspect


def _is_asked_already(suspect: Leftover) -> bool:
    """Whether the table's reader has its own question about that column."""
    places = (doubt.finding.place for doubt in suspect.table.doubts if doubt.row is None)
    return suspect.kind == "column" and any(place and place.column == suspect.place.column for place in places)


def _columns(page: TablePage, placed: Placed, free: Mask) -> Iterator[Leftover]:
    """The unclaimed columns of a block that run with its levels."""
    sheet, is_turned = page.sheet, placed.block.transposed

    def spot(row: int, column: int) -> tuple[int, int]:
        return (column, row) if is_turned else (row, column)

    for column, rows in _adjoining(page, placed, free):
        sample = rows[:: 1 + len(rows) // SAMPLE].tolist()
        values, *used = (
            np.array([first_number(sheet.at(*spot(row, at))) or 0.0 for row in sample])
            for at in (column, *placed.columns[:2].tolist())
        )
        is_repeat = any(np.array_equal(values, other) for other in used)
        if _runs_with_levels(values) and not _counts_rows(values) and not is_repeat:
            at = int(np.flatnonzero(values)[0])
            words = _row_title(sheet, column) if is_turned else _column_title(sheet, int(placed.rows[0]), column)
            is_rival = any(np.allclose(values[-FEWEST_ROWS:], other[-FEWEST_ROWS:], rtol=RIVAL) for other in used)
            place = sheet.place(*spot(sample[at], column))
            yield Leftover("column", placed.table, place, float(values[at]), words, is_rival)


def _adjoining(page: TablePage, placed: Placed, free: Mask) -> Iterator[tuple[int, Positions]]:
    """Each column of free numbers that adjoins a block, and the rows in which it has them."""
    is_turned = placed.block.transposed
    free = (free.T if is_turned else free)[placed.rows]
    if len(placed.rows) < FEWEST_ROWS or not free.any():
        return
    is_left_over = free.mean(axis=0) >= FILLED_SHARE
    claimed = ((mask.T if is_turned else mask)[placed.rows].any(axis=0) for mask in (page.body, page.known))
    for run in _runs(np.any([is_left_over, *claimed], axis=0), gap=0 if is_turned else 1):
        if run.start <= placed.columns.max() and placed.columns.min() < run.stop:
            for column in (np.flatnonzero(is_left_over[run]) + run.start).tolist():
                if not _is_of_another(page, placed, column):
                    yield column, placed.rows[free[:, column]]


def _runs_with_levels(values: NDArray[np.float64]) -> bool:
    ways = np.sign(np.diff(values))
    ways = ways[ways != 0]
    return len(ways) > 0 and bool(np.count_nonzero(np.diff(ways)) <= MOST_TURNS * len(values))


def _counts_rows(values: NDArray[np.float64]) -> bool:
    return bool((np.diff(values) == 1).all())


def _is_of_another(page: TablePage, placed: Placed, column: int) -> bool:
    """Whether the levels of another table stand between a block and a column."""
    level = placed.columns[0]
    beside = (other.columns[0] for other in page.placed if other.rows[0] == placed.rows[0])
    return any(level < other < column or (column < level and other < level) for other in beside)


def _column_title(sheet: Sheet, top: int, column: int) -> str:
    return _heading(sheet, top, slice(column, column + 1))


def _row_title(sheet: Sheet, row: int) -> str:
    return next((text[:100] for _, text in sheet.words.get(row, ())), "")


def _dashes(page: TablePage, placed: Placed, dashes: Mask, free: Mask) -> Iterator[Leftover]:
    """The first lone dash that touches a value of a block. In a column that has numbers, a dash is a blank."""
    if placed.block.transposed or not (dashes := dashes[placed.rows]).any():
        return
    dashes &= ~free[placed.rows].any(axis=0)
    for at, column in np.argwhere(dashes).tolist():
        row = int(placed.rows[at])
        for beside in {column + 1, column - 1}.intersection(placed.columns[1:].tolist()):
            cell = page.sheet.at(row, beside)
            if is_number(cell) and (value := first_number(cell) or 0.0) > 0:
                yield Leftover("dash", placed.table, page.sheet.place(row, beside), value)
                return


def _names(page: TablePage) -> Iterator[Leftover]:
    """Words over a later block of a tank's table, where the first block beside it has others: perhaps another tank."""
    firsts: dict[tuple[Table, int], Placed] = {}
    for placed in page.placed:
        if placed.table.ship or placed.block.transposed:
            continue
        first = firsts.setdefault((placed.table, placed.block.header.row), placed)
        if first.columns[0] == placed.columns[0]:
            continue
        ours, last = _words_over(page, first), (int(placed.rows[-1]), int(placed.columns[-1]))
        theirs = _words_over(page, placed).items()
        names = [text for row, text in theirs if row in ours and not letters(text).startswith(letters(ours[row]))]
        if names and (value := first_number(page.sheet.at(*last))):
            yield Leftover("name", placed.table, page.sheet.place(*last), value, names[0][:100])


def _words_over(page: TablePage, placed: Placed) -> dict[int, str]:
    """By row, the words that stand over the headings of a block."""
    header = page.sheet.position(placed.block.header.row, 0)[0]
    left, right = placed.columns.min(), placed.columns.max()
    rows = (row for row in range(max(0, header - FEWEST_ROWS), header) if not page.body[row].any())
    found = {row: [text for at, text in page.sheet.words.get(row, ()) if left <= at <= right] for row in rows}
    return {row: " ".join(texts) for row, texts in found.items() if texts}


def _runs(filled: Mask, gap: int) -> Iterator[slice]:
    at = np.flatnonzero(filled)
    for run in np.split(at, np.flatnonzero(np.diff(at) > gap + 1) + 1) if at.size else ():
        yield slice(int(run[0]), int(run[-1]) + 1)


def _blocks(sheet: Sheet, counts: NDArray[np.int32], used: Mask) -> Iterator[Unread]:
    for band in _runs(np.any(counts > 0, axis=1), gap=1):
        for columns in _runs(np.any(counts[band] > 0, axis=0), gap=0):
            part = counts[band, columns]
            rows = np.flatnonzero(part.any(axis=1)) + band.start
            if part.sum() >= FEWEST_NUMBERS or len(rows) >= FEWEST_ROWS:
                top, bottom = int(rows[0]), int(rows[-1])
                beside = used[rows].any(axis=1).mean() > 0.5
                first, last = sheet.place(top, columns.start), sheet.place(bottom, columns.stop - 1)
                yield Unread(first, last, int(part.sum()), bool(beside), _heading(sheet, top, columns))


def _heading(sheet: Sheet, top: int, columns: slice) -> str:
    found: list[str] = []
    for row in range(top - 1, max(-1, top - 1 - HEADING_REACH), -1):
        cells = (cell for _, cell in sheet.filled(row, columns.start, columns.stop))
        words = [" ".join(cell.split()) for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d_]", cell)]
        found = words or found
        if any(len(word.strip("()[]")) > 2 and word[0] not in "([" for word in words):  # not just a row of units
            break
    return ", ".join(found)[:100]
