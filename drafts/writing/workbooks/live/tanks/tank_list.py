"""The form's tank list. Each row gives tonnes, and a list that is filled in stands for the page's total.

A script finds a cell by two defined names: `tanks_ballast` (or another kind) names the cells of the tanks' names, and
`starting_tank_level` (or another survey and key of KEYS) the heading of a column. The row above a kind's first tank
holds what serves them all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from drafts.method.job import Job
from drafts.method.weights.paper_book import BOOK_KEYS, TRIMS
from drafts.model.lines import CATEGORIES, line
from drafts.model.survey import Stage
from drafts.model.version import FORMULA_COLUMN_MARK
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.layout import section_title
from drafts.writing.workbooks.blank import SPARE_ROWS, Forms
from drafts.writing.workbooks.excel import PALE, address, cell_range
from drafts.writing.workbooks.live.further_sheets import name_of
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.specimen import STAGES
from drafts.writing.workbooks.live.tanks.tank_formulas import CAUTIONS, Cells, TankFormulas
from drafts.writing.workbooks.live.tanks.tanks_to_sign import Listed, Section
from drafts.writing.workbooks.live.typed_text import quoted

KEYS = "level", "volume", "liquid_density", "weight", *BOOK_KEYS
NAME, HEAD = 1, 4  # the column of the names, and the row of the headings
TONNES, NOTE, WIDTH = len(KEYS), len(KEYS) + 1, len(KEYS) + 2  # within a survey's columns
ROWS = SPARE_ROWS | {"ballast": 40}
LEAST_SPARE = 3  # rows of each kind, on a ship's own form
_FOR_ALL = ("liquid_density", *TRIMS)  # these may be typed once, in a kind's heading
_RED = "#B3261E"


class Caution(NamedTuple):
    stage: Stage
    category: str
    words: Text
    tanks: str  # the cell of their names; empty if there are none


class TankList:
    def __init__(self, forms: Forms, sheet: Any, workings: Workings, vessel: Job | None) -> None:
        self.forms, self.book, self.sheet, self.workings = forms, forms.book, sheet, workings
        self.formulas = TankFormulas(workings, vessel)
        self.totals: dict[tuple[Stage, str], tuple[str, str]] = {}  # whether any row is filled, and their sum
        self.cautions: list[Caution] = []
        self.sections: list[Section] = []
        self._head()
        row, known = HEAD + 1, forms.filling.tanks
        for category in (key for key in CATEGORIES if key in ROWS or key in known):
            hers = known.get(category, [])
            names = [*hers, *[""] * max(LEAST_SPARE, ROWS.get(category, 0) - len(hers))]
            self._section(row, category, names)
            row += len(names) + 1
        sheet.freeze_panes(HEAD + 1, NAME + 1)
        sheet.protect()
        self.book.keep_from_printing(sheet)

    def _head(self) -> None:
        book, sheet = self.book, self.sheet
        self.forms.hint(sheet, 1, NAME, phrase("tanks_hint"))
        self.forms.hint(sheet, 2, NAME, phrase("tanks_book_hint"))
        book.put(sheet, HEAD, NAME, phrase("compartment"), "head")
        sheet.set_column(NAME, NAME, 22)
        sheet.set_row(HEAD, 52)
        for stage in STAGES:
            left = _left(stage)
            sheet.set_column(left, left + TONNES, 11.5)
            sheet.set_column(left + NOTE, left + NOTE, 44)
            book.spread(sheet, HEAD - 1, left, left + NOTE, stage.label, "head", "left")
            for column, key in enumerate(KEYS, left):
                book.put(sheet, HEAD, column, self.forms.label(line(key)), "head")
                book.workbook.define_name(name_of(f"tank_{key}", stage), f"={address(HEAD, column, sheet)}")
            for column, key in enumerate(("tonnes", "caution"), left + TONNES):
                book.put(sheet, 0, column, FORMULA_COLUMN_MARK, font_color="white")
                book.put(sheet, HEAD, column, phrase(f"tanks_{key}"), "head")
                book.workbook.define_name(name_of(f"tank_{key}", stage), f"={address(HEAD, column, sheet)}")

    def _section(self, heading: int, category: str, names: Sequence[str]) -> None:
        book, sheet, rows = self.book, self.sheet, range(heading + 1, heading + 1 + len(names))
        book.put(sheet, heading, NAME, section_title(category), "section")
        all_names = cell_range(sheet, rows[0], NAME, rows[-1], NAME)
        book.workbook.define_name(f"tanks_{category}", f"={all_names}")
        section = Section(category, [Listed(address(row, NAME, sheet), {}) for row in rows], {})
        repeated = []
        for row, name, tank in zip(rows, names, section.tanks, strict=True):
            book.put(sheet, row, NAME, name, "cell" if name else "input", "text")
            twins = f"SUMPRODUCT(--(TRIM({all_names})=TRIM({tank.name})))"
            repeated.append(self.workings.add(line("tank").label, f'IF({tank.name}="",FALSE,{twins}>1)'))
        for stage in STAGES:
            self._survey(stage, section, rows, names, repeated)
        self.sections.append(section)

    def _survey(
        self, stage: Stage, section: Section, rows: range, names: Sequence[str], repeated: Sequence[str]
    ) -> None:
        """One kind's tanks at one survey."""
        add, left, category = self.workings.add, _left(stage), section.category
        label = joined(stage.label, line(category).label)
        common = self.formulas.common(category, self._heading_cells(rows[0] - 1, left))
        used = add(label, f"COUNTA({cell_range(self.sheet, rows[0], left, rows[-1], left + len(KEYS) - 1)})>0")
        weights, notes, waiting = [], [], '""'
        for row, name, tank, twice in zip(rows, names, section.tanks, repeated, strict=True):
            weighed = self.formulas.weigh(stage, category, name, self._typed_cells(row, left), common, twice)
            typed = cell_range(self.sheet, row, left, row, left + len(KEYS) - 1)
            counts, nameless = f"AND({used},COUNTA({tank.name},{typed})>0)", f'TRIM({tank.name})=""'
            tonnes = add(label, f'IF({counts},IF({nameless},NA(),{weighed.tonnes}),"")')
            no_name = self.formulas.said("tanks_no_name", row=str(row + 1))
            note = add(label, f'IF({counts},IF({nameless},{no_name},{weighed.note}),"")')
            waiting = add(label, f'IF({waiting}<>"",{waiting},IF(ISERROR({tonnes}),{tank.name}&": "&{note},""))')
            tank.surveys[stage] = weighed._replace(tonnes=tonnes, note=note)
            self._show(row, left, tonnes, note)
            weights.append(tonnes)
            notes.append((tank.name, note))
        total = section.totals[stage] = add(label, f'IF({used},SUM({",".join(weights)}),"")')
        self.totals[stage, category] = used, f"SUM({total})"
        self._show(rows[0] - 1, left, total, '""', "section")
        self._wait_for(stage, waiting)
        self._gather_cautions(stage, category, notes)

    def _heading_cells(self, row: int, left: int) -> Cells:
        for column, key in enumerate(KEYS, left):
            if key in _FOR_ALL:
                self.book.put(self.sheet, row, column, None, "input", "right", "text", "total")
            else:
                self.book.put(self.sheet, row, column, None, bg_color=PALE)
        return {key: address(row, column, self.sheet) for column, key in enumerate(KEYS, left)}

    def _typed_cells(self, row: int, left: int) -> Cells:
        for column, key in enumerate(KEYS, left):
            self.forms.cell(self.sheet, row, column, line(key), None, rows=0)
        return {key: address(row, column, self.sheet) for column, key in enumerate(KEYS, left)}

    def _show(self, row: int, left: int, tonnes: str, note: str, look: str = "cell") -> None:
        book, sheet = self.book, self.sheet
        style = book.style(look, "right", num_format="#,##0.000")
        book.put_formula(sheet, row, left + TONNES, f'IFERROR({tonnes},"?")', style, "")
        book.put_formula(sheet, row, left + NOTE, note, book.style(look, font_color=_RED, font_size=8, shrink=True), "")

    def _wait_for(self, stage: Stage, tank: str) -> None:
        """Makes the form wait for a tank. `tank` is the cell that names the first tank with no figure, and says why."""
        workings, before, survey = self.workings, self.workings.waiting, quoted(f" ({self.book.say(stage.label)})")
        words = f'{self.formulas.said("tanks_waiting")}&" "&{tank}&{survey}'
        workings.waiting = workings.add(phrase("tanks_waiting"), f'IF(OR({before}<>"",{tank}=""),{before},{words})')

    def _gather_cautions(self, stage: Stage, category: str, notes: Sequence[tuple[str, str]]) -> None:
        """Adds each caution, with the tanks that it concerns. `notes` are the cells of each tank's name and note."""
        for key in CAUTIONS:
            words = self.formulas.words[key]
            named = [f'IF(ISNUMBER(FIND({words},{note})),", "&{name},"")' for name, note in notes]
            names = self.workings.chained(phrase(key), "&", named)
            tanks = self.workings.add(phrase(key), f"MID({names},3,999)")
            self.cautions.append(Caution(stage, category, phrase(key), tanks))


def _left(stage: Stage) -> int:
    return NAME + 1 + STAGES.index(stage) * WIDTH
