"""The lists of tanks on Forms D: a row a tank, under a heading for each kind of liquid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import NamedTuple

from drafts.method.weights.paper_book import BOOK_KEYS, TRIMS, VOLUMES
from drafts.method.weights.tanks import WATER_DENSITY, is_measured
from drafts.model.figure import Figure
from drafts.model.findings import ERROR, Finding, finding
from drafts.model.lines import line
from drafts.model.survey import Fields, Restated, Stage, TankReading
from drafts.model.version import HINT
from drafts.model.wording.names import is_tank_name, tank_name
from drafts.model.wording.spelling import fold, letters, pattern
from drafts.reading.formats.sheet import Cell, Sheet, Watch, is_number
from drafts.reading.forms.columns import Header, stage_headers
from drafts.reading.forms.labels import LONGEST_LABEL, form_titled, lines_labelled, says_capacities, stage_in, total_of
from drafts.reading.forms.lists.list_totals import ListRow, category_in, settle_totals
from drafts.reading.forms.scanned_cells import Typed, looks_numeric
from drafts.reading.forms.scanner import block_stage
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.units import is_unit, unit_in

_NAME = pattern(
    r"(name of )?(compartment|tanks?\b|tk\b|name$|название|наименование|назва|найменування|танк|цистерн|емкост)"
)
_SOUNDING = pattern(r"sounding|sndg|gauge|level|innage|уров|взлив|замер|рівен|рівня|замір")
_PLAINLY_SOUNDING = pattern(r"sounding|sndg|innage|взлив")
_ULLAGE = pattern(r"ullage|\bull\b|незапол|пустот|порожне")
_CORRECTION = pattern(r"correct|corr\b|поправк")
_BESIDE = 3  # columns to the right of a list, where a figure may have been added to a tank
_NOT_NEEDED = "not needed"
_COLUMNS = (  # the first that fits
    (_NOT_NEEDED, pattern(r"^(max\w*\W+vol|capacity|максимальн\w+ об|вместим)|^%|%$|^[lvt]\.?c\.?g\b|moment")),
    ("volume", pattern(r"^(\w+\.? )?(vol\b|volume|объем|об'?ем)")),
    (_NOT_NEEDED, _CORRECTION),
    ("box_length", pattern(r"^(box )?length|^длина(?! труб)|^довжина(?! труб)")),
    ("box_breadth", pattern(r"^(box )?(breadth|width)|^ширина")),
    ("measured_height", pattern(r"height|depth|высота(?! взлив)|висота(?! взлив)|глубина|глибина")),
    ("liquid_density", pattern(r"dens|\bs\.?g\b|плот-? ?ность|густин|щільн")),
    ("temperature", pattern(r"^t\b.*°|temp|температ")),
    ("level", pattern(f"{_SOUNDING.pattern}|{_ULLAGE.pattern}")),
    ("weight", pattern(r"weight|mass|quantity|tonnes|^m\.?t\b|масса|маса|\bвес|\bвага")),
    (_NOT_NEEDED, pattern(r"^(trim|list|heel|frames?|fsm|дифферент|диферент|крен|шпангоут\w*)\b")),
)
_MEASURES = ("level", "volume", "weight")
_SHARED = ("liquid_density", "temperature")  # one cell may hold these for several tanks
_SUMMARY = pattern(r"summary|deductible|deduction|подлежащей|вычет|підсум|віднім")
_SECTION = re.compile(r"[A-I] - ")  # opens the heading of a kind of liquid on our forms
_FOR_A_SECTION = ("liquid_density", *TRIMS)  # in its heading's row, they serve the tanks that have none
_OF_A_BOOK = {letters(wording): key for key in BOOK_KEYS for wording in line(key).label.wordings}


class _Column(NamedTuple):
    key: str
    header: str
    stage: Stage | None


@dataclass
class ListedTanks:
    """The tanks and totals that were read from all the lists on one sheet."""

    readings: list[tuple[Stage | None, TankReading]] = field(default_factory=list)
    totals: list[Typed] = field(default_factory=list)  # with no rows to sum: they are the figure
    restated: list[Restated] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    stages: set[Stage] = field(default_factory=set)


def read_tank_lists(sheet: Sheet, habits: Habits) -> ListedTanks:
    found, stage, form = ListedTanks(), block_stage(sheet.name), form_titled(sheet.name)
    headers = {row: header for row, words in sheet.words.items() if (header := _header(sheet, row, words))}
    if not headers:
        return found
    for row, words in sheet.words.items():
        for _, text in words:
            if form_titled(text):
                stage, form = block_stage(text), form_titled(text)
        stage = block_stage(words[0][1]) or stage
        for at, (name_column, columns) in enumerate(lists := headers.get(row, [])):
            staged = {column: entry._replace(stage=entry.stage or stage) for column, entry in columns.items()}
            found.stages.update(entry.stage for entry in staged.values() if entry.stage)
            stop = min([other for other in headers if other > row], default=len(sheet.rows))
            right = lists[at + 1][0] - 1 if at + 1 < len(lists) else max(columns) + 1
            capacities = _lists_capacities(sheet, row, columns)
            reader = _List(sheet, name_column, staged, habits, ListedTanks() if capacities else found, form)
            last = reader.read(row + 1, stop)
            sheet.claim(row, name_column, last, right)
            for below in range(row + 1, last + 1) if capacities else ():
                sheet.settle_row("capacity", below, name_column, right + 1)
            reader.watch(row, last, right)
    return found


def _lists_capacities(sheet: Sheet, row: int, columns: dict[int, _Column]) -> bool:
    """Whether it is titled as a list of capacities, with no sounding and no survey in its header.

    | Tank capacities |             |
    | Tank            | Volume (m3) |
    """
    titles = [sheet.name, *(text for at in (row - 2, row - 1) for _, text in sheet.words.get(at, [])[:1])]
    observed = any(entry.key == "level" or entry.stage for entry in columns.values())
    return not observed and any(map(says_capacities, titles))


def _kind_of(text: str) -> str | None:
    if key := _OF_A_BOOK.get(letters(text.partition("(")[0])):
        return key
    unbroken = re.sub(r"(?<=\w)- (?=\w)", "", fold(text))  # a narrow column breaks its words
    return next((key for key, words in _COLUMNS if words.search(unbroken)), None)


def _adds_tonnes(title: str) -> bool:
    """Whether it is a correction in tonnes.

    A correction to a level is in the volume already. One in tonnes may not be in the weight.
    """
    return bool(unit_in(title, "mass") and _CORRECTION.search(fold(title)))


def _key_of(text: str) -> str | None:
    kind = _kind_of(text)
    return None if kind == _NOT_NEEDED else kind


def _header(sheet: Sheet, row: int, words: Sequence[tuple[int, str]]) -> list[tuple[int, dict[int, _Column]]]:
    """For each list that starts on this row, the column of its names and what its other columns hold."""
    names = [at for at, text in words if len(text) < LONGEST_LABEL and _NAME.match(fold(text)) and not _key_of(text)]
    names = [at for at in names if not lines_labelled(str(sheet.at(row, at)).partition(":")[0])]  # "Название судна"
    if not names or any(is_number(cell) for _, cell in sheet.filled(row, names[0])):
        return []
    spans, titles = _column_titles(sheet, row, words)
    lists = []
    for name_column, stop in zip(names, [*names[1:], len(sheet.rows[row]) + 50], strict=True):
        columns = _columns_titled(sheet, [title for title in titles if name_column < title[1] < stop], spans)
        keys = {entry.key for entry in columns.values()}
        if keys & set(_MEASURES) and (len(columns) > 1 or fold(sheet.words[row][0][1]) != "tank"):
            lists.append((name_column, columns))
    return lists


def _column_titles(
    sheet: Sheet, row: int, words: Sequence[tuple[int, str]]
) -> tuple[list[Header], list[tuple[int, int, str]]]:
    """The survey headers over a list, and the row, column and text of each title."""
    spans, titles = stage_headers(sheet, row, words), [(row, *word) for word in words]
    beside = [word for word in words if word[0] not in {span.start for span in spans}]
    below = sheet.words.get(row + 1, [])
    if spans and any(_key_of(text) for at, text in below if at >= spans[0].start):  # the columns' titles are below
        titles = [*((row, *word) for word in beside), *((row + 1, *word) for word in below)]
    else:
        above = (stage_headers(sheet, at, sheet.words.get(at, [])) for at in (row - 1, row - 2))
        spans = next(filter(None, above), [])
    return spans, titles


def _columns_titled(sheet: Sheet, titles: Sequence[tuple[int, int, str]], spans: list[Header]) -> dict[int, _Column]:
    """What each column holds, where its title is known."""
    columns = {}
    for at, column, text in titles:
        if key := _key_of(text):
            unit = sheet.at(at + 1, column)
            header = f"{text} ({unit.strip('()')})" if isinstance(unit, str) and is_unit(unit) else text
            columns[column] = _Column(key, header, _stage_of(text, column, spans))
    return columns


def _stage_of(title: str, column: int, spans: Sequence[Header]) -> Stage | None:
    """The survey that a column's title names, or else the one that stands over it."""
    if named := stage_in(title):
        return named[0]
    over = [span.stage for span in spans if span.start <= column]
    return over[-1] if over else spans[0].stage if len(spans) == 1 else None


def _gauge(header: str) -> str | None:
    """Returns "sounding" or "ullage". None where the header allows either: the tank's table then decides."""
    plainly, ullage = _PLAINLY_SOUNDING.search(fold(header)), _ULLAGE.search(fold(header))
    if ullage:
        return None if plainly or "/" in header else "ullage"
    return "sounding" if plainly else None


def _bounds_of(key: str, category: str, is_total: bool) -> tuple[float, float] | None:
    """The limits of a cell, where they are not those of its line."""
    if is_total and key in ("volume", "weight"):
        return line("deductibles").bounds
    return WATER_DENSITY.get(category) if key == "liquid_density" else None


def _is_unit_or_hint(cell: Cell) -> bool:
    return isinstance(cell, str) and (is_unit(cell) or cell.startswith(HINT))


@dataclass
class _List:
    sheet: Sheet
    name_column: int
    columns: dict[int, _Column]
    habits: Habits
    found: ListedTanks
    form: str | None
    category: str | None = None
    rows: list[ListRow] = field(default_factory=list)
    common: dict[Stage | None, TankReading] = field(default_factory=dict)  # what the section's heading gives

    def read(self, start: int, stop: int) -> int:
        """The last row of the list. Its tanks and totals are added to what is found."""
        sheet, last = self.sheet, start - 1
        for row in range(start, stop):
            words = sheet.words.get(row, [])
            values = [cell for _, cell in sheet.filled(row, self.name_column + 1, max(self.columns) + 1)]
            if not values and not words and sheet.at(row, self.name_column) == "":
                continue
            name = read_entry(line("tank"), sheet.at(row, self.name_column), sheet.place(row, 0), (), self.habits)
            filled = not all(map(_is_unit_or_hint, values))
            heading = next((text for column, text in words if column <= self.name_column + 1), "")
            if self._ends(row, words, name if isinstance(name, str) else "", filled):
                break
            last = row
            if (category := category_in(heading)) and (not (filled and name) or self._heads(row, heading)):
                self.category, self.common = category, self._common(row, category)
                self.rows.append(ListRow(heading, category, {}, is_heading=True))
            elif isinstance(name, str) and not name.startswith((HINT, "(*")):
                self._row(row, name, any(map(is_number, values)))
            elif any(looks_numeric(cell) and cell != 0 for _, cell in self._measures(row)):
                self.found.findings.append(finding("value-missing.tank_name", sheet.place(row, self.name_column)))
        self._settle()
        return last

    def _settle(self) -> None:
        settled = settle_totals(self.rows)
        self.found.readings += settled.tanks
        self.found.restated += settled.restated
        self.found.totals += [self._as_a_line(*total) for total in settled.figures]
        self.sheet.settle("working", settled.workings)

    def _heads(self, row: int, heading: str) -> bool:
        """Whether it is our own heading of a section, with nothing beside it but what serves all its tanks."""
        keys = {entry.key for at, entry in self.columns.items() if self.sheet.at(row, at) != ""}
        return bool(_SECTION.match(heading)) and keys <= set(_FOR_A_SECTION)

    def _common(self, row: int, category: str) -> dict[Stage | None, TankReading]:
        common: dict[Stage | None, TankReading] = {}
        for column, entry in self.columns.items():
            if entry.key in _FOR_A_SECTION and looks_numeric(self.sheet.at(row, column)):
                place = self.sheet.place(row, column)
                reading = common.setdefault(entry.stage, TankReading(line(category).label.say(), category, place))
                self._cell(reading, row, column, is_total=False)
                self.sheet.settle("working", [place])  # unless a tank takes it
        return common

    def _inherit(self, reading: TankReading, common: TankReading) -> None:
        """Gives a tank the density of its section's heading, unless it has one.

        Likewise the trims, if the tank has two columns of values from a paper book.
        """
        fields = reading.fields
        takes_trims = VOLUMES[0][1] in fields and not any(key in fields for key in TRIMS)
        values = {key: value for key, value in common.fields.values.items() if takes_trims or key not in TRIMS}
        if "liquid_density" not in fields:
            reading.density_at = common.density_at
        reading.fields = fields.over(Fields(values, common.fields.places))

    def watch(self, header: int, last: int, right: int) -> None:
        """Marks the figures that must be accounted for: those in the list, and those that run on under it."""
        sheet = self.sheet
        titles = {at: text for row in (header + 1, header) for at, text in sheet.words.get(row, [])}
        while right in titles and right + 1 in titles:
            right += 1
        for row in range(header + 1, last + 1):
            for at, _ in sheet.filled(row, self.name_column + 1, right + 1):
                if at in self.columns:
                    sheet.watch(Watch(str(sheet.at(row, self.name_column)), row, in_list=True), row, [at])
                elif _kind_of(title := titles.get(at, "")) == _NOT_NEEDED and not _adds_tonnes(title):
                    sheet.settle_row("working", row, at, at + 1)
                else:
                    sheet.watch(Watch(title or "—", at, "column", in_list=True), row, [at])
            beyond = (at for at, _ in sheet.filled(row, right + 1, right + 1 + _BESIDE))
            if self._measures(row) and not any(right < at <= right + _BESIDE for at in titles):
                sheet.watch(Watch(str(sheet.at(row, self.name_column)), row), row, beyond)
        for row in takewhile(self._measures, count(last + 1)):
            amounts = [at for at, cell in self._measures(row) if is_number(cell)]
            sheet.watch(Watch(str(sheet.at(row, self.name_column)), row, in_list=True), row, amounts)
            if not amounts:
                break

    def _as_a_line(self, stage: Stage | None, total: TankReading) -> Typed:
        place = total.fields.places["weight"]
        row, column = self.sheet.position(place.row, place.column)
        labels, block = (self.columns[column].header,), (self.sheet.name, row)
        return Typed(line(total.category), stage, self.sheet.at(row, column), place, labels, total.name, block, False)

    def _measures(self, row: int) -> list[tuple[int, Cell]]:
        return [
            (at, cell)
            for at, entry in self.columns.items()
            if entry.key in (*_MEASURES, *VOLUMES[0], *VOLUMES[1]) and (cell := self.sheet.at(row, at)) != ""
        ]

    def _ends(self, row: int, words: Sequence[tuple[int, str]], name: str, filled: bool) -> bool:
        if any(form_titled(text) for _, text in words) or stage_headers(self.sheet, row, words):
            return True
        if (words and block_stage(words[0][1])) or _SUMMARY.search(fold(name)):
            return True
        if lines_labelled(name.partition(":")[0], "tank", ("tank",)):
            return True  # a tank's own table follows
        # A line of a form, unless it is one that a tank may be called after: "Holds", "DWT".
        lines = [item for item in lines_labelled(name, "D") if item.form != "summary" and total_of(name) is None]
        return bool(lines) and not (filled and (is_tank_name(name) or len(name) < 4))

    def _row(self, row: int, name: str, has_numbers: bool) -> None:
        sheet, place = self.sheet, self.sheet.place(row, self.name_column)
        said = total_of(name)
        named = category_in(said) if said else None
        category = named or self.category or tank_name(name).holds or ("fuel_oil" if self.form == "D3" else "ballast")
        readings = self._readings(row, name, category, is_total=said is not None)
        for stage, reading in readings.items():
            if stage in self.common and said is None and category == self.category and is_measured(reading):
                self._inherit(reading, self.common[stage])
        if has_numbers and said is None and not any(reading.fields.values for reading in readings.values()):
            self.found.findings.append(finding("row-not-understood.tank", place, label=name).rated(ERROR))
        if sheet.row_number(row) in sheet.hidden_rows and self._measures(row):
            self.found.findings.append(finding("row-hidden", place, label=name))
        self.rows.append(ListRow(name, category, readings, kind_is_known=bool(named or self.category)))

    def _readings(self, row: int, name: str, category: str, is_total: bool) -> dict[Stage | None, TankReading]:
        """What the row holds for each survey."""
        place = self.sheet.place(row, self.name_column)
        stages = dict.fromkeys(entry.stage for entry in self.columns.values() if entry.stage) or [None]
        readings = {stage: TankReading(name, category, place) for stage in stages}
        for column, entry in self.columns.items():
            if entry.stage is None and None not in readings and entry.key in _MEASURES:
                readings[None] = TankReading(name, category, place)
            for stage in [entry.stage] if entry.stage in readings else stages:  # a tank's depth serves every survey
                self._cell(readings[stage], row, column, is_total)
        return readings

    def _cell(self, reading: TankReading, row: int, column: int, is_total: bool) -> None:
        key, header, stage = self.columns[column]
        top = self._merged_from(row, column) if key in _SHARED else row
        place, fields = self.sheet.place(top, column), reading.fields
        bounds = _bounds_of(key, reading.category, is_total)
        cell, near = self.sheet.at(top, column), self._near(top, column)
        value = read_entry(line(key), cell, place, (header,), self.habits, near, bounds)
        fields.places.setdefault(key, place)
        if value is None:
            return
        if key in TRIMS and isinstance(value, Figure) and value.value and value.unit != "aft":
            value = finding("paper-book-sign", place)
        if key == "level" and key in fields:
            if {reading.gauge, _gauge(header)} == {"sounding", "ullage"}:
                self.sheet.settle("working", [place if reading.gauge == "sounding" else fields.places[key]])
            if reading.gauge == "sounding":
                return
        elif key in fields and stage is None:
            value = finding("survey-unknown", place)
        fields.values[key] = value.about(reading.name) if isinstance(value, Finding) else value
        fields.places[key] = place
        if key == "level":
            reading.gauge = _gauge(header)
        elif key == "liquid_density" and (standard := re.search(r"(?<!\d)(15|20)(?!\d)", header)):
            reading.density_at = int(standard[1])

    def _merged_from(self, row: int, column: int) -> int:
        """The row that holds the value of a cell merged down.

        | FPT | 7.23 | 1021 |
        | APT | 7.58 |      |
        """
        down, across = self.sheet.row_number(row), self.sheet.column_number(column)
        tops = (top for top, left, bottom, _ in self.sheet.merged if left == across and top <= down <= bottom)
        return row - (down - next(tops, down))

    def _near(self, row: int, column: int) -> float | None:
        """A plain number of the same tank and kind, to settle a doubtful comma."""
        key = self.columns[column].key
        others = (self.sheet.at(row, at) for at, entry in self.columns.items() if entry.key == key and at != column)
        return next((float(cell) for cell in others if isinstance(cell, float) and cell), None)
