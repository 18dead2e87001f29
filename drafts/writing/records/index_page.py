"""index.html: all results at a glance. Its script draws the lists from the data that is gathered here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from urllib.parse import quote

from drafts.model.records.voyage import VoyageBrief, VoyageRecord
from drafts.model.wording.text import joined, phrase
from drafts.reconcile.history import History
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.records.overview import TO_SEND, TRANSHIPPED, Listed, Overview, colour_of, transhipped

NEW_FOR = 24 * 3600  # seconds
_LINKED = ("report.pdf", "plan.pdf", "notes.html", "letter-of-reserve.html")
_PAPERS = ("certificate.pdf", "certificate.html", "notice.pdf", "notice.html")
_JOB_WORDS = (
    *("attention", "others", "number", "client", "draft", "ready", "issued", "revised", "received", "interim"),
    *("certificate", "notice", "reserve", "email", "any_state", "any_client", "any_month", "search"),
)


def voyage_brief(voyage: VoyageRecord) -> VoyageBrief:
    cause = next(iter(voyage["causes"]), None)
    return {
        "load": voyage["load"],
        "discharge": voyage["discharge"],
        "vessel": voyage["vessel"],
        "voyage": voyage["voyage"],
        "finished": voyage["finished"],
        "loaded_t": voyage["loaded_t"],
        "discharged_t": voyage["discharged_t"],
        "cargo_difference_t": voyage["cargo_difference_t"],
        "limit_t": voyage["limit_t"],
        "verdict": voyage["verdict"],
        "net_displacement_difference_t": voyage["net_displacement_difference_t"],
        "constant_difference_t": voyage["constant_difference_t"],
        "provisional": voyage.get("provisional"),
        "claim": voyage.get("claim"),
        "cause": cause["code"] if cause else None,
        "culprit": cause["source"] if cause else None,
    }


def index_page(
    writer: DocumentWriter,
    overview: Overview,
    voyages: Mapping[str, VoyageBrief],
    messages: Sequence[str],
    now: datetime,
) -> bytes:
    """The bytes of index.html. `voyages` are briefs, by their folders."""
    language = writer.firm.language
    reasons = {entry.source: (entry.kind, entry.reason.say(language)) for entry in overview.unpaired}
    latest = sorted(overview.surveys, key=lambda job: (job.summary.started or "", job.summary.source), reverse=True)
    surveys = [
        _row(job, *reasons.get(job.summary.source, ("", "")), overview.emails.get(job.folder), now) for job in latest
    ]
    data = {
        "surveys": surveys,
        "voyages": [
            [
                voyage["vessel"],
                voyage["voyage"],
                (voyage["finished"] or "")[:10],
                voyage["loaded_t"],
                voyage["discharged_t"],
                voyage["cargo_difference_t"],
                voyage["limit_t"],
                voyage["verdict"],
                joined(phrase(f"named_{voyage['cause']}"), voyage["culprit"]).say(language) if voyage["cause"] else "",
                " ".join(voyage["load"] + voyage["discharge"]),
                quote(folder),
                bool(voyage.get("provisional")),
                claim["excess_t"] if (claim := voyage.get("claim")) else None,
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
        "to_send": TO_SEND,
        # Not in index.j2, of which a firm may keep an older copy.
        "words": {"queries": phrase("open_queries").say(language)}
        | {f"jobs_{key}": phrase(f"jobs_{key}").say(language) for key in _JOB_WORDS}
        | {
            key: phrase(key).say(language)
            for key in ("query", "queried_cell", "marked_short", "voyage_provisional", "voyage_excess")
        }
        | {
            key: phrase(key).say(language) for key in ("transhipments", "barges_counted", "barges_remark", *TRANSHIPPED)
        },
    }
    return writer.surveyor_html(
        "index.j2", {"data": data, "messages": messages, "now": now.replace(second=0, microsecond=0)}
    )


def _row(job: Listed, pairing: str, reason: str, email: str | None, now: datetime) -> list[object]:
    """A job as index.js reads it. New cells go last, as a firm may keep an older copy of that script."""
    survey = job.summary
    return [
        survey.source,
        survey.vessel,
        survey.imo,
        survey.voyage,
        survey.port,
        (survey.started or "")[:10],
        survey.operation,
        survey.cargo,
        survey.status,
        now.timestamp() - job.written < NEW_FOR,
        pairing,
        reason if reason and survey.has_figures else survey.headline,
        quote(job.folder),
        [name for name in job.files if name in _LINKED or name.endswith(("-computed.xlsx", "-marked.xlsx"))],
        survey.queries,
        survey.claim[-1] if survey.claim else None,
        survey.survey_no,
        survey.client,
        job.state,
        survey.revision,
        survey.interim,
        next((name for name in _PAPERS if name in job.files), None),
        email,
        "report.html" in job.files,
    ]


def _series(history: History) -> list[object]:
    points = [[(entry.date or "")[:10], round(entry.value, 4), entry.outlier] for entry in history.observations]
    return [history.name, round(history.mean, 4), points]
