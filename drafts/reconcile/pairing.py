"""Sorts surveys into voyages, with no list from the user. An ambiguous pair is never guessed."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from drafts.method.commercial import CUSTOMARY_ALLOWANCE
from drafts.method.limits import R_PER_TPC
from drafts.model.summary import Summary
from drafts.model.wording.names import voyage_key
from drafts.model.wording.spelling import letters
from drafts.model.wording.text import Text, phrase
from drafts.reconcile.ships import NAMELESS, NAMESAKE, by_ship

LONGEST_VOYAGE = 180  # days between two ports
NAMED = 6  # workbooks at most, in one reason
SAME_CALL = 3  # days between two surveyors' dates at one port

SAME_CARGO = 0.1  # of it: two tonnages that differ by less may be of one cargo


class Unpaired(NamedTuple):
    source: str
    kind: str  # waiting, duplicate, ambiguous, incomplete, rejected, or second (at a job with one port)
    reason: Text


class Second(NamedTuple):
    """Another survey of the same operation at the same port."""

    survey: Summary
    first: Summary

    @property
    def same_surveyor(self) -> bool:
        return bool(self.survey.surveyor) and letters(self.survey.surveyor or "") == letters(self.first.surveyor or "")

    @property
    def limit(self) -> float:
        """r or R (GOST 7.10.1)."""
        if tpc := self.first.summer_tpc or self.survey.summer_tpc:
            return tpc * (1 if self.same_surveyor else R_PER_TPC)
        return self.first.tonnes * CUSTOMARY_ALLOWANCE / 100

    @property
    def difference(self) -> float:
        return self.survey.tonnes - self.first.tonnes

    @property
    def agrees(self) -> bool:
        return abs(self.difference) < self.limit

    @property
    def verdict(self) -> Text:
        key = "second_agrees" if self.agrees else "second_differs"
        names = {"second": self.survey.source, "first": self.first.source, "symbol": "r" if self.same_surveyor else "R"}
        return phrase(key, difference=self.difference, limit=self.limit, **names)


@dataclass
class Voyage:
    loads: list[Summary]
    discharges: list[Summary]
    seconds: list[Second] = field(default_factory=list)

    @property
    def ports(self) -> list[Summary]:
        return self.loads + self.discharges


@dataclass
class Pairing:
    voyages: list[Voyage] = field(default_factory=list)
    unpaired: list[Unpaired] = field(default_factory=list)

    def leave(self, surveys: Iterable[Summary], kind: str, reason: str, **values: object) -> None:
        self.unpaired += [Unpaired(survey.source, kind, phrase(reason, **values)) for survey in surveys]


def pair(surveys: Iterable[Summary]) -> Pairing:
    pairing = Pairing()
    for key, of_ship in by_ship(sorted(surveys, key=lambda survey: survey.source)).items():
        rejected = [survey for survey in of_ship if not survey.has_figures]
        pairing.leave([survey for survey in rejected if not survey.awaits_choice], "rejected", "unpaired_rejected")
        pairing.leave([survey for survey in rejected if survey.awaits_choice], "incomplete", "awaits_choice")
        sound = [survey for survey in of_ship if survey.has_figures]
        sound = [_with_operation(survey, sound) for survey in sound]
        for survey in (survey for survey in sound if not _is_whole(survey)):
            pairing.leave(
                [survey], "waiting", "unpaired_no_operation" if survey.tonnage_alone else "unpaired_unfinished"
            )
        whole = list(filter(_is_whole, sound))
        seeking = [survey for survey in whole if not survey.only_port]
        if key == NAMELESS:
            pairing.leave(seeking, "incomplete", "unpaired_nameless")
        elif key.startswith(NAMESAKE):
            pairing.leave(seeking, "ambiguous", "unpaired_namesake")
        else:
            _Ship(pairing, rejected).pair(whole)
    pairing.voyages.sort(key=lambda voyage: voyage.loads[0].source)
    pairing.unpaired.sort(key=lambda entry: entry.source)
    return pairing


def _with_operation(survey: Summary, hers: Sequence[Summary]) -> Summary:
    """A tonnage with no operation is the other end of the one survey of that cargo that was made elsewhere."""
    if survey.operation or not survey.tonnage_alone:
        return survey
    alike = [other for other in hers if other.operation and _may_be_one_cargo(survey, other)]
    if len(alike) != 1:
        return survey
    other = alike[0]
    sailed = survey.days_after(other) if other.operation == "loading" else other.days_after(survey)
    if (sailed or 0) < 0 or not (_ports_differ(survey, other) or (sailed or 0) > SAME_CALL):
        return survey
    return replace(survey, operation="discharging" if other.operation == "loading" else "loading")


def _may_be_one_cargo(one: Summary, other: Summary) -> bool:
    voyages = {voyage_key(survey.voyage) for survey in (one, other)} - {""}
    days = max(one.days_after(other) or 0, other.days_after(one) or 0)
    return len(voyages) < 2 and days <= LONGEST_VOYAGE and abs(one.tonnes - other.tonnes) < SAME_CARGO * other.tonnes


def _ports_differ(one: Summary, other: Summary) -> bool:
    return len({letters(survey.port or "") for survey in (one, other)} - {""}) == 2


def _is_whole(survey: Summary) -> bool:
    return survey.loaded_only or (survey.whole and survey.cargo is not None and survey.operation is not None)


def _overlap(one: Summary, other: Summary) -> bool:
    """Whether two surveys of one operation weighed the same cargo, and not parcels one after the other."""
    if one.operation != other.operation:
        return False
    if one.tonnage_alone or other.tonnage_alone:  # only two ports of one named voyage are known to be parcels
        return not (one.voyage and voyage_key(one.voyage) == voyage_key(other.voyage) and _ports_differ(one, other))
    shared = min(one.loaded_net or 0, other.loaded_net or 0) - max(one.light_net or 0, other.light_net or 0)
    return shared > 0.5 * min(one.tonnes, other.tonnes)


def _same_call(one: Summary, other: Summary) -> bool:
    voyages = {voyage_key(survey.voyage) for survey in (one, other)} - {""}
    ports = {letters(survey.port or "") for survey in (one, other)} - {""}
    gaps = [one.days_after(other), other.days_after(one)]
    if len(voyages) > 1 or len(ports) > 1:
        return False
    if gaps[0] is None or gaps[1] is None:
        return bool(one.voyage and other.voyage)
    return max(gaps[0], gaps[1]) <= SAME_CALL


def _index_keys(survey: Summary) -> tuple[list[object], list[object]]:
    """The keys to index a survey under, and those to seek another of its call under, so not all are compared."""
    voyage = voyage_key(survey.voyage)
    if not survey.started:
        return [voyage], [voyage] if voyage else []
    month = int(survey.started[:4]) * 12 + int(survey.started[5:7])
    kinds = (False,) if voyage else (False, True)
    months = [(month + step, named) for step in (-1, 0, 1) for named in kinds]
    return [voyage, (month, bool(voyage))], [voyage, *months] if voyage else [*months]


def _precedence(survey: Summary) -> tuple[object, ...]:
    """A sort key for the workbooks of one call. The first stands for it: whole, with readings, the surveyor's."""
    theirs = survey.role not in (None, "surveyor")
    return (
        survey.loaded_only,
        survey.basis == "reported",
        survey.tonnage_alone,
        theirs,
        len(survey.source),
        survey.source,
    )


def _finished_in(survey: Summary, others: Sequence[Summary]) -> Summary | None:
    """The workbook that holds both surveys of the call at which `survey` holds the loaded one."""
    alike = (
        other for other in others if other.whole and other.operation == survey.operation and _same_call(survey, other)
    )
    return next(
        (other for other in alike if abs((other.loaded_net or 0) - (survey.loaded_net or 0)) < other.tonnes / 10), None
    )


def _in_time(surveys: Iterable[Summary]) -> list[Summary]:
    """The surveys in order of time. On one day, what ended first comes first."""
    return sorted(surveys, key=lambda survey: (survey.started or "", survey.finished or "", survey.source))


class _Ship:
    def __init__(self, pairing: Pairing, rejected: Sequence[Summary]) -> None:
        self.pairing, self.rejected = pairing, rejected
        self.seconds: dict[str, list[Second]] = defaultdict(list)

    def pair(self, surveys: Sequence[Summary]) -> None:
        named: dict[str, list[Summary]] = defaultdict(list)
        for survey in self._first_surveys(surveys):
            named[voyage_key(survey.voyage)].append(survey)
        loose = named.pop("", [])
        unnamed = sorted(survey.started for survey in loose if survey.started)
        for group in named.values():
            for run in _runs(group) if all(survey.started for survey in group) and len(group) > 2 else _apart(group):
                if len({survey.operation for survey in run}) == 2 and not _could_join(run, unnamed):
                    self._close(run)
                else:
                    loose += run
        undated = [survey for survey in loose if not survey.started]
        self._undated(undated, loose)
        for run in _runs([survey for survey in loose if survey.started]):
            self._by_dates(run, [survey for survey in undated if not survey.voyage])

    def _first_surveys(self, surveys: Sequence[Summary]) -> list[Summary]:
        """Sets aside what was dropped twice, and a second surveyor's work."""
        firsts: list[Summary] = []
        index: dict[object, list[Summary]] = defaultdict(list)
        seen: dict[object, Summary] = {}
        for survey in sorted(surveys, key=_precedence):
            figures = survey.operation, survey.light_net, survey.loaded_net, survey.started, voyage_key(survey.voyage)
            original = seen.setdefault(
                (*figures, survey.tonnage_alone and survey.cargo, letters(survey.surveyor or "")), survey
            )
            index_keys, nearby = _index_keys(survey)
            near = (other for key in nearby for other in index[key])
            first = next((other for other in near if _overlap(survey, other) and _same_call(survey, other)), None)
            if original is not survey:
                self.pairing.leave([survey], "duplicate", "unpaired_duplicate", other=original.source)
            elif survey.loaded_only and (fuller := _finished_in(survey, firsts)):
                self.pairing.leave([survey], "duplicate", "unpaired_duplicate", other=fuller.source)
            elif first:
                self.seconds[first.source].append(Second(survey, first))
            else:
                firsts.append(survey)
                for key in index_keys:
                    index[key].append(survey)
        return firsts

    def _undated(self, undated: Sequence[Summary], loose: Sequence[Summary]) -> None:
        kinds = {(survey.operation, bool(survey.voyage)) for survey in loose if not survey.only_port}
        for survey in undated:
            may_pair = any(kind != survey.operation and not (named and survey.voyage) for kind, named in kinds)
            if may_pair and not survey.only_port:
                self._leave([survey], "ambiguous", "unpaired_no_date")
            else:
                self._alone([survey])

    def _without_other_voyages(self, run: Sequence[Summary]) -> tuple[list[Summary], list[Summary]]:
        """The loadings and the discharges that can be one voyage. The others are left alone."""
        loads, discharges = (
            [survey for survey in run if survey.operation == kind] for kind in ("loading", "discharging")
        )
        # A ship that was empty again has made a voyage whose other survey we do not have.
        while len(loads) > 1 and (at := _emptied(loads)) is not None:
            self._alone(loads[: at + 1])
            loads = loads[at + 1 :]
        if len(discharges) > 1 and (at := _emptied(discharges)) is not None:
            self._alone(discharges[at + 1 :])
            discharges = discharges[: at + 1]
        return loads, discharges

    def _by_dates(self, run: list[Summary], undated: Sequence[Summary]) -> None:
        loads, discharges = self._without_other_voyages(run)
        run = loads + discharges
        voyages = {voyage_key(survey.voyage) for survey in run} - {""}
        if not loads or not discharges:
            self._alone(run)
        elif len(voyages) > 1:
            self._alone(run, voyages=sorted({survey.voyage for survey in run if survey.voyage}))
        elif marked := [survey.source for survey in run if survey.only_port]:  # dates alone do not overrule the mark
            self._alone([survey for survey in run if survey.only_port])
            seeking = [survey for survey in run if not survey.only_port]
            self._leave(seeking, "ambiguous", "unpaired_marked_alone", others=marked[:NAMED])
        elif rivals := [other.source for other in undated if any(_overlap(other, survey) for survey in run)]:
            self._leave(run, "ambiguous", "unpaired_rivals", others=rivals[:NAMED])
        else:
            self._close(run)

    def _close(self, run: Sequence[Summary]) -> None:
        loads, discharges = _in_order(run)
        seconds = [second for survey in run for second in self.seconds[survey.source]]
        rivals = _rivals(loads, discharges, seconds)
        left_aboard = (discharges[-1].other_cargo or 0) - (loads[0].other_cargo or 0)
        limit = R_PER_TPC * (loads[0].summer_tpc or 0)
        ends_differ = abs((discharges[-1].light_net or 0) - (loads[0].light_net or 0)) > limit
        if rivals:
            self._leave(run, "ambiguous", "unpaired_rivals", others=rivals[:NAMED])
        elif not any(survey.tonnes for survey in loads):
            self._leave(run, "waiting", "unpaired_no_cargo")
        elif any(survey.tonnage_alone for survey in run) and any(survey.loaded_only for survey in discharges):
            self._leave(run, "waiting", "unpaired_arrival_and_tonnage")
        elif missing := self._rejected_ports(run):
            self._leave(run, "waiting", "unpaired_port_rejected", others=missing)
        elif left_aboard > limit and ends_differ:
            self._leave(run, "waiting", "unpaired_cargo_aboard", tonnes=left_aboard)
        elif left_aboard < -limit and ends_differ:
            self._leave(run, "incomplete", "unpaired_earlier_port", tonnes=-left_aboard)
        else:
            self.pairing.voyages.append(Voyage(loads, discharges, seconds))

    def _rejected_ports(self, run: Sequence[Summary]) -> list[str]:
        voyages, ports = (
            {voyage_key(survey.voyage) for survey in run} - {""},
            {letters(survey.port or "") for survey in run},
        )
        return [
            other.source
            for other in self.rejected
            if voyage_key(other.voyage) in voyages
            and other.port
            and letters(other.port) not in ports
            and "" not in ports
        ]

    def _alone(self, surveys: Sequence[Summary], voyages: Sequence[str] = ()) -> None:
        for survey in surveys:
            kind = "waiting" if survey.operation == "loading" else "incomplete"
            if survey.only_port:
                self._tell_of_seconds([survey], "second")
            elif voyages and kind == "incomplete":
                self._leave([survey], kind, "unpaired_voyages_differ", voyages=list(voyages))
            else:
                self._leave([survey], kind, f"unpaired_{kind}")

    def _leave(self, surveys: Sequence[Summary], kind: str, reason: str, **values: object) -> None:
        self.pairing.leave(surveys, kind, reason, **values)
        self._tell_of_seconds(surveys, kind)

    def _tell_of_seconds(self, surveys: Sequence[Summary], kind: str) -> None:
        for second in (second for survey in surveys for second in self.seconds[survey.source]):
            self.pairing.unpaired.append(Unpaired(second.survey.source, kind, second.verdict))


def _emptied(ports: Sequence[Summary]) -> int | None:
    """The first port after which the same cargo space is worked again, on a later call."""
    for at, (earlier, later) in enumerate(pairwise(ports)):
        voyages = {voyage_key(survey.voyage) for survey in (earlier, later)}
        if (_overlap(earlier, later) and (later.days_after(earlier) or 0) > SAME_CALL) or (len(voyages - {""}) > 1):
            return at
    return None


def _runs(surveys: Iterable[Summary]) -> list[list[Summary]]:
    """Her loadings up to the next discharges, by date."""
    runs: list[list[Summary]] = []
    for survey in _in_time(surveys):
        last = runs[-1][-1] if runs else None
        anew = last is None or (last.operation, survey.operation) == ("discharging", "loading")
        if anew or (last and (survey.days_after(last) or 0) > LONGEST_VOYAGE):
            runs.append([])
        runs[-1].append(survey)
    return runs


def _apart(group: list[Summary]) -> list[list[Summary]]:
    """One voyage, unless its number has come round again in another year."""
    first, last = _in_time(group)[0], _in_time(group)[-1]
    return [[survey] for survey in group] if (last.days_after(first) or 0) > LONGEST_VOYAGE else [group]


def _could_join(run: Sequence[Summary], unnamed: Sequence[str]) -> bool:
    """Whether a survey with no voyage is dated between this voyage's ports, and so is one of them."""
    if not all(survey.started for survey in run):
        return False
    first, last = min(member.started or "" for member in run), max(member.started or "" for member in run)
    return bisect_right(unnamed, first) < bisect_left(unnamed, last)


def _in_order(run: Sequence[Summary]) -> tuple[list[Summary], list[Summary]]:
    """The load ports and the discharge ports, in order by the cargo aboard, which needs no dates."""
    loads = [survey for survey in run if survey.operation == "loading"]
    discharges = [survey for survey in run if survey.operation != "loading"]
    loads.sort(key=lambda survey: survey.light_net or 0)
    discharges.sort(key=lambda survey: -(survey.loaded_net or 0))
    if any(survey.tonnage_alone for survey in run):
        return _in_time(loads), _in_time(discharges)
    return loads, discharges


def _rivals(loads: Sequence[Summary], discharges: Sequence[Summary], seconds: Sequence[Second]) -> list[str]:
    """The sources of surveys that weigh the same cargo, or in which one surveyor disagrees with himself."""
    overlapping = [pair for ports in (loads, discharges) for pair in pairwise(ports) if _overlap(*pair)]
    revised = [second for second in seconds if second.same_surveyor and not second.agrees]
    return sorted({survey.source for pair in (*overlapping, *revised) for survey in pair})
