"""Lines that were typed with our own labels in a firm's form. None of them goes into the cargo."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from drafts.method.job import Job
from drafts.method.plan import PLAN_LINES
from drafts.model.figure import Figure
from drafts.model.findings import NOTE, Finding, finding
from drafts.model.lines import Line
from drafts.model.place import Place
from drafts.model.survey import Fields, Stage, Value
from drafts.model.wording.spelling import letters
from drafts.model.wording.text import former_wordings
from drafts.reading.formats.sheet import Sheet
from drafts.reading.forms.columns import qualifier_of
from drafts.reading.forms.labels import lines_labelled, stage_in, versions
from drafts.reading.forms.scanned_cells import Typed, looks_numeric
from drafts.reading.forms.scanner import scan_forms
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.units import is_unit, split_units

# The form's arithmetic settles the first two, and the last pours need tables that a map does not give.
_NOT_TAKEN = {"operation", "other_cargo", *PLAN_LINES}
# Any spelling of these means the line. Of the others, "P" or "Notes" may be the form's own word for something else.
_IN_ANY_SPELLING = {"vessel", "imo", "call_sign", "voyage", "survey_no", "requested_by", "surveyor", "issued_on"}
_IN_ANY_SPELLING |= {"bill_of_lading", "shore_figure", "trade_allowance", "moisture", "own_reservations"}
_NEVER_A_NUMBER = {"vessel", "port", "commodity", "remarks", "holds"}  # beside these a number is a draught or tonnes


def with_our_lines(job: Job, sheets: Sequence[Sheet], of_the_form: Container[Place]) -> Job:
    """The job with each such line that the map left blank. `of_the_form` are the cells of the form's arithmetic."""
    job = replace(job, fields=_copy(job.fields), findings=list(job.findings))
    job.surveys = [replace(survey, fields=_copy(survey.fields)) for survey in job.surveys]
    for (stage, key), found in _typed_lines(sheets, of_the_form).items():
        entry, value = found[0][0], _one_value(found)
        lacking = [fields for fields in _homes(job, entry.line, stage) if key not in fields]
        if not isinstance(value, Finding):
            for fields in lacking:
                fields.values[key], fields.places[key] = value, entry.place
        elif lacking and _has_our_label(entry):
            job.findings.append(value.rated(NOTE))
    if job.fields.text("vessel"):
        nameless = finding("layout-note.nameless").says.say()
        job.findings = [item for item in job.findings if item.says.say() != nameless]
    return job


def _copy(fields: Fields) -> Fields:
    return Fields(dict(fields.values), dict(fields.places))


def _typed_lines(
    sheets: Sequence[Sheet], of_the_form: Container[Place]
) -> dict[tuple[Stage | None, str], list[tuple[Typed, Value]]]:
    habits, found = Habits(sheets), defaultdict(list)
    for entry in (entry for sheet in sheets if not sheet.hidden for entry in scan_forms(sheet).typed):
        if entry.place not in of_the_form and _is_ours(entry):
            value = read_entry(entry.line, entry.cell, entry.place, entry.labels, habits)
            is_unfilled = entry.line.numeric and entry.cell == 0
            if value is not None and not is_unfilled:
                found[entry.stage if entry.line.paired else None, entry.line.key].append((entry, value))
    return found


def _is_ours(entry: Typed) -> bool:
    item = entry.line
    if item.form not in ("A", "E") or item.computed or item.key in _NOT_TAKEN or entry.hidden_row:
        return False
    if item.key in _NEVER_A_NUMBER and looks_numeric(entry.cell) and not _has_a_word(entry.cell):
        return False
    if isinstance(entry.cell, str) and not item.choices and _is_a_heading(entry.cell):
        return False
    return item.key in _IN_ANY_SPELLING or _has_our_label(entry)


def _has_a_word(cell: object) -> bool:
    return isinstance(cell, str) and any(len(word) > 2 and word.isalpha() for word in cell.split())


def _is_a_heading(text: str) -> bool:
    """Whether what stands beside a label is only the form's next word, as in "Port | Starboard", or a rule."""
    if not any(map(str.isalnum, text)) or text.rstrip().endswith(":"):
        return True
    stage = stage_in(text)
    return bool(lines_labelled(text) or qualifier_of(text) or is_unit(text) or (stage and not stage[1]))


def _has_our_label(entry: Typed) -> bool:
    """Whether it is labelled as we print it, and not only in one of the line's other spellings."""
    ours = {letters(wording) for wording in (*entry.line.label.wordings, *former_wordings(entry.line.label))}
    return any(letters(text) in ours for label in versions(entry.label) for text in (label, split_units(label)[0]))


def _one_value(found: Sequence[tuple[Typed, Value]]) -> Value:
    """A finding if a figure, a date or the ship's identity stands twice, and differs. Of other words, the first."""

    def plain(value: Value) -> object:
        return value.value if isinstance(value, Figure) else str(value).casefold()

    first, value = found[0]
    other = next((entry for entry, other in found if plain(other) != plain(value)), None)
    if other and (first.line.numeric or first.line.kind == "date" or first.line.key in ("vessel", "imo")):
        return finding("value-twice", other.place, line=first.line.label, twin=str(first.place))
    return value


def _homes(job: Job, item: Line, stage: Stage | None) -> Iterator[Fields]:
    """The fields that the line belongs in. A date under no survey may be the form's own."""
    if not item.paired:
        yield job.fields
    elif stage or item.kind != "date":
        yield from (survey.fields for survey in job.surveys if stage in (None, survey.stage))
