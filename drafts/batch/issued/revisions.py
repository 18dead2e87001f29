"""What differs between an issued report and what its workbook gives today."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import Any

from drafts.method.job import Job
from drafts.model.figure import Figure
from drafts.model.findings import ERROR, Finding
from drafts.model.lines import catalogue, options
from drafts.model.records.result import Result
from drafts.model.statement import Revision, Statement
from drafts.model.summary import nets_of
from drafts.model.survey import Fields
from drafts.model.wording.text import Text, joined, phrase
from drafts.reading.formats.files import cell_values

MOST_CHANGES = 12  # that a report lists
# Lines that say what was done with a report, and are no part of what it certifies.
OFFICE_NOTES = ("copy_sent_at", "copy_sent_to", "client_email", "translation", "revised_on", "revision_reason")
_NOT_CERTIFIED = ("client_email", "language", "revised_on", "revision_reason")  # in result.json
_BLANK = "—"


def _typed(fields: Fields, *owners: object) -> Iterator[tuple[str, tuple[Text, object]]]:
    for key, value in fields.values.items():
        if key in OFFICE_NOTES or isinstance(value, Finding) or (item := catalogue().get(key)) is None:
            continue
        shown: object = value.value if isinstance(value, Figure) else value
        if isinstance(value, str) and item.choices and value in options(item.choices):
            shown = options(item.choices)[value].label
        yield f"{[str(owner) for owner in owners]}{key}", (joined(*owners, item.label, between=", "), shown)


def _inputs(job: Job) -> dict[str, tuple[Text, object]]:
    found = dict(_typed(job.fields))
    for survey in job.surveys:
        found.update(_typed(survey.fields, survey.stage.label))
        for tank in survey.tanks:
            found.update(_typed(tank.fields, survey.stage.label, tank.name))
    return found


def changed_inputs(before: Job, after: Job) -> list[Text]:
    old, new, changes = _inputs(before), _inputs(after), []
    for key, (label, _) in (new | old).items():
        was, now = (entries[key][1] if key in entries else _BLANK for entries in (old, new))
        if str(was) != str(now):
            changes.append(joined(label, joined(was, now, between=" → ")))
    return changes


def changed_sheets(before: bytes, after: bytes, source: str) -> list[Text]:
    """A phrase for each sheet that differs, for a change that no line names, as in a table."""
    old, new = cell_values(before, source), cell_values(after, source)
    return [phrase("revision_sheet", sheet=name) for name in new | old if old.get(name) != new.get(name)]


def still_holds(old: Any, new: Any) -> bool:
    """Whether every value of an older record is in the new one."""
    if isinstance(old, dict) and isinstance(new, dict):
        keys = old.keys() - {"run", "version", "fingerprint", "findings", "budget", "revision", *_NOT_CERTIFIED}
        return all(still_holds(old[key], new.get(key)) for key in keys)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(still_holds, old, new))
    return bool(old == new)


def figure_of(record: Result) -> float:
    """The headline of its report."""
    return float(nets_of(record)[0] if record["cargo_t"] is None else record["cargo_t"])


def newly_stated(issued: Result, before: Fields, now: Fields) -> tuple[date | None, str | None]:
    """The date and the reason typed for the next revision. What was left there from the last one does not count."""
    typed, reason = now.date("revised_on"), now.text("revision_reason")
    is_new_day = typed != before.date("revised_on")
    is_new_reason = reason not in (before.text("revision_reason"), issued.get("revision_reason"))
    return typed.date() if typed and is_new_day else None, reason if is_new_reason else None


def next_revision(issued: Result, changes: list[Text], dated: date | None, reason: str | None) -> Revision:
    number = issued.get("revision") or 1
    wording = "revision_supersedes_net" if issued["cargo_t"] is None else "revision_supersedes"
    if len(changes) > MOST_CHANGES:
        changes = [*changes[:MOST_CHANGES], phrase("revision_more", count=len(changes) - MOST_CHANGES)]
    return Revision(number + 1, phrase(wording, number=number, tonnes=figure_of(issued)), tuple(changes), dated, reason)


def announcement(source: str, revision: Revision) -> Text:
    why = revision.reason or joined(*revision.changes, between="; ")
    values = {"number": revision.number, "day": revision.dated, "supersedes": revision.supersedes, "why": why}
    return phrase("revision_made", source=source, **values)


def drift(issued: Result, today: Result) -> Text | None:
    was, now = figure_of(issued), figure_of(today)
    if round(now - was, 3) == 0:
        return None
    return phrase("issued_would_differ", source=issued["source"], was=was, now=now, change=now - was)


def refusal(statement: Statement) -> Text:
    obstacles = (item for item in statement.findings if item.severity == ERROR or item.code == "layout-differs")
    errors = (joined(item.place, item.message) for item in obstacles)
    return phrase("issued_cannot_be_worked", source=statement.source, errors=joined(*errors, between=" "))
