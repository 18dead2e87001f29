"""Where a firm's own form and the method part: asks, or does as the saved maps have answered."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from drafts.checks.what_if import what_if
from drafts.method.job import Job
from drafts.model.figure import typed
from drafts.model.findings import RESERVATION, Finding, finding
from drafts.model.layout_map import FORM, METHOD, Answer, Departure, Layout, LayoutMap
from drafts.model.place import Place
from drafts.model.wording.map_words import line_name
from drafts.model.wording.text import joined, phrase

KILOGRAM = 0.001  # t
SAME_FIGURE = 1e-6


def with_choices(job: Job, maps: Sequence[LayoutMap]) -> Job:
    """The job with a finding for each departure, and with the form's differences wherever the form was chosen.

    `maps` are the saved ones that resemble the workbook. They all have a say, since a map with a later answer may
    have been saved beside the first. None has, unless one of them read the workbook.
    """
    assert job.layout
    maps = maps if job.layout.map.source else ()
    answers = tuple(dict.fromkeys(answer for saved in maps for answer in saved.answers if answer.choice))
    layout = replace(
        job.layout, map=replace(job.layout.map, answers=answers), method_cargo=what_if(job).value("cargo"), choices={}
    )
    findings = []
    for departure in layout.departures:
        said = _answers_to(departure, layout.map, maps)
        if len(set(said.values())) == 1:
            layout.choices[departure] = next(iter(said.values()))
            findings.append(_told(departure, layout.choices[departure]))
        else:
            findings.append(_asked(departure, layout, list(said)))
    return _with_corrections(replace(job, layout=layout, findings=[*findings, *job.findings]), layout)


def _answers_to(departure: Departure, used: LayoutMap, maps: Sequence[LayoutMap]) -> Mapping[str, str]:
    """Each map's choice, by its source. What was picked outranks what an old map is taken to have chosen."""
    picked = {
        saved.source: answer.choice
        for saved in maps
        for answer in saved.answers
        if answer.choice and _is_about(answer, saved, departure, used)
    }
    return picked or {saved.source: METHOD for saved in maps if saved.chose_the_method}


def _is_about(answer: Answer, saved: LayoutMap, departure: Departure, used: LayoutMap) -> bool:
    if (answer.key, answer.stage, answer.how) != (departure.key, departure.stage, departure.how):
        return False
    moved_with_its_line = answer.place in _cells_of(saved, departure) and departure.place in _cells_of(used, departure)
    if answer.place != departure.place and not moved_with_its_line:
        return False
    if answer.choice == FORM and departure.how == "typed":  # a typed number is of one survey, and not of the form
        pairs = ((answer.theirs, departure.theirs), (answer.ours, departure.ours))
        return all(then is not None and math.isclose(then, now, abs_tol=SAME_FIGURE) for then, now in pairs)
    return True


def _cells_of(layout: LayoutMap, departure: Departure) -> list[Place]:
    """The cell in which a map has the departure's line, if it has it in one."""
    entries = (entry for entry in layout.lines if (entry.key, entry.stage) == (departure.key, departure.stage))
    return [entry.cells[0] for entry in entries if len(entry.cells) == 1]


def _finding(key: str, departure: Departure, **values: object) -> Finding:
    label = joined(departure.stage and departure.stage.label, line_name(departure.key))
    values |= {"line": label, "theirs": departure.theirs, "ours": departure.ours}
    return finding(key, departure.place, tonnes=departure.tonnes, **values)


def _asked(departure: Departure, layout: Layout, maps_at_odds: Sequence[str]) -> Finding:
    wording = "maps" if maps_at_odds else "typed" if departure.how == "typed" else "main"
    query = _finding(f"layout-differs.{wording}", departure, maps=maps_at_odds)
    if layout.stated_cargo is None or layout.method_cargo is None:
        return query
    both = phrase("both_cargoes", stated=layout.stated_cargo, method=layout.method_cargo)
    return replace(query, says=joined(query.statement, both, between=" "), says_its_stake=True)


def _told(departure: Departure, choice: str) -> Finding:
    if choice == METHOD:
        wording = departure.how if departure.how in ("sign", "typed") else "formula"
        return _finding(f"layout-form-wrong.{wording}", departure)
    if departure.how == "typed":
        return _finding("layout-form-kept.typed", departure).rated(RESERVATION)
    return _finding("layout-form-kept", departure)


def _with_corrections(job: Job, layout: Layout) -> Job:
    """The job with a line for what the form adds at each survey, and one for what it adds to the cargo."""
    kept = [departure for departure, choice in layout.choices.items() if choice == FORM]
    if not kept or layout.unanswered:
        return job
    surveys = []
    for survey in job.surveys:
        tonnes = [departure.tonnes for departure in kept if departure.stage == survey.stage]
        line = {"form_correction": typed(math.fsum(tonnes), "form_correction")} if tonnes else {}
        surveys.append(survey.with_values({**line}))
    job = replace(job, surveys=surveys)
    rest = math.fsum(departure.tonnes for departure in kept if departure.stage is None)
    cargo = what_if(job).value("cargo")
    if len(kept) == len(layout.departures) and layout.stated_cargo is not None and cargo is not None:
        rest = layout.stated_cargo - cargo  # with the form's rounding, so that the cargo is the form's own figure
    if abs(rest) < KILOGRAM / 2:
        return job
    return job.with_values({"form_cargo_correction": typed(rest, "form_cargo_correction")})
