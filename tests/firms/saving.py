"""Gives the cells their addresses, works the formulas and writes the file."""

import io
import re
from datetime import datetime

import formualizer
import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from tests.firms.cells import REFERENCE, Cell

NAMED = ("lbp", "light_ship", "keel", "density", "trim", "quarter_mean", "displacement")


class FormFile:
    def __init__(self, pages):
        self.pages = pages
        self.places = {
            item: (sheet, *at)
            for sheet, items in pages.sheets.items()
            for at, item in items.items()
            if isinstance(item, Cell)
        }
        self.cells = {(cell.survey, cell.name): cell for cell in self.places}
        self.names = {
            cell: re.sub(r"\W+", "_", pages.words[cell.name]) + ("_" if cell.survey is None else f"_{cell.survey + 1}")
            for cell in self.places
            if pages.habits["defined_names"] and cell.name in NAMED
        }

    def address(self, cell):
        sheet, row, column = self.places[cell]
        return f"{sheet}!{xl_rowcol_to_cell(row, column)}"

    def _find(self, name, survey):
        name, _, other = name.partition("@")
        return self.cells.get((int(other) if other else survey, name)) or self.cells[None, name]

    def _reference(self, cells, from_sheet):
        sheet, fixed = self.places[cells[0]][0], cells[0].survey is None or from_sheet is None
        corners = ":".join(xl_rowcol_to_cell(*self.places[cell][1:], fixed, fixed) for cell in cells)
        return corners if sheet == from_sheet else f"{quote_sheetname(sheet)}!{corners}"

    def _formula(self, cell):
        def spell(match):
            cells = [self._find(name, cell.survey) for name in match[1].split(":")]
            return self.names.get(cells[0]) or self._reference(cells, self.places[cell][0])

        return "=" + REFERENCE.sub(spell, cell.formula)

    def calculate(self):
        book = formualizer.load_workbook_bytes(self.bytes())
        book.evaluate_all()
        for cell, (sheet, row, column) in self.places.items():
            if cell.formula:
                cell.value = book.get_value(sheet, row + 1, column + 1)
                if not isinstance(cell.value, int | float):
                    raise ArithmeticError(f"{self.address(cell)} {self._formula(cell)} gives {cell.value}")

    def drop_formulas(self, printed):
        places = {"t": self.pages.habits["printed_decimals"]}
        for cell in self.places:
            if cell.formula and printed:
                cell.value = round(cell.value, places.get(cell.unit, 3))
            cell.formula = None

    def bytes(self):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "dd.mm.yyyy"}) as book:
            book.set_properties({"created": datetime(2026, 1, 1)})
            for name, items in self.pages.sheets.items():
                sheet = book.add_worksheet(name)
                if name in self.pages.hidden:
                    sheet.hide()
                for at, item in items.items():
                    if isinstance(item, Cell) and item.formula:
                        sheet.write_formula(*at, self._formula(item), None, item.value or 0)
                    else:
                        sheet.write(*at, item.value if isinstance(item, Cell) else item)
            for cell, name in self.names.items():
                book.define_name(name, "=" + self._reference([cell], None))
        return buffer.getvalue()
