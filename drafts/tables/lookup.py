"""Linear interpolation, written as figures so that the live workbook does the same."""

from __future__ import annotations

import math
from typing import NamedTuple

from drafts.model.figure import (
    NOISE_DECIMALS,
    Excerpt,
    Figure,
    Floats,
    apply,
    as_figure,
    choose,
    named,
    require,
    round_half_away,
    settled,
)
from drafts.tables.table import Table

WIDEST_STEP = 1.0  # m of draught: never interpolated across
_MARGIN_ROWS, _MARGIN_METRES = 3, 0.05  # of a tank's table, carried either side of the rows used


class Lookup(NamedTuple):
    figure: Figure
    cells: list[tuple[int, int]]  # of the table, that went into it
    step: float  # between the two rows used; zero on a row


class _Position(NamedTuple):
    lower: Figure
    upper: Figure
    share: Figure
    indices: list[int]


def interpolate(table: Table, level: Figure, heading: Figure | None, owner: tuple[object, ...]) -> Lookup:
    """The caller has made sure that the table covers `level` and `heading`."""
    excerpt, offset = _excerpt(table, level.value)
    down = _locate(table.levels, level, excerpt, offset, ("row", "level"), owner)
    step = float(table.levels[down.indices[-1]] - table.levels[down.indices[0]])

    def in_column(column: Figure) -> Figure:
        lower, upper = (_cell(excerpt, row, column) for row in (down.lower, down.upper))
        return lower + (upper - lower) * down.share

    if heading is None:
        value, columns, coordinates = in_column(as_figure(1)), [0], [level]
    else:
        across = _locate(table.headings, heading, excerpt, 0, ("column", "heading"), owner)
        left, right = in_column(across.lower), in_column(across.upper)
        value, columns, coordinates = left + (right - left) * across.share, across.indices, [level, heading]
    cells = [(row, column) for row in down.indices for column in columns]
    return Lookup(Figure(value.value, "lookup", (value, *coordinates)), cells, round(step, 6))


def value_only(table: Table, level: float, heading: float | None) -> Lookup:
    """The same to the last bit, but without its formula, and so in a tenth of the time."""
    rows, down = _neighbours(table.levels, level)
    step = float(table.levels[rows[-1]] - table.levels[rows[0]])
    columns, across = ([0], 0.0) if heading is None else _neighbours(table.headings, heading)
    lower, upper = (table.values[row].tolist() for row in (rows[0], rows[-1]))
    left, right = (lower[at] + (upper[at] - lower[at]) * down for at in (columns[0], columns[-1]))
    too_wide = table.ship and round_half_away(step, NOISE_DECIMALS) > WIDEST_STEP
    value = math.nan if too_wide else left + (right - left) * across
    return Lookup(Figure(value, "constant"), [(row, column) for row in rows for column in columns], round(step, 6))


def _neighbours(marks: Floats, at: float) -> tuple[list[int], float]:
    """The one mark that it is on, or the two that it lies between; and its share of their step."""
    exact = round_half_away(at, NOISE_DECIMALS)
    index = int(marks.searchsorted(exact, side="right")) - 1
    if (below := float(marks[index])) == exact:
        return [index], 0.0
    return [index, index + 1], (at - below) / (float(marks[index + 1]) - below)


def _excerpt(table: Table, level: float) -> tuple[Excerpt, int]:
    first, stop = 0, len(table.levels)
    if not table.ship:
        low, at, high = table.levels.searchsorted([level - _MARGIN_METRES, level, level + _MARGIN_METRES])
        first, stop = max(0, min(int(low), int(at) - _MARGIN_ROWS)), max(int(high), int(at) + _MARGIN_ROWS) + 1
    headings = table.headings.tolist() if table.across else [table.title]
    rows = slice(first, stop)
    return Excerpt(table.title, table.level_title, table.levels[rows], headings, table.values[rows], table.ship), first


def _on(excerpt: Excerpt, op: str, value: float, *args: Figure) -> Figure:
    figure = Figure(value, op, args)
    figure.excerpt = excerpt
    return figure


def _cell(excerpt: Excerpt, row: Figure, column: Figure) -> Figure:
    value = excerpt.values[int(row.value) - 1, int(column.value) - 1] if row.known and column.known else math.nan
    return _on(excerpt, "cell", float(value), row, column)


def _locate(
    marks: Floats, at: Figure, excerpt: Excerpt, offset: int, ops: tuple[str, str], owner: tuple[object, ...]
) -> _Position:
    """Positions count from 1 within the excerpt, as Excel's do."""
    position_op, value_op = ops
    exact = settled(at)
    index = int(marks.searchsorted(exact.value, side="right")) - 1
    lower = named(_on(excerpt, position_op, index - offset + 1, exact), f"table_{position_op}", owner, None, "helper")
    below = _on(excerpt, value_op, float(marks[index]), lower)
    above = _on(excerpt, value_op, float(marks[index + 1]) if index + 1 < len(marks) else math.nan, lower + 1)
    between = (at - below) / (above - below)
    if excerpt.hydrostatic and position_op == "row":
        between = require(apply("<=", settled(above - below), WIDEST_STEP), between)
    on_a_mark = apply("=", exact, below)
    share = named(choose(on_a_mark, 0, between), "table_share", owner, None, "helper")
    return _Position(lower, lower + apply("SIGN", share), share, [index] if on_a_mark.value else [index, index + 1])
