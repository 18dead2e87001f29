"""A vessel workbook in our layout, made of the tables that were read. It settles nothing that the book left open."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from drafts.method.hull.hydrostatics import lcf_origin
from drafts.method.job import Job
from drafts.model.figure import Figure
from drafts.model.findings import Finding
from drafts.model.lines import catalogue, line, options
from drafts.model.survey import Fields
from drafts.model.wording.text import phrase
from drafts.tables.ship import Hydrostatics, TankTables
from drafts.tables.table import Table
from drafts.tables.unread import Unread
from drafts.writing.records.table_report import keyed_tables, origins
from drafts.writing.workbooks.excel import Book

_GRIDS = {
    "by_trim": "Displacement (t)",
    "trim_correction": "Trim correction (t)",
    "deflection": "Deflection correction (t)",
    "sections": "Section areas (m2)",
}
_CAPTIONS = {
    "volume": "Volume (m3)",
    "weight": "Weight (t)",
    "level": "Sounding correction for {} (m)",
    "ullage": "Ullage correction for {} (m)",
    "correction": "Volume correction for {} (m3)",
}
_LETTERS = {"trim": (" A", " F"), "heel": ("P", "S"), "sag": (" sag", " hog")}
_WIDTHS = [30, *[15] * 30]


def left_out(job: Job) -> list[str]:
    """A tank goes whole, since without one of its corrections it would give a wrong figure that looks right."""
    ship = [str(table.title) for table in job.tables.hydrostatics.tables.values() if _is_faulty(table)]
    return ship + [tank.name for tank in job.tables.tanks.values() if not _is_sound(tank)]


def clean_workbook(job: Job, unread: Sequence[Unread]) -> bytes:
    writer = _Writer(job)
    writer.particulars(job.fields)
    writer.hydrostatics(job.tables.hydrostatics)
    for tank in filter(_is_sound, job.tables.tanks.values()):
        writer.tank(tank)
    writer.sources(unread)
    return writer.book.close()


def _is_faulty(table: Table) -> bool:
    return bool(table.fault) or isinstance(table.sign, Finding)


def _is_sound(tank: TankTables) -> bool:
    return not tank.fault and not any(map(_is_faulty, (*tank.tables.values(), *tank.by_gauge.values())))


def _heading(table: Table, value: float) -> str | float:
    """Lettered where the table itself told its sign."""
    if not value or not isinstance(table.sign, float) or table.across not in _LETTERS:
        return value
    positive, negative = _LETTERS[table.across]
    return f"{abs(value):.10g}{negative if value * table.sign < 0 else positive}"


def _typed(table: Table) -> list[list[float | None]]:
    """The table's cells as typed.

    None where the book is blank, though a value is interpolated there; NaN where it is broken.
    """
    typed = np.zeros(table.values.shape, bool)
    for block in table.blocks:
        rows, columns = np.nonzero(~np.isnan(block.values))
        headings = np.asarray(block.headings, float)[columns]
        typed[table.levels.searchsorted(block.levels[rows]), table.headings.searchsorted(headings)] = True
    for at in table.faults:
        typed[at] = True
    cells = table.values.astype(object)
    cells[~typed] = None
    return list(cells.tolist())


def _headers(book: Hydrostatics) -> dict[str, str]:
    """The heading of each column of the hydrostatics."""
    headers = {
        "displacement": {"salt": "Displacement SW (t)", "fresh": "Displacement FW (t)"}.get(
            book.water or "", "Displacement (t)"
        ),
        "tpc": "TPC (t/cm)",
        "lcf": {"any_forward": "LCF (forward +)", "any_aft": "LCF (aft +)"}.get(str(book.lcf_origin), "LCF (m)"),
        "mtc": {"stated": "MTC (t·m/cm)", "degree": "MTC (t·m/deg)"}.get(book.mtc_unit or "", "MTC"),
        "area": "Waterplane area (m2)",
    }
    if book.lcf_lettered:
        headers["lcf"] = "LCF (m)"
    return headers


class _Writer:
    def __init__(self, job: Job) -> None:
        self.job, self.book = job, Book(["en"])
        self.names = {"sources", "history"}  # Excel keeps the second for itself
        self.copied: list[str] = []
        self.sheet: Any = None
        self.row = 0

    def particulars(self, fields: Fields) -> None:
        self._open("Form B")
        asked = {"vessel", "imo", "lbp"}
        for _, table, tank in keyed_tables(self.job):
            sign = f"{table.across}_sign"
            if table.sign is None and table.headings.any() and not (tank and sign in tank.fields):
                asked.add(sign)
        for key in catalogue():
            if key != "lcf_origin" and (key in asked or key in fields):
                self._line(key, fields.values.get(key))

    def hydrostatics(self, book: Hydrostatics) -> None:
        sound = {key: table for key, table in book.tables.items() if not _is_faulty(table)}
        draught = {"moulded": "Moulded draught (m)", "both": "Extreme draught (m)"}.get(book.draughts or "")
        if plain := {header: sound[key] for key, header in _headers(book).items() if key in sound}:
            self._open("Hydrostatics")
            if "lcf" in sound:
                self._line("lcf_origin", self._lcf_origin(book))
                self.row += 1
            columns = [dict(zip(table.levels.tolist(), _typed(table), strict=True)) for table in plain.values()]
            levels = sorted({level for column in columns for level in column})
            # The empty column keeps it known that the keel is allowed for already.
            heads = [draught or "Draught (m)", *plain, *(["Moulded draught (m)"] if book.draughts == "both" else [])]
            rows = [[level, *(column.get(level, [None])[0] for column in columns)] for level in levels]
            self._table(heads, rows, list(plain.values()))
        for key, caption in _GRIDS.items():
            if key in sound:
                self._open(str(sound[key].title))
                self._grid(caption, draught or "Draught (m)", sound[key])

    def _lcf_origin(self, book: Hydrostatics) -> object:
        if book.lcf_origin in ("any_forward", "any_aft") and not book.lcf_lettered:
            return self.job.fields.values.get("lcf_origin")
        values = book.tables["lcf"].values
        origin = lcf_origin(self.job, values[np.isfinite(values)].tolist() or [0.0], of_table=True)
        return origin if isinstance(origin, str) and origin in options("lcf_origin") else None

    def tank(self, tank: TankTables) -> None:
        self._open(tank.name)
        self._line("tank", tank.name)
        for key, value in tank.fields.values.items():
            if key not in ("tank", "contents"):
                self._line(key, value)
        if tank.holds:
            self._line("contents", str(line(tank.holds).label))
        for key, table in (*tank.tables.items(), *tank.by_gauge.items()):
            kind, _, axis = key.partition("_")
            if axis:
                kind = "correction" if kind == "volume" else "ullage" if f"ullage_{axis}" in tank.of_ullage else kind
            caption = _CAPTIONS[kind].format(axis) + (" per degree" if table.per_degree else "")
            self.row += 1
            self._grid(caption, "Ullage (m)" if table.by_ullage else "Sounding (m)", table)

    def sources(self, unread: Sequence[Unread]) -> None:
        sheet = self.book.sheet(phrase("book_sources"), [150], landscape=True)
        self.book.put(sheet, 0, 0, f"{phrase('book_sources')}: {self.job.source}", "title")
        notes = [
            *(phrase("book_left_out", table=name) for name in left_out(self.job)),
            *self.copied,
            *(phrase("book_not_copied", cells=f"{block.first.sheet}!{block.cells}") for block in unread),
        ]
        for row, note in enumerate(notes, 2):
            self.book.put(sheet, row, 0, note)

    def _open(self, title: str) -> None:
        stem = re.sub(r"[\[\]:*?/\\\0-\x1f']", " ", title)[:25].strip() or "Tank"
        name, number = stem, 1
        while name.casefold() in self.names:
            number += 1
            name = f"{stem} ({number})"
        self.names.add(name.casefold())
        self.sheet, self.row = self.book.sheet(name, _WIDTHS), 0
        self.sheet.set_column(1, 1, 20)

    def _line(self, key: str, value: object) -> None:
        item = line(key)
        self.book.put(self.sheet, self.row, 0, item.label, "cell", "wrap")
        if isinstance(value, Figure | Finding):
            self._number(1, value.value if isinstance(value, Figure) else math.nan, self.book.style("input"))
            self.book.put(self.sheet, self.row, 2, item.unit, "small")
        else:
            answers = (
                {name: str(option.label) for name, option in options(item.choices).items()} if item.choices else {}
            )
            self.book.put(self.sheet, self.row, 1, answers.get(str(value), value), "input")
            if answers:
                self.sheet.data_validation(
                    self.row, 1, self.row, 1, {"validate": "list", "source": [*answers.values()]}
                )
        self.row += 1

    def _grid(self, caption: str, level: str, table: Table) -> None:
        self.book.put(self.sheet, self.row, 0, caption, "title")
        self.row += 1
        heads = [_heading(table, value) for value in table.headings.tolist()] if table.across else [caption]
        rows = [[level, *cells] for level, cells in zip(table.levels.tolist(), _typed(table), strict=True)]
        self._table([level, *heads], rows, [table])

    def _table(
        self, heads: Sequence[str | float], rows: Sequence[Sequence[float | None]], tables: Sequence[Table]
    ) -> None:
        notes = [str(phrase("book_copied", table=table.title, cells=", ".join(origins(table)))) for table in tables]
        self.copied += notes
        self.sheet.write_comment(self.row, 0, "\n".join(notes)[:30000], {"x_scale": 3, "y_scale": 2})
        for column, head in enumerate(heads):
            self.sheet.write(self.row, column, head, self.book.style("head", align="right"))
        style = self.book.style(num_format="0.000###")
        for cells in rows:
            self.row += 1
            for column, value in enumerate(cells):
                if value is not None:
                    self._number(column, value, style)
        self.row += 1

    def _number(self, column: int, value: float, style: Any) -> None:
        if math.isfinite(value):
            self.sheet.write_number(self.row, column, value, style)
        else:
            self.sheet.write_formula(self.row, column, "=NA()", style, "#N/A")
