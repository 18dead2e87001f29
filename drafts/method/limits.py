"""Repeatability and reproducibility (GOST 7.10.1), in tonnes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from drafts.method.job import Job
from drafts.method.ledger import Ledger, SurveyPage
from drafts.model.figure import Figure
from drafts.tables.lookup import look_up

R_PER_TPC = 2.8


def at_summer_draught(job: Job, key: str) -> float | None:
    """A column of the hydrostatics at the summer draught, if they reach it. It sets limits, never the cargo."""
    table, draught = job.tables.hydrostatics.tables.get(key), job.fields.number("summer_draught")
    if table is None or draught is None or table.fault:
        return None
    value = look_up(table, draught).value
    return value if math.isfinite(value) else None


def repeatability(job: Job, pages: Sequence[SurveyPage]) -> float:
    """r, in tonnes: the summer TPC as typed, or from the table, or else the deepest survey's."""
    deepest = max(pages, key=lambda page: page["quarter_mean"].value)
    return job.fields.number("summer_tpc") or at_summer_draught(job, "tpc") or deepest["tpc"].value


def work_summer_tpc(ledger: Ledger, pages: Sequence[SurveyPage]) -> float:
    """r is this many tonnes, and R is 2.8 times as many."""
    if typed := ledger.ship.given("summer_tpc"):
        return typed.value
    tpc = repeatability(ledger.job, pages)
    if at_summer_draught(ledger.job, "tpc") is None and Figure(tpc).known:
        ledger.ship.report("summer-tpc-assumed", ledger.ship.place("summer_tpc", "lbp"), tpc=tpc)
    return tpc


def in_tonnes(allowance: Figure, quantity: float) -> float:
    """An allowance that was typed in tonnes, or in per cent of `quantity`."""
    return allowance.value * quantity / 100 if allowance.unit == "%" else allowance.value
