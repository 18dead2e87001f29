"""The sheets behind the page, which may stay empty: hydrostatics, tanks, details and the rarer methods."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from drafts.method.hull.hydrostatics import lcf_origin
from drafts.method.job import Job
from drafts.method.plan import PLAN_LINES
from drafts.model.lines import Line, line, lines_of
from drafts.model.survey import Stage
from drafts.model.wording.text import joined, phrase
from drafts.tables.table import Table
from drafts.writing.workbooks.blank import HYDROSTATIC_UNITS, Forms, with_aside
from drafts.writing.workbooks.excel import address
from drafts.writing.workbooks.lists.bills_sheet import add_bills_sheet
from drafts.writing.workbooks.live.derived.marks import MarksList
from drafts.writing.workbooks.live.live_workings import HYDROSTATIC_ROWS
from drafts.writing.workbooks.live.specimen import COLUMNS, STAGES

_FORMS = ("A", "B", "C", "D", "summary", "stores", "E", "method")
_FIRST_ROW = 4  # of the hydrostatics
_Row = Sequence[float | str]
_UNREADABLE = "?"


def name_of(key: str, stage: Stage | None) -> str:
    return f"{stage.name} {key}".replace(" ", "_") if stage else key


def _changes_the_figure(item: Line) -> bool:
    """Whether a line changes the result, by a way of working that the page does not follow."""
    if item.form in ("B", "C"):
        return (item.paired and item.numeric) or item.key == "hydrometer"
    if item.form == "method":
        return not item.key.startswith("z_")
    return item.form == "summary" or item.key == "sounding_trim"


def _rows_of(vessel: Job) -> tuple[str, list[_Row]] | None:
    """Her hydrostatics, unless our plain headings would lose something that her own ones say."""
    book = vessel.tables.hydrostatics
    tables = [book.tables[key] for key in COLUMNS if key in book.tables]
    plain = book.mtc_unit != "degree" and book.draughts in (None, "moulded" if "keel" in vessel.fields else "both")
    if len(tables) < len(COLUMNS) or not plain:
        return None
    if any(table.fault or not np.array_equal(table.levels, tables[0].levels) for table in tables):
        return None
    lcf = book.tables["lcf"].values
    origin = lcf_origin(vessel, lcf[np.isfinite(lcf)].tolist() or [0.0], of_table=True)
    rows = [row for number in range(len(tables[0].levels)) for row in _versions(tables, number)]
    return (
        (origin.removeprefix("evident_"), rows) if isinstance(origin, str) and len(rows) <= HYDROSTATIC_ROWS else None
    )


def _versions(tables: Sequence[Table], row: int) -> list[_Row]:
    """That row, once for each value that her book gives. The choice between two is not ours to make."""
    columns = [_values_given(table, row) for table in tables]
    level, count = float(tables[0].levels[row]), max(map(len, columns))
    return [[level, *(values[min(number, len(values) - 1)] for values in columns)] for number in range(count)]


def _values_given(table: Table, row: int) -> _Row:
    if (row, 0) not in table.faults:
        return [float(table.values[row, 0])]
    cells = np.concatenate([block.values[block.levels == table.levels[row], 0] for block in table.blocks])
    values = list(dict.fromkeys(cells[np.isfinite(cells)].tolist()))
    return values if len(values) > 1 else [_UNREADABLE]


class FurtherSheets:
    def __init__(self, forms: Forms, on_the_page: Collection[str], vessel: Job | None) -> None:
        self.forms, self.book = forms, forms.book
        self.cells: dict[tuple[str, Stage | None], str] = {}  # of the lines on these sheets
        before = len(self.book.workbook.worksheets())
        self.lcf_origin = self._hydrostatics(_rows_of(vessel) if vessel else None)
        self.tanks = forms.sheet(phrase("live_tanks_sheet"), phrase("live_tanks_sheet"), (1,))
        left = [item for form in _FORMS for item in lines_of(form) if not item.computed]
        left = [item for item in left if item.key not in (*on_the_page, *PLAN_LINES, "lcf_origin")]
        self._plan()
        self.marks = MarksList(forms, vessel.tables.marks if vessel else [])
        self.stores, _ = self._sheet("live_stores_sheet", [item for item in left if item.form == "stores"])
        forms.hint(self.stores, 2, 1, phrase("live_stores_hint"))
        left = [item for item in left if item.form != "stores"]
        add_bills_sheet(self.book)
        self._sheet("live_details_sheet", [item for item in left if not _changes_the_figure(item)])
        self.rarer, cells = self._sheet("live_rarer_sheet", list(filter(_changes_the_figure, left)))
        self.rarer_filled = f"COUNTA({','.join(cells)})>0"
        for sheet in self.book.workbook.worksheets()[before:]:
            if sheet is not self.tanks:
                self.book.keep_from_printing(sheet)

    def _hydrostatics(self, hers: tuple[str, list[_Row]] | None) -> str:
        """Writes the sheet of hydrostatics, and returns the cell of the LCF's origin.

        Its columns are Text, so that a typed 5.12 does not become a date.
        """
        book, forms, (origin, rows) = self.book, self.forms, hers or (None, [])
        sheet = book.sheet(phrase("hydrostatics"), ())
        sheet.set_column(0, len(COLUMNS), 19, book.style("text", "right"))
        sheet.hide_gridlines(1)
        forms.particulars(sheet, ["lcf_origin"], {"lcf_origin": origin or forms.filling.values.get("lcf_origin")})
        forms.hint(sheet, 1, 0, phrase("live_hydrostatics_hint"))
        forms.table(sheet, _FIRST_ROW - 1, None, [with_aside(*head) for head in HYDROSTATIC_UNITS.items()])
        for row, values in enumerate(rows, _FIRST_ROW):
            sheet.write_row(row, 0, values, book.style())
        if twice := sorted({one[0] for one, other in pairwise(rows) if one[0] == other[0]}):
            forms.hint(sheet, 2, 0, phrase("live_rows_twice", draughts=joined(*twice, between="; ")))
        sheet.freeze_panes(_FIRST_ROW, 0)
        last = address(_FIRST_ROW + HYDROSTATIC_ROWS - 1, len(COLUMNS))
        book.workbook.define_name("hydrostatics", f"={address(_FIRST_ROW, 0, sheet)}:{last}")
        book.workbook.define_name("lcf_origin", f"={address(0, 1, sheet)}")
        return address(0, 1, sheet)

    def _plan(self) -> None:
        forms = self.forms
        sheet = self.plan = forms.sheet(phrase("plan_sheet"), phrase("plan_sheet"), (4.5, 54, 36, 60))
        forms.hint(sheet, 2, 1, phrase("hint_plan"))
        self.plan_cells = {key: address(row, 2, sheet) for row, key in enumerate(PLAN_LINES, 3)}
        for key, cell in self.plan_cells.items():
            self.book.workbook.define_name(key, f"={cell}")
        top = forms.lines(sheet, 3, map(line, PLAN_LINES))
        self.hold_rows = top + 1, top + 2
        self.lcg_heading, self.lcg_label = address(top, 2, sheet), self.book.say(forms.label(line("hold_lcg")))
        for column, heading in enumerate((phrase("plan_hold"), self.lcg_label), 1):
            self.book.put(sheet, top, column, heading, "head")
            for row in self.hold_rows:
                self.book.put(sheet, row, column, None, "input", "text")

    def _sheet(self, title: str, items: Sequence[Line]) -> tuple[Any, list[str]]:
        """Gives the sheet, and the ranges of its typed cells."""
        widths, hints_at = (4.5, 54, *[22] * len(STAGES), 60), 2 + len(STAGES)
        sheet, top, ranges = self.forms.sheet(phrase(title), phrase(title), widths), 3, []
        for stages in ((), STAGES):
            listed = [item for item in items if item.paired == bool(stages)]
            first = top + 1 if stages else top  # below the surveys' names
            top = self.forms.lines(sheet, top, listed, stages, hints_at)
            for row, item in enumerate(listed, first):
                for column, stage in enumerate(stages or (None,), 2):
                    cell = self.cells[item.key, stage] = address(row, column, sheet)
                    self.book.workbook.define_name(name_of(item.key, stage), f"={cell}")
            ranges.append(f"{address(first, 2, sheet)}:{address(first + len(listed) - 1, hints_at - 1)}")
        return sheet, ranges
