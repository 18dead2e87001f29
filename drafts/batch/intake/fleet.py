"""The vessel workbooks, and how a survey gets hers."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from drafts.batch.intake.inputs import VESSELS, scan, vessel_files, why_unreadable
from drafts.method.job import Job
from drafts.model.errors import DraftsError
from drafts.model.findings import ERROR, NOTE, Finding, RefusalError, finding
from drafts.model.wording.names import imo_key, ship_key
from drafts.model.wording.text import Text, phrase
from drafts.reading.formats.raw import file_bytes, fingerprint
from drafts.reading.jobs import Vessel, read_vessel, with_vessel

Identity = tuple[str | None, str | None]  # IMO number and name, as typed


class InputChangedError(DraftsError):
    """A file is no longer what the run found it to be, or cannot be read just now."""

    def __init__(self, why: Text) -> None:
        super().__init__(why)
        self.why = why


def read_unchanged(path: str, expected: str) -> bytes:
    try:
        data = file_bytes(Path(path))
    except OSError as error:
        raise InputChangedError(why_unreadable(path, error)) from error
    if expected and fingerprint(data) != expected:
        raise InputChangedError(phrase("intake_changed"))
    return data


def identity_of(ship: Job | Vessel) -> Identity:
    return ship.fields.text("imo"), ship.fields.text("vessel")


@dataclass(frozen=True)
class VesselFiles:
    """Each file's source, path and fingerprint; the workbook is the first."""

    files: tuple[tuple[str, str, str], ...]

    @property
    def fingerprint(self) -> str:
        return fingerprint(*(f"{source}{digest}".encode() for source, _, digest in self.files))

    def read(self, spellings: Mapping[str, str]) -> Vessel:
        """The ship that these files describe. Raises RefusalError if it is unreadable or names no ship."""
        files = {source: read_unchanged(path, digest) for source, path, digest in self.files}
        vessel = read_vessel(files, spellings)
        number, name = identity_of(vessel)
        if not imo_key(number) and not ship_key(name):
            raise RefusalError(finding("vessel-workbook.nameless"))
        return vessel


@dataclass
class Fleet:
    vessels: dict[str, VesselFiles] = field(default_factory=dict)
    unusable: dict[str, Text | str] = field(default_factory=dict)  # and why: a Text is a fault of its own
    unread_maps: list[str] = field(default_factory=list)  # which the drive withheld
    _by_number: dict[str, list[str]] = field(default_factory=dict)
    _by_name: dict[str, list[str]] = field(default_factory=dict)
    _numbered: set[str] = field(default_factory=set)

    def add(self, source: str, files: VesselFiles, identity: Identity) -> None:
        self.vessels[source] = files
        if number := imo_key(identity[0]):
            self._by_number.setdefault(number, []).append(source)
            self._numbered.add(source)
        if name := ship_key(identity[1]):
            self._by_name.setdefault(name, []).append(source)

    def of(self, identity: Identity) -> list[str]:
        """Every workbook that the number or the name points at: each has a say in what her survey gets."""
        return sorted({*self._by_number.get(imo_key(identity[0]), ()), *self._by_name.get(ship_key(identity[1]), ())})

    def complete(self, job: Job, read: Callable[[VesselFiles], Vessel]) -> Job:
        """The job with what its vessel workbook adds.

        She is found by IMO number; else by name, unless the numbers show that it may be another ship.
        """
        if self.unread_maps and (not job.layout.map.source if job.layout else job.foreign):
            raise InputChangedError(phrase("intake_may_need", book=self.unread_maps[0]))
        if not job.surveys:
            return job
        number, name = identity_of(job)
        namesakes = sorted(self._by_name.get(ship_key(name), []))
        sources = self._candidates(number, namesakes)
        if len(sources) > 1:
            return _told(job, finding("vessel-workbook", job.fields.places.get("vessel"), books=sources))
        if sources:
            return self._with_her_workbook(job, read(self.vessels[sources[0]]), namesakes)
        return self._without_her_workbook(job, namesakes)

    def _candidates(self, number: str | None, namesakes: list[str]) -> list[str]:
        """The workbooks with her number; else her namesakes, but for those that have another number."""
        if numbered := self._by_number.get(imo_key(number)):
            return sorted(numbered)
        return [source for source in namesakes if not (_is_given(number) and source in self._numbered)]

    def _with_her_workbook(self, job: Job, vessel: Vessel, namesakes: list[str]) -> Job:
        number, _ = identity_of(job)
        if imo_key(number) not in self._by_number and _is_given(number):
            return _told(with_vessel(job, vessel), _doubt(job, namesakes, "unnumbered", book=vessel.source))
        if _names_agree(job, vessel):
            return with_vessel(job, vessel)
        other = vessel.fields.text("vessel")
        if namesakes:
            return _without_vessel(job, _doubt(job, namesakes, "main", book=vessel.source, other=other))
        return _told(with_vessel(job, vessel), _doubt(job, namesakes, "renamed", book=vessel.source, other=other))

    def _without_her_workbook(self, job: Job, namesakes: list[str]) -> Job:
        number, _ = identity_of(job)
        if not (job.tables and (job.layout or "lbp" in job.fields)):
            self._wait_for_unread()
        if namesakes and not is_imo_number(number):
            return _without_vessel(job, _doubt(job, namesakes, "mistyped"))
        if namesakes:  # two ships may well share a name
            doubt = _doubt(job, namesakes, "namesake")
            return _told(job, doubt.rated(NOTE)) if job.tables else _without_vessel(job, doubt)
        unusable = [] if job.tables else list(self.unusable.items())[:3]
        return _told(
            job, *(finding("vessel-workbook.unreadable", book=book, why=why).rated(NOTE) for book, why in unusable)
        )

    def _wait_for_unread(self) -> None:
        """A vessel workbook that the drive withheld may be the one that a survey needs."""
        for book, why in self.unusable.items():
            if isinstance(why, str):
                raise InputChangedError(phrase("intake_may_need", book=book))


def _is_given(number: str | None) -> bool:
    """Whether an IMO number is more than a blank, a dash or noughts."""
    return bool(re.search(r"[1-9]", number or ""))


def _doubt(job: Job, namesakes: list[str], wording: str, **values: object) -> Finding:
    number, name = identity_of(job)
    values |= {"number": number, "name": name, "namesakes": namesakes}
    return finding(f"vessel-in-doubt.{wording}", job.fields.places.get("imo"), tonnes=None, **values)


def is_imo_number(number: str | None) -> bool:
    """Seven digits, of which the last checks the others.

    >>> is_imo_number("IMO 9074729"), is_imo_number("9074792"), is_imo_number("907472")
    (True, False, False)
    """
    digits = [int(digit) for digit in imo_key(number)]
    return bool(digits) and sum(digit * (7 - at) for at, digit in enumerate(digits[:6])) % 10 == digits[6]


def _names_agree(job: Job, vessel: Vessel) -> bool:
    """Whether one has no name, or they share one, present or former."""
    ours, theirs = (ship_key(ship.fields.text("vessel")) for ship in (job, vessel))
    return not ours or not theirs or ours in _names(vessel) or theirs in _names(job)


def _names(ship: Job | Vessel) -> set[str]:
    present, former = (ship.fields.text(key) or "" for key in ("vessel", "former_names"))
    listed = re.split(r"[,;()\n]|\s/\s|\b(?:ex|экс|екс)\b", f"{present};{former}", flags=re.IGNORECASE)
    return {ship_key(name) for name in (present, former, *listed, *former.split("/"))}


def _told(job: Job, *findings: Finding) -> Job:
    return replace(job, findings=[*job.findings, *findings])


def _without_vessel(job: Job, why: Finding) -> Job:
    """A survey that has its own particulars may do without her workbook."""
    return _told(job, why if job.layout or "lbp" in job.fields else why.rated(ERROR))


def read_fleet(folder: Path | None, spellings: Mapping[str, str]) -> Fleet:
    """The ships in the vessels folder `folder`, for a workbook that is calculated outside a run."""
    fleet = Fleet()
    inputs = scan(folder, prefix=f"{VESSELS}/") if folder else {}
    for source, names in vessel_files(inputs).items():
        files = VesselFiles(tuple((name, inputs[name].path, "") for name in names))
        try:
            fleet.add(source, files, identity_of(files.read(spellings)))
        except RefusalError as refusal:
            fleet.unusable[source] = refusal.finding.says
        except InputChangedError as error:
            fleet.unusable[source] = str(error)
    return fleet
