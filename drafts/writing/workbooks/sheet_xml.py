"""Writes a sheet's cells as XML, for setting into the file that XlsxWriter makes of everything else.

XlsxWriter takes five to ten times as long a cell, and searches every formula for newer functions that we do not use.
"""

from __future__ import annotations

import re
from collections import defaultdict
from functools import lru_cache
from html import escape
from typing import Any

import numpy as np

from drafts.model.figure import Floats
from drafts.model.place import column_letters, column_number

_LONGEST_TEXT = 32_767  # characters, in Excel
_NOT_IN_XML = re.compile(r"[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ROW = re.compile(r'<row r="(\d+)"(?: spans="[^"]*")?([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)
_CELL = re.compile(r'<c r="([A-Z]+)[^>]*?(?:/>|>.*?</c>)', re.DOTALL)


@lru_cache(maxsize=4096)  # labels and units come round again
def _escaped(text: str) -> str:
    """
    >>> _escaped("a<b\\x07_x0041_")
    'a&lt;b_x0007__x005F_x0041_'
    """
    return _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text, False))


class SheetCells:
    """Rows and columns count from 0. A cell that is put here outranks one that XlsxWriter was given."""

    def __init__(self) -> None:
        self._cells: dict[int, dict[int, str]] = defaultdict(dict)
        self._tables: dict[tuple[int, int], list[tuple[int, Floats]]] = defaultdict(list)  # by top and height

    def put(self, row: int, column: int, style: Any, value: float | str | None, formula: str = "") -> None:
        """With a `formula`, the `value` is its stored result."""
        head = f'<c r="{column_letters(column)}{row + 1}" s="{style.xf_index or style._get_xf_index()}"'
        formula = formula and f"<f>{escape(formula, False)}</f>"
        if value is None:
            cell = f"{head}/>"
        elif not isinstance(value, str):
            cell = f"{head}>{formula}<v>{value if formula else format(value, '.16G')}</v></c>"
        elif formula:
            cell = f'{head} t="str">{formula}<v>{_escaped(value)}</v></c>' if value else f"{head}>{formula}<v></v></c>"
        else:
            cell = f'{head} t="inlineStr"><is><t xml:space="preserve">{_escaped(value[:_LONGEST_TEXT])}</t></is></c>'
        self._cells[row][column] = cell

    def put_numbers(self, top: int, left: int, values: Floats) -> None:
        self._tables[top, len(values)].append((left, values))

    def set_into(self, xml: str) -> str:
        head, body, tail = re.split(r"</?sheetData>", xml.replace("<sheetData/>", "<sheetData></sheetData>"))
        rows, looks = self._cells, {}
        for number, look, cells in _ROW.findall(body):
            looks[row := int(number) - 1] = look
            rows[row] = {column_number(cell[1]): cell[0] for cell in _CELL.finditer(cells)} | rows[row]
        width = 1 + max((max(cells, default=0) for cells in rows.values()), default=0)
        for (top, _), blocks in self._tables.items():
            columns = [left + at for left, values in blocks for at in range(values.shape[1])]
            width, values = max(width, max(columns) + 1), np.hstack([values for _, values in blocks])
            for run in np.split(np.arange(len(columns)), np.flatnonzero(np.diff(columns) != 1) + 1):
                self._fill(top, columns[run[0]], values[:, run])
        body = "".join(
            f'<row r="{row + 1}"{looks.get(row, "")}>{"".join(map(cells.__getitem__, sorted(cells)))}</row>'
            for row, cells in sorted(rows.items())
        )
        extent = f'<dimension ref="A1:{column_letters(width - 1)}{max(rows, default=0) + 1}"'
        return f"{re.sub('<dimension ref=.[^/]*', extent, head, count=1)}<sheetData>{body}</sheetData>{tail}"

    def _fill(self, top: int, left: int, values: Floats) -> None:
        """Each row's numbers stand as one cell, at their first column."""
        is_short = bool(((np.abs(values) < 1e7) & (np.round(values, 6) == values)).all())
        number = "%.14g" if is_short else "%r"  # the first is quicker, and then loses nothing
        cells = "".join(f'<c r="{column_letters(left + at)}#"><v>{number}</v></c>' for at in range(values.shape[1]))
        has_gaps = np.isnan(values).any()
        for row, numbers in enumerate(values.tolist(), top):
            text = cells.replace("#", str(row + 1)) % tuple(numbers)
            self._cells[row][left] = text.replace("><v>nan</v>", ' t="e"><f>NA()</f><v>#N/A</v>') if has_gaps else text
