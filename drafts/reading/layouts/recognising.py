"""Knows a saved map's form again, by the words that stand on it."""

from __future__ import annotations

from drafts.model.layout_map import LayoutMap
from drafts.reading.layouts.grid import Grid

ENOUGH = 0.8  # of the landmarks: a few change with the ship, or with the operation


def resembles(layout: LayoutMap, grid: Grid) -> bool:
    """Whether its words stand on the same sheets, wherever on them."""
    present = {(place.sheet, text) for place, text in grid.texts.items()}
    marks = {(place.sheet, text) for place, text in layout.landmarks.items()}
    sheets = {cell.sheet for entry in layout.inputs if entry.key.endswith("_port") for cell in entry.cells}
    return bool(marks or sheets) and len(marks & present) >= ENOUGH * len(marks) and sheets <= grid.sheets.keys()


def has_moved(layout: LayoutMap, grid: Grid) -> bool:
    """Whether rows or columns were put in or taken out: a landmark stands elsewhere than it did."""
    lost = {place: text for place, text in layout.landmarks.items() if grid.text(place) != text}
    strays = {(place.sheet, text) for place, text in grid.texts.items() if layout.landmarks.get(place) != text}
    moved = any((place.sheet, text) in strays for place, text in lost.items())
    return moved or len(lost) > (1 - ENOUGH) * len(layout.landmarks)
