"""Which surveys are of one ship."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from drafts.model.summary import Summary
from drafts.model.wording.names import imo_key, ship_key

NAMESAKE = "?"  # opens the key of surveys with no IMO number whose name several ships bear
NAMELESS = ""  # the key of surveys with neither name nor number, which may be of any ships


def by_ship(surveys: Iterable[Summary]) -> dict[str, list[Summary]]:
    """The surveys grouped by ship: by IMO number, else by name.

    A survey with a name alone joins the one ship that bears it.
    """
    keyed = [(survey, imo_key(survey.imo), ship_key(survey.vessel)) for survey in surveys]
    numbers: dict[str, set[str]] = defaultdict(set)
    for _, number, name in keyed:
        if number and name:
            numbers[name].add(number)
    ships: dict[str, list[Summary]] = defaultdict(list)
    for survey, number, name in keyed:
        known = numbers.get(name, set())
        ships[number or (min(known) if len(known) == 1 else NAMESAKE + name if known else name)].append(survey)
    return ships
