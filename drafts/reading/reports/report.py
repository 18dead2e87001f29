"""A report, at the deepest level that it bears out: maps to prove, or its figures as they are stated."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from drafts.method.job import Job
from drafts.model.findings import Finding, finding
from drafts.model.layout_map import LayoutMap, MapEntry
from drafts.model.lines import DRAUGHTS, ENDS, line
from drafts.model.place import Place
from drafts.model.survey import Fields, Stage, Survey
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.cell_account import Taken, close_account
from drafts.reading.layouts.applying import without_label
from drafts.reading.layouts.grid import WorkbookCells
from drafts.reading.layouts.meanings import category_of, meanings
from drafts.reading.layouts.particulars import ORDER, StageClues, dates_of, particulars_of, shared, stages_of
from drafts.reading.layouts.recognising import landmarks
from drafts.reading.reports.figures import Number, ReportLine, numbers_of
from drafts.reading.reports.foot import SEA_WATER, WHOLE_TONNES, foot_of
from drafts.reading.reports.plain_labels import CORRECTED
from drafts.reading.reports.upper_lines import UpperLines, working_of
from drafts.reading.values.entries import read_entry

_CORRECTIONS = tuple(f"{end}_correction" for end in ENDS)
_MARKS = tuple(f"marks_{end}" for end in ENDS)
_OF_THE_TRIM = ("lcf", "mtc_plus", "mtc_minus", "mtc_rate", "mtc_span")
_INPUTS = (*DRAUGHTS, *_MARKS, *_OF_THE_TRIM, "lbp", "keel", "tpc", "table_displacement", "density", "table_density")
_TRIMS = ("first_trim", "second_trim", "total_trim")
ABOVE_THE_SUMS = (*(f"{end}_mean" for end in ENDS), *_CORRECTIONS, *CORRECTED.values(), "first_trim", "second_trim")
_STATED = (
    *CORRECTED.values(),
    *("quarter_mean", "table_displacement", *_TRIMS, "trimmed_displacement", "density", "table_density"),
    *("density_correction", "displacement", "deductibles", "net_displacement"),
)
_OF_A_SURVEY = pattern(r"survey|certif|сюрве|осадк|осідан|сертиф|свидетельств|calados|sörvey|tirant|arqueação")
_OF_NO_SURVEY = pattern(
    r"stowage plan|pre\W?stow|loading plan|cargo plan|calculator|грузовой план|каргоплан"
    r"|^(commercial |pro\W?forma )?invoice|^счет|\bno dra(ugh|f)t survey"
)
_MEASURED = {"density", "ballast"}  # a paper that has these beside its cargo is a survey, whatever its title
_OPERATIONS = {
    "loading": pattern(r"(?<!un)loaded|погруж|завантаж"),
    "discharging": pattern(r"discharged|unloaded|выгруж|вивантаж"),
}
_OF_THE_REPORT = ("firm", "issued_on", "operation")
LEAST_TONNAGE = 10.0


class Report:
    def __init__(self, grid: WorkbookCells, source: str) -> None:
        self.grid, self.source = grid, source
        self.numbers = numbers_of(grid)
        self.foot = foot_of(self.numbers, grid)
        self.working = working_of(self.foot, self.numbers) if self.foot else UpperLines()

    @cached_property
    def stages(self) -> list[Stage]:
        """The stage of each figure of a line, in turn."""
        if not self.foot:
            return []
        pairs = zip(self.foot.head.numbers, self.foot.nets.tolist(), strict=True)
        return stages_of([StageClues(number.place, net, 0) for number, net in pairs], self.grid)

    @property
    def is_plainly_labelled(self) -> bool:
        """Whether words name what it was calculated from, so that a line that differs is its own mistake."""
        return all(
            found_line.key
            for key, found_line in self.working.found.items()
            if key in (*DRAUGHTS, *_OF_THE_TRIM, "tpc", "lbp")
        )

    def maps(self) -> Iterator[LayoutMap]:
        """The maps that the report may be read by.

        With the marks' distances, else with their corrections; with the LCF, else with the trim's tonnes.
        """
        found, granted = self.working.found, self.working.taken_for_granted
        if not self.foot or not all(key in found for key in DRAUGHTS):
            return
        has_marks = all(key in found or key in granted for key in _MARKS)
        has_corrections = all(key in found for key in _CORRECTIONS)
        ways = [True] if has_marks or not has_corrections else []
        if has_corrections:
            ways.append(False)
        for by_marks in ways:
            inputs = {*_INPUTS} if by_marks else {*_INPUTS, *_CORRECTIONS} - {*_MARKS}
            yield self._map(inputs)
            if "total_trim" in found and "first_trim" not in found:
                yield self._map(inputs - {*_OF_THE_TRIM} | {"total_trim"})

    def _map(self, typed: set[str]) -> LayoutMap:
        assert self.foot
        found, how = self.working.found, self.working.how | {"total_trim": self._way("total_trim")}
        granted = ({} if "table_density" in found else {"table_density": SEA_WATER}) | self.working.taken_for_granted
        inputs, lines = list[MapEntry](), list[MapEntry]()
        for at, stage in sorted(enumerate(self.stages), key=lambda pair: pair[1]):
            cells = {key: (found[key].numbers[at].place,) for key in sorted(found, key=ORDER.index)}
            inputs += [MapEntry(key, stage, cells[key], how=how.get(key, "")) for key in cells if key in typed]
            inputs += [MapEntry(key, stage, number=number) for key, number in granted.items() if key in typed]
            inputs += [
                MapEntry(key, stage, tuple(part.numbers[at].place for part in parts))
                for key, parts in self._kinds.items()
            ]
            calculated = {cell: key for key, cell in reversed(cells.items()) if key not in (*typed, *_INPUTS)}
            lines += [MapEntry(key, stage, cell) for cell, key in reversed(calculated.items())]
        if self.foot.cargo and len(self.stages) > 1:
            lines.append(MapEntry("cargo", cells=(self.foot.cargo.place,)))
        inputs = [*shared(inputs), *particulars_of(self.grid), *self._dates()]
        rival = self.foot.rival.place if self.foot.rival else None
        return LayoutMap(tuple(inputs), tuple(lines), landmarks([*inputs, *lines], self.grid), rival=rival)

    def _dates(self) -> Iterator[MapEntry]:
        corners = zip(self.stages, self.foot.head.numbers if self.foot else (), strict=True)
        return dates_of({stage: number.place for stage, number in corners}, self.grid)

    def _way(self, key: str) -> str:
        found = self.working.found
        return "reversed" if key in found and found[key].values @ self._signed(key) < 0 else ""

    def _signed(self, key: str) -> list[float]:
        """The line's figures, with their signs.

        A correction may be printed with either sign. The line after it shows how it was applied.
        """
        found = self.working.found
        values = found[key].values
        before, after = ("table_displacement", "trimmed_displacement")
        if key == "density_correction":
            before, after = after, "displacement"
        if key in ("first_trim", "total_trim", "density_correction") and before in found and after in found:
            due = found[after].values - found[before].values
            due = due - found["second_trim"].values if key == "first_trim" and "second_trim" in found else due
            values = np.where(abs(due + values) < abs(due - values) / 10, -values, values)
        return [float(value) for value in values]

    @cached_property
    def _kinds(self) -> dict[str, list[ReportLine]]:
        """The deductibles. Where no word says so, the ballast is the one that changes most."""
        parts = self.foot.deducted.parts if self.foot and self.foot.deducted else ()
        named = {part: category_of(part.label) for part in parts}
        unnamed = [part for part in parts if not named[part]]
        if unnamed and "ballast" not in named.values():
            named[max(unnamed, key=lambda part: float(np.ptp(part.values)))] = "ballast"
        kinds: dict[str, list[ReportLine]] = {}
        for part, kind in named.items():
            kinds.setdefault(kind or "others", []).append(part)
        return kinds

    @cached_property
    def _tonnages(self) -> list[Number]:
        """What a certificate calls its cargo. A plan names a cargo too, but no survey of it."""
        texts = [fold(text) for text in self.grid.texts.values()]
        is_a_survey = self._has_measurements or any(map(_OF_A_SURVEY.search, texts))
        if not is_a_survey or any(map(_OF_NO_SURVEY.search, texts)):
            return []
        called = [number for number in self.numbers if number.key == "cargo" and number.value >= LEAST_TONNAGE]
        called = [number for number in called if "draught" in meanings(number.label)] or called
        return list({number.value: number for number in reversed(called)}.values())

    @cached_property
    def _has_measurements(self) -> bool:
        return {meaning for number in self.numbers for meaning in meanings(number.label)} >= _MEASURED

    def as_stated(self) -> Job | None:
        """Its figures as another party's. None if it states neither a cargo nor the displacements that give one."""
        if not self.foot and not self._tonnages:
            return None
        job = Job(self.source, self._particulars(), self._surveys(), foreign=True, reported=True)
        cargoes = (
            [number for number in (self.foot.cargo, self.foot.rival) if number] if self.foot else self._tonnages[::-1]
        )
        is_certified = any(_OF_A_SURVEY.search(fold(cargo.label)) for cargo in cargoes)
        if not (self.foot or is_certified or self._has_measurements or "vessel" in job.fields):
            return None
        if len(cargoes) > 1:
            first, second = cargoes[:2]
            job.findings = [
                finding("report-unread", second.place, one=first.value, other=second.value, first=first.place)
            ]
            job.surveys = []
            return job
        for cargo in cargoes:
            self._put(job.fields, "cargo", abs(cargo.value), cargo.place)
            told = [key for key, words in _OPERATIONS.items() if words.search(fold(cargo.label))]
            if len(told) == 1:
                job.fields.values.setdefault("operation", told[0])
        job.findings = [finding("reported-figures", self.foot.head.place if self.foot else cargoes[0].place)]
        return self._with_account(job)

    def _put(self, fields: Fields, key: str, value: float | str, place: Place) -> None:
        """A figure that cannot be this line is left out."""
        read = read_entry(line(key), value, place, (), self.grid.habits)
        if read is not None and not isinstance(read, Finding):
            fields.values[key], fields.places[key] = read, place

    def _particulars(self) -> Fields:
        fields = Fields()
        for entry in particulars_of(self.grid, more=_OF_THE_REPORT):
            self._put_cell(fields, entry)
        for key in ("bill_of_lading", "light_ship", "constant"):
            named = [number for number in self.numbers if number.key == key]
            if key not in fields and len({number.value for number in named}) == 1:
                self._put(fields, key, named[0].value, named[0].place)
        constant, light_ship = fields.number("constant"), fields.number("light_ship") or 0
        if self.foot and len(self.stages) > 1 and constant is not None:
            is_calculated = abs(self.foot.nets.min() - light_ship - constant) <= WHOLE_TONNES
            if not is_calculated:  # a bare "Constant" may be the one that the master declared
                del fields.values["constant"], fields.places["constant"]
        return fields

    def _put_cell(self, fields: Fields, entry: MapEntry) -> None:
        place = entry.cells[0]
        cell, number = self.grid.cell(place), self.grid.number(place)
        cell = number if line(entry.key).numeric and number is not None else cell
        value = read_entry(
            line(entry.key),
            without_label(cell, entry.key) if isinstance(cell, str) else cell,
            place,
            (),
            self.grid.habits,
        )
        if value is not None and not isinstance(value, Finding) and not (entry.how and entry.key in fields):
            fields.values[entry.key], fields.places[entry.key] = value, place

    def _surveys(self) -> list[Survey]:
        surveys, found = [Survey(stage) for stage in self.stages], self.working.found
        for at, survey in enumerate(surveys):
            for key in (key for key in _STATED if key in found):
                self._put(survey.fields, key, self._signed(key)[at], found[key].numbers[at].place)
            for key, parts in self._kinds.items():
                weight = round(sum(part.numbers[at].value for part in parts), 9)
                self._put(survey.fields, key, weight, parts[0].numbers[at].place)
            for entry in (entry for entry in self._dates() if entry.stage == survey.stage):
                self._put_cell(survey.fields, entry)
        return sorted(surveys, key=lambda survey: survey.stage)

    def _with_account(self, job: Job) -> Job:
        taken = Taken()
        taken.fields([job.fields, *(survey.fields for survey in job.surveys)])
        added = [place for parts in self._kinds.values() for part in parts[1:] for place in part.places]
        for name, sheet in self.grid.sheets.items():
            sheet.settle("used", [place for place in added if place.sheet == name])
            sheet.unread_because = "outside-forms"
        return replace(job, account=close_account(list(self.grid.sheets.values()), taken, job.tables)[0])
