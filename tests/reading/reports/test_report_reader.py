"""Another party's report of bare values is read as deep as its own sums bear out. The ship is invented."""

import random

import pytest

import drafts
from tests.generators.books import Book

CARGO = 20_950.0  # (31 000 − 1 050) − (15 000 − 6 000)
SUMMARY = {
    "Displacement after trim": (15_375.0, 31_775.0),
    "Dock water density": (1.0, 1.0),
    "Displacement after density": (15_000.0, 31_000.0),
    "Ballast": (5_200.5, 310.25),
    "Fresh water": (180.0, 150.5),
    "Fuel oil": (619.5, 589.25),
    "Total deductibles": (6_000.0, 1_050.0),
    "Net displacement": (9_000.0, 29_950.0),
}
HEAD = [["Draught survey"], ["Vessel", "INVENTED TERN"], []]


def abreast(lines):
    return [[None, "Initial", "Final"], *([label, *figures] for label, figures in lines.items())]


def stacked(lines):
    titles = enumerate(("Initial", "Final"))
    return [
        row for at, title in titles for row in ([title], *([key, figures[at]] for key, figures in lines.items()), [])
    ]


@pytest.fixture
def read(tmp_path):
    def compute(rows):
        path = tmp_path / "theirs.xlsx"
        path.write_bytes(Book({"Report": [*HEAD, *rows]}).bytes())
        return drafts.compute(path)

    return compute


def alarms(result):
    return [item["cell"] for item in result["findings"] if item["severity"] != "note"]


@pytest.mark.parametrize("laid_out", [abreast, stacked])
@pytest.mark.parametrize("seed", range(3))
def test_an_unknown_language_gets_as_far_as_its_sums(read, laid_out, seed):
    rng = random.Random(seed)
    words = ["".join(rng.choice("bgjkvz") + rng.choice("aeiou") for _ in range(4)) for _ in range(len(SUMMARY) + 1)]
    result = read([*laid_out(dict(zip(words, SUMMARY.values(), strict=False))), [words[-1], CARGO]])
    assert (result["basis"], result["cargo_t"], alarms(result)) == ("reported", CARGO, [])
    assert [survey["net_displacement_t"] for survey in result["surveys"]] == [9_000, 29_950]


def test_figures_may_be_text_and_the_cargo_a_sentence(read):
    texts = {key: [f"{figure:.3f} t".replace(".", ",") for figure in figures] for key, figures in SUMMARY.items()}
    del texts["Dock water density"]
    result = read([*stacked(texts), ["We find that the cargo loaded is 20 950,000 tonnes."]])
    assert (result["cargo_t"], result["operation"], alarms(result)) == (CARGO, "loading", [])


def test_a_labelled_cargo_is_not_given_up_for_a_figure_that_fits(read):
    result = read([*stacked(SUMMARY), ["Cargo loaded", CARGO + 100], ["Zuvabe", CARGO]])
    assert (result["cargo_t"], alarms(result)) == (CARGO + 100, ["B24"])


def test_a_certificate_may_state_its_tonnage_in_a_sentence(read):
    result = read([["We certify that the cargo discharged was 20,950.5 MT."]])
    assert (result["basis"], result["cargo_t"], result["surveys"]) == ("reported", 20_950.5, [])


def test_two_tonnages_get_one_error_and_no_cargo(read):
    result = read([["The cargo loaded was 20,950.5 MT."], ["The cargo discharged was 20,800.5 MT."]])
    assert (result["cargo_t"], [item["code"] for item in result["findings"]]) == (None, ["report-unread"])


def test_a_stowage_plan_states_no_surveyed_cargo(read):
    assert read([["Stowage plan"], ["The cargo is 20,950.5 MT."]])["cargo_t"] is None


@pytest.mark.parametrize(
    "rows",
    [
        [["Against a B/L weight of 20,900 MT, the wheat loaded by draught survey was found to be 20,950 MT."]],
        [["She discharged a cargo said to weigh 20,900 MT. Our draught surveys gave 20,950 MT."]],
        [["Cargo loaded: 20,619.1 long tons (20,950 metric tons)"]],
        [[None, "Long tons", "Metric tons"], ["Cargo by draught survey", 20_619.1, 20_950]],
    ],
)
def test_the_surveyed_tonnes_are_told_from_other_tonnages(read, rows):
    assert read(rows)["cargo_t"] == CARGO


@pytest.mark.parametrize("words", ["Commercial invoice 7", "In the swell no draught survey could be made."])
def test_a_tonnage_that_was_not_surveyed_is_not_taken(read, words):
    assert read([[words], ["Cargo loaded: 20,950 MT"]])["status"] == "rejected"


def test_sums_that_no_ship_could_have_do_not_outrank_the_stated_cargo(read):
    chance = {"Upper": (325.5, 337.3), "Depth": (10.2, 10.3), "Lower": (315.3, 327.0)}
    assert read([*abreast(chance), ["Memo", 11.7], ["Cargo loaded: 20,950 MT"]])["cargo_t"] == CARGO


def test_a_wrong_density_line_is_a_reservation_where_the_other_survey_shows_the_tables_water(read):
    wrong = SUMMARY | {"Displacement after density": (15_000.0, 31_090.0), "Net displacement": (9_000.0, 30_040.0)}
    result = read([*abreast(wrong), ["Cargo loaded", 21_040]])
    told = [(item["cell"], item["tonnes_t"]) for item in result["findings"] if item["severity"] == "reservation"]
    assert told == [("C7", pytest.approx(90))]
