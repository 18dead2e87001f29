"""The example's workbooks: the invented EXAMPLE TERN, on one voyage that agrees and one with a misread draught."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np

from drafts.example.tern import SEA_WATER, TERN, Ship, Tank
from drafts.method.hull.sections import STATIONS
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.wording.text import phrase
from drafts.writing.workbooks.blank import Filling, Forms, survey_form, vessel_particulars, with_aside

CONSTANT, SUMMER_FREEBOARD = 342.0, 5.62
TRIMS = (-0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5)
LIST_TO_PORT = {"forward": 0.02, "midship": 0.05, "after": 0.03}  # m: the ends show it, so the misreading stands out
MISREAD = 0.2  # m: one figure on the scale


def _steps(first: float, last: float, step: float) -> list[float]:
    return [round(first + step * count, 3) for count in range(round((last - first) / step) + 1)]


def vessel_workbook(ship: Ship = TERN) -> bytes:
    values: dict[str, object] = {
        "vessel": ship.name,
        "imo": ship.imo,
        "flag": "Invented",
        "built_year": "2019",
        "tables_issued": "Stability booklet and sounding tables of an invented ship",
        "loa": ship.lbp + 4,
        "lbp": ship.lbp,
        "breadth": ship.breadth,
        "depth": 20.05,
        "summer_draught": ship.summer_draught,
        "summer_freeboard": SUMMER_FREEBOARD,
        "summer_tpc": round(ship.summer[1], 2),
        "summer_displacement": round(ship.summer[0]),
        "summer_deadweight": round(ship.summer[0]) - ship.light_ship,
        "light_ship": ship.light_ship,
        "declared_constant": 350,
        "lcf_origin": "aft",
        "trim_sign": "plus",
        "sag_sign": "plus",
        "station_zero": "ap",
        "shell_factor": 1,
        "table_density": SEA_WATER,
        **{f"marks_{end}": distance for end, distance in ship.marks.items()},
    }
    forms = Forms(["en"], Filling(values))
    vessel_particulars(forms)
    forms.hydrostatics(
        [draught, *map(round, ship.hydrostatics(draught), (1, 2, 3, 1))] for draught in _steps(2.5, 15.5, 0.01)
    )
    _other_methods(forms, ship)
    for tank in ship.ballast_tanks + ship.fresh_water_tanks:
        _tank_sheet(forms, ship, tank)
    return forms.book.close()


def _other_methods(forms: Forms, ship: Ship) -> None:
    """The tables that a survey uses only if its Method sheet says so."""
    sags, stations = (-0.2, -0.1, 0.1, 0.2), np.array(list(STATIONS), float)
    tables = {
        "trim_correction": (
            "t",
            TRIMS,
            lambda at: [SEA_WATER * (ship.volume(at, trim) - ship.volume(at)) for trim in TRIMS],
        ),
        "deflection": (
            "t",
            sags,
            lambda at: [SEA_WATER * (ship.volume(at + sag, 0, sag) - ship.volume(at)) for sag in sags],
        ),
        "sections": ("m2", stations.tolist(), lambda at: ship.section_area(1 - stations / 5, at).tolist()),
    }
    for key, (unit, headings, row_at) in tables.items():
        sheet = forms.book.sheet(phrase(f"table_{key}"), [14, *[9] * len(headings)])
        rows = ([draught, *(round(value, 2) for value in row_at(draught))] for draught in _steps(2.5, 15.5, 0.25))  # type: ignore[no-untyped-call]
        forms.table(sheet, 0, with_aside(f"table_{key}", unit), [with_aside("across_draught", "m"), *headings], rows)


def _tank_sheet(forms: Forms, ship: Ship, tank: Tank) -> None:
    sheet, levels = forms.book.sheet(tank.name, (26, 14, *[10] * 8)), _steps(0, tank.height, 0.05)
    row = forms.particulars(sheet, ("tank", "pipe_height"), {"tank": tank.name, "pipe_height": pipe_height(tank)})
    sounding = with_aside("across_sounding", "m")
    volumes = ([level, *(round(tank.volume(level, trim / ship.lbp), 2) for trim in TRIMS)] for level in levels)
    row = forms.table(sheet, row, with_aside("table_volume", "m3"), [sounding, *TRIMS], volumes)
    # The pipe stands a metre inboard of the tank's middle.
    side = {"P": 1, "S": -1}.get(tank.name[-1], 0)
    corrections = (
        [level, *(round(side * 1.745 * heel, 1) + 0.0 for heel in (2, 1, -1, -2))] for level in (0, tank.height)
    )
    forms.table(sheet, row, with_aside("table_level_heel", "cm"), [sounding, "2P", "1P", "1S", "2S"], corrections)


def pipe_height(tank: Tank) -> float:
    return 20.8 if tank.name.startswith("DBT") else round(tank.height + 0.75, 2)


@dataclass
class Condition:
    """The ship as she truly was at one survey."""

    date: datetime
    cargo: float
    ballasted: float  # the share of each tank's height; 0 for stripped
    trim: float
    sag: float
    fresh_water: float  # sounding
    fuel: float  # m³
    typed: dict[str, object] = field(default_factory=dict)  # beyond the usual lines
    other_weights: float = 0.0


def _observe(filling: Filling, stage: Stage, state: Condition, density: float, ballast_density: float) -> None:
    ship, slope, weight = TERN, state.trim / TERN.lbp, state.other_weights
    for number, tank in enumerate(ship.ballast_tanks):
        full = state.ballasted * tank.height - 0.03 * (number * 7 % 5)
        sounding = round(full if state.ballasted else 0.02 + 0.01 * (number * 3 % 4), 2)
        weight += tank.volume(sounding, slope) * ballast_density
        filling.readings[stage, tank.name] = {
            "measured_height": pipe_height(tank),
            "level": sounding,
            "liquid_density": ballast_density,
        }
    for tank in ship.fresh_water_tanks:
        weight += tank.volume(state.fresh_water, slope)
        filling.readings[stage, tank.name] = {"level": state.fresh_water, "liquid_density": 1.0}
    for name, volume, temperature, standard, actual in (
        ("HFO 1P", state.fuel / 2, 38, 0.9712, 0.9544),
        ("HFO 1S", state.fuel / 2, 38, 0.9712, 0.9544),
        ("MGO", 104.0, 26, 0.8560, 0.8472),
    ):
        weight += volume * actual
        filling.readings[stage, name] = {"volume": volume, "temperature": temperature, "liquid_density": standard}
    lub_oil = 31.4
    midship = ship.floats_at(
        ship.light_ship + CONSTANT + state.cargo + weight + lub_oil, density, state.trim, state.sag
    )
    lines: dict[str, object] = {
        "date": state.date,
        "conditions": "normal",
        "lub_oil": lub_oil,
        "location": "Berth 4",
        "sea_state": "Slight",
    }
    for end, perpendicular in (("forward", -ship.lbp / 2), ("midship", 0.0), ("after", ship.lbp / 2)):
        draught = round(ship.draught_at(perpendicular + ship.marks[end], midship, state.trim, state.sag), 2)
        lines |= {f"{end}_port": draught, f"{end}_starboard": draught}
    samples = "; ".join(f"{density + step:.4f}" for step in (-0.0005, 0, 0.0005, 0))
    instruments = {
        "hydrometer_no": "H-2041",
        "hydrometer": "air",
        "tape_no": "T-117",
        "hydrometer_valid": datetime(2027, 1, 31),
    }
    filling.surveys[stage] = lines | {"density": samples} | instruments | state.typed


def _port(
    voyage: str, operation: str, port: str, densities: tuple[float, float], states: dict[Stage, Condition]
) -> Filling:
    values: dict[str, object] = {
        "firm": "Example Marine Surveys",
        "vessel": TERN.name,
        "imo": TERN.imo,
        "survey_no": f"{voyage}-{operation[0].upper()}",
        "operation": operation,
        "port": port,
        "commodity": "Steam coal",
        "holds": "1 to 7",
        "voyage": voyage,
        "remarks": "The ship, the ports and the firm are invented.",
    }
    names = {"ballast": TERN.ballast_tanks, "fresh_water": TERN.fresh_water_tanks}
    tanks = {key: [tank.name for tank in group] for key, group in names.items()} | {
        "fuel_oil": ["HFO 1P", "HFO 1S"],
        "diesel_oil": ["MGO"],
    }
    filling = Filling(values, {}, tanks)
    for stage, state in states.items():
        _observe(filling, stage, state, *densities)
    return filling


def example_inputs() -> dict[str, bytes]:
    """The example's workbooks, by their paths under the input folder."""
    first, second = 76_480.0, 74_925.0
    shore_gear = Condition(datetime(2026, 6, 19, 15), 0, 0.9, 2.35, -0.05, 1.85, 790, {"shore_gear": 18.5}, 18.5)
    grade_a = Condition(datetime(2026, 3, 3, 14), 41_200, 0.35, 1.3, 0.01, 2.95, 1476, {"parcel_name": "Grade A"})
    books = {
        "v01-load": _port("V01", "loading", "North Haven", (1.021, 1.024), {
            STARTING: Condition(datetime(2026, 3, 2, 8), 0, 0.9, 2.42, -0.06, 3.1, 1480),
            Stage(INTERMEDIATE, 1): grade_a,
            FINISHING: Condition(datetime(2026, 3, 4, 19), first, 0, 0.34, 0.07, 2.8, 1472, {"parcel_name": "Grade B"}),
        }),
        "v01-discharge": _port("V01", "discharging", "South Roads", (1.016, 1.016), {
            STARTING: Condition(datetime(2026, 3, 24, 9), first, 0, 0.22, 0.08, 2.1, 905),
            FINISHING: Condition(datetime(2026, 3, 28, 16), 0, 0.88, 2.28, -0.05, 1.7, 893),
            Stage(FINISHING.phase, 1): Condition(datetime(2026, 3, 28, 17), 0, 0.88, 2.29, -0.045, 1.7, 893),
        }),
        "v02-load": _port("V02", "loading", "North Haven", (1.022, 1.024), {
            STARTING: Condition(datetime(2026, 5, 23, 7), 0, 0.91, 2.55, -0.06, 3.3, 1390),
            FINISHING: Condition(datetime(2026, 5, 25, 22), second, 0, 0.41, 0.06, 3.0, 1382),
        }),
        "v02-discharge": _port("V02", "discharging", "South Roads", (1.015, 1.015), {
            STARTING: Condition(datetime(2026, 6, 15, 10), second, 0, 0.27, 0.07, 2.25, 802),
            FINISHING: shore_gear,
        }),
    }  # fmt: skip
    _show_other_inputs(books)
    misread = books["v02-load"].surveys[FINISHING]
    for end, deeper in LIST_TO_PORT.items():
        for side, sign in (("port", 1), ("starboard", -1)):
            misread[f"{end}_{side}"] = round(float(str(misread[f"{end}_{side}"])) + sign * deeper, 2)
    misread["midship_starboard"] = round(float(str(misread["midship_starboard"])) + MISREAD, 2)
    surveys = {
        f"example/tern-{name}.xlsx": survey_form(["en"], filling, tables=False) for name, filling in books.items()
    }
    return {"vessels/example-tern.xlsx": vessel_workbook(), **surveys}


def _show_other_inputs(books: dict[str, Filling]) -> None:
    """The less common inputs, each on one of the workbooks."""
    books["v01-load"].values |= {"shore_figure": 76_530, "shore_mpe": "0.25 %", "bill_of_lading": 76_500}
    books["v01-load"].components["Sediment in ballast tanks"] = 15
    arrival = books["v01-discharge"].surveys[STARTING]
    for side in ("port", "starboard"):
        arrival[f"freeboard_{side}"] = round(
            TERN.summer_draught + SUMMER_FREEBOARD - float(str(arrival[f"midship_{side}"])), 2
        )
    discharge = books["v02-discharge"]
    discharge.surveys[STARTING] |= {"forward_starboard": None, "breadth_forward": 9.0}
    discharge.surveys[FINISHING] |= {"lub_oil": None, "lub_oil_consumed": 0.2}
    discharge.readings[FINISHING, "DBT 3S"]["measured_height"] = 20.72
