"""Displacement, TPC, LCF and MTC at a draught: from the ship's table, or as typed where it lacks them."""

from __future__ import annotations

import math

import numpy as np

from drafts.method.hull.draughts import keel_thickness
from drafts.method.job import Job
from drafts.method.ledger import SurveyPage
from drafts.model.figure import Figure, Number, apply, as_figure, require, settled, unknown
from drafts.model.findings import Finding, finding
from drafts.model.lines import options
from drafts.model.place import Place
from drafts.tables.table import Table

CURVES_REACH = 0.25  # m either side of a single row
FROM_AP = (0.35, 0.65)  # of LBP: an LCF that stays within these is measured from the AP
FARTHEST_LCF = 0.2  # of LBP from midship
SAME_KEEL = 0.0015  # m: a plate is given to the millimetre, or to half of one
SAME_DENSITY = 0.0005  # t/m³
# MTC / (TPC × LBP) is the waterplane's moment of inertia over its area and LBP²: 1/12 for a box, less for a ship.
MTC_RATIO = (0.01, 0.3)


def _sound_values(table: Table) -> list[float]:
    """The figures of a one-column table, without its blanks and doubted rows."""
    column, doubted = table.values[:, 0], [doubt.row for doubt in table.doubts if doubt.row is not None]
    sound = np.delete(column, doubted) if doubted else column
    values: list[float] = sound[np.isfinite(sound)].tolist()
    return values


def lcf_origin(job: Job, values: list[float], of_table: bool) -> str | Finding | None:
    """How LCF figures are measured, if that is declared or evident. "evident_ap" is told by their size alone."""
    book, lbp = job.tables.hydrostatics, job.fields.number("lbp") or math.nan
    header, declared = book.lcf_origin if of_table else None, job.fields.values.get("lcf_origin")
    assert isinstance(declared, str | Finding | None)
    large = all(FROM_AP[0] <= abs(value) / lbp <= FROM_AP[1] for value in values)
    if of_table and book.lcf_lettered:
        return "aft"
    if header in ("any_forward", "any_aft"):  # a direction, but no origin
        forward = header == "any_forward"
        header = ("ap" if forward == (values[0] > 0) else "fp") if large else "forward" if forward else "aft"
    if isinstance(header, str) and isinstance(declared, str) and header != declared:
        place = job.fields.places.get("lcf_origin")
        if place and place.book == book.tables["lcf"].place.book:
            return finding("sign-unknown.lcf_twice", place)
    return header or declared or ("evident_ap" if large else "aft" if not any(values) else None)


def from_midship(typed: Figure, origin: str, lbp: Figure) -> Figure:
    """LCF in metres aft of midship (GOST 7.2.4).

    >>> from_midship(Figure(98.5), "ap", Figure(183)).value
    -7.0
    """
    size = -typed if typed.value < 0 else typed
    return {"aft": typed, "forward": -typed, "fp": size - lbp / 2}.get(origin) or lbp / 2 - size


class Particulars:
    """Reads one survey's figures out of the hydrostatics."""

    def __init__(self, page: SurveyPage) -> None:
        self.page, self.ship = page, page.ledger.ship
        self.book = page.ledger.job.tables.hydrostatics
        self.tables = self.book.tables
        self.draught = page["table_draught"]
        self.place: Place | None = page.place("midship_port")
        self.outside = False

    def at(self, table: Table, draught: Figure, heading: Figure | None = None, worth: float = 0.0) -> Figure:
        """Says once, not for every column, that a draught is outside the hydrostatics."""
        if len(table.levels) == 1 and heading is None and abs(draught.value - table.first) <= CURVES_REACH:
            return self.page.look_up(table, as_figure(table.first), worth=worth)
        if draught.known and not table.covers(draught.value):
            if self.outside:
                return unknown()
            self.outside = True
        return self.page.look_up(table, draught, heading, self.place, worth)

    def tpc_at(self, draught: Figure) -> Figure | None:
        if "tpc" in self.tables:
            return self.at(self.tables["tpc"], draught)
        if "area" in self.tables and "tpc" not in self.page:
            return self.at(self.tables["area"], draught) * self.page.need("table_density") / 100
        return None

    def tpc(self) -> Figure:
        if "tpc" not in self.page.lines:
            from_table = self.tpc_at(self.draught) or self._slope_of_the_scale()
            if from_table is None and self._lacks_its_scale():
                self.page.lines["tpc"] = unknown()  # that is told of the displacement
            elif from_table is None:
                self.page.need("tpc", wording="no_table")
            else:
                self.page.line("tpc", from_table)
        return self.page["tpc"]

    def _scale(self) -> str | None:
        """A bare scale serves only where no trim correction is made."""
        bare = self.ship.choice("trim_method") == "none"
        return next((key for key in ("displacement", "deadweight", "volume") if bare and key in self.tables), None)

    def _lacks_its_scale(self) -> bool:
        typed = any(key in self.page for key in ("tpc", "table_displacement", "curve_displacement"))
        return self.ship.choice("trim_method") == "none" and not self.tables and not typed

    def _slope_of_the_scale(self) -> Figure | None:
        """The TPC that the slope of her scale gives. It sets the limits and the uncertainty, and never the cargo."""
        if (key := self._scale()) is None or "tpc" in self.page or len((table := self.tables[key]).levels) < 2:
            return None
        row = int(np.clip(table.levels.searchsorted(self.draught.value), 1, len(table.levels) - 1))
        rise = (table.values[row, 0] - table.values[row - 1, 0]) / (table.levels[row] - table.levels[row - 1]) / 100
        return self.page.need("table_density") * float(rise) if key == "volume" else as_figure(rise)

    def displacement(self) -> Figure:
        """Line 161."""
        page, table = self.page, self.tables.get("displacement")
        if "curve_displacement" in page:
            return self._off_curves(page.need("curve_draught"), page.need("curve_displacement"))
        if table is None and (scale := self._scale()):
            read = self.at(self.tables[scale], self.draught, worth=1)
            whole = read * page.need("table_density") if scale == "volume" else read + self.ship.need("light_ship")
            return page.line("table_displacement", whole)
        if table is None:
            return page.need("table_displacement", wording="no_scale" if self._lacks_its_scale() else "no_table")
        density = page.need("table_density")
        self._compare_densities(density, table)
        self._compare_keels(table)
        self._compare_trim_signs()
        self._compare_trim_with_lcf()
        if len(table.levels) == 1:
            row = as_figure(table.first)
            return self._off_curves(row, page.look_up(table, row, worth=1))
        return page.line("table_displacement", self.at(table, self.draught, worth=1))

    def _compare_densities(self, density: Figure, table: Table) -> None:
        stated = self.book.declared.density
        if self.book.water == ("salt" if density.value < 1.015 else "fresh") and density.known:
            self.page.report("value-implausible.water", density.place, density=density.value)
        elif stated and abs(density.value - stated) > SAME_DENSITY:
            self.page.report("hydrostatics-key.density", density.place or table.place, typed=density.value, book=stated)

    def _compare_keels(self, table: Table) -> None:
        """Line 153 is the surveyor's to type. Where the book gives the keel, the question has its figure."""
        page, stated = self.page, self.book.declared.keel
        if self.book.draughts != "moulded":
            return
        place = page.place("keel") or table.place
        if "keel" not in page:
            page.report("keel-thickness", place, tonnes=100 * self.tpc().value * stated if stated else None)
        elif stated and abs((typed := abs(page.need("keel").value)) - stated) > SAME_KEEL:
            at_stake = 100 * self.tpc().value * (typed - stated)
            page.report("hydrostatics-key", place, tonnes=at_stake, typed=typed, book=stated)

    def _compare_trim_with_lcf(self) -> None:
        """Trim by the stern adds displacement where the LCF is aft of midship. Typed signs must agree with that."""
        tie, grid, lcf = self.book.declared.trim_tie, self.tables.get("by_trim"), self.tables.get("lcf")
        if not tie or grid is None or lcf is None:
            return
        if any(doubt.finding.code == "hydrostatics-doubted" for doubt in grid.doubts):
            return  # the book contradicts itself, and that is told
        sign = grid.sign or {"plus": 1.0, "minus": -1.0}.get(self.ship.fields.text("trim_sign") or "")
        values = lcf.values[np.isfinite(lcf.values)].tolist()
        origin = lcf_origin(self.page.ledger.job, values, of_table=True)
        if not isinstance(sign, float) or not isinstance(origin, str):
            return
        from_an_end = math.copysign(1, values[0]) * (1 if origin == "fp" else -1)
        if sign * {"aft": 1, "forward": -1}.get(origin, from_an_end) != tie:
            typed = self.ship.place("lcf_origin" if grid.sign else "trim_sign")
            self.ship.report("hydrostatics-doubted.typed", typed or grid.place)

    def _compare_trim_signs(self) -> None:
        """The book's own sign prevails, but whoever typed the other one should know."""
        table, typed = self.tables.get("by_trim"), self.ship.fields.values.get("trim_sign")
        if table is not None and isinstance(typed, str) and table.sign == (-1.0 if typed == "plus" else 1.0):
            self.ship.report("hydrostatics-read-as.sign", self.ship.place("trim_sign"))

    def _off_curves(self, draught: Figure, displacement: Figure) -> Figure:
        """Code, line 161 b."""
        apart = self.draught - draught
        if round(abs(apart.value), 6) > CURVES_REACH:
            self.page.report(
                "outside-table.curves", draught.place or self.place, at=self.draught.value, row=draught.value
            )
            self.outside = True
        within = apply("<=", settled(abs(apart)), CURVES_REACH)
        return self.page.line("table_displacement", require(within, displacement + 100 * self.tpc() * apart))

    def lcf(self) -> Figure:
        """Line 100, in metres aft of midship."""
        page, table, lbp = self.page, self.tables.get("lcf"), self.ship.need("lbp")
        if table is not None:
            typed, where = self.at(table, self.draught), table.place_of(0, 0)
            origin = lcf_origin(page.ledger.job, _sound_values(table) or [0.0], of_table=True)
        else:
            typed = page.need("lcf", wording="no_table")
            where = typed.place or Place("", 0, 0)
            origin = self._typed_origin(typed, lbp, where)
            if not typed.known:
                return typed
        if not lbp.known:
            return page.line("lcf", unknown())
        if not isinstance(origin, str):
            wording = "lcf" if table is not None else "lcf_typed"
            blank = self.ship.place("lcf_origin") if table is not None else None
            return page.line("lcf", page.refuse(origin or finding(f"sign-unknown.{wording}", blank or where)))
        if origin == "evident_ap":
            self.ship.report("convention-evident", where)
        lcf = from_midship(typed, origin, lbp)
        if abs(lcf.value) > FARTHEST_LCF * lbp.value:
            page.report("value-implausible.lcf", self.ship.place("lcf_origin") or where, lcf=lcf.value, lbp=lbp.value)
        return typed if lcf is typed and table is None else page.line("lcf", lcf)

    def _typed_origin(self, typed: Figure, lbp: Figure, where: Place) -> str | Finding | None:
        """How a typed LCF is measured: by its letter, as declared, or as the ship's other figures bear out."""
        ledger = self.page.ledger
        if abs(typed.value) / lbp.value >= FROM_AP[0] or not typed.unit:
            declared = lcf_origin(ledger.job, [typed.value], of_table=False)
            return declared or ledger.choices.unlettered_lcf or self._borne_out(where)
        return typed.unit

    def _borne_out(self, where: Place) -> str | None:
        if origin := self.page.result.survey.lcf_borne_out:
            self.page.report("lcf-sign-evident", where, origin=options("lcf_origin")[origin].label)
        return origin

    def mtc_rate(self) -> Figure:
        """dM/dZ: lines 105 and 106 over the distance between their draughts."""
        page, table = self.page, self.tables.get("mtc")
        span: Number = self.ship.given("mtc_span") or 0.5
        if table is None or len(table.levels) == 1:
            if "mtc_rate" in page and "mtc_plus" not in page and "mtc_minus" not in page:
                return page.need("mtc_rate")
            high, low = (page.need(key, wording="no_table") for key in ("mtc_plus", "mtc_minus"))
            self._check_mtc(high, high.place)
            return page.line("mtc_rate", (high - low) / (2 * span) if "mtc_span" in self.ship else high - low)
        centre = (
            page["fore_aft_mean"] - keel_thickness(page) if page.ledger.choices.mtc_about_the_mean else self.draught
        )
        if not table.covers(centre.value):
            return page.line("mtc_rate", self.at(table, centre))
        upper, lower = centre + span, centre - span
        cut = not table.covers(upper.value) or not table.covers(lower.value)
        if cut:
            upper, lower = apply("MIN", upper, table.last), apply("MAX", lower, table.first)
            page.report("mtc-span-cut", table.place, low=lower.value, high=upper.value)
        upper, lower = page.step("mtc_high_draught", upper), page.step("mtc_low_draught", lower)
        high, low = (self._per_centimetre(table, self.at(table, draught)) for draught in (upper, lower))
        high, low = page.line("mtc_plus", high), page.line("mtc_minus", low)
        self._check_mtc(high, table.place_of(0, 0))
        return page.line("mtc_rate", (high - low) / (upper - lower))

    def _per_centimetre(self, table: Table, mtc: Figure) -> Figure:
        lbp = self.ship.need("lbp")
        if self.book.mtc_unit == "degree":
            return mtc / (100 * lbp * apply("RADIANS", 1))
        ratio = mtc.value / self.tpc().value / lbp.value
        could_be_per_degree = 0.04 <= ratio / (100 * math.radians(lbp.value)) <= 0.09
        if self.book.mtc_unit is None and 4 <= ratio <= 9 and not could_be_per_degree:
            self.ship.report("convention-evident.mtc", table.place_of(0, 0))
            return mtc / 100
        return mtc

    def _check_mtc(self, mtc: Figure, place: Place | None) -> None:
        ratio = mtc.value / self.tpc().value / self.ship.need("lbp").value
        if ratio < MTC_RATIO[0] or ratio > MTC_RATIO[1]:
            self.page.report("value-implausible.mtc", place, mtc=mtc.value, tpc=self.tpc().value)
