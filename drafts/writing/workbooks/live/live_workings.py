"""The form's sheet of workings: a row for each typed number and each figure of the method. Unknown is #N/A."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from drafts.model.figure import Excerpt, Figure, named, typed
from drafts.model.lines import Line, line
from drafts.model.version import LIVE_MARK
from drafts.model.wording.text import Text, phrase
from drafts.tables.table import Table
from drafts.writing.formulas import Ranges, excel_formula, from_table, label_of
from drafts.writing.workbooks.excel import Book, address, cell_range
from drafts.writing.workbooks.live import typed_text
from drafts.writing.workbooks.live.specimen import COLUMNS

HYDROSTATIC_ROWS = 2500
_MOST_TERMS = 60  # of up to 120 characters each, in a formula of 8,192
_DRAUGHTS = f"$D$1:$D${HYDROSTATIC_ROWS}"  # as numbers, wherever they were typed as text
_LCF = str(2 + COLUMNS.index("lcf"))


class Workings:
    def __init__(self, book: Book, tables: Sequence[Table]) -> None:
        """`tables` are those of her tanks."""
        self.book, self.sheet = book, book.sheet(phrase("workings"), (70, 16, 3, 10))
        self.homes: dict[object, str] = {}
        self.kept: list[Figure] = []  # an id is good only while its figure lives
        self.row, self.waiting = 2, '""'
        self.tables, self.ranges = {id(table.title): table for table in tables}, dict[int, Ranges]()
        self.table_sheet, self.table_row = book.sheet(phrase("tank_rows"), [11] * 20) if tables else None, 2
        for sheet in filter(None, (self.sheet, self.table_sheet)):
            book.put(sheet, 0, 0, LIVE_MARK, "small")
            sheet.protect()
            book.keep_from_printing(sheet)
        for row in range(HYDROSTATIC_ROWS):
            draught = typed_text.plain_number("INDEX(hydrostatics,ROW(),1)")
            book.put_formula(self.sheet, row, 3, f'IFERROR({draught},"")', book.style("small"), "")
        self.lcf_lettered = self.add(line("lcf").label, typed_text.has_letters(f"INDEX(hydrostatics,0,{_LCF})"))
        first, last = (self.add(phrase("hydrostatics"), f"{end}({_DRAUGHTS})") for end in ("MIN", "MAX"))
        # The method cuts the MTC's span at the ends of the table. The form knows them only when the rows are typed.
        self.cuts = {"mtc_high_draught": ("MIN", last), "mtc_low_draught": ("MAX", first)}

    def add(self, label: object, formula: str) -> str:
        """Gives the new cell's address."""
        cell, keep = self.promise(label)
        keep(formula)
        return cell

    def promise(self, label: object) -> tuple[str, Callable[[str], None]]:
        """A new cell's address, and the function that gives it its formula when that is known."""
        row = self.row = self.row + 1
        self.book.put(self.sheet, row, 0, label, "small")

        def keep(formula: str) -> None:
            self.book.put_formula(self.sheet, row, 1, formula, self.book.style("cell"), "")

        return address(row, 1, self.sheet), keep

    def formula(self, function: Callable[..., Figure], key: str, *cells: str) -> str:
        """A function of the method as a formula on these cells, rounded as that line is."""
        result = named(function(*(typed(1, cell) for cell in cells)), key, (), line(key).decimals)
        return excel_formula(result, lambda figure: figure.key, self._ranges_of)

    def chained(self, label: object, operator: str, terms: Sequence[str]) -> str:
        """The terms joined by the operator. Many go into cells of their own, since Excel limits a formula's length."""
        if len(terms) <= _MOST_TERMS:
            return operator.join(terms)
        parts = (terms[first : first + _MOST_TERMS] for first in range(0, len(terms), _MOST_TERMS))
        return operator.join(self.add(label, operator.join(part)) for part in parts)

    def number(self, item: Line, cell: str, label: object) -> str:
        text = self.add(label, typed_text.tidied(cell))
        value = self.add(label, typed_text.number(item, cell, text, self.book.languages[-1] != "en"))
        return self.add(label, typed_text.checked(item, value, text))

    def wait_for(self, value: str, message: Text) -> None:
        """The page tells of the first of these that is not a number."""
        words = typed_text.quoted(self.book.say(message))
        self.waiting = self.add(message, f'IF({self.waiting}<>"",{self.waiting},IF(ISNUMBER({value}),"",{words}))')

    def set(self, key: str, owner: Sequence[object], cell: str) -> None:
        self.homes[key, *map(str, owner)] = cell

    def of(self, figure: Figure) -> str:
        """A figure's cell, added if need be; or its number, if it has no formula.

        The ship's and the surveys' lines are known by name, so that two specimens share them.
        """
        name = figure.key, *map(str, figure.owner)
        if name in self.homes:
            return self.homes[name]
        if not figure.args:  # a particular of her tanks, or a line that the page does not ask for
            return f"({figure.value:.15g})"
        if id(figure) not in self.homes:
            self.kept.append(figure)
            formula = excel_formula(figure, self.of, self._ranges_of, self._from_table)
            if figure.key in self.cuts:
                function, end = self.cuts[figure.key]
                formula = f"{function}({formula},{end})"
            self.homes[name if len(figure.owner) < 2 else id(figure)] = cell = self.add(label_of(figure), formula)
            return cell
        return self.homes[id(figure)]

    def step_at(self, draught: str) -> str:
        """The cell of the distance between the hydrostatic rows either side of a draught; 0 on a row."""
        below, up_to = (
            f"SUMPRODUCT(ISNUMBER({_DRAUGHTS})*({_DRAUGHTS}{test}ROUND({draught},9)))" for test in ("<", "<=")
        )
        step = f"SMALL({_DRAUGHTS},{below}+1)-SMALL({_DRAUGHTS},{up_to})"
        return self.add(phrase("hydrostatics"), f"IFERROR(ROUND({step},6),0)")

    def _from_table(self, op: str, args: list[str], ranges: Ranges) -> str:
        """Rows of hydrostatics are counted by size, since those that were looked up are typed in any order."""
        if ranges.levels != _DRAUGHTS:
            return from_table(op, args, ranges)
        if op == "row":
            return f"SUMPRODUCT(ISNUMBER({_DRAUGHTS})*({_DRAUGHTS}<={args[0]}))"
        level = f"SMALL({_DRAUGHTS},{args[0]})"
        if op == "level":
            return level
        return self._hydrostatic_cell(level, ranges.values)

    def _hydrostatic_cell(self, level: str, column: str) -> str:
        """Its number. Rows of one draught that differ in this column give none."""
        title = phrase("hydrostatics")
        row = self.add(title, f"MATCH({level},{_DRAUGHTS},0)")
        cell, twins = f"INDEX(hydrostatics,{row},{column})", f"({_DRAUGHTS}=INDEX({_DRAUGHTS},{row}))"
        number = typed_text.plain_number(cell)
        if column == _LCF:
            number = f"IF({self.lcf_lettered},{typed_text.lettered_number(cell)},{number})"
        agreeing = f"SUMPRODUCT({twins}*ISNUMBER(1/(INDEX(hydrostatics,0,{column})={cell})))"
        return self.add(title, f"IF(SUMPRODUCT(--{twins})={agreeing},{number},NA())")

    def _ranges_of(self, excerpt: Excerpt) -> Ranges:
        if excerpt.hydrostatic:
            titles = [str(phrase(f"table_{key}")) for key in COLUMNS]
            return Ranges(_DRAUGHTS, "", str(titles.index(str(excerpt.title)) + 2))
        if id(excerpt.title) not in self.ranges:
            self.ranges[id(excerpt.title)] = self._whole(self.tables[id(excerpt.title)])
        return self.ranges[id(excerpt.title)]

    def _whole(self, table: Table) -> Ranges:
        book, sheet, top = self.book, self.table_sheet, self.table_row + 1
        bottom, right = top + len(table.levels), len(table.headings)
        self.table_row = bottom + 2
        book.put(sheet, top - 1, 0, table.title, "total")
        for column, heading in enumerate([table.level_title, *table.headings.tolist()]):
            book.put(sheet, top, column, heading, "head", decimals=2)
        book.put_numbers(sheet, top + 1, 0, table.levels[:, None])
        book.put_numbers(sheet, top + 1, 1, table.values)
        corners = ((top + 1, 0, bottom, 0), (top, 1, top, right), (top + 1, 1, bottom, right))
        return Ranges(*(cell_range(sheet, *corner) for corner in corners))
