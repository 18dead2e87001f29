"""Finds the cells that leave the curve of their column.

Thresholds come from each table's own last digit and scatter. A knuckle, where the slope changes and
stays changed, is sound; a spike or a run, where rows leave the line and the next returns to it, is not.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drafts.model.figure import Floats
from drafts.tables.table import Table

DIGITS = 4  # a spike is at least this many last digits ...
SCATTERS = 8  # ... and this many times the usual departure from the line
SLIPS = (-1, 0.001, 0.01, 0.1, 10, 100, 1000)  # what a lost sign or a slipped point multiplies by
LONGEST_RUN = 40  # rows
OVERSHOOT = 0.0005  # of a full tank: yards' programs pass the full volume and settle back

Mask = NDArray[np.bool_]


class Stray(NamedTuple):
    """A cell off its curve. Where it `fell`, `expected` is the row before."""

    row: int
    column: int
    expected: float  # NaN if the cell is only too near a fault to be trusted
    fell: bool = False


def level_digit(table: Table) -> float:
    """How far a level may be from the one its row was worked out for. Whole centimetres are exact."""
    centimetres = table.levels * 100
    return 0.001 if np.abs(centimetres - np.rint(centimetres)).max() > 0.01 else 0.0


def off_the_line(table: Table, *, correction: bool) -> list[Stray]:
    """Runs, spikes, and slips in the first and last rows."""
    levels, values = table.levels, table.values
    if len(levels) < 5:
        return []
    steps = np.diff(levels)[:, None]
    slopes = np.diff(values, axis=0) / steps
    # Beside the first and the last row there is a slope on one side only: the next but one stands in.
    padded = np.vstack([slopes[3], slopes, slopes[-4]])
    before, into, out, after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    low, high = np.fmin(before, after), np.fmax(before, after)
    step_in, step_out = steps[:-1], steps[1:]
    peak = np.minimum((into - high) * step_in, (low - out) * step_out)
    dip = np.minimum((low - into) * step_in, (out - high) * step_out)
    expected = values[:-2] + (values[2:] - values[:-2]) * step_in / (step_in + step_out)
    scatter = np.median(np.nan_to_num(np.abs(values[1:-1] - expected)), axis=0) if len(levels) > 8 else 0.0
    noise = np.maximum(DIGITS * table.last_digit, SCATTERS * scatter) + 2 * level_digit(table) * np.abs(high)
    stride = np.minimum(step_in, step_out)
    spiked = np.maximum(peak, dip) > noise + (high - low) * stride
    if correction and spiked.any():
        spiked &= ~_where_it_ends(values)[1:-1]
    spikes = [Stray(row + 1, column, float(expected[row, column])) for row, column in np.argwhere(spiked).tolist()]
    runs = _runs(table, slopes, np.abs(out - into) * stride > noise, noise, slips_only=correction)
    in_runs = {stray[:2] for stray in runs}
    strays = runs + [spike for spike in spikes if spike[:2] not in in_runs]
    return strays + _slipped_ends(table, {stray[:2] for stray in strays})


def _slipped(ratios: Floats, within: float = 0.1) -> Mask:
    return np.asarray((np.abs(ratios[..., None] / SLIPS - 1) < within).any(axis=-1))


def _where_it_ends(values: Floats) -> Mask:
    """A correction swings as the surface meets the tank's top or bottom, and is nil from there on."""
    ending = np.zeros(values.shape, bool)
    for way in (1, -1):
        rows = values[::way]
        nil = np.logical_and.accumulate(np.nan_to_num(rows[::-1]) == 0)[::-1]
        near = np.vstack([nil[3:], nil[-1:]])
        ending[::way][1:-1] |= near & (rows[:-2] != 0) & ~_slipped(rows[1:-1] / rows[:-2], 0.02)
    return ending


def _runs(table: Table, slopes: Floats, kinks: Mask, noise: Floats, *, slips_only: bool) -> list[Stray]:
    """Rows between two kinks, where the line before the first goes straight on after the second.

    A correction rises and falls by nature, so in one only lost signs and slipped points are sought.
    """
    levels, values, last = table.levels, table.values, len(table.levels) - 1
    if not kinks.any():
        return []
    ends = np.ones((1, values.shape[1]), bool)
    columns, rows = np.nonzero(np.vstack([ends, kinks, ends]).T)
    column_pitch = last + 2 * LONGEST_RUN  # laid end to end this far apart, no two columns are within reach
    first, second = _pairs_in_reach(columns * column_pitch + rows)
    start, stop, column = rows[first], rows[second], columns[first]
    open_ends = (start == 0).astype(int) + (stop == last)
    longest = np.array([LONGEST_RUN, 3, 0])[open_ends]
    paired = (stop - start > 2) & (stop - start - 1 <= longest)
    start, stop, column = start[paired], stop[paired], column[paired]
    span = levels[stop] - levels[start]
    chord = (values[stop, column] - values[start, column]) / span
    before = slopes[np.where(start == 0, stop, start - 1), column]
    after = slopes[np.where(stop == last, start - 1, stop), column]
    bend = np.maximum(np.abs(chord - before), np.abs(chord - after))
    sharp = np.minimum(np.abs(slopes[start, column] - chord), np.abs(slopes[stop - 1, column] - chord)) > 4 * bend
    strays: list[Stray] = []
    reached = (-1, -1)
    for pair in np.flatnonzero(sharp).tolist():
        top, bottom, across = int(start[pair]), int(stop[pair]), int(column[pair])
        if (across, top) < reached:
            continue
        found = values[top + 1 : bottom, across]
        line = values[top, across] + chord[pair] * (levels[top + 1 : bottom] - levels[top])
        off, least = np.abs(found - line), noise[top, across]
        if off.max() <= 2 * least + 2 * bend[pair] * span[pair] or not off.min() > max(least, off.max() / 2000):
            continue
        if not slips_only or _slipped(found / line).all():
            strays += [Stray(row, across, due) for row, due in enumerate(line.tolist(), top + 1)]
            reached = (across, bottom)
    return strays


def _pairs_in_reach(places: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The indices of every two rising places that have no more than the longest run between them.

    >>> np.transpose(_pairs_in_reach(np.array([0, 5, 41, 46, 99]))).tolist()
    [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]]
    """
    order = np.arange(len(places))
    partners = places.searchsorted(places + LONGEST_RUN + 1, side="right") - order - 1
    first = np.repeat(order, partners)
    return first, first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(partners) - partners, partners)


def _slipped_ends(table: Table, known: set[tuple[int, int]]) -> list[Stray]:
    """The strays in the first and the last row.

    An end row has one neighbour, so only a lost sign or a slipped point can be told there.
    """
    levels, values, strays, last = table.levels, table.values, [], len(table.levels) - 1
    for end, near, far in ((0, 1, 2), (last, last - 1, last - 2)):
        stride = (values[near] - values[far]) * (levels[end] - levels[near]) / (levels[near] - levels[far])
        expected = values[near] + stride
        gross = np.abs(values[end] - expected) > 4 * np.abs(stride) + DIGITS * table.last_digit
        for column in np.flatnonzero(_slipped(values[end] / expected, 0.05) & gross).tolist():
            if not {(near, column), (far, column)} & known:
                strays.append(Stray(end, column, float(expected[column])))
    return strays


def when_full(table: Table) -> Mask:
    """The cells of a tank's contents that are, within the overshoot, the full tank."""
    rows = table.values if table.by_ullage else table.values[::-1]
    full = rows[np.isfinite(rows).argmax(axis=0), np.arange(rows.shape[1])]
    return np.asarray(np.abs(table.values - full) <= OVERSHOOT * full)


def falls(table: Table, known: list[Stray]) -> list[Stray]:
    """Contents that fall as the level rises, where no known stray accounts for it."""
    values = table.values
    falling = np.diff(values, axis=0) * (-1 if table.by_ullage else 1) < -1.5 * table.last_digit
    if not falling.any():
        return []
    if not table.ship:
        full = when_full(table)
        falling &= ~(full[1:] & full[:-1])
    for row, column, *_ in known:
        falling[max(0, row - 1) : row + 1, column] = False
    edges = np.argwhere(np.diff(falling.T, prepend=False, append=False)).tolist()
    strays = []
    for (column, top), (_, bottom) in zip(edges[::2], edges[1::2], strict=True):
        # A long fall is one side of a hump or a hollow, whose other side rises and looks sound.
        reach = bottom - top - 1
        for row in range(max(0, top - reach), min(len(values), bottom + reach + 1)):
            fell = top < row <= bottom
            strays.append(Stray(row, column, float(values[row - 1, column]) if fell else np.nan, fell))
    return strays


def copied_columns(table: Table) -> list[int]:
    """The first of each two trims that have the same figures, where the trims beside them differ."""
    if len(table.headings) < 3:
        return []
    gaps, changes = np.diff(table.headings), np.abs(np.diff(table.values, axis=1))
    same = changes < table.last_digit / 2
    copies = []
    for pair in np.flatnonzero(same.sum(axis=0) >= 5).tolist():
        beside = [other for other in (pair - 1, pair + 1) if 0 <= other < len(gaps)]
        due = (changes[:, beside] / gaps[beside]).max(axis=1) * gaps[pair]
        telling = (due > DIGITS * table.last_digit) & np.isfinite(changes[:, pair])
        if telling.sum() >= max(5, np.isfinite(due).sum() / 2) and same[telling, pair].mean() >= 0.98:
            copies.append(pair)
    return copies
