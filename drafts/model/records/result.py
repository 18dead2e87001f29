"""The keys of result.json. docs/json.md says what each holds."""

from typing import Any, Generic, Literal, NotRequired, TypeAlias, TypedDict, TypeVar

from drafts.model.records.run import Run

# The type of a figure that readings always give, and that another party's report may lack.
Measured = TypeVar("Measured", float, float | None)


class CellRecord(TypedDict):
    sheet: str
    cell: str


class Translated(TypedDict):
    translation: NotRequired[str]  # of its message, in a language other than English


class FindingRecord(Translated):
    code: str
    severity: str
    message: str
    sheet: str | None
    cell: str | None
    workbook: str | None  # if it is a vessel workbook or a map
    tonnes_t: float | None
    statement: str  # the message without its remedy
    statement_translation: NotRequired[str]
    query: NotRequired[bool]
    also: NotRequired[list[CellRecord]]  # a query's other suspects
    explained_by: NotRequired[CellRecord | None]


class TankOf(TypedDict, Generic[Measured]):
    name: str
    category: str
    level_m: float | None
    volume_m3: float | None
    density: float | None
    weight_t: Measured


class BudgetRecord(TypedDict):
    """A part of a survey's uncertainty."""

    component: str
    t: float


class SurveyOf(TypedDict, Generic[Measured]):
    stage: str
    date: str | None
    surveyor: str | None
    draught_fp_m: float | None
    draught_midship_m: float | None
    draught_ap_m: float | None
    trim_m: float | None
    sag_m: float | None
    heel_deg: float | None
    quarter_mean_m: Measured
    table_draught_m: Measured
    table_displacement_t: Measured
    tpc: Measured
    lcf_m: float | None
    mtc_rate: float | None
    first_trim_t: float | None
    second_trim_t: float | None
    list_correction_t: float | None
    deflection_correction_t: float | None
    total_trim_t: float | None
    trimmed_displacement_t: float | None
    density: Measured
    density_correction_t: float | None
    displacement_t: Measured
    ballast_t: float | None
    deductibles_t: float | None
    form_correction_t: NotRequired[float | None]
    net_displacement_t: Measured
    parcel_t: float | None
    running_total_t: float | None
    repeat_difference_t: float | None
    uncertainty_t: float | None  # standard
    deductibles: dict[str, float]  # tonnes by category
    tanks: list[TankOf[Measured]]
    budget: list[BudgetRecord]


SurveyRecord: TypeAlias = SurveyOf[float | None]
MeasuredSurvey: TypeAlias = SurveyOf[float]
MeasuredTank: TypeAlias = TankOf[float]
# The keys of the figures that one survey is compared with another by.
SurveyFigure: TypeAlias = Literal[
    "quarter_mean_m",
    "trim_m",
    "sag_m",
    "table_displacement_t",
    "total_trim_t",
    "trimmed_displacement_t",
    "density",
    "density_correction_t",
    "displacement_t",
    "deductibles_t",
    "form_correction_t",
    "net_displacement_t",
]


class BillRecord(TypedDict):
    number: str
    quantity_t: float | None
    surveyed_t: float | None
    shipper: str | None
    consignee: str | None
    destination: str | None
    parcel: str | None


class ClaimRecord(TypedDict):
    shortage_t: float | None
    allowance_t: float | None
    excess_t: float | None


class UncertaintyRecord(TypedDict):
    standard_t: float | None
    expanded_t: float | None


class ToleranceRecord(TypedDict, total=False):
    """It has one of the two."""

    t: float
    percent: float


class MethodRecord(TypedDict):
    preset: str
    rounding: str
    deflection: str
    trim_method: str
    mark_method: str
    list_method: str
    density_method: NotRequired[str]


class LayoutRecord(TypedDict):
    state: str
    map: str | None  # the saved map that read it


class HoldRecord(TypedDict):
    name: str
    tonnes_t: float


class PlanRecord(TypedDict):
    tonnes_t: float
    draught_midship_m: float
    trim_m: float
    draught_fp_m: float
    draught_ap_m: float
    belt_stop_t: float | None
    arrival_draught_m: float | None
    holds: list[HoldRecord]


class SetAsideRecord(TypedDict):
    sheet: str
    range: str
    why: str  # the name of its rule


class Result(TypedDict):
    format: int
    source: str
    status: str
    operation: str | None
    basis: NotRequired[str]  # readings or reported
    revision: NotRequired[int]
    issued_on: NotRequired[str | None]
    revised_on: NotRequired[str | None]
    revision_reason: NotRequired[str | None]
    interim: NotRequired[bool]
    not_made: NotRequired[str | None]  # why the survey could not be made
    firm: str | None
    client: NotRequired[str | None]
    client_email: NotRequired[str | None]
    language: NotRequired[str]  # of its papers, such as en-ru
    cargo_t: float | None
    stated_cargo_t: NotRequired[float | None]  # by a firm's own form
    method_cargo_t: NotRequired[float | None]  # ours, from that form's readings
    form_cargo_correction_t: NotRequired[float | None]
    dry_cargo_t: NotRequired[float | None]
    bills: NotRequired[list[BillRecord]]
    claim: NotRequired[ClaimRecord | None]
    constant_t: float | None
    cargo_estimate_t: float | None  # from the declared constant
    uncertainty: UncertaintyRecord
    vessel: str | None
    imo: str | None
    voyage: str | None
    survey_no: str | None
    port: str | None
    commodity: str | None
    role: str | None
    transhipped_with: NotRequired[str | None]
    only_port: NotRequired[bool]  # no other port's survey will come
    started: str | None
    finished: str | None
    light_ship_t: float | None
    declared_constant_t: float | None
    other_cargo_t: float | None
    shore_figure_t: float | None
    bill_of_lading_t: float | None
    bilge_water_t: float | None
    moisture_percent: NotRequired[float | None]
    trade_allowance_percent: NotRequired[float | None]
    tolerance: ToleranceRecord | None
    summer_tpc: float | None
    method: MethodRecord
    layout: NotRequired[LayoutRecord | None]  # None for our own layout
    plan: NotRequired[PlanRecord | None]
    surveys: list[SurveyRecord]
    set_aside: NotRequired[list[SetAsideRecord]]
    findings: list[FindingRecord]
    version: str
    fingerprint: str
    marked_file: NotRequired[str | None]  # only if a marked copy was asked for
    run: NotRequired[Run]  # only in a run's folder


class LearntResult(Result):
    proof: list[dict[str, Any]] | None  # the form's own figures beside ours
    map_file: str | None
