"""Undoes what printing and conversion did to a page of a tank book, so that it reads as a plain table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.table_body import AXIS_WORDS, Frame, Heading, read_heading
from drafts.reading.formats.sheet import Cell, Sheet, is_blank, is_number
from drafts.reading.values.conventions import only_direction
from drafts.reading.values.numbers import UnreadableError
from drafts.reading.values.units import is_unit, unit_in

_SPACED = re.compile(r"(?<!\S)(?:[^\W\d_] ){2,}[^\W\d_](?!\S)")
_DECIMAL = r"[-−]?\d+\.\d+"
_RUN_TOGETHER = re.compile(rf"{_DECIMAL}(?:(?:\s+|(?=[-−])){_DECIMAL})+")
_WORD = re.compile(r"[^\W\d_]{2,}|=")
_PAGE = pattern(r"(page|sheet|стр|стор|лист|аркуш)\b")
_ONE_DEGREE = pattern(r"(\b1|\bone|per|/|на) ?(deg|°|град)")
_INITIAL_OF_HEEL = re.compile(r"(?i)h ?=? ?(\d(?:[.,]\d+)?) ?°? ?([ps])")
_EACH_DEGREE = pattern(r"corr|поправк|per\b|/")


class HeelColumns(NamedTuple):
    """Corrections for one degree to each side. With no `headings`, they are there but were not understood."""

    headings: dict[int, Heading]
    caption: str


def unspaced(text: str) -> str:
    """Returns the text with its letter-spaced words closed up.

    >>> unspaced("N E T  V O L U M E S in m3")
    'NET  VOLUMES in m3'
    """
    return _SPACED.sub(lambda match: match[0].replace(" ", ""), text)


def line_of(sheet: Sheet, row: int, left: int = 0, right: int | None = None) -> str:
    """A row as the line of text that it was before it was cut into cells."""
    return " ".join(
        f"{cell:g}" if isinstance(cell, float) else str(cell).strip() for _, cell in sheet.filled(row, left, right)
    )


def number_columns(frame: Frame) -> list[int]:
    """The columns beside the level that are filled with numbers."""
    sample = frame.rows[:: len(frame.rows) // 12 + 1]
    left, filled = frame.level_column + 1, list[int]()
    for cells in (frame.sheet.rows[row][left : frame.right] for row in sample):
        if set(map(type, cells)) == {float}:
            filled += range(left, left + len(cells))
        else:
            filled += (at + more for at, cell in enumerate(cells, left) for more in range(_numbers_in(cell)))
    counts = Counter(filled)
    most = max(counts.values(), default=0)
    return sorted(at for at, count in counts.items() if count * 3 > most)


def _numbers_in(cell: Cell) -> int:
    if isinstance(cell, str) and _RUN_TOGETHER.fullmatch(cell.strip()):
        return len(re.findall(_DECIMAL, cell))
    return int(is_number(cell))


def repair_rows(frame: Frame) -> None:
    """Leaves out the lines of page headers, and parts numbers that were run together in one cell."""
    sheet, columns = frame.sheet, number_columns(frame)
    rows: list[int] = []
    stop = max(columns, default=frame.level_column) + 1
    with suppress(TypeError):  # `sum` is the quickest way to tell that there are only numbers, as in nearly all
        body = list(map(sheet.rows.__getitem__, frame.rows))
        sum(map(sum, map(itemgetter(slice(frame.level_column, stop)), body)))
        if min(map(len, body)) >= stop and sheet.words.keys().isdisjoint(frame.rows):
            return
    for row in frame.rows:
        cells = sheet.rows[row]
        if row not in sheet.words and len(cells) >= stop and "" not in cells[frame.level_column : stop]:
            rows.append(row)
            continue
        texts = [(at, text) for at, text in sheet.words.get(row, ()) if frame.left <= at < frame.right and text != "*"]
        if texts and _is_prose(frame, row, texts, columns, rows[-1:] == [row - 1]):
            continue
        if any(sheet.at(row, at) == "" for at in columns):
            for at, cell in list(sheet.filled(row, frame.left + 1, frame.right)):
                _part(sheet, row, at, str(cell), columns)
        if rows[-1:] == [row - 1] and _is_wrapped(frame, row, columns):
            sheet.put(row, frame.level_column, sheet.at(rows.pop(), frame.level_column))
        rows.append(row)
    frame.rows = rows


def repair_short_rows(frame: Frame) -> None:
    """Text copied from a PDF may break a page after its trims, and give the other columns below as one line.

    Such rows come unparted. They are taken if they have a figure for each trim, written as in the whole rows.
    """
    sheet, level = frame.sheet, frame.level_column
    cut = {row: str(sheet.at(row, level + 1)).split(" | ") for row in frame.rows if row in sheet.words}
    cut = {row: parts for row, parts in cut.items() if len(parts) > 1}
    whole = next((row for row in frame.rows if row not in cut), None)
    if not cut or whole is None:
        return
    headed = [at for at in range(level + 1, frame.right) if any(heading_in(cell) for _, cell in frame.stack(at))]
    if headed != list(range(level + 1, level + 1 + len(headed))):
        return
    usual = [_decimals(sheet.at(whole, at)) for at in (level, *headed)]
    rows: list[int] = []
    repaired = set()
    for row in frame.rows:
        parts = cut.get(row, [])
        if list(map(_decimals, parts)) == usual:
            sheet.rows[row] = [*sheet.rows[row][:level], *parts]
            repaired.add(row)
        elif len(parts) > len(usual) and _decimals(parts[0]) != usual[0] and repaired.intersection(rows[-1:]):
            continue  # the columns that were broken off
        rows.append(row)
    frame.rows = rows


def _decimals(cell: Cell) -> int:
    return len(str(cell).replace(",", ".").partition(".")[2])


def _is_wrapped(frame: Frame, row: int, columns: Sequence[int]) -> bool:
    """Whether the row's level stands alone on the line above it."""
    sheet, level = frame.sheet, frame.level_column
    if sheet.at(row, level) != "" or not columns or not all(is_number(sheet.at(row, at)) for at in columns):
        return False
    return [at for at, cell in sheet.filled(row - 1, level, frame.right)] == [level]


def _is_prose(frame: Frame, row: int, texts: Sequence[tuple[int, str]], columns: Sequence[int], follows: bool) -> bool:
    words = {word for _, text in texts for word in _WORD.findall(text)}
    if not words:
        return False
    numbers = sum(is_number(frame.sheet.at(row, at)) for at in columns)
    level = frame.sheet.at(row, frame.level_column)
    if is_number(level) or (isinstance(level, str) and level[:1].isdigit()):
        return not numbers and not follows and (len(words) > 1 or len({text for _, text in texts}) > 1)
    return numbers * 2 < len(columns) or any(_PAGE.match(fold(text)) for _, text in texts)


def _part(sheet: Sheet, row: int, at: int, text: str, columns: Sequence[int]) -> None:
    if not _RUN_TOGETHER.fullmatch(text.strip()):
        return
    parts = re.findall(_DECIMAL, text)
    gaps = [column for column in columns if column == at or is_blank(sheet.at(row, column))]
    if len(gaps) == len(parts) and all(column in gaps for column in columns if gaps[0] < column < gaps[-1]):
        for column, part in zip(gaps, parts, strict=True):
            sheet.put(row, column, float(part.replace("−", "-")))


def rows_without_level(frame: Frame) -> list[int]:
    """The first rows, where they have their numbers but no level. They are no part of the header."""
    sheet, columns = frame.sheet, number_columns(frame)
    full = [
        row
        for row in range(frame.header, frame.first)
        if columns and all(is_number(sheet.at(row, at)) for at in columns)
    ]
    headed = [
        row
        for row in range(frame.header, frame.first)
        if sum(heading_in(cell) is not None for _, cell in sheet.filled(row, frame.left + 1, frame.right)) > 1
    ]
    lost = [row for row in full if headed and row > headed[0] and is_blank(sheet.at(row, frame.level_column))]
    # A second row of headings is told from a row of volumes by how little it is like the row below.
    return lost if lost and _alike(sheet, lost[-1], frame.first, columns) else []


def _alike(sheet: Sheet, one: int, other: int, columns: Sequence[int]) -> bool:
    with suppress(ValueError):
        upper, lower = ([float(str(sheet.at(row, at))) for at in columns[:3]] for row in (one, other))
        return min(upper) >= 0 and (upper[0] - upper[-1]) * (lower[0] - lower[-1]) >= 0
    return False


def heading_in(cell: Cell) -> Heading | None:
    with suppress(UnreadableError):
        return read_heading(cell)
    return None


def spell_out_heels(frame: Frame) -> None:
    """Heads H1P as a heel, if the page has columns for both sides. Their sizes are checked with the whole table."""
    words = ((row, *word) for row in range(frame.header, frame.first) for word in frame.sheet.words.get(row, ()))
    found = {
        (row, at): match
        for row, at, text in words
        if frame.left < at < frame.right and (match := _INITIAL_OF_HEEL.fullmatch(text.strip()))
    }
    if len({match[2].upper() for match in found.values()}) == 2:
        frame.moved |= {cell: f"Heel {match[1]} {match[2]}" for cell, match in found.items()}


def part_heel_columns(frame: Frame) -> tuple[Frame, HeelColumns | None]:
    """The frame without its corrections per degree of heel, and those.

    | GAUGE | Trim | Trim |   | Corr       | for |
    | cm    | 0    | 0.5  |   | 1 deg heel |     |
    |       | m    | m    |   | port stbd  |     |
    """
    sheet, rows = frame.sheet, range(frame.header, frame.first)
    if not _tells_of_heel_per_degree(frame, rows):
        return frame, None
    texts = [(at, text) for row in rows for at, text in sheet.words.get(row, ()) if frame.left < at < frame.right]
    columns = number_columns(frame)
    start, is_ruled = _start_of_heel_columns(frame, texts, columns)
    heel_columns = [at for at in columns if at >= start]
    if heel_columns == columns:
        return frame, None  # a table of its own
    heel_texts = [text for at, text in texts if at >= start]
    if sum((heading := heading_in(text)) is not None and heading.lettered for text in heel_texts) > 1:
        return frame, None  # each column is headed with its angle and side
    sides, caption = _sides_from(texts, start - 1), " ".join(heel_texts)
    if sorted(sides) != [-1, 1] or len(heel_columns) < 2 or (len(heel_columns) > 2 and heel_columns[0] != start):
        return replace(frame, right=start), HeelColumns({}, caption)
    headings = {at: Heading(side, "heel", True) for at, side in zip(heel_columns, sides, strict=False)}
    return replace(frame, right=start), HeelColumns(headings, _heel_caption(caption, is_ruled))


def _tells_of_heel_per_degree(frame: Frame, rows: range) -> bool:
    header = fold(" ".join(line_of(frame.sheet, row, frame.left + 1, frame.right) for row in rows))
    return all(words.search(header) for words in (AXIS_WORDS["heel"], _ONE_DEGREE, _EACH_DEGREE))


def _start_of_heel_columns(frame: Frame, texts: Sequence[tuple[int, str]], columns: Sequence[int]) -> tuple[int, bool]:
    """The column at which they start, and whether the table has a printed rule in its rows."""
    start = min(
        at
        for at, text in texts
        if AXIS_WORDS["heel"].search(fold(text)) or _EACH_DEGREE.match(fold(text)) or at == max(texts)[0]
    )
    first_row = frame.sheet.filled(frame.first, frame.left, frame.right)
    rule = next((at for at, cell in first_row if cell in ("*", "|")), None)
    if rule is not None and sum(at > rule for at in columns) == 2:
        return rule, True
    return start, rule is not None


def _sides_from(texts: Sequence[tuple[int, str]], column: int) -> list[float]:
    """The sign of each side that the header names, from that column on."""
    words = [word for at, text in texts if at >= column for word in text.split()]
    return [side for word in words if (side := only_direction(word, "heel"))]


def _heel_caption(printed: str, is_ruled: bool) -> str:
    """The caption in the usual words, with the unit of the printed one."""
    unit = next((word.strip("()[],") for word in printed.split() if _is_correction_unit(word)), "m3")
    kind = "Sounding" if unit_in(f"({unit})", "length") else "Volume"
    if unit == "m" and is_ruled:  # the trims' own unit, out of line
        kind, unit = "Volume", "m3"
    return f"{kind} correction for heel ({unit}) per degree"


def _is_correction_unit(word: str) -> bool:
    unit = word.strip("()[],")
    return is_unit(unit) and bool(unit_in(f"({unit})", "length") or unit_in(f"({unit})", "volume"))


def align_headings(frame: Frame) -> None:
    """Headings that stand one column off are put over their numbers, if there is just one way to do it."""
    sheet, columns = frame.sheet, number_columns(frame)
    for row in range(frame.header, frame.first):
        cells = dict(sheet.filled(row, frame.level_column, frame.right))
        headed = [at for at, cell in cells.items() if heading_in(cell)]
        if len(headed) < 2 or set(headed) <= set(columns):
            continue
        if any(not is_blank(sheet.at(down, at)) for at in set(headed) - {frame.left, *columns} for down in frame.rows):
            continue
        moving = [at for at in cells if at >= headed[0]]
        targets = columns
        if len(moving) != len(columns):
            moving, targets = headed, [at for at in columns if at in headed or at not in cells]
        if len(moving) == len(targets) and all(abs(a - b) <= 1 for a, b in zip(moving, targets, strict=True)):
            frame.moved |= {(row, at): "" for at in moving}
            frame.moved |= {(row, to): cells[at] for at, to in zip(moving, targets, strict=True)}
