"""The uncertainty budget of GOST 7.9, in tonnes."""

from __future__ import annotations

from collections.abc import Sequence

from drafts.method.hull.draughts import READING_ACCURACY
from drafts.method.ledger import Ledger, SurveyPage, without_repeats
from drafts.model.figure import Figure, as_figure, root_sum_of_squares, total
from drafts.model.findings import Finding
from drafts.model.wording.text import Text, phrase

COVERAGE = 2
DEFAULTS = {"z_density": 0.001, "z_soundings": 1, "z_ballast_density": 0.002, "z_calibration": 0.5, "z_deformation": 10}


def work_uncertainty(ledger: Ledger, pages: Sequence[SurveyPage]) -> None:
    for page in pages:
        parts = [(name, page.step("component", tonnes, name)) for name, tonnes in _components(page)]
        page.result.budget = sorted(parts, key=lambda part: -part[1].value)
        page.step("survey_uncertainty", root_sum_of_squares(figure for _, figure in parts))
    if "cargo" in ledger.ship.lines:
        sequence = without_repeats(pages)
        ends = (page["survey_uncertainty"] for page in (sequence[0], sequence[-1]))
        standard = ledger.ship.step("standard_uncertainty", root_sum_of_squares(ends))
        ledger.ship.step("expanded_uncertainty", COVERAGE * standard)


def _components(page: SurveyPage) -> list[tuple[Text | str, Figure]]:
    """GOST table 5, then what the surveyor added."""
    ship = page.ledger.ship
    z = {key: ship.assume(key, default) for key, default in DEFAULTS.items()}
    reading = ship.given("z_draught") or as_figure(READING_ACCURACY[page.choice("conditions")])
    tpc, displacement, ballast = page["tpc"], page["displacement"], page.lines.get("ballast") or as_figure(0)
    hidden = total(tank.lines["unmeasurable"] for tank in page.result.tanks if "unmeasurable" in tank.lines)
    components: list[tuple[Text | str, Figure]] = [
        (phrase("u_draught"), tpc * reading),
        (phrase("u_density"), displacement * z["z_density"]),
        (phrase("u_soundings"), ballast / displacement * tpc * z["z_soundings"]),
        (phrase("u_ballast_density"), ballast * z["z_ballast_density"]),
        (phrase("u_calibration"), ballast * z["z_calibration"] / 100),
        (phrase("u_deformation"), tpc * z["z_deformation"] / 100),
        (phrase("u_unmeasurable"), ship.given("z_unmeasurable") or hidden),
    ]
    for name, value in page.ledger.job.components.items():
        if isinstance(value, Figure | Finding):
            components.append((name, page.refuse(value) if isinstance(value, Finding) else as_figure(value.value)))
    return components
