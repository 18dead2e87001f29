"""Tries every slip in every typed cell, and sees which single one makes the evidence agree.

A slip's weight is its own odds times how much likelier it makes the figures. Their sum, over the slips that are
worth asking about, is the odds that there is one against that there is none.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from drafts.checks.slips.evidence import LEAST_COST, Evidence, evidence_for
from drafts.checks.slips.facts import SHIP, Facts, Name, facts_of
from drafts.checks.slips.suspects import Suspect, Trial, suspects_in
from drafts.method.job import Job
from drafts.method.limits import R_PER_TPC
from drafts.model.statement import Statement

WORTH_A_LOOK = 3.0  # the least cost of the evidence against a cell, for a slip to be sought there
CALM = 1.9  # if no piece costs this much more than is usual, no slip is sought anywhere: that spares sound surveys
WORTH_ASKING = 7.0  # the sum of the weights
WORKED_EXACTLY = 6  # of the likeliest slips
_WORKED_OUT = ("constant", "cargo", "sag", "trim", "table_draught", "displacement", "tpc", "ballast")
MOST_QUERIES = 3
EXPLAINS = 1.0  # by which a slip lowers the cost of a piece of evidence
ABOUT_TENFOLD = 0.16  # from a power of ten, in its logarithm: 7 to 14 times


class Slip(NamedTuple):
    suspect: Suspect
    meant: float
    weight: float
    facts: Facts  # as they would be
    tonnes: float  # that the cargo would gain; or the net displacement, where the cargo does not depend on it


class SuspectedSlip(NamedTuple):
    slip: Slip
    also: list[Suspect]
    evidence: list[Evidence]  # that it explains, the weightiest first
    is_sure: bool  # of the value: no other in that cell comes near
    is_ships_business: bool = False  # a change in a store, which may well be true


def _is_about_tenfold(one: float, other: float) -> bool:
    """Or a hundredfold: a decimal point that has moved.

    >>> [_is_about_tenfold(500, other) for other in (48, 5100, 5, 150, 480, 0)]
    [True, True, True, False, False, False]
    """
    if one * other <= 0:
        return False
    places = abs(math.log10(one / other))
    return round(places) > 0 and abs(places - round(places)) < ABOUT_TENFOLD


class Inquiry:
    def __init__(self, job: Job, statement: Statement) -> None:
        self.job, self.statement, self.facts = job, statement, facts_of(statement)
        self.evidence = evidence_for(statement, self.facts, job.earlier_constants)
        self.costs = {piece: piece.weigh(self.facts) for piece in self.evidence}
        self.trial = Trial(job, statement, self.facts)
        self._slopes: dict[Suspect, dict[Name, float]] = {}

    def doubts(self) -> Iterator[SuspectedSlip]:
        """The evidence that one slip explains is not held against another cell."""
        if all(cost < piece.usual + CALM for piece, cost in self.costs.items()):
            return
        suspects = suspects_in(self.job, self.statement)
        asked = 0
        while asked < MOST_QUERIES:
            odd = {name for piece, cost in self.costs.items() if cost >= WORTH_A_LOOK for name in piece.names}
            # A figure that is worked out may be odd through any cell; one that is typed, only through itself.
            through_any = any(key in _WORKED_OUT for _, key in odd)
            if not (doubt := self._likeliest([suspect for suspect in suspects if through_any or suspect.name in odd])):
                return
            if self._is_ships_business(doubt):
                yield doubt._replace(is_ships_business=True)
                stores = [piece for piece in doubt.evidence if piece.kind == "stores"]
                self.costs = {piece: cost for piece, cost in self.costs.items() if piece not in stores}
                continue
            yield doubt
            asked += 1
            moved = self._slopes[doubt.slip.suspect].keys()
            self.costs = {piece: cost for piece, cost in self.costs.items() if moved.isdisjoint(piece.names)}

    def _is_ships_business(self, doubt: SuspectedSlip) -> bool:
        """Ships take water and bunkers in port. Such a change is a slip only if it is over R and about tenfold,
        or if other evidence is odd in itself and speaks against it too."""
        others = [piece for piece in doubt.evidence if piece.kind != "stores"]
        if len(others) == len(doubt.evidence) or any(self.costs[piece] >= piece.usual + CALM for piece in others):
            return False
        slip = doubt.slip
        is_large = abs(slip.tonnes) > R_PER_TPC * (self.statement.summer_tpc or 0)
        return not (is_large and _is_about_tenfold(slip.suspect.value, slip.meant))

    def _tonnes(self, facts: Facts) -> float:
        names = [(SHIP, "cargo"), *((number, "net_displacement") for number in range(len(self.statement.sequence)))]
        moves = [facts[name] - self.facts[name] for name in names if name in self.facts and name in facts]
        return moves[0] if abs(moves[0]) > 1e-6 else max(moves, key=abs)

    def _gain(self, evidence: Sequence[Evidence], facts: Facts) -> float:
        return sum([self.costs[piece] - piece.weigh(facts) for piece in evidence])

    def _moved(self, slopes: dict[Name, float], step: float) -> Facts:
        """The facts after a step along `slopes`.

        To nine decimals, so that equal figures are equal. `round` takes five times as long.
        """
        return {name: ((self.facts[name] + slope * step) * 1e9 + 0.5) // 1 / 1e9 for name, slope in slopes.items()}

    def _is_beyond_doubt(self, suspect: Suspect) -> bool:
        """Whether all that it could move is too usual for a look. That saves working the survey again."""
        if (names := self.trial.most_moved_by(suspect)) is None:
            return False
        return (
            sum(cost for piece, cost in self.costs.items() if cost > 0 and not names.isdisjoint(piece.names))
            < WORTH_A_LOOK
        )

    def _slopes_of(self, suspect: Suspect) -> dict[Name, float]:
        if suspect not in self._slopes:
            port = next((known for known in self._slopes if self.trial.mirrors(known, suspect)), None)
            self._slopes[suspect] = (
                {suspect.name if name == port.name else name: slope for name, slope in self._slopes[port].items()}
                if port
                else self.trial.slopes(suspect)
            )
        return self._slopes[suspect]

    def _slips(self, suspect: Suspect) -> Iterator[Slip]:
        if self._is_beyond_doubt(suspect):
            return
        slopes = self._slopes_of(suspect)
        touched = [piece for piece in self.costs if not slopes.keys().isdisjoint(piece.names)]
        if sum(self.costs[piece] for piece in touched) < WORTH_A_LOOK:
            return
        # Most values are absurd, and the evidence on the cell itself shows that at once.
        direct = [piece for piece in touched if suspect.name in piece.names]
        others = [piece for piece in touched if suspect.name not in piece.names]
        elsewhere = sum(self.costs[piece] - LEAST_COST for piece in others)
        near = {name: self.facts[name] for piece in direct for name in piece.names}
        near_slopes = {name: slope for name, slope in slopes.items() if name in near}
        for meant, odds in suspect.meant().items():
            step = meant - suspect.value
            if (gain := self._gain(direct, near | self._moved(near_slopes, step))) + elsewhere <= 0:
                continue
            if (gain := gain + self._gain(others, facts := self.facts | self._moved(slopes, step))) > 0:
                yield Slip(suspect, meant, odds * math.exp(gain), facts, self._tonnes(facts))

    def _exactly(self, slip: Slip) -> Slip:
        facts = self.trial.exactly(slip.suspect, slip.meant)
        gain = self._gain(list(self.costs), facts)
        tonnes = self._tonnes(facts) if math.isfinite(gain) else 0.0
        return Slip(slip.suspect, slip.meant, slip.suspect.meant()[slip.meant] * math.exp(gain), facts, tonnes)

    def _worth_asking(self, suspects: Sequence[Suspect]) -> list[Slip]:
        """The suspects' slips, likeliest first: those of 1 cm of immersion or more, unless the small outweigh them."""
        least = self.statement.summer_tpc or 0
        slips = sorted((slip for suspect in suspects for slip in self._slips(suspect)), key=lambda slip: -slip.weight)
        large = [slip for slip in slips if abs(slip.tonnes) >= least]
        of_large, of_all = (sum(slip.weight for slip in group) for group in (large, slips))
        if of_all < WORTH_ASKING:
            return []
        if of_large >= WORTH_ASKING and of_large > (of_all - of_large) / 10:
            return large
        return [slip for slip in slips if abs(slip.tonnes) < least]

    def _likeliest(self, suspects: Sequence[Suspect]) -> SuspectedSlip | None:
        by_suspect: dict[Suspect, list[Slip]] = defaultdict(list)
        for slip in self._worth_asking(suspects):
            by_suspect[slip.suspect].append(slip)
        ranked = sorted(by_suspect.values(), key=lambda of_suspect: -sum(slip.weight for slip in of_suspect))
        for of_suspect in ranked[:WORKED_EXACTLY]:
            best = max(map(self._exactly, of_suspect[:3]), key=lambda slip: slip.weight)
            explained = {piece: cost - piece.weigh(best.facts) for piece, cost in self.costs.items()}
            evidence = sorted(
                (piece for piece, gain in explained.items() if gain > EXPLAINS), key=lambda piece: -explained[piece]
            )
            if best.weight > of_suspect[0].weight / 100 and evidence:
                rivals = [
                    other[0].suspect
                    for other in ranked
                    if other is not of_suspect and other[0].weight > of_suspect[0].weight / 1000
                ]
                return SuspectedSlip(
                    best, rivals, evidence, of_suspect[0].weight > sum(slip.weight for slip in of_suspect) / 2
                )
        return None
