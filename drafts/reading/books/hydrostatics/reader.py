"""Finds the tables by draught on a sheet: hydrostatics in any of their shapes, and the ship's correction tables."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from drafts.model.findings import Finding, finding
from drafts.model.lines import line
from drafts.model.wording.spelling import fold, pattern
from drafts.model.wording.text import Text, phrase
from drafts.reading.books.hydrostatics import laws
from drafts.reading.books.hydrostatics import thresholds as limit
from drafts.reading.books.hydrostatics.columns import Identifier
from drafts.reading.books.hydrostatics.headings import (
    DIMENSIONS,
    EXTREME,
    FRESH,
    MOULDED,
    SALT,
    quantity_in,
    quantity_of,
    unneeded_name,
)
from drafts.reading.books.hydrostatics.key_page import Key
from drafts.reading.books.hydrostatics.pages import BookPage, apply_bare_trims, figures, strangers
from drafts.reading.books.hydrostatics.proving import BookProof, lacking, trim_doubt, trim_tie
from drafts.reading.books.hydrostatics.sampling import curves_of, runs_by_trim
from drafts.reading.books.hydrostatics.titles import (
    bare_number,
    stated_draughts,
    stated_sign,
    stated_trim,
    trim_in,
    unread_trim,
)
from drafts.reading.books.table_body import Frame, Heading, read_heading, sign_of, with_zero_column
from drafts.reading.formats.sheet import KnownColumn, Sheet, is_number
from drafts.reading.forms.scanner import scan_forms
from drafts.reading.values import conventions
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.numbers import UnreadableError
from drafts.reading.values.units import PER_DEGREE, split_units, unit_in
from drafts.tables.block import Block
from drafts.tables.ship import Declared, Hydrostatics
from drafts.tables.table import Doubt, Table

_UNDER_TRIM = "TPC, LCF and MTC under trim"  # the Code takes them on an even keel
_SCALES = {
    "deadweight": (pattern(r"dead ?weight|dwt|дедвейт"), "mass"),
    "volume": (pattern(r"vol|объем|об'?ем"), "volume"),
}
_GRIDS = {  # by its caption: the kind of its columns, and the dimension of its values
    "sections": (pattern(r"bonjean|section\w* area|бонжан|площад\w+ шпангоут|площ\w+ шпангоут"), "station", "area"),
    "deflection": (pattern(r"deflection|\bsag|\bhog|прогиб|прогин|деформац"), "sag", "mass"),
    "trim_correction": (pattern(r"trim correction|correction for trim|поправк\w+ на диф"), "trim", "mass"),
}


class HydrostaticsReader:
    """Gathers the blocks of all the sheets, since one table may run over several."""

    def __init__(self, habits: Habits) -> None:
        self.habits, self.book = habits, Hydrostatics()
        self.blocks: dict[str, list[Block]] = defaultdict(list)
        self.signs: dict[str, float | Finding | None] = {}
        self.faults: dict[str, Finding] = {}
        self.headers: dict[str, str] = {}
        self.pages: list[BookPage] = []
        self.typed_signs: dict[str, float | Finding] = {}  # by sheet
        self.key, self.proof = Key(), BookProof()
        self.sheets: list[Sheet] = []  # that hold hydrostatics
        self.last_grid: tuple[Sheet, str, float] | None = None  # its caption, and its last draught

    def read(self, sheet: Sheet) -> None:
        """Finds the tables of one sheet. What their columns are is settled by `finish`, on the whole book."""
        claims = len(sheet.claimed)
        if not self._read_upright(sheet):
            self._read_turned(sheet)
        self.key.read(sheet, has_tables=len(sheet.claimed) > claims)

    def _read_turned(self, sheet: Sheet) -> None:
        for row, words in sheet.free_words().items():
            column, text = words[0]
            if quantity_of(text) == "draught" and sum(is_number(cell) for _, cell in sheet.filled(row, column)) >= 4:
                turned = sheet.turned()
                turned.findings, self.proof.upright[turned] = sheet.findings, sheet
                if self._read_upright(turned):
                    sheet.claimed += [(left, top, right, bottom) for top, left, bottom, right in turned.claimed]
                return

    def _read_upright(self, sheet: Sheet) -> bool:
        heads = _header_rows(sheet)
        trim: Heading | None = trim_in(sheet.name)
        read = False
        for row, found in heads.items():
            for left, right in _side_by_side(sheet, row, found):
                draughts, named = _columns_between(found, left, right)
                frame = Frame(sheet, row, left, right, draughts[0], self.habits) if draughts else None
                if frame and frame.find_rows(lambda other: other in heads or _is_caption(sheet, other), named):
                    if _has_trims_above(frame):
                        frame.header -= 1
                    is_grid = len(frame.headings(None)[0]) > 1
                    trim = (in_title := None if is_grid else stated_trim(frame)) or trim
                    is_page = not is_grid and self._quantities(frame, draughts, trim, in_title)
                    if is_page or (_is_named(frame) and (self._grid(frame) or self._scale(frame))):
                        frame.claim()
                        read = True
            if len(found) > 2 and not any(is_number(cell) for _, cell in sheet.filled(row)):
                sheet.claim(row, found[0][0], row, found[-1][0])  # the header of a table not yet filled in is no form
        if read:
            self.sheets.append(sheet)
            self._sheet_signs(sheet)
        return read

    def _quantities(
        self, frame: Frame, draughts: Sequence[int], trim: Heading | None, in_title: Heading | None
    ) -> bool:
        """Whether it is a page of hydrostatics: by a heading, by its figures, or as the twin of one."""
        titles = {column: frame.title(column) for column in range(frame.left, frame.right)}
        columns: dict[str, int] = {}
        for column, title in sorted(titles.items(), key=lambda entry: bool(FRESH.search(fold(entry[1])))):
            if title and (key := quantity_of(title)):
                columns.setdefault(key, column)
        page = BookPage(frame, titles, {key: at for key, at in columns.items() if key in DIMENSIONS}, {})
        _choose_draught(page, draughts)
        if not trim and self.pages and page.continues(last := self.pages[-1]) and len(set(last.trims.values())) == 1:
            trim = Heading(next(iter(last.stated_trims)), "trim")  # its title is on an earlier sheet
        _read_trims(page, columns.get("trim"), trim, in_title)
        page.number = bare_number(frame)
        is_twin = any(other.layout == page.layout for other in self.pages[-1:])
        if not (page.columns and _is_named(frame)) and not is_twin and not _is_proved(page):
            return False
        if "trim" in columns:
            self.proof.set_aside(frame.sheet, KnownColumn(frame.rows, columns["trim"], "Trim", checked=True))
        self.pages.append(page)
        return True

    def _take(self, page: BookPage) -> None:
        frame = page.frame
        self.headers.setdefault("draught", frame.title(frame.level_column))
        draughts = page.draughts or self.key.draughts_under(page.titles[frame.level_column])
        if draughts in ("moulded", "both") or self.book.draughts != "moulded":
            self.book.draughts = None if draughts == "extreme" else draughts
        known = self.signs.get("by_trim")
        if isinstance(known, float) and page.sign == -known:
            self.signs["by_trim"] = finding("hydrostatics-contradict", page.place(frame.level_column))
        else:
            self.signs["by_trim"] = known or page.sign
        for trim, rows in page.rows_by_trim().items():
            for key, column in page.columns.items():
                self.headers.setdefault(key, page.titles[column])
                if key == "displacement" or trim == 0:
                    self._add(key, self._column(replace(frame, rows=rows), key, column, page.titles), trim)
                else:
                    self.proof.set_aside(frame.sheet, KnownColumn(rows, column, _UNDER_TRIM))

    def _add(self, key: str, block: Block, trim: float) -> None:
        if trim == 0:
            self.blocks[key].append(block)
        if key == "displacement":
            self.blocks["by_trim"].append(replace(block, headings=[trim]))

    def _column(self, frame: Frame, key: str, column: int, titles: dict[int, str]) -> Block:
        title, book = titles[column], self.book
        scale = unit_in(title, DIMENSIONS[key])
        if key == "mtc":
            book.mtc_unit = "degree" if scale == PER_DEGREE else "stated" if scale else None
        if key == "displacement":
            book.water = _water(title)
        scale = 1.0 if scale in (None, PER_DEGREE) else scale or 1.0
        if key != "lcf":
            return frame.block([column], [0.0], DIMENSIONS[key], scale, limit.LARGEST[key])
        if not isinstance(book.lcf_origin, Finding):
            book.lcf_origin = _lcf_origin(frame, column, titles) or book.lcf_origin
        values, faults, letters = frame.numbers([column], "length", scale, (-limit.LARGEST[key], limit.LARGEST[key]))
        for down, row in enumerate(frame.rows):
            beside = frame.sheet.at(row, column + 1)
            if (
                isinstance(beside, str)
                and beside
                and not quantity_of(titles.get(column + 1, ""))
                and conventions.direction(beside, "trim")
            ):
                letters[down, 0] = beside
        if letters:
            book.lcf_lettered = True
            for down in np.flatnonzero(np.isfinite(values[:, 0]) & (values[:, 0] != 0)).tolist():
                way = conventions.direction(letters.get((down, 0), ""), "trim")
                values[down, 0] = way * abs(values[down, 0]) if way else math.nan
                if not way:
                    faults[down, 0] = finding("sign-unknown.letter", frame.sheet.place(frame.rows[down], column))
        return frame.block_of([column], [0.0], values, faults, scale)

    def _grid(self, frame: Frame) -> bool:
        texts = [text for _, _, text in frame.above()] + [frame.sheet.name]
        captions = ((key, text) for text in texts for key, kind in _GRIDS.items() if kind[0].search(fold(text)))
        key, caption = next(((key, text) for key, text in captions if "sign" not in fold(text)), ("", ""))
        if not key:
            return self._one_quantity(frame)
        _, axis, dimension = _GRIDS[key]
        headings, sign, fault = frame.headings(axis)
        if not headings:
            return False
        values = [heading.value for heading in headings.values()]
        block = frame.block(list(headings), values, dimension, unit_in(caption, dimension) or 1.0)
        self.blocks[key].append(with_zero_column(block) if key in ("deflection", "trim_correction") else block)
        self.signs[key] = sign_of(list(headings.values())) or sign
        if fault:
            self.faults[key] = fault
        frame.sheet.claimed += [(row, at, row, at) for row, at, text in frame.above() if text == caption]
        return True

    def _caption_of_quantity(self, frame: Frame) -> str:
        """Returns the nearest line above that names a quantity, or else the caption of the page that this continues."""
        texts = [text for _, _, text in frame.above()]
        named = (text for text in texts if "sign" not in fold(text) and (quantity_in(text) or unneeded_name(text)))
        levels, last = figures(frame, frame.level_column), self.last_grid
        goes_on = last[1] if last and last[0] is frame.sheet and levels[0] > last[2] else ""
        caption = next(named, goes_on or frame.sheet.name)
        self.last_grid = frame.sheet, caption, levels[-1]
        return caption

    def _displacement_by_trim(
        self, frame: Frame, headings: dict[int, Heading], caption: str, sign: float | None, fault: Finding | None
    ) -> None:
        values = [heading.value for heading in headings.values()]
        self.blocks["by_trim"].append(frame.block(list(headings), values, "mass", unit_in(caption, "mass") or 1.0))
        self.signs["by_trim"] = (
            sign_of(list(headings.values())) or sign or self.signs.get("by_trim") or stated_sign(frame)
        )
        self.book.water = _water(caption) or self.book.water
        if fault:
            self.faults["by_trim"] = fault

    def _one_quantity(self, frame: Frame) -> bool:
        """Whether it is a block for one quantity, with trims across. Only the displacement needs every trim."""
        headings, sign, fault = frame.headings("trim")
        caption = self._caption_of_quantity(frame) if headings else ""
        key, unneeded = quantity_in(caption), unneeded_name(caption)
        if key == "displacement":
            self._displacement_by_trim(frame, headings, caption, sign, fault)
        elif len(headings) > 1 and (key or (unneeded and self.blocks)):
            for column, heading in headings.items():
                if key and not heading.value:
                    self.headers.setdefault(key, caption.strip("-=*_ "))
                    self._add(key, self._column(frame, key, column, {column: caption.strip("-=*_ ")}), 0.0)
                else:
                    self.proof.set_aside(frame.sheet, KnownColumn(frame.rows, column, unneeded or _UNDER_TRIM))
        else:
            return False
        if MOULDED.search(fold(frame.title(frame.level_column))) or stated_draughts(frame) == "moulded":
            self.book.draughts = "moulded"
        frame.sheet.claimed += [(row, at, row, at) for row, at, text in frame.above() if text == caption]
        return True

    def _scale(self, frame: Frame) -> bool:
        """Returns whether it was read as a barge's scale: nothing but a deadweight or a volume beside the draught."""
        titles = {at: title for at in range(frame.level_column + 1, frame.right) if (title := frame.title(at))}
        for column, title in titles.items() if len(titles) == 1 and len(frame.rows) > 1 else ():
            for key, (words, dimension) in _SCALES.items():
                if words.match(fold(title)):
                    self.blocks[key].append(frame.block([column], [0.0], dimension, unit_in(title, dimension) or 1.0))
                    return True
        return False

    def _sheet_signs(self, sheet: Sheet) -> None:
        """Notes a "Trim sign" typed on a sheet of hydrostatics. It is for those tables, and not for the tanks."""
        found = scan_forms(sheet).typed
        if any(entry.line.key in ("lbp", "midship_port") for entry in found):
            return
        for entry in (entry for entry in found if entry.line.key == "trim_sign"):
            stated = read_entry(line("trim_sign"), entry.cell, entry.place, (), self.habits)
            sheet.claim(entry.place.row, 0, entry.place.row, entry.place.column)
            if stated:
                sign = stated if isinstance(stated, Finding) else 1.0 if stated == "plus" else -1.0
                self.typed_signs.setdefault(sheet.name, sign)

    def finish(self) -> Hydrostatics:
        """Returns the hydrostatics, with the pages of all the sheets joined into tables and checked."""
        apply_bare_trims(self.pages)
        self.proof.identify(self.pages, self.key)
        self._take_pages()
        self._make_tables()
        if self.book.tables:
            self._apply_key()
            self._question()
        return self.book

    def _take_pages(self) -> None:
        passed_over = strangers(self.pages)
        for page in self.pages:
            if page in passed_over:
                self.proof.pass_over(page)
            else:
                self._take(page)
                self.proof.tell(page)
                if not page.trims and (title := unread_trim(page.frame)):
                    self.proof.doubt_title(page, title)
        self.book.water = self.book.water or self.proof.water
        for key in ("by_trim", "trim_correction"):
            for block in self.blocks.get(key, []):
                self.signs[key] = self.signs.get(key) or self.typed_signs.get(block.header.sheet)

    def _apply_key(self) -> None:
        """Fills in from the key page what the tables' own headings leave unsaid."""
        book, key = self.book, self.key
        if not self.pages and key.text("draughts") == "moulded":
            book.draughts = "moulded"
        book.lcf_origin = book.lcf_origin or key.text("lcf_origin")
        for table in (table for table in book.tables.values() if table.across == "trim"):
            table.sign = table.sign or key.number("trim_sign")
        density = None if book.water else key.number("density")
        if density:
            book.water = "fresh" if density < limit.FRESH_BELOW else "salt"
        book.declared = Declared(key.number("keel"), density)
        if book.draughts == "moulded" and (note := key.keel_note()):
            self.sheets[0].findings.append(note)

    def _question(self) -> None:
        book = self.book
        folds = [] if book.lcf_lettered else self.proof.folds
        for key, question in (*self.proof.questions, *folds):
            for table in filter(None, map(book.tables.get, [key, "by_trim"] if key == "displacement" else [key])):
                table.doubts.append(Doubt(None, 0, question))
        if tie := trim_tie(book):
            book.declared = book.declared._replace(trim_tie=tie.sign)
            if doubt := trim_doubt(book, tie):
                for key in ("by_trim", "lcf"):
                    book.tables[key].doubts.append(Doubt(None, 0, doubt))
        self.sheets[0].findings += lacking(book)

    def _make_tables(self) -> None:
        for key in _SCALES if "displacement" in self.blocks else ():
            self.blocks.pop(key, None)
        if not any(any(block.headings) for block in self.blocks.get("by_trim", [])):
            self.blocks.pop("by_trim", None)
        elif "displacement" not in self.blocks:  # typed as a grid: its even-keel column is line 161
            for block in (block for block in self.blocks["by_trim"] if 0.0 in block.headings):
                at = list(block.headings).index(0.0)
                faults = {(row, 0): fault for (row, column), fault in block.faults.items() if column == at}
                column = replace(
                    block, headings=[0.0], columns=[block.columns[at]], values=block.values[:, [at]], faults=faults
                )
                self.blocks["displacement"].append(column)
        for key, blocks in self.blocks.items():
            across = _GRIDS[key][1] if key in _GRIDS else "trim" if key == "by_trim" else None
            table = Table(_title(key), phrase("across_draught"), blocks, across=across, ship=True)
            table.sign, table.fault = self.signs.get(key), self.faults.get(key)
            if len(table.levels):
                self.book.tables[key] = table
        self.book.headers = self.headers


def _columns_between(found: Sequence[tuple[int, str]], left: int, right: int) -> tuple[list[int], list[int]]:
    """The columns of draughts, and one column for each quantity that is named."""
    inside = [(at, key) for at, key in found if left <= at < right]
    draughts = [at for at, key in inside if key == "draught"]
    return draughts, list({key: at for at, key in inside if key in DIMENSIONS}.values())


def _draught_titles(page: BookPage, draughts: Sequence[int]) -> dict[int, str]:
    titles = {column: fold(page.titles[column]) for column in draughts}
    if len(titles) > 1:  # "D" beside "T" may be the displacement
        metres = {
            at: title for at, title in titles.items() if not (figures(page.frame, at) > limit.LARGEST_DRAUGHT).all()
        }
        titles = {at: title for at, title in titles.items() if title != "d" or at in metres} or titles
    return titles


def _choose_draught(page: BookPage, draughts: Sequence[int]) -> None:
    titles = _draught_titles(page, draughts)
    extreme = [column for column, title in titles.items() if EXTREME.search(title)]
    plain = [column for column, title in titles.items() if not MOULDED.search(title)]
    page.frame.level_column = (extreme or plain or list(titles))[0]
    moulded_too = len(plain) < len(titles) or (extreme and len(extreme) < len(titles))
    page.draughts = "moulded" if not plain else "both" if moulded_too else None
    page.draughts = page.draughts or ("extreme" if extreme else stated_draughts(page.frame))


def _read_trims(page: BookPage, column: int | None, stated: Heading | None, in_title: Heading | None) -> None:
    """Sets the trim of each of the page's rows, and the sign of those trims.

    `in_title` is the trim in this page's title; `stated` may be in an earlier page's.
    """
    frame = page.frame
    if column is None:
        page.trims = dict.fromkeys(frame.rows, stated.value) if stated else {}
        page.sign = (sign_of([stated]) if stated and stated.value else None) or stated_sign(frame)
        return
    title, last = frame.title(column), Heading(0.0, "trim")
    for row in frame.rows:
        with suppress(UnreadableError):  # a trim typed once holds for the rows below it
            last = read_heading(frame.sheet.at(row, column), "trim", unit_in(title, "length")) or last
        page.trims[row] = last.value
        if last.value and not page.sign:
            page.sign = sign_of([last]) or conventions.sign_in_label(title)
    if (
        in_title
        and in_title.lettered
        and in_title.value
        and set(page.trims.values()) in ({in_title.value}, {-in_title.value})
    ):
        page.sign = page.sign or in_title.value / last.value  # "1.0 m by stern" over a column of −1
    page.sign = page.sign or stated_sign(frame)


def _lcf_origin(frame: Frame, column: int, titles: dict[int, str]) -> str | Finding | None:
    """Returns where the LCF is measured from, by its heading or by a second LCF column from a perpendicular.

    If the two disagree, it returns that error.
    """
    stated = conventions.lcf_origin(titles[column])
    for other, title in titles.items():
        origin = conventions.lcf_origin(title) if other != column and quantity_of(title) == "lcf" else None
        if origin in ("ap", "fp") and stated not in ("ap", "fp"):
            midship, far = figures(frame, column), abs(figures(frame, other))
            if not (abs(midship) < far / 2).any():
                continue
            if shown := laws.midship_sign(midship, far if origin == "ap" else -far):
                if stated and not stated.endswith(shown):
                    return finding("hydrostatics-contradict.lcf", frame.sheet.place(frame.header, column))
                return shown
    return stated


def _water(title: str) -> str | None:
    return "fresh" if FRESH.search(fold(title)) else "salt" if SALT.search(fold(title)) else None


def _header_rows(sheet: Sheet) -> dict[int, list[tuple[int, str]]]:
    """The rows that may head a table by draught, each with what its words propose."""
    heads: dict[int, list[tuple[int, str]]] = {}
    for row, words in sheet.free_words().items():
        found = [(at, key) for at, text in words if (key := quantity_of(text))]
        if all(map(_is_bare_unit, words)):
            continue
        if any(key == "draught" for _, key in found):
            if len(sheet.rows[row]) > 1 or _is_row_of_trims(sheet, row - 1, words[0][0]):
                heads[row] = found
        elif len(words) >= limit.FEWEST_UNKNOWN_HEADINGS and row - 1 not in heads and _heads_draughts(sheet, row):
            heads[row] = [(words[0][0], "draught"), *found]
    return heads


def _heads_draughts(sheet: Sheet, row: int) -> bool:
    """Whether the first word of a row stands over rising figures that could be draughts."""
    column, text = sheet.words[row][0]
    first = row + 2 if row + 1 in sheet.words and all(map(_is_bare_unit, sheet.words[row + 1])) else row + 1
    cells = [sheet.at(at, column) for at in range(first, first + limit.FEWEST_ROWS)]
    if quantity_of(text) or not all(map(is_number, cells)):
        return False
    with suppress(ValueError):
        levels = np.array([float(str(cell).replace(",", ".")) for cell in cells])
        return bool((np.diff(levels) > 0).all() and levels[-1] < limit.LARGEST_DRAUGHT)
    return False


def _is_named(frame: Frame) -> bool:
    """Whether a heading calls its levels draughts."""
    return any(isinstance(cell, str) and quantity_of(cell) == "draught" for _, cell in frame.stack(frame.level_column))


def _is_proved(page: BookPage) -> bool:
    """Whether its figures hold a displacement and the TPC that is its slope."""
    curves = curves_of(max(runs_by_trim([page]).values(), key=lambda runs: len(runs[0][1])))
    return {"displacement", "tpc"} <= Identifier(curves, {}).weights().found


def _is_row_of_trims(sheet: Sheet, row: int, column: int) -> bool:
    cells = [cell for _, cell in sheet.filled(row, column)]
    return len(cells) > 2 and quantity_of(str(cells[0])) == "trim" and all(map(is_number, cells[1:]))


def _has_trims_above(frame: Frame) -> bool:
    """Whether "draught" stands alone, under a line such as "trim -1 0 1"."""
    is_alone = not any(frame.sheet.filled(frame.header, frame.level_column + 1, frame.right))
    return is_alone and _is_row_of_trims(frame.sheet, frame.header - 1, frame.level_column)


def _title(key: str) -> Text:
    return phrase(f"table_{key}")


def _is_bare_unit(word: tuple[int, str]) -> bool:
    bare, units = split_units(word[1])
    return units == (bare,)


def _is_caption(sheet: Sheet, row: int) -> bool:
    texts = [text for _, text in sheet.words[row] if len(text) > 3]
    return any(trim_in(text) or fold(text) == "trim" for text in texts[:1]) and len(sheet.words[row]) < 3


def _side_by_side(sheet: Sheet, row: int, found: Sequence[tuple[int, str]]) -> list[tuple[int, int]]:
    """A header that comes round again starts another block."""
    first = fold(str(sheet.at(row, found[0][0])))
    starts = [at for at, _ in found if fold(str(sheet.at(row, at))) == first]
    width = max(len(cells) for cells in sheet.rows[row : row + 5])
    return list(zip(starts, [*starts[1:], width], strict=True))
