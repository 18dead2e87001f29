"""The state of one run, and the steps that all its kinds of work share."""

from __future__ import annotations

import errno
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from drafts.batch.disk import Cache
from drafts.batch.fleet import InputChangedError
from drafts.batch.outcome import Log, Outcome, Progress
from drafts.batch.shelf import Shelf
from drafts.batch.tasks import Setup, Staged
from drafts.batch.workers import Workers

_DRIVE_TROUBLE = {errno.ENOSPC, errno.EROFS, errno.EIO, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


@dataclass
class Night:
    output: Path
    setup: Setup
    workers: Workers
    cache: Cache
    log: Log
    force: bool
    progress: Progress
    outcome: Outcome = field(default_factory=Outcome)

    def tell(self, message: str) -> None:
        self.outcome.messages.append(message)
        self.log.write(message)

    def leave(self, what: str, why: object) -> None:
        self.outcome.left_for_next_run.append(what)
        self.tell(f"{what} {why}, and is left for the next run.")

    def each(
        self, doing: str, task: Callable[..., Any], calls: Iterable[tuple[str, tuple[Any, ...]]], count: int
    ) -> Iterator[tuple[str, Any]]:
        """Results, and the exceptions of tasks that failed. Trouble with the drive stops the run instead."""
        if count:
            self.progress(doing, 0, count)
        for done, (key, result) in enumerate(self.workers.map(task, calls), 1):
            lost = isinstance(result, FileNotFoundError) and not self.setup.work.exists()
            if lost or (isinstance(result, OSError) and result.errno in _DRIVE_TROUBLE):
                raise result
            if isinstance(result, InputChangedError):
                self.leave(key, result)
            else:
                if isinstance(result, BaseException):
                    self.log.write(f"{key} failed:\n{''.join(traceback.format_exception(result))}")
                yield key, result
            self.progress(doing, done, count)

    def publish(self, shelf: Shelf, folder: str, staged: Staged) -> bool:
        try:
            shelf.publish(staged.folder, folder, staged.record)
        except PermissionError:
            self.leave(f"{shelf.kind}/{folder}", "has a file open in another program")
            return False
        return True

    def archive(self, shelf: Shelf, folders: Iterable[str]) -> None:
        for folder in sorted(folders):
            try:
                shelf.archive(folder)
            except PermissionError:
                self.leave(f"{shelf.kind}/{folder}", "has a file open in another program")
