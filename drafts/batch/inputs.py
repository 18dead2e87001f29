"""Finds the workbooks under the input folder, and tells which have changed without reading those that have not."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from drafts.model.errors import DraftsError
from drafts.reading.formats.files import file_bytes, fingerprint

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
TABLES = (".csv", ".tsv", ".txt", ".pdf")
VESSELS, LAYOUTS = "vessels", "layouts"
SETTLED = 2.0  # seconds; also the coarsest clock of a file system
PAUSE, PAUSES = 0.7, 4  # while a fresh file may still be growing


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


def scan(folder: Path, skip: Path | None = None, prefix: str = "") -> dict[str, Input]:
    """By source. A folder that cannot be listed is an error: its surveys must not be taken for deleted."""
    try:
        return dict(sorted(_walk(str(folder), prefix, str(skip), {str(folder)})))
    except OSError as error:
        name = str(error.filename or folder).removeprefix("\\\\?\\")
        raise DraftsError(
            f"The input folder {name} cannot be read ({error.strerror}). Check the drive and the name."
        ) from error


def _walk(folder: str, prefix: str, skip: str, visited: set[str]) -> Iterator[tuple[str, Input]]:
    with os.scandir(folder) as listing:
        entries = [entry for entry in listing if not entry.name.startswith((".", "~$")) and entry.name != "__MACOSX"]
    for entry in entries:
        source = prefix + entry.name.encode(errors="backslashreplace").decode()
        if entry.is_dir():
            real = os.path.realpath(entry.path)
            if entry.path != skip and real not in visited:  # a link may lead in a circle
                yield from _walk(entry.path, f"{source}/", skip, visited | {real})
        elif source.lower().endswith(WORKBOOKS + TABLES if is_vessel(source) else WORKBOOKS):
            try:
                if entry.is_file():
                    yield source, Input.at(entry.path, entry.stat())
            except FileNotFoundError:
                continue  # gone since it was listed


def vessel_files(sources: Mapping[str, object]) -> dict[str, list[str]]:
    """Each vessel workbook, followed by the CSV, text and PDF tables in the folder of the same name beside it."""
    files = {source: [source] for source in sources if is_vessel(source) and source.lower().endswith(WORKBOOKS)}
    folders = {source.rpartition(".")[0].casefold(): own for source, own in files.items()}
    for source in sources:
        if source.lower().endswith(TABLES) and (own := folders.get(source.rpartition("/")[0].casefold())):
            own.append(source)
    return files


def fingerprints(inputs: Mapping[str, Input], cache: dict[str, Any]) -> tuple[dict[str, str], dict[str, str]]:
    """Each file's fingerprint, and for those that cannot be read just now, why not. Keeps `cache` up to date."""
    for gone in cache.keys() - inputs.keys():
        del cache[gone]
    found = {
        source: cache[source][1] for source, own in inputs.items() if tuple(cache.get(source, [()])[0]) == own.signature
    }
    pending, held = {source: own for source, own in inputs.items() if source not in found}, dict[str, str]()
    for _ in range(PAUSES):
        if any(own.is_fresh for own in pending.values()) or held:
            time.sleep(PAUSE)
        for source, own in list(pending.items()):
            try:
                digest, now = fingerprint(file_bytes(Path(own.path))), Input.at(own.path, Path(own.path).stat())
            except OSError as error:
                held[source] = f"cannot be read just now ({error.strerror})"
                continue
            if now.signature[:2] != own.signature[:2]:
                pending[source], held[source] = now, "is still being copied or saved"
                continue
            found[source] = digest
            del pending[source]
            held.pop(source, None)
            if not now.is_fresh:  # else a change within the same tick of the clock would go unseen
                cache[source] = [list(own.signature), digest]
        if not pending:
            break
    return found, held
