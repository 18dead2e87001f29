"""How unlike a sound survey this one is. A survey has more figures than it needs, and each spare one is evidence.

A piece of evidence costs the more, the rarer its figures are in sound work: the cost is minus the logarithm of how
often they occur, against the commonest. The tails are heavy, since real ships are often odd.
What is usual stands in `sound_survey`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import sub
from statistics import median

from drafts.checks import sound_survey as sound
from drafts.checks.slips.facts import SHIP, Facts, Name
from drafts.checks.slips.typing_slips import meant_instead
from drafts.checks.sound_survey import HEAVY_TAIL, LIGHT_TAIL, USUAL_TAIL
from drafts.method.hull.draughts import INBOARD
from drafts.model.lines import ENDS, SIDES, STORES
from drafts.model.statement import Statement, SurveyResult
from drafts.model.survey import INTERMEDIATE
from drafts.model.wording.names import tank_name

SAME_READING = 0.001  # m
LEAST_COST = -0.11  # of any evidence: the odds in a mixture may add up to a little over 1


@dataclass(eq=False, frozen=True)
class Evidence:
    """`cost` and `shown` take the values of `names`. `kind` is the key of its wording, which quotes `shown`."""

    kind: str
    names: tuple[Name, ...]
    cost: Callable[..., float]
    shown: Callable[..., float] = lambda first, *others: float(first)
    usual: float = 0.0  # the cost that sound work has anyhow

    def weigh(self, facts: Facts) -> float:
        try:
            return self.cost(*map(facts.__getitem__, self.names))
        except (KeyError, ArithmeticError, ValueError):
            return math.inf  # a slip that leaves the survey unworkable is no answer


def spread(off: float, scale: float, tail: float = USUAL_TAIL) -> float:
    """The cost of being `off` the usual, by Student's distribution with `tail` degrees of freedom.

    >>> spread(0, 1), round(spread(3, 1), 1), round(spread(30, 1), 1)
    (0.0, 2.8, 11.4)
    """
    return (tail + 1) / 2 * math.log1p((off / scale) ** 2 / tail)


def mixture(*ways: tuple[float, float]) -> float:
    """Each way that it may have come about, as its odds and its cost."""
    total = 0.0
    for odds, cost in ways:
        total += odds * math.exp(-cost)
    return -math.log(total + 1e-300)


def within(value: float, low: float, high: float, scale: float) -> float:
    return spread(max(low - value, value - high, 0), scale, LIGHT_TAIL)


def evidence_for(statement: Statement, facts: Facts, earlier_constants: Sequence[float]) -> list[Evidence]:
    results = statement.sequence
    found = [*_of_the_ship(statement, facts, earlier_constants)]
    light_ship = facts.get((SHIP, "light_ship"), _lightest(facts, results))
    for number, result in enumerate(results):
        half_way = result.stage.phase == INTERMEDIATE  # any ballast and any trim may be right, while she works cargo
        laden = facts[number, "net_displacement"] > sound.LADEN * light_ship and not half_way
        found += [
            *_draughts(number, laden),
            *_water(number),
            *_hydrostatics(number, result),
            *(() if half_way else _tanks(number, result, laden)),
        ]
        if laden and (number, "ballast") in facts:
            found.append(_laden_ballast(number, facts))
    for earlier, later in pairwise(range(len(results))):
        found += _between_surveys(earlier, later, results, facts)
        found += _tanks_between(earlier, later, statement, facts)
    return [
        piece for piece in found if all(name in facts for name in piece.names) and math.isfinite(piece.weigh(facts))
    ]


def _lightest(facts: Facts, results: Sequence[SurveyResult]) -> float:
    return min(facts[number, "net_displacement"] for number in range(len(results)))


def _hull(*readings: float) -> float:
    """A list shows most amidships, and in proportion at the ends, unless they were copied."""
    *draughts, lbp = readings
    forward, midship, after = map(sub, draughts[::2], draughts[1::2])
    listed = mixture(
        (sound.SMALL_LIST_ODDS, spread(midship, sound.SMALL_LIST * lbp, LIGHT_TAIL)),
        (sound.LARGE_LIST_ODDS, spread(midship, sound.LARGE_LIST * lbp, LIGHT_TAIL)),
    )

    scale = sound.END_SCATTER + sound.END_SCATTER_BY_LIST * abs(midship)
    bow, stern = [
        math.log(scale / sound.COPIED_WIDTH) + spread(across - sound.LIST_AT_THE_ENDS * midship, scale)
        for across in (forward, after)
    ]
    bow_copied, stern_copied = abs(forward) < SAME_READING, abs(after) < SAME_READING
    return listed + mixture(
        (1 - sound.ENDS_COPIED, bow + stern),
        (sound.ENDS_COPIED if bow_copied and stern_copied else 0.0, 0.0),
        (sound.ONE_END_COPIED if bow_copied else 0.0, stern),
        (sound.ONE_END_COPIED if stern_copied else 0.0, bow),
    )


def _most_apart(*readings: float) -> float:
    return 100 * max(abs(readings[at] - readings[at + 1]) for at in (0, 2, 4))


def _draughts(number: int, laden: bool) -> Iterator[Evidence]:
    lbp = SHIP, "lbp"
    readings = tuple((number, f"{end}_{side}") for end in ENDS for side in SIDES)
    yield Evidence("sides", (*readings, lbp), _hull, _most_apart, sound.READ_ALL_ROUND_COST)
    yield Evidence(
        "bending",
        ((number, "sag"), lbp),
        lambda sag, length: spread(sag, sound.USUAL_SAG * length),
        lambda sag, _: 100 * abs(sag),
    )
    usual, scale = sound.LADEN_TRIM if laden else sound.LIGHT_TRIM
    yield Evidence(
        "trim", ((number, "trim"), lbp), lambda trim, length: spread(trim / length - usual, scale, LIGHT_TAIL)
    )
    yield Evidence(
        "deep",
        ((number, "table_draught"), (SHIP, "summer_draught")),
        lambda draught, summer: within(draught / summer, *sound.DEPTH_LADEN),
    )
    for end in ENDS:
        yield Evidence("marks", ((number, f"marks_{end}"), lbp), partial(_marks, end))


def _marks(end: str, distance: float, lbp: float) -> float:
    """The cost of marks at this distance.

    Most marks stand near their perpendicular. A river-sea ship's may stand far inboard.
    """
    cost = within(distance / lbp, *sound.USUAL_MARKS[end], sound.MARKS_SCATTER)
    is_inboard = distance * INBOARD[end] > 0 and abs(distance) < lbp / 2
    return min(cost, sound.MARKS_FAR_INBOARD_COST) if is_inboard else cost


def _water(number: int) -> Iterator[Evidence]:
    yield Evidence("water", ((number, "density"),), lambda density: within(density, *sound.HARBOUR_WATER))
    yield Evidence(
        "book_density",
        ((number, "table_density"),),
        lambda density: sound.BOOK_DENSITY_COSTS.get(density, sound.ODD_BOOK_DENSITY_COST),
    )


def _laden_ballast(number: int, facts: Facts) -> Evidence:
    """Much ballast goes with a part cargo. Near her summer draught it would shut cargo out."""
    summer = facts.get((SHIP, "summer_draught"), math.inf)

    def cost(ballast: float, displacement: float, draught: float) -> float:
        share = ballast / displacement
        odds = sound.PART_CARGO_ODDS if draught < sound.FULL_CARGO * summer else 0.0
        return mixture((1, spread(share, sound.LADEN_BALLAST)), (odds, within(share, *sound.PART_CARGO_BALLAST)))

    return Evidence("laden_ballast", tuple((number, key) for key in ("ballast", "displacement", "table_draught")), cost)


def _is_typed(result: SurveyResult, key: str) -> bool:
    return key in result.lines and result.lines[key].op == "input"


def _hydrostatics(number: int, result: SurveyResult) -> Iterator[Evidence]:
    """A hull's figures keep to their proportions. Those from a table are audited there."""
    lbp, (draught, tonnes, tpc, high, low) = (
        (SHIP, "lbp"),
        ((number, key) for key in ("table_draught", "table_displacement", "tpc", "mtc_plus", "mtc_minus")),
    )
    yield Evidence(
        "proportions",
        (tpc, lbp, (SHIP, "breadth")),
        lambda per_cm, length, beam: within(100 * per_cm / length / beam, *sound.WATERPLANE),
    )
    yield Evidence(
        "proportions", (high, tpc, lbp), lambda mtc, per_cm, length: within(mtc / per_cm / length, *sound.MTC_PER_TPC)
    )
    if _is_typed(result, "table_displacement"):
        yield Evidence(
            "proportions",
            (tonnes, tpc, draught),
            lambda whole, per_cm, deep: within(whole / 100 / per_cm / deep, *sound.FULLNESS),
        )
    if _is_typed(result, "mtc_plus"):
        yield Evidence("proportions", (high, low), lambda plus, minus: within(plus / minus - 1, *sound.MTC_RISE))
    if _is_typed(result, "lcf") or "lcf" in result.survey.fields:
        yield Evidence(
            "proportions", ((number, "lcf"), lbp), lambda lcf, length: within(lcf / length, *sound.USUAL_LCF)
        )


def _step(lower: float, upper: float, shallow: float, deep: float, first: float, last: float) -> float:
    """Between two draughts she displaces her mean TPC for each centimetre; less surely, the more the two differ."""
    due = 50 * (first + last) * (deep - shallow)
    share = sound.STEP_SCATTER + sound.STEP_SCATTER_BY_TPC * abs(last - first) / last
    return spread(upper - lower - due, sound.STEP_TONNES + abs(due) * share, LIGHT_TAIL)


def _course(before: float, after: float, received: float = 0.0) -> float:
    """Stores fall slowly. Now and then some are taken in, and nobody types it."""
    used, scale = before + received - after, sound.STORE_TONNES + sound.STORE_SCATTER * max(before, after)
    taken_in = sound.UNTYPED_DELIVERY if used < 0 else 0.0, spread(used, sound.DELIVERY_TONNES + before, LIGHT_TAIL)
    return mixture((1, spread(used - sound.STORES_USED * before, scale, HEAVY_TAIL)), taken_in)


def _tide(one: float, other: float) -> float:
    """The cost of these two dock densities at one port.

    The water is mostly the same at both surveys, but at a river berth it moves with the tide.
    She may also have shifted up a river or into a dock, where it is plain fresh water.
    """
    tidal = sound.TIDAL_BERTHS, within(one - other, -sound.TIDE, sound.TIDE, sound.WATER_DRIFT)
    shifted = sound.SHIFTED_TO_FRESH_WATER if min(one, other) == 1 else 0.0, 0.0
    return mixture((1, spread(one - other, sound.WATER_DRIFT, LIGHT_TAIL)), tidal, shifted)


def _unchanged(one: float, other: float, *nets: float) -> float:
    """Nobody loads or discharges a ship, and leaves her ballast as it was to the last digit."""
    if one != other or not one:
        return 0.0
    return sound.MUCH_UNCHANGED_COST if one > sound.MUCH_BALLAST * max(nets) else sound.LITTLE_UNCHANGED_COST


def _if_changed(cost: float) -> Callable[[float, float], float]:
    return lambda one, other: 0.0 if one == other else cost


def _are_other_marks(one: float, other: float) -> bool:
    """Other marks come into the water as she loads. Their distance is then no slip of the pen for the first.

    >>> [_are_other_marks(-12.6, other) for other in (-1.5, -1.26, -2.6, 12.6, -12.6)]
    [True, False, False, False, False]
    """
    return one != other and one not in meant_instead(other, 2) and other not in meant_instead(one, 2)


def _between_surveys(earlier: int, later: int, results: Sequence[SurveyResult], facts: Facts) -> Iterator[Evidence]:
    def both(*keys: str) -> tuple[Name, ...]:
        return tuple((number, key) for key in keys for number in (earlier, later))

    def apart(one: float, other: float, *rest: float) -> float:
        return abs(one - other)

    yield Evidence("same_water", both("density"), _tide, apart)
    yield Evidence("same_book", both("table_density"), _if_changed(sound.BOOK_CHANGED_COST), apart)
    for end in ENDS:
        if not _are_other_marks(*(facts.get(name, 0) for name in both(f"marks_{end}"))):
            yield Evidence("same_marks", both(f"marks_{end}"), _if_changed(sound.MARKS_MOVED_COST), apart)
    for store in (*STORES, "slops", "others"):
        received = [name for name in [(later, f"{store}_received")] if name in facts]
        yield Evidence("stores", (*both(store), *received), _course, apart)
    yield Evidence(
        "ballast_unchanged",
        both("ballast", "net_displacement"),
        _unchanged,
    )
    if _is_typed(results[later], "table_displacement"):
        yield Evidence("steps", both("table_displacement", "table_draught", "tpc"), _step, apart)
        yield Evidence(
            "proportions",
            both("tpc", "table_draught"),
            lambda one, other, *deep: within((other / one - 1) / (deep[1] - deep[0]), *sound.TPC_RISE),
        )


def _ballast_tanks(result: SurveyResult) -> list[int]:
    return [at for at, tank in enumerate(result.tanks) if tank.reading.category == "ballast"]


def _residue(odds: float) -> Callable[[float], float]:
    """A function that gives the cost of a residue's sounding.

    `odds` are those of any one greater sounding, against a residue's.
    """
    return lambda level: mixture((1, spread(level, sound.RESIDUE_SCATTER, LIGHT_TAIL)), (odds, 0))


def _twins(one: float, other: float) -> float:
    scale = sound.TWINS_APART + sound.TWINS_SCATTER * min(one, other)
    return mixture((1, spread(one - other, scale)), (sound.UNLIKE_ITS_TWIN, 0))


def _among_tanks(usual: float, level: float) -> float:
    return mixture((1, spread(level - usual, sound.TANKS_SCATTER * usual)), (sound.UNLIKE_THE_TANKS, 0))


def _tanks(number: int, result: SurveyResult, laden: bool) -> Iterator[Evidence]:
    tanks = _ballast_tanks(result)
    densities = [density for at in tanks if (density := result.tanks[at].value("liquid_density"))]
    for at in tanks if len(densities) > 2 else ():
        yield Evidence(
            "tank_water",
            ((number, f"{at} liquid_density"),),
            lambda liquid: spread(liquid - median(densities), sound.TANK_WATER_SCATTER, HEAVY_TAIL),
        )
    levels = {at: level for at in tanks if (level := result.tanks[at].value("level")) is not None}
    names, usual = {at: tank_name(result.tanks[at].reading.name) for at in levels}, median(levels.values() or [0])
    for at, name in names.items():
        sounding = number, f"{at} level"
        twins = [
            other
            for other, theirs in names.items()
            if {name.side, theirs.side} == {"p", "s"} and theirs._replace(side=name.side) == name
        ]
        if laden or usual < sound.RESIDUE:  # but a peak, or a pair of tanks, is often kept in for her trim
            kept = not twins or min(levels[at], levels[twins[0]]) > sound.RESIDUE
            yield Evidence("residue", (sounding,), _residue(sound.KEPT_FOR_TRIM if kept else sound.ONE_SIDE_KEPT))
        elif len(levels) > 2:
            yield Evidence("among_tanks", (sounding,), partial(_among_tanks, usual))
        if twins and twins[0] > at:
            yield Evidence(
                "twin_tank", (sounding, (number, f"{twins[0]} level")), _twins, lambda one, two: abs(one - two)
            )


def _slack_tanks(result: SurveyResult, statement: Statement) -> dict[str, int]:
    """The numbers of the ballast tanks that are not pressed up, by name."""
    pressed_up = {item.place for item in statement.findings if item.code == "tank-pressed-up"}
    readings = {at: result.tanks[at].reading for at in _ballast_tanks(result)}
    return {tank.name: at for at, tank in readings.items() if tank.fields.places.get("level") not in pressed_up}


def _tanks_between(earlier: int, later: int, statement: Statement, facts: Facts) -> Iterator[Evidence]:
    """A slack tank that is left alone shows another sounding all the same, once her trim has changed."""
    before, after = (_slack_tanks(statement.sequence[number], statement) for number in (earlier, later))
    pairs = [((earlier, f"{before[name]} level"), (later, f"{after[name]} level")) for name in before if name in after]
    trims = (earlier, "trim"), (later, "trim")

    def cost(one: float, other: float, first: float = facts[trims[0]], last: float = facts[trims[1]]) -> float:
        should_differ = one > sound.RESIDUE and abs(first - last) > sound.TRIM_THAT_SHOWS
        return sound.SAME_SOUNDING_COST if should_differ and one == other else 0.0

    for one, other in pairs:
        # Where the soundings differ, no slip in her trim can matter, and none need be tried against them.
        yield Evidence("same_sounding", (one, other, *(trims if facts.get(one) == facts.get(other) else ())), cost)


def _of_the_ship(statement: Statement, facts: Facts, earlier_constants: Sequence[float]) -> Iterator[Evidence]:
    constant, light_ship, cargo = ((SHIP, key) for key in ("constant", "light_ship", "cargo"))
    tpc = max(facts[number, "tpc"] for number in range(len(statement.sequence)))
    noise = math.hypot(sound.CONSTANT_IMMERSION * tpc, sound.CONSTANT_SCATTER * facts.get(light_ship, 0))

    def near(expected: float, scale: float) -> Callable[..., float]:
        """Cargo that is still aboard, and not typed, makes a constant far too large."""
        return lambda found, weight: mixture(
            (1, spread(found - expected, scale, LIGHT_TAIL)),
            (sound.UNTYPED_CARGO if found - expected > sound.LEAST_UNTYPED_CARGO * weight else 0.0, 0),
        )

    def near_declared(found: float, weight: float, declared: float) -> float:
        scale = math.hypot(noise, sound.DECLARED_SCATTER * declared, sound.DECLARED_TONNES)
        return near(declared, scale)(found, weight)

    def near_shore(ours: float, theirs: float) -> float:
        return spread(ours - theirs, math.hypot(sound.SHORE_SCATTER * theirs, sound.CARGO_IMMERSION * tpc), LIGHT_TAIL)

    if earlier_constants:
        usual = median(earlier_constants)
        yield Evidence("constant", (constant, light_ship), near(usual, sound.EARLIER_CONSTANTS_SCATTER * noise))
    if (SHIP, "declared_constant") in facts:
        yield Evidence("constant", (constant, light_ship, (SHIP, "declared_constant")), near_declared)
    elif not earlier_constants:
        yield Evidence(
            "constant",
            (constant, light_ship),
            lambda found, weight: near(
                sound.USUAL_CONSTANT * weight, math.hypot(noise, sound.CONSTANTS_DIFFER * weight)
            )(found, weight),
        )
    weights = {key: facts[SHIP, key] for key in ("shore_figure", "bill_of_lading") if (SHIP, key) in facts}
    for key in weights if len(set(weights.values())) > 1 else list(weights)[:1]:  # the bill is often the shore's figure
        yield Evidence(key, (cargo, (SHIP, key)), near_shore, lambda ours, theirs: abs(ours - theirs))
