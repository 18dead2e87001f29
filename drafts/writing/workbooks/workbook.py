"""The computed workbook: Forms A to E, in which every computed line is a live formula with its result stored."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from drafts.model.figure import Excerpt, Figure
from drafts.model.lines import line
from drafts.model.place import column_letters
from drafts.model.statement import Statement
from drafts.model.version import COMPUTED_MARK, VERSION
from drafts.model.wording.text import phrase
from drafts.writing.formulas import NAMED, Ranges, decimals_of, excel_formula, label_of
from drafts.writing.layout import Grid, PrintedForm, budget_grid, forms
from drafts.writing.reservations import is_query, queries, reservations, under_queries
from drafts.writing.workbooks.excel import COLOURS, Book, cell_range, number_format
from drafts.writing.workbooks.lists.bills_sheet import add_bills_sheet

NUMBER, LABEL, UNIT, VALUE = 4.5, 46, 7, 12  # column widths
FIRST_VALUE = 3
_GUARDED = ("net_displacement",)
_COUNTS_IN_A_CELL = 100  # each is at most 66 characters long, and Excel takes 8,192 in a formula


class _Cell(NamedTuple):
    sheet: Any
    row: int
    column: int

    def seen_from(self, sheet: Any) -> str:
        address = f"{column_letters(self.column)}{self.row + 1}"
        return address if sheet is self.sheet else f"'{self.sheet.name}'!{address}"


def computed_workbook(statement: Statement, languages: Sequence[str] = ("en",)) -> bytes:
    return _Writer(statement, languages).write()


class _Writer:
    def __init__(self, statement: Statement, languages: Sequence[str]) -> None:
        self.statement, self.book = statement, Book(languages)
        self.homes: dict[int, _Cell] = {}
        self.pending: deque[tuple[Figure, _Cell, tuple[str, ...]]] = deque()
        self.referred: dict[int, Figure] = {}
        self.limited: dict[tuple[Any, tuple[float, float]], list[_Cell]] = defaultdict(list)  # by sheet and bounds
        self.ranges: dict[int, Ranges] = {}
        self.ship_axes: list[tuple[Excerpt, int]] = []

    def write(self) -> bytes:
        book, statement = self.book, self.statement
        for form in forms(statement):
            if form.key == "E":
                form.grids.append(budget_grid(statement))
            self._form(form)
        if statement.bills:
            add_bills_sheet(book, statement.bills)
        self._findings()
        self.workings = book.sheet(phrase("workings"), (80, 15, 8))
        self.hydrostatics = book.sheet(phrase("hydrostatics"), [13] * 30)
        self.tanks = book.sheet(phrase("tank_rows"), [12] * 20)
        self.next_working, self.next_ship_column, self.next_tank_row = 4, 0, 0
        book.put(self.workings, 0, 0, phrase("workings"), "title")
        book.put(self.workings, 0, 1, COMPUTED_MARK, "small")
        book.put(self.workings, 1, 0, phrase("workings_help"), "small", "wrap")
        book.fit_height(self.workings, 1, (phrase("workings_help"), 80))
        self.guard = _Cell(self.workings, 2, 1)
        while self.pending:
            self._figure(*self.pending.popleft())
        self._guard()
        for (sheet, bounds), cells in self.limited.items():
            self._limit(sheet, cells, *bounds)
        return book.close()

    def _form(self, form: PrintedForm) -> None:
        book, fields = self.book, self.statement.fields
        width = max([2, *(grid.width for grid in form.grids)])
        label_width, value_width = (30, VALUE) if width > 3 else (LABEL, 22)
        sheet = book.sheet(form.name, (NUMBER, label_width, UNIT, *[value_width] * width))
        last = FIRST_VALUE + width - 1
        book.put(sheet, 0, 0, phrase("form_heading", form=form.name, title=form.title), "title")
        book.put(sheet, 1, 0, " · ".join(filter(None, map(fields.text, ("firm", "vessel", "survey_no", "port")))))
        book.put(sheet, 2, 0, phrase("legend"), "small")
        row = 4
        for grid in form.grids:
            row = self._grid(sheet, row, grid, last, label_width, value_width) + 1
        if form.key == "E":
            remarks = ([phrase("draft")] if queries(self.statement) else []) + reservations(self.statement)
            for text in (*remarks, *filter(None, map(fields.text, ("remarks", "disputed", "refusal")))):
                book.spread(sheet, row, 0, last, text, "wrap")
                book.fit_height(sheet, row, (text, LABEL + width * value_width))
                row += 1
            book.put(
                sheet,
                row + 1,
                0,
                phrase("made_by", version=VERSION, fingerprint=self.statement.fingerprint[:16]),
                "small",
            )
        if row < 75:
            sheet.fit_to_pages(1, 1)

    def _grid(self, sheet: Any, row: int, grid: Grid, last: int, label_width: float, value_width: float) -> int:
        book = self.book
        if grid.title or grid.head:
            book.spread(sheet, row, 0, last if not grid.head else FIRST_VALUE - 1, grid.title, "head", "left")
            for column, text in enumerate(grid.head, FIRST_VALUE):
                book.put(sheet, row, column, text, "head")
            book.fit_height(sheet, row, (grid.title, label_width), *((text, value_width - 3) for text in grid.head))
            row += 1
        for entry in grid.rows:
            if entry.style == "section":
                book.spread(sheet, row, 0, FIRST_VALUE + grid.width - 1, entry.label, "section")
                row += 1
                continue
            bold = "total" if entry.style == "total" else ""
            book.put(sheet, row, 0, entry.line, "cell", "small")
            book.put(sheet, row, 1, entry.label, "cell", "wrap", bold)
            book.put(
                sheet,
                row,
                2,
                entry.unit and str(entry.unit if len(book.languages) > 1 else book.say(entry.unit)),
                "cell",
                "small",
            )
            words = entry.style == "text" and grid.width == 1
            for column, value in enumerate(entry.values, FIRST_VALUE):
                if isinstance(value, Figure):
                    self._place(value, _Cell(sheet, row, column), ("cell", bold))
                else:
                    book.spread(
                        sheet,
                        row,
                        column,
                        last if words else column,
                        value,
                        "cell",
                        "wrap",
                        "left" if words else "right",
                    )
            texts = (
                (value, value_width * (2 if words else 1)) for value in entry.values if not isinstance(value, Figure)
            )
            book.fit_height(sheet, row, (entry.label, label_width), *texts)
            row += 1
        return row

    def _findings(self) -> None:
        book = self.book
        sheet = book.sheet(phrase("findings"), (13, 20, 100), landscape=True)
        book.put(sheet, 0, 0, phrase("findings_as_computed"), "title")
        listed = [item for first, explained in under_queries(self.statement.findings) for item in (first, *explained)]
        for row, item in enumerate(listed, 2):
            kind = "query" if is_query(item) else item.severity
            book.put(sheet, row, 0, phrase(kind), "cell", "wrap", bg_color=COLOURS.get(kind, "white"))
            book.put(sheet, row, 1, item.place and str(item.place), "cell", "wrap")
            book.put(sheet, row, 2, item.message, "cell", "wrap")
            book.fit_height(sheet, row, (item.message, 100), (item.place, 20))

    def _place(self, figure: Figure, cell: _Cell, styles: tuple[str, ...]) -> None:
        """A figure lives in the first cell that shows it; any other refers to that one."""
        self.homes.setdefault(id(figure), cell)
        self.pending.append((figure, cell, styles))

    def _home(self, figure: Figure) -> _Cell:
        """What no form shows goes on the sheet of workings."""
        if id(figure) not in self.homes:
            row = self.next_working = self.next_working + 1
            self.book.put(self.workings, row, 0, label_of(figure), "cell")
            if unit := line(figure.key).unit:
                self.book.put(self.workings, row, 2, unit, "small")
            self._place(figure, _Cell(self.workings, row, 1), ("cell",))
        self.referred[id(figure)] = figure
        return self.homes[id(figure)]

    def _figure(self, figure: Figure, cell: _Cell, styles: tuple[str, ...]) -> None:
        (sheet, row, column), home, decimals = cell, self.homes[id(figure)], decimals_of(figure)
        if cell is not home:
            formula = home.seen_from(sheet)
        elif figure.op in NAMED and figure.args:
            formula = excel_formula(figure, lambda other: self._home(other).seen_from(sheet), self._ranges_of)
            if figure.key in _GUARDED:
                formula = f"IF({self.guard.seen_from(sheet)}=0,{formula},NA())"
        else:
            self.book.put(
                sheet, row, column, None if figure.op == "blank" else figure.value, *styles, "input", decimals=decimals
            )
            if figure.unit != "%":
                self.limited[sheet, line(figure.key).bounds].append(cell)
            return
        style = self.book.style(*styles, num_format=number_format(decimals))
        self.book.put_formula(sheet, row, column, formula, style, figure.value)

    def _limit(self, sheet: Any, cells: Sequence[_Cell], low: float, high: float) -> None:
        message = phrase("between", low=float(low), high=float(high)).say(self.book.languages[-1])
        rule = {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high, "error_message": message}
        _, row, column = cells[0]
        every = " ".join(cell.seen_from(sheet) for cell in cells)
        sheet.data_validation(row, column, row, column, rule | {"multi_range": every})

    def _guard(self) -> None:
        """Writes the cell that counts cleared inputs.

        Excel would take such an input as zero, so the net displacements check this count.
        """
        columns: dict[tuple[Any, int], list[int]] = defaultdict(list)
        for key, figure in self.referred.items():
            sheet, row, column = self.homes[key]
            # Among the workings the formulas are counted too, which keeps the ranges few.
            if figure.op == "input" or (sheet is self.workings and figure.op != "blank"):
                columns[sheet, column].append(row)
        counts, expected = [], 0
        for (sheet, column), rows in columns.items():
            expected += len(rows)
            for run in np.split(sorted(rows), np.flatnonzero(np.diff(sorted(rows)) > 1) + 1):
                counts.append((f"COUNTA({cell_range(sheet, int(run[0]), column, int(run[-1]), column)})", len(run)))
        if len(counts) > _COUNTS_IN_A_CELL:
            counts = [self._subtotals(counts)]
        self.book.put(self.workings, self.guard.row, 0, phrase("inputs_cleared"), "cell", "total")
        formula = "-".join([str(expected), *(text for text, _ in counts)])
        self.book.put_formula(*self.guard, formula, self.book.style("cell", "total"), 0)

    def _subtotals(self, counts: Sequence[tuple[str, int]]) -> tuple[str, int]:
        """Spreads the counts over cells below the workings, and gives their sum."""
        top = row = self.next_working + 1
        for row, start in enumerate(range(0, len(counts), _COUNTS_IN_A_CELL), top):
            texts, sizes = zip(*counts[start : start + _COUNTS_IN_A_CELL], strict=True)
            self.book.put_formula(self.workings, row, 1, "+".join(texts), self.book.style("small"), sum(sizes))
        return f"SUM({cell_range(self.workings, top, 1, row, 1)})", sum(size for _, size in counts)

    def _ranges_of(self, excerpt: Excerpt) -> Ranges:
        if id(excerpt) not in self.ranges:
            twin = next((other for other, _ in self.ship_axes if other.title is excerpt.title), None)
            if twin is not None:
                self.ranges[id(excerpt)] = self.ranges[id(twin)]
            else:
                self.ranges[id(excerpt)] = (
                    self._ship_table(excerpt) if excerpt.hydrostatic else self._tank_rows(excerpt)
                )
        return self.ranges[id(excerpt)]

    def _ship_table(self, excerpt: Excerpt) -> Ranges:
        """Side by side. Columns with the same rows share their draughts, as in the ship's book."""
        last = self.ship_axes[-1] if self.ship_axes else None
        single = not isinstance(excerpt.headings[0], float)
        shares = last and single and len(last[0].headings) == 1 and np.array_equal(last[0].levels, excerpt.levels)
        after_a_gap = self.next_ship_column + 1 if last else self.next_ship_column
        level_column = last[1] if last and shares else after_a_gap
        left = self.next_ship_column if shares else level_column + 1
        self.next_ship_column = left + len(excerpt.headings)
        self.ship_axes.append((excerpt, level_column))
        if not single:
            self.book.put(self.hydrostatics, 0, level_column, excerpt.title, "total")
        self.hydrostatics.freeze_panes(2, 0)
        self.hydrostatics.repeat_rows(1)
        return self._table(self.hydrostatics, 1, level_column, left, excerpt, with_levels=not shares)

    def _tank_rows(self, excerpt: Excerpt) -> Ranges:
        top, self.next_tank_row = self.next_tank_row, self.next_tank_row + len(excerpt.levels) + 3
        self.book.put(self.tanks, top, 0, excerpt.title, "total")
        return self._table(self.tanks, top + 1, 0, 1, excerpt, with_levels=True)

    def _table(self, sheet: Any, top: int, level_column: int, left: int, excerpt: Excerpt, with_levels: bool) -> Ranges:
        book, bottom, right = self.book, top + len(excerpt.levels), left + len(excerpt.headings) - 1
        for column, heading in enumerate(excerpt.headings, left):
            shown = heading if excerpt.hydrostatic or isinstance(heading, float) else None
            book.put(sheet, top, column, shown, "head", decimals=2)
        if with_levels:
            book.put(sheet, top, level_column, excerpt.level_title, "head")
            book.put_numbers(sheet, top + 1, level_column, excerpt.levels[:, None])
        book.put_numbers(sheet, top + 1, left, excerpt.values)
        return Ranges(
            cell_range(sheet, top + 1, level_column, bottom, level_column),
            cell_range(sheet, top, left, top, right),
            cell_range(sheet, top + 1, left, bottom, right),
        )
