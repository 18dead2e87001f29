"""From the quarter mean to the displacement, which is the first cell that is in proportion to a density.

At one mean draught it is a parabola in the trim: the slope is the first correction, and the bend is the second.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from drafts.method.hull.hydrostatics import FROM_AP, MTC_RATIO
from drafts.model.place import Place
from drafts.reading.layouts.meanings import meanings
from drafts.reading.layouts.slopes.draught_slopes import LENGTHS, apparent_trim, distance_aft, tilted
from drafts.reading.layouts.slopes.form import Form, is_near
from drafts.reading.layouts.slopes.survey_block import SurveyBlock

DENSITIES, SEA_WATER = (0.98, 1.05), 1.025  # t/m³
MOST_ERROR = 0.006  # t/m³, of a hydrometer
IN_PROPORTION = 0.01  # but for a hydrometer's error, or a few tonnes that the firm adds
LIGHTEST = 50.0  # t
FULLNESS = (0.8, 2.2)  # TPC over the displacement for each centimetre of draught: 1 for a box
SPANS = (0.5, 0.25, 0.1, 0.05, 0.2, 1.0)  # m either side, at which MTC is taken
TILT = 0.1  # m of trim between the points of the parabola
MOST_CORRECTED = 0.15  # of the displacement, by the trim and the density together


class Parabola(NamedTuple):
    trim: float
    first: float  # t for each metre of trim
    second: float  # t for each square metre


def in_tonnes(density: float) -> float:
    return density / 1000 if density > DENSITIES[1] * 100 else density


def is_a_density(value: float) -> bool:
    return DENSITIES[0] < in_tonnes(value) < DENSITIES[1]


def displacements(form: Form) -> dict[Place, list[Place]]:
    """Each first cell that rises or falls in proportion to a density, with those densities. A tank's weight is one."""
    found: dict[Place, list[Place]] = {}
    for density in form.in_order(cell for cell in (*form.inputs(), *form.formulas) if is_a_density(form[cell])):
        slopes = form.slopes(density)
        cells = {cell for cell in slopes if form[cell] > LIGHTEST and not is_a_density(form[cell])}
        cells = {cell for cell in cells if is_near(abs(slopes[cell] * form[density]), form[cell], IN_PROPORTION)}
        for cell in cells - form.after(*cells):
            found.setdefault(cell, []).append(density)
    later = {cell for first in found for cell in form.after(first) if is_near(form[cell], form[first], MOST_CORRECTED)}
    return {cell: found[cell] for cell in form.in_order(found) if cell not in later}


def find_density(form: Form, block: SurveyBlock, displacement: Place, densities: Sequence[Place]) -> None:
    block.lines["displacement"] = displacement
    rising = [cell for cell in densities if form.slope(displacement, cell) > 0]
    falling = [cell for cell in densities if form.slope(displacement, cell) < 0]
    dock, table = (rising or falling)[0], falling[0] if rising and falling else None
    if table and _is_upside_down(form, dock, table):
        dock, table = table, dock
    literals = [number for number in form.literals(_between(form, dock, displacement)) if is_a_density(number)]
    block.take("density", dock)
    block.take("table_density", table or min(map(in_tonnes, literals), key=lambda d: abs(d - SEA_WATER), default=1.0))
    slope = form.slope(displacement, dock)
    _find_hydrometer(form, block, dock, displacement)
    for cell in form.in_order(_between(form, dock, displacement)):
        if (
            is_near(abs(form.slope(cell, dock)), abs(slope), 1e-3)
            and abs(form[cell]) < MOST_CORRECTED * form[displacement]
        ):
            block.lines.setdefault("density_correction", cell)
    _go_on_to_the_trim(form, block)


def _find_hydrometer(form: Form, block: SurveyBlock, dock: Place, displacement: Place) -> None:
    """A cell that moves the displacement as the density does; or a literal that is added to the density."""
    slope, scale = form.slope(displacement, dock), in_tonnes(form[dock]) / form[dock]
    small = (cell for cell in form.behind(displacement) - form.after(dock) if abs(form[cell]) * scale < MOST_ERROR)
    for cell in form.in_order(cell for cell in small if form.value(cell) is not None):
        if is_near(abs(form.slope(displacement, cell)), abs(slope), 1e-3):
            sign = 1 if form.slope(displacement, cell) * slope > 0 else -1
            if scale == 1:
                block.take("hydrometer_correction", cell, "" if sign > 0 else "reversed")
            else:
                block.take("hydrometer_correction", sign * form[cell] * scale)
            return
    _find_literal_hydrometer(form, block, dock, displacement, slope, scale)


def _find_literal_hydrometer(
    form: Form, block: SurveyBlock, dock: Place, displacement: Place, slope: float, scale: float
) -> None:
    """Takes a number inside a formula that is added to the density."""
    typed = [cell for cell in form.operands(displacement) if cell not in form.formulas and cell != dock]
    whole = form[displacement] - sum(form[cell] for cell in typed if is_near(form.slope(displacement, cell), 1))
    added = whole / slope - form[dock]
    literals = [
        number for number in form.literals(_between(form, dock, displacement)) if 0 < number * scale < MOST_ERROR
    ]
    for literal in [number for number in literals if slope > 0 and is_near(number, abs(added), 0.1)][:1]:
        sign = 1 if added > 0 else -1
        block.take("hydrometer_correction", sign * literal * scale)


def _is_upside_down(form: Form, dock: Place, table: Place) -> bool:
    """Whether the formula multiplies by the density of a book, and divides by one that no book has."""
    is_a_books = [any(is_near(in_tonnes(form[cell]), usual) for usual in (SEA_WATER, 1)) for cell in (dock, table)]
    return is_a_books == [True, False] and "table" not in meanings(form.grid.label(table))


def _between(form: Form, start: Place, end: Place) -> frozenset[Place]:
    return form.after(start) & (form.behind(end) | {end})


def _go_on_to_the_trim(form: Form, block: SurveyBlock) -> None:
    """Moves the block's displacement on to the cell that includes the trim corrections.

    Some forms apply the density to the table's figure, and add the trim corrections afterwards.
    """
    first = block.lines["displacement"]
    if not block.readings() or not _is_level(form, block, first):
        return
    moving = form.after(*block.readings()) | form.after(first) | {first}
    for cell in form.in_order(form.after(first)):
        adds = is_near(form.slope(cell, first), 1) and is_near(form[cell], form[first], MOST_CORRECTED)
        if adds and set(form.operands(cell)) <= moving and not _is_level(form, block, cell):
            block.lines["displacement"] = form.origin(cell)
            block.take("density", block.inputs["density"].cells[0], "table")


def _is_level(form: Form, block: SurveyBlock, cell: Place) -> bool:
    """Whether it stays as it is when she trims about her mean draught."""
    mean, after, midship = block.lines["quarter_mean"], block.readings("after"), block.readings("midship")
    due = form.slope(cell, *midship) * form.slope(mean, *after) / form.slope(mean, *midship)
    return is_near(form.slope(cell, *after), due, 1e-4)


def find_hydrostatics(form: Form, block: SurveyBlock) -> None:
    """The table's displacement, TPC, LCF, MTC and the length, as cells; `look_ups` finds their tables."""
    result, density = block.lines["displacement"], block.inputs["density"].cells[0]
    behind = [cell for cell in reversed(form.in_order(form.behind(result))) if form.value(cell) is not None]
    level = [cell for cell in behind if _is_level(form, block, cell) and cell not in form.after(density)]
    large = [cell for cell in behind if is_near(form[cell], form[result], MOST_CORRECTED)]
    large = [cell for cell in large if is_near(form.slope(result, cell), 1, MOST_CORRECTED)]
    base = next((cell for cell in large if cell in level), None)
    if base is None or "draught_fp" not in block.lines or "draught_ap" not in block.lines:
        return
    block.take("table_displacement", _source(form, base))
    trimmed = [cell for cell in large if cell not in level and cell not in form.after(density)]
    block.lines |= {"trimmed_displacement": form.origin(trimmed[0])} if trimmed else {}
    level = list(dict.fromkeys(map(form.origin, level)))
    _find_trim_corrections(form, block, base, behind, level)


def _find_trim_corrections(
    form: Form, block: SurveyBlock, base: Place, behind: Sequence[Place], level: Sequence[Place]
) -> None:
    """Takes the inputs and terms of both corrections from the first parabola that gives a length."""
    for parabola in _parabolas(form, block, base):
        if length := _find_first(form, block, parabola, level):
            inboard = _inboard(form, block)
            for divisor in (length, length + inboard, length - inboard):  # one term may be over the marks' length
                if not {"mtc_plus", "mtc_rate"} & block.inputs.keys():
                    _find_second(form, block, parabola, divisor, level)
            _find_length(form, block, length, level)
            _find_terms(form, block, parabola, [cell for cell in behind if cell not in level], level)
            return


def _source(form: Form, cell: Place, length: float = 0.0) -> Place:
    """The cell that this one is made from alone, but for literals, letters and her length."""
    while cell in form.formulas and not form.formulas[cell].looks_up:
        others = [at for at in form.operands(cell) if form.value(at) is not None and not is_near(form[at], length)]
        if len(others) != 1:
            break
        cell = others[0]
    return cell


def _parabolas(form: Form, block: SurveyBlock, base: Place) -> Iterator[Parabola]:
    """The parabolas that the displacement may follow with the trim, in the table's water.

    A form may take either trim, and put a factor on any part of the displacement.
    """
    result, forward, after = (block.lines[key] for key in ("displacement", "draught_fp", "draught_ap"))
    points = [form.at(tilted(form, block, step * TILT), [result, forward, after]) for step in range(3)]
    if any(len(point) < 3 for point in points):
        return
    true = [point[after] - point[forward] for point in points]
    apparent = [apparent_trim(form, block) + step * TILT for step in range(3)]
    table = block.inputs["table_density"]
    ratio = in_tonnes(form[block.inputs["density"].cells[0]]) / in_tonnes(table.number or form[table.cells[0]])
    for trims, scale in product((true, apparent), (form.slope(result, base), ratio, 1.0)):
        second, first, _ = np.polyfit(trims, [(point[result] - form[result]) / scale for point in points], 2)
        yield Parabola(trims[0], float(first), float(second))


def _lengths(form: Form, block: SurveyBlock, level: Sequence[Place]) -> dict[float, Place | float]:
    """Each length with its source: a typed cell before a formula, and that before a literal."""
    result = block.lines["displacement"]
    found: dict[float, Place | float] = {number: number for number in form.literals([result, *form.behind(result)])}
    found |= {round(form[cell], 7): cell for cell in level}
    return {length: source for length, source in found.items() if LENGTHS[0] < length < LENGTHS[1]}


def _could_be_tpc(form: Form, block: SurveyBlock, cell: Place) -> bool:
    per_centimetre = form[block.lines["displacement"]] / form[block.lines["quarter_mean"]] / 100
    return FULLNESS[0] < form[cell] / per_centimetre < FULLNESS[1]


def _origin_of_lcf(value: float, aft: float, length: float) -> str | None:
    """How a figure is measured, if it puts the LCF so far aft of midship."""
    origins = {"aft": value, "forward": -value}
    if FROM_AP[0] < abs(value) / length < FROM_AP[1]:
        origins = {"ap": length / 2 - abs(value), "fp": abs(value) - length / 2}
    return next((origin for origin, gives in origins.items() if abs(gives - aft) < 1e-4), None)


def _find_first(form: Form, block: SurveyBlock, parabola: Parabola, level: Sequence[Place]) -> float | None:
    """The length that the first correction is divided by, if a TPC and an LCF give that correction."""
    tpcs = [cell for cell in level if _could_be_tpc(form, block, cell)]
    tpcs.sort(key=lambda cell: "lcf" in meanings(form.grid.label(cell)))
    lengths, result = _lengths(form, block, level), block.lines["displacement"]
    for tpc, length in product(tpcs, (*lengths, *(length - _inboard(form, block) for length in lengths))):
        aft = parabola.first * length / 100 / form[tpc]
        for lcf, ship in product(level, (length, *lengths)):
            is_lcf = lcf != tpc and is_near(ship, length, MOST_CORRECTED) and _origin_of_lcf(form[lcf], aft, ship)
            if is_lcf and is_near(abs(form.slope(result, lcf)), abs(100 * form[tpc] * parabola.trim / length), 0.1):
                source = _source(form, lcf, ship)
                lcf = source if _origin_of_lcf(form[source], aft, ship) else lcf
                origin = _origin_of_lcf(form[lcf], aft, ship) or ""
                is_lettered = form[lcf] > 0 and origin in ("aft", "forward") and form.grid.letter(lcf)
                block.take("tpc", tpc)
                block.take("lcf", lcf, "lettered" if is_lettered else origin)
                return length
    return None


def _find_second(form: Form, block: SurveyBlock, parabola: Parabola, length: float, level: Sequence[Place]) -> None:
    rate, tpc = abs(parabola.second) * length / 50, form[block.inputs["tpc"].cells[0]]
    result = block.lines["displacement"]
    if rate < 1e-3:
        block.take("mtc_rate", 0.0)  # the form makes no second correction
        return
    weight = 50 * parabola.trim**2 / length  # t for each unit of the rate
    mtcs = [cell for cell in level if MTC_RATIO[0] < form[cell] / tpc / length < MTC_RATIO[1]]
    for (high, low), span in product(permutations(mtcs, 2), SPANS):
        gives_it = is_near(form[high] - form[low], 2 * span * rate, 1e-4)
        if gives_it and all(is_near(abs(form.slope(result, at)), weight / 2 / span, 0.1) for at in (high, low)):
            block.take("mtc_plus", high)
            block.take("mtc_minus", low)
            if span != SPANS[0]:
                cells = [cell for cell in level if form[cell] == span and cell not in form.formulas]
                block.take("mtc_span", cells[0] if cells else span)
            return
    for cell in [cell for cell in level if is_near(abs(form[cell]), rate, 1e-4)][:1]:
        block.take("mtc_rate", cell)


def _inboard(form: Form, block: SurveyBlock) -> float:
    """By how much her length between marks is short of her length."""
    return distance_aft(form, block, "forward") - distance_aft(form, block, "after")


def _find_length(form: Form, block: SurveyBlock, divisor: float, level: Sequence[Place]) -> None:
    """Gives the block its LBP.

    If the form divides by the length between marks, her own length is the one that this is made from.
    """
    lengths = _lengths(form, block, level)
    marks = _inboard(form, block)
    lbp = next((length for length in lengths if is_near(length, divisor + marks, 1e-7)), divisor)
    block.take("lbp", lengths[lbp])
    between = [cell for cell in level if is_near(form[cell], lbp - marks, 1e-7)]
    block.lines |= {"lbm": between[0]} if between and marks else {}


def _find_terms(
    form: Form, block: SurveyBlock, parabola: Parabola, cells: Sequence[Place], level: Sequence[Place]
) -> None:
    terms = {"first_trim": parabola.first * parabola.trim, "second_trim": parabola.second * parabola.trim**2}
    for (key, tonnes), cell in product(terms.items(), cells):
        if abs(tonnes) > 1e-3 and is_near(abs(form[cell]), abs(tonnes), 1e-3):
            block.lines[key] = cell
    port, starboard = (form[cell] for cell in block.readings("midship"))
    for one, other in combinations((cell for cell in level if _could_be_tpc(form, block, cell)), 2):
        tonnes = 6 * abs(port - starboard) * abs(form[one] - form[other])
        for cell in (cell for cell in (*cells, *level) if tonnes > 1e-3 and is_near(form[cell], tonnes)):
            if not {one, other} <= form.behind(cell):
                continue
            deeper_first = sorted((one, other), key=form.__getitem__, reverse=port > starboard)
            block.take("tpc_port", deeper_first[0])
            block.take("tpc_starboard", deeper_first[1])
            block.lines["list_correction"] = cell
