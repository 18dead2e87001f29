"""A worker's task for an issued report: it stays, perhaps with a remark for the index, or it is revised."""

from __future__ import annotations

import html
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from drafts.batch.intake.fleet import InputChangedError, identity_of
from drafts.batch.issued import revisions
from drafts.batch.issued.identity import Identity
from drafts.batch.store.copies import COPY, packed, unpacked
from drafts.batch.store.disk import move, write_durably
from drafts.batch.store.folders import read_result
from drafts.batch.tasks import RESULT, Setup, Workbook, opened, with_history, worked_from
from drafts.checks.compute import compute
from drafts.method.job import Job
from drafts.model.firm import Firm
from drafts.model.records.result import Result
from drafts.model.statement import Revision, Statement
from drafts.model.summary import day_of
from drafts.model.survey import Fields
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing.documents.survey_context import report_context
from drafts.writing.documents.survey_documents import translations
from drafts.writing.documents.writer import DocumentWriter, Files
from drafts.writing.records.result import result_json

_CERTIFIED = ("shipper", "consignee", "other_port", "issued_at", "job_language")  # the report need not print these


class Review(NamedTuple):
    ship: list[str | None]
    revision: Revision | None = None
    remark: str = ""
    rejected: bool = False
    identity: Identity | None = None  # of the workbook as it is today
    is_another: bool = False  # another job now lies under this file name
    translated: tuple[str, ...] = ()  # the files that were added


def review(shared: Path, workbook: Workbook, folder: Path) -> Review:
    setup, writer = opened(shared)
    if (issued := read_result(folder / RESULT)) is None:
        raise InputChangedError(phrase("intake_lost_record"))
    job, language = workbook.read(setup), setup.firm.language
    ship, statement = list(identity_of(job)), compute(setup.complete(job))
    edited, kept = workbook.content != issued["run"]["content"], unpacked(folder / COPY)
    today = result_json(statement)
    identity = Identity.of(today, workbook.content)
    if not statement.has_figures or statement.reported:
        return Review(ship, remark=revisions.refusal(statement).say(language), rejected=edited)
    if edited and identity.replaces(Identity.of(issued, issued["run"]["content"])):
        return Review(ship, is_another=True)
    files = worked_from(setup, workbook, job)
    if edited and (revision := _revision(setup, statement, issued, folder, kept, files)):
        return Review(ship, revision, identity=identity)
    if not edited and not kept and COPY not in issued["run"]["files"]:
        # Early releases kept no copy. Tables that have changed since are left out.
        same = files if statement.fingerprint == issued["fingerprint"] else {workbook.source: files[workbook.source]}
        _add(setup, folder, {COPY: packed(same)})
    remark, added = revisions.drift(issued, today), {}
    if statement.fields.text("translation"):
        if _figures(issued) != _figures(today):
            remark = joined(remark, phrase("translation_refused", source=workbook.source), between=" ")
        else:
            made = translations(_as_issued(setup, job, issued, folder), writer)
            added = {name: content for name, content in made.items() if not (folder / name).exists()}
            _add(setup, folder, added)
    return Review(ship, remark=remark.say(language) if remark else "", translated=tuple(added))


def _add(setup: Setup, folder: Path, files: Files) -> None:
    for name, content in files.items():
        write_durably(staged := setup.new_folder(), content)
        move(staged, folder / name)


def _figures(record: Result) -> list[object]:
    nets = [survey["net_displacement_t"] for survey in record["surveys"]]
    return [None if tonnes is None else round(tonnes, 3) for tonnes in (record["cargo_t"], record["constant_t"], *nets)]


def _as_issued(setup: Setup, job: Job, issued: Result, folder: Path) -> Statement:
    """Today's statement, with the history, the fingerprint and the revision that the issued report shows."""
    statement = compute(with_history(setup.complete(job), issued["run"].get("constants", ())))
    statement.fingerprint = issued["fingerprint"]
    if (number := issued.get("revision", 1)) == 1:
        return statement
    records = ((read_result(path), path.parent) for path in sorted(folder.glob("revision-*/result-*.json")))
    earlier = [(record, home) for record, home in records if record]
    dated, reason = day_of(issued.get("revised_on")), issued.get("revision_reason")
    revision = Revision(number, joined("—"), (phrase("revision_unknown"),))
    if earlier:
        record, home = max(earlier, key=lambda entry: entry[0].get("revision", 1))
        changes = _changes(setup, unpacked(home / COPY), unpacked(folder / COPY))
        revision = revisions.next_revision(record, changes, None, None)
    statement.revision = revision._replace(number=number, dated=dated.date() if dated else None, reason=reason)
    return statement


def _opened(setup: Setup, files: Files) -> Job:
    source, data = next(iter(files.items()))
    return setup.open(data, source)


def _revision(
    setup: Setup, statement: Statement, issued: Result, folder: Path, kept: Files, files: Files
) -> Revision | None:
    """The next revision of an issued report, or None if the edit calls for none.

    Both workbooks are calculated with today's release and tables, so that only the edit can tell them apart.
    """
    if kept:
        earlier = compute(setup.complete(_opened(setup, kept)))
        is_same = earlier.has_figures and not earlier.reported and _printed(earlier) == _printed(statement)
        dated, reason = revisions.newly_stated(issued, earlier.fields, statement.fields)
    else:
        is_same = _looks_the_same(statement, issued, folder)
        dated, reason = revisions.newly_stated(issued, Fields(), statement.fields)
    if is_same and not reason and (not dated or dated.isoformat() == issued.get("revised_on")):
        return None
    return revisions.next_revision(issued, _changes(setup, kept, files), dated or date.today(), reason)


def _changes(setup: Setup, before: Files, after: Files) -> list[Text]:
    """What changed, in words. `before` and `after` each hold a workbook, then the files it was calculated with."""
    if not before or not after:
        return [phrase("revision_unknown")]
    (_, old), *old_tables = before.items()
    (source, new), *new_tables = after.items()
    changes = revisions.changed_inputs(_opened(setup, before), _opened(setup, after))
    changes = changes or revisions.changed_sheets(old, new, source)
    return changes if dict(old_tables) == dict(new_tables) else [*changes, phrase("revision_tables")]


@cache
def _plain_writer() -> DocumentWriter:
    return DocumentWriter(Firm(full_forms=True))


def _printed(statement: Statement) -> list[object]:
    """All that its papers say, but for the workbook's name and the office's notes."""
    fields, writer = statement.fields, _plain_writer()
    values = {key: value for key, value in fields.values.items() if key not in revisions.OFFICE_NOTES}
    bare = replace(statement, source="", fingerprint="", fields=replace(fields, values=values))
    page = writer.html("report.j2", report_context(bare, writer))
    return [page, result_json(bare).get("bills"), *map(fields.text, _CERTIFIED)]


def _looks_the_same(statement: Statement, issued: Result, folder: Path) -> bool:
    """Whether the issued record and page still hold. With no copy of the workbook, only they are left to go by."""
    page = folder / "report.html"
    words = set(html.unescape(page.read_text(encoding="utf-8", errors="replace")).split()) if page.exists() else set()
    typed = " ".join(statement.fields.text(key) or "" for key in ("remarks", "disputed", "refusal"))
    printed = " ".join(words)
    same_words = all(word in printed for word in typed.split())
    record = {"issued_on": None, **issued, "source": statement.source}
    return same_words and revisions.still_holds(record, result_json(statement))
