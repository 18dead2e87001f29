"""The jobs on one file, or on one pair."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from drafts.api.paths import Pathish, bytes_of, input_folder_of, with_suffix, write_beside
from drafts.batch.intake.firm_settings import load_firm, settings_beside
from drafts.batch.intake.fleet import read_fleet
from drafts.batch.intake.inputs import LAYOUTS, VESSELS
from drafts.batch.intake.maps import read_maps
from drafts.batch.intake.received import as_received
from drafts.batch.store.folders import safe_name
from drafts.checks.compute import compute as compute_job
from drafts.method.job import Job
from drafts.model.errors import DraftsError, RejectedError
from drafts.model.findings import RefusalError
from drafts.model.firm import Firm
from drafts.model.records.result import LearntResult, Result
from drafts.model.records.voyage import VoyageRecord
from drafts.model.statement import Statement
from drafts.model.summary import awaits_choice, is_loaded_only, is_received, is_tonnage_alone
from drafts.model.version import SETTINGS
from drafts.model.wording.names import imo_key
from drafts.model.wording.text import phrase
from drafts.reading.book_check import read_book
from drafts.reading.opening import open_survey
from drafts.reconcile.voyage import reconcile as reconcile_results
from drafts.writing.documents import survey_documents
from drafts.writing.documents.curves import curves_page
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.records.result import result_json
from drafts.writing.records.table_report import ranked_findings, tables_json
from drafts.writing.records.voyage_record import voyage_json
from drafts.writing.workbooks.clean_workbook import clean_workbook, left_out
from drafts.writing.workbooks.map_workbook import proof_json, proposed_map


def compute(
    path: Pathish, *, vessels: Pathish | None = None, marked: Pathish | None = None, language: str = "en"
) -> Result:
    """One workbook's result, as in result.json. A bad workbook gives the status `rejected`.

    The vessel workbook is looked for in `vessels`, or else in the nearest folder of that name above the file.
    It writes only the marked copy that `marked` names, and then adds `marked_file`. No file is written over.
    With a `language` of "ru" or "uk", each message has a `translation`.
    """
    job, firm = _job(Path(path), vessels)
    statement = compute_job(job)
    if not marked:
        return result_json(statement, language)
    return result_json(statement, language) | {"marked_file": _write_marked(Path(path), statement, firm, marked)}


def compare(load: Pathish, discharge: Pathish, *, vessels: Pathish | None = None, language: str = "en") -> VoyageRecord:
    """One voyage, as in reconciliation.json. Writes nothing. Raises RejectedError if either workbook is rejected."""
    jobs = [_job(Path(path), vessels)[0] for path in (load, discharge)]
    if jobs[0].source == jobs[1].source:
        jobs = [replace(job, source=Path(path).as_posix()) for job, path in zip(jobs, (load, discharge), strict=True)]
    results = [result_json(compute_job(job), language) for job in jobs]
    if rejected := [result for result in results if result["status"] == "rejected"]:
        raise RejectedError(rejected)
    for result, operation in zip(results, ("loading", "discharging"), strict=True):
        if awaits_choice(result):
            raise DraftsError(f"{result['source']}: {phrase('awaits_choice').say(language)}")
        may_be_it = result["operation"] == operation or (result["operation"] is None and is_tonnage_alone(result))
        if (result["cargo_t"] is None and not is_loaded_only(result)) or not may_be_it:
            raise DraftsError(
                f"{result['source']} is not a finished {operation} survey. Give the load port's workbook first."
            )
    if is_tonnage_alone(results[0]) and is_loaded_only(results[1]):
        raise DraftsError(phrase("unpaired_arrival_and_tonnage").say(language))
    if results[0]["cargo_t"] == 0:
        raise DraftsError(f"{results[0]['source']}: {phrase('unpaired_no_cargo').say(language)}")
    if len({imo_key(result["imo"]) for result in results} - {""}) > 1:
        raise DraftsError("The two workbooks are of different ships: their IMO numbers differ.")
    return voyage_json(reconcile_results(results, lambda: jobs), language)


def learn(
    path: Pathish, output: Pathish | None = None, *, vessels: Pathish | None = None, language: str = "en"
) -> LearntResult:
    """Proposes a map for a workbook in a firm's own form. Gives its result, with `proof` and `map_file` added.

    `output` is a folder or the name of an .xlsx file. No file is written over.
    """
    job, firm = _job(Path(path), vessels)
    statement, written = compute_job(job), None
    for name, content in proposed_map(statement, firm.languages, safe_name(Path(path).stem)).items():
        written = str(write_beside(_map_target(output, name), content))
    return {
        **result_json(statement, language),
        "proof": proof_json(statement.layout) if statement.layout else None,
        "map_file": written,
    }


def check_tables(
    path: Pathish, *, curves: Pathish | None = None, workbook: Pathish | None = None, language: str = "en"
) -> dict[str, Any]:
    """What was and was not understood of the tables in a workbook, CSV, text, PDF or Word file, and their faults.

    `curves` names an .html page to write, and `workbook` a clean vessel workbook. No file is written over.
    """
    file = Path(path)
    data, firm = bytes_of(file), firm_of(file)
    job, unread, known_columns = read_book(data, file.name, firm.spellings)
    report = tables_json(job, unread, known_columns)
    if language != "en":
        report["findings"] = [item.as_json(language) for item in ranked_findings(job)[0]]
    report |= {"curves_file": None, "workbook_file": None, "workbook_left_out": []}
    if curves and report["tables"]:
        page = curves_page(job, unread, firm.languages[0])
        report["curves_file"] = str(write_beside(with_suffix(curves, ".html"), page))
    if workbook and report["tables"]:
        content = clean_workbook(job, unread)
        report["workbook_file"] = str(write_beside(with_suffix(workbook, ".xlsx"), content))
        report["workbook_left_out"] = left_out(job)
    return report


def observations(path: Pathish, folder: Pathish = ".", *, vessels: Pathish | None = None) -> list[Path]:
    """Writes GOST's "Draft survey observations" for each survey, however much is still missing. Gives the files."""
    job, firm = _job(Path(path), vessels)
    statement = compute_job(job)
    if not statement.surveys:
        raise RejectedError([result_json(statement)])
    if is_received(job.source):
        raise DraftsError(f"{path} is another party's report, and is not ours to sign.")
    if statement.reported:
        raise DraftsError(f"{path} holds reported figures, and no readings to sign.")
    stem, written = safe_name(Path(path).stem), []
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in survey_documents.observations(statement, DocumentWriter(firm)).items():
            written.append(Path(folder) / f"{stem}-{name}")
            written[-1].write_bytes(content)
    except OSError as error:
        raise DraftsError(f"{error.filename} cannot be written ({error.strerror}).") from error
    return written


def _write_marked(file: Path, statement: Statement, firm: Firm, target: Pathish) -> str | None:
    """The name of the copy; None for a file that cannot be opened, as the result tells."""
    from drafts.batch.intake.marked_input import marked_copy_of  # slow to import, and seldom needed

    target = with_suffix(target, ".xlsx")
    if input_folder_of(target):
        raise DraftsError(f"{target} is in the input folder, where a copy is taken for a survey. Choose another place.")
    data = bytes_of(file)
    try:
        return str(write_beside(target, marked_copy_of(data, statement, firm.language)))
    except RefusalError:
        return None


def _map_target(output: Pathish | None, name: str) -> Path:
    """Among the input, a map would be taken for a survey, or be confirmed before anyone had seen it."""
    target = Path(output or ".")
    target = target if target.suffix.lower() == ".xlsx" else target / name
    if (home := input_folder_of(target)) is None:
        return target
    if output is None:
        return home.parent / name
    if home / LAYOUTS not in target.resolve().parents:
        raise DraftsError(f"{target} is in the input folder, where a map is taken for a survey. Choose another place.")
    return target


def firm_of(file: Path) -> Firm:
    """The firm whose settings apply to a file."""
    folder = input_folder_of(file)
    return load_firm(settings_beside(folder) if folder else Path(SETTINGS))


def _job(file: Path, vessels: Pathish | None) -> tuple[Job, Firm]:
    home, firm = input_folder_of(file), firm_of(file)
    source = file.resolve().relative_to(home).as_posix() if home else file.name
    data, usual = bytes_of(file), (home or Path("input")) / VESSELS
    fleet = cache(lambda: read_fleet(Path(vessels) if vessels else usual if usual.is_dir() else None, firm.spellings))
    vessel = cache(lambda files: files.read(firm.spellings))

    def complete(job: Job) -> Job:
        return fleet().complete(job, vessel) if job.surveys or vessels else job

    maps, unusable = read_maps(usual.with_name(LAYOUTS))
    job = open_survey(data, source.encode(errors="backslashreplace").decode(), firm.spellings, maps, complete)
    job = as_received(job)
    return complete(replace(job, findings=job.findings + unusable) if job.foreign else job), firm
