"""What only words can tell: the order of the surveys, their dates, the ship's name and the port."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

from drafts.model.layout_map import Entry
from drafts.model.lines import line
from drafts.model.place import Place
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.forms.labels import lines_labelled
from drafts.reading.layouts.grid import Grid, apart, shifted
from drafts.reading.layouts.learning.clues import Clues
from drafts.reading.layouts.learning.sketch import Sketch
from drafts.reading.layouts.meanings import meanings, ship_named, stage_of
from drafts.reading.values.dates import read_date
from drafts.reading.values.numbers import UnreadableError

_TEXTS = ("vessel", "imo", "port", "commodity", "voyage", "survey_no")
_NUMBERS = ("light_ship", "breadth", "summer_tpc", "summer_displacement", "shore_figure", "bill_of_lading")
_IN_OTHER_LANGUAGES = {
    "vessel": pattern(r"(nombre del |nome do )?(buque|navio|navire|nave|schiff|gemi( ad[iı])?|(nama )?kapal|船名)"),
    "port": pattern(r"puerto|porto|hafen|liman|pelabuhan|港口"),
}
_OF_AN_OPERATION = {"loading": pattern(r"(?<!un)load|погруз"), "discharging": pattern(r"disch|unload|выгруз")}
VALUE_REACH = 5  # columns to the right of a label
EARLIEST_YEAR = 1990  # an earlier date is a time of day that Excel mistook


def _title_of(sketch: Sketch, grid: Grid) -> Stage | None:
    """The nearest title over its readings, or to their left."""
    corner = min((number.place for key, number in sketch.inputs.items() if key.endswith("_port")), key=grid.order)
    titles = [
        (corner.row - place.row + 3 * abs(corner.column - place.column), stage)
        for place, text in grid.texts.items()
        if place.sheet == corner.sheet and place.row <= corner.row and place.column <= corner.column + 1
        if len(text) < 60 and (stage := stage_of(text))
    ]
    return stage_of(corner.sheet) or (min(titles)[1] if titles else None)


def put_in_order(sketches: Sequence[Sketch], grid: Grid) -> list[Sketch]:
    """By their titles; failing that, in the order in which they stand. Gives each its stage."""
    standing = sorted(sketches, key=lambda sketch: grid.order(min(sketch.place, sketch["after_port"].place)))
    titles = [_title_of(sketch, grid) for sketch in standing]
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


def dates_of(sketches: Sequence[Sketch], grid: Grid) -> Iterator[Entry]:
    dated: dict[Stage | None, list[Place]] = defaultdict(list)
    for place, cell in grid.filled():
        if isinstance(cell, date) or (isinstance(cell, str) and _is_labelled_date(place, grid)):
            with suppress(UnreadableError):
                if read_date(cell, grid.habits.day_first).year >= EARLIEST_YEAR:
                    texts = [*(text for _, text in grid.labels(place)), place.sheet]
                    dated[next(filter(None, map(stage_of, texts)), None)].append(place)
    for sketch in sketches:
        own = dated.get(sketch.stage) or (dated[None] if len(dated[None]) == len(sketches) else [])
        nearest = min(own, key=lambda place: apart(place, sketch.place), default=None)
        rivals = [
            other for other in sketches if nearest and apart(nearest, other.place) <= apart(nearest, sketch.place)
        ]
        if nearest and (sketch.stage in dated or rivals == [sketch]):
            yield Entry("date", sketch.stage, (nearest,))


def _is_labelled_date(place: Place, grid: Grid) -> bool:
    text = str(grid.cell(place))
    return (
        6 <= len(text) < 30
        and text[0].isdigit()
        and any(own.key == "date" for own in lines_labelled(grid.label(place)))
    )


def _key_of(label: str) -> str | None:
    known = (*_TEXTS, *_NUMBERS, "declared_constant")
    key = next((item.key for item in lines_labelled(label) if item.key in known), None)
    if key == "declared_constant" and len(label.split()) < 2:
        return None  # a bare "Constant" is as likely the calculated one
    if meanings(label) == {"light_ship"}:
        return "light_ship"
    bare = fold(label).strip(" :")
    return key or next((key for key, words in _IN_OTHER_LANGUAGES.items() if words.fullmatch(bare)), None)


def particulars_of(clues: Clues) -> Iterator[Entry]:
    """None of them enters the cargo. One that the form gives twice, and differently, is left out."""
    grid, found = clues.grid, defaultdict[tuple[str, str], list[Place]](list)
    for place, text in grid.texts.items():
        label, _, rest = text.partition(":")
        if len(label) < 50 and (key := _key_of(label)):
            value = place if rest.strip() and key in _TEXTS else _value_beside(place, key, clues)
            when = [own for own, words in _OF_AN_OPERATION.items() if key == "port" and words.search(fold(label))]
            found[key, "".join(when[:1])] += [value] if value else []
    if not found["vessel", ""]:
        found["vessel", ""] = [place for place, text in grid.texts.items() if ship_named(text)][:1]
    for (key, how), places in found.items():
        if places and (len({str(grid.cell(place)) for place in places}) == 1 or key == "vessel"):
            yield Entry(key, cells=(clues.workings.origin(places[0]) if clues.workings else places[0],), how=how)


def _value_beside(label: Place, key: str, clues: Clues) -> Place | None:
    grid, item = clues.grid, line(key)
    beside = (shifted(label, 0, step) for step in range(1, VALUE_REACH + 1))
    place = next((own for own in beside if grid.text(own) or grid.number(own) is not None), None)
    if place is None:
        return None
    number, text = clues.at(place), grid.text(place)
    if item.numeric:
        typed = (
            number and clues.is_typed(clues.origin(number)) and not (key == "declared_constant" and not clues.workings)
        )
        return place if number and typed and item.bounds[0] <= number.value <= item.bounds[1] else None
    if number:
        return place if key in ("imo", "voyage", "survey_no") else None
    next_label = (
        text.endswith(":")
        or bool(meanings(text) & {"constant", "light_ship", "lbp"})
        or (place.column > label.column + 1 and _key_of(text) not in (None, key))
    )
    return None if next_label or (len(text.split()) < 2 and meanings(text) & {"port", "starboard", "mean"}) else place
