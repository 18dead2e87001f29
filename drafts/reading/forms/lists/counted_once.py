"""Nothing is counted twice, and nothing is dropped: subtotals, totals rows, and tanks that are listed again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias

from drafts.method.weights.tanks import is_measured
from drafts.model.figure import Figure
from drafts.model.findings import RESERVATION, Finding, finding
from drafts.model.lines import CATEGORIES, line
from drafts.model.survey import Stage, TankReading
from drafts.model.wording.names import is_tank_name, tank_name, tanks_named
from drafts.reading.formats.sheet import Cell
from drafts.reading.forms.labels import total_of
from drafts.reading.forms.sightings import Scan, Stray, Typed
from drafts.reading.values.entries import Habits, read_entry

Row: TypeAlias = Mapping[Stage | None, float]  # a row's figure at each survey
Listed: TypeAlias = Sequence[tuple[Stage | None, TankReading]]
_ROUNDING = 0.051


def is_sum(row: Row, parts: Sequence[Row]) -> bool:
    """At every survey, not by chance at one.

    >>> start, finish = Stage(0), Stage(2)
    >>> is_sum({start: 20, finish: 30}, [{start: 10, finish: 20}, {start: 10, finish: 20}])
    False
    """
    stages = set(row).union(*parts)
    gaps = (row.get(stage, 0) - sum(part.get(stage, 0) for part in parts) for stage in stages)
    return any(row.values()) and all(abs(gap) < _ROUNDING for gap in gaps)


def drop_subtotals(scan: Scan, habits: Habits) -> None:
    """From the summary of deductibles."""
    kinds = [entry for entry in scan.typed if entry.line.key in CATEGORIES]
    if not kinds:
        return
    scan.typed = [entry for entry in scan.typed if not _is_total_midway(entry, kinds)]
    scan.strays = [stray for stray in scan.strays if not _is_subtotal(stray, kinds, habits)]


def _is_total_midway(entry: Typed, kinds: Sequence[Typed]) -> bool:
    """A bare "Total" with deductibles still to come.

    | Total | 600 | 594 |
    | Slops | 12  | 12  |
    """
    bare = entry.line.key == "deductibles" and total_of(entry.label) == ""
    return bare and any(other.block == entry.block and other.place.row > entry.place.row for other in kinds)


def _is_subtotal(stray: Stray, kinds: Sequence[Typed], habits: Habits) -> bool:
    """Its label says no more than that, or it sums the rows next to it at every survey.

    | Fuel oil | 500 | 494 |
    | Diesel   | 80  | 79  |
    | Bunkers  | 580 | 573 |
    """

    def tonnes(cell: Cell, labels: Sequence[str]) -> float:
        value = read_entry(line("deductibles"), cell, stray.place, labels, habits)
        return value.value if isinstance(value, Figure) else 0.0

    said = total_of(stray.label)
    if stray.known_label or not (stray.answers or said == ""):
        return False
    rows: dict[int, dict[Stage | None, float]] = defaultdict(dict)
    for entry in kinds:
        if weight := tonnes(entry.cell, entry.labels[:1]):
            rows[entry.place.row][entry.stage] = weight
    above = [rows[row] for row in sorted(rows, reverse=True) if row < stray.place.row]
    below = [rows[row] for row in sorted(rows) if row > stray.place.row]
    if said == "" and above:
        return True
    own, least = {stage: tonnes(cell, [stray.label]) for stage, cell in stray.answers}, 2 if said is None else 1
    return any(is_sum(own, side[:count]) for side in (above, below) for count in range(least, len(side) + 1))


def settle_tanks(tanks: Listed, summarised: Collection[str]) -> tuple[Listed, list[Finding]]:
    """`summarised` are the kinds of deductible that the summary has a figure for."""
    tanks, findings = _without_sums(tanks)
    tanks = _under_their_own_kind(tanks, summarised)
    return tanks, [*findings, *_spelt_twice(tanks)]


def _is_nameless(tank: TankReading) -> bool:
    name = tank_name(tank.name)
    return not (is_tank_name(tank.name) or name.numbers or name.side or "level" in tank.fields)


def _sums_those_above(tank: TankReading, above: Sequence[TankReading]) -> bool | None:
    """None if it cannot be told, since the rows above are yet to be weighed."""
    verdict = None
    for key in ("weight", "volume"):
        for parts in ([other for other in above if other.category == tank.category], above):
            own, figures = tank.fields.number(key), [_figure(other, key) for other in parts]
            if own is not None and len(parts) > 1 and None not in figures:
                verdict = verdict or abs(own - sum(filter(None, figures))) < _ROUNDING * len(parts)
    return verdict if len(above) > 1 else False


def _figure(tank: TankReading, key: str) -> float | None:
    typed, volume, density = map(tank.fields.number, (key, "volume", "liquid_density"))
    return volume * density if typed is None and volume is not None and density else typed


def _without_sums(tanks: Listed) -> tuple[Listed, list[Finding]]:
    """A row with no tank's name and no sounding, which sums the rows above it at every survey.

    | APT      | 310 |
    | FPT      | 250 |
    | On board | 560 |
    """
    verdicts: dict[str, list[tuple[TankReading, bool | None]]] = defaultdict(list)
    lists: dict[object, list[TankReading]] = defaultdict(list)
    for stage, tank in tanks:
        above = lists[stage, tank.place.sheet, tank.place.column]
        if is_measured(tank) and _is_nameless(tank):
            verdicts[tank.name].append((tank, _sums_those_above(tank, above)))
        elif is_measured(tank):
            above.append(tank)
    sums, findings = set(), []
    for name, rows in verdicts.items():
        first, answers = rows[0][0], {verdict for _, verdict in rows}
        if answers == {True}:
            sums.add(name)
            findings.append(finding("rows-added.sum", first.place, label=name))
        elif False not in answers and _closes_its_list(first, tanks):
            findings.append(finding("total-or-tank", first.place, label=name))
    return [(stage, tank) for stage, tank in tanks if tank.name not in sums], findings


def _closes_its_list(tank: TankReading, tanks: Listed) -> bool:
    kin = (other for _, other in tanks if other.category == tank.category and other.place.sheet == tank.place.sheet)
    return not any(other.place.row > tank.place.row and is_measured(other) for other in kin)


def _under_their_own_kind(tanks: Listed, summarised: Collection[str]) -> Listed:
    """A tank that its name puts under another kind is that kind's figure in the summary, not an addition to it.

    | A - BALLAST |     |
    | FWT         | 138 |     | Fresh water | 138 |
    """
    elsewhere = {"ballast": ("fresh_water", "fuel_oil", "diesel_oil", "lub_oil"), "fuel_oil": ("diesel_oil", "lub_oil")}
    unlisted = set(summarised) - {tank.category for _, tank in tanks if is_measured(tank)}

    def moved(tank: TankReading) -> TankReading:
        holds = tank_name(tank.name).holds
        misplaced = holds in unlisted and holds in elsewhere.get(tank.category, ())
        return replace(tank, category=holds) if misplaced else tank

    return [(stage, moved(tank)) for stage, tank in tanks]


def _spelt_twice(tanks: Listed) -> Iterator[Finding]:
    """One kind, number and side. Grades of oil and ways of building a tank tell two apart, unless the figures agree.

    | WBT 2S       | 150 |
    | No.2 WBT (S) | 150 |
    """
    alike: dict[object, list[TankReading]] = defaultdict(list)
    for stage, tank in tanks:
        name = tank_name(tank.name)
        if is_measured(tank):
            alike[stage, name.holds or tank.category, name.numbers, name.side].append(tank)
    for first, second in (pair for group in alike.values() for pair in combinations(group[:20], 2)):
        one, other = tank_name(first.name), tank_name(second.name)
        if first.name.casefold() == second.name.casefold() and first.category == second.category:
            continue  # the method tells of it
        twice = finding("tank-twice", second.place, tank=second.name, twin=first.place.cell)
        if one.kind == other.kind and (one.holds or first.category) in ("ballast", "fresh_water"):
            yield twice
        elif _hold_the_same(first, second) and tanks_named(first.name, first.category, [second.name]):
            yield twice.rated(RESERVATION)


def _hold_the_same(first: TankReading, second: TankReading) -> bool:
    figures = ((first.fields.number(key), second.fields.number(key)) for key in ("volume", "weight"))
    return any(one and one == other for one, other in figures)
