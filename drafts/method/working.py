"""The whole method, in the order of the forms."""

from __future__ import annotations

from typing import NamedTuple

from drafts.method.cargo import work_cargo
from drafts.method.commercial import work_commercial
from drafts.method.hull.displacement import work_displacement
from drafts.method.hull.draughts import work_draughts
from drafts.method.job import Job
from drafts.method.ledger import Amend, Ledger, SurveyPage
from drafts.method.reported import work_reported
from drafts.method.weights.deductibles import work_deductibles
from drafts.model.statement import Statement, SurveyResult
from drafts.model.survey import FINISHING, STARTING


class Working(NamedTuple):
    statement: Statement
    ledger: Ledger
    pages: list[SurveyPage]


def work(job: Job, amend: Amend | None = None, values_only: bool = False) -> Working:
    """Calculates a job from the readings to the cargo. What stands in the way is in the ledger's findings.

    With `values_only` it is quicker, but what was read from a table can no longer be shown as a formula.
    """
    results = [SurveyResult(survey) for survey in job.surveys]
    statement = Statement(job.source, job.fields, results, fingerprint=job.fingerprint, layout=job.layout)
    statement.reported = job.reported
    ledger = Ledger(job, statement, amend, values_only)
    pages = [SurveyPage(ledger, result) for result in results]
    if job.reported:
        statement.operation = work_reported(ledger, pages)
    elif pages:
        for page in pages:
            work_draughts(page)
            work_displacement(page)
        work_deductibles(pages)
        statement.operation = work_cargo(ledger, pages)
    if pages or job.reported:
        is_stated = job.reported and "cargo" in job.fields
        whole = is_stated or {STARTING, FINISHING} <= {page.stage for page in pages}
        finished = whole and not statement.is_interim
        work_commercial(ledger.ship, discharged=finished and statement.operation == "discharging")
    return Working(statement, ledger, pages)
