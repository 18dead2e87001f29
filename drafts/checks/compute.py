"""A job's statement: the method, then every check."""

from __future__ import annotations

import math

from drafts.checks.accounting import settle_account, unanswered
from drafts.checks.conditions import check_job, check_survey
from drafts.checks.reported_lines import check_reported
from drafts.checks.slips.queries import with_queries
from drafts.checks.stated import check_stated
from drafts.checks.table_doubts import check_tables, naming_unread_files
from drafts.checks.totals import check_totals
from drafts.checks.what_if import Setting, what_if
from drafts.method.bills import work_bills
from drafts.method.job import Job
from drafts.method.ledger import Ledger
from drafts.method.limits import work_summer_tpc
from drafts.method.plan import work_plan
from drafts.method.uncertainty import work_uncertainty
from drafts.method.working import work
from drafts.model.findings import ERROR, NOTE, Finding, finding, in_order
from drafts.model.statement import Statement, SurveyResult
from drafts.model.wording.text import Text, phrase


def compute(job: Job) -> Statement:
    """The job's statement. Never raises for bad input: the statement is then rejected, and its findings say why."""
    if why := job.fields.said("not_made"):
        return _not_made(job, why)
    statement = examine(job)
    if statement.has_figures and not job.reported:
        queried = with_queries(job, statement, lambda other: examine(other, values_only=True).findings)
        statement.findings = in_order(queried + work_plan(job, statement))
    statement.findings = in_order(statement.findings + work_bills(job.bills, statement))
    return statement


def _not_made(job: Job, why: str) -> Statement:
    """A statement with no figure. Its blank cells are no mistakes, so nothing is said of them."""
    told = finding("survey-not-made", job.fields.places.get("not_made"), why=why)
    surveys = [SurveyResult(survey) for survey in job.surveys]
    operation = job.fields.text("operation")
    return Statement(job.source, job.fields, surveys, [told], operation, fingerprint=job.fingerprint)


def examine(job: Job, values_only: bool = False) -> Statement:
    """All but the search for slips. With `values_only` it is quicker, but no document can show its working."""
    statement, ledger, pages = work(job, values_only=values_only)
    findings = unanswered(job, job.findings)
    if job.reported:
        statement.summer_tpc = job.fields.number("summer_tpc")
        if not any(item.severity == ERROR for item in findings) or job.surveys:  # else nothing could be read
            findings += ledger.all_findings()
    elif pages:
        work_uncertainty(ledger, pages)
        summer_tpc = work_summer_tpc(ledger, pages)
        statement.summer_tpc = summer_tpc if math.isfinite(summer_tpc) else None
        for page in pages:
            check_survey(page)
        light = next((page for page in pages if page.result is statement.light), None)
        check_job(ledger, pages, light, summer_tpc, unfinished=statement.is_unfinished)
        check_tables(ledger, pages)
        findings += ledger.all_findings()
        statement.tables_used = _tables_used(job, ledger)
    if not any(item.severity == ERROR for item in findings):
        if job.reported:
            findings += _with_totals(check_reported(job, statement), job, statement)
        elif all(result.net.known for result in statement.surveys) and statement.surveys:
            findings += _with_totals(check_stated(job, statement), job, statement)
            findings += _counted_twice(job, statement) if ledger.choices.sag_corrected_again else []
        else:
            findings.append(finding("could-not-compute.figure"))
    statement.findings = in_order(naming_unread_files(findings) + _unneeded(job, findings))
    if not values_only:
        statement.account = settle_account(job, statement, ledger)
    return statement


def _with_totals(stated: list[Finding], job: Job, statement: Statement) -> list[Finding]:
    """The findings about the typed lines, and then those about the typed totals."""
    return [*stated, *check_totals(job, statement, [item for item in stated if item.severity != NOTE])]


def _tables_used(job: Job, ledger: Ledger) -> list[Text]:
    ship = [table for table in job.tables.hydrostatics.tables.values() if table in ledger.used]
    tanks = [
        name
        for name, tank in job.tables.tanks.items()
        if {*tank.tables.values(), *tank.by_gauge.values()} & set(ledger.used)
    ]
    used = [phrase("used_tanks", tanks=tanks)] if tanks else []
    if not ship:
        return [phrase("used_typed"), *used]
    first, last = min(table.first for table in ship), max(table.last for table in ship)
    return [phrase("used_hydrostatics", tables=[table.title for table in ship], first=first, last=last), *used]


def _counted_twice(job: Job, statement: Statement) -> list[Finding]:
    """The ONMU guide adds a correction for sag to a quarter mean that already holds one."""
    ends = [statement.sequence[0], statement.sequence[-1]]
    extras = [result.value("deflection_correction") or 0.0 for result in ends]
    if job.fields.choice("deflection") == "table" or not any(extras):
        return []
    unece, place = what_if(job, Setting("preset", "unece")), job.fields.places.get("preset")
    if "cargo" in statement.lines:
        twice, theirs = abs(extras[1] - extras[0]), unece.value("cargo")
    else:
        twice, theirs = abs(extras[0]), unece.surveys[0].value("net_displacement")
    return [finding("deflection-counted-twice", place, twice=twice, unece="—" if theirs is None else theirs)]


def _unneeded(job: Job, findings: list[Finding]) -> list[Finding]:
    """Broken cells that nothing needed do no harm, but the surveyor should know of them."""
    told = {item.place for item in findings}
    groups = [job.fields, *(survey.fields for survey in job.surveys)]
    groups += [tank.fields for survey in job.surveys for tank in survey.tanks]
    broken = (value for fields in groups for value in fields.values.values() if isinstance(value, Finding))
    return [item.rated(NOTE) for item in broken if item.place not in told]
