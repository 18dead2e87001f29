"""One voyage reconciled: verdict, differences, bridge and causes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from drafts.method.job import Job
from drafts.method.limits import R_PER_TPC
from drafts.model.summary import Result
from drafts.reconcile.bridge import Item, bridge
from drafts.reconcile.case import Case
from drafts.reconcile.causes import Cause, bilge_water, find_causes
from drafts.reconcile.gap import Gap
from drafts.reconcile.pairing import Second


@dataclass
class Reconciliation:
    """`results` are the ports in order. Differences are discharge less load, so a shortage is negative."""

    results: Sequence[Result]
    gap: Gap
    reproducibility: float  # R
    tolerance: float | None  # agreed by the parties, in R's place
    bridge: list[Item]
    causes: list[Cause] = field(default_factory=list)
    seconds: Sequence[Second] = ()

    @property
    def loads(self) -> Sequence[Result]:
        return self.results[: self.gap.arrival]

    @property
    def discharges(self) -> Sequence[Result]:
        return self.results[self.gap.arrival :]

    @property
    def loaded(self) -> float:
        return float(sum(result["cargo_t"] for result in self.loads))

    @property
    def discharged(self) -> float:
        return float(sum(result["cargo_t"] for result in self.discharges))

    @property
    def limit(self) -> float:
        return self.tolerance or self.reproducibility

    @property
    def verdict(self) -> str:
        """`agrees`, `explained` or `suspicious`."""
        return self.gap.verdict(self.limit)

    @property
    def uncertainty(self) -> float:
        """Expanded, of the cargo difference."""
        return math.hypot(*(result["uncertainty"]["expanded_t"] for result in self.results))

    def stated(self, key: str) -> str | None:
        """A text of Form A, from the first port that gives it."""
        return next((result[key] for result in self.results if result[key]), None)

    def declared(self, key: str, loading: bool) -> float | None:
        """The shore figures of one side added up, if each of its ports has one."""
        figures = [result[key] for result in (self.loads if loading else self.discharges)]
        return None if None in figures else float(sum(figures))

    @property
    def bill_of_lading(self) -> float | None:
        return self.declared("bill_of_lading_t", loading=True) or self.declared("bill_of_lading_t", loading=False)


def reconcile(
    results: Sequence[Result],
    jobs: Callable[[], Sequence[Job]],
    earlier_constants: Sequence[float] = (),
    seconds: Sequence[Second] = (),
) -> Reconciliation:
    """`jobs` gives the workbooks themselves. It is called only for a suspicious voyage."""
    gap = Gap.of(results)
    items = bridge(results, gap.arrival, gap.cargo)
    voyage = Reconciliation(results, gap, R_PER_TPC * results[0]["summer_tpc"], None, items, seconds=seconds)
    agreed = [result["tolerance"] for result in results if result["tolerance"]]
    voyage.tolerance = min((one.get("t") or one["percent"] * voyage.loaded / 100 for one in agreed), default=None)
    if voyage.verdict == "explained":
        voyage.causes = [bilge_water(gap)]
    elif voyage.verdict == "suspicious":
        voyage.causes = find_causes(Case(results, jobs(), voyage.limit, earlier_constants))
    return voyage
