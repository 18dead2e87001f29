"""The saved maps of firms' own forms, and how a workbook is opened with them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from drafts.batch.intake.fleet import InputChangedError, read_unchanged
from drafts.batch.intake.inputs import LAYOUTS, scan
from drafts.model.findings import NOTE, Finding, RefusalError
from drafts.model.layout_map import LayoutMap
from drafts.reading.formats.files import read_sheets
from drafts.reading.layouts.saved import is_map, read_map


class MapFile(NamedTuple):
    """A workbook in the layouts folder, which may yet turn out to be a survey."""

    source: str
    path: str
    content: str = ""  # its fingerprint

    def read(self) -> LayoutMap | None:
        """The map in this file, or None if it is no map. Raises RefusalError for a map that cannot be used."""
        data = read_unchanged(self.path, self.content)
        try:
            sheets = read_sheets(data, self.source)
        except RefusalError:
            return None  # it is rejected like any other unreadable workbook
        return read_map(sheets, self.source) if is_map(sheets) else None


@lru_cache(maxsize=1)
def maps_in(files: tuple[MapFile, ...]) -> Sequence[LayoutMap]:
    """The maps that these files hold. Each worker reads a run's maps once."""
    return [found for file in files if (found := file.read())]


def read_maps(folder: Path) -> tuple[list[LayoutMap], list[Finding]]:
    """The maps in a layouts folder, and a note for each that cannot be used. For a workbook outside a run."""
    maps, notes = [], []
    for source, file in scan(folder, prefix=f"{LAYOUTS}/").items() if folder.is_dir() else ():
        try:
            maps += [found] if (found := MapFile(source, file.path).read()) else []
        except RefusalError as refusal:
            place = refusal.finding.place
            notes.append(refusal.finding.rated(NOTE).at(place and place._replace(book=source)))
        except InputChangedError:
            continue  # the result says that no saved map was used
    return maps, notes
