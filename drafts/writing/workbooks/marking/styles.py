"""Adds cell styles to a workbook. Those that it has keep their numbers."""

from __future__ import annotations

from copy import deepcopy

from drafts.writing.workbooks.excel import INPUT
from drafts.writing.workbooks.font_order import with_fonts_in_order
from drafts.writing.workbooks.marking.package import Element, Package, added

STYLES = "xl/styles.xml"


class Styles:
    def __init__(self, package: Package) -> None:
        package.parts[STYLES] = with_fonts_in_order(STYLES, package.parts[STYLES])  # if openpyxl wrote the original
        root = package.tree(STYLES)
        self.fonts, self.fills, self.styles = (root.findall(f"{{*}}{tag}")[0] for tag in ("fonts", "fills", "cellXfs"))
        self._made: dict[tuple[object, ...], int] = {}
        while len(self.fills) < 2:  # Excel keeps the first two for itself
            added(added(self.fills, "fill"), "patternFill", patternType="gray125" if len(self.fills) > 1 else "none")

    def coloured(self, style: int, colour: str) -> int:
        """The number of a style like that one, with this fill. Its letters are black: white would not show."""
        if (key := (style, colour)) not in self._made:
            copy = deepcopy(self.styles[style if style < len(self.styles) else 0])
            font = deepcopy(self.fonts[min(int(copy.get("fontId", "0")), len(self.fonts) - 1)])
            for ink in font.findall("{*}color"):
                font.remove(ink)
            self.fonts.append(font)
            self.styles.append(copy)
            self._made[key] = self._finished(copy, colour)
        return self._made[key]

    def listed(self, colour: str = "", *, bold: bool = False, link: bool = False, indent: int = 0) -> int:
        """The number of a style for the first sheet's wrapped text."""
        if (key := (colour, bold, link, indent)) not in self._made:
            font = added(self.fonts, "font")
            if bold:
                added(font, "b")
            if link:
                added(font, "u")
            added(font, "sz", val=10)
            if link:
                added(font, "color", rgb=_opaque(INPUT["font_color"]))
            added(font, "name", val="Arial")
            style = added(self.styles, "xf", numFmtId=0, fillId=0, borderId=0, applyAlignment=1)
            added(style, "alignment", horizontal="left", vertical="top", wrapText=1, indent=indent)
            self._made[key] = self._finished(style, colour)
        return self._made[key]

    def _finished(self, style: Element, colour: str) -> int:
        """The number of the last style, which gets the last font and this fill."""
        style.attrib.update({"fontId": str(len(self.fonts) - 1), "applyFont": "1"})
        if colour:
            added(added(added(self.fills, "fill"), "patternFill", patternType="solid"), "fgColor", rgb=_opaque(colour))
            style.attrib.update({"fillId": str(len(self.fills) - 1), "applyFill": "1"})
        for group in (self.fonts, self.fills, self.styles):
            group.set("count", str(len(group)))
        return len(self.styles) - 1


def _opaque(colour: str) -> str:
    return colour.replace("#", "FF")
