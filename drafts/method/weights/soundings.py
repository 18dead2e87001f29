"""From a sounding or an ullage to a volume, through the tank's tables or its geometry."""

from __future__ import annotations

import math

from drafts.method.ledger import Page, SurveyPage
from drafts.model.figure import NOISE_DECIMALS, Figure, apply, as_figure, choose, require, settled, unknown
from drafts.model.findings import ERROR, finding
from drafts.model.lines import WATERS
from drafts.model.place import Place
from drafts.model.survey import TankReading
from drafts.tables.lookup import look_up
from drafts.tables.ship import TankTables
from drafts.tables.table import Table

TRIM_REACH = 0.1  # m beyond the last column, within which that column is taken
PIPE_REACH = 0.5  # m above the top row, where the pipe's height is not known
BOTTOM_REACH = 0.1  # m: a table that starts within this of zero reaches the tank's bottom
TRIM_WORTH_ALLOWING_FOR = 0.3  # m
HEEL_WORTH_ALLOWING_FOR = 0.5  # degrees


def wedge_level(depth: Figure, fall: Figure) -> Figure:
    """The even level of liquid that is `depth` deep at one bulkhead and does not reach the other.

    >>> wedge_level(Figure(0.25), Figure(0.5)).value
    0.0625
    """
    return depth**2 / (2 * fall)


def trim_place(survey: SurveyPage) -> Place | None:
    """The cell that stands for the trim at which the tanks were sounded."""
    return survey.place("sounding_trim", "after_port")


def sounded_at(survey: SurveyPage) -> Figure:
    """The trim at which the tanks were sounded."""
    return survey.given("sounding_trim") or survey["trim"]


def _gauge(table: Table) -> str:
    return "ullage" if table.by_ullage else "sounding"


class Gauging:
    """One reading of one tank."""

    def __init__(self, survey: SurveyPage, page: Page, tank: Page, reading: TankReading, book: TankTables) -> None:
        self.survey, self.page, self.tank, self.reading, self.book = survey, page, tank, reading, book
        self.ledger = page.ledger
        as_read = {key: table for key, table in book.by_gauge.items() if reading.gauge == _gauge(table)}
        self.tables = book.tables | as_read
        self.main = self.tables.get("volume") or self.tables["weight"]
        self.ullage = self.main.by_ullage if reading.gauge is None else reading.gauge == "ullage"
        self.place = page.place("level")
        self.trim = sounded_at(survey)
        self.by_trim = self.main.across == "trim" or bool({"level_trim", "volume_trim"} & set(self.tables))
        self.by_geometry = not self.by_trim and ("tank_length" in tank or "pipe_position" in tank)
        self.at_zero = False
        self.wedge_volume: Figure | None = None  # what a zero sounding may hide
        self.trims_short: tuple[float, float] | None = None  # the columns of a table that the trim is too far beyond

    def volume(self) -> Figure:
        """The volume in m³, never below zero."""
        page, main = self.page, self.main
        measured = page.need("level")
        if fault := self.book.fault or main.fault:
            return page.refuse(fault)
        if not self._within_reach(self._as_in(main, measured)):
            return unknown()
        self.at_zero = measured.value == 0 and not self.ullage
        level = page.line("corrected_level", self._corrected_level(measured))
        self._tell_edges(self._as_in(main, measured), level)
        if self.reading.any_level:
            level = self._for_any_level(self._as_in(main, measured), level)
        volume = self._contents(level)
        for across in ("trim", "heel"):
            if table := self.tables.get(f"volume_{across}"):
                at = level if table.by_ullage == main.by_ullage else self.tank.need("pipe_height") - level
                volume += page.step(f"volume_{across}_correction", self._read(table, at))
        blind = not self.by_trim and not self.by_geometry and self.reading.category in WATERS
        if blind and abs(self.trim.value) > TRIM_WORTH_ALLOWING_FOR:
            self.ledger.gather("tank-no-trim-table", self.reading.name, main.place)
        self._tell_unused_heel()
        return apply("MAX", 0, volume)

    def _tell_unused_heel(self) -> None:
        """Tells that she lists, where the tank's only correction for heel may be a column that was not understood."""
        if self.book.has_unknown_column and {"level_heel", "volume_heel"}.isdisjoint(self.tables):
            heel = self.survey.lines.get("heel")
            if heel and abs(heel.value) > HEEL_WORTH_ALLOWING_FOR:
                self.ledger.gather("tank-heel-unused", self.reading.name, self.main.place, *self.survey.owner)

    def is_over(self, volume: float) -> bool:
        """Whether the tank holds more than that at any trim: for when an error has left the trim unknown."""
        main, level = self.main, self.page["level"].value
        if main.by_ullage != self.ullage or not main.covers(level):
            return False
        return bool(main.values[abs(main.levels - level).argmin()].min() > volume)

    def _as_in(self, table: Table, measured: Figure) -> Figure:
        """The reading as that table wants it: a sounding, or an ullage."""
        if table.by_ullage == self.ullage:
            return measured
        return self.tank.need("pipe_height", wording="ullage") - measured

    def _reach(self, with_pipe: bool) -> tuple[float, float]:
        """The least and the greatest reading for which the table, or its end row, is taken."""
        main = self.main
        low = min(0, main.first) if main.first <= (PIPE_REACH if main.by_ullage else BOTTOM_REACH) else main.first
        if main.by_ullage:
            return low, main.last
        pipe = self.tank.given("pipe_height") if with_pipe else None
        return low, max(main.last, round(pipe.value if pipe else main.last + PIPE_REACH, NOISE_DECIMALS))

    def _within_reach(self, level: Figure) -> bool:
        at = round(level.value, NOISE_DECIMALS)
        low, high = self._reach(with_pipe=at > self.main.last)
        if at < low or at > high:
            self.page.look_up(self.main, level, at=self.place)  # which says why not
            return False
        return level.known

    def _for_any_level(self, measured: Figure, level: Figure) -> Figure:
        """`level`, valid while the reading is within reach. Notes how far either is beyond the table's end rows."""
        main, (low, high) = self.main, self._reach(with_pipe=True)
        under = settled(main.first - apply("MIN", level, measured))
        over = settled(apply("MAX", level, measured) - main.last)
        if len(main.levels) > 1:
            self.page.step("beyond_top", under if main.by_ullage else over)
            if main.values[-1 if main.by_ullage else 0, main.values.shape[1] // 2] > 0:
                self.page.step("beyond_bottom", over if main.by_ullage else under)
        exact = settled(measured)
        return require(apply("MIN", apply("<=", low, exact), apply("<=", exact, high)), level)

    def _corrected_level(self, measured: Figure) -> Figure:
        level = self._as_in(self.main, measured)
        for across in ("trim", "heel"):
            if table := self.tables.get(f"level_{across}"):
                correction = self._read(table, self._as_in(table, measured))
                correction = self.page.step(f"level_{across}_correction", correction)
                of_ullage = f"ullage_{across}" in self.book.of_ullage
                level = level + correction if of_ullage == self.main.by_ullage else level - correction
        if not self.by_geometry:
            return level
        if not self.main.by_ullage:
            return self._by_geometry(level, as_figure(self.main.last))
        pipe = self.tank.need("pipe_height", wording="ullage")
        return pipe - self._by_geometry(pipe - level, pipe - self.main.first)

    def _by_geometry(self, sounding: Figure, top: Figure) -> Figure:
        """A box, with a wedge of liquid when nearly empty and a wedge of air when nearly full."""
        length, pipe = self.tank.need("tank_length"), self.tank.need("pipe_position")
        if pipe.value > length.value:
            self.tank.report("value-implausible.pipe", pipe.place, pipe=pipe.value, length=length.value)
        slope = self.trim / self.ledger.ship.need("lbp")
        fall = self.page.step("fall", abs(slope) * length)
        to_low_end = choose(apply("<", slope, 0), length - pipe, pipe)
        depth = self.page.step("deep_end", sounding + abs(slope) * to_low_end)
        air = apply("MAX", 0, top - depth + fall)
        plain = sounding - slope * (length / 2 - pipe)
        nearly_full = choose(apply("<", air, fall), top - wedge_level(air, fall), plain)
        level = choose(apply("<", depth, fall), wedge_level(depth, fall), nearly_full)
        if self.at_zero:
            self.wedge_volume = self._contents(level, named=False)
        return choose(apply("=", sounding, 0), 0, level)

    def _contents(self, level: Figure, named: bool = True) -> Figure:
        found = self._read(self.main, level, worth=1)
        if "volume" in self.tables:
            return self.page.step("table_volume", found) if named else found
        return (self.page.step("table_weight", found) if named else found) / self.tank.need("tank_table_density")

    def _tell_edges(self, measured: Figure, level: Figure) -> None:
        main = self.main
        beyond = max(main.first - level.value, level.value - main.last, main.first - measured.value)
        if not max(beyond, measured.value - main.last) > 1e-9 or len(main.levels) < 2:
            return
        high = max(level.value, measured.value) > main.last
        edge, inner = (-1, -2) if high else (0, 1)
        middle = main.values.shape[1] // 2
        rate = abs((main.values[edge, middle] - main.values[inner, middle]) / (main.levels[edge] - main.levels[inner]))
        tonnes = float(rate * max(beyond, measured.value - main.last))
        full = high != main.by_ullage
        if not full:
            tonnes = min(tonnes, float(main.values[edge, middle]))
        if full or tonnes > 0:  # below a row of zeros there is nothing to be wrong about
            at = measured.value if main.covers(level.value) else level.value
            key = "tank-pressed-up" if full else "table-edge.bottom"
            self.page.report(key, self.place, tonnes=tonnes, level=at, edge=float(main.levels[edge]))

    def _read(self, table: Table, level: Figure, worth: float = 0.0) -> Figure:
        """A lookup in any of the tank's tables, at the trim or heel that its columns are for."""
        if self.reading.any_level:
            for bound, edge, low in (("MAX", table.first, True), ("MIN", table.last, False)):
                level = level if self._stops_short(table, low) else apply(bound, level, edge)
            level = self.page.step("corrected_level", level, table.title)
        elif level.known and not table.covers(level.value):
            level = self._edge_level(table, level)
        if table.across is None:
            return self.page.look_up(table, level, at=self.place, worth=worth)
        sign = self.page.heading_sign(table, self.tank)
        angle = self.trim if table.across == "trim" else self._heel()
        if sign is None or not angle.known:
            return unknown()
        if table.across == "trim":
            self._tell_trim_sign(table, sign)
        heading = angle if sign > 0 else -angle
        if table.per_degree and list(table.headings) == [-1, 1]:  # a column for each side
            side = choose(apply("<", heading, 0), -1, 1)
            return self.page.look_up(table, level, side, self.place) * abs(heading)
        if table.per_degree:
            return self.page.look_up(table, level, at=self.place) * heading / float(table.headings[0])
        return self.page.look_up(table, level, self._edge_heading(table, level, heading, angle), self.place, worth)

    def _tell_trim_sign(self, table: Table, sign: float) -> None:
        """Tells what the book has against the sign that is used, or that its own sign went before the typed one."""
        used = "plus" if sign > 0 else "minus"
        typed = next(
            (page.fields.values["trim_sign"] for page in (self.tank, self.ledger.ship) if "trim_sign" in page), used
        )
        told = self.book.against_trim_sign.get(used) if self.trim.value else None
        if isinstance(typed, str) and typed != used and typed in self.book.against_trim_sign:
            told = told or finding("trim-sign-of-book", table.place, table=table.title)
        if told and told not in self.ledger.findings:
            self.ledger.findings.append(told)

    def _stops_short(self, table: Table, low: bool) -> bool:
        """Whether a correction table stops well short of the volume table, at its low end or its high one."""
        edge, main_edge = (table.first, self.main.first) if low else (table.last, self.main.last)
        same_gauge = table.by_ullage == self.main.by_ullage
        return same_gauge and abs(edge - main_edge) > PIPE_REACH and (edge > main_edge) == low

    def _edge_level(self, table: Table, level: Figure) -> Figure:
        """The end row, for a level that the reading's own limits have already let through."""
        low = level.value < table.first
        if self._stops_short(table, low):
            return level
        edge = table.first if low else table.last
        reach = max(abs(level.value - edge), BOTTOM_REACH)
        near = apply("<=", settled(abs(level - edge)), round(reach + 5e-4, 3))
        clamped = apply("MAX" if low else "MIN", level, edge)
        return require(apply("MAX", near, apply("=", clamped, level)), clamped)

    def _edge_heading(self, table: Table, level: Figure, heading: Figure, angle: Figure) -> Figure:
        first, last = float(table.headings[0]), float(table.headings[-1])
        if self.reading.any_level and table.across == "trim":
            return self._for_any_trim(heading, first, last)
        beyond = round(max(first - heading.value, heading.value - last), NOISE_DECIMALS)
        if beyond <= 0:
            return heading
        name, place, survey = self.reading.name, trim_place(self.survey), self.survey.owner
        if table.across != "trim":
            values = {"at": angle.value, "first": first, "last": last}
            self.ledger.gather("outside-table.heel", name, self.place, *survey, tonnes=0, severity=ERROR, **values)
            return unknown()
        if beyond > TRIM_REACH and self.ledger.ship.choice("under_reserve") != "yes":
            self.trims_short = first, last
            return unknown()
        edge = first if heading.value < first else last
        at_stake = self._change_beyond(table, level, edge, beyond)
        if beyond > TRIM_REACH:
            worth = at_stake if len(table.headings) > 1 else math.nan  # one column does not show what trim is worth
            self.ledger.gather("trim-beyond-table", name, place, *survey, tonnes=worth, trim=angle.value, beyond=beyond)
        else:
            self.ledger.gather("table-edge", name, place, *survey, tonnes=at_stake, trim=angle.value)
        clamped = apply("MIN", apply("MAX", heading, first), last)
        return require(apply("<=", settled(abs(heading - clamped)), max(TRIM_REACH, beyond)), clamped)

    def _for_any_trim(self, heading: Figure, first: float, last: float) -> Figure:
        """The end column within reach of it. Notes how far the trim is beyond any of the tank's tables."""
        clamped = apply("MIN", apply("MAX", heading, first), last)
        beyond, earlier = settled(abs(heading - clamped)), self.page.lines.get("beyond_trim")
        beyond = self.page.step("beyond_trim", apply("MAX", earlier, beyond) if earlier else beyond)
        return require(apply("<=", beyond, TRIM_REACH), clamped)

    def _change_beyond(self, table: Table, level: Figure, edge: float, beyond: float) -> float:
        """Roughly the tonnes that the table would add if it went on."""
        if len(table.headings) < 2 or not table.covers(level.value):
            return 0.0
        inner = float(table.headings[1 if edge == table.headings[0] else -2])
        at_edge, inside = (look_up(table, level.value, at).value for at in (edge, inner))
        change = abs(at_edge - inside) * beyond / abs(edge - inner)
        if table is self.tables.get("level_trim"):
            main = self.main
            change *= abs(main.values[-1, 0] - main.values[0, 0]) / (main.last - main.first)
        return float(change)

    def _heel(self) -> Figure:
        return self.survey.lines.get("heel") or self.ledger.ship.need("breadth", wording="heel")
