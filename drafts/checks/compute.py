"""The whole method, in the order of the forms."""

from __future__ import annotations

import math
from collections.abc import Mapping

from drafts.checks.conditions import check_job, check_survey, check_tables
from drafts.checks.stated import check_stated
from drafts.method.cargo import work_cargo
from drafts.method.deductibles import work_deductibles
from drafts.method.displacement import work_displacement
from drafts.method.draughts import work_draughts
from drafts.method.job import Job
from drafts.method.ledger import Amend, Ledger, SurveyPage
from drafts.method.limits import work_summer_tpc
from drafts.method.uncertainty import work_uncertainty
from drafts.model.findings import ERROR, NOTE, Finding, finding, in_order
from drafts.model.statement import Statement, SurveyResult
from drafts.model.survey import Stage
from drafts.model.text import Text, phrase


def compute(job: Job) -> Statement:
    """Never raises for bad input: the statement is then rejected, and its findings say why."""
    statement, ledger, pages = _work(job)
    findings = list(job.findings)
    if pages:
        work_uncertainty(ledger, pages)
        summer_tpc = work_summer_tpc(ledger, pages)
        statement.summer_tpc = summer_tpc if math.isfinite(summer_tpc) else None
        for page in pages:
            check_survey(page)
        light = next((page for page in pages if page.result is statement.light), None)
        check_job(ledger, pages, light, summer_tpc)
        check_tables(ledger, job.tables)
        findings += ledger.all_findings()
        statement.tables_used = _tables_used(job, ledger)
    if not any(item.severity == ERROR for item in findings):
        if all(result.net.known for result in statement.surveys) and statement.surveys:
            findings += check_stated(statement, lambda slip, overrides: _work(job, slip, overrides)[0])
            findings += _counted_twice(job, statement) if ledger.onmu else []
        else:
            findings.append(finding("could-not-compute.figure"))
    statement.findings = in_order(findings + _unneeded(job, findings))
    return statement


def figures(job: Job, amend: Amend | None = None) -> Statement:
    """The lines alone, without uncertainty or checks: for trying a hypothesis."""
    return _work(job, amend=amend)[0]


def errors_of(job: Job) -> list[Finding]:
    """What stands in the way of working its lines."""
    return [item for item in _work(job)[1].all_findings() if item.severity == ERROR]


def _work(
    job: Job,
    slip: str | None = None,
    overrides: Mapping[tuple[Stage, str], float] | None = None,
    amend: Amend | None = None,
) -> tuple[Statement, Ledger, list[SurveyPage]]:
    results = [SurveyResult(survey) for survey in job.surveys]
    statement = Statement(job.source, job.fields, results, fingerprint=job.fingerprint, layout=job.layout)
    ledger = Ledger(job, statement, slip, overrides, amend)
    pages = [SurveyPage(ledger, result) for result in results]
    for page in pages:
        work_draughts(page)
        work_displacement(page)
    if pages:
        work_deductibles(pages)
        statement.operation = work_cargo(ledger, pages)
    return statement, ledger, pages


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
    unece, place = figures(job.with_values({"preset": "unece"})), job.fields.places.get("preset")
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
