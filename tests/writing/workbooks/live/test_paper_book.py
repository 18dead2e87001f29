"""The form's tank list: a paper book's values, the edges of her own tables, and the page that is signed."""

import shutil

import pytest

import drafts
from drafts.api.single import _job
from drafts.checks.compute import compute
from drafts.writing.report_forms import filled_forms
from tests.generators.books import Book, steps
from tests.generators.form_filling import Form, calculated_pages
from tests.support.live_form import blank, hydrostatics, survey

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
ROWS = {"book_level_1": "1.2", "book_level_2": "1,3", "book_volume_11": "100", "book_volume_21": "110"}
FOUR = ROWS | {"book_trim_1": "1", "book_trim_2": "2", "book_volume_12": "96", "book_volume_22": "104"}
# At a trim of exactly 1.5 m. The volumes were calculated by hand.
SOUND = {
    "FPT": (FOUR | {"level": "1.225"}, 100.25),
    "WBT 1P": (FOUR | {"level": "1.3", "book_heel": "-0.5", "liquid_density": "1010"}, 106.5),
    "WBT 1S": (FOUR | {"level": "1.25", "book_trim_1": None, "book_trim_2": None}, 104),  # the heading's 1.25 and 2.5
    "WBT 2P": (ROWS | {"level": "1.28"}, 108),
    "WBT 2S": (FOUR | {"level": "1.2", "book_trim_1": "0", "book_trim_2": "1.45"}, 96),
    "WBT 3P": (FOUR | {"level": "1.22", "book_level_1": "1.3", "book_level_2": "1.2"}, 105.2),
    "WBT 3S": (ROWS | {"level": "1.21", "book_trim_1": "1.5"}, 101),
    "APT": ({"level": "9", "volume": "500"}, 500),
}
UNSOUND = {
    "above": ({"level": "1.31"}, "paper-book"),
    "by_the_head": ({"book_trim_1": "-1", "book_trim_2": "-2"}, "paper-book"),
    "same_row": ({"book_level_2": "1.2", "level": "1.2"}, "paper-book"),
    "three_values": ({"book_volume_22": None}, "value-missing"),
    "no_sounding": ({"level": None}, "value-missing"),
}
# Her table runs from 0.05 to 3 m and up to a trim of 2 m: the sounding, the trim, the volume, and what a run tells.
EDGES = {
    "pressed": (3.4, 1.5, 308.5, "tank-pressed-up", "taken as full"),
    "low": (0.02, 1.5, 13.5, "table-edge", "lowest row"),
    "past": (1, 2.08, 108, "table-edge", "last column"),
    "far_above": (3.6, 1.5, None, "outside-table", "Waiting for tank WBT 1P"),
    "far_past": (1, 2.2, None, "outside-table", "Waiting for tank WBT 1P"),
}


def typed_in(form, tanks, trim=1.5):
    """A job with these rows of ballast tanks at its first survey."""
    values = survey(0) | {"starting_ballast": None}
    for end, rise in (("forward", -0.5), ("midship", 0), ("after", 0.5)):
        values[f"starting_marks_{end}"] = values[f"finishing_marks_{end}"] = 0
        values |= {f"starting_{end}_{side}": 4.5 + rise * trim for side in ("port", "starboard")}
    sheet, top, _ = form.spot("hydrostatics")
    for row, tenth in enumerate(range(35, 110), top):
        values |= {(sheet, row, at): value for at, value in enumerate(hydrostatics(tenth / 10, "midship, aft +"), 1)}
    sheet, top, names = form.spot("tanks_ballast")
    heading = {"liquid_density": "1.02", "book_trim_1": "1.25", "book_trim_2": "2.5"}
    for row, (name, cells) in enumerate({None: heading, **tanks}.items(), top - 1):
        values |= {(sheet, row, form.spot(f"starting_tank_{key}")[2]): value for key, value in cells.items()}
        values |= {(sheet, row, names): name} if name else {}
    return values


def her_form(folder):
    table = [[level, *(10 + 100 * level - trim for trim in (0, 1, 2))] for level in [0.05, *steps(0.1, 3, 0.1)]]
    book = Book({"Form B": [["Vessel", "INVENTED SKUA"], ["Trim sign", "stern +"]]})
    book.add("WBT 1P", ["Tank", "WBT 1P"], [], ["Volume (m3)"], ["Sounding (m)", 0, 1, 2], *table)
    (folder / "input/vessels").mkdir(parents=True)
    book.save(folder / "input/vessels/skua.xlsx")
    return Form(drafts.new(folder / "hers.xlsx", ship="Invented Skua", input=folder / "input").read_bytes())


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """By the name of a case: a run's result, the form's cargo, and all the words on its page."""
    folder, form = tmp_path_factory.mktemp("paper"), Form(blank())
    paths = [form.save(folder / "sound.xlsx", typed_in(form, {name: row for name, (row, _) in SOUND.items()}))]
    for name, (change, _) in UNSOUND.items():
        paths.append(form.save(folder / f"{name}.xlsx", typed_in(form, {"WBT 7S": FOUR | {"level": "1.25"} | change})))
    hers = her_form(folder)
    for name, (level, trim, *_) in EDGES.items():
        paths.append(hers.save(folder / f"{name}.xlsx", typed_in(hers, {"WBT 1P": {"level": level}}, trim)))
    _, row, column = form.spot("cargo")
    cases = {}
    for path, page in zip(paths, calculated_pages(paths, folder), strict=True):
        result = drafts.compute(path, vessels=folder / "input/vessels" if path.stem in EDGES else None)
        cargo = page[row - 1][column - 1]
        cases[path.stem] = result, float(cargo) if cargo else None, str(page)
    return cases


def codes(result):
    return {item["code"] for item in result["findings"]}


def test_a_run_and_the_form_interpolate_the_values_of_a_paper_book(both):
    result, cargo, words = both["sound"]
    tanks = {tank["name"]: tank for tank in result["surveys"][0]["tanks"]}
    assert {name: tank["volume_m3"] for name, tank in tanks.items()} == {
        name: expected[1] for name, expected in SOUND.items()
    }
    assert (tanks["FPT"]["density"], tanks["WBT 1P"]["density"]) == (1.02, 1.01)
    assert cargo == pytest.approx(result["cargo_t"], abs=0.0005)
    assert {"table-edge", "paper-book-no-trim"} <= codes(result)
    assert ("last column was used: WBT 2S" in words, "for trim: WBT 2P" in words) == (True, True)


@pytest.mark.parametrize("name", UNSOUND)
def test_values_that_are_not_whole_or_not_round_the_reading_give_no_figure(both, name):
    result, cargo, words = both[name]
    assert (result["cargo_t"], cargo) == (None, None)
    assert UNSOUND[name][1] in codes(result)
    assert "Waiting for tank WBT 7S" in words


@pytest.mark.parametrize("name", EDGES)
def test_at_the_edge_of_her_table_the_form_does_as_a_run_does(both, name):
    (result, cargo, words), (_, _, volume, code, told) = both[name], EDGES[name]
    assert (code in codes(result), told in words) == (True, True)
    if volume is None:
        assert (result["cargo_t"], cargo) == (None, None)
    else:
        assert result["surveys"][0]["tanks"][0]["volume_m3"] == volume
        assert cargo == pytest.approx(result["cargo_t"], abs=0.0005)


def test_form_d_shows_the_values_from_the_book(tmp_path):
    form = Form(blank())
    path = form.save(tmp_path / "job.xlsx", typed_in(form, {"WBT 1P": SOUND["WBT 1P"][0]}))
    soundings = next(printed for printed in filled_forms(compute(_job(path, None)[0])) if printed.key == "D1")
    rows = [[value and value.value for value in row.values] for row in soundings.grids[1].rows]
    assert rows == [[1.2, 1, 100, 2, 96, -0.5], [1.3, None, 110, None, 104, None]]


@pytest.mark.parametrize("language", ["ru", "uk"])
def test_the_book_columns_are_read_in_every_language(tmp_path, language):
    form = Form(blank((language,)))
    result = drafts.compute(form.save(tmp_path / "job.xlsx", typed_in(form, {"WBT 1P": SOUND["WBT 1P"][0]})))
    volumes = [tank["volume_m3"] for survey in result["surveys"] for tank in survey["tanks"]]
    assert volumes == [106.5], result["findings"]
