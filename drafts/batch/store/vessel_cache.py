"""Each vessel as she was read and audited, kept between runs. Deleting or damaging it costs only time."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from drafts.batch.intake.fleet import VesselFiles
from drafts.batch.store.disk import digest, keep_only, unsealed, write_sealed
from drafts.batch.store.plain_data import FORMAT, from_json, to_json
from drafts.reading.jobs import Vessel


class VesselCache(NamedTuple):
    folder: Path
    locks: Path  # a local folder of this run's
    spellings: tuple[tuple[str, str], ...]  # the firm's own words, which bear on how she is read

    def read(self, files: VesselFiles) -> Vessel:
        """The ship that these files describe. Raises RefusalError if she is unreadable or names no ship."""
        return _read(self, files)

    def name_of(self, files: VesselFiles) -> str:
        return digest(repr((FORMAT, files.fingerprint, self.spellings)).encode())

    def keep_only(self, fleet: Iterable[VesselFiles]) -> None:
        keep_only(self.folder, set(map(self.name_of, fleet)))


@lru_cache(maxsize=16)
def _read(cache: VesselCache, files: VesselFiles) -> Vessel:
    """The first worker that needs her parses her; the others wait, and take what it made."""
    path = cache.folder / cache.name_of(files)
    with FileLock(cache.locks / f"{path.name}.lock"):
        if (kept := unsealed(path)) is None:
            vessel = files.read(dict(cache.spellings))
            with suppress(OSError, TypeError):
                write_sealed(path, to_json(vessel))
            return vessel
    known: Vessel = from_json(kept)
    return known
