"""The one record for everything worth telling about a workbook. The codes are in `words/findings`."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from drafts.model.place import Place
from drafts.model.records.result import FindingRecord
from drafts.model.wording.text import Text, joined, phrase, word_file

ERROR, RESERVATION, NOTE = SEVERITIES = ("error", "reservation", "note")


@dataclass(frozen=True)
class Finding:
    """What was found, where, what to do about it, and the tonnes at stake if they are known."""

    code: str
    severity: str
    says: Text
    remedy: Text | None = None
    place: Place | None = None
    tonnes: float | None = None
    query: bool = False  # a reservation that is put to the surveyor, not to the master
    also: tuple[Place, ...] = ()  # of a query: other suspects, the likeliest first; two at most
    explained_by: Place | None = None  # the cell of the query that would explain this one
    weighed: bool = False  # the tonnes at stake are known, though they may be too few to show
    says_its_stake: bool = False  # in its own words
    figure: float | None = None  # of a query made in reading: the number that an answer must repeat

    @property
    def statement(self) -> Text:
        """What a client reads: the fact, without the advice to the surveyor."""
        stake = None if self.tonnes is None or self.says_its_stake else phrase("at_stake", tonnes=self.tonnes)
        return joined(self.says, stake, between=" ")

    @property
    def message(self) -> Text:
        return joined(self.statement, self.remedy, between=" ")

    def rated(self, severity: str) -> Finding:
        return replace(self, severity=severity)

    def about(self, *subjects: object) -> Finding:
        """The same finding, opening with the survey, line or tank that it concerns."""
        return replace(self, says=joined(*subjects, self.says))

    def at(self, place: Place | None) -> Finding:
        return replace(self, place=place)

    def as_json(self, language: str = "en") -> FindingRecord:
        place, query = self.place, self.explained_by
        record: FindingRecord = {
            "code": self.code,
            "severity": self.severity,
            "message": self.message.say(),
            "sheet": place.sheet if place else None,
            "cell": place.cell if place else None,
            "workbook": place.book if place else None,
            "tonnes_t": None if self.tonnes is None else round(self.tonnes, 3),
            "statement": self.statement.say(),
            "query": self.query,
            "also": [{"sheet": other.sheet, "cell": other.cell} for other in self.also],
            "explained_by": {"sheet": query.sheet, "cell": query.cell} if query else None,
        }
        if language != "en":
            record["translation"] = self.message.say(language)
            record["statement_translation"] = self.statement.say(language)
        return record


class RefusalError(Exception):
    """Carries a finding out of code that cannot go on."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return self.finding.message.say()


def finding(key: str, place: Place | None = None, /, *, tonnes: float | None = None, **values: object) -> Finding:
    """A finding from the catalogue. `key` is a code, or `code.wording` where a code has several wordings."""
    code, _, wording = key.partition(".")
    entry, wording = word_file("findings")[code], wording or "main"
    remedies = entry.get("do", {})
    remedy = remedies.get(wording, remedies.get("main"))
    weighed = tonnes is not None and math.isfinite(tonnes)
    at_stake = abs(tonnes) if tonnes and weighed and abs(tonnes) >= 0.05 else None
    says = Text(entry["says"][wording], values)
    return Finding(
        code,
        entry["severity"],
        says,
        remedy and Text(remedy, values),
        place,
        at_stake,
        "query" in entry,
        weighed=weighed,
        says_its_stake="outcome" in values,
    )


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Errors first, and nothing said twice. A cell that several surveys need gives one error."""
    unique: dict[object, Finding] = {}
    for item in sorted(findings, key=lambda item: SEVERITIES.index(item.severity)):
        unique.setdefault((item.code, item.place, item.says.say()), item)
    return list(unique.values())


def status_of(findings: Iterable[Finding]) -> str:
    severities = {item.severity for item in findings}
    return "rejected" if ERROR in severities else "reservations" if RESERVATION in severities else "ok"
