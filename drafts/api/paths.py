"""The files that a caller names, and the input folder that they lie in."""

from __future__ import annotations

from itertools import count
from os import PathLike
from pathlib import Path

from drafts.batch.intake.inputs import LAYOUTS, VESSELS
from drafts.model.errors import DraftsError
from drafts.model.version import SETTINGS
from drafts.reading.formats.raw import file_bytes

Pathish = str | PathLike[str]


def with_suffix(path: Pathish, suffix: str) -> Path:
    return Path(path) if Path(path).suffix.lower() == suffix else Path(f"{path}{suffix}")


def bytes_of(file: Path) -> bytes:
    try:
        return file_bytes(file)
    except OSError as error:
        raise DraftsError(f"{file} cannot be read ({error.strerror}).") from error


def write_beside(target: Path, content: bytes) -> Path:
    """Writes under the first name that is free, or that holds these very bytes, and returns that path."""
    names = (target.with_stem(f"{target.stem} ({number})") if number > 1 else target for number in count(1))
    try:
        free = next(path for path in names if not path.exists() or (path.is_file() and file_bytes(path) == content))
        if not free.exists():
            free.parent.mkdir(parents=True, exist_ok=True)
            free.write_bytes(content)
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be written ({error.strerror}).") from error
    return free


def input_folder_of(file: Path) -> Path | None:
    return next(filter(_is_input_folder, file.resolve().parents[:8]), None)


def _is_input_folder(folder: Path) -> bool:
    """Whether this is an input folder. A folder called "layouts" in it is too common to tell by itself."""
    keeps_maps = (folder / LAYOUTS).is_dir() and (folder.parent / SETTINGS).is_file()
    return folder.name == "input" or (folder / VESSELS).is_dir() or keeps_maps
