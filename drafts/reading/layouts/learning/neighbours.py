"""Finds each survey's displacement. One whose own arithmetic shows too little is read as its neighbour is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from drafts.model.layout_map import Entry
from drafts.model.lines import DRAUGHTS
from drafts.model.place import Place
from drafts.reading.layouts.learning import readings, waterline
from drafts.reading.layouts.learning.buoyancy import BUOYANCY_KEYS, displacements
from drafts.reading.layouts.learning.clues import Clues
from drafts.reading.layouts.learning.rows import Rows
from drafts.reading.layouts.learning.sketch import Sketch, cells_of

MOST_SURVEYS = 8
SLIGHT_TRIM = 0.37  # m


def displacements_of(sketches: Sequence[Sketch], clues: Clues) -> Iterator[list[Sketch]]:
    """Figures agree by accident too, so each survey is tried as the model."""
    rows, done = Rows(clues), list[Sketch]()
    for sketch in sorted(sketches, key=lambda sketch: -abs(sketch.true_trim)):
        if _buoyancy(sketch, cells_of(sketches), rows, clues):
            done.append(sketch)
    done.sort(key=lambda own: ("second_trim" in own, "first_trim" in own, own.score), reverse=True)
    if not done:
        yield list(sketches[:1])
    for model in done:
        twins = _twins(model, sketches, clues)
        for trusting in (False, True):
            own = [
                other
                for other in sketches
                if other is not model and (readings.is_alike(other, model) or (trusting and other in done))
            ]
            variant = [other.fork() for other in (model, *own, *twins)]
            for sketch in variant[1:]:
                _follow(sketch, variant[0], trusting, clues)
            yield variant


def _twins(model: Sketch, known: Sequence[Sketch], clues: Clues) -> list[Sketch]:
    """Surveys that only their likeness to the model gives away."""
    found: list[Sketch] = []
    for twin in readings.alike(model, cells_of(known), clues):
        copied = any(all(twin[key].value == other[key].value for key in DRAUGHTS) for other in (*known, *found))
        if copied or set(twin.cells().values()) & cells_of(found) or len(found) == MOST_SURVEYS:
            continue
        near = twin.fork()
        near.copy(model, waterline.DRAUGHT_KEYS, clues)
        if not _floats_so(near):
            waterline.find_quarter_mean(twin, clues)
        twin.copy(model, (*waterline.DRAUGHT_KEYS, "deflection_factor"), clues)
        twin.ends_evident = model.ends_evident
        if _floats_so(twin):
            found.append(twin)
    return found


def _floats_so(sketch: Sketch) -> bool:
    return "quarter_mean" in sketch and abs(sketch.draught.value - sketch.mean("midship")) < readings.LARGEST_SAG


def _follow(sketch: Sketch, model: Sketch, trusting: bool, clues: Clues) -> None:
    if not trusting:  # rounded figures fit many a neighbour: all but the readings and their mean is taken anew
        sketch.lines = {key: own for key, own in sketch.lines.items() if key == "quarter_mean"}
    sketch.copy(model, waterline.DRAUGHT_KEYS, clues)
    if not trusting or "displacement" not in sketch or ("first_trim" in model and "second_trim" not in sketch):
        _as_the_model(sketch, model, clues)
    else:
        _rows_as_the_model(sketch, model, clues)


def _buoyancy(sketch: Sketch, taken: set[Place], rows: Rows, clues: Clues) -> bool:
    if not (chain := displacements(sketch, clues, taken)):
        return False
    sketch.take(chain)
    sketch.score += chain.score
    if keel := next(waterline.keel_candidates(sketch, clues), None):
        sketch.take(keel)
    rows.explain(sketch)
    return True


def _as_the_model(sketch: Sketch, model: Sketch, clues: Clues) -> None:
    for group in (sketch.inputs, sketch.lines):
        for key in (*BUOYANCY_KEYS, "curve_draught", "curve_displacement"):
            group.pop(key, None)
    sketch.copy(model, (*BUOYANCY_KEYS, "curve_draught", "curve_displacement"), clues)
    sketch.lists = [_twin_rows(entry, sketch, model) for entry in model.lists if entry.draughts]


def _twin_rows(entry: Entry, sketch: Sketch, model: Sketch) -> Entry:
    return entry if len(entry.cells) > 2 else sketch.twin_entry(entry, model)


def _rows_as_the_model(sketch: Sketch, model: Sketch, clues: Clues) -> None:
    """A figure that the rows do not give, where its neighbour's do, was typed over or looked up wrongly."""
    for one, other in ((sketch, model), (model, sketch)):
        for entry in [entry for entry in other.lists if entry.draughts]:
            keys = {"displacement": ["table_displacement"], "mtc": ["mtc_plus", "mtc_minus", "mtc_rate"]}
            looked_up = [key for key in keys.get(entry.key[5:], [entry.key[5:]]) if key in one.inputs]
            if looked_up or (
                entry.key == "rows_mtc"
                and len(entry.cells) == 2
                and sum(own.key == entry.key for own in one.lists) == 1
            ):
                one.lines |= {key: one.inputs.pop(key) for key in looked_up}
                one.lists.append(_twin_rows(entry, one, other))
        if "curve_draught" in other and "table_displacement" in one.inputs:
            one.lines["table_displacement"] = one.inputs.pop("table_displacement")
            one.copy(other, ["curve_draught", "curve_displacement"], clues)
        one.copy(other, ["keel", "table_draught", "tpc_port", "tpc_starboard"], clues)
