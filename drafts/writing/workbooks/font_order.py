"""openpyxl writes a font's properties in an order of its own, which Microsoft's schema refuses."""

from __future__ import annotations

import re

_ORDER = b"b i strike condense extend outline shadow u vertAlign sz color name family charset scheme".split()
_RANKS = {name: rank for rank, name in enumerate(_ORDER)}
_FONT = re.compile(rb"(?<=<font>)(?:<\w+[^<>]*/>)+(?=</font>)")
_PROPERTY = re.compile(rb"(<(\w+)[^<>]*/>)")


def with_fonts_in_order(part: str, xml: bytes) -> bytes:
    def ordered(font: re.Match[bytes]) -> bytes:
        properties = sorted(_PROPERTY.findall(font[0]), key=lambda found: _RANKS.get(found[1], len(_RANKS)))
        return b"".join(element for element, _ in properties)

    return _FONT.sub(ordered, xml) if part == "xl/styles.xml" else xml
