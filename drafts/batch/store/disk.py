"""Writing to a drive that may be full, shared, or held by Excel or a virus scanner."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable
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
    """In one step. Raises PermissionError if something still holds either after a few tries."""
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


class Cache:
    """What earlier runs found out. Deleting or damaging it costs only time."""

    def __init__(self, path: Path) -> None:
        self.path, self.checksum = path, b""
        self.parts: dict[str, dict[str, Any]] = {}
        with suppress(OSError):
            checksum, _, body = path.read_bytes().partition(b"\n")
            if checksum == self._checksum(body):
                self.checksum, self.parts = checksum, json.loads(body)

    @staticmethod
    def _checksum(body: bytes) -> bytes:
        return fingerprint(VERSION.encode(), body).encode()

    def __getitem__(self, part: str) -> dict[str, Any]:
        return self.parts.setdefault(part, {})

    def save(self, work: Path) -> None:
        body = json.dumps(self.parts, separators=(",", ":")).encode()
        if (checksum := self._checksum(body)) != self.checksum:
            with suppress(OSError):
                replace_file(self.path, work, lambda staged: staged.write_bytes(checksum + b"\n" + body))
