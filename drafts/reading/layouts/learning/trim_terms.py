"""Takes a form's trim corrections apart: which numbers are the TPC, the LCF, the MTCs and the LBP."""

from __future__ import annotations

import math
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from drafts.model.lines import SIDES
from drafts.reading.layouts.grid import apart
from drafts.reading.layouts.learning.clues import CELL, LITERAL, PART, Clues, Number, Pool, distinct
from drafts.reading.layouts.learning.sketch import Sketch, constant
from drafts.reading.layouts.meanings import meanings

TPC_RANGE = (0.85, 1.7)  # of the displacement for each centimetre of draught
MTC_RANGE = (0.03, 0.11)  # of TPC × LBP
SPANS = (0.5, 0.25, 0.1, 0.05, 0.15, 0.2, 0.3, 1.0)  # m either side of the draught
MOST_TERMS = 12
NEAR_THE_END = (0.35, 0.65)  # of LBP: an LCF of this size is from a perpendicular


class Term(NamedTuple):
    """A number on the form that is a correction to the displacement, and what it is made of."""

    number: Number
    inputs: dict[str, Number]
    score: float
    exact: bool = False  # to so many digits that it is no accident


class Terms:
    """The candidates of one survey, among the numbers that a displacement may be made from."""

    def __init__(self, sketch: Sketch, pool: Pool, clues: Clues) -> None:
        self.sketch, self.pool, self.clues = sketch, pool, clues
        self.trims = [sketch.true_trim]
        lengths = clues.everything.sized(15, 450)
        lengths = [own for own in lengths if own.value > 0 and own.kind != PART and own.decimals <= 3]
        named = [own for own in clues.numbers if 15 < own.value < 450 and "lbp" in clues.called(own)]
        has_a_label = any("lbp" in meanings(text) for text in clues.grid.texts.values())
        unnamed = [own for own in lengths if not (has_a_label or self._named(own))]
        self.lengths = distinct([*named[:3], *unnamed])[:12]
        self.lbp = named[0] if len(distinct(named)) == 1 else None
        self._first_with, self._lcfs = cache(self._first_terms), cache(self._arms)
        # Only a printed form shows its figures rounded and works with them in full.
        self.exact = sketch["quarter_mean"].decimals > 4
        large = pool.sized(100 * sketch.draught.value**2 / 10, math.inf)
        self.fewest_decimals = (
            4 if sum(own.decimals > 4 for own in large if own.value > 3000) > 1 else 0
        )  # of a correction in tonnes
        self.of_trim = Pool(own for own in pool if own.kind != LITERAL)
        self.trim_slack = 1e-7 if sketch["quarter_mean"].decimals > 5 else 0.0015

    def _named(self, number: Number) -> bool:
        return bool(self.clues.called(number) - {"lbp", "lbm", *SIDES, "forward", "after", "midship"})

    def _bonus(self, number: Number, meaning: str, near: Number) -> float:
        far = min(apart(number.place, near.place), 60) / 10
        return self.clues.worded(number, meaning) + (number.kind == CELL) - far

    def _shown(self, number: Number, least_decimals: int) -> float:
        return 1e-9 if self.exact else number.slack(least_decimals)

    def _made_of(self, number: Number, *inputs: Number) -> bool:
        return all(own != number or own is self.lbp for own in inputs)

    def _lengths(self, tpc: float) -> list[Number]:
        """A waterplane is 4 to 11 times as long as it is wide."""
        return [own for own in self.lengths if 2.5 < own.value**2 / (100 * tpc) < 15]

    def tpcs(self, displacement: float) -> list[Number]:
        low, high = (share * displacement / (100 * self.sketch.draught.value) for share in TPC_RANGE)
        return distinct(own for own in self.pool.sized(low, high) if own.value > 0 and own.kind != LITERAL)[:14]

    def first(self, displacement: float) -> list[Term]:
        return _best([term for tpc in self.tpcs(displacement) for term in self._first_with(tpc)])

    def _first_terms(self, tpc: Number) -> list[Term]:
        """100 × trim × LCF × TPC / LBP."""
        found = []
        for length, trim in product(self._lengths(tpc.value), filter(None, self.trims)):
            worth = abs(100 * trim * tpc.value / length.value)
            for lcf, arm in self._lcfs(length.value):
                rounded = (self.trim_slack / abs(trim) + self._shown(tpc, 1) / tpc.value) * arm + self._shown(lcf, 2)
                for number in self.of_trim.matching(worth * arm, worth * rounded, self.fewest_decimals):
                    if (
                        number.value
                        and len({number, tpc, lcf, length}) == 4
                        and self._made_of(number, tpc, lcf, length)
                    ):
                        score = _fit(number, worth * arm) + 2 * (trim == self.trims[0])
                        score += self._bonus(tpc, "tpc", number) + self._bonus(lcf, "lcf", number)
                        score += self._bonus(length, "lbp", length) + self._bonus(number, "trim", tpc)
                        score += 2 * (arm != abs(lcf.value))  # else its distance from midship would be taken for it
                        found.append(
                            Term(
                                number,
                                {"tpc": tpc, "lcf": lcf, "lbp": length},
                                score,
                                _is_exact(number, worth * arm),
                            )
                        )
        return _best(found)

    def _arms(self, length: float) -> list[tuple[Number, float]]:
        """What could be the LCF, each with its distance from midship."""
        near, far = self.pool.sized(1e-6, 0.12 * length), self.pool.sized(*(own * length for own in NEAR_THE_END))
        arms = [(own, abs(own.value)) for own in distinct(near)]
        arms += [(own, abs(length / 2 - abs(own.value))) for own in distinct(far)]
        readings = {*self.sketch.inputs.values(), *self.sketch.lines.values()}
        return [(own, arm) for own, arm in arms if own.kind != LITERAL and own not in readings]

    def second(self, first: Term) -> list[Term]:
        """50 × trim² × dM/dZ / LBP."""
        tpc, lbp, found = first.inputs["tpc"], first.inputs["lbp"], []
        mtcs = distinct(
            own for own in self.pool.sized(*(own * tpc.value * lbp.value for own in MTC_RANGE)) if own.value > 0
        )
        rates: list[tuple[float, float, dict[str, Number], float]] = [
            (abs(rate.value), self._shown(rate, 1), {"mtc_rate": rate}, self._bonus(rate, "mtc", first.number))
            for rate in distinct(self.pool.sized(1e-6, 0.01 * tpc.value * lbp.value))
            if rate.kind != LITERAL
        ]
        for (high, low), span in product(permutations(mtcs[:16], 2), SPANS[:2]):
            if 0 < high.value - low.value < 0.3 * high.value * span:
                inputs = {"mtc_plus": high, "mtc_minus": low} | (
                    {} if span == SPANS[0] else {"mtc_span": constant(span)}
                )
                score = (
                    self._bonus(high, "mtc", first.number) + self._bonus(low, "mtc", high) + 2 * (span == SPANS[0]) + 1
                )
                rates.append(((high.value - low.value) / (2 * span), self._shown(high, 0) / span, inputs, score))
        lengths = [lbp]
        for (rate, slack, inputs, score), trim, length in product(rates, filter(None, self.trims), lengths):
            worth = 50 * trim**2 / length.value
            for number in self.of_trim.matching(
                worth * rate, worth * (slack + 2 * rate * self.trim_slack / abs(trim)), self.fewest_decimals
            ):
                factors = [own for key, own in inputs.items() if key != "mtc_span"]
                if number not in (first.number, *factors) and self._made_of(number, *factors):
                    own = _fit(number, worth * rate) + self._bonus(number, "trim", first.number)
                    found.append(
                        Term(
                            number,
                            inputs,
                            score + own + (trim == self.trims[0]) + (length == lbp),
                            _is_exact(number, worth * rate),
                        )
                    )
        return _best(found)

    def unshown(self, displacement: float) -> list[tuple[Term, Term]]:
        """Both corrections, for a form that has no cell for either: from the numbers that are labelled as theirs."""
        trim, near, found = self.sketch.true_trim, self.sketch.draught, []

        def labelled(numbers: list[Number], meaning: str, most: int) -> list[Number]:
            likely = [own for own in numbers if meaning in self.clues.meant(own) or own.decimals > 4]
            return sorted(likely, key=lambda own: -self._bonus(own, meaning, near))[:most]

        for tpc in labelled(self.tpcs(displacement), "tpc", 3):
            for length in self._lengths(tpc.value)[:2]:
                arms, size = dict(self._lcfs(length.value)), tpc.value * length.value
                mtcs = labelled(distinct(self.pool.sized(*(own * size for own in MTC_RANGE))), "mtc", 5)
                pairs = [
                    pair for pair in permutations(mtcs, 2) if 0 < pair[0].value - pair[1].value < 0.15 * pair[0].value
                ]
                for lcf, (high, low), span in product(labelled(list(arms), "lcf", 5), pairs, SPANS[:2]):
                    first = Number(100 * trim * arms[lcf] * tpc.value / length.value, near.place, PART)
                    second = Number(25 * trim**2 * (high.value - low.value) / span / length.value, near.place, PART)
                    inputs = {"mtc_plus": high, "mtc_minus": low} | (
                        {} if span == SPANS[0] else {"mtc_span": constant(span)}
                    )
                    score = self._bonus(tpc, "tpc", near) + self._bonus(lcf, "lcf", tpc) + 2 * (span == SPANS[0])
                    score += self._bonus(high, "mtc", lcf) + self._bonus(low, "mtc", high)
                    found.append((Term(first, {"tpc": tpc, "lcf": lcf, "lbp": length}, score), Term(second, inputs, 0)))
        return found

    def for_list(self, tpc: Number) -> list[Term]:
        """6 × the difference of the midship draughts × the difference of their TPCs."""
        heel = abs(self.sketch["midship_port"].value - self.sketch["midship_starboard"].value)
        found = []
        for pair in permutations(distinct(self.pool.sized(0.97 * tpc.value, 1.03 * tpc.value))[:10], 2):
            due = 6 * heel * abs(pair[0].value - pair[1].value)
            for number in self.pool.matching(due, 1e-7, 2) if due else ():
                if number.kind != LITERAL and all(own != number for own in pair):
                    found.append(Term(number, {f"tpc_{side}": own for side, own in zip(SIDES, pair, strict=True)}, -2))
        return found[:4]


def _is_exact(number: Number, due: float) -> bool:
    return number.decimals > 4 and abs(abs(number.value) - due) < 1e-6


def _fit(number: Number, due: float) -> float:
    return digits_in_common(number, due) + (number.kind == CELL)


def digits_in_common(number: Number, due: float) -> float:
    """A match counts for more the more digits it has."""
    off = max(abs(abs(number.value) - abs(due)), number.slack())
    return 3 * math.log10(max(abs(due), off) / off)


def _best(terms: list[Term]) -> list[Term]:
    """One way of making each number."""
    best: dict[Number, Term] = {}
    for term in sorted(terms, key=lambda term: -term.score):
        best.setdefault(term.number, term)
    exact = [term for term in best.values() if term.exact]
    return exact or list(best.values())[:MOST_TERMS]
