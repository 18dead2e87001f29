"""Proposes the map of a form that has formulas, in the order of the method. It proves nothing itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from drafts.model.layout_map import LayoutMap, MapEntry
from drafts.model.place import Place
from drafts.model.survey import Stage
from drafts.reading.layouts.meanings import meanings
from drafts.reading.layouts.particulars import (
    ORDER,
    StageClues,
    dates_of,
    particulars_of,
    shared,
    stages_of,
    title_of,
)
from drafts.reading.layouts.recognising import landmarks
from drafts.reading.layouts.slopes import draught_slopes as draughts
from drafts.reading.layouts.slopes.displacement_slopes import (
    displacements,
    find_density,
    find_hydrostatics,
    is_a_density,
)
from drafts.reading.layouts.slopes.form import Form, is_near
from drafts.reading.layouts.slopes.look_ups import find_rows
from drafts.reading.layouts.slopes.survey_block import SurveyBlock
from drafts.reading.layouts.slopes.weight_slopes import Weights, entries_of

LEAST_TRIM = 0.4  # m: on an even keel the corrections are nil, and show nothing
OFF_THE_ROW = 0.00013  # m: at a row's own draught a look-up has no one slope
FEWEST_BEHIND = 12  # cells that go into a displacement; fewer go into a tank's weight
TYPED_CARGO = 0.2  # of the cargo: a typed number so near it, and called the cargo, stands for it


def propose(form: Form) -> Iterator[LayoutMap]:
    """The likelier first: the method is the same with her bow for her stern, so only words can tell them apart."""
    with form.moved(draughts.unread_sides(form)):
        lines = draughts.waterlines(form)
    said = [[draughts.said_of(end, form.grid, "forward", "after") for end in line.ends] for line in lines]
    clear = [first if first == -second else 0 for first, second in said]
    by_the_stern = sum(form[line.ends[1][0]] - form[line.ends[0][0]] for line in lines)
    likelier = (sum(clear) or sum(first - second for first, second in said) or by_the_stern) >= 0
    for bow_first in ((likelier,) if any(clear) else (likelier, not likelier)) if lines else ():
        with form.moved(draughts.unread_sides(form)):
            ways = [words > 0 if words else bow_first for words in clear]
            blocks = [draughts.block_of(form, line, way) for line, way in zip(lines, ways, strict=True)]
            layout = _map_of(form, _with_displacements(form, blocks))
        if layout:
            yield layout


def _with_displacements(form: Form, blocks: list[SurveyBlock]) -> list[SurveyBlock]:
    moves: dict[Place, float] = {}
    for block in blocks:
        is_level = abs(draughts.apparent_trim(form, block)) < LEAST_TRIM
        moves |= draughts.tilted(form, block, 2 * LEAST_TRIM if is_level else 0, OFF_THE_ROW)
    with form.moved(moves):
        found = displacements(form)
        for block in blocks:
            draughts.find_corrections(form, block)
            others = {cell for other in blocks if other is not block for cell in other.readings()}
            mine = [cell for cell in found if form.behind(cell).intersection(block.readings())]
            mine = [cell for cell in mine if not form.behind(cell) & others]
            if cell := max(mine, key=lambda cell: (len(form.after(cell)) > 0, form[cell]), default=None):
                find_density(form, block, cell, found[cell])
                find_hydrostatics(form, block)
            draughts.find_keel(form, block)
        model = max(blocks, key=lambda block: sum(cell in form.formulas for cell in block.cells().values()))
        if "displacement" not in model.lines:
            return []
        blocks = [*blocks, *_broken_surveys(form, found, blocks, model)]
        for block in (block for block in blocks if block is not model):
            _complete(form, block, model)
        find_rows(form, [block for block in blocks if "displacement" in block.lines])
    return blocks


def _broken_surveys(
    form: Form, found: dict[Place, list[Place]], blocks: Sequence[SurveyBlock], model: SurveyBlock
) -> list[SurveyBlock]:
    """Surveys whose readings lead to no quarter mean, since a line was typed over. Their displacements tell of them."""
    known = {block.lines.get("displacement") for block in blocks}
    label, broken = form.grid.label(model.lines["displacement"]), []
    for cell in found:
        is_filled = sum(bool(form[at]) for at in form.behind(cell)) >= FEWEST_BEHIND
        is_apart = not any(form.behind(cell).intersection(block.readings()) for block in blocks)
        if cell not in known and is_filled and is_apart and form.grid.label(cell) == label:
            broken.append(SurveyBlock())
            find_density(form, broken[-1], cell, found[cell])
    return broken


def _complete(form: Form, block: SurveyBlock, model: SurveyBlock) -> None:
    """Fills in what a block lacks from another survey, its model.

    Where a number stands in place of one of the model's formulas, the model shows what each cell is.
    """
    twins = (block.twin_of(cell, model, form.grid) for cell in model.lines.values())
    is_typed_over = any(twin and twin not in form.formulas and form.value(twin) is not None for twin in twins)
    has_mtc = "mtc_plus" in block.inputs or "mtc_rate" in block.inputs
    if is_typed_over or not has_mtc or not {"lbp", "density", "forward_port"} <= block.inputs.keys():
        block.lay_out_as(model, form.grid)
    for borrower, lender in ((block, model), (model, block)):
        entry = borrower.inputs.get("density")
        if entry and entry == lender.inputs.get("density"):  # a copied formula may still take the other's
            twin = borrower.twin_of(entry.cells[0], lender, form.grid)
            if twin and is_a_density(form[twin]) and not form.after(twin) & set(borrower.lines.values()):
                borrower.take("density", twin, entry.how)


def _map_of(form: Form, blocks: Sequence[SurveyBlock]) -> LayoutMap | None:
    if not blocks:
        return None
    weights = _weighed(form, blocks)
    counted, rival = _that_count(form, blocks, weights)
    clues = [StageClues(_corner(form, block), _net(form, block), _ties(block, weights)) for block in counted]
    stages = dict(sorted(zip(stages_of(clues, form.grid), counted, strict=True), key=lambda pair: pair[0]))
    ship = list(particulars_of(form.grid, form.origin, form.formulas))
    if weights.light_ship and not any(entry.key == "light_ship" for entry in ship):
        ship.append(MapEntry("light_ship", cells=(weights.light_ship,)))
    inputs, lines = [], []
    for stage, block in stages.items():
        entries = [*block.inputs.values(), *block.rows, *entries_of(form, block, counted)]
        inputs += [replace(entry, stage=None if len(entry.draughts) > 2 else stage) for entry in entries]
        lines += _lines_of(block, stage)
    inputs = [*shared(inputs), *ship, *dates_of({stage: _corner(form, at) for stage, at in stages.items()}, form.grid)]
    first, *later = stages.values()
    if later and (cargo := weights.cargo(first, later[-1]) or _typed_cargo(form, first, later[-1], inputs)):
        lines.append(MapEntry("cargo", cells=(cargo,)))
    return LayoutMap(tuple(inputs), tuple(lines), landmarks([*inputs, *lines], form.grid, form.written), rival=rival)


def _weighed(form: Form, blocks: Sequence[SurveyBlock]) -> Weights:
    """The weights of the surveys, each completed after the one that shows the most."""
    weights = Weights(form, blocks)
    weighed = list(weights.blocks.values())
    for block in weighed:
        weights.find_lines(block)
    model = max(weighed, key=lambda block: (len(block.weights), "net_displacement" in block.lines))
    for block in (block for block in weighed if block is not model):
        weights.complete(block, model)
        weights.find_lines(block)
        ends = {key: model.lines[key] for key in ("deductibles", "net_displacement", "last_line") if key in model.lines}
        for key, cell in ends.items():
            if (twin := block.twin_of(cell, model, form.grid)) and form.value(twin) is not None and twin != cell:
                block.lines.setdefault(key, twin)
    return weights


def _lines_of(block: SurveyBlock, stage: Stage) -> list[MapEntry]:
    """The map's entries for a block's lines.

    Where no correction is made, two lines are one cell, and it stands for the first.
    """
    lines = dict(block.lines)
    if lines.get("table_draught") == lines.get("quarter_mean"):
        lines.pop("quarter_mean", None)
    keys = sorted(lines.keys() & set(ORDER), key=ORDER.index)
    first = {lines[key]: key for key in reversed(keys)}
    return [MapEntry(key, stage, (lines[key],)) for key in keys if first[lines[key]] == key]


def _corner(form: Form, block: SurveyBlock) -> Place:
    return min(block.readings() or block.lines.values(), key=form.grid.order)


def _net(form: Form, block: SurveyBlock) -> float:
    displacement = block.lines.get("displacement")
    return (form[displacement] if displacement else 0) - sum(form[cell] for cell in block.weights)


def _ties(block: SurveyBlock, weights: Weights) -> int:
    return sum(block in pair for pair in weights.differences)


def _that_count(form: Form, blocks: Sequence[SurveyBlock], weights: Weights) -> tuple[list[SurveyBlock], Place | None]:
    """The surveys of one operation; and where another operation stands, if the form has two.

    A block that goes into no cargo is left out, unless its title or a typed-over line shows it to be a survey.
    """
    operations = _operations(weights)
    if not operations:
        return [block for block in blocks if "displacement" in block.lines], None
    tied = next(group for block in blocks for group in operations if block in group)
    if rivals := [block for block in blocks for group in operations if block in group - tied]:
        return [block for block in blocks if block in tied], _corner(form, rivals[0])
    nets = form.after(*(block.lines["displacement"] for block in tied))

    def counts(block: SurveyBlock) -> bool:
        feeds = any(form.after(cell) & nets for cell in block.lines.values())
        is_titled = title_of(_corner(form, block), form.grid) is not None
        return bool(block.weights) and (feeds or is_titled or _is_beyond(form, block, tied))

    return [block for block in blocks if block in tied or counts(block)], None


def _operations(weights: Weights) -> list[set[SurveyBlock]]:
    """The groups of surveys that are tied together by their differences."""
    operations: list[set[SurveyBlock]] = []
    for pair in weights.differences:
        joined = [group for group in operations if group & pair]
        operations = [group for group in operations if group not in joined] + [set(pair).union(*joined)]
    return operations


def _is_beyond(form: Form, block: SurveyBlock, tied: set[SurveyBlock]) -> bool:
    """Whether a typed cargo reaches to this survey: the last running total would otherwise pass for the cargo."""
    return any(_typed_cargo(form, block, other, (), share=0.02, is_called=False) for other in tied)


def _typed_cargo(
    form: Form,
    first: SurveyBlock,
    last: SurveyBlock,
    inputs: Sequence[MapEntry],
    share: float = TYPED_CARGO,
    is_called: bool = True,
) -> Place | None:
    """A number that is typed where the cargo's formula was."""
    due, mapped = abs(_net(form, first) - _net(form, last)), {cell for entry in inputs for cell in entry.cells}
    sheets = {cell.sheet for block in (first, last) for cell in block.lines.values()}
    for place, cell in form.grid.filled():
        if (
            isinstance(cell, float | int)
            and is_near(cell, due, share)
            and place not in form.formulas
            and place not in mapped
        ):
            label = form.grid.label(place)
            if meanings(label) - {"total"} == {"cargo"} or (not is_called and label and place.sheet in sheets):
                return place
    return None
