"""A package may name its parts as it likes. Its readers expect Excel's names, so the parts are given those."""

from __future__ import annotations

import io
import posixpath
from collections.abc import Mapping
from urllib.parse import quote, unquote
from xml.etree import ElementTree
from zipfile import ZipFile, ZipInfo, is_zipfile

from drafts.reading.formats.spreadsheets.packages import repacked

_CONTENT_TYPES = "[Content_Types].xml"
_ONE_OF_A_KIND = ("styles", "sharedStrings")
_SHEETS = ("worksheet", "chartsheet", "dialogsheet")


def with_usual_names(data: bytes) -> bytes:
    """The same package with its parts named as Excel names them; `data` itself if they are, or if it is no package."""
    if not data.startswith(b"PK") or not is_zipfile(io.BytesIO(data)):
        return data
    with ZipFile(io.BytesIO(data)) as archive:
        if any("\\" in part.orig_filename for part in archive.infolist()):
            return with_usual_names(repacked(archive, {}))
        new_names = {old: new for old, new in _usual_names(archive).items() if old != new}
        return _renamed(archive, new_names) if new_names else data


def _links_part(part: str) -> str:
    """The name of the part that lists what `part` refers to.

    >>> _links_part("xl/workbook.xml"), _links_part("")
    ('xl/_rels/workbook.xml.rels', '_rels/.rels')
    """
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _linked_part(part: str, target: str, names: Mapping[str, str]) -> str:
    """The part that a link from `part` leads to. `names` has the package's parts by their names in small letters."""
    path = posixpath.normpath(posixpath.join(posixpath.dirname(part), target.replace("\\", "/"))).lstrip("/")
    return names.get(path.casefold()) or names.get(unquote(path).casefold(), path)


def _links(archive: ZipFile, part: str) -> list[tuple[str, str]]:
    """The kind and the name of each part that `part` refers to."""
    names = {name.casefold(): name for name in archive.namelist()}
    if (listing := names.get(_links_part(part).casefold())) is None:
        return []
    links = ElementTree.fromstring(archive.read(listing))
    found = [(link.get("Type", ""), _linked_part(part, link.get("Target", ""), names)) for link in links]
    return [(kind.rpartition("/")[2], name) for kind, name in found if name.casefold() in names]


def _usual_names(archive: ZipFile) -> dict[str, str]:
    main = next((name for kind, name in _links(archive, "") if kind == "officeDocument"), "")
    links = _links(archive, main) if main else []
    if not any(kind in _SHEETS for kind, _ in links):  # a text document, say
        return {}
    suffix = ".bin" if main.lower().endswith(".bin") else ".xml"
    names = {main: f"xl/workbook{suffix}"}
    for number, (kind, name) in enumerate(links):
        if kind in _ONE_OF_A_KIND:
            names[name] = f"xl/{kind}{suffix}"
        elif kind in _SHEETS and not name.startswith(f"xl/{kind}s/"):
            names[name] = f"xl/{kind}s/moved{number}{suffix}"
    return names


def _renamed(archive: ZipFile, new_names: Mapping[str, str]) -> bytes:
    names = {name.casefold(): name for name in archive.namelist()}
    owners = {_links_part(name).casefold(): name for name in ("", *names.values())}
    parts, moved = dict[str, bytes](), dict[str, bytes]()
    for name in names.values():
        content, new_name = archive.read(name), new_names.get(name, name)
        if (owner := owners.get(name.casefold())) is not None:
            content = _relinked(content, owner, names, new_names)
            new_name = _links_part(new_names.get(owner, owner))
        elif name == _CONTENT_TYPES:
            content = _retyped(content, names, new_names)
        (parts if new_name == name else moved)[new_name] = content
    with ZipFile(packed := io.BytesIO(), "w") as copy:
        for name, content in (parts | moved).items():  # a part that is in use replaces a stray one of that name
            copy.writestr(ZipInfo(name), content)
    return packed.getvalue()


def _relinked(xml: bytes, owner: str, names: Mapping[str, str], new_names: Mapping[str, str]) -> bytes:
    links, folder = ElementTree.fromstring(xml), posixpath.dirname(new_names.get(owner, owner))
    for link in links:
        if link.get("TargetMode") != "External":
            old = _linked_part(owner, link.get("Target", ""), names)
            link.set("Target", quote(posixpath.relpath(f"/{new_names.get(old, old)}", f"/{folder}"), safe="/%"))
    return _unprefixed(links)


def _retyped(xml: bytes, names: Mapping[str, str], new_names: Mapping[str, str]) -> bytes:
    types = ElementTree.fromstring(xml)
    for entry in types.iterfind("{*}Override"):
        if new_name := new_names.get(_linked_part("", entry.get("PartName", ""), names)):
            entry.set("PartName", f"/{new_name}")
    return _unprefixed(types)


def _unprefixed(root: ElementTree.Element) -> bytes:
    """Its XML with one default namespace: some readers know these lists in no other spelling."""
    root.set("xmlns", root.tag[1:].partition("}")[0])
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return ElementTree.tostring(root, encoding="unicode").encode()
