"""Puts a tank's pages together, and holds the whole against what a tank can be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from drafts.model.figure import Floats
from drafts.model.findings import Finding, finding
from drafts.model.lines import CATEGORIES
from drafts.model.place import Place
from drafts.model.survey import Fields
from drafts.model.wording.names import tank_name
from drafts.model.wording.spelling import fold, pattern
from drafts.model.wording.text import joined, phrase
from drafts.reading.books.tanks import thresholds as limits
from drafts.reading.books.tanks.columns import figures, identify, sample_of
from drafts.reading.books.tanks.signs import TrimWording, objections
from drafts.reading.formats.sheet import KnownColumn, Sheet
from drafts.reading.forms.labels import lines_labelled
from drafts.tables.block import Block
from drafts.tables.ship import TankTables
from drafts.tables.table import Doubt, Table

TYPED_DECIMALS = 6
_FULL = pattern(r"full|полн\w*|повн\w*")

Asked = dict[object, tuple[Place, float]]  # the cell and the number that answer a question for the whole book


class Spare(NamedTuple):
    """One page of a column that stands beside the contents and was not read."""

    sheet: Sheet
    header: int
    rows: Sequence[int]
    column: int
    levels: Floats  # of the sampled rows, as are the contents
    contents: Floats


@dataclass
class TankBlocks:
    """The blocks of one tank's tables, gathered page by page until they are joined."""

    name: str
    place: Place
    fields: Fields = field(default_factory=Fields)
    blocks: dict[tuple[str, bool], list[Block]] = field(default_factory=lambda: defaultdict(list))
    axes: dict[str, str | None] = field(default_factory=dict)
    signs: dict[str, float | None] = field(default_factory=dict)
    lettered: set[str] = field(default_factory=set)  # tables whose headings name their own directions
    faults: dict[str, Finding] = field(default_factory=dict)
    per_degree: set[str] = field(default_factory=set)
    of_ullage: set[str] = field(default_factory=set)
    subtracted: dict[str, tuple[str, bool]] = field(default_factory=dict)  # the words, and whether some are added
    fault: Finding | None = None
    last_caption: str = ""
    full: dict[str, list[tuple[Block, int, int]]] = field(default_factory=lambda: defaultdict(list))  # cells of FULL
    spares: dict[tuple[str, int], list[Spare]] = field(default_factory=lambda: defaultdict(list))  # by title and order
    said: TrimWording | None = None  # of the trim's sign
    pipe: float | None = None  # its printed place, as a share of the tank's length from aft
    named_at: tuple[str, int] | None = None  # the sheet and row of its latest heading
    start: object = None  # the first level of its first table, with that table's caption
    next_pipe: TankBlocks | None = None


def assemble(tank: TankBlocks, asked: Asked) -> TankTables:
    book = TankTables(tank.name, tank.place, tank.fields, of_ullage=tank.of_ullage, fault=tank.fault)
    contents = lines_labelled(tank.fields.text("contents") or "", "summary", ("summary",))
    book.holds = contents[0].key if contents and contents[0].key in CATEGORIES else ""
    book.holds = book.holds or tank_name(tank.fields.text("contents") or "").holds
    _join_pages(tank, book)
    if main := book.main:
        book.fault = book.fault or _small_trim_column(main) or _large_correction(book, main)
        unknown = _name_spare_columns(tank, main, asked)
        book.has_unknown_column = bool(unknown)
        questions = [*unknown, *_trims_out_of_order(main)]
        questions += _subtracted_corrections(tank, book, asked)
        for table in (main, *book.by_gauge.values()):
            table.doubts += [Doubt(None, 0, question) for question in questions]
    _weigh_trim_sign(tank, book)
    return book


def _join_pages(tank: TankBlocks, book: TankTables) -> None:
    for (key, by_ullage), blocks in tank.blocks.items():
        _fill_full(blocks, tank.full.pop(key, []))
        title = joined(tank.name, phrase(f"table_{key}"), between=", ")
        table = Table(title, phrase("across_ullage" if by_ullage else "across_sounding"), blocks, across=tank.axes[key])
        if not len(table.levels):
            continue
        table.by_ullage, table.per_degree = by_ullage, key in tank.per_degree
        table.sign, table.fault = tank.signs.get(key), tank.faults.get(key)
        table.sign_place = tank.fields.places.get(f"{table.across}_sign")
        if table.levels[len(table.levels) * 9 // 10] > limits.DEEPEST:
            too_deep = finding("table-not-understood.level_unit", table.place, last=table.last)
            book.fault = book.fault or too_deep
        (book.by_gauge if key in book.tables else book.tables)[key] = table


def _sizes(table: Table) -> Floats:
    """Returns a typical large figure of each column, which one mistyped cell does not move."""
    sizes = np.sort(np.nan_to_num(np.abs(table.values)), axis=0)
    return np.asarray(sizes[(len(sizes) - 1) * 9 // 10])


def _small_trim_column(main: Table) -> Finding | None:
    """Returns the error for a trim column far smaller than the others. It is a correction, perhaps for heel."""
    if main.across != "trim" or len(main.levels) < limits.FEWEST_ROWS:
        return None
    sizes = _sizes(main)
    small = np.flatnonzero((sizes < limits.LEAST_TRIM_COLUMN * np.median(sizes[sizes >= sizes.mean()])) & (sizes > 0))
    whole = [column for column in small.tolist() if np.isfinite(main.values[:, column]).all()]
    return finding("tank-column-misfit.small", main.place_of(0, whole[0]), table=main.title) if whole else None


def _large_correction(book: TankTables, main: Table) -> Finding | None:
    """Returns the error for a correction that is large beside the tank's capacity. It may be the volume itself."""
    for key in ("volume_heel", "volume_trim"):
        table = book.tables.get(key)
        if not table or len(table.levels) < limits.FEWEST_ROWS:
            continue
        if _sizes(table).max() > limits.LARGEST_CORRECTION * np.nan_to_num(main.values).max() > 0:
            return finding("tank-column-misfit.large", table.place, table=table.title)
    return None


def _trims_out_of_order(main: Table) -> list[Finding]:
    """Returns a query if the volume turns more than once from trim to trim. A pipe near the middle gives one turn."""
    if main.across != "trim" or len(main.levels) < limits.FEWEST_ROWS:
        return []
    steps = np.median(np.nan_to_num(np.diff(main.values[sample_of(range(len(main.levels)))], axis=1)), axis=0)
    ways = np.sign(steps[np.abs(steps) > limits.ORDER_SLACK * _sizes(main).max()])
    turns = np.count_nonzero(np.diff(ways))
    return [_query("tank-column-unknown.order", _largest_cell(main), table=main.title)] if turns > 1 else []


def _query(key: str, answer: tuple[Place, float], **values: object) -> Finding:
    """Returns a question that is answered by confirming that cell."""
    place, value = answer
    return replace(
        finding(key, place, tonnes=None, cell=place._replace(book=None), value=value, **values), figure=value
    )


def _largest_cell(table: Table) -> tuple[Place, float]:
    """Returns its place, and its number as typed."""
    row, column = np.unravel_index(np.nan_to_num(np.abs(table.values)).argmax(), table.values.shape)
    typed = round(float(table.values[row, column] / table.blocks[0].scale), TYPED_DECIMALS)
    return table.place_of(int(row), int(column)), typed


def _subtracted_corrections(tank: TankBlocks, book: TankTables, asked: Asked) -> list[Finding]:
    """Returns a query for each table whose corrections are said to be subtracted, unless that explains a minus."""
    questions = []
    for key, (text, some_are_added) in tank.subtracted.items():
        table = book.tables.get(key)
        if table and np.nan_to_num(table.values).any() and not (some_are_added and (table.values < 0).any()):
            answer = asked.setdefault((table.place.book, key, text), _largest_cell(table))
            questions.append(_query("tank-correction-sign", answer, table=table.title, text=text))
    return questions


def _name_spare_columns(tank: TankBlocks, main: Table, asked: Asked) -> list[Finding]:
    """Returns a question for each column that could change a volume. The others are named to the account."""
    questions = []
    for (title, _), pages in tank.spares.items():
        values = np.concatenate([figures(page.sheet, sample_of(page.rows), page.column) for page in pages])
        levels, contents = (np.concatenate(parts) for parts in zip(*(page[-2:] for page in pages), strict=True))
        if known := identify(title, values, levels, contents):
            for page in pages:
                page.sheet.known_columns.append(KnownColumn(page.rows, page.column, *known))
        else:
            at = int(np.nan_to_num(np.abs(values)).argmax())
            page, row = [(page, row) for page in pages for row in sample_of(page.rows)][at]
            answer = page.sheet.place(row, page.column), float(np.nan_to_num(values[at]))
            if not answer[1]:  # no number that an answer could repeat
                place = page.sheet.place(page.header, page.column)
                questions.append(finding("tank-column-unknown.unread", place, table=main.title, text=title or "—"))
                continue
            if title:
                answer = asked.setdefault((answer[0].book, title, page.column), answer)
            questions.append(_query("tank-column-unknown", answer, table=main.title, text=title or "—"))
    return questions


def _weigh_trim_sign(tank: TankBlocks, book: TankTables) -> None:
    by_trim = [key for key, table in book.tables.items() if table.across == "trim" and len(table.headings) > 1]
    for key in by_trim[:1]:
        if key not in tank.lettered:
            book.against_trim_sign = objections(book, book.tables[key], tank.said, tank.pipe)


def cells_of_full(sheet: Sheet, block: Block) -> list[tuple[Block, int, int]]:
    typed = ((at, sheet.at(*sheet.position(*block.place(*at)[1:3]))) for at in block.faults)
    return [(block, *at) for at, cell in typed if isinstance(cell, str) and _FULL.fullmatch(fold(cell))]


def _fill_full(blocks: list[Block], cells: list[tuple[Block, int, int]]) -> None:
    """Gives cells marked FULL the volume at which the table stopped rising. If it never did, it ends before them."""
    if not cells:
        return
    values = np.concatenate([block.values[np.isfinite(block.values)] for block in blocks])
    levelled_off = values.size and (values == values.max()).sum() > 1
    for block, row, column in cells:
        if levelled_off:
            block.values[row, column] = values.max()
        if levelled_off or np.isnan(block.values[row]).all():
            del block.faults[row, column]
