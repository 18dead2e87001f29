"""The one way to look a value up: pandas finds the rows and columns of a table's frame, and interpolates."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import pandas as pd

from drafts.model.figure import NOISE_DECIMALS
from drafts.tables.interpolation import between
from drafts.tables.table import Table

WIDEST_STEP = 1.0  # m of draught: no line of a survey is interpolated across more


class Span(NamedTuple):
    """Where a level lies among the rows, or a heading among the columns."""

    positions: tuple[int, ...]  # the one that it is on, or the two that it is between; none if it is outside
    step: float = 0.0  # between the two
    share: float = 0.0  # of that step


class Lookup(NamedTuple):
    value: float
    rows: Span
    columns: Span

    @property
    def cells(self) -> list[tuple[int, int]]:
        """The cells of the table that went into the value."""
        return [(row, column) for row in self.rows.positions for column in self.columns.positions]


_OUTSIDE, _FIRST_COLUMN = Span(()), Span((0,))


def look_up(table: Table, level: float, heading: float | None = None) -> Lookup:
    """The value, and the cells that it came from. It is NaN outside the table, and beside a blank cell.

    With no `heading`, the first column is read.
    """
    if (level, heading) not in table.looked_up:
        table.looked_up[level, heading] = _found(table, level, heading)
    return table.looked_up[level, heading]


def _found(table: Table, level: float, heading: float | None) -> Lookup:
    frame = table.frame
    rows = _span(frame.index, level)
    columns = _FIRST_COLUMN if heading is None else _span(frame.columns, heading)
    if not rows.positions or not columns.positions:
        return Lookup(math.nan, rows, columns)
    cells = table.values
    in_columns = [_along(rows, [cells.item(row, column) for row in rows.positions]) for column in columns.positions]
    return Lookup(_along(columns, in_columns), rows, columns)


def _span(marks: pd.Index[Any], at: float) -> Span:
    exact = round(at, NOISE_DECIMALS)
    position = int(marks.searchsorted(exact, side="right")) - 1
    if position < 0:
        return _OUTSIDE
    below = float(marks[position])
    if below == exact:
        return Span((position,))
    if position + 1 == len(marks):
        return _OUTSIDE
    step = float(marks[position + 1]) - below
    return Span((position, position + 1), step, (at - below) / step)


def _along(span: Span, values: list[float]) -> float:
    if values[0] == values[-1]:  # on a row, or between two cells that are alike
        return values[0] + 0.0  # never −0
    return between(values[0], values[-1], span.share)
