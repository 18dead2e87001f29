"""Workbooks to be filled in: the survey form, the vessel workbook and the settings."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from drafts.method.job import Job
from drafts.method.reported import SURVEY_LINES
from drafts.model.figure import Figure
from drafts.model.findings import Finding
from drafts.model.firm import DOCUMENTS, Firm
from drafts.model.lines import CATEGORIES, WATERS, Line, line, lines_of, options
from drafts.model.place import column_letters
from drafts.model.survey import FINISHING, STARTING, Fields, Stage
from drafts.model.version import HINT
from drafts.model.wording.text import Text, format_number, joined, phrase, word_file
from drafts.writing.layout import section_title
from drafts.writing.workbooks.excel import Book
from drafts.writing.workbooks.lists.bills_sheet import add_bills_sheet

LONGEST_FORM = 62  # rows
TANK_KEYS = ("measured_height", "level", "volume", "temperature", "liquid_density", "weight")
SPARE_ROWS = {"ballast": 24, "fresh_water": 4, "fuel_oil": 6, "diesel_oil": 3}
HYDROSTATIC_UNITS = {
    "across_draught": "m",
    "table_displacement": "t",
    "table_tpc": "t_cm",
    "table_lcf": "m",
    "table_mtc": "tm_cm",
}
_TYPED_WITHOUT_TABLES = ("tpc", "lcf", "mtc_plus", "mtc_minus", "table_displacement")
_OF_THE_TABLES = ("lcf_origin", "sag_sign", "station_zero", "shell_factor")
_SWITCHES = (
    *("always_letter", "certificate_per_bill", "certificate_per_parcel"),
    *("full_forms", "uncertainty_annex", "cite_gost"),
)
_REPORTED = (
    *("vessel", "imo", "operation", "port", "voyage", "commodity", "firm", "survey_no", "issued_on"),
    *("light_ship", "declared_constant", "summer_tpc", "other_cargo", "cargo", "constant"),
    *("bill_of_lading", "trade_allowance", "moisture", "bilge_water"),
    *("date", "draught_fp", "draught_midship", "draught_ap", "quarter_mean", "table_displacement"),
    *("first_trim", "second_trim", "total_trim", "trimmed_displacement"),
    *("density", "table_density", "density_correction", "displacement"),
    *("ballast", "fresh_water", "fuel_oil", "diesel_oil", "lub_oil", "slops", "others"),
    *("deductibles", "net_displacement"),
)


@dataclass
class Filling:
    """What to type into a blank form. Values are numbers, dates, text, or the keys of choices."""

    values: dict[str, object] = field(default_factory=dict)
    surveys: dict[Stage, dict[str, object]] = field(default_factory=lambda: {STARTING: {}, FINISHING: {}})
    tanks: dict[str, list[str]] = field(default_factory=dict)  # names, by category
    readings: dict[tuple[Stage, str], dict[str, object]] = field(default_factory=dict)  # by survey and tank
    components: dict[str, float] = field(default_factory=dict)
    letterhead: Firm = field(default_factory=Firm)  # for the address and the logo


class Forms:
    """Writes sheets of labelled cells, with hints, lists and limits."""

    def __init__(self, languages: Sequence[str], filling: Filling) -> None:
        self.book, self.filling = Book([languages[-1]]), filling
        self.hints: dict[str, Text] = {}  # in place of a line's usual one
        self.language, self.glossed = languages[-1], len(languages) > 1

    def sheet(self, name: Text, title: Text, widths: Sequence[float]) -> Any:
        sheet = self.book.sheet(name, widths, landscape=len(widths) > 9)
        self.book.put(sheet, 0, 1, title, "title")
        self.hint(sheet, 1, 1, phrase("hint_blank"))
        return sheet

    def form_sheet(self, key: str, widths: Sequence[float]) -> Any:
        name = phrase(f"form_{key}")
        return self.sheet(name, joined(name, phrase(f"title_{key}"), between=". "), widths)

    def form(self, key: str, columns: int) -> Any:
        sheet = self.form_sheet(key, (4.5, 54, *[22] * columns, 60))
        sheet.print_area(0, 0, LONGEST_FORM, 1 + columns)  # without the hints
        sheet.fit_to_pages(1, 1)
        return sheet

    def hint(self, sheet: Any, row: int, column: int, *texts: object) -> None:
        if any(texts):
            self.book.put(sheet, row, column, f"{HINT} {self.book.say(joined(*texts, between=' · '))}", "small")

    def label(self, item: Line) -> Text:
        """A line's label with its unit and sign, so that the reader has them from the form itself."""
        sign = phrase("aft_is_plus") if item.kind == "position" or item.key == "sounding_trim" else None
        unit = None if item.kind in ("density", "density_step", "allowance", "angle") else item.unit
        aside = joined(unit, sign, between=", ")
        return phrase("with_aside", label=item.label, aside=aside) if unit or sign else item.label

    def lines(
        self, sheet: Any, row: int, items: Iterable[Line], stages: Sequence[Stage] = (), hints_at: int = 0
    ) -> int:
        """Paired lines if `stages` are given, else single ones. Gives the next free row."""
        book, items = self.book, [item for item in items if item.paired == bool(stages)]
        for column, stage in enumerate(stages if items else (), 2):
            book.put(sheet, row, column, stage.label, "head")
        if stages and items:
            book.fit_height(sheet, row, *((stage.label, 16) for stage in stages))
            row += 1
        for item in items:
            book.put(sheet, row, 0, item.number and f"{item.number:03}", "cell", "small")
            book.put(sheet, row, 1, self.label(item), "cell", "wrap")
            book.fit_height(sheet, row, (self.label(item), 54))
            typed = [self.filling.surveys[stage] for stage in stages] or [self.filling.values]
            for column, values in enumerate(typed, 2):
                self.cell(sheet, row, column, item, values.get(item.key))
            hint = self.hints.get(item.key) or _hint(item)
            self.hint(sheet, row, max(hints_at, 2 + len(typed)), item.label.say() if self.glossed else None, hint)
            row += 1
        return row + 1

    def cell(self, sheet: Any, row: int, column: int, item: Line, value: object, rows: int = 1) -> None:
        """Numbers are typed into Text cells: in a comma locale Excel would make 5 December of 5.12."""
        book, is_typed = self.book, not item.computed or item.key in _TYPED_WITHOUT_TABLES
        if item.choices and value is not None:
            value = options(item.choices)[str(value)].label
        if isinstance(value, float | int):
            value = format_number(float(value), ".10g", self.language).replace("\u00a0", "")
        if item.kind == "date" and value is None:
            sheet.write_blank(row, column, None, book.style("input", "right", num_format="yyyy-mm-dd hh:mm"))
        else:
            styles = ("input" if is_typed else "cell", "right" if item.numeric or item.kind == "date" else "left")
            book.put(sheet, row, column, value, *styles, *(() if item.kind == "date" else ("text",)))
        if rows and (rule := self._rule(item, f"{column_letters(column)}{row + 1}")):
            sheet.data_validation(row, column, row + rows - 1, column, rule)

    def _rule(self, item: Line, address: str) -> dict[str, object] | None:
        if item.choices:
            answers = [self.book.say(option.label) for option in options(item.choices).values()]
            # A comma would split an answer of the list; the reader does not need it.
            return {"validate": "list", "source": [answer.replace(",", ":") for answer in answers]}
        if not item.numeric:
            return None
        low, high = item.bounds
        number = f'VALUE(SUBSTITUTE(SUBSTITUTE({address},",",MID(1/2,2,1)),".",MID(1/2,2,1)))'
        if item.kind in ("density", "density_step"):  # in t/m³ or in kg/m³
            test = (
                f"ABS(MOD(LOG10(ABS({number})/{(low + high) / 2:g})+1.5,3)-1.5)<={_spread(low, high)}"
                if low > 0
                else "TRUE"
            )
        else:
            test = f"ABS({number}-{(low + high) / 2:g})<={(high - low) / 2:g}"
        # What is no bare number (a unit, a letter, several readings) is left for the run to judge.
        message = self.book.say(phrase("between", low=float(low), high=float(high)))
        return {
            "validate": "custom",
            "value": f"=IFERROR({test},TRUE)",
            "error_message": message,
            "error_type": "warning",
        }

    def tank_list(self, sheet: Any, row: int, categories: Sequence[str], stages: Sequence[Stage], density: Text) -> int:
        book, keys = self.book, TANK_KEYS if len(stages) == 1 and categories[0] in WATERS else TANK_KEYS[1:]
        book.put(sheet, row + 1, 1, phrase("compartment"), "head")
        sheet.set_row(row + 1, 40)
        columns = [(stage, key) for stage in stages for key in keys]
        for column, (stage, key) in enumerate(columns, 2):
            if key == keys[0]:
                book.spread(sheet, row, column, column + len(keys) - 1, stage.label, "head")
            book.put(sheet, row + 1, column, density if key == "liquid_density" else self.label(line(key)), "head")
        row += 2
        for category in categories:
            book.spread(sheet, row, 1, len(columns) + 1, section_title(category), "section")
            known = self.filling.tanks.get(category, [])
            names: list[str | None] = [*known, *[None] * (2 if self.filling.tanks else SPARE_ROWS.get(category, 0))]
            for at, name in enumerate(names, row + 1):
                book.put(sheet, at, 1, name, "input", "text")
                for column, (stage, key) in enumerate(columns, 2):
                    value = self.filling.readings.get((stage, name or ""), {}).get(key)
                    self.cell(sheet, at, column, line(key), value, len(names) if at == row + 1 else 0)
            row += len(names) + 1
        return row + 1

    def table(
        self, sheet: Any, row: int, caption: Text | None, head: Sequence[object], rows: Iterable[Sequence[float]] = ()
    ) -> int:
        if caption:
            self.book.put(sheet, row, 0, caption, "total")
            row += 1
        for column, title in enumerate(head):
            self.book.put(sheet, row, column, title, "head", decimals=2)
        for row, values in enumerate(rows, row + 1):  # noqa: B020
            sheet.write_row(row, 0, values)
        return row + 2

    def particulars(self, sheet: Any, keys: Iterable[str], values: Mapping[str, object]) -> int:
        """The labelled cells over a table."""
        row = -1
        for row, item in enumerate(map(line, keys)):
            self.book.put(sheet, row, 0, self.label(item), "cell")
            self.cell(sheet, row, 1, item, values.get(item.key))
            self.hint(sheet, row, 2, _hint(item))
        return row + 2

    def hydrostatics(self, rows: Iterable[Sequence[float]] = ()) -> None:
        sheet = self.book.sheet(phrase("hydrostatics"), (26, 22, 14, 14, 14))
        head = [with_aside(key, unit) for key, unit in HYDROSTATIC_UNITS.items()]
        self.table(sheet, self.particulars(sheet, ["lcf_origin"], self.filling.values), None, head, rows)

    def blank_tables(self) -> None:
        self.hydrostatics()
        sheet = self.book.sheet(phrase("tank_sheet"), (36, 16, *[10] * 8))
        row = self.particulars(
            sheet, ("tank", "contents", "trim_sign", "pipe_height", "tank_length", "pipe_position"), {}
        )
        self.hint(sheet, row - 1, 0, phrase("hint_tank_sheet"))
        self.table(sheet, row, with_aside("table_volume", "m3"), [with_aside("across_sounding", "m")])
        for column in range(1, 10):  # left empty: rows pasted under trims of ours would be read at the wrong trim
            self.book.put(sheet, row + 1, column, None, "input", "text", "right")

    def spellings(self) -> None:
        sheet = self.book.sheet(phrase("labels_sheet"), (40, 40, 70))
        for column, key in enumerate(("our_label", "means")):
            self.book.put(sheet, 0, column, phrase(key), "head")
            for row in range(1, 16):
                self.book.put(sheet, row, column, None, "input", "text")
        self.hint(sheet, 0, 2, phrase("hint_labels"))


def with_aside(key: str, unit: str) -> Text:
    return phrase("with_aside", label=phrase(key), aside=phrase(unit))


def _spread(low: float, high: float) -> str:
    return f"{math.log10((low + high) / 2 / low) + 1e-5:.5f}"


def _hint(item: Line) -> Text | None:
    key = next((key for key in (f"hint_{item.key}", f"hint_{item.kind}") if key in word_file("phrases")), None)
    if item.computed and item.key not in _TYPED_WITHOUT_TABLES:
        return None
    return phrase("hint_no_tables") if item.computed else phrase(key) if key else None


def _asked(form: str) -> list[Line]:
    """The inputs, and those computed lines that the Code's form has."""
    return [item for item in lines_of(form) if (not item.computed or item.number) and item.key not in _OF_THE_TABLES]


def survey_form(languages: Sequence[str] = ("en",), filling: Filling | None = None, tables: bool = True) -> bytes:
    """The blank forms A to E. Without `tables` for a ship that has a vessel workbook."""
    forms = Forms(languages, filling or Filling())
    stages = sorted(forms.filling.surveys)
    for key in ("A", "B", "C"):
        sheet = forms.form(key, len(stages))
        row = forms.lines(sheet, 3, _asked(key), hints_at=2 + len(stages)) if key != "C" else 3
        forms.lines(sheet, row, _asked(key) + (_asked("parcels") if key == "A" and len(stages) > 2 else []), stages)
    _water_forms(forms, stages)
    _bunker_form(forms, stages)
    _cargo_form(forms)
    add_bills_sheet(forms.book)
    _method_form(forms)
    if tables:
        forms.blank_tables()
    forms.spellings()
    return forms.book.close()


def _water_forms(forms: Forms, stages: Sequence[Stage]) -> None:
    for key, on_form in (
        ("D1", [stage for stage in stages if not stage.phase]),
        ("D2", [stage for stage in stages if stage.phase]),
    ):
        sheet, row = forms.form_sheet(key, (4.5, 36, *[15] * 6)), 3
        forms.hint(sheet, 2, 1, phrase("hint_soundings"))
        for stage in on_form:
            row = forms.tank_list(sheet, row, WATERS, [stage], line("liquid_density").label)
            row = forms.lines(sheet, row, lines_of("D"), [stage])


def _bunker_form(forms: Forms, stages: Sequence[Stage]) -> None:
    sheet = forms.form_sheet("D3", (4.5, 44, *[13] * 5 * len(stages)))
    forms.hint(sheet, 2, 1, phrase("hint_bunkers"))
    oils = [
        key
        for key in CATEGORIES
        if key in ("fuel_oil", "diesel_oil") or (key in forms.filling.tanks and key not in WATERS)
    ]
    row = forms.tank_list(sheet, 3, oils, stages, phrase("density_at", degrees=15))
    forms.book.put(sheet, row, 1, phrase("summary_of_deductibles"), "total")
    row = forms.lines(sheet, row + 1, [*lines_of("summary"), line("deductibles")], stages)
    forms.lines(sheet, forms.lines(sheet, row, lines_of("stores"), stages), lines_of("stores"))


def _cargo_form(forms: Forms) -> None:
    book, sheet = forms.book, forms.form("E", 1)
    row = forms.lines(sheet, 3, [item for item in lines_of("E") if not item.computed or item.key == "cargo"])
    book.put(sheet, row, 1, phrase("answer_label"), "cell")
    book.put(sheet, row, 2, None, "input", "left", "text", "wrap")
    forms.hint(sheet, row, 3, phrase("hint_answer"))


def _method_form(forms: Forms) -> None:
    sheet = forms.sheet(phrase("form_method"), phrase("choices_of_method"), (4.5, 54, 22, 60))
    row = forms.lines(sheet, 3, lines_of("method")) - 1
    for name, tonnes in forms.filling.components.items():
        forms.book.put(sheet, row, 1, phrase("named_component", name=name), "cell")
        forms.cell(sheet, row, 2, line("component"), tonnes)
        row += 1
    forms.hint(sheet, row, 1, phrase("hint_components"))


def reported_form(languages: Sequence[str] = ("en",), filling: Filling | None = None) -> bytes:
    """One page for another party's totals. What we would compute, they have stated, so every line is typed."""
    forms = Forms(languages, filling or Filling())
    filled = {key for values in (forms.filling.values, *forms.filling.surveys.values()) for key in values}
    keys = [*_REPORTED[:-2], *sorted(filled.difference(_REPORTED)), *_REPORTED[-2:]]  # the two totals close the form
    items, stages = [replace(line(key), computed=False) for key in keys], sorted(forms.filling.surveys)
    sheet = forms.sheet(phrase("reported_sheet"), phrase("reported_sheet"), (4.5, 54, 22, 22, 60))
    forms.hint(sheet, 2, 1, phrase("hint_reported"))
    row = forms.lines(sheet, forms.lines(sheet, 3, items, hints_at=4), items, stages)
    sheet.print_area(0, 0, row, 3)
    sheet.fit_to_pages(1, 1)
    return forms.book.close()


def found_in(job: Job) -> Filling | None:
    """What could be read of another party's report; None if nothing could."""

    def readable(fields: Fields, paired: bool) -> dict[str, object]:
        values = {key: fields.values.get(key) for key in (*_REPORTED, *SURVEY_LINES) if line(key).paired == paired}
        found = {key: value for key, value in values.items() if not isinstance(value, Finding | None)}
        return {key: value.value if isinstance(value, Figure) else value for key, value in found.items()}

    filling = Filling(readable(job.fields, paired=False))
    filling.surveys |= {survey.stage: readable(survey.fields, paired=True) for survey in job.surveys}
    return filling if filling.values or any(filling.surveys.values()) else None


def vessel_particulars(forms: Forms) -> None:
    identity = [line(key) for key in ("vessel", "imo", "call_sign", "flag", "built_year")]
    particulars = [item for item in lines_of("B") if item.key != "lcf_origin"]
    sheet = forms.form("B", 1)
    row = forms.lines(sheet, 3, identity + particulars)
    for item in map(line, ("marks_forward", "marks_after", "marks_midship", "table_density", "keel")):
        row = forms.lines(sheet, row, [replace(item, paired=False)]) - 1


def vessel_form(languages: Sequence[str] = ("en",)) -> bytes:
    forms = Forms(languages, Filling())
    vessel_particulars(forms)
    forms.blank_tables()
    return forms.book.close()


def settings_form(languages: Sequence[str] = ("en",)) -> bytes:
    written = {f"write_{name}": "yes" if name in Firm().documents else "no" for name in DOCUMENTS}
    switches = {key: "yes" if getattr(Firm(), key) else "no" for key in _SWITCHES}
    forms = Forms(languages, Filling({"language": "-".join(languages), **switches, **written}))
    forms.lines(forms.sheet(phrase("settings"), phrase("settings"), (4.5, 44, 44, 70)), 3, lines_of("settings"))
    forms.spellings()
    return forms.book.close()
