"""What many surveys tell together: each ship's constant, and the water at each port."""

from __future__ import annotations

import statistics
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.model.summary import Summary
from drafts.model.wording.spelling import letters
from drafts.reconcile.ships import NAMELESS, by_ship

FEWEST_TO_JUDGE = 3
RECENT = 20  # a constant grows with the years, so older ones say little
SPREADS = 5.0  # median absolute deviations from the median: about 3.4 standard deviations
CONSTANT_SLACK = 2.0  # summer TPCs, within which no constant is an outlier
DENSITY_SLACK = 0.004  # t/m³, likewise


class Observation(NamedTuple):
    survey: Summary
    date: str | None
    value: float
    outlier: bool


@dataclass
class History:
    """In time order."""

    name: str
    observations: list[Observation]
    reported: list[Summary] = field(default_factory=list)  # other parties' constants, which no mean counts

    @property
    def mean(self) -> float:
        """The mean, without the outliers."""
        return statistics.fmean(entry.value for entry in self.observations if not entry.outlier)

    def before(self, date: str | None) -> list[float]:
        """Her latest constants before that day, without outliers. They are judged without any later survey."""
        stop = bisect_left(self.observations, date or "", key=lambda entry: entry.date or "")
        earlier = [entry.survey for entry in self.observations[max(0, stop - RECENT) : stop] if entry.date]
        return [entry.value for entry in _constants(earlier) if not entry.outlier]


def outliers(values: Sequence[float], slack: float) -> list[bool]:
    """
    >>> outliers([350, 362, 341, 900], 100)
    [False, False, False, True]
    """
    if len(values) < FEWEST_TO_JUDGE:
        return [False] * len(values)
    middle = statistics.median(values)
    spread = statistics.median(abs(value - middle) for value in values)
    return [abs(value - middle) > max(slack, SPREADS * spread) for value in values]


def _once(surveys: Iterable[Summary]) -> list[Summary]:
    """A survey counts once: of copies, the one with the shortest name; of revisions, the one with the longest."""
    distinct: dict[object, Summary] = {}
    for survey in sorted(surveys, key=lambda survey: (survey.light_date or "", len(survey.source), survey.source)):
        distinct.setdefault((survey.operation, survey.started, survey.light_net, survey.loaded_net), survey)
    revised = {_occasion(survey): survey for survey in distinct.values()}
    return sorted(revised.values(), key=lambda survey: survey.light_date or "")


def _occasion(survey: Summary) -> object:
    """What a revision leaves as it was. Another party's survey of the same operation is a measurement of its own."""
    if not survey.started and not survey.voyage:
        return survey.source
    ship, port = letters(survey.imo or survey.vessel or ""), letters(survey.port or "")
    return ship, port, survey.operation, survey.started, letters(survey.voyage or ""), survey.role


def _constants(surveys: Sequence[Summary]) -> list[Observation]:
    values = [survey.constant or 0.0 for survey in surveys]
    slack = CONSTANT_SLACK * max((survey.summer_tpc or 0 for survey in surveys), default=0)
    dates = (survey.light_date for survey in surveys)
    return list(map(Observation, surveys, dates, values, outliers(values, slack)))


def ship_histories(surveys: Iterable[Summary]) -> dict[str, History]:
    """Each ship's history of constants, by her key.

    Only constants measured from readings count: not declared, assumed or reported ones.
    Nor does one that rests on a typed figure for other cargo on board.
    """
    histories = {}
    for key, of_ship in by_ship(surveys).items():
        known = [survey for survey in of_ship if survey.constant is not None and not survey.loaded_only]
        known = [survey for survey in known if not survey.other_cargo]
        if key != NAMELESS and (measured := _once(survey for survey in known if survey.is_ours)):
            reported = _once(survey for survey in known if not survey.is_ours)
            histories[key] = History(measured[-1].vessel or key, _constants(measured), reported)
    return histories


def usual_constant(earlier: Sequence[float], declared: Sequence[float | None]) -> float | None:
    """The median of her last ten constants, and of those that the first and the last port declare.

    >>> usual_constant([300, 340], [310, None, 330])
    320.0
    """
    given = [constant for constant in declared if constant is not None]
    known = [*earlier[-10:], *given[:1], *given[1:][-1:]]
    return float(statistics.median(known)) if known else None


def earlier_constants(
    surveys: Collection[Summary], histories: Mapping[str, History] | None = None
) -> Callable[[Summary], list[float]]:
    """Gives, for any of these surveys, the constants that her ship had before it began.

    `histories` are their `ship_histories`, if the caller has them already.
    """
    histories = ship_histories(surveys) if histories is None else histories
    of_survey = {survey.source: histories.get(key) for key, of_ship in by_ship(surveys).items() for survey in of_ship}
    return lambda survey: history.before(survey.started) if (history := of_survey[survey.source]) else []


def port_histories(surveys: Iterable[Summary]) -> list[History]:
    ports: dict[str, list[Summary]] = defaultdict(list)
    for survey in surveys:
        if survey.port and survey.densities:
            ports[letters(survey.port)].append(survey)
    histories = []
    for _, at_port in sorted(ports.items()):
        seen = [(survey, density) for survey in _once(at_port) for density in dict.fromkeys(survey.densities)]
        flags = outliers([density for _, density in seen], DENSITY_SLACK)
        found = [
            Observation(survey, survey.started, value, flag) for (survey, value), flag in zip(seen, flags, strict=True)
        ]
        histories.append(History(at_port[-1].port or "", found))
    return histories
