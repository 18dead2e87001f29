"""The copy of its inputs that a report keeps, and how to tell an edited workbook from one only zipped again."""

from __future__ import annotations

import io
import zlib
from collections.abc import Mapping
from pathlib import Path
from zipfile import BadZipFile, ZipFile, ZipInfo

from drafts.batch.store.disk import digest

COPY = "worked-from.zip"
_FOLDER = "input/"
_LARGEST = 500_000_000  # bytes, unpacked


def packed(files: Mapping[str, bytes]) -> bytes:
    """Files by their sources, as an input folder. The same files always give the same bytes."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for source, content in files.items():
            entry = ZipInfo(_FOLDER + source)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content)
    return buffer.getvalue()


def unpacked(path: Path) -> dict[str, bytes]:
    """The files in a kept copy, by name; empty if the copy is missing or damaged."""
    try:
        with ZipFile(io.BytesIO(path.read_bytes())) as archive:
            return {name.removeprefix(_FOLDER): archive.read(name) for name in archive.namelist()}
    except (FileNotFoundError, BadZipFile, zlib.error):
        return {}


def kept_workbook(path: Path) -> bytes | None:
    """The survey's own workbook, which is the first in the copy, whatever it is called today."""
    return next(iter(unpacked(path).values()), None)


def essence(content: bytes) -> str:
    """A workbook's fingerprint without its packing, and without the properties that SharePoint writes into it."""
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            names = sorted(name for name in archive.namelist() if not name.endswith("/"))
            parts = [name for name in names if name.startswith("xl/") and not name.startswith("xl/_rels/")] or names
            if sum(entry.file_size for entry in archive.infolist()) <= _LARGEST:
                return digest(*(digest(name.encode(), archive.read(name)).encode() for name in parts))
    except (BadZipFile, zlib.error, RuntimeError, ValueError, EOFError, OSError):
        pass  # no zip, so only its bytes can tell
    return digest(content)
