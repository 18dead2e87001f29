"""Which report a workbook is, wherever it lies."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from drafts.batch.store.folders import Stored
from drafts.model.records.result import Result
from drafts.model.summary import Summary
from drafts.model.wording.names import imo_key, ship_key

_SEPARATORS = str.maketrans("АВСЕНІКМОРТХ", "ABCEHIKMOPTX", " \u00a0-‐‑–—№#")


def _plain(text: str | None) -> str:
    """The text without what does not tell two numbers apart.

    >>> _plain("rb - 2612") == _plain("RВ2612"), _plain("26/12") == _plain("261/2")
    (True, False)
    """
    return unicodedata.normalize("NFC", text or "").upper().translate(_SEPARATORS)


def _differ(ours: str | None, theirs: str | None) -> bool:
    """Filling in a blank is no difference."""
    return bool(ours and theirs) and _plain(ours) != _plain(theirs)


class Twin(NamedTuple):
    """Another workbook with the same number."""

    source: str
    is_issued: bool
    is_archived: bool = False  # its workbook has been taken away

    @classmethod
    def of_stored(cls, stored: Stored) -> Twin | None:
        """The twin that a folder's report tells of."""
        if not (words := stored.run.get("twin")):
            return None
        return cls(words[1], words[0] == "issued", "archived" in words[2:])

    def as_json(self) -> list[str]:
        """The twin as a record keeps it.

        >>> Twin("a.xlsx", is_issued=False).as_json(), Twin("a.xlsx", is_issued=True, is_archived=True).as_json()
        (['draft', 'a.xlsx'], ['issued', 'a.xlsx', 'archived'])
        """
        words = ["issued" if self.is_issued else "draft", self.source]
        return [*words, "archived"] if self.is_archived else words


class Identity(NamedTuple):
    """What a report is known by. `content` is the fingerprint of its workbook."""

    summary: Summary
    firm: str | None
    content: str

    @classmethod
    def of(cls, record: Result, content: str) -> Identity:
        return cls(Summary.of(record), record.get("firm"), content)

    @classmethod
    def of_stored(cls, stored: Stored) -> Identity:
        return cls(Summary(*stored.brief), stored.firm, stored.run["content"])

    @property
    def number(self) -> str:
        """The survey's number in plain form; empty if it has none, or only a dash or "n/a"."""
        number = _plain(self.summary.survey_no)
        return "" if number in ("N/A", "Б/H", "TBA", "?") else number

    @property
    def key(self) -> str:
        """The number, or else the content's fingerprint. Two workbooks can be one report only if they share it."""
        return self.number or self.content

    def _has_ship_of(self, other: Identity) -> bool:
        ours, theirs = self.summary, other.summary
        if imo_key(ours.imo) and imo_key(theirs.imo):
            return imo_key(ours.imo) == imo_key(theirs.imo)
        return ship_key(ours.vessel) == ship_key(theirs.vessel)

    def _has_firm_of(self, other: Identity) -> bool:
        """A workbook that names no firm is the firm's own."""
        ours, theirs = ("".join(filter(str.isalnum, _plain(one.firm))) for one in (self, other))
        return not ours or not theirs or ours == theirs

    def is_same(self, other: Identity) -> bool:
        return self.key == other.key and self._has_firm_of(other) and self._has_ship_of(other)

    def continues(self, gone: Identity) -> bool:
        """Whether it is the report whose workbook has gone, though it may have been edited on the way."""
        if self.is_same(gone) or (self.number and gone.number):
            return self.is_same(gone)
        ours, theirs = ((one.started, one.operation, one.voyage, one.role) for one in (self.summary, gone.summary))
        return bool(self.summary.started) and ours == theirs and self._has_firm_of(gone) and self._has_ship_of(gone)

    def is_other_port(self, issued: Identity) -> bool:
        """Whether it is the voyage's other end. A corrected operation leaves the port and the date as they were."""
        ours, theirs = self.summary, issued.summary
        is_reversed = {ours.operation, theirs.operation} == {"loading", "discharging"}
        return is_reversed and (_differ(ours.port, theirs.port) or _differ(ours.started, theirs.started))

    def is_other_job(self, issued: Identity) -> bool:
        """Whether it is another call of the ship, whatever its number: another day, and another voyage or port."""
        ours, theirs = self.summary, issued.summary
        is_elsewhere = _differ(ours.voyage, theirs.voyage) or _differ(ours.port, theirs.port)
        return self.is_other_port(issued) or (is_elsewhere and _differ(ours.started, theirs.started))

    def replaces(self, issued: Identity) -> bool:
        """Whether it is another job saved under the same file name, and no correction of the issued one."""
        if self.number and issued.number and self.number != issued.number:
            return True
        if self.number and self.is_other_port(issued):
            return True
        ours, theirs = self.summary, issued.summary
        if ours.started == theirs.started or ours.finished == theirs.finished:
            return False
        same_call = (ours.voyage, ours.port, ours.operation) == (theirs.voyage, theirs.port, theirs.operation)
        return not self._has_ship_of(issued) or not (same_call or (self.number and issued.number))


def is_issued(stored: Stored, added_to: bool) -> bool:
    """Whether a folder holds an issued report. `added_to` says that it holds a file of the user's."""
    if not stored.brief or ((twin := Twin.of_stored(stored)) and twin.is_issued):
        return False
    summary = Summary(*stored.brief)
    return bool(summary.issued_on or summary.revision > 1 or added_to) and summary.has_figures and summary.is_ours


def _groups(identities: Iterable[tuple[str, Identity]]) -> Iterable[list[tuple[str, Identity]]]:
    by_key = defaultdict(list)
    for source, identity in identities:
        if identity.summary.is_ours:
            by_key[identity.key].append((source, identity))
    return (group for group in by_key.values() if len(group) > 1)


def twins(live: Mapping[str, Identity], issued: Collection[str]) -> dict[str, Twin]:
    """The twin of each workbook that shares its number.

    The number belongs to the issued report with the latest revision; else to the first that has a date of issue.
    """

    def precedence(entry: tuple[str, Identity]) -> tuple[object, ...]:
        source, summary = entry[0], entry[1].summary
        return source not in issued, -summary.revision, not summary.has_figures, summary.issued_on or "~", source

    found = {}
    for group in _groups(live.items()):
        group.sort(key=precedence)
        for source, identity in group:
            first = next(name for name, other in group if identity.is_same(other))
            summary = live[first].summary
            if first in issued or (summary.issued_on and summary.has_figures):
                if first != source:
                    found[source] = Twin(first, is_issued=True)
            elif identity.number:
                others = (name for name, other in group if name != source and identity.is_same(other))
                if other_source := next(others, None):
                    found[source] = Twin(other_source, is_issued=False)
    return found
