"""Holds a whole book against the laws of a hull, and words what they show as notes and questions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from drafts.model.figure import Floats
from drafts.model.findings import Finding, finding
from drafts.model.wording.text import phrase
from drafts.reading.books.hydrostatics import laws
from drafts.reading.books.hydrostatics.columns import Columns, Identifier
from drafts.reading.books.hydrostatics.headings import quantity_in, quantity_of
from drafts.reading.books.hydrostatics.key_page import Key
from drafts.reading.books.hydrostatics.pages import BookPage
from drafts.reading.books.hydrostatics.sampling import (
    change_with_trim,
    curves_of,
    nearest_trims,
    runs_by_trim,
    slope_at_even_keel,
)
from drafts.reading.books.hydrostatics.thresholds import ANY_SIZE, FEWEST_ROWS
from drafts.reading.formats.sheet import KnownColumn, Sheet
from drafts.tables.interpolation import at_levels
from drafts.tables.ship import Hydrostatics
from drafts.tables.table import Table

_AFTWARDS = {"aft": 1.0, "any_aft": 1.0, "forward": -1.0, "any_forward": -1.0}


class BookProof:
    """What the figures show of the columns of each layout of page."""

    def __init__(self) -> None:
        self.columns: dict[tuple[str, ...], Columns] = {}
        self.told: set[tuple[str, ...]] = set()
        self.questions: list[tuple[str, Finding]] = []  # each with the key of its table
        self.folds: list[tuple[str, Finding]] = []  # questions that letters beside the LCF would answer
        self.upright: dict[Sheet, Sheet] = {}  # the sheet that a turned copy was made from
        self.water: str | None = None

    def identify(self, pages: Sequence[BookPage], key: Key) -> None:
        """Gives each page the columns that were found on all the pages under its headings."""
        layouts: dict[tuple[str, ...], list[BookPage]] = defaultdict(list)
        for page in pages:
            layouts[page.layout].append(page)
        for layout, alike in layouts.items():
            columns = self.columns[layout] = _columns_of(alike, key)
            for page in alike:
                page.columns = {name: page.frame.left + at for name, at in columns.used.items()}
            if columns.other_draught and not any(page.draughts == "both" for page in alike):
                _use_extreme_draughts(alike, columns, *columns.other_draught)

    def set_aside(self, sheet: Sheet, known: KnownColumn) -> None:
        if upright := self.upright.get(sheet):
            upright.known_columns += [known._replace(rows=[known.column], column=row) for row in known.rows]
        else:
            sheet.known_columns.append(known)

    def pass_over(self, page: BookPage) -> None:
        frame = page.frame
        frame.sheet.findings.append(finding("hydrostatics-read-as", page.place(frame.level_column)))
        for column in page.titles:
            self.set_aside(frame.sheet, KnownColumn(frame.rows, column, "Load lines or look-ups"))

    def tell(self, page: BookPage) -> None:
        """Sets aside the unneeded columns of a page. What was found is said once, on the first page."""
        frame, columns = page.frame, self.columns[page.layout]
        for at, (name, checked) in columns.known.items():
            self.set_aside(frame.sheet, KnownColumn(frame.rows, frame.left + at, name, checked))
        if page.layout in self.told:
            return
        self.told.add(page.layout)
        if columns.is_salt and "displacement" in columns.found:
            self.water = "salt"
        for key, at in page.columns.items():
            words: dict[str, Any] = {"text": page.titles[at], "table": phrase(f"table_{key}")}
            if key in columns.rivals:
                other = page.titles[frame.left + columns.rivals[key]]
                self.questions.append((key, _query("hydrostatics-doubted.heading", page, at, other=other, **words)))
            elif key in columns.unsure:
                self.questions.append((key, _query("hydrostatics-doubted", page, at, **words)))
            elif key in columns.found:
                wording = key if key in ("lcf", "mtc") else "column"
                wording = "shell" if key == "displacement" and columns.has_shell else wording
                frame.sheet.findings.append(finding(f"hydrostatics-read-as.{wording}", page.place(at), **words))
        if columns.lcf_folds_at is not None:  # on the last figure, so that it is answered apart from the column's name
            at = page.columns["lcf"]
            self.folds.append(("lcf", _query("hydrostatics-doubted.fold", page, at, -1, at=columns.lcf_folds_at)))
        if columns.has_lcfs_minus is not None:
            at = frame.left + columns.has_lcfs_minus
            self.folds.append(("lcf", _query("lcf-sign-doubted", page, at, -1, text=page.titles[at])))

    def doubt_title(self, page: BookPage, title: str) -> None:
        """Asks about a page that is taken for even keel, under a title that gives a trim in words we cannot read."""
        query = _query("hydrostatics-doubted.title", page, page.frame.level_column, text=title)
        self.questions.append(("displacement", query))


def _query(key: str, page: BookPage, column: int, which: int = 0, /, **words: Any) -> Finding:
    """A query on a column's first or last figure. `Confirmed:` repeats it, so the answer lapses with another book."""
    frame = page.frame
    values = frame.numbers([column], "length", 1.0, ANY_SIZE)[0][:, 0]
    sound = np.flatnonzero(np.isfinite(values) & (values != 0))
    down = int(sound[which]) if len(sound) else 0
    place, value = frame.sheet.place(frame.rows[down], column), float(values[down])
    return replace(finding(key, place, cell=place._replace(book=None), value=value, **words), figure=value)


def _columns_of(pages: Sequence[BookPage], key: Key) -> Columns:
    runs = runs_by_trim(pages)
    curves, named = curves_of(runs[min(runs, key=abs)]), pages[0].offsets
    for at in curves.typed:
        if not quantity_of(curves.titles[at]) and (explained := quantity_in(key.meaning_of(curves.titles[at]))):
            named.setdefault(explained, at)
    curves.typed |= {at: np.full(len(curves.draughts), np.nan) for at in named.values() if at not in curves.typed}
    identifier = Identifier(curves, named)
    if (displacement := identifier.weights().used.get("displacement")) is not None:
        curves.by_trim = change_with_trim(runs, displacement, curves.draughts)
    return identifier.others()


def _use_extreme_draughts(pages: Sequence[BookPage], columns: Columns, other: int, above: float) -> None:
    """Makes the greater of two draught columns, a keel's thickness apart, the level: the marks show that one."""
    for page in pages:
        page.draughts = "both"
        if above > 0 and page.frame.level_column != page.frame.left + other:
            columns.known[page.frame.level_column - page.frame.left] = columns.known.pop(
                other, ("Second draught", True)
            )
            page.frame.level_column = page.frame.left + other


def _at(table: Table, draughts: Floats) -> Floats:
    return at_levels(draughts, table.levels, table.values[:, 0])


def trim_tie(book: Hydrostatics) -> laws.Tie | None:
    """How her LCF follows her displacement by trim, if the book has both."""
    grid, lcf = book.tables.get("by_trim"), book.tables.get("lcf")
    trims = nearest_trims(grid.headings.tolist()) if grid else []
    if not grid or not lcf or not trims:
        return None
    masses = grid.values[:, grid.headings.searchsorted(trims)]
    whole = np.isfinite(masses).all(axis=1)
    draughts, masses = grid.levels[whole], masses[whole]
    if len(draughts) < FEWEST_ROWS:
        return None
    with np.errstate(all="ignore"):
        tpc = _at(book.tables["tpc"], draughts) if "tpc" in book.tables else np.gradient(masses[:, 0], draughts) / 100
        return laws.tie(_at(lcf, draughts), slope_at_even_keel(trims, masses), tpc)


def trim_doubt(book: Hydrostatics, tie: laws.Tie) -> Finding | None:
    """The question, if the signs that the book itself gives to trim and to LCF cannot both be right."""
    grid, origin = book.tables["by_trim"], "aft" if book.lcf_lettered else book.lcf_origin
    aftwards = _AFTWARDS.get(origin) if isinstance(origin, str) else None
    if tie.from_an_end and not aftwards:  # from the AP, unless it says the FP
        aftwards = float(np.sign(laws.middle(book.tables["lcf"].values[:, 0]))) * (1 if origin == "fp" else -1)
    if aftwards and isinstance(grid.sign, float) and grid.sign * aftwards != tie.sign:
        return finding("hydrostatics-doubted.trim", grid.place)
    return None


def lacking(book: Hydrostatics) -> list[Finding]:
    """What hydrostatics must have and these have not. A barge's scale and a table of corrections need nothing."""
    tables = book.tables
    columns = [table for key, table in tables.items() if key in ("displacement", "tpc", "lcf", "mtc", "area")]
    needed = ["displacement"] if {"by_trim", "trim_correction"} & set(tables) else ["displacement", "lcf"]
    missing = [key for key in needed if key not in tables]
    wordings = {"displacement": "hydrostatics-incomplete", "lcf": "hydrostatics-incomplete.lcf"}
    return [finding(wordings[key], columns[0].place) for key in missing if columns]
