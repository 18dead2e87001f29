"""Stored results of formulas that are not what they seem: a 0 that stands for a blank, and one out of date."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from drafts.model.findings import finding
from drafts.model.place import column_letters, column_number
from drafts.reading.formats.sheet import Broken, Cell, Sheet, is_blank
from drafts.reading.formats.spreadsheets.calculator import calculator_for

_CELL = re.compile(r"(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(!'])")
_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|([\w.]+))!|(?<![\w.]))\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?(?![\w(])"
)
_ARITHMETIC = re.compile(r"(?:SUM|SUMPRODUCT|SUBTOTAL|ROUND\w*|TRUNC|ABS|N|VALUE|MAX|MIN|IF|IFERROR|ISBLANK)\(")
_PRODUCT = re.compile(r"\+?(?:ROUND\()?[@\d.]+(?:[*/][@\d.]+)+(?:[,;]\d\))?")
_VOLATILE = re.compile(r"\b(?:TODAY|NOW|RAND\w*|CELL|INFO)\(|\[", re.IGNORECASE)
_LONGEST_RANGE, _MOST_CELLS_SEEN, _LONGEST_CHAIN, _LONGEST_FORMULA = 2000, 1_000_000, 8, 1000


def moved(formula: str, down: int, across: int) -> str:
    """
    >>> moved("C5*$D$1+Bunkers!B2", 2, 1)
    'D7*$D$1+Bunkers!C4'
    """

    def shift(match: re.Match[str]) -> str:
        letters = match[2] if match[1] else column_letters(max(0, column_number(match[2]) + across))
        return f"{match[1]}{letters}{match[3]}{int(match[4]) + (0 if match[3] else down)}"

    return _CELL.sub(shift, formula)


def find_hollow_zeros(sheets: Sequence[Sheet]) -> None:
    """Fills each sheet's `hollow`: formulas whose cells are all blank, and products with a blank factor."""
    named, seen = {sheet.name.casefold(): sheet for sheet in sheets}, 0

    def is_empty(own: Sheet, match: re.Match[str]) -> bool:
        nonlocal seen
        sheet = named.get(((match[1] or "").replace("''", "'") or match[2] or own.name).casefold())
        rows = range(int(match[4]) - 1, int(match[6] or match[4]))
        columns = range(column_number(match[3]), column_number(match[5] or match[3]) + 1)
        if sheet is None or not 0 < len(rows) * len(columns) <= _LONGEST_RANGE or seen > _MOST_CELLS_SEEN:
            return False
        seen += len(rows) * len(columns)
        spots = (sheet.position(row, column) for row in rows for column in columns)
        return all(spot in sheet.hollow or is_blank(sheet.at(*spot)) for spot in spots)

    def is_hollow(sheet: Sheet, formula: str) -> bool:
        shape = _REFERENCE.sub("@", formula).replace(" ", "").lstrip("=")
        if "@" not in shape or re.search(r"[^\W\d]|\[", _ARITHMETIC.sub("", shape)):
            return False  # it draws on something that cannot be followed
        empty = (is_empty(sheet, match) for match in _REFERENCE.finditer(formula))
        return any(empty) if _PRODUCT.fullmatch(shape) else all(empty)

    waiting = [
        (sheet, spot, formula)
        for sheet in sheets
        for address, formula in sheet.zero_formulas.items()
        if sheet.at(*(spot := sheet.position(*address))) == 0 and len(formula) <= _LONGEST_FORMULA
    ]
    for _ in range(_LONGEST_CHAIN):
        for sheet, spot, formula in waiting:
            if is_hollow(sheet, formula):
                sheet.hollow.add(spot)
        if len(left := [entry for entry in waiting if entry[1] not in entry[0].hollow]) == len(waiting):
            break
        waiting = left


def mark_stale(data: bytes, formulas: Mapping[Sheet, Mapping[tuple[int, int], str]]) -> None:
    """For a workbook under manual calculation: a result that its formula no longer gives becomes a broken cell."""
    cells = [(sheet, *at) for sheet, own in formulas.items() for at, text in own.items() if not _VOLATILE.search(text)]
    if not cells:
        return
    try:
        results = list(
            calculator_for(data).evaluate_cells([(sheet.name, row + 1, column + 1) for sheet, row, column in cells])
        )
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the engine's panics are no Exception
        if isinstance(error, OSError) and error.errno:
            raise
        sheet, row, column = cells[0]
        sheet.findings.append(finding("calculation-manual", sheet.place(*sheet.position(row, column))))
        return
    for (sheet, row, column), fresh in zip(cells, results, strict=True):
        stored = sheet.at(*(spot := sheet.position(row, column)))
        if _differs(stored, fresh):
            sheet.put(*spot, Broken(f"{stored:.10g}" if stored != "" else '""', "cell-stale"))


def _differs(stored: Cell, fresh: object) -> bool:
    """A formula that the engine cannot work proves nothing."""
    if isinstance(stored, bool) or isinstance(fresh, bool):
        return False
    if isinstance(stored, float | int) and (fresh is None or isinstance(fresh, float | int)):
        return not math.isclose(stored, fresh or 0, rel_tol=1e-8, abs_tol=1e-6)
    if stored == "":
        return isinstance(fresh, float | int) and fresh != 0
    return isinstance(stored, float | int) and fresh == ""
