"""The differences between the ports (GOST 7.11.6), always discharge less load, in tonnes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from drafts.model.records.result import Result
from drafts.model.summary import is_tonnage_alone, nets_of


class Shift(NamedTuple):
    """What undoing a mistake would do to one port's figures."""

    port: int
    starting: float = 0.0
    finishing: float = 0.0
    light_ship: float = 0.0


@dataclass(frozen=True)
class Port:
    loading: bool
    starting: float  # net displacement
    finishing: float
    light_ship: float | None
    other_cargo: float
    bilge_water: float  # declared as pumped out on the way here
    assumed: bool = False  # no light survey was made, so her light weight rests on a constant
    correction: float = 0.0  # of the cargo: by a firm's own form, or to the figure that a report states
    tonnage: float | None = None  # a cargo that is stated alone: the net displacements are then NaN

    @property
    def cargo(self) -> float:
        if self.tonnage is not None:
            return self.tonnage
        return (self.finishing - self.starting) * (1 if self.loading else -1) + self.correction

    @property
    def light(self) -> float:
        return (self.starting if self.loading else self.finishing) - self.other_cargo

    @property
    def constant(self) -> float | None:
        return None if self.light_ship is None or self.tonnage is not None else self.light - self.light_ship


@dataclass(frozen=True)
class Gap:
    """The ports of one voyage, in order."""

    ports: tuple[Port, ...]

    @classmethod
    def of(cls, results: Sequence[Result]) -> Gap:
        declared = [result["bilge_water_t"] or 0.0 for result in results]
        arrival = next(at for at, result in enumerate(results) if result["operation"] != "loading")
        if not any(declared[1:]):  # typed at the load port, it can only be of the passage that followed
            declared[arrival] = declared[0]
        ports: list[Port] = []
        for at, result in enumerate(results):
            other, bilge = result["other_cargo_t"] or 0.0, declared[at] if at else 0.0
            if is_tonnage_alone(result):
                ports.append(Port(at < arrival, math.nan, math.nan, None, other, bilge, tonnage=result["cargo_t"]))
                continue
            nets = nets_of(result)
            first, last, assumed = nets[0], nets[-1], len(nets) == 1
            if assumed:  # on arrival with no constant declared, she will be as light as she was before loading
                estimate = result["cargo_estimate_t"]
                light = first - estimate if estimate is not None else ports[0].light + other
                first, last = (light, last) if at < arrival else (first, light)
            correction = result.get("form_cargo_correction_t") or 0.0
            if result.get("basis") == "reported" and not assumed and result["cargo_t"] is not None:
                correction = result["cargo_t"] - (last - first if at < arrival else first - last)
            ports.append(Port(at < arrival, first, last, result["light_ship_t"], other, bilge, assumed, correction))
        return cls(tuple(ports))

    @property
    def arrival(self) -> int:
        """The first discharge port."""
        return sum(port.loading for port in self.ports)

    @property
    def provisional(self) -> bool:
        """She has arrived, and is not yet discharged."""
        return self.ports[-1].assumed

    @property
    def has_tonnage_alone(self) -> bool:
        """Whether a port states its cargo and no more. The differences that need its surveys are then NaN."""
        return any(port.tonnage is not None for port in self.ports)

    @property
    def legs(self) -> list[float]:
        """Net displacement on arrival less that on departure, for each passage."""
        return [later.starting - earlier.finishing for earlier, later in pairwise(self.ports)]

    @property
    def loaded(self) -> float:
        return sum(port.cargo for port in self.ports if port.loading)

    @property
    def discharged(self) -> float:
        return sum(port.cargo for port in self.ports if not port.loading)

    @property
    def cargo(self) -> float:
        return sum(-port.cargo if port.loading else port.cargo for port in self.ports)

    @property
    def net(self) -> float:
        return self.legs[self.arrival - 1]

    @property
    def constant(self) -> float:
        """The last port's constant less the first's. With no light ship at one port, the other's serves both."""
        first, last = self.ports[0], self.ports[-1]
        if first.constant is None or last.constant is None:
            return last.light - first.light
        return last.constant - first.constant

    @property
    def bilge_water(self) -> float:
        return sum(port.bilge_water for port in self.ports)

    def largest(self, allow_for_bilge: bool = True) -> float:
        pumped = [port.bilge_water * allow_for_bilge for port in self.ports[1:]]
        legs = [leg + water for leg, water in zip(self.legs, pumped, strict=True)]
        light = (sum(legs),) if self.provisional else (self.cargo + sum(pumped), self.constant)
        return max(abs(tonnes) for tonnes in (*light, *legs) if not math.isnan(tonnes))

    def verdict(self, limit: float) -> str:
        if round(self.largest(allow_for_bilge=False), 6) < limit:
            return "agrees"
        return "explained" if round(self.largest(), 6) < limit else "suspicious"

    def shifted(self, shifts: Sequence[Shift]) -> Gap:
        ports = list(self.ports)
        for at, starting, finishing, light_ship in shifts:
            port = ports[at]
            weight = None if port.light_ship is None else port.light_ship + light_ship
            ports[at] = replace(
                port, starting=port.starting + starting, finishing=port.finishing + finishing, light_ship=weight
            )
        return Gap(tuple(ports))
