"""Another party's reported figures: the net displacement from totals, with no readings behind them."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.method.ledger import SurveyPage
from drafts.model.figure import Figure, total
from drafts.model.lines import CATEGORIES, GEAR


def work_reported(pages: Sequence[SurveyPage]) -> None:
    kinds = [key for key in CATEGORIES if any(key in page for page in pages)]
    for page in pages:
        for key in ("density", "displacement", "deductibles", *kinds, *GEAR):
            if page.fields.number(key) is not None:
                page.given(key)
        if "net_displacement" in page and not ("displacement" in page and "deductibles" in page):
            page.need("net_displacement")
            continue
        displacement = page.need("displacement")
        deductibles = page.need("deductibles") if "deductibles" in page or not kinds else _added_up(page, kinds)
        if page.line("net_displacement", displacement - deductibles).value <= 0:
            page.report("reported-impossible", page.place("deductibles", "displacement"))


def _added_up(page: SurveyPage, kinds: Sequence[str]) -> Figure:
    """What is given at one survey is needed at the other."""
    deductibles = total(page.need(key) for key in kinds)
    if aboard := page.given("shore_gear"):
        deductibles += aboard
    if ashore := page.given("gear_ashore"):
        deductibles -= ashore
    return page.line("deductibles", deductibles)
