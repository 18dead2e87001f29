"""An invented ship whose true displacement and tank contents can be integrated exactly.

Nothing here uses the method, so the tests can hold the method against it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drafts.model.figure import Floats

SEA_WATER = 1.025
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
# Each half of the hull is a polynomial, which Gauss's rule integrates exactly. −1 is the FP and +1 the AP.
_ALONG = np.concatenate([(_NODES - 1) / 2, (_NODES + 1) / 2])
_SHARES = np.concatenate([_WEIGHTS, _WEIGHTS]) / 4


class Tank(NamedTuple):
    """A box. Its pipe is `pipe` metres forward of the after bulkhead."""

    name: str
    length: float
    breadth: float
    height: float
    pipe: float

    def volume(self, sounding: float, slope: float) -> float:
        """The volume at a sounding. `slope` is trim over LBP."""
        aft = sounding + slope * self.pipe
        if abs(slope) < 1e-12:
            return self.breadth * self.length * min(max(aft, 0), self.height)

        def integral(depth: float) -> float:
            return (max(depth, 0) ** 2 - max(depth - self.height, 0) ** 2) / 2

        return self.breadth * (integral(aft) - integral(aft - slope * self.length)) / slope


@dataclass(frozen=True)
class Ship:
    name: str
    imo: str
    lbp: float
    breadth: float
    summer_draught: float
    bow_power: int = 8  # the higher, the fuller that end
    stern_power: int = 4
    stern_flare: float = 0.82  # how much of what the stern lacks it has filled out at the summer draught
    bow_flare: float = 0.15

    def _sections(self, along: Floats) -> tuple[Floats, Floats]:
        """The breadth at the keel, and its growth per metre of height."""
        aft = along > 0
        lacking = np.abs(along) ** np.where(aft, self.stern_power, self.bow_power)
        flare = np.where(aft, self.stern_flare, self.bow_flare) / self.summer_draught
        return self.breadth * (1 - lacking), self.breadth * lacking * flare

    def section_area(self, along: Floats, draught: Floats | float) -> Floats:
        keel, flare = self._sections(along)
        return keel * draught + flare * np.square(draught) / 2

    def volume(self, midship: float, trim: float = 0.0, sag: float = 0.0) -> float:
        """Bent in a parabola."""
        draughts = midship + trim * _ALONG / 2 - sag * _ALONG**2
        return float(self.lbp * _SHARES @ self.section_area(_ALONG, draughts))

    def hydrostatics(self, draught: float) -> tuple[float, float, float, float]:
        """Displacement, TPC, LCF aft of midship, and MTC, in sea water."""
        keel, flare = self._sections(_ALONG)
        strips, aft = self.lbp * _SHARES * (keel + flare * draught), _ALONG * self.lbp / 2
        area = float(strips.sum())
        lcf = float(strips @ aft) / area
        inertia = float(strips @ (aft - lcf) ** 2)
        return SEA_WATER * self.volume(draught), SEA_WATER * area / 100, lcf, SEA_WATER * inertia / (100 * self.lbp)

    def floats_at(self, tonnes: float, density: float, trim: float, sag: float) -> float:
        """Her midship draught."""
        draught = self.summer_draught
        for _ in range(8):
            draught += (
                (tonnes / density - self.volume(draught, trim, sag)) * SEA_WATER / (100 * self.hydrostatics(draught)[1])
            )
        return draught

    def draught_at(self, aft_of_midship: float, midship: float, trim: float, sag: float) -> float:
        return midship + trim * aft_of_midship / self.lbp - sag * (2 * aft_of_midship / self.lbp) ** 2

    @cached_property
    def summer(self) -> tuple[float, float, float, float]:
        return self.hydrostatics(self.summer_draught)

    @property
    def light_ship(self) -> float:
        return round(0.145 * self.summer[0])

    @property
    def marks(self) -> dict[str, float]:
        """Aft of their perpendiculars."""
        return {"forward": round(self.lbp / 130, 2), "midship": 0.45, "after": -round(self.lbp / 21, 2)}

    @cached_property
    def ballast_tanks(self) -> list[Tank]:
        length, width, scale = round(self.lbp / 7.6, 1), round(self.breadth * 0.42, 1), self.summer_draught / 14.45
        pairs = [
            Tank(f"{kind} {number}{side}", length, round(breadth * (0.8 if number in (1, 5) else 1), 1), height, 1.2)
            for kind, breadth, height in (
                ("DBT", width, round(3.2 * scale, 1)),
                ("TST", width / 2.6, round(5.0 * scale, 1)),
            )
            for number in range(1, 6)
            for side in "PS"
        ]
        peaks = (
            Tank("FPT", round(length / 3, 1), width, round(10 * scale, 1), 0.8),
            Tank("APT", round(length / 3, 1), width, round(5 * scale, 1), 5.0),
        )
        return [peaks[0], *pairs, peaks[1]]

    @property
    def fresh_water_tanks(self) -> list[Tank]:
        return [Tank(f"FWT {side}", 8.0, 5.0, 4.0, 1.0) for side in "PS"]


TERN = Ship("EXAMPLE TERN", "9900019", 225.0, 32.26, 14.45)
