"""Two short lists that are no lines of a form: the marks' distances by draught, and the holds of a plan."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from drafts.model.figure import Figure
from drafts.model.findings import finding
from drafts.model.lines import ENDS, line
from drafts.model.survey import Hold, MarksRow, Value
from drafts.model.wording.spelling import fold, pattern
from drafts.reading.formats.sheet import Sheet, is_blank
from drafts.reading.values.conventions import lcf_origin
from drafts.reading.values.entries import Habits, read_entry

_FROM_DRAUGHT = pattern(r"from dra(ugh|f)t|(от|с) осадки|від осадки")
_ENDS = dict(zip(ENDS, map(pattern, (r"forward|fwd|fore|нос|ніс", r"mid|мидел|мідел", r"aft|корм")), strict=True))
_FIGURE = pattern(r"\s*[-+]?\s*\d")
_HOLD = pattern(r"(cargo |no\.? of |номер |№ ?)?(hold|hatch|трюм|люк)\w*( ?(no\.?|nr\.?|number|name|№|#))?$")
_LCG = pattern(r"(hold )?(l\.? ?c\.? ?g|xg\b|mid\.? ?g\b|distance|cent(re|er)\b|абсцис|отстояни|відстань)")
_AN_ORIGIN = pattern(r"\b(from|relative to|от|від|lcf|frame|fr|transom|шпанг\w*)\b")
_MIDSHIP = pattern(r"mid|мид|мід|⊗")
_SIDE_LETTER = re.compile(r"(?<![\w.])[FA](?![\w.])")


def _rows_under(sheet: Sheet, header: int, column: int) -> range:
    rows = range(header + 1, len(sheet.rows) + 1)
    return range(header + 1, next(row for row in rows if not any(sheet.filled(row, column))))


def _marks_rows(sheet: Sheet, header: int, column: int) -> list[int]:
    """A blank row ends the list only if no more rows of figures follow it."""
    rows = list(_rows_under(sheet, header, column))
    for row in range(max(rows, default=header) + 1, len(sheet.rows)):
        cells = [str(cell) for _, cell in sheet.filled(row, column)][:2]
        if cells and not (len(cells) == 2 and all(_FIGURE.match(fold(cell)) for cell in cells)):
            break
        rows += [row] * bool(cells)
    return rows


def _entry(sheet: Sheet, row: int, column: int, key: str, headings: Sequence[str], habits: Habits) -> Value:
    place = sheet.place(row, column)
    value = read_entry(line(key), sheet.at(row, column), place, (" ".join(headings), ""), habits)
    return finding("value-missing", place, line=line(key).label, form=sheet.name) if value is None else value


def read_marks(sheet: Sheet, habits: Habits) -> Iterator[MarksRow]:
    """The words over the list give the unit and the sign."""
    for header, words in list(sheet.words.items()):
        left, first = words[0]
        if len(words) < 3 or not _FROM_DRAUGHT.match(fold(first)):
            continue
        columns = {end: (at, text) for at, text in words[1:] for end in ENDS if _ENDS[end].match(fold(text))}
        caption, rows = [text for _, text in sheet.words.get(header - 1, [])[:1]], _marks_rows(sheet, header, left)
        for row in rows:
            distances = {
                end: _entry(sheet, row, at, f"marks_{end}", [text] if "(" in text else caption, habits)
                for end, (at, text) in columns.items()
            }
            yield MarksRow(_entry(sheet, row, left, "from_draught", [first], habits), distances)
        sheet.claim(header - len(caption), left, max(rows, default=header), words[-1][0])


def read_holds(sheet: Sheet, habits: Habits) -> Iterator[Hold]:
    for header, words in list(sheet.words.items()):
        if len(words) != 2 or not _HOLD.match(fold(words[0][1])) or not _LCG.match(fold(words[1][1])):
            continue
        (left, _), (at, heading) = words
        spelt = _SIDE_LETTER.sub(lambda letter: "forward" if letter[0] == "F" else "aft", heading)
        rows, origin = _rows_under(sheet, header, left), lcf_origin(spelt)
        for row in (row for row in rows if not is_blank(sheet.at(row, left))):
            name = str(sheet.at(row, left)).removesuffix(".0")
            lcg = _entry(sheet, row, at, "hold_lcg", [spelt], habits)
            if origin in ("ap", "fp"):
                yield Hold(name, lcg, origin)
            elif _AN_ORIGIN.search(fold(heading)) and not _MIDSHIP.search(fold(heading)):
                yield Hold(name, finding("plan-not-made.origin", sheet.place(header, at), heading=heading))
            elif isinstance(lcg, Figure) and lcg.value and not lcg.unit:
                yield Hold(name, finding("sign-unknown.hold", lcg.place, hold=name))
            else:
                yield Hold(name, lcg)
        sheet.claim(header, left, rows.stop - 1, at)
