"""Which folder belongs to which workbook. An issued report follows its workbook, by way of the archive."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from drafts.batch.context import RunContext
from drafts.batch.issued.archive import Archive, Archived
from drafts.batch.issued.identity import Identity, is_issued
from drafts.batch.issued.spares import Spares
from drafts.batch.store.folders import FolderNames, FolderStore
from drafts.model.wording.text import phrase


class Filing:
    def __init__(self, context: RunContext, store: FolderStore) -> None:
        self.context, self.store, self.spares = context, store, Spares(context, store)
        self.spares.restore()
        self.folders: dict[str, str] = {}  # by source
        self.copies: dict[str, str] = {}  # the original of each
        self._put_away: dict[str, str] = {}  # the issued folders archived in this run, by their place in the archive
        self._issued: dict[str, tuple[object, bool]] = {}
        claims = defaultdict(list)
        for folder, stored in sorted(store.stored.items()):
            if stored.brief:
                claims[stored.brief[0]].append(folder)
        for source, folders in claims.items():
            self.folders[source] = original = self._original(source, folders)
            self.copies |= {folder: original for folder in folders if folder != original}

    def _original(self, source: str, folders: list[str]) -> str:
        """The original among folders that name one workbook: the latest revision, then the one that a run made."""
        if len(folders) == 1:
            return folders[0]
        usual = FolderNames(()).new(source)  # earlier releases did not record the folder

        def precedence(folder: str) -> tuple[int, bool, bool]:
            stored = self.store.stored[folder]
            made_here = folder == stored.run.get("folder", usual)
            return Identity.of_stored(stored).summary.revision, self.spares.has(folder), made_here

        return max(folders, key=precedence)

    def is_issued(self, folder: str) -> bool:
        if (stored := self.store.stored.get(folder)) is None:
            return False
        if folder not in self._issued or self._issued[folder][0] is not stored:
            self._issued[folder] = stored, is_issued(stored, folder in self.store.added_to)
        return self._issued[folder][1]

    def clear_away(self, sources: Collection[str]) -> None:
        """Archives the copies, and each folder whose workbook is not among these."""
        for source in self.folders.keys() - sources:
            del self.folders[source]
        for folder in sorted(self.store.stored.keys() - self.folders.values()):
            if original := self.copies.get(folder):
                if self._archive(folder, is_copy=True):
                    kind = self.store.kind
                    self.context.tell(phrase("copy_archived", copy=f"{kind}/{folder}", folder=f"{kind}/{original}"))
            else:
                self.put_away(folder)

    def put_away(self, folder: str) -> bool:
        """Whether the folder is now in the archive."""
        if self.is_issued(folder):
            return self._archive(folder)
        self.spares.drop(folder)
        self.context.archive(self.store, [folder])
        return folder not in self.store.stored

    def _archive(self, folder: str, is_copy: bool = False) -> bool:
        self.spares.drop(folder)  # first, or a stopped run would bring the folder back
        try:
            place = self.store.archive(folder, is_copy)
        except OSError as error:
            self.context.leave_folder(f"{self.store.kind}/{folder}", error)
            return False
        if not is_copy:
            self._put_away[str(place)] = folder
        return True

    @cached_property
    def archive(self) -> Archive:
        """Ask for it only when all of this run's issued folders have been put away."""
        return Archive(self.store, self.context.cache["archive"])

    def take_back(self, unissued: Mapping[str, Identity]) -> tuple[list[str], list[str]]:
        """The workbooks that got their issued folders back, and those that must wait for them."""
        unissued = {source: identity for source, identity in unissued.items() if identity.summary.is_ours}
        if not unissued:
            return [], []
        in_use, taken, waiting = set(self.folders.values()), list[str](), list[str]()
        issued = {folder: Identity.of_stored(self.store.stored[folder]) for folder in self._issued_folders()}
        stuck = [identity for folder, identity in issued.items() if folder not in in_use and folder not in self.copies]
        holders = defaultdict(list)
        for folder in issued.keys() & in_use:
            holders[issued[folder].key].append(issued[folder])
        found = {source: self.archive.latest(identity) for source, identity in unissued.items()}

        def precedence(source: str) -> tuple[bool, bool, str]:
            """The very workbook; then one that has just appeared, before one that was its rival."""
            entry = found[source]
            return not entry or entry.identity.content != unissued[source].content, source in self.folders, source

        names = FolderNames(self.store.stored)
        for source in sorted(unissued, key=precedence):
            identity, entry = unissued[source], found[source]
            if any(map(identity.continues, stuck)):
                waiting.append(source)
            elif entry and entry.path.exists() and not identity.is_other_job(entry.identity):
                if any(one.is_same(holder) for one in (identity, entry.identity) for holder in holders[one.key]):
                    continue
                (taken if self._bring_back(source, entry, names) else waiting).append(source)
                holders[entry.identity.key].append(entry.identity)
        return taken, waiting

    def archived_rival(self, identity: Identity) -> str | None:
        """The workbook of another job whose issued report bears this number, and lies in the archive."""
        entry = self.archive.latest(identity) if identity.number and identity.summary.is_ours else None
        if entry and identity.is_same(entry.identity) and identity.is_other_job(entry.identity) and entry.path.exists():
            return entry.identity.summary.source
        return None

    def _issued_folders(self) -> Iterable[str]:
        return filter(self.is_issued, self.store.stored)

    def _bring_back(self, source: str, entry: Archived, names: FolderNames) -> bool:
        folder = self.folders.get(source) or names.new(source)
        if self.store.is_out_of_reach(folder) or (folder in self.store.stored and not self.put_away(folder)):
            return False
        try:
            self.store.bring_back(entry.path, folder, source, self.context.setup.work)
        except OSError as error:
            self.context.leave_folder(f"{self.store.kind}/{folder}", error)
            return False
        if was := self._put_away.pop(str(entry.path), None):
            self.store.archived.remove(f"{self.store.kind}/{was}")
        self.folders[source] = folder
        revision = entry.identity.summary.revision
        self.context.tell(
            phrase("issued_followed", source=source, number=revision, folder=f"{self.store.kind}/{folder}")
        )
        return True

    def finish(self) -> None:
        """Tells of the issued reports that stay in the archive, and keeps a spare of those that do not."""
        for folder in self._put_away.values():
            self.context.tell(phrase("issued_archived", folder=f"{self.store.kind}/{folder}"))
        for folder in self.folders.values():
            if self.is_issued(folder):
                self.spares.keep(folder)

    def release_unsigned(self) -> None:
        """A report that only a file of the user's had made issued is a draft again when that file has gone."""
        for folder in self.folders.values() if self.spares.names else ():
            if not self.is_issued(folder) and self.spares.has(folder):
                self.spares.drop(folder)
                self.context.tell(phrase("issued_no_longer", folder=f"{self.store.kind}/{folder}"))
