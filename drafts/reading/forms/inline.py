"""Values that stand in the same cell as their labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

from drafts.model.lines import Line
from drafts.reading.forms.labels import LONGEST_LABEL, unbracketed, versions

Lookup = Callable[[str], Sequence[Line]]
_BEFORE_A_FIGURE = re.compile(r"(?<=[\s№_])(?=[-+−]?\d)")
_WITHOUT_A_COLON = ("sounding_trim", "shore_figure")  # the printed forms leave a rule for these after the label
_AT_A_DENSITY = re.compile(r"\([^()]*?(?<![\d.,])(1[ ,.]?0[0-4]\d(?:[.,]\d+)?)(?![\d])[^()]*\)")


def inline_values(text: str, lines: Lookup) -> list[tuple[str, str]]:
    """Each label in a cell, with its value.

    | Vessel: TERN  Survey no: 117 |   | Date 12.05.2026 |   | (Ship's tables density, kg/m³ 1025) |
    """
    readings = versions(text)
    for reading in reversed(readings) if text.lstrip().startswith("(") else readings:
        if found := list(_pairs(unbracketed(reading), lines, unbracketed(reading) != reading.strip())):
            return found
    return []


def _pairs(text: str, lines: Lookup, is_bracketed: bool) -> Iterator[tuple[str, str]]:
    head = text[:LONGEST_LABEL]
    colons = {match.end() for match in re.finditer(r":(?!\d\d)|(?<!\d):", head)}
    for cut in sorted(colons | {match.end() for match in _BEFORE_A_FIGURE.finditer(head)}):
        label, value = text[:cut].strip(" :_"), text[cut:].strip(" _")
        known = lines(label) if value else ()
        if known and (cut in colons or is_bracketed or any(map(_follows_its_label, known))):
            if known[0].key == "remarks" and any(_pairs(value, lines, False)):
                yield from _pairs(value, lines, False)  # "NOTE: Shore scale quantity 24 570"
            else:
                yield from _up_to_the_next_label(label, value, lines, known[0].key == "remarks")
            return


def _follows_its_label(item: Line) -> bool:
    return item.kind == "date" or item.key.endswith("_no") or item.key in _WITHOUT_A_COLON


def _up_to_the_next_label(label: str, value: str, lines: Lookup, is_free_text: bool) -> Iterator[tuple[str, str]]:
    before_the_colon = "" if is_free_text or ":" not in value else value.partition(":")[0]
    for word in re.finditer(r"(?:^|(?<=\s))\S", before_the_colon[:LONGEST_LABEL]):
        if lines(before_the_colon[word.start() :]):
            if first := value[: word.start()].strip(" _,;"):
                yield label, first
            yield from _pairs(value[word.start() :], lines, False)
            return
    yield label, value


def density_in_brackets(label: str) -> str | None:
    """The tables' density, as line 162 of the printed form gives it.

    >>> density_in_brackets("Displacement (at 1025 kg/m³ density)"), density_in_brackets("Displacement (t)")
    ('1025', None)
    """
    found = _AT_A_DENSITY.search(label)
    return found[1] if found else None
