"""Finds the six draught readings of each survey: three pairs whose means feed a 1-6-1 sum."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice

from drafts.model.lines import DRAUGHTS, ENDS, SIDES
from drafts.model.place import Place
from drafts.reading.layouts.grid import apart, shifted
from drafts.reading.layouts.learning.clues import Clues, Number, Pool
from drafts.reading.layouts.learning.sketch import Sketch

Pair = tuple[Number, Number]
SHALLOWEST, DEEPEST = 0.1, 30.0  # m
WIDEST_LIST, LARGEST_SAG, LARGEST_TRIM = 1.5, 1.2, 9.0  # m, with room for a slip of the pen

MOST_SEXTETS = 1500


def is_draught(number: Number) -> bool:
    return SHALLOWEST <= number.value <= DEEPEST


def sketch_of(pairs: Sequence[Pair]) -> Sketch:
    """`pairs` are forward, midship, after."""
    return Sketch(dict(zip(DRAUGHTS, (number for pair in pairs for number in pair), strict=True)))


def by_figures(clues: Clues) -> list[Sketch]:
    """Three pairs in line that could be a ship's draughts. Many are false; only a true one has a quarter mean."""
    readings = [number for number in clues.numbers if is_draught(number) and number.decimals <= 3]
    pool = Pool(filter(is_draught, clues.numbers))
    pairs = [pair for pair in _neighbours(readings) if _has_mean(pair, pool, clues)]
    lines: dict[object, list[Pair]] = defaultdict(list)
    for pair in pairs:
        one, other = (number.place for number in pair)
        step = one.sheet, other.row - one.row, other.column - one.column
        lines[step, "row", one.row].append(pair)
        lines[step, "column", one.column].append(pair)
    found = [own for line in lines.values() for own in _in_line(line, pairs) if _fits_a_hull(own, pool)]
    found.sort(key=lambda own: sum(apart(own[0][0].place, pair[0].place) for pair in own))
    return [sketch_of(own) for own in found[:MOST_SEXTETS]]


def _neighbours(readings: Sequence[Number]) -> Iterator[Pair]:
    for along, across, reach in (("row", "column", 10), ("column", "row", 8)):
        lines: dict[tuple[str, int], list[Number]] = defaultdict(list)
        for own in sorted(readings, key=lambda own: own.place):
            lines[own.place.sheet, getattr(own.place, along)].append(own)
        for line in lines.values():
            for at, one in enumerate(line):
                for other in line[at + 1 : at + 4]:
                    near = getattr(other.place, across) - getattr(one.place, across) <= reach
                    if near and abs(one.value - other.value) <= WIDEST_LIST:
                        yield one, other


def _has_mean(pair: Pair, pool: Pool, clues: Clues) -> bool:
    means = pool.matching((pair[0].value + pair[1].value) / 2, 0, 2)
    sides = [clues.meant(number) for number in pair]
    labelled = any(SIDES[0] in sides[at] and SIDES[1] in sides[1 - at] for at in (0, 1))
    return labelled or any(mean not in pair for mean in means)


def _in_line(line: Sequence[Pair], pairs: Sequence[Pair]) -> Iterator[tuple[Pair, Pair, Pair]]:
    """Round a drawing of a ship, the midship pair stands wider apart than the ends."""
    for at, first in enumerate(line):
        near = [pair for pair in line[at + 1 : at + 16] if apart(first[0].place, pair[0].place) <= 40]
        for second, third in combinations(near, 2):
            if len({*first, *second, *third}) == 6:
                yield from ((first, second, third), (first, third, second), (second, first, third))
        for last in near:
            wider = (pair for pair in pairs if _lies_round(pair, first, last))
            yield from ((first, pair, last) for pair in islice(wider, 3))


def _lies_round(pair: Pair, first: Pair, last: Pair) -> bool:
    if pair[0].place.sheet != first[0].place.sheet:
        return False
    for along, across in ((1, 2), (2, 1)):
        between = first[0].place[along] < pair[0].place[along] == pair[1].place[along] < last[0].place[along]  # type: ignore[operator]
        if between and pair[0].place[across] < first[0].place[across] < first[1].place[across] < pair[1].place[across]:  # type: ignore[operator]
            return True
    return False


def _means(pairs: Sequence[Pair]) -> list[float]:
    return [(one.value + other.value) / 2 for one, other in pairs]


def _floats(pairs: Sequence[Pair]) -> bool:
    forward, midship, after = _means(pairs)
    return abs(after - forward) < LARGEST_TRIM and abs(midship - (forward + after) / 2) < LARGEST_SAG


def _fits_a_hull(pairs: Sequence[Pair], pool: Pool) -> bool:
    forward, midship, after = _means(pairs)
    rough, reach = (forward + 6 * midship + after) / 8, 0.04 * abs(after - forward) + 0.01
    densities = all(0.99 < mean < 1.045 for mean in (forward, midship, after))
    return not densities and _floats(pairs) and len(pool.sized(rough - reach, rough + reach)) > 0


def is_alike(one: Sketch, other: Sketch) -> bool:
    """Whether their readings stand in the same pattern."""

    def pattern(sketch: Sketch) -> list[tuple[int, int]]:
        return [
            (sketch[key].place.row - sketch.place.row, sketch[key].place.column - sketch.place.column)
            for key in DRAUGHTS
        ]

    return pattern(one) == pattern(other)


def alike(model: Sketch, taken: set[Place], clues: Clues) -> Iterator[Sketch]:
    """Readings laid out as the model's are, with the same words: a survey whose own arithmetic is broken."""
    first = model.place
    places = [model[key].place for key in DRAUGHTS]
    free = [number.place for number in clues.numbers if is_draught(number) and number.place not in taken]
    second = places[1].row - first.row, places[1].column - first.column
    for start in dict.fromkeys([*free, *(shifted(place, -second[0], -second[1]) for place in free)]):
        twins = [shifted(start, own.row - first.row, own.column - first.column) for own in places]
        found = [own if (own := clues.at(twin)) and is_draught(own) else None for twin in twins]
        numbers = [own for own in found if own]
        if len(numbers) < 6 or taken & set(twins) or any(own.decimals > 3 for own in numbers):
            continue
        pairs = [(numbers[at], numbers[at + 1]) for at in range(0, 2 * len(ENDS), 2)]
        worded = all(
            clues.grid.label(one) in ("", clues.grid.label(twin)) for one, twin in zip(places, twins, strict=True)
        )
        if worded and _floats(pairs) and all(abs(one.value - other.value) <= WIDEST_LIST for one, other in pairs):
            yield sketch_of(pairs)
