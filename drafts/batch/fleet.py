"""The vessel workbooks, and how a survey gets hers."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from filelock import FileLock

from drafts.batch.inputs import VESSELS, scan, vessel_files
from drafts.method.job import Job
from drafts.model.findings import NOTE, RefusalError, finding
from drafts.model.names import imo_key, ship_key
from drafts.model.text import Text
from drafts.reading.formats.files import file_bytes, fingerprint
from drafts.reading.jobs import Vessel, read_vessel, with_vessel

Identity = tuple[str | None, str | None]  # IMO number and name, as typed


class InputChangedError(Exception):
    """A file is no longer what the run found it to be, or cannot be read just now."""


def read_unchanged(path: str, expected: str) -> bytes:
    try:
        data = file_bytes(Path(path))
    except OSError as error:
        raise InputChangedError(f"cannot be read just now ({error.strerror})") from error
    if expected and fingerprint(data) != expected:
        raise InputChangedError("changed while it was being read")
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
        """Raises RefusalError if it is unreadable or names no ship."""
        vessel = read_vessel({source: read_unchanged(path, digest) for source, path, digest in self.files}, spellings)
        number, name = identity_of(vessel)
        if not imo_key(number) and not ship_key(name):
            raise RefusalError(finding("vessel-workbook.nameless"))
        return vessel

    def read_once(self, spellings: Mapping[str, str], spool: Path) -> Vessel:
        """The first worker that needs her parses her; the others take what it made."""
        parsed = spool / f"{self.fingerprint}.vessel"
        if not parsed.exists():
            with FileLock(parsed.with_suffix(".lock")):
                if not parsed.exists():
                    parsed.with_suffix(".part").write_bytes(pickle.dumps(self.read(spellings)))
                    parsed.with_suffix(".part").replace(parsed)
        return _unspooled(parsed)


@lru_cache(maxsize=16)
def _unspooled(path: Path) -> Vessel:
    vessel: Vessel = pickle.loads(path.read_bytes())  # our own, from a folder that only this user can write
    return vessel


@dataclass
class Fleet:
    vessels: dict[str, VesselFiles] = field(default_factory=dict)
    unusable: dict[str, Text | str] = field(default_factory=dict)  # and why
    _by_number: dict[str, list[str]] = field(default_factory=dict)
    _by_name: dict[str, list[tuple[str, bool]]] = field(default_factory=dict)

    def add(self, source: str, files: VesselFiles, identity: Identity) -> None:
        number, name = imo_key(identity[0]), ship_key(identity[1])
        self.vessels[source] = files
        self._by_number.setdefault(number, []).append(source)
        self._by_name.setdefault(name, []).append((source, bool(number)))

    def of(self, identity: Identity) -> list[str]:
        """By IMO number; else by name, unless the numbers show that it is another ship."""
        number, name = imo_key(identity[0]), ship_key(identity[1])
        namesakes = [source for source, numbered in self._by_name.get(name, []) if name and not (number and numbered)]
        return sorted(self._by_number.get(number, []) if number in self._by_number and number else namesakes)

    def complete(self, job: Job, read: Callable[[VesselFiles], Vessel]) -> Job:
        sources = self.of(identity_of(job)) if job.surveys else []
        if len(sources) == 1:
            return with_vessel(job, read(self.vessels[sources[0]]))
        if sources:
            told = [finding("vessel-workbook", job.fields.places.get("vessel"), books=sources)]
        else:
            unusable = list(self.unusable.items())[:3] if job.surveys and not job.tables else []
            told = [finding("vessel-workbook.unreadable", book=book, why=why).rated(NOTE) for book, why in unusable]
        return replace(job, findings=job.findings + told)


def read_fleet(folder: Path | None, spellings: Mapping[str, str]) -> Fleet:
    """For one workbook on its own. `folder` is the vessels folder itself."""
    fleet = Fleet()
    inputs = scan(folder, prefix=f"{VESSELS}/") if folder else {}
    for source, own in vessel_files(inputs).items():
        files = VesselFiles(tuple((name, inputs[name].path, "") for name in own))
        try:
            fleet.add(source, files, identity_of(files.read(spellings)))
        except RefusalError as refusal:
            fleet.unusable[source] = refusal.finding.says
        except InputChangedError as error:
            fleet.unusable[source] = str(error)
    return fleet
