"""A sheet's cells, whatever the format they came from, and the limits on how many there may be."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from typing import NamedTuple, TypeAlias

from drafts.model.findings import Finding, RefusalError, finding
from drafts.model.place import Place, Printed

MEGABYTE = 1_000_000
LIMITS = {"size": 40 * MEGABYTE, "unpacked": 150 * MEGABYTE, "sheets": 500, "cells": 2_000_000, "area": 12_000_000}
LIMITS |= {"pages": 2_000, "lines": 150_000}
_KEPT_GAP = 20  # empty rows or columns; wider gaps are closed up in memory
_NUMERAL = re.compile(r"[\s+\-−–—]*\d[\d\s.,']*(?:[eE][+-]\d\d?\s*)?$|\s*$")


class Broken(NamedTuple):
    """An error cell, or with no `error` a formula that was saved without its result.

    With a `code`, it is a value that may not be used, and `error` is what the cell shows.
    """

    error: str = ""
    code: str = ""

    @property
    def why(self) -> str:
        """The code of its finding."""
        return self.code or ("cell-error" if self.error else "cell-not-calculated")


class Watch(NamedTuple):
    """Why a figure in a cell must be claimed by someone. The cells of one watch are asked about together."""

    label: str
    at: int  # the row, or the column, that the label names
    wording: str = "main"
    nearest: str = ""  # the known label that is most like it
    in_list: bool = False  # among tanks or deductibles, where a number is tonnes and never a description


class KnownColumn(NamedTuple):
    """A column of a ship's table that a reader has identified, and that no survey needs."""

    rows: Sequence[int]
    column: int
    name: str  # the same on every page of the book: "KM", "LCB", "%"
    checked: bool = False  # a law ties it to a column that is used


Cell: TypeAlias = str | float | int | bool | date | time | timedelta | Broken
Span: TypeAlias = tuple[int, int, int, int]  # top, left, bottom, right


def check_limit(name: str, amount: int) -> None:
    if amount > LIMITS[name]:
        unit = MEGABYTE if name in ("size", "unpacked") else 1
        raise RefusalError(finding(f"file-too-large.{name}", limit=float(LIMITS[name] // unit)))


def is_number(cell: Cell) -> bool:
    """Whether it is a number, or text that is nothing but one."""
    if isinstance(cell, str):
        return bool(cell.strip()) and _NUMERAL.match(cell) is not None
    return type(cell) in (float, int)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def closed_up(used: Iterable[int]) -> list[int]:
    """The row or column numbers to keep, so that one stray cell far away costs nothing.

    >>> len(closed_up([0, 1, 1_000_000]))
    23
    """
    kept: list[int] = []
    for number in sorted(set(used)):
        start = kept[-1] + 1 if kept else 0
        kept += [*range(start, min(number, start + _KEPT_GAP)), number]
    return kept


@dataclass(eq=False)
class Sheet:
    """Positions index `rows`; `place` turns them into the addresses that the user sees."""

    name: str
    rows: list[list[Cell]]
    book: str | None = None
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)  # by address
    merged: list[Span] = field(default_factory=list)  # by address
    row_numbers: Sequence[int] = ()
    column_numbers: Sequence[int] = ()
    transposed: bool = False
    claimed: list[Span] = field(default_factory=list)  # read already, as a table or a list of tanks
    findings: list[Finding] = field(default_factory=list)  # of the format itself: what was struck through, say
    zero_formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # by address; at least those that give 0
    hollow: set[tuple[int, int]] = field(default_factory=set)  # formulas that show 0 for a blank
    printed: Printed | None = None
    watched: dict[tuple[int, int], Watch] = field(default_factory=dict)
    settled: dict[tuple[int, int], str] = field(default_factory=dict)  # "checked", or the rule that sets a cell aside
    removed: dict[tuple[int, int], str] = field(default_factory=dict)  # numbers that were blanked, each by its rule
    known_columns: list[KnownColumn] = field(default_factory=list)
    unread_because: str = ""  # the rule that sets the whole sheet aside

    @classmethod
    def from_cells(cls, name: str, cells: Mapping[tuple[int, int], Cell]) -> Sheet:
        down, across = closed_up(row for row, _ in cells), closed_up(column for _, column in cells)
        check_limit("area", len(down) * len(across))
        row_at, column_at = ({number: at for at, number in enumerate(axis)} for axis in (down, across))
        rows: list[list[Cell]] = [[""] * len(across) for _ in down]
        for (row, column), cell in cells.items():
            rows[row_at[row]][column_at[column]] = cell
        return cls(name, rows, row_numbers=down, column_numbers=across)

    def at(self, row: int, column: int) -> Cell:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = cell

    def rewrite(self, row: int, column: int, text: str) -> None:
        """Puts other words in a cell, or none."""
        self.put(row, column, text)
        others = [word for word in self.words.get(row, []) if word[0] != column]
        if words := sorted([*others, (column, text)]) if text else others:
            is_new, self.words[row] = row not in self.words, words
            if is_new:
                self.words = dict(sorted(self.words.items()))
        else:
            self.words.pop(row, None)

    def row_number(self, row: int) -> int:
        return _address(self.row_numbers, row)

    def column_number(self, column: int) -> int:
        return _address(self.column_numbers, column)

    def position(self, row: int, column: int) -> tuple[int, int]:
        """The position of the cell at that address. A closed-up gap is at -1, where everything is blank."""
        return _position(self.row_numbers, row), _position(self.column_numbers, column)

    def blank_hollow_zeros(self) -> None:
        """Blanks the hollow zeros, for reading by labels.

        A firm's own form keeps them, since its arithmetic is proved as it stands.
        """
        for row, column in self.hollow:
            self.put(row, column, "")

    def place(self, row: int, column: int) -> Place:
        down, across = self.row_number(row), self.column_number(column)
        return Place(self.name, *((across, down) if self.transposed else (down, across)), self.book, self.printed)

    def width_of(self, row: int, column: int) -> int:
        """How many columns the cell is merged across."""
        return self._widths.get((self.row_number(row), self.column_number(column)), 1)

    def filled(self, row: int, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, Cell]]:
        cells = self.rows[row][start:stop] if 0 <= row < len(self.rows) else []
        return ((column, cell) for column, cell in enumerate(cells, start) if not is_blank(cell))

    def claim(self, top: int, left: int, bottom: int, right: int) -> None:
        self.claimed.append((top, left, bottom, right))

    def watch(self, watch: Watch, row: int, columns: Iterable[int]) -> None:
        self.watched |= {(row, column): watch for column in columns}

    def settle(self, fate: str, places: Iterable[Place]) -> None:
        """Claims cells that give the survey no value: as checked, or by the name of the rule that sets them aside."""
        self.settled |= {self.position(place.row, place.column): fate for place in places}

    def settle_row(self, fate: str, row: int, start: int = 0, stop: int | None = None) -> None:
        self.settled |= {(row, column): fate for column, _ in self.filled(row, start, stop)}

    def free_words(self) -> dict[int, list[tuple[int, str]]]:
        """The words that no table or list has claimed."""
        taken: dict[int, list[tuple[int, int]]] = {}
        for top, left, bottom, right in self.claimed:
            # The shorter of the two is gone through: a table is long, and has few words.
            rows = range(top, bottom + 1)
            for row in filter(rows.__contains__, self.words) if len(rows) > len(self.words) else rows:
                taken.setdefault(row, []).append((left, right))
        free = {
            row: [word for word in found if not any(left <= word[0] <= right for left, right in taken.get(row, ()))]
            for row, found in self.words.items()
        }
        return {row: found for row, found in free.items() if found}

    def turned(self) -> Sheet:
        """The sheet with rows for columns, for a table whose quantities run down the side."""
        width = max(map(len, self.rows), default=0)
        rows = [[self.at(row, column) for row in range(len(self.rows))] for column in range(width)]
        down, across = self.column_numbers, self.row_numbers
        turned = Sheet(self.name, rows, self.book, row_numbers=down, column_numbers=across, transposed=True)
        turned.printed = self.printed
        return turned

    @cached_property
    def words(self) -> dict[int, list[tuple[int, str]]]:
        """Row by row, the cells that hold text other than a bare number."""
        found = {}
        for number, row in enumerate(self.rows):
            try:
                sum(filter(None, row))  # type: ignore[arg-type]  # the quickest way to tell a row of numbers
            except TypeError:
                texts = [(at, cell) for at, cell in enumerate(row) if type(cell) is str and cell]
                if texts := [(at, text) for at, text in texts if not _NUMERAL.match(text)]:
                    found[number] = texts
        return found

    @cached_property
    def _widths(self) -> dict[tuple[int, int], int]:
        return {(top, left): right - left + 1 for top, left, _, right in self.merged}


def _position(numbers: Sequence[int], address: int) -> int:
    if not numbers:
        return address
    at = bisect_left(numbers, address)
    return at if at < len(numbers) and numbers[at] == address else -1


def _address(numbers: Sequence[int], at: int) -> int:
    if not numbers:
        return at
    return numbers[at] if at < len(numbers) else numbers[-1] + at - len(numbers) + 1


def is_percent_format(code: str) -> bool:
    """Whether a number format shows a hundred times the value. A sign that is quoted, or only a spacer, does not.

    >>> [is_percent_format(code) for code in ("0.0%_)", "0%;[Red]-0%", '0.0"%"', "0.0_%")]
    [True, True, False, False]
    """
    return "%" in code and "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", code)
