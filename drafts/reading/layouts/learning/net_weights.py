"""From each displacement to the cargo: what the form deducts, and the lines that show it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice, product

from drafts.model.layout_map import Entry
from drafts.model.place import Place
from drafts.reading.layouts.grid import Grid, apart, shifted
from drafts.reading.layouts.learning.clues import Clues, Number, Pool
from drafts.reading.layouts.learning.sketch import Sketch
from drafts.reading.layouts.meanings import category_of, meanings
from drafts.reading.layouts.workings import Formula

STEP = 100.0  # t by which a weight is moved: enough to show through rounding to whole tonnes
LONGEST_RUN, WIDEST_RUN = 16, 4  # rows and columns of a block of deductibles
MOST_RESULTS = 400  # cells that are made from a displacement
LIGHTEST_SHIP = 0.2  # of her displacement in ballast
UNNAMED = "others"
WEIGHT_LINES = ("deductibles", "net_displacement")


def is_ships_own(place: Place, clues: Clues) -> bool:
    """The light ship and the constant are taken off too, but are no deductibles."""
    label = clues.grid.label(place) or _heading(place, clues.grid)
    return bool(meanings(label) & {"light_ship", "constant", "cargo"}) and not category_of(label)


class ByFormulas:
    """A deductible is a cell of which a tonne more makes a tonne less of cargo."""

    def __init__(self, sketches: Sequence[Sketch], clues: Clues) -> None:
        assert clues.workings
        self.clues, self.workings, self.grid = clues, clues.workings, clues.grid
        self.ends = {sketch["displacement"].place: sketch for sketch in sketches}
        self.results = self._made()
        self._pin_worked_backwards()
        self.results = self._made()
        self.addends = cache(self._addends)

    def _made(self) -> list[Place]:
        made = {own.place for sketch in self.ends.values() for own in self.clues.results(sketch["displacement"])}
        return sorted(made, key=self.grid.order)[:MOST_RESULTS]

    def _pin_worked_backwards(self) -> None:
        """Such a deductible would cancel the displacement that it is worked from.

        It is taken off beside the very deductibles that went into it.
        """
        made = set(self.results)
        for result in self.results:
            operands = (self.workings.formula(result) or Formula()).operands
            for place in made.intersection(operands):
                behind, label = self.clues.behind(place), self.grid.label(place)
                beside = [cell for cell in operands if cell not in made and cell in behind and self.grid.number(cell)]
                named = category_of(label) and "cargo" not in meanings(label)
                if len(beside) >= (1 if named else 2) and not is_ships_own(place, self.clues):
                    slopes = self.workings.slopes(place, STEP, [result])
                    if abs(abs(slopes.get(result, 0)) - 1) < 0.011 and place not in self.ends:
                        self.workings.pin(place)
        self.clues.forget()

    def _addends(self, place: Place) -> dict[Place, int]:
        """The cells that a formula adds or takes off. None at all if it does anything else with one."""
        formula = self.workings.formula(place)
        if not formula or formula.looks_up:
            return {}
        cells = [cell for cell in formula.operands if not self.grid.text(cell)]
        if formula.is_alias or formula.is_a_sum:
            return dict.fromkeys(cells, 1)
        slopes = {cell: self.workings.slopes(cell, STEP, [place]).get(place, 0.0) for cell in cells}
        signs = {cell: round(slope) for cell, slope in slopes.items() if abs(slope) > 1e-9}
        plain = all(abs(sign) == 1 and abs(slopes[cell] - sign) < 0.011 for cell, sign in signs.items())
        whole = sum(sign * (self.grid.number(cell) or 0) for cell, sign in signs.items())
        return signs if plain and (place in self.results or abs(whole - (self.grid.number(place) or 0)) < 1) else {}

    def _terms(self, place: Place, sign: int = 1, depth: int = 0) -> Iterator[tuple[Place, int]]:
        """Back through plain sums, as far as a displacement or a cell that is labelled as a deductible."""
        labelled = place not in self.results and (
            category_of(self.grid.label(place)) or is_ships_own(place, self.clues)
        )
        if place in self.ends or labelled or depth > 30 or not (addends := self.addends(place)):
            yield place, sign
            return
        is_the_list = place not in self.results and len(addends) > 2 and all(map(self.grid.label, addends))
        for cell, own in addends.items():
            yield from [(cell, sign * own)] if is_the_list else self._terms(cell, sign * own, depth + 1)

    def _deducted(self, terms: Sequence[tuple[Place, int]], sign: int) -> list[Place]:
        cells = [cell for cell, own in terms if own == -sign and cell not in self.ends]
        return [cell for cell in dict.fromkeys(cells) if not is_ships_own(cell, self.clues)]

    def find(self) -> dict[Sketch, list[Place]]:
        options: dict[frozenset[Sketch], list[dict[Sketch, list[Place]]]] = defaultdict(list)
        for result in self.results:
            terms = list(islice(self._terms(result), 2000))
            signs = {own: sum(sign for cell, sign in terms if cell == end) for end, own in self.ends.items()}
            signs = {sketch: sign for sketch, sign in signs.items() if sign}
            if sorted(signs.values()) in ([1], [-1, 1]):
                options[frozenset(signs)].append({own: self._deducted(terms, sign) for own, sign in signs.items()})
        # What is taken off at several surveys is the light ship or the constant, unless its label says otherwise.
        takers = Counter(
            cell
            for cell, _ in {
                (cell, own) for group in options.values() for lists in group for own in lists for cell in lists[own]
            }
        )
        shared = {cell for cell, count in takers.items() if count > 1 and not category_of(self.grid.label(cell))}
        found: dict[Sketch, list[Place]] = {}
        for sketches in sorted(options, key=len, reverse=True):  # a cargo tells more than a net displacement
            choices = [
                {own: [cell for cell in cells if cell not in shared] for own, cells in lists.items()}
                for lists in options[sketches]
            ]
            found = {sketch: own for sketch, own in self._fullest(choices).items() if own} | found
        for sketch in (own for own in found if not any(own in pair for pair in options if len(pair) > 1)):
            alone = [lists[sketch] for lists in options.get(frozenset([sketch]), ())]
            found[sketch] = self._without_light_ship(sketch, found, alone)
        return found

    def _without_light_ship(
        self, sketch: Sketch, found: dict[Sketch, list[Place]], alone: Sequence[list[Place]]
    ) -> list[Place]:
        """With no cargo formula to tell: a large nameless term that no other survey has leads to the constant."""
        own, usual = (
            found[sketch],
            max((len(cells) for other, cells in found.items() if other is not sketch), default=0),
        )
        for cells in (cells for cells in alone if len(cells) == usual == len(own) - 1):
            extra = [cell for cell in own if cell not in cells and not category_of(self.grid.label(cell))]
            if len(extra) == 1 and (self.grid.number(extra[0]) or 0) > LIGHTEST_SHIP * sketch["displacement"].value:
                return cells
        return own

    def _fullest(self, choices: list[dict[Sketch, list[Place]]]) -> dict[Sketch, list[Place]]:
        """A shore figure, or a wanted constant, is taken off too: but on one side only, and under another name."""

        def named(lists: dict[Sketch, list[Place]]) -> int:
            return sum(bool(category_of(self.grid.label(cell))) for cells in lists.values() for cell in cells)

        best, *others = sorted(choices, key=lambda lists: sum(map(len, lists.values())))
        for lists in others:
            grows = all(len(lists[sketch]) > len(best[sketch]) for sketch in best)
            if named(lists) > named(best) or (grows and (len(best) > 1 or not named(best))):
                best = lists
        return best

    def items(self, place: Place, kind: str | None = None, depth: int = 0) -> dict[Place, str | None]:
        """The user's own cells behind a deductible, each with its kind: tanks, or the one cell that it repeats."""
        label, addends = self.grid.label(place), self.addends(place)
        kind = category_of(label) or kind
        as_before = (
            label
            and len(addends) == 1
            and any(cell.sheet == place.sheet and self.grid.label(cell) == label for cell in addends)
        )
        if as_before or depth > 10 or set(addends.values()) != {1}:  # "as at the other survey" may be typed over
            return {place: kind}
        return {cell: own for addend in addends for cell, own in self.items(addend, kind, depth + 1).items()}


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


def rows_left_out(cells: list[Place], taken: set[Place], clues: Clues) -> list[Place]:
    """A deductible that stands in the list, or at its edge, and that the form's sum does not reach."""
    found, grid = list(cells), clues.grid
    for cell in found:
        for beside in (shifted(cell, 1, 0), shifted(cell, -1, 0)):
            number, words = clues.at(beside), grid.label(beside)
            typed = not (clues.workings and clues.workings.formula(beside)) and not grid.text(beside)
            if (
                (typed or (number and number.value))
                and beside not in found
                and beside not in taken
                and category_of(words)
            ):
                adds_them = any(own in clues.behind(beside) for own in found)
                used = any(beside in clues.behind(own) for own in found)
                if (
                    not adds_them
                    and not used
                    and not meanings(words) & {"total", "net"}
                    and not is_ships_own(beside, clues)
                ):
                    found.append(beside)
    return found[len(cells) :]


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
        found = clues.results(source).matching(value, slack + (source is displacement) * displacement.slack(), 0)
        if found := [own for own in found if own.place not in counted and own.value > 0 and own != displacement]:
            sketch.lines[key] = min(found, key=lambda own: round(abs(own.value - value), 6))
