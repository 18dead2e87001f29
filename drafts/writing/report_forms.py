"""Forms A to E as the report prints them: only what is filled in, or else in full, as the Code has them."""

from __future__ import annotations

from dataclasses import replace

from drafts.model.figure import Figure
from drafts.model.lines import line
from drafts.model.statement import Statement
from drafts.model.survey import STARTING
from drafts.model.wording.text import joined, phrase, word_file
from drafts.writing import layout
from drafts.writing.corrections import CORRECTION_LINES, how_obtained
from drafts.writing.layout import Grid, PrintedForm, Row, is_filled

_FOR_THE_OFFICE = {"client_email", "job_language", "translation", "not_made"}
_OF_A_REVISION = {"revised_on", "revision_reason"}  # a revision has them on its first page
_FOR_BARGES = ("none", "river", "barge")  # ways to allow for deflection
_INTERIM_LABELS = {"cargo": "report_interim_cargo", "finishing_net": "report_interim_net"}


def printed_number(key: str, number: int | None, form: str | None = None) -> int | None:
    """A line's number on the printed form. `number` is the catalogue's, and `form` the line's own unless given."""
    printed: dict[str, int] = word_file("printed_numbers").get(form or line(key).form, {})
    return printed.get(key, number)


def is_told_once(statement: Statement) -> bool:
    """Whether the forms leave out what the first page has: for a barge, if that page has all her surveys."""
    return (
        statement.fields.choice("deflection") in _FOR_BARGES and len(statement.surveys) == len(statement.sequence) <= 2
    )


def filled_forms(statement: Statement) -> list[PrintedForm]:
    """The forms to print, without the lines, lists and forms that have nothing in them. Nothing is given twice."""
    kept: list[PrintedForm] = []
    seen: list[list[Row]] = []
    told = {row.key for row in layout.summary_grid(statement).rows} if is_told_once(statement) else set()
    for form in layout.forms(statement):
        grids = []
        for grid in form.grids:
            rows = _without(grid, told)
            rows = [row for row in rows if grid.tanks or row.style == "section" or any(map(is_filled, row.values))]
            totals_alone = grid.tanks and all(row.style for row in rows)  # the summary has them
            if rows and not totals_alone and rows not in seen:  # Forms B and E both list the methods
                seen.append(rows)
                grids.append(replace(grid, rows=rows))
        kept.append(_as_printed(PrintedForm(form.key, grids), statement))
    return [form for form in kept if form.grids]


def full_forms(statement: Statement) -> list[PrintedForm]:
    """Every form, with every numbered line of the Code."""
    forms = {form.key: form for form in layout.forms(statement)}
    others = [replace(grid, rows=_without(grid, set(CORRECTION_LINES))) for grid in forms["B"].grids]
    forms["B"].grids = [_corrections(statement), *others]
    for key, at_the_start in (("D1", True), ("D2", False)):
        results = [each for each in statement.surveys if (each.stage.phase == STARTING.phase) == at_the_start]
        if results:
            tanks = [grid for grid in forms[key].grids if grid.tanks]
            times = layout.paired_grid(results, map(line, ("sounding_hours", "sounding_trim", "pipes_blocked")))
            forms[key].grids = [times, *tanks]
    _add_entry_of_constant(forms["E"].grids[0])
    return [_as_printed(form, statement) for form in forms.values()]


def _without(grid: Grid, keys: set[str]) -> list[Row]:
    return [row for row in grid.rows if row.key not in keys]


def _corrections(statement: Statement) -> Grid:
    """The surveyor's own words go before ours."""
    rows = [
        layout.row_of(line(key), [layout.shown(key, statement.fields) or ours])
        for key, ours in how_obtained(statement).items()
    ]
    return Grid(rows, title=phrase("report_corrections"), dashes=True)


def _add_entry_of_constant(grid: Grid) -> None:
    """Line 412, left to be filled in by hand unless it was answered."""
    keys = [row.key for row in grid.rows]
    if "constant_entered" not in keys:
        after = max((at for at, key in enumerate(keys, 1) if key in ("constant", "mean_constant")), default=len(keys))
        item = line("constant_entered")
        grid.rows.insert(after, Row(item.label, [phrase("report_yes_or_no")], item.number, key=item.key))


def _as_printed(form: PrintedForm, statement: Statement) -> PrintedForm:
    left_out = _FOR_THE_OFFICE | _OF_A_REVISION if statement.revision else _FOR_THE_OFFICE
    grids = []
    for grid in form.grids:
        rows = [replace(row, number=printed_number(row.key, row.number, form.key)) for row in _without(grid, left_out)]
        for row in rows:
            if statement.is_interim and row.key in _INTERIM_LABELS:
                row.label = phrase(_INTERIM_LABELS[row.key])
        if rows:
            grids.append(replace(grid, rows=rows))
    if form.key == "E" and statement.bills:
        grids.append(_bills(statement))
    return PrintedForm(form.key, grids)


def _tonnes(value: float) -> Figure:
    """A figure that is printed as the cargo is."""
    figure = Figure(value)
    figure.key, figure.decimals = "cargo", 3
    return figure


def _bills(statement: Statement) -> Grid:
    """Every bill of lading, with its share of the surveyed tonnes."""
    rows = []
    for bill in statement.bills:
        tonnes = [None if value is None else _tonnes(value) for value in bill.tonnes]
        rows.append(Row(joined(bill.number, bill.parcel, between=" · "), tonnes, unit=phrase("t")))
    return Grid(rows, [phrase("bill_stated"), phrase("bill_share")], phrase("bills_sheet"), dashes=True)


def renumbered(grid: Grid) -> Grid:
    """A grid of lines from any form, with their printed numbers."""
    return replace(grid, rows=[replace(row, number=printed_number(row.key, row.number)) for row in grid.rows])
