"""Finds the rows of the hydrostatics that a form's displacement, TPC, LCF and MTC were interpolated between."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from drafts.model.layout_map import Entry
from drafts.model.place import Place
from drafts.reading.layouts.grid import decimals_of
from drafts.reading.layouts.learning.clues import LITERAL, Clues, Number
from drafts.reading.layouts.learning.sketch import Sketch, constant
from drafts.reading.layouts.learning.trim_terms import SPANS

WIDEST_STEP = 2.0  # m between two rows; the method has a narrower limit of its own
SHORTEST_WHOLE = 5  # rows
CURVES_REACH = 0.5  # m from a single row


class _Axis(NamedTuple):
    """A run of draughts, down a column or along a row."""

    draughts: list[Place]
    levels: list[float]
    across: bool

    @property
    def is_whole(self) -> bool:
        return len(self.levels) >= SHORTEST_WHOLE

    def beside(self, at: int, line: int) -> Place:
        return self.draughts[at]._replace(row=line) if self.across else self.draughts[at]._replace(column=line)


class _Column(NamedTuple):
    axis: _Axis
    line: int

    def entry(self, key: str, how: str = "") -> Entry:
        cells = tuple(self.axis.beside(at, self.line) for at in range(len(self.axis.levels)))
        return Entry(f"rows_{key}", cells=cells, draughts=tuple(self.axis.draughts), how=how)


class Rows:
    def __init__(self, clues: Clues) -> None:
        self.clues = clues

    @cached_property
    def _lines(self) -> dict[tuple[str, bool], dict[int, dict[int, float]]]:
        """Each sheet's numbers column by column, and row by row."""
        lines: dict[tuple[str, bool], dict[int, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
        for (sheet, column), rows in self.clues.columns.items():
            lines[sheet, False][column] = rows
            for row, value in rows.items():
                if Place(sheet, row, column) not in self.clues.in_tables or len(rows) < 40:
                    lines[sheet, True][row][column] = value
        return lines

    @cached_property
    def axes(self) -> list[_Axis]:
        """Whole tables first."""
        found = []
        for (sheet, across), lines in self._lines.items():
            for line, values in lines.items():
                levels = [
                    (at, value) for at, value in sorted(values.items()) if 0 < value < 35 and decimals_of(value) <= 2
                ]
                for run in _runs(levels):
                    places = [Place(sheet, *((line, at) if across else (at, line))) for at, _ in run]
                    found.append(_Axis(places, [round(level, 9) for _, level in run], across))
        return sorted(found, key=lambda axis: (not axis.is_whole, axis.across))

    def _columns(self, draught: float, axes: Sequence[_Axis]) -> Iterator[tuple[_Column, float, list[float]]]:
        """Every column beside the axes: its value at the draught, and the two values that give it."""
        for axis in axes:
            steps = [
                (abs(draught - (one + other) / 2) - abs(other - one) / 2, at)
                for at, (one, other) in enumerate(pairwise(axis.levels))
            ]
            outside, at = min(steps)
            if outside > (1e-9 if axis.is_whole else 3.0):  # rows left from another survey are found, to be refused
                continue
            share = (draught - axis.levels[at]) / (axis.levels[at + 1] - axis.levels[at])
            own, ends = axis.draughts[at][1 if axis.across else 2], [axis.draughts[at + step] for step in (0, 1)]
            for line, values in self._lines[ends[0].sheet, axis.across].items():
                pair = [values[key] for end in ends if (key := end.column if axis.across else end.row) in values]
                if len(pair) == 2 and line != own and abs(line - own) < 30:  # type: ignore[operator]
                    yield _Column(axis, line), pair[0] + share * (pair[1] - pair[0]), pair

    def _matching(self, number: Number, draught: Number, offset: float, axes: Sequence[_Axis]) -> _Column | None:
        """The column that gives the number at that draught; failing that, one whose nearest row does."""
        found: list[tuple[bool, bool, float, int, int, _Column]] = []
        for column, value, pair in self._columns(draught.value + offset, axes):
            step = abs(column.axis.levels[1] - column.axis.levels[0])
            rounding = abs(pair[1] - pair[0]) / step * (draught.slack(3) if draught.decimals < 6 else 0)
            off, slack = abs(value - number.value), number.slack(0 if abs(number.value) > 100 else 1) + rounding
            nearest = column.axis.is_whole and any(abs(own - number.value) < 1e-9 for own in pair)
            if (off <= slack or nearest) and self._is_used(column, number):
                found.append((off > slack, not column.axis.is_whole, off, _gap(column), len(found), column))
        return min(found)[-1] if found else None

    def _is_used(self, column: _Column, number: Number) -> bool:
        cells = [column.axis.beside(at, column.line) for at in (0, 1)]
        if column.axis.is_whole or number.place in cells:
            return column.axis.is_whole
        return True

    def explain(self, sketch: Sketch) -> None:
        """Looked-up figures become worked lines, and the rows that they come from become the inputs."""
        base, draught = sketch.inputs["table_displacement"], sketch.draught
        column = self._matching(base, draught, 0, self.axes)
        if not column and self._off_one_row(sketch):
            return
        if not column:
            return
        _explained(sketch, ["table_displacement"], [column.entry("displacement")])
        axes = [axis for axis in self.axes if axis.draughts[0].sheet == column.axis.draughts[0].sheet]
        axes = [axis for axis in axes if axis.is_whole == column.axis.is_whole]
        for key in ("tpc", "lcf"):
            lettered = sketch.how.get(key) == "lettered"
            if key in sketch.inputs and not lettered and (own := self._matching(sketch[key], draught, 0, axes)):
                _explained(sketch, [key], [own.entry(key, sketch.how.get(key, ""))])
        self._mtc(sketch, axes)

    def _mtc(self, sketch: Sketch, axes: Sequence[_Axis]) -> None:
        draught, span = sketch.draught, sketch.inputs.get("mtc_span", constant(SPANS[0])).value
        if "mtc_plus" in sketch.inputs:
            pair = [
                self._matching(sketch[key], draught, sign * span, axes)
                for key, sign in (("mtc_plus", 1), ("mtc_minus", -1))
            ]
            if all(pair):
                entries = [column.entry("mtc") for column in pair if column]
                _explained(sketch, ["mtc_plus", "mtc_minus"], list(dict.fromkeys(entries)))
        elif rate := sketch.inputs.get("mtc_rate"):
            whole = [axis for axis in axes if axis.is_whole]
            lows = {(id(own.axis), own.line): value for own, value, _ in self._columns(draught.value - span, whole)}
            for column, high, _ in self._columns(draught.value + span, whole):
                if abs(high - lows.get((id(column.axis), column.line), 0) - abs(rate.value)) <= rate.slack(2):
                    _explained(sketch, ["mtc_rate"], [column.entry("mtc")])
                    return

    def _off_one_row(self, sketch: Sketch) -> bool:
        """Code, line 161 b: a row's displacement, and so many centimetres at her TPC."""
        base, draught, tpc = sketch.inputs["table_displacement"], sketch.draught, sketch.inputs.get("tpc")
        pool = self.clues.sources(base)
        for row in pool.sized(draught.value - CURVES_REACH, draught.value + CURVES_REACH) if tpc else ():
            if tpc and row.decimals <= 2 and row.kind != LITERAL and abs(row.value - draught.value) > 1e-4:
                due, slack = base.value - 100 * tpc.value * (draught.value - row.value), base.slack()
                slack += 100 * tpc.value * draught.slack(3) if draught.decimals < 6 else 0
                for start in pool.matching(due, slack, 5):
                    beside = start.place.row == row.place.row or start.place.column == row.place.column
                    if start != base and start.value != base.value and beside:
                        sketch.inputs |= {"curve_draught": row, "curve_displacement": start}
                        _explained(sketch, ["table_displacement"], [])
                        return True
        return False


def _gap(column: _Column) -> int:
    first = column.axis.draughts[0]
    return abs(column.line - (first.row if column.axis.across else first.column))


def _explained(sketch: Sketch, keys: Sequence[str], entries: list[Entry]) -> None:
    sketch.lines |= {key: sketch.inputs.pop(key) for key in keys}
    sketch.lists += entries


def _runs(levels: Sequence[tuple[int, float]]) -> Iterator[list[tuple[int, float]]]:
    """Rows that go steadily up or down; and, where they are few, each two of them."""
    run: list[tuple[int, float]] = []
    for at, level in [*levels, (10**9, 0.0)]:
        step = level - run[-1][1] if run else 0.0
        steady = len(run) < 2 or step * (run[-1][1] - run[-2][1]) > 0
        if run and not (at - run[-1][0] <= 3 and 1e-9 < abs(step) <= WIDEST_STEP and steady):
            yield from [run] if len(run) >= SHORTEST_WHOLE else map(list, pairwise(run))
            run = run[-1:] if at - run[-1][0] <= 3 and 1e-9 < abs(step) <= WIDEST_STEP else []
        run.append((at, level))
