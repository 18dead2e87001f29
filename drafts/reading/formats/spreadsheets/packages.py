"""What .xlsx and .xlsb share: a zip of parts, whose values calamine reads.

calamine gives error cells and formulas without a result as blanks, and allocates the whole rectangle
up to the farthest cell. So each sheet's part is looked over first.
"""

from __future__ import annotations

import io
import posixpath
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import cast
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from drafts.reading.formats.sheet import Cell, Sheet, Span, check_limit

_UNPACKED_ONCE = 20_000_000  # bytes: up to this, calamine gets the sheets as they were unpacked here


@dataclass
class SheetOverview:
    """What calamine does not tell about a sheet. Cells go by their addresses."""

    cells: int = 0
    broken: dict[tuple[int, int], Cell] = field(default_factory=dict)
    percent: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[Span] = field(default_factory=list)
    # Only for a sheet with a stray far cell: its part with the gaps closed up, and the addresses kept.
    compact: bytes | None = None
    row_numbers: list[int] = field(default_factory=list)
    column_numbers: list[int] = field(default_factory=list)


def is_sparse(rows: int, columns: int, cells: int) -> bool:
    return rows * columns > max(4 * cells, 20_000)


def relationships(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts that `part` refers to, by their ids."""
    folder, name = posixpath.split(part)
    names = {other.casefold(): other for other in archive.namelist()}
    targets = {}
    for link in ElementTree.fromstring(archive.read(names[posixpath.join(folder, "_rels", f"{name}.rels")])):
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        targets[link.attrib["Id"]] = names.get(target.casefold(), target)
    return targets


def read_package(
    data: bytes, archive: ZipFile, parts: dict[str, str], look_over: Callable[[bytes], SheetOverview]
) -> list[Sheet]:
    """The worksheets. `parts` gives the part of each sheet by the sheet's name."""
    check_limit("sheets", len(parts))
    overviews: dict[str, SheetOverview] = {}
    ready: dict[str, bytes] = {}
    unpack_once = sum(entry.file_size for entry in archive.infolist()) < _UNPACKED_ONCE
    for name, part in parts.items():
        overviews[name] = look_over(content := archive.read(part))
        check_limit("cells", sum(overview.cells for overview in overviews.values()))
        if unpack_once or overviews[name].compact:
            ready[part] = overviews[name].compact or content
    sheets, area = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(repacked(archive, ready) if ready else data)) as workbook:
        for meta in workbook.sheets_metadata:
            if meta.typ != SheetTypeEnum.WorkSheet:
                continue
            values, overview = workbook.get_sheet_by_name(meta.name), overviews[meta.name]
            bottom, right = values.end or (0, 0)
            check_limit("area", area := area + (bottom + 1) * (right + 1))
            rows = cast("list[list[Cell]]", values.to_python(skip_empty_area=False))
            sheets.append(_completed(Sheet(meta.name, rows, hidden=meta.visible != SheetVisibleEnum.Visible), overview))
    return sheets


def _completed(sheet: Sheet, overview: SheetOverview) -> Sheet:
    sheet.hidden_rows, sheet.merged = overview.hidden_rows, overview.merged
    sheet.row_numbers, sheet.column_numbers = overview.row_numbers, overview.column_numbers
    down, across = (
        {number: at for at, number in enumerate(axis)} for axis in (sheet.row_numbers, sheet.column_numbers)
    )
    for row, column in overview.percent:
        at = down.get(row, row), across.get(column, column)
        if isinstance(share := sheet.at(*at), float | int):
            sheet.put(*at, f"{share * 100:.10g}%")
    for (row, column), cell in overview.broken.items():
        sheet.put(down.get(row, row), across.get(column, column), cell)
    return sheet


def repacked(archive: ZipFile, replacements: dict[str, bytes]) -> bytes:
    """The archive with these parts replaced. Its parts are named with forward slashes, whatever they had."""
    packed = io.BytesIO()
    with ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name.replace("\\", "/"), replacements.get(name) or archive.read(name))
    return packed.getvalue()
