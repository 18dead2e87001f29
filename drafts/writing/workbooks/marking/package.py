"""An .xlsx as named parts that refer to each other."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from itertools import count
from typing import TypeAlias
from urllib.parse import quote, unquote

from lxml import etree

from drafts.writing.workbooks.excel import printable
from drafts.writing.workbooks.header_pictures import packed, unpacked

Element: TypeAlias = "etree._Element"  # lxml has no other name for it
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LINK_ID = f"{{{LINKS}}}id"
WORKBOOK, CONTENT_TYPES = "xl/workbook.xml", "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_OFFICE = "application/vnd.openxmlformats-officedocument"
_LONGEST_TEXT = 16_000  # letters, so that Excel's 32,767 units of UTF-16 are never passed


def added(parent: Element, tag: str, /, **attributes: object) -> Element:
    """A new last child, in its parent's namespace."""
    name = etree.QName(etree.QName(parent).namespace, tag)
    return etree.SubElement(parent, name, {key: str(value) for key, value in attributes.items()})


def add_text(parent: Element, text: str) -> None:
    """Text stays text: Excel would read `_x0041_` as a letter's code."""
    element = added(parent, "t")
    element.text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(text)[:_LONGEST_TEXT])
    element.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def child(parent: Element, tag: str, before: tuple[str, ...] = ()) -> Element:
    """The child of that name. If there is none it is made, ahead of those that the schema puts after it."""
    if (found := parent.find(f"{{*}}{tag}")) is not None:
        return found
    later = next((other for other in parent.iterfind("{*}*") if etree.QName(other).localname in before), None)
    made = added(parent, tag)
    if later is not None:
        later.addprevious(made)
    return made


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """A part that is not asked for as a tree is saved byte for byte."""

    def __init__(self, data: bytes) -> None:
        self.parts = unpacked(data)
        self._trees: dict[str, Element] = {}

    def tree(self, part: str) -> Element:
        if part not in self._trees:
            self._trees[part] = etree.fromstring(self.parts[part], etree.XMLParser(resolve_entities=False))
        return self._trees[part]

    def store(self, part: str) -> None:
        """Turns its tree back into bytes, which take far less memory."""
        self.parts[part] = etree.tostring(self._trees.pop(part), encoding="UTF-8", xml_declaration=True)

    def links(self, part: str) -> Iterator[tuple[Element, str]]:
        """Each link from `part` to another part, and that part's name."""
        names = {name.casefold(): name for name in self.parts}
        if listing := names.get(_links_part(part).casefold()):
            for link in self.tree(listing).findall("{*}Relationship"):
                if link.get("TargetMode") != "External":
                    path = posixpath.normpath(posixpath.join(posixpath.dirname(part), link.get("Target", ""))).lstrip(
                        "/"
                    )
                    yield link, names.get(path.casefold()) or names.get(unquote(path).casefold(), path)

    def linked(self, part: str, kind: str) -> str | None:
        found = (name for link, name in self.links(part) if link.get("Type", "").endswith(f"/{kind}"))
        return next((name for name in found if name in self.parts), None)

    def add(self, owner: str, kind: str, pattern: str, content: bytes) -> tuple[str, str]:
        """The new part's name, and the id of `owner`'s link to it. `pattern` is a name with room for a number."""
        taken = {name.casefold() for name in self.parts}
        name = next(name for name in map(pattern.format, count(1)) if name.casefold() not in taken)
        self.parts[name] = content
        self.set_type(name, kind if kind == "vmlDrawing" else f"spreadsheetml.{kind}+xml")
        self.parts.setdefault(_links_part(owner), _NO_LINKS)
        links = self.tree(_links_part(owner))
        keys = {link.get("Id") for link in links}
        key = next(key for key in map("rId{}".format, count(1)) if key not in keys)
        target = name.removeprefix("xl/") if owner == WORKBOOK else f"../{name.removeprefix('xl/')}"
        added(links, "Relationship", Id=key, Type=f"{LINKS}/{kind}", Target=quote(target))
        return name, key

    def set_type(self, part: str, kind: str) -> None:
        self._forget_type(part)
        added(self.tree(CONTENT_TYPES), "Override", PartName=f"/{part}", ContentType=f"{_OFFICE}.{kind}")

    def remove(self, owner: str, kind: str) -> None:
        """Removes the parts of that kind, with all that they refer to."""
        for link, name in list(self.links(owner)):
            if link.get("Type", "").endswith(kind):
                link.getparent().remove(link)  # type: ignore[union-attr]
                self.remove(name, "")
                self._forget_type(name)
                for gone in (name, _links_part(name)):
                    self.parts.pop(gone, None)
                    self._trees.pop(gone, None)

    def _forget_type(self, part: str) -> None:
        types = self.tree(CONTENT_TYPES)
        for entry in types.findall("{*}Override"):
            if entry.get("PartName", "").casefold() == f"/{part}".casefold():
                types.remove(entry)

    def saved(self) -> bytes:
        for part in list(self._trees):
            self.store(part)
        return packed(self.parts)
