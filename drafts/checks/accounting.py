"""Settles the account of cells: of what was read, only what a figure depends on was used."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby

from drafts.checks.stated import stated_places
from drafts.checks.totals import total_places
from drafts.method.job import Job
from drafts.method.ledger import Ledger
from drafts.model.account import CHECKED, READ, SET_ASIDE, TABLE, UNUSED, USED, Entry
from drafts.model.figure import Figure
from drafts.model.findings import Finding
from drafts.model.place import Place
from drafts.model.statement import Lines, Statement

# The result gives these as they were typed, whether or not a line is calculated from them.
_GIVEN_AS_TYPED = (
    *("light_ship", "declared_constant", "other_cargo", "shore_figure", "bill_of_lading", "bilge_water", "moisture"),
    *("trade_allowance", "tolerance", "summer_tpc"),
)
_OF_THE_PLAN = ("target_draught", "target_cargo", "target_trim")


def is_confirmed(job: Job, place: Place, value: float) -> bool:
    """Whether the surveyor has answered that the cell is right. He may give it in the cell's own unit."""
    cell = place.sheet.casefold(), place.cell
    typed = (number for sheet, address, number in job.confirmed if (sheet.casefold(), address) == cell)
    return any(
        math.isclose(abs(number), abs(value) * scale, abs_tol=1e-6) for number in typed for scale in (1, 100, 1000)
    )


def unanswered(job: Job, findings: Iterable[Finding]) -> list[Finding]:
    """The findings, but for the queries about a number that has been confirmed."""
    return [
        item for item in findings if not (item.place and item.figure and is_confirmed(job, item.place, item.figure))
    ]


def settle_account(job: Job, statement: Statement, ledger: Ledger) -> list[Entry]:
    """The job's entries, each as used, checked, set aside or unused."""
    used, checked = set(_inputs(job, statement)), {*stated_places(statement), *total_places(job, statement)}
    asked = {item.place.sheet for item in statement.findings if item.place and item.code == "figure-unused"}
    looked_up: dict[str, set[Place]] = defaultdict(set)
    for place in _table_cells(ledger):
        looked_up[place.sheet].add(place)
    settled: list[Entry] = []
    for entry in job.account:
        if entry.use == TABLE:
            settled += _carved(entry, looked_up[entry.first.sheet])
        elif entry.use == READ and entry.first in used:
            settled.append(entry._replace(use=USED))
        elif entry.use == READ and entry.first in checked:
            settled.append(entry._replace(use=CHECKED))
        elif entry.use == READ:
            settled.append(entry._replace(use=SET_ASIDE, rule="not-needed"))
        elif entry.use == UNUSED and (entry.first.sheet not in asked or _is_answered(job, entry.first)):
            settled.append(entry._replace(use=SET_ASIDE, rule="confirmed"))
        else:
            settled.append(entry)
    return settled


def _is_answered(job: Job, place: Place) -> bool:
    about = [item for item in job.findings if place in (item.place, *item.also)]
    return bool(about) and not unanswered(job, about)


def _inputs(job: Job, statement: Statement) -> Iterator[Place]:
    """The cells that a calculated line depends on, at these values."""
    groups: list[Lines] = [statement, *statement.surveys]
    groups += [tank for survey in statement.surveys for tank in survey.tanks]
    waiting = [figure for group in groups for figure in group.lines.values() if figure.op == "line"]
    waiting += [figure for survey in statement.surveys for _, figure in survey.budget]
    typed = [job.fields.values.get(key) for key in (*_GIVEN_AS_TYPED, *_OF_THE_PLAN)]
    waiting += [value for value in (*typed, *(hold.lcg for hold in job.holds)) if isinstance(value, Figure)]
    if job.reported:  # what they state is given as it stands
        waiting += [figure for group in groups for figure in group.lines.values()]
    parts = _parts_by_cell(job)
    seen: set[int] = set()
    while waiting:
        if id(figure := waiting.pop()) not in seen:
            seen.add(id(figure))
            waiting += _operands(figure)
            if figure.place:
                yield from (figure.place, *parts.get(figure.place, ()))


def _parts_by_cell(job: Job) -> dict[Place, list[Place]]:
    """Rows that were added or averaged into one line go by the first one's cell."""
    values = (value for survey in job.surveys for value in survey.fields.values.values())
    whole = (value for value in values if isinstance(value, Figure) and value.args)
    return {value.place: [part.place for part in value.args if part.place] for value in whole if value.place}


def _operands(figure: Figure) -> Sequence[Figure]:
    """Those that can move it: not a branch that was not taken, nor what is multiplied by zero."""
    args = figure.args
    if figure.op == "IF":
        return args[0], args[1 if args[0].value else 2]
    if figure.op in ("*", "/") and (zeros := [arg for arg in args if arg.value == 0]):
        return zeros
    if figure.op in ("MIN", "MAX"):
        return [arg for arg in args if arg.value == figure.value]
    return args


def _table_cells(ledger: Ledger) -> Iterator[Place]:
    """Each value that was looked up, and its level."""
    for table, cells in ledger.used.items():
        for block in table.blocks:
            for row, column in cells:
                if table.headings[column] in block.headings:
                    across = list(block.headings).index(table.headings[column])
                    for down in (block.levels == table.levels[row]).nonzero()[0].tolist():
                        yield from (block.place(down, across), block.place(down, None))


def _carved(table: Entry, looked_up: Collection[Place]) -> Iterator[Entry]:
    """The cells of a table that were looked up, and the blocks round them that were not."""
    first, last = table.first, table.last
    inside = {place[1:3] for place in looked_up if place.book == first.book}
    inside = {spot for spot in inside if first.row <= spot[0] <= last.row and first.column <= spot[1] <= last.column}

    def block(is_used: bool, top: int, left: int, bottom: int, right: int) -> Entry:
        corners = first._replace(row=top, column=left), first._replace(row=bottom, column=right)
        return Entry(USED, *corners) if is_used else Entry(SET_ASIDE, *corners, "not-looked-up")

    def used_in(row: int) -> tuple[bool, ...]:
        return tuple((row, column) in inside for column in range(first.column, last.column + 1))

    top = first.row
    for row in sorted({row for row, _ in inside}):
        if row > top:
            yield block(False, top, first.column, row - 1, last.column)
        elif row < top:
            continue  # taken with the row above
        bottom, left = row + 1 if used_in(row + 1) == used_in(row) else row, first.column
        for is_used, run in groupby(used_in(row)):
            width = len(list(run))
            yield block(is_used, row, left, bottom, left + width - 1)
            left += width
        top = bottom + 1
    if top <= last.row:
        yield block(False, top, first.column, last.row, last.column)
