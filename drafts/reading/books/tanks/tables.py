"""Finds the calibration tables on a sheet, and the tank that each belongs to."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Container
from dataclasses import replace

import numpy as np

from drafts.model.figure import NOISE_DECIMALS
from drafts.model.findings import Finding, finding
from drafts.model.lines import Line
from drafts.model.survey import Fields
from drafts.model.wording.names import pipe_name, tank_name
from drafts.model.wording.spelling import fold, letters, pattern
from drafts.reading.books.table_body import Frame, Heading, sign_of, with_zero_column
from drafts.reading.books.tanks import thresholds as limits
from drafts.reading.books.tanks.assembly import Asked, Spare, TankBlocks, assemble, cells_of_full
from drafts.reading.books.tanks.captions import (
    SIGN_KEYS,
    caption_by_units,
    caption_of,
    captions_over,
    gauge_of,
    head_line,
    names_a_tank,
    says_more,
    title_over,
    unit_under,
)
from drafts.reading.books.tanks.columns import figures, runs_with, sample_of
from drafts.reading.books.tanks.frames import finer_levels, frames_on
from drafts.reading.books.tanks.heads import is_worked_example, printed_names, tells_of_a_pipe
from drafts.reading.books.tanks.owners import Name, name_of, part_by_first_column, rows_shared, with_unusual_names
from drafts.reading.books.tanks.pages import (
    HeelColumns,
    align_headings,
    heading_in,
    line_of,
    number_columns,
    part_heel_columns,
    repair_short_rows,
    rows_without_level,
    spell_out_heels,
)
from drafts.reading.books.tanks.signs import pipe_printed, statement_for, statements_on
from drafts.reading.books.tanks.terms import take_level_unit, trims_not_in_metres, words_of_subtracting
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.labels import form_titled
from drafts.reading.values.conventions import sign_in_label
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.units import unit_in
from drafts.tables.block import Block
from drafts.tables.ship import TankTables

_PER_DEGREE = pattern(r" ?(per|/|на) ?(1 ?)?(deg\w*|°|град\w*)")


class TankTablesReader:
    def __init__(self, habits: Habits) -> None:
        self.habits = habits
        self.found: dict[str, TankBlocks] = {}
        self._taken: list[tuple[str, int, float]] = []  # of the page in hand: the table, column and heading

    def read(self, sheet: Sheet) -> None:
        """Adds a sheet's tank tables to `found`: finds the pages, names their tanks, reads columns and particulars."""
        frames, in_rows = part_by_first_column(list(frames_on(sheet, self.habits)))
        free = sheet.free_words()
        heads = [(row, at, item) for row, words in free.items() for at, text in words[:8] if (item := head_line(text))]
        if not frames and not any(item.key == "tank" for _, _, item in heads):
            return
        names = in_rows + [Name(*name) for name in self._names(sheet, frames, heads)]
        if names and frames and frames[0].first < min(names)[0] and is_worked_example(sheet, frames[0].header):
            sheet.findings.append(finding("tank-rows-unused.example", sheet.place(frames[0].header, frames[0].left)))
            del frames[0]
        names, beside = with_unusual_names(frames, names), rows_shared(frames)
        owners = [self._owner(frame, name_of(frame, names, frame.header in beside)) for frame in frames]
        statements = statements_on(sheet) if frames else {}
        for frame, tank in zip(frames, owners, strict=True):
            if not tank.blocks:
                tank.pipe = pipe_printed(sheet, max(0, frame.header - limits.HEAD_REACH), frame.header)
            self._page(frame, tank)
            if statements and not tank.said and "trim" in tank.axes.values():
                tank.said = statement_for(frame, statements)
        self._particulars(sheet, frames, owners, heads)

    def _particulars(
        self, sheet: Sheet, frames: list[Frame], owners: list[TankBlocks], heads: list[tuple[int, int, Line]]
    ) -> None:
        free = sheet.free_words()
        has_forms = any(form_titled(text) for words in free.values() for _, text in words)
        for row, at, item in heads:
            below = [
                tank
                for frame, tank in zip(frames, owners, strict=True)
                if 0 < frame.header - row <= limits.HEAD_REACH and frame.left - 1 <= at < frame.right
            ]
            alone = len({id(tank) for tank in owners}) == 1 or (
                item.key in SIGN_KEYS and sum(other.key == item.key for _, _, other in heads) == 1
            )
            for tank in owners if alone and not has_forms else below[:1]:
                self._particular(sheet, row, at, item, tank.fields)
            if below or not has_forms:
                cut_up = below and sheet.at(row, at + 1) == ":"
                sheet.claim(row, at, row, len(sheet.rows[row]) if cut_up else at + sheet.width_of(row, at))

    def _names(
        self, sheet: Sheet, frames: list[Frame], heads: list[tuple[int, int, Line]]
    ) -> list[tuple[int, int, str]]:
        labelled = printed_names(sheet)
        printed = {row for row, _, _ in labelled}
        for row, at, item in heads:
            if item.key == "tank" and row not in printed and (name := self._particular(sheet, row, at, item, Fields())):
                labelled.append((row, at, name))
        titled = [] if labelled else [title for frame in frames if (title := title_over(frame))]
        tab = tank_name(sheet.name[:60])
        tab_tells = names_a_tank(sheet.name) and not any(says_more(tank_name(name), tab) for _, _, name in titled)
        return labelled or (titled if len({name for _, _, name in titled}) > 1 or not tab_tells else [])

    def _owner(self, frame: Frame, named: Name | None) -> TankBlocks:
        """Returns the tank that a page belongs to. With no name over it, that is the one its sheet is named after."""
        sheet = frame.sheet
        named = named or Name(frame.header, frame.left, sheet.name)
        row, at, name = named.row, named.column, named.plain
        first = tank = self.found.setdefault(letters(name), TankBlocks(name, sheet.place(row, at)))
        pipes = 1
        while tank.next_pipe:
            tank, pipes = tank.next_pipe, pipes + 1
        # A tank that is headed afresh, with a word of its pipe, and starts the same table again has a second pipe.
        columns = [cell for at in range(frame.left + 1, frame.right) for _, cell in frame.stack(at) if is_number(cell)]
        caption = next((caption_of(text) for _, _, text in captions_over(frame)), None)
        start = sheet.at(frame.rows[0], frame.left), gauge_of(frame.title(frame.left)), caption, columns, _trims(frame)
        if tank.start == start and tank.named_at != (sheet.name, row) and tells_of_a_pipe(sheet, row, frame.header):
            first.name = pipe_name(name, 1)
            tank.next_pipe = TankBlocks(pipe_name(name, pipes + 1), sheet.place(row, at))
            tank = self.found.setdefault(letters(tank.next_pipe.name), tank.next_pipe)
        tank.start, tank.named_at = tank.start or start, (sheet.name, row)
        return tank

    def _particular(self, sheet: Sheet, row: int, at: int, item: Line, fields: Fields) -> str | None:
        label, column = str(sheet.at(row, at)), at + sheet.width_of(row, at)
        cell, place = sheet.at(row, column), sheet.place(row, column)
        if cell == ":" and item.key in ("tank", "contents"):
            cell = line_of(sheet, row, column + 1)
        elif cell == ":":
            column += 1
            cell, place = sheet.at(row, column), sheet.place(row, column)
        elif cell == "" and label.partition(":")[2].strip():
            cell, place = label.partition(":")[2].strip(), sheet.place(row, at)
        elif cell == "" and (further := next(sheet.filled(row, column, column + 2), None)):
            cell, place = further[1], sheet.place(row, further[0])
        fields.places[item.key] = place
        unit = sheet.at(row, column + 1)
        value = read_entry(item, cell, place, (label, unit if isinstance(unit, str) else ""), self.habits)
        if value is not None:
            fields.values[item.key] = value
        return value if isinstance(value, str) else None

    def _page(self, frame: Frame, tank: TankBlocks) -> None:
        sheet = frame.sheet
        if lost := rows_without_level(frame):
            sheet.findings.append(finding("tank-rows-unused.level", sheet.place(lost[0], frame.left)))
            frame.moved |= {(row, at): "" for row in lost for at in range(frame.left, frame.right)}
        repair_short_rows(frame)
        spell_out_heels(frame)
        contents = tank.blocks.get(("volume", gauge_of(frame.title(frame.left)) == "ullage"))
        if contents and not unit_in(frame.title(frame.left), "length"):
            take_level_unit(frame, contents[0].level_scale, max(block.levels.max(initial=0) for block in contents))
        trims, heel = part_heel_columns(frame)
        align_headings(trims)
        self._taken = []
        self._table(trims, tank)
        if heel:
            self._heel_columns(frame, tank, heel)
        self._keep_spare_columns(frame, tank)

    def _keep_spare_columns(self, frame: Frame, tank: TankBlocks) -> None:
        """Keeps the unread columns beside the volumes or weights, to be judged when all the tank's pages are there."""
        sheet, rows = frame.sheet, sample_of(frame.rows)
        contents = [(abs(heading), at) for key, at, heading in self._taken if key == "volume"]
        contents = contents or [(abs(heading), at) for key, at, heading in self._taken if key == "weight"]
        taken = {at for _, at, _ in self._taken}
        if not contents or taken.issuperset(range(frame.left + 1, frame.right)):
            return
        taken |= {known.column for known in sheet.known_columns[-2:] if known.rows[0] <= rows[0] <= known.rows[-1]}
        levels = figures(sheet, rows, frame.left) * frame.level_scale
        even_keel = figures(sheet, rows, min(contents)[1])
        for order, at in enumerate(at for at in number_columns(frame) if at not in taken):
            tank.spares[frame.title(at), order].append(Spare(sheet, frame.header, frame.rows, at, levels, even_keel))

    def _heel_columns(self, frame: Frame, tank: TankBlocks, heel: HeelColumns) -> None:
        if heel.headings and caption_of(tank.last_caption) != "weight":
            self._grid(frame, tank, "heel", heel.headings, heel.caption, None, None)
        else:
            place = frame.sheet.place(frame.header, frame.left)
            tank.fault = tank.fault or finding("table-not-understood", place, caption=heel.caption)

    def _table(self, frame: Frame, tank: TankBlocks) -> None:
        sheet = frame.sheet
        over = captions_over(frame)
        caption = over[0][2] if over else _caption_inside(frame) or tank.last_caption
        sheet.claimed += [(row, at, row, at) for row, at, _ in over]
        tank.last_caption, key = caption, caption_of(caption) if caption else None
        headings, sign, fault = frame.headings(key.partition("_")[2] or None if key else None)
        headings = _with_both_signs(frame, headings)
        sign = sign or sign_in_label(caption) or sign_in_label(frame.title(frame.left))
        caption = _caption_with_units(frame, headings, caption, key)
        if (offsets := finer_levels(frame, headings)) and key in (None, "volume", "weight") and caption_of(caption):
            self._finer_levels(frame, tank, caption, offsets)
            return
        if all(heading.axis == "heel" for heading in headings.values()) and (not headings or key in (None, "volume")):
            self._plain_columns(frame, tank, key, caption, headings)
        self._grids(frame, tank, headings, caption, sign, fault)

    def _grids(
        self,
        frame: Frame,
        tank: TankBlocks,
        headings: dict[int, Heading],
        caption: str,
        sign: float | None,
        fault: Finding | None,
    ) -> None:
        """Reads the columns of trims, and then those of heels."""
        for axis in ("trim", "heel"):
            of_axis = {column: heading for column, heading in headings.items() if (heading.axis or "trim") == axis}
            if of_axis:
                text = next(
                    (text for text in (frame.spanning(frame.first - 1, min(of_axis)), caption) if caption_of(text)),
                    caption,
                )
                self._grid(frame, tank, axis, of_axis, text, sign if axis == "trim" else None, fault)

    def _finer_levels(self, frame: Frame, tank: TankBlocks, caption: str, offsets: dict[int, float]) -> None:
        kind, dimension = ("weight", "mass") if caption_of(caption) == "weight" else ("volume", "volume")
        for column, offset in offsets.items():
            block = self._add(frame, tank, kind, None, [column], [0.0], dimension, unit_in(caption, dimension) or 1.0)
            block.levels = np.round(block.levels + offset, NOISE_DECIMALS)

    def _plain_columns(
        self, frame: Frame, tank: TankBlocks, key: str | None, caption: str, heels: Container[int]
    ) -> None:
        titles = {
            at: title for at in range(frame.left + 1, frame.right) if at not in heels and (title := frame.title(at))
        }
        if key and key.endswith("_heel") and titles and _PER_DEGREE.search(fold(f"{caption} {titles[min(titles)]}")):
            self._grid(frame, tank, "heel", {min(titles): Heading(1.0, "heel")}, f"{caption} per degree", None, None)
            return
        if key not in (None, "volume", "weight"):
            tank.fault = tank.fault or finding(
                "table-not-understood", frame.sheet.place(frame.header, frame.left), caption=caption
            )
            return
        for kind, column in _contents_among(frame, titles, key).items():
            dimension = "volume" if kind == "volume" else "mass"
            scale = unit_in(titles[column], dimension) or unit_in(caption, dimension) or 1.0
            self._add(frame, tank, kind, None, [column], [0.0], dimension, scale)

    def _grid(
        self,
        frame: Frame,
        tank: TankBlocks,
        axis: str,
        headings: dict[int, Heading],
        caption: str,
        sign: float | None,
        fault: Finding | None,
    ) -> None:
        """Adds the columns of one axis, trim or heel, to the tank's table that the caption names."""
        place = frame.sheet.place(frame.header, frame.left)
        if axis == "trim" and caption_of(caption) is None:
            fault = fault or finding("table-not-understood.caption", place)
        key, caption = _grid_key_and_caption(frame, axis, headings, caption)
        if key is None:
            tank.fault = tank.fault or finding("table-not-understood", place, caption=caption)
            return
        key = _take_terms(frame, tank, axis, headings, key)
        dimension = "mass" if key == "weight" else "length" if key.startswith("level") else "volume"
        scale = unit_in(_PER_DEGREE.sub("", fold(caption)), dimension)
        if _PER_DEGREE.search(fold(caption)):
            tank.per_degree.add(key)
        values = [heading.value for heading in headings.values()]
        block = self._add(frame, tank, key, axis, list(headings), values, dimension, scale or 1.0)
        if axis == "heel" and key not in tank.per_degree:
            with_zero_column(block)
        if dimension == "length" and scale is None and (_is_too_large_for_metres(block) or frame.level_scale != 1):
            fault = fault or finding("table-not-understood.correction_unit", place)
        tank.signs[key] = sign_of(list(headings.values())) or sign
        if sign_of(list(headings.values())):
            tank.lettered.add(key)
        if fault:
            tank.faults.setdefault(key, fault)

    def _add(
        self,
        frame: Frame,
        tank: TankBlocks,
        key: str,
        axis: str | None,
        columns: list[int],
        headings: list[float],
        dimension: str,
        scale: float,
    ) -> Block:
        """Returns the columns' block, and adds it to the tank: twice if it has both a sounding and an ullage column."""
        tank.axes[key], gauge = axis, gauge_of(frame.title(frame.left))
        block = frame.block(columns, headings, dimension, scale, 100_000)
        tank.blocks[key, gauge == "ullage"].append(block)
        self._taken += [(key, column, heading) for column, heading in zip(columns, headings, strict=True)]
        if key in ("volume", "weight"):
            tank.full[key] += cells_of_full(frame.sheet, block)
        others = [at for at in range(frame.left + 1, frame.right) if gauge_of(frame.title(at)) not in (None, gauge)]
        if others and gauge:
            self._taken.append(("level", others[0], 0.0))
            other = replace(frame, level_column=others[0]).block(columns, headings, dimension, scale, 100_000)
            tank.blocks[key, gauge != "ullage"].append(with_zero_column(other) if axis == "heel" else other)
        return block

    def finish(self) -> dict[str, TankTables]:
        asked: Asked = {}
        books = (assemble(tank, asked) for tank in self.found.values())
        return {book.name: book for book in books if book.tables or book.fault}


def _caption_inside(frame: Frame) -> str | None:
    """Returns a caption among the header's rows. "Weight" in a row of trims heads its own column alone."""
    for row in range(frame.header, frame.first):
        for at, text in frame.sheet.words.get(row, ()):
            if frame.left < at < frame.right and caption_of(text):
                trims_before = sum(
                    heading_in(cell) is not None for _, cell in frame.sheet.filled(row, frame.left + 1, at)
                )
                if trims_before < 2 or caption_of(text) != "weight":
                    return text
    return None


def _contents_among(frame: Frame, titles: dict[int, str], key: str | None) -> dict[str, int]:
    """Returns the column of the volume and that of the weight. A word or a unit proposes, and the figures decide."""
    rows = sample_of(frame.rows)
    levels = figures(frame.sheet, rows, frame.left)
    proposed = defaultdict(list)
    for column, title in titles.items():
        by_unit = "volume" if unit_in(title, "volume") else "weight" if unit_in(title, "mass") else None
        kind = caption_of(title) or by_unit or (key if len(titles) == 1 else None)
        if kind not in ("volume", "weight") or ("%" in title and not by_unit and len(titles) > 1):
            continue
        values = figures(frame.sheet, rows, column)
        is_named = caption_of(title) is not None or len(titles) == 1
        if is_named or not np.isfinite(values).all() or runs_with(values, levels):
            proposed[kind].append((not is_named, 0.0 if is_named else -np.nan_to_num(values).max(), column))
    return {kind: min(columns)[-1] for kind, columns in proposed.items()}


def _with_both_signs(frame: Frame, headings: dict[int, Heading]) -> dict[int, Heading]:
    """Returns the headings as typed, where words that name one direction stand over trims of both signs."""
    lettered = {at: heading for at, heading in headings.items() if heading.lettered and heading.axis == "trim"}
    typed = {at: next(filter(None, (heading_in(cell) for _, cell in frame.stack(at))), None) for at in lettered}
    plain = {at: heading.value for at, heading in typed.items() if heading and not heading.lettered and heading.value}
    if len({value > 0 for value in plain.values()}) < 2 or len({lettered[at].value > 0 for at in plain}) > 1:
        return headings
    return headings | {at: Heading(math.copysign(lettered[at].value, value), "trim") for at, value in plain.items()}


def _trims(frame: Frame) -> list[str]:
    return [title for at in range(frame.left + 1, frame.right) if re.search(r"\d", title := frame.title(at))]


def _caption_with_units(frame: Frame, headings: dict[int, Heading], caption: str, key: str | None) -> str:
    """The caption to go by: the unit under a column goes before a word that may be another column's."""
    by_units = caption_by_units(frame, [at for at, heading in headings.items() if heading.axis != "heel"])
    if not caption or (by_units and key in ("volume", "weight") and key != caption_of(by_units)):
        return by_units
    return caption


def _grid_key_and_caption(
    frame: Frame, axis: str, headings: dict[int, Heading], caption: str
) -> tuple[str | None, str]:
    """Returns which table the columns belong to, and the caption with their unit. None if it does not fit the axis."""
    key = caption_of(caption)
    if key is None and axis == "trim":
        return "volume", caption
    if key in (None, "volume") and axis == "heel":  # HC2P beside the trim columns of a table of volumes
        return _heel_key_and_caption(frame, headings, caption)
    fitting = ("volume", "weight") if axis == "trim" else ()
    return key if key and (key in fitting or key.endswith(f"_{axis}")) else None, caption


def _heel_key_and_caption(frame: Frame, headings: dict[int, Heading], caption: str) -> tuple[str, str]:
    """What columns of heel correct, and their caption. The unit under them goes before their neighbours' caption."""
    under = unit_under(frame, headings)
    if unit_in(under, "length"):
        return "ullage_heel" if gauge_of(frame.title(frame.left)) == "ullage" else "level_heel", under
    return "volume_heel", under if unit_in(under, "volume") else caption


def _take_terms(frame: Frame, tank: TankBlocks, axis: str, headings: dict[int, Heading], key: str) -> str:
    """Returns the key under which the grid is kept, and notes in `tank` what the page says of units and signs."""
    if axis == "trim" and key not in tank.axes:
        tank.fault = tank.fault or trims_not_in_metres(frame, headings, key in ("volume", "weight"))
    if key.startswith("ullage"):
        tank.of_ullage.add(key)
        key = key.replace("ullage", "level")
    if "_" in key and key not in tank.axes and (said := words_of_subtracting(frame)):
        tank.subtracted[key] = said
    return key


def _is_too_large_for_metres(corrections: Block) -> bool:
    return bool((abs(corrections.values) > limits.LARGEST_LEVEL_CORRECTION).sum() > corrections.values.size / 20)
