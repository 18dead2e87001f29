"""Reads .xls with xlrd, which tells error cells and hidden rows and keeps a far cell cheap."""

from __future__ import annotations

import io
import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

import xlrd
from xlrd.biffh import XLRDError
from xlrd.formula import FMLA_TYPE_CELL, decompile_formula

from drafts.model.findings import RefusalError, finding
from drafts.reading.formats.sheet import Broken, Cell, Sheet, check_limit, is_percent_format
from drafts.reading.formats.spreadsheets.xls_cipher import deciphered
from drafts.reading.formats.spreadsheets.xls_strings import recounted
from drafts.reading.formats.strikes import Strikes, left_standing, strike_out

_BEGIN, _FORMULA, _EMPTY_TEXT = 0x0809, 0x0006, b"\x03\x00\x00\x00\x00\x00\xff\xff"
_EMPTY_LITERAL = b"\x17\x00"  # "" in a formula's tokens
_Read = TypeVar("_Read")


def read_xls(data: bytes) -> list[Sheet]:
    return _read(data, _sheets)


def xls_has_formulas(data: bytes) -> bool:
    return _read(data, lambda records: any(_formulas(_opened(records))))


def _read(data: bytes, reader: Callable[[bytes], _Read]) -> _Read:
    """What the reader gives, once the file is deciphered or repaired if it needs that."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise RefusalError(finding("file-protected"))
    try:
        return reader(data)
    except (AssertionError, IndexError, struct.error):  # as xlrd fails on a wrong count of strings
        if (records := recounted(data)) is None:
            raise
        return reader(records)
    except XLRDError as error:
        if "encrypted" not in str(error):
            raise
        if (records := deciphered(data)) is None:
            raise RefusalError(finding("file-protected")) from error
        return _read(records, reader)


def _opened(data: bytes) -> xlrd.Book:
    return xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,  # only that two entries claim one sector, as PHP's libraries write it
    )


def _sheets(data: bytes) -> list[Sheet]:
    book = _opened(data)
    check_limit("sheets", book.nsheets)
    formulas, sheets, count = list(_formulas(book)), [], 0
    uncalculated, zeros = _uncalculated(formulas), _zero_formulas(book, formulas)
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        cells = {
            (row, column): _value(book, source, row, column, kind)
            for row in range(source.nrows)
            for column, kind in enumerate(source.row_types(row))
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
        }
        check_limit("cells", count := count + len(cells))
        start = book._sh_abs_posn[index]  # type: ignore[attr-defined]
        blank_results = uncalculated.get(start, [])
        sheet = Sheet.from_cells(source.name, cells | dict.fromkeys(blank_results, Broken()))
        sheet.hidden = bool(source.visibility)
        sheet.hidden_rows = {row for row, info in source.rowinfo_map.items() if info.hidden}
        sheet.merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells]
        sheet.zero_formulas = zeros.get(start, {})
        if any(font.struck_out for font in book.font_list):
            strike_out(sheet, _strikes(book, source, cells))
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _value(book: xlrd.Book, sheet: xlrd.sheet.Sheet, row: int, column: int, kind: int) -> Cell:
    value = sheet.cell_value(row, column)
    if kind == xlrd.XL_CELL_ERROR:
        return Broken(xlrd.error_text_from_code.get(int(value), "#N/A"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_DATE and 0 <= float(value) < 2_000_000:
        moment = xlrd.xldate_as_datetime(float(value), book.datemode)
        return moment if float(value) >= 1 else moment.time()
    if kind == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[sheet.cell_xf_index(row, column)].format_key)
        if style and is_percent_format(style.format_str or ""):
            return f"{float(value) * 100:.10g}%"
    return value


def _strikes(book: xlrd.Book, sheet: xlrd.sheet.Sheet, cells: Iterable[tuple[int, int]]) -> Strikes:
    strikes = {}
    for at in cells:
        text = str(sheet.cell_value(*at))
        starts = [(0, book.xf_list[sheet.cell_xf_index(*at)].font_index), *sheet.rich_text_runlist_map.get(at, ())]
        ends = [*(start for start, _ in starts[1:]), len(text)]
        runs = zip(starts, ends, strict=True)
        standing = left_standing(
            (text[start:end], bool(book.font_list[font].struck_out)) for (start, font), end in runs
        )
        if standing is not None:
            strikes[at] = standing
    return strikes


def _formulas(book: xlrd.Book) -> Iterator[tuple[int, bytes]]:
    """Each formula's record, and where its sheet starts."""
    stream, at = book.mem or b"", book.base or 0
    end, start = at + book.stream_len, at
    while at + 4 <= end:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _BEGIN:
            start = at
        elif kind == _FORMULA:
            yield start, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _uncalculated(formulas: Iterable[tuple[int, bytes]]) -> dict[int, list[tuple[int, int]]]:
    """The cells of formulas that were never calculated, by where their sheet starts.

    Such formulas are stored as giving empty text, though none of them holds a "".
    """
    found: dict[int, list[tuple[int, int]]] = {}
    for start, body in formulas:
        if body[6:14] == _EMPTY_TEXT:
            if _EMPTY_LITERAL in body[22:] or body[22:23] == b"\x01":  # or it shares another cell's formula
                return {}
            found.setdefault(start, []).append(struct.unpack_from("<HH", body))
    return found


def _zero_formulas(book: xlrd.Book, formulas: Iterable[tuple[int, bytes]]) -> dict[int, dict[tuple[int, int], str]]:
    found: dict[int, dict[tuple[int, int], str]] = {}
    for start, body in formulas:
        if body[6:14] == bytes(8):
            with suppress(Exception):  # xlrd cannot spell out every formula; such a one keeps its 0
                row, column, size = struct.unpack_from("<HH16xH", body)
                text = decompile_formula(book, body[22:], size, FMLA_TYPE_CELL, row, column)
                found.setdefault(start, {})[row, column] = text or ""
    return found
