"""Every file that one survey workbook gives, but for result.json."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

from drafts.model.findings import SEVERITIES, Finding, finding, in_order
from drafts.model.lines import DRAUGHTS, WATERS, line, lines_of
from drafts.model.statement import Statement, SurveyResult
from drafts.model.wording.text import phrase
from drafts.writing import layout
from drafts.writing.documents.papers.certificate import WHOLE, certificate_context, certified
from drafts.writing.documents.papers.notice import notice_context
from drafts.writing.documents.papers.plan_page import plan_context
from drafts.writing.documents.survey_context import INSTRUMENTS, dated_by, heading_of, report_context, worked
from drafts.writing.documents.writer import DocumentWriter, Files
from drafts.writing.reservations import (
    for_the_letter,
    is_query,
    needs_letter,
    own_reservations,
    under_queries,
)
from drafts.writing.workbooks.map_workbook import proposed_map
from drafts.writing.workbooks.workbook import computed_workbook

CERTIFICATE = "weight_certificate.j2"
COPIES = ("ship", "surveyor", "client")  # GOST 7.8
_OBSERVED = ("date", "hours", "surveyor", "conditions", *DRAUGHTS, "freeboard_port", "freeboard_starboard")
_DAY = ("inclinometer", "density", "marks_forward", "marks_midship", "marks_after", "sounding_trim")


def _for_the_client(statement: Statement, writer: DocumentWriter) -> DocumentWriter:
    return writer.in_language(statement.fields.text("job_language"))


def _for_signing(
    writer: DocumentWriter, name: str, template: str, context: Mapping[str, object], dated: datetime | None
) -> Files:
    """A document as PDF, in three marked copies if the firm wants them; as a page if it wants no PDF."""
    if "pdf" not in writer.firm.documents:
        return {f"{name}.html": writer.html(template, context)}
    files = {f"{name}.pdf": writer.pdf(template, context, dated)}
    for copy in COPIES if "copies" in writer.firm.documents else ():
        files[f"{name}-{copy}.pdf"] = writer.pdf(template, {**context, "copy": phrase(f"copy_{copy}")}, dated)
    return files


def _file_name(kind: str, result: SurveyResult) -> str:
    return f"{kind}-{result.stage.name.replace(' ', '-')}"


def observations(statement: Statement, writer: DocumentWriter) -> Files:
    """GOST 7.8.1: the readings as typed, to be signed before anything is computed."""
    writer = _for_the_client(statement, writer)
    files: Files = {}
    for result in statement.surveys:
        readings = layout.paired_grid([result], map(line, (*_OBSERVED, *_DAY, *INSTRUMENTS)), worked=False)
        tanks = [layout.tank_grid(result, kinds, "D1", worked=False) for kinds in (WATERS, layout.OILS)]
        stores = layout.paired_grid(
            [result], [*lines_of("summary"), *lines_of("stores")], False, phrase("declared_stores"), False
        )
        context = heading_of(statement, writer) | {"stage": result.stage.label, "grids": [readings, *tanks, stores]}
        files |= _for_signing(
            writer, _file_name("observations", result), "observations.j2", context, dated_by(statement)
        )
    return files


def _calculations(statement: Statement, writer: DocumentWriter) -> Files:
    """GOST 7.8.2."""
    files: Files = {}
    for result in statement.surveys:
        closing = ["constant"] if result is (statement.light or statement.sequence[0]) else []
        if result is statement.sequence[-1]:
            closing.append("cargo")
        others = {id(other.net) for other in statement.surveys if other is not result}
        figures = [result.net, *(statement.lines[key] for key in closing if key in statement.lines)]
        steps = list(worked(figures, others, writer.firm.languages[0], 1))
        context = heading_of(statement, writer) | {"stage": result.stage.label, "steps": steps}
        files |= _for_signing(
            writer, _file_name("calculations", result), "calculations.j2", context, dated_by(statement)
        )
    return files


def _letter_context(statement: Statement, context: Mapping[str, object]) -> dict[str, object]:
    reserved = [item.statement for item in for_the_letter(statement)] + own_reservations(statement)
    return {**context, "reservations": reserved}


def _single(
    writer: DocumentWriter, name: str, template: str, context: Mapping[str, object], dated: datetime | None
) -> Files:
    """A document as PDF, or as a page if the firm wants no PDF."""
    if "pdf" in writer.firm.documents:
        return {f"{name}.pdf": writer.pdf(template, context, dated)}
    return {f"{name}.html": writer.html(template, context)}


def _certificates(statement: Statement, writer: DocumentWriter) -> Files:
    files: Files = {}
    for name, part in certified(statement, writer.firm).items():
        files |= _single(writer, name, CERTIFICATE, certificate_context(statement, writer, part), dated_by(statement))
    return files


def notice(statement: Statement, writer: DocumentWriter) -> Files:
    """The notice to the client of a survey that could not be made."""
    writer = _for_the_client(statement, writer)
    return _single(writer, "notice", "notice.j2", notice_context(statement, writer), dated_by(statement))


def translations(statement: Statement, writer: DocumentWriter) -> Files:
    """The report, certificate and letter in the language of the line `translation`, each marked as a translation.

    Nothing if that line is blank or names the report's own language. `writer` is the firm's.
    """
    language = statement.fields.text("translation")
    if not language or not statement.has_figures or statement.reported:
        return {}
    other = writer.in_language(language)
    if other is _for_the_client(statement, writer):
        return {}
    report = report_context(statement, other)
    papers = {"report": ("report.j2", report)}
    if whole := certified(statement, other.firm).get(WHOLE):
        papers[WHOLE] = CERTIFICATE, certificate_context(statement, other, whole)
    if needs_letter(statement, other.firm.always_letter):
        papers["letter-of-reserve"] = "letter.j2", _letter_context(statement, report)
    number = statement.revision.number if statement.revision else 1
    mark = phrase("translation_mark"), phrase("translation_of", number=number)
    files: Files = {}
    for name, (template, context) in papers.items():
        marked = context | {key: [*context[key], mark] for key in ("facts", "letter_facts") if key in context}
        marked["copy"] = phrase("translation_copy", number=number)
        files |= _single(other, f"{name}-{language}", template, marked, dated_by(statement))
    return files


def _further_papers(statement: Statement, writer: DocumentWriter, context: Mapping[str, object]) -> Files:
    """What goes with the report."""
    firm, dated, files = writer.firm, dated_by(statement), _certificates(statement, writer)
    if needs_letter(statement, firm.always_letter):
        files |= writer.both("letter-of-reserve", "letter.j2", _letter_context(statement, context), dated)
    if (plan := plan_context(statement)) is not None:
        files |= writer.both("plan", "plan.j2", heading_of(statement, writer) | plan, dated)
    if "observations" in firm.documents:
        files |= observations(statement, writer)
    if "calculations" in firm.documents:
        files |= _calculations(statement, writer)
    return files


def survey_documents(statement: Statement, writer: DocumentWriter, stem: str, marked_copy: str | None = None) -> Files:
    """The documents of a statement that has figures. A note is added to it if a name could not be printed."""
    firm, clients = writer.firm, _for_the_client(statement, writer)
    context, dated = report_context(statement, clients), dated_by(statement)
    with_pdf = "pdf" in firm.documents
    writer.missing_characters.clear()
    files = {"report.html": clients.html("report.j2", context)}
    with ThreadPoolExecutor(1) as beside:  # Typst needs no GIL, so a second core sets the report meanwhile
        report = beside.submit(_for_signing, clients, "report", "report.j2", context, dated) if with_pdf else None
        workbook = computed_workbook(statement, firm.languages) if "workbook" in firm.documents else None
    files |= report.result() if report else {}
    files |= _further_papers(statement, clients, context) | translations(statement, writer)
    if writer.missing_characters:
        note = finding("glyph-missing", characters=" ".join(sorted(writer.missing_characters)[:20]))
        statement.findings = in_order([*statement.findings, note])
        workbook = workbook and computed_workbook(statement, firm.languages)  # it lists the findings
    files |= (proposed := proposed_map(statement, firm.languages, stem))
    if statement.findings:
        files["notes.html"] = findings_page(statement, writer, marked_copy, next(iter(proposed), None))
    if workbook:
        files[f"{stem}-computed.xlsx"] = workbook
    if firm.own_report:
        from drafts.writing.workbooks.own_report import filled_report  # openpyxl is slow to import, and seldom needed

        files[f"{stem}-own-report.xlsx"] = filled_report(
            firm.own_report, statement, clients.firm.languages[0], firm.own_report_name
        )
    return files


def findings_page(
    statement: Statement,
    writer: DocumentWriter,
    marked_copy: str | None = None,
    layout_map: str | None = None,
    reported_form: str | None = None,
) -> bytes:
    """The surveyor's page of every finding, with its cell and its remedy."""

    def kind_of(item: Finding) -> str:
        return "query" if is_query(item) else item.severity

    kinds, entries = ("query", *SEVERITIES), under_queries(statement.findings)
    sections = [(kind, [entry for entry in entries if kind_of(entry[0]) == kind]) for kind in kinds]
    groups = [(kind, [item for item in statement.findings if kind_of(item) == kind]) for kind in kinds]
    context = heading_of(statement, writer) | {
        "sections": [section for section in sections if section[1]],
        "groups": [group for group in groups if group[1]],  # flat, as a firm's own template may list them
        "marked_copy": marked_copy,
        "layout_map": layout_map,
        "reported_form": reported_form,
    }
    return writer.surveyor_html("findings.j2", context)
