"""What the Code's forms have as they are printed: wrapped labels, tick boxes, a certifying sentence, ruled remarks.

Each is rewritten as a plain label and value, or given as a line, before the sheet is scanned.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.formats.sheet import Cell, Sheet, is_number
from drafts.reading.forms.columns import stage_headers
from drafts.reading.forms.inline import inline_values
from drafts.reading.forms.labels import form_titled, lines_labelled, versions
from drafts.reading.forms.scanned_cells import Typed
from drafts.reading.values.units import is_unit

LONGEST_WRAP = 3  # rows
_TICKED, _EMPTY = "☒☑✓✔✗✘⊠■", "☐□◻"
_BOX = re.compile(rf"([{_TICKED}{_EMPTY}]|\[[ xXхХvV]?\]|^\s*[xXхХvV]\s*$)")
_CERTIFIES = pattern(r"настоящим удостоверяется|this is to certify|цим засвідчується")
_IN_THE_SENTENCE = {
    "port": r"(?:в порту|port of)\s(.+?),?\s(?:при|для|під час|for|in order|to|when|while|during)\s",
    "commodity": r"(?:количества|кількості|amount of|quantity of|weight of)\s(.+?),?\s\(?(?:{operation})",
    "holds": r"(?:трюм\w*|holds?|hold/s)\s*(?:№|nos?\b\.?)\s*(.+?)\s*\)",
}
_OPERATIONS = {
    "Loading": r"\bпогруженн|\b[нз]авантажен|\bloaded\b",
    "Discharging": r"\b(?:раз|вы)груженн|\b(?:роз|ви)вантажен|\bunloaded\b|\bdischarged\b",
}
_ASKS_FOR_REMARKS = pattern(r"отметьте все необычные|note a(ny|ll) unusual")
_A_SECTION = re.compile(r"[^\W\d] ?[-–—] ")
_AN_INSTRUCTION = pattern(r"\(?(примечание|note)\b.*\b152\b.*\b154\b")


def read_as_printed(sheet: Sheet) -> list[Typed]:
    """The lines that have no label of their own. A sheet with no form's title is left alone."""
    texts = (sheet.name, *(text for words in sheet.words.values() for _, text in words))
    if not any(map(form_titled, texts)):
        return []
    found = [*_ticks(sheet), *_sentence(sheet), *_remarks(sheet)]
    for row, words in list(sheet.words.items()):
        for column, text in words:
            if _AN_INSTRUCTION.match(fold(text)):
                sheet.rewrite(row, column, "")
            else:
                _unwrap(sheet, row, column)
    return found


def _typed(key: str, value: str, place: Place) -> Typed:
    return Typed(line(key), None, value, place, ("",), line(key).label.say(), (place.sheet, -1), False)


def _is_ticked(box: str) -> bool:
    return bool(box.strip(f"{_EMPTY}[] "))


def _ticks(sheet: Sheet) -> Iterator[Typed]:
    """Returns the operation, if it is ticked in a title. In other rows, only the ticked answer is left on the sheet.

    | Correction obtained: | by calculation | ☒ | by tables | ☐ |
    """
    for row, words in list(sheet.words.items()):
        is_title = any(form_titled(text) for _, text in words)
        if len(words) < 3 or not any(_BOX.search(text) for _, text in words):
            continue
        has_figures = any(is_number(cell) for _, cell in sheet.filled(row, words[0][0]))
        if not is_title and (has_figures or not lines_labelled(words[0][1], "A")):
            continue
        options = [(at, text) for at, text in words[1:] if not form_titled(text)]
        ticked = _ticked(options, is_adjacent=options[0][0] == words[0][0] + sheet.width_of(row, words[0][0]))
        for at, _ in options:
            sheet.rewrite(row, at, "")
        if not is_title:
            sheet.rewrite(row, options[0][0], "; ".join(versions(answer)[-1] for answer in ticked))
        elif len(ticked) == 1 and re.fullmatch(r"[^\W\d]+", ticked[0]):  # "Before loading" tells only the survey
            yield _typed("operation", ticked[0], sheet.place(row, options[0][0]))


def _ticked(options: Sequence[tuple[int, str]], is_adjacent: bool) -> list[str]:
    """The answers that are ticked.

    A box stands after its answer if an answer comes first, and no gap is left for a box before it.
    """
    parts = [part.strip() for _, text in options for part in _BOX.split(text) if part.strip()]
    step = -1 if not _BOX.fullmatch(parts[0]) and (is_adjacent or _BOX.fullmatch(parts[-1])) else 1
    ticks = (at + step for at, part in enumerate(parts) if _BOX.fullmatch(part) and _is_ticked(part))
    return [parts[at] for at in ticks if 0 <= at < len(parts)]


def _paragraph(sheet: Sheet, top: int, column: int) -> list[int]:
    """The rows of running text from `top` down, as far as the next line, header or title."""

    def runs_on(row: int) -> bool:
        words = [(at, text) for at, text in sheet.words[row] if at >= column]
        opens = any(form_titled(text) or all(map(is_unit, versions(text)[-1:])) for _, text in words)
        has_figure = any(is_number(cell) for _, cell in sheet.filled(row, column + 1))
        is_a_line = bool(words) and bool(lines_labelled(words[0][1], "E"))
        return not (opens or has_figure or is_a_line or stage_headers(sheet, row, words))

    return [top, *takewhile(runs_on, sorted(row for row in sheet.words if row > top))]


def _text_of(sheet: Sheet, rows: Sequence[int], column: int, between: str = " ") -> str:
    """The text, which is taken off the sheet so that no word of it is taken for a label."""
    cells: list[tuple[int, int, Cell]] = [(row, *cell) for row in rows for cell in sheet.filled(row, column)]
    for row, at, _ in cells:
        sheet.rewrite(row, at, "")
    return between.join(str(cell).strip() for _, _, cell in cells)


def _opening(sheet: Sheet, words: re.Pattern[str]) -> tuple[int, int] | None:
    spots = ((row, at) for row, texts in sheet.words.items() for at, text in texts if words.match(fold(text[:60])))
    return next(spots, None)


def _sentence(sheet: Sheet) -> Iterator[Typed]:
    """The port, the cargo, the operation and the holds that line 010 names."""
    if (spot := _opening(sheet, _CERTIFIES)) is None:
        return
    place = sheet.place(*spot)
    sentence = " ".join(_text_of(sheet, _paragraph(sheet, *spot), spot[1]).replace("_", " ").split())
    for key, expression in _IN_THE_SENTENCE.items():
        found = re.search(expression.replace("{operation}", "|".join(_OPERATIONS.values())), sentence, re.IGNORECASE)
        if found and not re.match("|".join(_OPERATIONS.values()), found[1]) and len(found[1]) < 80:
            yield _typed(key, found[1], place)
    named = [name for name, words in _OPERATIONS.items() if re.search(words, sentence, re.IGNORECASE)]
    if len(named) == 1:  # as printed it has both, and one is struck out
        yield _typed("operation", named[0], place)


def _remarks(sheet: Sheet) -> Iterator[Typed]:
    """Line 388: what is written after the colon that ends the form's own instruction."""
    if (spot := _opening(sheet, _ASKS_FOR_REMARKS)) is None:
        return
    rows = _paragraph(sheet, *spot)
    last = next((row for row in rows if any(":" in text for _, text in sheet.words[row])), rows[-1])
    instruction = _text_of(sheet, [row for row in rows if row <= last], spot[1])
    after_the_colon = "" if instruction.endswith(":") else instruction.partition(":")[2].strip()
    written = [row for row in rows if row > last]
    if remarks := f"{after_the_colon} {_text_of(sheet, written, spot[1])}".strip():
        yield _typed("remarks", remarks, sheet.place(written[0] if written else last, spot[1]))


def _unwrap(sheet: Sheet, top: int, column: int) -> None:
    """Joins a label that runs over several rows, on the one row that has its values.

    | Draught forward (corrected | 3.194 |
    | to fore pp.)               |       |
    """
    below = takewhile(lambda row: _is_text(sheet.at(row, column)), range(top, top + LONGEST_WRAP))
    pieces = [str(sheet.at(row, column)) for row in below]
    pieces = list(takewhile(_may_be_a_piece, pieces))
    for count in range(len(pieces), 1, -1):
        rows, label = range(top, top + count), _joined(pieces[:count])
        valued = [row for row in rows if sheet.at(row, column + sheet.width_of(row, column)) != ""]
        valued = valued or [row for row in rows if _has_a_figure(sheet, row, column)]
        whole = lines_labelled(label)
        alone = [lines for piece in pieces[:count] if (lines := lines_labelled(piece))]
        is_needed = whole not in alone or (valued and not lines_labelled(pieces[valued[0] - top]))
        if whole and len(valued) <= 1 and len(alone) < count and is_needed:
            for row in rows:
                sheet.rewrite(row, column, label if row == (*valued, top)[0] else "")
            return


def _may_be_a_piece(text: str) -> bool:
    """Returns whether it can be part of a wrapped label: not a section's heading, nor a whole line in brackets."""
    is_a_line = text.startswith("(") and (lines_labelled(text) or inline_values(text, lines_labelled))
    return not (is_a_line or _A_SECTION.match(text))


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(cell.strip()) and (not is_number(cell) or cell.startswith(("+ ", "- ")))


def _has_a_figure(sheet: Sheet, row: int, column: int) -> bool:
    return is_number(next((cell for _, cell in sheet.filled(row, column + 1)), ""))


def _joined(pieces: Sequence[str]) -> str:
    """Returns the pieces of a wrapped label as one. Pieces in two languages are joined language by language."""
    halves = [versions(piece)[1:] for piece in pieces]
    return " / ".join(map(" ".join, zip(*halves, strict=True))) if all(halves) else " ".join(pieces)
