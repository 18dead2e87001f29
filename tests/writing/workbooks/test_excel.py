"""Cells read back as they were put, by two other readers."""

import io
import math
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from drafts.writing.workbooks.excel import Book

TEXTS = ["=1+1", " a & <b> ", "<r>x</r>", "two\nlines", "#N/A", "Осадка 吃水", "</c></row>", '<row r="9">', "100 %s"]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text(text):
    book = Book(["en"])
    book.spread(book.sheet("S", ()), 0, 0, 2, text, "head")
    data = book.close()
    cell = openpyxl.load_workbook(io.BytesIO(data))["S"]["A1"]
    assert (cell.value, cell.data_type, cell.font.b) == (text, "s", True)
    assert CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()[0][0] == text


def test_numbers_dates_formulas_and_tables_share_their_rows():
    book = Book(["en"])
    sheet = book.sheet("S", ())
    book.put(sheet, 0, 2, 1.5)
    book.put(sheet, 0, 1, datetime(2026, 3, 9))
    book.put_formula(sheet, 0, 0, "IF(C1<2,C1,0)", book.style(), 1.5)
    sheet.set_row(0, 30)
    book.put_numbers(sheet, 1, 0, np.array([[1.0], [2.0]]))
    book.put_numbers(sheet, 1, 2, np.array([[0.1, math.nan], [0.3, 0.4]]))
    data = book.close()
    read = openpyxl.load_workbook(io.BytesIO(data), data_only=True)["S"]
    assert list(read.values) == [(1.5, datetime(2026, 3, 9), 1.5, None), (1, None, 0.1, "#N/A"), (2, None, 0.3, 0.4)]
    assert read.row_dimensions[1].height == 30
    assert openpyxl.load_workbook(io.BytesIO(data), read_only=True)["S"].calculate_dimension() == "A1:D3"
    assert openpyxl.load_workbook(io.BytesIO(data))["S"]["A1"].value == "=IF(C1<2,C1,0)"


@pytest.mark.parametrize("text", [*TEXTS, "</sheetData>", "><v>NAN</v>"])
def test_text_stays_text_between_two_tables(text):
    book = Book(["en"])
    book.sheet("First", ())
    sheet = book.sheet("S", ())
    book.put_numbers(sheet, 0, 0, np.array([[-1e-7, 78103.424]]))
    book.put(sheet, 1, 0, text)
    book.put_numbers(sheet, 2, 0, np.array([[1 / 3, -math.inf]]))
    read = openpyxl.load_workbook(io.BytesIO(book.close()), data_only=True)["S"]
    assert list(read.values) == [(-1e-7, 78103.424), (text, None), (1 / 3, "#N/A")]


def test_tables_of_unlike_lengths_stand_side_by_side():
    book = Book(["en"])
    book.put_numbers(sheet := book.sheet("S", ()), 1, 2, np.array([[5.0]]))
    book.put_numbers(sheet, 0, 0, np.array([[1.0], [2.0], [3.0]]))
    read = openpyxl.load_workbook(io.BytesIO(book.close()), read_only=True)["S"]
    assert list(read.values) == [(1, None, None), (2, None, 5), (3, None, None)]


def test_no_cell_is_lost_in_a_row_of_a_table():
    book = Book(["en"])
    book.put_numbers(sheet := book.sheet("S", ()), 0, 0, np.array([[1.0]]))
    book.put(sheet, 0, 1, "beside it")
    with pytest.raises(ValueError, match="row 1"):
        book.close()


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text_when_rows_are_not_kept_in_memory(text, tmp_path):
    book = Book(["en"], str(tmp_path / "register.xlsx"))
    book.put(book.sheet("S", ()), 0, 0, text)
    book.close()
    cell = openpyxl.load_workbook(tmp_path / "register.xlsx")["S"]["A1"]
    assert (cell.value, cell.data_type) == (text, "s")


def test_quoted_words_in_a_formula_are_not_taken_for_functions():
    book, formula = Book(["en"]), 'IF(B1="","SORT(1) A1.:B2","")'
    book.put_formula(book.sheet("S", ()), 0, 0, formula, book.style(), "")
    assert openpyxl.load_workbook(io.BytesIO(book.close()))["S"]["A1"].value == f"={formula}"
