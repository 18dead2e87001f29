"""One voyage reconciled: verdict, differences, bridge and causes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from drafts.method.job import Job
from drafts.method.limits import R_PER_TPC
from drafts.model.records.result import Result
from drafts.model.wording.text import Text, phrase
from drafts.reconcile.bridge import Item, bridge, kilograms
from drafts.reconcile.claim import Claim, allowance_percent, claim_on, dry_tonnes
from drafts.reconcile.diagnosis.case import Case, Hypothesis
from drafts.reconcile.diagnosis.causes import Cause, bilge_water, find_causes, seen_in
from drafts.reconcile.diagnosis.stated_causes import moisture, without_readings
from drafts.reconcile.gap import Gap
from drafts.reconcile.pairing import Second


class AccountLine(NamedTuple):
    """A line of the account."""

    label: Text
    tonnes: float


@dataclass
class Reconciliation:
    """`results` are the ports in order. Differences are discharge less load, so a shortage is negative."""

    results: Sequence[Result]
    gap: Gap
    reproducibility: float | None  # R, if a port gives her TPC
    tolerance: float | None  # agreed by the parties, in R's place
    bridge: list[Item]
    causes: list[Cause] = field(default_factory=list)
    seconds: Sequence[Second] = ()
    hypotheses: list[Hypothesis] | None = None  # among which the causes were sought, if they were

    @property
    def loads(self) -> Sequence[Result]:
        return self.results[: self.gap.arrival]

    @property
    def discharges(self) -> Sequence[Result]:
        return self.results[self.gap.arrival :]

    @property
    def loaded(self) -> float:
        return self.gap.loaded

    @property
    def discharged(self) -> float:
        return self.gap.discharged

    @property
    def limit(self) -> float:
        percent = allowance_percent(self.results)
        return self.tolerance or self.reproducibility or (self.bill_of_lading or self.loaded) * percent / 100

    @property
    def limit_is_allowance(self) -> bool:
        return not (self.tolerance or self.reproducibility)

    @property
    def provisional(self) -> bool:
        return self.gap.provisional

    @property
    def dry(self) -> tuple[float, float] | None:
        return dry_tonnes(self.results, self.gap)

    @property
    def claim(self) -> Claim | None:
        bill = self.bill_of_lading
        return claim_on(bill, self.discharged, allowance_percent(self.results)) if bill else None

    @property
    def account(self) -> list[AccountLine]:
        """The causes named and what is left. It adds up to the cargo difference, to the kilogram."""
        named = (cause for cause in self.causes if cause.code != "unexplained" and not cause.is_alternative)
        parts = [(phrase(f"named_{cause.code}"), kilograms(cause.explains)) for cause in named]
        if self.provisional and (constant := kilograms(self.gap.cargo - sum(self.gap.legs))):
            parts.append((phrase("entry_light_survey_to_come"), constant))
        parts.append((phrase("entry_left"), kilograms(self.gap.cargo) - sum(weight for _, weight in parts)))
        return [AccountLine(label, weight / 1000) for label, weight in parts]

    @property
    def verdict(self) -> str:
        """`agrees`, `explained` or `suspicious`."""
        verdict = self.gap.verdict(self.limit)
        return "explained" if verdict == "suspicious" and moisture(self.gap, self.dry, self.limit) else verdict

    @property
    def uncertainty(self) -> float | None:
        """Expanded, of the cargo difference."""
        parts = [part for result in self.results if (part := result["uncertainty"]["expanded_t"]) is not None]
        return math.hypot(*parts) if len(parts) == len(self.results) else None

    def stated(self, key: Literal["vessel", "imo", "voyage", "commodity"]) -> str | None:
        """A text of Form A, from the first port that gives it."""
        return next((result[key] for result in self.results if result[key]), None)

    def declared(self, key: Literal["shore_figure_t", "bill_of_lading_t"], loading: bool) -> float | None:
        """The shore figures of one side added up, if each of its ports has one."""
        side = self.loads if loading else self.discharges
        figures = [figure for result in side if (figure := result[key]) is not None]
        return float(sum(figures)) if len(figures) == len(side) else None

    @property
    def bill_of_lading(self) -> float | None:
        return self.declared("bill_of_lading_t", loading=True) or self.declared("bill_of_lading_t", loading=False)


def reconcile(
    results: Sequence[Result],
    jobs: Callable[[], Sequence[Job]],
    earlier_constants: Sequence[float] = (),
    seconds: Sequence[Second] = (),
    hypotheses: list[Hypothesis] | None = None,
) -> Reconciliation:
    """Compares the ports of a voyage, and seeks the causes of a suspicious difference.

    `jobs` gives the workbooks themselves. It is called only for a suspicious voyage.
    `hypotheses` are those of an earlier reconciliation of the same results, which then need not be sought again.
    """
    ends = {0: "loading", len(results) - 1: "discharging"}  # a tonnage alone may not say which it is
    results = [result | {"operation": result["operation"] or ends[at]} for at, result in enumerate(results)]
    gap = Gap.of(results)
    tpc = next((result["summer_tpc"] for result in results if result["summer_tpc"]), None)
    voyage = Reconciliation(results, gap, tpc and R_PER_TPC * tpc, None, bridge(results, gap), seconds=seconds)
    agreed = [result["tolerance"] for result in results if result["tolerance"]]
    voyage.tolerance = min((one.get("t") or one["percent"] * voyage.loaded / 100 for one in agreed), default=None)
    has_all_readings = not any(port.assumed for port in gap.ports) and all(
        result.get("basis") != "reported" for result in results
    )
    if voyage.verdict == "explained":
        voyage.causes = [moisture(gap, voyage.dry, voyage.limit) or bilge_water(gap)]
    elif voyage.verdict == "suspicious" and not has_all_readings:
        voyage.causes = without_readings(results, gap, voyage.limit)
    elif voyage.verdict == "suspicious":
        case = Case(results, jobs, voyage.limit, earlier_constants)
        voyage.hypotheses = seen_in(case) if hypotheses is None else hypotheses
        voyage.causes = find_causes(case, voyage.hypotheses)
    return voyage
