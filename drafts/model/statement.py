"""What the method makes of a job."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from drafts.model.account import Entry
from drafts.model.figure import Figure
from drafts.model.findings import Finding, status_of
from drafts.model.layout_map import Layout
from drafts.model.survey import FINISHING, STARTING, Fields, Stage, Survey, TankReading
from drafts.model.wording.text import Text


@dataclass
class Lines:
    """Figures by the key of their line, in the order in which they were worked out."""

    lines: dict[str, Figure] = field(default_factory=dict, kw_only=True)

    def value(self, key: str) -> float | None:
        figure = self.lines.get(key)
        return figure.value if figure is not None and figure.known and figure.op != "blank" else None


@dataclass
class TankResult(Lines):
    reading: TankReading
    table_name: str | None = None


@dataclass
class SurveyResult(Lines):
    survey: Survey
    tanks: list[TankResult] = field(default_factory=list)
    budget: list[tuple[Text | str, Figure]] = field(default_factory=list)  # largest first
    by_corners: bool = field(default=False, kw_only=True)  # nothing was read amidships: the ends' mean stands in

    @property
    def stage(self) -> Stage:
        return self.survey.stage

    @property
    def net(self) -> Figure:
        return self.lines["net_displacement"]

    @property
    def is_looked_up(self) -> bool:
        """Whether her displacement was typed from her book, and so does not follow a draught that is changed."""
        return "table_displacement" in self.lines and self.lines["table_displacement"].op == "input"


class Revision(NamedTuple):
    """Of a report that takes the place of an issued one."""

    number: int
    supersedes: Text
    changes: tuple[Text, ...]
    dated: date | None = None
    reason: str | None = None  # in the surveyor's words


class BillShare(NamedTuple):
    """A bill of lading, and its share of the surveyed tonnes."""

    number: str
    quantity: float | None  # as the bill states it
    surveyed: float | None  # None where the tonnes cannot be shared without a guess
    shipper: str | None = None
    consignee: str | None = None
    destination: str | None = None
    parcel: str | None = None

    @property
    def tonnes(self) -> tuple[float | None, float | None]:
        return self.quantity, self.surveyed


class Parcel(NamedTuple):
    """The cargo that was moved under one name."""

    name: str
    tonnes: float
    surveys: list[SurveyResult]  # before and after it, in time order


@dataclass
class Plan:
    """The last pours. Draughts are at the perpendiculars."""

    tonnes: float
    midship: float
    trim: float
    forward: float
    after: float
    holds: list[tuple[str, float]] = field(default_factory=list)  # each with its tonnes
    centres: list[float] = field(default_factory=list)  # of those holds, in metres aft of midship
    trim_reached: bool = True  # False if the holds that were named cannot give it
    warnings: list[Finding] = field(default_factory=list)
    remarks: list[Finding] = field(default_factory=list)  # on the belt scale and the arrival
    stop_at: float | None = None  # on the belt scale
    arrival: float | None = None  # her midship draught there


@dataclass
class Statement(Lines):
    """The computed forms of one workbook. Its own `lines` are those that hold for all its surveys."""

    source: str
    fields: Fields = field(default_factory=Fields)
    surveys: list[SurveyResult] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    operation: str | None = None
    tables_used: list[Text] = field(default_factory=list)  # for the list of documents
    plan: Plan | None = field(default=None, kw_only=True)
    summer_tpc: float | None = None  # r, in tonnes
    fingerprint: str = ""
    layout: Layout | None = None
    reported: bool = False  # another party's totals, with no readings
    revision: Revision | None = None  # None for the first
    account: list[Entry] = field(default_factory=list, kw_only=True)  # no two entries share a cell
    bills: list[BillShare] = field(default_factory=list, kw_only=True)

    @property
    def status(self) -> str:
        """`ok`, `reservations` or `rejected`."""
        return status_of(self.findings)

    @property
    def awaits_choice(self) -> bool:
        """Whether a firm's own form and the method differ, and the firm has still to choose between them."""
        return self.status != "rejected" and bool(self.layout and self.layout.unanswered)

    @property
    def has_figures(self) -> bool:
        """Whether its calculated lines may be shown."""
        return self.status != "rejected" and not self.awaits_choice

    @property
    def cargo(self) -> float | None:
        """The cargo in tonnes; None if the workbook is rejected, awaits a choice or holds one survey only."""
        return self.value("cargo") if self.has_figures else None

    @property
    def not_made(self) -> str | None:
        """Why the survey could not be made, in the surveyor's words."""
        return self.fields.said("not_made")

    @property
    def is_interim(self) -> bool:
        """Whether its cargo was weighed before the cargo was finished."""
        return self.cargo is not None and self.is_unfinished

    @property
    def is_unfinished(self) -> bool:
        """Whether its surveys stop short of the finishing one, or the surveyor says that more cargo will follow."""
        stops_short = len(self.sequence) > 1 and self.sequence[-1].stage != FINISHING
        return stops_short or self.fields.choice("interim") == "yes"

    @property
    def sequence(self) -> list[SurveyResult]:
        """The surveys that the cargo is worked from: all but the repeats."""
        return [result for result in self.surveys if not result.stage.repeats]

    @property
    def parcels(self) -> list[Parcel]:
        """The parcels; none without an intermediate survey.

        Steps of one name are one parcel; one with no name has its number.
        """
        found: dict[str, Parcel] = {}
        for number, (before, after) in enumerate(pairwise(self.sequence), 1):
            if (tonnes := after.value("parcel")) is not None:
                name = after.survey.fields.text("parcel_name") or str(number)
                so_far = found.get(parcel_key(name), Parcel(name, 0.0, []))
                found[parcel_key(name)] = Parcel(so_far.name, so_far.tonnes + tonnes, [*so_far.surveys, before, after])
        return list(found.values())

    @property
    def light(self) -> SurveyResult | None:
        """The survey before loading or after discharge."""
        stage = {"loading": STARTING, "discharging": FINISHING}.get(self.operation or "")
        return next((result for result in self.surveys if result.stage == stage), None)


def parcel_key(name: str) -> str:
    """What two spellings of one name have in common: all but capitals and spaces."""
    return "".join(name.casefold().split())
