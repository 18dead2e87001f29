"""The lists of tanks on Forms D: a row a tank, under a heading for each kind of liquid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.model.findings import ERROR, Finding, finding
from drafts.model.lines import CATEGORIES, line
from drafts.model.survey import Stage, TankReading
from drafts.model.version import HINT
from drafts.model.wording.names import TankName, is_tank_name, tank_name
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.formats.sheet import Cell, Sheet, is_number
from drafts.reading.forms.columns import stage_headers
from drafts.reading.forms.labels import form_titled, lines_labelled, says_capacities, stage_in, total_of
from drafts.reading.forms.scanner import block_stage
from drafts.reading.forms.sightings import Typed, looks_numeric
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.units import is_unit

_NAME = pattern(
    r"(name of )?(compartment|tanks?\b|tk\b|name$|название|наименование|назва|найменування|танк|цистерн|емкост)"
)
_SOUNDING = pattern(r"sounding|sndg|gauge|level|innage|уров|взлив|замер|рівен|рівня|замір")
_PLAINLY_SOUNDING = pattern(r"sounding|sndg|innage|взлив")
_ULLAGE = pattern(r"ullage|\bull\b|незапол|пустот|порожне")
_COLUMNS = (  # the first that fits; None for a column that is known and not needed
    (None, pattern(r"^(max\w*\W+vol|capacity|%|максимальн\w+ об|вместим)")),
    ("volume", pattern(r"^(\w+\.? )?(vol\b|volume|объем|об'?ем)")),
    (None, pattern(r"correct|corr\b|поправк")),
    ("box_length", pattern(r"^(box )?length|^длина(?! труб)|^довжина(?! труб)")),
    ("box_breadth", pattern(r"^(box )?(breadth|width)|^ширина")),
    ("measured_height", pattern(r"height|depth|высота(?! взлив)|висота(?! взлив)|глубина|глибина")),
    ("liquid_density", pattern(r"dens|\bs\.?g\b|плот-? ?ность|густин|щільн")),
    ("temperature", pattern(r"^t\b.*°|temp|температ")),
    ("level", pattern(f"{_SOUNDING.pattern}|{_ULLAGE.pattern}")),
    ("weight", pattern(r"weight|mass|quantity|tonnes|^m\.?t\b|масса|маса|\bвес|\bвага")),
)
_SHARED = ("liquid_density", "temperature")  # one cell may hold these for several tanks
_SUMMARY = pattern(r"summary|deductible|deduction|подлежащей|вычет|підсум|віднім")
_SECTION = pattern(r"^[^\W\d]\s*[-.):]\s+|^[^\W\d]-(?=\w{4})|\b(tanks?|танки|цистерны|цистерни)\b")
_WATER_DENSITY = {"ballast": line("density").bounds, "fresh_water": (0.98, 1.045)}


class _Column(NamedTuple):
    key: str
    header: str
    stage: Stage | None


@dataclass
class TankList:
    readings: list[tuple[Stage | None, TankReading]] = field(default_factory=list)
    totals: list[Typed] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    stages: set[Stage] = field(default_factory=set)


def read_tank_lists(sheet: Sheet, habits: Habits) -> TankList:
    found, stage, form = TankList(), block_stage(sheet.name), form_titled(sheet.name)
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
            into = TankList() if _lists_capacities(sheet, row, columns) else found
            last = _List(sheet, name_column, staged, habits, into, form).read(row + 1, stop)
            sheet.claim(row, name_column, last, right)
    return found


def _lists_capacities(sheet: Sheet, row: int, columns: dict[int, _Column]) -> bool:
    """Titled so, with no sounding and no survey in its header.

    | Tank capacities |             |
    | Tank            | Volume (m3) |
    """
    titles = [sheet.name, *(text for at in (row - 2, row - 1) for _, text in sheet.words.get(at, [])[:1])]
    observed = any(entry.key == "level" or entry.stage for entry in columns.values())
    return not observed and any(map(says_capacities, titles))


def _key_of(text: str) -> str | None:
    return next((key for key, words in _COLUMNS if words.search(fold(text))), None)


def _header(sheet: Sheet, row: int, words: Sequence[tuple[int, str]]) -> list[tuple[int, dict[int, _Column]]]:
    """For each list that starts on this row, the column of its names and what its other columns hold."""
    names = [column for column, text in words if len(text) < 90 and _NAME.match(fold(text)) and not _key_of(text)]
    if not names or any(is_number(cell) for _, cell in sheet.filled(row, names[0])):
        return []
    own = stage_headers(sheet, row, words)
    stacked = bool(own) and not any(_key_of(text) for _, text in words)  # the surveys here, the columns below
    above = next(
        (found for at in (row - 1, row - 2) if (found := stage_headers(sheet, at, sheet.words.get(at, [])))), []
    )
    titles, spans = (sheet.words.get(row + 1, []), own) if stacked else (words, above)
    lists = []
    for name_column, stop in zip(names, [*names[1:], len(sheet.rows[row]) + 50], strict=True):
        columns = {}
        for column, text in titles:
            if name_column < column < stop and (key := _key_of(text)):
                below = sheet.at(row + 1 + stacked, column)
                header = f"{text} ({below.strip('()')})" if isinstance(below, str) and is_unit(below) else text
                named, over = stage_in(text), [span.stage for span in spans if span.start <= column]
                stage = named[0] if named else over[-1] if over else spans[0].stage if len(spans) == 1 else None
                columns[column] = _Column(key, header, stage)
        keys = {entry.key for entry in columns.values()}
        if keys & {"level", "volume", "weight"} and (len(columns) > 1 or fold(sheet.words[row][0][1]) != "tank"):
            lists.append((name_column, columns))
    return lists


def _gauge(header: str) -> str | None:
    """None where the header allows either: the tank's table then decides."""
    plainly, ullage = _PLAINLY_SOUNDING.search(fold(header)), _ULLAGE.search(fold(header))
    if ullage:
        return None if plainly or "/" in header else "ullage"
    return "sounding" if plainly else None


def _category(text: str) -> str | None:
    """For a heading such as "A - BALLAST"."""
    found = lines_labelled(_SECTION.sub("", fold(text)), "summary", ("summary",))
    return found[0].key if found and found[0].key in CATEGORIES else None


@dataclass
class _List:
    sheet: Sheet
    name_column: int
    columns: dict[int, _Column]
    habits: Habits
    found: TankList
    form: str | None
    category: str | None = None
    untotalled: set[str] = field(default_factory=set)  # the kinds of the tanks since the last total
    listed: set[str] = field(default_factory=set)
    names: list[TankName] = field(default_factory=list)
    totals: list[Typed] = field(default_factory=list)

    def read(self, start: int, stop: int) -> int:
        """Gives the last row of the list."""
        sheet, last = self.sheet, start - 1
        for row in range(start, stop):
            words = sheet.words.get(row, [])
            values = [cell for _, cell in sheet.filled(row, self.name_column + 1, max(self.columns) + 1)]
            if not values and not words and sheet.at(row, self.name_column) == "":
                continue
            name = read_entry(line("tank"), sheet.at(row, self.name_column), sheet.place(row, 0), (), self.habits)
            filled = any(not (isinstance(cell, str) and (is_unit(cell) or cell.startswith(HINT))) for cell in values)
            heading = next((text for column, text in words if column <= self.name_column + 1), "")
            if self._ends(row, words, name if isinstance(name, str) else "", filled):
                break
            last = row
            if isinstance(name, str) and self._is_total(row, name):
                self._total(row, name)
            elif (category := _category(heading)) and not (filled and name):
                self.category = category
            elif isinstance(name, str) and not name.startswith((HINT, "(*")):
                self._tank(row, name, any(map(is_number, values)))
            elif any(looks_numeric(cell) and cell != 0 for _, cell in self._measures(row)):
                self.found.findings.append(finding("value-missing.tank_name", sheet.place(row, self.name_column)))
        self.found.totals += self.totals
        return last

    def _measures(self, row: int) -> list[tuple[int, Cell]]:
        return [
            (at, cell)
            for at, entry in self.columns.items()
            if entry.key in ("level", "volume", "weight") and (cell := self.sheet.at(row, at)) != ""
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

    def _is_total(self, row: int, name: str) -> bool:
        """Its label says so, or it is called after the kind of the tanks above it and has no sounding.

        | APT           | 7.58 |       |
        | Ballast water |      | 32495 |
        """
        if (said := total_of(name)) is not None:
            return not self._is_their_only_row(said)
        measures = {self.columns[at].key for at, _ in self._measures(row)}
        named = lines_labelled(name, "summary", ("summary",))
        kind = named[0].key if named and fold(name) in map(fold, named[0].label.wordings) else None
        return kind in self.untotalled and bool(measures) and "level" not in measures

    def _is_their_only_row(self, group: str) -> bool:
        """The total of tanks that are not listed one by one stands for them.

        | FPT         | 250 |
        | WBT 2 total | 900 |
        """
        own = tank_name(group)
        builds = own.kind & {"db", "topside", "wing", "hold"}
        listed = any(
            builds <= other.kind and (not own.numbers or {*own.numbers} & {*other.numbers}) for other in self.names
        )
        return bool(builds or (own.numbers and is_tank_name(group))) and bool(self.names) and not listed

    def _total_is_of(self, label: str) -> str | None:
        """The kind that it names, or else the only kind that it can be the sum of."""
        said = total_of(label)
        kinds = self.listed if fold(label).startswith("grand") or not self.untotalled else self.untotalled
        own_section = self.category is not None and (not kinds or (len(said or "") == 1 and len(kinds) == 1))
        only = self.category if own_section else next(iter(kinds)) if len(kinds) == 1 else None
        return _category(label if said is None else said) or only

    def _total(self, row: int, label: str) -> None:
        category, self.untotalled = self._total_is_of(label), set()
        for column, entry in self.columns.items():
            if entry.key == "weight" and category and (cell := self.sheet.at(row, column)) != "":
                place, block = self.sheet.place(row, column), (self.sheet.name, row)
                self.totals.append(
                    Typed(line(category), entry.stage, cell, place, (entry.header,), label, block, False)
                )

    def _tank(self, row: int, name: str, has_numbers: bool) -> None:
        sheet, place = self.sheet, self.sheet.place(row, self.name_column)
        category = self.category or tank_name(name).holds or ("fuel_oil" if self.form == "D3" else "ballast")
        readings: dict[Stage | None, TankReading] = {}
        if self._measures(row):
            self.totals = [entry for entry in self.totals if entry.line.key != category]  # they were subtotals
            self.untotalled.add(category)
            self.listed.add(category)
            self.names.append(tank_name(name))
        for column, (key, header, stage) in self.columns.items():
            reading = readings.setdefault(stage, TankReading(name, category, place))
            bounds = _WATER_DENSITY.get(category) if key == "liquid_density" else None
            top = self._merged_from(row, column) if key in _SHARED else row
            at = sheet.place(top, column)
            value = read_entry(
                line(key), sheet.at(top, column), at, (header,), self.habits, self._near(top, column), bounds
            )
            reading.fields.places.setdefault(key, at)
            if value is None or (key == "level" and key in reading.fields and reading.gauge == "sounding"):
                continue
            if key in reading.fields and key != "level" and stage is None:
                value = finding("survey-unknown", at)
            reading.fields.values[key] = value.about(name) if isinstance(value, Finding) else value
            reading.fields.places[key] = at
            if key == "level":
                reading.gauge = _gauge(header)
            elif key == "liquid_density" and (standard := re.search(r"(?<!\d)(15|20)(?!\d)", header)):
                reading.density_at = int(standard[1])
        if has_numbers and not any(reading.fields.values for reading in readings.values()):
            self.found.findings.append(finding("row-not-understood.tank", place, label=name).rated(ERROR))
        if sheet.row_number(row) in sheet.hidden_rows and self._measures(row):
            self.found.findings.append(finding("row-hidden", place, label=name))
        self.found.readings += readings.items()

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
