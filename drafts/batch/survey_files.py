"""Which files a survey's folder gets."""

from __future__ import annotations

from pathlib import Path

from drafts.batch.store.copies import COPY, packed
from drafts.batch.store.folders import safe_name
from drafts.method.job import Job
from drafts.model.firm import MARKED
from drafts.model.statement import Statement
from drafts.model.summary import is_received
from drafts.writing.documents.survey_documents import findings_page, notice, survey_documents
from drafts.writing.documents.writer import DocumentWriter, Files
from drafts.writing.reservations import queries
from drafts.writing.workbooks.blank import found_in, reported_form
from drafts.writing.workbooks.map_workbook import proposed_map

STEM = 36  # characters of a workbook's name that its own files keep


def survey_files(job: Job, statement: Statement, writer: DocumentWriter, inputs: Files) -> Files:
    """All but result.json. `inputs` are the files that it was calculated from, by their sources."""
    stem, data = safe_name(Path(job.source).stem, STEM), inputs[job.source]
    always_marked = MARKED in writer.firm.documents
    if statement.not_made and not is_received(job.source):
        return notice(statement, writer) | {"report.html": findings_page(statement, writer)}
    if not statement.has_figures:
        return _without_figures(job, statement, writer, data, stem)
    if statement.reported or is_received(job.source):
        marked = _marked(statement, writer, data, stem) if always_marked else {}
        return marked | {"notes.html": findings_page(statement, writer, next(iter(marked), None))}
    about_cells = any(item.code != "layout-unconfirmed" for item in queries(statement))
    marked = _marked(statement, writer, data, stem) if about_cells or always_marked else {}
    return marked | survey_documents(statement, writer, stem, next(iter(marked), None)) | {COPY: packed(inputs)}


def _marked(statement: Statement, writer: DocumentWriter, data: bytes, stem: str) -> Files:
    """The marked copy, by its name; nothing if there is no cell to mark, as in a file that could not be opened."""
    from drafts.batch.intake.marked_input import marked_copy_of  # slow to import, and seldom needed

    if statement.status == "rejected" and not any(item.place for item in statement.findings):
        return {}
    return {f"{stem}-marked.xlsx": marked_copy_of(data, statement, writer.firm.language)}


def _without_figures(job: Job, statement: Statement, writer: DocumentWriter, data: bytes, stem: str) -> Files:
    files = _marked(statement, writer, data, stem)
    proposed = proposed_map(statement, writer.firm.languages, stem)
    found = found_in(job) if job.reported else None
    form = {f"{stem}-reported.xlsx": reported_form(writer.firm.languages, found)} if found else {}
    page = findings_page(statement, writer, *(next(iter(offered), None) for offered in (files, proposed, form)))
    return files | proposed | form | {"report.html": page}
