"""Excel calls a workbook damaged if its links to other workbooks are gone and something still uses them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from openpyxl.cell.cell import ERROR_CODES
from openpyxl.formatting.formatting import ConditionalFormattingList

from drafts.writing.workbooks.excel import put_text

_TEXT = re.compile(r'"[^"]*"')
_OTHER_BOOK = re.compile(r"(?<![\w\[\]])\[\d+\][^\[\]!]*!")
_NAME = re.compile(r"(?<![\w.\\])[\w.\\]+(?![\w.\\(!])")


def cut_links(workbook: Any, values: Mapping[str, Mapping[tuple[int, int], object]]) -> None:
    """A formula that uses another workbook gives way to its last result. Names and rules that do are removed."""
    gone: set[str] = set()

    def linked(*formulas: str | None) -> bool:
        code = _TEXT.sub("", ",".join(filter(None, formulas)))
        return bool(_OTHER_BOOK.search(code) or (gone and gone.intersection(_NAME.findall(code.lower()))))

    scopes = [workbook.defined_names, *(sheet.defined_names for sheet in workbook.worksheets)]
    while found := [(scope, name) for scope in scopes for name, target in scope.items() if linked(target.value)]:
        for scope, name in found:
            del scope[name]
            gone.add(name.lower())
    for sheet in workbook.worksheets:
        for cell in sheet._cells.values():  # iter_rows would make every empty cell between them
            if cell.data_type == "f" and linked(getattr(cell.value, "text", str(cell.value))):
                _put_result(cell, values.get(sheet.title, {}).get((cell.row - 1, cell.column - 1)))
        checks = sheet.data_validations
        checks.dataValidation = [rule for rule in checks.dataValidation if not linked(rule.formula1, rule.formula2)]
        formats, sheet.conditional_formatting = sheet.conditional_formatting, ConditionalFormattingList()
        for span in formats:
            for rule in span.rules:
                if not linked(*rule.formula):
                    sheet.conditional_formatting.add(str(span.sqref), rule)


def _put_result(cell: Any, value: object) -> None:
    if value == "=?":  # it had no result, which is not the same as a blank
        cell.value = "#N/A"
    elif isinstance(value, str) and value not in ERROR_CODES:
        put_text(cell, value)
    else:
        cell.value = value
