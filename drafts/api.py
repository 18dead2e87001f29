"""The public Python interface. The commands are made of these functions, and of nothing else."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any

from drafts.batch import run as batch
from drafts.batch.intake.fleet import Fleet, read_fleet
from drafts.batch.intake.inputs import LAYOUTS, VESSELS
from drafts.batch.intake.maps import read_maps
from drafts.batch.outcome import Outcome, Progress
from drafts.batch.store.shelf import safe_name
from drafts.batch.working_folder import make_working_folder
from drafts.checks.compute import compute as compute_job
from drafts.method.job import Job
from drafts.model.defaults import POLL, TIMEOUT
from drafts.model.errors import DraftsError
from drafts.model.firm import Firm
from drafts.model.lines import catalogue, options
from drafts.model.summary import is_loaded_only
from drafts.model.survey import Fields
from drafts.model.wording.names import imo_key
from drafts.model.wording.text import phrase
from drafts.reading.book_check import read_book
from drafts.reading.formats.files import file_bytes
from drafts.reading.jobs import read_vessel
from drafts.reading.opening import open_survey
from drafts.reading.settings import SETTINGS
from drafts.reconcile.voyage import reconcile as reconcile_results
from drafts.writing.documents import survey_documents
from drafts.writing.documents.curves import curves_page
from drafts.writing.documents.press import Press
from drafts.writing.records.result import result_json
from drafts.writing.records.table_report import tables_json
from drafts.writing.records.voyage_record import voyage_json
from drafts.writing.workbooks.barge_form import barge_form
from drafts.writing.workbooks.blank import Filling, reported_form, survey_form
from drafts.writing.workbooks.clean_workbook import clean_workbook, left_out
from drafts.writing.workbooks.live.live_form import live_form
from drafts.writing.workbooks.map_workbook import proof_json, proposed_map

Pathish = str | PathLike[str]


class RejectedError(DraftsError):
    """A workbook that the job needs was rejected. `results` has each such workbook's result."""

    def __init__(self, results: Sequence[dict[str, Any]]) -> None:
        super().__init__(f"Rejected: {', '.join(result['source'] for result in results)}.")
        self.results = results


def compute(path: Pathish, *, vessels: Pathish | None = None) -> dict[str, Any]:
    """One workbook's result, as in result.json. Writes nothing. A bad workbook gives the status `rejected`.

    The vessel workbook is looked for in `vessels`, or else in the nearest folder of that name above the file.
    """
    return result_json(compute_job(_job(Path(path), vessels)[0]))


def compare(load: Pathish, discharge: Pathish, *, vessels: Pathish | None = None) -> dict[str, Any]:
    """One voyage, as in reconciliation.json. Writes nothing. Raises RejectedError if either workbook is rejected."""
    jobs = [_job(Path(path), vessels)[0] for path in (load, discharge)]
    if jobs[0].source == jobs[1].source:
        jobs = [replace(job, source=Path(path).as_posix()) for job, path in zip(jobs, (load, discharge), strict=True)]
    results = [result_json(compute_job(job)) for job in jobs]
    if rejected := [result for result in results if result["status"] == "rejected"]:
        raise RejectedError(rejected)
    for result, operation in zip(results, ("loading", "discharging"), strict=True):
        if (result["cargo_t"] is None and not is_loaded_only(result)) or result["operation"] != operation:
            raise DraftsError(
                f"{result['source']} is not a finished {operation} survey. Give the load port's workbook first."
            )
    if results[0]["cargo_t"] == 0:
        raise DraftsError(f"{results[0]['source']}: {phrase('unpaired_no_cargo')}")
    if len({imo_key(result["imo"]) for result in results} - {""}) > 1:
        raise DraftsError("The two workbooks are of different ships: their IMO numbers differ.")
    return voyage_json(reconcile_results(results, lambda: jobs))


def learn(path: Pathish, output: Pathish | None = None, *, vessels: Pathish | None = None) -> dict[str, Any]:
    """Proposes a map for a workbook in a firm's own form. Gives its result, with `proof` and `map_file` added.

    `output` is a folder or the name of an .xlsx file. No file is written over.
    """
    job, firm = _job(Path(path), vessels)
    statement, written = compute_job(job), None
    for name, content in proposed_map(statement, firm.languages, safe_name(Path(path).stem)).items():
        written = str(_write_beside(_map_target(output, name), content))
    return result_json(statement) | {"proof": statement.layout and proof_json(statement.layout), "map_file": written}


def check_tables(path: Pathish, *, curves: Pathish | None = None, workbook: Pathish | None = None) -> dict[str, Any]:
    """What was and was not understood of the tables in a workbook or a CSV, text or PDF file, and their faults.

    `curves` names an .html page to write, and `workbook` a clean vessel workbook. No file is written over.
    """
    file = Path(path)
    data, firm = _bytes(file), _firm_of(file)
    job, unread = read_book(data, file.name, firm.spellings)
    report = tables_json(job, unread)
    report |= {"curves_file": None, "workbook_file": None, "workbook_left_out": []}
    if curves and report["tables"]:
        page = curves_page(job, unread, firm.languages[0])
        report["curves_file"] = str(_write_beside(_named(curves, ".html"), page))
    if workbook and report["tables"]:
        content = clean_workbook(job, read_vessel({file.name: data}, firm.spellings).fields, unread)
        report["workbook_file"] = str(_write_beside(_named(workbook, ".xlsx"), content))
        report["workbook_left_out"] = left_out(job)
    return report


def run(
    input: Pathish = "input",
    output: Pathish = "output",
    *,
    jobs: int | None = None,
    force: bool = False,
    settings: Pathish | None = None,
    timeout: float = TIMEOUT,
    progress: Progress | None = None,
) -> Outcome:
    """The main job. Raises DraftsError if it cannot run.

    Workers are spawned, so call it under `if __name__ == "__main__":`; or pass `jobs=0` to work in this process.
    """
    if settings and not Path(settings).is_file():
        raise DraftsError(f"There is no settings workbook {settings}.")
    own = Path(settings) if settings else None
    return batch.run(
        Path(input), Path(output), jobs=jobs, force=force, settings=own, timeout=timeout, progress=progress
    )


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
) -> None:
    """Runs the main job whenever the input changes, until `stop` is set."""
    from drafts.batch.watch import watch as watch_folder

    def once() -> Outcome:
        outcome = run(input, output, jobs=jobs, settings=settings, timeout=timeout)
        if on_run:
            on_run(outcome)
        return outcome

    own = Path(settings) if settings else batch.settings_beside(Path(input))
    watch_folder(Path(input), Path(output), own, once, on_trouble, poll, stop)


def new(
    path: Pathish,
    *,
    language: str | None = None,
    ship: str | None = None,
    input: Pathish = "input",
    reported: bool = False,
    full: bool = False,
    barge: bool = False,
) -> Path:
    """Writes a blank survey workbook, and never over a file. `ship` is the name or IMO number in a vessel workbook.

    It is the one-page form that gives the figure in Excel; with `full`, Forms A to E; with `reported`, the form for
    another party's totals; with `barge`, that for four corners and a scale.
    """
    file = _named(path, ".xlsx")
    firm = batch.load_firm(batch.settings_beside(Path(input)))
    filling = Filling({"firm": firm.name} if firm.name else {})
    vessel = None
    if ship:
        folder = Path(input) / VESSELS
        vessel = _fill_in_ship(filling, read_fleet(folder if folder.is_dir() else None, firm.spellings), ship, firm)
    languages = _languages(language) if language else firm.languages
    if reported:  # the light ship and the constant must be those that they took
        filling.values = {key: value for key, value in filling.values.items() if key in ("vessel", "imo", "summer_tpc")}
        content = reported_form(languages, filling)
    elif barge:
        content = barge_form(languages, filling)
    else:
        content = survey_form(languages, filling, tables=not ship) if full else live_form(languages, filling, vessel)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("xb") as blank:
            blank.write(content)
    except OSError as error:
        raise DraftsError(f"{file} was not written ({error.strerror}). Choose another name.") from error
    return file


def init(folder: Pathish, *, language: str = "en", example: bool = False) -> list[Path]:
    """Makes a working folder, and gives the files written. What is already there is left alone."""
    from drafts.example.passages import example_inputs

    try:
        return make_working_folder(Path(folder), _languages(language), example_inputs() if example else {})
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be written ({error.strerror}).") from error


def observations(path: Pathish, folder: Pathish = ".", *, vessels: Pathish | None = None) -> list[Path]:
    """Writes GOST's "Draft survey observations" for each survey, however much is still missing. Gives the files."""
    job, firm = _job(Path(path), vessels)
    statement = compute_job(job)
    if not statement.surveys:
        raise RejectedError([result_json(statement)])
    if statement.reported:
        raise DraftsError(f"{path} holds reported figures, and no readings to sign.")
    stem, written = safe_name(Path(path).stem), []
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in survey_documents.observations(statement, Press(firm)).items():
            written.append(Path(folder) / f"{stem}-{name}")
            written[-1].write_bytes(content)
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be written ({error.strerror}).") from error
    return written


def _languages(language: str) -> list[str]:
    if language not in options("language"):
        raise DraftsError(f"The language must be one of: {', '.join(options('language'))}.")
    return language.split("-")


def _named(path: Pathish, suffix: str) -> Path:
    return Path(path) if Path(path).suffix.lower() == suffix else Path(f"{path}{suffix}")


def _bytes(file: Path) -> bytes:
    try:
        return file_bytes(file)
    except OSError as error:
        raise DraftsError(f"{file} cannot be read ({error.strerror}).") from error


def _map_target(output: Pathish | None, name: str) -> Path:
    """Among the input, a map would be taken for a survey, or be confirmed before anyone had seen it."""
    target = Path(output or ".")
    target = target if target.suffix.lower() == ".xlsx" else target / name
    if (home := _input_folder_of(target)) is None:
        return target
    if output is None:
        return home.parent / name
    if home / LAYOUTS not in target.resolve().parents:
        raise DraftsError(f"{target} is in the input folder, where a map is taken for a survey. Choose another place.")
    return target


def _write_beside(target: Path, content: bytes) -> Path:
    """Under the first name that is free, or that holds these very bytes."""
    names = (target.with_stem(f"{target.stem} ({number})") if number > 1 else target for number in count(1))
    try:
        free = next(path for path in names if not path.exists() or (path.is_file() and file_bytes(path) == content))
        if not free.exists():
            free.parent.mkdir(parents=True, exist_ok=True)
            free.write_bytes(content)
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be written ({error.strerror}).") from error
    return free


def _input_folder_of(file: Path) -> Path | None:
    return next(filter(_is_input_folder, file.resolve().parents[:8]), None)


def _is_input_folder(folder: Path) -> bool:
    """A folder called "layouts" is too common to tell by itself."""
    keeps_maps = (folder / LAYOUTS).is_dir() and (folder.parent / SETTINGS).is_file()
    return folder.name == "input" or (folder / VESSELS).is_dir() or keeps_maps


def _firm_of(file: Path) -> Firm:
    folder = _input_folder_of(file)
    return batch.load_firm(batch.settings_beside(folder) if folder else Path(SETTINGS))


def _job(file: Path, vessels: Pathish | None) -> tuple[Job, Firm]:
    home, firm = _input_folder_of(file), _firm_of(file)
    source = file.resolve().relative_to(home).as_posix() if home else file.name
    data, usual = _bytes(file), (home or Path("input")) / VESSELS
    fleet = cache(lambda: read_fleet(Path(vessels) if vessels else usual if usual.is_dir() else None, firm.spellings))
    vessel = cache(lambda files: files.read(firm.spellings))

    def complete(job: Job) -> Job:
        return fleet().complete(job, vessel) if job.surveys or vessels else job

    maps, unusable = read_maps(usual.with_name(LAYOUTS))
    job = open_survey(data, source.encode(errors="backslashreplace").decode(), firm.spellings, maps, complete)
    return complete(replace(job, findings=job.findings + unusable) if job.foreign else job), firm


def _fill_in_ship(filling: Filling, fleet: Fleet, ship: str, firm: Firm) -> Job:
    sources = fleet.of((ship, ship))
    if len(sources) != 1:
        many = "More than one" if sources else "No"
        raise DraftsError(
            f"{many} vessel workbook in input/vessels is of “{ship}”. Give her IMO number or name as typed there."
        )
    vessel = fleet.vessels[sources[0]].read(firm.spellings)
    known = _typed(vessel.fields)
    filling.values |= {key: value for key, value in known.items() if not catalogue()[key].paired}
    for stage in filling.surveys:
        filling.surveys[stage] = {key: value for key, value in known.items() if catalogue()[key].paired}
    for name, tank in vessel.tables.tanks.items():
        filling.tanks.setdefault(tank.category or "ballast", []).append(name)
    return Job(sources[0], vessel.fields, tables=vessel.tables)


def _typed(fields: Fields) -> dict[str, object]:
    values = {key: fields.text(key) or fields.number(key) for key in fields.values}
    return {key: value for key, value in values.items() if value is not None}
