"""Barges loaded from or into one ship, summed and compared with her survey. Nothing ambiguous is guessed."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from drafts.method.commercial import CUSTOMARY_ALLOWANCE
from drafts.method.limits import R_PER_TPC
from drafts.model.summary import Summary
from drafts.model.wording.names import imo_key, ship_key, voyage_key
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.pairing import LONGEST_VOYAGE, NAMED, SAME_CALL
from drafts.reconcile.ships import NAMESAKE, by_ship

NEAR_EQUAL = 0.8  # difflib's ratio, from which one name may be a slip for the other
_OPPOSITE: dict[str | None, str] = {"loading": "discharging", "discharging": "loading"}
_NO_SHIP = {ship_key(answer) for answer in ("", "n/a", "no", "none", "nil", "нет", "ні", "немає")}


@dataclass
class Transhipment:
    vessel: str
    voyage: str | None
    operation: str | None  # the ship's
    barges: list[Summary] = field(default_factory=list)  # those in the sum
    left_out: dict[str, Text] = field(default_factory=dict)  # why, by source; they make the sum incomplete
    duplicates: dict[str, str] = field(default_factory=dict)  # the original, by source
    ship: Summary | None = None
    obstacle: tuple[str, Text] | None = None  # the verdict and the reason, when there is no `ship`
    ship_not_found: bool = False  # no workbook at all answers to what the barges name
    near_misses: list[Summary] = field(default_factory=list)  # barges that wait elsewhere, and may be hers

    @property
    def sources(self) -> list[str]:
        return [*(barge.source for barge in self.barges), *self.left_out, *self.duplicates]

    @property
    def total(self) -> float | None:
        return math.fsum(barge.tonnes for barge in self.barges) if self.barges else None

    @property
    def difference(self) -> float | None:
        """The barges less the ship. An incomplete sum has none."""
        return None if self.left_out or self.total is None or not self.ship else self.total - self.ship.tonnes

    @property
    def uncertainty(self) -> float | None:
        """Expanded, of the difference. Another party's totals have none."""
        parts = [survey.uncertainty for survey in (self.ship, *self.barges) if survey]
        return None if self.difference is None or None in parts else math.hypot(*filter(None, parts))

    @property
    def limit(self) -> float | None:
        if not self.ship or self.difference is None:
            return None
        tpc = self.ship.summer_tpc
        return max(R_PER_TPC * tpc if tpc else self.ship.tonnes * CUSTOMARY_ALLOWANCE / 100, self.uncertainty or 0)

    @property
    def verdict(self) -> str:
        """`agrees`, `suspicious`, `incomplete`, `ambiguous` or `waiting`."""
        if self.difference is not None and self.limit is not None:
            return "agrees" if abs(self.difference) < self.limit else "suspicious"
        return self.obstacle[0] if self.obstacle and not self.left_out else "incomplete"

    @property
    def remark(self) -> Text | None:
        parts = [phrase("barges_left_out", source=source, why=why) for source, why in self.left_out.items()]
        parts += [_near_miss(barge) for barge in self.near_misses]
        parts += [phrase("barges_twice", source=source, other=other) for source, other in self.duplicates.items()]
        parts += [
            phrase("barges_queried", source=survey.source)
            for survey in (*self.barges, self.ship)
            if survey and survey.queries
        ]
        parts += [self.obstacle[1]] if self.obstacle else []
        return joined(*parts, between=" ") if parts else None


def transhipments(surveys: Sequence[Summary], duplicates: Collection[str] = ()) -> list[Transhipment]:
    """The transhipments among the surveys. `duplicates` are the workbooks that pairing found to be copies of others."""
    barges = [survey for survey in surveys if ship_key(survey.transhipped_with) not in _NO_SHIP]
    if not barges:
        return []
    ships, found = by_ship(surveys), []
    bearers: dict[str, set[str]] = defaultdict(set)
    for key, of_ship in ships.items():
        for survey in of_ship:
            bearers[ship_key(survey.vessel)].add(key)
    served: dict[str, list[Summary]] = defaultdict(list)
    for barge in sorted(barges, key=lambda barge: (len(barge.source), barge.source)):
        name, number = ship_key(barge.transhipped_with), re.search(r"\b\d{7}\b", barge.transhipped_with or "")
        keys = bearers.get(name) or {imo_key(number[0] if number else barge.transhipped_with) or name}
        served[min(keys) if len(keys) == 1 else NAMESAKE + name].append(barge)
    for key, her_barges in sorted(served.items()):
        taken = {barge.source for barge in her_barges}
        hers = [ship for ship in ships.get(key, ()) if ship.source not in taken and ship.source not in duplicates]
        found += _of_one_ship(her_barges, hers, namesake=key.startswith(NAMESAKE))
    _point_out_near_misses(found)
    return found


def _near_miss(barge: Summary) -> Text:
    typed = joined(barge.transhipped_with, barge.voyage, between=", ")
    return phrase("barges_near_miss", source=barge.source, tonnes=barge.tonnes, typed=typed)


def _point_out_near_misses(found: Sequence[Transhipment]) -> None:
    """A slip in a barge's voyage or ship would pass for a barge-load of cargo lost. She is named, and never added."""
    waiting = [one for one in found if one.ship_not_found]
    for one in found:
        if not one.ship:
            continue
        barges = (barge for other in waiting if other.operation == one.operation for barge in other.barges)
        one.near_misses = [
            barge for barge in barges if barge.source not in one.left_out and _may_be_hers(barge, one.ship, one.barges)
        ]


def _may_be_hers(barge: Summary, ship: Summary, her_barges: Sequence[Summary]) -> bool:
    """Whether she names this ship, or nearly, and is of this call. Voyages are too short to tell a slip by spelling."""
    typed = barge.transhipped_with or ""
    spellings = (ship_key(typed), ship_key(ship.vessel)), (re.sub(r"\D", "", typed), imo_key(ship.imo))
    if not any(hers and SequenceMatcher(None, given, hers).ratio() >= NEAR_EQUAL for given, hers in spellings):
        return False
    if barge.voyage and voyage_key(barge.voyage) == voyage_key(ship.voyage):
        return _within(LONGEST_VOYAGE, barge, [ship])
    dated = [survey for survey in (ship, *her_barges) if survey.started]
    return not dated or _within(SAME_CALL, barge, dated)


def _of_one_ship(barges: Sequence[Summary], hers: Sequence[Summary], namesake: bool) -> list[Transhipment]:
    name = next((ship.vessel for ship in hers if ship.vessel), barges[0].transhipped_with or "")
    groups, found = list(_groups(barges)), []
    strays = [group for group in groups if any(_may_belong(group, other) for other in groups)]
    for group in (group for group in groups if group not in strays):
        one = Transhipment(name, group[0].voyage, _OPPOSITE.get(group[0].operation))
        _count(one, group)
        for barge in (barge for stray in strays if _may_belong(stray, group) for barge in stray):
            one.left_out[barge.source] = _unfit(barge) or phrase("barges_no_voyage")
        if namesake:
            one.obstacle = "ambiguous", phrase("barges_namesake")
        else:
            _find_her_survey(one, group, hers)
        found.append(one)
    _release_shared_surveys(found)
    _name_barges_of_other_times(found)
    return found


def _groups(barges: Sequence[Summary]) -> Iterator[list[Summary]]:
    """The barges grouped by voyage and operation. A voyage's number may come round again in another year."""
    alike: dict[tuple[str, str], list[Summary]] = defaultdict(list)
    for barge in barges:
        alike[voyage_key(barge.voyage), barge.operation or ""].append(barge)
    for _, group in sorted(alike.items()):
        run: list[Summary] = []
        dated = all(barge.started for barge in group)
        for barge in sorted(group, key=lambda barge: barge.started or ""):
            if run and dated and (barge.days_after(run[-1]) or 0) > LONGEST_VOYAGE:
                yield run
                run = []
            run.append(barge)
        yield run


def _within(days: float, survey: Summary, group: Sequence[Summary]) -> bool:
    """Whether the dates, as far as there are any, let it be of that time."""
    return any(max(survey.days_after(member) or 0, member.days_after(survey) or 0) <= days for member in group)


def _may_belong(stray: Sequence[Summary], group: Sequence[Summary]) -> bool:
    """Whether these barges differ from the group only by a blank voyage or operation."""
    of_stray, theirs = ((voyage_key(barges[0].voyage), barges[0].operation or "") for barges in (stray, group))
    fits = of_stray != theirs and all(part in ("", other) for part, other in zip(of_stray, theirs, strict=True))
    return fits and any(_within(LONGEST_VOYAGE, barge, group) for barge in stray)


def _unfit(survey: Summary) -> Text | None:
    if survey.awaits_choice:
        return phrase("awaits_choice")
    if survey.status == "rejected":
        return phrase("barges_rejected")
    return None if survey.whole and survey.cargo is not None and survey.operation else phrase("unpaired_unfinished")


def _count(one: Transhipment, group: Sequence[Summary]) -> None:
    """Enters the barges' trips in `one`. A barge may make several trips, and each counts once."""
    for trips in by_ship(group).values():
        seen: dict[object, Summary] = {}
        for trip in trips:
            if why := _unfit(trip):
                one.left_out[trip.source] = why
            elif (
                first := seen.setdefault((trip.light_net, trip.loaded_net, trip.cargo, trip.started), trip)
            ) is not trip:
                one.duplicates[trip.source] = first.source
        for trip in seen.values():
            if rivals := [other.source for other in seen.values() if other is not trip and _same_trip(trip, other)]:
                one.left_out[trip.source] = phrase("barges_same_trip", others=rivals[:NAMED])
            else:
                one.barges.append(trip)
    one.barges.sort(key=lambda barge: barge.source)


def _same_trip(one: Summary, other: Summary) -> bool:
    """Whether two workbooks of one barge may have weighed the same cargo."""
    shared = min(one.loaded_net or 0, other.loaded_net or 0) - max(one.light_net or 0, other.light_net or 0)
    gaps = [gap for gap in (one.days_after(other), other.days_after(one)) if gap is not None]
    in_turn = one.started != other.started and any(gap >= 0 for gap in gaps)
    return shared > 0.5 * min(one.tonnes, other.tonnes) and not in_turn


def _find_her_survey(one: Transhipment, group: Sequence[Summary], hers: Sequence[Summary]) -> None:
    """Gives `one` the ship's survey, found by the voyage; where either side gives none, by the dates."""
    voyage = voyage_key(one.voyage)
    possible = [ship for ship in hers if ship.operation in (one.operation, None)]
    fitting = [
        ship
        for ship in possible
        if voyage and voyage_key(ship.voyage) == voyage and _within(LONGEST_VOYAGE, ship, group)
    ]
    by_dates = not fitting
    if by_dates:
        fitting = [
            survey for survey in possible if not (voyage and survey.voyage) and _within(SAME_CALL, survey, group)
        ]
    if not fitting:
        one.obstacle = "waiting", phrase("barges_no_ship")
        one.ship_not_found = True
    elif len(fitting) > 1:
        one.obstacle = "ambiguous", phrase("barges_rivals", others=[ship.source for ship in fitting[:NAMED]])
    elif why := _unfit(fitting[0]):
        one.obstacle = "waiting", phrase("barges_ship_unfit", source=fitting[0].source, why=why)
    elif by_dates and not all(survey.started and _within(SAME_CALL, survey, fitting) for survey in (*group, *fitting)):
        one.obstacle = "ambiguous", phrase("barges_voyages_differ", source=fitting[0].source)
    else:
        one.ship = fitting[0]


def _release_shared_surveys(found: Sequence[Transhipment]) -> None:
    """A survey of the ship that two transhipments claim goes to neither."""
    claims = Counter(one.ship.source for one in found if one.ship)
    for one in found:
        if one.ship and claims[one.ship.source] > 1:
            one.obstacle = "ambiguous", phrase("barges_voyages_differ", source=one.ship.source)
            one.ship = None


def _name_barges_of_other_times(found: Sequence[Transhipment]) -> None:
    """A mistyped year would pass for a barge-load of cargo lost."""
    for one in (one for one in found if one.verdict == "suspicious"):
        call = voyage_key(one.voyage), one.operation
        for other in found:
            if not other.ship and (voyage_key(other.voyage), other.operation) == call:
                one.left_out |= dict.fromkeys((barge.source for barge in other.barges), phrase("barges_other_time"))
