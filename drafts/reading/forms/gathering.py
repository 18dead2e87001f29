"""Turns the cells found on the forms into one value a line and survey, and reports what was not understood."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from drafts.model.figure import Figure, apply, total
from drafts.model.findings import ERROR, NOTE, Finding, finding
from drafts.model.lines import CATEGORIES
from drafts.model.names import is_tank_name
from drafts.model.place import Place
from drafts.model.spelling import squash
from drafts.model.survey import Fields, Stage, Value
from drafts.reading.forms.labels import nearest_label
from drafts.reading.forms.scanner import Scan, Stray, Typed, component_name
from drafts.reading.values.entries import Habits, read_entry

A_FORM_HAS = 3  # known lines at least; on other sheets nothing is reported
STRAYS_SHOWN = 40
_NEARLY = 0.8


class Lines:
    """`fields[None]` has what holds for all surveys."""

    def __init__(self, typed: Sequence[Typed], habits: Habits) -> None:
        self.fields: dict[Stage | None, Fields] = defaultdict(Fields)
        self.components: dict[str, Value] = {}
        self.findings: list[Finding] = []
        groups: dict[tuple[Stage | None, str], list[tuple[Typed, Value]]] = defaultdict(list)
        plain = {entry.place[:2]: entry.cell for entry in typed if isinstance(entry.cell, float) and entry.cell}
        for entry in typed:
            key, stage = entry.line.key, entry.stage if entry.line.paired else None
            value = read_entry(entry.line, entry.cell, entry.place, entry.labels, habits, plain.get(entry.place[:2]))
            if key == "component":
                self.components |= {} if value is None else {component_name(entry.label): value}
                continue
            self.fields[stage].places.setdefault(key, entry.place)
            if value is not None:
                groups[stage, key].append((entry, value))
                if entry.hidden_row and entry.line.numeric and not entry.line.computed:
                    self.findings.append(finding("row-hidden", entry.place, label=entry.label))
        for (stage, key), group in groups.items():
            value = self._one_value(group)
            self.fields[stage].values[key] = value.about(stage and stage.label) if isinstance(value, Finding) else value
            self.fields[stage].places[key] = group[0][0].place

    def _one_value(self, group: list[tuple[Typed, Value]]) -> Value:
        (first, value), item = group[0], group[0][0].line
        if len(group) == 1 or not (item.numeric or item.choices):
            return next((other for _, other in group if not isinstance(other, Finding)), value)
        if broken := next((other for _, other in group if isinstance(other, Finding)), None):
            return broken
        figures = [(entry, other) for entry, other in group if isinstance(other, Figure)]
        together = [(entry, figure) for entry, figure in figures if entry.block == first.block]
        rows = {entry.place.row for entry, _ in together}
        if item.key == "density" and len(together) > 1 and (first.stage is not None or len(rows) > 1):
            return self._combined(
                apply("AVERAGE", *(part for _, figure in together for part in figure.args or [figure])), first
            )
        labels = {squash(entry.label) for entry, _ in together}
        if item.key in CATEGORIES and len(rows) == len(together) > 1 and (len(labels) > 1 or item.key == "others"):
            return self._added(together)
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
        return value

    def _added(self, rows: list[tuple[Typed, Figure]]) -> Value:
        """Several rows of one kind of deductible: HFO and VLSFO, say."""
        whole, first = total(figure for _, figure in rows), rows[0][0]
        for _, figure in rows if len(rows) > 2 else ():
            if figure.value and abs(2 * figure.value - whole.value) < 0.05:
                return figure  # their subtotal
        self.findings.append(
            finding("rows-added", first.place, labels=[entry.label for entry, _ in rows], line=first.line.label)
        )
        return self._combined(whole, first)

    @staticmethod
    def _combined(figure: Figure, first: Typed) -> Figure:
        figure.key, figure.place = first.line.key, first.place
        return figure


def report_strays(scan: Scan) -> Iterator[Finding]:
    """An unknown row among the deductibles is an error: passing it over would make the cargo wrong."""
    is_form = len({entry.line.key for entry in scan.typed}) >= A_FORM_HAS or scan.stages
    among_deductibles, shown = _summary_block(scan), 0
    for stray in (stray for stray in scan.strays if is_form or stray.form):
        tank = is_tank_name(stray.label) and (stray.form in ("D", "D3") or stray.paired)
        deductible = among_deductibles(stray.place)
        if stray.known_label:
            yield finding("row-not-understood.value", stray.place, label=stray.label)
        elif stray.numeric and (deductible or (tank and shown < STRAYS_SHOWN)):
            shown += 1
            yield _not_understood(stray, ".deductible" if deductible else ".unlisted", "summary").rated(ERROR)
        elif (shown := shown + 1) <= STRAYS_SHOWN:
            item, _ = nearest_label(stray.label, cutoff=_NEARLY) or (None, "")
            matters = item is not None and not item.computed and (item.choices or (item.numeric and stray.numeric))
            if matters or stray.paired or stray.form == "method":
                yield _not_understood(stray, "", "method" if stray.form == "method" else None)
            elif stray.numeric or item:
                yield _not_understood(stray, "", None).rated(NOTE)


def _not_understood(stray: Stray, wording: str, form: str | None) -> Finding:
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
