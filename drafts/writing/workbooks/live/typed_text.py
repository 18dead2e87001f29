"""Formulas that make a number of what was typed, or #N/A. None uses a function newer than Excel 2013."""

from __future__ import annotations

from collections.abc import Iterable

from drafts.method.ledger import typed_decimals
from drafts.model.lines import Line, options
from drafts.model.wording.text import LANGUAGES

_NUMBER = '_xlfn.NUMBERVALUE({},"."," ")'
_LONGEST, _FIELD = 80, 200  # characters: of a sum, and of the blank field that each term is put in
_STARTS = ",".join(str(1 + _FIELD * term) for term in range(_LONGEST // 2))
_AFT, _FORWARD = "AАКK", "FНH"  # with the Cyrillic letters, and the Latin ones that look like them


def quoted(text: str) -> str:
    """
    >>> quoted('No 1 "A"')
    '"No 1 ""A\"""'
    """
    return '"' + text[:240].replace('"', '""') + '"'


def _replaced(text: str, *pairs: tuple[str, str]) -> str:
    for old, new in pairs:
        text = f'SUBSTITUTE({text},"{old}","{new}")'
    return text


def plain_number(cell: str) -> str:
    """A formula for the number in a table's cell: with a decimal comma or point, and nothing else."""
    text = _replaced(cell, (",", "."), ("−", "-"))
    return f'IF(ISNUMBER({cell}),{cell},IF(TRIM({cell})="",NA(),{_NUMBER.format(text)}))'


def has_letters(cells: str) -> str:
    return f"SUMPRODUCT(--ISNUMBER(1/(1-EXACT(UPPER({cells}),LOWER({cells})))))>0"


def lettered_number(cell: str) -> str:
    """A formula for a table's distance that has a letter. Aft is positive, and only 0 may stand without a letter."""
    text = f"UPPER(TRIM({cell}))"
    aft, forward = (f'ISNUMBER(FIND(RIGHT(" "&{text}),"{letters}"))' for letters in (_AFT, _FORWARD))
    size = f"ABS({plain_number(f'LEFT({text},LEN({text})-1)')})"
    return f"IF(OR({aft},{forward}),IF({aft},1,-1)*{size},IF({plain_number(cell)}=0,0,NA()))"


def tidied(cell: str) -> str:
    return f"UPPER({_replaced(cell, (' ', ''), (chr(160), ''), ('=', ''), ('−', '-'))})"


def number(item: Line, cell: str, text: str, comma_is_decimal: bool) -> str:
    """A number, a sum, the mean of several readings, or a lettered distance. `text` is the cell, tidied."""
    bare, sign = text, "1"
    if item.kind == "position":
        aft, forward = (f'ISNUMBER(FIND(RIGHT({text}),"{letters}"))' for letters in (_AFT, _FORWARD))
        bare = f"LEFT({text},LEN({text})-OR({aft},{forward}))"
        sign = f'IF(AND(LEFT({text})="-",OR({aft},{forward})),NA(),IF({forward},-1,1))'
    terms = _replaced(bare, (",", "."), (";", "+"))
    each = f'"0"&TRIM(MID(SUBSTITUTE({terms},"+",REPT(" ",{_FIELD})),{{{_STARTS}}},{_FIELD}))'
    total = f"SUMPRODUCT({_NUMBER.format(_replaced(each, ('0-', '-0')))})"
    unclear = [f'ISNUMBER(FIND(RIGHT({bare}),"+-;.,"))', f'ISNUMBER(FIND(";;",{text}))', f"LEN({text})>{_LONGEST}"]
    unclear += [f'{bare}=""', f'ISNUMBER(FIND("++",{text}))', f'ISNUMBER(FIND("-",{text},2))']  # 10-30 may be a range
    unclear += [f'ISNUMBER(FIND("{sign}",{text}))' for sign in "%/:"]  # Excel would take them for a date or a share
    if item.kind not in ("draught", "length", "density"):  # only these are read several times
        unclear.append(f'ISNUMBER(FIND(";",{text}))')
    if item.kind in ("mass", "volume", "correction") and not comma_is_decimal:
        unclear.append(f'ISNUMBER(SEARCH(",???",{text}))')  # thousands or decimals: only the whole workbook can tell
    mean = f'{sign}*{total}/(1+LEN({text})-LEN(SUBSTITUTE({text},";","")))'
    return f"IF(ISNUMBER({cell}),{cell},IF(OR({','.join(unclear)}),NA(),{mean}))"


def checked(item: Line, value: str, text: str) -> str:
    """A formula for `value` in the line's unit, within its range, and rounded as the method rounds what is typed."""
    if item.kind == "density":
        value = f"IF({value}>100,{value}/1000,{value})"
    low, high = item.bounds
    shown = f"ABS({value})" if item.key == "keel" else value
    if (decimals := typed_decimals(item)) is not None:
        shown = f"ROUND(ROUND({value},9),{decimals})"
        if item.key != "density":  # the only mean of several readings that has a line of its own
            shown = f'IF(ISNUMBER(FIND(";",{text})),{value},{shown})'
    return f"IF(AND({value}>={low:g},{value}<={high:g}),{shown},NA())"


def choice(choices: str, cell: str, blank: str = "NA()") -> str:
    """The answer's number, from 1. A drop-down list has a colon where the answer has a comma."""
    formula = f'IF(TRIM({cell})="",{blank},NA())'
    for place, option in enumerate(options(choices).values(), 1):
        spellings: Iterable[str] = dict.fromkeys(option.label.say(language) for language in LANGUAGES)
        tests = ",".join(f'SUBSTITUTE(TRIM({cell}),":",",")={quoted(text)}' for text in spellings)
        formula = f"IF(OR({tests}),{place},{formula})"
    return formula
