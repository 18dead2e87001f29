"""The headers over a form's columns: which survey, and sometimes which side or end."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from drafts.model.lines import ENDS, SIDES
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.model.wording.spelling import letters
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.labels import stage_in, tokens, versions
from drafts.reading.values.units import is_unit, split_units

QUALIFIERS = (*SIDES, *ENDS, "mean")
_LONE_WIDTH = 4


class Header(NamedTuple):
    start: int
    stop: int
    stage: Stage | None
    qualifier: str
    text: str
    row: int


def qualifier_of(text: str) -> str | None:
    """The side or end that a header names; "" if it says nothing at all."""
    found = [word for word in tokens(split_units(text)[0]) if word != "draught"]
    return "".join(found) if len(found) <= 1 and set(found) <= set(QUALIFIERS) else None


def stage_headers(sheet: Sheet, row: int, words: Sequence[tuple[int, str]]) -> list[Header]:
    """The survey headers of a row. Each reaches to the next; the last is as wide as the one before it."""
    named = _stages_named(words)
    if not named or any(is_number(cell) for _, cell in sheet.filled(row, named[0][0])):
        return []
    headers, width = [], _LONE_WIDTH
    others = other_headers(words, [entry[0] for entry in named])
    for at, (column, stage, qualifier, text) in enumerate(named):
        following = named[at + 1] if at + 1 < len(named) else None
        if following and (following[1] > stage or (following[1] == stage and qualifier) or len(named) == 2):
            width = following[0] - column
        elif following:  # a second table beside the first
            width = min(width, following[0] - column)
        stop = column + max(width, sheet.width_of(row, column))
        stop = min([stop, *(other for other in others if other > column)])
        headers.append(Header(column, stop, stage, qualifier or "", text, row))
    return headers


def _stages_named(words: Sequence[tuple[int, str]]) -> list[tuple[int, Stage, str | None, str]]:
    """The column, stage, qualifier and text of each word that names a survey."""
    named = [(column, found[0], qualifier_of(found[1]), text) for column, text in words if (found := stage_in(text))]
    named = [entry for entry in named if entry[2] is not None]
    if [entry[1] for entry in named] == [STARTING]:  # "After" is a survey only beside "Before"
        named += [(column, FINISHING, "", text) for column, text in words if letters(text) in ("after", "end")]
    return named


def other_headers(words: Sequence[tuple[int, str]], surveys: Sequence[int]) -> dict[int, str]:
    """Words that head a column of their own. No survey reaches over them.

    |          | Starting | Finishing | Difference |
    | Fuel oil | 500      | 494       | -6         |
    """
    beside = ((at, text) for at, text in words if at > min(surveys) and at not in surveys)
    return {at: text for at, text in beside if _names_a_column(text)}


def _names_a_column(text: str) -> bool:
    """Whether it heads a column: not a unit, a side or a date, which only go with a survey's header."""
    return not (is_unit(text) or qualifier_of(text) or any(map(str.isdigit, text)))


def side_headers(sheet: Sheet, row: int, words: Sequence[tuple[int, str]]) -> list[Header]:
    """Headers such as Port and Starboard, or Forward, Midship and Aft."""
    named = [
        (column, qualifier, text) for column, text in words if len(text) < 40 and (qualifier := qualifier_of(text))
    ]
    found = {qualifier for _, qualifier, _ in named}
    if not (found >= set(SIDES) or found >= {"forward", "after"}):
        return []
    if any(is_number(cell) for _, cell in sheet.filled(row, named[0][0])):
        return []
    return [Header(at, at + sheet.width_of(row, at), None, qualifier, text, row) for at, qualifier, text in named]


class SurveyHeaders:
    """The headers in force at a row. New ones replace those that stood over the same columns."""

    def __init__(self) -> None:
        self.stages: list[Header] = []
        self.sides: list[Header] = []
        self.asides: dict[int, str] = {}  # the headers of columns that are no survey's
        self.units: dict[int, tuple[str]] = {}  # from the last row of units under the surveys

    def head(self, headers: list[Header], words: Sequence[tuple[int, str]]) -> None:
        self.asides = other_headers(words, [header.start for header in headers])
        start, stop = headers[0].start, headers[-1].stop
        replaced = {old.row for old in self.stages if old.start < stop and start < old.stop}
        self.stages = sorted([old for old in self.stages if old.row not in replaced] + headers)
        self.sides, self.units = [], {}

    def note_units(self, sheet: Sheet, row: int, words: Sequence[tuple[int, str]]) -> None:
        """Notes the units, if the row has only units under the surveys' headers. They hold for the rows below.

        |         | Starting | Finishing |
        |         | kg/m³    | kg/m³     |
        | Density | 1021     | 1023      |
        """
        units = {at: versions(text)[-1] for at, text in words}
        if all(self.over(at) and is_unit(unit) for at, unit in units.items()):
            heads = [header for at in units if (header := self.over(at))]
            if heads and not any(is_number(cell) for _, cell in sheet.filled(row, heads[0].start)):
                spans = zip(heads, units.values(), strict=True)
                self.units = {at: (unit,) for header, unit in spans for at in range(header.start, header.stop)}

    def over(self, column: int) -> Header | None:
        return next((header for header in self.stages if header.start <= column < header.stop), None)

    def qualifier(self, column: int) -> str:
        headers = (*self.sides, *self.stages)
        return next((header.qualifier for header in headers if header.start <= column < header.stop), "")

    @property
    def qualifiers(self) -> list[str]:
        return list(dict.fromkeys(header.qualifier for header in (*self.sides, *self.stages) if header.qualifier))
