"""Turns the cells found on the forms into one value a line and survey, and reports what was not understood."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from drafts.model.figure import Figure, apply, total
from drafts.model.findings import ERROR, NOTE, Finding, finding
from drafts.model.lines import CATEGORIES, line
from drafts.model.place import Place
from drafts.model.survey import Fields, Stage, Value
from drafts.model.wording.names import is_tank_name
from drafts.model.wording.spelling import fold, squash
from drafts.reading.formats.sheet import Sheet, Watch, is_number
from drafts.reading.forms.labels import is_ignored, nearest_label, tokens, volume_unit
from drafts.reading.forms.lists.counted_once import is_sum
from drafts.reading.forms.scanned_cells import Scan, Typed, UnknownRow
from drafts.reading.forms.scanner import component_name
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.numbers import first_number
from drafts.reading.values.units import is_unit, split_units, unit_in

A_FORM_HAS = 3  # known lines at least; on other sheets nothing is reported
STRAYS_SHOWN = 40
_FORMS_OF_FIGURES = ("C", "D", "D3", "E")  # on Forms A and B a number may describe the ship or the weather
_NEARLY = 0.8
_SAMPLE_WORDS = "sample top surface upper bottom lower depth forward midship after port starboard"
_SAMPLE_WORDS += " проба верх низ поверхность поверхня дно середина глубина глибина"
_OF_A_SAMPLE = {*fold(_SAMPLE_WORDS).split(), "first", "second"}


class TypedLines:
    """`fields[None]` has what holds for all surveys."""

    def __init__(self, typed: Sequence[Typed], habits: Habits) -> None:
        self.fields: dict[Stage | None, Fields] = defaultdict(Fields)
        self.components: dict[str, Value] = {}
        self.findings: list[Finding] = []
        self.checked: list[Place] = []  # cells that were compared with the value of their line
        self.described: list[Place] = []  # further cells of a line of text
        groups: dict[tuple[Stage | None, str], list[tuple[Typed, Value]]] = defaultdict(list)
        plain = {entry.place[:2]: entry.cell for entry in typed if isinstance(entry.cell, float) and entry.cell}
        for entry in typed:
            key, stage = entry.line.key, entry.stage if entry.line.paired else None
            value = read_entry(entry.line, entry.cell, entry.place, entry.labels, habits, plain.get(entry.place[:2]))
            if unit := _by_volume(entry):
                value = finding("cell-unreadable.volume", entry.place, unit=unit).about(entry.line.label)
            if key == "component":
                self.components |= {} if value is None else {component_name(entry.label): value}
                continue
            self.fields[stage].places.setdefault(key, entry.place)
            if value is not None:
                groups[stage, key].append((entry, value))
                if entry.hidden_row and entry.line.numeric and not entry.line.computed:
                    self.findings.append(finding("row-hidden", entry.place, label=entry.label))
        self._rows: dict[tuple[str, tuple[str, int], int], dict[Stage | None, float]] = defaultdict(dict)
        for (stage, key), group in groups.items():
            for entry, figure in group:
                if key in CATEGORIES and isinstance(figure, Figure):
                    self._rows[key, entry.block, entry.place.row][stage] = figure.value
        self.findings += self._blank_among_several(typed)
        for (stage, key), group in groups.items():
            value = self._one_value(group)
            self.fields[stage].values[key] = value.about(stage and stage.label) if isinstance(value, Finding) else value
            self.fields[stage].places[key] = group[0][0].place

    def _row_of(self, entry: Typed) -> dict[Stage | None, float]:
        return self._rows.get((entry.line.key, entry.block, entry.place.row), {})

    def _blank_among_several(self, typed: Sequence[Typed]) -> Iterator[Finding]:
        """Returns a finding for each blank that the other rows of its kind would hide in their sum.

        | HFO   | 498 |     |
        | VLSFO | 305 | 299 |
        """
        for entry in typed:
            its_row, stage = self._row_of(entry), entry.stage
            if entry.cell == "" and stage and not stage.repeats and any(its_row.values()):
                kin = (row for (*kind, _), row in self._rows.items() if kind == [entry.line.key, entry.block])
                if any(stage in row for row in kin):
                    weight = max(map(abs, its_row.values()))
                    yield finding("row-blank", entry.place, label=entry.label, tonnes=weight)

    def _one_value(self, group: list[tuple[Typed, Value]]) -> Value:
        value, item = group[0][1], group[0][0].line
        if len(group) == 1 or not (item.numeric or item.choices):
            self.described += [entry.place for entry, _ in group[1:]]
            return next((other for _, other in group if not isinstance(other, Finding)), value)
        if broken := next((other for _, other in group if isinstance(other, Finding)), None):
            self.checked += [entry.place for entry, _ in group]
            return broken
        if (whole := self._of_parts(group)) is not None:
            return whole
        self.checked += [entry.place for entry, _ in group]
        return _disagreement(group) or value

    def _of_parts(self, group: list[tuple[Typed, Value]]) -> Value | None:
        """The mean of a density's samples, or the sum of a deductible's rows. None if the line is only repeated."""
        first, key = group[0][0], group[0][0].line.key
        together = [(entry, part) for entry, part in group if isinstance(part, Figure) and entry.block == first.block]
        rows = {entry.place.row for entry, _ in together}
        several = len(together) > 1 and (first.stage is not None or len(rows) > 1)
        if key == "density" and several and _are_samples([entry.label for entry, _ in together]):
            return self._combined(
                apply("AVERAGE", *(part for _, figure in together for part in figure.args or [figure])), first
            )
        labels = {squash(entry.label) for entry, _ in together}
        if key in CATEGORIES and len(rows) == len(together) > 1 and (len(labels) > 1 or key == "others"):
            return self._added(together)
        return None

    def _added(self, rows: list[tuple[Typed, Figure]]) -> Value:
        """The sum of several rows of one kind of deductible: HFO and VLSFO, say."""
        whole, first = total(figure for _, figure in rows), rows[0][0]
        for entry, figure in rows if len(rows) > 2 else ():
            if is_sum(self._row_of(entry), [self._row_of(other) for other, _ in rows if other is not entry]):
                if (note := finding("rows-added.sum", entry.place, label=entry.label)) not in self.findings:
                    self.findings.append(note)
                self.checked += [other.place for other, _ in rows]
                return figure
        self.findings.append(
            finding("rows-added", first.place, labels=[entry.label for entry, _ in rows], line=first.line.label)
        )
        return self._combined(whole, first)

    @staticmethod
    def _combined(figure: Figure, first: Typed) -> Figure:
        figure.key, figure.place = first.line.key, first.place
        return figure


def _by_volume(entry: Typed) -> str | None:
    """The unit of a deductible, if the nearest one is of volume.

    | SUMMARY (t)            |     |     |
    | Lubricating oil (ltrs) | 850 | 450 |
    """
    if entry.line.key not in CATEGORIES or not is_number(entry.cell) or entry.cell == 0:
        return None
    nearest = next((label for label in entry.labels if volume_unit(label) or unit_in(label, "mass")), "")
    return None if unit_in(nearest, "mass") else volume_unit(nearest)


def _are_samples(labels: Sequence[str]) -> bool:
    """Whether the labels differ in no more than the sample's number or place. Only then are densities averaged.

    >>> _are_samples(["Observed density", "Density (bottom)"]), _are_samples(["Observed density", "SW density"])
    (True, False)
    """
    spelt = [frozenset(tokens(split_units(label)[0])) for label in labels]
    plain = {
        spelling
        for spelling in spelt
        if not any(word in _OF_A_SAMPLE or re.fullmatch("[1-9]", word) for word in spelling)
    }
    return len(plain) <= 1


def _disagreement(group: Sequence[tuple[Typed, Value]]) -> Finding | None:
    """The error for the first repeat of a line that differs from it."""
    (first, value), item = group[0], group[0][0].line
    for entry, other in group[1:]:
        same = (
            abs(other.value - value.value) < 1e-6
            if isinstance(other, Figure) and isinstance(value, Figure)
            else other == value
        )
        if not same:
            if entry.place[:2] == first.place[:2] and item.paired and first.stage is None:
                return finding("survey-unknown", entry.place).about(item.label)
            return finding("value-twice", entry.place, line=item.label, twin=str(first.place._replace(book=None)))
    return None


def _holds_a_quantity(stray: UnknownRow, amid: bool) -> bool:
    """Whether it has figures with words; amid the deductibles, where no signature stands, any word but one for nothing.

    | Grabs | nil | abt 40 t |
    """
    texts = [entry.cell for entry in stray.answers if isinstance(entry.cell, str)]
    readings = (read_entry(line("others"), text, stray.place, (), Habits(())) for text in texts)
    worded = [text for text, value in zip(texts, readings, strict=True) if not isinstance(value, Figure) or value.value]
    return any(amid or re.search(r"\d", text) for text in worded)


def report_strays(scan: Scan) -> Iterator[Finding]:
    """The findings on unknown rows.

    An unknown row among the deductibles is an error: passing it over would make the cargo wrong.

    Elsewhere its figures are left to the account of cells, which asks about those under a survey or beside a label
    that is nearly a known one.
    """
    sheet, among_deductibles = scan.sheet, _summary_block(scan)
    strays = _strays_on_a_form(scan)
    last = max((entry.place.row for entry in scan.typed if entry.line.key in (*CATEGORIES, "deductibles")), default=0)
    _watch_summary(scan)
    for count, stray in enumerate(strays):
        row, deductible = sheet.position(stray.place.row, 0)[0], among_deductibles(stray.place)
        numeric = stray.numeric or (deductible and _holds_a_quantity(stray, amid=stray.place.row < last))
        if is_ignored(stray.label):
            sheet.settle("working", [sheet.place(row, at) for at in stray.columns if (row, at) not in sheet.watched])
        elif numeric and deductible:
            sheet.settle("unreadable", [entry.place for entry in stray.answers])
            yield _not_understood(stray, ".deductible", "summary").rated(ERROR)
        elif count >= STRAYS_SHOWN:
            sheet.watch(Watch(stray.label, row), row, stray.columns if stray.paired else ())
        elif numeric and is_tank_name(stray.label) and (stray.form in ("D", "D3") or stray.paired):
            yield _not_understood(stray, ".unlisted", "summary").rated(ERROR)
        else:
            yield from _unknown_line(sheet, stray, row)


def _strays_on_a_form(scan: Scan) -> list[UnknownRow]:
    """The unknown rows under a form's title; or all of them, if the sheet has the lines or headers of a form."""
    is_form = len({entry.line.key for entry in scan.typed}) >= A_FORM_HAS or scan.stages
    return [stray for stray in scan.strays if is_form or stray.form]


def _watch_summary(scan: Scan) -> None:
    """Has every number among the deductibles and next to them accounted for: it may be tonnes, whatever its label.

    | Fuel oil | 500 | 494 |
    | Ice      | 20  | 0   |
    """
    sheet, kinds = scan.sheet, [entry for entry in scan.typed if entry.line.key in CATEGORIES and entry.stage]
    for block in {entry.block for entry in kinds}:
        spots = [sheet.position(entry.place.row, entry.place.column) for entry in kinds if entry.block == block]
        rows, columns = [row for row, _ in spots], {column for _, column in spots}
        for row in (row for row in range(min(rows) - 1, max(rows) + 2) if row != block[1]):  # not its header
            labels = [text for at, text in sheet.words.get(row, []) if at < min(columns) and not is_unit(text)]
            sheet.watch(Watch(labels[-1] if labels else "—", row, in_list=True), row, columns)


def _unknown_line(sheet: Sheet, stray: UnknownRow, row: int) -> Iterator[Finding]:
    item, _ = nearest_label(stray.label, cutoff=_NEARLY) or (None, "")
    is_input = item is not None and not item.computed
    figures = [at for at in stray.columns if first_number(sheet.at(row, at))]
    if stray.form == "method" or (item and is_input and item.choices):
        yield _not_understood(stray, "", "method" if stray.form == "method" else None)
    elif figures and (stray.paired or stray.form in _FORMS_OF_FIGURES or (item and is_input and item.numeric)):
        _, nearest = nearest_label(stray.label) or (None, "")
        sheet.watch(Watch(stray.label, row, "row", nearest), row, figures)
    elif figures or item:
        yield _not_understood(stray, "", None).rated(NOTE)


def _not_understood(stray: UnknownRow, wording: str, form: str | None) -> Finding:
    _, nearest = nearest_label(stray.label, form) or (None, "")
    return finding(f"row-not-understood{wording}", stray.place, label=stray.label[:120], nearest=nearest)


def _summary_block(scan: Scan) -> Callable[[Place], bool]:
    """Tells whether a label stands in the summary of deductibles: from just above its first line to its total."""
    summary = [entry.place for entry in scan.typed if entry.line.form == "summary"]
    if not summary:
        return lambda place: False
    first, last = min(place.row for place in summary), max(place.row for place in summary)
    blocks = {entry.block for entry in scan.typed if entry.line.form == "summary"}
    ends = [entry.place.row for entry in scan.typed if entry.place.row > last]
    header = min((row for _, row in blocks if row >= 0), default=first - 2)
    top = max((entry.place.row for entry in scan.typed if header < entry.place.row < first), default=header)
    bottom = min([*ends, last + 12])
    return lambda place: top < place.row < bottom and any(0 < cell.column - place.column <= 4 for cell in summary)
