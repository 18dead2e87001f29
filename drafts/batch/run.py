"""The main job: every workbook under the input folder, then the reconciliation.

It imports little, and starts the workers before it imports the rest: they and it then load side by side.
"""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from drafts.batch.intake.inputs import is_vessel, long_path, scan, touched
from drafts.batch.outcome import Log, Outcome, Progress
from drafts.batch.store.disk import Cache, short_hash
from drafts.batch.workers import FEW_TASKS, Workers
from drafts.model.errors import DraftsError
from drafts.model.version import VERSION

HIDDEN_FOLDER = ".drafts"
TASKS = "drafts.batch.tasks"
LOCK_WAIT = 10.0  # seconds for another run to finish


def run(
    input_folder: Path,
    output_folder: Path,
    workers: Workers,
    *,
    force: bool = False,
    settings: Path | None = None,
    progress: Progress | None = None,
    marked: bool = False,
) -> Outcome:
    """What the run did. It closes the workers, unless they are kept and it ends well."""
    source, output = long_path(input_folder), long_path(output_folder)
    if source == output or output in source.parents:
        raise DraftsError("The input folder must not be the output folder, or lie inside it.")
    if not source.is_dir():
        raise DraftsError(f"There is no input folder {input_folder}. Check the drive, or make one with: drafts init .")
    try:
        with (
            _alone_in(output) as (work, spool),
            _employed(workers),
        ):
            log = Log(output / "logs")
            log.write(f"drafts {VERSION} started")
            try:
                inputs, cache = scan(source, skip=output), Cache(output / HIDDEN_FOLDER / "index")
                if changed := list(inputs) if force else touched(inputs, cache["inputs"]):
                    workers.wake(TASKS, one=len(changed) <= FEW_TASKS and not any(map(is_vessel, changed)))
                from drafts.batch.context import RunContext
                from drafts.batch.intake.firm_settings import load_firm, settings_beside
                from drafts.batch.pipeline import run_pipeline
                from drafts.batch.tasks import Setup

                firm = load_firm(settings or settings_beside(input_folder), marked)
                setup = Setup(firm, work, spool, None if workers.kept else spool)
                return run_pipeline(RunContext(output, setup, workers, cache, log, force, progress or _quiet), inputs)
            except BaseException as error:
                log.write(f"stopped: {type(error).__name__}: {error}")
                raise
    except OSError as error:
        raise DraftsError(
            f"The output folder {output_folder} cannot be written ({error.strerror or error}). Nothing is lost: "
            "free some space or reconnect the drive, and run again."
        ) from error


def load_words() -> None:
    """Loads the labels and the findings in a worker, while the run is still looking through the folders."""
    from drafts.model.wording.text import word_file
    from drafts.reading.forms.labels import lines_labelled

    word_file("findings")
    lines_labelled("Vessel")


def warm_up(settings: Path, marked: bool) -> None:
    """Compiles the templates in a kept worker, while it waits for the first workbook."""
    from drafts.batch.intake.firm_settings import load_firm
    from drafts.batch.tasks import writer_for

    load_words()
    writer_for(load_firm(settings, marked), None).warm_up()


@contextmanager
def _employed(workers: Workers) -> Iterator[None]:
    """Closes the workers after the block, unless they are kept.

    After a failure even kept workers are closed: a task may still be writing into the run's folders.
    """
    try:
        yield
    except BaseException:
        workers.close()
        raise
    if not workers.kept:
        workers.close()


def _quiet(doing: str, done: int, total: int) -> None:
    """Shows no progress."""


@contextmanager
def _alone_in(output: Path) -> Iterator[tuple[Path, Path]]:
    """The system frees the lock when its process dies, so a dead run never blocks. Its leftovers go here."""
    hidden, prefix = output / HIDDEN_FOLDER, f"drafts-{short_hash(str(output))}-"
    hidden.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(hidden / "lock").acquire(timeout=LOCK_WAIT)
    except Timeout as error:
        raise DraftsError("Another run is working on this output folder. Try again when it has finished.") from error
    with lock:
        for leftover in (*hidden.glob("work-*"), *Path(tempfile.gettempdir()).glob(f"{prefix}*")):
            shutil.rmtree(leftover, ignore_errors=True)
        # Not mkdtemp: on Windows the folders made inside it would be closed to the rest of the firm.
        (work := hidden / f"work-{uuid4().hex[:8]}").mkdir()
        try:
            with tempfile.TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True) as spool:
                yield work, Path(spool)
        finally:
            shutil.rmtree(work, ignore_errors=True)
