"""The answer on the sheet Plan. Each trial is the method's own formulas, at draughts that she would have."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from drafts.method.plan import MARKS_TOLERANCE, SEA_WATER, shares, trimming_moment
from drafts.model.figure import Figure, named, typed
from drafts.model.lines import line
from drafts.model.survey import FINISHING
from drafts.model.version import FORMULAS_MARK
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.workbooks.excel import address, number_format
from drafts.writing.workbooks.live.further_sheets import FurtherSheets
from drafts.writing.workbooks.live.live_workings import Workings
from drafts.writing.workbooks.live.specimen import specimen
from drafts.writing.workbooks.live.typed_text import quoted

_STEPS = 4  # of Newton's, towards a target cargo
_SETTLED = 0.0005  # m: the last step may be no longer
_DIGITS = "0123456789"
_KEPT = ("keel", "density", "table_density")  # from the latest survey


class LivePlan:
    def __init__(self, further: FurtherSheets, workings: Workings, now: Callable[[str], str], plain: str) -> None:
        """`now` gives a line's cell at the latest survey; `plain` is 0 unless a rarer method is asked for."""
        self.further, self.workings, self.now, self.plain = further, workings, now, plain
        self.book, self.row = further.book, further.hold_rows[-1] + 2
        self.sheet: Any = further.plan
        self.holds: list[tuple[str, str]] = []  # the cells of each one's name and LCG

    def write(self) -> None:
        now, add, cells = self.now, self._add, self.further.plan_cells
        draught, cargo, trim = (
            self._typed(key, cells[key]) for key in ("target_draught", "target_cargo", "target_trim")
        )
        present = add(f"IF({self.workings.homes['loading',]},{now('displacement')}+{self.plain},NA())")
        trim = add(f'IF(TRIM({cells["target_trim"]})="",{now("trim")},{trim})')
        by_draught, no_draught = (add(f'TRIM({cells[key]})=""') for key in ("target_cargo", "target_draught"))
        target = add(f"IF({by_draught}={no_draught},NA(),IF({by_draught},{draught},{cargo}-{now('cargo')}))+0*{trim}")
        midship = add(f"IF({by_draught},{target},{self._draught_for(f'{present}+{target}', trim)})")
        (loaded,) = self._trial(midship, trim, "displacement")
        gap = add(f"IF({by_draught},{loaded}-{present},{target})+0*{midship}")
        tonnes = add(f"IF({gap}<0,NA(),{gap})")
        split = self._split(tonnes, midship, trim)
        heading = add(f"IF({self.further.lcg_heading}={quoted(self.further.lcg_label)},0,NA())")
        least = add(f"MIN({split[0]},{split[1]})+{heading}")
        self._show("plan_to_go", joined(phrase("plan_to_go"), phrase("t"), between=", "), tonnes, 0)
        for number, (row, share) in enumerate(zip(self.further.hold_rows, split, strict=True), 1):
            self._show(f"plan_hold_{number}", address(row, 1), f"IF({least}<0,NA(),{share})", 0)
        draughts = zip(("draught_fp", "draught_midship", "draught_ap"), self._ends(midship, trim), strict=True)
        for key, value in draughts:
            self._show(f"plan_{key}", self.further.forms.label(line(key)), f"{value}+0*{tonnes}", 3)
        lacking = {"survey": present, "target": target, "rows": gap, "passed": tonnes}
        lacking |= {"heading": heading, "holds": least}
        order = f'IF({self._out_of_order()},{self._words("order")},"")'
        words = f'TRIM(IF({least}<0,{self._words("trim")},"")&" "&{order})'
        for key, value in reversed(lacking.items()):
            words = f"IF(ISNUMBER({value}),{words},{self._words(key)})"
        self._tell("plan_words", f'IF(AND({by_draught},{no_draught}),"",{words})')
        self._her_marks(tonnes, present, trim)
        self.sheet.protect()
        self.book.keep_from_printing(self.sheet)

    def _add(self, formula: str) -> str:
        return self.workings.add(phrase("plan_sheet"), formula)

    def _typed(self, key: str, cell: str) -> str:
        return self.workings.number(line(key), cell, line(key).label)

    def _words(self, key: str) -> str:
        return quoted(self.book.say(phrase(f"plan_live_{key}")))

    def _ends(self, midship: str, trim: str) -> tuple[str, str, str]:
        mean = f"{midship}-{self.now('sag')}"
        return f"{mean}-{trim}/2", midship, f"{mean}+{trim}/2"

    def _trial(self, midship: str, trim: str, *wanted: str, density: str = "") -> list[str]:
        """The cells of the wanted lines. The finishing survey's names are lent to the trial, and then given back."""
        workings, owner = self.workings, str(FINISHING.label)
        given = {key: self.now(key) for key in _KEPT} | ({"density": density} if density else {})
        ends = map(self._add, self._ends(midship, trim))
        given |= dict(zip(("draught_fp", "draught_midship", "draught_ap"), ends, strict=True))
        homes, lines = workings.homes, specimen(rounded=False).surveys[-1].lines
        workings.homes = {name: cell for name, cell in homes.items() if isinstance(name, tuple) and owner not in name}
        for key, cell in given.items():
            workings.set(key, [owner], cell)
        cells = [workings.of(lines[key]) for key in wanted]
        workings.homes = homes
        return cells

    def _draught_for(self, displacement: str, trim: str) -> str:
        last = midship = self.now("draught_midship")
        water = f"{self.now('density')}/{self.now('table_density')}"
        for _ in range(_STEPS):
            there, tpc = self._trial(midship, trim, "displacement", "tpc")
            last, midship = midship, self._add(f"{midship}+({displacement}-{there})/(100*{tpc}*{water})")
        return f"IF(ABS({midship}-{last})<={_SETTLED},{midship},NA())"

    def _split(self, tonnes: str, midship: str, trim: str) -> list[str]:
        def figure(cell: str) -> Figure:
            self.workings.set("plan_cell", [cell], cell)
            return named(typed(len(self.workings.homes)), "plan_cell", (cell,), None)  # any value, but no two alike

        half_way = self._add(f"({midship}+{self.now('draught_midship')})/2")
        lcf, high, low = map(figure, self._trial(half_way, "0", "lcf", "mtc_plus", "mtc_minus"))
        water = figure(self.now("density")) / figure(self.now("table_density"))
        moment = trimming_moment((high + low) / 2, water, figure(trim) - figure(self.now("trim")))
        levers = []
        for number, row in enumerate(self.further.hold_rows, 1):
            name, centre = (address(row, column, self.sheet) for column in (1, 2))
            self.book.workbook.define_name(f"hold_{number}_name", f"={name}")
            self.book.workbook.define_name(f"hold_{number}_lcg", f"={centre}")
            lcg, lbp = self._typed("hold_lcg", centre), self._typed("lbp", "lbp")
            self.holds.append((name, lcg))
            levers.append(figure(self._add(f'IF(OR(TRIM({name})="",ABS({lcg})>{lbp}/2),NA(),{lcg})')) - lcf)
        both = enumerate(shares(figure(tonnes), moment, *levers), 1)
        return [self.workings.of(named(share, "weight", (phrase("plan_hold"), hold), None)) for hold, share in both]

    def _out_of_order(self) -> str:
        """Whether the hold with the lower number lies aft of the other. A name with no number raises no doubt."""
        numbers = []
        for name, _ in self.holds:
            digits = ",".join(f'FIND("{digit}",{name}&"{_DIGITS}")' for digit in _DIGITS)
            first = self._add(f"MIN({digits})")
            width = f'1+ISNUMBER(FIND(MID({name}&"  ",{first}+1,1),"{_DIGITS}"))'
            numbers.append(self._add(f"VALUE(MID({name},{first},{width}))"))
        (_, one), (_, other) = self.holds
        return self._add(f"IFERROR(({numbers[0]}-{numbers[1]})*({one}-{other})<0,FALSE)")

    def _her_marks(self, tonnes: str, present: str, trim: str) -> None:
        summer = self._add(f"{self._typed('summer_draught', 'summer_draught')}+{MARKS_TOLERANCE}")
        (most,) = self._trial(summer, trim, "displacement", density=f"({SEA_WATER})")
        over = f'IFERROR(IF({present}+{tonnes}>{most},{self._words("marks")},""),{self._words("unchecked")})'
        self._tell("plan_marks", f'IF(ISNUMBER({tonnes}),{over},"")')

    def _next_row(self, name: str, column: int) -> int:
        row = self.row = self.row + 1
        self.book.put(self.sheet, row, 0, FORMULAS_MARK, font_color="white")
        self.book.workbook.define_name(name, f"={address(row, column, self.sheet)}")
        return row

    def _show(self, name: str, label: Text | str, value: str, decimals: int) -> None:
        """A label that is a plain string is the address of a hold's name."""
        book, row = self.book, self._next_row(name, 2)
        if isinstance(label, str):
            book.put_formula(self.sheet, row, 1, f'{label}&""', book.style("cell"), "")
        else:
            book.put(self.sheet, row, 1, label, "cell", shrink=True)
        style = book.style("cell", "right", "total", num_format=number_format(decimals))
        book.put_formula(self.sheet, row, 2, f'IFERROR({value},"")', style, "")

    def _tell(self, name: str, words: str) -> None:
        row, style = self._next_row(name, 1), self.book.style("wrap", font_color="#B3261E", bold=True)
        self.sheet.merge_range(row, 1, row, 2, "", style)
        self.sheet.set_row(row, 30)
        self.book.put_formula(self.sheet, row, 1, words, style, "")
