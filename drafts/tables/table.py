"""One table of a ship's book: values by level, and perhaps by trim, heel, sag or station."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from drafts.model.figure import NOISE_DECIMALS, Floats
from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.text import Text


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


class Doubt(NamedTuple):
    """A finding about a table's cell, or with `row` None about all of it. It weighs more if the cell is used."""

    row: int | None
    column: int
    finding: Finding
    off_by: float | None = None  # in the table's unit


class Table:
    """Levels rise down `frame` and headings rise across it. A broken or disputed cell is NaN."""

    def __init__(
        self, title: Text, level_title: Text, blocks: Sequence[Block], *, across: str | None = None, ship: bool = False
    ) -> None:
        self.title, self.level_title, self.blocks = title, level_title, blocks
        self.across = across  # "trim", "heel", "sag", "station", or None for a single column
        self.ship = ship  # by draught, as against a tank's
        self.by_ullage = False
        self.per_degree = False
        self.sign: float | Finding | None = None  # of the headings, if the table itself says
        self.sign_place: Place | None = None  # where to say it
        self.fault: Finding | None = None  # the table cannot be used at all
        self.faults: dict[tuple[int, int], Finding] = {}
        self.doubts: list[Doubt] = []
        self.last_digit = 0.0  # of its values, once the audit has found it
        self.frame = self._merge()
        self.levels: Floats = self.frame.index.to_numpy(float)
        self.headings: Floats = self.frame.columns.to_numpy(float)
        self.values: Floats = self.frame.to_numpy(float)

    @property
    def place(self) -> Place:
        return self.blocks[0].header

    @property
    def first(self) -> float:
        return float(self.levels[0])

    @property
    def last(self) -> float:
        return float(self.levels[-1])

    def covers(self, level: float) -> bool:
        return self.first <= round(level, NOISE_DECIMALS) <= self.last

    def place_of(self, row: int, column: int) -> Place:
        for block in self.blocks:
            if self.headings[column] in block.headings:
                for index in np.flatnonzero(block.levels == self.levels[row]):
                    return block.place(int(index), list(block.headings).index(self.headings[column]))
        return self.place

    def faults_outside(self, used: Container[tuple[int, int]] = ()) -> list[Finding]:
        """Where most rows stand twice, that is one fault: two tables have run together."""
        faults = [fault for cell, fault in self.faults.items() if cell not in used]
        conflicts = [fault for fault in faults if fault.code == "table-conflict"]
        if len({row for row, _ in self.faults}) < max(6, len(self.levels) / 2) or not conflicts:
            return faults
        whole = finding("table-conflict.many", conflicts[0].place, table=self.title)
        return [whole, *(fault for fault in faults if fault.code != "table-conflict")]

    def _merge(self) -> pd.DataFrame:
        block = self.blocks[0]
        steps = np.diff(block.levels)
        tidy = len(self.blocks) == 1 and len(set(block.headings)) == len(block.headings)
        if tidy and not np.isnan(block.values).any() and ((steps > 0).all() or (steps < 0).all()):
            down, across = np.argsort(block.levels), np.argsort(block.headings)
            headings = np.asarray(block.headings, float)[across]
            return pd.DataFrame(block.values[down][:, across], index=block.levels[down], columns=headings)
        return self._merge_cell_by_cell()

    def _merge_cell_by_cell(self) -> pd.DataFrame:
        cells = pd.concat([_cells(number, block) for number, block in enumerate(self.blocks)], ignore_index=True)
        if cells.empty:
            return pd.DataFrame(index=pd.Index([], dtype=float), columns=pd.Index([], dtype=float), dtype=float)
        distinct = cells.drop_duplicates(["level", "heading", "value"])
        again = distinct.duplicated(["level", "heading"])
        firsts = distinct[~again]
        frame = firsts.pivot(index="level", columns="heading", values="value").sort_index().sort_index(axis=1)
        if frame.shape[1] > 1:  # each column is interpolated over its own filled rows
            frame = frame.interpolate(method="index", limit_area="inside")
        values = frame.to_numpy(float, copy=True)
        disputed = distinct[again].merge(firsts, on=["level", "heading"], suffixes=("", "_first"))
        for cell in pd.concat([disputed, firsts[firsts["value"].isna()]]).to_dict("records"):
            at = int(frame.index.searchsorted(cell["level"])), int(frame.columns.searchsorted(cell["heading"]))
            block, typed_at = self.blocks[int(cell["block"])], (int(cell["row"]), int(cell["column"]))
            fault = block.faults.get(typed_at) or self.faults.get(at)
            if fault is None and np.isnan(cell["value_first"]):
                continue  # its twin is broken, and is reported as such
            if fault is None:
                twin = self.blocks[int(cell["block_first"])].place(int(cell["row_first"]), int(cell["column_first"]))
                fault = finding(
                    "table-conflict",
                    block.place(*typed_at),
                    table=self.title,
                    level=cell["level"] / block.level_scale,
                    one=cell["value_first"] / block.scale,
                    other=cell["value"] / block.scale,
                    twin=twin.cell,
                )
            values[at], self.faults[at] = np.nan, fault
        return pd.DataFrame(values, index=frame.index, columns=frame.columns)


def _cells(number: int, block: Block) -> pd.DataFrame:
    """A row for each cell of the block that is filled or broken."""
    present = ~np.isnan(block.values)
    for at in block.faults:
        present[at] = True
    rows, columns = np.nonzero(present)
    return pd.DataFrame(
        {
            "level": block.levels[rows],
            "heading": np.asarray(block.headings, float)[columns],
            "value": block.values[rows, columns],
            "block": number,
            "row": rows,
            "column": columns,
        }
    )
