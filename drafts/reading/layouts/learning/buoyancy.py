"""From the quarter mean to the displacement: the table's figure, the trim corrections and the density."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from drafts.model.place import Place
from drafts.reading.layouts.grid import apart
from drafts.reading.layouts.learning.clues import CELL, LITERAL, PART, Clues, Number, Pool
from drafts.reading.layouts.learning.sketch import Sketch, constant
from drafts.reading.layouts.learning.trim_terms import NEAR_THE_END, Term, Terms

BUOYANCY_KEYS = (
    *(
        "keel",
        "table_draught",
        "table_displacement",
        "tpc",
        "lcf",
        "lbp",
        "mtc_plus",
        "mtc_minus",
        "mtc_rate",
        "mtc_span",
    ),
    *(
        "first_trim",
        "second_trim",
        "total_trim",
        "list_correction",
        "tpc_port",
        "tpc_starboard",
        "trimmed_displacement",
    ),
    *("density", "table_density", "density_correction", "displacement"),
)
SEA_WATER = 1.025
SMALLEST_SHIP, LARGEST_SHIP = 100, 700_000  # t
MOST_DISPLACEMENTS, MOST_DENSITIES = 40, 8  # that are tried, the nearest first
SLIGHT_TRIM = 0.1  # m, for which a form may make no correction


class _Water(NamedTuple):
    """How a displacement came from the one before it."""

    before: Number
    after: Number
    density: Number
    table_density: Number
    score: float


class _Total(NamedTuple):
    tonnes: float
    slack: float
    terms: dict[str, Term]
    first_sign: int
    second_sign: int


def per_tonne(number: Number) -> float:
    return number.value / 1000 if number.value > 500 else number.value


def is_density(number: Number) -> bool:
    return 0.985 <= per_tonne(number) <= 1.05 and number.kind != PART


def displacements(sketch: Sketch, clues: Clues, taken: set[Place]) -> Sketch | None:
    """The likeliest way in which the form comes from this survey's draughts to a displacement."""
    return max(_Chains(sketch, clues, taken).all(), key=lambda chain: chain.score, default=None)


class _Chains:
    def __init__(self, sketch: Sketch, clues: Clues, taken: set[Place]) -> None:
        self.sketch, self.clues = sketch, clues
        own = {*sketch.inputs.values(), *sketch.lines.values()}
        numbers = clues.around(sketch["quarter_mean"].place, sketch.place)
        self.pool = Pool(number for number in numbers if number not in own and number.place not in taken)
        self.terms = Terms(sketch, self.pool, clues)
        self.large = [own for own in self.pool.sized(SMALLEST_SHIP, LARGEST_SHIP) if own.value > 0 and self._fits(own)]
        self.most_for_trim = 0.12 * (abs(sketch.true_trim) + 0.05) / sketch.draught.value
        self.totals = cache(self._totals)
        self.seconds: dict[Number, list[Term]] = {}

    def _fits(self, displacement: Number) -> bool:
        """A hull displaces 20 to 1,500 times the cube of her draught, unless she is a flat barge."""
        return displacement.kind != LITERAL and 8 < displacement.value / self.sketch.draught.value**3 < 9000

    def _bonus(self, number: Number, meaning: str) -> float:
        far = min(apart(number.place, self.sketch.draught.place), 120) / 15
        return self.clues.worded(number, meaning) + (number.kind == CELL) - far

    def _densities(self) -> Iterator[tuple[Number, Number, float]]:
        labelled = [own for own in self.clues.numbers if "density" in self.clues.called(own)]
        found = [own for own in dict.fromkeys([*self.pool, *labelled]) if is_density(own) and own.decimals <= 5]
        found = sorted(found, key=lambda own: -self._bonus(own, "density"))[:14]
        for density, table in permutations([*found, constant(SEA_WATER)], 2):
            said, said_of_table = self.clues.meant(density), self.clues.meant(table)
            if density.kind == CELL and (per_tonne(table) in (1, SEA_WATER) or "table" in said_of_table):
                score = self._bonus(density, "density") + ("observed" in said) - 2 * ("table" in said - said_of_table)
                yield (
                    density,
                    table,
                    score + ("table" in said_of_table) + (table.kind == CELL and "density" in said_of_table),
                )

    def all(self) -> Iterator[Sketch]:
        bases = self.large[:MOST_DISPLACEMENTS]
        for density, table, score in sorted(self._densities(), key=lambda own: -own[2])[:MOST_DENSITIES]:
            ratio = per_tonne(density) / per_tonne(table)
            if ratio == 1 and not self._is_observed(density):
                continue
            for after in bases:
                near = [own for own in bases if abs(after.value / ratio / own.value - 1) < self.most_for_trim]
                for base in (own for own in near if own != after):
                    yield from self._between(_Water(base, after, density, table, score), ratio)

    def _is_observed(self, density: Number) -> bool:
        """In water of the tables' own density, the figures show nothing."""
        return "density" in self.clues.meant(density)

    def _between(self, water: _Water, ratio: float) -> Iterator[Sketch]:
        base, after = water.before, water.after
        slack = after.slack() + base.slack() + 1e-6
        slack = 1e-5 if after.decimals > 3 and self.terms.exact else slack
        ways = [("", after.value / ratio - base.value, 0)]
        ways += [("table", after.value - base.value * ratio, -2)] * (ratio != 1)

        for way, total, penalty in ways:
            trimmed = self._cell(base.value + total, slack, base, after) if way != "table" else None
            by_water = after.value - base.value - total
            correction = self._cell(by_water, slack, base, after) if ratio != 1 else None
            for chain in self._trim(base, total, slack):
                chain.inputs |= {
                    "density": water.density,
                    "table_density": water.table_density,
                    "table_displacement": base,
                }
                chain.lines |= {"displacement": after}
                chain.lines |= {"trimmed_displacement": trimmed} if trimmed else {}
                chain.lines |= {"density_correction": correction} if correction else {}
                chain.how |= {"density": way} if way == "table" else {}
                chain.score += (
                    water.score + penalty + self._bonus(base, "displacement") + self._bonus(after, "displacement")
                )
                chain.score += 4 * (ratio != 1) + 3 * bool(trimmed or correction)
                yield chain

    def _cell(self, value: float, slack: float, *others: Number) -> Number | None:
        found = self.pool.matching(value, slack, 0 if slack > 1e-4 else 4)
        found = [own for own in found if own not in others]
        return found[0] if found else None

    def _totals(self, base: Number) -> list[_Total]:
        """The ways of making up a whole correction for trim."""
        found = []
        for first in self.terms.first(base.value):
            if first.number not in self.seconds:
                self.seconds[first.number] = self.terms.second(first) + self.terms.for_list(first.inputs["tpc"])
            terms = self.seconds[first.number]
            seconds = [None, *(own for own in terms if "tpc_port" not in own.inputs)]
            for second, heel in product(seconds, [None, *(own for own in terms if "tpc_port" in own.inputs)]):
                named = {"first_trim": first, "second_trim": second, "list_correction": heel}
                sizes = [abs(own.number.value) if own else 0.0 for own in named.values()]
                used = {key: own for key, own in named.items() if own}
                slack = sum(own.number.slack() for own in used.values()) * (not self.terms.exact or base.decimals < 4)
                for signs in product((1, -1), (1, -1) if second else (1,)):
                    found.append(_Total(signs[0] * sizes[0] + signs[1] * sizes[1] + sizes[2], slack, used, *signs))
        for first, second in self.terms.unshown(base.value):
            sizes = [abs(first.number.value), second.number.value]
            slack = 0 if self.terms.exact else 0.003 * sizes[0] + 0.005 * sizes[1] + 0.3
            both = {"first_trim": first, "second_trim": second}
            found += [_Total(sign * sizes[0] + sizes[1], slack, both, sign, 1) for sign in (1, -1)]
        return found

    def _trim(self, base: Number, total: float, slack: float) -> Iterator[Sketch]:
        for own in self.totals(base):
            if (off := abs(own.tonnes - total)) <= slack + own.slack:
                chain = self._sketch(own.terms, own.first_sign)
                chain.score -= 6 * (own.second_sign < 0) - 3 * math.log10(max(abs(total), 1) / max(off, slack / 2))
                yield chain
        yield from self._typed(total, slack)

    def _sketch(self, terms: dict[str, Term], sign: int) -> Sketch:
        chain = Sketch(score=sum(term.score for term in terms.values()))
        for key, term in terms.items():
            chain.inputs |= term.inputs
            chain.lines[key] = term.number
        lcf, aft = chain.inputs["lcf"].value, sign * self.sketch.true_trim > 0
        half = chain.inputs["lbp"].value / 2
        if abs(lcf) >= 2 * half * NEAR_THE_END[0]:
            chain.how["lcf"] = "ap" if aft == (abs(lcf) < half) else "fp"
        elif self.clues.grid.letter(chain.inputs["lcf"].place) and chain.inputs["lcf"].kind == CELL:
            chain.how["lcf"] = "lettered"
        else:
            chain.how["lcf"] = "aft" if aft == (lcf > 0) else "forward"
        return chain

    def _typed(self, total: float, slack: float) -> Iterator[Sketch]:
        """A correction from the ship's own trim tables; or none, on an even keel."""
        if abs(total) <= slack and abs(self.sketch.true_trim) < SLIGHT_TRIM:
            yield Sketch({"total_trim": constant(0.0)}, score=-4)
        for number in self.pool.matching(total, slack, 0)[:3] if abs(total) > slack else ():
            beside_an_lcf = any("lcf" in self.clues.meant(own) for own in self.pool)
            if number.kind == CELL and "trim" in self.clues.meant(number) and not beside_an_lcf:
                how = {"total_trim": "reversed"} if number.value * total < 0 else {}
                yield Sketch({"total_trim": number}, how=how, score=-4)
