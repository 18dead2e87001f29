"""A spare copy of each issued folder, from which a file that has gone is put back."""

from __future__ import annotations

import shutil
from pathlib import Path
from uuid import uuid4

from drafts.batch.context import RunContext
from drafts.batch.store.disk import digest, move, write_durably
from drafts.batch.store.folders import TRANSLATION, FolderStore, Record, read_record
from drafts.model.wording.text import phrase

_PLACE, _FILES = "place.txt", "files"
_LOCKS = shutil.ignore_patterns("~$*", ".~lock*")


def _name(folder: str) -> str:
    return digest(folder.encode(errors="replace"))


def _is_one_paper(one: Record | None, other: Record | None) -> bool:
    return one is not None and other is not None and one["run"]["files"] == other["run"]["files"]


class Spares:
    """A folder is looked into only when its listing is not what it was when its spare was made."""

    def __init__(self, context: RunContext, store: FolderStore) -> None:
        self.context, self.store, self.listings = context, store, context.cache["spares"]
        self.root = context.output / ".drafts" / "issued"
        self.names = {path.name for path in self.root.iterdir()} if self.root.is_dir() else set()

    def _listing(self, folder: str) -> str:
        return digest(repr(sorted(self.store.cache[folder][0].items())).encode(errors="replace"))

    def _is_current(self, folder: str) -> bool:
        return _name(folder) in self.names and self.listings.get(folder) == self._listing(folder)

    def has(self, folder: str) -> bool:
        return _name(folder) in self.names

    def restore(self) -> None:
        """Puts back what has gone. A folder where that fails is out of reach for this run."""
        current = {
            _name(folder) for folder in self.listings if folder in self.store.stored and self._is_current(folder)
        }
        for name in sorted(self.names - current):
            if not (place := self.root / name / _PLACE).is_file():
                continue
            folder = place.read_text(encoding="utf-8", errors="replace")
            if _name(folder) != name or self.store.is_out_of_reach(folder):
                continue
            try:
                self._restore(folder, self.root / name / _FILES)
            except OSError as error:
                self.store.give_up(folder, error)

    def _restore(self, folder: str, spare: Path) -> None:
        store, home = self.store, self.store.root / folder
        if (kept := read_record(spare / store.record_name)) is None:
            return
        live = store.record(folder) if home.is_dir() else None
        if live and live.get("revision", 1) < kept.get("revision", 1):  # an old copy was laid over it
            store.archive(folder, is_copy=True)
        elif not home.exists() and self._was_renamed(kept):
            self.drop(folder)
            return
        if not home.exists():
            self._copy(spare, home)
            restored = [path.name for path in sorted(spare.iterdir())]
        else:
            restored = self._restore_files(home, spare, kept, live)
        if restored:
            store.refresh(folder)
            self.context.tell(phrase("issued_restored", folder=f"{store.kind}/{folder}", files=restored))

    def _was_renamed(self, kept: Record) -> bool:
        checksum = kept["run"]["checksum"]
        return any(stored.intact and stored.run["checksum"] == checksum for stored in self.store.stored.values())

    def _restore_files(self, home: Path, spare: Path, kept: Record, live: Record | None) -> list[str]:
        """The names of those put back. A document that was changed, as by a digital signature, is left alone."""
        wanted = [path for path in spare.glob("revision-*/*") if path.is_file()]
        if live is None or _is_one_paper(live, kept):
            ours = kept["run"]["files"]
            wanted += [path for path in spare.iterdir() if path.name in ours or TRANSLATION.fullmatch(path.name)]
        missing = [path for path in sorted(wanted) if not (home / path.relative_to(spare)).exists()]
        if live is None:
            missing.append(spare / self.store.record_name)
        for path in missing:
            self._copy(path, home / path.relative_to(spare))
        return [path.relative_to(spare).as_posix() for path in missing]

    def _copy(self, source: Path, target: Path) -> None:
        """Copies a file or a folder, so that it appears whole or not at all."""
        staged = self.context.setup.work / uuid4().hex
        if source.is_dir():
            shutil.copytree(source, staged, symlinks=True, ignore=_LOCKS)
        else:
            shutil.copy2(source, staged)
        move(staged, target)

    def keep(self, folder: str) -> None:
        """Brings the spare of an issued folder up to date. If it cannot, the next run tries again."""
        if self._is_current(folder):
            return
        home, spare = self.store.root / folder, self.root / _name(folder)
        try:
            if _is_one_paper(self.store.record(folder), read_record(spare / _FILES / self.store.record_name)):
                for path in home.iterdir():
                    is_new = not (spare / _FILES / path.name).exists() and not _LOCKS(home, [path.name])
                    if is_new or path.name == self.store.record_name:
                        self._copy(path, spare / _FILES / path.name)
            else:
                self._copy(home, (staged := self.context.setup.new_folder()) / _FILES)
                write_durably(staged / _PLACE, folder.encode(errors="replace"))
                self.drop(folder)
                move(staged, spare)
        except OSError as error:
            self.context.log.write(f"{self.store.kind}/{folder}: no spare copy was made ({error})")
            return
        self.names.add(spare.name)
        self.listings[folder] = self._listing(folder)

    def drop(self, folder: str) -> None:
        if (spare := self.root / _name(folder)).exists():
            move(spare, self.context.setup.new_folder())  # the run's work folder is deleted at its end
        self.names.discard(spare.name)
        self.listings.pop(folder, None)
