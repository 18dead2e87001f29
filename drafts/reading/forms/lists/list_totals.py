"""The totals in a list of tanks. One with rows to sum is checked against them; one with none is the figure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from drafts.method.weights.tanks import is_measured
from drafts.model.figure import Figure
from drafts.model.lines import CATEGORIES
from drafts.model.place import Place
from drafts.model.survey import Restated, Runs, Stage, TankReading
from drafts.model.wording.names import TankName, is_tank_name, tank_name
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.forms.labels import lines_labelled, total_of, versions

_SECTION = pattern(r"^[^\W\d]\s*[-.):]\s+|^[^\W\d]-(?=\w{4})|\b(tanks?|танки|цистерны|цистерни)\b")
_BUILDS = frozenset({"db", "topside", "wing", "hold"})
_SINGLE_TANKS = frozenset({"forepeak", "afterpeak"})


class ListRow(NamedTuple):
    name: str
    category: str
    readings: dict[Stage | None, TankReading]
    is_heading: bool = False
    kind_is_known: bool = False  # from its name or its section, and not by default


@dataclass
class Settled:
    tanks: list[tuple[Stage | None, TankReading]] = field(default_factory=list)
    figures: list[tuple[Stage | None, TankReading]] = field(default_factory=list)  # the weight of a whole kind
    restated: list[Restated] = field(default_factory=list)
    workings: list[Place] = field(default_factory=list)  # the other cells of a total's row


def category_in(heading: str) -> str | None:
    """The kind of deductible that a heading such as "A - BALLAST" names."""
    found = (lines_labelled(_SECTION.sub("", fold(text)), "summary", ("summary",)) for text in versions(heading))
    return next((lines[0].key for lines in found if lines and lines[0].key in CATEGORIES), None)


def settle_totals(rows: Sequence[ListRow]) -> Settled:
    settled = Settled()
    for stage in dict.fromkeys(stage for row in rows for stage in row.readings):
        _Survey(rows, stage, settled).settle()
    return settled


def _group(name: str) -> TankName | None:
    """The tanks that a total is of, if its name picks some: "WBT 2 total", "Total port side"."""
    said = total_of(name) or ""
    group = tank_name(said)
    is_a_letter = len(said) == 1  # "Total C" is of section C, not of the centre tanks
    picks = group.kind & _BUILDS or group.side or (group.numbers and is_tank_name(said))
    return group if picks and not is_a_letter else None


def _is_in(group: TankName, name: str) -> bool:
    tank = tank_name(name)
    numbered = not group.numbers or bool({*group.numbers} & {*tank.numbers})
    return numbered and group.kind & _BUILDS <= tank.kind and group.side in ("", tank.side)


class _Survey:
    """The rows of one list at one survey."""

    def __init__(self, rows: Sequence[ListRow], stage: Stage | None, settled: Settled) -> None:
        self.rows, self.stage, self.settled = rows, stage, settled
        self.readings = {at: row.readings[stage] for at, row in enumerate(rows) if stage in row.readings}
        self.totals = {at for at in self.readings if total_of(rows[at].name) is not None}
        self.measured = {at for at, reading in self.readings.items() if is_measured(reading)}
        self.kinds: list[str] = []  # those that a total stands for

    def settle(self) -> None:
        for at in sorted(self.totals & self.measured):
            if not self._has_rows(at):
                self._take_as_the_figure(at)
        for at, reading in self.readings.items():
            if at in self.totals:
                self._restate(at, reading)
            else:
                runs = self._runs(at) if at in self.measured and _names_no_one_tank(reading) else ()
                self.settled.tanks.append((self.stage, replace(reading, may_sum=runs)))

    def _tanks(self, start: int = 0, stop: int | None = None) -> list[int]:
        return [at for at in range(len(self.rows))[start:stop] if at in self.measured and at not in self.totals]

    def _has_rows(self, at: int) -> bool:
        row, tanks = self.rows[at], self._tanks()
        if group := _group(row.name):
            return any(_is_in(group, self.rows[other].name) for other in tanks)
        is_grand = self.kinds and not total_of(row.name)
        of_its_kind = (self.rows[other].category == row.category or not row.kind_is_known for other in tanks)
        return bool(is_grand and row.category in self.kinds) or any(of_its_kind)

    def _take_as_the_figure(self, at: int) -> None:
        """Takes a total with no rows to sum as its kind's weight.

        With a volume, or for some tanks only, it is a tank.
        """
        reading = self.readings[at]
        self.totals.remove(at)
        if not _group(reading.name) and set(reading.fields.values) == {"weight"}:
            self.settled.figures.append((self.stage, self.readings.pop(at)))
            self.kinds.append(reading.category)
            self.measured.remove(at)

    def _restate(self, at: int, reading: TankReading) -> None:
        kinds = tuple(dict.fromkeys(row.category for row in self.rows))
        for key, value in reading.fields.values.items():
            if key in ("volume", "weight") and isinstance(value, Figure):
                lines = ((reading.category,), kinds) if key == "weight" and not _group(reading.name) else ()
                self.settled.restated.append(Restated(value, reading.name, self.stage, self._runs(at), lines))
            else:
                self.settled.workings.append(reading.fields.places[key])

    def _runs(self, at: int) -> Runs:
        runs = ([self.readings[other].place for other in run if other != at] for run in self._neighbours(at))
        return tuple(dict.fromkeys(tuple(run) for run in runs if run))

    def _neighbours(self, at: int) -> Iterator[list[int]]:
        """The rows that it could sum: back to a heading or a total, on to the next, or those that its name picks."""
        breaks = [other for other, row in enumerate(self.rows) if other in self.totals or self._is_a_title(other, row)]
        for start in reversed([0, *(other for other in breaks if other < at)]):
            yield self._tanks(start, at)
        for stop in [*(other for other in breaks if other > at), None]:
            yield self._tanks(at, stop)
        yield [other for other in self._tanks() if self.rows[other].category == self.rows[at].category]
        above = [] if at in self.totals else self._tanks(0, at)
        yield from (above[first:] for first in range(len(above) - 1))  # it has no word to say where its rows begin
        name = self.rows[at].name
        if group := _group(name if at in self.totals else f"total {name}"):
            yield [other for other in self._tanks() if _is_in(group, self.rows[other].name)]

    def _is_a_title(self, at: int, row: ListRow) -> bool:
        return row.is_heading or (at not in self.measured and not is_tank_name(row.name))


def _names_no_one_tank(reading: TankReading) -> bool:
    name = tank_name(reading.name)
    is_a_pair = len(name.side) > 1  # "No.1 P+S"
    is_named = not is_a_pair and (name.numbers or name.side or name.kind & _SINGLE_TANKS)
    return not is_named and "level" not in reading.fields
