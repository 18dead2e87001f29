"""What the curves of any hull obey. Each law takes columns by rising draught, and bears a few mistyped rows."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from drafts.model.figure import Floats
from drafts.reading.books.hydrostatics import thresholds as limit


def middle(values: Floats) -> float:
    """The median of the finite values, or NaN if there are not two."""
    sound = np.sort(values[np.isfinite(values)])
    return float(sound[(len(sound) - 1) // 2] + sound[len(sound) // 2]) / 2 if len(sound) > 1 else math.nan


def bound(values: Floats) -> float:
    """The size that most of the values stay within."""
    sound = np.sort(abs(values[np.isfinite(values)]))
    return float(sound[int(limit.MOST * len(sound))]) if len(sound) > 1 else math.nan


def scatter(values: Floats) -> float:
    return bound(values - middle(values))


def within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def near(ratio: float, expected: float) -> bool:
    return abs(ratio / expected - 1) < limit.AGREEMENT


def ends(values: Floats) -> tuple[float, float]:
    """The first and the last finite value."""
    sound = values[np.isfinite(values)]
    return (float(sound[0]), float(sound[-1])) if len(sound) else (math.nan, math.nan)


def proportion(over: Floats, under: Floats) -> float:
    """The one ratio that two columns keep, or NaN."""
    ratios = over / under
    return middle(ratios) if scatter(ratios) < limit.SAME_SHAPE * abs(middle(ratios)) else math.nan


def excess(mass: Floats, other: Floats) -> float:
    """The constant by which one column is above another, or NaN."""
    apart = mass - other
    return middle(apart) if scatter(apart) < limit.SAME_SHAPE * scatter(mass) else math.nan


def step_ratio(draughts: Floats, mass: Floats, tpc: Floats) -> float:
    """A column's steps over 100 × TPC × the draught's, or NaN if they keep no one ratio.

    Several rows are taken at a time, so that rounding does not tell.
    """
    stride = max(1, min(10, len(draughts) // 5))
    layers = 50 * (tpc[stride:] + tpc[:-stride]) * (draughts[stride:] - draughts[:-stride])
    ratios = (mass[stride:] - mass[:-stride]) / layers
    return middle(ratios) if scatter(ratios) < limit.STEP_SCATTER * middle(ratios) else math.nan


def starts_at_the_keel(draughts: Floats, mass: Floats, tpc: Floats) -> bool:
    """Whether a mass would be nothing at no draught. A deadweight has the same steps, but falls short."""
    afloat = draughts > draughts[-1] / 5
    (low, high), (first, last) = ends((mass / (100 * tpc * draughts))[afloat]), ends(draughts[afloat])
    return high - low < limit.FULLNESS_RISE and last > limit.TELLING_RANGE * first


def is_running_mean(mean: Floats, layers: Floats, mass: Floats) -> bool:
    """Whether d(mass × mean) = layers × d(mass), as for the LCB and the LCF, or the KB and the draught."""
    sound = np.isfinite(mean) & np.isfinite(layers) & np.isfinite(mass) & (mass > 0)
    mean, layers, mass = mean[sound], layers[sound], mass[sound]
    if len(mass) < limit.FEWEST_ROWS or (moves := 2 * scatter(mean)) < limit.CENTRE_MOVES:
        return False
    added = np.concatenate([[0], np.cumsum((layers[1:] + layers[:-1]) / 2 * np.diff(mass))])
    at_first = mass * mean - added
    return bound((at_first - middle(at_first)) / mass) < limit.CENTRE_FIT * moves / 2


def fold_at_zero(draughts: Floats, lcf: Floats) -> float | None:
    """The draught at which an LCF runs to zero and bounces back, as when its minus is printed once or not at all."""
    sound = np.isfinite(lcf)
    if sound.sum() < limit.FEWEST_ROWS:
        return None
    least = int(np.argmin(abs(lcf[sound])))
    rows = slice(max(0, least - limit.FOLD_REACH), least + limit.FOLD_REACH + 1)
    levels, values, at = draughts[sound][rows], lcf[sound][rows], float(draughts[sound][least])
    if len(values) < limit.FEWEST_ROWS or values[0] * values[-1] <= 0:
        return None
    if np.ptp(values) < limit.CENTRE_MOVES:  # one side is enough: the table may end just past the turn
        return None

    def misfit(curve: Floats) -> float:
        return float(np.std(curve - np.polyval(np.polyfit(levels - at, curve, 2), levels - at)))

    unfolded = min(misfit(np.where(beyond, -abs(values), abs(values))) for beyond in (levels > at, levels >= at))
    return at if unfolded < limit.FOLD_FIT * misfit(abs(values)) else None


def root_of_area(tpc: Floats) -> float:
    """The root of the waterplane area: the measure of a ship whose length is not known."""
    return math.sqrt(abs(middle(tpc)) * 100 / limit.SEA_WATER) or math.nan


def growth(values: Floats) -> float:
    """The logarithm of the last value over the first."""
    first, last = ends(values)
    return math.log(last / first) if first > 0 and last > 0 else math.nan


def grows_as_inertia(values: Floats, tpc: Floats) -> bool:
    """Whether a column grows as a moment of inertia of the waterplane does."""
    if abs(growth(tpc)) < limit.TELLING_GROWTH:
        return abs(growth(values)) < limit.TELLING_GROWTH * limit.INERTIA_GROWTH[1]
    return within(growth(values) / growth(tpc), limit.INERTIA_GROWTH)


def is_mtc(values: Floats, tpc: Floats) -> bool:
    return within(middle(values / tpc) / root_of_area(tpc), limit.MTC_SIZE) and grows_as_inertia(values, tpc)


class Tie(NamedTuple):
    """How an LCF column follows the change of displacement with trim."""

    sign: float  # +1 if the LCF rises towards the end that a positive trim puts down
    from_an_end: bool


def tie(lcf: Floats, by_trim: Floats, tpc: Floats) -> Tie | None:
    """The fit of d(displacement)/d(trim) = 100 × TPC × LCF / LBP, if it holds for a length that she may have."""
    share = by_trim / (100 * tpc)
    sound = np.isfinite(lcf) & np.isfinite(share)
    lcf, share = lcf[sound], share[sound]
    if len(lcf) < limit.FEWEST_ROWS or (moves := 2 * scatter(lcf)) < limit.CENTRE_MOVES:
        return None
    half = len(lcf) // 2
    order = np.argsort(lcf)
    low, high = order[:half], order[-half:]
    length = middle((lcf[high] - lcf[low]) / (share[high] - share[low]))
    origins = lcf - length * share
    if not within(abs(length) / root_of_area(tpc), limit.LENGTH) or scatter(origins) > limit.TRIM_FIT * moves:
        return None
    origin = abs(middle(origins) / length)
    from_an_end = within(origin, limit.HALF_LENGTH)
    return Tie(math.copysign(1, length), from_an_end) if from_an_end or origin < limit.ORIGIN_FIT else None


def midship_sign(midship: Floats, from_ap: Floats) -> str | None:
    """Which way an LCF from midship is positive, given the same LCF from the AP.

    >>> midship_sign(np.array([-2.0, -1.0, 1.0]), np.array([52.0, 51.0, 49.0]))
    'aft'
    """
    spread = {"aft": scatter(from_ap + midship), "forward": scatter(from_ap - midship)}  # one is LBP / 2 throughout
    steady, moving = sorted(spread, key=spread.__getitem__)
    return steady if spread[steady] < limit.STEADY and spread[moving] > limit.MOVING else None
