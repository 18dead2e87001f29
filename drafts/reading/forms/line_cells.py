"""Which cells of a row belong to a label. Each rule is a function, with a picture of the sheet that needs it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, takewhile
from typing import TypeAlias

from drafts.model.lines import Line
from drafts.model.version import HINT
from drafts.reading.formats.sheet import Cell, Sheet, Watch, is_number
from drafts.reading.forms.columns import SurveyHeaders
from drafts.reading.forms.labels import says_difference, volume_unit
from drafts.reading.values.numbers import first_number
from drafts.reading.values.units import is_unit, split_units

REACH = 6  # columns to the right of a label within which its single value stands
_LONGEST_UNKNOWN_LABEL = 40
_ROUNDING = 0.0051
Cells: TypeAlias = list[tuple[int, Cell]]


def is_hint(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(HINT)


def _is_a_label(cell: Cell) -> bool:
    """Whether it is a label that we do not know, but short and with its colon."""
    return isinstance(cell, str) and len(cell) < _LONGEST_UNKNOWN_LABEL and cell.rstrip().endswith(":")


def is_bare_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and (is_unit(cell) or volume_unit(cell) == cell.strip("()[]. ") != "")


@dataclass
class LabelledRow:
    """A label, and the part of its row that lies before the next label."""

    sheet: Sheet
    columns: SurveyHeaders
    row: int
    label: str
    start: int
    stop: int | None

    @cached_property
    def _filled(self) -> Cells:
        return list(self.sheet.filled(self.row, self.start, self.stop))

    def values(self, numeric: bool, paired: bool) -> Cells:
        """The cells with the line's values. Hints, units, the next line's number and differences are not values."""
        cells = [(at, cell) for at, cell in self._filled if not (is_hint(cell) or (numeric and is_bare_unit(cell)))]
        cells = list(takewhile(lambda spot: not _is_a_label(spot[1]), cells))
        if self._ends_in_next_line_number(cells):
            cells = cells[:-1]
        differences = [at for at, cell in cells if paired and self._is_a_difference(at, cell)]
        self.sheet.settle("working", [self.sheet.place(self.row, at) for at in differences])
        return [(at, cell) for at, cell in cells if at not in differences]

    def watch(self, cells: Cells) -> None:
        """Marks the figures that must be accounted for: all in a row of the surveys, else those before further words.

        |          | Starting | Finishing |       |   |
        | Fuel oil | 500      | 494       | drums | 8 |
        """
        if not any(self.columns.over(at) for at, _ in cells):
            cells = list(takewhile(lambda spot: first_number(spot[1]) is not None, cells))
        self.sheet.watch(Watch(self.label, self.row), self.row, (at for at, _ in cells))

    def _ends_in_next_line_number(self, cells: Cells) -> bool:
        """Returns whether the last cell is the form's number for the next label, and so no value of this line.

        | Length  | 200 | 92 | Breadth   | 30 |
        | Draught | 12  | 96 | Freeboard | 5  |
        """
        if self.stop is None or len(cells) < 2:
            return False
        at, cell = cells[-1]
        return at == self.stop - 1 and is_number(cell) and not self.columns.over(at)

    def _is_a_difference(self, at: int, cell: Cell) -> bool:
        """Whether it is a difference: under a header of its own, which says so or whose figure is so.

        |          | Starting | Finishing | Burnt |
        | Fuel oil | 500      | 494       | 6     |
        """
        header = self.columns.asides.get(at)
        if header is None or self.columns.over(at):
            return False
        if says_difference(header):
            return True
        surveys = [other for column, other in self._filled if self.columns.over(column) and isinstance(other, float)]
        gaps = [0.0, *(abs(one - other) for one, other in combinations(surveys, 2))]
        return isinstance(cell, float) and any(abs(gap - abs(cell)) < _ROUNDING for gap in gaps)

    def stands_under_surveys(self, cells: Cells) -> bool:
        """Whether headers reach this part of the row, and its values, if it has any, are under them.

        |          |       | Starting | Finishing |
        | Keel (m) | 0.018 |          |           |   is not: one value for all surveys
        """
        reached = any(header.stop > self.start and self._before_stop(header.start) for header in self.columns.stages)
        return reached and (not cells or any(self.columns.over(at) for at, _ in cells))

    def single_values(self, item: Line, cells: Cells) -> Cells:
        """The first cell near the label. Further numbers may contradict it, so they are kept too.

        | Vessel  | TERN  | (ex SKUA) |   one value
        | Density | 1.021 | 1.023     |   two
        """
        near = [(at, cell) for at, cell in cells if at < self.start + REACH or (item.numeric and is_number(cell))]
        further = [
            (at, cell)
            for at, cell in near[1:]
            if item.numeric and is_number(cell) and (item.paired or self.columns.over(at))
        ]
        return [*near[:1], *further] or [(self.start, "")]

    def under_each_header(self, cells: Cells) -> Cells:
        """The cells under the headers. A blank has an address too, and a cell merged across headers stands under each.

        |         | Starting | Finishing |
        | Density |        1.021         |
        """
        headers = (*self.columns.stages, *self.columns.sides)
        starts = {max(header.start, self.start) for header in headers if header.stop > self.start}
        spots: dict[int, Cell] = {at: "" for at in sorted(starts) if self._before_stop(at)}
        for at, cell in cells:
            merged = range(at, at + self.sheet.width_of(self.row, at))
            spots |= {other: cell for other in merged if other == at or other in starts}
        return list(spots.items())

    def with_its_letter(self, item: Line, at: int, cell: Cell) -> Cell:
        """Returns the cell, joined to the letter in the next column if that gives its sign.

        |     | Starting |   | Finishing |   |
        | LCF | 2.4      | F | 0.6       | A |
        """
        after = self._after(at)
        lettered = isinstance(after, str) and after.strip().upper() in ("F", "A", "P", "S", "FWD", "AFT")
        signed = item.kind in ("position", "trim", "angle")
        return f"{cell} {after}" if signed and lettered and is_number(cell) else cell

    def label_with_unit(self, at: int) -> str:
        """Returns the label with the unit that stands after the value, or else before it, or else at the row's end.

        | Fresh water | 100 | 98  | t  |
        | Fuel oil    | 520 | 514 | m3 |
        """
        before = [cell for _, cell in self.sheet.filled(self.row, 0, at)]
        closing = [cell for column, cell in self._filled if column > at and not is_number(cell)][:1]
        units = (str(cell) for cell in (self._after(at), *before, *closing) if is_bare_unit(cell))
        unit, (bare, unit_in_label) = next(units, "").strip("()[] "), split_units(self.label)
        if unit and volume_unit(unit):  # a printed form's "(t)" does not turn it into a weight
            return f"{bare} ({unit})"
        return f"{self.label} ({unit})" if unit and not unit_in_label else self.label

    def _after(self, at: int) -> Cell:
        return self.sheet.at(self.row, at + self.sheet.width_of(self.row, at))

    def _before_stop(self, column: int) -> bool:
        return self.stop is None or column < self.stop
