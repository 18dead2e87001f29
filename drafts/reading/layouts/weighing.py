"""What a form's formulas give away about its deductibles: one that was not measured, or a tank that is not counted."""

from __future__ import annotations

import re
from collections.abc import Iterator

from drafts.model.findings import Finding, finding
from drafts.model.layout_map import Entry, LayoutMap
from drafts.model.lines import CATEGORIES, line
from drafts.model.place import Place
from drafts.model.wording.text import Text, joined
from drafts.reading.layouts.grid import Grid, shifted
from drafts.reading.layouts.meanings import category_of
from drafts.reading.layouts.workings import Workings

LARGEST_SOUNDING = 35.0  # a smaller number beside a tank's name may rightly feed nothing
REACH = 6  # rows from a tank that is counted to one that is not


def label_of(entry: Entry) -> Text:
    return joined(entry.stage and entry.stage.label, line(entry.key).label)


def doubts_of_deductibles(layout: LayoutMap, grid: Grid, workings: Workings) -> list[Finding]:
    entries = [entry for entry in layout.inputs if entry.key in CATEGORIES]
    ends = {entry.cells[0] for entry in layout.lines if entry.key == "displacement" and entry.cells}
    return [*_worked_backwards(entries, ends, grid, workings), *_not_counted(entries, grid, workings)]


def _worked_backwards(entries: list[Entry], ends: set[Place], grid: Grid, workings: Workings) -> Iterator[Finding]:
    """By its own formula; or copied by hand from a cell that works it out of the displacement."""
    helpers = [
        (kind, beside)
        for place, text in grid.texts.items()
        if (kind := category_of(text))
        for beside in (shifted(place, 0, step) for step in (1, 2, 3))
        if grid.number(beside) and ends & workings.written_behind(beside)
    ]
    for entry, cell in ((own, cell) for own in entries for cell in own.cells):
        weight = grid.number(cell) or 0
        copied = [
            beside
            for kind, beside in helpers
            if kind == entry.key and abs((grid.number(beside) or 0) - weight) < 0.5 < weight
            if cell not in workings.written_behind(beside)
        ]
        if ends & workings.written_behind(cell):
            yield finding("layout-worked-backwards", cell, line=label_of(entry), weight=weight)
        elif copied:
            yield finding("layout-worked-backwards.copied", cell, line=label_of(entry), weight=weight, twin=copied[0])


def _not_counted(entries: list[Entry], grid: Grid, workings: Workings) -> Iterator[Finding]:
    """A number that is labelled as the counted tanks are, stands among them, and goes into no deductible."""
    cells = {cell for entry in entries for cell in entry.cells}
    behind = {own for cell in cells for own in workings.written_behind(cell)} - cells
    counted = {own for own in behind if (grid.number(own) or 0) > LARGEST_SOUNDING and category_of(grid.label(own))}
    near = {(shifted(own, step, 0), _kind(own, grid)) for own in counted for step in range(-REACH, REACH + 1)}
    for place, kind in sorted(near):
        amount = grid.number(place) or 0
        if amount > LARGEST_SOUNDING and place not in behind | cells and _kind(place, grid) == kind:
            yield finding("layout-form-wrong.uncounted", place, tonnes=amount, label=grid.label(place))


def _kind(place: Place, grid: Grid) -> str:
    """Its label without the tank's number and side."""
    return re.sub(r"\d+\s*[PSC]?\b", "", grid.label(place))
