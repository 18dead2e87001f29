"""Reads the text layer of a PDF as one sheet, page under page."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from itertools import pairwise
from statistics import median
from threading import Lock
from typing import Any, NamedTuple

from drafts.model.findings import NOTE, RefusalError, finding
from drafts.model.place import Printed
from drafts.reading.formats.printed.pdf_strokes import STRUCK, Stroke, is_struck, strokes_on
from drafts.reading.formats.printed.print_grid import grid_of
from drafts.reading.formats.printed.print_lines import Line
from drafts.reading.formats.printed.report_grid import report_grid
from drafts.reading.formats.sheet import Sheet, check_limit
from drafts.reading.formats.strikes import strike_out

_PDFIUM = Lock()  # it may not be used by two threads at once
_WORD = re.compile(r"[^\s|│\0]+")
_HYPHENS = str.maketrans("\x02\ufffe\xad", "---")  # PDFium's marks for one at the end of a line
_PAGE_NUMBER = re.compile(r"\d{1,4}")
_STAMP = 4  # lines; a scanner or a viewer may add so many to a picture of a page


class _Word(NamedTuple):
    middle: float  # down the page
    left: float
    right: float
    height: float
    text: str


def is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip(b"\xef\xbb\xbf\0 \t\r\n").startswith(b"%PDF")


def read_pdf(data: bytes, name: str, as_report: bool = False) -> Sheet:
    """Its lines as a book's tables, or as a report's labels and figures."""
    import pypdfium2  # most runs meet no PDF

    lines: list[Line] = []
    starts, scanned, words = [], [], 0
    with _PDFIUM:
        try:
            document = pypdfium2.PdfDocument(data)
        except pypdfium2.PdfiumError as error:
            locked = error.err_code in (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)
            raise RefusalError(finding("file-protected.pdf" if locked else "file-damaged.pdf")) from error
        with closing(document):
            check_limit("pages", len(document))
            for number in range(len(document)):
                with closing(document[number]) as page, closing(page.get_textpage()) as layer:
                    check_limit("cells", layer.count_chars() // 10)
                    strokes = strokes_on(page, pypdfium2.raw) if as_report else []
                    own = _lines(_words(layer, pypdfium2.raw, strokes))
                    if len(own) <= _STAMP and _is_picture(page, pypdfium2.raw):
                        scanned.append(number + 1)
                starts.append(len(lines))
                lines += own
                words += sum(len(line.words) for line in own)
                check_limit("lines", len(lines))
                check_limit("cells", words)
    if not words or len(scanned) == len(starts):
        raise RefusalError(finding("file-empty.report" if as_report else "file-empty.scan"))
    rows = report_grid([lines[a:b] for a, b in pairwise([*starts, len(lines)])]) if as_report else grid_of(lines)
    sheet = Sheet(name, rows, printed=Printed(page_starts=tuple(starts)))
    if as_report:
        _strike_out(sheet)
    if scanned:
        pages = ", ".join(map(str, scanned[:12])) + "…" * (len(scanned) > 12)
        key = "file-empty.report_pages" if as_report else "file-empty.pages"
        sheet.findings.append(finding(key, book=name, pages=pages).rated(NOTE))
    return sheet


def _strike_out(sheet: Sheet) -> None:
    strikes = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and STRUCK in cell:
                cells[column] = cell.replace(STRUCK, "")
                strikes[row, column] = " ".join(word for word in cell.split() if STRUCK not in word)
    strike_out(sheet, strikes)


def _is_picture(page: Any, raw: Any) -> bool:
    sizes = (image.get_px_size() for image in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    return sum(width * height for width, height in sizes) > math.prod(page.get_size()) / 2


def _words(layer: Any, raw: Any, strokes: Sequence[Stroke] = ()) -> list[_Word]:
    """Turned so that most of them read from left to right, however the page lies."""
    count, handle, box = layer.count_chars(), layer.raw, raw.FS_RECTF()
    text = layer.get_text_range() if count else ""
    if len(text) != count:  # a character's box is asked for by its number
        text = "".join(chr(raw.FPDFText_GetUnicode(handle, at)) for at in range(count))
    found = list(_WORD.finditer(text.translate(_HYPHENS)))
    turns = Counter(round(raw.FPDFText_GetCharAngle(handle, word.start()) / math.pi * 2) % 4 for word in found[::7])
    turn = max(turns, key=turns.__getitem__, default=0)

    def bounds(at: int) -> tuple[float, float, float, float]:
        raw.FPDFText_GetLooseCharBox(handle, at, box)
        if turn % 2:
            return (
                (-box.top, -box.bottom, -box.right, -box.left)
                if turn == 1
                else (box.bottom, box.top, box.left, box.right)
            )
        return (-box.right, -box.left, box.bottom, box.top) if turn else (box.left, box.right, -box.top, -box.bottom)

    words = []
    for word in found:
        left, right, top, bottom = bounds(word.start())
        right = max(right, bounds(word.end() - 1)[1])
        place = (top + bottom) / 2, left, right, bottom - top
        words.append(_Word(*place, STRUCK + word[0] if not turn and is_struck(*place, strokes) else word[0]))
    return words


def _lines(words: list[_Word]) -> list[Line]:
    if not words:
        return []
    height = median(word.height for word in words)
    character = median((word.right - word.left) / len(word.text) for word in words) or 1
    rows: list[list[_Word]] = []
    for word in sorted(set(words)):  # bold type may be the same word printed twice
        if rows and word.middle - rows[-1][0].middle < 0.45 * height:
            rows[-1].append(word)
        else:
            rows.append([word])
    lines = []
    for row in rows:
        row.sort(key=lambda word: word.left)
        line = Line(
            [word.text for word in row], [(word.left / character, word.right / character) for word in row], True
        )
        lines.append(line.joined((abs(gap) < 0.15 for gap in line.gaps()), ""))  # such as m and its raised 3
    for at in (0, -1):
        if len(lines[at].words) == 1 and _PAGE_NUMBER.fullmatch(lines[at].text):  # the page's number is no level
            lines[at] = lines[at]._replace(words=[f"Page {lines[at].text}"])
    return lines
