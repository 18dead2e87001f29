"""Sets the numbers of a ship's tables into a finished workbook, as whole rows of its sheets' XML.

They are most of a computed workbook's cells, and through XlsxWriter the workbook takes half as long again.
No text passes through here.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from drafts.model.figure import Floats
from drafts.model.place import column_letters, column_number

_ROW = re.compile(r'<row r="(\d+)"[^>]*?(?:/>|>.*?</row>)', re.DOTALL)
_EXTENT = re.compile(r'<dimension ref="(?:\w+:)?([A-Z]+)\d+"')
_NOT_FINITE = re.compile(r"><v>-?(?:NAN|INF)</v>")


class TableBodies:
    """Those of one sheet. Rows and columns count from 0. Nothing else may stand in their rows."""

    def __init__(self) -> None:
        self._blocks: list[tuple[int, int, Floats]] = []

    def put(self, top: int, left: int, values: Floats) -> None:
        """NaN becomes #N/A."""
        self._blocks.append((top, left, values))

    def set_into(self, sheet: bytes) -> bytes:
        """The sheet's XML with these rows among its own."""
        head, body, tail = re.split("</?sheetData>", sheet.decode().replace("<sheetData/>", "<sheetData></sheetData>"))
        rows = {int(row[1]) - 1: row[0] for row in _ROW.finditer(body)}
        for row, text in self._rows():
            if row in rows:
                raise ValueError(f"row {row + 1} holds a table's numbers and something else")
            rows[row] = text
        width = max(left + values.shape[1] for _, left, values in self._blocks)
        body = _NOT_FINITE.sub(' t="e"><f>NA()</f><v>#N/A</v>', "".join(rows[row] for row in sorted(rows)))

        def extent(before: re.Match[str]) -> str:
            last_column = column_letters(max(width - 1, column_number(before[1])))
            return f'<dimension ref="A1:{last_column}{max(rows, default=0) + 1}"'

        return f"{_EXTENT.sub(extent, head)}<sheetData>{body}</sheetData>{tail}".encode()

    def _rows(self) -> Iterator[tuple[int, str]]:
        """Each row's number and XML. A band of rows that crosses the same blocks is written by one pattern."""
        blocks = sorted(self._blocks, key=lambda block: block[1])
        edges = sorted({edge for top, _, values in blocks for edge in (top, top + len(values))})
        for first, stop in pairwise(edges):
            crossed = {
                left: values[first - top : stop - top]
                for top, left, values in blocks
                if top <= first < top + len(values)
            }
            if not crossed:
                continue
            columns = (column_letters(left + at) for left, values in crossed.items() for at in range(values.shape[1]))
            pattern = "".join(['<row r="@">', *(f'<c r="{name}@"><v>%.16G</v></c>' for name in columns), "</row>"])
            for row, numbers in enumerate(np.hstack(list(crossed.values())).tolist(), first):
                yield row, pattern.replace("@", str(row + 1)) % tuple(numbers)
