"""The little of a result.json that pairing, history and the register need, so that thousands fit in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from drafts.model.records.result import CellRecord, FindingRecord, Result, SurveyRecord

REPORTED = "reported"  # the folder of other parties' reports
DOCUMENTS = (".pdf", ".docx")


def is_received(source: str) -> bool:
    """Whether it is another party's report: it lies in their folder, or is a PDF or Word file."""
    return source.casefold().startswith(f"{REPORTED}/") or source.casefold().endswith(DOCUMENTS)


def sequence_of(result: Result) -> list[SurveyRecord]:
    """A result's surveys without the repeats."""
    return [survey for survey in result["surveys"] if not survey["stage"].startswith("repeat")]


def nets_of(result: Result) -> list[float]:
    """The net displacements that it gives, in time order and without the repeats."""
    return [net for survey in sequence_of(result) if (net := survey["net_displacement_t"]) is not None]


def _grave_findings(result: Result) -> list[FindingRecord]:
    """Its errors and then its reservations, each with the queries first."""
    grave = [item for item in result["findings"] if item["severity"] != "note"]
    return sorted(grave, key=lambda item: (item["severity"] != "error", not item.get("query")))


def is_tonnage_alone(result: Result) -> bool:
    """Whether it states a cargo, but not the two net displacements that give it."""
    nets = [survey["net_displacement_t"] for survey in sequence_of(result)]
    return result["cargo_t"] is not None and (len(nets) < 2 or None in (nets[0], nets[-1]))


def is_loaded_only(result: Result) -> bool:
    """Whether it holds the loaded survey alone: on arrival, or on sailing with a declared constant to go by."""
    if is_tonnage_alone(result):
        return False
    stages = [survey["stage"] for survey in sequence_of(result)]
    if result["operation"] == "discharging":
        return stages == ["starting"]
    return result["operation"] == "loading" and stages == ["finishing"] and (result.get("cargo_estimate_t") or 0) > 0


def _is_interim(result: Result) -> bool:
    """The records of earlier releases do not say so: there, it is a cargo without a finishing survey."""
    stages = [survey["stage"] for survey in result["surveys"]]
    return bool(result.get("interim", result["cargo_t"] is not None and stages and "finishing" not in stages))


def awaits_choice(result: Result) -> bool:
    """Whether it has no figures until the firm has chosen between its own form and the method."""
    return result["status"] != "rejected" and any(item["code"] == "layout-differs" for item in result["findings"])


def day_of(text: str | None) -> datetime | None:
    """A date as the records keep it."""
    return datetime.fromisoformat(text) if text else None


def place_of(item: FindingRecord | CellRecord) -> str:
    """The place of a recorded finding or cell, as `[workbook] sheet!cell`."""
    book = f"[{workbook}] " if (workbook := item.get("workbook")) else ""
    return f"{book}{item['sheet']}!{item['cell']}" if item["sheet"] else ""


def _message(item: FindingRecord) -> str:
    return item.get("translation") or item["message"]


@dataclass(slots=True)
class Summary:
    """Dates are ISO text, which sorts in time order."""

    source: str
    status: str
    operation: str | None = None
    vessel: str | None = None
    imo: str | None = None
    voyage: str | None = None
    survey_no: str | None = None
    port: str | None = None
    commodity: str | None = None
    surveyor: str | None = None
    role: str | None = None
    started: str | None = None
    finished: str | None = None
    cargo: float | None = None
    uncertainty: float | None = None
    constant: float | None = None
    declared_constant: float | None = None
    other_cargo: float | None = None
    summer_tpc: float | None = None
    light_net: float | None = None
    loaded_net: float | None = None
    densities: tuple[float, ...] = ()
    whole: bool = False  # it has both the starting and the finishing survey, or states the cargo
    headline: str = ""  # the first error, query or reservation
    fingerprint: str = ""
    queries: Sequence[Sequence[str]] = ()  # the place and the message of each
    basis: str = "readings"
    claim: Sequence[float | None] | None = None  # the shortage, the allowance and the excess
    loaded_only: bool = False
    estimate: float | None = None  # of the cargo, from the declared constant
    revision: int = 1
    issued_on: str | None = None
    client: str | None = None
    bill_of_lading: float | None = None
    transhipped_with: str | None = None  # of a barge: the ship's name or IMO number
    awaits_choice: bool = False  # between a firm's own form and the method
    tonnage_alone: bool = False  # it states a cargo, and not the net displacements
    only_port: bool = False  # its workbook says that no other port's survey will come
    interim: bool = False  # its cargo was weighed before the cargo work was finished

    @property
    def is_ours(self) -> bool:
        """Whether we measured it, and so may sign for it."""
        return self.basis == "readings" and not is_received(self.source)

    @classmethod
    def of(cls, result: Result) -> Summary:
        surveys, nets = sequence_of(result), nets_of(result)
        tonnage = is_tonnage_alone(result)
        ends = [] if tonnage else sorted(nets[:1] + nets[-1:])
        grave = _grave_findings(result)
        asked = [item for item in grave if item["severity"] == "reservation" and item.get("query")]
        claim, estimate = result.get("claim"), result.get("cargo_estimate_t")
        if (loaded_only := is_loaded_only(result)) and estimate:
            ends[0] -= estimate
        return cls(
            source=result["source"],
            status=result["status"],
            operation=result["operation"],
            vessel=result["vessel"],
            imo=result["imo"],
            voyage=result["voyage"],
            survey_no=result["survey_no"],
            port=result["port"],
            commodity=result["commodity"],
            role=result["role"],
            started=result["started"],
            finished=result["finished"],
            summer_tpc=result["summer_tpc"],
            fingerprint=result["fingerprint"],
            surveyor=next((survey["surveyor"] for survey in surveys if survey["surveyor"]), None),
            cargo=result["cargo_t"],
            uncertainty=result["uncertainty"]["expanded_t"],
            constant=result["constant_t"],
            declared_constant=result["declared_constant_t"],
            other_cargo=result["other_cargo_t"],
            light_net=ends[0] if ends else None,
            loaded_net=ends[-1] if ends else None,
            densities=tuple(survey["density"] for survey in surveys if survey["density"] is not None),
            whole=tonnage or {"starting", "finishing"} <= {survey["stage"] for survey in surveys},
            headline=_message(grave[0])[:300] if grave else "",
            queries=tuple((place_of(item), _message(item)) for item in asked),
            basis=result.get("basis", "readings"),
            claim=(claim["shortage_t"], claim["allowance_t"], claim["excess_t"]) if claim else None,
            loaded_only=loaded_only,
            tonnage_alone=tonnage,
            estimate=estimate,
            revision=result.get("revision", 1),
            issued_on=result.get("issued_on"),
            client=result.get("client"),
            bill_of_lading=result.get("bill_of_lading_t"),
            transhipped_with=result.get("transhipped_with"),
            awaits_choice=awaits_choice(result),
            only_port=bool(result.get("only_port")),
            interim=_is_interim(result),
        )

    @property
    def has_figures(self) -> bool:
        return self.status != "rejected" and not self.awaits_choice

    @property
    def tonnes(self) -> float:
        """The cargo, or else its estimate."""
        return self.cargo or self.estimate or 0.0

    @property
    def light_date(self) -> str | None:
        """When the constant was found."""
        return self.finished if self.operation == "discharging" else self.started

    def days_after(self, other: Summary) -> float | None:
        """The days from the end of the other survey to the start of this one."""
        if not self.started or not other.finished:
            return None
        return (datetime.fromisoformat(self.started) - datetime.fromisoformat(other.finished)).total_seconds() / 86400
