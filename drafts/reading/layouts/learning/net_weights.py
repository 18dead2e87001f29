"""From each displacement to the cargo: what the form deducts, and the lines that show it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from drafts.model.layout_map import Entry
from drafts.model.place import Place
from drafts.reading.layouts.grid import Grid, apart, shifted
from drafts.reading.layouts.learning.clues import Clues, Number, Pool
from drafts.reading.layouts.learning.sketch import Sketch
from drafts.reading.layouts.meanings import category_of, meanings

LONGEST_RUN, WIDEST_RUN = 16, 4  # rows and columns of a block of deductibles
LIGHTEST_SHIP = 0.2  # of her displacement in ballast
UNNAMED = "others"
WEIGHT_LINES = ("deductibles", "net_displacement")


def is_ships_own(place: Place, clues: Clues) -> bool:
    """The light ship and the constant are taken off too, but are no deductibles."""
    label = clues.grid.label(place) or _heading(place, clues.grid)
    return bool(meanings(label) & {"light_ship", "constant", "cargo"}) and not category_of(label)


def by_figures(sketch: Sketch, taken: set[Place], clues: Clues) -> list[Place]:
    """A block of numbers whose sum, taken from the displacement, gives a figure that stands on the form."""
    displacement = sketch["displacement"]
    pool = Pool(own for own in clues.numbers if own.place not in taken)
    light = [0.0, *{own.value for own in clues.numbers if is_ships_own(own.place, clues)}][:6]
    best: tuple[float, list[Place]] = (0.0, [])
    if len(light) == 1:  # unlabelled, it is a round figure that stands apart from the surveys
        sized = pool.sized(displacement.value / 12, displacement.value)
        light += [
            own.value
            for own in sized
            if own.decimals <= 1 and clues.grid.order(own.place) < clues.grid.order(min(taken, key=clues.grid.order))
        ][:2]
    near = set(clues.around(displacement.place, sketch.place))
    near |= {own for own in pool if category_of(clues.grid.label(own.place))}
    near = {own for own in near if not clues.called(own) & {"keel", "density", "tpc", "lcf", "mtc", "lbp", "trim"}}
    for block in _blocks(Pool(own for own in pool if own in near), displacement.value, clues):
        whole, slack = (
            sum(own.value for own in block),
            displacement.slack() + min(0.3, sum(own.slack(1) for own in block)),
        )
        rests = {
            displacement.value - whole - one - other
            for one, other in product(light, repeat=2)
            if one != other or not one
        }
        nets = [
            own
            for rest in rests
            if rest > 0
            for own in pool.matching(rest, slack, 0)
            if own not in block and own.value > 0
        ]
        if nets := [own for own in nets if abs(own.value - displacement.value) > 1]:
            total = any(own not in block for own in pool.matching(whole, slack, 0))
            named = sum(
                bool(category_of(clues.grid.label(own.place)) or category_of(_heading(own.place, clues.grid)))
                for own in block
            )
            distance = min(apart(own.place, block[-1].place) for own in nets)
            score = (
                2.0 * named
                + 3 * (total and len(block) > 1)
                + len(block)
                + min(6, max(own.decimals for own in nets))
                + 6
            )
            score -= 4 * all(abs(own.value - displacement.value + whole) > 1 for own in nets)
            score -= (
                min(distance, 60) / 10 + min(apart(block[0].place, displacement.place), 60) / 10 + 3 * (len(block) == 1)
            )
            best = max(best, (score, [own.place for own in block]), key=lambda entry: entry[0])
    return best[1]


def _blocks(pool: Pool, displacement: float, clues: Clues) -> Iterator[list[Number]]:
    free = {own.place: own for own in pool if 0 <= own.value < displacement and not is_ships_own(own.place, clues)}
    for start in free:
        shapes = [*((LONGEST_RUN, width) for width in range(1, WIDEST_RUN + 1)), (1, 2 * LONGEST_RUN)]
        seen = set()
        for height, width in shapes:
            block: list[Number] = []
            for down, across in product(range(height), range(width)):
                place = shifted(start, down, across)
                if place in free:
                    block.append(free[place])
                elif clues.grid.number(place) is not None and not (across and down == 0 and height > 1):
                    break
                if (
                    block
                    and (height == 1 or across == width - 1)
                    and (key := (len(block), block[-1].place)) not in seen
                ):
                    seen.add(key)
                    yield list(block)


def entries_of(kinds: dict[Place, str | None], grid: Grid) -> list[Entry]:
    """An entry for each kind of deductible on each sheet. A row with no name is of its neighbours' kind."""
    kinds = {
        cell: kind or category_of(grid.label(cell)) or category_of(_heading(cell, grid)) for cell, kind in kinds.items()
    }
    groups: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for cell, kind in kinds.items():
        column = [other for other in kinds if kinds[other] and other[::2] == cell[::2] and not grid.label(cell)]
        nearest = kinds[min(column, key=lambda other: apart(other, cell))] if column else None
        groups[kind or nearest or UNNAMED, cell.sheet].append(cell)
    return [Entry(key, cells=tuple(own)) for (key, _), own in groups.items()]


def _heading(place: Place, grid: Grid) -> str:
    return (grid.heading(place) or (None, ""))[1]


def weight_of(sketch: Sketch, clues: Clues) -> float:
    cells = (cell for entry in sketch.lists if not entry.draughts and not entry.less for cell in entry.cells)
    return sum(clues.grid.number(cell) or 0 for cell in cells)


def find_weight_lines(sketch: Sketch, counted: Sequence[Place], clues: Clues) -> None:
    """The form's own total of the deductibles, and its net displacement."""
    displacement, numbers = sketch["displacement"], [own for cell in counted if (own := clues.at(cell))]
    whole, slack = sum(own.value for own in numbers), min(0.3, sum(own.slack(1) for own in numbers))
    for key, value, source in zip(
        WEIGHT_LINES, (whole, displacement.value - whole), (numbers[0], displacement), strict=True
    ):
        found = clues.sources(source).matching(value, slack + (source is displacement) * displacement.slack(), 0)
        if found := [own for own in found if own.place not in counted and own.value > 0 and own != displacement]:
            sketch.lines[key] = min(found, key=lambda own: round(abs(own.value - value), 6))
