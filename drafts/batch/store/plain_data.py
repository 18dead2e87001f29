"""What the caches keep, as JSON. Unlike a pickle it runs no code, so it may lie in a folder that others can write."""

from __future__ import annotations

import json
from base64 import b64decode, b64encode
from datetime import date, datetime
from typing import Any

import numpy as np

from drafts.model.figure import Figure
from drafts.model.findings import Finding
from drafts.model.place import Place, Printed
from drafts.model.survey import Fields, MarksRow, Stage
from drafts.model.wording.text import Text
from drafts.reading.jobs import Vessel
from drafts.reconcile.diagnosis.case import Hypothesis
from drafts.reconcile.gap import Shift
from drafts.tables.block import Block
from drafts.tables.ship import Declared, Hydrostatics, ShipTables, TankTables
from drafts.tables.table import Doubt, Table, frame_of

FORMAT = 4  # raise it when a record changes its attributes, so that what was kept before is not read
_ROWS: dict[str, Any] = {kind.__name__: kind for kind in (Place, Printed, MarksRow, Doubt, Declared, Stage, Shift)}
_RECORDS = {
    kind.__name__: kind
    for kind in (Vessel, Fields, Figure, Finding, Text, ShipTables, Hydrostatics, TankTables, Table, Block, Hypothesis)
}
_GROUPS = {kind.__name__: kind for kind in (list, tuple, set)}
_DAYS: dict[str, type[date]] = {"date": date, "datetime": datetime}


def to_json(whole: Vessel | list[Hypothesis]) -> bytes:
    """`whole` as JSON. Raises TypeError if it holds a kind of value that is not listed here.

    All but a number or a string becomes a list that opens with its kind. A record stands once, and is then referred
    to by its number: the cells of one fault must still share one finding.
    """
    records: list[Any] = []
    numbers: dict[int, int] = {}

    def plain(value: Any) -> Any:
        kind = type(value).__name__
        if value is None or isinstance(value, str | int | float):
            return value
        if kind in _GROUPS or kind in _ROWS:
            return [kind, *map(plain, value)]
        if kind == "dict":
            return [kind, *(plain(part) for pair in value.items() for part in pair)]
        if kind in _DAYS:
            return [kind, value.isoformat()]
        if kind == "ndarray" and value.dtype == float:
            return [kind, b64encode(value.astype("<f8").tobytes()).decode(), *value.shape]
        if kind == "DataFrame":
            return [kind, *(plain(part.to_numpy(float)) for part in (value.index, value.columns, value))]
        if kind not in _RECORDS:
            raise TypeError(kind)
        if id(value) not in numbers:
            names = getattr(value, "__slots__", None) or value.__getstate__()
            records.append([kind, {name: plain(getattr(value, name)) for name in names}])
            numbers[id(value)] = len(records) - 1
        return ["record", numbers[id(value)]]

    top = plain(whole)
    return json.dumps([records, top], separators=(",", ":")).encode()


def from_json(text: bytes) -> Any:
    """What `to_json` was given."""
    records: list[Any] = []

    def restored(value: Any) -> Any:
        if type(value) is not list:
            return value
        kind, parts = value[0], [restored(part) if type(part) is list else part for part in value[1:]]
        if kind == "record":
            return records[parts[0]]
        if kind == "dict":
            return dict(zip(parts[::2], parts[1::2], strict=True))
        if kind == "ndarray":
            return np.frombuffer(b64decode(parts[0]), "<f8").astype(float).reshape(parts[1:])
        if kind == "DataFrame":
            return frame_of(*parts)
        if kind in _DAYS:
            return _DAYS[kind].fromisoformat(parts[0])
        return _ROWS[kind](*parts) if kind in _ROWS else _GROUPS[kind](parts)

    listed, top = json.loads(text)
    for kind, attributes in listed:
        records.append(record := object.__new__(_RECORDS[kind]))
        for name, value in attributes.items():
            object.__setattr__(record, name, restored(value))
    return restored(top)
