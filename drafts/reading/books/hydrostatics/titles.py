"""What the lines over a hydrostatic table say of it: its trim, the sign of that, and how draughts are measured."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.hydrostatics.thresholds import LARGEST_TRIM, LONGEST_TITLE, TITLE_REACH
from drafts.reading.books.table_body import AXIS_WORDS, Frame, Heading, read_heading
from drafts.reading.formats.sheet import is_number
from drafts.reading.values.conventions import declared_sign, direction, only_direction
from drafts.reading.values.numbers import UnreadableError
from drafts.reading.values.units import split_units, unit_in

_HYDROSTATICS = pattern(r"hydrostat|гидростат|гідростат")
_EVEN_KEEL = pattern(r"(even|level)\W*(keel|trim)|ровн\w+ кил|рівн\w+ кіл")
_DRAUGHTS = pattern(r"draught|draft|осадк|осадок|осідан")
_MOULDED = pattern(
    r"\b(mou?lded|mld)\b(?!\.? (breadth|beam|depth|disp|vol))|(from|above) (the )?base ?line|top of (the )?keel"
    r"|теоретич\w+ осад|осад\w+ теоретич|основно\w+ (плоск|площ|лин|лін)"
)
_EXTREME = pattern(r"extreme|(bottom|underside) of|below (the )?keel|габарит|нижн\w+ кромк")
_NOT_OF_THE_TABLE = pattern(r"\bnot\b|\bне\b|summer|design|scantling|летн|літн")
_NUMBER = r"(?<![\w.,])((?:[+-] ?)?\d+(?:[.,]\d+)?)"
_TRIM_THEN_NUMBER = pattern(
    rf"(?<!change )(?<!alter )(?:trim|диф+ерент)(?: ?\([mм]\))?(?: of)?[ =:]*{_NUMBER}(?: ?[mм]\b|(?= ?[,;(] ?\D|$))"
)
_NUMBER_THEN_TRIM = pattern(rf"(?:for|at|при) {_NUMBER} ?[mм] (?:trim|диф+ерент)")
_TRIM_WAY_NUMBER = pattern(rf"(?:trim|диф+ерент)[ =:]+([^\d=:,;()+-]+?) {_NUMBER}(?: ?[mм]\b|/\d)")  # "Aft 1.00/180.00"
_TRIM_IS_GIVEN = pattern(
    r"(?<!change )(?<!alter )(?:trim|диф+ерент)(?: ?\([^()]*\))? ?[=:] ?(?:by (?:the )?)?[^\d\s,;]* ?[0.,]*[1-9]"
)
_DIFFERENCE = pattern(r"= ?\(?(?:t|d|draught|draft) ?(?:(a|aft|к)|f|fwd|fore|forward|н) ?(?:-|minus) ?[td]")
_CLAUSES = re.compile(r"(?:[,;]|\. )(?![^()]*\))(?!\d)")
_BARE_NUMBER = re.compile(r"([+-]?\d+(?:[.,]\d+)?) ?[mм]?")


def trim_in(text: str) -> Heading | None:
    """Returns the trim that a title or a sheet's name gives: "Trim = -1.0 m", "HYDROSTATICS, trim 1 A", "Even keel"."""
    folded = fold(text[:LONGEST_TITLE])
    if _HYDROSTATICS.search(folded) and _EVEN_KEEL.search(folded):
        return Heading(0.0, "trim", True)
    start = AXIS_WORDS["trim"].search(folded)
    with suppress(UnreadableError):
        heading = read_heading(folded[start.start() :].strip("() ") if start else folded, None)
        if heading and heading.axis == "trim" and (start or not heading.value):
            return heading
    return _trim_among_words(folded) if start else None


def _trim_among_words(text: str) -> Heading | None:
    """Returns the trim that stands inside a longer title.

    A direction after the figure is that trim's own. With a sign, as in "+ve by stern", it is the book's rule.
    """
    if (found := _TRIM_WAY_NUMBER.search(text)) and (way := direction(found[1], "trim")):
        size = abs(float(found[2].replace(" ", "").replace(",", ".")))
        return Heading(way * size + 0.0, "trim", True) if size <= LARGEST_TRIM else None
    found = _TRIM_THEN_NUMBER.search(text) or _NUMBER_THEN_TRIM.search(text)
    if not found or abs(value := float(found[1].replace(" ", "").replace(",", "."))) > LARGEST_TRIM:
        return None
    way = only_direction(_CLAUSES.split(text[found.end() :])[0], "trim")
    return Heading(way * abs(value) + 0.0, "trim", True) if way else Heading(value + 0.0, "trim")


def trim_sign_in(text: str) -> float | None:
    """+1 if a line makes trim by the stern positive, and −1 if negative.

    >>> trim_sign_in("Trim = -1.0 m (+ve by stern), SG 1.025"), trim_sign_in("Trim = Tf - Ta")
    (1.0, -1.0)
    """
    folded = fold(text[:LONGEST_TITLE])
    start = AXIS_WORDS["trim"].search(folded)
    if not start:
        return None
    if difference := _DIFFERENCE.search(folded, start.end()):
        return 1.0 if difference[1] else -1.0
    clauses = [re.sub(_NUMBER, "", part) for part in _CLAUSES.split(folded) if not re.search(r"lc[fbg]|x[fc]", part)]
    at = next((at for at, clause in enumerate(clauses) if AXIS_WORDS["trim"].search(clause)), len(clauses))
    readings = (re.sub(r"^\W*\w+ - (?=\w{3})", "", " ".join(clauses[at : at + count])) for count in (1, 2))
    return next(filter(None, (declared_sign(reading, "trim") for reading in readings)), None)


def draughts_in(text: str) -> str | None:
    """ "moulded" or "extreme", if a line says so of the draughts. "Moulded draught 12.5 m" is only a particular."""
    folded = fold(text)
    if not _DRAUGHTS.search(folded) or _NOT_OF_THE_TABLE.search(folded):
        return None
    if re.search(r"\d ?[mм]?$", folded) and not AXIS_WORDS["trim"].search(folded) and "thick" not in folded:
        return None
    return "extreme" if _EXTREME.search(folded) else "moulded" if _MOULDED.search(folded) else None


def _title_block(frame: Frame) -> Iterator[tuple[int, int, str]]:
    """The words over the table, the nearest row first, as far as the table before it."""
    sheet = frame.sheet
    for row in range(frame.header - 1, max(-1, frame.header - 1 - TITLE_REACH), -1):
        if row not in sheet.words and sum(is_number(cell) for _, cell in sheet.filled(row)) > 1:
            return
        first = not any(is_number(cell) for _, cell in sheet.filled(frame.first, 0, frame.left))
        left = 0 if first else frame.left
        yield from ((row, at, text) for at, text in sheet.words.get(row, []) if left <= at < frame.right)


def stated_trim(frame: Frame) -> Heading | None:
    sheet = frame.sheet
    titles = [word for word in _title_block(frame) if _HYDROSTATICS.search(fold(word[2]))]
    for row, at, text in [*frame.above(), *titles]:
        heading = trim_in(text)
        if heading is None and AXIS_WORDS["trim"].fullmatch(fold(split_units(text)[0]).strip(" =")):
            with suppress(UnreadableError):
                heading = read_heading(sheet.at(row, at + sheet.width_of(row, at)), "trim", unit_in(text, "length"))
        if heading:
            sheet.claim(row, at, row, at + 1)
            return heading
    return None


def unread_trim(frame: Frame) -> str | None:
    """A line over the table that gives the trim a figure other than zero, for a table whose trim was not read."""
    return next((text for _, _, text in _title_block(frame) if _TRIM_IS_GIVEN.search(fold(text))), None)


def stated_sign(frame: Frame) -> float | None:
    """The sign of trim, from a line such as "Trim by the stern is negative"."""
    return next(filter(None, (trim_sign_in(text) for _, _, text in _title_block(frame))), None)


def stated_draughts(frame: Frame) -> str | None:
    """Returns "moulded" or "extreme", if a line over the table says so of its draughts."""
    for row, at, text in _title_block(frame):
        has_figure = any(is_number(cell) for _, cell in frame.sheet.filled(row, at + 1, at + 4))
        if not has_figure and (kind := draughts_in(text)):
            return kind
    return None


def bare_number(frame: Frame) -> float | None:
    """The number that the sheet is named by, or else one that stands alone over the table."""
    names = [frame.sheet.name]
    for row in range(frame.header - 1, frame.header - 3, -1):
        cells = [cell for _, cell in frame.sheet.filled(row, frame.left, frame.right)]
        names += [str(cells[0])] if len(cells) == 1 else []
    found = next(filter(None, (_BARE_NUMBER.fullmatch(fold(name)) for name in names)), None)
    return float(found[1].replace(",", ".")) if found else None
