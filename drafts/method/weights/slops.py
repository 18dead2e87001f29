"""Slop tanks are listed after the fuel tanks, and count once, on line 355 (Code, line 313)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from drafts.method.ledger import SurveyPage
from drafts.model.lines import line
from drafts.model.statement import TankResult
from drafts.model.survey import Fields
from drafts.model.wording.names import tank_name
from drafts.model.wording.spelling import fold, pattern

OILS = ("fuel_oil", "diesel_oil", "lub_oil")
ROUNDING = 0.051  # t, of each weight in a sum that was typed to one decimal
MOST_TRIED = 12  # tanks whose names do not say what they hold: the last of the list
_SLOP_OR_SETTLING = pattern(r"отстойн|відстійн")  # one word for a slop tank and for a fuel settling tank


def move_slop_tanks(pages: Sequence[SurveyPage]) -> None:
    """Takes the slop tanks, once weighed, out of the lists of oil."""
    named = {tank.reading.name for page in pages for tank in _oil_tanks(page) if _holds(tank) == "slops"}
    inferred = _by_arithmetic(pages, named)
    for page in pages:
        for category in OILS:
            listed = [tank for tank in _oil_tanks(page) if tank.reading.category == category]
            if slops := [tank for tank in listed if tank.reading.name in named | inferred]:
                _allow_for_slops_in_total(page, category, listed, slops)
            for tank in slops:
                tank.reading = replace(tank.reading, category="slops")
                if tank.reading.name in inferred:
                    page.ledger.gather("slops-counted-once", tank.reading.name, tank.reading.place)


def _oil_tanks(page: SurveyPage) -> list[TankResult]:
    return [tank for tank in page.result.tanks if tank.reading.category in OILS]


def _holds(tank: TankResult) -> str:
    return tank_name(tank.reading.name).holds


def _add_up_to(tanks: Sequence[TankResult], typed: float) -> bool:
    return abs(sum(tank.lines["weight"].value for tank in tanks) - typed) <= ROUNDING * (len(tanks) + 1)


def _by_arithmetic(pages: Sequence[SurveyPage], named: set[str]) -> set[str]:
    """The tanks that make up line 355 with the named ones, wherever it is typed, though their names do not say so."""
    unsaid = list(dict.fromkeys(tank.reading.name for page in pages for tank in _oil_tanks(page) if not _holds(tank)))
    proposed = {name for name in unsaid if _SLOP_OR_SETTLING.search(fold(name))}
    typed = [(page, slops) for page in pages if (slops := page.fields.number("slops")) is not None and _oil_tanks(page)]
    if not any(slops for _, slops in typed):
        return set() if typed else proposed

    def make_up_the_line(names: set[str]) -> bool:
        return all(
            _add_up_to(
                [tank for tank in page.result.tanks if tank.reading.name in names or tank.reading.category == "slops"],
                slops,
            )
            for page, slops in typed
        )

    few = (set(names) for count in (1, 2, 3) for names in combinations(unsaid[-MOST_TRIED:], count))
    return next((names for names in (set[str](), proposed, *few) if make_up_the_line(named | names)), set())


def _allow_for_slops_in_total(
    page: SurveyPage, category: str, listed: Sequence[TankResult], slops: Sequence[TankResult]
) -> None:
    """A typed total of the whole list, slops and all, is checked here, and so is no figure of his for the oil alone."""
    typed, survey = page.fields.number(category), page.result.survey
    oil = [tank for tank in listed if not any(tank is other for other in slops)]
    if typed is None or not _add_up_to(listed, typed) or _add_up_to(oil, typed):
        return
    page.report("slops-counted-once.total", page.place(category), line=line(category).label)
    others = {key: value for key, value in survey.fields.values.items() if key != category}
    page.result.survey = replace(survey, fields=Fields(others, survey.fields.places))
    if not oil:
        page.line(category, 0.0)
