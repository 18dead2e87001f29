"""The units that may be typed, and what each is in metres, tonnes and t/m³."""

from __future__ import annotations

import re
from functools import lru_cache

from drafts.model.wording.spelling import fold

FOOT, INCH, LONG_TON = 0.3048, 0.0254, 1.0160469088
PER_DEGREE = -1.0  # an MTC that needs the ship's length before it can be converted

_LENGTHS = {
    1.0: "m м metre metres meter meters mtr mtrs метр метры метров метрах метри",
    0.01: "cm см centimetres centimeters",
    0.001: "mm мм millimetres millimeters",
    FOOT: "ft feet foot фут футы",
    INCH: "in inch inches",
}
_SPELLINGS: dict[str, dict[float, str]] = {
    "length": _LENGTHS,
    "centimetres": {factor * 100: spellings for factor, spellings in _LENGTHS.items()},
    "mass": {
        1.0: "t т mt mts m/t te tonne tonnes ton tons metrictons metrictonnes тонн тонны тонни тн метричт "
        "метричтонн метричтонны метртонны метрическиетонны",
        0.001: "kg кг",
        LONG_TON: "lt l/t longton longtons",
        0.90718474: "shortton shorttons",
    },
    "volume": {
        1.0: "m3 м3 cbm cum cubm кубм",
        0.001: "l л ltr litre litres liter liters",
        FOOT**3: "ft3 cuft cft",
        0.158987294928: "bbl bbls barrels",
    },
    "area": {1.0: "m2 м2 sqm", FOOT**2: "ft2 sqft"},
    "density": {1.0: "t/m3 т/м3 mt/m3 g/cm3 г/см3 g/ml kg/l кг/л kg/dm3 t/cbm", 0.001: "kg/m3 кг/м3 g/l kg/cbm"},
    "temperature": {1.0: "c °c degc"},
    "tpc": {
        1.0: "t/cm т/см mt/cm tonne/cm tonnes/cm t/1cm",
        LONG_TON / 2.54: "lt/in t/in tons/in tons/inch lt/inch tpi",
    },
    "mtc": {
        1.0: "tm/cm тм/см mt/cm t/cm tonnem/cm mtm/cm tonnesm/cm",
        1 / 9.80665: "knm/cm",
        0.01: "tm/m тм/м mt/m tonnem/m mtm/m",
        LONG_TON * FOOT / 2.54: "ltft/in ftlt/in fttons/in ftton/in tonft/in tonsft/in ftt/in tft/in mti",
        PER_DEGREE: "tm/deg tm/° tm/degree тм/град тм/° tonnem/deg mtm/deg",
    },
    "angle": {1.0: "° deg degree degrees град"},
    "percent": {1.0: "% percent"},
    "factor": {},
}
_SPELLINGS["density_step"] = _SPELLINGS["density"]
_IN_WORDS = {  # units that a label spells out
    "tpc": ((re.compile(r"^(?!.*tpc).*(\btpi\b|per inch)"), LONG_TON / 2.54),),
    "mtc": (
        (re.compile(r"^(?!.*mtc).*(\bmti\b|\bmt1in|one inch)"), LONG_TON * FOOT / 2.54),
        (re.compile(rf"per deg|1 ?(°|deg)|{fold('град')}"), PER_DEGREE),
        (re.compile(r"per (m|metre|meter)\b|\b1 ?m\b"), 0.01),
    ),
}


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return re.sub(r"[\s.*×^\-]", "", fold(text.replace("º", "°"))).replace("per", "/").replace("/cent", "percent")


UNITS = {
    dimension: {_key(spelling): factor for factor, spellings in units.items() for spelling in spellings.split()}
    for dimension, units in _SPELLINGS.items()
}
_ALL = {spelling for units in UNITS.values() for spelling in units} | {"tm", "tonnem", "°f"}


def unit_factor(text: str, dimension: str) -> float | None:
    """
    >>> unit_factor("см", "length"), unit_factor("m.t.", "mass"), unit_factor("m3", "mass")
    (0.01, 1.0, None)
    """
    return UNITS[dimension].get(_key(text))


def is_unit(text: str) -> bool:
    return _key(text.strip("()[] ")) in _ALL


@lru_cache(maxsize=4096)
def split_units(label: str) -> tuple[str, tuple[str, ...]]:
    """A label without its units, and those units: in brackets, after a comma, or its last words.

    >>> split_units("Sounding in cm"), split_units("Marks (m, forward - aft +)")[1]
    (('Sounding', ('cm',)), ('m',))
    """
    units: list[str] = []

    def without_unit(match: re.Match[str]) -> str:
        parts = re.split(r"[,;]", match[1])
        units.extend(part.strip() for part in parts if is_unit(part))
        rest = ",".join(part for part in parts if not is_unit(part))
        return f"({rest})" if rest.strip() else ""

    rest = re.sub(r"[(\[]([^()\[\]]*)[)\]]", without_unit, label).strip(" :\n")
    if is_unit(rest):
        return rest, (*units, rest) if not units else tuple(units)
    for gap in re.finditer(r"[,\s]+", rest):
        if is_unit(tail := rest[gap.end() :]) and tail.count("(") == tail.count(")"):
            return re.sub(r"\s(in|в)$", "", rest[: gap.start()]), (*units, tail)
    return rest, tuple(units)


@lru_cache(maxsize=4096)
def unit_in(label: str, dimension: str) -> float | None:
    """The factor of the unit that a label or a header gives, if it gives one of that dimension."""
    for unit in split_units(re.sub(r"(?i)(tpc|mtc)\W+(tpi|mti)\b", r"\1", label))[1]:  # "TPC / TPI" says neither
        if (factor := unit_factor(unit, dimension)) is not None:
            return factor
    return next((factor for words, factor in _IN_WORDS.get(dimension, ()) if words.search(fold(label))), None)
