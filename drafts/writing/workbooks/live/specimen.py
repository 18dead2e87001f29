"""An invented job, worked by the method only for the formulas that its figures remember.

The method settles in Python what the form cannot know until it is filled in: which way the LCF is measured, and
whether she loads. `_live` leaves those to cells, and turns the method's refusals into conditions.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drafts.checks.conditions import FULLNESS
from drafts.method.hull.hydrostatics import FARTHEST_LCF, MTC_RATIO, from_midship
from drafts.method.job import Job
from drafts.method.ledger import Page
from drafts.method.working import work
from drafts.model.figure import Figure, apply, choose, require, typed
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS, options
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Fields, Stage, Survey, TankReading
from drafts.model.wording.text import phrase
from drafts.tables.block import Block
from drafts.tables.ship import Hydrostatics, ShipTables
from drafts.tables.table import Table

STAGES = STARTING, Stage(INTERMEDIATE, 1), Stage(INTERMEDIATE, 2), FINISHING
COLUMNS = "displacement", "tpc", "lcf", "mtc"  # after the draught
NOWHERE = Place("", 0, 0)
ORIGINS = tuple(options("lcf_origin"))


def figures(**values: float) -> Fields:
    return Fields({key: typed(value, key, NOWHERE) for key, value in values.items()})


def _within(ratio: Figure, limits: Sequence[float], figure: Figure) -> Figure:
    return require(apply("<=", abs(ratio - sum(limits) / 2), (limits[1] - limits[0]) / 2), figure)


def _live(page: Page, key: str, figure: Figure) -> Figure:
    ship, loading = page.ledger.ship, typed(1, "loading")
    if key == "lcf":
        origin, lbp, lcf = typed(1, "lcf_origin"), ship["lbp"], figure
        for number, name in enumerate(ORIGINS[1:], 2):
            measured = from_midship(figure if name == "forward" else abs(figure), name, lbp)
            lcf = choose(apply("=", origin, number), measured, lcf)
        return require(apply("<=", abs(lcf), FARTHEST_LCF * lbp), lcf)
    if key == "table_displacement":
        just_above = page.look_up(
            page.ledger.job.tables.hydrostatics.tables["displacement"], page["table_draught"] + 1e-4
        )
        page.step("rows_tpc", (just_above - figure) * 100)
        return _within(figure / (100 * page["tpc"] * page["table_draught"]), FULLNESS, figure)
    if key in ("mtc_plus", "mtc_minus"):
        return _within(figure / page["tpc"] / ship["lbp"], MTC_RATIO, figure)
    if key == "cargo":
        cargo = choose(loading, figure, -figure)
        return require(apply("<", 0, cargo), cargo)
    if key in ("parcel", "running_total"):
        return choose(loading, figure, -figure)
    if key == "constant":
        discharged = figure - ship["starting_net"] + ship["finishing_net"]
        return choose(loading, figure, require(typed(1, "finished"), discharged))
    return figure


def _hydrostatics() -> Hydrostatics:
    levels = np.arange(1, 12, 0.5)
    columns = 5000 * levels, 50 + 0 * levels, 1 + 0 * levels, 600 + 10 * levels
    book = Hydrostatics(mtc_unit="stated", lcf_origin=ORIGINS[0])
    for key, values in zip(COLUMNS, columns, strict=True):
        block = Block(NOWHERE, range(len(levels)), levels, [0.0], [1], values[:, None])
        book.tables[key] = Table(phrase(f"table_{key}"), phrase("across_draught"), [block], ship=True)
    return book


def specimen(
    tanks: Sequence[TankReading] = (), vessel: Job | None = None, trim: float = 0.0, rounded: bool = True
) -> Statement:
    """The statement of a specimen job, whose figures give the form its formulas.

    `tanks` are read at every survey, through the tables of `vessel`.
    """
    fields = figures(lbp=200, breadth=32, light_ship=10000, other_cargo=0)
    signs = {key: sign for key in ("trim_sign", "heel_sign") if vessel and (sign := vessel.fields.text(key))}
    fields.values |= {"operation": "loading", **signs} | ({} if rounded else {"rounding": "none"})
    surveys = []
    for stage, draught in zip(STAGES, np.linspace(4.2, 9.2, len(STAGES)).tolist(), strict=True):
        readings = {key: draught + trim if key.startswith("after") else draught for key in DRAUGHTS}
        readings |= {f"marks_{end}": 0.0 for end in ENDS} | dict.fromkeys(CATEGORIES, 1.0)
        typed = figures(**readings, density=1.02, table_density=1.025, keel=0.01)
        surveys.append(Survey(stage, typed, [replace(tank) for tank in tanks]))
    tables = ShipTables(_hydrostatics(), vessel.tables.tanks if vessel else {})
    return work(Job("", fields, surveys, tables), _live).statement
