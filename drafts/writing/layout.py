"""Forms A to E as plain grids of figures and texts. The workbook, the page and the PDF all draw these."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from drafts.method.plan import PLAN_LINES
from drafts.method.weights.paper_book import BOOK_KEYS, HEEL, LEVELS, TRIMS, VOLUMES
from drafts.model.figure import Figure
from drafts.model.findings import Finding
from drafts.model.lines import CATEGORIES, WATERS, Line, line, lines_of, options
from drafts.model.statement import Lines, Statement, SurveyResult, TankResult
from drafts.model.survey import STARTING, Fields
from drafts.model.wording.text import Text, joined, phrase

Shown: TypeAlias = Figure | Text | str | date | None
SECTION_LETTERS = dict(zip(CATEGORIES, "ABCDEFGHI", strict=True))
OILS = tuple(category for category in CATEGORIES if category not in WATERS)  # and all else that is not water
TANK_COLUMNS = tuple(item.key for item in lines_of("tank_row") if item.key not in BOOK_KEYS)
_TOTALS = {"quarter_mean", "displacement", "deductibles", "net_displacement", "cargo", "constant"}
_TOTAL_LINES = {"D1": {"ballast": 219, "fresh_water": 232}, "D2": {"ballast": 276, "fresh_water": 290}}
_TOTAL_LINES["D3"] = {"fuel_oil": 333, "diesel_oil": 343}
_SUMMARY = (
    *("forward_port", "forward_starboard", "midship_port", "midship_starboard", "after_port", "after_starboard"),
    *("draught_fp", "draught_midship", "draught_ap", "trim", "sag", "quarter_mean", "table_displacement"),
    *("total_trim", "density", "displacement", "ballast", "deductibles", "form_correction", "net_displacement"),
)
_READ_AMIDSHIPS = ("midship_port", "midship_starboard", "midship_mean", "marks_midship", "midship_correction", "sag")
NOT_PRINTED = {"lcf_origin", "trim_sign", "heel_sign", "sag_sign", "station_zero", "remarks", "disputed", "refusal"}
# These have their place by the signatures.
NOT_PRINTED |= {"masters_figure", "own_reservations", "declaration", "ship_declaration"}
NOT_PRINTED |= {"refused_at", "copy_sent_at", "copy_sent_to"}
NOT_PRINTED |= set(PLAN_LINES)  # and these on a page of their own


@dataclass
class Row:
    label: Text | str
    values: Sequence[Shown] = ()
    number: int | None = None
    unit: Text | str | None = None
    style: str = ""  # total, section, detail, tall; or text for values that are words
    key: str = ""  # of its line in the catalogue, if it is one

    @property
    def line(self) -> str:
        return f"{self.number:03}" if self.number else ""


@dataclass
class Grid:
    rows: list[Row]
    head: Sequence[Text | str] = ()
    title: Text | str | None = None
    tanks: bool = False  # a list of names, with no line numbers or units to speak of
    dashes: bool = False  # for blanks, so that nothing can be written in after signing

    @property
    def width(self) -> int:
        return max([len(self.head), *(len(row.values) for row in self.rows), 1])

    @property
    def wordy(self) -> bool:
        return any(row.style == "text" for row in self.rows)


@dataclass
class PrintedForm:
    key: str
    grids: list[Grid] = field(default_factory=list)

    @property
    def name(self) -> Text:
        return phrase(f"form_{self.key}")

    @property
    def title(self) -> Text:
        return phrase(f"title_{self.key}")


class Step(NamedTuple):
    """One line of the worked calculation."""

    number: int | None
    label: Text
    formula: str
    numbers: str
    result: Figure
    unit: Text | None


def shown(key: str, fields: Fields, worked: Lines | None = None) -> Shown:
    """What was worked out or used, or else what was typed. The surveyor's own arithmetic is never printed as ours."""
    item, value = line(key), fields.values.get(key)
    if isinstance(worked, SurveyResult) and worked.by_corners and key in _READ_AMIDSHIPS and value is None:
        return None
    if worked is not None and key in worked.lines:
        return worked.lines[key]
    if value is None or isinstance(value, Finding) or (item.computed and worked is not None):
        return None
    if isinstance(value, Figure) and value.op == "AVERAGE":
        return joined(*(round(reading.value, 6) for reading in value.args), between="; ")
    if isinstance(value, str) and item.choices:
        return options(item.choices)[value].label
    return phrase(f"word_{value}") if isinstance(value, str) and key == "level" else value


def is_filled(value: Shown) -> bool:
    return value is not None and not (isinstance(value, Figure) and value.op == "blank")


def row_of(item: Line, values: Sequence[Shown]) -> Row:
    unit = next((value.unit for value in values if isinstance(value, Figure) and value.unit == "%"), item.unit)
    style = "total" if item.key in _TOTALS else "" if item.numeric else "text"
    return Row(item.label, values, item.number, unit, style, item.key)


def _rows(items: Iterable[Line], columns: Sequence[tuple[Fields, Lines | None]], every: bool) -> list[Row]:
    """A row for each line that is filled. With `every`, the Code's numbered lines are printed even when blank."""
    rows = []
    for item in items:
        values = [shown(item.key, *column) for column in columns]
        if item.key not in NOT_PRINTED and (any(map(is_filled, values)) or (every and item.number)):
            rows.append(row_of(item, values))
    return rows


def single_grid(statement: Statement, items: Iterable[Line], every: bool = True, title: Text | None = None) -> Grid:
    return Grid(
        _rows((item for item in items if not item.paired), [(statement.fields, statement)], every),
        title=title,
        dashes=True,
    )


def paired_grid(
    results: Sequence[SurveyResult],
    items: Iterable[Line],
    every: bool = True,
    title: Text | None = None,
    worked: bool = True,
) -> Grid:
    columns = [(result.survey.fields, result if worked else None) for result in results]
    head = [result.stage.label for result in results]
    return Grid(_rows((item for item in items if item.paired), columns, every), head, title, dashes=worked)


def section_title(category: str) -> Text:
    return joined(SECTION_LETTERS[category], line(category).label, between=" - ")


def tank_grid(result: SurveyResult, categories: Sequence[str], form: str, worked: bool = True) -> Grid:
    """The list of one survey's tanks, without the columns that none of them uses."""
    tanks = result.tanks if worked else [TankResult(reading) for reading in result.survey.tanks]
    tanks = [tank for tank in tanks if tank.reading.category in categories]
    cells = [{key: _tank_value(tank, key, worked) for key in TANK_COLUMNS} for tank in tanks]
    keys = _used_columns(cells, worked)
    rows = []
    for category in categories:
        tank_rows = [
            Row(tank.reading.name, [row[key] for key in keys])
            for tank, row in zip(tanks, cells, strict=True)
            if tank.reading.category == category
        ]
        if tank_rows or (worked and category in WATERS and result.value(category) is not None):
            rows += [Row(section_title(category), style="section"), *tank_rows]
            if worked:
                rows.append(_category_total(result, category, form, len(keys)))
    return Grid(rows, _tank_head(tanks, keys, worked), _tank_title(result, worked), tanks=True)


def _used_columns(cells: Sequence[dict[str, Shown]], worked: bool) -> list[str]:
    always = (
        ("level", "volume", "liquid_density", "weight") if worked else ("measured_height", "level", "liquid_density")
    )
    return [key for key in TANK_COLUMNS if key in always or any(row[key] is not None for row in cells)]


def _category_total(result: SurveyResult, category: str, form: str, columns: int) -> Row:
    label, number = phrase("total_of", letter=SECTION_LETTERS[category]), _TOTAL_LINES[form].get(category)
    values: list[Shown] = [*[None] * (columns - 1), result.lines[category]]
    return Row(label, values, number, style="total", key=f"total_{category}")


def _tank_title(result: SurveyResult, worked: bool) -> Text:
    trim = result.lines.get("sounding_trim") or result.lines.get("trim")
    if worked and trim:
        return phrase("soundings_at", survey=result.stage.label, trim=trim.value)
    return result.stage.label


def _tank_head(tanks: Sequence[TankResult], keys: Sequence[str], worked: bool) -> list[Text]:
    head = {key: with_unit(line(key)) for key in keys}
    standards = sorted({tank.reading.density_at for tank in tanks if tank.reading.density_at})
    if standards and (key := "standard_density" if worked else "liquid_density") in head:
        head[key] = joined(phrase("density_at", degrees=standards), phrase("t_m3"), between=", ")
    return list(head.values())


def book_grid(result: SurveyResult, categories: Sequence[str]) -> Grid:
    """The values that were copied from a paper book, with a row for each of its soundings."""
    first = LEVELS[0], TRIMS[0], VOLUMES[0][0], TRIMS[1], VOLUMES[0][1], HEEL
    second = LEVELS[1], None, VOLUMES[1][0], None, VOLUMES[1][1], None
    rows = [
        Row(tank.reading.name, [shown(key, tank.reading.fields, tank) if key else None for key in keys])
        for tank in result.tanks
        for keys in (first, second)
        if tank.reading.category in categories and keys[0] in tank.reading.fields
    ]
    head = [with_unit(line(key)) for key in ("level", TRIMS[0], "book_at_trim_1", TRIMS[1], "book_at_trim_2", HEEL)]
    return Grid(rows, head, joined(result.stage.label, phrase("tanks_paper_book"), between=". "), tanks=True)


def _tank_grids(results: Sequence[SurveyResult], categories: Sequence[str], form: str) -> list[Grid]:
    pairs = ((tank_grid(result, categories, form), book_grid(result, categories)) for result in results)
    return [grid for pair in pairs for grid in pair]


def _tank_value(tank: TankResult, key: str, worked: bool) -> Shown:
    if key == "liquid_density" and worked and key not in tank.lines and tank.reading.density_at:
        return None
    return shown(key, tank.reading.fields, tank if worked else None)


def with_unit(item: Line) -> Text:
    return joined(item.label, item.unit, between=",\u00a0")


def chosen_methods(statement: Statement) -> Grid:
    """The settings that are not the default."""
    rows = []
    for item in lines_of("method"):
        is_default = item.choices and statement.fields.choice(item.key) == next(iter(options(item.choices)))
        if item.key in statement.fields and (not is_default or item.key in ("sea", "season")):
            rows.append(row_of(item, [shown(item.key, statement.fields, statement)]))
    return Grid(rows, title=phrase("choices_of_method"))


def forms(statement: Statement) -> list[PrintedForm]:
    results, methods = statement.surveys, chosen_methods(statement)
    first = [result for result in results if result.stage.phase == STARTING.phase]
    summary = paired_grid(results, [*lines_of("summary"), line("deductibles")], title=phrase("summary_of_deductibles"))
    summary.rows[-1].number = 361
    gear = paired_grid(results, map(line, ("shore_gear", "gear_ashore", "anchor")), False, phrase("gear"))
    grids = {
        "A": [single_grid(statement, lines_of("A")), paired_grid(results, lines_of("A"))],
        "B": [methods, single_grid(statement, lines_of("B")), paired_grid(results, lines_of("B"))],
        "C": [_draught_statement(results)],
        "D1": _soundings(first, "D1"),
        "D2": _soundings([result for result in results if result.stage.phase != STARTING.phase], "D2"),
        "D3": [
            *_tank_grids(results, OILS, "D3"),
            paired_grid(results, lines_of("stores"), title=phrase("consumption")),
            summary,
        ],
        "E": [_cargo(statement), paired_grid(results, lines_of("parcels"), title=phrase("parcels")), gear, methods],
    }
    return [PrintedForm(key, [grid for grid in on_form if grid.rows]) for key, on_form in grids.items()]


def _draught_statement(results: Sequence[SurveyResult]) -> Grid:
    """The grid of Form C. Each water sample gets a row of its own, above their mean."""
    grid, item = paired_grid(results, lines_of("C")), line("sampled_density")
    means = [result.lines.get(item.key) for result in results]
    samples = [mean.args[0].args if mean is not None and mean.args else () for mean in means]
    rows = [
        Row(phrase("sample", number=number), readings, unit=item.unit)
        for number, readings in enumerate(zip_longest(*samples), 1)
    ]
    at = next((at for at, row in enumerate(grid.rows) if row.label is item.label), 0)
    grid.rows[at:at] = rows
    return grid


def _soundings(results: Sequence[SurveyResult], form: str) -> list[Grid]:
    return [*_tank_grids(results, WATERS, form), paired_grid(results, lines_of("D"), every=False)]


def _cargo(statement: Statement) -> Grid:
    items = list(lines_of("E"))
    at = items.index(line("other_cargo"))
    before, after = single_grid(statement, items[:at], False), single_grid(statement, items[at:], False)
    light = statement.light or statement.sequence[0]
    if "constant" in statement.lines or "cargo_estimate" in statement.lines:
        before.rows += [
            Row(phrase("constant_section"), style="section"),
            Row(line("displacement").label, [light.lines["displacement"]], 396, phrase("t")),
            Row(line("deductibles").label, [light.lines["deductibles"]], 400, phrase("t")),
            *_rows([line("form_correction")], [(light.survey.fields, light)], every=False),
            Row(line("light_ship").label, [statement.lines["light_ship"]], 402, phrase("t")),
        ]
    return Grid(before.rows + after.rows)


def summary_grid(statement: Statement) -> Grid:
    """The one-page report's table, for the first and the last survey."""
    ends = statement.sequence[:1] + statement.sequence[1:][-1:]
    grid = paired_grid(ends, map(line, _SUMMARY), every=False)
    for row in grid.rows:
        for side in ("port", "starboard"):
            if row.label is line(f"midship_{side}").label:
                row.values = [
                    result.lines.get(f"by_freeboard_{side}") or value
                    for result, value in zip(ends, row.values, strict=True)
                ]
    return grid


def budget_grid(statement: Statement) -> Grid:
    """Largest first."""
    results = statement.surveys
    parts = {
        str(name): (
            name,
            [next(figure for other, figure in result.budget if str(other) == str(name)) for result in results],
        )
        for name, _ in results[0].budget
    }
    ranked = sorted(parts.values(), key=lambda part: -sum(figure.value**2 for figure in part[1]))
    rows = [Row(name, figures, unit=phrase("t")) for name, figures in ranked]
    whole = Row(
        line("survey_uncertainty").label,
        [result.lines["survey_uncertainty"] for result in results],
        None,
        phrase("t"),
        "total",
    )
    return Grid([*rows, whole], [result.stage.label for result in results], phrase("uncertainty_budget"))
