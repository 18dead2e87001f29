"""The state of one run, and the steps that all its kinds of work share."""

from __future__ import annotations

import errno
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import TemplateError
from pebble import ProcessExpired

from drafts.batch.intake.fleet import InputChangedError
from drafts.batch.outcome import Log, Outcome, Progress
from drafts.batch.store.disk import Cache
from drafts.batch.store.folders import FolderStore
from drafts.batch.tasks import Setup, Staged
from drafts.batch.workers import Workers
from drafts.model.errors import FirmFileError
from drafts.model.wording.text import Text, phrase, say

_DRIVE_TROUBLE = {errno.ENOSPC, errno.EROFS, errno.EIO, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


def _is_from_the_pool(error: OSError) -> bool:
    """A worker that hung or crashed is told of as an OSError too, but with no error number."""
    return isinstance(error, TimeoutError | ProcessExpired) and not isinstance(error.errno, int)


@dataclass
class RunContext:
    output: Path
    setup: Setup
    workers: Workers
    cache: Cache
    log: Log
    force: bool
    progress: Progress
    outcome: Outcome = field(default_factory=Outcome)
    when_idle: Callable[[], object] | None = None  # called once, as the workers get their first tasks

    def tell(self, message: Text | str) -> None:
        message = say(message, self.setup.firm.language)
        self.outcome.messages.append(message)
        self.log.write(message)

    def leave(self, what: str, why: object) -> None:
        self.outcome.left_for_next_run.append(what)
        self.tell(phrase("left_for_next_run", what=what, why=why))

    def blame_firm_file(self, what: str, error: Exception) -> None:
        """Leaves `what` for the next run, and tells of the faulty file once, however many documents wait for it."""
        self.outcome.left_for_next_run.append(what)
        reason = str(error).rstrip(".")
        why = phrase("template_failed", why=reason) if isinstance(error, TemplateError) else reason
        message = phrase("template_awaited", why=why).say(self.setup.firm.language)
        if message not in self.outcome.messages:
            self.tell(message)

    def tell_unreadable(self, store: FolderStore) -> None:
        for folder, why in store.unreadable.items():
            self.leave(f"{store.kind}/{folder}", phrase("run_unreadable", why=why))

    def each(
        self, doing: str, task: Callable[..., Any], calls: Iterable[tuple[str, tuple[Any, ...]]], count: int
    ) -> Iterator[tuple[str, Any]]:
        """Results, and the exceptions of tasks that failed. A full or failing drive stops the run instead."""
        self.workers.expect(count)
        for done, (key, result) in enumerate(self.workers.map(task, calls, partial(self._begin, doing, count)), 1):
            lost = isinstance(result, FileNotFoundError) and not self.setup.work.exists()
            if lost or (isinstance(result, OSError) and result.errno in _DRIVE_TROUBLE):
                raise result
            if isinstance(result, InputChangedError):
                self.leave(key, result.why)
            elif isinstance(result, OSError) and not _is_from_the_pool(result):
                self.leave(key, phrase("run_drive_trouble", why=result.strerror or result))
            elif isinstance(result, TemplateError | FirmFileError):
                self.blame_firm_file(key, result)
            else:
                if isinstance(result, BaseException):
                    self.log.write(f"{key} failed:\n{''.join(traceback.format_exception(result))}")
                yield key, result
            self.progress(doing, done, count)

    def _begin(self, doing: str, count: int) -> None:
        if count:
            self.progress(doing, 0, count)
            if self.when_idle:
                self.when_idle()
                self.when_idle = None

    def publish(self, store: FolderStore, folder: str, staged: Staged[Any]) -> bool:
        if store.is_out_of_reach(folder):
            return False
        added_to, archived = folder in store.added_to, len(store.archived)
        try:
            store.publish(staged.folder, folder, {**staged.record, "run": staged.run})
        except OSError as error:
            self.leave_folder(f"{store.kind}/{folder}", error)
            return False
        if added_to and len(store.archived) > archived:
            self._tell_of_own_files(store.archived[-1])
        return True

    def _tell_of_own_files(self, name: str) -> None:
        self.tell(phrase("run_own_file_archived", folder=name))

    def leave_folder(self, name: str, error: OSError) -> None:
        if error.errno in _DRIVE_TROUBLE or not self.setup.work.exists():
            raise error
        held = isinstance(error, PermissionError)
        self.leave(name, phrase("run_file_open") if held else phrase("run_cannot_move", why=error.strerror))

    def archive(self, store: FolderStore, folders: Iterable[str]) -> None:
        for folder in sorted(folders):
            try:
                store.archive(folder)
            except OSError as error:
                self.leave_folder(f"{store.kind}/{folder}", error)
            else:
                if folder in store.added_to:
                    self._tell_of_own_files(store.archived[-1])
