"""What the words over a tank's table say: its gauge, what it gives, and whose it is."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache

from drafts.model.lines import Line, line
from drafts.model.wording.names import TankName, is_tank_name, tank_name
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.books.table_body import AXIS_WORDS, Frame
from drafts.reading.books.tanks.pages import (
    line_of,
    unspaced,
)
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.labels import lines_labelled, stage_in
from drafts.reading.values.units import is_unit, unit_in

_SOUNDING = pattern(
    r"(sounding|sound\b|sndg|snd\b|gauge|level|innage|взлив|уровень|замер\b|рівень|замір\b|в[иы]со-? ?та взли)"
)
_ULLAGE = pattern(r"(ullage|ull\b|пустота|порож-? ?неча|незаполнен)")
_CORRECTION = pattern(r"corr|поправк|pipe|трубк")
_VOLUME = pattern(r"vol\b|volume|объем|об'?ем")
_WEIGHT = pattern(r"weight|mass\b|масса|маса|\bвес\b|\bвага")
_CAPACITY = pattern(r"capacity|вместимость|місткість")
_OF_LEVEL = pattern(r"sounding|level|gauge|взлив|уровн|рівня|замер")
_OF_ULLAGE = pattern(r"ullage|пустот|порожне|незаполн")
_TITLE = pattern(r"(sounding|ullage|gauge|level) (tables?|device|book)\b")
_HEAD_KEYS = ("tank", "contents", "pipe_height", "tank_length", "pipe_position", "tank_table_density")
SIGN_KEYS = ("trim_sign", "heel_sign")


@lru_cache(maxsize=2048)
def gauge_of(header: str) -> str | None:
    folded = fold(header.lstrip("-_= ")[:90])
    labelled = any(item.numeric or not unit_in(header, "length") for item in lines_labelled(header))  # Замер №
    if _CORRECTION.search(folded) or stage_in(header) or labelled:
        return None
    return "sounding" if _SOUNDING.match(folded) else "ullage" if _ULLAGE.match(folded) else None


@lru_cache(maxsize=2048)
def caption_of(text: str) -> str | None:
    """Returns the key of the table that a caption names, or None.

    It is "volume" or "weight"; or level_, ullage_ or volume_ followed by trim or heel; or "unknown" for another
    correction.

    >>> [caption_of(text) for text in ("Volume (m3)", "Sounding correction for trim (cm)", "Heel correction, m3")]
    ['volume', 'level_trim', 'volume_heel']
    """
    folded = fold(unspaced(text[:120]))
    if "corr" in folded.replace("corrected", "") or fold("поправк") in folded.replace(fold("поправкой"), ""):
        axis = next((name for name, words in AXIS_WORDS.items() if words.search(folded)), None)
        by_words = (("volume", _VOLUME), ("ullage", _OF_ULLAGE), ("level", _OF_LEVEL))
        kind = next((kind for kind, words in by_words if words.search(folded)), None)
        kind = kind or ("volume" if unit_in(text, "volume") else "level" if unit_in(text, "length") else None)
        return f"{kind}_{axis}" if kind and axis else "unknown"
    if _WEIGHT.search(folded) or (_CAPACITY.search(folded) and unit_in(text, "mass")):
        return "weight"
    return "volume" if _VOLUME.search(folded) or _CAPACITY.search(folded) else None


def is_title(sheet: Sheet, row: int, at: int) -> bool:
    """Returns whether the row is a page's title, such as "SOUNDING TABLES", which heads no column."""
    numbers = sum(is_number(cell) for _, cell in sheet.filled(row, at))
    return numbers < 2 and _TITLE.match(fold(line_of(sheet, row, at))) is not None


def captions_over(frame: Frame) -> list[tuple[int, int, str]]:
    """The captions over the table. A letter-spaced one runs over several cells, and its unit stands in the last."""
    found = []
    for row, at, text in frame.above():
        if len(text) == 1 or unspaced(text) != text:
            text = unspaced(line_of(frame.sheet, row, frame.left, frame.right))
        if caption_of(text) and not head_line(text):
            found.append((row, at, text))
    return found


def unit_under(frame: Frame, columns: Collection[int]) -> str:
    """Returns the one unit that stands in the header of these columns, in brackets; or nothing."""
    units = {cell for at in columns for _, cell in frame.stack(at) if isinstance(cell, str) and is_unit(cell)}
    return f"({units.pop().strip('()[] ')})" if len(units) == 1 else ""


def caption_by_units(frame: Frame, columns: list[int]) -> str:
    """The caption that a row of m3 or t under the trims stands for."""
    unit = unit_under(frame, columns)
    return f"Volume {unit}" if unit_in(unit, "volume") else f"Weight {unit}" if unit_in(unit, "mass") else ""


@lru_cache(maxsize=2048)
def head_line(text: str) -> Line | None:
    label = text.partition(":")[0]
    found = lines_labelled(label, "tank", ("tank",)) or lines_labelled(label)
    return line(found[0].key) if found and found[0].key in (*_HEAD_KEYS, *SIGN_KEYS) else None


def says_more(title: TankName, tab: TankName) -> bool:
    return bool((title.numbers and not tab.numbers) or (title.side and not tab.side))


def names_a_tank(text: str) -> bool:
    name = tank_name(text[:60])
    number_and_side = bool(name.numbers and not name.kind and re.search(r"(?i)port|st(ar)?b|cent", text))
    return (is_tank_name(text) or number_and_side) and not caption_of(text)


def title_over(frame: Frame) -> tuple[int, int, str] | None:
    below = [
        (row, at, text) for row in range(frame.header + 1, frame.first) for at, text in frame.sheet.words.get(row, [])
    ]
    inside = [entry for entry in below if frame.left <= entry[1] < frame.right]
    return next((entry for entry in (*inside, *frame.above()) if names_a_tank(entry[2])), None)
