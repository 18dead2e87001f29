"""Looks for typing mistakes in a ship's tables. It names the cells and suggests a value, and corrects nothing."""

from __future__ import annotations

import warnings

import numpy as np

from drafts.model.figure import Floats
from drafts.model.findings import finding
from drafts.tables.doubts import blank_cells, copy_doubts, doubts_of
from drafts.tables.end_rows import hull_ends, tank_ends
from drafts.tables.interpolation import filled_in
from drafts.tables.ship import ShipTables
from drafts.tables.strays import (
    DIGITS,
    SCATTERS,
    Mask,
    Stray,
    copied_columns,
    falls,
    level_digit,
    off_the_line,
    when_full,
)
from drafts.tables.table import Doubt, Table

_DIGITS = np.array([10.0, 1.0, 0.1, 0.01])
_BEND = 0.001  # of the table's largest value: what a straight line across blank cells may miss
_CORRECTIONS = ("trim_correction", "deflection")  # among the hydrostatics
_RISING = ("displacement", "by_trim", "deadweight", "volume")
_OF_THE_HULL = (*_RISING, "tpc", "area", "lcf", "mtc")


def audit(tables: ShipTables) -> None:
    """Adds to the `doubts` of every table, and puts the worst first."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # NaN cells are expected
        for table in tables:
            table.last_digit = table.last_digit or _digit(table)
        ship = tables.hydrostatics.tables
        for key in sorted(ship, key=lambda key: key == "displacement"):  # after the TPC that it is held against
            table, correction = ship[key], key in _CORRECTIONS
            strays, general = off_the_line(table, correction=correction), list[Doubt]()
            if key == "displacement" and "tpc" in ship:
                breaks, general = _steps_against_tpc(table, ship["tpc"], {stray.row for stray in strays})
                strays += breaks
            if key in ("displacement", "by_trim"):
                strays += falls(table, strays)
            if key in _OF_THE_HULL:
                strays += hull_ends(table, strays, rising=key in _RISING)
            _record(table, strays, ship.get("displacement", table) if correction else table, general)
        for tank in tables.tanks.values():
            for key, table in tank.tables.items():
                contents = key in ("volume", "weight")
                strays = off_the_line(table, correction=not contents)
                if contents:
                    strays = _but_for_overshoot(table, strays)
                    strays += falls(table, strays)
                    strays += tank_ends(table, strays)
                _record(table, strays, tank.main if key.startswith(("volume", "weight")) else None, [])


def _but_for_overshoot(table: Table, strays: list[Stray]) -> list[Stray]:
    if not strays:
        return []
    full = when_full(table)
    return [
        stray
        for stray in strays
        if not (full[stray[:2]] and full[max(0, stray.row - 1) : stray.row + 2, stray.column].sum() > 1)
    ]


def _record(table: Table, strays: list[Stray], measure: Table | None, general: list[Doubt]) -> None:
    """Records a table's strays and doubts in it.

    A fault is sized against the values of `measure`, or with None against the table's levels.
    """
    doubts = general + _rows_out_of_order(table)
    if misplaced := {doubt.row: doubt for doubt in doubts if doubt.row is not None}:
        # A row under the wrong level is off the curve too, and that is no second fault.
        strays = [stray for stray in strays if not (stray.row in misplaced and _is_alone(stray, strays))]
    if strays:
        sizes = np.abs(measure.values if measure else table.levels)
        doubts += doubts_of(table, strays, max(table.last_digit, float(np.nanpercentile(sizes, 90))))
    doubts += _blanks_on_a_bend(table)
    if table.across == "trim":
        doubts += [doubt for first in copied_columns(table) for doubt in copy_doubts(table, first)]
    table.doubts = sorted([*table.doubts, *doubts], key=lambda doubt: -doubt.size)


def _blanks_on_a_bend(table: Table) -> list[Doubt]:
    """Doubts on blank cells, which get a straight line. The nearest column that has those rows shows what it misses."""
    if len(table.headings) < 2 or not any(np.isnan(block.values).any() for block in table.blocks):
        return []
    typed, whole = _typed_cells(table), float(np.nanmax(np.abs(table.values)))
    bridged, doubts = np.isfinite(table.values) & ~typed, []
    for column in np.flatnonzero(bridged.any(axis=0)).tolist():
        rows = np.flatnonzero(bridged[:, column])
        witnesses = np.flatnonzero(typed[rows].all(axis=0))
        if not witnesses.size:
            continue
        witness = table.frame.iloc[:, witnesses[np.abs(witnesses - column).argmin()]]
        misses = (filled_in(witness.mask(bridged[:, column])) - witness).to_numpy()
        off = np.flatnonzero(np.abs(misses) > max(DIGITS * table.last_digit, _BEND * whole)).tolist()
        if off:
            item = blank_cells(table, int(rows[0]), int(rows[-1]), column)
            doubts += [Doubt(row, column, item, float(misses[row]), abs(misses[row]) / whole) for row in off]
    return doubts


def _typed_cells(table: Table) -> Mask:
    typed = np.zeros(table.values.shape, bool)
    for block in table.blocks:
        rows, columns = np.nonzero(np.isfinite(block.values))
        headings = np.asarray(block.headings, float)[columns]
        typed[table.levels.searchsorted(block.levels[rows]), table.headings.searchsorted(headings)] = True
    return typed


def _is_alone(stray: Stray, strays: list[Stray]) -> bool:
    return not any(abs(other.row - stray.row) == 1 for other in strays)


def last_digit(values: Floats) -> float:
    """The coarsest decimal place that nine values in ten are rounded to.

    >>> last_digit(np.array([10.5, 11.0, 11.7]))
    0.1
    """
    sample = values[np.isfinite(values) & (values != 0)]
    sample = sample[:: max(1, len(sample) // 200)]
    units = sample / _DIGITS[:, None]
    rounded = (np.abs(units - np.rint(units)) < 0.02).sum(axis=1) * 10 >= 9 * len(sample)
    return float(next(iter(_DIGITS[rounded & (np.abs(units) >= 1).any(axis=1)]), 0.001))


def _digit(table: Table) -> float:
    """Taken from all its pages: the first may hold nothing but zeros."""
    typed = np.concatenate([block.values.ravel() / block.scale for block in table.blocks])
    return last_digit(typed) * abs(table.blocks[0].scale)


def _steps_against_tpc(displacement: Table, tpc: Table, known: set[int]) -> tuple[list[Stray], list[Doubt]]:
    """Between two rows the displacement must grow by 100 × TPC a metre."""
    sound = np.isfinite(tpc.values[:, 0])
    sound[[doubt.row for doubt in tpc.doubts if doubt.row is not None]] = False
    levels, tonnes = displacement.levels, displacement.values[:, 0]
    if not sound.any() or len(levels) < 2:
        return [], []
    known_rates, rows = tpc.frame.iloc[sound, 0], displacement.frame.index
    rates = filled_in(known_rates.reindex(known_rates.index.union(rows))).reindex(rows).to_numpy()
    steps, found = np.diff(levels), np.diff(tonnes)
    due = np.where(steps <= 1.001, 50 * (rates[1:] + rates[:-1]) * steps, np.nan)
    count = int(np.isfinite(due).sum())
    rounding = 2 * displacement.last_digit + 100 * steps * tpc.last_digit + 200 * rates[1:] * level_digit(displacement)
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
        return [], [Doubt(None, 0, item)]
    if count >= 6:  # the shell, or TPC for another density, shifts every step alike
        fits = np.abs(found - due) <= slack + 0.04 * due
        due = due * np.clip(found[fits].sum() / due[fits].sum(), 0.9, 1.1)
        slack = slack + SCATTERS * np.nanmedian(np.abs(found - due)) + 0.02 * due
    else:
        slack = slack + 0.04 * due
    excess = np.where(np.abs(found - due) > slack, found - due, 0.0)
    return _breaks(tonnes, excess, known), []


def _breaks(tonnes: Floats, excess: Floats, known: set[int]) -> list[Stray]:
    """Turns steps of the wrong size into stray rows."""
    strays = []
    for step in np.flatnonzero(excess).tolist():
        if {step, step + 1} & known:
            continue
        returns = step + 1 < len(excess) and excess[step] * excess[step + 1] < 0
        if len(excess) > 1 and step == 0 and not returns:
            strays.append(Stray(0, 0, float(tonnes[0] + excess[0])))
            continue
        strays.append(Stray(step + 1, 0, float(tonnes[step + 1] - excess[step])))
        if returns or (len(excess) > 1 and step == len(excess) - 1):
            known.add(step + 1)
        else:  # either row may be the wrong one
            strays.append(Stray(step, 0, np.nan))
    return strays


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
