"""reconciliation.xlsx and register.xlsx. They are written a row at a time, so that memory does not grow with them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from drafts.model.lines import line, options
from drafts.model.records.voyage import VoyageRecord
from drafts.model.summary import day_of
from drafts.model.wording.text import Text, joined, phrase
from drafts.reconcile.history import History
from drafts.reconcile.transhipment import Transhipment
from drafts.writing.layout import with_unit
from drafts.writing.records.overview import TRANSHIPPED, Overview, colour_of, transhipped
from drafts.writing.workbooks.excel import COLOURS, Book

CLAIM = ("shortage", "allowance", "excess")
MOST_LINKS = 60_000  # Excel allows 65,530 on a sheet


class _Table:
    """A filterable sheet, written row by row. A column is its title, its width, and the decimals of its numbers."""

    def __init__(self, book: Book, name: Text, columns: Sequence[tuple[object, float, int]]) -> None:
        self.book, self.columns, self.rows = book, columns, 0
        self.sheet = book.sheet(name, [width for _, width, _ in columns], landscape=True)
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)
        self.sheet.set_row(0, 40)
        for column, (title, _, _) in enumerate(columns):
            book.put(self.sheet, 0, column, title, "head")

    def add(self, values: Sequence[object], colour: str | None = None, link: str | None = None) -> None:
        """The link goes in the last column."""
        self.rows += 1
        fill = {"bg_color": COLOURS[colour]} if colour else {}
        for column, value in enumerate(values):
            if value is not None or fill:
                self.book.put(self.sheet, self.rows, column, value, decimals=self.columns[column][2], **fill)
        if link and self.rows < MOST_LINKS:
            self.sheet.write_url(
                self.rows, len(values), f"external:{link}", self.book.style("link"), self.book.say(phrase("open"))
            )

    def finish(self) -> None:
        self.sheet.autofilter(0, 0, self.rows, len(self.columns) - 1)


def _tonnes(key: str) -> Text:
    return joined(phrase(key), phrase("t"), between=", ")


def _claim_columns() -> list[tuple[object, float, int]]:
    return [(_tonnes(f"voyage_{key}"), 14, 3) for key in CLAIM]


def _voyage_figures(voyage: VoyageRecord) -> list[float | None]:
    return [
        voyage["loaded_t"],
        voyage["discharged_t"],
        voyage["cargo_difference_t"],
        voyage["net_displacement_difference_t"],
        voyage["constant_difference_t"],
        voyage["limit_t"],
        voyage["uncertainty_t"],
        voyage["cargo_difference_percent"],
    ]


def _claim_figures(voyage: VoyageRecord) -> list[float | None]:
    claim = voyage.get("claim")
    return [claim["shortage_t"], claim["allowance_t"], claim["excess_t"]] if claim else [None] * len(CLAIM)


def write_reconciliation_xlsx(target: Path, voyages: Iterable[VoyageRecord], overview: Overview, language: str) -> None:
    book, ship = Book([language], str(target)), [(line("vessel").label, 22, 0), (line("voyage").label, 10, 0)]
    tonnes = (
        "cargo_loading",
        "cargo_discharging",
        "cargo_difference",
        "net_difference",
        "constant_difference",
        "limit",
        "uncertainty",
    )
    summary = _Table(
        book,
        phrase("voyages"),
        [
            *ship,
            (phrase("verdict"), 13, 0),
            *((phrase(key), 20, 0) for key in ("load_port", "discharge_port")),
            (phrase("finished_on"), 16, 0),
            *((_tonnes(key), 14, 3) for key in tonnes),
            (joined(phrase("cargo_difference"), "%", between=", "), 12, 2),
            *((phrase(key), 34, 0) for key in ("likeliest_cause", "workbook")),
            *_claim_columns(),
            (phrase("report"), 10, 0),
        ],
    )
    bridges = _Table(
        book,
        phrase("bridges"),
        [
            *ship,
            (phrase("workbook"), 30, 0),
            (phrase("item"), 44, 0),
            (line("tank").label, 18, 0),
            (_tonnes("difference"), 14, 3),
            (_tonnes("by_tank"), 14, 3),
        ],
    )
    for voyage in voyages:
        names, cause = [voyage["vessel"], voyage["voyage"]], next(iter(voyage["causes"]), None)
        ports = [", ".join(filter(None, side)) for side in (voyage["load_ports"], voyage["discharge_ports"])]
        figures, claim = _voyage_figures(voyage), _claim_figures(voyage)
        blame = [phrase(f"named_{cause['code']}"), cause["source"]] if cause else [None, None]
        mark = phrase("voyage_provisional") if voyage.get("provisional") else None
        verdict = joined(phrase(voyage["verdict"]), mark, between=", ")
        summary.add(
            [*names, verdict, *ports, day_of(voyage["finished"]), *figures, *blame, *claim],
            voyage["verdict"],
            voyage["report"],
        )
        for item in voyage["bridge"]:
            start = [*names, voyage["load"][0], item.get("translation", item["item"])]
            bridges.add([*start, None, item["t"]])
            for tank in (tank for tank in item["tanks"] if tank["t"]):
                bridges.add([*start, tank["item"], None, tank["t"]])
    unpaired = _Table(book, phrase("unpaired"), [(phrase("workbook"), 40, 0), (phrase("reason"), 120, 0)])
    for entry in overview.unpaired:
        unpaired.add([entry.source, entry.reason])
    for table in (summary, bridges, unpaired):
        table.finish()
    if overview.transhipments:
        _write_transhipments(book, overview.transhipments)
    book.close()


def _write_transhipments(book: Book, transhipments: Sequence[Transhipment]) -> None:
    columns = [
        *((line(key).label, width, 0) for key, width in (("vessel", 22), ("voyage", 10), ("operation", 14))),
        (phrase("verdict"), 24, 0),
        *((_tonnes(key), 14, 3) for key in TRANSHIPPED),
        *((phrase(key), width, 0) for key, width in (("workbook", 30), ("barges_counted", 50), ("barges_remark", 120))),
    ]
    table = _Table(book, phrase("transhipments"), columns)
    for one in transhipments:
        operation = one.operation and options("operation")[one.operation].label
        told = [one.vessel, one.voyage, operation, phrase(f"barges_{one.verdict}")]
        sources = [one.ship and one.ship.source, ", ".join(barge.source for barge in one.barges)]
        table.add([*told, *transhipped(one), *sources, one.remark], colour_of(one))
    table.finish()


def _outliers(histories: Iterable[History]) -> set[str]:
    return {entry.survey.source for history in histories for entry in history.observations if entry.outlier}


def write_register(target: Path, overview: Overview, language: str) -> None:
    book, texts = (
        Book([language], str(target)),
        ("vessel", "imo", "voyage", "survey_no", "port", "commodity", "surveyor"),
    )
    columns = [
        (phrase("workbook"), 34, 0),
        (phrase("status"), 14, 0),
        *((line(key).label, 22 if key in ("vessel", "port") else 12, 0) for key in (*texts, "operation")),
        *((phrase(key), 16, 0) for key in ("started_on", "finished_on")),
        *((_tonnes(key), 14, 3) for key in ("cargo", "uncertainty", "constant")),
        (with_unit(line("density")), 12, 4),
        (phrase("outlier"), 18, 0),
        (phrase("first_finding"), 60, 0),
        *_claim_columns(),
        (phrase("revision_column"), 10, 0),
        (line("issued_on").label, 16, 0),
        (line("requested_by").label, 24, 0),
        (with_unit(line("bill_of_lading")), 14, 3),
        (_tonnes("register_from_bill"), 14, 3),
        (phrase("report"), 10, 0),
    ]
    table = _Table(book, phrase("surveys"), columns)
    odd = {"constant": _outliers(overview.ships.values()), "bridge_density": _outliers(overview.ports)}
    for survey, folder, *_ in overview.surveys:
        operation = survey.operation and options("operation")[survey.operation].label
        figures = [survey.cargo, survey.uncertainty, survey.constant, next(iter(survey.densities), None)]
        flags = [phrase(key) for key, sources in odd.items() if survey.source in sources] or None
        told = [survey.source, phrase(survey.status), *(getattr(survey, key) for key in texts), operation]
        colour = None if survey.status == "ok" else survey.status
        claim: Sequence[float | None] = survey.claim or [None] * len(CLAIM)
        bill, has_report = survey.bill_of_lading, survey.has_figures and survey.basis == "readings"
        over = None if bill is None or survey.cargo is None else round(survey.cargo - bill, 3)
        issue = [survey.revision if has_report else None, day_of(survey.issued_on), survey.client, bill, over]
        dates = [day_of(survey.started), day_of(survey.finished)]
        table.add(
            [*told, *dates, *figures, flags, survey.headline or None, *claim, *issue],
            colour,
            f"{folder}/report.html",
        )
    table.finish()
    book.close()
