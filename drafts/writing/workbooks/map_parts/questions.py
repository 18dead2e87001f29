"""The sheet of a map on which the firm chooses between its form and the method."""

from __future__ import annotations

from typing import Any

from drafts.model.layout_map import Answer, Layout
from drafts.model.lines import options
from drafts.model.version import QUESTIONS_MARK
from drafts.model.wording.map_words import QUESTION_HEADINGS, line_name, survey_name
from drafts.model.wording.text import phrase
from drafts.writing.workbooks.excel import Book

_WIDTHS = (17, 34, 16, 8, 24, 14, 14, 18, 14)
_THEIRS, _OURS, _ANSWER, _TONNES = range(5, 9)


def write_questions(book: Book, layout: Layout, name: str) -> None:
    """Adds the sheet, with the open questions before the earlier answers. A form with neither gets none."""
    asked = {Answer(at.place, at.key, at.stage, at.how, at.theirs, at.ours): at.tonnes for at in layout.unanswered}
    if not (rows := [*asked, *layout.map.answers]):
        return
    sheet = book.sheet(phrase("map_questions"), _WIDTHS, landscape=True)
    head = _introduce(book, sheet, layout, name) + 1
    for column, key in enumerate((*QUESTION_HEADINGS, "map_tonnes")):
        book.put(sheet, head, column, phrase(key), "head")
    sheet.set_row(head, 14 + 13 * len(book.languages))
    for row, answer in enumerate(rows, head + 1):
        _write_row(book, sheet, row, answer, asked.get(answer))
    choices = [choice.label.say(book.languages[0]) for choice in options("whose_figure").values()]
    sheet.data_validation(head + 1, _ANSWER, head + len(rows), _ANSWER, {"validate": "list", "source": choices})


def _introduce(book: Book, sheet: Any, layout: Layout, name: str) -> int:
    """The number of rows that the title and the instructions take."""
    texts: list[tuple[object, str]] = [(QUESTIONS_MARK, "small"), (phrase("map_questions_title"), "title")]
    if layout.stated_cargo is not None and layout.method_cargo is not None:
        both = phrase("map_questions_cargo", name=name, stated=layout.stated_cargo, method=layout.method_cargo)
        texts.append((both, "wrap"))
    texts += [(phrase("map_questions_pick"), "wrap"), (phrase("map_questions_save"), "wrap")]
    for row, (text, style) in enumerate(texts):
        sheet.merge_range(row, 0, row, _TONNES, "", book.style(style))
        book.put(sheet, row, 0, text, style)
        book.fit_height(sheet, row, (text, sum(_WIDTHS)))
    return len(texts)


def _write_row(book: Book, sheet: Any, row: int, answer: Answer, tonnes: float | None) -> None:
    kind = options("departure")[answer.how].label if answer.how else None
    texts = (survey_name(answer.stage), line_name(answer.key), answer.place.sheet, answer.place.cell, kind)
    for column, text in enumerate(texts):
        book.put(sheet, row, column, text, "cell", "text", "wrap")
    for column, figure in ((_THEIRS, answer.theirs), (_OURS, answer.ours), (_TONNES, tonnes)):
        book.put(sheet, row, column, figure, "cell", decimals=3)
    chosen = options("whose_figure")[answer.choice].label.say(book.languages[0]) if answer.choice else None
    book.put(sheet, row, _ANSWER, chosen, "input", "text")
    book.fit_height(sheet, row, *zip(texts, _WIDTHS, strict=False))
