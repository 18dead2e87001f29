"""The account of cells for a firm's own form."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from drafts.method.job import Job
from drafts.model import account
from drafts.model.account import CHECKED, USED
from drafts.model.layout_map import COLUMNS, Layout, MapEntry
from drafts.model.lines import line
from drafts.model.place import Place, column_number
from drafts.reading.cell_account import Taken, close_account
from drafts.reading.formats.spreadsheets.calculator import calculator_for
from drafts.reading.formats.stored_results import REFERENCE
from drafts.reading.layouts.grid import WorkbookCells
from drafts.reading.layouts.slopes.form import MOST_FORMULAS
from drafts.reading.layouts.typed_over import formulas_in

_QUOTED = re.compile(r'"[^"]*"')


class Feeders:
    """Which cells a form's formulas name, directly or through others. It knows none if there are too many."""

    def __init__(self, data: bytes, grid: WorkbookCells) -> None:
        self.data, self.grid = data, grid
        self.formulas = formulas_in(data, grid)
        self._engine: Any = _engine_for(data) if 0 < len(self.formulas) <= MOST_FORMULAS else None
        self._cells_in = cache(self._cells)

    def behind(self, places: Iterable[Place]) -> set[Place]:
        found, ranges, edge = set[Place](), set[tuple[Place, Place]](), set(places)
        while edge and self._engine:
            named = {corners for place in edge & self.formulas for corners in self._ranges(place)} - ranges
            ranges |= named
            edge = set[Place]().union(*(self._cells_in(*corners) for corners in named)) - found
            found |= edge
        return found

    def _ranges(self, place: Place) -> Iterator[tuple[Place, Place]]:
        text = self._engine.get_formula(place.sheet, place.row + 1, place.column + 1) or ""
        for quoted, plain, left, top, right, bottom in REFERENCE.findall(_QUOTED.sub("", text)):
            if (name := quoted.replace("''", "'") or plain or place.sheet) in self.grid.sheets:
                first = Place(name, int(top) - 1, column_number(left))
                yield first, Place(name, int(bottom or top) - 1, column_number(right or left))

    def _cells(self, first: Place, last: Place) -> frozenset[Place]:
        """The cells of a range, only as far as the sheet is filled."""
        if first == last:
            return frozenset([first])
        sheet = self.grid.sheets[first.sheet]
        width = max(map(len, sheet.rows), default=0)
        rows = [row for row in map(sheet.row_number, range(len(sheet.rows))) if first.row <= row <= last.row]
        columns = [at for at in map(sheet.column_number, range(width)) if first.column <= at <= last.column]
        return frozenset(Place(first.sheet, row, column) for row in rows for column in columns)


def _engine_for(data: bytes) -> Any:
    """The formula engine for a workbook, or None if it cannot open it."""
    try:
        return calculator_for(data)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # its panics are no Exception
        return None


def cells_of(entries: Iterable[MapEntry]) -> set[Place]:
    return {cell for entry in entries for cell in (*entry.cells, *entry.less, *entry.draughts)}


def figures_of(entries: Iterable[MapEntry]) -> set[Place]:
    """The cells of those entries that are numbers of the calculation."""
    return cells_of(entry for entry in entries if entry.key in COLUMNS or line(entry.key).numeric)


def account_of(job: Job, layout: Layout, grid: WorkbookCells, feeders: Feeders) -> list[account.Entry]:
    """Every number's entry. The calculation settles which of those that were read are used."""
    taken = Taken()
    taken.fields([job.fields, *(survey.fields for survey in job.surveys)])
    taken.fields(tank.fields for survey in job.surveys for tank in survey.tanks)
    by_sheet: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for place, fate in _fates(job, layout, grid, feeders).items():
        by_sheet[place.sheet, fate].append(place)
    for (name, fate), places in by_sheet.items():
        if name in grid.sheets:
            grid.sheets[name].settle(fate, places)
    for sheet in grid.sheets.values():
        sheet.unread_because = "outside-map"
    return close_account(list(grid.sheets.values()), taken, job.tables)[0]


def _fates(job: Job, layout: Layout, grid: WorkbookCells, feeders: Feeders) -> dict[Place, str]:
    """The fates of the cells that gave the survey no figure of their own. A later fate outranks an earlier one."""
    inputs, lines = figures_of(layout.map.inputs), cells_of(layout.map.lines)
    stages = {None, *(survey.stage for survey in job.surveys)}
    added = (entry for entry in layout.map.inputs if entry.stage in stages and entry.key not in COLUMNS)
    parts = figures_of(entry for entry in added if len(entry.cells) + len(entry.less) > 1)
    compared = cells_of(entry for entry, found in layout.found.items() if found.agrees is not None)
    reweighed = {tank.place for survey in job.surveys for tank in survey.tanks if "volume" in tank.fields}
    fates = dict.fromkeys(lines | feeders.behind(lines), "working")
    fates |= dict.fromkeys(feeders.behind(inputs), "behind-input")
    fates |= dict.fromkeys(inputs, "not-needed")
    fates |= dict.fromkeys((place for place in parts if grid.number(place)), USED)
    return fates | dict.fromkeys(
        {*compared, *reweighed, *(departure.place for departure in layout.departures)}, CHECKED
    )
