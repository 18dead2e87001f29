"""Which findings the ship and the client read, and which are put to the surveyor alone."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from drafts.model.findings import RESERVATION, Finding
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.survey import STARTING, Fields
from drafts.model.wording.text import Text, joined, phrase

REFUSAL = ("refusal", "refused_at", "copy_sent_at", "copy_sent_to")  # GOST 7.8.4
LEAST_FOR_A_LETTER = 1.0  # t, where r is less or is not known
_NAMES_A_CELL = ("twin", "neighbour", "blank")  # the fields of a finding's wording
_ADDRESS = re.compile(r"(.*!)?\$?[A-Z]{1,3}\$?\d+(:[A-Z]{1,3}\d+)?")
_STAKE_FIELDS = {"constant-negative": "constant", "parcel-negative": "parcel"}  # the field that gives what is at stake


def is_refused(fields: Fields) -> bool:
    return bool(fields.said("refusal") or fields.said("refused_at"))


def own_reservations(statement: Statement) -> list[Text]:
    """The reservations in the surveyor's words: one for each line of his cell."""
    lines = (statement.fields.said("own_reservations") or "").splitlines()
    return [joined(text.strip()) for text in lines if text.strip()]


def lacks_its_start(statement: Statement) -> bool:
    """Whether the cargo leaves out what was moved before an intermediate survey."""
    return statement.cargo is not None and statement.sequence[0].stage != STARTING


def is_query(item: Finding) -> bool:
    return item.severity == RESERVATION and item.query


def queries(statement: Statement) -> list[Finding]:
    """While there is one, the report is a draft."""
    return [item for item in statement.findings if is_query(item)]


def reservations(statement: Statement) -> list[Text]:
    """Every reservation, as it stands on Form E. The client has no workbook, so they name no cell."""
    return [_without_cells(item.statement) for item in _reserved(statement.findings)] + own_reservations(statement)


def under_queries(findings: Sequence[Finding]) -> list[tuple[Finding, list[Finding]]]:
    """Each finding once, the queries first. A query comes with the reservations that it would explain."""
    asked = [item for item in findings if is_query(item)]
    rest, entries = [item for item in findings if not is_query(item)], []
    for query in asked:
        explained = [item for item in _reserved(rest) if query.place and item.explained_by == query.place]
        rest = [item for item in rest if item not in explained]
        entries.append((query, explained))
    return entries + [(item, []) for item in rest]


def for_the_letter(statement: Statement) -> list[Finding]:
    """The reservations that no open query would explain. The master has no workbook, so they name no cell."""
    reserved = _reserved(item for item, _ in under_queries(statement.findings))
    return [replace(item, says=_without_cells(item.says)) for item in reserved]


def _without_cells(text: Text) -> Text:
    def plain(name: str, value: object) -> object:
        if isinstance(value, Text):
            return _without_cells(value)
        parts = value if isinstance(value, list | tuple) else [value]
        is_written_out = name in _NAMES_A_CELL and _ADDRESS.fullmatch(str(value))
        if is_written_out or any(isinstance(part, Place) for part in (value, *parts)):
            return phrase("report_elsewhere")
        return value

    return Text(text.wordings, {name: plain(name, value) for name, value in text.values.items()})


def _value_in(text: Text, name: str) -> float | None:
    """The number that a wording, or one within it, has in that field."""
    if isinstance(value := text.values.get(name), float):
        return value
    within = (_value_in(part, name) for part in text.values.values() if isinstance(part, Text))
    return next((number for number in within if number is not None), None)


def _at_stake(item: Finding) -> float | None:
    """The tonnes at stake in a finding; None if they are not known."""
    if item.tonnes is not None or item.weighed:
        return item.tonnes or 0.0
    return _value_in(item.says, _STAKE_FIELDS[item.code]) if item.code in _STAKE_FIELDS else None


def needs_letter(statement: Statement, always: bool) -> bool:
    """Whether a letter is due.

    It is when r or an unknown amount is at stake, the surveyor reserves, or the ship disputes or refuses.
    """
    if statement.fields.said("disputed") or is_refused(statement.fields) or own_reservations(statement):
        return True
    if not (reserved := for_the_letter(statement)):
        return False
    if statement.is_interim and not lacks_its_start(statement):  # every page says that it is not finished
        reserved = [item for item in reserved if item.code != "survey-unfinished"]
    stakes = [_at_stake(item) for item in reserved]
    if always or None in stakes:
        return True
    return sum(abs(tonnes or 0) for tonnes in stakes) >= max(statement.summer_tpc or 0, LEAST_FOR_A_LETTER)


def _reserved(findings: Iterable[Finding]) -> list[Finding]:
    return [item for item in findings if item.severity == RESERVATION and not item.query]
