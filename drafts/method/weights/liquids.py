"""The density of a tank's contents, in t/m³, by how it was given."""

from __future__ import annotations

from functools import cache

import numpy as np

from drafts.method.ledger import Page, SurveyPage
from drafts.model.figure import Figure, apply, choose, require, settled
from drafts.model.findings import finding
from drafts.model.lines import WATERS
from drafts.model.place import Place
from drafts.model.survey import TankReading
from drafts.model.wording.text import phrase
from drafts.tables.block import Block
from drafts.tables.table import Table

RESIDUE = 20.0  # m³ of ballast that may take the dock water's density
AIR_BUOYANCY = 0.0011  # t/m³, ASTM table 56
LIGHTEST_AT_15, HEAVY_FUELS_FROM = 787.5, 838.5  # kg/m³: the bands of ASTM table 54B

# ONMU appendix 4. Per °C, in millionths, for each band of 0.01 t/m³ from 0.70 up.
_EXPANSION = (
    *(897, 884, 870, 857, 844, 831, 818, 805, 793, 778),
    *(765, 752, 738, 725, 712, 699, 686, 673, 660, 647),
    *(633, 620, 607, 594, 581, 567, 554, 541, 528, 515),
)
# The same appendix, with its misprints at 16 and 22 °C corrected. In millionths, from 3 °C up.
_FRESH_WATER = (
    *(999992, 1000000, 999992, 999968, 999929, 999876, 999808, 999727, 999632, 999525),
    *(999404, 999271, 999126, 998970, 998801, 998622, 998432, 998230, 998019, 997797),
    *(997565, 997323, 997071, 996810, 996539, 996259, 995971, 995673, 995367, 995052),
)


def density_from_15(density: Figure, expansion: Figure, temperature: Figure) -> Figure:
    """The density in air, at the tank's temperature (ASTM tables 54B and 54D).

    >>> round(density_from_15(Figure(0.9), Figure(0.0007), Figure(15)).value, 4)
    0.8989
    """
    warmer = temperature - 15
    return (density - AIR_BUOYANCY) * apply("EXP", -expansion * warmer * (1 + 0.8 * expansion * warmer))


def density_from_20(density: Figure, expansion: Figure, temperature: Figure) -> Figure:
    """ONMU section 3.

    >>> round(density_from_20(Figure(0.96), Figure(0.000554), Figure(14)).value, 6)
    0.963324
    """
    return density + expansion * (20 - temperature)


@cache
def _built_in(title: str, level: str, first: float, step: float, millionths: tuple[int, ...]) -> Table:
    levels = np.round(first + step * np.arange(len(millionths), dtype=np.float64), 6)
    values = np.array(millionths, float)[:, None] / 1e6
    block = Block(Place("", 0, 0), range(len(levels)), levels, [0.0], [1], values)
    return Table(phrase(title), phrase(level), [block])


def can_weigh(reading: TankReading, volume: Figure) -> bool:
    """Whether a volume can be turned into tonnes without a guess."""
    residue = reading.category == "ballast" and volume.value < RESIDUE
    return "liquid_density" in reading.fields or reading.category == "fresh_water" or residue


def liquid_density(survey: SurveyPage, page: Page, reading: TankReading, volume: Figure) -> Figure:
    gather, place = page.ledger.gather, page.place("liquid_density") or reading.place
    if "liquid_density" in page:
        if reading.density_at is None or reading.category in WATERS:
            return page.need("liquid_density")
        return page.line("liquid_density", _at_temperature(page, reading), decimals=6)
    if reading.category == "fresh_water" and "temperature" in page:
        table = _built_in("table_fresh_water", "across_temperature", 3, 1, _FRESH_WATER)
        temperature = page.need("temperature")
        return page.line("liquid_density", page.look_up(table, temperature, at=temperature.place), decimals=6)
    if reading.category == "fresh_water":
        gather("density-assumed.fresh", reading.name, place)
        return page.assume("liquid_density", 1.0)
    if reading.category == "ballast" and volume.value < RESIDUE:
        gather("density-assumed", reading.name, place, *survey.owner)
        return page.line("liquid_density", require(apply("<", volume, RESIDUE), survey["density"]))
    return page.need("liquid_density", wording="density")


def _at_temperature(page: Page, reading: TankReading) -> Figure:
    density, temperature = page.need("liquid_density", shown_as="standard_density"), page.need("temperature")
    if reading.density_at == 20:
        table = _built_in("table_expansion", "across_density", 0.70, 0.01, _EXPANSION)
        if not 0.7 <= density.value <= 1 and density.known:
            return _outside(page, density, 0.7, 1.0)
        band = apply("MIN", apply("INT", settled(100 * density)) / 100, 0.99)
        expansion = require(apply("<=", density, 1), page.look_up(table, band))
        return density_from_20(density, page.step("expansion", expansion), temperature)
    heavy = settled(1000 * density)
    if reading.category == "lub_oil":
        expansion = 0.6278 / heavy
    elif heavy.value < LIGHTEST_AT_15:
        return _outside(page, density, LIGHTEST_AT_15 / 1000, 1.1)
    else:
        light_fuel = require(apply("<=", LIGHTEST_AT_15, heavy), 594.5418 / heavy**2)
        expansion = choose(apply("<", heavy, HEAVY_FUELS_FROM), light_fuel, 186.9696 / heavy**2 + 0.4862 / heavy)
    return density_from_15(density, page.step("expansion", expansion), temperature)


def _outside(page: Page, density: Figure, first: float, last: float) -> Figure:
    what, table = phrase("across_density"), phrase("table_expansion")
    item = finding("outside-table", density.place, what=what, at=density.value, table=table, first=first, last=last)
    return page.refuse(item.about(*page.owner))
