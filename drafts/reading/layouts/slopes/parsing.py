"""What a formula takes, and the same formula without its rounding."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from drafts.model.place import Place, column_number

LONGEST_LIST = 600  # cells of a range that is added up; a larger one is a table
SHORT_RANGE = 4  # cells that any function may take one by one, such as two rows to interpolate between
FULL_DIGITS = "11"  # still clears a float's noise, on which a look-up's key may depend
ROUNDING = frozenset(("ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC"))
PLAIN = frozenset(("SUM", "AVERAGE", "MIN", "MAX", "ABS", "POWER", "IF"))  # no engine gets these wrong
_ADDING = {"SUM", "AVERAGE", "SUBTOTAL", "SUMPRODUCT", "SUMIF", "MIN", "MAX"}
_ARITHMETIC = PLAIN | ROUNDING | _ADDING | {"IFERROR"}
_REFERENCE = re.compile(
    r"(?:(?:'((?:[^']|'')+)'|([^'!]+))!)?\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?", re.IGNORECASE
)


class Formula(NamedTuple):
    text: str
    cells: tuple[Place, ...]  # that it takes, blank ones too; not those of the tables that it looks up
    literals: tuple[float, ...]
    functions: frozenset[str]
    looks_up: bool  # in a table, or in something that cannot be followed


class Addresses(NamedTuple):
    sheets: Mapping[str, str]  # by their folded names
    names: Mapping[tuple[str | None, str], list[Place]]  # by their scope and their folded names

    def cells(self, reference: str, sheet: str) -> list[Place]:
        """The cells of a reference; none for a large table, or for another workbook."""
        if not (match := _REFERENCE.fullmatch(reference)):
            name = reference.rpartition("!")[2].casefold()
            return self.names.get((sheet, name)) or self.names.get((None, name), [])
        named = self.sheets.get(((match[1] or "").replace("''", "'") or match[2] or sheet).casefold())
        left, right = (column_number(letters.upper()) + 1 for letters in (match[3], match[5] or match[3]))
        return span(named, int(match[4]), left, int(match[6] or match[4]), right) if named else []


def span(sheet: str, top: int, left: int, bottom: int, right: int) -> list[Place]:
    if (bottom - top + 1) * (right - left + 1) > LONGEST_LIST:
        return []
    return [Place(sheet, row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]


def parse(text: str, tokens: Iterable[Any], sheet: str, addresses: Addresses) -> Formula:
    cells, literals, functions, inside, looks_up = list[Place](), list[float](), set[str](), [""], False
    for token in tokens:
        kind = str(token.token_type), str(token.subtype)
        if kind == ("Func", "Open"):
            inside.append(token.value.upper().rstrip("("))
            functions.add(inside[-1])
        elif kind == ("Func", "Close"):
            inside.pop()
        elif kind == ("Operand", "Number"):
            literals.append(float(token.value))
        elif kind == ("Operand", "Range"):
            found = addresses.cells(token.value, sheet)
            if found and (len(found) <= SHORT_RANGE or inside[-1] in _ADDING):
                cells += found
            else:
                looks_up = True
    return Formula(text, tuple(dict.fromkeys(cells)), tuple(literals), frozenset(functions), looks_up)


def unrounded(tokens: Iterable[Any], is_taken_off: Callable[[str, int], bool]) -> str:
    """The formula with its digits in full, where a rounding function and its digits qualify outside a look-up."""
    pieces, inside = ["="], []
    for token in tokens:
        kind = str(token.token_type), str(token.subtype)
        if kind == ("Func", "Open"):
            inside.append(token.value.upper().rstrip("("))
        elif kind == ("Func", "Close"):
            filled = [at for at, piece in enumerate(pieces) if piece.strip()]
            has_digits = pieces[filled[-1]].isdecimal() and pieces[filled[-2]] == ","
            rounds = inside[-1] in ROUNDING and set(inside) <= _ARITHMETIC and has_digits
            if rounds and is_taken_off(inside[-1], int(pieces[filled[-1]])):
                pieces[filled[-1]] = FULL_DIGITS
            inside.pop()
        pieces.append(token.value)
    return "".join(pieces)
