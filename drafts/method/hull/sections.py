"""Displacement by integrating the section areas under the actual waterline (Code, line 152 c)."""

from __future__ import annotations

from drafts.method.hull.draughts import keel_thickness
from drafts.method.ledger import SurveyPage
from drafts.model.figure import Figure, as_figure, total, unknown
from drafts.model.wording.text import phrase

# Simpson's multipliers by station, with half stations at the ends.
STATIONS = {0: 0.5, 0.5: 2, 1: 1.5, 2: 4, 3: 2, 4: 4, 5: 2, 6: 4, 7: 2, 8: 4, 9: 1.5, 9.5: 2, 10: 0.5}


def station_draught(midship: Figure, trim: Figure, sag: Figure, aft: float) -> Figure:
    """The draught at a station `aft` of midship, as a share of LBP. The hull bends in a parabola.

    >>> station_draught(Figure(8), Figure(2), Figure(0.25), 0.5).value
    8.75
    """
    return midship + trim * aft - sag * round((2 * aft) ** 2, 4)


def displacement_by_sections(page: SurveyPage) -> Figure:
    """Line 166, in tonnes at the tables' density. It allows for trim and deflection at once."""
    ship, table = page.ledger.ship, page.ledger.job.tables.hydrostatics.tables.get("sections")
    factor = ship.need("shell_factor")
    if table is None or not set(STATIONS) <= set(table.headings.tolist()):
        ship.report("table-missing.sections", table.place if table else ship.place("deflection"))
        return unknown()
    if "station_zero" not in ship:
        ship.report("sign-unknown.station", ship.place("station_zero") or table.place)
        return unknown()
    aft_per_station = -0.1 if ship.choice("station_zero") == "ap" else 0.1
    midship, areas = page["draught_midship"] - keel_thickness(page), []
    for station, multiplier in STATIONS.items():
        name, aft = phrase("station", number=float(station)), round((station - 5) * aft_per_station, 4)
        draught = page.step("station_draught", station_draught(midship, page["trim"], page["sag"], aft), name)
        area = page.look_up(table, draught, as_figure(station), page.place("midship_port"))
        areas.append(multiplier * page.step("station_area", area, name))
    volume = page.step("hull_volume", ship.need("lbp") / 30 * total(areas))
    return volume * page.need("table_density") * factor
