"""The commercial side of a voyage, apart from the verdict: the claim, and the dry tonnes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from drafts.method.commercial import CUSTOMARY_ALLOWANCE, allowance_on, dry, excess_of
from drafts.model.records.result import Result
from drafts.reconcile.gap import Gap


class Claim(NamedTuple):
    bill_of_lading: float
    percent: float
    shortage: float
    allowance: float
    excess: float


def allowance_percent(results: Sequence[Result]) -> float:
    """The last port's word holds: the claim is made there."""
    typed = (result.get("trade_allowance_percent") for result in reversed(results))
    return float(next((percent for percent in typed if percent is not None), CUSTOMARY_ALLOWANCE))


def claim_on(bill_of_lading: float, discharged: float, percent: float) -> Claim:
    """
    >>> claim_on(10000, 9920, 0.5)[2:]
    (80, 50.0, 30.0)
    """
    shortage, allowance = bill_of_lading - discharged, allowance_on(bill_of_lading, percent)
    return Claim(bill_of_lading, percent, shortage, allowance, excess_of(shortage, allowance))


def dry_tonnes(results: Sequence[Result], gap: Gap) -> tuple[float, float] | None:
    """Loaded and discharged, if every port gives a moisture."""
    moistures = [percent for result in results if (percent := result.get("moisture_percent")) is not None]
    if len(moistures) < len(results):
        return None
    tonnes = [dry(port.cargo, percent) for port, percent in zip(gap.ports, moistures, strict=True)]
    return sum(tonnes[: gap.arrival]), sum(tonnes[gap.arrival :])
