"""Brings output/to-send up to date with the surveys.

Only a file that is exactly as we wrote it is ever deleted. An e-mail is written before its copies and removed
after them, as it vouches for them (seal.py). The copies are not links: signing one must not change the original.
"""

from __future__ import annotations

import json
import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from drafts.batch.context import RunContext
from drafts.batch.sending.names import Delivery, parcels
from drafts.batch.sending.seal import key_of, sealed, vouched_for
from drafts.batch.store.disk import digest, move, write_durably
from drafts.batch.store.folders import read_result
from drafts.batch.tasks import RESULT
from drafts.model.wording.text import phrase
from drafts.writing.records.overview import TO_SEND, Listed

KEPT_FREE = 200_000_000  # bytes of the drive that copies never take from the reports
PAGE_HEAD = 1000  # bytes


class Outbox:
    def __init__(self, context: RunContext) -> None:
        self.context, self.root = context, context.output / TO_SEND
        self.ready = context.cache["ready"]  # by a job's folder: the stamp of its files, and the name of its e-mail
        self.last = context.cache["outbox"]  # the stamp of all jobs and files, when nothing was left to do
        self.written = context.cache["to-send"]  # by name: the digest that we wrote, and the size and time last seen
        self.ours: defaultdict[str, set[str]] = defaultdict(set)  # the digests that we wrote, by a name's key

    def update(self, jobs: Sequence[Listed]) -> dict[str, str]:
        """The names of the e-mails that are ready, by their jobs' folders."""
        try:
            listing = self._listing()
            if self.context.force or self.last.get("stamp") != self._whole_stamp(jobs, listing):
                self.last.clear()
                if self._bring_up_to_date(parcels(jobs), listing):
                    self.last["stamp"] = self._whole_stamp(jobs, self._listing())
        except OSError as error:
            self._leave(TO_SEND, error)
            return {}
        return {folder: email for folder, (_, email) in self.ready.items()}

    def _whole_stamp(self, jobs: Sequence[Listed], listing: Mapping[str, list[int]]) -> str:
        states = [
            (job.folder, job.checksum, len(job.files), job.later_address, bool(job.summary.queries)) for job in jobs
        ]
        return digest(json.dumps([self.context.setup.look, states, listing]).encode())

    def _bring_up_to_date(self, wanted: Sequence[Delivery], listing: Mapping[str, list[int]]) -> bool:
        """Whether nothing is left to do."""
        due, current, left = [], set(), len(self.context.outcome.left_for_next_run)
        for parcel in wanted:
            if self._is_current(parcel, listing):
                current.update(parcel.names)
            else:
                due.append(parcel)
        self._forget(listing, {parcel.job.folder for parcel in wanted if parcel.email in current})
        self._learn(others := listing.keys() - current)
        self._withdraw(others.difference(name for parcel in due for name in parcel.names))
        self._fill(due)
        return len(self.ready) == len(wanted) and len(self.context.outcome.left_for_next_run) == left

    def _listing(self) -> dict[str, list[int]]:
        self.root.mkdir(exist_ok=True)
        with os.scandir(self.root) as entries:
            return {entry.name: _signature(entry.stat()) for entry in entries if entry.is_file()}

    def _stamp(self, parcel: Delivery) -> list[str]:
        made_from = [self.context.setup.look, parcel.job.checksum, parcel.job.later_address, parcel.names]
        return [digest(json.dumps(made_from).encode()), parcel.email]

    def _is_current(self, parcel: Delivery, listing: Mapping[str, list[int]]) -> bool:
        if self.context.force or self.ready.get(parcel.job.folder) != self._stamp(parcel):
            return False
        return all(name in self.written and self.written[name][1:] == listing.get(name) for name in parcel.names)

    def _forget(self, listing: Mapping[str, list[int]], current: set[str]) -> None:
        for folder in self.ready.keys() - current:
            del self.ready[folder]
        for name in self.written.keys() - listing.keys():
            del self.written[name]

    def _learn(self, names: Iterable[str]) -> None:
        """Finds what we wrote under these names."""
        for name in names:
            if name in self.written:
                self.ours[key_of(name)].add(self.written[name][0])
            if name.endswith(".eml"):
                with suppress(OSError):
                    for key, written in vouched_for(name, (self.root / name).read_bytes()).items():
                        self.ours[key].add(written)

    def _withdraw(self, names: Iterable[str]) -> None:
        """Takes away those that we wrote, the e-mails last."""
        for name in sorted(names, key=lambda name: (name.endswith(".eml"), name)):
            if self.ours.get(key_of(name)):
                self._is_cleared(name)

    def _is_cleared(self, name: str, wanted: str | None = None) -> bool:
        """Clears the name in the outbox, and returns whether that succeeded.

        A file that is held is remembered, as its e-mail may go before it.
        """
        try:
            self._clear(name, wanted)
        except OSError as error:
            if written := self.ours[key_of(name)]:
                self.written.setdefault(name, [min(written)])
            self._leave(f"{TO_SEND}/{name}", error)
            return False
        return True

    def _clear(self, name: str, wanted: str | None = None) -> None:
        """Frees the name, unless it has the wanted content or the user's edit of that."""
        try:
            found, ours = digest((self.root / name).read_bytes()), self.ours[key_of(name)]
        except FileNotFoundError:
            return
        if found == wanted or (found not in ours and wanted in ours):
            return
        if found in ours:
            (self.root / name).unlink()
        else:
            self._archive(name)
        self.written.pop(name, None)

    def _archive(self, name: str) -> None:
        day, output = f"archive/{TO_SEND}/{datetime.now():%Y-%m-%d}", self.context.output
        places = (f"{day} ({number})".removesuffix(" (1)") for number in count(1))
        place = next(place for place in places if not (output / place / name).exists())
        move(self.root / name, output / place / name)
        self._tell("sending_archived", name=f"{TO_SEND}/{name}", place=place)

    def _fill(self, due: Sequence[Delivery]) -> None:
        """The latest jobs first, as there may not be room for all."""
        without_room = 0
        for done, parcel in enumerate(sorted(due, key=lambda parcel: parcel.job.summary.finished or "", reverse=True)):
            self.context.progress("Copies", done, len(due))
            try:
                if not self._put(parcel):
                    without_room += 1
            except OSError as error:
                self._leave(f"{TO_SEND}/{parcel.email}", error)
        if due:
            self.context.progress("Copies", len(due), len(due))
        if without_room:
            self.context.outcome.left_for_next_run.append(TO_SEND)
            self._tell("sending_no_room", count=without_room)

    def _put(self, parcel: Delivery) -> bool:
        """Brings a delivery's files in the outbox up to date. Returns False if the drive has no room for them."""
        files = self._files(parcel)
        if files is None:
            self._withdraw(parcel.names)
            return True
        digests = {name: digest(content) for name, content in files.items()}
        cleared = [self._is_cleared(name, digests[name]) for name in reversed(files)]
        if not all(cleared):
            return True
        missing = [name for name in files if not (self.root / name).is_file()]
        if missing and shutil.disk_usage(self.root).free < KEPT_FREE:
            return False
        for name in files:
            if name in missing:
                write_durably(staged := self.context.setup.work / "to-send.part", files[name])
                move(staged, self.root / name)
            self.written[name] = [digests[name], *_signature((self.root / name).stat())]
        self.ready[parcel.job.folder] = self._stamp(parcel)
        return True

    def _files(self, parcel: Delivery) -> dict[str, bytes] | None:
        """The e-mail, then the copies. None if a document is not as it was written: its figure could be another."""
        from drafts.batch.sending.message import unsent_email  # a run with nothing new does not need it

        folder, copies = self.context.output / parcel.job.folder, {}
        if (record := read_result(folder / RESULT)) is None:
            self._tell("sending_altered", name=f"{parcel.job.folder}/{RESULT}")
            return None
        for name, document in parcel.copies.items():
            copies[name] = (folder / document).read_bytes() if (folder / document).is_file() else b""
            recorded = record["run"]["files"].get(document)  # a translation that was added after the issue is not
            if not copies[name] or recorded not in (None, digest(copies[name])):
                self._tell("sending_altered", name=f"{parcel.job.folder}/{document}")
                return None
        record["language"] = record.get("language") or _language_of(folder / "report.html") or ""
        message = unsent_email(parcel, record, self.context.setup.firm, copies)
        return {parcel.email: sealed(parcel.email, message, copies)} | copies

    def _tell(self, key: str, **values: object) -> None:
        self.context.tell(phrase(key, **values).say(self.context.setup.firm.language))

    def _leave(self, name: str, error: OSError) -> None:
        self.context.outcome.left_for_next_run.append(name)
        if isinstance(error, PermissionError):
            self._tell("sending_held", name=name)
        else:
            self._tell("sending_failed", name=name, why=error.strerror or str(error))


def _language_of(page: Path) -> str | None:
    """The first language of a report as it was written, whatever the settings say today."""
    with suppress(FileNotFoundError), page.open("rb") as file:
        if found := re.search(rb'<html lang="(en|ru|uk)"', file.read(PAGE_HEAD)):
            return found[1].decode()
    return None


def _signature(status: os.stat_result) -> list[int]:
    return [status.st_size, status.st_mtime_ns]
