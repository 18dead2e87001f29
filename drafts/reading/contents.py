"""Reads a whole workbook: its tank lists, its tables and the lines of its forms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from drafts.model.account import CHECKED, Entry
from drafts.model.figure import Figure
from drafts.model.findings import Finding, RefusalError, finding
from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.survey import Bills, Hold, Restated, Stage, TankReading
from drafts.model.version import COMPUTED_MARK, FIX_LIST_MARK
from drafts.model.wording.spelling import letters
from drafts.reading.books.hydrostatics.reader import HydrostaticsReader
from drafts.reading.books.tanks.heads import is_tank_book
from drafts.reading.books.tanks.symbols import spell_out_symbols
from drafts.reading.books.tanks.tables import TankTablesReader
from drafts.reading.cell_account import Taken, close_account
from drafts.reading.formats.sheet import Sheet
from drafts.reading.forms.code_forms import read_as_printed
from drafts.reading.forms.gathering import TypedLines, report_strays
from drafts.reading.forms.labels import lines_labelled
from drafts.reading.forms.lists.bills import read_bills
from drafts.reading.forms.lists.counted_once import settle_subtotals, settle_tanks
from drafts.reading.forms.lists.small_lists import read_holds, read_marks
from drafts.reading.forms.lists.tank_lists import ListedTanks, read_tank_lists
from drafts.reading.forms.scanned_cells import Typed
from drafts.reading.forms.scanner import ONMU_LABELS, scan_forms
from drafts.reading.forms.sources import Source, admit
from drafts.reading.forms.spellings import apply_spellings, name_conditions, take_spellings
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.numbers import is_nothing
from drafts.reading.values.units import split_units
from drafts.tables.audit import audit
from drafts.tables.ship import ShipTables
from drafts.tables.unread import KnownColumns, Unread


@dataclass
class Contents:
    """All that a workbook holds, before it is known to be a survey's or a vessel's."""

    lines: TypedLines
    tables: ShipTables
    tanks: list[tuple[Stage | None, TankReading]] = field(default_factory=list)
    stages: set[Stage] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    onmu_labels: set[str] = field(default_factory=set)  # lines labelled as on the ONMU guide's one-page report
    cargo_label: str = ""
    first_cell: Place | None = None
    holds: tuple[Hold, ...] = ()
    restated: list[Restated] = field(default_factory=list)
    account: list[Entry] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    known_columns: list[KnownColumns] = field(default_factory=list)
    bills: Bills = field(default_factory=Bills)


def _claim_print(sheet: Sheet) -> None:
    """All but the ship's particulars: "LUBRICATING OIL 387" in a book's contents is a page, not a weight."""
    for row, words in sheet.free_words().items():
        if not any(item.form != "summary" for _, text in words for item in lines_labelled(text.partition(":")[0])):
            sheet.claim(row, 0, row, len(sheet.rows[row]))


def _read_sheet(
    sheet: Sheet, habits: Habits, hydrostatics: HydrostaticsReader, calibration: TankTablesReader
) -> Source:
    """What one sheet holds. Lists and tables claim their cells first; the rest may be lines of a form."""
    is_book = is_tank_book(sheet)
    unlabelled = read_as_printed(sheet)
    lists = ListedTanks() if is_book else read_tank_lists(sheet, habits)
    claims = len(sheet.claimed)
    calibration.read(sheet)
    hydrostatics.read(sheet)
    if is_book and len(sheet.claimed) > claims:
        _claim_print(sheet)
    elif is_book:
        lists = read_tank_lists(sheet, habits)
    scan = scan_forms(sheet)
    scan.typed += unlabelled
    return Source(scan, lists, len(sheet.claimed) > claims, settle_subtotals(scan, habits))


def read_contents(sheets: Sequence[Sheet], spellings: Mapping[str, str]) -> Contents:
    """What the sheets hold together. Hidden sheets come last, and give only what the visible ones have no line for."""
    if any(COMPUTED_MARK in cells[:3] for sheet in sheets for cells in sheet.rows[:3]):
        raise RefusalError(finding("computed-workbook"))
    sheets = sorted((sheet for sheet in sheets if sheet.at(0, 0) != FIX_LIST_MARK), key=lambda sheet: sheet.hidden)
    for sheet in sheets:
        sheet.blank_hollow_zeros()
    apply_spellings(sheets, {**spellings, **take_spellings(sheets)})
    spell_out_symbols(sheets)
    habits = Habits(sheets)
    name_conditions(sheets, habits)
    hydrostatics, calibration = HydrostaticsReader(habits), TankTablesReader(habits)
    bills = read_bills(sheets, habits)
    marks = [row for sheet in sheets if not sheet.hidden for row in read_marks(sheet, habits)]
    holds = tuple(hold for sheet in sheets if not sheet.hidden for hold in read_holds(sheet, habits))
    sources, findings = admit([_read_sheet(sheet, habits, hydrostatics, calibration) for sheet in sheets])
    tables = ShipTables(hydrostatics.finish(), calibration.finish(), marks)
    audit(tables)
    contents = _gather(list(_unhidden(sources, findings)), tables, habits)
    contents.bills = bills
    contents.holds, contents.first_cell = holds, sheets[0].place(0, 0) if sheets else None
    contents.account, queries, contents.unread, contents.known_columns = close_account(
        sheets, _taken(contents, sheets), tables
    )
    contents.findings = [*findings, *contents.findings, *queries]
    return contents


def _unhidden(sources: Sequence[Source], findings: list[Finding]) -> Iterator[Source]:
    """The sources that count, a hidden one without what a visible one has a line for."""
    shown: set[object] = set()
    for source in sources:
        sheet, scan, lists = source.scan.sheet, source.scan, source.lists
        if sheet.hidden:
            struck = {(entry.stage, entry.place) for entry in scan.typed if entry.line.key in shown}
            struck |= {(stage, tank.place) for stage, tank in lists.readings if (stage, tank.category) in shown}
            source.strike(struck, "hidden")
            if lists.readings or any(entry.cell != "" and entry.line.numeric for entry in scan.typed):
                findings.append(finding("row-hidden.sheet", sheet.place(0, 0), name=sheet.name))
            elif not scan.typed:
                source.set_aside("hidden")
                continue
        shown |= {entry.line.key for entry in scan.typed} | {(stage, tank.category) for stage, tank in lists.readings}
        yield source


def _gather(sources: Sequence[Source], tables: ShipTables, habits: Habits) -> Contents:
    """The lines and tanks of all the sheets together."""
    typed, onmu = _typed_lines(sources)
    summarised = {(entry.stage, entry.line.key) for entry in typed if not is_nothing(entry.cell)}
    listed = [reading for source in sources for reading in source.lists.readings]
    tanks, doubts = settle_tanks(listed, {key for _, key in summarised})
    restated = [item for source in sources for item in (*source.subtotals, *source.lists.restated)]
    for entry in (entry for source in sources for entry in source.lists.totals):
        figure = read_entry(entry.line, entry.cell, entry.place, entry.labels, habits)
        if (entry.stage, entry.line.key) in summarised and isinstance(figure, Figure):
            restated.append(Restated(figure, entry.label, entry.stage, lines=((entry.line.key,),)))
        else:
            typed.append(entry)
    contents = Contents(TypedLines(typed, habits), tables, list(tanks), onmu_labels=onmu, restated=restated)
    for source in sources:
        contents.stages |= source.scan.stages | source.lists.stages
        contents.findings += [*source.scan.sheet.findings, *source.lists.findings, *report_strays(source.scan)]
    contents.findings += [*doubts, *contents.lines.findings]
    contents.cargo_label = next((entry.label for entry in typed if entry.line.key == "cargo"), "")
    return contents


def _typed_lines(sources: Sequence[Source]) -> tuple[list[Typed], set[str]]:
    """The lines of all the sheets, and the keys of those that are labelled as on the ONMU page."""
    typed = [entry for source in sources for entry in source.scan.typed]
    onmu = {entry.line.key for entry in typed if letters(split_units(entry.label)[0]) in ONMU_LABELS}
    if onmu:  # that page's "Constant" is the calculated one
        typed = [
            entry._replace(line=line("constant")) if letters(entry.label) == "constant" else entry for entry in typed
        ]
    return typed, onmu


def _taken(contents: Contents, sheets: Sequence[Sheet]) -> Taken:
    lines, tables, taken = contents.lines, contents.tables, Taken()
    for sheet in sheets:
        for fate, places in ((CHECKED, lines.checked), ("description", lines.described)):
            sheet.settle(fate, [place for place in places if (place.sheet, place.book) == (sheet.name, sheet.book)])
    taken.fields([*lines.fields.values(), *(tank.fields for _, tank in contents.tanks)])
    taken.fields(tank.fields for tank in tables.tanks.values())
    values = [*lines.components.values(), *(hold.lcg for hold in contents.holds)]
    values += [value for row in tables.marks for value in (row.from_draught, *row.distances.values())]
    for value in (*values, *(item.figure for item in contents.restated)):
        taken.value(value)
    return taken
