"""What the commands print. Results go to standard output; progress and messages to standard error."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Final

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TaskID, TimeRemainingColumn
from rich.progress import Progress as ProgressBar
from rich.table import Table
from rich.text import Text

from drafts.batch.outcome import Outcome, Progress
from drafts.model.lines import line
from drafts.model.records.result import FindingRecord, LearntResult, Result, Translated
from drafts.model.records.voyage import VoyageBrief, VoyageOutline, VoyageRecord
from drafts.model.summary import Summary, awaits_choice, place_of
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.wording.map_words import line_name
from drafts.model.wording.text import joined, phrase, say, word_file

TablesRecord = dict[str, Any]  # the report of check-tables, or a part of it
MOST_ROWS = 60
_COLOURS = {
    **dict.fromkeys(("ok", "agrees"), "green"),
    **dict.fromkeys(("reservations", "reservation", "query", "explained"), "yellow"),
    **dict.fromkeys(("rejected", "error", "suspicious", "differs"), "red"),
}
_NOT_READ = ("not-a-survey", "file-", "layout-", "computed-workbook")  # how the codes start
_SURVEY_FIGURES: Final = (
    "draught_fp_m",
    "draught_midship_m",
    "draught_ap_m",
    "trim_m",
    "sag_m",
    "quarter_mean_m",
    "table_displacement_t",
    "first_trim_t",
    "second_trim_t",
    "total_trim_t",
    "density",
    "displacement_t",
    "ballast_t",
    "deductibles_t",
    "form_correction_t",
    "net_displacement_t",
    "parcel_t",
)


def _console(errors: bool = False) -> Console:
    stream = sys.stderr if errors else sys.stdout
    return Console(file=stream, markup=False, highlight=False, emoji=False, width=None if stream.isatty() else 160)


def _text(value: object) -> Text:
    """Users' text can neither colour the terminal nor move its cursor."""
    if isinstance(value, Text):
        return value
    return Text(re.sub(r"[\0-\x1f\x7f-\x9f\u00a0]", " ", "" if value is None else str(value)))


def _say(text: str, errors: bool = False) -> None:
    _console(errors).print(_text(text), soft_wrap=True)


def words(key: str, language: str, /, **values: object) -> str:
    """A wording of `phrases/terminal.toml`."""
    return phrase(f"shown_{key}", **values).say(language)


def _state(key: str | None, language: str) -> Text:
    """A status, a verdict or an operation, in its colour."""
    known = f"shown_{key}" in word_file("phrases")
    return Text(words(key, language), _COLOURS.get(key, "")) if key and known else _text(key)


def _figure(value: float | None, language: str, spec: str = ".3f") -> str:
    return "" if value is None else say(float(value), language, spec)


def _translated(english: str, item: Translated, language: str) -> str:
    return english if language == "en" else item.get("translation") or english


def _stage(name: str, language: str) -> str:
    """The heading of a survey, from its name in a result."""
    phases = (STARTING.phase, INTERMEDIATE, FINISHING.phase)
    numbers = [int(number) for number in re.findall(r"\d+", name)] or [0, 1]
    stages = (Stage(phase, number) for number in numbers for phase in phases)
    stage = next((stage for stage in stages if stage.name == name), None)
    return stage.label.say(language) if stage and language != "en" else name.capitalize()


def _titles(keys: str, language: str) -> list[str]:
    """The headings of these keys. Each keeps its >, if it has one."""
    return [(">" if key.startswith(">") else "") + words(key.removeprefix(">"), language) for key in keys.split()]


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A title that starts with > heads a column of figures."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in titles:
        figures = title.startswith(">")
        table.add_column(
            title.removeprefix(">"), justify="right" if figures else "left", no_wrap=figures, overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_text, row))
    if table.row_count:
        _console().print(table, "")


@contextmanager
def progress_bar(hidden: bool, language: str = "en") -> Iterator[Progress]:
    columns = ("{task.description:10}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    bar, tasks = ProgressBar(*columns, console=_console(errors=True), disable=hidden), dict[str, TaskID]()

    def show(doing: str, done: int, total: int) -> None:
        if doing not in tasks:
            bar.start()
            wording = word_file("phrases").get(f"shown_doing_{doing.lower()}")
            tasks[doing] = bar.add_task(words(f"doing_{doing.lower()}", language) if wording else doing, total=total)
        bar.update(tasks[doing], completed=done)

    try:
        yield show
    finally:
        if tasks and not hidden:
            bar.stop()


def show_json(document: object) -> None:
    utf8 = (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
    print(json.dumps(document, ensure_ascii=not utf8, indent=1))


def _findings(findings: Sequence[FindingRecord], language: str, indent: str = "") -> None:
    for item in findings:
        kind = _state("query" if _is_query(item) else item["severity"], language)
        place, message = f" {place_of(item)}".rstrip(), _translated(item["message"], item, language)
        _console().print(Text(indent) + kind + _text(f"{place}: {message}"), soft_wrap=True)


def _is_query(item: FindingRecord) -> bool:
    return bool(item["query"] and item["severity"] == "reservation")


def _queries(findings: Sequence[FindingRecord], language: str) -> list[FindingRecord]:
    """Shows each with what it would explain. Gives the findings that are still to be shown."""
    rest = [item for item in findings if not _is_query(item)]
    for query in filter(_is_query, findings):
        _findings([query], language)
        if query["also"]:
            _say(f"  {phrase('other_suspects', places=[place_of(place) for place in query['also']]).say(language)}")
        cell = {"sheet": query["sheet"], "cell": query["cell"]}
        if explained := [item for item in rest if item["severity"] == "reservation" and item["explained_by"] == cell]:
            _say(f"  {phrase('query_explains').say(language)}:")
            _findings(explained, language, indent="    ")
            rest = [item for item in rest if item not in explained]
        _say("")
    return rest


def _headline(result: Result, language: str) -> None:
    states = [_state(state, language).plain for state in (result["operation"], result["status"])]
    _say(" · ".join(filter(None, (result["source"], result["vessel"], result["port"], *states))))
    if awaits_choice(result):
        _say(phrase("awaits_choice").say(language))
    if result["cargo_t"] is not None and result["basis"] == "reported":
        _say(words("cargo_reported", language, tonnes=float(result["cargo_t"])))
    elif result["cargo_t"] is not None:
        _say(words("cargo", language, tonnes=float(result["cargo_t"]), within=result["uncertainty"]["expanded_t"]))
    if by_the_form := result["form_cargo_correction_t"]:
        _say(words("corrected", language, line=line("form_cargo_correction").label, tonnes=float(by_the_form)))
    if result["dry_cargo_t"] is not None:
        _say(words("dry_cargo", language, tonnes=float(result["dry_cargo_t"])))
    if claim := result["claim"]:
        custom = words("by_custom", language) if result["trade_allowance_percent"] is None else ""
        shortage, allowance, excess = claim["shortage_t"], claim["allowance_t"], claim["excess_t"]
        _say(words("claim", language, custom=custom, shortage=shortage, allowance=allowance, excess=excess))
    for key, tonnes in (("constant", result["constant_t"]), ("cargo_estimate", result["cargo_estimate_t"])):
        if tonnes is not None:
            _say(words(key, language, tonnes=float(tonnes)))


def show_result(result: Result, language: str = "en") -> None:
    rest = _queries(result["findings"], language)
    _headline(result, language)
    surveys = result["surveys"]
    rows = []
    for name in _SURVEY_FIGURES:
        item, figures = line(name.removesuffix("_m").removesuffix("_t")), [survey[name] for survey in surveys]
        if any(figure is not None for figure in figures):
            shown = (_figure(figure, language, f".{item.decimals}f") for figure in figures)
            rows.append([item.number, item.label.say(language), say(item.unit, language), *shown])
    _say("")
    _table([words("line", language), "", "", *(f">{_stage(survey['stage'], language)}" for survey in surveys)], rows)
    _findings(rest, language)


def show_learnt(result: LearntResult, language: str = "en") -> None:
    rows = [
        [
            _stage(entry["stage"] or "", language),
            line_name(entry["line"]).say(language),
            f"{entry['sheet']}!{entry['cell']}" if entry["sheet"] else entry["cell"] or words("not_found", language),
            *(_figure(entry[key], language) for key in ("theirs", "ours", "difference")),
            _state({True: "agrees", False: "differs"}.get(entry["agrees"]), language),
        ]
        for entry in result["proof"] or ()
    ]
    _table([*_titles("survey line cell >your_form >our_figure >difference", language), ""], rows)
    if (layout := result["layout"]) and layout["map"]:
        _say(words("saved_map", language, map=layout["map"]))
    elif layout:
        _say(words(f"map_{layout['state']}", language))
    elif not any(item["code"].startswith(_NOT_READ) for item in result["findings"]):
        _say(words("our_layout", language))
    _headline(result, language)
    _findings(result["findings"], language)
    if result["map_file"]:
        _say(words("check_map", language, file=result["map_file"]))


def show_rejected(results: Sequence[Result], as_json: bool, language: str = "en") -> None:
    if as_json:
        show_json({"verdict": None, "rejected": list(results)})
    for result in () if as_json else results:
        show_result(result, language)


def _verdict(voyage: VoyageOutline, language: str) -> Text:
    verdict = _state(voyage["verdict"], language)
    if voyage.get("provisional"):
        verdict.append(f", {phrase('voyage_provisional').say(language)}")
    return verdict


def _voyages(voyages: Iterable[VoyageOutline], language: str) -> None:
    rows = [
        [
            " ".join(filter(None, (voyage["vessel"], voyage["voyage"]))),
            _figure(voyage["cargo_difference_t"], language, "+.1f"),
            _figure(voyage["net_displacement_difference_t"], language, "+.1f"),
            _figure(voyage["constant_difference_t"], language, "+.1f"),
            _figure(voyage["limit_t"], language, ".1f"),
            _verdict(voyage, language),
        ]
        for voyage in voyages
    ]
    _table(_titles("voyage >cargo_t >net_t >constant_t >limit_t verdict", language), rows)


def show_voyage(voyage: VoyageRecord, language: str = "en") -> None:
    _voyages([voyage], language)
    rows = (
        [_translated(item["item"], item, language), _figure(item["t"], language, "+.3f")] for item in voyage["bridge"]
    )
    _table(_titles("bridge >t", language), rows)
    for cause in voyage["causes"]:
        _say(_translated(cause["message"], cause, language))


def _table_term(english: str, language: str) -> str:
    """Our own name for a table or a column, which a report has in English. A tank's name stays as it is."""
    terms = (phrase(key) for key in word_file("phrases") if key.startswith("table_") and language != "en")
    return next((term.say(language) for term in terms if term.wordings[0].lower() == english.lower()), english)


def _table_row(table: TablesRecord, language: str) -> list[object]:
    headed = table.get("header") and words("headed", language, header=table["header"], level=table["level_header"])
    across = f"{table['across']} {' '.join(f'{value:g}' for value in table['columns'])}" if table["across"] else ""
    unusable = "" if table["usable"] else words("unusable", language)
    first, last = (_figure(table[key], language, ".6g") for key in ("from_m", "to_m"))
    least, most = (_figure(table[key], language, ".6g") for key in ("least", "most"))
    return [
        _table_term(table["title"], language),
        f"{table['sheet']}!{table['cell']}",
        table["rows"],
        words("levels", language, by=_table_term(table["by"], language).lower(), first=first, last=last),
        words("least_to_most", language, least=least, most=most, unit=table["unit"]),
        "; ".join(filter(None, (unusable, headed, across, *table["conventions"]))),
    ]


def show_tables(report: TablesRecord, language: str = "en") -> None:
    rows = [_table_row(table, language) for table in report["tables"]]
    _table(_titles("table at >rows range values conventions", language), rows)
    _unread(report["not_understood"], language)
    if report["set_aside"]:
        _say(words("set_aside", language, names=[columns["name"] for columns in report["set_aside"]]))
    _findings(report["findings"], language)
    more = words("lesser", language, count=report["findings_left_out"]) if report["findings_left_out"] else ""
    unread, findings = len(report["not_understood"]), len(report["findings"])
    _say(words("table_totals", language, tables=len(rows), unread=unread, findings=findings, more=more))
    for path in filter(None, (report["curves_file"], report["workbook_file"])):
        _say(words("written", language, file=path))
    if report["workbook_left_out"]:
        _say(words("left_out", language, tables="; ".join(report["workbook_left_out"])))
    can, lacks = ("; ".join(report["for_a_survey"][key]) for key in ("can", "lacks"))
    _say(words("can" if can else "cannot", language, what=can))
    _say(words("lacks" if lacks else "lacks_nothing", language, what=lacks))


def _unread(blocks: Sequence[TablesRecord], language: str) -> None:
    """The same columns on page after page take one row."""
    alike: dict[tuple[str, str], list[TablesRecord]] = {}
    for block in sorted(blocks, key=lambda block: block["what"] == "columns"):
        alike.setdefault((block["what"], block["heading"]), []).append(block)
    rows = []
    for (what, heading), group in alike.items():
        places = ", ".join(f"{block['sheet']}!{block['range']}" for block in group[:6])
        more = words("more_places", language, count=len(group) - 6) if group[6:] else ""
        kind = words(f"unread_{what.replace(' ', '_')}", language)
        rows.append([kind, heading, sum(block["numbers"] for block in group), places + more])
    _table(_titles("not_understood under >numbers at", language), rows)


def _survey_row(survey: Summary, language: str) -> list[object]:
    status = "query" if survey.queries and survey.status != "rejected" else survey.status
    figures = _figure(survey.cargo, language), _figure(survey.uncertainty, language, ".0f")
    return [survey.source, survey.vessel, _state(survey.operation, language), *figures, _state(status, language)]


def _transhipments(outcome: Outcome, computed: set[str], language: str) -> None:
    rows = [
        [
            " ".join(filter(None, (one.vessel, one.voyage))),
            *(_figure(tonnes, language, ".1f") for tonnes in (one.total, one.ship.tonnes if one.ship else None)),
            _figure(one.difference, language, "+.1f"),
            _figure(one.limit, language, ".1f"),
            Text(phrase(f"barges_{one.verdict}").say(language).lower(), _COLOURS.get(one.verdict, "")),
        ]
        for one in outcome.transhipments
        if one.verdict == "suspicious" or computed & {*one.sources, one.ship and one.ship.source}
    ]
    _table(_titles("transhipment >barges_t >ship_t >difference_t >limit_t verdict", language), rows[:MOST_ROWS])
    for one in [one for one in outcome.transhipments if one.near_misses and one.verdict != "agrees"][:MOST_ROWS]:
        _say(f"{one.vessel}: {say(one.remark, language)}")


def _cause(voyage: VoyageBrief, language: str) -> str:
    cause = phrase(f"named_{voyage['cause']}").say(language)
    blame = cause if voyage["cause"] == "unexplained" else words("consistent_with", language, cause=cause)
    ending = words("in_workbook", language, source=voyage["culprit"]) if voyage["culprit"] else "."
    return f"{voyage['vessel'] or voyage['load'][0]} {voyage['voyage'] or ''}: {blame}{ending}"


def show_outcome(outcome: Outcome, output: Path, *, as_json: bool, quiet: bool, language: str = "en") -> None:
    """The tables show what this run did, and what still needs attention."""
    asked = [(survey.source, *query) for survey in outcome.surveys for query in survey.queries]
    for source, place, message in asked[:MOST_ROWS]:
        _say(words("query_in", language, place=joined(source, place, between=", "), message=message), errors=True)
    for message in outcome.messages[:MOST_ROWS]:
        _say(message, errors=True)
    if as_json:
        show_json(outcome.as_json())
    rejected = [survey for survey in outcome.surveys if survey.status == "rejected"]
    for survey in rejected[:MOST_ROWS]:
        _say(words("is_rejected", language, source=survey.source, why=survey.headline), errors=True)
    if not as_json and not quiet:
        _surveys_of_run(outcome, rejected, language)
        _voyages_of_run(outcome, language)
        counts = {"surveys": len(outcome.surveys), "computed": len(set(outcome.computed)), "rejected": len(rejected)}
        counts |= {"voyages": len(outcome.voyages), "suspicious": len(outcome.suspicious)}
        _say(words("totals", language, index=output / "index.html", **counts))


def _surveys_of_run(outcome: Outcome, rejected: list[Summary], language: str) -> None:
    """Those with queries come first, then the rejected, then the others that this run calculated."""
    computed = set(outcome.computed)
    accepted = [survey for survey in outcome.surveys if survey.status != "rejected"]
    surveys = [survey for survey in accepted if survey.queries] + rejected
    surveys += [survey for survey in accepted if survey.source in computed and not survey.queries]
    rows = (_survey_row(survey, language) for survey in surveys[:MOST_ROWS])
    _table(_titles("workbook vessel operation >cargo_t >uncertainty_t status", language), rows)


def _voyages_of_run(outcome: Outcome, language: str) -> None:
    computed = set(outcome.computed)
    voyages = [outcome.voyages[folder] for folder in dict.fromkeys(outcome.suspicious + outcome.reconciled)][:MOST_ROWS]
    _voyages(voyages, language)
    _transhipments(outcome, computed, language)
    for voyage in (voyage for voyage in voyages if voyage["cause"]):
        _say(_cause(voyage, language))
    unpaired = [entry for entry in outcome.unpaired if entry.source in computed and entry.kind != "rejected"]
    for entry in unpaired[:MOST_ROWS]:
        _say(f"{entry.source}: {say(entry.reason, language)}")
