"""index.html: the night at a glance. Its script draws the lists from the data that is gathered here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from urllib.parse import quote

from drafts.model.wording.text import joined, phrase
from drafts.reconcile.history import History
from drafts.writing.documents.press import Press
from drafts.writing.records.overview import TRANSHIPPED, Overview, Record, colour_of, transhipped

NEW_FOR = 24 * 3600  # seconds


def voyage_brief(voyage: Record) -> Record:
    """What the index and the terminal show of a voyage."""
    keys = (
        "load",
        "discharge",
        "vessel",
        "voyage",
        "finished",
        "loaded_t",
        "discharged_t",
        "cargo_difference_t",
        "limit_t",
        "verdict",
    )
    cause: Record = next(iter(voyage["causes"]), {})
    more = ("net_displacement_difference_t", "constant_difference_t")
    brief = {key: voyage[key] for key in (*keys, *more)} | {key: voyage.get(key) for key in ("provisional", "claim")}
    return brief | {"cause": cause.get("code"), "culprit": cause.get("source")}


def index_page(
    press: Press, overview: Overview, voyages: Mapping[str, Record], messages: Sequence[str], now: datetime
) -> bytes:
    """`voyages` are briefs, by their folders."""
    language = press.firm.language
    reasons = {entry.source: (entry.kind, entry.reason) for entry in overview.unpaired}
    surveys = []
    for survey, folder, files, written in sorted(
        overview.surveys, key=lambda entry: (entry.summary.started or "", entry.summary.source), reverse=True
    ):
        kind, reason = reasons.get(survey.source, ("", None))
        remark = survey.headline if not survey.has_figures or reason is None else reason.say(language)
        told = [
            survey.source,
            survey.vessel,
            survey.imo,
            survey.voyage,
            survey.port,
            (survey.started or "")[:10],
            survey.operation,
        ]
        shown = [
            name
            for name in files
            if name in ("report.pdf", "plan.pdf", "notes.html", "letter-of-reserve.html")
            or name.endswith(("-computed.xlsx", "-marked.xlsx"))
        ]
        surveys.append(
            [
                *told,
                survey.cargo,
                survey.status,
                now.timestamp() - written < NEW_FOR,
                kind,
                remark,
                quote(folder),
                shown,
                survey.queries,
                survey.claim[-1] if survey.claim else None,
            ]
        )
    data = {
        "surveys": surveys,
        "voyages": [
            [
                *(voyage[key] for key in ("vessel", "voyage")),
                (voyage["finished"] or "")[:10],
                *(voyage[key] for key in ("loaded_t", "discharged_t", "cargo_difference_t", "limit_t", "verdict")),
                joined(phrase(f"named_{voyage['cause']}"), voyage["culprit"]).say(language) if voyage["cause"] else "",
                " ".join(voyage["load"] + voyage["discharge"]),
                quote(folder),
                bool(voyage.get("provisional")),
                (voyage.get("claim") or {}).get("excess_t"),
            ]
            for folder, voyage in sorted(voyages.items(), key=lambda entry: entry[1]["finished"] or "", reverse=True)
        ],
        "transhipments": [
            [
                one.vessel,
                one.voyage,
                ", ".join(barge.source for barge in one.barges),
                *transhipped(one),
                colour_of(one),
                phrase(f"barges_{one.verdict}").say(language),
                one.remark.say(language) if one.remark else "",
                quote(overview.statements.get(one.ship.source, "")) if one.ship else "",
            ]
            for one in overview.transhipments
        ],
        "ships": [[*_series(history), quote(folder)] for folder, history in overview.ships.items()],
        "ports": [_series(history) for history in overview.ports],
        "language": language,
        # Not in index.j2, of which a firm may keep an older copy.
        "words": {"queries": phrase("open_queries").say(language)}
        | {
            key: phrase(key).say(language)
            for key in ("query", "queried_cell", "marked_short", "voyage_provisional", "voyage_excess")
        }
        | {
            key: phrase(key).say(language) for key in ("transhipments", "barges_counted", "barges_remark", *TRANSHIPPED)
        },
    }
    return press.own_html("index.j2", {"data": data, "messages": messages, "now": now.replace(second=0, microsecond=0)})


def _series(history: History) -> list[object]:
    points = [[(entry.date or "")[:10], round(entry.value, 4), entry.outlier] for entry in history.observations]
    return [history.name, round(history.mean, 4), points]
