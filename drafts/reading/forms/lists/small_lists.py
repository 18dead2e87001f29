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
from drafts.reading.values.conventions import lcf_origin, sign_in_label
from drafts.reading.values.entries import Habits, read_entry

_FROM_DRAUGHT = pattern(r"from dra(ugh|f)t|(от|с) осадки|від осадки")
_ENDS = dict(zip(ENDS, map(pattern, (r"forward|fwd|fore|нос|ніс", r"mid|мидел|мідел", r"aft|корм")), strict=True))
_FIGURE = pattern(r"\s*[-+]?\s*\d")
_OTHER_SIGNS = pattern(r"\b(lcf|lcg|lcb|trim|дифферент|диферент)")
CAPTION_ROWS = 3  # over a list, inside it or under it
_HOLD = pattern(r"(cargo |no\.? of |номер |№ ?)?(hold|hatch|трюм|люк)\w*( ?(no\.?|nr\.?|number|name|№|#))?$")
_LCG = pattern(r"(hold )?(l\.? ?c\.? ?g|xg\b|mid\.? ?g\b|distance|cent(re|er)\b|абсцис|отстояни|відстань)")
_AN_ORIGIN = pattern(r"\b(from|relative to|от|від|lcf|frame|fr|transom|шпанг\w*)\b")
_MIDSHIP = pattern(r"mid|мид|мід|⊗")
_SIDE_LETTER = re.compile(r"(?<![\w.])[FA](?![\w.])")


def _rows_under(sheet: Sheet, header: int, column: int) -> range:
    rows = range(header + 1, len(sheet.rows) + 1)
    return range(header + 1, next(row for row in rows if not any(sheet.filled(row, column))))


def _entry(sheet: Sheet, row: int, column: int, key: str, headings: Sequence[str], habits: Habits) -> Value:
    place = sheet.place(row, column)
    value = read_entry(line(key), sheet.at(row, column), place, (*headings, ""), habits)
    return finding("value-missing", place, line=line(key).label, form=sheet.name) if value is None else value


def _caption(sheet: Sheet, row: int) -> str | None:
    """The row's words, if it has no figure and speaks of nothing else that has a sign."""
    cells = [cell for _, cell in sheet.filled(row)]
    texts = [cell for cell in cells if isinstance(cell, str) and not _FIGURE.match(fold(cell))]
    text = " ".join(texts)
    return text if 0 < len(texts) == len(cells) <= 2 and not _OTHER_SIGNS.search(fold(text)) else None


def _captions(sheet: Sheet, rows: range) -> dict[int, str]:
    """Returns the captions in these rows by row, the nearest first, up to the first row that is something else."""
    found = {}
    for row in (row for row in rows if any(sheet.filled(row))):
        if (text := _caption(sheet, row)) is None:
            break
        found[row] = text
    return found


def _marks_rows(sheet: Sheet, header: int, left: int, right: int) -> Iterator[tuple[int, dict[int, str]]]:
    """Each row, with the subtitles over it, the nearest first. The list goes on while rows of figures follow."""
    last, subtitles = header, dict[int, str]()
    for row in range(header + 1, len(sheet.rows)):
        cells = [str(cell) for _, cell in sheet.filled(row, left, right + 1)]
        figures = [bool(_FIGURE.match(fold(cell))) for cell in cells]
        if len(cells) == 1 and not figures[0] and len(subtitles) < CAPTION_ROWS:
            subtitles = {row: cells[0]} | subtitles
        elif cells and (figures[:2] == [True, True] or (row == last + 1 and not _FROM_DRAUGHT.match(fold(cells[0])))):
            yield row, subtitles
            last, subtitles = row, {}
        elif cells:
            return


def _distance_labels(heading: str, captions: Sequence[str]) -> list[str]:
    """Returns the labels by which a distance is read. The nearest words give the sign, and likewise the unit."""
    sign = next(filter(None, map(sign_in_label, (heading, *captions))), None)
    return [{1.0: "forward - aft +", -1.0: "forward + aft -", None: ""}[sign], heading, *captions]


def read_marks(sheet: Sheet, habits: Habits) -> Iterator[MarksRow]:
    """Returns the rows of each list of marks. The words round a list give unit and sign, also for the next list."""
    said: list[str] = []
    for header, words in list(sheet.words.items()):
        left, first = words[0]
        if len(words) < 3 or not _FROM_DRAUGHT.match(fold(first)):
            continue
        columns = {end: (at, text) for at, text in words[1:] for end in ENDS if _ENDS[end].match(fold(text))}
        right = words[-1][0]
        rows = dict(_marks_rows(sheet, header, left, right))
        below = max(rows, default=header) + 1
        captions = _captions(sheet, range(header - 1, max(header - 1 - CAPTION_ROWS, -1), -1))
        footnotes = _captions(sheet, range(below, below + CAPTION_ROWS))
        footnotes = {row: text for row, text in footnotes.items() if sign_in_label(text)}
        said = [*captions.values(), *said, *footnotes.values()]
        for row, subtitles in rows.items():
            said = [*subtitles.values(), *said]
            distances = {
                end: _entry(sheet, row, at, f"marks_{end}", _distance_labels(text, said), habits)
                for end, (at, text) in columns.items()
            }
            yield MarksRow(_entry(sheet, row, left, "from_draught", [first], habits), distances)
            for column in (left, *(at for at, _ in columns.values())):
                sheet.claim(row, column, row, column)
        read = [row for row, text in captions.items() if row == header - 1 or sign_in_label(text)]
        for row in (header, *read, *footnotes, *(row for subtitles in rows.values() for row in subtitles)):
            sheet.claim(row, left, row, right)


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
