"""Closes the account of a workbook's cells: what no reader has claimed is set aside by name, or asked about."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from drafts.model.account import CHECKED, READ, SET_ASIDE, TABLE, UNUSED, USED, Entry
from drafts.model.figure import Figure
from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.survey import Fields, Value
from drafts.reading.formats.sheet import Cell, Sheet, Watch, is_number
from drafts.reading.values.numbers import first_number
from drafts.tables.block import Block
from drafts.tables.ship import ShipTables

Mask: TypeAlias = NDArray[np.bool_]
Spot: TypeAlias = tuple[int, int]
HEADER_DEPTH = 5  # rows in which a table's trims may stand as bare numbers
MOST_QUERIES = 40  # on one sheet; more would only repeat that its layout was not understood
LARGEST_LINE_NUMBER = 999


class Taken:
    """The cells whose values reached the survey. A reader that loses a figure on the way has not taken it."""

    def __init__(self) -> None:
        self.fates: dict[tuple[str | None, str], dict[Spot, str]] = defaultdict(dict)

    def value(self, value: Value, place: Place | None = None) -> None:
        if isinstance(value, Figure):
            self._put(value.place, READ)
            for part in value.args:
                self.value(part)
        elif isinstance(value, Finding):
            self._put(value.place, "unreadable")
        else:
            self._put(place, "description")

    def fields(self, groups: Iterable[Fields]) -> None:
        for fields in groups:
            for key, value in fields.values.items():
                self.value(value, fields.places.get(key))

    def _put(self, place: Place | None, fate: str) -> None:
        if place and self.fates[place.book, place.sheet].get((place.row, place.column)) != READ:
            self.fates[place.book, place.sheet][place.row, place.column] = fate


def close_account(sheets: Sequence[Sheet], taken: Taken, tables: ShipTables) -> tuple[list[Entry], list[Finding]]:
    """Every number's entry, and a query for each that stands unclaimed where figures are read."""
    entries: list[Entry] = []
    queries: list[Finding] = []
    for sheet in sheets:
        body, heads = table_cells(sheet, tables)
        fates = _fates(sheet, taken.fates[sheet.book, sheet.name], body, heads)
        entries += _entries(sheet, fates, body)
        queries += _queries(sheet, [spot for spot, fate in fates.items() if fate == UNUSED])
    return entries, queries


def table_cells(sheet: Sheet, tables: ShipTables) -> tuple[Mask, Mask]:
    """Which cells of a sheet are the tables' levels and values, and which may be their headings."""
    shape = len(sheet.rows), max(map(len, sheet.rows), default=0)
    body, heads = np.zeros(shape, bool), np.zeros(shape, bool)
    for table in (*tables, *(other for tank in tables.tanks.values() for other in tank.by_gauge.values())):
        for block in table.blocks:
            if (block.header.sheet, block.header.book) == (sheet.name, sheet.book) and len(block.rows):
                _mark(sheet, block, body, heads)
    return body, heads


def _mark(sheet: Sheet, block: Block, body: Mask, heads: Mask) -> None:
    axes = [sheet.row_numbers, sheet.column_numbers]
    start, level = block.header.row, block.header.column
    if block.transposed:
        body, heads, axes, start, level = body.T, heads.T, axes[::-1], level, start
    rows = _indexes(axes[0], block.rows, body.shape[0])
    columns = _indexes(axes[1], [level, *block.columns], body.shape[1])
    body[np.ix_(rows, columns)] = True
    if len(block.headings) > 1:
        header = range(start, min(block.rows[0], start + HEADER_DEPTH))
        heads[np.ix_(_indexes(axes[0], header, body.shape[0]), columns)] = True


def _indexes(numbers: Sequence[int], addresses: Sequence[int], size: int) -> NDArray[np.intp]:
    at = np.array([bisect_left(numbers, address) for address in addresses] if numbers else addresses, np.intp)
    return at[at < size]


def _fates(sheet: Sheet, taken: dict[Spot, str], body: Mask, heads: Mask) -> dict[Spot, str]:
    """The fate of each number outside the tables' bodies, by its position."""
    fates = dict(sheet.removed)
    across = [sheet.column_number(column) for column in range(body.shape[1])]
    for row in np.flatnonzero(~body.all(axis=1)).tolist():
        cells, down, headings = sheet.rows[row], sheet.row_number(row), heads[row].tolist()
        for column in np.flatnonzero(~body[row, : len(cells)]).tolist():
            if cells[column] != "":
                fate = taken.get((down, across[column]))
                if fate := _fate(sheet, (row, column), fate, headings[column]):
                    fates[row, column] = fate
    for row, column in [spot for spot, fate in fates.items() if fate == UNUSED]:
        read = (sheet.at(row, at) for at, _ in sheet.filled(row) if fates.get((row, at)) == READ)
        if not sheet.watched[row, column].in_list and sheet.at(row, column) in read:
            fates[row, column] = "repeated"
    return fates


def _fate(sheet: Sheet, spot: Spot, taken: str | None, is_heading: bool) -> str | None:
    """None for a cell that holds no figure."""
    cell, watch = sheet.at(*spot), sheet.watched.get(spot)
    if taken == READ:
        return READ
    if not (is_number(cell) or (watch and first_number(cell) is not None)):
        return None
    if settled := sheet.settled.get(spot):
        return settled
    if watch and taken != "unreadable" and (watch.in_list or not taken):
        return UNUSED if first_number(cell) else "zero"
    if taken:
        return taken
    if is_heading:
        return TABLE
    if _numbers_its_line(sheet, spot, cell):
        return "line-number"
    beside = (top <= spot[0] <= bottom and left <= spot[1] <= right for top, left, bottom, right in sheet.claimed)
    return sheet.unread_because or ("beside-table" if any(beside) else "outside-forms")


def _numbers_its_line(sheet: Sheet, spot: Spot, cell: Cell) -> bool:
    """A small whole number with nothing before it, and no figure next after it."""
    number = first_number(cell) or 0
    whole = number.is_integer() and 0 < number <= LARGEST_LINE_NUMBER if isinstance(number, float) else False
    if not whole:
        return False
    row = list(sheet.filled(spot[0]))
    if row[0][0] != spot[1]:
        return False
    return not is_number(row[1][1]) if len(row) > 1 else spot[1] == 0


def _entries(sheet: Sheet, fates: dict[Spot, str], body: Mask) -> Iterator[Entry]:
    """Cells of one fate, joined into blocks. What was read stays cell by cell: the calculation decides its fate."""
    for spot in (spot for spot, fate in fates.items() if fate in (READ, UNUSED)):
        yield Entry(fates[spot], sheet.place(*spot), sheet.place(*spot))
    names = [None, TABLE, *sorted(set(fates.values()) - {READ, UNUSED, TABLE})]
    codes = body.astype(np.int8)
    for spot, fate in fates.items():
        codes[spot] = names.index(fate) if fate in names else 0
    for code, top, left, bottom, right in _blocks(codes):
        first, last, name = sheet.place(top, left), sheet.place(bottom, right), names[code] or ""
        yield Entry(name, first, last) if name in (TABLE, CHECKED, USED) else Entry(SET_ASIDE, first, last, name)


def _blocks(codes: NDArray[np.int8]) -> Iterator[tuple[int, int, int, int, int]]:
    """Each rectangle of one code other than 0: the code, then top, left, bottom and right.

    >>> list(_blocks(np.array([[1, 1, 0], [1, 1, 2], [0, 0, 2]])))
    [(1, 0, 0, 1, 1), (2, 1, 2, 2, 2)]
    """
    begun: dict[tuple[int, int, int], int] = {}
    changes = np.flatnonzero((codes[1:] != codes[:-1]).any(axis=1)) + 1
    for row in (0, *changes.tolist(), len(codes)):
        runs, left = [], 0
        for code, cells in groupby(codes[row].tolist() if row < len(codes) else ()):
            width = len(list(cells))
            runs += [(code, left, left + width - 1)] if code else []
            left += width
        for (code, left, right), top in begun.items():
            if (code, left, right) not in runs:
                yield code, top, left, row - 1, right
        begun = {run: begun.get(run, row) for run in runs}


def _queries(sheet: Sheet, unused: Sequence[Spot]) -> Iterator[Finding]:
    """One for each row, or for each column that has no known heading."""
    groups: dict[Watch, list[Spot]] = defaultdict(list)
    for spot in unused:
        groups[sheet.watched[spot]].append(spot)
    for watch, (first, *others) in list(groups.items())[:MOST_QUERIES]:
        place, value = sheet.place(*first), first_number(sheet.at(*first))
        key, label, cell = f"figure-unused.{watch.wording}", watch.label[:120], place._replace(book=None)
        query = finding(key, place, value=value, label=label, nearest=watch.nearest, cell=cell)
        yield replace(query, also=tuple(sheet.place(*spot) for spot in others[:2]), figure=value)
