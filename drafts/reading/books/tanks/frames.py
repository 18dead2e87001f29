"""Finds where the tables of tanks stand on a sheet, and which column of each holds its levels."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from drafts.model.figure import NOISE_DECIMALS, Floats
from drafts.model.wording.spelling import fold
from drafts.reading.books.hydrostatics.headings import quantity_of
from drafts.reading.books.table_body import AXIS_WORDS, HEADER_DEPTH, Frame, Heading
from drafts.reading.books.tanks import thresholds as limits
from drafts.reading.books.tanks.captions import caption_of, gauge_of, is_title
from drafts.reading.books.tanks.columns import adds_up, figures, is_percentage, number_in, runs_with, sample_of
from drafts.reading.books.tanks.pages import repair_rows
from drafts.reading.formats.sheet import KnownColumn, Sheet, is_number
from drafts.reading.values.entries import Habits
from drafts.reading.values.units import is_unit, split_units, unit_in


def frames_on(sheet: Sheet, habits: Habits) -> Iterator[Frame]:
    """Returns each page of each table, in the order of the sheet."""
    free = sheet.free_words()
    heads = {row: starts for row, words in free.items() if (starts := _worded_starts(sheet, row, words))}
    unworded = _unworded_heads(sheet, free, heads, habits)

    def is_boundary(row: int) -> bool:
        words = sheet.words[row]
        return row in heads or row in unworded or (len(words) < 3 and any(caption_of(text) for _, text in words))

    for row in sorted({*heads, *unworded}):
        starts = heads.get(row) or [unworded[row][0]]
        for left, right in zip(starts, [*starts[1:], _width_near(sheet, row)], strict=True):
            frame = Frame(sheet, row, left, right, left, habits)
            if frame.find_rows(is_boundary):
                if row in unworded:
                    _head_as(frame, left, unworded[row][1])
                _join_split_levels(frame)
                repair_rows(frame)
                if frame.rows:
                    frame.claim()
                    yield frame


def _worded_starts(sheet: Sheet, row: int, words: list[tuple[int, str]]) -> list[int]:
    """Returns the columns at which tables start in a row that names a gauge, or has "Trim" in its corner."""
    if gauges := [(at, gauge) for at, text in words if (gauge := gauge_of(text))]:
        starts = [at for at, gauge in gauges if gauge == gauges[0][1]]
        return [] if is_title(sheet, row, starts[0]) else [at for at in starts if at - 1 not in starts]
    at, text = words[0]
    is_corner = AXIS_WORDS["trim"].fullmatch(fold(text)) and len(list(sheet.filled(row))) > 3
    if is_corner and not _is_by_draught(words) and all(is_number(sheet.at(row + down, at)) for down in (1, 2, 3)):
        return [at]
    return []


def _is_by_draught(words: list[tuple[int, str]]) -> bool:
    return any(quantity_of(text) == "draught" for _, text in words)


def _unworded_heads(
    sheet: Sheet, free: dict[int, list[tuple[int, str]]], heads: dict[int, list[int]], habits: Habits
) -> dict[int, tuple[int, str]]:
    """Returns the level column and the gauge of the tables whose headings name none, by their header rows.

    A header that is once proved to be a tank's is so on every page.
    """
    proved: dict[tuple[object, ...], tuple[int, str]] = {}
    headers = {}
    for last in free:
        if any(last + down in sheet.words for down in range(1, limits.FEWEST_ROWS)):
            continue
        row = last - 1 if last - 1 in free and all(is_unit(text) for _, text in free[last]) else last
        words = free[row]
        if len(words) < 3 or any(last - up in heads for up in range(HEADER_DEPTH + 1)) or _is_by_draught(words):
            continue
        headers[row] = header = tuple(words)
        frame = Frame(sheet, row, words[0][0], len(sheet.rows[row]), words[0][0], habits)
        if header not in proved and frame.find_rows(lambda _: True) and (gauge := _gauge_by_physics(frame)):
            proved[header] = frame.left, gauge
    return {row: proved[header] for row, header in headers.items() if header in proved}


def _gauge_by_physics(frame: Frame) -> str | None:
    """Returns "sounding" or "ullage" for a table that only a tank can have.

    Its contents run with its first column, and it has a percentage of them, or both gauges, each down to zero.
    """
    rows = sample_of(frame.rows)
    levels, *others = (figures(frame.sheet, rows, at) for at in range(frame.left, frame.right))
    columns = {at: values for at, values in enumerate(others, frame.left + 1) if np.isfinite(values).all()}
    if len(rows) < limits.FEWEST_ROWS or not unit_in(frame.title(frame.left), "length") or not np.ptp(levels) > 0:
        return None
    volumes = [values for at, values in columns.items() if unit_in(frame.title(at), "volume")]
    ways = {runs_with(values, levels) for values in volumes} - {0}
    has_percentage = any(is_percentage(*pair) and np.ptp(pair[0]) > 50 for pair in permutations(columns.values(), 2))
    has_both = any(adds_up(values, levels) and min(values.min(), levels.min()) == 0 for values in columns.values())
    if len(ways) != 1 or not (has_percentage or has_both):
        return None
    return "sounding" if ways == {1} else "ullage"


def _head_as(frame: Frame, column: int, gauge: str, unit: str = "") -> None:
    unit = unit or next(iter(split_units(frame.title(column))[1]), "m")
    frame.moved |= {(row, column): "" for row, _ in frame.stack(column)}
    frame.moved[frame.header, column] = f"{gauge} ({unit})"


def _join_split_levels(frame: Frame) -> None:
    """Makes one level of whole metres in one column and centimetres in the next, or of feet and inches."""
    sheet = frame.sheet
    worded = (at for at, _ in sheet.words.get(frame.header, ()) if frame.left <= at < frame.right - 2)
    for at in [at for at in worded if gauge_of(str(sheet.at(frame.header, at)))]:
        beside = frame.title(at + 1)
        if beside and not is_unit(beside) and gauge_of(beside) != gauge_of(frame.title(at)):
            continue
        if all(is_number(cell) for _, cell in frame.stack(at + 1)) and frame.stack(at + 1):
            continue  # a trim
        if (levels := _joined(frame, at)) is None:
            continue
        for row, level in zip(frame.rows, levels.tolist(), strict=True):
            sheet.put(row, at, level)
        _head_as(frame, at, gauge_of(frame.title(at)) or "sounding", "m")
        frame.moved |= {(row, at + 1): "" for row, _ in frame.stack(at + 1)}
        sheet.known_columns.append(KnownColumn(frame.rows, at + 1, "level", True))


def _joined(frame: Frame, at: int) -> Floats | None:
    """Returns the levels in metres, if the whole units repeat and only the sum of both columns runs one way."""
    sheet = frame.sheet
    first = [number_in(sheet.at(row, at)) for row in frame.rows[:3]]
    if len(first) < 3 or (len(set(first)) == 3 and np.isfinite(first).all()):
        return None
    whole, part = figures(sheet, frame.rows, at), figures(sheet, frame.rows, at + 1)
    typed = np.where(np.isfinite(whole), np.arange(len(whole)), 0)
    whole = whole[np.maximum.accumulate(typed)]  # the metre is often printed only where it changes
    large = unit_in(frame.title(at), "length") or 1.0
    small = unit_in(frame.title(at + 1), "length") or (0.01 if part.max() >= limits.INCHES_A_FOOT else np.nan)
    levels = np.round(whole * large + part * small, NOISE_DECIMALS)
    steps = np.diff(levels)
    is_part = (whole % 1 == 0).all() and part.min() >= 0 and part.max() * small < large
    return levels if is_part and ((steps > 0).all() or (steps < 0).all()) else None


def finer_levels(frame: Frame, headings: dict[int, Heading]) -> dict[int, float]:
    """Returns what each column adds to its row's level, where ten columns divide the step from row to row."""
    values = np.array([heading.value for heading in headings.values()])
    if len(values) != 10 or len(frame.rows) < 3 or any(heading.axis for heading in headings.values()):
        return {}
    rows = frame.rows[len(frame.rows) // 2 - 1 :][:2]
    rises = np.diff([number_in(frame.sheet.at(row, at)) for row in rows for at in headings])
    runs_on = (rises > 0).all() or (rises < 0).all()
    if not (runs_on and values[1] > 0 and np.allclose(values, values[1] * np.arange(10))):
        return {}
    step = float(np.diff(figures(frame.sheet, rows, frame.left))[0]) * frame.level_scale
    is_even = np.abs(rises).max() < limits.EVEN_RISE * np.abs(rises).min()
    return {at: step * tenths / 10 for tenths, at in enumerate(headings)} if is_even and step > 0 else {}


def _width_near(sheet: Sheet, row: int) -> int:
    """Returns how many columns are filled around a header row. One wide drawing pads every row of a sheet."""
    near = sheet.rows[max(0, row - limits.HEAD_REACH) : row + limits.HEAD_REACH]
    width = max(map(len, near))
    while width > 2 and not any(
        len(cells) > width - 2 and any(cell != "" for cell in cells[width - 2 : width]) for cells in near
    ):
        width -= 1
    return width
