"""All the work in one view, for the registers and the index; and that view as reconciliation.json.

Voyages are streamed through, one record at a time, so that memory does not grow with their bridges.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from drafts.model.records.voyage import VoyageRecord
from drafts.model.summary import Summary
from drafts.reconcile.history import History
from drafts.reconcile.pairing import Unpaired
from drafts.reconcile.transhipment import Transhipment
from drafts.writing.records.result import FORMAT
from drafts.writing.records.voyage_record import history_json, transhipment_json, unpaired_json

TO_SEND = "to-send"
TRANSHIPPED = ("barges_sum", "barges_ship_cargo", "difference", "limit")


class Listed(NamedTuple):
    """A survey, with where its documents are."""

    summary: Summary
    folder: str  # from the output folder
    files: Sequence[str]
    written: float
    checksum: str = ""  # of its record
    added_to: bool = False  # the user has put a file in its folder, such as the signed scan
    later_address: str | None = None  # the client's e-mail line, if the workbook was changed after its record

    @property
    def state(self) -> str:
        """Rejected, received, draft, ready, issued or revised."""
        survey = self.summary
        if survey.status == "rejected" and not self.has_notice:
            return "rejected"
        if not survey.is_ours:
            return "received"
        if survey.queries or survey.awaits_choice:
            return "draft"
        if survey.revision > 1:
            return "revised"
        return "issued" if survey.issued_on or self.added_to else "ready"

    @property
    def has_notice(self) -> bool:
        """Whether the survey could not be made."""
        return "notice.pdf" in self.files or "notice.html" in self.files


class Overview(NamedTuple):
    surveys: Sequence[Listed]
    unpaired: Sequence[Unpaired]
    ships: Mapping[str, History]  # by the folder of the certificate
    ports: Sequence[History]
    transhipments: Sequence[Transhipment] = ()
    statements: Mapping[str, str] = {}  # their folders, by the ship's workbook
    emails: Mapping[str, str] = {}  # their names in TO_SEND, by the survey's folder


def write_reconciliation_json(target: Path, voyages: Iterable[VoyageRecord], overview: Overview, language: str) -> None:
    lists: dict[str, Iterable[Mapping[str, object]]] = {
        "voyages": voyages,
        "unpaired": (unpaired_json(entry, language) for entry in overview.unpaired),
        "transhipments": (transhipment_json(one, language) for one in overview.transhipments),
        "ships": (history_json(history, "vessel", "constant_t") for history in overview.ships.values()),
        "ports": (history_json(history, "port", "density") for history in overview.ports),
    }
    with target.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"format": {FORMAT}')
        for key, records in lists.items():
            file.write(f',\n"{key}": [')
            for count, record in enumerate(records):
                file.write((",\n" if count else "\n") + json.dumps(record, ensure_ascii=False))
            file.write("\n]")
        file.write("}\n")


def transhipped(one: Transhipment) -> list[float | None]:
    record = transhipment_json(one)
    return [record[f"{key}_t"] for key in ("barges", "ship", "difference", "limit")]


def colour_of(one: Transhipment) -> str:
    return one.verdict if one.verdict in ("agrees", "suspicious") else "reservations"
