"""What the templates of a survey's documents are given to print."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from drafts.model.figure import Figure
from drafts.model.firm import Firm
from drafts.model.lines import line
from drafts.model.statement import Statement
from drafts.model.survey import STARTING
from drafts.model.wording.text import Text, joined, phrase
from drafts.writing import layout
from drafts.writing.documents.declarations import declarations, refusal_in_one_line
from drafts.writing.documents.drawings import ship_drawing
from drafts.writing.documents.in_words import in_words
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.formulas import steps_to, written_out
from drafts.writing.layout import Step
from drafts.writing.report_forms import filled_forms, full_forms, is_told_once, printed_number, renumbered
from drafts.writing.reservations import (
    lacks_its_start,
    queries,
    reservations,
)

_TO_FILL_IN = "_" * 20  # by hand, where the workbook names no ship
INSTRUMENTS = ("hydrometer_no", "hydrometer", "hydrometer_correction", "hydrometer_valid", "tape_no", "tape_valid")


def worked(figures: Sequence[Figure], done: set[int], language: str, skip: int) -> Iterator[Step]:
    """The steps to these figures that are not yet `done`.

    `skip` is how many of a line's owners its heading has named already.
    """
    for figure in (step for last in figures if id(last) not in done for step in steps_to(last, done, [])):
        item = line(figure.key)
        formula = written_out(figure, language, numbers=False)
        label = joined(*figure.owner[skip:], item.label)
        formula = f"{item.symbol} = {formula}" if item.symbol else formula
        number = printed_number(item.key, item.number)
        yield Step(number, label, formula, written_out(figure, language, numbers=True), figure, item.unit)


def dated_by(statement: Statement) -> datetime | None:
    return max(filter(None, (result.survey.fields.date("date") for result in statement.surveys)), default=None)


def _workbook_name(statement: Statement) -> str:
    return statement.source.rpartition("/")[2]


def heading_of(statement: Statement, writer: DocumentWriter) -> dict[str, Any]:
    """What every document of a survey says of itself."""
    fields = statement.fields
    dates = [day for result in statement.sequence if (day := result.survey.fields.date("date"))]
    vessel = fields.text("vessel") or _TO_FILL_IN
    facts: list[tuple[Text, object]] = [(line("vessel").label, vessel)]
    facts += [
        (line(key).label, layout.shown(key, fields)) for key in ("imo", "port", "voyage", "commodity", "survey_no")
    ]
    facts += [(phrase("started_on"), dates[0])] if dates else []
    facts += (
        [(phrase("report_interim_date" if statement.is_interim else "finished_on"), dates[-1])] if dates[1:] else []
    )
    if revision := statement.revision:
        facts.append((phrase("revision_number", number=revision.number), revision.supersedes))
        facts += [(line("revised_on").label, revision.dated), (line("revision_reason").label, revision.reason)]
        facts.append((phrase("revision_changed"), joined(*revision.changes, between="; ")))
    subject = " · ".join(filter(None, map(fields.text, ("vessel", "survey_no")))) or _workbook_name(statement)
    if statement.is_interim:  # first, as a long subject is cut short
        subject = f"{phrase('report_interim').say(writer.firm.languages[0])} · {subject}"
    return declarations(fields) | {
        "statement": statement,
        "company": writer.firm.name or fields.text("firm"),
        "subject": subject,
        "fingerprint": statement.fingerprint[:16],
        "facts": [(label, value) for label, value in facts if value is not None],
        "text": {"vessel": vessel, "refusal": refusal_in_one_line(fields, writer.firm.languages[0])}
        | {key: fields.text(key) for key in ("port", "remarks", "disputed", "tables_issued")},
        "surveyor": next(
            filter(None, (result.survey.fields.text("surveyor") for result in reversed(statement.surveys))), None
        ),
        "master": next(
            filter(None, (result.survey.fields.text("master") for result in reversed(statement.surveys))), None
        ),
        "masters_figure": fields.number("masters_figure"),
        "reservations": reservations(statement),
        "copy": None,
    }


def _headline(statement: Statement) -> dict[str, Any]:
    """That it is a draft is told in the label, which a firm's own templates print too."""

    def labelled(key: str) -> Text:
        return joined(phrase("draft"), phrase(key), between=". ") if queries(statement) else phrase(key)

    if (cargo := statement.cargo) is not None:
        uncertainty = statement.lines["expanded_uncertainty"].value
        label = labelled(f"{'report_interim' if statement.is_interim else 'cargo'}_{statement.operation or 'loading'}")
        if lacks_its_start(statement):
            label = phrase("weight_part_only", label=label)
        return {"label": label, "tonnes": cargo, "uncertainty": uncertainty, "words": in_words(abs(cargo))}
    net = statement.sequence[0].net.value
    return {"label": labelled("net_only"), "tonnes": net, "uncertainty": None, "words": phrase("no_cargo_figure")}


def _is_a_start_alone(statement: Statement) -> bool:
    return statement.cargo is None and all(result.stage.phase == STARTING.phase for result in statement.surveys)


def _forms(statement: Statement, firm: Firm) -> dict[str, Any]:
    """The forms, for a template.

    `short` has the grids of a starting survey alone, which are printed without the forms' names.
    """
    forms = full_forms(statement) if firm.full_forms else filled_forms(statement)
    is_short = _is_a_start_alone(statement) and not firm.full_forms
    return {"forms": forms, "short": [grid for form in forms for grid in form.grids] if is_short else []}


def _standards(firm: Firm) -> dict[str, Text]:
    return {
        "standards": phrase("used_standards" if firm.cite_gost else "report_code_alone"),
        "uncertainty_note": phrase("uncertainty_note" if firm.cite_gost else "report_uncertainty_note"),
    }


def _for_the_master(statement: Statement, facts: Sequence[tuple[Text, object]]) -> dict[str, Any]:
    """The letter's facts lack the changed inputs, which are named by their cells."""
    his, ours = statement.fields.number("masters_figure"), statement.cargo
    return {
        "letter_facts": [fact for fact in facts if fact[0] is not phrase("revision_changed")],
        "masters_difference": None if his is None or ours is None else ours - his,
    }


def report_context(statement: Statement, writer: DocumentWriter) -> dict[str, Any]:
    results, language, done = statement.surveys, writer.firm.languages[0], set[int]()
    ends = statement.sequence[:1] + statement.sequence[1:][-1:]
    deepest = max(
        statement.fields.number("summer_draught") or 0, *(result.lines["draught_ap"].value for result in ends)
    )
    calculation = [(result.stage.label, list(worked([result.net], done, language, 1))) for result in results]
    closing = [statement.lines[key] for key in ("cargo", "constant", "cargo_estimate") if key in statement.lines]
    calculation += [(phrase("title_E"), list(worked(closing, done, language, 0)))] if closing else []
    figures = [
        key
        for key in (
            "form_cargo_correction",
            "light_ship",
            "constant",
            "cargo_estimate",
            "shore_figure",
            "bill_of_lading",
        )
        if layout.shown(key, statement.fields, statement)
    ]
    own_form = [phrase("used_own_form")] if statement.layout else []
    heading = heading_of(statement, writer)
    return {
        **heading,
        **_forms(statement, writer.firm),
        **_standards(writer.firm),
        **_for_the_master(statement, heading["facts"]),
        "title": phrase("report_interim_title" if statement.is_interim else "report_title"),
        "told_once": is_told_once(statement),
        "draft": bool(queries(statement)),
        "headline": _headline(statement),
        "summary": renumbered(layout.summary_grid(statement)),
        "figures": [(layout.with_unit(line(key)), layout.shown(key, statement.fields, statement)) for key in figures],
        "drawings": [
            (writer.drawing("ship.svg.j2", drawn := ship_drawing(result, deepest)), drawn["caption"]) for result in ends
        ],
        "budget": layout.budget_grid(statement),
        "instruments": layout.paired_grid(results, map(line, INSTRUMENTS), False, phrase("instruments")),
        "tables_used": [*own_form, *statement.tables_used],
        "calculation": calculation,
    }
