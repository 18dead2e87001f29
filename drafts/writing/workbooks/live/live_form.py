"""The page: both surveys side by side, with the cargo at the top."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

from drafts.method.job import Job
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, SIDES, line
from drafts.model.survey import Stage
from drafts.model.version import OWN_FORMULAS
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.workbooks.blank import Filling, Forms
from drafts.writing.workbooks.excel import NAVY, PALE, address, number_format
from drafts.writing.workbooks.live import live_checks, typed_text
from drafts.writing.workbooks.live.further_sheets import FurtherSheets, name_of
from drafts.writing.workbooks.live.live_plan import LivePlan
from drafts.writing.workbooks.live.live_tanks import TankList
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.specimen import STAGES, specimen
from drafts.writing.workbooks.live.typed_text import quoted

NUMBER, LABEL, VALUE, MARKER, WORDS = 1, 2, 3, 5, 6  # columns; a marker in the first tells that a row is worked out
TOP = ("cargo", "constant")
_NOT_FOR_THE_CARGO = ("breadth", "light_ship", "declared_constant", "shore_figure")
PARTICULARS = ("vessel", "imo", "voyage", "operation", "port", "commodity", "lbp", *_NOT_FOR_THE_CARGO)
DEDUCTIBLES = ("ballast", "fresh_water", "fuel_oil", "diesel_oil", "lub_oil", "slops", "others")
PAIRED = (
    "date",
    *(f"{end}_{side}" for end in ENDS for side in SIDES),
    *(f"marks_{end}" for end in ENDS),
    *("keel", "density", "table_density", *DEDUCTIBLES),
    *("trim", "sag", "heel", "quarter_mean", "table_draught", "table_displacement", "tpc", "lcf", "mtc_rate"),
    *("first_trim", "second_trim", "density_correction", "displacement", "deductibles", "net_displacement"),
)
_BLANK_AT_BOTH = ("keel", *DEDUCTIBLES[1:])  # then she has none; blank at one survey, it is waited for
_TALL = (*TOP, *DRAUGHTS, "quarter_mean", "table_draught", "table_displacement")  # for two lines of words
_CHART_BESIDE = "tpc"


def live_form(languages: Sequence[str] = ("en",), filling: Filling | None = None, vessel: Job | None = None) -> bytes:
    """With `vessel`, her hydrostatics and tank tables are in it."""
    return _Page(Forms(languages, filling or Filling()), vessel).write()


class _Page:
    def __init__(self, forms: Forms, vessel: Job | None) -> None:
        self.forms, self.book, self.method = forms, forms.book, specimen()
        self.sheet = self.book.sheet(phrase("live_sheet"), (0.3, 4, 43, 15, 15, 0.6, 36))
        self.further = FurtherSheets(forms, {*TOP, *PARTICULARS, *PAIRED}, vessel)
        tanks = vessel.tables.tanks.values() if vessel else ()
        self.workings = Workings(self.book, [table for tank in tanks for table in tank.tables.values()])
        self.vessel = vessel
        self.rows = {key: row for row, key in enumerate(TOP, 2)}
        self.rows |= {key: row for row, key in enumerate(PARTICULARS, 6)}
        self.header = 7 + len(PARTICULARS)
        self.rows |= {key: row for row, key in enumerate(PAIRED, self.header + 1)}
        self.words: dict[str, list[str]] = defaultdict(list)

    def write(self) -> bytes:
        self._labels()
        for key in PARTICULARS:
            self._typed(key, None)
        for stage in STAGES:
            for key in (key for key in PAIRED if not line(key).computed):
                self._typed(key, stage)
        self._choices()
        self._tanks()
        self._worked()
        self._checks()
        self._chart()
        self._foot()
        self.sheet.protect()
        return self.book.close()

    def _cell(self, key: str, stage: Stage | None) -> str:
        return address(self.rows[key], VALUE + (STAGES.index(stage) if stage else 0), self.sheet)

    def _name(self, key: str, stage: Stage | None, cell: str) -> None:
        self.book.workbook.define_name(name_of(key, stage), f"={cell}")

    def _value(self, key: str, stage: Stage | None = None) -> str:
        """The cell of that line among the workings."""
        survey = self.method.surveys[STAGES.index(stage)].lines if stage else {}
        owner, lines = ((str(stage.label),), survey) if stage and key in survey else ((), self.method.lines)
        return self.workings.homes.get((key, *owner)) or self.workings.of(lines[key])

    def _labels(self) -> None:
        book, sheet = self.book, self.sheet
        book.put(sheet, 0, NUMBER, phrase("live_title"), "title")
        self.forms.hint(sheet, 1, NUMBER, phrase("live_hint"))
        for column, stage in enumerate(STAGES, VALUE):
            book.put(sheet, self.header, column, stage.label, "head")
        for key, row in self.rows.items():
            item, bold = line(key), "total" * (key in (*TOP, "net_displacement"))
            book.put(sheet, row, NUMBER, item.number and f"{item.number:03}", "cell", "small")
            book.put(sheet, row, LABEL, self.forms.label(item), "cell", bold, shrink=True)
            book.put(sheet, row, 0 if item.computed else MARKER, OWN_FORMULAS, font_color="white")
            sheet.set_row(row, 24 if key in _TALL else 15.5)

    def _typed(self, key: str, stage: Stage | None) -> None:
        item, row, cell, filling = line(key), self.rows[key], self._cell(key, stage), self.forms.filling
        if not stage:
            self.sheet.merge_range(row, VALUE, row, VALUE + 1, "", self.book.style("input", "text"))
        column, given = (
            VALUE + (STAGES.index(stage) if stage else 0),
            filling.surveys[stage] if stage else filling.values,
        )
        self.forms.cell(self.sheet, row, column, item, given.get(key))
        self._name(key, stage, cell)
        if not item.numeric:
            return
        owner, workings = [stage.label] if stage else [], self.workings
        label = joined(*owner, item.label)
        value = workings.number(item, cell, label)
        self._say(key, f'AND({cell}<>"",NOT(ISNUMBER({value})))', joined(*owner, phrase("live_unreadable")))
        workings.set(key, owner, value)
        if key == "keel":
            value = workings.add(label, f"IF({self._both_blank(key)},0,{value})")
            workings.set(key, owner, value)
        if key not in (*_NOT_FOR_THE_CARGO, *DEDUCTIBLES):
            self._wait_for(value, cell, label)

    def _both_blank(self, key: str) -> str:
        return f"COUNTA({','.join(self._cell(key, stage) for stage in STAGES)})=0"

    def _wait_for(self, value: str, cell: str, label: Text) -> None:
        where = cell.replace("$", "").replace("'", "").removeprefix(f"{self.sheet.name}!")
        self.workings.wait_for(value, phrase("live_waiting", cell=where, line=label))

    def _choices(self) -> None:
        workings, label = self.workings, line("lcf_origin").label
        origin = workings.add(label, typed_text.choice("lcf_origin", self.further.lcf_origin))
        workings.set("lcf_origin", (), origin)
        self._wait_for(origin, self.further.lcf_origin, label)
        for stage in STAGES:  # kinds that only the further sheets have
            for key in set(CATEGORIES) - set(DEDUCTIBLES):
                workings.set(key, [stage.label], "0")

    def _tanks(self) -> None:
        totals = TankList(self.forms, self.further.tanks, self.workings, self.vessel).totals
        for key in DEDUCTIBLES:
            lists = [totals.get((stage, key), ("FALSE", "0")) for stage in STAGES]
            none = f"AND({self._both_blank(key)},NOT({lists[0][0]}),NOT({lists[1][0]}))"
            for stage, (used, tonnes) in zip(STAGES, lists, strict=True):
                label, typed = joined(stage.label, line(key).label), self._value(key, stage)
                typed = f"IF({none},0,{typed})" if key in _BLANK_AT_BOTH else typed
                value = self.workings.add(label, f"IF({used},{tonnes},{typed})")
                self.workings.set(key, [stage.label], value)
                self._wait_for(value, self._cell(key, stage), label)
                self._say(key, used, joined(stage.label, phrase("live_from_the_list")), f"ROUND({value},3)")

    def _worked(self) -> None:
        workings, label = self.workings, line("operation").label
        for stage in STAGES:
            for key in ("table_displacement", "lcf", "mtc_rate"):
                workings.wait_for(self._value(key, stage), phrase("live_waiting_rows", survey=stage.label))
        nets = [self._value("net_displacement", stage) for stage in STAGES]
        cell = self._cell("operation", None)
        operation = workings.add(label, typed_text.choice("operation", cell, f"IF({nets[1]}>{nets[0]},1,2)"))
        workings.set("loading", (), workings.add(label, f"{operation}=1"))
        workings.wait_for(self._value("cargo"), phrase("live_operation"))
        plain = workings.add(phrase("live_rarer_sheet"), f"IF({self.further.rarer_filled},NA(),0)")
        workings.wait_for(plain, phrase("live_rarer", sheet=self.further.rarer.name))
        for whose, lines in ((None, self.method.lines), *((own.stage, own.lines) for own in self.method.surveys)):
            for key in (key for key in lines if line(key).computed):
                self._show(key, whose, f"{self._value(key, whose)}+{plain}")
        self.book.put(self.sheet, 4, 0, OWN_FORMULAS, font_color="white")
        self.book.put(self.sheet, 4, NUMBER, None, "cell")
        self.book.put(self.sheet, 4, LABEL, phrase("live_less_shore"), "cell")
        self.rows["shore_difference"] = 4
        self._put("shore_difference", None, f"{self._value('cargo')}+{plain}-{self._value('shore_figure')}", 3)
        LivePlan(self.further, workings, partial(self._value, stage=STAGES[-1]), plain).write()

    def _show(self, key: str, stage: Stage | None, value: str) -> None:
        if key in self.rows:
            self._put(key, stage, value, line(key).decimals)
        else:
            self._name(key, stage, self.workings.add(line(key).label, f'IFERROR({value},"")'))

    def _put(self, key: str, stage: Stage | None, value: str, decimals: int) -> None:
        row, look = self.rows[key], {"font_size": 15, "bg_color": PALE, "font_color": NAVY} if key == "cargo" else {}
        bold = "total" * (key in (*TOP, "net_displacement"))
        style = self.book.style("cell", "right", bold, num_format=number_format(decimals), **look)
        if not stage:
            self.sheet.merge_range(row, VALUE, row, VALUE + 1, "", style)
        column = VALUE + (STAGES.index(stage) if stage else 0)
        self.book.put_formula(self.sheet, row, column, f'IFERROR({value},"")', style, "")
        self._name(key, stage, self._cell(key, stage))

    def _say(self, key: str, test: str, words: Text, shown: str = "") -> None:
        said = f'{quoted(self.book.say(words))}&" "' + (f'&{shown}&". "' if shown else "")
        self.words[key].append(f'IFERROR(IF({test},{said},""),"")')

    def _checks(self) -> None:
        self.words["cargo"].append(self.workings.waiting)
        for stage in STAGES:
            for check in live_checks.of_a_survey(partial(self._value, stage=stage)):
                self._say(check.beside, check.test, joined(stage.label, phrase(check.wording)), check.shown)
            draught = self._value("table_draught", stage)
            wanted = '&"; "&'.join(f"ROUND({draught}+{step},3)" for step in (-0.5, 0, 0.5))
            lacking = f"NOT(ISNUMBER({self._value('total_trim', stage)}+{self._value('table_displacement', stage)}))"
            beside = ("quarter_mean", "table_draught")[STAGES.index(stage)]
            self._say(beside, lacking, joined(stage.label, phrase("live_look_up")), wanted)
        tpcs = ",".join(f"IFERROR({self._value('tpc', stage)},0)" for stage in STAGES)
        for check in live_checks.of_the_ship(self._value, f"MAX({tpcs})"):
            self._say(check.beside, check.test, phrase(check.wording), check.shown)
        for key, parts in self.words.items():
            tall = key in _TALL
            style = self.book.style("wrap" * tall, font_color="#B3261E", font_size=8, shrink=not tall)
            self.book.put_formula(self.sheet, self.rows[key], WORDS, "&".join(parts), style, "")

    def _chart(self) -> None:
        book, workings = self.book, self.workings
        chart: Any = book.workbook.add_chart({"type": "line"})
        for stage, colour in zip(STAGES, ("#7FA6CF", NAVY), strict=True):
            draughts = [self._value(key, stage) for key in ("draught_ap", "draught_midship", "draught_fp")]
            for end, draught in zip(reversed(ENDS), draughts, strict=True):
                workings.add(phrase(end), draught)
            names, values = ([workings.sheet.name, workings.row - 2, at, workings.row, at] for at in (0, 1))
            line_look = {"line": {"color": colour, "width": 2}}
            chart.add_series({"name": book.say(stage.label), "categories": names, "values": values, **line_look})
        small = {"size": 7}
        chart.set_legend({"position": "bottom", "font": small})
        chart.set_x_axis({"num_font": small})
        chart.set_y_axis({"num_font": small, "min": 0, "major_gridlines": {"visible": True, "line": {"color": PALE}}})
        chart.set_size({"width": 250, "height": 190})
        self.sheet.insert_chart(self.rows[_CHART_BESIDE], WORDS, chart, {"x_offset": 6})

    def _foot(self) -> None:
        book, sheet, row = self.book, self.sheet, max(self.rows.values()) + 2
        sheet.set_row(row, 34)
        book.put(sheet, row + 1, 0, OWN_FORMULAS, font_color="white")
        for column, key in ((LABEL, "surveyor"), (WORDS, "chief_officer")):
            book.put(sheet, row + 1, column, line(key).label, "small", top=1)
        sheet.print_area(0, 0, row + 1, WORDS)
        sheet.fit_to_pages(1, 1)
        book.put(sheet, row + 3, LABEL, phrase("answer_label"), "cell")
        book.spread(sheet, row + 3, VALUE, WORDS, None, "input", "left", "text", "wrap")
        sheet.set_row(row + 3, 30)
