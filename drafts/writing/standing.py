"""Which findings the ship and the client read, and which are put to the surveyor alone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from drafts.model.findings import RESERVATION, Finding
from drafts.model.statement import Statement
from drafts.model.survey import Fields
from drafts.model.wording.text import Text, joined

REFUSAL = ("refusal", "refused_at", "copy_sent_at", "copy_sent_to")  # GOST 7.8.4
_NOTHING = {"", "no", "none", "nil", "n/a", "нет", "ні", "немає"}


def said(fields: Fields, key: str) -> str | None:
    """The line's words, unless they only say that there is nothing to say."""
    text = fields.text(key) or ""
    return None if text.casefold().strip(" .-–—") in _NOTHING else text


def is_refused(fields: Fields) -> bool:
    return bool(said(fields, "refusal") or said(fields, "refused_at"))


def own_reservations(statement: Statement) -> list[Text]:
    """In the surveyor's words: one for each line of his cell."""
    lines = (said(statement.fields, "own_reservations") or "").splitlines()
    return [joined(text.strip()) for text in lines if text.strip()]


def is_query(item: Finding) -> bool:
    return item.severity == RESERVATION and item.query


def queries(statement: Statement) -> list[Finding]:
    """While there is one, the report is a draft."""
    return [item for item in statement.findings if is_query(item)]


def reservations(statement: Statement) -> list[Text]:
    """As they stand on Form E: every one."""
    return [item.statement for item in _reserved(statement.findings)] + own_reservations(statement)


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
    """The reservations that no open query would explain."""
    return _reserved(item for item, _ in under_queries(statement.findings))


def needs_letter(statement: Statement, always: bool) -> bool:
    """When r or an unknown amount is at stake, the surveyor reserves, or the ship disputes or refuses."""
    if said(statement.fields, "disputed") or is_refused(statement.fields) or own_reservations(statement):
        return True
    if not (reserved := for_the_letter(statement)):
        return False
    if always or statement.summer_tpc is None or any(item.tonnes is None and not item.weighed for item in reserved):
        return True
    return sum(abs(item.tonnes or 0) for item in reserved) >= statement.summer_tpc


def _reserved(findings: Iterable[Finding]) -> list[Finding]:
    return [item for item in findings if item.severity == RESERVATION and not item.query]
