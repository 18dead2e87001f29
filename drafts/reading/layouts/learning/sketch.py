"""One survey of a form, as far as it has been made out; and what its neighbour's layout says of the rest."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from drafts.model.layout_map import Entry
from drafts.model.lines import SIDES
from drafts.model.place import Place
from drafts.model.survey import Stage
from drafts.reading.layouts.grid import apart, shifted
from drafts.reading.layouts.learning.clues import CELL, LITERAL, Clues, Number
from drafts.reading.layouts.particulars import OF_THE_SHIP

_SHARED = (*OF_THE_SHIP, "keel", "table_density", "marks_")  # one cell may serve every survey
NOWHERE = Place("", 0, 0)


def constant(value: float) -> Number:
    """A figure that the form takes for granted."""
    return Number(value, NOWHERE, LITERAL)


@dataclass(eq=False)
class Sketch:
    inputs: dict[str, Number] = field(default_factory=dict)
    lines: dict[str, Number] = field(default_factory=dict)  # that the form works out
    how: dict[str, str] = field(default_factory=dict)
    lists: list[Entry] = field(default_factory=list)  # inputs of several cells: deductibles, columns of hydrostatics
    score: float = 0.0
    stage: Stage | None = None
    ends_evident: bool = True  # forward was told from aft by more than their order
    titled: bool = False  # its stage is that of its title, and not of its place

    def __getitem__(self, key: str) -> Number:
        return self.lines.get(key) or self.inputs[key]

    def __contains__(self, key: str) -> bool:
        return key in self.lines or key in self.inputs

    @property
    def place(self) -> Place:
        return self.inputs["forward_port"].place

    def mean(self, end: str) -> float:
        """The form's own, which may be rounded or wrong."""
        own = self.lines.get(f"{end}_mean")
        return own.value if own else sum(self.inputs[f"{end}_{side}"].value for side in SIDES) / 2

    @property
    def apparent_trim(self) -> float:
        return self.mean("after") - self.mean("forward")

    @property
    def true_trim(self) -> float:
        known = "draught_ap" in self and "draught_fp" in self
        return self["draught_ap"].value - self["draught_fp"].value if known else self.apparent_trim

    @property
    def draught(self) -> Number:
        """With which the form enters the hydrostatics."""
        return self.lines.get("table_draught") or self["quarter_mean"]

    def cells(self) -> dict[str, Place]:
        numbers = self.inputs | self.lines
        return {key: number.place for key, number in numbers.items() if number.place != NOWHERE}

    def fork(self) -> Sketch:
        """A copy that can be changed."""
        return replace(
            self, inputs=dict(self.inputs), lines=dict(self.lines), how=dict(self.how), lists=list(self.lists)
        )

    def take(self, other: Sketch) -> None:
        self.inputs |= other.inputs
        self.lines |= other.lines
        self.how |= other.how
        self.lists += other.lists

    def twin_of(self, place: Place, model: Sketch) -> Place:
        """A form lays its surveys out alike. So this is where our survey has what the model has at `place`."""
        own, theirs = self.cells(), model.cells()
        if model is self or not (shared := [key for key in own if key in theirs and theirs[key].sheet == place.sheet]):
            return place
        key = min(shared, key=lambda key: apart(theirs[key], place))
        return shifted(own[key], place.row - theirs[key].row, place.column - theirs[key].column)

    def copy(self, model: Sketch, keys: Iterable[str], clues: Clues) -> None:
        """Takes the lines that its own arithmetic does not show from where the model has them."""
        taken = Sketch()
        for key in (key for key in keys if key not in self):
            for theirs, ours in ((model.inputs, taken.inputs), (model.lines, taken.lines)):
                of_the_ship = theirs.get(key) if key.startswith(_SHARED) else None
                number = (self._twin_number(theirs[key], model, clues) or of_the_ship) if key in theirs else None
                if number and not (ours is taken.lines and number == theirs[key]):
                    ours[key] = number
                    taken.how |= {key: model.how[key]} if key in model.how else {}
        self.take(taken)

    def _twin_number(self, number: Number, model: Sketch, clues: Clues) -> Number | None:
        if number.kind != CELL:
            return constant(number.value) if number.kind == LITERAL else None
        twin = self.twin_of(number.place, model)
        labels = [clues.grid.label(place) for place in (number.place, twin)]
        return clues.at(twin) if labels[0] == labels[1] or not all(labels) else None

    def twin_entry(self, entry: Entry, model: Sketch) -> Entry:
        first = entry.cells[0]
        twin = self.twin_of(first, model)

        def moved(places: tuple[Place, ...]) -> tuple[Place, ...]:
            return tuple(shifted(twin, own.row - first.row, own.column - first.column) for own in places)

        return replace(entry, cells=moved(entry.cells), less=moved(entry.less), draughts=moved(entry.draughts))


def cells_of(sketches: Iterable[Sketch]) -> set[Place]:
    """The cells that are these surveys' own."""
    return {place for sketch in sketches for key, place in sketch.cells().items() if not key.startswith(_SHARED)}
