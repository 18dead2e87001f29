"""The voyage report, and a ship's constant certificate."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from drafts.model.lines import CATEGORIES, GEAR, line
from drafts.model.records.result import FindingRecord, SurveyFigure, SurveyRecord
from drafts.model.summary import Summary, day_of, sequence_of
from drafts.model.wording.text import LANGUAGES, Text, joined, phrase
from drafts.reconcile.bridge import Item
from drafts.reconcile.diagnosis.causes import Cause
from drafts.reconcile.history import History
from drafts.reconcile.voyage import Reconciliation
from drafts.writing.documents.drawings import stepped_bars, waterfall
from drafts.writing.documents.parties import Names, date_of, port_of, whose_figures
from drafts.writing.documents.writer import DocumentWriter, Files
from drafts.writing.layout import Grid, Row

CERTIFICATE_ROWS = 300
LEAST_SHOWN = 0.05  # tonnes, in a sentence with one decimal
_COMPARED: dict[str, SurveyFigure | None] = {
    "quarter_mean": "quarter_mean_m",
    "trim": "trim_m",
    "sag": "sag_m",
    "table_displacement": "table_displacement_t",
    "total_trim": "total_trim_t",
    "density": "density",
    "displacement": "displacement_t",
    **dict.fromkeys((*CATEGORIES, *GEAR)),
    "deductibles": "deductibles_t",
    "net_displacement": "net_displacement_t",
}


def joint_fingerprint(fingerprints: Iterable[str]) -> str:
    return hashlib.sha256("".join(fingerprints).encode()).hexdigest()[:16]


def voyage_documents(voyage: Reconciliation, writer: DocumentWriter, remarks: Sequence[str] = ()) -> Files:
    """The voyage report. `remarks` are on the ports whose issued reports are not what their workbooks give today."""
    results, gap = voyage.results, voyage.gap
    names = Names.of(voyage)
    bridge = [replace(item, condition=names.put_into(item.condition)) for item in voyage.bridge]
    particulars = _particulars(voyage, writer, [names.put_into(remark) for remark in remarks])
    parties = [(phrase("load_port"), whose_figures(port)) for port in voyage.loads]
    parties += [(phrase("discharge_port"), whose_figures(port)) for port in voyage.discharges]
    our_firms = (result["firm"] for result in results if Summary.of(result).is_ours)
    percent = 100 * gap.cargo / voyage.loaded
    context = {
        "voyage": voyage,
        "company": writer.firm.name or next(filter(None, our_firms), None),
        "subject": " · ".join(filter(None, (voyage.stated("vessel"), voyage.stated("voyage")))),
        "fingerprint": joint_fingerprint(result["fingerprint"] for result in results),
        "copy": None,
        "particulars": particulars,
        "parties": [joined(*party, between=" — ") for party in parties],
        "facts": particulars + [(label, writer.pages.plain(whose)) for label, whose in parties],  # for older templates
        "tone": "suspicious" if _queried(voyage) else voyage.verdict,
        "percent": percent,
        "beside": _beside(percent, voyage.uncertainty),
        "tag": joined(
            phrase(voyage.verdict), phrase("voyage_provisional") if voyage.provisional else None, between=", "
        ),
        "finding": _finding(voyage),
        "t": _wording(voyage, writer.firm.cite_gost),
        "draft": phrase("draft") if _queried(voyage) else None,
        "headline": phrase("cargo_difference"),
        "sentences": [_what_differs(voyage), _where_it_lies(voyage), _why(voyage), names.put_into(_what_next(voyage))],
        "account_chart": _account_chart(voyage, writer),
        "claim": _claim(voyage, writer),
        "causes": [names.put_into(_with_share(cause)) for cause in voyage.causes],
        "seconds": [names.put_into(second.verdict) for second in voyage.seconds],
        "differences": _differences(voyage, writer),
        "quantities": _quantities(voyage, writer),
        "side_by_side": _side_by_side(voyage, writer),
        "chart": writer.drawing(
            "bridge.svg.j2", waterfall(bridge, voyage.limit, 200 if writer.firm.languages == ("en",) else 300)
        ),
        "bridge": _bridge(bridge, gap.cargo, writer),
        "reservations": _reservations(voyage),
    }
    return writer.both("report", "voyage.j2", context, day_of(results[-1]["finished"]))


def _reservations(voyage: Reconciliation) -> list[Text]:
    return [
        joined(port_of(result), _stored(item))
        for result in voyage.results
        for item in result["findings"]
        if item["severity"] == "reservation" and not item.get("query")
    ]


def _queried(voyage: Reconciliation) -> list[str | Text]:
    """The ports that have an open query."""
    return [port_of(result) for result in voyage.results if any(item.get("query") for item in result["findings"])]


def _particulars(voyage: Reconciliation, writer: DocumentWriter, remarks: Sequence[Text]) -> list[tuple[Text, object]]:
    facts: list[tuple[Text, object]] = [(phrase("voyage_as_issued"), writer.pages.plain(remark)) for remark in remarks]
    if queried := _queried(voyage):
        facts.append((phrase("open_queries"), writer.pages.plain(joined(queried))))
    facts += [
        (line(key).label, text) for key in ("vessel", "imo", "voyage", "commodity") if (text := voyage.stated(key))
    ]
    return facts


def _beside(percent: float, uncertainty: float | None) -> Text:
    if uncertainty is None:
        return phrase("voyage_percent", percent=percent)
    return phrase("difference_beside", percent=percent, uncertainty=uncertainty)


def _wording(voyage: Reconciliation, cite_gost: bool) -> Callable[..., Text]:
    """A firm's older voyage.j2 takes it that there is an uncertainty, and that only bilge water explains.

    That the report is a draft is told in the headline's label, as such a template has no banner.
    """

    def worded(key: str, /, **values: Any) -> Text:
        if key == "cargo_difference" and _queried(voyage):
            return joined(phrase("draft"), phrase(key), between=". ")
        if key == "voyage_basis" and not cite_gost:
            return phrase("voyage_basis_without_gost")
        if key == "difference_beside":
            return _beside(**values)
        return _finding(voyage) if key == f"verdict_{voyage.verdict}" else phrase(key, **values)

    return worded


def _dry_tonnes_differ(voyage: Reconciliation) -> bool:
    dry = voyage.dry
    return dry is not None and abs(dry[1] - dry[0]) >= voyage.limit


def _finding(voyage: Reconciliation) -> Text:
    if voyage.verdict == "agrees" and voyage.provisional:
        return phrase("arrival_agrees")
    if voyage.verdict == "agrees" and _dry_tonnes_differ(voyage):
        return phrase("only_wet_tonnes_agree")
    if voyage.verdict == "explained" and any(cause.code == "moisture" for cause in voyage.causes):
        return phrase("voyage_dry_agrees")
    return phrase(f"verdict_{voyage.verdict}")


def _what_differs(voyage: Reconciliation) -> Text:
    gap, limit = voyage.gap, voyage.limit
    by_surveys = not voyage.gap.has_tonnage_alone
    if voyage.provisional and by_surveys:
        cargo = phrase("arrival_differs", net=sum(gap.legs), limit=limit, estimate=voyage.discharged)
    else:
        figures = {"loaded": voyage.loaded, "discharged": voyage.discharged, "difference": gap.cargo}
        cargo = phrase("voyage_differs", limit=limit, **figures)
    cargo = joined(cargo, phrase("load_is_estimated") if gap.ports[0].assumed else None, between=" ")
    elsewhere = voyage.verdict == "suspicious" and abs(gap.cargo) < limit and not voyage.provisional
    return joined(cargo, phrase("voyage_differs_elsewhere") if elsewhere else None, between=" ")


def _where_it_lies(voyage: Reconciliation) -> Text:
    """The laden and the light ship's shares of the cargo difference, which add up to it."""
    if voyage.gap.has_tonnage_alone:
        return phrase("voyage_split_unknown")
    gap = voyage.gap
    laden, light = sum(gap.legs), gap.ports[0].starting - gap.ports[-1].finishing
    rest = gap.cargo - laden - light
    assumed = gap.ports[0].assumed or gap.ports[-1].assumed
    direction = phrase("voyage_light_heavier" if light < 0 else "voyage_light_lighter")
    return joined(
        phrase("voyage_split", laden=laden, light=light),
        direction if abs(light) >= LEAST_SHOWN and not assumed else None,
        phrase("voyage_split_rest", tonnes=rest) if abs(rest) >= LEAST_SHOWN else None,
        phrase("voyage_split_assumed") if assumed else None,
        phrase("voyage_split_no_blame") if voyage.verdict == "suspicious" else None,
        between=" ",
    )


def _light_ships_differ(voyage: Reconciliation) -> bool:
    return not voyage.gap.has_tonnage_alone and not voyage.provisional and abs(voyage.gap.constant) >= voyage.limit


def _why(voyage: Reconciliation) -> Text:
    if voyage.verdict == "agrees":
        return phrase("voyage_why_agrees")
    *entries, left = voyage.account
    if all(cause.code == "unexplained" for cause in voyage.causes):
        return phrase("voyage_why_light" if _light_ships_differ(voyage) else "voyage_why_unknown")
    causes = [phrase("voyage_share", cause=label, tonnes=tonnes) for label, tonnes in entries]
    return phrase("voyage_why", causes=joined(*causes, between="; "), left=left.tonnes)


def _what_next(voyage: Reconciliation) -> Text:
    if voyage.provisional:
        return phrase("voyage_ask_protest" if voyage.verdict == "suspicious" else "voyage_ask_light_survey")
    if voyage.verdict == "agrees":
        return phrase("voyage_ask_moisture" if _dry_tonnes_differ(voyage) else "voyage_ask_nothing")
    cause = next(iter(voyage.causes), None)
    if cause is None or cause.code == "unexplained":
        light = phrase("voyage_ask_light") if _light_ships_differ(voyage) else None
        return joined(light, phrase("voyage_ask_unexplained"), between=" ")
    if cause.code in ("bilge-water", "moisture", "constant-assumed"):
        return phrase(f"voyage_ask_{cause.code}")
    return phrase("voyage_ask_one", source=cause.source) if cause.source else phrase("voyage_ask_both")


def _capitalised(label: Text) -> Text:
    """The label with a capital first letter.

    A cause is worded for the middle of a sentence; in a chart it stands alone.
    """
    said = {language: label.say(language) for language in LANGUAGES}
    return Text(
        [f"{{{language}}}" for language in said], {key: text[:1].upper() + text[1:] for key, text in said.items()}
    )


def _account_chart(voyage: Reconciliation, writer: DocumentWriter) -> str:
    bars = stepped_bars([(_capitalised(label), tonnes) for label, tonnes in voyage.account], voyage.limit, 300)
    arrived = phrase("voyage_on_board" if voyage.provisional else "cargo_discharging")
    ends = (phrase("cargo_loading"), voyage.loaded), (arrived, voyage.discharged)
    return writer.drawing("account.svg.j2", bars | {"ends": ends})


def _claim(voyage: Reconciliation, writer: DocumentWriter) -> Grid | None:
    if not (claim := voyage.claim):
        return None
    entries = [
        (line("bill_of_lading").label, claim.bill_of_lading, ""),
        (phrase("voyage_shortage"), claim.shortage, ""),
        (phrase("voyage_allowance_of", percent=claim.percent), claim.allowance, ""),
        (phrase("voyage_excess"), claim.excess, "total"),
    ]
    rows = [Row(label, [writer.pages.number(tonnes)], None, phrase("t"), style) for label, tonnes, style in entries]
    title = joined(phrase("voyage_claim"), phrase("voyage_provisional") if voyage.provisional else None, between=", ")
    return Grid(rows, [phrase("by_estimate" if voyage.provisional else "by_survey")], title)


def _with_share(cause: Cause) -> Text:
    share = None if cause.code == "unexplained" else phrase("accounts_for", tonnes=cause.explains)
    return joined(cause.message, share, between=" ")


def _stored(item: FindingRecord) -> Text:
    """A finding's statement as result.json has it: in English, and in the firm's other language."""
    english = item["statement"]
    translated = item.get("statement_translation", english)
    return Text([text.replace("{", "{{").replace("}", "}}") for text in (english, translated, translated)])


def _ships_weights(voyage: Reconciliation) -> list[tuple[Text, float | None, float | None, float]]:
    """Each weight that both ports found: its name, the two figures and their difference."""
    if voyage.gap.has_tonnage_alone:
        return []
    gap, results = voyage.gap, voyage.results
    last_load, first_discharge = gap.ports[gap.arrival - 1], gap.ports[gap.arrival]
    entries: list[tuple[Text, float | None, float | None, float]]
    entries = [(phrase("net_loaded"), last_load.finishing, first_discharge.starting, gap.net)]
    if not voyage.provisional:  # else her constant is not yet measured
        entries.append((phrase("constant"), gap.ports[0].constant, gap.ports[-1].constant, gap.constant))
    for at, leg in enumerate(gap.legs):
        if at != gap.arrival - 1:
            passage = phrase("leg", start=port_of(results[at]), end=port_of(results[at + 1]))
            entries.append((passage, gap.ports[at].finishing, gap.ports[at + 1].starting, leg))
    return entries


def _differences(voyage: Reconciliation, writer: DocumentWriter) -> Grid:
    number = writer.pages.number
    entries = [(phrase("cargo"), voyage.loaded, voyage.discharged, voyage.gap.cargo), *_ships_weights(voyage)]
    rows = [
        Row(
            label,
            [
                number(load),
                number(discharge),
                number(change, signed=True),
                phrase("within" if abs(change) < voyage.limit else "beyond"),
            ],
            unit=phrase("t"),
            style="total" if abs(change) >= voyage.limit else "",
        )
        for label, load, discharge, change in entries
    ]
    if dry := voyage.dry:
        change = dry[1] - dry[0]
        judged = phrase("within" if abs(change) < voyage.limit else "beyond")
        rows.insert(
            1, Row(phrase("voyage_dry"), [*map(number, dry), number(change, signed=True), judged], unit=phrase("t"))
        )
    basis = "voyage_limit_allowance" if voyage.limit_is_allowance else "limit_agreed" if voyage.tolerance else "limit_r"
    limit = phrase(basis, limit=voyage.limit)
    return Grid(rows, [phrase("load_port"), phrase("discharge_port"), phrase("difference"), limit])


def _quantities(voyage: Reconciliation, writer: DocumentWriter) -> Grid:
    number, shore = writer.pages.number, line("shore_figure").label
    entries = [
        (joined(line("bill_of_lading").label, phrase("load_port"), between=", "), voyage.bill_of_lading, voyage.loaded),
        (
            joined(line("bill_of_lading").label, phrase("discharge_port"), between=", "),
            voyage.bill_of_lading,
            voyage.discharged,
        ),
        (joined(shore, phrase("load_port"), between=", "), voyage.declared("shore_figure_t", True), voyage.loaded),
        (
            joined(shore, phrase("discharge_port"), between=", "),
            voyage.declared("shore_figure_t", False),
            voyage.discharged,
        ),
    ]
    rows = [
        Row(
            label,
            [
                number(figure),
                number(ours),
                number(ours - figure, signed=True),
                number(100 * (ours / figure - 1), 2, True),
            ],
            unit=phrase("t"),
        )
        for label, figure, ours in entries
        if figure
    ]
    return Grid(rows, [phrase("declared"), phrase("by_survey"), phrase("difference"), "%"], phrase("other_figures"))


def _compared(survey: SurveyRecord | None, key: str) -> float | None:
    if survey is None:
        return None
    return survey.get(name) if (name := _COMPARED[key]) else survey["deductibles"].get(key)


def _side_by_side(voyage: Reconciliation, writer: DocumentWriter) -> Grid:
    surveys: list[Sequence[SurveyRecord | None]] = [sequence_of(result) or (None,) for result in voyage.results]
    arrival = voyage.gap.arrival
    light = [None if voyage.gap.ports[end].assumed else surveys[end][end] for end in (0, -1)]
    columns = [surveys[arrival - 1][-1], surveys[arrival][0], *light]
    rows = []
    for key, name in _COMPARED.items():
        item = line(key)
        values = [_compared(survey, key) for survey in columns]
        if any(values) or (name and any(value is not None for value in values)):
            shown = [writer.pages.number(value, item.decimals) for value in values]
            rows.append(Row(item.label, shown, item.number, item.unit, "total" if key == "net_displacement" else ""))
    head = [
        joined(phrase(state), phrase(port)) for state in ("loaded", "light") for port in ("load_port", "discharge_port")
    ]
    return Grid(rows, head, phrase("side_by_side"))


def _bridge(items: Sequence[Item], difference: float, writer: DocumentWriter) -> Grid:
    rows, condition, number = [], "", writer.pages.number
    for item in items:
        if str(item.condition) != condition:
            rows.append(Row(item.condition, style="section"))
            condition = str(item.condition)
        rows.append(Row(item.part, [None, number(item.tonnes, signed=True)], unit=phrase("t")))
        rows += [
            Row(name, [number(change / 1000, signed=True), None], style="detail")
            for name, change in item.tanks
            if change
        ]
    rows.append(Row(phrase("cargo_difference"), [None, number(difference, signed=True)], None, phrase("t"), "total"))
    return Grid(rows, [phrase("by_tank"), phrase("difference")], phrase("bridge_in_full"))


def certificate(history: History, writer: DocumentWriter) -> Files:
    """The Code's record of a ship's constants (line 090)."""
    shown, last = history.observations[-CERTIFICATE_ROWS:], history.observations[-1].survey
    rows = [
        Row(
            writer.pages.plain(joined(date_of(entry.date), entry.survey.port, between=", ")),
            [writer.pages.number(entry.value) + (" *" if entry.outlier else ""), entry.survey.surveyor, None, None],
            style="tall",
        )
        for entry in shown
    ]
    head = [
        joined(phrase("constant"), phrase("t"), between=", "),
        line("surveyor").label,
        phrase("chief_officers_signature"),
        phrase("surveyors_signature"),
    ]
    reported = [
        Row(
            writer.pages.plain(joined(date_of(reported.light_date), reported.port or reported.source, between=", ")),
            [writer.pages.number(reported.constant)],
        )
        for reported in history.reported[-CERTIFICATE_ROWS:]
    ]
    facts = [(line("vessel").label, history.name), (line("imo").label, last.imo)]
    facts.append((line("declared_constant").label, writer.pages.number(last.declared_constant)))
    context = {
        "company": writer.firm.name,
        "subject": history.name,
        "fingerprint": joint_fingerprint(entry.survey.fingerprint for entry in history.observations),
        "copy": None,
        "facts": [(label, value) for label, value in facts if value not in (None, "—")],
        "grid": Grid(rows, head, phrase("date_and_place"), tanks=True),
        "reported": Grid(reported, head[:1], phrase("certificate_reported")),
        "mean": history.mean,
        "count": sum(not entry.outlier for entry in history.observations),
        "outliers": any(entry.outlier for entry in shown),
    }
    return writer.both("constant-certificate", "certificate.j2", context, day_of(last.light_date))
