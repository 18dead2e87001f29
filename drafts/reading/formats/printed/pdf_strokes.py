"""Finds the strokes that are drawn through a PDF's words. A PDF has no struck type, only lines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

STRUCK = "\ue000"  # put before a struck word, until its cell is known
_THICKEST = 2.5  # points
_MIDDLE = 0.22  # of a word's height, up or down: an underline or a table's rule is farther from its middle


class Stroke(NamedTuple):
    down: float
    left: float
    right: float


def strokes_on(page: Any, raw: Any) -> list[Stroke]:
    """The level lines of the page itself, and not those of a stamp or a drawing that is placed on it."""
    boxes = (path.get_bounds() for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1))
    return [Stroke(-(top + low) / 2, left, right) for left, low, right, top in boxes if top - low < _THICKEST]


def is_struck(middle: float, left: float, right: float, height: float, strokes: Sequence[Stroke]) -> bool:
    slack = min(1.0, (right - left) / 4)
    return any(
        abs(stroke.down - middle) < _MIDDLE * height and stroke.left < left + slack and stroke.right > right - slack
        for stroke in strokes
    )
