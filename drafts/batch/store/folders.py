"""A set of output folders, each of which appears whole or not at all, and is archived rather than lost.

A folder's JSON record says under "run" what it was made from and what files it has. That makes the
folders the whole truth: the cache only saves reading them.
"""

from __future__ import annotations

import errno
import json
import os
import re
import shutil
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, cast

from drafts.batch.store.copies import COPY, essence
from drafts.batch.store.disk import digest, move, replace_file, short_hash, write_durably
from drafts.model.records.result import Result
from drafts.model.records.run import Origin, Run, RunBrief
from drafts.model.records.voyage import VoyageRecord
from drafts.writing.records.result import as_text

Record = dict[str, Any]  # of any kind
LONGEST_NAME = 60  # characters: at four bytes each, still within any file system's limit
COPY_MARK = " copy"  # in the name of an archived folder that was a user's copy of another
# Added to an issued folder without a change to its record.
TRANSLATION = re.compile(r"(report|certificate|letter-of-reserve|notice)(-.+)?-(en|ru|uk)\.(pdf|html)")
_WRITERS = 3
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_OURS = {"report.html", "constant-certificate.html", "statement.html"}
_LITTER = re.compile(r"(~\$|\.).*|(eh)?thumbs\.db(:.*)?|desktop\.ini|@eaDir|__MACOSX|Icon\r|.*\.tmp", re.IGNORECASE)


class Stored(NamedTuple):
    run: RunBrief  # empty if the record is missing or damaged
    brief: Any
    intact: bool  # every file is there, as it was written
    written: float
    firm: str | None = None


def safe_name(text: str, longest: int = LONGEST_NAME) -> str:
    """A user's text as a name that every system takes, and that leads nowhere else.

    >>> safe_name("../M/V Tern: 1?"), safe_name("CON")
    ('_M_V Tern_ 1_', '_CON')
    """
    name = re.sub(r'[\0-\x1f\x7f<>:"/\\|?*#%]', "_", text).strip(". ") or "_"
    if len(name) > longest:
        name = f"{name[: longest - 7].rstrip('. ')}~{short_hash(text)}"
    return f"_{name}" if _RESERVED.fullmatch(name) else name


def _checksum(record: Record) -> str:
    unsealed = record | {"run": {key: value for key, value in record["run"].items() if key != "checksum"}}
    return digest(json.dumps(unsealed, sort_keys=True).encode())


def stage(
    folder: Path, record_name: str, record: Mapping[str, object], origin: Origin, files: Mapping[str, bytes]
) -> Run:
    """Writes a folder where no one looks, the record last. Gives the `run` that was added to the record."""
    folder.mkdir()
    with ThreadPoolExecutor(_WRITERS) as beside:  # each file waits for the drive, and the record is made meanwhile
        writing = [beside.submit(write_durably, folder / name, content) for name, content in files.items()]
        run: Run = {
            **origin,
            "parts": {name: essence(content) for name, content in files.items() if name.endswith(".xlsx")},
            "files": {name: digest(content) for name, content in files.items()},
            "checksum": "",
        }
        written = {**record, "run": run}
        run["checksum"] = _checksum(written)
        write_durably(folder / "record.part", as_text(written).encode(errors="replace"))
    for file in writing:
        file.result()
    (folder / "record.part").replace(folder / record_name)
    return run


def read_record(path: Path) -> Record | None:
    """The record stored at `path`; None if it is missing, damaged or edited."""
    with suppress(FileNotFoundError, IsADirectoryError, ValueError, KeyError, TypeError, AttributeError):
        record: Record = json.loads(path.read_bytes())
        if record["run"]["checksum"] == _checksum(record):
            return record
    return None


def read_result(path: Path) -> Result | None:
    return cast(Result | None, read_record(path))


def read_voyage(path: Path) -> VoyageRecord | None:
    return cast(VoyageRecord | None, read_record(path))


class FolderStore:
    def __init__(
        self, output: Path, kind: str, record_name: str, brief: Callable[[Any], object], cache: Record
    ) -> None:
        self.output, self.kind, self.record_name, self.brief, self.cache = output, kind, record_name, brief, cache
        self.root = output / kind
        self.archived: list[str] = []
        self.stored: dict[str, Stored] = {}
        self.added_to: set[str] = set()  # the folders that hold a file of the user's
        self.unreadable: dict[str, str] = {}  # and why
        self.parking = output / ".drafts" / "replaced" / kind
        self._recover()
        for folder, listing in self._walk(str(self.root), "") if self.root.is_dir() else ():
            cached = cache.get(folder)
            try:
                stored = (
                    Stored(*cached[1])
                    if cached and cached[0] == listing
                    else self._inspect(self.root / folder, listing)
                )
            except OSError as error:
                self.unreadable[folder] = error.strerror or str(error)
            else:
                self._remember(folder, listing, stored)
        for gone in cache.keys() - self.stored.keys():
            del cache[gone]

    def _recover(self) -> None:
        """Finishes or undoes each replacement in which a run was stopped."""
        for note in self.parking.glob("*.txt"):
            folder, parked = note.read_text(encoding="utf-8", errors="replace"), note.with_suffix("")
            try:
                if parked.exists():
                    move(parked, self._in_archive(folder) if (self.root / folder).exists() else self.root / folder)
                note.unlink()
            except OSError as error:
                self.unreadable[folder] = error.strerror or str(error)

    def is_out_of_reach(self, folder: str) -> bool:
        return any(f"{folder}/".startswith(f"{closed}/") for closed in self.unreadable)

    def _walk(self, path: str, folder: str) -> Iterator[tuple[str, dict[str, list[int]]]]:
        try:
            with os.scandir(path) as listing:
                entries = list(listing)
            if folder and any(entry.name == self.record_name or entry.name in _OURS for entry in entries):
                yield folder, _listing(entries)
                return
        except OSError as error:
            if not folder:
                raise
            self.unreadable[folder] = error.strerror or str(error)
            return
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from self._walk(entry.path, f"{folder}/{entry.name}".lstrip("/"))

    def inspect(self, path: Path) -> tuple[Stored, bool]:
        """What a folder that the store does not list holds, and whether a file of the user's is among it."""
        listing = _listing_of(path)
        record = read_record(path / self.record_name)
        stored = self._stored(record, listing, True) if record else Stored({}, None, False, 0.0)
        return stored, self._is_added_to(listing, stored)

    def refresh(self, folder: str) -> None:
        listing = _listing_of(self.root / folder)
        self._remember(folder, listing, self._inspect(self.root / folder, listing))

    def give_up(self, folder: str, error: OSError) -> None:
        """Leaves the folder alone for the rest of the run."""
        self.unreadable[folder] = error.strerror or str(error)
        self.stored.pop(folder, None)
        self.cache.pop(folder, None)

    def _inspect(self, path: Path, listing: Mapping[str, list[int]]) -> Stored:
        record = read_record(path / self.record_name)
        if record is None:
            return Stored({}, None, False, 0.0)
        intact = all(
            name in listing and self._is_as_written(path / name, record["run"]) for name in record["run"]["files"]
        )
        return self._stored(record, listing, intact)

    def damaged(self, folder: str) -> list[str]:
        """The files of a folder that have gone, or are not as they were written."""
        run = (self.record(folder) or {}).get("run", {})
        paths = (self.root / folder / name for name in run.get("files", ()))
        return [path.name for path in paths if not (path.is_file() and self._is_as_written(path, run))]

    def _is_as_written(self, path: Path, run: Run) -> bool:
        try:
            content, parts = path.read_bytes(), run.get("parts", {}).get(path.name)
            return digest(content) == run["files"][path.name] or (parts is not None and essence(content) == parts)
        except PermissionError:
            return True  # open in Excel; saving it will change its time, and it is looked at again then

    def _stored(self, record: Mapping[str, Any], listing: Mapping[str, list[int]], intact: bool) -> Stored:
        run = record["run"] | {"files": list(record["run"]["files"])}
        run["files"] += sorted(filter(TRANSLATION.fullmatch, listing.keys() - run["files"]))
        return Stored(run, self.brief(record), intact, listing[self.record_name][1] / 1e9, record.get("firm"))

    def _is_added_to(self, listing: Mapping[str, list[int]], stored: Stored) -> bool:
        return bool(listing.keys() - {self.record_name, COPY, *stored.run.get("files", ())})

    def _remember(self, folder: str, listing: Mapping[str, list[int]], stored: Stored) -> None:
        self.stored[folder], self.cache[folder] = stored, [listing, stored]
        self.added_to.discard(folder)
        if self._is_added_to(listing, stored):
            self.added_to.add(folder)

    def record(self, folder: str) -> Record | None:
        return read_record(self.root / folder / self.record_name)

    def publish(self, staged: Path, folder: str, record: Mapping[str, Any]) -> None:
        """Puts the staged folder in place of `folder`.

        Raises OSError if either folder is held; the old one then stays as it was.
        """
        target = self.root / folder
        if not target.exists():
            move(staged, target)
        elif record.get("revision", 1) > 1:
            self._carry_over(target, staged)
            self._swap(staged, folder, keep=False)
        else:
            self._swap(staged, folder, keep=self._holds_more_than(folder, staged))
        listing = _listing_of(target)
        self._remember(folder, listing, self._stored(record, listing, True))

    def _carry_over(self, old: Path, staged: Path) -> None:
        """The superseded documents go into a folder of their own; all else keeps its place."""
        record = read_record(old / self.record_name) or {}
        ours, number = {COPY, *record.get("run", {}).get("files", ())}, record.get("revision", 1)
        names = (f"revision-{number}" + "_" * more for more in count())
        (earlier := staged / next(name for name in names if not (old / name).exists())).mkdir()
        for path in old.iterdir():
            if path.name == self.record_name:  # renamed, so that a script finds one result.json a workbook
                target = earlier / f"{path.stem}-{number}{path.suffix}"
            elif path.name in ours or TRANSLATION.fullmatch(path.name) or (staged / path.name).exists():
                target = earlier / path.name
            elif path.name.startswith(("~$", ".~lock")):
                continue
            else:
                target = staged / path.name
            if path.is_dir():
                shutil.copytree(path, target, symlinks=True)
            else:
                shutil.copy2(path, target)

    def _swap(self, staged: Path, folder: str, keep: bool) -> None:
        """The old folder waits outside the run's work folder, with a note of its place, until the new one is in."""
        target, parked = self.root / folder, self.parking / digest(folder.encode(errors="replace"))
        self.parking.mkdir(parents=True, exist_ok=True)
        write_durably(note := parked.with_suffix(".txt"), folder.encode(errors="replace"))
        move(target, parked)
        try:
            move(staged, target)
        except OSError:
            move(parked, target)
            raise
        with suppress(PermissionError):  # the next run archives it
            move(parked, self._in_archive(folder) if keep else staged.with_suffix(".spent"))
            if keep:
                self.archived.append(f"{self.kind}/{folder}")
            note.unlink()
        shutil.rmtree(staged.with_suffix(".spent"), ignore_errors=True)

    def _holds_more_than(self, folder: str, staged: Path) -> bool:
        """Whether replacing the folder would lose anything."""
        if not (self.root / folder).is_dir():
            return True
        for old in (self.root / folder).iterdir():
            new = staged / old.name
            if _LITTER.fullmatch(old.name):
                continue
            if old.name == self.record_name:
                records = [(read_record(path) or {}) | {"run": None} for path in (old, new)]
                if records[0] != records[1]:
                    return True
            elif not (old.is_file() and new.exists() and _are_alike(old.read_bytes(), new.read_bytes())):
                return True
        return False

    def _in_archive(self, folder: str, mark: str = "") -> Path:
        home, when = self.output / "archive" / self.kind / folder, datetime.now().strftime("%Y-%m-%d %H.%M.%S")
        when += mark
        return next(
            path for number in count(1) if not (path := home / f"{when} ({number})".removesuffix(" (1)")).exists()
        )

    def bring_back(self, archived: Path, folder: str, source: str, work: Path) -> None:
        """Returns an archived folder to the store as the report of `source`. Only its record changes."""
        if (record := read_record(archived / self.record_name)) is None:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        if (record["source"], record["run"].get("folder", folder)) != (source, folder):
            record |= {"source": source, "run": record["run"] | {"folder": folder}}
            record["run"]["checksum"] = _checksum(record)
            text = as_text(record).encode(errors="replace")
            replace_file(archived / self.record_name, work, lambda path: write_durably(path, text))
        move(archived, self.root / folder)
        self.refresh(folder)
        with suppress(OSError):
            for parent in archived.relative_to(self.output).parents[:-1]:
                (self.output / parent).rmdir()

    def archive(self, folder: str, is_copy: bool = False) -> Path:
        """Moves a folder to the archive, and returns where it now lies."""
        move(self.root / folder, place := self._in_archive(folder, COPY_MARK if is_copy else ""))
        self.archived.append(f"{self.kind}/{folder}")
        self.stored.pop(folder, None)
        self.cache.pop(folder, None)
        for parent in Path(folder).parents[:-1]:
            with suppress(OSError):
                (self.root / parent).rmdir()
        return place


def _are_alike(old: bytes, new: bytes) -> bool:
    return old == new or essence(old) == essence(new)


def _listing_of(folder: Path) -> dict[str, list[int]]:
    with os.scandir(folder) as entries:
        return _listing(list(entries))


def _listing(entries: list[os.DirEntry[str]]) -> dict[str, list[int]]:
    found = ((entry.name, entry.stat()) for entry in entries if not _LITTER.fullmatch(entry.name))
    return {name: [status.st_size, status.st_mtime_ns] for name, status in found}


class FolderNames:
    """Gives each workbook a folder like its own path. No two are alike in any case, and none lies in another."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.folders: set[str] = set()
        self.parents: set[str] = set()
        for folder in taken:
            self._take(folder)

    def _take(self, folder: str) -> None:
        parts = _comparable(folder).split("/")
        self.folders.add("/".join(parts))
        self.parents.update("/".join(parts[:stop]) for stop in range(1, len(parts)))

    def new(self, source: str) -> str:
        *parents, name = source.split("/")
        folder = ""
        for parent in map(safe_name, parents):
            is_taken = _comparable(folder + parent) in self.folders
            folder += f"{parent}_/" if is_taken else f"{parent}/"
        stem, _, suffix = name.rpartition(".")
        folder += safe_name(stem if suffix == "xlsx" else f"{stem} {suffix}")
        while _comparable(folder) in self.folders or _comparable(folder) in self.parents:
            folder += f"~{short_hash(source)}"
        self._take(folder)
        return folder


def _comparable(folder: str) -> str:
    return unicodedata.normalize("NFC", folder).casefold()
