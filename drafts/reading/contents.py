"""Reads a whole workbook: its tank lists, its tables and the lines of its forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from drafts.model.findings import Finding, RefusalError, finding
from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.survey import Hold, Stage, TankReading
from drafts.model.version import COMPUTED_MARK, FIX_LIST_MARK
from drafts.model.wording.spelling import letters
from drafts.reading.books.hydrostatic_tables import HydrostaticsReader
from drafts.reading.books.tank_heads import is_tank_book
from drafts.reading.books.tank_symbols import spell_out_symbols
from drafts.reading.books.tank_tables import TankTablesReader
from drafts.reading.formats.sheet import Sheet
from drafts.reading.forms.gathering import Lines, report_strays
from drafts.reading.forms.labels import lines_labelled
from drafts.reading.forms.lists.counted_once import drop_subtotals, settle_tanks
from drafts.reading.forms.lists.small_lists import read_holds, read_marks
from drafts.reading.forms.lists.tank_lists import TankList, read_tank_lists
from drafts.reading.forms.scanner import ONMU_LABELS, scan_forms
from drafts.reading.forms.sightings import Typed
from drafts.reading.forms.sources import Source, admit
from drafts.reading.forms.spellings import apply_spellings, name_conditions, take_spellings
from drafts.reading.values.entries import Habits
from drafts.reading.values.units import split_units
from drafts.tables.audit import audit
from drafts.tables.ship import ShipTables


@dataclass
class Contents:
    """All that a workbook holds, before it is known to be a survey's or a vessel's."""

    lines: Lines
    tables: ShipTables
    tanks: list[tuple[Stage | None, TankReading]] = field(default_factory=list)
    stages: set[Stage] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)
    onmu_labels: set[str] = field(default_factory=set)  # lines labelled as on the ONMU guide's one-page report
    cargo_label: str = ""
    first_cell: Place | None = None
    holds: tuple[Hold, ...] = ()


def _claim_print(sheet: Sheet) -> None:
    """All but the ship's particulars: "LUBRICATING OIL 387" in a book's contents is a page, not a weight."""
    for row, words in sheet.free_words().items():
        if not any(item.form != "summary" for _, text in words for item in lines_labelled(text.partition(":")[0])):
            sheet.claim(row, 0, row, len(sheet.rows[row]))


def _read_sheet(
    sheet: Sheet, habits: Habits, hydrostatics: HydrostaticsReader, calibration: TankTablesReader
) -> Source:
    """Lists and tables claim their cells first; the rest may be lines of a form."""
    is_book = is_tank_book(sheet)
    lists = TankList() if is_book else read_tank_lists(sheet, habits)
    claims = len(sheet.claimed)
    calibration.read(sheet)
    hydrostatics.read(sheet)
    if is_book and len(sheet.claimed) > claims:
        _claim_print(sheet)
    elif is_book:
        lists = read_tank_lists(sheet, habits)
    scan = scan_forms(sheet)
    drop_subtotals(scan, habits)
    return Source(scan, lists, has_table=len(sheet.claimed) > claims)


def read_contents(sheets: Sequence[Sheet], spellings: Mapping[str, str]) -> Contents:
    """Hidden sheets come last, and give only what the visible ones have no line for."""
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
    typed: list[Typed] = []
    totals: list[Typed] = []
    tanks: list[tuple[Stage | None, TankReading]] = []
    stages: set[Stage] = set()
    marks = [row for sheet in sheets if not sheet.hidden for row in read_marks(sheet, habits)]
    holds = tuple(hold for sheet in sheets if not sheet.hidden for hold in read_holds(sheet, habits))
    sources, findings = admit([_read_sheet(sheet, habits, hydrostatics, calibration) for sheet in sheets])
    for source in sources:
        sheet, scan, lists = source.scan.sheet, source.scan, source.lists
        if sheet.hidden:
            shown, listed = {entry.line.key for entry in typed}, {(stage, tank.category) for stage, tank in tanks}
            scan.typed = [entry for entry in scan.typed if entry.line.key not in shown]
            lists.readings = [(stage, tank) for stage, tank in lists.readings if (stage, tank.category) not in listed]
            if lists.readings or any(entry.cell != "" and entry.line.numeric for entry in scan.typed):
                findings.append(finding("row-hidden.sheet", sheet.place(0, 0), name=sheet.name))
            elif not scan.typed:
                continue
        typed, tanks, totals = typed + scan.typed, tanks + lists.readings, totals + lists.totals
        stages |= scan.stages | lists.stages
        findings += [*sheet.findings, *lists.findings, *report_strays(scan)]
    onmu = {entry.line.key for entry in typed if letters(split_units(entry.label)[0]) in ONMU_LABELS}
    if onmu:  # that page's "Constant" is the calculated one
        typed = [
            entry._replace(line=line("constant")) if letters(entry.label) == "constant" else entry for entry in typed
        ]
    summarised = {(entry.stage, entry.line.key) for entry in typed if entry.cell != ""}
    settled, doubts = settle_tanks(tanks, {key for _, key in summarised})
    moved = {tank.category for _, tank in settled} - {tank.category for _, tank in tanks}
    totals = [] if moved else totals  # a list's total may or may not take in a tank of another kind
    tanks, findings = list(settled), findings + doubts
    repeated = [(entry.stage, entry.line.key) for entry in totals]  # subtotals of one kind are not its total
    once = [
        entry
        for entry in totals
        if (key := (entry.stage, entry.line.key)) not in summarised and repeated.count(key) == 1
    ]
    lines = Lines(typed + once, habits)
    tables = ShipTables(hydrostatics.finish(), calibration.finish(), marks)
    audit(tables)
    cargo_label = next((entry.label for entry in typed if entry.line.key == "cargo"), "")
    first_cell = sheets[0].place(0, 0) if sheets else None
    return Contents(lines, tables, tanks, stages, findings + lines.findings, onmu, cargo_label, first_cell, holds)
