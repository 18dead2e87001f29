"""Checks another party's reported figures: each stated line against the stated lines before it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from drafts.checks.stated import printed_decimals
from drafts.method.hull.draughts import DEFLECTION_FACTORS
from drafts.method.job import Job
from drafts.method.reported import DRAUGHT_LINES, SURVEY_LINES, following
from drafts.model.figure import Figure
from drafts.model.findings import NOTE, RESERVATION, Finding, finding
from drafts.model.lines import line
from drafts.model.statement import Statement, SurveyResult
from drafts.model.survey import Fields

THICKEST_KEEL = 0.04  # m: a report may deduct it from the quarter mean and not say so
_OF_DENSITY = ("density_correction", "displacement")
USUAL_TABLE_DENSITIES = (1.025, 1.0)


def check_reported(job: Job, statement: Statement) -> list[Finding]:
    """Findings on each survey's first line that does not follow; then on the cargo and the constant."""
    columns = [job.fields, *(result.survey.fields for result in statement.surveys)]
    has_unread_rows = any(item.code == "reported-unread" for item in job.findings)
    findings: list[Finding] = []
    is_in_doubt = False
    failing = [dict(_not_following(result, columns)) for result in statement.surveys]
    for result, lines in zip(statement.surveys, failing, strict=True):
        for key, item in lines.items():
            found = item.rated(NOTE) if key == "deductibles" and has_unread_rows else item
            if key in _OF_DENSITY and any(key not in other for other in failing):
                found = item.rated(RESERVATION)  # the other survey shows her tables to be for the usual water
            findings.append(found.about(result.stage.label))
            if found.severity != NOTE and key != "quarter_mean":  # no later line is checked from the quarter mean
                is_in_doubt = True
                break
    return findings if is_in_doubt else [*findings, *_of_the_ship(statement, columns)][: len(findings) + 1]


def _rounding(figure: Figure, columns: Sequence[Fields]) -> float:
    """How far the rounding of the printed figures can move it."""
    if figure.op == "input" and figure.key:
        decimals = line(figure.key).decimals
        if line(figure.key).kind != "density":  # a trailing zero is lost in Excel, so the other columns count too
            across = [value for column in columns if (value := column.number(figure.key)) is not None]
            decimals = min(decimals, max(map(printed_decimals, across), default=decimals))
        return 0.0 if figure.key == "table_density" else 10.0**-decimals / 2
    parts = [_rounding(part, columns) for part in figure.args]
    if figure.op == "*":
        return parts[0] * abs(figure.args[1].value) + parts[1] * abs(figure.args[0].value)
    if figure.op == "/":
        return (parts[0] + parts[1] * abs(figure.value)) / abs(figure.args[1].value)
    return sum(parts) + (10.0**-figure.decimals / 2 if figure.decimals else 0.0)


def _fits(stated: Figure, ours: Figure, columns: Sequence[Fields]) -> bool:
    return abs(stated.value - ours.value) <= _rounding(stated, columns) + _rounding(ours, columns) + 1e-6


def _differs(stated: Figure, ours: Figure) -> Finding:
    item = line(stated.key)
    tonnes = None if item.kind == "draught" else stated.value - ours.value
    values = {"line": item.label, "stated": stated.value, "ours": round(ours.value, item.decimals)}
    return finding("stated-figure-differs", stated.place, tonnes=tonnes, **values)


def _not_following(result: SurveyResult, columns: Sequence[Fields]) -> Iterator[tuple[str, Finding]]:
    before: dict[str, Figure] = {}
    for key in SURVEY_LINES:
        ours = following(key, before)
        if result.survey.fields.number(key) is None:
            if ours and key not in result.survey.fields:
                before[key] = ours
            continue
        stated = before[key] = result.lines[key]
        others = list(_other_ways(key, before))
        if any(_fits(stated, way, columns) for way in (ours, *others) if way):
            continue
        if ours:
            may_be_keel = key == "quarter_mean" and 0 < ours.value - stated.value <= THICKEST_KEEL
            yield key, _differs(stated, ours).rated(NOTE) if may_be_keel else _differs(stated, ours)
        elif others:  # it rests on a table density that the report does not give
            yield key, _differs(stated, others[0]).rated(NOTE)


def _other_ways(key: str, lines: Mapping[str, Figure]) -> Iterator[Figure]:
    """The line by other sound practice, and with the usual densities of a table where none is stated."""
    if key == "quarter_mean" and all(other in lines for other in DRAUGHT_LINES):
        mean = (lines["draught_fp"] + lines["draught_ap"]) / 2
        yield from (mean + factor * (lines["draught_midship"] - mean) for factor in DEFLECTION_FACTORS.values())
    if key == "total_trim" and "first_trim" in lines and "second_trim" in lines:
        yield lines["first_trim"] + lines["second_trim"]
    if key == "trimmed_displacement" and (trimmed := following(key, lines)) and "list_correction" in lines:
        yield trimmed + lines["list_correction"]
    is_of_density = key == "density_correction" or (key == "displacement" and "density_correction" not in lines)
    if is_of_density and "table_density" not in lines:
        for density in USUAL_TABLE_DENSITIES:
            if correction := following("density_correction", {**lines, "table_density": Figure(density)}):
                yield correction if key == "density_correction" else lines["trimmed_displacement"] + correction


def _of_the_ship(statement: Statement, columns: Sequence[Fields]) -> Iterator[Finding]:
    lines, light = statement.lines, statement.light
    if "starting_net" not in lines:
        return
    gained = lines["finishing_net"] - lines["starting_net"]
    ours = {"cargo": -gained if statement.operation == "discharging" else gained}
    if light and "light_ship" in lines:
        above = light.net - lines["light_ship"]
        ours["constant"] = above - lines["other_cargo"] if "other_cargo" in lines else above
    for key, figure in ours.items():
        if statement.fields.number(key) is not None and not _fits(lines[key], figure, columns):
            yield _differs(lines[key], figure)
