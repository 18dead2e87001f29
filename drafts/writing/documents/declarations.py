"""What the signers declare: as made if the workbook says so, and otherwise as alternatives to tick by hand."""

from __future__ import annotations

from typing import Any

from drafts.model.lines import line
from drafts.model.survey import Fields
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.reservations import REFUSAL, is_refused


def _to_tick(signer: str, *keys: str) -> list[Text]:
    return [phrase(f"{signer}_ticks"), *(phrase("to_tick", words=phrase(key)) for key in keys)]


def declarations(fields: Fields) -> dict[str, Any]:
    """The surveyor's and the ship's declarations, for a template.

    A refusal outweighs whatever else is said for the ship.
    """
    judged, answered, refused = fields.text("declaration"), fields.text("ship_declaration"), is_refused(fields)
    surveyor = [phrase(f"declared_{judged}")] if judged else _to_tick("surveyor", "declared_within", "declared_beyond")
    ship = [phrase(f"ship_{answered}")] if answered else _to_tick("ship", "ship_agrees", "ship_receipt")
    readings = _to_tick("ship", "readings_agreed", "ship_receipt")
    witnesses = [phrase("report_witness_ticks")]
    witnesses += [phrase("to_tick", words=phrase(f"report_witness_{who}")) for who in ("officer", "engineer")]
    if refused:
        ship = readings = witnesses = [phrase("ship_refused")]
    return {
        "declared": {"surveyor": surveyor, "ship": ship, "readings": readings, "witnesses": witnesses},
        "conditions": joined(*surveyor, phrase("without_prejudice"), between=" "),  # for a firm's own templates
        "refusal": [(line(key).label, fields.said(key)) for key in REFUSAL] if refused else [],
    }


def refusal_in_one_line(fields: Fields, language: str) -> str | None:
    """GOST 7.8.4's record, for a template that has a single line for it."""
    if not is_refused(fields):
        return None
    details = [f"{line(key).label.say(language)}: {text}" for key in REFUSAL[1:] if (text := fields.said(key))]
    return "; ".join(filter(None, [fields.said("refusal"), *details]))
