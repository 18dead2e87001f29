"""Decides which tables by draught are pages of the ship's hydrostatics, and for what trim."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from drafts.model.figure import Floats
from drafts.model.findings import Finding
from drafts.model.place import Place
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.hydrostatics import thresholds as limit
from drafts.reading.books.table_body import Frame
from drafts.reading.values.units import unit_in

_LOAD_LINE = pattern(r"freeboard|^marks?\b|load ?line|deadweight|\bdwt\b|надводн|^марка|дедве[йи]т")


def figures(frame: Frame, column: int) -> Floats:
    """A column of lengths in metres, NaN where it cannot be read."""
    scale = unit_in(frame.title(column), "length") or 1.0
    return frame.numbers([column], "length", scale, (-1e6, 1e6))[0][:, 0]


@dataclass(eq=False)
class BookPage:
    """The rows under one header."""

    frame: Frame
    titles: dict[int, str]
    columns: dict[str, int]  # by quantity
    trims: dict[int, float]  # by row; empty if none is stated
    sign: float | Finding | None = None  # of those trims
    draughts: str | None = None  # as `Hydrostatics.draughts`
    number: float | None = None  # a bare one over the table, or as its sheet's name
    bare_trim: float | None = None  # that number, if it is a trim

    @property
    def layout(self) -> tuple[str, ...]:
        """The page's headings. Pages under the same ones are read alike, however few their rows."""
        return tuple(self.titles.values())

    @property
    def offsets(self) -> dict[str, int]:
        """Its `columns`, counted from the table's left."""
        return {key: at - self.frame.left for key, at in self.columns.items()}

    def place(self, column: int) -> Place:
        return self.frame.sheet.place(self.frame.header, column)

    def rows_by_trim(self) -> dict[float, Sequence[int]]:
        if len(self.tabulated_trims) == 1:
            return dict.fromkeys(self.tabulated_trims, self.frame.rows)
        rows: dict[float, list[int]] = {}
        for row, trim in self.trims.items():
            rows.setdefault(trim, []).append(row)
        return dict(rows)

    def continues(self, earlier: BookPage) -> bool:
        """Whether it goes on from the last draught of a page with the same headings."""
        if self.layout != earlier.layout or not len(self.levels) or not earlier.step:
            return False
        return bool(0 <= self.levels[0] - earlier.levels[-1] < earlier.step + limit.SAME_STEP)

    @cached_property
    def levels(self) -> Floats:
        levels = figures(self.frame, self.frame.level_column)
        sound: Floats = levels[np.isfinite(levels)]
        return sound

    @cached_property
    def steps(self) -> Floats:
        steps = np.round(np.diff(self.levels), 3)
        moving: Floats = steps[steps != 0]
        return moving

    @cached_property
    def step(self) -> float | None:
        """The usual distance between rows, if they run as a book's do."""
        if len(self.steps) < 3:
            return None
        usual = float(np.median(self.steps))
        even = np.mean(abs(self.steps - usual) < limit.SAME_STEP) > limit.EVEN_SHARE
        long_and_ordered = len(self.steps) >= limit.ORDERED_ROWS and np.mean(self.steps * usual > 0) > 0.9
        return abs(usual) if even or long_and_ordered else None

    @cached_property
    def stated_trims(self) -> set[float]:
        return set(self.trims.values()) or {0.0}

    @property
    def tabulated_trims(self) -> set[float]:
        return self.stated_trims if self.bare_trim is None else {self.bare_trim}

    @cached_property
    def has_load_line_headings(self) -> bool:
        return any(_LOAD_LINE.search(fold(title)) for title in self.titles.values())


def apply_bare_trims(pages: Sequence[BookPage]) -> None:
    """Gives each page that is titled by a bare number that number as its trim, if the numbers are trims.

    They are if one is negative, or if the same draughts come again under them. But 1, 2, 3 count pages, and 1.025 is a
    density.
    """
    numbered = {
        page: page.number
        for page in pages
        if page.number is not None and not page.trims and len(page.levels)
        if abs(page.number) <= limit.LARGEST_TRIM and round(page.number * 20, 6).is_integer()
    }
    repeated = any(
        numbered[one] != numbered[other] and len(np.intersect1d(one.levels, other.levels)) > 1
        for one, other in combinations(numbered, 2)
    )
    numbers = numbered.values()
    if any(n < 0 for n in numbers) or (repeated and any(n == 0 or not n.is_integer() for n in numbers)):
        for page, number in numbered.items():
            page.bare_trim = number + 0.0


def strangers(pages: Sequence[BookPage]) -> list[BookPage]:
    """Load lines, look-ups and the like: tables that only repeat, at draughts of their own, what the book gives."""
    book = [page for page in pages if page.step]
    return [page for page in pages if _is_stranger(page, book)]


def _is_stranger(page: BookPage, book: Sequence[BookPage]) -> bool:
    load_line = page.has_load_line_headings
    if page.step and not load_line:
        return False
    fuller = [
        other
        for other in book
        if other is not page and page.tabulated_trims <= other.tabulated_trims
        if set(page.columns) & set(other.columns)
    ]
    given = {key for other in fuller for key in other.columns}
    if not fuller or not set(page.columns) <= given:
        return False
    if page.step:  # a deadweight scale
        richer = [other for other in fuller if set(page.columns) < set(other.columns)]
        return sum(_covered(page, other) for other in richer) > len(page.levels) / 2
    if any(_continues(page, other) for other in fuller):
        return False
    return any(_covered(page, other) or (load_line and other.titles != page.titles) for other in fuller)


def _covered(page: BookPage, other: BookPage) -> int:
    """How many of the page's draughts fall among the other's rows."""
    inside = page.levels[(page.levels > other.levels.min()) & (page.levels < other.levels.max())]
    return sum(bool(abs(other.levels - level).min() <= (other.step or 0) / 2 + 1e-6) for level in inside)


def _continues(page: BookPage, other: BookPage) -> bool:
    """Returns whether a page has the other's step between rows, and draughts of the same series."""
    step = other.step or 1.0
    counts = (page.levels - other.levels[0]) / step
    return bool(
        np.allclose(abs(page.steps), step, atol=limit.SAME_STEP) and np.allclose(counts, counts.round(), atol=0.005)
    )
