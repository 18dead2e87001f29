"""Colours the cells of a sheet, and hangs comments on them."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping

from drafts.model.place import Place, column_number
from drafts.writing.workbooks.marking.package import LINK_ID, MAIN, Element, Package, add_text, added, child
from drafts.writing.workbooks.marking.styles import Styles

Address = tuple[int, int]
AUTHOR = "drafts"
_AFTER_THE_DRAWING = (
    *("legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls", "AlternateContent"),
    *("webPublishItems", "tableParts", "extLst"),
)
_NO_COMMENTS = f'<comments xmlns="{MAIN}"><authors/><commentList/></comments>'.encode()
_VML = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_NO_BOXES = (
    '<xml {vml}><o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{block}"/></o:shapelayout>'
    '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
    '<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype></xml>'
)
_BOX = (
    '<v:shape {vml} id="drafts_{row}_{column}" type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto" '
    'style="position:absolute;margin-left:60pt;margin-top:2pt;width:270pt;height:135pt;z-index:1;visibility:hidden">'
    '<v:fill color2="#ffffe1"/><v:shadow color="black" obscured="t"/><v:path o:connecttype="none"/><v:textbox/>'
    '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/><x:AutoFill>False</x:AutoFill>'
    "<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
)
_FIRST_FREE_BLOCK = 1000  # of shapes' ids; Excel takes one or two a sheet, from 1 up


def address_of(cell: str) -> Address:
    """
    >>> address_of("C12")
    (11, 2)
    """
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]) - 1, column_number(letters.upper())


def colour_cells(sheet: Element, colours: Mapping[Address, str], styles: Styles) -> None:
    by_row: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, column), colour in colours.items():
        by_row[row][column] = colour
    grid = child(sheet, "sheetData")
    rows = _Numbered(grid, "row")
    for row, wanted in by_row.items():
        cells = _Numbered(rows.at(row), "c", row)
        for column, colour in wanted.items():
            cell = cells.at(column)
            cell.set("s", str(styles.coloured(int(cell.get("s", "0")), colour)))


class _Numbered:
    """A sheet's rows, or a row's cells. Each is given its address, so that a new one moves none of the others."""

    def __init__(self, parent: Element, tag: str, row: int | None = None) -> None:
        self.parent, self.tag, self.row = parent, tag, row
        self.elements, self.numbers = parent.findall(f"{{*}}{tag}"), list[int]()
        for element in self.elements:
            if (name := element.get("r")) is None:
                element.set("r", name := self._name(self.numbers[-1] + 1 if self.numbers else 0))
            self.numbers.append(int(name) - 1 if row is None else address_of(name)[1])
        self.found = dict(zip(self.numbers, self.elements, strict=True))

    def at(self, number: int) -> Element:
        if number not in self.found:
            made, at = added(self.parent, self.tag, r=self._name(number)), bisect_left(self.numbers, number)
            self.parent.insert(at, made)
            self.parent.attrib.pop("spans", "")
            self.numbers.insert(at, number)
            self.found[number] = made
        return self.found[number]

    def _name(self, number: int) -> str:
        return str(number + 1) if self.row is None else Place("", self.row, number).cell


def comment_cells(package: Package, part: str, texts: Mapping[Address, str]) -> None:
    """A comment that is there already keeps its words, and ours follow them."""
    name = package.linked(part, "comments") or package.add(part, "comments", "xl/comments{}.xml", _NO_COMMENTS)[0]
    authors, comments = child(package.tree(name), "authors"), child(package.tree(name), "commentList")
    if AUTHOR not in [author.text for author in authors]:
        added(authors, "author").text = AUTHOR
    ours = str([author.text for author in authors].index(AUTHOR))
    present, boxes = {comment.get("ref"): comment for comment in comments}, []
    for (row, column), text in texts.items():
        if (comment := present.get(cell := Place("", row, column).cell)) is None:
            comment = added(comments, "comment", ref=cell, authorId=ours)
            boxes.append(_BOX.format(vml=_VML, row=row, column=column))
        words = child(comment, "text")
        earlier = "" if comment.get("authorId") == ours else "".join(map(str, words.itertext())) + "\n\n"
        words.clear()
        add_text(words, earlier + text)
    drawing = _drawing(package, part)
    head, end, tail = package.parts[drawing].rpartition(b"</xml>")  # as bytes: Excel's VML is not always XML
    package.parts[drawing] = head + "".join(boxes).encode() + end + tail if end else tail


def _drawing(package: Package, part: str) -> str:
    """The part that holds the boxes of the sheet's comments."""
    element = child(package.tree(part), "legacyDrawing", _AFTER_THE_DRAWING)
    for link, name in package.links(part):
        if link.get("Id") == element.get(LINK_ID) and name in package.parts:
            return name
    empty = _NO_BOXES.format(vml=_VML, block=_FIRST_FREE_BLOCK + len(package.parts))
    name, key = package.add(part, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", empty.encode())
    element.set(LINK_ID, key)
    return name
