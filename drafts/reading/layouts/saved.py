"""Reads a map workbook, as it was proposed or as a user has corrected it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from drafts.model.findings import ERROR, Finding, RefusalError, finding
from drafts.model.layout_map import COLUMNS, Answer, LayoutMap, MapEntry
from drafts.model.lines import catalogue, line, options
from drafts.model.place import Place, column_number
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.version import ASKING_MARK, LANDMARKS_MARK, MAP_MARK, QUESTIONS_MARK
from drafts.model.wording.map_words import HEADINGS, LANDMARK_HEADINGS, QUESTION_HEADINGS, line_name, survey_name
from drafts.model.wording.spelling import fold, squash
from drafts.model.wording.text import LANGUAGES, Text, as_ever_said, phrase
from drafts.reading.formats.sheet import Broken, Cell, Sheet
from drafts.reading.forms.labels import lines_labelled, stage_in
from drafts.reading.values.numbers import readings_of

MOST_CELLS = 20_000  # in one row of a map
_SHEET_NAMED = re.compile(r"(?:'((?:[^']|'')+)'|([^!]+))!")
_ADDRESS = r"([a-z]{1,3})([1-9]\d{0,6})"
_TERM = re.compile(rf" ?([-+,;]?) ?{_ADDRESS}(?: ?: ?{_ADDRESS})?(?!\w)")
_NUMBER = re.compile(r"([-+]?) ?(?:(\d+,\d+)|((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?))")


class _Typed(NamedTuple):
    """One cell of the map."""

    text: str
    place: Place

    def refused(self, wording: str, **values: Any) -> RefusalError:
        return RefusalError(finding(f"layout-map.{wording}", self.place, text=self.text[:80], **values))


def is_map(sheets: Sequence[Sheet]) -> bool:
    return _marked(sheets, MAP_MARK) is not None


def read_map(sheets: Sequence[Sheet], source: str) -> LayoutMap:
    """The saved map. Raises RefusalError, with the map's own cell, for what cannot be understood."""
    page, listed = _marked(sheets, MAP_MARK), _marked(sheets, LANDMARKS_MARK)
    tables, marks = _tables(page, HEADINGS), _tables(listed, LANDMARK_HEADINGS)
    if (len(tables), len(marks)) != (2, 1):
        raise _fault(phrase("map_damaged"), (page or sheets[0]).place(0, 0))
    inputs, lines = (tuple(_entry(*row) for row in table) for table in tables)
    landmarks = {place: words.text for sheet, cell, words in marks[0] for place in _places(sheet, cell)[0]}
    questions = _marked(sheets, QUESTIONS_MARK)
    answers = tuple(_answer(row) for table in _tables(questions, QUESTION_HEADINGS) for row in table)
    asks = bool(questions or _marked(sheets, ASKING_MARK))
    return LayoutMap(inputs, lines, landmarks, source, answers=answers, chose_the_method=not asks)


def _answer(row: Sequence[_Typed]) -> Answer:
    survey, name, sheet, cell, how, theirs, ours, choice = row
    if len(places := _places(sheet, cell)[0]) != 1:
        raise cell.refused("cell")
    kind, chosen = _picked(how, "departure"), _picked(choice, "whose_figure")
    return Answer(places[0], _key(name), _stage(survey), kind, _figure(theirs), _figure(ours), chosen)


def _figure(cell: _Typed) -> float | None:
    try:
        return float(cell.text)
    except ValueError:
        return None


def _marked(sheets: Sequence[Sheet], mark: str) -> Sheet | None:
    return next((sheet for sheet in sheets if any(mark in cells[:5] for cells in sheet.rows[:10])), None)


def _fault(says: Text, place: Place) -> RefusalError:
    return RefusalError(Finding("layout-map", ERROR, says, place=place))


def _text(cell: Cell) -> str:
    if isinstance(cell, Broken):
        return cell.error or "=?"
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _spellings(name: Text) -> set[str]:
    """A name's spellings: in each language, and in two side by side, as any release wrote it."""
    said = [wording for language in LANGUAGES for wording in as_ever_said(name, language)]
    return {*map(squash, said), *(squash(" / ".join(pair)) for pair in product(said, repeat=2))}


def _tables(sheet: Sheet | None, headings: Sequence[str]) -> list[list[list[_Typed]]]:
    """The rows under each row of these headings. One with only its first cell filled is a title."""
    if sheet is None:
        return []
    known = {spelling: key for key in headings for spelling in _spellings(phrase(key))}
    tables: list[list[list[_Typed]]] = []
    columns: list[int] = []
    for row in range(len(sheet.rows)):
        headed = {known.get(squash(text)): column for column, text in reversed(sheet.words.get(row, []))}
        if all(key in headed for key in headings):
            columns = [headed[key] for key in headings]
            tables.append([])
            continue
        typed = [_Typed(_text(sheet.at(row, column)), sheet.place(row, column)) for column in columns]
        if any(cell.text.strip() for cell in typed[1:]):
            tables[-1].append(typed)
    return tables


def _entry(survey: _Typed, name: _Typed, sheet: _Typed, cell: _Typed, how: _Typed, beside: _Typed) -> MapEntry:
    key, stage = _key(name), _stage(survey)
    number = _number(cell, key)
    cells, less = _places(sheet, cell) if number is None else ((), ())
    draughts, negative = _places(sheet._replace(text=cells[0].sheet) if cells else sheet, beside)
    if negative or (less and key in COLUMNS):
        raise (beside if negative else cell).refused("cell")
    if key in COLUMNS and cells and (len(cells) != len(draughts) or cells[0].sheet != draughts[0].sheet):
        raise _fault(phrase("map_no_draughts", cells=len(cells), draughts=len(draughts)), beside.place)
    return MapEntry(key, stage, cells, less, number, _picked(how, "read_as"), draughts)


@cache
def _keys() -> Mapping[str, str]:
    keys = (*catalogue(), *COLUMNS)
    return {key: key for key in keys} | {
        candidate: key for key in reversed(keys) for candidate in _spellings(line_name(key))
    }


def _key(name: _Typed) -> str:
    if key := _keys().get(squash(name.text)) or _keys().get(name.text.strip()):
        return key
    if len(meant := lines_labelled(name.text)) != 1:
        raise name.refused("line")
    return meant[0].key


def _stage(survey: _Typed) -> Stage | None:
    if not survey.text.strip() or squash(survey.text) in _spellings(survey_name(None)):
        return None
    if named := stage_in(survey.text):
        return named[0]
    raise survey.refused("choice", answers=list(map(survey_name, (STARTING, Stage(INTERMEDIATE, 1), FINISHING, None))))


def _picked(cell: _Typed, choices: str) -> str:
    """The key of the choice that the cell names; nothing for a blank."""
    answers = options(choices)
    key = next((key for key, answer in answers.items() if squash(cell.text) in _spellings(answer.label)), "")
    if cell.text.strip() and not key:
        raise cell.refused("choice", answers=[answer.label for answer in answers.values()])
    return key


def _number(cell: _Typed, key: str) -> float | None:
    """The cell's number. A comma before three digits is settled by the line's range, or else refused."""
    if not (match := _NUMBER.fullmatch(fold(cell.text).lstrip("= "))):
        return None
    sign = -1 if match[1] == "-" else 1
    numbers = {sign * value for value in (readings_of(match[2]).values() if match[2] else [float(match[3])])}
    if len(numbers) > 1 and key not in COLUMNS:
        low, high = line(key).bounds
        numbers = {value for value in numbers if low <= value <= high}
    if len(numbers) != 1:
        raise cell.refused("cell")
    return numbers.pop()


def _places(sheet: _Typed, cell: _Typed) -> tuple[tuple[Place, ...], tuple[Place, ...]]:
    """The cells that are added, and those that are taken away."""
    name, text = sheet.text, cell.text.strip().removeprefix("=").strip()
    if named := _SHEET_NAMED.match(text):
        name, text = named[2] or named[1].replace("''", "'"), text.replace(named[0], "")
    text, at = fold(text).replace("$", "").rstrip(",; "), 0
    added: list[Place] = []
    taken: list[Place] = []
    while at < len(text):
        term = _TERM.match(text, at)
        if not term or (taken and term[1] not in ("+", "-")):  # "A1 - B1, C1" could mean either
            raise cell.refused("cell")
        for row, column in _span(*term.groups()[1:]):
            (taken if term[1] == "-" else added).append(Place(name, row, column))
            if len(added) + len(taken) > MOST_CELLS:
                raise cell.refused("cell")
        at = term.end()
    if cell.text.strip() and not added:
        raise cell.refused("cell")
    if added and not name:
        raise _fault(phrase("map_no_sheet"), sheet.place)
    return tuple(added), tuple(taken)


def _span(column: str, row: str, last_column: str | None, last_row: str | None) -> Iterator[tuple[int, int]]:
    """Row by row, from the corner that was typed first."""

    def between(first: int, last: int) -> range:
        return range(first, last + 1) if first <= last else range(first, last - 1, -1)

    across = between(column_number(column.upper()), column_number((last_column or column).upper()))
    return ((down, at) for down in between(int(row) - 1, int(last_row or row) - 1) for at in across)
