"""The `run` part of a stored record: what its folder was made from, and what files it has."""

from typing import TypedDict


class Origin(TypedDict, total=False):
    """All but the stamp are of a survey's folder only."""

    stamp: str  # a hash of all that the folder is made from; empty if it is to be tried again
    content: str  # the workbook's fingerprint
    essence: str  # a hash of what the workbook holds, however it is zipped; empty if the folder has a copy
    ship: list[str | None]  # her IMO number and her name
    vessels: list[str]  # the sources of her vessel workbooks
    maps: list[str] | None  # the saved maps that resemble it; None where no map could change the result
    folder: str
    twin: list[str] | None  # another workbook with its number
    constants: list[float]  # of her earlier surveys


class Seal(Origin, total=False):
    parts: dict[str, str]  # the essence of each .xlsx, by its name
    checksum: str  # of the whole record


class Run(Seal):
    files: dict[str, str]  # the hash of each, by its name


class RunBrief(Seal, total=False):
    """What is kept in memory of each folder."""

    files: list[str]  # with the translations that were added later
