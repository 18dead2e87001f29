"""Makes one frame of a table's blocks, and finds the cells on which they disagree."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from drafts.model.findings import Finding, finding
from drafts.model.wording.text import Text
from drafts.tables.block import Block
from drafts.tables.interpolation import filled_in

Faults = dict[tuple[int, int], Finding]  # by row and column of the frame


def merged(blocks: Sequence[Block], title: Text) -> tuple[pd.DataFrame, Faults]:
    cells = pd.concat([_cells(number, block) for number, block in enumerate(blocks)], ignore_index=True)
    if cells.empty:
        return pd.DataFrame(index=pd.Index([], dtype=float), columns=pd.Index([], dtype=float), dtype=float), {}
    distinct = cells.drop_duplicates(["level", "heading", "value"])
    again = distinct.duplicated(["level", "heading"])
    firsts = distinct[~again]
    frame = firsts.pivot(index="level", columns="heading", values="value").sort_index().sort_index(axis=1)
    if frame.shape[1] > 1:  # each column is interpolated over its own filled rows
        frame = filled_in(frame)
    values = frame.to_numpy(float, copy=True)
    faults: Faults = {}
    disputed = distinct[again].merge(firsts, on=["level", "heading"], suffixes=("", "_first"))
    for cell in pd.concat([disputed, firsts[firsts["value"].isna()]]).to_dict("records"):
        at = int(frame.index.searchsorted(cell["level"])), int(frame.columns.searchsorted(cell["heading"]))
        block, typed_at = blocks[int(cell["block"])], (int(cell["row"]), int(cell["column"]))
        fault = block.faults.get(typed_at) or faults.get(at)
        if fault is None and np.isnan(cell["value_first"]):
            continue  # its twin is broken, and is reported as such
        if fault is None:
            twin = blocks[int(cell["block_first"])].place(int(cell["row_first"]), int(cell["column_first"]))
            fault = finding(
                "table-conflict",
                block.place(*typed_at),
                table=title,
                level=cell["level"] / block.level_scale,
                one=cell["value_first"] / block.scale,
                other=cell["value"] / block.scale,
                twin=twin.cell,
            )
        values[at], faults[at] = np.nan, fault
    return pd.DataFrame(values, index=frame.index, columns=frame.columns), faults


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
