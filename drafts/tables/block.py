"""A table, or part of one, as it was typed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from drafts.model.figure import Floats
from drafts.model.findings import Finding
from drafts.model.place import Place


@dataclass
class Block:
    """A run of rows as they stand on a sheet, in metres and tonnes. A table may be typed in several."""

    header: Place  # of the level column
    rows: Sequence[int]
    levels: Floats
    headings: Sequence[float]
    columns: Sequence[int]
    values: Floats  # NaN where blank or broken
    faults: dict[tuple[int, int], Finding] = field(default_factory=dict)
    scale: float = 1.0  # what a typed value was multiplied by
    level_scale: float = 1.0
    transposed: bool = False

    def place(self, row: int, column: int | None) -> Place:
        """The cell of a value, or of its level if `column` is None."""
        if self.transposed:
            down = self.header.row if column is None else self.columns[column]
            return self.header._replace(row=down, column=self.rows[row])
        across = self.header.column if column is None else self.columns[column]
        return self.header._replace(row=self.rows[row], column=across)
