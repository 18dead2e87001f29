"""Real records have exactly the keys that their types declare."""

import json
from collections import defaultdict
from typing import get_args, get_origin, get_type_hints, is_typeddict
from zipfile import ZipFile

import pytest

import drafts
from drafts.model.records.result import FindingRecord, Result, SurveyOf, TankOf
from drafts.model.records.run import Run
from drafts.model.records.voyage import BridgeRecord, CauseRecord, VoyageRecord
from tests import ROOT

KINDS = {"result.json": Result, "voyage.json": VoyageRecord}


def parts_of(value, hint):
    """Each dict within a record, with the type that is declared for it."""
    kind = get_origin(hint) or hint
    if not is_typeddict(kind):
        for item in value if kind is list and isinstance(value, list) else [value]:
            for inner in get_args(hint):
                yield from parts_of(item, inner)
    elif isinstance(value, dict):
        yield kind, value
        for key, inner in get_type_hints(kind).items():
            yield from parts_of(value.get(key), inner)


def keys_by_type(records):
    found = defaultdict(list)
    for name, record in records:
        for kind, part in parts_of(record, KINDS[name]):
            found[kind].append(set(part))
    return found


def stored_by(release):
    with ZipFile(ROOT / "tests" / "released" / f"{release}.zip") as folder:
        names = [(path.rpartition("/")[2], path) for path in folder.namelist()]
        return [(name, json.loads(folder.read(path))) for name, path in names if name in KINDS]


def test_the_example_has_the_keys_that_are_declared(tmp_path):
    drafts.init(tmp_path, example=True)
    load, discharge = (tmp_path / "input" / "example" / f"tern-v02-{port}.xlsx" for port in ("load", "discharge"))
    result, voyage = drafts.compute(discharge, language="ru"), drafts.compare(load, discharge, language="ru")
    found = keys_by_type([("result.json", result), ("voyage.json", voyage)])
    assert {Result, SurveyOf, TankOf, FindingRecord, VoyageRecord, BridgeRecord, CauseRecord} <= found.keys()
    added_elsewhere = {Result: {"run", "marked_file"}, VoyageRecord: {"run", "report"}}
    for kind, parts in found.items():
        assert parts == [get_type_hints(kind).keys() - added_elsewhere.get(kind, set())] * len(parts), kind


@pytest.mark.parametrize("release", ["1.0.1", "1.1.0"])
def test_a_stored_record_has_every_required_key_and_no_unknown_one(release):
    found = keys_by_type(stored_by(release))
    assert {Result, SurveyOf, FindingRecord, VoyageRecord, CauseRecord, Run} <= found.keys()
    for kind, parts in found.items():
        for keys in parts:
            assert kind.__required_keys__ <= keys <= get_type_hints(kind).keys(), kind
