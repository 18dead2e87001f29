"""Fills in a firm's own Excel report: each cell that is named after a line gets that line's value."""

from __future__ import annotations

import io
import re
from datetime import date
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.workbook.defined_name import DefinedName

from drafts.model.errors import FirmFileError
from drafts.model.figure import Figure
from drafts.model.lines import catalogue
from drafts.model.statement import Statement
from drafts.model.survey import FINISHING, STARTING
from drafts.model.version import VERSION
from drafts.model.wording.text import phrase, say
from drafts.writing.documents.in_words import in_words
from drafts.writing.layout import shown
from drafts.writing.records.result import result_json
from drafts.writing.reservations import queries, reservations
from drafts.writing.workbooks.excel import put_text, saved
from drafts.writing.workbooks.font_order import with_fonts_in_order
from drafts.writing.workbooks.header_pictures import packed, unpacked, with_header_pictures

_LOST_PRINT_RANGE = re.compile(rb'<definedName [^>]*name="_xlnm[^>]*>[^<]*#REF![^<]*</definedName>')


def named_values(statement: Statement, language: str) -> dict[str, object]:
    """A line's key; `starting_` or `finishing_` before that of a paired line; and the keys of result.json."""
    record = result_json(statement)
    values: dict[str, object] = {key: value for key, value in record.items() if not isinstance(value, list | dict)}
    values |= record["uncertainty"]
    values |= {key: shown(key, statement.fields, statement) for key, item in catalogue().items() if not item.paired}
    for stage in (STARTING, FINISHING):
        result = next((result for result in statement.surveys if result.stage == stage), None)
        for key in (key for key, item in catalogue().items() if item.paired):
            values[f"{stage.name}_{key}"] = result and shown(key, result.survey.fields, result)
    remarks = ([phrase("draft")] if queries(statement) else []) + reservations(statement)
    values["reservations"] = "\n".join(text.say(language) for text in remarks)
    words = None if statement.cargo is None else in_words(statement.cargo)
    return values | {"cargo_in_words": words, "version": VERSION}


def filled_report(template: bytes, statement: Statement, language: str, file: str = "Own Excel report") -> bytes:
    """The firm's Excel report with its named cells filled.

    Raises FirmFileError, naming `file`, for a mistake in the template.
    """
    values = named_values(statement, language)
    try:
        workbook = _opened(template)
        for scope in (workbook, *workbook.worksheets):
            for name, target in scope.defined_names.items():
                for cell in _cells(workbook, target, file, language) if name.lower() in values else ():
                    _put(cell, values[name.lower()], language)
        titles = [sheet.title for sheet in workbook.worksheets]
        return with_header_pictures(saved(workbook, with_fonts_in_order), template, titles)
    except (FirmFileError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no one error for what it cannot open
        if isinstance(error, OSError) and error.errno:  # the drive's fault: openpyxl saves by way of temporary files
            raise
        raise FirmFileError(file, phrase("firm_report_unreadable", why=str(error)).say(language)) from error


def _opened(template: bytes) -> Any:
    parts = unpacked(template)
    parts["xl/workbook.xml"] = _LOST_PRINT_RANGE.sub(b"", parts["xl/workbook.xml"])
    workbook = load_workbook(io.BytesIO(packed(parts)))
    workbook.template = False  # Excel will not open an .xlsx that calls itself an .xltx
    return workbook


def _cells(workbook: Any, target: Any, file: str, language: str) -> list[Any]:
    """The cells that take a name's value. A name whose cell was deleted has no place to fill."""
    cells = []
    try:
        alive = ",".join(area for area in target.value.split(",") if "#REF!" not in area)
        for title, address in DefinedName(target.name, attr_text=alive).destinations if alive else ():
            sheet, corner = workbook[title.replace("''", "'")], address.partition(":")[0].replace("$", "")
            merged = next((span for span in sheet.merged_cells.ranges if corner in span), None)
            cells.append(sheet.cell(*((merged.min_row, merged.min_col) if merged else coordinate_to_tuple(corner))))
    except Exception as error:
        reason = phrase("firm_report_name", name=target.name, target=target.value)
        raise FirmFileError(file, reason.say(language)) from error
    return cells


def _put(cell: Any, value: object, language: str) -> None:
    if isinstance(value, Figure):
        value = None if value.op == "blank" else value.value
    if value is None or isinstance(value, float | int | date):
        cell.value = value
    else:
        put_text(cell, say(value, language))
