"""The main job, once or whenever something is dropped."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from drafts.api.paths import Pathish
from drafts.batch import run as batch
from drafts.batch.outcome import Outcome, Progress
from drafts.batch.workers import Workers
from drafts.model.errors import DraftsError
from drafts.model.version import POLL, TIMEOUT


def run(
    input: Pathish = "input",
    output: Pathish = "output",
    *,
    jobs: int | None = None,
    force: bool = False,
    settings: Pathish | None = None,
    timeout: float = TIMEOUT,
    progress: Progress | None = None,
    marked: bool = False,
) -> Outcome:
    """What the main job did. Raises DraftsError if it cannot run. With `marked`, every survey gets a marked copy.

    Workers are spawned, so call it under `if __name__ == "__main__":`; or pass `jobs=0` to work in this process.
    """
    workers = Workers(jobs, timeout, warm_up=batch.load_words)
    return batch.run(
        Path(input), Path(output), workers, force=force, settings=_existing(settings), progress=progress, marked=marked
    )


def _existing(settings: Pathish | None) -> Path | None:
    if settings and not Path(settings).is_file():
        raise DraftsError(f"There is no settings workbook {settings}.")
    return Path(settings) if settings else None


def watch(
    input: Pathish = "input",
    output: Pathish = "output",
    *,
    jobs: int | None = None,
    settings: Pathish | None = None,
    timeout: float = TIMEOUT,
    poll: float = POLL,
    on_run: Callable[[Outcome], None] | None = None,
    on_trouble: Callable[[str], None] = print,
    stop: threading.Event | None = None,
    marked: bool = False,
) -> None:
    """Runs the main job whenever the input changes, until `stop` is set. The workers stay between runs."""
    from drafts.batch.intake.firm_settings import settings_beside
    from drafts.batch.watch import watch as watch_folder

    settings_file = Path(settings) if settings else settings_beside(Path(input))
    workers = Workers(jobs, timeout, kept=True, warm_up=partial(batch.warm_up, settings_file, marked))

    def once() -> Outcome:
        outcome = batch.run(Path(input), Path(output), workers, settings=_existing(settings), marked=marked)
        if on_run:
            on_run(outcome)
        return outcome

    with closing(workers):
        workers.wake(batch.TASKS, one=False)
        watch_folder(Path(input), Path(output), settings_file, once, on_trouble, poll, stop)
