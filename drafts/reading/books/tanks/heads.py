"""What a yard prints above a tank's table: the tank's name, and whether it is the table of another pipe."""

from __future__ import annotations

import re

import numpy as np

from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.tanks.captions import gauge_of
from drafts.reading.books.tanks.columns import figures
from drafts.reading.books.tanks.pages import line_of
from drafts.reading.books.tanks.thresholds import CODE_REACH, EXAMPLE_REACH, FEWEST_ROWS
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.labels import form_titled, stage_in

_NAMED = re.compile(
    r"(?i)(?<!of )\b(?:compartment|comp\.?|tank|space|room|танк|цистерна|отсек|відсік)"
    r"(?: +(?:descr\w*\.?|name|(?P<code>ident\w*\.?|id|code)))? *: *"
)
_NEXT_LABEL = re.compile(r"\s+[^\W\d_]+ ?:.*")
_DEVICE = pattern(r"device|pipe|tube|трубк")
_EXAMPLE = pattern(r"\bexample\b.{0,3}$|how to use|пример|приклад")


def printed_names(sheet: Sheet) -> list[tuple[int, int, str]]:
    """Returns the row, column and name from each line such as "Compartment descr: NO.1 W.B TK.".

    The line may be whole or cut into words. A tank's code serves if no name stands near it.
    """
    names: list[tuple[int, int, str]] = []
    codes: list[tuple[int, int, str]] = []
    for row, words in sheet.words.items():
        if not any(":" in text for _, text in words):
            continue
        text = line_of(sheet, row)
        if len(found := list(_NAMED.finditer(text))) != 1:
            continue
        name = _NEXT_LABEL.sub("", text[found[0].end() :])
        if any(" " in word.strip() for _, word in words):  # not cut into words, so the name ends with its cell
            ends = (len(line_of(sheet, row, 0, at + 1)) for at, _ in sheet.filled(row))
            end = next((end for end in ends if end > found[0].end()), len(text))
            name = _NEXT_LABEL.sub("", text[found[0].end() : end])
        if name.strip():
            (codes if found[0]["code"] else names).append((row, words[0][0], " ".join(name.split())))
    return names + [code for code in codes if all(abs(code[0] - row) > CODE_REACH for row, _, _ in names)]


def is_tank_book(sheet: Sheet) -> bool:
    """Whether the sheet is a yard's book, whose contents and capacity plan are no part of a survey."""
    if len(printed_names(sheet)) < 2 and not _names_tanks_in_rows(sheet):
        return False
    titles = (sheet.name, *(text for words in sheet.words.values() for _, text in words if len(text) > 3))
    return not any(form_titled(text) or stage_in(text) for text in set(titles))


def _names_tanks_in_rows(sheet: Sheet) -> bool:
    """Whether levels run on beside one name. A survey's list of tanks has another name in every row."""
    for header, words in sheet.words.items():
        at = next((at for at, text in words[:3] if gauge_of(text)), 0) if len(words) > 1 else 0
        if not at:
            continue
        top = header + 1 if is_number(sheet.at(header + 1, at)) else header + 2
        rows = range(top, top + FEWEST_ROWS)
        names = {name for row in rows for column, name in sheet.words.get(row, ()) if column < at}
        if len(names) == 1 and top in sheet.words:
            steps = np.diff(figures(sheet, rows, at))
            if (steps > 0).all() or (steps < 0).all():
                return True
    return False


def tells_of_a_pipe(sheet: Sheet, top: int, bottom: int) -> bool:
    return any(_DEVICE.search(fold(text)) for row in range(top, bottom) for _, text in sheet.words.get(row, ()))


def is_worked_example(sheet: Sheet, header: int) -> bool:
    return any(_EXAMPLE.search(fold(line_of(sheet, row))) for row in range(max(0, header - EXAMPLE_REACH), header))
