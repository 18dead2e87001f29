"""The whole method, in the order of the forms."""

from __future__ import annotations

from typing import NamedTuple

from drafts.method.cargo import work_cargo
from drafts.method.deductibles import work_deductibles
from drafts.method.displacement import work_displacement
from drafts.method.draughts import work_draughts
from drafts.method.job import Job
from drafts.method.ledger import Amend, Ledger, SurveyPage
from drafts.model.statement import Statement, SurveyResult


class Working(NamedTuple):
    statement: Statement
    ledger: Ledger
    pages: list[SurveyPage]


def work(job: Job, amend: Amend | None = None) -> Working:
    """From the readings to the cargo. What stands in the way is in the ledger's findings."""
    results = [SurveyResult(survey) for survey in job.surveys]
    statement = Statement(job.source, job.fields, results, fingerprint=job.fingerprint, layout=job.layout)
    ledger = Ledger(job, statement, amend)
    pages = [SurveyPage(ledger, result) for result in results]
    for page in pages:
        work_draughts(page)
        work_displacement(page)
    if pages:
        work_deductibles(pages)
        statement.operation = work_cargo(ledger, pages)
    return Working(statement, ledger, pages)
