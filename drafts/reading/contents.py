"""Reads a whole workbook: its tank lists, its tables and the lines of its forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from drafts.model.findings import Finding, RefusalError, finding
from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.spelling import letters
from drafts.model.survey import Stage, TankReading
from drafts.model.version import COMPUTED_MARK, FIX_LIST_MARK
from drafts.reading.books.hydrostatic_tables import HydrostaticsReader
from drafts.reading.books.tank_tables import TankTablesReader
from drafts.reading.formats.sheet import Sheet
from drafts.reading.forms.gathering import Lines, report_strays
from drafts.reading.forms.scanner import ONMU_LABELS, Typed, scan_forms
from drafts.reading.forms.spellings import apply_spellings, take_spellings
from drafts.reading.forms.tank_lists import read_tank_lists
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


def read_contents(sheets: Sequence[Sheet], spellings: Mapping[str, str]) -> Contents:
    """Hidden sheets come last, and give only what the visible ones have no line for."""
    if any(COMPUTED_MARK in cells[:3] for sheet in sheets for cells in sheet.rows[:3]):
        raise RefusalError(finding("computed-workbook"))
    sheets = sorted((sheet for sheet in sheets if sheet.at(0, 0) != FIX_LIST_MARK), key=lambda sheet: sheet.hidden)
    apply_spellings(sheets, {**spellings, **take_spellings(sheets)})
    habits = Habits(sheets)
    hydrostatics, calibration = HydrostaticsReader(habits), TankTablesReader(habits)
    typed: list[Typed] = []
    totals: list[Typed] = []
    tanks: list[tuple[Stage | None, TankReading]] = []
    stages: set[Stage] = set()
    findings: list[Finding] = []
    for sheet in sheets:
        lists = read_tank_lists(sheet, habits)
        calibration.read(sheet)
        hydrostatics.read(sheet)
        scan = scan_forms(sheet)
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
        findings += [*lists.findings, *report_strays(scan)]
    onmu = {entry.line.key for entry in typed if letters(split_units(entry.label)[0]) in ONMU_LABELS}
    if onmu:  # that page's "Constant" is the calculated one
        typed = [
            entry._replace(line=line("constant")) if letters(entry.label) == "constant" else entry for entry in typed
        ]
    summarised = {(entry.stage, entry.line.key) for entry in typed if entry.cell != ""}
    repeated = [(entry.stage, entry.line.key) for entry in totals]  # subtotals of one kind are not its total
    once = [
        entry
        for entry in totals
        if (key := (entry.stage, entry.line.key)) not in summarised and repeated.count(key) == 1
    ]
    lines = Lines(typed + once, habits)
    tables = ShipTables(hydrostatics.finish(), calibration.finish())
    audit(tables)
    cargo_label = next((entry.label for entry in typed if entry.line.key == "cargo"), "")
    first_cell = sheets[0].place(0, 0) if sheets else None
    return Contents(lines, tables, tanks, stages, findings + lines.findings, onmu, cargo_label, first_cell)
