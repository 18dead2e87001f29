"""The account of a workbook's numbers: each is used, checked, or set aside by a rule that has a name."""

from __future__ import annotations

from typing import NamedTuple

from drafts.model.place import Place

USED, CHECKED, SET_ASIDE, UNUSED = ("used", "checked", "set_aside", "unused")
READ, TABLE = "read", "table"  # until the calculation has shown which of these cells it depends on


class Entry(NamedTuple):
    """A block of cells whose numbers had one fate."""

    use: str
    first: Place
    last: Place
    rule: str = ""  # why it was set aside

    @property
    def range(self) -> str:
        return self.first.cell if self.first == self.last else f"{self.first.cell}:{self.last.cell}"
