"""One table of a ship's book: values by level, and perhaps by trim, heel, sag or station."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from drafts.model.figure import NOISE_DECIMALS, Floats
from drafts.model.findings import Finding, finding
from drafts.model.place import Place
from drafts.model.wording.text import Text
from drafts.tables.block import Block
from drafts.tables.merge import merged

if TYPE_CHECKING:
    from drafts.tables.lookup import Lookup


class Doubt(NamedTuple):
    """A finding about a table's cell, or with `row` None about all of it. It weighs more if the cell is used.

    The cells of one fault share one finding.
    """

    row: int | None
    column: int
    finding: Finding
    off_by: float | None = None  # in the table's unit
    size: float = 1.0  # of the fault, as a share of what the table measures: the worst is told first


def _sorted(blocks: Sequence[Block]) -> pd.DataFrame | None:
    """The frame of a table that is whole: pages under one header, with no row twice."""
    headings = list(blocks[0].headings)
    if len(set(headings)) < len(headings) or any(list(block.headings) != headings for block in blocks):
        return None
    levels, values = (
        np.concatenate([block.levels for block in blocks]),
        np.concatenate([block.values for block in blocks]),
    )
    steps = np.diff(levels)
    if np.isnan(values).any() or not ((steps > 0).all() or (steps < 0).all()):
        return None
    down, across = np.argsort(levels), np.argsort(headings)
    return frame_of(levels[down], np.asarray(headings, float)[across], values[down][:, across])


def frame_of(levels: Floats, headings: Floats, values: Floats) -> pd.DataFrame:
    return pd.DataFrame(values, index=np.asarray(levels, float), columns=headings, dtype=float, copy=False)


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
        self.doubts: list[Doubt] = []
        self.last_digit = 0.0  # of its values, once the audit has found it
        self.faults: dict[tuple[int, int], Finding] = {}
        self.looked_up: dict[tuple[float, float | None], Lookup] = {}  # a survey is calculated many times over
        frame = _sorted(blocks)
        if frame is None:
            frame, self.faults = merged(blocks, title)
        self.frame = frame

    def __getstate__(self) -> dict[str, object]:
        """What is stored or sent to another process: without the views of `frame`."""
        return {name: value for name, value in vars(self).items() if name not in ("levels", "headings", "values")}

    @cached_property
    def levels(self) -> Floats:
        return np.asarray(self.frame.index.values)

    @cached_property
    def headings(self) -> Floats:
        return np.asarray(self.frame.columns.values)

    @cached_property
    def values(self) -> Floats:
        return self.frame.to_numpy()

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
        """The faults of the cells that are not in `used`.

        Where most rows stand twice, that is one fault: two tables have run together.
        """
        faults = [fault for cell, fault in self.faults.items() if cell not in used]
        conflicts = [fault for fault in faults if fault.code == "table-conflict"]
        if len({row for row, _ in self.faults}) < max(6, len(self.levels) / 2) or not conflicts:
            return faults
        whole = finding("table-conflict.many", conflicts[0].place, table=self.title)
        return [whole, *(fault for fault in faults if fault.code != "table-conflict")]
