"""Writing to a drive that may be full, shared, or held by Excel or a virus scanner."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Container
from contextlib import suppress
from pathlib import Path
from typing import Any

from drafts.model.version import VERSION
from drafts.reading.formats.raw import fingerprint

WAITS = (0.05, 0.2, 0.5, 1.0)  # seconds


def digest(*contents: bytes) -> str:
    """A fingerprint at the length that the records keep."""
    return fingerprint(*contents)[:32]


def short_hash(text: str) -> str:
    return fingerprint(text.encode(errors="replace"))[:6]


def write_durably(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def move(source: Path, target: Path) -> None:
    """Moves in one step. Raises PermissionError if something still holds either path after a few tries."""
    target.parent.mkdir(parents=True, exist_ok=True)
    for wait in WAITS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait)
    source.replace(target)


def replace_file(target: Path, work: Path, write: Callable[[Path], object]) -> None:
    """Readers see the old file or the new one, never part of either."""
    write(staged := work / target.name)
    move(staged, target)


def sealed(body: bytes) -> bytes:
    """`body` under a checksum that only this release accepts."""
    return fingerprint(VERSION.encode(), body).encode() + b"\n" + body


def unsealed(path: Path) -> bytes | None:
    """The body of a sealed file; None if the file is missing, damaged, half written or another release's."""
    with suppress(OSError):
        body = (content := path.read_bytes()).partition(b"\n")[2]
        if content == sealed(body):
            return body
    return None


def write_sealed(path: Path, body: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(sealed(body))


def keep_only(folder: Path, names: Container[str]) -> None:
    """Deletes the other files of a cache, as far as it can."""
    for path in folder.glob("*"):
        if path.name not in names:
            with suppress(OSError):
                path.unlink()


class Cache:
    """What earlier runs found out. Deleting or damaging it costs only time."""

    def __init__(self, path: Path) -> None:
        body = unsealed(path) or b"{}"
        self.path, self.checksum = path, digest(body)
        self.parts: dict[str, dict[str, Any]] = json.loads(body)

    def __getitem__(self, part: str) -> dict[str, Any]:
        return self.parts.setdefault(part, {})

    def save(self, work: Path) -> None:
        body = json.dumps(self.parts, separators=(",", ":")).encode()
        if digest(body) != self.checksum:
            with suppress(OSError):
                replace_file(self.path, work, lambda staged: staged.write_bytes(sealed(body)))
