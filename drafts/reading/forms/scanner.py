"""Finds each labelled line on a sheet, and the cells that belong to it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.model.lines import Line, line
from drafts.model.place import Place
from drafts.model.spelling import letters, pattern
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.model.version import HINT
from drafts.reading.formats.sheet import Cell, Sheet, is_number
from drafts.reading.forms.columns import Columns, Header, side_headers, stage_headers
from drafts.reading.forms.labels import SURVEY_FORMS, form_titled, is_ignored, lines_labelled, stage_in
from drafts.reading.values.numbers import is_nothing
from drafts.reading.values.units import is_unit, split_units

REACH = 4  # columns to the right of a label within which its single value stands
ONMU_LABELS = {
    letters(label): key
    for label, key in {
        "Distance to F.P.": "marks_forward",
        "Distance to A.P.": "marks_after",
        "Distance to Midship": "marks_midship",
    }.items()
}
_DATED = {"startedon": STARTING, "commenced": STARTING, "finishedon": FINISHING, "completed": FINISHING}
_TOTAL = pattern(r"(grand )?total|всего|итого|усього|всього|разом")
_COMPONENT = re.compile(
    r"\s*(?:uncertainty|неопредел[её]нность|невизначеність)\s*:\s*(\S.*)", re.IGNORECASE | re.DOTALL
)
_SOUNDINGS = pattern(r"sounding|замеры уровня|заміри рівня")
_FORM_STAGES = {"D1": STARTING, "D2": FINISHING}


class Typed(NamedTuple):
    """One cell of a line, filled or not."""

    line: Line
    stage: Stage | None
    cell: Cell
    place: Place
    labels: tuple[str, ...]  # a unit beside the cell, the label, the header: whatever may give its unit
    label: str
    block: tuple[str, int]  # the sheet and the header row that it stands under
    hidden_row: bool


class Stray(NamedTuple):
    """A filled row, or a number in a known row, that was not understood."""

    label: str
    place: Place
    form: str | None
    numeric: bool
    paired: bool
    known_label: bool = False


@dataclass
class Scan:
    sheet: Sheet
    typed: list[Typed] = field(default_factory=list)
    strays: list[Stray] = field(default_factory=list)
    stages: set[Stage] = field(default_factory=set)


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str | bool) or (isinstance(cell, str) and re.match(r"\W*\d", cell) is not None)


def scan_forms(sheet: Sheet, forms: tuple[str, ...] = SURVEY_FORMS) -> Scan:
    return _Scanner(sheet, forms).run()


def block_stage(text: str) -> Stage | None:
    """The survey that a title or a sheet's name is about."""
    if stage := _FORM_STAGES.get(form_titled(text) or ""):
        return stage
    found = stage_in(text)
    return found[0] if found and (not found[1] or _SOUNDINGS.search(found[1])) else None


class _Scanner:
    def __init__(self, sheet: Sheet, forms: tuple[str, ...]) -> None:
        self.sheet, self.forms, self.scan = sheet, forms, Scan(sheet)
        self.columns = Columns()
        self.form, self.stage = self._form(sheet.name), block_stage(sheet.name)
        self.title = ""
        self.last: Line | None = None

    @staticmethod
    def _form(text: str) -> str | None:
        form = form_titled(text)
        return "D" if form in _FORM_STAGES else form

    def run(self) -> Scan:
        for row, words in self.sheet.free_words().items():
            if title := next((text for _, text in words if form_titled(text)), None):
                self.columns, self.form, self.stage, self.title = Columns(), self._form(title), block_stage(title), ""
                continue
            if headers := self._stage_headers(row, words):
                self.columns.head(headers)
                self.scan.stages.update(header.stage for header in headers if header.stage)
                self.stage = None
                words = [word for word in words if word[0] not in {header.start for header in headers}]
            elif (stage := block_stage(words[0][1])) and not self._lines(words[0][1]):
                self.columns, self.form, self.stage, words = Columns(), "D", stage, words[1:]
            if sides := side_headers(self.sheet, row, words):
                self.columns.sides = sides
                words = [word for word in words if word[0] not in {header.start for header in sides}]
            self._row(row, words, heads=bool(headers or sides))
        return self.scan

    def _stage_headers(self, row: int, words: Sequence[tuple[int, str]]) -> list[Header]:
        """In "Fresh water | 100 | Final" the last word stands for a figure, and heads nothing."""
        headers = stage_headers(self.sheet, row, words)
        if len(headers) == 1 and self.columns.over(headers[0].start):
            before = self.sheet.filled(row, 0, headers[0].start)
            if any(is_number(cell) and self.columns.over(at) for at, cell in before):
                return []
        return headers

    def _lines(self, text: str) -> tuple[Line, ...]:
        key = letters(split_units(text[:200])[0])
        if self.forms == SURVEY_FORMS and (special := ONMU_LABELS.get(key) or ("date" if key in _DATED else None)):
            return (line(special),)
        found = lines_labelled(text, self.form, self.forms)
        if not found and _COMPONENT.match(text):
            return (line("component"),)
        if not found and _TOTAL.fullmatch(key) and self.last and self.last.form == "summary":
            return (line("deductibles"),)
        return found

    def _qualified(self, text: str, qualifier: str) -> tuple[Line, ...]:
        return lines_labelled(f"{split_units(text)[0]} {qualifier}", self.form, self.forms) if qualifier else ()

    def _is_label(self, text: str) -> bool:
        return bool(self._lines(text) or any(self._qualified(text, word) for word in self.columns.qualifiers))

    def _row(self, row: int, words: Sequence[tuple[int, str]], heads: bool) -> None:
        labels: list[tuple[int, str]] = []
        for column, text in words:
            if (
                not (labels and self._answers(row, labels[-1], column, text))
                and not is_unit(text)
                and self._is_label(text)
            ):
                labels.append((column, text))
        width = len(self.sheet.rows[row])
        for (column, text), (stop, _) in zip(labels, [*labels[1:], (None, "")], strict=False):
            if not heads or not self._lines(text) or not self._lines(text)[0].paired:
                self.scan.typed += self._cells(row, column, text, stop)
        unlabelled = [word for word in words if not labels or word[0] < labels[0][0]]
        for column, text in unlabelled:
            self._inline(row, column, text)
        if unlabelled and not heads:
            self._unknown(row, unlabelled, labels[0][0] - 1 if labels else width)
        if unlabelled and split_units(unlabelled[0][1])[1] and not any(self.sheet.filled(row, unlabelled[0][0] + 1)):
            self.title = unlabelled[0][1]  # "SUMMARY OF DEDUCTIBLES (LT)"

    def _answers(self, row: int, label: tuple[int, str], column: int, text: str) -> bool:
        """Whether a text that could be a label is the value of the label before it: "Cargo | Fuel oil"."""
        adjacent = column == label[0] + self.sheet.width_of(row, label[0])
        under_a_header = self.columns.over(column) is not None and any(item.paired for item in self._lines(label[1]))
        return (adjacent or under_a_header) and not text.rstrip().endswith(":")

    def _inline(self, row: int, column: int, text: str) -> None:
        """ "Vessel: EXAMPLE TERN" in one cell."""
        label, colon, value = text.partition(":")
        lines = self._lines(label) if colon and value.strip() else ()
        if lines and not any(self.sheet.filled(row, column + 1, column + 2)):
            item = _by_value(lines, value.strip())
            self.scan.typed.append(self._typed(item, self._own_stage(label), row, column, label, value.strip()))

    def _own_stage(self, label: str) -> Stage | None:
        return _DATED.get(letters(label)) or self.stage

    def _unknown(self, row: int, words: Sequence[tuple[int, str]], stop: int) -> None:
        column, text = next((word for word in words if not is_unit(word[1])), words[0])
        numbers = [at for at, cell in self.sheet.filled(row, column + 1, stop) if looks_numeric(cell) and _counts(cell)]
        answered = not is_nothing(self.sheet.at(row, column + self.sheet.width_of(row, column)))
        if (numbers or answered) and not is_ignored(text) and not _is_hint(self.sheet.at(row, column + 1)):
            paired = bool(numbers) and self.columns.over(numbers[0]) is not None
            self.scan.strays.append(Stray(text, self.sheet.place(row, column), self.form, bool(numbers), paired))

    def _cells(self, row: int, column: int, label: str, stop: int | None) -> Iterator[Typed]:
        sheet, start = self.sheet, column + self.sheet.width_of(row, column)
        cells = [
            (at, cell)
            for at, cell in sheet.filled(row, start, stop)
            if not (isinstance(cell, str) and (cell.startswith(HINT) or (is_unit(cell) and self._numeric(label))))
        ]
        if stop is not None and cells and cells[-1][0] == stop - 1 and len(cells) > 1 and is_number(cells[-1][1]):
            cells = cells if self.columns.over(stop - 1) else cells[:-1]  # the next label's line number
        lines = self._lines(label)
        if form_titled(sheet.name) == "method" and cells and isinstance(cells[0][1], str):
            lines = tuple(item for item in lines if item.form == "method") or lines
        item = _by_value(lines, cells[0][1] if cells else "") if lines else None
        qualified = any(self._qualified(label, word) for word in self.columns.qualifiers)
        if item and item.key == "port" and not any(looks_numeric(cell) for _, cell in cells):
            qualified = False
        self.last = item or self.last
        headers = [
            header for header in self.columns.stages if header.stop > start and (stop is None or header.start < stop)
        ]
        headed = qualified or (item and item.paired and headers and letters(label) not in _DATED)
        if headed and (qualified or not cells or any(self.columns.over(at) for at, _ in cells)):
            yield from self._headed(row, start, label, item, cells, stop)
        elif item:
            yield from self._single(row, start, label, item, cells)

    def _numeric(self, label: str) -> bool:
        return all(item.numeric for item in self._lines(label))

    def _single(self, row: int, start: int, label: str, item: Line, cells: list[tuple[int, Cell]]) -> Iterator[Typed]:
        near = [(at, cell) for at, cell in cells if at < start + REACH or (item.numeric and is_number(cell))]
        stage = self._own_stage(label) if item.paired else None
        if not near:
            yield self._typed(item, stage, row, start, label, "")
        for count, (at, cell) in enumerate(near):
            if not count or (item.numeric and is_number(cell) and (item.paired or self.columns.over(at))):
                yield self._typed(item, stage, row, at, label, cell)

    def _headed(
        self, row: int, start: int, label: str, item: Line | None, cells: list[tuple[int, Cell]], stop: int | None
    ) -> Iterator[Typed]:
        """A cell for each header, so that a blank one has an address too."""
        starts = {
            max(header.start, start) for header in (*self.columns.stages, *self.columns.sides) if header.stop > start
        }
        spots: dict[int, Cell] = {at: "" for at in sorted(starts) if stop is None or at < stop}
        for at, cell in cells:
            merged = range(at, at + self.sheet.width_of(row, at))
            spots |= {other: cell for other in merged if other == at or other in starts}
        filled = set()
        for at, cell in sorted(spots.items(), key=lambda spot: is_nothing(spot[1])):
            header, lines = self.columns.over(at), self._qualified(label, self.columns.qualifier(at))
            own, stage = lines[0] if lines else item, header.stage if header else self.stage
            if own is None or (header is None and not lines):
                if _counts(cell) and is_number(cell) and self.columns.qualifier(at) != "mean":
                    self.scan.strays.append(
                        Stray(label, self.sheet.place(row, at), self.form, True, True, known_label=True)
                    )
            elif (own.key, stage) not in filled or (own.numeric and is_number(cell)):
                filled.add((own.key, stage))
                yield self._typed(own, stage, row, at, label, cell)

    def _typed(self, item: Line, stage: Stage | None, row: int, column: int, label: str, cell: Cell) -> Typed:
        sheet, header = self.sheet, self.columns.over(column)
        after = sheet.at(row, column + sheet.width_of(row, column))
        if (
            item.kind in ("position", "trim", "angle")
            and is_number(cell)
            and isinstance(after, str)
            and _is_letter(after)
        ):
            cell = f"{cell} {after}"
        beside = [after, *(other for _, other in sheet.filled(row, 0, column))]
        units = tuple(other for other in beside if isinstance(other, str) and other.strip() and is_unit(other))
        sides = (side.text for side in self.columns.sides if side.start <= column < side.stop)
        context = (*sides, *([header.text] if header else []), *([self.title] if item.form == "summary" else []))
        labels = (f"{label} ({units[0]})" if units and not split_units(label)[1] else label, *context)
        block = sheet.name, header.row if header else -1
        hidden = sheet.row_number(row) in sheet.hidden_rows
        return Typed(item, stage, cell, sheet.place(row, column), labels, label, block, hidden)


def component_name(label: str) -> str:
    match = _COMPONENT.match(label)
    return split_units(match[1] if match else label)[0]


def _is_hint(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(HINT)


def _is_letter(text: str) -> bool:
    return text.strip().upper() in ("F", "A", "P", "S", "FWD", "AFT")


def _counts(cell: Cell) -> bool:
    return not is_nothing(cell) and cell != 0


def _by_value(lines: Sequence[Line], cell: Cell) -> Line:
    """ "Trim correction" is a setting before a word and a line of Form C before a number."""
    if is_nothing(cell):
        return lines[0]
    return next((item for item in lines if item.numeric == looks_numeric(cell)), lines[0])
