"""openpyxl drops the pictures in a page's header and footer. This puts them back."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Sequence
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.xml.constants import PKG_REL_NS, REL_NS
from openpyxl.xml.functions import fromstring

_TYPES = "[Content_Types].xml"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.vmlDrawing"
Parts = dict[str, bytes]


def unpacked(workbook: bytes) -> Parts:
    with ZipFile(io.BytesIO(workbook)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts: Parts) -> bytes:
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def with_header_pictures(copy: bytes, original: bytes, titles: Sequence[str]) -> bytes:
    """The copy with the pictures of the original's page headers. `titles` are the copy's worksheets, in order."""
    parts = unpacked(copy)
    with ZipFile(io.BytesIO(original)) as source:
        sheets = _targets(source, "xl/workbook.xml")
        for entry in fromstring(source.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
            sheet = sheets.get(entry.get(f"{{{REL_NS}}}id", ""))
            if sheet and entry.get("name") in titles:
                header = fromstring(source.read(sheet)).find("{*}legacyDrawingHF")
                if header is not None:
                    drawing = _targets(source, sheet)[header.get(f"{{{REL_NS}}}id", "")]
                    _carry_over(source, drawing, parts, titles.index(entry.get("name")) + 1)
    return packed(parts)


def _targets(source: ZipFile, part: str) -> dict[str, str]:
    """The parts that this one refers to, by the id of the relation."""
    path = get_rels_path(part)  # type: ignore[no-untyped-call]
    relations = get_dependents(source, path) if path in source.namelist() else ()
    return {str(item.Id): item.Target for item in relations if item.TargetMode != "External"}


def _carry_over(source: ZipFile, drawing: str, parts: Parts, number: int) -> None:
    types = fromstring(source.read(_TYPES))
    by_extension = {
        item.attrib["Extension"].lower(): item.attrib["ContentType"] for item in types.iterfind("{*}Default")
    }
    by_name = {item.attrib["PartName"]: item.attrib["ContentType"] for item in types.iterfind("{*}Override")}
    new_drawing, sheet = f"xl/drawings/header{number}.vml", f"xl/worksheets/sheet{number}.xml"
    _add(parts, new_drawing, source.read(drawing), _DRAWING_TYPE)
    for at, (key, picture) in enumerate(_targets(source, drawing).items(), 1):
        extension = picture.rpartition(".")[2].lower()
        name = f"xl/media/header{number}-{at}.{extension}"
        _add(parts, name, source.read(picture), by_name.get(f"/{picture}") or by_extension[extension])
        _relate(parts, new_drawing, key, "image", name)
    _relate(parts, sheet, "header", "vmlDrawing", new_drawing)
    element = f'<legacyDrawingHF xmlns:r="{REL_NS}" r:id="header"/>'.encode()
    parts[sheet] = re.sub(rb"(?=<tableParts|</worksheet>)", element, parts[sheet], count=1)


def _add(parts: Parts, name: str, content: bytes, kind: str) -> None:
    parts[name] = content
    entry = f'<Override PartName="/{name}" ContentType="{kind}"/></Types>'
    parts[_TYPES] = parts[_TYPES].replace(b"</Types>", entry.encode())


def _relate(parts: Parts, part: str, key: str, kind: str, target: str) -> None:
    folder, name = posixpath.split(part)
    path = f"{folder}/_rels/{name}.rels"
    relations = parts.get(path, f'<Relationships xmlns="{PKG_REL_NS}"></Relationships>'.encode())
    entry = f'<Relationship Id="{key}" Type="{REL_NS}/{kind}" Target="../{target.removeprefix("xl/")}"/>'
    parts[path] = relations.replace(b"</Relationships>", f"{entry}</Relationships>".encode())
