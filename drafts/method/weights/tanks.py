"""The weight in each tank: Forms D/1, D/2 and D/3."""

from __future__ import annotations

from dataclasses import replace
from difflib import get_close_matches

from drafts.method.ledger import Ledger, Page, SurveyPage
from drafts.method.weights.liquids import RESIDUE, can_weigh, liquid_density
from drafts.method.weights.paper_book import PaperBook, is_from_paper
from drafts.method.weights.soundings import TRIM_WORTH_ALLOWING_FOR, Gauging, trim_place
from drafts.model.figure import Figure, apply, require, unknown
from drafts.model.findings import Finding, finding
from drafts.model.lines import WATERS, line
from drafts.model.statement import Lines, TankResult
from drafts.model.survey import TankReading
from drafts.model.wording.names import tank_name, tanks_named
from drafts.model.wording.text import joined, phrase
from drafts.tables.ship import TankTables

PIPE_SHORT = 0.05  # m
MEASURES = ("level", "volume", "weight")
WATER_DENSITY = {"ballast": line("density").bounds, "fresh_water": (0.98, 1.045)}


def same_tank(one: TankReading, other: TankReading) -> bool:
    return (
        one.category == other.category
        and tank_name(one.name)[:2] == tank_name(other.name)[:2]
        and (tank_name(one.name).kind == tank_name(other.name).kind)
    )


def is_measured(reading: TankReading) -> bool:
    return any(key in reading.fields for key in MEASURES) or is_from_paper(reading)


def _is_a_box(page: Page, reading: TankReading) -> bool:
    """Whether a tank is calculated as a box.

    With no table, and no volume or weight typed, a sounding may be taken by the tank's length and breadth.
    """
    stated = "volume" in page or "weight" in page
    return ("box_length" in page or "box_breadth" in page) and not stated and reading.gauge != "ullage"


class Tanks:
    """Weighs the tanks of one job. A tank's own particulars are read once, for all surveys."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.books = ledger, ledger.job.tables.tanks
        self.pages = {name: Page(ledger, book.fields, Lines(), (name,)) for name, book in self.books.items()}
        self._matches: dict[tuple[str, str], list[str]] = {}
        self._short_of_trim: dict[tuple[float, float, float], list[str]] = {}  # tanks, by the trim and their columns

    def weigh_all(self, survey: SurveyPage) -> None:
        """Tanks declared unchanged are left for `deductibles`, which sees the other surveys."""
        claimed: dict[str, TankReading] = {}
        seen: dict[object, TankReading] = {}
        for reading in filter(is_measured, survey.result.survey.tanks):
            name = tank_name(reading.name)
            twin = seen.setdefault((reading.category, name.numbers, name.side, name.kind), reading)
            if twin is not reading and twin.name.casefold() == reading.name.casefold():
                survey.report("tank-twice", reading.place, tank=reading.name, twin=twin.place.cell)
            result = TankResult(reading)
            survey.result.tanks.append(result)
            page = survey.tank_page(result)
            book = self._book(page, reading)
            if book and isinstance(reading.fields.values.get("level"), Figure):
                rival = claimed.setdefault(book.name, reading)
                if rival is not reading and rival.name.casefold() != reading.name.casefold():
                    survey.report(
                        "tank-ambiguous.shared", reading.place, tanks=[rival.name, reading.name], table=book.name
                    )
            result.table_name = book.name if book else None
            self._weigh(survey, page, reading, book)
            self._check_pipe(page, book)
        self._refuse_trim(survey)

    def _refuse_trim(self, survey: SurveyPage) -> None:
        """One error for all the tanks whose tables end at the same trims. It tells how to go on all the same."""
        for (trim, first, last), names in self._short_of_trim.items():
            error = finding("outside-table.trim", trim_place(survey), at=trim, first=first, last=last, tanks=names)
            way_on = phrase("or_under_reserve", line=line("under_reserve").label)
            survey.tell(replace(error, remedy=joined(error.remedy, way_on, between=" ")))
        self._short_of_trim.clear()

    def _book(self, page: Page, reading: TankReading) -> TankTables | None:
        key = reading.name, reading.category
        if key not in self._matches:
            self._matches[key] = tanks_named(
                *key, [name for name, book in self.books.items() if book.main or book.fault]
            )
        names = self._matches[key]
        if len(names) > 1 and "level" in page:
            page.report("tank-ambiguous", reading.place, tables=names)
        if len(names) != 1:
            return None
        if tank_name(names[0]).kind != tank_name(reading.name).kind:
            self.ledger.gather("tank-matched", f"{reading.name} = {names[0]}", reading.place)
        return self.books[names[0]]

    def _weigh(self, survey: SurveyPage, page: Page, reading: TankReading, book: TankTables | None) -> None:
        """The first that can be done of: a paper book's values, sounding and table, volume and density, weight."""
        if reading.fields.values.get("level") == "unchanged":
            return
        volume, gauging = self._volume(survey, page, reading, book)
        if "weight" in page and (volume is None or (volume.value != 0 and not can_weigh(reading, volume))):
            page.need("weight")
        elif volume is None:
            page.line("weight", self._no_table(page, reading))
        elif not volume.known and "liquid_density" not in page and not (gauging and gauging.is_over(RESIDUE)):
            page.line("weight", volume)  # whether it needs a density cannot be told yet
        elif volume.value == 0 and "liquid_density" not in page and not can_weigh(reading, volume):
            page.line("weight", require(apply("=", volume, 0), volume))  # nothing needs no density
        else:
            density = liquid_density(survey, page, reading, volume)
            weight = page.line("weight", volume * density)
            if gauging and gauging.at_zero and reading.category == "ballast":
                page.step("unmeasurable", gauging.wedge_volume * density if gauging.wedge_volume else weight)

    def _volume(
        self, survey: SurveyPage, page: Page, reading: TankReading, book: TankTables | None
    ) -> tuple[Figure | None, Gauging | None]:
        """The volume, if it can be found or was typed; and the gauging, if it came from a table."""
        level, gauging = reading.fields.values.get("level"), None
        if isinstance(level, str):
            volume = self._by_word(page, reading, level)
        elif is_from_paper(reading):
            volume = page.line("volume", PaperBook(survey, page, reading).volume())
        elif level is not None and book is not None and book.main is None and book.fault:
            volume = page.refuse(book.fault)
        elif level is not None and book is not None:
            gauging = Gauging(survey, page, self.pages[book.name], reading, book)
            volume = page.line("volume", gauging.volume())
            if gauging.trims_short:
                self._short_of_trim.setdefault((gauging.trim.value, *gauging.trims_short), []).append(reading.name)
        elif level is not None and _is_a_box(page, reading):
            volume = self._as_a_box(survey, page, reading)
        else:
            volume = None
        if volume is None and "volume" in page:
            volume = page.need("volume")
        return volume, gauging

    def _as_a_box(self, survey: SurveyPage, page: Page, reading: TankReading) -> Figure:
        level, height = page.need("level"), page.fields.number("measured_height")
        if height and level.value > height:
            page.report("value-implausible.box_level", level.place, level=level.value, height=height)
        if abs(survey["trim"].value) > TRIM_WORTH_ALLOWING_FOR:
            self.ledger.gather("tank-no-trim-table", reading.name, reading.place)
        return page.line("volume", page.need("box_length") * page.need("box_breadth") * level)

    def _by_word(self, page: Page, reading: TankReading, word: str) -> Figure | None:
        """GOST 7.3.5.5 allows no "full" or "empty" for water. A hold seen dry and an empty fuel tank are zero."""
        hold = "hold" in tank_name(reading.name).kind
        if word == "empty" and (hold or reading.category not in WATERS):
            return page.assume("volume", 0.0)
        if reading.category not in WATERS and ("volume" in page or "weight" in page):
            return None
        page.report("sounding-not-measured", page.place("level"), word=phrase(f"word_{word}"))
        return unknown()

    def _no_table(self, page: Page, reading: TankReading) -> Figure:
        level = reading.fields.values.get("level")
        if isinstance(level, Finding):
            return page.refuse(level)
        if len(self._matches[reading.name, reading.category]) < 2:
            nearest = get_close_matches(reading.name.upper(), list(self.books), 3, 0.3)
            page.report("table-missing.tank", reading.place, nearest=nearest or "—")
        return unknown()

    def _check_pipe(self, page: Page, book: TankTables | None) -> None:
        """GOST 7.3.5.6."""
        measured, documented = page.fields.number("measured_height"), book and book.fields.number("pipe_height")
        if book and measured and documented and round(documented - measured, 6) > PIPE_SHORT:
            short, main = documented - measured, book.main
            area = abs(main.values[-1, 0] - main.values[0, 0]) / (main.last - main.first or 1) if main else 0
            place, tonnes = page.place("measured_height"), float(area * short)
            page.report("sounding-pipe-short", place, tonnes=tonnes, measured=measured, documented=documented)
