"""The bookkeeping that every part of the method shares: typed values in, named lines and findings out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from drafts.method.choices import choices_of
from drafts.method.job import Job
from drafts.model.figure import NOISE_DECIMALS, Figure, Floats, Number, as_figure, named, round_half_away, unknown
from drafts.model.findings import ERROR, RESERVATION, Finding, finding
from drafts.model.lines import Line, line
from drafts.model.place import Place
from drafts.model.statement import Lines, SurveyResult, TankResult
from drafts.model.survey import Fields, Stage
from drafts.model.wording.text import Text, phrase
from drafts.tables.live_formula import with_formula
from drafts.tables.lookup import WIDEST_STEP, Lookup, look_up
from drafts.tables.table import Table

WIDE_STEP = 0.5  # m of draught or of a tank's level
MISSING_ROWS = 4  # times the steps beside it
Amend = Callable[["Page", str, Figure], Figure]


def typed_decimals(item: Line) -> int | None:
    """What a typed value is rounded to before it is used; None if it is used as typed."""
    printed = item.kind in ("draught", "length", "position", "mass", "density", "volume")
    return item.decimals if printed and item.key != "level" else None


def _rows_are_missing(table: Table, row: int) -> bool:
    """Whether the step after this row is far wider than the steps on both sides of it."""
    if not 0 < row < len(table.levels) - 2:
        return False
    before, step, after = np.diff(table.levels[row - 1 : row + 3])
    return bool(step > MISSING_ROWS * max(before, after))


@dataclass
class _Gathered:
    key: str
    severity: str | None
    subjects: tuple[object, ...]
    place: Place | None
    values: dict[str, object]
    names: list[str] = field(default_factory=list)
    tonnes: float = 0.0


class Ledger:
    """One computation of one job. `amend` sees every line as it is worked, and may put another in its place."""

    def __init__(self, job: Job, ship: Lines, amend: Amend | None = None, values_only: bool = False) -> None:
        self.job, self.amend, self.values_only = job, amend, values_only
        self.findings: list[Finding] = []
        self.used: dict[Table, dict[tuple[int, int], float]] = {}  # with the tonnes that a unit of the cell is worth
        self._gathered: dict[object, _Gathered] = {}
        self._ship = ship
        self.choices = choices_of(self.ship.choice, job.fields.values)

    @property
    def ship(self) -> Page:
        """Made anew each time: kept, it would tie every figure into a cycle that only the collector can free."""
        return Page(self, self.job.fields, self._ship, ())

    def gather(
        self,
        key: str,
        name: str,
        place: Place | None,
        *subjects: object,
        tonnes: float = 0.0,
        severity: str | None = None,
        **values: object,
    ) -> None:
        """One finding for all the tanks of which the same is to be said."""
        fresh = _Gathered(key, severity, subjects, place, values)
        entry = self._gathered.setdefault((key, *map(str, subjects), *map(str, values.values())), fresh)
        entry.tonnes += tonnes
        if name not in entry.names:
            entry.names.append(name)

    def all_findings(self) -> list[Finding]:
        gathered = []
        for entry in self._gathered.values():
            item = finding(entry.key, entry.place, tonnes=entry.tonnes, tanks=entry.names, **entry.values)
            gathered.append(item.rated(entry.severity or item.severity).about(*entry.subjects))
        return self.findings + gathered


class Page:
    """The lines of the ship, of one survey, or of one tank at one survey."""

    stage: Stage | None = None  # of a survey's own page

    def __init__(self, ledger: Ledger, fields: Fields, result: Lines, owner: tuple[object, ...]) -> None:
        self.ledger, self.fields, self.lines, self.owner = ledger, fields, result.lines, owner

    def __getitem__(self, key: str) -> Figure:
        return self.lines[key]

    def __contains__(self, key: str) -> bool:
        """Whether anything was typed for the line."""
        return key in self.fields

    def place(self, *keys: str) -> Place | None:
        """The cell of the first of these lines that the workbook has."""
        return next((self.fields.places[key] for key in keys if key in self.fields.places), None)

    def tell(self, item: Finding) -> None:
        self.ledger.findings.append(item.about(*self.owner))

    def report(self, key: str, place: Place | None, /, *, tonnes: float | None = None, **values: object) -> None:
        self.tell(finding(key, place, tonnes=tonnes, **values))

    def refuse(self, item: Finding) -> Figure:
        """Records an error, and gives the figure that stands for what could not be had."""
        self.ledger.findings.append(item.rated(ERROR))
        return unknown()

    def choice(self, key: str) -> str:
        if isinstance(broken := self.fields.values.get(key), Finding):
            self.refuse(broken)
        return self.fields.choice(key)

    def given(self, key: str, shown_as: str | None = None) -> Figure | None:
        """The typed figure, or None if the cell is blank. A broken cell becomes an error here."""
        value, shown_as = self.fields.values.get(key), shown_as or key
        if value is None:
            return None
        if shown_as not in self.lines:
            if isinstance(value, Figure):
                self.lines[shown_as] = self._copy_for_this_page(value, shown_as)
            else:
                assert isinstance(value, Finding), key
                self.lines[shown_as] = self.refuse(value)
        return self.lines[shown_as]

    def need(self, key: str, shown_as: str | None = None, wording: str = "") -> Figure:
        """The typed figure. A blank is an error."""
        figure = self.given(key, shown_as)
        if figure is None:
            place = self.place(key)
            wording = wording or ("main" if place else "no_line")
            form = phrase(f"form_{line(key).form}")
            self.report(f"value-missing.{wording}", place or self._nearby(key), line=line(key).label, form=form)
            figure = self.lines[shown_as or key] = unknown()
        return figure

    def blank(self, key: str) -> Figure:
        """An optional line that was left empty: nothing now, but it counts if filled in the live workbook."""
        figure = self.lines[key] = Figure(0.0, "blank")
        figure.key, figure.owner = key, self.owner
        return figure

    def assume(self, key: str, value: float) -> Figure:
        """The typed figure, or else a default that the live workbook shows as an input."""
        if (figure := self.given(key)) is None:
            figure = self.lines[key] = self._copy_for_this_page(Figure(value), key)
        return figure

    def line(self, key: str, expression: Number, decimals: int | None = None) -> Figure:
        """Names a result, and rounds it as the form prints it unless rounding is off."""
        decimals = decimals or line(key).decimals
        if self.ledger.amend:
            expression = self.ledger.amend(self, key, as_figure(expression))
        figure = named(expression, key, self.owner, decimals if self.ledger.choices.rounds else None)
        self.lines[key] = figure
        return figure

    def step(self, key: str, expression: Number, *subjects: object) -> Figure:
        """Names a result that no form prints, and so is never rounded."""
        figure = named(expression, key, (*self.owner, *subjects), None)
        if not subjects:
            self.lines[key] = figure
        return figure

    def look_up(
        self, table: Table, level: Figure, heading: Figure | None = None, at: Place | None = None, worth: float = 0.0
    ) -> Figure:
        """Interpolates, and never extrapolates. `worth` is the tonnes that one unit of the result stands for."""
        if table.fault:
            return self.refuse(table.fault)
        if not level.known or (heading is not None and not heading.known):
            return unknown()
        found = look_up(table, level.value, heading.value if heading else None)
        if not found.rows.positions:
            return self._outside(table, table.level_title, level, table.levels, at)
        if heading and not found.columns.positions:
            return self._outside(table, phrase(f"across_{table.across}"), heading, table.headings, at)
        self._note_cells(table, found, level.value, worth)
        if table.ship and round(found.rows.step, NOISE_DECIMALS) > WIDEST_STEP:
            found = found._replace(value=math.nan)
        if self.ledger.values_only:
            return as_figure(found.value)
        return with_formula(table, found, level, heading, (*self.owner, table.title))

    def _outside(self, table: Table, what: Text, figure: Figure, marks: Floats, at: Place | None) -> Figure:
        where, first, last = at or table.place, float(marks[0]), float(marks[-1])
        self.report("outside-table", where, what=what, at=figure.value, table=table.title, first=first, last=last)
        return unknown()

    def _note_cells(self, table: Table, found: Lookup, level: float, worth: float) -> None:
        """Records the cells as used, and tells of those that are broken, blank or far apart."""
        used, step = self.ledger.used.setdefault(table, {}), round(found.rows.step, 6)
        levels, cells = table.levels, found.cells
        for row, column in cells:
            share = 1 - abs(level - levels.item(row)) / step if step else 1.0
            used[row, column] = max(used.get((row, column), 0.0), float(worth * share))
            if (row, column) in table.faults:
                self.refuse(table.faults[row, column])
            elif not math.isfinite(found.value) and not math.isfinite(table.values[row, column]):
                self.report("outside-table.blank", table.place_of(row, column), table=table.title, at=level)
        if step > WIDE_STEP and (table.ship or (worth and _rows_are_missing(table, cells[0][0]))):
            gap = finding("table-gap", table.place_of(*cells[-1]), table=table.title, at=level, step=step)
            self.tell(gap.rated(ERROR if table.ship and step > WIDEST_STEP else RESERVATION))

    def heading_sign(self, table: Table, *pages: Page) -> float | None:
        """+1 if the table heads its columns with our signs, −1 if with the opposite; None after an error."""
        key, sign = f"{table.across}_sign", table.sign
        pages = (*pages, self.ledger.ship)
        if sign is None and not table.headings.any():
            return 1.0
        for page in pages:
            if sign is None and key in page:
                stated = page.fields.values[key]
                sign = stated if isinstance(stated, Finding) else 1.0 if stated == "plus" else -1.0
        if sign is None:
            blank = table.sign_place or next(filter(None, (page.place(key) for page in pages)), table.place)
            sign = finding(f"sign-unknown.{table.across}", blank, table=table.title)
        if isinstance(sign, Finding):
            self.refuse(sign)
            return None
        return sign

    def _copy_for_this_page(self, figure: Figure, key: str) -> Figure:
        """A copy of a typed figure for this page.

        Every survey gets its own input cell, even where one typed value serves them all.
        """
        kind, value = line(key).kind, figure.value
        decimals = typed_decimals(line(key)) if self.ledger.choices.rounds else None
        if figure.op == "input":
            copy = Figure(value if decimals is None else round_half_away(value, decimals))
        else:  # the mean of several readings
            taken = list(figure.args)
            if kind == "draught" and len(taken) > 2 and self.ledger.ship.choice("drop_extremes") == "yes":
                taken = sorted(taken, key=lambda reading: reading.value)[1:-1]
                value = math.fsum(reading.value for reading in taken) / len(taken)
            readings = tuple(Figure(reading.value) for reading in taken)
            for number, reading in enumerate(readings, 1):
                reading.key, reading.owner = key, (*self.owner, phrase("reading_number", number=number))
            copy = named(Figure(value, figure.op, readings), key, self.owner, None)
        copy.key, copy.owner, copy.place, copy.unit = key, self.owner, figure.place, figure.unit
        return copy

    def _nearby(self, key: str) -> Place | None:
        """Where a line that the workbook lacks would go: by the other lines of its form."""
        places = self.fields.places | self.ledger.job.fields.places
        in_this_book = [place for place in places.items() if not place[1].book]
        return next(
            (place for other, place in in_this_book if line(other).form == line(key).form),
            in_this_book[0][1] if in_this_book else None,
        )


class SurveyPage(Page):
    stage: Stage

    def __init__(self, ledger: Ledger, result: SurveyResult) -> None:
        super().__init__(ledger, result.survey.fields, result, (result.stage.label,))
        self.result, self.stage = result, result.stage

    def tank_page(self, tank: TankResult) -> Page:
        return Page(self.ledger, tank.reading.fields, tank, (*self.owner, tank.reading.name))


def original_of(page: SurveyPage, pages: Iterable[SurveyPage]) -> SurveyPage | None:
    """The survey that this one repeats, if it is a repeat and that survey was made."""
    return next((other for other in pages if other.stage == page.stage.repeats), None)


def without_repeats(pages: Iterable[SurveyPage]) -> list[SurveyPage]:
    """The surveys that the cargo is worked from."""
    return [page for page in pages if not page.stage.repeats]
