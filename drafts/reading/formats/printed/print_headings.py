"""Stands the headings of a printed table over their figures, and leaves its captions whole."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from drafts.reading.formats.printed.print_lines import NUMBER, Extent, PrintLine, nearest, overlap, readable, typed_line
from drafts.reading.formats.printed.thresholds import CAPTION_LINES, FLUSH, HEADING_LINES
from drafts.reading.formats.signs import MINUSES, names_a_column

_LEVEL = r"draft|draught|sound|snd|ull|gauge|level|depth|осадк|осідан|взлив|пустот|порожн|уров|рів|замер|замір"
_UNITS = r"[cm]?m[234²³]?|mt|t|tonnes?|tons?|ft|deg|%|[tm][-.*·]?[tm](?:/c?m)?|m?t/c?m|[см]?м[23²³]?|тм?(?:/с?м)?"
LEVEL = re.compile(rf"\W*(?:{_LEVEL})", re.IGNORECASE)
UNIT = re.compile(rf"{_UNITS}|[(\[][^\d)\]][^)\]]*[)\]]|-", re.IGNORECASE)
_TRIM = re.compile(r"(?:(?:tr(?:im)?|heel|hc|t) ?[=:_]? ?)?[-+−–]?\d[\d.,]* ?[°m]? ?\w{0,5}|even.*|e\.?k\.?", re.I)
_QUANTITY = re.compile(
    rf"{_LEVEL}|dis[pmv]|vol|cap|weight|mass|trim|heel|list|corr|fill|imom|dwt|dead|immers|mom|[lvt]\.?c\.?[bfg]|tp[ci]"
    r"|m\.?[ct]\.?[tcm1]|t\.p\.c|t?km|kb|[xyz][cfg]\b|c[bpmw]\b|tk?\b|[dqvδ∆∇]\b|w[ps]a|водо|объ|об.єм|мас|диф|крен|мом",
    re.IGNORECASE,
)
_CAPTION = re.compile(r"\b(?:tanks?|tables?|page|no\b|танк|цистерн|таблиц|стр\b)|№|: |\.tk|\btk ?[.(]", re.IGNORECASE)
_SIGN = re.compile(r"(?:(?:trim|heel|list) (?:sign|convention)|знак (?:диф\w+|крен\w)) (?!:)(?:= )?", re.IGNORECASE)
_RULE = re.compile(r"[-=_─━+]{4,}")
_QUALIFIER = re.compile(
    r"\(?(?:[sf]\.?w|ext(?:r|reme)?|mld|moulded|molded|keel|aft|fwd|stern|head|bow|port|stbd|by|from|[afps]|ap|mid\w*)"
    r"\.?\)?",
    re.IGNORECASE,
)


def is_rule(line: PrintLine) -> bool:
    return not line.text.strip("-=_─━+ ")


def is_heading(line: PrintLine) -> bool:
    words = line.words
    known = sum(any(kind.fullmatch(w) for kind in (UNIT, _TRIM, _QUALIFIER)) or bool(_QUANTITY.match(w)) for w in words)
    return known * 2 >= len(words) > 0 and not _CAPTION.search(line.text)


def with_colon(line: PrintLine) -> PrintLine:
    """The line with a typed sign kept beside its label, so that it heads no column.

    >>> with_colon(typed_line("Trim sign\tstern -")).text
    'Trim sign: stern -'
    """
    label = _SIGN.match(text := line.text)
    return typed_line(f"{label[0].rstrip('= ')}: {text[label.end() :]}") if label else line


def caption(line: PrintLine) -> list[str]:
    return [readable(line).text] if line.words else []


def headed(lines: Sequence[PrintLine], width: int, columns: Sequence[Extent] | None) -> list[list[str]]:
    """The rows for the lines between two tables, of which the last few may head the table below."""
    rows = [caption(line) for line in lines]
    starts, headings, captions = [0], 0, 0
    for at in reversed(range(len(lines))):
        line = lines[at]
        if is_rule(line):
            continue
        if (bare := _RULE.sub("", line.text).strip()) != line.text and LEVEL.match(bare):
            rows[at] = [bare]  # copied out onto the end of the rule above it
        elif not captions and headings < HEADING_LINES and (cells := _heading(line, width, columns, not headings)):
            rows[at], headings = cells, headings + 1
            levels = [column for column, cell in enumerate(cells) if LEVEL.match(cell)]
            repeats = [column for column in levels if cells[column] == cells[levels[0]]]
            starts = repeats if len(repeats) > 1 and not repeats[0] else starts
        else:
            if headings:
                captions += 1
            if len(starts) > 1:
                rows[at] = _side_by_side(readable(line), starts, columns)
            if captions > CAPTION_LINES:
                break
    return rows


def _nearest_headings(lines: Sequence[PrintLine]) -> list[PrintLine]:
    printed = [line for line in lines if not is_rule(line)][-HEADING_LINES:]
    return [line for line in printed if not _CAPTION.search(line.text)]


def heading_widths(lines: Sequence[PrintLine]) -> list[int]:
    """The numbers of columns that the headings at the end of these lines can be read to have."""
    headings = [_with_minuses(line, None) for line in _nearest_headings(lines) if is_heading(line)]
    return [len(reading.words) for line in headings for reading in _readings(line)]


def column_headings(lines: Sequence[PrintLine], width: int) -> list[list[Extent]]:
    """Where the headings stand, in each of the last lines that has one for every column."""
    phrases = (line.phrases() for line in _nearest_headings(lines) if line.placed and not line.on_end)
    return [line.extents for line in phrases if len(line.words) == width]


def headed_columns(lines: Sequence[PrintLine], columns: Sequence[Extent]) -> Iterator[set[int]]:
    """For each of the last lines, the columns over which it has a heading."""
    for line in _nearest_headings(lines):
        signed = _with_minuses(line, None)
        *_, bound = _readings(signed)
        for cells in (signed.phrases(), *([bound] if len(bound.words) >= len(columns) else [])):
            named = zip(cells.words, cells.extents, strict=True)
            yield {nearest(columns, extent) for text, extent in named if names_a_column(text)}


def _with_minuses(line: PrintLine, columns: Sequence[Extent] | None) -> PrintLine:
    """A line of trims with each minus on its number, unless the dash is all that heads some column."""
    if MINUSES.isdisjoint(line.words) or sum(NUMBER.match(word) is not None for word in line.words) < 2:
        return line
    pairs = list(zip(line.words, line.extents, strict=True))
    named = {nearest(columns, extent) for word, extent in pairs if word not in MINUSES} if columns else set()
    bare = [column for at, column in enumerate(columns or ()) if at not in named]
    return line.joined(
        (
            word in MINUSES and following[0].isdigit() and all(overlap(column, extent) <= 0 for column in bare)
            for (word, extent), following in zip(pairs, line.words[1:], strict=False)
        ),
        "",
    )


def _heading(line: PrintLine, width: int, columns: Sequence[Extent] | None, lowest: bool) -> list[str] | None:
    if columns and line.on_end:
        return _over_nearest(line.words[:: line.on_end], line.extents[:: line.on_end], columns)
    line = _with_minuses(line, columns if line.placed else None)
    if columns and line.placed:
        count, is_caption = len(line.phrases().words), _CAPTION.search(line.text)
        if width > 2 and count < width and not is_caption and (cells := _flush_with(line, columns)):
            return cells
        if is_heading(line) or (count >= max(3, width - 1) and not is_caption):
            return _by_position(line, columns, lowest)
    return _by_count(line, width) if is_heading(line) else None


def _by_position(line: PrintLine, columns: Sequence[Extent], lowest: bool) -> list[str] | None:
    phrases = line.phrases()
    for reading in (phrases, *_readings(line)):
        over = [nearest(columns, extent) for extent in reading.extents]
        if len(over) == len(columns) and (reading is phrases or over == list(range(len(columns)))):
            return reading.words
    *_, bound = _readings(line)
    if 1 < len(phrases.words) < len(columns) and all(cells := _over_nearest(bound.words, bound.extents, columns)):
        return cells  # they nearly touch, and every column has its own
    if len(phrases.words) == 1:
        if counted := _by_count(line, len(columns)):
            return counted
        if (
            not lowest
            and len(line.words) > 1
            and (re.search(r"\d", line.text) or overlap(columns[0], *phrases.extents) > 0)
        ):
            return None  # such as "Trim 1.0 m": it speaks of the whole table
    cells_of = line if all(map(UNIT.fullmatch, line.words)) else phrases
    return _over_nearest(cells_of.words, cells_of.extents, columns)


def _flush_with(line: PrintLine, columns: Sequence[Extent]) -> list[str] | None:
    """Headings that nearly touch, parted where each ends with its column, or where each begins with it."""
    for edge in (1, 0):
        flush = [any(abs(extent[edge] - column[edge]) < FLUSH for column in columns) for extent in line.extents]
        if sum(flush) == len(columns) and flush[-1 if edge else 0]:
            return line.joined(not parts for parts in (flush[:-1] if edge else flush[1:])).words
    return None


def _over_nearest(texts: Sequence[str], extents: Sequence[Extent], columns: Sequence[Extent]) -> list[str]:
    cells = [""] * len(columns)
    for text, extent in zip(texts, extents, strict=True):
        column = nearest(columns, extent)
        cells[column] = f"{cells[column]} {text}".strip()
    return cells


def _by_count(line: PrintLine, width: int) -> list[str] | None:
    readings = [reading.words for reading in _readings(line)]
    if exact := next((words for words in readings if len(words) == width), None):
        return exact
    words = line.words
    if len(words) < width and len(words) > 1 and all(map(UNIT.fullmatch, words)):
        sure = 1 + len(list(takewhile(words[1].__eq__, words[1:])))  # after these, any column may be the one with none
        return [*words[:sure], *[""] * (width - sure), " ".join(words[sure:])]
    for words in readings:
        if len(words) == width - 1 > 1 and _TRIM.fullmatch(words[0]):
            return ["", *words]
    levels = list(takewhile(LEVEL.match, readings[-1]))
    if levels and len(readings[-1]) < width and re.search("trim|диф", line.text, re.IGNORECASE):
        rest = " ".join(readings[-1][len(levels) :])
        return None if re.search(r"\d[.,]\d", rest) else [*levels, rest]  # over a line of trims
    return None


def _readings(line: PrintLine) -> Iterator[PrintLine]:
    """Its words as headings, with more and more of them taken together."""
    for belongs in (_is_bound, _qualifies, _is_unit_of, _is_value_of):
        line = line.joined(belongs(before, word) for before, word in zip(line.words, line.words[1:], strict=False))
        yield line


def _is_bound(before: str, word: str) -> bool:
    is_open = before.count("(") > before.count(")") or before.endswith(("=", ","))
    return is_open or word.startswith("=") or (before.lower(), word.lower()) == ("even", "keel")


def _qualifies(before: str, word: str) -> bool:
    return bool(_QUALIFIER.fullmatch(word)) and not UNIT.fullmatch(before)


def _is_unit_of(before: str, word: str) -> bool:
    return bool(UNIT.fullmatch(word) or _QUALIFIER.fullmatch(word))


def _is_value_of(before: str, word: str) -> bool:
    return before.lower() in ("trim", "tr", "heel") and bool(NUMBER.match(word))


def _side_by_side(line: PrintLine, starts: Sequence[int], columns: Sequence[Extent] | None) -> list[str]:
    """Each table's own name, over its first column."""
    cells = [""] * (starts[-1] + 1)
    if columns and line.placed:
        parts = line.phrases()
        tables = [(columns[a][0], columns[b - 1][1]) for a, b in zip(starts, [*starts[1:], len(columns)], strict=True)]
        over = [starts[nearest(tables, extent)] for extent in parts.extents]
    else:
        lead = re.sub(r"\d+", "0", line.words[0])
        parts = line.joined(re.sub(r"\d+", "0", word) != lead for word in line.words[1:])
        over = list(starts) if len(parts.words) == len(starts) else [0] * len(parts.words)
    for column, text in zip(over, parts.words, strict=True):
        cells[column] = f"{cells[column]} {text}".strip()
    return cells
