"""Hypotheses about the ship's book and the method. Each calculates one port again with what another port used."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from drafts.checks.sound_survey import MARKS_APART
from drafts.method.hull.hydrostatics import lcf_origin
from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.lines import ENDS, line, lines_of, options
from drafts.model.place import Place
from drafts.model.survey import Fields, Stage, Survey
from drafts.model.wording.names import tanks_named
from drafts.model.wording.text import Text, phrase
from drafts.reconcile.diagnosis.case import Case, Hypothesis
from drafts.tables.lookup import look_up
from drafts.tables.ship import ShipTables
from drafts.tables.table import Table

MIDSHIP_WEIGHT = 6  # in the quarter mean, against an end
# Two LCFs are opposed if their sum is within this share of their difference: at the same draught, or at a near one.
OPPOSED_EXACTLY, OPPOSED_ROUGHLY = 0.05, 0.35
LCF_ROUNDING, LCFS_APART = 0.01, 0.5  # m
TABLES_APART, TABLES_SHARE_APART = 1.0, 0.0002  # in the table's unit, and of its value: less is rounding
STATED_CREDIT = 4.0
_PARTICULARS = ("lbp", "light_ship")
_OF_THE_TABLES = ("table_density", "keel")


def _pairs(case: Case) -> Iterator[tuple[int, int, list[tuple[Survey, Survey]]]]:
    """Each port with each other; and each of its two surveys with the other's at the nearest draught."""
    for port, other in permutations(case.ports, 2):
        alike = []
        for end in (0, -1):
            draught = case.record(port, end)["quarter_mean_m"]
            nearest = min((0, -1), key=lambda at: abs(case.record(other, at)["quarter_mean_m"] - draught))
            alike.append((case.survey(port, end), case.survey(other, nearest)))
        yield port, other, alike


def _borrow(job: Job, alike: list[tuple[Survey, Survey]], keys: tuple[str, ...]) -> Job:
    borrowed = {ours.stage: theirs for ours, theirs in alike}
    surveys = [
        replace(survey, fields=_taking(survey.fields, borrowed[survey.stage].fields, keys))
        if survey.stage in borrowed
        else survey
        for survey in job.surveys
    ]
    return replace(job, surveys=surveys)


def _taking(ours: Fields, theirs: Fields, keys: tuple[str, ...]) -> Fields:
    kept = {key: value for key, value in ours.values.items() if key not in keys}
    return Fields(kept | {key: theirs.values[key] for key in keys if key in theirs}, ours.places)


def _difference(key: str, ours: object, theirs: object) -> Text:
    return phrase(
        "differs",
        line=line(key).label,
        at_this_port="—" if ours is None else ours,
        at_other_port="—" if theirs is None else theirs,
    )


def mark_position(case: Case) -> Iterator[Hypothesis]:
    """The ports put the same marks in different places."""
    for port, other, alike in _pairs(case):
        differing = {
            key: (ours.fields, theirs.fields)
            for ours, theirs in reversed(alike)
            for key in (f"marks_{end}" for end in ENDS)
            if key in ours.fields and key in theirs.fields
            if abs((ours.fields.number(key) or 0) - (theirs.fields.number(key) or 0)) > MARKS_APART
        }
        if differing:
            told = [_difference(key, ours.number(key), theirs.number(key)) for key, (ours, theirs) in differing.items()]
            evidence = phrase("cause_differences", differences=told, other=case.results[other]["source"])
            key = max(differing, key=lambda key: _worth(key, *differing[key]))
            shifts = case.recomputed(port, _borrow(case.jobs[port], alike, tuple(differing)))
            yield Hypothesis("mark-position", "marks", port, differing[key][0].places.get(key), evidence, shifts)


def _worth(key: str, ours: Fields, theirs: Fields) -> float:
    return abs((ours.number(key) or 0) - (theirs.number(key) or 0)) * (MIDSHIP_WEIGHT if key == "marks_midship" else 1)


def _lcf_curve(job: Job, draughts: list[float]) -> np.ndarray[Any, Any] | None:
    """Metres aft of midship at these draughts, as that port reads its table."""
    table, lbp = job.tables.hydrostatics.tables.get("lcf"), job.fields.number("lbp") or 0
    if table is None or not all(map(table.covers, draughts)):
        return None
    values = np.array([look_up(table, draught).value for draught in draughts])
    origin = lcf_origin(job, values.tolist(), of_table=True)
    return {"aft": values, "forward": -values, "fp": abs(values) - lbp / 2}.get(str(origin), lbp / 2 - abs(values))


def _with_typed_lcf(job: Job, values: dict[Stage, float]) -> Job:
    """The job with each survey's LCF typed, in place of her table of it."""
    tables = {key: table for key, table in job.tables.hydrostatics.tables.items() if key != "lcf"}
    surveys = [_with_lcf(survey, values.get(survey.stage, 0.0)) for survey in job.surveys]
    hydrostatics = replace(job.tables.hydrostatics, tables=tables)
    return replace(job, surveys=surveys, tables=ShipTables(hydrostatics, job.tables.tanks))


def lcf_convention(case: Case) -> Iterator[Hypothesis]:
    """Hypotheses that a port read the LCF by the wrong convention.

    At like draughts one port has the LCF forward and the other as far aft. Any wrong origin comes to that.
    """
    for port, other, alike in _pairs(case):
        job, records = case.jobs[port], [case.record(port, end) for end in (0, -1)]
        ours = [lcf for record in records if (lcf := record["lcf_m"]) is not None]
        theirs = _lcf_curve(case.jobs[other], [record["table_draught_m"] for record in records])
        exact = theirs is not None
        if theirs is None:
            at = [0 if survey is case.survey(other, 0) else -1 for _, survey in alike]
            theirs = np.array([case.record(other, end)["lcf_m"] for end in at], float)
        if len(ours) < len(records) or not np.isfinite(theirs).all():
            continue
        share = OPPOSED_EXACTLY if exact else OPPOSED_ROUGHLY
        opposed = np.abs(theirs + ours) < share * np.abs(theirs - ours) + LCF_ROUNDING
        if not opposed.any() or np.abs(theirs - ours)[opposed].max() < LCFS_APART:
            continue
        values = {
            survey.stage: -lcf if flip else lcf for (survey, _), lcf, flip in zip(alike, ours, opposed, strict=True)
        }
        corrected = _with_typed_lcf(job, values)
        worst = int(np.abs(theirs - ours).argmax())
        table = job.tables.hydrostatics.tables.get("lcf")
        place = (
            (job.fields.places.get("lcf_origin") or table.place) if table else alike[worst][0].fields.places.get("lcf")
        )
        evidence = phrase(
            "cause_lcf",
            draught=records[worst]["quarter_mean_m"],
            at_this_port=_lettered(ours[worst]),
            at_other_port=_lettered(float(theirs[worst])),
            other=case.results[other]["source"],
        )
        yield Hypothesis("lcf-convention", "lcf", port, place, evidence, case.recomputed(port, corrected))


def _with_lcf(survey: Survey, lcf: float) -> Survey:
    figure = typed(lcf, "lcf")
    figure.unit = "aft"
    return survey.with_values({"lcf": figure})


def _lettered(lcf: float) -> Text:
    return phrase("metres_aft" if lcf > 0 else "metres_forward", metres=abs(lcf))


def _table_difference(our_table: Table | None, theirs: Table | None, level: float | None) -> tuple[Text, Place] | None:
    """How two copies of a table differ at the level that was used."""
    if our_table is None or theirs is None or level is None or not (our_table.covers(level) and theirs.covers(level)):
        return None
    column = int(np.abs(our_table.headings).argmin()), int(np.abs(theirs.headings).argmin())
    ours, other = (
        look_up(table, level, float(table.headings[at])).value
        for table, at in zip((our_table, theirs), column, strict=True)
    )
    if not abs(ours - other) > max(TABLES_APART, TABLES_SHARE_APART * abs(ours)):
        return None
    row = min(int(our_table.levels.searchsorted(level)), len(our_table.levels) - 1)
    told = phrase("differs_at", table=our_table.title, level=level, at_this_port=ours, at_other_port=other)
    return told, our_table.place_of(row, column[0])


def tables_differ(case: Case) -> Iterator[Hypothesis]:
    """The ports' tables or particulars differ: all together, and each part by itself."""
    for port, other, alike in _pairs(case):
        job, theirs = case.jobs[port], case.jobs[other]
        parts = {
            "hydrostatics": list(_hydrostatic_differences(case, port, theirs)),
            "tanks": list(_tank_differences(case, port, theirs)),
            "particulars": list(_particular_differences(job, theirs, alike)),
        }
        parts = {name: found for name, found in parts.items() if found}
        for names in dict.fromkeys([tuple(parts), *((name,) for name in parts)]) if parts else ():
            corrected = replace(job, tables=replace(job.tables))
            if "hydrostatics" in names:
                corrected.tables.hydrostatics = theirs.tables.hydrostatics
                corrected.fields = _taking(corrected.fields, theirs.fields, ("lcf_origin",))
            if "tanks" in names:
                corrected.tables.tanks = theirs.tables.tanks
                corrected.fields = _taking(corrected.fields, theirs.fields, ("trim_sign", "heel_sign"))
            if "particulars" in names:
                corrected = _borrow(corrected, alike, _OF_THE_TABLES)
                corrected.fields = _taking(
                    corrected.fields, theirs.fields, tuple(key for key in _PARTICULARS if key in theirs.fields)
                )
            told = [entry for name in names for entry in parts[name]]
            evidence = phrase(
                "cause_differences", differences=[text for text, _ in told[:3]], other=case.results[other]["source"]
            )
            yield Hypothesis("tables-differ", "tables", port, told[0][1], evidence, case.recomputed(port, corrected))


def _hydrostatic_differences(case: Case, port: int, theirs: Job) -> Iterator[tuple[Text, Place | None]]:
    ours, other = case.jobs[port].tables.hydrostatics.tables, theirs.tables.hydrostatics.tables
    for key in ("displacement", "tpc", "mtc"):
        for end in (0, -1):
            if found := _table_difference(ours.get(key), other.get(key), case.record(port, end)["table_draught_m"]):
                yield found


def _tank_differences(case: Case, port: int, theirs: Job) -> Iterator[tuple[Text, Place | None]]:
    job = case.jobs[port]
    for tank in (tank for end in (0, -1) for tank in case.record(port, end)["tanks"]):
        names = [tanks_named(tank["name"], tank["category"], list(book.tables.tanks)) for book in (job, theirs)]
        if all(len(found) == 1 for found in names):
            ours, other = job.tables.tanks[names[0][0]], theirs.tables.tanks[names[1][0]]
            if found := _table_difference(ours.main, other.main, tank["level_m"]):
                yield found
            signs = [
                book.fields.text("trim_sign") or ship.fields.text("trim_sign")
                for book, ship in ((ours, job), (other, theirs))
            ]
            same_columns = ours.main and other.main and np.array_equal(ours.main.headings, other.main.headings)
            if signs[0] and signs[1] and signs[0] != signs[1] and same_columns:
                labels = (options("trim_sign")[sign or ""].label for sign in signs)
                yield (
                    _difference("trim_sign", *labels),
                    ours.fields.places.get("trim_sign") or job.fields.places.get("trim_sign"),
                )


def _particular_differences(
    job: Job, theirs: Job, alike: list[tuple[Survey, Survey]]
) -> Iterator[tuple[Text, Place | None]]:
    groups = [(key, job.fields, theirs.fields) for key in _PARTICULARS if key in job.fields and key in theirs.fields]
    groups += [(key, ours.fields, other.fields) for key in _OF_THE_TABLES for ours, other in alike]
    told = set()
    for key, ours, other in groups:
        if key not in told and abs(abs(ours.number(key) or 0) - abs(other.number(key) or 0)) > 1e-6:
            told.add(key)
            yield _difference(key, ours.number(key), other.number(key)), ours.places.get(key)


def method_differs(case: Case) -> Iterator[Hypothesis]:
    """The ports chose different settings. A port that departs from the default is the likelier one."""
    keys = tuple(item.key for item in lines_of("method") if not item.key.startswith("z_"))

    def chosen(job: Job, key: str) -> object:
        return (
            options(line(key).choices or "")[job.fields.choice(key)].label
            if line(key).choices
            else job.fields.number(key)
        )

    for port, other, _ in _pairs(case):
        job, theirs = case.jobs[port], case.jobs[other]
        differing = [key for key in keys if str(chosen(job, key)) != str(chosen(theirs, key))]
        if differing:
            told = [_difference(key, chosen(job, key), chosen(theirs, key)) for key in differing]
            evidence = phrase("cause_differences", differences=told, other=case.results[other]["source"])
            stated_here = [key for key in differing if key in job.fields]
            shifts = case.recomputed(port, replace(job, fields=_taking(job.fields, theirs.fields, keys)))
            place = job.fields.places.get(stated_here[0]) if stated_here else None
            credit = STATED_CREDIT if stated_here else 0.0
            yield Hypothesis("method-differs", "method", port, place, evidence, shifts, credit=credit)
