"""Follows a report upwards from its displacement: the trim corrections, the hydrostatics and the draughts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice, pairwise, permutations, product
from typing import TypeAlias

import numpy as np

from drafts.model.lines import DRAUGHTS, ENDS, SIDES
from drafts.reading.layouts.meanings import meanings
from drafts.reading.reports.figures import Number, ReportLine, ReportLines, Values
from drafts.reading.reports.foot import Foot
from drafts.reading.reports.plain_labels import CORRECTED

DEEPEST = 30.0  # m
WIDEST = 0.7  # m: between the two sides' readings, and between a mean and its corrected draught
MOST_BENT = 0.4  # m: between the midship draught and the mean of the ends
MOST_TRIM = 0.1  # of the displacement: the trim corrections
MILLIMETRE = 0.001
MOST_CANDIDATES = 12  # for a line that has no label
KEELS = (0.008, 0.06)  # m: the thinnest and the thickest
SPANS = (0.5, 0.25, 1.0)  # m: above and below the draught, at which the two MTCs are read
# The miss in tonnes; the length, TPC and table; the LCF with its origin and arm; the MTCs with their span and rate.
_Fit: TypeAlias = tuple[
    float, dict[str, ReportLine], tuple[ReportLine, str, Values], tuple[dict[str, ReportLine], float, Values]
]


@dataclass
class UpperLines:
    """The lines that were found, by their keys."""

    found: dict[str, ReportLine] = field(default_factory=dict)
    how: dict[str, str] = field(default_factory=dict)  # as of a map's entry
    taken_for_granted: dict[str, float] = field(default_factory=dict)

    def put(self, key: str, line: ReportLine | None) -> None:
        if line:
            self.found[key] = line


def working_of(foot: Foot, numbers: Sequence[Number]) -> UpperLines:
    working = UpperLines()
    working.put("displacement", foot.displacement)
    working.put("net_displacement", foot.net)
    working.put("deductibles", foot.deducted.total if foot.deducted else None)
    search = _Search(foot.lines, numbers, working, foot.deducted.parts if foot.deducted else ())
    trimmed = None
    if foot.displacement and (water := foot.water):
        trimmed, slack = foot.displacement.values / water.ratio, 2 * foot.displacement.slack
        working.put("density", water.density)
        working.put("table_density", water.table_density)
        search.take("trimmed_displacement", trimmed, slack)
        search.take("density_correction", foot.displacement.values - trimmed, slack)
    search.draughts()
    if foot.displacement:
        shown = working.found.get("trimmed_displacement")
        search.trim(shown.values if shown else foot.displacement.values if trimmed is None else trimmed)
    search.marks()
    search.keel()
    return working


class _Search:
    def __init__(
        self, lines: ReportLines, numbers: Sequence[Number], working: UpperLines, weights: Sequence[ReportLine]
    ) -> None:
        self.lines, self.working, self.found, self.weights = lines, working, working.found, weights
        paired = {place for line in lines.all for place in line.places}
        width = len(lines.all[0].numbers)
        loose = (number for number in numbers if number.place not in paired or number.key == "lbp")
        self.once = [ReportLine((number,) * width) for number in loose]  # the ship's figures may stand once for all

    def free(self, key: str, low: float, high: float, once: bool = False) -> list[ReportLine]:
        """The unused lines of this size that are labelled so; with no such label, those that have none."""
        used = {place for line in (*self.found.values(), *self.weights) for place in line.places}
        lines = [*self.lines.all, *(self.once if once else ())]
        lines = [line for line in lines if line.is_within(low, high) and not line.places & used]
        return [line for line in lines if line.key == key] or [line for line in lines if line.key is None]

    def take(self, key: str, due: Values, slack: float) -> None:
        """Finds the line that has the figures `due`, and records it. A line of noughts is told by its label alone."""
        line = self.lines.find(key, due, slack, [*self.found.values(), *self.weights])
        self.working.put(
            key, line if line and (line.key or abs(line.values).max() > 4 * (slack + line.slack)) else None
        )

    def mean(self, end: str) -> Values:
        return (self.found[f"{end}_port"].values + self.found[f"{end}_starboard"].values) / 2

    def draughts(self) -> None:
        self._readings()
        has_readings = all(key in self.found for key in DRAUGHTS)
        for end in ENDS if has_readings else ():
            self.take(f"{end}_mean", self.mean(end), 2e-6)
        options = [self._corrected(end, has_readings) for end in ENDS]
        fits = []
        for three in product(*options):
            due = (three[0].values + 6 * three[1].values + three[2].values) / 8
            slack = min(5 * MILLIMETRE, *(line.slack for line in three))
            for line in self.lines.fitting("quarter_mean", due, 2 * slack, three)[:1] if len(set(three)) == 3 else ():
                if line not in self.found.values() and line.slack < 10 * MILLIMETRE:
                    fits.append((self._misfit(three, has_readings), abs(line.values - due).sum(), three, line))
        if fits:
            *_, three, quarter = min(fits, key=lambda fit: fit[:2])
            self.found |= dict(zip(CORRECTED.values(), three, strict=True)) | {"quarter_mean": quarter}
        for key in (*CORRECTED.values(), "quarter_mean"):
            named = [line for line in self.lines.named(key) if line.is_within(0, DEEPEST)]
            self.working.put(key, named[0] if named and self.found.get(key) not in named else None)

    def _misfit(self, three: Sequence[ReportLine], has_readings: bool) -> int:
        """A mean stands for a corrected draught only where no other line does."""
        return sum(line in self.found.values() for line in three) if has_readings else 0

    def _corrected(self, end: str, has_readings: bool) -> list[ReportLine]:
        lines = self.free(CORRECTED[end], 0, DEEPEST)
        if not has_readings or (lines and lines[0].key):
            return [line for line in lines if line.key]
        mean = self.mean(end)
        near = sorted((line for line in lines if abs(line.values - mean).max() < WIDEST), key=lambda line: line.place)
        return [*near[:MOST_CANDIDATES], *filter(None, [self.found.get(f"{end}_mean")])]

    def _readings(self) -> None:
        named = {key: [line for line in self.lines.named(key) if line.is_within(0, DEEPEST)] for key in DRAUGHTS}
        if all(len(lines) == 1 for lines in named.values()):
            self.found |= {key: lines[0] for key, lines in named.items()}
            return
        for three in combinations(islice(self._sides(), 6), 3):
            fitting = [order for order in permutations(three) if _is_a_waterline(order)]
            if fitting:
                for end, (one, other, _) in zip(ENDS, max(fitting, key=_agreement), strict=True):
                    is_turned = "starboard" in meanings(one.label) or (one.key or "").endswith("starboard")
                    sides = SIDES[::-1] if is_turned else SIDES
                    self.found |= {f"{end}_{sides[0]}": one, f"{end}_{sides[1]}": other}
                return

    def _sides(self) -> Iterator[tuple[ReportLine, ReportLine, ReportLine]]:
        """Two neighbours, and the line that is their mean."""
        used = {place for line in (*self.found.values(), *self.weights) for place in line.places}
        lines = [line for line in self.lines.all if line.is_within(0.1, DEEPEST) and not line.places & used]
        readings = [line for line in lines if line.slack > MILLIMETRE / 4 and line.key in (None, *DRAUGHTS)]
        for one, other in pairwise(readings):
            if (one.places | other.places) & used or abs(one.values - other.values).max() > WIDEST:
                continue
            due = (one.values + other.values) / 2
            for mean in lines:
                is_free = not mean.places & (used | one.places | other.places) and mean.key not in DRAUGHTS
                if is_free and abs(mean.values - due).max() <= min(mean.slack, 5.1 * MILLIMETRE):
                    used |= one.places | other.places | mean.places
                    yield one, other, mean
                    break

    def trim(self, trimmed: Values) -> None:
        """The displacement from the tables, and what leads from it to the one that is corrected for trim."""
        reach = (1 - MOST_TRIM) * trimmed.min(), (1 + MOST_TRIM) * trimmed.max()
        tables = self.free("table_displacement", *reach)
        tables = [line for line in tables if (abs(line.values / trimmed - 1) < MOST_TRIM).all()][:MOST_CANDIDATES]
        slack = 3 * self.found["displacement"].slack
        for table in tables:
            if self._corrections(table, trimmed - table.values, slack + table.slack):
                tables = [table]
                break
        self._hydrostatics(tables, trimmed)
        if "table_displacement" not in self.found and tables and tables[0].key:
            self.found["table_displacement"] = tables[0]
        if "table_displacement" in self.found:
            for key in ("first_trim", "second_trim"):
                self.working.put(key, next(iter(self.lines.named(key)), None) if key not in self.found else None)

    def _corrections(self, table: ReportLine, due: Values, slack: float) -> bool:
        most, used = MOST_TRIM * table.values.max(), [table, *self.found.values(), *self.weights]
        parts = {}
        for second in self.free("second_trim", 0, most):
            for first in self.lines.fitting("first_trim", due - second.values, slack + second.slack, [second, *used]):
                if first.key or abs(first.values).max() > 20 * (slack + second.slack + first.slack):
                    miss = float(abs(abs(first.values) - abs(due - second.values)).sum())
                    parts[not second.values.any(), miss] = {"first_trim": first, "second_trim": second}
        totals = [line for line in self.lines.fitting("total_trim", due, slack, used) if line.key or line.values.any()]
        if parts and not (totals and totals[0].key and not parts[min(parts)]["first_trim"].key):
            self.found |= parts[min(parts)]
        self.working.put("total_trim", next((line for line in totals if line not in self.found.values()), None))
        self.working.put("table_displacement", table if parts or totals else None)
        return bool(parts or totals)

    def _hydrostatics(self, tables: Sequence[ReportLine], trimmed: Values) -> None:
        """Takes the figures that come nearest to the trim corrections. Only the proof accepts them."""
        if not tables or not {"quarter_mean", *DRAUGHTS, *CORRECTED.values()} <= self.found.keys():
            return
        trim = self.found["draught_ap"].values - self.found["draught_fp"].values
        block = tables[0].values / self.found["quarter_mean"].values / 100  # the TPC of a box that displaces as much
        tpcs = [line for line in self.free("tpc", 0, 300) if (abs(line.values / block - 1.2) < 0.35).all()]
        lengths = [line for line in self.free("lbp", 15, 460, once=True) if not np.ptp(line.values)][:MOST_CANDIDATES]
        lcfs, fits = self.free("lcf", -250, 250), []
        for lbp, tpc in product(lengths, tpcs[-MOST_CANDIDATES:]):
            length = lbp.values[0]
            arms = [(lcf, how, arm) for lcf in lcfs for how, arm in _arms(lcf, length) if lcf not in (lbp, tpc)]
            rates = list(self._rates(tpc, length))
            if arms and rates:
                firsts = np.array([arm for *_, arm in arms]) * trim * tpc.values * 100 / length
                seconds = np.array([rate for *_, rate in rates]) * 50 * trim**2 / length
                for table in tables:
                    misses = abs(firsts[:, None] + seconds[None] + table.values - trimmed).sum(axis=2)
                    arm, rate = np.unravel_index(misses.argmin(), misses.shape)
                    fits.append(
                        (misses.min(), {"lbp": lbp, "tpc": tpc, "table_displacement": table}, arms[arm], rates[rate])
                    )
        if fits:
            self._take_fit(min(fits, key=lambda fit: fit[0]), is_only_table=len(tables) == 1)
        elif lengths and lengths[0].key and tpcs:
            self.found |= {"lbp": lengths[0], "tpc": tpcs[0]}

    def _take_fit(self, fit: _Fit, is_only_table: bool) -> None:
        miss, found, (lcf, how, _), (mtcs, span, _) = fit
        is_named = lcf.key is not None and found["tpc"].key is not None
        is_close = miss < 1 + found["tpc"].values.max() / 20
        if not (is_named or is_close):
            return
        if "table_displacement" in self.found or is_close or is_only_table:
            self.found |= found | mtcs | {"lcf": lcf}
        self.working.how["lcf"] = how
        if span != SPANS[0]:
            self.working.taken_for_granted["mtc_span"] = span

    def _rates(self, tpc: ReportLine, length: float) -> Iterator[tuple[dict[str, ReportLine], float, Values]]:
        """The lines that may give the change of MTC in a metre, with their span and that change."""
        usual = tpc.values * length / 16  # the MTC of a ship of usual form
        named = self.free("mtc", 0, 10_000)
        mtcs = [line for line in named if (abs(line.values / usual - 1) < 0.5).all()][:MOST_CANDIDATES]
        for (plus, minus), span in product(permutations(mtcs, 2), SPANS):
            yield {"mtc_plus": plus, "mtc_minus": minus}, span, (plus.values - minus.values) / (2 * span)
        for line in named if not mtcs else ():
            if line.key:
                yield {"mtc_rate": line}, SPANS[0], line.values

    def keel(self) -> None:
        """Finds the table draught and the keel.

        The tables may be entered below the quarter mean, with a draught that is less by the keel in both surveys.
        """
        if not (quarter := self.found.get("quarter_mean")) or len(quarter.numbers) < 2:
            return
        for line in self.free("table_draught", 0, DEEPEST):
            less = quarter.values - line.values
            is_next = 0 < line.place.row - quarter.place.row <= 2 and line.place.sheet == quarter.place.sheet
            if is_next and np.ptp(less) <= MILLIMETRE and KEELS[0] <= less[0] <= KEELS[1]:
                self.found["table_draught"] = line
                keels = (
                    candidate
                    for candidate in self.free("keel", *KEELS, once=True)
                    if abs(candidate.values - less).max() <= MILLIMETRE
                )
                self.working.put("keel", next(keels, None))
                self.working.taken_for_granted |= {} if "keel" in self.found else {"keel": round(float(less[0]), 3)}
                return

    def marks(self) -> None:
        """Finds the marks' distances and corrections.

        Each mark's correction is its distance times the slope of the waterline.
        """
        if not {"lbp", *DRAUGHTS, *CORRECTED.values()} <= self.found.keys():
            return
        slope = (self.found["draught_ap"].values - self.found["draught_fp"].values) / self.found["lbp"].values
        for end in ENDS:
            corrected = self.found[CORRECTED[end]]
            due, slack = corrected.values - self.mean(end), 2 * min(corrected.slack, 5 * MILLIMETRE)
            key, fits = f"marks_{end}", []
            for line in self.free(key, -60, 60, once=True) + self.free("", -60, 60, once=True):
                for how, sign in (("", -1), ("reversed", 1)):
                    miss = abs(sign * line.values * slope - due).max()
                    is_telling = line.key or (not np.ptp(line.values) and abs(due).max() > 3 * slack)
                    if miss <= slack + MILLIMETRE * abs(line.values).max() / 50 and is_telling:
                        fits.append((line.key is None, end not in meanings(line.label), miss, how, line))
            if fits:
                *_, self.working.how[key], self.found[key] = min(fits, key=lambda fit: fit[:4])
            elif end == "midship" and abs(due).max() <= slack:
                self.working.taken_for_granted[key] = 0.0
            used = [*self.found.values(), *self.weights]
            shown = self.lines.find(f"{end}_correction", due, slack, used)
            if shown and (shown.key or shown.values.any() or "correction" in meanings(shown.label)):
                self.found[f"{end}_correction"] = shown
                self.working.how[f"{end}_correction"] = "reversed" if shown.values @ due < 0 else ""


def _arms(lcf: ReportLine, length: float) -> Iterator[tuple[str, Values]]:
    """Each way in which the LCF may be measured, with its distance aft of midship."""
    values = lcf.values
    ways = {"aft": values, "forward": -values, "ap": length / 2 - values, "fp": values - length / 2}
    return ((how, arm) for how, arm in ways.items() if abs(arm).max() < length / 8)


def _is_a_waterline(order: Sequence[tuple[ReportLine, ReportLine, ReportLine]]) -> bool:
    forward, midship, after = (mean.values for *_, mean in order)
    return bool(abs(midship - (forward + after) / 2).max() < MOST_BENT)


def _agreement(order: Sequence[tuple[ReportLine, ReportLine, ReportLine]]) -> tuple[float, ...]:
    """A key to rank by. Words tell the ends. With none, the middle one is amidships, and she trims by the stern."""
    said = sum(end in meanings(line.label) for end, lines in zip(ENDS, order, strict=True) for line in lines)
    forward, midship, after = (mean.values for *_, mean in order)
    return said, -round(float(abs(2 * midship - forward - after).sum()), 6), float((after - forward).sum())
