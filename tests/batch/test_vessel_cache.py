"""A ship's tables are read once, and what is kept of them is plain data that may be lost."""

import json

import numpy as np
import pandas as pd
import pytest

from drafts.batch.intake import fleet
from drafts.batch.store.plain_data import from_json, to_json
from drafts.reading.jobs import read_vessel
from tests import ROOT
from tests.generators.yards import line_printer_pdf
from tests.support.run import vessel_and_survey


def laid_bare(value):
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, pd.DataFrame):
        return [laid_bare(part.to_numpy()) for part in (value.index, value.columns, value)]
    if isinstance(value, dict):
        return [(key, laid_bare(item)) for key, item in value.items()]
    if isinstance(value, list | tuple):
        return type(value), list(map(laid_bare, value))
    if type(value).__module__.startswith("drafts"):
        names = getattr(value, "__slots__", None) or value.__getstate__()
        return type(value), [(name, laid_bare(getattr(value, name))) for name in names]
    return float(value).hex() if isinstance(value, float) else value


def faulty_vessel():
    book, _ = vessel_and_survey()
    book["Hydrostatics"][-3][1] *= 10
    book["Hydrostatics"][-6][2] = "l2.5"
    return book


def test_a_vessel_comes_back_as_she_was_read(tmp_path):
    faulty = faulty_vessel().save(tmp_path / "plover.xlsx").read_bytes()
    example = (ROOT / "input/vessels/example-tern.xlsx").read_bytes()
    for files in ({"tern.xlsx": example}, {"plover.xlsx": faulty, "book.pdf": line_printer_pdf(2, pages=2, rows=20)}):
        vessel = read_vessel(files)
        assert laid_bare(from_json(to_json(vessel))) == laid_bare(vessel)
    assert [any(getattr(table, part) for table in vessel.tables) for part in ("doubts", "faults")] == [True, True]


@pytest.mark.parametrize(("fate", "readings"), [("kept", 1), ("cut short", 2), ("deleted", 2), ("forced", 2)])
def test_a_corrected_survey_does_not_read_her_tables_again(office, monkeypatch, fate, readings):
    vessel, survey = vessel_and_survey()
    office.drop("vessels/plover.xlsx", vessel)
    office.drop("a.xlsx", survey)
    reads, read = [], fleet.read_vessel
    monkeypatch.setattr(fleet, "read_vessel", lambda *arguments: reads.append(1) or read(*arguments))
    office.run()
    (kept,) = office.output.glob(".drafts/vessels/*")
    assert json.loads(kept.read_bytes().partition(b"\n")[2])[0][-1][0] == "Vessel"
    if fate == "cut short":
        kept.write_bytes(kept.read_bytes()[:-9])
    elif fate == "deleted":
        kept.unlink()
    office.drop("a.xlsx", survey.set("Port", "Another Port"))
    assert "a.xlsx" in office.run(force=fate == "forced").computed
    assert (len(reads), office.results()["a.xlsx"]["cargo_t"]) == (readings, 39080)


def test_only_the_present_vessels_are_kept(office):
    for light_ship in (10000, 10100):
        office.drop("vessels/plover.xlsx", vessel_and_survey(light_ship)[0])
        office.run()
    assert len(list(office.output.glob(".drafts/vessels/*"))) == 1
