"""The main job: every workbook under the input folder, then the reconciliation."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout
from jinja2 import TemplateError, TemplateSyntaxError
from xlsxwriter.exceptions import FileCreateError

from drafts.batch.intake.inputs import long_path, scan
from drafts.batch.night import Night
from drafts.batch.outcome import Log, Outcome, Progress
from drafts.batch.store.disk import Cache
from drafts.batch.store.shelf import short_hash
from drafts.batch.surveys import Surveys
from drafts.batch.tasks import Setup
from drafts.batch.voyages import Voyages
from drafts.batch.workers import Workers, cores
from drafts.model.defaults import TIMEOUT
from drafts.model.errors import DraftsError
from drafts.model.findings import RefusalError
from drafts.model.firm import Firm
from drafts.model.version import VERSION
from drafts.reading.settings import SETTINGS, read_firm
from drafts.writing.documents.render import Renderer, look_of

OWN_FOLDER = ".drafts"
LOCK_WAIT = 10.0  # seconds for another run to finish


def settings_beside(input_folder: Path) -> Path:
    """The working folder is the one that holds the input folder."""
    return input_folder.resolve().parent / SETTINGS


def load_firm(settings: Path) -> Firm:
    try:
        firm = read_firm(settings)
        Renderer(firm, "html").check(firm.templates)
    except RefusalError as refusal:
        raise DraftsError(f"{settings.name} {refusal.finding.place or ''}: {refusal}") from refusal
    except TemplateSyntaxError as error:
        raise DraftsError(f"The template {error.name} is faulty at line {error.lineno}: {error.message}") from error
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be read ({error.strerror}). Close it and run again.") from error
    return firm


def run(
    input_folder: Path,
    output_folder: Path,
    *,
    jobs: int | None = None,
    force: bool = False,
    settings: Path | None = None,
    timeout: float = TIMEOUT,
    progress: Progress | None = None,
) -> Outcome:
    source, output = long_path(input_folder), long_path(output_folder)
    if source == output or output in source.parents:
        raise DraftsError("The input folder must not be the output folder, or lie inside it.")
    if not source.is_dir():
        raise DraftsError(f"There is no input folder {input_folder}. Check the drive, or make one with: drafts init .")
    try:
        with (
            _alone_in(output) as (work, spool),
            closing(Workers(cores() if jobs is None else jobs, timeout)) as workers,
        ):
            log = Log(output / "logs")
            log.write(f"drafts {VERSION} started")
            try:
                firm = load_firm(settings or settings_beside(input_folder))
                cache = Cache(output / OWN_FOLDER / "index")
                night = Night(
                    output, Setup(firm, look_of(firm), work, spool), workers, cache, log, force, progress or _quiet
                )
                return _work(night, source)
            except BaseException as error:
                log.write(f"stopped: {type(error).__name__}: {error}")
                raise
    except TemplateError as error:
        raise DraftsError(f"A template of the firm's failed: {error}") from error
    except (OSError, FileCreateError) as error:
        why = getattr(error, "strerror", None) or error
        raise DraftsError(
            f"The output folder {output_folder} cannot be written ({why}). Nothing is lost: "
            "free some space or reconnect the drive, and run again."
        ) from error


def _quiet(doing: str, done: int, total: int) -> None:
    """No one is watching."""


def _work(night: Night, source: Path) -> Outcome:
    surveys = Surveys(night, scan(source, skip=night.output))
    Voyages(night, surveys, surveys.update()).update()
    night.cache.save(night.setup.work)
    outcome = night.outcome
    outcome.log = night.log.path
    outcome.computed.sort()
    for folder in outcome.archived:
        night.log.write(f"{folder}: archived")
    counts = {key: len(value) if isinstance(value, list) else value for key, value in outcome.as_json().items()}
    night.log.write("finished: " + ", ".join(f"{key} {count}" for key, count in counts.items() if key != "format"))
    return outcome


@contextmanager
def _alone_in(output: Path) -> Iterator[tuple[Path, Path]]:
    """The system frees the lock when its process dies, so a dead run never blocks. Its leftovers go here."""
    own, prefix = output / OWN_FOLDER, f"drafts-{short_hash(str(output))}-"
    own.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(own / "lock").acquire(timeout=LOCK_WAIT)
    except Timeout as error:
        raise DraftsError("Another run is working on this output folder. Try again when it has finished.") from error
    with lock:
        for leftover in (*own.glob("work-*"), *Path(tempfile.gettempdir()).glob(f"{prefix}*")):
            shutil.rmtree(leftover, ignore_errors=True)
        # Not mkdtemp: on Windows the folders made inside it would be closed to the rest of the firm.
        (work := own / f"work-{uuid4().hex[:8]}").mkdir()
        try:
            with tempfile.TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True) as spool:
                yield work, Path(spool)
        finally:
            shutil.rmtree(work, ignore_errors=True)
