"""Tells a file's format by its content, and gives its sheets."""

from __future__ import annotations

import io
from pathlib import Path
from zipfile import ZipFile

from drafts.model.findings import RefusalError, finding
from drafts.reading.formats.cut_short import is_page_cut, is_text_cut
from drafts.reading.formats.delimited import decode, read_delimited
from drafts.reading.formats.printed.pdf_pages import is_pdf, read_pdf
from drafts.reading.formats.printed.print_grid import read_spaced, spread_pasted
from drafts.reading.formats.sheet import Broken, Sheet, check_limit
from drafts.reading.formats.spreadsheets.ods import read_ods
from drafts.reading.formats.spreadsheets.part_names import with_usual_names
from drafts.reading.formats.spreadsheets.xlsx import read_xlsx
from drafts.reading.formats.spreadsheets.xml_2003 import is_xml_2003, read_xml_2003
from drafts.reading.formats.stored_results import find_hollow_zeros
from drafts.reading.formats.web_page import is_web_page, read_web_page

_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """Raises RefusalError for a file that cannot be read, and OSError only for trouble with the computer itself."""
    sheets = _as_stored(data, name)
    for sheet in sheets:
        if not sheet.printed:
            spread_pasted(sheet)
    return sheets


def _as_stored(data: bytes, name: str) -> list[Sheet]:
    check_limit("size", len(data))
    if not data.strip():
        raise RefusalError(finding("file-empty"))
    try:
        sheets = _by_format(data, name)
        find_hollow_zeros(sheets)
    except (RefusalError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise RefusalError(finding("file-too-large.memory")) from error
    except BaseException as error:  # each parser has its own errors, and calamine's panics are no Exception
        if isinstance(error, OSError) and error.errno:  # the system's own; a parser's has no number
            raise
        raise RefusalError(finding("file-damaged")) from error
    if not any(cell != "" for sheet in sheets for row in sheet.rows for cell in row):
        raise RefusalError(finding("file-empty"))
    return sheets


def _by_format(data: bytes, name: str) -> list[Sheet]:
    if is_pdf(data):
        return [read_pdf(data, Path(name).stem)]
    if data.startswith(_COMPOUND):
        from drafts.reading.formats.spreadsheets.xls import read_xls  # xlrd is slow to import, and seldom needed

        return read_xls(data)
    if data.startswith(_ZIP):
        with ZipFile(io.BytesIO(data)) as archive:
            check_limit("unpacked", sum(part.file_size for part in archive.infolist()))
            parts = set(archive.namelist())
            if any(part.flag_bits & 1 for part in archive.infolist()) or "encrypted-package" in parts:
                raise RefusalError(finding("file-protected"))
            if (renamed := with_usual_names(data)) is not data:
                return _by_format(renamed, name)
            if "xl/workbook.xml" in parts:
                return read_xlsx(data, archive)
            if "xl/workbook.bin" in parts:
                from drafts.reading.formats.spreadsheets.xlsb import read_xlsb  # likewise

                return read_xlsb(data, archive)
            if "content.xml" in parts:
                return read_ods(archive)
    elif (text := decode(data)) is not None and not text.lstrip().startswith("{"):
        if not text.lstrip().startswith("<"):
            if is_text_cut(text):
                raise RefusalError(finding("file-damaged.text"))
            return [read_spaced(text, Path(name).stem) or read_delimited(text, Path(name).stem)]
        if is_xml_2003(text):
            return read_xml_2003(data)
        if is_web_page(text):
            if is_page_cut(text):
                raise RefusalError(finding("file-damaged.page"))
            return [read_web_page(data, text, Path(name).stem)]
    raise RefusalError(finding("file-not-a-workbook"))


def cell_values(data: bytes, name: str) -> dict[str, dict[tuple[int, int], object]]:
    """Every filled cell by its sheet and address, for making a copy in another format."""
    return {
        sheet.name: {
            (sheet.row_number(row), sheet.column_number(column)): ("" if cell.code else cell.error) or "=?"
            if isinstance(cell, Broken)
            else cell
            for row in range(len(sheet.rows))
            for column, cell in sheet.filled(row)
        }
        for sheet in _as_stored(data, name)
    }
