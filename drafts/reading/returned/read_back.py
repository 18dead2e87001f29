"""Reads a computed workbook back. What is read must give the figures that its own formulas give, or it is refused."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from drafts.checks.compute import examine
from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.findings import ERROR, NOTE, Finding, RefusalError, finding
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, WATERS, Line, catalogue, line, options
from drafts.model.place import Place
from drafts.model.statement import Lines, Statement
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Fields, Stage, TankReading
from drafts.model.version import COMPUTED_MARK
from drafts.model.wording.text import as_ever_said, joined, phrase
from drafts.reading.formats.raw import fingerprint
from drafts.reading.formats.sheet import Cell, Sheet
from drafts.reading.jobs import job_of
from drafts.reading.returned.computed_cells import Address, ComputedCells

_LANGUAGES = ("en", "ru", "uk")
_FORMS = ("A", "B", "C", "D1", "D2", "D3", "E")
_FIRST_ROW, _LABEL, _FIRST_VALUE = 4, 1, 3
_PROVED = ("displacement", "deductibles", "net_displacement", "cargo")
# Typed once, and a formula here: the mean of several readings, or a distance from her list of marks.
_MEANS = (*DRAUGHTS, "density", *(f"marks_{end}" for end in ENDS))
_TANK_KEYS = ("volume", "liquid_density", "weight")
_KILOGRAM = 0.0011
_STAGES = [STARTING, FINISHING, *(Stage(phase, number) for phase in (0, INTERMEDIATE, 2) for number in range(1, 60))]


class _Shown(NamedTuple):
    """A line that the workbook works out."""

    key: str
    stage: Stage | None
    address: Address


def _refusal(why: str, address: Address) -> RefusalError:
    return RefusalError(finding(f"computed-workbook.{why}", Place(*address)))


def read_back(data: bytes, sheets: Sequence[Sheet], source: str) -> Job:
    """The job that the workbook holds. Never raises for a bad workbook."""
    try:
        return _Reader(data, sheets).job(source, fingerprint(data))
    except RefusalError as refusal:
        return Job(source, findings=[refusal.finding], fingerprint=fingerprint(data))


class _Reader:
    def __init__(self, data: bytes, sheets: Sequence[Sheet]) -> None:
        named = {sheet.name: sheet for sheet in sheets}
        telling = ("findings", "workings", "hydrostatics", "tank_rows")
        self.language = max(_LANGUAGES, key=lambda language: sum(phrase(key).say(language) in named for key in telling))
        keys = (*(f"form_{form}" for form in _FORMS), "hydrostatics")
        names = [phrase(key).say(self.language).replace("/", "") for key in keys]
        if not set(names[:-1]) <= set(named):
            raise RefusalError(finding("computed-workbook"))
        self.forms = {form: named[name] for form, name in zip(_FORMS, names, strict=False)}
        self.tables = [sheet for sheet in sheets if sheet.name in (names[-1], phrase("bills_sheet").say(self.language))]
        workings = next(sheet.name for sheet in sheets if any(COMPUTED_MARK in row[:3] for row in sheet.rows[:3]))
        self.cells = ComputedCells(data, [*names[:-1], workings])
        self.stages = {name: stage for stage in _STAGES for name in as_ever_said(stage.label, self.language)}
        self.lines: dict[str, list[Line]] = {}
        for item in map(line, catalogue()):
            if item.form != "tank_row":
                for label in as_ever_said(item.label, self.language):
                    self.lines.setdefault(label, []).append(item)
        self.sampled: dict[int, float | None] = {}  # the water's density as it was read, by column
        self.shown: list[_Shown] = []
        self.tanks: list[tuple[Stage, TankReading]] = []
        self.typed_over: dict[Address, Cell] = {}
        for address in sorted(self.cells.figures):
            sheet = named[address[0]]
            self.typed_over[address] = sheet.at(*sheet.position(*address[1:]))

    def job(self, source: str, content: str) -> Job:
        inputs = [self._inputs(form, sheet) for form, sheet in self.forms.items()]
        if lost := set(self.typed_over) - {item.address for item in self.shown}:
            raise _refusal("formula", min(lost))
        job = job_of([*inputs, *self.tables], source, {}, content)
        for survey in job.surveys:
            survey.tanks += [tank for stage, tank in self.tanks if stage == survey.stage]
        job.findings += [
            finding("formula-typed-over", Place(*address), typed=cell)
            for address, cell in self.typed_over.items()
            if cell != ""
        ]
        failures: list[list[Finding]] = []
        for candidate in self._conventions(job):
            statement = examine(candidate)
            if statement.status != "rejected" and self._agrees(statement):
                candidate.findings += self._other_uncertainty(statement)
                return candidate
            failures.append([item for item in statement.findings if item.severity == ERROR])
        errors = min(failures[1:], key=len)  # the others come of trying a wrong sign
        return Job(source, findings=[*errors, finding("computed-workbook")], fingerprint=content)

    def _other_uncertainty(self, statement: Statement) -> Iterator[Finding]:
        for item in self.shown:
            if item.key == "expanded_uncertainty":
                ours, theirs = statement.value(item.key), self.cells.worked(item.address)
                if ours is None or theirs is None or abs(ours - theirs) > _KILOGRAM:
                    yield finding("computed-workbook.uncertainty", Place(*item.address)).rated(NOTE)

    def _conventions(self, job: Job) -> Iterator[Job]:
        """The forms do not print the signs of the ship's tables, but the formulas follow them."""
        yield job
        grids = any(table.across for table in job.tables)
        keys = ("lcf_origin", "trim_sign", "sag_sign", "station_zero") if grids else ("lcf_origin",)
        for answers in product(*(options(line(key).choices or "") for key in keys)):
            yield job.with_values(dict(zip(keys, answers, strict=True)))

    def _agrees(self, statement: Statement) -> bool:
        results: dict[Stage | None, Lines] = {result.stage: result for result in statement.surveys}
        results[None] = statement
        ours = {item: results[item.stage].value(item.key) for item in self.shown if item.stage in results}
        for item, value in ours.items():
            if item.address in self.typed_over and value is not None:
                self.cells.restore(item.address, value)
            elif item.address in self.typed_over:
                raise _refusal("formula", item.address)
        proved = [item for item in self.shown if item.key in _PROVED and (item.stage or item.key == "cargo")]
        pairs = [(ours.get(item), self.cells.worked(item.address)) for item in proved]
        return bool(pairs) and all(a is not None and b is not None and abs(a - b) < _KILOGRAM for a, b in pairs)

    def _first(self, cell: Cell, wording: object) -> bool:
        """A bilingual text starts with the wording in the sheets' language."""
        return any(f"{cell} / ".startswith(f"{said} / ") for said in as_ever_said(wording, self.language))

    def _stage(self, cell: Cell) -> Stage | None:
        return self.stages.get(str(cell).partition(" / ")[0])

    def _inputs(self, form: str, sheet: Sheet) -> Sheet:
        """The form with nothing but its inputs, each where it was."""
        kept: dict[tuple[int, int], Cell] = {(0, 0): phrase(f"form_{form}").say("en")}
        stages: dict[int, Stage] = {}
        columns: dict[int, str] = {}
        listed, category = None, ""
        for at in range(_FIRST_ROW, len(sheet.rows)):
            row, values = sheet.row_number(at), dict(sheet.filled(at, _FIRST_VALUE))
            title, label = str(sheet.at(at, 0)), sheet.at(at, _LABEL)
            if label != "" and listed is not None:
                if not any(self._first(label, phrase("total_of", letter=letter)) for letter in "ABCDEFGHI"):
                    self.tanks.append((listed, self._tank(sheet, at, category, columns)))
            elif label != "":
                kept |= self._line(form, sheet, at, stages)
            elif values:
                stages = {column: stage for column, cell in values.items() if (stage := self._stage(cell))}
                kept |= {(row, column): stage.label.say("en") for column, stage in stages.items()}
                listed, columns = (None, {}) if stages else self._list_head(title, values)
            elif not title:
                stages, listed = {}, None
            else:
                category = next((key for key in CATEGORIES if self._first(title[4:], line(key).label)), category)
        return Sheet.from_cells(sheet.name, kept)

    def _list_head(self, title: str, heads: dict[int, Cell]) -> tuple[Stage | None, dict[int, str]]:
        names = [name for name in self.stages if name.casefold() in title.casefold()]
        columns = {
            column: key
            for column, head in heads.items()
            for key in _TANK_KEYS
            if self._first(head, joined(line(key).label, line(key).unit, between=",\u00a0"))
        }
        # With none of those columns it holds a paper book's values, which are in the volumes already.
        return self.stages[max(names, key=len)] if names and columns else None, columns

    def _line(self, form: str, sheet: Sheet, at: int, stages: dict[int, Stage]) -> dict[tuple[int, int], Cell]:
        row, item = sheet.row_number(at), self._labelled(sheet.at(at, _LABEL), form, paired=bool(stages))
        if item is None or (item.paired and not stages):
            return {}
        kept: dict[tuple[int, int], Cell] = {}
        for column in stages or (_FIRST_VALUE,):
            value = self._kept(item, stages.get(column), (sheet.name, row, column), sheet.at(at, column))
            if value is not None:
                kept[row, column] = value
        if kept:
            kept[row, _LABEL] = item.label.say("en")
            if sheet.at(at, 2) == "%":
                kept |= {spot: f"{cell} %" for spot, cell in kept.items() if isinstance(cell, float | int)}
        return kept

    def _labelled(self, label: Cell, form: str, paired: bool) -> Line | None:
        """The line with that label; of several, the one that best fits the form."""
        items = [item for text, lines in self.lines.items() if self._first(label, text) for item in lines]
        return min(items, key=lambda item: (item.paired != paired, item.form != form), default=None)

    def _kept(self, item: Line, stage: Stage | None, address: Address, cell: Cell) -> Cell | None:
        """What the cell gives as an input. None if it gives none; a calculated figure is noted, to be compared."""
        column, is_formula = address[2], address in self.cells.formulas
        if address in self.typed_over and not item.computed and item.key in _MEANS:
            raise _refusal("formula", address)
        if item.key == "sampled_density":
            self.sampled[column] = self._worked(address) if cell != "" or is_formula else None
        elif item.key == "density" and (sampled := self.sampled.get(column)):
            return sampled  # before the hydrometer's corrections, which come back too
        elif is_formula and (item.key in _MEANS or self._is_total_without_tanks(item, stage)):
            return self._worked(address)
        elif is_formula or address in self.typed_over:
            self.shown.append(_Shown(item.key, stage, address))
        elif address in self.cells.inputs or cell != "":
            return self._answer(item, cell)
        return None

    def _is_total_without_tanks(self, item: Line, stage: Stage | None) -> bool:
        listed = any(tank_stage == stage and tank.category == item.key for tank_stage, tank in self.tanks)
        return item.key in CATEGORIES and not listed

    def _answer(self, item: Line, cell: Cell) -> Cell:
        choices = options(item.choices).values() if item.choices else ()
        return next((choice.label.say("en") for choice in choices if self._first(cell, choice.label)), cell)

    def _worked(self, address: Address) -> float:
        if (value := self.cells.worked(address)) is None:
            raise _refusal("rows", address)
        return value

    def _tank(self, sheet: Sheet, at: int, category: str, columns: dict[int, str]) -> TankReading:
        """The tank in one row.

        Only a few rows of its table are carried, so a sounding becomes a volume by the workbook's own lookup.
        """
        addresses = {key: (sheet.name, sheet.row_number(at), column) for column, key in columns.items()}
        given = {
            key: spot for key, spot in addresses.items() if spot in self.cells.formulas or spot in self.cells.inputs
        }
        by_volume = len(given) == len(_TANK_KEYS) and given["weight"] in self.cells.formulas and category in WATERS
        if by_volume:  # oil may be weighed from a standard density, so its weight is taken
            volume, density, weight = (self._worked(given[key]) for key in _TANK_KEYS)
            by_volume = abs(volume * round(density, line("liquid_density").decimals) - weight) < _KILOGRAM / 2
        fields = Fields()
        for key in ("volume", "liquid_density") if by_volume else ("weight",):
            if key not in given or not category:
                raise _refusal("formula", (sheet.name, sheet.row_number(at), _LABEL))
            value, (low, high) = self._worked(given[key]), line(key).bounds
            if not low <= value <= high:
                raise _refusal("rows", given[key])
            fields.places[key] = Place(*given[key])
            fields.values[key] = typed(value, key, fields.places[key])
        return TankReading(str(sheet.at(at, _LABEL)), category, sheet.place(at, _LABEL), fields)
