"""From six readings to the quarter mean: the means, the corrected draughts and the distances of the marks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from drafts.model.layout_map import Entry
from drafts.model.lines import ENDS, SIDES
from drafts.reading.layouts.grid import apart
from drafts.reading.layouts.learning.clues import CELL, PART, Clues, Number, Pool, distinct
from drafts.reading.layouts.learning.sketch import Sketch, constant

CORRECTED = {"forward": "draught_fp", "midship": "draught_midship", "after": "draught_ap"}
DRAUGHT_KEYS = (*(f"{end}_mean" for end in ENDS), *CORRECTED.values(), "quarter_mean")
MARK_KEYS = (*(f"marks_{end}" for end in ENDS), *(f"{end}_correction" for end in ENDS))
# The weight of the midship draught. The last two are mistakes: a form that stops at the mean of means, and one that
# takes its last mean with the ends in place of the midship draught.
FACTORS = (0.75, 2 / 3, 0.7, 0.5, 0.25)
FARTHEST_MARKS = 0.16  # of her length, from their perpendicular
MOST_FOLLOWED = 60
LEVEL = 0.015  # m of trim, under which no correction shows what it is made of
OVERHANG = 0.04  # of her length: no mark stands further outside its perpendicular


def likeliest(sketches: Sequence[Sketch], clues: Clues) -> list[Sketch]:
    """By figures alone there are many sets of six; only those that look most like readings are followed."""
    for sketch in sketches:
        _find_means(sketch, clues.everything, clues)
        forward, midship, after = map(sketch.mean, ENDS)
        sides = sum(abs(sketch[f"{end}_port"].value - sketch[f"{end}_starboard"].value) for end in ENDS)
        sketch.score = likeness(sketch, clues) - 3 * sides - 6 * abs(midship - (forward + after) / 2)
        sketch.lines.clear()
    return sorted(sketches, key=lambda sketch: -sketch.score)[:MOST_FOLLOWED]


def find_quarter_mean(sketch: Sketch, clues: Clues) -> bool:
    """Also the means and the corrected draughts that lead to it. The sketch is scored by how well they agree."""
    mean = sketch.lines.get("quarter_mean")
    pool = clues.sources(mean) if mean else clues.everything
    _find_means(sketch, pool, clues)
    choices = [_corrected_candidates(sketch, end, pool, clues) for end in ENDS]
    best: tuple[float, Number, float, Sequence[Number]] | None = None
    for triple, factor in product(product(*choices), FACTORS if mean else FACTORS[:1]):
        forward, midship, after = (number.value for _, number in triple)
        due = factor * midship + (1 - factor) * (forward + after) / 2
        slack = 0 if mean else max(own.slack(2) for _, own in triple)
        for found in (Pool([mean]) if mean else pool).matching(due, slack, 2)[:4]:
            if found.value > 0 and (mean or found not in (*sketch.inputs.values(), *(own for _, own in triple))):
                score = sum(own for own, _ in triple) + _sharpness(found, due) + 2 * (factor == FACTORS[0])
                score += ("mean" in clues.meant(found)) - apart(found.place, triple[1][1].place) / 15
                if best is None or score > best[0]:
                    best = score, found, factor, [number for _, number in triple]
    if best is None:
        return False
    sketch.lines |= {"quarter_mean": best[1]} | dict(zip(CORRECTED.values(), best[3], strict=True))
    sketch.score = best[0] + likeness(sketch, clues)
    if best[2] in FACTORS[1:3]:
        sketch.inputs["deflection_factor"] = constant(best[2])
    return True


def _sharpness(found: Number, due: float) -> float:
    """An agreement to many decimals is no accident."""
    off = abs(found.value - due)
    return (
        2 * found.decimals + 2 * (off < 1e-7)
        if off <= found.slack(2) and found.decimals > 2
        else 6 * (off < 1e-7) - 500 * off
    )


def _find_means(sketch: Sketch, pool: Pool, clues: Clues) -> None:
    for end in ENDS:
        pair = [sketch[f"{end}_{side}"] for side in SIDES]
        due, used = (pair[0].value + pair[1].value) / 2, {*sketch.inputs.values(), *sketch.lines.values()}
        found = [own for own in pool.matching(due, 0, 2) if own not in used]
        if found := sorted(found, key=lambda own: (round(abs(own.value - due), 7), _remoteness(own, pair[0], clues))):
            sketch.lines[f"{end}_mean"] = found[0]


def _remoteness(number: Number, reading: Number, clues: Clues) -> int:
    worded = "mean" in clues.meant(number) and "correction" not in clues.meant(number)
    return min(apart(number.place, reading.place), 100) - 4 * (number.place.row == reading.place.row) - 4 * worded


def _corrected_candidates(sketch: Sketch, end: str, pool: Pool, clues: Clues) -> list[tuple[float, Number]]:
    """Each with its score. The mean itself is one: marks on their perpendicular need no correction."""
    mean, reading = sketch.mean(end), sketch[f"{end}_port"]
    own_mean = sketch.lines.get(f"{end}_mean") or Number(mean, reading.place, PART)
    reach = FARTHEST_MARKS * abs(sketch.apparent_trim) + 0.04
    means = {*sketch.inputs.values(), *(sketch.lines.get(f"{other}_mean") for other in ENDS)}
    near = [own for own in pool.sized(mean - reach, mean + reach) if own not in means and own.value > 0]
    scored = []
    for own in near:
        explained = pool.matching(own.value - mean, own.slack(2) if own.decimals < 5 else 0, 3)
        in_line = own.place.row == own_mean.place.row or own.place.column == own_mean.place.column
        words = clues.meant(own)
        score = 2.0 * any(other.value or own.value == mean for other in explained) + in_line + ("correction" in words)
        score += 1.5 + 2 * (own.decimals > 3) + (end in words) / 2
        scored.append((score - min(apart(own.place, own_mean.place), 60) / 10, own))
    return [(0.0, own_mean), *sorted(scored, key=lambda entry: -entry[0])[:5]]


def likeness(sketch: Sketch, clues: Clues) -> float:
    """How much its cells look like readings and their means."""
    score = 2.0 * sum(f"{end}_mean" in sketch for end in ENDS)
    score += 3 * any(sketch[f"{end}_port"].value != sketch[f"{end}_starboard"].value for end in ENDS)  # not mere copies
    for key, reading in sketch.inputs.items():
        words = clues.called(reading) | clues.meant(reading) & set(SIDES)
        score += bool(words & set(SIDES)) + (reading.decimals <= 2) / 2 - 2 * bool(words & {"mean", "correction"})
        score += ("midship" in words) * (0.5 if key.startswith("midship") else -1)
    return score


def orient(sketches: Sequence[Sketch], clues: Clues) -> None:
    """Arithmetic cannot tell forward from aft, nor port from starboard. Words can; and ships trim by the stern."""

    def votes(sketch: Sketch, keys: Sequence[str], meaning: str, opposite: str) -> int:
        words = [
            clues.meant(sketch[key]) if meaning in SIDES else clues.called(sketch[key]) for key in keys if key in sketch
        ]
        return sum((meaning in own) - (opposite in own) for own in words)

    def end_votes(sketch: Sketch, end: str, opposite: str) -> int:
        return votes(sketch, [f"{end}_port", f"{end}_starboard", f"{end}_mean", CORRECTED[end]], end, opposite)

    worded = [end_votes(own, "forward", "after") + end_votes(own, "after", "forward") for own in sketches]
    steepest = max((sketch.apparent_trim for sketch in sketches), key=abs)
    for sketch, vote in zip(sketches, worded, strict=True):
        if (vote or sum(worded) or steepest) < 0:
            _swap(sketch, [(f"forward_{own}", f"after_{own}") for own in (*SIDES, "mean")])
            _swap(sketch, [("draught_fp", "draught_ap")])
        sketch.ends_evident = bool(vote or sum(worded)) or abs(steepest) > 0.5
        ports, starboards = ([f"{end}_{side}" for end in ENDS] for side in SIDES)
        if votes(sketch, ports, *SIDES) - votes(sketch, starboards, *SIDES) < 0:
            _swap(sketch, list(zip(ports, starboards, strict=True)))


def _swap(sketch: Sketch, pairs: Sequence[tuple[str, str]]) -> None:
    others = dict(pairs) | {other: one for one, other in pairs}
    sketch.inputs, sketch.lines = (
        {others.get(key, key): own for key, own in group.items()} for group in (sketch.inputs, sketch.lines)
    )


class _Marks(NamedTuple):
    distance: Number
    aft: float  # +1 if the form's correction puts them aft of their perpendicular
    run: Number  # the length that it divides by


def find_marks(sketch: Sketch, clues: Clues) -> bool:
    """False if the corrections cannot be taken apart into distances."""
    if abs(sketch.apparent_trim) < LEVEL or not all(key in sketch for key in CORRECTED.values()):
        return False
    find_corrections(sketch, clues)
    moved = [end for end in ENDS if abs(_shift(sketch, end)) > 1e-9]
    choices = [list(_marks_candidates(sketch, end, clues))[:12] for end in moved]
    same_run = [own for own in product(*choices) if len({round(marks.run.value, 6) for marks in own}) <= 1]
    # A rounded correction fits many a number: LBM must bear them out.
    chosen = [own for own in same_run if _gives_lbm(dict(zip(moved, own, strict=True)), clues)][:1]
    if not chosen:
        return False
    found = dict(zip(moved, chosen[0], strict=True))
    agreeing = [end for end, marks in found.items() if clues.grid.letter(marks.distance.place) == marks.aft]
    for end in ENDS:
        key = f"marks_{end}"
        if not (marks := found.get(end)):
            sketch.inputs[key] = constant(0.0)
            continue
        sketch.inputs[key] = marks.distance
        outboard = marks.aft == (1 if end == "after" else -1) and end != "midship"
        aft = -marks.aft if outboard and abs(marks.distance.value) > OVERHANG * marks.run.value else marks.aft
        if marks.distance.kind == CELL and clues.grid.letter(marks.distance.place) and len(agreeing) > len(found) / 2:
            sketch.how[key] = "lettered"
        elif aft * marks.distance.value < 0:
            sketch.how[key] = "reversed"
    return True


def agree_on_sides(sketches: Sequence[Sketch]) -> None:
    """The same marks are on the same side at every survey. Where the formulas differ, the end marks are inboard."""
    for end, inboard in (("forward", 1), ("after", -1)):
        key = f"marks_{end}"
        plain = [own for own in sketches if key in own.inputs and own.how.get(key) != "lettered"]
        for one, other in permutations(plain, 2):
            if one[key].value == other[key].value and one.how.get(key) != other.how.get(key):
                one.how[key] = other.how[key] = "" if one[key].value * inboard > 0 else "reversed"


def _shift(sketch: Sketch, end: str) -> float:
    return sketch[CORRECTED[end]].value - sketch.mean(end)


def is_corrected(sketch: Sketch) -> bool:
    return any(abs(_shift(sketch, end)) > 1e-9 for end in ENDS if CORRECTED[end] in sketch)


def _marks_candidates(sketch: Sketch, end: str, clues: Clues) -> Iterator[_Marks]:
    corrected, shift, trim = sketch[CORRECTED[end]], _shift(sketch, end), sketch.apparent_trim
    correction = sketch.lines.get(f"{end}_correction")
    pool = clues.sources(correction or corrected)
    slack = 1e-7 if corrected.decimals > 5 else corrected.slack(2) + 0.001 * abs(shift / trim)
    used = {*sketch.inputs.values(), *sketch.lines.values()}
    for run in distinct(own for own in pool.sized(15, 450) if own.value > 0)[:25]:
        size, reach = abs(shift / trim) * run.value, slack / abs(trim) * run.value
        for distance in pool.sized(size - reach, size + reach):
            if distance.kind != PART and distance not in used and distance.decimals <= 3 and distance.value:
                yield _Marks(distance, -1.0 if shift * trim > 0 else 1.0, run)
                break


def _gives_lbm(found: dict[str, _Marks], clues: Clues) -> bool:
    if not found:
        return True
    signed = {end: marks.aft * abs(marks.distance.value) for end, marks in found.items()}
    run = next(iter(found.values())).run
    lbp = run.value + signed.get("forward", 0) - signed.get("after", 0)
    return any(own.value > 0 for own in clues.sources(run).matching(lbp, 1e-6, 6)) or "lbp" in clues.meant(run)


def find_corrections(sketch: Sketch, clues: Clues) -> None:
    """The cells that hold the corrections to the perpendiculars, if the form shows them."""
    for end in (end for end in ENDS if CORRECTED[end] in sketch and abs(_shift(sketch, end)) > 1e-9):
        corrected, used = sketch[CORRECTED[end]], {*sketch.inputs.values(), *sketch.lines.values()}
        found = clues.sources(corrected).matching(_shift(sketch, end), 0 if corrected.decimals > 5 else 0.001, 3)
        if found := [own for own in found if own.kind == CELL and own not in used and own.value]:
            sketch.lines.setdefault(f"{end}_correction", found[0])


def take_corrections_as_typed(sketch: Sketch) -> None:
    """For a form that gives the marks' corrections and no distances."""
    for end in ENDS:
        key = f"{end}_correction"
        sketch.inputs.pop(f"marks_{end}", None)
        correction, mean = sketch.lines.pop(key, None), sketch.lines.get(f"{end}_mean")
        if CORRECTED[end] not in sketch:
            continue
        corrected, shift = sketch[CORRECTED[end]], _shift(sketch, end)
        if correction or abs(shift) < 1e-9:
            sketch.inputs[key] = correction or constant(0.0)
            sketch.how |= {key: "reversed"} if correction and correction.value * shift < 0 else {}
        elif mean and corrected.kind == CELL and corrected.place.sheet == mean.place.sheet:
            sketch.lists.append(Entry(key, cells=(corrected.place,), less=(mean.place,)))
        else:
            sketch.inputs[key] = constant(round(shift, 9))


def keel_candidates(sketch: Sketch, clues: Clues) -> Iterator[Sketch]:
    """The quarter mean less a few centimetres, or millimetres."""
    mean = sketch["quarter_mean"]
    results = [own for own in clues.sources(mean).sized(mean.value - 0.07, mean.value - 0.004) if own.value > 0]
    results = [own for own in results if own.decimals >= min(3, mean.decimals)]  # not a row of the table
    for draught in results:
        for scale, how in ((1, ""), (100, "centimetres"), (1000, "millimetres")):
            slack = 0 if draught.decimals > 5 else 0.001
            for keel in clues.sources(draught).matching((mean.value - draught.value) * scale, slack * scale, 4):
                if keel.decimals <= 4 and ("keel" in clues.meant(keel) or draught.decimals > 5):
                    yield Sketch({"keel": keel}, {"table_draught": draught}, {"keel": how} if how else {})
