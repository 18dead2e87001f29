"""Spells out the symbols that head a tank's table: H for the height of the liquid, V for its volume."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from drafts.reading.formats.sheet import Sheet
from drafts.reading.values.units import split_units

_LEVELS = {"h", "н", "hs", "snd"}
_VOLUMES = {"v", "vnet", "vn"}
_ROWS_TRIED = 8


def spell_out_symbols(sheets: Sequence[Sheet]) -> None:
    """Rewrites headings that are only symbols as "Sounding" and "Volume", if the volume rises with the height."""
    for sheet in sheets:
        for row, words in sheet.words.items():
            symbols = [(index, _symbol(text)) for index, (_, text) in enumerate(words)]
            for (level, first), (volume, second) in pairwise(symbols):
                if first in _LEVELS and second in _VOLUMES and _rises(sheet, row, words[level][0], words[volume][0]):
                    for index, name in ((level, "Sounding"), (volume, "Volume")):
                        column, text = words[index]
                        spelt = " ".join([name, *(f"({unit})" for unit in split_units(text)[1][:1] if unit != text)])
                        sheet.rows[row][column], words[index] = spelt, (column, spelt)


def _symbol(text: str) -> str:
    return split_units(text)[0].strip().casefold() if len(text) < 14 else ""


def _rises(sheet: Sheet, header: int, level: int, volume: int) -> bool:
    cells = ((sheet.at(row, level), sheet.at(row, volume)) for row in range(header + 1, header + 1 + _ROWS_TRIED))
    pairs = sorted((one, two) for one, two in cells if isinstance(one, float) and isinstance(two, float))
    return len(pairs) > 2 and pairs[-1][1] > pairs[0][1] and all(low[1] <= high[1] for low, high in pairwise(pairs))
