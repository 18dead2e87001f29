"""Finds each labelled line on a sheet, and the cells that belong to it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from drafts.model.lines import CATEGORIES, Line, line
from drafts.model.place import Place
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.model.version import HINT
from drafts.model.wording.spelling import fold, letters, pattern
from drafts.reading.formats.sheet import Cell, Sheet, is_number
from drafts.reading.forms.columns import Header, SurveyHeaders, qualifier_of, side_headers, stage_headers
from drafts.reading.forms.inline import density_in_brackets, inline_values
from drafts.reading.forms.labels import (
    SURVEY_FORMS,
    form_titled,
    lines_labelled,
    says_capacities,
    stage_in,
    total_of,
)
from drafts.reading.forms.line_cells import Cells, LabelledRow, is_bare_unit, is_hint
from drafts.reading.forms.scanned_cells import Scan, Typed, UnknownRow, looks_numeric
from drafts.reading.values.numbers import is_nothing
from drafts.reading.values.units import is_unit, split_units

ONMU_LABELS = {
    letters(label): key
    for label, key in {
        "Distance to F.P.": "marks_forward",
        "Distance to A.P.": "marks_after",
        "Distance to Midship": "marks_midship",
    }.items()
}
_DATED = {"startedon": STARTING, "commenced": STARTING, "finishedon": FINISHING, "completed": FINISHING}
_PART = pattern(r"sub|running|под|пром")
_COMPONENT = re.compile(
    r"\s*(?:uncertainty|неопредел[её]нность|невизначеність)\s*:\s*(\S.*)", re.IGNORECASE | re.DOTALL
)
_SOUNDINGS = pattern(r"sounding|замеры уровня|заміри рівня")
_HOURS = pattern(r"(from|с|з) ?\d\d?[:.]?\d\d ?(to|till|до|-) ?\d\d?[:.]?\d\d")
_HOURS_OF = {"C": "draught_hours", "D": "sounding_hours"}
_FORM_STAGES = {"D1": STARTING, "D2": FINISHING}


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
        self.columns = SurveyHeaders()
        self.form, self.stage = self._form(sheet.name), block_stage(sheet.name)
        self.title = ""
        self.last: list[Line] = []  # the lines of the last row that had any
        self.end: tuple[int, int, str] | None = None  # the last label that a side stood beside: row, column, text
        self.capacities = says_capacities(sheet.name)

    @staticmethod
    def _form(text: str) -> str | None:
        form = form_titled(text)
        return "D" if form in _FORM_STAGES else form

    def run(self) -> Scan:
        for row, words in self.sheet.free_words().items():
            if self._opens_a_form(words):
                continue
            headers = self._stage_headers(row, words)
            words = self._head_surveys(headers, words) if headers else self._open_block(row, words)
            if sides := side_headers(self.sheet, row, words):
                self.columns.sides = sides
                words = _without(sides, words)
            elif not headers:
                self.columns.note_units(self.sheet, row, words)
            self._row(row, words, heads=bool(headers or sides))
        return self.scan

    def _opens_a_form(self, words: Sequence[tuple[int, str]]) -> bool:
        """Whether it is a form's title, which ends all that was in force above it.

        | DRAUGHT SURVEY REPORT | FORM D1 |
        """
        title = next((text for _, text in words if form_titled(text)), None)
        if title:
            self.columns, self.form, self.stage, self.title = SurveyHeaders(), self._form(title), block_stage(title), ""
            self.capacities = False
        return bool(title)

    def _head_surveys(self, headers: list[Header], words: list[tuple[int, str]]) -> list[tuple[int, str]]:
        """Returns the row's other words, after putting its survey headers in force for the rows below.

        |         | Starting survey | Finishing survey |
        | Density | 1.021           | 1.023            |
        """
        self.columns.head(headers, words)
        self.scan.stages.update(header.stage for header in headers if header.stage)
        self.stage, self.capacities = None, False
        return _without(headers, words)

    def _open_block(self, row: int, words: list[tuple[int, str]]) -> list[tuple[int, str]]:
        """Returns the row's words less a survey's title. Notes if the rows below are one survey's, or capacities.

        | Final survey |       |     | Tank capacities |      |
        | Density      | 1.023 |     | Fuel oil        | 2100 |
        """
        first = words[0][1]
        if (stage := block_stage(first)) and not self._lines(first):
            self.columns, self.form, self.stage, self.capacities = SurveyHeaders(), "D", stage, False
            return words[1:]
        if not self._lines(first) and not any(is_number(cell) for _, cell in self.sheet.filled(row, words[0][0])):
            self.capacities = any(says_capacities(text) for text in (first, self.sheet.name))
        return words

    def _stage_headers(self, row: int, words: Sequence[tuple[int, str]]) -> list[Header]:
        """The row's survey headers.

        In "Fresh water | 100 | Final" the last word stands for a figure, and heads nothing.
        """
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
        return (line("deductibles"),) if not found and self._totals_the_summary(text) else found

    def _totals_the_summary(self, text: str) -> bool:
        """Returns whether it is a bare "Total" that follows a line of the summary of deductibles.

        | Others | 12    | 12  |
        | Total  | 14600 | 600 |
        """
        in_summary = any(item.form == "summary" for item in self.last)
        return in_summary and total_of(text) == "" and not _PART.match(letters(text))

    def _qualified(self, text: str, qualifier: str) -> tuple[Line, ...]:
        return lines_labelled(f"{split_units(text)[0]} {qualifier}", self.form, self.forms) if qualifier else ()

    def _is_label(self, text: str) -> bool:
        return bool(self._lines(text) or any(self._qualified(text, word) for word in self.columns.qualifiers))

    def _row(self, row: int, words: Sequence[tuple[int, str]], heads: bool) -> None:
        words = self._with_its_side(row, words)
        labels = self._labels_among(row, words)
        width, before = len(self.sheet.rows[row]), len(self.scan.typed)
        self._take_labelled(row, labels, heads)
        unlabelled = [word for word in words if not labels or word[0] < labels[0][0]]
        self.last = [entry.line for entry in self.scan.typed[before:]] or self.last
        taken = {entry.place for entry in self.scan.typed[before:] if not is_nothing(entry.cell)}
        inline = [self._inline(row, *word) for word in words if word not in labels and self._is_free(row, word, taken)]
        unlabelled = [word for word in unlabelled if word not in inline]
        if not unlabelled:
            return
        if not heads and not self.capacities:
            self._unknown(row, unlabelled, _stop_after(unlabelled[0][0], labels, inline, width))
        if split_units(unlabelled[0][1])[1] and not any(self.sheet.filled(row, unlabelled[0][0] + 1)):
            self.title = unlabelled[0][1]  # "SUMMARY OF DEDUCTIBLES (LT)"

    def _labels_among(self, row: int, words: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
        """The words of a row that name a line, and are no answer to the label before them."""
        labels: list[tuple[int, str]] = []
        for column, text in words:
            if (
                not (labels and self._answers(row, labels[-1], column, text))
                and not (labels and self._is_an_aside(column, text))
                and not is_unit(text)
                and self._is_label(text)
            ):
                labels.append((column, text))
        return labels

    def _take_labelled(self, row: int, labels: Sequence[tuple[int, str]], heads: bool) -> None:
        for (column, text), (stop, _) in zip(labels, [*labels[1:], (None, "")], strict=False):
            if not heads or not self._lines(text) or not self._lines(text)[0].paired:
                start = column + self.sheet.width_of(row, column)
                self._take(self._cells(LabelledRow(self.sheet, self.columns, row, text, start, stop)))

    def _is_an_aside(self, column: int, text: str) -> bool:
        """Returns whether it names a deductible beyond the surveys' columns, which belongs to no survey.

        | Others | 0 | 0 | sludge | 15 |
        """
        is_beyond = bool(self.columns.stages) and column > self.columns.stages[-1].start
        return is_beyond and any(item.key in CATEGORIES for item in self._lines(text))

    def _with_its_side(self, row: int, words: Sequence[tuple[int, str]]) -> Sequence[tuple[int, str]]:
        """The row's words. A side in a column of its own completes the label beside it, or the last one above.

        | Draft forward | P.S  | 3.21 |
        |               | S.S. | 3.23 |
        """
        for at, (column, side) in enumerate(words[:2]):
            above = self.end[2] if self.end and self.end[:2] == (row - 1, column) else ""
            end, side = words[0][1] if at else above, "mean" if above and side.strip() == "M" else side
            if end and not self.columns.over(column) and self._qualified(end, qualifier_of(side) or ""):
                self.end = row, column, end
                return [(column, f"{split_units(end)[0]} {side}{_unit_of(end)}"), *words[at + 1 :]]
        return words

    def _is_free(self, row: int, word: tuple[int, str], taken: Collection[Place]) -> bool:
        """Whether it is no line's value, and has no value of its own beside it."""
        column, _ = word
        beside = self.sheet.at(row, column + 1)
        is_another = isinstance(beside, str) and (self._lines(beside) or inline_values(beside, self._lines))
        has_value = not (is_nothing(beside) or is_another or _HOURS.fullmatch(fold(str(beside))))
        return self.sheet.place(row, column) not in taken and not has_value

    def _take(self, found: Iterable[Typed]) -> None:
        for entry in found:
            if self.capacities and entry.line.key in (*CATEGORIES, "deductibles"):
                self.sheet.settle("capacity", [entry.place])
            else:
                self.scan.typed.append(entry)

    def _answers(self, row: int, label: tuple[int, str], column: int, text: str) -> bool:
        """Whether a text that could be a label is the value of the label before it: "Cargo | Fuel oil"."""
        adjacent = column == label[0] + self.sheet.width_of(row, label[0])
        under_a_header = self.columns.over(column) is not None and any(item.paired for item in self._lines(label[1]))
        return (adjacent or under_a_header) and not text.rstrip().endswith(":")

    def _inline(self, row: int, column: int, text: str) -> tuple[int, str] | None:
        """The cell, if it holds both label and value, as "Vessel: EXAMPLE TERN" does. Its value is taken."""
        header, found = self.columns.over(column), inline_values(text, self._lines)
        if self.form in _HOURS_OF and _HOURS.fullmatch(fold(text)):
            found = [(line(_HOURS_OF[self.form]).label.say(), text)]
        for label, value in found:
            item = self._line_meant(self._lines(label), value, bool(header))
            stage = header.stage if header and item and item.paired else self._stage_of_label(label)
            cells = LabelledRow(self.sheet, self.columns, row, label, column, column + 1)
            self._take([self._typed(cells, item, stage, column, value)] if item else [])
        return (column, text) if found else None

    def _stage_of_label(self, label: str) -> Stage | None:
        return _DATED.get(letters(label)) or self.stage

    def _unknown(self, row: int, words: Sequence[tuple[int, str]], stop: int) -> None:
        column, text = next((word for word in words if not is_unit(word[1])), words[0])
        numbers = [at for at, cell in self.sheet.filled(row, column + 1, stop) if looks_numeric(cell) and _counts(cell)]
        beside = column + self.sheet.width_of(row, column)
        answered = beside < stop and not is_nothing(self.sheet.at(row, beside))
        cells = LabelledRow(self.sheet, self.columns, row, text, column + 1, stop)
        answers = tuple(
            self._typed(cells, line("others"), header.stage, at, cell)
            for at, cell in self.sheet.filled(row, column + 1, stop)
            if (header := self.columns.over(at)) and not (is_nothing(cell) or is_hint(cell) or is_bare_unit(cell))
        )
        if text.startswith(HINT) or is_hint(self.sheet.at(row, column + 1)):
            self.sheet.settle_row("ignored", row, column, stop)
        elif numbers or answered or answers:
            paired, place = bool(numbers) and self.columns.over(numbers[0]) is not None, self.sheet.place(row, column)
            self.scan.strays.append(UnknownRow(text, place, self.form, bool(numbers), paired, answers, tuple(numbers)))

    def _cells(self, row: LabelledRow) -> Iterator[Typed]:
        lines = self._lines(row.label)
        cells = row.values(all(item.numeric for item in lines), all(item.paired for item in lines))
        item = self._line_meant(lines, cells[0][1] if cells else "", row.stands_under_surveys(cells))
        if item and item.key == "table_displacement" and (density := density_in_brackets(row.label)):
            typed = self._typed(row, line("table_density"), None, row.start - 1, density)
            yield typed._replace(labels=("",), label=line("table_density").label.say())
        if item is None or item.numeric:
            row.watch(cells)
        paired = item is not None and item.paired and letters(row.label) not in _DATED
        if self._is_completed_by_headers(row.label, item, cells) or (paired and row.stands_under_surveys(cells)):
            yield from self._headed(row, item, cells)
        elif item:
            stage = self._stage_of_label(row.label) if item.paired else None
            yield from (self._typed(row, item, stage, at, cell) for at, cell in row.single_values(item, cells))

    def _line_meant(self, lines: Sequence[Line], first: Cell, under_a_survey: bool) -> Line | None:
        """The line that the label means.

        On the Method sheet a word answers a setting, even one that opens with a digit.

        | List correction | 2P |
        """
        if form_titled(self.sheet.name) == "method" and isinstance(first, str) and first:
            lines = [item for item in lines if item.form == "method"] or lines
        if under_a_survey:
            lines = [item for item in lines if item.paired] or lines
        return _by_value(lines, first) if lines else None

    def _is_completed_by_headers(self, label: str, item: Line | None, cells: Cells) -> bool:
        """Returns whether the label and a header together name a line. But "Port" before a word is the harbour.

        |      | Fwd | Mid | Aft |
        | Port | 4   | 5   | 6   |
        """
        harbour = item is not None and item.key == "port" and not any(looks_numeric(cell) for _, cell in cells)
        return not harbour and any(self._qualified(label, word) for word in self.columns.qualifiers)

    def _headed(self, row: LabelledRow, item: Line | None, cells: Cells) -> Iterator[Typed]:
        """The values under the headers.

        A line has one cell a survey, a filled one if there is any. A further number is kept, to be compared.
        """
        taken = set()
        for at, cell in sorted(row.under_each_header(cells), key=lambda spot: is_nothing(spot[1])):
            header, lines = self.columns.over(at), self._qualified(row.label, self.columns.qualifier(at))
            meant, stage = lines[0] if lines else item, header.stage if header else self.stage
            if meant is None or (header is None and not lines):
                if self.columns.qualifier(at) == "mean":
                    self.sheet.settle_row("working", row.row, at, at + 1)
            elif (meant.key, stage) not in taken or (meant.numeric and is_number(cell)):
                taken.add((meant.key, stage))
                yield self._typed(row, meant, stage, at, cell)

    def _typed(self, row: LabelledRow, item: Line, stage: Stage | None, column: int, cell: Cell) -> Typed:
        sheet, header = self.sheet, self.columns.over(column)
        sides = (side.text for side in self.columns.sides if side.start <= column < side.stop)
        units = self.columns.units.get(column, ())
        context = (
            *sides,
            *units,
            *([header.text] if header else []),
            *([self.title] if item.form == "summary" else []),
        )
        labels, block = (row.label_with_unit(column), *context), (sheet.name, header.row if header else -1)
        hidden = sheet.row_number(row.row) in sheet.hidden_rows
        cell = row.with_its_letter(item, column, cell)
        return Typed(item, stage, cell, sheet.place(row.row, column), labels, row.label, block, hidden)


def component_name(label: str) -> str:
    match = _COMPONENT.match(label)
    return split_units(match[1] if match else label)[0]


def _unit_of(label: str) -> str:
    return "".join(f" ({unit})" for unit in split_units(label)[1])


def _without(headers: Sequence[Header], words: Sequence[tuple[int, str]]) -> list[tuple[int, str]]:
    return [word for word in words if word[0] not in {header.start for header in headers}]


def _stop_after(
    start: int, labels: Sequence[tuple[int, str]], inline: Sequence[tuple[int, str] | None], width: int
) -> int:
    """The column at which the cells of an unknown label end."""
    stops = [*(column - 1 for column, _ in labels[:1]), *(word[0] for word in inline if word), width]
    return min(stop for stop in stops if stop >= start)


def _counts(cell: Cell) -> bool:
    return not is_nothing(cell) and cell != 0


def _by_value(lines: Sequence[Line], cell: Cell) -> Line:
    """The line that the value shows to be meant.

    "Trim correction" is a setting before a word and a line of Form C before a number.
    """
    if is_nothing(cell):
        return lines[0]
    return next((item for item in lines if item.numeric == looks_numeric(cell)), lines[0])
