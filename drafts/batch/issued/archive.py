"""The issued reports in the archive, whose workbooks may come back."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from drafts.batch.issued.identity import Identity, is_issued
from drafts.batch.store.folders import COPY_MARK, FolderStore, Record, Stored


class Archived(NamedTuple):
    path: Path
    identity: Identity

    @property
    def precedence(self) -> tuple[int, bool, str]:
        """The latest revision; an original before a copy; then the last to be archived."""
        return self.identity.summary.revision, COPY_MARK not in self.path.name, self.path.name


class Archive:
    """Archived folders do not change, so each is read once. Raises OSError if one cannot be read."""

    def __init__(self, store: FolderStore, cache: Record) -> None:
        self.store, self.cache, self.root = store, cache, store.output / "archive" / store.kind
        self._by_mark: dict[str | None, list[Archived]] = defaultdict(list)
        present = set(self._walk("")) if self.root.is_dir() else set()
        for gone in cache.keys() - present:
            del cache[gone]
        for folder, stored in cache.items():
            if stored:
                identity = Identity.of_stored(Stored(*stored))
                for mark in {identity.key, identity.summary.started} - {None}:
                    self._by_mark[mark].append(Archived(self.root / folder, identity))

    def _walk(self, folder: str) -> Iterator[str]:
        if folder not in self.cache and (self.root / folder / self.store.record_name).is_file():
            stored, added_to = self.store.inspect(self.root / folder)
            self.cache[folder] = stored if is_issued(stored, added_to) else None
        if folder in self.cache:
            yield folder
            return
        with os.scandir(self.root / folder) as entries:
            names = [entry.name for entry in entries if entry.is_dir(follow_symlinks=False)]
        for name in names:
            yield from self._walk(f"{folder}/{name}".lstrip("/"))

    def latest(self, identity: Identity) -> Archived | None:
        """The last state of the report that this workbook continues."""
        near = (entry for mark in (identity.key, identity.summary.started) for entry in self._by_mark.get(mark, ()))
        found = [entry for entry in near if identity.continues(entry.identity)]
        return max(found, key=lambda entry: (identity.is_same(entry.identity), entry.precedence), default=None)
