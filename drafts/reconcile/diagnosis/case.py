"""A suspicious voyage under inquiry, and the form that a hypothesis about it takes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from drafts.checks.slips.inquiry import Inquiry, SuspectedSlip
from drafts.checks.sound_survey import (
    BALLAST_SCATTER,
    CONSTANT_DRIFT,
    DENSITY_SCATTER,
    QUARTER_MEAN_SCATTER,
    SHORE_SCATTER,
)
from drafts.checks.what_if import looked_up_anew, what_if
from drafts.method.job import Job
from drafts.model.place import Place
from drafts.model.records.result import MeasuredSurvey, Result
from drafts.model.statement import Statement
from drafts.model.summary import sequence_of
from drafts.model.survey import Survey
from drafts.model.wording.text import Text
from drafts.reconcile.diagnosis.known_weights import with_known_weights
from drafts.reconcile.gap import Gap, Shift
from drafts.reconcile.history import usual_constant


@dataclass(frozen=True)
class Hypothesis:
    """One mistake at one port, for which the workbooks hold evidence."""

    code: str
    subject: object  # rivals that blame the other port for the same thing share it
    port: int
    place: Place | None
    evidence: Text
    shifts: tuple[Shift, ...]
    seen: bool = True  # as against inferred from the differences alone
    credit: float = 0.0  # for further evidence that it is this port's


@dataclass
class Case:
    results: Sequence[Result]
    read_jobs: Callable[[], Sequence[Job]]
    limit: float
    earlier_constants: Sequence[float] = ()
    gap: Gap = field(init=False)
    _statements: dict[int, Statement] = field(init=False, default_factory=dict)
    _doubts: dict[int, list[SuspectedSlip]] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.gap = Gap.of(self.results)

    @cached_property
    def jobs(self) -> Sequence[Job]:
        return self.read_jobs()

    @property
    def ports(self) -> range:
        return range(len(self.results))

    def record(self, port: int, end: int) -> MeasuredSurvey:
        """One survey of a port.

        `end` is 0 for the starting survey and −1 for the finishing one. A case has readings at every port.
        """
        return cast(MeasuredSurvey, sequence_of(self.results[port])[end])

    def survey(self, port: int, end: int) -> Survey:
        return [survey for survey in self.jobs[port].surveys if not survey.stage.repeats][end]

    def _statement(self, port: int) -> Statement:
        if port not in self._statements:
            self._statements[port] = what_if(self.jobs[port])
            self._statements[port].summer_tpc = self.results[port]["summer_tpc"]  # by which a slip is sized
        return self._statements[port]

    def doubts(self, port: int) -> list[SuspectedSlip]:
        """The slips that a port's own checks suspect."""
        if port not in self._doubts:
            self._doubts[port] = list(Inquiry(self.jobs[port], self._statement(port)).doubts())
        return self._doubts[port]

    def counterpart(self, port: int, end: int) -> tuple[int, int]:
        """The survey that saw the ship in the same state: across a passage, or empty at the voyage's other end."""
        return ((port - 1) % len(self.results), -1) if end == 0 else ((port + 1) % len(self.results), 0)

    def is_light(self, port: int, end: int) -> bool:
        return (port, end) in ((0, 0), (len(self.results) - 1, -1))

    def shift(self, port: int, end: int, tonnes: float) -> tuple[Shift, ...]:
        return (Shift(port, starting=tonnes) if end == 0 else Shift(port, finishing=tonnes),)

    def recomputed(self, port: int, job: Job) -> tuple[Shift, ...]:
        """What calculating that port from `job` instead would change. Nothing, if it cannot be calculated."""
        before, statement = self.gap.ports[port], self._statement(port)
        sequence = what_if(with_known_weights(job, self.jobs[port], statement), looked_up_anew(statement)).sequence
        starting, finishing = sequence[0].net.value - before.starting, sequence[-1].net.value - before.finishing
        light_ship = (job.fields.number("light_ship") or before.light_ship or 0) - (before.light_ship or 0)
        return (Shift(port, starting, finishing, light_ship),) if math.isfinite(starting + finishing) else ()

    def is_closed(self, gap: Gap) -> bool:
        """Whether every difference is within the limit, or the ports' combined standard uncertainty if that is more."""
        combined = math.hypot(*(self.record(port, end)["uncertainty_t"] or 0 for port in self.ports for end in (0, -1)))
        return gap.largest() < max(self.limit, combined)

    def variance(self, port: int, end: int) -> float:
        record = self.record(port, end)
        parts = (
            QUARTER_MEAN_SCATTER * record["tpc"],
            DENSITY_SCATTER * record["displacement_t"],
            BALLAST_SCATTER * (record["ballast_t"] or 0),
        )
        return float(sum(part**2 for part in parts))

    def residuals(self, gap: Gap) -> list[float]:
        """Each passage's difference and the constants', in units of their own scatter."""
        legs = [
            (leg + gap.ports[at + 1].bilge_water) / math.sqrt(self.variance(at, -1) + self.variance(at + 1, 0))
            for at, leg in enumerate(gap.legs)
        ]
        return [*legs, gap.constant / math.sqrt(self.variance(0, 0) + self.variance(-1, -1))]

    def misfit(self, gap: Gap) -> float:
        return sum(residual**2 for residual in self.residuals(gap))

    def usual_constant(self) -> float | None:
        """Her usual constant, from her earlier surveys and what she declares."""
        return usual_constant(self.earlier_constants, [result["declared_constant_t"] for result in self.results])

    def strain(self, gap: Gap) -> float:
        """How far the figures are from what is known besides: her usual constant, and shore weights."""
        strain, usual = 0.0, self.usual_constant()
        for port, end in ((0, 0), (-1, -1)):
            if usual is not None and (constant := gap.ports[port].constant) is not None:
                drift = CONSTANT_DRIFT * self.record(port, end)["tpc"]
                strain += (constant - usual) ** 2 / (self.variance(port, end) + drift**2)
        for port, result in enumerate(self.results):
            if shore := result["shore_figure_t"]:
                scatter = self.variance(port, 0) + self.variance(port, -1) + (SHORE_SCATTER * shore) ** 2
                strain += (gap.ports[port].cargo - shore) ** 2 / scatter
        return strain
