"""Reads a workbook by a map, into a job for the method."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from drafts.method.job import Job
from drafts.model.figure import Figure, total, typed
from drafts.model.findings import Finding, finding
from drafts.model.layout_map import COLUMNS, Found, LayoutMap, MapEntry
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, WATERS, line
from drafts.model.place import Place
from drafts.model.survey import Fields, Stage, Survey, TankReading, Value
from drafts.model.wording.text import joined, phrase
from drafts.reading.formats.sheet import Broken
from drafts.reading.layouts.grid import WorkbookCells, shifted
from drafts.reading.layouts.meanings import lcf_origin_in, ship_named
from drafts.reading.values.entries import read_entry
from drafts.reading.values.numbers import is_nothing
from drafts.tables.audit import audit
from drafts.tables.block import Block
from drafts.tables.table import Table

SCALES = {"reversed": -1.0, "centimetres": 0.01, "millimetres": 0.001}
ORIGINS = ("aft", "forward", "ap", "fp")
_FROM_AN_END = 30.0  # m: a larger LCF is not measured from midship, unless the ship is a giant


class Application:
    """`job` is what the map gives; `found` is what each of its inputs gave."""

    def __init__(self, layout: LayoutMap, grid: WorkbookCells, source: str) -> None:
        self.map, self.grid, self.job = layout, grid, Job(source)
        self.found: dict[MapEntry, Found] = {}
        self.entries = [entry for entry in layout.inputs if not entry.is_gap]
        self.surveys = {stage: Survey(stage) for stage in self._stages_filled()}
        self.job.surveys = list(self.surveys.values())
        lists: dict[tuple[Stage, str], list[MapEntry]] = defaultdict(list)
        for entry in self.entries:
            stages = [stage for stage in self.surveys if entry.stage in (None, stage)]
            if entry.key in CATEGORIES:
                for stage in stages:
                    lists[stage, entry.key].append(entry)
            elif entry.key not in COLUMNS and entry.how not in ("loading", "discharging"):
                self.put(entry)
        for (stage, key), of_kind in lists.items():
            listed = any(
                sum(len(entry.cells) for entry in other) > 1 for (_, kind), other in lists.items() if kind == key
            )
            self._deductible(self.surveys[stage], key, of_kind, listed)
        self._hydrostatics()
        self._choices()

    def _stages_filled(self) -> list[Stage]:
        """The surveys that have been made. A survey with no reading in it has not been made."""
        readings = [entry for entry in self.entries if entry.key in DRAUGHTS and entry.stage is not None]
        filled = (entry.stage for entry in readings if any(self.grid.cell(cell) not in ("", 0) for cell in entry.cells))
        return sorted({stage for stage in filled if stage is not None})

    def put(self, entry: MapEntry) -> None:
        value, paired = self._value(entry), line(entry.key).paired
        groups = [survey.fields for stage, survey in self.surveys.items() if entry.stage in (None, stage)]
        for fields in groups if paired else [self.job.fields]:
            fields.places |= {entry.key: entry.cells[0]} if entry.cells else {}
            fields.values |= {} if value is None else {entry.key: value}
        self._note(entry, value.value if isinstance(value, Figure) else None if isinstance(value, Finding) else value)

    def _note(self, entry: MapEntry, value: object) -> None:
        self.found[entry] = Found(self.grid.words_beside(entry.cells[0]) if entry.cells else "", value)

    def _value(self, entry: MapEntry) -> Value | None:
        item, grid = line(entry.key), self.grid
        if entry.number is not None:
            value = read_entry(item, entry.number * SCALES.get(entry.how, 1), Place("", 0, 0), (), grid.habits)
            if isinstance(value, Figure):
                return self._signed(typed(value.value, entry.key), entry)
            return value.at(None) if isinstance(value, Finding) else value
        place, cell = entry.cells[0], grid.cell(entry.cells[0])
        if not item.numeric:
            return read_entry(
                item, without_label(cell, entry.key) if isinstance(cell, str) else cell, place, (), grid.habits
            )
        numbers = [grid.number(place) for place in (*entry.cells, *entry.less)]
        if None in numbers:
            place = (*entry.cells, *entry.less)[numbers.index(None)]
            return read_entry(item, grid.cell(place), place, (), grid.habits)
        signs = [1] * len(entry.cells) + [-1] * len(entry.less)
        number = sum(sign * (term or 0) for sign, term in zip(signs, numbers, strict=True)) * SCALES.get(entry.how, 1)
        if entry.how == "lettered" and number:
            if (letter := grid.letter(place)) is None:
                return read_entry(item, f"{number} {grid.cell(shifted(place, 0, 1)) or '?'}", place, (), grid.habits)
            number = letter * abs(number)
        value = read_entry(item, round(number, 12), place, (), grid.habits)
        return self._signed(value, entry) if isinstance(value, Figure) else value

    def _signed(self, figure: Figure, entry: MapEntry) -> Figure:
        if entry.key == "lcf":
            figure.unit = "aft" if entry.how == "lettered" else self._origin(entry, figure.value)
            known = self.job.fields.values.setdefault("lcf_origin", figure.unit)
            if known != figure.unit and {"ap", "fp"} & {str(known), figure.unit}:  # one book has one origin
                self.job.fields.values["lcf_origin"] = finding("sign-unknown.lcf_typed", figure.place)
        return figure

    def _origin(self, entry: MapEntry, value: float) -> str:
        """The words over the LCF outrank the form's formula, which may be wrong. The map's own word comes next."""
        shown = entry.how if entry.how in ORIGINS else ""
        texts = [text for _, text in self.grid.labels(entry.cells[0])] if entry.cells else []
        for said in filter(None, map(lcf_origin_in, texts)):
            from_an_end = shown in ("ap", "fp") if shown else abs(value) > _FROM_AN_END
            if not from_an_end and said not in ("ap", "fp"):
                return said.removeprefix("any_")
            if from_an_end and said in ("ap", "fp"):
                return said
        return shown

    def _deductible(self, survey: Survey, key: str, entries: Sequence[MapEntry], listed: bool) -> None:
        """Several cells of one kind are listed one by one, like tanks, so that each is seen and checked."""
        cells = [cell for entry in entries for cell in entry.cells]
        plain = all(entry.cells and not entry.less and not entry.how for entry in entries)
        survey.fields.places |= {key: cells[0]} if cells else {}
        if listed and plain and all((self.grid.number(cell) or 0) >= 0 for cell in cells):
            survey.tanks += self._tanks(key, cells)
        elif (value := self._sum_of(entries)) is not None:
            survey.fields.values[key] = value
        for entry in entries:
            numbers = [number for cell in entry.cells if (number := self.grid.number(cell)) is not None]
            self._note(entry, entry.number if not entry.cells else round(sum(numbers), 9) if numbers else None)

    def _sum_of(self, entries: Sequence[MapEntry]) -> Value | None:
        """Their total, or the first that is no figure. None if all are blank."""
        values = [value for entry in entries if (value := self._value(entry)) is not None]
        if broken := [value for value in values if not isinstance(value, Figure)]:
            return broken[0]
        return total(part for part in values if isinstance(part, Figure)) if values else None

    def _tanks(self, category: str, cells: Sequence[Place]) -> list[TankReading]:
        grid, tanks, names = self.grid, [], list[str]()
        columns = {cell: next((at.column for at, _ in grid.labels(cell) if at.row == cell.row), None) for cell in cells}
        of_names = {column for cell, column in columns.items() if grid.number(cell)} or set(columns.values())
        for count, cell in enumerate(cells, 1):
            label = (
                grid.label(cell) if columns[cell] in of_names else ""
            )  # a spare row has none, whatever stands beside it
            if is_nothing(grid.cell(cell)) or (not label and grid.cell(cell) in (0, "")):
                continue
            name = label if label and label not in names else f"{label} [{count}]".strip()
            names.append(name)
            fields = Fields(places={"weight": cell})
            if (weight := read_entry(line("weight"), grid.cell(cell), cell, (), grid.habits)) is not None:
                fields.values["weight"] = weight.about(name) if isinstance(weight, Finding) else weight
            if category in WATERS and isinstance(weight, Figure) and weight.value:
                self._volume_and_density(cell, weight.value, fields)
            tanks.append(TankReading(name, category, cell, fields))
        return tanks

    def _volume_and_density(self, cell: Place, weight: float, fields: Fields) -> None:
        """Takes a tank's volume and density from the cells before its weight, if they give that weight.

        The method then calculates it again, and the forms show them.
        """
        before = [(place, self.grid.number(place) or 0) for place in (shifted(cell, 0, -step) for step in (1, 2, 3))]
        for pair in combinations(before, 2):
            for (at, volume), (where, density) in (pair, pair[::-1]):
                if 0.98 <= density <= 1.045 and round(density, 4) == density and abs(volume * density - weight) < 1e-6:
                    fields.values = {
                        "volume": typed(volume, "volume", at),
                        "liquid_density": typed(density, "liquid_density", where),
                    }
                    fields.places |= {"volume": at, "liquid_density": where}
                    return

    def _hydrostatics(self) -> None:
        book, blocks = self.job.tables.hydrostatics, defaultdict[str, list[Block]](list)
        origins: set[str] = set()
        for entry in self.entries:
            used = entry.key in COLUMNS and entry.draughts and (entry.stage is None or entry.stage in self.surveys)
            if used and (block := self._block(entry)):
                blocks[COLUMNS[entry.key]].append(block)
                first, last = float(block.levels.min()), float(block.levels.max())
                self._note(entry, joined(first, last, between=" … "))
                if entry.key == "rows_lcf":
                    origins.add(self._origin(entry, float(np.nan_to_num(abs(block.values)).max())))
        for key, of_table in blocks.items():
            book.tables[key] = Table(phrase(f"table_{key}"), phrase("across_draught"), of_table, ship=True)
        book.mtc_unit = "stated"
        book.lcf_origin = (origins.pop() or None) if len(origins) == 1 else None  # the form's formulas may disagree
        audit(self.job.tables)

    def _block(self, entry: MapEntry) -> Block | None:
        grid, rows = self.grid, list(zip(entry.draughts, entry.cells, strict=False))
        across = len(rows) > 1 and rows[0][0].row == rows[1][0].row
        step = (0, 1) if across else (1, 0)
        while len(rows) > 2 and self._goes_on([draught for draught, _ in rows[-2:]], step):  # another ship's is longer
            rows.append((shifted(rows[-1][0], *step), shifted(rows[-1][1], *step)))
        rows = [(at, cell) for at, cell in rows if grid.number(at) is not None and not is_nothing(grid.cell(cell))]
        if not rows:
            return None
        values = np.array([[np.nan if (number := grid.number(cell)) is None else number] for _, cell in rows])
        faults = {
            (row, 0): fault
            for row in np.flatnonzero(np.isnan(values)).tolist()
            if isinstance(
                fault := read_entry(line("weight"), grid.cell(rows[row][1]) or Broken(), rows[row][1], (), grid.habits),
                Finding,
            )
        }
        levels = np.round(np.array([grid.number(at) for at, _ in rows], float), 9)
        numbers, column = (
            [at.column if across else at.row for at, _ in rows],
            (rows[0][1].row if across else rows[0][1].column),
        )
        return Block(rows[0][0], numbers, levels, [0.0], [int(column or 0)], values, faults, transposed=across)

    def _goes_on(self, last: Sequence[Place], step: tuple[int, int]) -> bool:
        one, other, third = (self.grid.number(place) for place in (*last, shifted(last[1], *step)))
        return (
            one is not None
            and other is not None
            and third is not None
            and other != one
            and 0 < (third - other) / (other - one) < 3
        )

    def _choices(self) -> None:
        """The form's own choices of method show in what it takes as its inputs."""
        keys, values = {entry.key for entry in self.entries}, self.job.fields.values
        values["rounding"] = "none"
        if not any(f"marks_{end}" in keys for end in ENDS):
            values["mark_method"] = "tables"
        if "total_trim" in keys:
            values["trim_method"] = "tables"
        if "tpc_port" in keys:
            values["list_method"] = "yes"
        if "deflection_factor" in keys:
            values["deflection"] = "factor"
        if any(entry.key == "density" and entry.how == "table" for entry in self.entries):
            values["density_method"] = "table"


def without_label(text: str, key: str) -> str:
    """ "Vessel: TERN" in one cell, or her name in a sentence."""
    label, colon, rest = text.partition(":")
    if colon and rest.strip() and len(label) < 30 and key != "date":
        return rest
    is_sentence = key == "vessel" and len(text.split()) > 3
    return (ship_named(text) if is_sentence else None) or text
