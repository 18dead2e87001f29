"""How the page that is typed in looks: the surveys side by side, with the cargo at the top."""

from __future__ import annotations

from collections import defaultdict
from functools import partial

from drafts.model.lines import DRAUGHTS, ENDS, SIDES, line
from drafts.model.survey import Stage
from drafts.model.version import FORMULAS_MARK
from drafts.model.wording.text import Text, phrase
from drafts.writing.workbooks.blank import Forms
from drafts.writing.workbooks.excel import NAVY, PALE, address, number_format
from drafts.writing.workbooks.live.further_sheets import name_of
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.printed_page import PrintedPage
from drafts.writing.workbooks.live.specimen import STAGES
from drafts.writing.workbooks.live.typed_text import quoted

NUMBER, LABEL, VALUE = 1, 2, 3  # columns; a marker in the first tells that a row is worked out
MARKER, WORDS = VALUE + len(STAGES), VALUE + len(STAGES) + 1
TOP = ("cargo", "constant")
NOT_FOR_THE_CARGO = ("breadth", "light_ship", "declared_constant", "other_cargo", "shore_figure")
PARTICULARS = ("vessel", "imo", "voyage", "operation", "port", "commodity", "lbp", *NOT_FOR_THE_CARGO)
DEDUCTIBLES = ("ballast", "fresh_water", "fuel_oil", "diesel_oil", "lub_oil", "slops", "others")
PAIRED = (
    *("date", "parcel_name"),
    *(f"{end}_{side}" for end in ENDS for side in SIDES),
    *(f"marks_{end}" for end in ENDS),
    *("keel", "density", "table_density", *DEDUCTIBLES),
    *("draught_fp", "draught_midship", "draught_ap"),
    *("trim", "sag", "heel", "quarter_mean", "table_draught", "table_displacement", "tpc", "lcf", "mtc_rate"),
    *("first_trim", "second_trim", "density_correction", "displacement", "deductibles", "net_displacement"),
    *("parcel", "running_total"),
)
# Rows with room for two lines of words.
_TALL = (*TOP, *DRAUGHTS, *DEDUCTIBLES[:4], "quarter_mean", "table_draught", "table_displacement")
_REMARKS = "live_from_the_list", "live_from_the_marks"


class FormPage:
    """The places and the look of the lines. What they hold is the calculation's matter."""

    def __init__(self, forms: Forms) -> None:
        self.forms, self.book = forms, forms.book
        self.sheet = self.book.sheet(phrase("live_sheet"), (0.3, 4, 43, *[15] * len(STAGES), 0.6, 64))
        self.printed = PrintedPage(forms)
        self.rows = {key: row for row, key in enumerate(TOP, 2)}
        self.rows |= {key: row for row, key in enumerate(PARTICULARS, 6)}
        self.header = 7 + len(PARTICULARS)
        self.rows |= {key: row for row, key in enumerate(PAIRED, self.header + 1)}
        self.words: dict[str, list[str]] = defaultdict(list)
        self.rows["shore_difference"] = 4
        self.results: set[str] = set()  # the names of the cells that have a formula

    def cell(self, key: str, stage: Stage | None) -> str:
        return address(self.rows[key], _column(stage), self.sheet)

    def name(self, key: str, stage: Stage | None, cell: str) -> None:
        self.book.workbook.define_name(name_of(key, stage), f"={cell}")

    def write_labels(self) -> None:
        book, sheet = self.book, self.sheet
        book.put(sheet, 0, NUMBER, phrase("live_title"), "title")
        self.forms.hint(sheet, 1, NUMBER, phrase("live_hint"))
        self.forms.hint(sheet, 5, NUMBER, phrase("live_where_to_print", sheet=self.printed.sheet.name))
        for column, stage in enumerate(STAGES, VALUE):
            book.put(sheet, self.header, column, stage.label, "head")
        for key, row in self.rows.items():
            if key == "shore_difference":
                book.put(sheet, row, 0, FORMULAS_MARK, font_color="white")
                book.put(sheet, row, NUMBER, None, "cell")
                book.put(sheet, row, LABEL, phrase("live_less_shore"), "cell")
                continue
            item, bold = line(key), "total" if key in (*TOP, "net_displacement") else ""
            book.put(sheet, row, NUMBER, item.number and f"{item.number:03}", "cell", "small")
            book.put(sheet, row, LABEL, self.forms.label(item), "cell", bold, shrink=True)
            book.put(sheet, row, 0 if item.computed else MARKER, FORMULAS_MARK, font_color="white")
            sheet.set_row(row, 24 if key in _TALL else 15.5)

    def put_input(self, key: str, stage: Stage | None) -> str:
        """The address of a new cell to type in."""
        row, filling = self.rows[key], self.forms.filling
        if not stage:
            self.sheet.merge_range(row, VALUE, row, VALUE + 1, "", self.book.style("input", "text"))
        given = filling.surveys[stage] if stage else filling.values
        self.forms.cell(self.sheet, row, _column(stage), line(key), given.get(key))
        self.name(key, stage, self.cell(key, stage))
        return self.cell(key, stage)

    def put_result(self, key: str, stage: Stage | None, value: str, decimals: int) -> None:
        row, look = self.rows[key], {"font_size": 15, "bg_color": PALE, "font_color": NAVY} if key == "cargo" else {}
        bold = "total" if key in (*TOP, "net_displacement") else ""
        style = self.book.style("cell", "right", bold, num_format=number_format(decimals), **look)
        if not stage:
            self.sheet.merge_range(row, VALUE, row, VALUE + 1, "", style)
        column = _column(stage)
        self.book.put_formula(self.sheet, row, column, f'IFERROR({value},"")', style, "")
        self.name(key, stage, self.cell(key, stage))
        self.results.add(name_of(key, stage))

    def say(self, key: str, test: str, words: Text, shown: str = "") -> None:
        said = f'{quoted(self.book.say(words))}&" "' + (f'&{shown}&". "' if shown else "")
        self.words[key].append(f'IFERROR(IF({test},{said},""),"")')

    def finish(self, workings: Workings) -> None:
        self._write_words()
        self._foot()
        self.sheet.protect()
        self.book.keep_from_printing(self.sheet)
        status = address(self.rows["cargo"], WORDS, self.sheet)
        self.printed.write(partial(self._on_paper, workings), DEDUCTIBLES, status, self._cautions())

    def _on_paper(self, workings: Workings, key: str, stage: Stage | None) -> str:
        """The formula of what is printed for a line: the figure that counts, wherever it came from."""
        name = name_of(key, stage)
        counted = workings.homes.get((key, str(stage.label)) if stage else (key,))
        if key in ("finished", "loading"):
            return workings.homes[key,]
        if line(key).computed:
            return name if name in self.results else '""'
        if not line(key).numeric or not counted:
            return f'IF({name}="","",{name})'
        none = quoted("–" if stage else "")  # a line that was left blank does not print as a zero
        return f'IFERROR(IF(AND({name}="",{counted}=0),{none},{counted}),"")'

    def _cautions(self) -> dict[str, str]:
        """The formulas of the words beside each line. That a figure is from a list is no caution."""
        remarks, cautions = [self.book.say(phrase(key)) for key in _REMARKS], {}
        for key in (key for key in self.rows if key != "cargo" and self.words.get(key)):
            parts = [part for part in self.words[key] if not any(remark in part for remark in remarks)]
            if parts != self.words[key]:
                cautions[key] = "&".join(parts) or '""'
            else:
                cautions[key] = address(self.rows[key], WORDS, self.sheet)
        return cautions

    def _write_words(self) -> None:
        for key, parts in self.words.items():
            tall = key in _TALL
            style = self.book.style("wrap" if tall else "", font_color="#B3261E", font_size=8, shrink=not tall)
            self.book.put_formula(self.sheet, self.rows[key], WORDS, "&".join(parts), style, "")

    def _foot(self) -> None:
        book, sheet, row = self.book, self.sheet, max(self.rows.values()) + 2
        book.put(sheet, row, LABEL, phrase("answer_label"), "cell")
        book.spread(sheet, row, VALUE, WORDS, None, "input", "left", "text", "wrap")
        sheet.set_row(row, 30)


def _column(stage: Stage | None) -> int:
    return VALUE + (STAGES.index(stage) if stage else 0)
