"""All the tables of one ship."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from drafts.model.findings import Finding
from drafts.model.place import Place
from drafts.model.survey import Fields, MarksRow
from drafts.model.wording.names import tank_name
from drafts.tables.table import Table


class Declared(NamedTuple):
    """What a book shows of itself, for a survey to hold its own lines against."""

    keel: float | None = None  # m, from its key
    density: float | None = None  # from its key
    trim_tie: float | None = None  # +1 if its LCF rises towards the end that its positive trim puts down


@dataclass
class Hydrostatics:
    """The tables by draught, and what their headers say of them.

    Keys: displacement, tpc, lcf, mtc, area (one column each, at even keel); by_trim, trim_correction,
    deflection, sections (grids); deadweight, volume (a barge's scale).
    """

    tables: dict[str, Table] = field(default_factory=dict)
    lcf_origin: str | Finding | None = None  # a key of the choices `lcf_origin`, or "any_forward", "any_aft"
    lcf_lettered: bool = False
    mtc_unit: str | None = None  # "stated", "degree", or None if the header gives none
    draughts: str | None = None  # "moulded", or "both" where the extreme ones were taken
    water: str | None = None  # "salt" or "fresh"
    headers: dict[str, str] = field(default_factory=dict)  # of the columns that were taken, as typed
    declared: Declared = field(default_factory=Declared)


@dataclass
class TankTables:
    """Keys: volume, weight, and level_ or volume_ followed by trim or heel for the corrections."""

    name: str
    place: Place
    fields: Fields = field(default_factory=Fields)
    tables: dict[str, Table] = field(default_factory=dict)
    by_gauge: dict[str, Table] = field(default_factory=dict)  # by its other column, if it has sounding and ullage
    of_ullage: set[str] = field(default_factory=set)  # ullage_trim, ullage_heel: corrections to an ullage
    fault: Finding | None = None  # one of its tables was not understood
    holds: str = ""
    has_unknown_column: bool = False  # that could be for heel; an answer to its query does not make it used
    against_trim_sign: dict[str, Finding] = field(default_factory=dict)  # to tell if the stern is "plus", or "minus"

    @property
    def main(self) -> Table | None:
        return self.tables.get("volume") or self.tables.get("weight")

    @property
    def category(self) -> str:
        """What it holds, if its sheet or its name tells."""
        return self.holds or tank_name(self.name).holds


@dataclass
class ShipTables:
    hydrostatics: Hydrostatics = field(default_factory=Hydrostatics)
    tanks: dict[str, TankTables] = field(default_factory=dict)
    marks: list[MarksRow] = field(default_factory=list)

    def __iter__(self) -> Iterator[Table]:
        yield from self.hydrostatics.tables.values()
        for tank in self.tanks.values():
            yield from tank.tables.values()

    def with_gauges(self) -> list[Table]:
        """Every table, and the same again by its second gauge where a tank has two."""
        return [*self, *(table for tank in self.tanks.values() for table in tank.by_gauge.values())]

    def __bool__(self) -> bool:
        return bool(self.hydrostatics.tables or self.tanks)

    def over(self, vessel: ShipTables) -> ShipTables:
        """A survey workbook's tables replace the vessel workbook's: the hydrostatics whole, the tanks one by one."""
        ours, theirs = self.hydrostatics, vessel.hydrostatics
        base = ours if "displacement" in ours.tables or "lcf" in ours.tables else theirs
        extras = {key: table for key, table in theirs.tables.items() if table.across and key != "by_trim"}
        hydrostatics = Hydrostatics(**{**vars(base), "tables": extras | base.tables | ours.tables})
        replaced = {tank_name(name) for name in self.tanks}
        kept = {name: tank for name, tank in vessel.tanks.items() if tank_name(name) not in replaced}
        return ShipTables(hydrostatics, kept | self.tanks, self.marks or vessel.marks)
