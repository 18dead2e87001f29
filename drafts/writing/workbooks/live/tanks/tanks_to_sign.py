"""The tank list as it is printed: two surveys side by side, on one page, with no row that was not used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from drafts.model.lines import line
from drafts.model.survey import Stage
from drafts.model.version import LIVE_MARK
from drafts.model.wording.text import joined, phrase
from drafts.writing.layout import SECTION_LETTERS, section_title
from drafts.writing.workbooks.excel import NAVY, PALE, RULE, address, number_format
from drafts.writing.workbooks.live.further_sheets import name_of
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.specimen import STAGES
from drafts.writing.workbooks.live.tanks.tank_formulas import Weighed
from drafts.writing.workbooks.live.typed_text import quoted

KEYS = "level", "volume", "liquid_density", "weight"
NAME, LAST, TOP = 1, 1 + 2 * len(KEYS), 7  # the first and last printed columns, and the first row of the list
ASIDE = LAST + 2  # the choice of survey, which is not printed
COUNT, SOURCE = ASIDE + 1, ASIDE + 3  # hidden: a count of the lines in use, each row's kind, then every line
_SECTION, _TANK, _TOTAL, _SIGNED = 1, 2, 3, 4  # kinds of line
_BLANK = '""'


class Listed(NamedTuple):
    name: str  # its cell
    surveys: dict[Stage, Weighed]


class Section(NamedTuple):
    category: str
    tanks: list[Listed]
    totals: dict[Stage, str]  # cells of tonnes; empty text where the list is not used


class _Line(NamedTuple):
    """Formulas."""

    kind: int
    is_used: str
    cells: Sequence[str] = ()


class TanksToSign:
    def __init__(self, workings: Workings, trims: Mapping[Stage, str]) -> None:
        """`trims` are the cells of each survey's trim."""
        self.workings, self.book, self.trims = workings, workings.book, trims
        self.sheet = self.book.sheet(phrase("tanks_print_sheet"), (0.3, 22, *[9.5, 10.5, 8.5, 10.5] * 2, 2, 34))
        self.chosen = address(0, COUNT)  # the number of the survey on the right

    def write(self, sections: Sequence[Section], used: Mapping[Stage, str]) -> None:
        book, sheet = self.book, self.sheet
        book.put(sheet, 0, 0, LIVE_MARK, font_color="white", num_format=";;;")
        self._choice(used)
        self._head()
        lines = [*(each for section in sections for each in self._lines(section)), *self._signatures()]
        self._close_up(lines)
        self._explain_star(len(lines))
        sheet.set_column(COUNT, SOURCE + LAST, None, None, {"hidden": True})
        sheet.print_area(0, NAME, TOP + len(lines) - 1, LAST)
        sheet.fit_to_pages(1, 1)
        sheet.center_horizontally()
        sheet.protect()

    def _put(self, row: int, column: int, formula: str, *styles: str, **look: object) -> None:
        self.book.put_formula(self.sheet, row, column, formula, self.book.style(*styles, **look), "")

    def _said(self, words: object) -> str:
        return quoted(self.book.say(words))

    def _choice(self, used: Mapping[Stage, str]) -> None:
        book, sheet, labels = self.book, self.sheet, [self.book.say(stage.label) for stage in STAGES]
        sheet.merge_range(1, ASIDE, 3, ASIDE, "", book.style("small", "wrap"))
        book.put(sheet, 1, ASIDE, phrase("tanks_print_choice"), "small", "wrap")
        book.put(sheet, 4, ASIDE, None, "input", "text")
        sheet.data_validation(4, ASIDE, 4, ASIDE, {"validate": "list", "source": labels[1:]})
        latest = ",".join(f"IF({used[stage]},{number},1)" for number, stage in enumerate(STAGES, 1))
        choices = ",".join(map(quoted, labels))
        self._put(0, COUNT, f"IFERROR(MATCH({address(4, ASIDE)},{{{choices}}},0),MAX({latest}))")

    def _both(self, by_stage: Mapping[Stage, str]) -> tuple[str, str]:
        """The formulas for the survey on the left, and for the one on the right."""
        return by_stage[STAGES[0]], f"CHOOSE({self.chosen},{','.join(by_stage[stage] for stage in STAGES)})"

    def _head(self) -> None:
        book, sheet = self.book, self.sheet
        book.put(sheet, 0, NAME, phrase("live_tanks_sheet"), "title", font_size=16)
        sheet.set_row(0, 26)
        for row, key in enumerate(("vessel", "port", "voyage"), 1):
            book.put(sheet, row, NAME, line(key).label)
            sheet.merge_range(row, NAME + 1, row, LAST, "", book.style())
            self._put(row, NAME + 1, f'{key}&""', "total", "left", font_size=11 if key == "vessel" else 9)
        book.put(sheet, TOP - 2, NAME, None, "head")
        book.put(sheet, TOP - 1, NAME, phrase("compartment"), "head", "left")
        sheet.set_row(TOP - 2, 28)
        sheet.set_row(TOP - 1, 52)
        titles = self._both({stage: self._title(stage) for stage in STAGES})
        for left, title in zip((NAME + 1, NAME + 1 + len(KEYS)), titles, strict=True):
            sheet.merge_range(TOP - 2, left, TOP - 2, left + len(KEYS) - 1, "", book.style("head"))
            self._put(TOP - 2, left, title, "head", left=1, left_color="white")
            for column, key in enumerate(KEYS, left):
                book.put(
                    sheet, TOP - 1, column, joined(line(key).label, line(key).unit, between=",\n"), "head", "right"
                )

    def _title(self, stage: Stage) -> str:
        """The survey, its day and its trim. TEXT's codes for dates differ from one language to the next."""
        day, trim = name_of("date", stage), self.trims[stage]
        dated = f'YEAR({day})&"-"&TEXT(MONTH({day}),"00")&"-"&TEXT(DAY({day}),"00")'
        words, metres = (self.book.say(each) for each in (line("trim").short, phrase("m")))
        trimmed = f'{quoted(f", {words} ")}&IF({trim}>0,"+","")&FIXED({trim},3)&{quoted(f" {metres}")}'
        return f'{self._said(stage.label)}&IF({day}="","",", "&IF(ISNUMBER({day}),{dated},{day}))&IFERROR({trimmed},"")'

    def _lines(self, section: Section) -> Iterator[_Line]:
        totals = self._both(section.totals)
        is_used = _any_shown(totals)
        yield _Line(_SECTION, is_used, [self._said(section_title(section.category))])
        for tank in section.tanks:
            cells = [
                self._both({stage: _shown(sounded)[at] for stage, sounded in tank.surveys.items()}) for at in range(4)
            ]
            tonnes = self._both({stage: sounded.tonnes for stage, sounded in tank.surveys.items()})
            name = f'{tank.name}&IF({self._cautioned(tank)}," *","")'
            yield _Line(_TANK, _any_shown(tonnes), [name, *(pair[side] for side in (0, 1) for pair in cells)])
        label = self._said(phrase("total_of", letter=SECTION_LETTERS[section.category]))
        volumes = self._both(
            {stage: self.workings.add(line("volume").label, _volume(self.workings, section, stage)) for stage in STAGES}
        )
        sides = (
            (_BLANK, volume, _BLANK, f'IFERROR({total},"?")') for volume, total in zip(volumes, totals, strict=True)
        )
        yield _Line(_TOTAL, is_used, [label, *(cell for side in sides for cell in side)])

    def _cautioned(self, tank: Listed) -> str:
        tests = {
            stage: f'AND(ISNUMBER({sounded.tonnes}),{sounded.note}<>"")' for stage, sounded in tank.surveys.items()
        }
        return f"OR({','.join(self._both(tests))})"

    def _explain_star(self, rows: int) -> None:
        """Above the list, where a merged cell can hold the sentence."""
        names = f"{address(TOP, NAME)}:{address(TOP + rows - 1, NAME)}"
        words = self._said(phrase("tanks_print_cautions"))
        self.sheet.merge_range(TOP - 3, NAME, TOP - 3, LAST, "", self.book.style("small"))
        self._put(TOP - 3, NAME, f'IF(SUMPRODUCT(--(RIGHT({names},2)=" *"))>0,{words},"")', "small", "right")

    def _signatures(self) -> Iterator[_Line]:
        """The lines to sign on.

        One under the other: only the first column is wide enough, and text cannot spill over a formula.
        """
        for key in ("surveyor", "chief_officer"):
            yield from [_Line(0, "TRUE")] * 2
            yield _Line(_SIGNED, "TRUE", [self._said(line(key).label)])

    def _close_up(self, lines: Sequence[_Line]) -> None:
        """Writes the lines with no gaps between them.

        Every line stands in hidden columns, and the printed rows take those that are used, one after another.
        """
        bottom = TOP + len(lines) - 1
        counts = f"{address(TOP, COUNT)}:{address(bottom, COUNT)}"
        for row, each in enumerate(lines, TOP):
            self._put(row, COUNT, f"N({address(row - 1, COUNT)})+IF({each.is_used},1,0)")
            cells = [str(each.kind), *each.cells, *[_BLANK] * (LAST - len(each.cells))]
            for column, formula in enumerate(cells):
                self._put(row, SOURCE + column, formula)
                source = f"{address(TOP, SOURCE + column)}:{address(bottom, SOURCE + column)}"
                shown = f'IFERROR(INDEX({source},MATCH({row - TOP + 1},{counts},0)),"")'
                decimals = line(KEYS[(column - NAME - 1) % len(KEYS)]).decimals
                self._put(row, column or COUNT + 1, shown, num_format=number_format(decimals))
            self.sheet.set_row(row, 12)
        self._rule(bottom)

    def _rule(self, bottom: int) -> None:
        """A row's look follows the kind of line that falls on it."""
        signed = {"top": 1, "top_color": NAVY}
        looks = (
            (_SECTION, NAME, LAST, {"bold": True, "font_color": NAVY, "bg_color": PALE}),
            (_TANK, NAME, LAST, {"bottom": 1, "bottom_color": RULE}),
            (_TOTAL, NAME, LAST, {"bold": True, "bottom": 1, "bottom_color": NAVY}),
            (_SIGNED, NAME, NAME + 2, signed),
        )
        kind = address(TOP, COUNT + 1).replace(f"${TOP + 1}", str(TOP + 1))
        for number, left, right, look in looks:
            rule = {"type": "formula", "criteria": f"={kind}={number}", "format": self.book.workbook.add_format(look)}
            self.sheet.conditional_format(TOP, left, bottom, right, rule)


def _any_shown(cells: Sequence[str]) -> str:
    return "OR(" + ",".join(f'IFERROR({cell}<>"",TRUE)' for cell in cells) + ")"


def _shown(tank: Weighed) -> list[str]:
    """The formulas of its sounding, volume, density and tonnes. A density is shown only with a volume."""
    density = f'IF(ISNUMBER({tank.volume}),{tank.density},"")'
    return [*(f'IFERROR({cell},"")' for cell in (tank.level, tank.volume, density)), f'IFERROR({tank.tonnes},"?")']


def _volume(workings: Workings, section: Section, stage: Stage) -> str:
    """The formula of the volume of all its tanks; empty unless each has one."""
    tanks = [tank.surveys[stage] for tank in section.tanks]
    volumes, tonnes = ",".join(tank.volume for tank in tanks), ",".join(tank.tonnes for tank in tanks)
    whole = f"AND(ISNUMBER({section.totals[stage]}),COUNT({volumes})=COUNT({tonnes}))"
    total = workings.chained(line("volume").label, "+", [f"IFERROR({tank.volume},0)" for tank in tanks])
    return f'IF({whole},{total},"")'
