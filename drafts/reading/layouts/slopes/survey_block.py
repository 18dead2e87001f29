"""One survey of a form, as far as it has been made out."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from drafts.model.layout_map import MapEntry
from drafts.model.lines import DRAUGHTS, SIDES
from drafts.model.place import Place
from drafts.reading.layouts.grid import WorkbookCells, apart, shifted

_OF_THE_SHIP = ("lbp", "marks_", "keel", "table_density", "mtc_span", "hydrometer", "deflection")


@dataclass(eq=False)
class SurveyBlock:
    inputs: dict[str, MapEntry] = field(default_factory=dict)
    lines: dict[str, Place] = field(default_factory=dict)  # that the form calculates
    weights: dict[Place, str | None] = field(default_factory=dict)  # deductibles, each with its kind if words tell it
    rows: list[MapEntry] = field(default_factory=list)  # of the hydrostatics

    def take(self, key: str, source: Place | float, how: str = "") -> None:
        """Records an input: a cell, or a number that stands inside a formula."""
        if isinstance(source, Place):
            self.inputs[key] = MapEntry(key, cells=(source,), how=how)
        else:
            self.inputs[key] = MapEntry(key, number=round(source, 7) + 0.0, how=how)

    def cells(self) -> dict[str, Place]:
        return self.lines | {key: entry.cells[0] for key, entry in self.inputs.items() if entry.cells}

    def readings(self, end: str = "") -> list[Place]:
        keys = [f"{end}_{side}" for side in SIDES] if end else DRAUGHTS
        return [self.inputs[key].cells[0] for key in keys if key in self.inputs]

    def twin_of(self, place: Place, model: SurveyBlock, grid: WorkbookCells) -> Place | None:
        """Where this survey has what the model has at that place, under the same label: forms lay them out alike."""
        ours, theirs = self.cells(), model.cells()
        pairs = [(theirs[key], ours[key]) for key in ours if key in theirs and theirs[key] != ours[key]]
        labels = {grid.label(cell): cell for cell in self.weights}
        pairs += [(cell, labels[grid.label(cell)]) for cell in model.weights if grid.label(cell) in labels]
        for anchor, twin in sorted(pairs, key=lambda pair: apart(pair[0], place)):
            found = shifted(twin, place.row - anchor.row, place.column - anchor.column)
            if anchor.sheet == place.sheet and min(found[1:3]) >= 0 and grid.label(found) == grid.label(place):
                return found
        return None

    def lay_out_as(self, model: SurveyBlock, grid: WorkbookCells) -> None:
        """Takes each line from where the model has it. Its own readings and density stay."""
        for _ in range(2):  # what is found on one sheet leads on to the next
            for key, place in model.lines.items():
                if (twin := self.twin_of(place, model, grid)) and grid.number(twin) is not None:
                    self.lines[key] = twin
        found = {key: entry for key, entry in self.inputs.items() if key in (*DRAUGHTS, "density")}
        for key, entry in model.inputs.items():
            twin = self.twin_of(entry.cells[0], model, grid) if entry.cells else None
            if twin and grid.number(twin) is not None:
                found.setdefault(key, replace(entry, cells=(twin,)))
            elif key in self.inputs or key.startswith(_OF_THE_SHIP):
                found.setdefault(key, self.inputs.get(key, entry))
        self.inputs = found
