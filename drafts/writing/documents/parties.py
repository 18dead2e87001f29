"""Whose figures a document rests on, for a reader who does not have our files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from drafts.model.records.result import Result
from drafts.model.summary import day_of, is_tonnage_alone
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.voyage import Reconciliation

_BOOK_OF_A_CELL = re.compile(r"\[[^\]]*\.\w{3,4}\] (?=[^!]+!)")


def date_of(text: str | None) -> date | None:
    return day.date() if (day := day_of(text)) else None


def port_of(result: Result) -> str | Text:
    return result["port"] or phrase("load_port" if result["operation"] == "loading" else "discharge_port")


def whose_figures(result: Result) -> Text:
    """The port, the firm, the report's number and date, and how far we took it on trust. What is missing is said."""
    surveyor = next((survey["surveyor"] for survey in result["surveys"] if survey["surveyor"]), None)
    author = result["firm"] or joined(phrase("party_no_firm"), surveyor, between=", ")
    number = phrase("party_number", number=result["survey_no"]) if result["survey_no"] else phrase("party_no_number")
    revision = phrase("party_revision", number=result["revision"]) if result.get("revision", 1) > 1 else None
    if issued := date_of(result.get("issued_on")):
        dated = phrase("party_issued", day=issued)
    elif surveyed := date_of(result["finished"]):
        dated = phrase("party_surveyed", day=surveyed)
    else:
        dated = phrase("party_no_date")
    report = joined(number, revision, dated, between=", ")
    return joined(joined(result["port"], author), report, _basis(result), between="; ")


def _basis(result: Result) -> Text:
    if result.get("basis", "readings") == "readings":
        return phrase("party_calculated")
    return phrase("party_tonnage" if is_tonnage_alone(result) else "party_stated")


@dataclass
class Names:
    """What a document calls each workbook, by its path."""

    by_path: Mapping[str, object]

    @classmethod
    def of(cls, voyage: Reconciliation) -> Names:
        names = {result["source"]: _report_of(port_of(result), result["firm"]) for result in voyage.results}
        for second, first in voyage.seconds:
            port = (
                second.port or first.port or phrase("load_port" if first.operation == "loading" else "discharge_port")
            )
            names[second.source] = _report_of(port, second.surveyor or phrase("party_second"))
        return cls(names)

    def put_into(self, text: Text | str) -> Text:
        """The same words, with a name wherever a path stood."""
        return joined(self._renamed(text))

    def _renamed(self, value: object) -> object:
        if isinstance(value, Text):
            return Text(value.wordings, {key: self._renamed(part) for key, part in value.values.items()})
        if isinstance(value, list):
            return list(map(self._renamed, value))
        if not isinstance(value, str):
            return value
        paths = "|".join(map(re.escape, sorted(self.by_path, key=len, reverse=True)))
        parts = re.split(f"({paths})", _BOOK_OF_A_CELL.sub(_without_folder, value))
        return joined(*(self.by_path.get(part, part) for part in parts), between="")


def _without_folder(book: re.Match[str]) -> str:
    return "[" + book[0][1:].rpartition("/")[2]


def _report_of(port: object, author: object) -> Text:
    return phrase("party_report_by", port=port, author=author) if author else phrase("party_report", port=port)
