"""What the ONMU preset adds. Figures from the Odesa National Maritime University guide "Драфт-сюрвей", 2015."""

from __future__ import annotations

from drafts.method.ledger import SurveyPage
from drafts.model.figure import Figure, unknown
from drafts.model.lines import line, options
from drafts.model.wording.text import phrase

SEA_DENSITY = {  # t/m³ in summer and in winter: appendix 3
    "finland": (1.000, 1.002),
    "baltic": (1.010, 1.012),
    "azov": (1.003, 1.008),
    "caspian": (1.005, 1.010),
    "black": (1.010, 1.012),
    "white": (1.018, 1.020),
    "barents": (1.027, 1.028),
    "japan": (1.021, 1.028),
    "pacific": (1.024, 1.028),
    "atlantic": (1.026, 1.026),
    "north": (1.025, 1.027),
}


def deflection_correction(tpc: Figure, sag: Figure) -> Figure:
    """Tonnes, with the sag in metres. The quarter mean has allowed for it already.

    >>> deflection_correction(Figure(32), Figure(0.125)).value
    300.0
    """
    return 0.75 * tpc * (100 * sag)


def sea_density(page: SurveyPage) -> Figure:
    """Line 157 where none was measured."""
    ship = page.ledger.ship
    sea = ship.choice("sea")
    summer, winter = SEA_DENSITY[sea]
    if summer != winter and "season" not in ship:
        place = ship.place("season", "sea")
        ship.report("value-missing.no_line", place, line=line("season").label, form=phrase("form_method"))
        return page.line("density", unknown())
    density = summer if ship.choice("season") == "summer" else winter
    page.report("density-not-measured", page.place("density"), density=density, sea=options("sea")[sea].label)
    return page.assume("density", density)
