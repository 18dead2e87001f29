"""pandas looks every value up, the live formula repeats it, and no table is stretched."""

import json
import math
import pickle
import random
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import drafts
from drafts.model.figure import Figure
from drafts.model.place import Place
from drafts.model.wording.text import Text
from drafts.tables.block import Block
from drafts.tables.interpolation import between
from drafts.tables.live_formula import with_formula
from drafts.tables.lookup import look_up
from drafts.tables.table import Table
from tests import ROOT
from tests.generators.books import plain_book


def table_of(levels, headings, values):
    levels, values = np.array(levels, float), np.array(values, float)
    block = Block(Place("T", 0, 0), list(range(len(levels))), levels, headings, range(len(headings)), values)
    return Table(Text(["T"] * 3), Text(["L"] * 3), [block], across="trim" if headings[1:] else None)


def tank():
    return table_of([1, 2, 4], [0.0, 2.0], [[10, 14], [20, 28], [60, 80]])


@pytest.mark.parametrize(
    ("level", "trim", "volume", "cells"),
    [
        (4, 2, 80, [(2, 1)]),
        (1 - 1e-12, None, 10, [(0, 0)]),
        (2.5, 0, 30, [(1, 0), (2, 0)]),
        (2, 0.5, 22, [(1, 0), (1, 1)]),
        (3, 1, 47, [(1, 0), (1, 1), (2, 0), (2, 1)]),
    ],
)
def test_values_calculated_by_hand(level, trim, volume, cells):
    found = look_up(tank(), level, trim)
    assert (found.value, found.cells) == (volume, cells)


@pytest.mark.parametrize(("level", "trim"), [(0.999, 1), (4.001, 1), (2, -0.001), (2, 2.001), (math.nan, 1)])
def test_no_table_is_stretched(level, trim):
    found = look_up(tank(), level, trim)
    assert (math.isnan(found.value), found.cells) == (True, [])


def test_a_blank_cell_is_not_bridged():
    table = tank()
    table.frame = table.frame.replace(20, math.nan)
    assert [math.isnan(look_up(table, level, 0).value) for level in (1, 1.5, 2, 3, 4)] == [0, 1, 1, 1, 0]


@pytest.mark.parametrize("seed", range(20))
def test_the_live_formula_gives_what_pandas_gave(seed):
    rng = random.Random(seed)
    levels = np.cumsum([rng.choice([0.01, 0.1, 1.0, 1.1]) for _ in range(8)]).round(2).tolist()
    headings = [-0.5, 0.0, 1.5][: rng.choice([1, 3])]
    table = table_of(levels, headings, [[round(rng.uniform(0, 9000), 2) for _ in headings] for _ in levels])
    for level in [*levels, levels[3] - 1e-12, *(rng.uniform(levels[0], levels[-1]) for _ in range(20))]:
        trim = rng.choice([*headings, rng.uniform(-0.5, 1.5)]) if table.across else None
        found = look_up(table, level, trim)
        figure = with_formula(table, found, Figure(level), None if trim is None else Figure(trim), ())
        # A processor that multiplies and adds in one step may differ in the last bit.
        assert figure.value == found.value == pytest.approx(figure.args[0].value, abs=1e-11)


def test_a_run_takes_its_hydrostatics_and_its_tanks_from_pandas(tmp_path, monkeypatch):
    """When pandas is made to answer a little high, the figures follow it."""
    shutil.copytree(ROOT / "input/vessels", tmp_path / "input/vessels")
    shutil.copy(ROOT / "input/example/tern-v01-load.xlsx", tmp_path / "input/load.xlsx")

    def first_survey():
        between.cache_clear()
        drafts.run(tmp_path / "input", tmp_path / "output", jobs=0, force=True)
        between.cache_clear()
        return json.loads((tmp_path / "output/surveys/load/result.json").read_bytes())["surveys"][0]

    sound, interpolate = first_survey(), pd.Series.interpolate
    monkeypatch.setattr(pd.Series, "interpolate", lambda series, **options: interpolate(series, **options) * 1.0001)
    high = first_survey()
    assert high["table_displacement_t"] == pytest.approx(sound["table_displacement_t"] * 1.0001, abs=0.002)
    assert high["ballast_t"] > sound["ballast_t"] * 1.00005


def test_nothing_else_interpolates():
    sources = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "drafts").rglob("*.py")}
    assert [name for name, text in sources.items() if re.search(r"\.interp(olate)?\(", text)] == ["interpolation.py"]


def test_a_table_that_is_sent_to_another_process_is_not_interpolated_again(monkeypatch):
    table = plain_book().job().tables.hydrostatics.tables["displacement"]
    level = table.first + 0.013
    found, sent = look_up(table, level), pickle.loads(pickle.dumps(table))
    between.cache_clear()
    monkeypatch.setattr(pd.Series, "interpolate", None)
    assert look_up(sent, level) == found
    with pytest.raises(TypeError):
        look_up(sent, level + 0.001)
