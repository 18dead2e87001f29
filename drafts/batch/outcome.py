"""What a run did, and how it tells of it as it goes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drafts.model.records.voyage import VoyageBrief
from drafts.model.summary import Summary

if TYPE_CHECKING:
    from drafts.reconcile.pairing import Unpaired
    from drafts.reconcile.transhipment import Transhipment

Progress = Callable[[str, int, int], None]  # what is being done, how many are done, of how many


@dataclass
class Outcome:
    """`surveys` and `voyages` are all that the output holds; `computed` and `reconciled` name this run's part."""

    surveys: list[Summary] = field(default_factory=list)
    voyages: dict[str, VoyageBrief] = field(default_factory=dict)  # by folder
    unpaired: list[Unpaired] = field(default_factory=list)
    computed: list[str] = field(default_factory=list)
    reconciled: list[str] = field(default_factory=list)
    archived: list[str] = field(default_factory=list)
    left_for_next_run: list[str] = field(default_factory=list)
    rejected_vessels: list[str] = field(default_factory=list)
    rejected_maps: list[str] = field(default_factory=list)
    rejected_edits: list[str] = field(default_factory=list)  # of workbooks whose issued reports stay
    messages: list[str] = field(default_factory=list)
    log: Path | None = None
    transhipments: list[Transhipment] = field(default_factory=list)

    @property
    def rejected(self) -> list[str]:
        surveys = [survey.source for survey in self.surveys if survey.status == "rejected"]
        return surveys + self.rejected_edits + self.rejected_vessels + self.rejected_maps

    @property
    def queries(self) -> list[str]:
        """The workbooks with an open query."""
        return [survey.source for survey in self.surveys if survey.queries]

    @property
    def suspicious(self) -> list[str]:
        return [folder for folder, voyage in self.voyages.items() if voyage["verdict"] == "suspicious"]

    def as_json(self) -> dict[str, Any]:
        told = ("computed", "rejected", "reconciled", "suspicious", "archived", "left_for_next_run", "messages")
        lists = ("queries", *told)
        counts = {"surveys": len(self.surveys), "voyages": len(self.voyages), "unpaired": len(self.unpaired)}
        counts["transhipments_beyond_tolerance"] = sum(one.verdict == "suspicious" for one in self.transhipments)
        unchanged = len(self.surveys) - len(self.computed)
        return {"format": 1, **counts, "unchanged": unchanged, **{key: getattr(self, key) for key in lists}}


class Log:
    """A file for each run. Failing to write it never stops the run."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / f"{datetime.now():%Y-%m-%d %H.%M.%S.%f}.log"
        folder.mkdir(exist_ok=True)

    def write(self, text: str) -> None:
        with suppress(OSError), self.path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{datetime.now():%H:%M:%S} {text}\n")
