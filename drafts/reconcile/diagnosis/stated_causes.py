"""Causes that need no readings: moisture, and a constant that was taken on trust."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.model.records.result import Result
from drafts.model.wording.text import phrase
from drafts.reconcile.diagnosis.causes import Cause, bilge_water
from drafts.reconcile.gap import Gap, Shift

MATERIAL = 0.25  # of the limit: less only tips a borderline case


def moisture(gap: Gap, dry: tuple[float, float] | None, limit: float) -> Cause | None:
    """Bilge water that was pumped out is the same water, and is not allowed for again."""
    if dry is None or dry[1] <= 0 or gap.provisional:
        return None
    difference = dry[1] - dry[0]
    water = gap.cargo - difference * gap.discharged / dry[1]
    if abs(difference) >= limit or abs(gap.constant) >= limit or abs(water) < MATERIAL * limit:
        return None
    return Cause("moisture", phrase("cause_moisture", loaded=dry[0], discharged=dry[1], difference=difference), water)


def without_readings(results: Sequence[Result], gap: Gap, limit: float) -> list[Cause]:
    """The causes for a voyage with a port that is known by its totals or by one survey.

    No reading is blamed on such evidence.
    """
    pumped = [bilge_water(gap)] if gap.bilge_water else []
    if gap.provisional:
        return [Cause("unexplained", phrase("cause_on_arrival"), sum(gap.legs) + gap.bilge_water), *pumped]
    if gap.has_tonnage_alone:
        return [Cause("unexplained", phrase("cause_tonnage_alone"), gap.cargo + gap.bilge_water), *pumped]
    assumed = _constant_assumed(results, gap, limit)
    left = gap.shifted([Shift(0, starting=gap.constant)]) if assumed else gap
    if assumed and left.largest() < limit:
        return [assumed, *pumped]
    wording = "cause_totals_only" if abs(left.constant) < limit else "cause_unexplained_constant"
    return [Cause("unexplained", phrase(wording), left.cargo + left.bilge_water), *filter(None, [assumed]), *pumped]


def _constant_assumed(results: Sequence[Result], gap: Gap, limit: float) -> Cause | None:
    taken = gap.ports[0].constant
    if not gap.ports[0].assumed or taken is None or abs(gap.constant) < MATERIAL * limit:
        return None
    source = results[0]["source"]
    message = phrase("cause_constant_assumed", source=source, taken=taken, measured=taken + gap.constant)
    return Cause("constant-assumed", message, -gap.constant, source)
