"""The voyage report, and a ship's constant certificate."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any

from drafts.model.lines import CATEGORIES, GEAR, line
from drafts.model.summary import day_of, sequence_of
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.diagnosis.causes import Cause
from drafts.reconcile.history import History
from drafts.reconcile.voyage import Reconciliation
from drafts.writing.documents.drawings import stepped_bars, waterfall
from drafts.writing.documents.press import Files, Press
from drafts.writing.layout import Grid, Row

CERTIFICATE_ROWS = 300
_COMPARED = {
    "quarter_mean": "quarter_mean_m",
    "trim": "trim_m",
    "sag": "sag_m",
    "table_displacement": "table_displacement_t",
    "total_trim": "total_trim_t",
    "density": "density",
    "displacement": "displacement_t",
    **dict.fromkeys((*CATEGORIES, *GEAR), ""),
    "deductibles": "deductibles_t",
    "net_displacement": "net_displacement_t",
}


def _fingerprint(fingerprints: Iterable[str]) -> str:
    return hashlib.sha256("".join(fingerprints).encode()).hexdigest()[:16]


def voyage_documents(voyage: Reconciliation, press: Press, remarks: Sequence[str] = ()) -> Files:
    """`remarks` are on the ports whose issued reports are not what their workbooks give today."""
    results, gap = voyage.results, voyage.gap
    told = {key: voyage.stated(key) for key in ("vessel", "imo", "voyage", "commodity", "firm")}
    facts: list[tuple[Text, object]] = [
        (line(key).label, told[key]) for key in ("vessel", "imo", "voyage", "commodity") if told[key]
    ]
    for key, own in (("loaded_at", voyage.loads), ("discharged_at", voyage.discharges)):
        calls = (joined(port["port"] or port["source"], _date(port["finished"]), between=", ") for port in own)
        facts.append((phrase(key), press.pages.plain(joined(*calls, between="; "))))
    if asked := [own["source"] for own in results if any(item.get("query") for item in own["findings"])]:
        facts.insert(0, (phrase("draft"), press.pages.plain(joined(phrase("open_queries"), asked))))
    facts[:0] = [(phrase("voyage_as_issued"), remark) for remark in remarks]
    percent = 100 * gap.cargo / voyage.loaded
    context = {
        "voyage": voyage,
        "company": press.firm.name or told["firm"],
        "subject": " · ".join(filter(None, (told["vessel"], told["voyage"]))),
        "fingerprint": _fingerprint(result["fingerprint"] for result in results),
        "copy": None,
        "facts": facts,
        "percent": percent,
        "beside": _beside(percent, voyage.uncertainty),
        "tag": joined(
            phrase(voyage.verdict), phrase("voyage_provisional") if voyage.provisional else None, between=", "
        ),
        "finding": _finding(voyage),
        "t": _wording(voyage),
        "sentences": [_what_differs(voyage), _why(voyage), _what_next(voyage)],
        "account_chart": _account_chart(voyage, press),
        "claim": _claim(voyage, press),
        "causes": [_with_share(cause) for cause in voyage.causes],
        "differences": _differences(voyage, press),
        "quantities": _quantities(voyage, press),
        "side_by_side": _side_by_side(voyage, press),
        "chart": press.drawing(
            "bridge.svg.j2", waterfall(voyage.bridge, voyage.limit, 200 if press.firm.languages == ("en",) else 300)
        ),
        "bridge": _bridge(voyage, press),
        "reservations": [
            joined(result["port"] or result["source"], _stored(item))
            for result in results
            for item in result["findings"]
            if item["severity"] == "reservation" and not item.get("query")
        ],
    }
    return press.both("report", "voyage.j2", context, day_of(results[-1]["finished"]))


def _beside(percent: float, uncertainty: float | None) -> Text:
    if uncertainty is None:
        return phrase("voyage_percent", percent=percent)
    return phrase("difference_beside", percent=percent, uncertainty=uncertainty)


def _wording(voyage: Reconciliation) -> Callable[..., Text]:
    """A firm's older voyage.j2 takes it that there is an uncertainty, and that only bilge water explains."""

    def worded(key: str, /, **values: Any) -> Text:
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
    if voyage.provisional:
        cargo = phrase("arrival_differs", net=sum(gap.legs), limit=limit, estimate=voyage.discharged)
    else:
        figures = {"loaded": voyage.loaded, "discharged": voyage.discharged, "difference": gap.cargo}
        cargo = phrase("voyage_differs", limit=limit, **figures)
    cargo = joined(cargo, phrase("load_is_estimated") if gap.ports[0].assumed else None, between=" ")
    elsewhere = voyage.verdict == "suspicious" and abs(gap.cargo) < limit and not voyage.provisional
    return joined(cargo, phrase("voyage_differs_elsewhere") if elsewhere else None, between=" ")


def _why(voyage: Reconciliation) -> Text:
    if voyage.verdict == "agrees":
        return phrase("voyage_why_agrees")
    *entries, left = voyage.account
    if all(cause.code == "unexplained" for cause in voyage.causes):
        return phrase("voyage_why_unknown")
    causes = [phrase("voyage_share", cause=label, tonnes=tonnes) for label, tonnes in entries]
    return phrase("voyage_why", causes=joined(*causes, between="; "), left=left.tonnes)


def _what_next(voyage: Reconciliation) -> Text:
    if voyage.provisional:
        return phrase("voyage_ask_protest" if voyage.verdict == "suspicious" else "voyage_ask_light_survey")
    if voyage.verdict == "agrees":
        return phrase("voyage_ask_moisture" if _dry_tonnes_differ(voyage) else "voyage_ask_nothing")
    cause = next(iter(voyage.causes), None)
    if cause is None or cause.code == "unexplained":
        return phrase("voyage_ask_unexplained")
    if cause.code in ("bilge-water", "moisture", "constant-assumed"):
        return phrase(f"voyage_ask_{cause.code}")
    return phrase("voyage_ask_one", source=cause.source) if cause.source else phrase("voyage_ask_both")


def _account_chart(voyage: Reconciliation, press: Press) -> str:
    bars = stepped_bars(voyage.account, voyage.limit, 300)
    arrived = phrase("voyage_on_board" if voyage.provisional else "cargo_discharging")
    ends = (phrase("cargo_loading"), voyage.loaded), (arrived, voyage.discharged)
    return press.drawing("account.svg.j2", bars | {"ends": ends})


def _claim(voyage: Reconciliation, press: Press) -> Grid | None:
    if not (claim := voyage.claim):
        return None
    entries = [
        (line("bill_of_lading").label, claim.bill_of_lading, ""),
        (phrase("voyage_shortage"), claim.shortage, ""),
        (phrase("voyage_allowance_of", percent=claim.percent), claim.allowance, ""),
        (phrase("voyage_excess"), claim.excess, "total"),
    ]
    rows = [Row(label, [press.pages.number(tonnes)], None, phrase("t"), style) for label, tonnes, style in entries]
    title = joined(phrase("voyage_claim"), phrase("voyage_provisional") if voyage.provisional else None, between=", ")
    return Grid(rows, [phrase("by_estimate" if voyage.provisional else "by_survey")], title)


def _date(text: str | None) -> date | None:
    return day.date() if (day := day_of(text)) else None


def _with_share(cause: Cause) -> Text:
    share = None if cause.code == "unexplained" else phrase("accounts_for", tonnes=cause.explains)
    return joined(cause.message, share, between=" ")


def _stored(item: dict[str, Any]) -> Text:
    """A finding's statement as result.json has it: in English, and in the firm's other language."""
    english = item["statement"]
    own = item.get("statement_translation", english)
    return Text([text.replace("{", "{{").replace("}", "}}") for text in (english, own, own)])


def _differences(voyage: Reconciliation, press: Press) -> Grid:
    gap, results, number = voyage.gap, voyage.results, press.pages.number
    last_load, first_discharge = gap.ports[gap.arrival - 1], gap.ports[gap.arrival]
    entries = [
        (phrase("cargo"), voyage.loaded, voyage.discharged, gap.cargo),
        (phrase("net_loaded"), last_load.finishing, first_discharge.starting, gap.net),
        (phrase("constant"), gap.ports[0].constant, gap.ports[-1].constant, gap.constant),
    ]
    if voyage.provisional:  # her constant is not yet measured
        entries.pop()
    for at, leg in enumerate(gap.legs):
        if at != gap.arrival - 1:
            start, end = (results[port]["port"] or results[port]["source"] for port in (at, at + 1))
            entries.append(
                (phrase("leg", start=start, end=end), gap.ports[at].finishing, gap.ports[at + 1].starting, leg)
            )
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


def _quantities(voyage: Reconciliation, press: Press) -> Grid:
    number, shore = press.pages.number, line("shore_figure").label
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


def _side_by_side(voyage: Reconciliation, press: Press) -> Grid:
    surveys, arrival = [sequence_of(result) for result in voyage.results], voyage.gap.arrival
    light = [{} if voyage.gap.ports[end].assumed else surveys[end][end] for end in (0, -1)]
    columns = [surveys[arrival - 1][-1], surveys[arrival][0], *light]
    rows = []
    for key, name in _COMPARED.items():
        item = line(key)
        values = [survey.get(name) if name else (survey.get("deductibles") or {}).get(key) for survey in columns]
        if any(values) or (name and any(value is not None for value in values)):
            shown = [press.pages.number(value, item.decimals) for value in values]
            rows.append(Row(item.label, shown, item.number, item.unit, "total" if key == "net_displacement" else ""))
    head = [
        joined(phrase(state), phrase(port)) for state in ("loaded", "light") for port in ("load_port", "discharge_port")
    ]
    return Grid(rows, head, phrase("side_by_side"))


def _bridge(voyage: Reconciliation, press: Press) -> Grid:
    rows, condition, number = [], "", press.pages.number
    for item in voyage.bridge:
        if str(item.condition) != condition:
            rows.append(Row(item.condition, style="section"))
            condition = str(item.condition)
        rows.append(Row(item.part, [None, number(item.tonnes, signed=True)], unit=phrase("t")))
        rows += [
            Row(name, [number(change / 1000, signed=True), None], style="detail")
            for name, change in item.tanks
            if change
        ]
    rows.append(
        Row(phrase("cargo_difference"), [None, number(voyage.gap.cargo, signed=True)], None, phrase("t"), "total")
    )
    return Grid(rows, [phrase("by_tank"), phrase("difference")], phrase("bridge_in_full"))


def certificate(history: History, press: Press) -> Files:
    """The Code's record of a ship's constants (line 090)."""
    shown, last = history.observations[-CERTIFICATE_ROWS:], history.observations[-1].survey
    rows = [
        Row(
            press.pages.plain(joined(_date(entry.date), entry.survey.port, between=", ")),
            [press.pages.number(entry.value) + " *" * entry.outlier, entry.survey.surveyor, None, None],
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
            press.pages.plain(joined(_date(own.light_date), own.port or own.source, between=", ")),
            [press.pages.number(own.constant)],
        )
        for own in history.reported[-CERTIFICATE_ROWS:]
    ]
    facts = [(line("vessel").label, history.name), (line("imo").label, last.imo)]
    facts.append((line("declared_constant").label, press.pages.number(last.declared_constant)))
    context = {
        "company": press.firm.name,
        "subject": history.name,
        "fingerprint": _fingerprint(entry.survey.fingerprint for entry in history.observations),
        "copy": None,
        "facts": [(label, value) for label, value in facts if value not in (None, "—")],
        "grid": Grid(rows, head, phrase("date_and_place"), tanks=True),
        "reported": Grid(reported, head[:1], phrase("certificate_reported")),
        "mean": history.mean,
        "count": sum(not entry.outlier for entry in history.observations),
        "outliers": any(entry.outlier for entry in shown),
    }
    return press.both("constant-certificate", "certificate.j2", context, day_of(last.light_date))
