"""Puts our words for a firm's own: those of its sheet "Our label" and "Means", and the headers Light and Loaded."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from drafts.model.lines import line
from drafts.model.survey import FINISHING, STARTING
from drafts.model.version import HINT
from drafts.model.wording.spelling import letters, pattern, squash, words
from drafts.model.wording.text import phrase
from drafts.reading.formats.sheet import Sheet, is_number
from drafts.reading.forms.columns import stage_headers
from drafts.reading.forms.scanner import scan_forms
from drafts.reading.values.entries import Habits, read_entry
from drafts.reading.values.units import split_units

_CONDITION = r"(in |в |у |судно )*({})( (ship|vessel|condition|survey|draughts?|drafts?|судно))*"
_LIGHT = pattern(_CONDITION.format(r"light(ship)?|empty|unladen|ballast(ed)?|порожн\w+|балласте?|баласт[іа]?|без \w+"))
_LOADED = pattern(
    _CONDITION.format(r"loaded|laden|грузу|(с|з) (грузом|вантажем)|(за)?гружен\w+|вантажу|\w*вантажен[еиао]\w?")
)


def _is(text: object, key: str) -> bool:
    return isinstance(text, str) and 3 < len(text) < 40 and letters(text) in map(letters, phrase(key).wordings)


def take_spellings(sheets: Sequence[Sheet]) -> dict[str, str]:
    """Returns what each of the firm's own labels means. Their list is blanked out, so that it is not read as a form."""
    spellings = {}
    for sheet in sheets:
        for top, cells in enumerate(sheet.rows[:12]):
            for left in (at for at, cell in enumerate(cells[:20]) if type(cell) is str and _is(cell, "our_label")):
                if not _is(sheet.at(top, left + 1), "means"):
                    continue
                for row in range(top, len(sheet.rows)):
                    firms_word, meant = sheet.at(row, left), sheet.at(row, left + 1)
                    if (
                        row > top
                        and isinstance(firms_word, str)
                        and isinstance(meant, str)
                        and letters(firms_word)
                        and meant.strip()
                    ):
                        spellings[squash(split_units(firms_word)[0])] = HINT if _is(meant, "ignore") else meant
                    sheet.put(row, left, "")
                    sheet.put(row, left + 1, "")
    return spellings


def _but_for_a_sign(labels: Collection[str], spellings: Mapping[str, str]) -> dict[str, str]:
    """Returns further spellings, for labels that differ from one only by a sign that tells no two apart."""
    alike: dict[str, set[str]] = {letters(spelling): set() for spelling in spellings}
    for spelling in (*labels, *spellings):
        alike.get(letters(spelling), set()).add(spelling)
    pairs = [both for bare, both in alike.items() if len(both) == 2 and bare in both and not both <= set(labels)]
    return {label: spellings[spelling] for both in pairs for spelling in both & spellings.keys() for label in both}


def apply_spellings(sheets: Sequence[Sheet], spellings: Mapping[str, str]) -> None:
    """Rewrites the firm's own labels as ours. Each keeps the unit that it was typed with."""
    for sheet in sheets if spellings else ():
        labels = {squash(split_units(text[:200])[0]) for texts in sheet.words.values() for _, text in texts}
        known = {**_but_for_a_sign(labels, spellings), **spellings}
        for row, texts in sheet.words.items():
            for index, (column, text) in enumerate(texts):
                bare, units = split_units(text[:200])
                if meant := known.get(squash(bare)):
                    text = f"{split_units(meant)[0]} ({units[0]})" if units and units[0] != bare else meant
                    sheet.rows[row][column], texts[index] = text, (column, text)


def name_conditions(sheets: Sequence[Sheet], habits: Habits) -> None:
    """Rewrites the headers Light and Loaded as Starting and Finishing, in the order that the operation gives.

    With no operation they stay unknown: their order on the sheet proves nothing.

    | Operation | Discharging |     |         | Light | Loaded |
                                    | Density | 1.021 | 1.023  |
    """
    found = [(sheet, row, heads) for sheet in sheets for row in sheet.words if (heads := _conditions(sheet, row))]
    operation = _operation(sheets, habits) if found else None
    for sheet, row, heads in found if operation else ():
        for index, loaded in heads.items():
            column, text = sheet.words[row][index]
            stage = FINISHING if loaded == (operation == "loading") else STARTING
            text = " ".join([stage.label.say(), *(f"({unit})" for unit in split_units(text)[1])])
            sheet.rows[row][column], sheet.words[row][index] = text, (column, text)


def _conditions(sheet: Sheet, row: int) -> dict[int, bool]:
    """Which words of a row head a condition, and whether it is the loaded one. Both must be there."""
    texts, heads = sheet.words[row], {}
    for index, (_, text) in enumerate(texts if len(texts) > 1 else ()):
        plain = " ".join(words(split_units(text)[0])) if len(text) < 40 else ""
        if (loaded := bool(_LOADED.fullmatch(plain))) or _LIGHT.fullmatch(plain):
            heads[index] = loaded
    if len(set(heads.values())) < 2 or any(is_number(cell) for _, cell in sheet.filled(row, texts[min(heads)][0])):
        return {}
    headed_already = any(stage_headers(sheet, at, sheet.words.get(at, [])) for at in (row - 1, row, row + 1))
    return {} if headed_already else heads


def _operation(sheets: Sequence[Sheet], habits: Habits) -> str | None:
    typed = (entry for sheet in sheets if not sheet.hidden for entry in scan_forms(sheet).typed)
    item = line("operation")
    values = (read_entry(item, entry.cell, entry.place, (), habits) for entry in typed if entry.line == item)
    answers = {value for value in values if isinstance(value, str)}
    return answers.pop() if len(answers) == 1 else None
