"""Proposes maps for a form, survey by survey and in the order of the method. It proves nothing itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from drafts.model.layout_map import Entry, LayoutMap
from drafts.model.lines import CATEGORIES, DRAUGHTS, ENDS
from drafts.model.place import Place
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.reading.layouts.grid import Grid, apart
from drafts.reading.layouts.learning import net_weights, readings, waterline
from drafts.reading.layouts.learning.clues import CELL, Clues, Number
from drafts.reading.layouts.learning.neighbours import MOST_SURVEYS, displacements_of
from drafts.reading.layouts.learning.sketch import Sketch, cells_of, constant
from drafts.reading.layouts.particulars import ORDER, dates_of, particulars_of, shared, title_of
from drafts.reading.layouts.recognising import landmarks

MOST_VARIANTS = 5
FAR_WORSE = 9  # points below the best draughts; a true survey that scores so is found by its likeness to them
SAME_DRAUGHT = 0.05  # m: by figures alone, quarter means this close are of one survey


def propose(clues: Clues) -> Iterator[LayoutMap]:
    """The likeliest first. Nothing, if no draughts are found."""
    sketches = _draughts(clues)
    if not sketches:
        return
    waterline.orient(sketches, clues)
    for variant in islice(displacements_of(sketches, clues), MOST_VARIANTS):
        yield from _maps(variant, clues)


def _maps(sketches: list[Sketch], clues: Clues) -> Iterator[LayoutMap]:
    worked = [sketch for sketch in sketches if "displacement" in sketch]
    _deductibles(worked, clues)
    counted, rival = _that_count(sketches, clues)
    ordered = put_in_order(counted, clues.grid)
    yield from _maps_of(ordered, rival, clues)
    if len(ordered) > 2:  # the cargo does not need the surveys in between
        yield from _maps_of([ordered[0], ordered[-1]], rival, clues)


def _maps_of(sketches: list[Sketch], rival: Place | None, clues: Clues) -> Iterator[LayoutMap]:
    ship = [*particulars_of(clues.grid), *dates_of({at.stage: at.place for at in sketches if at.stage}, clues.grid)]
    totals = _cargo(sketches, ship, clues)
    for variant in _with_marks(sketches, clues):
        inputs = [entry for sketch in variant for entry in _entries(sketch, sketch.inputs, clues) + _lists(sketch)]
        lines = [entry for sketch in variant for entry in _entries(sketch, sketch.lines, clues)]
        inputs = [*shared(inputs), *ship]
        lines.sort(key=lambda entry: (entry.stage, ORDER.index(entry.key)))
        yield LayoutMap(tuple(inputs), (*lines, *totals), landmarks([*inputs, *lines], clues.grid), rival=rival)


def _draughts(clues: Clues) -> list[Sketch]:
    found = waterline.likeliest(readings.by_figures(clues), clues)
    found = [sketch for sketch in found if waterline.find_quarter_mean(sketch, clues)]
    most = max((len({sketch[key] for key in DRAUGHTS}) for sketch in found), default=0)
    sketches: list[Sketch] = []
    for sketch in sorted(found, key=lambda sketch: -sketch.score):
        near = any(abs(sketch.draught.value - other.draught.value) < SAME_DRAUGHT for other in sketches)
        fresh = not set(sketch.cells().values()) & cells_of(sketches) and not near
        # With fewer readings than its neighbours, one of its means was typed over.
        plausible = not sketches or sketch.score > sketches[0].score - FAR_WORSE
        if fresh and plausible and len({sketch[key] for key in DRAUGHTS}) == most:
            sketches.append(sketch)
    return sketches[:MOST_SURVEYS]


def _deductibles(sketches: Sequence[Sketch], clues: Clues) -> None:
    taken, found = cells_of(sketches), dict[Sketch, list[Place]]()
    for sketch in sketches:
        used = taken | {cell for cells in found.values() for cell in cells}
        if cells := net_weights.by_figures(sketch, used, clues):
            found[sketch] = cells
    for sketch, cells in found.items():
        net_weights.find_weight_lines(sketch, cells, clues)
    if not found:
        return
    model = max(
        found,
        key=lambda own: (
            sum(key in own for key in net_weights.WEIGHT_LINES),
            len(found[own]),
        ),
    )
    for sketch in sketches:
        own = found.get(sketch, [])
        if len(own) <= 1 < len(found[model]):  # its total, or its net displacement, was typed over
            twins = [sketch.twin_of(cell, model) for cell in found[model]]
            if not set(twins) & set(found[model]):
                if own and (total := clues.at(own[0])):
                    sketch.lines["deductibles"] = total
                found[sketch] = twins
        sketch.copy(model, net_weights.WEIGHT_LINES, clues)
    for sketch, cells in found.items():
        sketch.lists += net_weights.entries_of(dict.fromkeys(sorted(cells)), clues.grid)
    _name_the_ballast(sketches, clues)


def _name_the_ballast(sketches: Sequence[Sketch], clues: Clues) -> None:
    """Where no word says so, the ballast is what changes by far the most between the surveys."""
    lists = [
        [cell for entry in own.lists if entry.key == net_weights.UNNAMED for cell in entry.cells] for own in sketches
    ]
    if any(entry.key == "ballast" for own in sketches for entry in own.lists) or len(set(map(len, lists))) != 1:
        return
    largest = max(sketch["displacement"].value for sketch in sketches)
    weighed = [[clues.grid.number(cell) or 0 for cell in cells] for cells in zip(*lists, strict=True)]
    changing = [max(own) - min(own) > largest / 500 or max(own) > largest / 10 for own in weighed]
    for sketch, cells in zip(sketches, lists, strict=True):
        groups: dict[tuple[str, str], list[Place]] = {}
        for cell, changes in zip(cells, changing, strict=True):
            groups.setdefault(("ballast" if changes else net_weights.UNNAMED, cell.sheet), []).append(cell)
        sketch.lists = [entry for entry in sketch.lists if entry.key != net_weights.UNNAMED]
        sketch.lists += [Entry(key, cells=tuple(own)) for (key, _), own in groups.items()]


def _net(sketch: Sketch, clues: Clues) -> tuple[float, float] | None:
    """The form's own, and how far it may have been rounded."""
    if net := sketch.lines.get("net_displacement"):
        return net.value, net.slack()
    if "displacement" not in sketch or not any(entry.key in CATEGORIES for entry in sketch.lists):
        return None
    total = sketch.lines.get("deductibles")
    return sketch["displacement"].value - (total.value if total else net_weights.weight_of(sketch, clues)), sketch[
        "displacement"
    ].slack() + 0.1


def _cargo_between(one: Sketch, other: Sketch, clues: Clues) -> list[Number]:
    nets = _net(one, clues), _net(other, clues)
    if not (nets[0] and nets[1]):
        return []
    pool, used = clues.everything, cells_of([one, other])
    found = pool.matching(nets[0][0] - nets[1][0], nets[0][1] + nets[1][1], 0)
    found = [own for own in found if own.place not in used]
    return sorted(found, key=lambda own: "cargo" not in clues.meant(own))


def _that_count(sketches: Sequence[Sketch], clues: Clues) -> tuple[list[Sketch], Place | None]:
    """The surveys of one operation; and where another operation stands, if the form has two.

    A block that feeds no cargo is left out, unless its title makes it the starting or the finishing survey.
    """
    operations: list[set[Sketch]] = []
    for pair in (pair for pair in combinations(sketches, 2) if _cargo_between(*pair, clues)):
        joined = [own for own in operations if own.intersection(pair)]
        operations = [own for own in operations if own not in joined] + [set(pair).union(*joined)]
    standing = sorted(sketches, key=lambda own: clues.grid.order(own.place))
    if not operations:
        return standing, None
    tied = next(own for sketch in standing for own in operations if sketch in own)
    if len(operations) > 1:
        rival = next(sketch for sketch in standing for own in operations if sketch in own - tied)
        return [sketch for sketch in standing if sketch in tied], rival.place
    ordered = put_in_order(sketches, clues.grid)
    titled = [own for own in ordered[1:-1] if own.titled and "net_displacement" in own]
    titled += [ordered[0], ordered[-1]]  # figures cannot show that these feed nothing
    return [sketch for sketch in standing if sketch in (*tied, *titled)], None


def _cargo(sketches: Sequence[Sketch], ship: list[Entry], clues: Clues) -> list[Entry]:
    """The form's own cargo. If no figure is the difference of the nets, the one that is called the cargo."""
    if len(sketches) < 2:
        return []
    first, last = sketches[0], sketches[-1]
    found = _cargo_between(first, last, clues)
    nets = _net(first, clues), _net(last, clues)
    if not found and nets[0] and nets[1]:
        due, inputs = (
            abs(nets[0][0] - nets[1][0]),
            {cell for entry in ship for cell in entry.cells} | cells_of(sketches),
        )
        called = [own for own in clues.numbers if "cargo" in clues.called(own) and own.place not in inputs]
        found = sorted(
            (own for own in called if abs(abs(own.value) / max(due, 1) - 1) < 0.2),
            key=lambda own: apart(own.place, last["displacement"].place),
        )
    return [Entry("cargo", cells=(found[0].place,) if found else ())]


def _with_marks(sketches: Sequence[Sketch], clues: Clues) -> Iterator[list[Sketch]]:
    """With the marks' distances, if any survey shows them; else with the corrections as they stand."""

    variant = [sketch.fork() for sketch in sketches]
    shown = [sketch for sketch in variant if waterline.find_marks(sketch, clues)]
    corrected = [sketch for sketch in variant if waterline.is_corrected(sketch)]
    shown = [sketch for sketch in shown if sketch in corrected or not corrected]
    if shown:
        model = max(shown, key=lambda sketch: abs(sketch.apparent_trim))
        for sketch in variant:
            if sketch is not model and _same_block(sketch, model):
                sketch.inputs = {key: own for key, own in sketch.inputs.items() if key not in waterline.MARK_KEYS}
            sketch.copy(model, waterline.MARK_KEYS, clues)
        waterline.agree_on_sides(variant)
        yield variant
    variant = [sketch.fork() for sketch in sketches]
    for sketch in variant:
        waterline.find_corrections(sketch, clues)
    model = max(variant, key=lambda sketch: abs(sketch.apparent_trim))
    for sketch in variant:
        sketch.copy(model, waterline.MARK_KEYS, clues)
    for sketch in variant:
        waterline.take_corrections_as_typed(sketch)
    yield variant


def _same_block(sketch: Sketch, model: Sketch) -> bool:
    """A slight trim gives corrections so small that, rounded, they fit many a number."""
    return (
        abs(sketch.apparent_trim) < abs(model.apparent_trim) and sketch["draught_ap"].decimals < 6
        if "draught_ap" in sketch
        else True
    )


def _entries(sketch: Sketch, numbers: dict[str, Number], clues: Clues) -> list[Entry]:
    if (
        numbers is sketch.inputs
        and "first_trim" in sketch
        and not any("mtc" in own for own in (*numbers, *(entry.key for entry in sketch.lists)))
    ):
        numbers["mtc_rate"] = constant(0.0)  # the form makes no second correction
    entries = []
    for key, number in numbers.items():
        entry = Entry(key, sketch.stage, how=sketch.how.get(key, ""))
        if number.kind == CELL:
            entries.append(replace(entry, cells=(number.place,)))
        elif numbers is sketch.inputs:
            entries.append(replace(entry, number=round(number.value, 9)))
    cells = [entry.cells for entry in entries]
    # Where no correction is made, the mean and the corrected draught are one cell.
    return [entry for at, entry in enumerate(entries) if numbers is sketch.inputs or entry.cells not in cells[:at]]


def _lists(sketch: Sketch) -> list[Entry]:
    return [replace(entry, stage=None if len(entry.draughts) > 2 else sketch.stage) for entry in sketch.lists]


def put_in_order(sketches: Sequence[Sketch], grid: Grid) -> list[Sketch]:
    """By their titles; failing that, in the order in which they stand. Gives each its stage."""
    standing = sorted(sketches, key=lambda sketch: grid.order(min(sketch.place, sketch["after_port"].place)))
    titles = [title_of(min((sketch[f"{end}_port"].place for end in ENDS), key=grid.order), grid) for sketch in standing]
    phases = [title.phase for title in titles if title]
    titled = len(phases) == len(titles) and all(phases.count(end.phase) <= 1 for end in (STARTING, FINISHING))
    if not titled:
        phases = [STARTING.phase, *[INTERMEDIATE] * (len(standing) - 2), FINISHING.phase][: len(standing)]
    ranked = sorted(zip(phases, range(len(standing)), standing, strict=True))
    for count, (phase, _, sketch) in enumerate(ranked):
        earlier = sum(other == INTERMEDIATE for other, _, _ in ranked[:count])
        sketch.stage = Stage(phase, earlier + 1 if phase == INTERMEDIATE else 0)
        sketch.titled = titled
    return [sketch for _, _, sketch in ranked]
