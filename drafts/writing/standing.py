"""Which findings the ship and the client read, and which are put to the surveyor alone."""

from __future__ import annotations

from drafts.model.findings import RESERVATION, Finding
from drafts.model.statement import Statement
from drafts.model.text import Text


def queries(statement: Statement) -> list[Finding]:
    """While there is one, the report is a draft."""
    return [item for item in statement.findings if item.severity == RESERVATION and item.query]


def reservations(statement: Statement) -> list[Text]:
    """As they stand on Form E and in the letter of reserve."""
    return [item.statement for item in statement.findings if item.severity == RESERVATION and not item.query]
