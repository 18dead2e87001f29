"""The numbers on a form with no formulas. Any may be made from any other, and the nearer ones are likelier."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

from drafts.model.lines import CATEGORIES
from drafts.model.place import Place
from drafts.reading.layouts.grid import Grid, apart, decimals_of
from drafts.reading.layouts.meanings import meanings

CELL, LITERAL, PART = "cell", "literal", "part"
SHORTEST_TABLE, SURELY_A_TABLE = 12, 400  # rows
NEAREST = 110  # numbers that are looked at round one that has no formula
MOST_NUMBERS = 6000
_ROLES = frozenset(
    ("tpc", "lcf", "mtc", "lbp", "density", "cargo", "light_ship", "constant", "keel", "mean", *CATEGORIES)
)
_SLACKS = [0.5 * 10.0**-decimals + 1e-7 for decimals in range(8)]


@dataclass(frozen=True)
class Number:
    """A cell's value; or a number that the form takes for granted, or one that it calculates and does not show."""

    value: float
    place: Place
    kind: str = CELL

    @cached_property
    def decimals(self) -> int:
        return decimals_of(self.value)

    def slack(self, least_decimals: int = 0) -> float:
        """How far it may have been rounded."""
        return _SLACKS[max(self.decimals, least_decimals)]


class Pool:
    """Numbers that can be looked up by value. Equal ones keep the order they came in: the likeliest first."""

    def __init__(self, numbers: Iterable[Number]) -> None:
        self.rank = {number: at for at, number in enumerate(dict.fromkeys(numbers))}
        self._sorted = sorted(self.rank, key=lambda number: abs(number.value))
        self._sizes = [abs(number.value) for number in self._sorted]

    def __iter__(self) -> Iterator[Number]:
        return iter(self.rank)

    def __contains__(self, number: Number) -> bool:
        return number in self.rank

    def sized(self, low: float, high: float) -> list[Number]:
        """Whatever their sign."""
        found = self._sorted[bisect_left(self._sizes, low) : bisect_right(self._sizes, high)]
        return sorted(found, key=self.rank.__getitem__) if len(found) > 1 else found

    def matching(self, value: float, slack: float, least_decimals: int) -> list[Number]:
        """Those of that size, to within their own rounding and `slack`."""
        reach, size = slack + _SLACKS[least_decimals], abs(value)
        near = self.sized(size - reach, size + reach)
        return [own for own in near if abs(abs(own.value) - size) <= slack + own.slack(least_decimals)]


def distinct(numbers: Iterable[Number]) -> list[Number]:
    """The first of each value."""
    first: dict[float, Number] = {}
    for number in numbers:
        first.setdefault(round(number.value, 9), number)
    return list(first.values())


class Clues:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.columns: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)  # every number, by row
        for place, _ in grid.filled():
            if (value := grid.number(place)) is not None:
                self.columns[place.sheet, place.column][place.row] = value
        self.in_tables = {Place(key[0], row, key[1]) for key, own in self.columns.items() for row in _table_rows(own)}
        loose = [Place(sheet, row, column) for (sheet, column), own in self.columns.items() for row in own]
        loose = sorted((place for place in loose if place not in self.in_tables), key=grid.order)[:MOST_NUMBERS]
        self.numbers = [number for place in loose if (number := self.at(place))]
        self.everything = Pool(self.numbers)
        self.sources = cache(self._sources)

    def at(self, place: Place) -> Number | None:
        value = self.grid.number(place)
        return None if value is None else Number(value, place)

    def _sources(self, result: Number) -> Pool:
        """What it may be made from, or go into: the nearest first."""
        by_distance = sorted(self.numbers, key=lambda number: apart(number.place, result.place))
        return Pool(number for number in by_distance[: 8 * NEAREST] if number != result)

    def around(self, *places: Place) -> list[Number]:
        """A form may take its readings on one sheet, and work on another."""
        near = [sorted(self.numbers, key=lambda number: apart(number.place, place))[:NEAREST] for place in places]
        return list(dict.fromkeys(number for rank in zip(*near, strict=True) for number in rank))

    def meant(self, number: Number) -> frozenset[str]:
        """What the words beside it hint at."""
        labels = self.grid.labels(number.place) if number.kind == CELL else ()
        return frozenset().union(*(meanings(text) for _, text in labels))

    def worded(self, number: Number, meaning: str) -> float:
        """Points for a label that says so, and against one that says that it is something else."""
        if meaning in self.meant(number):
            return 4
        return -5 * bool(self.called(number) & (_ROLES - {meaning}))

    def called(self, number: Number) -> frozenset[str]:
        """What its own label hints at, or failing that its heading."""
        labels = self.grid.labels(number.place) if number.kind == CELL else ()
        return next(filter(None, (meanings(text) for _, text in labels)), frozenset())


def _table_rows(column: dict[int, float]) -> Iterator[int]:
    """The rows in which a column runs smoothly for a long way, as no column of a form does."""
    rows, start = sorted(column), 0
    for stop in [at + 1 for at, (one, other) in enumerate(pairwise([*rows, math.inf])) if other - one > 2]:
        run, start = rows[start:stop], stop
        if len(run) >= SHORTEST_TABLE:
            rises = [column[low] > column[high] for high, low in pairwise(run) if column[low] != column[high]]
            turns = sum(one != other for one, other in pairwise(rises))
            if turns <= len(run) / 8 or len(run) >= SURELY_A_TABLE:
                yield from run
