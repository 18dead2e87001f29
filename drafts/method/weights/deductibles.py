"""Everything aboard that is not cargo: lines 351 to 361, and the net displacement."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from drafts.method.ledger import SurveyPage, original_of, without_repeats
from drafts.method.limits import repeatability
from drafts.method.weights.slops import move_slop_tanks
from drafts.method.weights.tanks import Tanks, same_tank
from drafts.model.figure import Figure, total, unknown
from drafts.model.findings import ERROR, NOTE, finding
from drafts.model.lines import CATEGORIES, GEAR, STORES, WATERS, line
from drafts.model.place import Place
from drafts.model.statement import TankResult
from drafts.model.survey import TankReading
from drafts.model.wording.names import is_tank_name


def work_deductibles(pages: Sequence[SurveyPage]) -> None:
    tanks = Tanks(pages[0].ledger)
    for page in pages:
        tanks.weigh_all(page)
    sequence = without_repeats(pages)
    for page in pages:
        for tank in page.result.tanks:
            if "weight" not in tank.lines:
                _take_unchanged(page, tank, pages)
    move_slop_tanks(pages)
    for page in pages:
        for category in CATEGORIES:
            weights = [tank.lines["weight"] for tank in _tanks_of(page, category)]
            page.line(category, total(weights)) if weights else page.given(category)
    for category in STORES:
        _carry_over(sequence, category)
    for page in pages:
        _take_from_repeated(page, pages)
    _report_gaps(sequence)
    for page in pages:
        _sum_up(page)


def _tanks_of(page: SurveyPage, category: str) -> list[TankResult]:
    return [tank for tank in page.result.tanks if tank.reading.category == category]


def _take_unchanged(page: SurveyPage, tank: TankResult, pages: Sequence[SurveyPage]) -> None:
    """GOST 7.6.1: a tank that the ship declares unchanged has the weight of the nearest survey that sounded it."""
    tank_page, at = page.tank_page(tank), pages.index(page)
    nearest_first = [*reversed(pages[:at]), *pages[at + 1 :]]
    twins = (twin for other in nearest_first for twin in other.result.tanks if same_tank(twin.reading, tank.reading))
    weight = next((twin.lines["weight"] for twin in twins if "weight" in twin.lines), None)
    if weight is None:
        tank_page.report("value-missing.unchanged", tank_page.place("level"))
    else:
        tank_page.report("tank-not-sounded.unchanged", tank_page.place("level"), weight=weight.value)
    tank_page.line("weight", weight or unknown())


def carried_over(known: Figure, consumed: Figure, received: Figure, forwards: bool) -> Figure:
    """A store's weight at the later of two surveys, or else at the earlier, from its weight at the other."""
    return known - consumed + received if forwards else known + consumed - received


def _carry_over(sequence: Sequence[SurveyPage], store: str) -> None:
    """Code, line 169 b, c and e. Consumption and deliveries stand under the later of two surveys."""
    steps = list(itertools.pairwise(sequence))
    for forwards, (earlier, later) in [(True, step) for step in steps] + [(False, step) for step in reversed(steps)]:
        known, wanted = (earlier, later) if forwards else (later, earlier)
        moved = f"{store}_consumed" in later or f"{store}_received" in later
        if moved and store in known.lines and store not in wanted.lines:
            consumed = later.need(f"{store}_consumed")
            received = later.given(f"{store}_received") or later.blank(f"{store}_received")
            weight = carried_over(known[store], consumed, received, forwards)
            if wanted.line(store, weight).value < 0:
                wanted.report("value-implausible.store", consumed.place, store=line(store).label, weight=weight.value)
            wanted.report("stores-carried-over", consumed.place, store=line(store).label)


def _take_from_repeated(page: SurveyPage, pages: Sequence[SurveyPage]) -> None:
    """Gives a repeat the deductibles that it lacks.

    A repeat is made minutes later: what was not sounded again has not changed.
    """
    original = original_of(page, pages)
    if original is None:
        return
    for key in (*CATEGORIES, *GEAR, "deductibles"):
        figure = original.lines.get(key) or original.given(key) if key != "deductibles" else None
        if figure is not None and key not in page.lines and key not in page:
            page.line(key, figure)
    if "deductibles" in original and not any(key in original.lines for key in CATEGORIES) and "deductibles" not in page:
        page.line("deductibles", original.need("deductibles"))


def _report_missing(category: str, itemised: Sequence[SurveyPage], sequence: Sequence[SurveyPage]) -> None:
    """Reports each survey that lacks a deductible which another has."""
    ledger = sequence[0].ledger
    given = [page for page in itemised if category in page.lines]
    for page in itemised:
        if given and page not in given:
            place, tonnes = page.place(category) or given[0].place(category), given[0][category].value
            is_a_total = not _tanks_of(given[0], category) and abs(tonnes) > repeatability(ledger.job, sequence)
            item = finding(
                "deductible-missing.total" if is_a_total else "deductible-missing",
                place,
                tonnes=tonnes,
                line=line(category).label,
            )
            page.tell(item.rated(ERROR) if is_a_total else item)


def _report_gaps(sequence: Sequence[SurveyPage]) -> None:
    ledger = sequence[0].ledger
    itemised = [page for page in sequence if any(key in page.lines for key in CATEGORIES) or "deductibles" not in page]
    for category in CATEGORIES:
        _report_missing(category, itemised, sequence)
    for store in STORES:
        if not any(store in page.lines for page in itemised):
            for page in itemised:
                _report_moved(page, store)
    if itemised and not any("ballast" in page.lines for page in itemised):
        ledger.ship.report("deductible-missing.ballast", itemised[0].place("ballast", "deductibles", "density"))
    for page in sequence:
        for category in CATEGORIES:
            _report_unsounded(page, category, sequence)


def _report_moved(page: SurveyPage, store: str) -> None:
    """Reports a missing store that has moved, once a survey: by its consumption, or else by its delivery."""
    for key in (f"{store}_consumed", f"{store}_received"):
        if moved := page.fields.number(key):
            page.report("deductible-missing.moved", page.place(key), tonnes=moved, line=line(store).label)
            return


def _report_unsounded(page: SurveyPage, category: str, sequence: Sequence[SurveyPage]) -> None:
    sounded, ledger = _tanks_of(page, category), page.ledger
    if not sounded and (category in page.lines or "deductibles" in page):
        return  # typed as a total, or carried over
    if not sounded and category not in WATERS:
        return  # told of as a whole
    listed = [reading for reading in page.result.survey.tanks if reading.category == category]
    place = listed[-1].place if listed else page.place(category)
    told = [tank.reading for tank in sounded]
    for tank in _sounded_elsewhere(page, category, sequence):
        told.append(tank.reading)
        key = "tank-not-sounded" if category in WATERS else "deductible-missing.tanks"
        row = next((reading.place for reading in listed if same_tank(reading, tank.reading)), place)
        ledger.gather(key, tank.reading.name, row, *page.owner, tonnes=tank.value("weight") or 0)
    if category in WATERS:
        _report_only_listed(page, listed, told)
        _report_only_tabled(page, category, sequence, place)


def _sounded_elsewhere(page: SurveyPage, category: str, sequence: Sequence[SurveyPage]) -> list[TankResult]:
    """The tanks that another survey sounded and this one did not, each once."""
    tables = {tank.table_name for tank in page.result.tanks}
    sounded, missing = _tanks_of(page, category), list[TankResult]()
    for tank in (tank for other in sequence for tank in _tanks_of(other, category)):
        by_table = tank.table_name is not None and tank.table_name in tables
        if not by_table and not any(same_tank(tank.reading, known.reading) for known in (*sounded, *missing)):
            missing.append(tank)
            tables.add(tank.table_name)
    return missing


def _report_only_listed(page: SurveyPage, listed: Sequence[TankReading], told: Sequence[TankReading]) -> None:
    """Reports the tanks that are named on the form, and sounded at no survey."""
    for reading in listed:
        meant = is_tank_name(reading.name) or reading.fields.values
        if meant and not any(same_tank(reading, other) for other in told):
            page.ledger.gather("tank-not-sounded", reading.name, reading.place, *page.owner)


def _report_only_tabled(page: SurveyPage, category: str, sequence: Sequence[SurveyPage], place: Place | None) -> None:
    """Reports the tanks that have a table, and are sounded at no survey."""
    ledger = page.ledger
    anywhere = {tank.table_name for other in sequence for tank in other.result.tanks}
    for name, book in ledger.job.tables.tanks.items():
        if name not in anywhere and book.main and book.category == category:
            ledger.gather("tank-not-sounded", name, place or book.place, *page.owner)
        elif name not in anywhere and book.main and not book.category and category == "ballast":
            ledger.gather("tank-not-sounded.unknown", name, book.place, severity=NOTE)


def _sum_up(page: SurveyPage) -> None:
    if "deductibles" in page.lines or ("deductibles" in page and not any(key in page.lines for key in CATEGORIES)):
        deductibles: Figure = page.lines.get("deductibles") or page.need("deductibles")
    else:
        deductibles = total(page.lines.get(key) or page.blank(key) for key in CATEGORIES)
        if aboard := page.lines.get("shore_gear") or page.given("shore_gear"):
            deductibles += aboard
        if ashore := page.lines.get("gear_ashore") or page.given("gear_ashore"):
            deductibles -= ashore
        deductibles = page.line("deductibles", deductibles)
    net = page["displacement"] - deductibles
    by_the_form = page.given("form_correction")
    page.line("net_displacement", net + by_the_form if by_the_form else net)
