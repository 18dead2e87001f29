"""Looks for typing mistakes in a ship's tables. It names the cell and suggests a value, and corrects nothing.

Thresholds come from each table's own last digit and scatter. A knuckle, where the slope changes and
stays changed, is sound; a spike, where a row leaves the line and the next returns to it, is not.
"""

from __future__ import annotations

import warnings

import numpy as np

from drafts.model.figure import Floats
from drafts.model.findings import finding
from drafts.tables.ship import ShipTables
from drafts.tables.table import Doubt, Table

DIGITS = 4  # a spike is at least this many last digits ...
SCATTERS = 8  # ... and this many times the usual departure from the line
SLIPS = (-1, 0.001, 0.01, 0.1, 10, 100, 1000)  # what a lost sign or a slipped point multiplies by


def audit(tables: ShipTables) -> None:
    """Fills in the `doubts` of every table."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # NaN cells are expected
        for table in tables:
            table.doubts = _rows_out_of_order(table) + _spikes(table)
        for tank in tables.tanks.values():
            if tank.main:
                tank.main.doubts += _falls(tank.main)
        ship = tables.hydrostatics.tables
        if "displacement" in ship:
            if "tpc" in ship:
                ship["displacement"].doubts += _steps_against_tpc(ship["displacement"], ship["tpc"])
            ship["displacement"].doubts += _falls(ship["displacement"])


def last_digit(values: Floats) -> float:
    """The coarsest decimal place that nine values in ten are rounded to.

    >>> last_digit(np.array([10.5, 11.0, 11.7]))
    0.1
    """
    sample = values[np.isfinite(values) & (values != 0)]
    sample = sample[:: max(1, len(sample) // 200)]
    for digit in (10.0, 1.0, 0.1, 0.01, 0.001):
        units = sample / digit
        if len(sample) and np.mean(np.abs(units - np.round(units)) < 0.02) >= 0.9 and np.abs(units).max() >= 1:
            return digit
    return 0.001


def _digit(table: Table) -> float:
    block = table.blocks[0]
    table.last_digit = table.last_digit or last_digit(block.values.ravel() / block.scale) * abs(block.scale)
    return table.last_digit


def _level_digit(table: Table) -> float:
    """How far a level may be from the one its row was worked out for. Whole centimetres are exact."""
    return 0.001 if np.abs(table.levels * 100 - np.round(table.levels * 100)).max() > 0.01 else 0.0


def _suspect(table: Table, row: int, column: int, expected: float) -> Doubt:
    found, scale = float(table.values[row, column]), table.blocks[0].scale
    ratio = found / expected if expected else 0.0
    slip = next((slip for slip in SLIPS if abs(ratio / slip - 1) < 0.1), None)
    decimals = max(0, round(-np.log10(_digit(table) / abs(scale))))
    item = finding(
        "table-suspect" + ("" if slip is None else ".sign" if slip < 0 else ".point"),
        table.place_of(row, column),
        table=table.title,
        level=float(table.levels[row] / table.blocks[0].level_scale),
        found=found / scale,
        expected=round(float(expected / scale), decimals),
    )
    return Doubt(row, column, item, found - expected)


def _spikes(table: Table) -> list[Doubt]:
    levels, values = table.levels, table.values
    if len(levels) < 5:
        return []
    steps = np.diff(levels)[:, None]
    slopes = np.diff(values, axis=0) / steps
    # Beside the first and the last row there is a slope on one side only: the next but one stands in.
    padded = np.vstack([slopes[min(3, len(slopes) - 1)], slopes, slopes[max(-4, -len(slopes))]])
    before, into, out, after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    low, high = np.fmin(before, after), np.fmax(before, after)
    step_in, step_out = steps[:-1], steps[1:]
    peak = np.minimum((into - high) * step_in, (low - out) * step_out)
    dip = np.minimum((low - into) * step_in, (out - high) * step_out)
    excess = np.maximum(peak, dip)
    expected = values[:-2] + (values[2:] - values[:-2]) * step_in / (step_in + step_out)
    scatter = np.median(np.nan_to_num(np.abs(values[1:-1] - expected)), axis=0) if len(levels) > 8 else 0.0
    noise = np.maximum(DIGITS * _digit(table), SCATTERS * scatter) + 2 * _level_digit(table) * np.abs(high)
    bend = (high - low) * np.minimum(step_in, step_out)
    doubts = [
        _suspect(table, int(row) + 1, int(column), float(expected[row, column]))
        for row, column in zip(*np.nonzero(excess > noise + bend), strict=True)
    ]
    return doubts + _slipped_ends(table, {(doubt.row, doubt.column) for doubt in doubts})


def _slipped_ends(table: Table, known: set[tuple[int | None, int]]) -> list[Doubt]:
    """An end row has one neighbour, so only a lost sign or a slipped point can be told there."""
    levels, values, doubts, last = table.levels, table.values, [], len(table.levels) - 1
    for end, near, far in ((0, 1, 2), (last, last - 1, last - 2)):
        stride = (values[near] - values[far]) * (levels[end] - levels[near]) / (levels[near] - levels[far])
        expected = values[near] + stride
        slipped = (np.abs((values[end] / expected)[:, None] / SLIPS - 1) < 0.05).any(axis=1)
        gross = np.abs(values[end] - expected) > 4 * np.abs(stride) + DIGITS * _digit(table)
        for column in np.flatnonzero(slipped & gross).tolist():
            if not {(near, column), (far, column)} & known:
                doubts.append(_suspect(table, end, column, float(expected[column])))
    return doubts


def _falls(table: Table) -> list[Doubt]:
    """Contents that fall as the level rises, where no spike accounts for it."""
    rises = np.diff(table.values, axis=0) * (-1 if table.by_ullage else 1)
    known = {(doubt.row, doubt.column) for doubt in table.doubts}
    doubts = []
    for row, column in zip(*(axis.tolist() for axis in np.nonzero(rises < -1.5 * _digit(table))), strict=True):
        if not {(row, column), (row + 1, column)} & known:
            block = table.blocks[0]
            item = finding(
                "table-suspect.falls",
                table.place_of(row + 1, column),
                table=table.title,
                level=float(table.levels[row + 1] / block.level_scale),
                found=float(table.values[row + 1, column] / block.scale),
                before=float(table.values[row, column] / block.scale),
            )
            doubts += [Doubt(at, column, item, float(rises[row, column])) for at in (row, row + 1)]
    return doubts


def _steps_against_tpc(displacement: Table, tpc: Table) -> list[Doubt]:
    """Between two rows the displacement must grow by 100 × TPC a metre."""
    sound = np.isfinite(tpc.values[:, 0])
    sound[[doubt.row for doubt in tpc.doubts if doubt.row is not None]] = False
    levels, tonnes = displacement.levels, displacement.values[:, 0]
    if not sound.any() or len(levels) < 2:
        return []
    rates = np.interp(levels, tpc.levels[sound], tpc.values[sound, 0], left=np.nan, right=np.nan)
    steps, found = np.diff(levels), np.diff(tonnes)
    due = np.where(steps <= 1.001, 50 * (rates[1:] + rates[:-1]) * steps, np.nan)
    count = int(np.isfinite(due).sum())
    rounding = 2 * _digit(displacement) + 100 * steps * _digit(tpc) + 200 * rates[1:] * _level_digit(displacement)
    slack = rounding + 50 * np.abs(np.diff(rates)) * steps
    if count >= 6 and np.sum(np.abs(found - due) > slack + 0.04 * due) > count / 4:
        worst = int(np.nanargmax(np.abs(found / due - 1)))
        item = finding(
            "table-suspect.tpc",
            displacement.place_of(worst + 1, 0),
            level=float(levels[worst + 1]),
            rate=float(found[worst] / steps[worst] / 100),
            tpc=float(rates[worst + 1]),
        )
        return [Doubt(None, 0, item)]
    if count >= 6:  # the shell, or TPC for another density, shifts every step alike
        due = due * np.nansum(np.clip(found, 0.9 * due, 1.1 * due)) / np.nansum(np.where(np.isnan(found), 0, due))
        slack = slack + SCATTERS * np.nanmedian(np.abs(found - due)) + 0.02 * due
    else:
        slack = slack + 0.04 * due
    excess = np.where(np.abs(found - due) > slack, found - due, 0.0)
    return _breaks(displacement, excess)


def _breaks(table: Table, excess: Floats) -> list[Doubt]:
    """Turns steps of the wrong size into doubts about rows."""
    tonnes, known, doubts = table.values[:, 0], {doubt.row for doubt in table.doubts}, []
    for step in np.flatnonzero(excess).tolist():
        if {step, step + 1} & known:
            continue
        returns = step + 1 < len(excess) and excess[step] * excess[step + 1] < 0
        if len(excess) > 1 and step == 0 and not returns:
            doubts.append(_suspect(table, 0, 0, float(tonnes[0] + excess[0])))
        elif returns or (len(excess) > 1 and step == len(excess) - 1):
            doubts.append(_suspect(table, step + 1, 0, float(tonnes[step + 1] - excess[step])))
            known.add(step + 1)
        else:  # either row may be the wrong one
            doubt = _suspect(table, step + 1, 0, float(tonnes[step + 1] - excess[step]))
            doubts += [doubt, doubt._replace(row=step)]
    return doubts


def _rows_out_of_order(table: Table) -> list[Doubt]:
    """A level that does not lie between its neighbours on the sheet was mistyped."""
    doubts = []
    for block in table.blocks:
        levels = block.levels
        if len(levels) < 5:
            continue
        steps = np.sign(np.diff(levels))
        if (steps == steps[0]).all():
            continue
        way = np.sign(np.median(steps))
        span = (levels[2:] - levels[:-2]) * way
        usual = np.median(np.abs(np.diff(levels)))
        astray = (steps[:-1] * steps[1:] < 0) & (span > 0) & (span < 2.5 * usual)
        for index in (np.flatnonzero(astray) + 1).tolist():
            item = finding(
                "table-suspect.level",
                block.place(index, None),
                found=float(levels[index] / block.level_scale),
                expected=float((levels[index - 1] + levels[index + 1]) / 2 / block.level_scale),
            )
            if levels[index] in table.levels:  # not if its row has no value in this table
                doubts.append(Doubt(int(table.levels.searchsorted(levels[index])), 0, item))
    return doubts
