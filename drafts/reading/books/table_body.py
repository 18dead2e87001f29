"""What all of a ship's tables share: where the rows run, what heads the columns, and the numbers in between."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from itertools import islice
from operator import iadd, itemgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from drafts.model.figure import NOISE_DECIMALS, Floats
from drafts.model.findings import Finding, finding
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.formats.sheet import Cell, Sheet, is_blank, is_number
from drafts.reading.forms.labels import form_titled, lines_labelled
from drafts.reading.values.conventions import declared_sign, direction, only_direction
from drafts.reading.values.entries import Habits
from drafts.reading.values.numbers import UnreadableError, habit_of, is_nothing, read_quantity
from drafts.reading.values.units import is_unit, split_units, unit_in
from drafts.tables.block import Block
from drafts.tables.interpolation import filled_in

HEADER_DEPTH = 4  # rows from a table's header to its first numbers
HEADER_SPREAD = 16  # the same, counting rules and blank lines
CAPTION_REACH = 6  # rows above its header
_PREFIXES = {
    "trim": pattern(r"^(trim|tr|t|дифферент|диферент|дифф?|d)\b\.?|^(trim|tr)(?=[\d=+-])"),
    "heel": pattern(r"^(heel|list|hc|крен)\.?"),
    "station": pattern(r"^(station|stn|st|шп)\.?"),
}
_LEVEL = {"trim": pattern(r"even\W*(keel)?|e\.?k\.?|ровный киль|рівний кіль"), "heel": pattern(r"upright|без крена")}
_NEARLY_A_NUMBER = re.compile(r"\W*\w?[.,]?\d[\d.,]*\w?[^\w%]*")  # "l.5", "(0.5)"
_RULE = re.compile(r"[-−–—_=*+|─═\s]{3,}")
_PLAIN_NUMBER = re.compile(r"[-−]?\d{1,9}(?:\.\d\d?)?")  # three decimals could be thousands
AXIS_WORDS = {"trim": pattern(r"trim|диф+ерент"), "heel": pattern(r"heel|\blist\b|крен")}


class Heading(NamedTuple):
    """A column's trim, heel, sag or station. A lettered one has our sign already."""

    value: float
    axis: str | None
    lettered: bool = False


@lru_cache(maxsize=1024, typed=True)  # every page of a book has the same ones
def read_heading(cell: Cell, axis: str | None = None, unit: float | None = None) -> Heading | None:
    """The trim or heel that heads a column. None if the cell is no heading; UnreadableError if it is damaged.

    >>> read_heading("Tr=−0.5"), read_heading("1° S")
    (Heading(value=-0.5, axis='trim', lettered=False), Heading(value=-1.0, axis='heel', lettered=True))
    """
    if not isinstance(cell, str):
        return Heading(read_quantity(cell, "length", label_unit=unit).value, axis)
    text = fold(cell.replace("½", ".5").replace("º", "°").replace("_", " "))
    for name, words in _LEVEL.items():
        if words.fullmatch(fold(split_units(cell)[0])):
            return Heading(0.0, name, True)
    for name, prefix in _PREFIXES.items():
        if prefix.match(text) and re.search(r"\d", text):
            text, axis = prefix.sub("", text).lstrip(" =:"), name
            break
    if re.fullmatch(r"[?\ufffd]+\s*\d[\d.,]*\s*\w?", text):
        raise UnreadableError("cell-unreadable.minus", text=cell)
    text = re.sub(r"^(\d[\d.,]*)-$", r"-\1", text)
    axis = "heel" if "°" in text or "deg" in text else axis
    try:
        value, word, _ = read_quantity(text, "angle" if axis == "heel" else "length", (-30, 30), unit)
    except UnreadableError:
        return None
    if not word:
        return Heading(value, axis)
    return _lettered_heading(value, word, axis)


def _lettered_heading(value: float, word: str, axis: str | None) -> Heading | None:
    """The heading with the sign that its word gives; None if the word is no direction."""
    word = {"s": "stern", "h": "head"}.get(word, word) if axis == "trim" else word
    for name in [axis] if axis in ("trim", "heel", "sag") else ["trim", "heel"]:
        if name and (way := direction(word, name)):
            return Heading(way * abs(value) + 0.0, name, True)
    return None


@dataclass
class Frame:
    """Where one table stands on a sheet."""

    sheet: Sheet
    header: int
    left: int
    right: int  # past its last column
    level_column: int
    habits: Habits
    first: int = 0
    rows: Sequence[int] = ()
    moved: dict[tuple[int, int], Cell] = field(default_factory=dict)  # header cells, put over their numbers

    def find_rows(self, is_boundary: Callable[[int], bool], named: Sequence[int] = ()) -> bool:
        """Whether it has rows. Page headers and blank rows are passed over; the next table or a form's line ends it.

        A row with numbers in all the `named` columns is of the table, even if its own level is damaged.
        """
        sheet, column = self.sheet, self.level_column
        spread = range(self.header + 1, self.header + 1 + HEADER_SPREAD)
        reach = list(islice(filter(self._says_something, spread), HEADER_DEPTH))
        full = {row for row in reach if len(named) > 1 and all(is_number(sheet.at(row, at)) for at in named)}
        self.first = next((row for row in reach if _is_level(sheet.at(row, column)) or row in full), 0)
        if not self.first or any(
            is_boundary(row) for row in range(self.header + 2, self.first + 1) if row in sheet.words
        ):
            return False
        worded = filter(sheet.words.__contains__, range(self.first, len(sheet.rows)))
        stop = next((row for row in worded if is_boundary(row) or self._has_form_line(row)), len(sheet.rows))
        self.rows = [
            row
            for row, cells in enumerate(sheet.rows[self.first : stop], self.first)
            if (column < len(cells) and type(cells[column]) is float)
            or _is_level(sheet.at(row, column))
            or self._has_numbers(row)
        ]
        return bool(self.rows)

    def _says_something(self, row: int) -> bool:
        return any(not _is_rule(cell) for _, cell in self.sheet.filled(row))

    def _has_numbers(self, row: int) -> bool:
        return any(is_number(cell) for _, cell in self.sheet.filled(row, self.level_column + 1, self.right))

    def _has_form_line(self, row: int) -> bool:
        near = (
            text for at, text in self.sheet.words[row] if self.left <= at <= self.level_column + 1 and len(text) > 3
        )
        return any(
            form_titled(text) or lines_labelled(text) or lines_labelled(text, "tank", ("tank",)) for text in near
        )

    def claim(self) -> None:
        self.sheet.claim(self.header, self.left, self.rows[-1], self.right - 1)

    def stack(self, column: int) -> list[tuple[int, Cell]]:
        """The header cells over a column, with their rows."""
        cells = (
            (row, self.moved.get((row, column), self.sheet.at(row, column))) for row in range(self.header, self.first)
        )
        return [(row, cell) for row, cell in cells if not is_blank(cell) and not _is_rule(cell)]

    def title(self, column: int) -> str:
        """A column's header, with a row of units put in brackets."""
        texts = [cell for _, cell in self.stack(column) if isinstance(cell, str)]
        return " ".join(f"({text.strip('()[] ')})" if at and is_unit(text) else text for at, text in enumerate(texts))

    def above(self) -> Iterator[tuple[int, int, str]]:
        """The words over the table, the nearest row first, as far as the table before it."""
        for row in range(self.header - 1, max(-1, self.header - 1 - CAPTION_REACH), -1):
            if _is_level(self.sheet.at(row, self.level_column)):
                return
            yield from ((row, at, text) for at, text in self.sheet.words.get(row, []) if self.left <= at < self.right)

    def spanning(self, row: int, column: int) -> str:
        """The text in the row above a heading that reaches over it: "Trim by stern (m)"."""
        texts = [text for at, text in self.sheet.words.get(row - 1, []) if self.level_column < at <= column]
        return texts[-1] if texts else ""

    def headings(self, axis: str | None) -> tuple[dict[int, Heading], float | None, Finding | None]:
        """The numbered columns; the sign that their header words declare; and the fault of a damaged heading."""
        found: dict[int, Heading] = {}
        sign, fault = None, None
        for column in range(self.level_column + 1, self.right):
            for row, cell in self.stack(column):
                over = self.spanning(row, column)
                named_axis = next((name for name, words in AXIS_WORDS.items() if words.search(fold(over))), axis)
                try:
                    heading = read_heading(
                        cell,
                        named_axis,
                        unit_in(over, "length") if named_axis == "trim" and "corr" not in fold(over) else None,
                    )
                except UnreadableError as error:
                    fault = fault or error.at(self.sheet.place(row, column))
                    heading = _without_sign(cell)
                if heading and self._has_values(column):
                    name = heading.axis or "trim"
                    if name != "station" and not heading.lettered and (way := only_direction(over, name)):
                        heading = Heading(way * abs(heading.value) + 0.0, name, True)
                    sign = sign or (declared_sign(over, name) if name != "station" else None)
                    found[column] = heading
                    break
        return found, sign, fault or self._lost_heading(found)

    def _lost_heading(self, found: Collection[int]) -> Finding | None:
        """Returns the error for a column of figures whose heading is blank or damaged.

        If it were passed over, we would interpolate across it, and nothing would show that.
        """
        if len(found) < 2:
            return None
        row = next(row for row, _ in reversed(self.stack(min(found))))
        reach = range(max(min(found) - 1, self.level_column + 1), min(max(found) + 2, self.right))
        sample = self.rows[:: len(self.rows) // 5 + 1]
        lost = [at for at in reach if at not in found and all(is_number(self.sheet.at(row, at)) for row in sample)]
        for column in lost:
            cell, place = self.sheet.at(row, column), self.sheet.place(row, column)
            if isinstance(cell, str) and _NEARLY_A_NUMBER.fullmatch(cell) and not is_unit(cell):
                return finding("cell-unreadable", place, text=cell)
            if (
                len(lost) == 1
                and min(found) < column < max(found)
                and all(is_nothing(c) for _, c in self.stack(column))
            ):
                return finding("value-missing.heading", place)
        return None

    def _has_values(self, column: int) -> bool:
        return any(not is_blank(self.sheet.at(row, column)) for row in self.rows)

    def numbers(
        self, columns: Sequence[int], dimension: str, scale: float, bounds: tuple[float, float]
    ) -> tuple[Floats, dict[tuple[int, int], Finding], dict[tuple[int, int], str]]:
        """The values; the faults of those that are broken; and the letters typed beside any."""
        sheet = self.sheet
        with suppress(IndexError, TypeError):  # a short row, no column, or not all numbers
            picked = map(itemgetter(*columns), map(sheet.rows.__getitem__, self.rows))
            cells = reduce(iadd, picked, list[Cell]()) if len(columns) > 1 else list(picked)
            return _without_noise(_floats(cells).reshape(-1, len(columns)), scale), {}, {}
        values = np.full((len(self.rows), len(columns)), math.nan)
        faults, letters = {}, {}
        for across, column in enumerate(columns):
            typed = [sheet.at(row, column) for row in self.rows]
            habit = habit_of(cell for cell in typed[:: len(typed) // 50 + 1] if isinstance(cell, str))
            doubtful = []
            for down, cell in enumerate(typed):
                if type(cell) is float:
                    values[down, across] = cell * scale
                elif type(cell) is str and (plain := _plain(cell, scale, bounds)) is not None:
                    values[down, across] = plain
                elif not is_nothing(cell):
                    doubtful.append(down)
            for _ in range(2):  # a doubtful comma gets a second try, when its neighbours are known
                left = []
                for down in doubtful:
                    near = values[max(0, down - 1) : down + 2, across]
                    neighbour = next((float(value) for value in near if math.isfinite(value) and value), None)
                    try:
                        value, word, _ = read_quantity(
                            typed[down], dimension, bounds, scale, habit or self.habits.decimal_sign, neighbour
                        )
                    except UnreadableError as error:
                        left.append(down)
                        faults[down, across] = error.at(sheet.place(self.rows[down], column))
                        continue
                    values[down, across] = value
                    faults.pop((down, across), None)
                    if word:
                        letters[down, across] = word
                doubtful = left[::-1]
        return _without_noise(values), faults, letters

    def block(
        self, columns: Sequence[int], headings: Sequence[float], dimension: str, scale: float, largest: float = 1e7
    ) -> Block:
        values, faults, letters = self.numbers(columns, dimension, scale, (-largest, largest))
        for (down, across), _ in letters.items():
            place = self.sheet.place(self.rows[down], columns[across])
            faults[down, across] = finding(
                "cell-unreadable", place, text=self.sheet.at(self.rows[down], columns[across])
            )
            values[down, across] = math.nan
        return self.block_of(columns, headings, values, faults, scale)

    def block_of(
        self,
        columns: Sequence[int],
        headings: Sequence[float],
        values: Floats,
        faults: dict[tuple[int, int], Finding],
        scale: float,
    ) -> Block:
        """Returns these values with their levels and places.

        A row whose level is broken is put between its neighbours, so that using them is an error.
        """
        sheet, level_scale = self.sheet, self.level_scale
        levels, level_faults, letters = self.numbers([self.level_column], "length", level_scale, (-1, 60))
        levels = levels[:, 0]
        levels[[down for down, _ in letters]] = math.nan
        sound = np.isfinite(levels)
        if not sound.all() and sound.any():
            levels = np.array(filled_in(pd.Series(levels).where(sound)), float)
            for down in np.flatnonzero(~sound & np.isfinite(levels) & np.isfinite(values).any(axis=1)).tolist():
                place = sheet.place(self.rows[down], self.level_column)
                fault = level_faults.get((down, 0)) or finding("value-missing.level", place)
                values[down] = math.nan
                faults |= {(down, across): fault for across in range(len(columns))}
        keep = np.isfinite(levels)
        kept = np.cumsum(keep) - 1
        rows = np.asarray(self.rows)[keep].tolist()
        return Block(
            header=sheet.place(self.header, self.level_column),
            rows=[sheet.row_number(row) for row in rows] if sheet.row_numbers else rows,
            levels=levels[keep],
            headings=list(headings),
            columns=[sheet.column_number(column) for column in columns],
            values=values[keep],
            faults={(int(kept[down]), across): fault for (down, across), fault in faults.items() if keep[down]},
            scale=scale,
            level_scale=level_scale,
            transposed=sheet.transposed,
        )

    @property
    def level_scale(self) -> float:
        return unit_in(self.title(self.level_column), "length") or 1.0


def _floats(cells: Sequence[Cell]) -> Floats:
    """Returns the cells as an array, or raises TypeError: numpy alone would also take text, TRUE and FALSE."""
    if not {float, int}.issuperset(map(type, cells)):
        raise TypeError
    return np.fromiter(cells, float, len(cells))


def _plain(text: str, scale: float, bounds: tuple[float, float]) -> float | None:
    """Returns the scaled value of a plain number kept as text, or None if it needs the slower, full reading."""
    if not _PLAIN_NUMBER.fullmatch(text):
        return None
    value = float(text.replace("−", "-")) * scale
    return value if bounds[0] <= value <= bounds[1] else None


def _is_rule(cell: Cell) -> bool:
    return isinstance(cell, str) and _RULE.fullmatch(cell) is not None


def _is_level(cell: Cell) -> bool:
    return is_number(cell) or (
        isinstance(cell, str)
        and re.fullmatch(r"""\d[\d.,]*\s*(m|cm|mm|м|см|['′][\d\s.,"″'-]*)""", cell.strip()) is not None
    )


def _without_sign(cell: Cell) -> Heading | None:
    """Returns a damaged heading as if it had lost its minus. It serves only to list and audit the table."""
    size = re.search(r"\d[\d.]*", cell.replace(",", ".")) if isinstance(cell, str) else None
    with suppress(ValueError):
        return Heading(-float(size[0]), None) if size else None
    return None


def sign_of(headings: Sequence[Heading]) -> float | None:
    """+1 if every heading but zero is lettered."""
    return 1.0 if all(heading.lettered or not heading.value for heading in headings) else None


def with_zero_column(block: Block) -> Block:
    """The block with a column for zero: a correction for heel, trim or sag is zero where they are."""
    if 0.0 not in block.headings:
        block.headings, block.columns = [*block.headings, 0.0], [*block.columns, block.header.column]
        block.values = np.column_stack([block.values, np.zeros(len(block.levels))])
    return block


def _without_noise(values: Floats, scale: float = 1.0) -> Floats:
    with np.errstate(over="ignore"):  # an absurd number is told of by its cell, later
        return np.round(values * scale, NOISE_DECIMALS)
