"""A statement's figures as plain numbers by name, so that thousands of slips can be tried on them quickly."""

from __future__ import annotations

import math
from typing import TypeAlias

from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, SIDES, STORES
from drafts.model.statement import Statement

SHIP = -1  # in place of a survey's number
Name: TypeAlias = tuple[int, str]  # the survey's number; the key of a line, with a tank's number before it
Facts: TypeAlias = dict[Name, float]

_OF_THE_SHIP = ("lbp", "breadth", "light_ship", "declared_constant", "other_cargo", "shore_figure", "bill_of_lading")
_OF_THE_SHIP += ("summer_draught", "summer_tpc")  # type: ignore[assignment]
_OF_A_SURVEY = (
    *DRAUGHTS,
    *(f"marks_{end}" for end in ENDS),
    *("sag", "trim", "table_draught", "table_displacement", "tpc", "lcf", "mtc_plus", "mtc_minus"),
    *("density", "table_density", "displacement", "deductibles", "net_displacement"),
    *CATEGORIES,
)
OF_A_TANK = ("level", "volume", "liquid_density", "weight")


def facts_of(statement: Statement) -> Facts:
    """What is blank, or cannot be worked, is left out."""
    found: dict[Name, float | None] = {(SHIP, key): statement.fields.number(key) for key in _OF_THE_SHIP}
    found |= {(SHIP, key): statement.value(key) for key in ("cargo", "constant")}
    for number, result in enumerate(statement.sequence):
        found |= {(number, key): result.value(key) for key in _OF_A_SURVEY}
        found |= {(number, f"{key}_received"): result.survey.fields.number(f"{key}_received") for key in STORES}
        for side in SIDES:
            if (by_freeboard := result.value(f"by_freeboard_{side}")) is not None:
                found[number, f"midship_{side}"] = by_freeboard
        for at, tank in enumerate(result.tanks):
            found |= {(number, f"{at} {key}"): tank.value(key) for key in OF_A_TANK}
    return {name: value for name, value in found.items() if value is not None and math.isfinite(value)}
