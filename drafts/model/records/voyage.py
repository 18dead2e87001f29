"""The keys of voyage.json, and of a voyage in reconciliation.json. docs/json.md says what each holds."""

from typing import NotRequired, TypedDict

from drafts.model.records.result import ClaimRecord, Translated
from drafts.model.records.run import Run

LegRecord = TypedDict("LegRecord", {"from": str, "to": str, "net_displacement_difference_t": float | None})


class ItemRecord(Translated):
    item: str
    t: float


class TankChangeRecord(TypedDict):
    item: str  # the tank's name
    t: float


class BridgeRecord(ItemRecord):
    tanks: list[TankChangeRecord]


class DeclaredRecord(TypedDict):
    """A bill of lading's figure, or the shore's."""

    t: float
    difference_t: float | None  # the survey's less this


class SecondSurveyRecord(TypedDict):
    source: str
    of: str  # the workbook of the first survey
    cargo_difference_t: float | None
    limit_t: float | None
    verdict: str


class CauseRecord(Translated):
    code: str
    source: str | None  # None when no port can be named
    explains_t: float | None
    message: str
    sheet: str | None
    cell: str | None


class VoyageOutline(TypedDict):
    """What a voyage's record and its brief share. Differences are discharge less load."""

    load: list[str]  # the workbooks
    discharge: list[str]
    vessel: str | None
    voyage: str | None
    finished: str | None
    loaded_t: float | None
    discharged_t: float | None
    cargo_difference_t: float | None
    net_displacement_difference_t: float | None
    constant_difference_t: float | None
    limit_t: float | None
    verdict: str
    provisional: NotRequired[bool | None]  # she is not yet discharged
    claim: NotRequired[ClaimRecord | None]


class VoyageBrief(VoyageOutline):
    """What the index and the terminal show of a voyage."""

    cause: str | None  # the code of the likeliest
    culprit: str | None  # its workbook


class VoyageRecord(VoyageOutline):
    imo: str | None
    load_ports: list[str | None]
    discharge_ports: list[str | None]
    started: str | None
    cargo_difference_percent: float
    uncertainty_t: float | None  # expanded, of the cargo difference
    reproducibility_t: float | None
    bilge_water_t: float | None
    account: NotRequired[list[ItemRecord]]  # the causes named, and what is left
    dry_loaded_t: NotRequired[float | None]
    dry_discharged_t: NotRequired[float | None]
    bill_of_lading: DeclaredRecord | None
    shore_load: DeclaredRecord | None
    shore_discharge: DeclaredRecord | None
    legs: list[LegRecord]
    second_surveys: list[SecondSurveyRecord]
    bridge: list[BridgeRecord]
    causes: list[CauseRecord]
    run: NotRequired[Run]  # only in voyage.json
    report: NotRequired[str]  # only in reconciliation.json: the path of its page
