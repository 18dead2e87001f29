"""Puts each suspected slip to the surveyor as one query. It corrects nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import median

from drafts.checks.accounting import is_confirmed
from drafts.checks.slips.anchor import anchors_in_doubt
from drafts.checks.slips.facts import SHIP
from drafts.checks.slips.inquiry import Inquiry, SuspectedSlip
from drafts.checks.what_if import Retyped, changed, what_if
from drafts.method.job import Job
from drafts.model.figure import Figure
from drafts.model.findings import NOTE, RESERVATION, Finding, finding
from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.statement import Statement
from drafts.model.wording.text import joined, phrase

ASTRAY = {"draught": 0.35, "density": 0.006, "length": 0.3}  # from the other readings in its cell, even in a swell
NO_HULL_BENDS = 1 / 550  # of LBP, but within
BENDING_LIMITS = 0.25, 0.38  # m
NO_HULL_TWISTS = 0.3  # m, and
TWIST_BY_LIST = 0.5  # of the difference amidships


def with_queries(job: Job, statement: Statement, examine: Callable[[Job], list[Finding]]) -> list[Finding]:
    """The statement's findings, and the queries. `examine` gives the findings of a job, but for its queries."""
    findings, asked = list(statement.findings), list(_readings_astray(job, statement))
    inquiry = Inquiry(job, statement)
    for doubt in () if asked else inquiry.doubts():
        slip = doubt.slip
        if any(is_confirmed(job, doubted.places[0], doubted.value) for doubted in (slip.suspect, *doubt.also[:2])):
            continue
        if doubt.is_ships_business:
            findings += _store_note(doubt, inquiry)
            continue
        asked.append(query := _query(doubt, inquiry))
        if query.query:
            left = {(item.code, item.place) for item in examine(changed(job, *slip.suspect.changes(slip.meant)))}
            findings = [_under(item, query) if (item.code, item.place) not in left else item for item in findings]
    if not any(item.query for item in asked):
        findings = [_beyond_any_hull(item, job, statement) for item in findings]
    for item, weight in anchors_in_doubt(statement):
        if not (item.place and is_confirmed(job, item.place, weight)):
            asked.append(item)
    return asked + findings


def _under(item: Finding, query: Finding) -> Finding:
    return replace(item, explained_by=query.place) if item.severity == RESERVATION and not item.query else item


def _asked(key: str, place: Place, value: float, tonnes: float, least: float, /, **values: object) -> Finding:
    item = finding(key, place, tonnes=tonnes, value=round(value, 6), cell=place._replace(book=None), **values)
    return item if abs(tonnes) >= least else replace(item, severity=NOTE, query=False, remedy=None)


def _store_note(doubt: SuspectedSlip, inquiry: Inquiry) -> list[Finding]:
    """The note of a store that changes much; nothing where the check of the stores has told of it already."""
    before, after = next(piece for piece in doubt.evidence if piece.kind == "stores").names[:2]
    result, store = inquiry.statement.sequence[after[0]], after[1]
    place = result.survey.fields.places.get(store)
    if any(item.code.startswith("stores-") and item.place == place for item in inquiry.statement.findings):
        return []
    place, facts = place or doubt.slip.suspect.places[0], inquiry.facts
    note = finding("stores-change", place, store=line(store).label, before=facts[before], after=facts[after])
    return [note.about(result.stage.label)]


def _query(doubt: SuspectedSlip, inquiry: Inquiry) -> Finding:
    slip, facts = doubt.slip, inquiry.facts
    suspect, pieces = slip.suspect, list({piece.kind: piece for piece in doubt.evidence[:2]}.values())
    why = joined(
        *(phrase(f"doubt_{piece.kind}", shown=piece.shown(*map(facts.__getitem__, piece.names))) for piece in pieces),
        between="; ",
    )
    of_the_cargo = abs(slip.facts.get((SHIP, "cargo"), 0) - facts.get((SHIP, "cargo"), 0)) > 1e-6
    outcome = phrase(
        f"would_{'cargo' if of_the_cargo else 'net'}_{'rise' if slip.tonnes > 0 else 'fall'}", tonnes=abs(slip.tonnes)
    )
    least = inquiry.statement.summer_tpc or 0
    values = {"line": line(suspect.key).label, "why": why, "meant": round(slip.meant, 6), "outcome": outcome}
    wording = ".slight" if abs(slip.tonnes) < least else "" if doubt.is_sure else ".unsure"
    item = _asked(f"slip-suspected{wording}", suspect.places[0], suspect.value, slip.tonnes, least, **values)
    others = [*suspect.places[1:], *(place for rival in doubt.also for place in rival.places)]
    also = tuple(
        place for place in dict.fromkeys(others) if place != item.place and place.book == suspect.places[0].book
    )
    return replace(item, also=also[:2] if item.query else ()).about(*suspect.subject)


def _readings_astray(job: Job, statement: Statement) -> Iterator[Finding]:
    """One of several readings of the same thing, far from the others."""
    for result in statement.surveys:
        groups = [((), result.survey.fields), *(((tank.name,), tank.fields) for tank in result.survey.tanks)]
        for subject, key, value in (
            (owner, key, value) for owner, fields in groups for key, value in fields.values.items()
        ):
            if not (isinstance(value, Figure) and value.op == "AVERAGE" and value.place and line(key).kind in ASTRAY):
                continue
            readings = [reading.value for reading in value.args]
            worst = max(value.args, key=lambda reading: abs(reading.value - median(readings)))
            rest = [reading.value for reading in value.args if reading is not worst]
            mean, place = sum(rest) / len(rest), worst.place or value.place
            apart = abs(worst.value - mean) > max(ASTRAY[line(key).kind], 3 * (max(rest) - min(rest)))
            if apart and not is_confirmed(job, place, worst.value):
                corrected = next(
                    survey
                    for survey in what_if(job, Retyped(value.place, mean)).surveys
                    if survey.stage == result.stage
                )
                tonnes = corrected.net.value - result.net.value if corrected.net.known else math.inf
                values = {"line": line(key).label, "others": rest}
                yield _asked(
                    "slip-suspected.astray", place, worst.value, tonnes, statement.summer_tpc or 0, **values
                ).about(result.stage.label, *subject)


def _beyond_any_hull(item: Finding, job: Job, statement: Statement) -> Finding:
    """A note of her bending or twisting becomes a query where no hull does so, though no one slip explains it."""
    for result in statement.surveys if item.code in ("deflection-large", "hull-twist") and item.place else ():
        places, lbp = result.survey.fields.places, statement.fields.number("lbp") or 0
        key = next((key for key, place in places.items() if place == item.place and key.endswith("_port")), None)
        if key is None or key not in result.lines or item.place is None:
            continue
        end, value = key.removesuffix("_port"), result.lines[key].value
        across, amidships = (
            (result.value(f"{mark}_port") or 0) - (result.value(f"{mark}_starboard") or 0) for mark in (end, "midship")
        )
        twisted = abs(across - amidships / 2) > NO_HULL_TWISTS + TWIST_BY_LIST * abs(amidships)
        bent = abs(result.lines["sag"].value) > median([NO_HULL_BENDS * lbp, *BENDING_LIMITS])
        if (twisted if item.code == "hull-twist" else bent) and not is_confirmed(job, item.place, value):
            remedy = finding("slip-suspected", item.place, value=value, cell=item.place).remedy
            also = tuple(filter(None, [places.get(f"{end}_starboard")]))
            return replace(item, severity=RESERVATION, query=True, also=also, remedy=remedy)
    return item
