"""What only words can tell: the order of the surveys, their dates, the ship's name and the port."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from drafts.model.layout_map import MapEntry
from drafts.model.lines import line, lines_of
from drafts.model.place import Place
from drafts.model.survey import FINISHING, INTERMEDIATE, STARTING, Stage
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.forms.labels import lines_labelled
from drafts.reading.layouts.grid import WorkbookCells, apart, shifted
from drafts.reading.layouts.meanings import meanings, ship_named, stage_of
from drafts.reading.values.dates import read_date
from drafts.reading.values.numbers import UnreadableError

ORDER = [item.key for form in ("C", "B") for item in lines_of(form)]
OF_THE_SHIP = ("lbp", "mtc_span", "deflection_factor")
_TEXTS = ("vessel", "imo", "port", "commodity", "voyage", "survey_no")
_NUMBERS = ("light_ship", "breadth", "summer_tpc", "summer_displacement", "shore_figure", "bill_of_lading")
_IN_OTHER_LANGUAGES = {
    "vessel": pattern(r"(nombre del |nome do )?(buque|navio|navire|nave|schiff|gemi( ad[iı])?|(nama )?kapal|船名)"),
    "port": pattern(r"puerto|porto|hafen|liman|pelabuhan|港口"),
}
_OF_AN_OPERATION = {"loading": pattern(r"(?<!un)load|погруз"), "discharging": pattern(r"disch|unload|выгруз")}
VALUE_REACH = 5  # columns to the right of a label
EARLIEST_YEAR = 1990  # an earlier date is a time of day that Excel mistook


class StageClues(NamedTuple):
    """What tells a survey's turn."""

    corner: Place  # of its readings
    net: float
    ties: int  # the cargoes that the form's formulas take between it and another survey


def shared(inputs: Sequence[MapEntry]) -> list[MapEntry]:
    """The entries, with those that hold for all the surveys given once."""
    first: dict[str, MapEntry] = {}
    entries = (first.setdefault(at.key, replace(at, stage=None)) if at.key in OF_THE_SHIP else at for at in inputs)
    return list(dict.fromkeys(entries))


def title_of(corner: Place, grid: WorkbookCells) -> Stage | None:
    """The nearest title over a survey's readings, or to their left."""
    titles = [
        (corner.row - place.row + 3 * abs(corner.column - place.column), stage)
        for place, text in grid.texts.items()
        if place.sheet == corner.sheet and place.row <= corner.row and place.column <= corner.column + 1
        if len(text) < 60 and (stage := stage_of(text))
    ]
    return stage_of(corner.sheet) or (min(titles)[1] if titles else None)


def stages_of(surveys: Sequence[StageClues], grid: WorkbookCells) -> list[Stage]:
    """Each survey's stage: by the titles, the dates, and the way that cargo moves, which is one way only."""
    titles = [title_of(survey.corner, grid) for survey in surveys]
    phases = [title.phase if title else INTERMEDIATE for title in titles]
    if len(surveys) == 1:
        return [FINISHING if titles[0] == FINISHING else STARTING]
    if any(phases.count(end.phase) > 1 for end in (STARTING, FINISHING)):
        phases = [INTERMEDIATE] * len(surveys)
    numbered = {Stage(INTERMEDIATE, count): survey.corner for count, survey in enumerate(surveys, 100)}
    days = [read_date(grid.cell(entry.cells[0]), grid.habits.day_first) for entry in dates_of(numbered, grid)]
    days = days if len(days) == len(surveys) else []
    everyone = range(len(surveys))
    light, heavy = (extreme(everyone, key=lambda at: surveys[at].net) for extreme in (min, max))

    def turn(at: int) -> tuple[object, ...]:
        """A survey's sort key. Only where nothing else tells does the one that stands first come first."""
        return phases[at], days[at : at + 1], -surveys[at].ties, grid.order(surveys[at].corner)

    way = 1 if turn(light) <= turn(heavy) else -1
    first, *between, last = sorted(everyone, key=lambda at: (phases[at], days[at : at + 1], way * surveys[at].net))
    stages = {first: STARTING} | {at: Stage(INTERMEDIATE, count) for count, at in enumerate(between, 1)}
    is_unfinished = titles[last] is not None and titles[last] != FINISHING and titles[first] == STARTING != titles[last]
    stages[last] = Stage(INTERMEDIATE, len(between) + 1) if is_unfinished else FINISHING
    return [stages[at] for at in everyone]


def dates_of(corners: Mapping[Stage, Place], grid: WorkbookCells) -> Iterator[MapEntry]:
    dated: dict[Stage | None, list[Place]] = defaultdict(list)
    for place, cell in grid.filled():
        if isinstance(cell, date) or (isinstance(cell, str) and _is_labelled_date(place, grid)):
            with suppress(UnreadableError):
                if read_date(cell, grid.habits.day_first).year >= EARLIEST_YEAR:
                    texts = [*(text for _, text in grid.labels(place)), place.sheet]
                    dated[next(filter(None, map(stage_of, texts)), None)].append(place)
    for stage, corner in corners.items():
        dates = dated.get(stage) or (dated[None] if len(dated[None]) == len(corners) else [])
        if nearest := min(dates, key=lambda place: apart(place, corner), default=None):
            rivals = [other for other in corners.values() if apart(nearest, other) <= apart(nearest, corner)]
            if stage in dated or rivals == [corner]:
                yield MapEntry("date", stage, (nearest,))


def _is_labelled_date(place: Place, grid: WorkbookCells) -> bool:
    text = str(grid.cell(place))
    return (
        6 <= len(text) < 30
        and text[0].isdigit()
        and any(item.key == "date" for item in lines_labelled(grid.label(place)))
    )


def _key_of(label: str, more: Sequence[str] = ()) -> str | None:
    known = (*_TEXTS, *_NUMBERS, "declared_constant", *more)
    key = next((item.key for item in lines_labelled(label) if item.key in known), None)
    if key == "declared_constant" and len(label.split()) < 2:
        return None  # a bare "Constant" is as likely the calculated one
    if meanings(label) == {"light_ship"}:
        return "light_ship"
    bare = fold(label).strip(" :")
    return key or next((key for key, words in _IN_OTHER_LANGUAGES.items() if words.fullmatch(bare)), None)


def particulars_of(
    grid: WorkbookCells,
    origin: Callable[[Place], Place] | None = None,
    formulas: Container[Place] = (),
    more: Sequence[str] = (),
) -> Iterator[MapEntry]:
    """Her particulars, which enter no cargo. One that the form gives twice, and differently, is left out."""
    found = defaultdict[tuple[str, str], list[Place]](list)
    for place, text in grid.texts.items():
        label, _, rest = text.partition(":")
        if len(label) < 50 and (key := _key_of(label, more)):
            value = place if rest.strip() and key in (*_TEXTS, *more) else _value_beside(place, key, grid)
            value = origin(value) if value and origin else value
            if key in (*_NUMBERS, "declared_constant") and (value in formulas or (key not in _NUMBERS and not origin)):
                continue  # it is calculated; or, with no formulas to tell, it may be
            found[key, _operation_of(key, label)] += [value] if value else []
    if not found["vessel", ""]:
        found["vessel", ""] = _first_ship_named(grid)
    for (key, how), places in found.items():
        if places and (len({str(grid.cell(place)) for place in places}) == 1 or key == "vessel"):
            yield MapEntry(key, cells=(places[0],), how=how)


def _operation_of(key: str, label: str) -> str:
    """The operation that a port's label names, if any."""
    if key != "port":
        return ""
    return next((operation for operation, words in _OF_AN_OPERATION.items() if words.search(fold(label))), "")


def _first_ship_named(grid: WorkbookCells) -> list[Place]:
    return [place for place, text in grid.texts.items() if ship_named(text)][:1]


def _value_beside(label: Place, key: str, grid: WorkbookCells) -> Place | None:
    item = line(key)
    beside = (shifted(label, 0, step) for step in range(1, VALUE_REACH + 1))
    if item.kind == "date":
        return next((at for at in beside if grid.cell(at) != ""), None)
    place = next((at for at in beside if grid.text(at) or grid.number(at) is not None), None)
    if place is None:
        return None
    number, text = grid.number(place), grid.text(place)
    if item.numeric:
        return place if number is not None and item.bounds[0] <= number <= item.bounds[1] else None
    if number is not None:
        return place if key in ("imo", "voyage", "survey_no") else None
    next_label = (
        text.endswith(":")
        or bool(meanings(text) & {"constant", "light_ship", "lbp"})
        or (place.column > label.column + 1 and _key_of(text) not in (None, key))
    )
    return None if next_label or (len(text.split()) < 2 and meanings(text) & {"port", "starboard", "mean"}) else place
