"""Reads a Word document as one sheet: a row for each paragraph and for each row of a table, in their order."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple, TypeAlias

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml.ns import qn

from drafts.model.findings import RefusalError, finding
from drafts.reading.formats.printed.report_grid import FIGURE
from drafts.reading.formats.sheet import Sheet, check_limit
from drafts.reading.formats.strikes import left_standing, strike_out

_Element: TypeAlias = Any  # of the document's XML; python-docx's own objects pass over tracked changes
_PARAGRAPH, _TABLE, _RUN, _VALUE = qn("w:p"), qn("w:tbl"), qn("w:r"), qn("w:val")
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"  # a text box's second copy
_GONE = (qn("w:del"), qn("w:moveFrom"), _FALLBACK)
_WIDEST = 63  # columns; Word's own limit


class _Text(NamedTuple):
    whole: str = ""
    standing: str | None = None  # what is not struck through, if anything is


_Row: TypeAlias = list[_Text]


def read_word(data: bytes, name: str) -> Sheet:
    """The document as a sheet, with every tracked change accepted. Page headers come first, and footers last."""
    document = docx.Document(io.BytesIO(data))
    reader = _Reader(_struck_styles(document))
    headers = [part for section in document.sections for part in (section.first_page_header, section.header)]
    footers = [part for section in document.sections for part in (section.first_page_footer, section.footer)]
    body = list(reader.rows(document.element.body))
    if not any(text.whole for row in body for text in row):
        has_pictures = next(document.element.body.iter(qn("w:drawing"), qn("w:pict")), None) is not None
        raise RefusalError(finding("file-empty.pictures" if has_pictures else "file-empty.word"))
    rows = [*reader.margins(headers), *body, *reader.margins(footers)]
    check_limit("lines", len(rows))
    check_limit("cells", sum(map(len, rows)))
    sheet = Sheet(name, [[text.whole for text in row] for row in rows])
    cells = (((down, across), text) for down, row in enumerate(rows) for across, text in enumerate(row))
    strike_out(sheet, {address: text.standing for address, text in cells if text.standing is not None})
    return sheet


def _struck_styles(document: Any) -> set[str]:
    kinds = (WD_STYLE_TYPE.CHARACTER, WD_STYLE_TYPE.PARAGRAPH)
    styles = (style for style in document.styles if style.type in kinds)
    return {style.style_id for style in styles if style.font.strike or style.font.double_strike}


def _within(parent: _Element, *tags: str) -> Iterator[_Element]:
    """The nearest such elements, inside whatever wraps them: a link, a form's field, a tracked insertion."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _GONE:
            yield from _within(child, *tags)


def _setting(element: _Element, *path: str) -> str | None:
    """The value of the element at `path`: None if it is not there, and empty if it has no value."""
    found = element.find("/".join(qn(f"w:{step}") for step in path))
    return None if found is None else str(found.get(_VALUE, ""))


def _is_on(run: _Element, name: str) -> bool:
    return _setting(run, "rPr", name) not in (None, "0", "false", "off")


def _joined(texts: list[_Text]) -> _Text:
    whole = " ".join(text.whole for text in texts if text.whole)
    if all(text.standing is None for text in texts):
        return _Text(whole)
    return _Text(whole, " ".join(text.whole if text.standing is None else text.standing for text in texts).strip())


class _Reader(NamedTuple):
    struck_styles: set[str]

    def margins(self, parts: list[Any]) -> list[_Row]:
        rows = (row for part in parts if not part.is_linked_to_previous for row in self.rows(part.part.element))
        return [row for row in rows if any(text.whole for text in row)]

    def rows(self, parent: _Element) -> Iterator[_Row]:
        for block in _within(parent, _PARAGRAPH, _TABLE):
            if block.tag == _PARAGRAPH:
                yield from self._paragraph(block)
                for box in _within(block, qn("w:txbxContent")):
                    yield from self.rows(box)
            else:
                for row in _within(block, qn("w:tr")):
                    if _setting(row, "trPr", "del") is None:
                        yield from self._table_row(row)

    def _paragraph(self, paragraph: _Element) -> list[_Row]:
        """A line break starts a row, and tabs start a cell."""
        lines: list[list[list[tuple[str, bool]]]] = [[[]]]
        for run in _within(paragraph, _RUN):
            if _is_on(run, "vanish"):
                continue
            styles = {_setting(paragraph, "pPr", "pStyle"), _setting(run, "rPr", "rStyle")}
            struck = _is_on(run, "strike") or _is_on(run, "dstrike") or bool(styles & self.struck_styles)
            for piece in filter(None, re.split(r"([\t\n])", run.text)):
                if piece == "\n":
                    lines.append([[]])
                elif piece != "\t":
                    lines[-1][-1].append((piece, struck))
                elif lines[-1][-1] or len(lines[-1]) == 1:
                    lines[-1].append([])
        return [
            [_Text("".join(piece for piece, _ in cell).strip(), left_standing(cell)) for cell in line] for line in lines
        ]

    def _table_row(self, row: _Element) -> list[_Row]:
        """One row; or several, where a cell holds a table or figures one under another."""
        cells: list[list[_Row]] = [[] for _ in range(min(int(_setting(row, "trPr", "gridBefore") or 0), _WIDEST))]
        for cell in _within(row, qn("w:tc")):
            is_continued = any(_setting(cell, "tcPr", way) in ("", "continue") for way in ("vMerge", "hMerge"))
            cells.append([] if is_continued else list(self.rows(cell)))
            cells += [[] for _ in range(min(int(_setting(cell, "tcPr", "gridSpan") or 1), _WIDEST) - 1)]
        if all(sum(bool(FIGURE.fullmatch(text.whole)) for line in cell for text in line) < 2 for cell in cells):
            return [[_joined([text for line in cell for text in line]) for cell in cells]]
        widths = [max(map(len, cell), default=1) for cell in cells]
        return [
            [
                text
                for line, width in zip(lines, widths, strict=True)
                for text in [*line, *[_Text()] * (width - len(line))]
            ]
            for lines in zip_longest(*cells, fillvalue=_Row())
        ]
