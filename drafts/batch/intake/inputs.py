"""Finds the workbooks under the input folder, and tells which have changed without reading those that have not."""

from __future__ import annotations

import io
import os
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

from drafts.model.errors import DraftsError
from drafts.model.summary import DOCUMENTS, REPORTED
from drafts.model.wording.text import Text, phrase
from drafts.reading.endings import NOT_READ, TEXTS
from drafts.reading.formats.raw import file_bytes, fingerprint

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
TABLES = (*TEXTS, *DOCUMENTS)
VESSELS, LAYOUTS = "vessels", "layouts"
SETTLED = 2.0  # seconds; also the coarsest clock of a file system
PAUSE, PAUSES = 0.7, 4  # while a fresh file may still be growing
QUICK_TO_TEST = 1_000_000  # bytes of fresh files; testing more would take as long as the pause
# What systems and file servers keep for themselves, besides the names that start with a dot.
_HOUSEKEEPING = re.compile(
    r"\$recycle\.bin|recycler|system volume information|dfsrprivate|lost\+found|__macosx|network trash folder"
    r"|temporary items|[#@]recycle|[#~]snapshot|@eadir|@tmp|@sharebin|@recently-snapshot|@gmt-[\d.-]+|~\$.*|\..*",
    re.IGNORECASE | re.DOTALL,
)
_ICLOUD_STUB = re.compile(r"\.(.+)\.icloud")  # stands in for a file that is only in the cloud
_ONLINE_ONLY_WINDOWS = 0x1000 | 0x40000 | 0x400000  # offline, recall on open, recall on data access
_ONLINE_ONLY_MAC = 0x40000000  # dataless


class Input(NamedTuple):
    path: str
    signature: tuple[int, int, int]  # size, and the times of its last changes in nanoseconds

    @classmethod
    def at(cls, path: str, status: os.stat_result) -> Input:
        return cls(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))

    @property
    def is_fresh(self) -> bool:
        return abs(time.time() - max(self.signature[1:]) / 1e9) < SETTLED


def long_path(path: Path) -> Path:
    """Absolute; on Windows in the form that has no limit of 260 characters."""
    text = str(path.resolve())
    if os.name != "nt" or text.startswith("\\\\?\\"):
        return Path(text)
    return Path("\\\\?\\UNC" + text[1:] if text.startswith("\\\\") else "\\\\?\\" + text)


def is_vessel(source: str) -> bool:
    return source.casefold().startswith(f"{VESSELS}/")


def may_be_map(source: str) -> bool:
    return source.casefold().startswith(f"{LAYOUTS}/")


def is_reported(source: str) -> bool:
    """Whether it lies among other parties' reports."""
    return source.casefold().startswith(f"{REPORTED}/")


def _endings_read(source: str) -> tuple[str, ...]:
    if is_vessel(source):
        return WORKBOOKS + TABLES + NOT_READ
    return WORKBOOKS + DOCUMENTS if is_reported(source) else WORKBOOKS


def scan(folder: Path, skip: Path | None = None, prefix: str = "") -> dict[str, Input]:
    """The input files, by source.

    A folder that cannot be listed is an error: its surveys must not be taken for deleted.
    """
    try:
        return dict(sorted(_walk(str(folder), prefix, str(skip), {str(folder)})))
    except OSError as error:
        name = str(error.filename or folder).removeprefix("\\\\?\\")
        raise DraftsError(
            f"The input folder {name} cannot be read ({error.strerror}). Check the drive and the name."
        ) from error


def _walk(folder: str, prefix: str, skip: str, visited: set[str]) -> Iterator[tuple[str, Input]]:
    with os.scandir(folder) as listing:
        entries = {entry.name: entry for entry in listing}
    for entry in entries.values():
        stub = _ICLOUD_STUB.fullmatch(entry.name)
        name = stub[1] if stub and stub[1] not in entries else entry.name
        if _HOUSEKEEPING.fullmatch(name):
            continue
        source = prefix + name.encode(errors="backslashreplace").decode()
        if entry.is_dir():
            real = os.path.realpath(entry.path)
            if entry.path != skip and real not in visited:  # a link may lead in a circle
                yield from _walk(entry.path, f"{source}/", skip, visited | {real})
        elif source.lower().endswith(_endings_read(source)):
            path = entry.path.removesuffix(entry.name) + name
            try:
                if entry.is_file():
                    yield source, Input.at(path, entry.stat())
            except FileNotFoundError:
                continue  # gone since it was listed
            except OSError:
                yield source, Input(path, (0, 0, 0))  # it is there, and reading it will tell what is wrong


def why_unreadable(path: str, error: OSError) -> Text:
    if _is_online_only(Path(path)):
        return phrase("intake_in_cloud")
    return phrase("run_unreadable", why=error.strerror)


def _is_online_only(path: Path) -> bool:
    with suppress(OSError):
        if not path.exists():
            return path.with_name(f".{path.name}.icloud").exists()
        status = path.stat()
        windows, mac = getattr(status, "st_file_attributes", 0), getattr(status, "st_flags", 0)
        return bool(windows & _ONLINE_ONLY_WINDOWS or mac & _ONLINE_ONLY_MAC)
    return False


def vessel_files(sources: Mapping[str, object]) -> dict[str, list[str]]:
    """Each vessel workbook, followed by the files in the folder of the same name beside it."""
    files: dict[str, list[str]] = {}
    folders: dict[str, list[str]] = {}
    for source in sorted(filter(is_vessel, sources), key=lambda source: source.count("/")):
        if hers := folders.get(source.rpartition("/")[0].casefold()):
            hers.append(source)
        elif source.lower().endswith(WORKBOOKS):
            files[source] = folders[source.rpartition(".")[0].casefold()] = [source]
    return files


def _is_whole_zip(path: str) -> bool:
    """A zip ends with the list of its parts and their checksums, so one that is half written cannot pass."""
    with suppress(Exception), ZipFile(io.BytesIO(file_bytes(Path(path)))) as archive:
        parts = archive.infolist()
        from_the_start = min(part.header_offset for part in parts) == 0  # and not a zip within it
        small = sum(part.file_size for part in parts) < 30 * QUICK_TO_TEST
        return from_the_start and small and archive.testzip() is None
    return False


def _may_be_growing(fresh: Sequence[Input]) -> bool:
    return sum(file.signature[0] for file in fresh) > QUICK_TO_TEST or not all(
        _is_whole_zip(file.path) for file in fresh
    )


def touched(inputs: Mapping[str, Input], cache: Mapping[str, Any]) -> list[str]:
    """The files that are new, or not as `fingerprints` last left them in its cache."""
    return [source for source, file in inputs.items() if tuple(cache.get(source, [()])[0]) != file.signature]


def fingerprints(inputs: Mapping[str, Input], cache: dict[str, Any]) -> tuple[dict[str, str], dict[str, Text]]:
    """Each file's fingerprint, and for those that cannot be read just now, why not. Keeps `cache` up to date."""
    for gone in cache.keys() - inputs.keys():
        del cache[gone]
    pending, held = {source: inputs[source] for source in touched(inputs, cache)}, dict[str, Text]()
    found = {source: cache[source][1] for source in inputs if source not in pending}
    for _ in range(PAUSES):
        if held or _may_be_growing([file for file in pending.values() if file.is_fresh]):
            time.sleep(PAUSE)
        for source, file in list(pending.items()):
            try:
                digest, now = fingerprint(file_bytes(Path(file.path))), Input.at(file.path, Path(file.path).stat())
            except OSError as error:
                held[source] = why_unreadable(file.path, error)
                continue
            if now.signature[:2] != file.signature[:2]:
                pending[source], held[source] = now, phrase("intake_growing")
                continue
            found[source] = digest
            del pending[source]
            held.pop(source, None)
            if not now.is_fresh:  # else a change within the same tick of the clock would go unseen
                cache[source] = [list(file.signature), digest]
        if not pending:
            break
    return found, held
