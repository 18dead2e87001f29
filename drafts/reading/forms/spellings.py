"""A firm's own spellings, from a sheet with the headers "Our label" and "Means"."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from drafts.model.spelling import letters, squash
from drafts.model.text import phrase
from drafts.model.version import HINT
from drafts.reading.formats.sheet import Sheet
from drafts.reading.values.units import split_units


def _is(text: object, key: str) -> bool:
    return isinstance(text, str) and 3 < len(text) < 40 and letters(text) in map(letters, phrase(key).wordings)


def take_spellings(sheets: Sequence[Sheet]) -> dict[str, str]:
    """Reads the spellings, and blanks them out so that they are not taken for lines of a form."""
    spellings = {}
    for sheet in sheets:
        for top, cells in enumerate(sheet.rows[:12]):
            for left in (at for at, cell in enumerate(cells[:20]) if type(cell) is str and _is(cell, "our_label")):
                if not _is(sheet.at(top, left + 1), "means"):
                    continue
                for row in range(top, len(sheet.rows)):
                    own, meant = sheet.at(row, left), sheet.at(row, left + 1)
                    if row > top and isinstance(own, str) and isinstance(meant, str) and letters(own) and meant.strip():
                        spellings[squash(split_units(own)[0])] = HINT if _is(meant, "ignore") else meant
                    sheet.put(row, left, "")
                    sheet.put(row, left + 1, "")
    return spellings


def _but_for_a_sign(labels: Collection[str], spellings: Mapping[str, str]) -> dict[str, str]:
    """A sign may be left off a label or its spelling, where it tells no two of either apart."""
    alike: dict[str, set[str]] = {letters(own): set() for own in spellings}
    for own in (*labels, *spellings):
        alike.get(letters(own), set()).add(own)
    pairs = [both for bare, both in alike.items() if len(both) == 2 and bare in both and not both <= set(labels)]
    return {label: spellings[own] for both in pairs for own in both & spellings.keys() for label in both}


def apply_spellings(sheets: Sequence[Sheet], spellings: Mapping[str, str]) -> None:
    """A label keeps the unit that it was typed with."""
    for sheet in sheets if spellings else ():
        labels = {squash(split_units(text[:200])[0]) for words in sheet.words.values() for _, text in words}
        known = {**_but_for_a_sign(labels, spellings), **spellings}
        for row, words in sheet.words.items():
            for index, (column, text) in enumerate(words):
                bare, units = split_units(text[:200])
                if meant := known.get(squash(bare)):
                    text = f"{split_units(meant)[0]} ({units[0]})" if units and units[0] != bare else meant
                    sheet.rows[row][column], words[index] = text, (column, text)
