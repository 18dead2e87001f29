"""Fills in a firm's own Excel report: each cell that is named after a line gets that line's value."""

from __future__ import annotations

import io
from datetime import date

from openpyxl import load_workbook

from drafts.model.figure import Figure
from drafts.model.lines import catalogue
from drafts.model.statement import Statement
from drafts.model.survey import FINISHING, STARTING
from drafts.model.text import phrase, say
from drafts.model.version import VERSION
from drafts.writing.documents.in_words import in_words
from drafts.writing.layout import shown
from drafts.writing.records.result import result_json
from drafts.writing.standing import queries, reservations
from drafts.writing.workbooks.excel import put_text, saved
from drafts.writing.workbooks.font_order import with_fonts_in_order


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
    remarks = [phrase("draft")] * bool(queries(statement)) + reservations(statement)
    values["reservations"] = "\n".join(text.say(language) for text in remarks)
    words = None if statement.cargo is None else in_words(statement.cargo)
    return values | {"cargo_in_words": words, "version": VERSION}


def filled_report(template: bytes, statement: Statement, language: str) -> bytes:
    workbook, values = load_workbook(io.BytesIO(template)), named_values(statement, language)
    names = [*workbook.defined_names.items(), *(entry for sheet in workbook for entry in sheet.defined_names.items())]
    for name, target in names:
        for sheet, address in target.destinations if name.lower() in values else ():
            cell, value = (
                workbook[sheet.replace("''", "'")][address.partition(":")[0].replace("$", "")],
                values[name.lower()],
            )
            if isinstance(value, Figure):
                value = None if value.op == "blank" else value.value
            if value is None or isinstance(value, float | int | date):
                cell.value = value
            else:
                put_text(cell, say(value, language))
    return saved(workbook, with_fonts_in_order)
