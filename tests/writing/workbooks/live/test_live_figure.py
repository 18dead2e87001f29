"""On everyday jobs the one-page form, recalculated by LibreOffice, gives a run's figure and its cautions."""

import shutil
import subprocess
from functools import cache

import openpyxl
import pytest

import drafts
from drafts.writing.workbooks.live.live_form import live_form
from tests.generators.form_filling import Form
from tests.support.live_form import hydrostatics, survey

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
LOADING, DISCHARGING = survey(0), survey(4)  # both with the LCF from midship, aft +
MARKS = [(0, "1.8 A", 0.4, "9,4 F"), (9.75, -1.2, 0.4, -1.5), (5, 0.6, 0.4, -5)]
NO_MARKS = {key: None for key in LOADING if "_marks_" in key}


def part_loaded(stage, draught):
    """The finishing survey's lines under another survey, at about that draught."""
    lines = {key.replace("finishing", stage): value for key, value in LOADING.items() if key.startswith("finishing")}
    return lines | {key: round(lines[key] + draught - 9.8, 2) for key in lines if key.endswith(("port", "board"))}


def unfinished(values):
    return {key: value for key, value in values.items() if not key.startswith("finishing")}


def with_marks(rows):
    return {"marks": rows}


def with_rows(change):
    return {"hydrostatics": [change(hydrostatics(tenth / 10, "midship, aft +")) for tenth in range(20, 120)]}


def in_ranges(form, tables):
    """The values of these tables, by the cells of their defined names."""
    spots = {}
    for name, rows in tables.items():
        sheet, top, left = form.spot(name)
        for row, values in enumerate(rows, top):
            spots |= {(sheet, row, column): value for column, value in enumerate(values, left)}
    return spots


def lettered(row):
    return [*row[:3], f"{abs(row[3]):.2f} {'A' if row[3] > 0 else 'f'}", row[4]]


SECOND = LOADING | part_loaded("intermediate_2", 8)
FUEL = {"finishing_fuel_oil": None, "finishing_fuel_oil_consumed": 12.5}
GIVEN = {
    "parcels": (SECOND | part_loaded("intermediate_1", 7), None),
    "passed_over": (SECOND | FUEL | {"finishing_fuel_oil_received": "100+50"}, None),
    "interim": (unfinished(SECOND) | {"target_draught": 10}, None),
    "short_book": (LOADING, with_rows(lambda row: row if row[0] <= 10 else [None] * 5)),
    "metre_rows": (LOADING, with_rows(lambda row: row if row[0] % 1 == 0 else [None] * 5)),
    "half_metre_rows": (LOADING, with_rows(lambda row: row if row[0] % 0.5 == 0 else [None] * 5)),
    "gap_at_the_mtc": (LOADING, with_rows(lambda row: [None] * 5 if 10 < row[0] < 10.8 else row)),
    "marks_far_inboard": (LOADING | {"finishing_marks_after": -60}, None),
    "other_cargo": (DISCHARGING | {"other_cargo": 700}, None),
    "marks": (LOADING | NO_MARKS | {"finishing_marks_midship": -1}, with_marks(MARKS)),
    "letters": (LOADING | {"lcf_origin": None}, with_rows(lettered)),
    "carried_back": (LOADING | {"starting_fuel_oil": None, "finishing_fuel_oil_consumed": 20}, None),
}
WAITED_FOR = {
    "no_mark": (LOADING | NO_MARKS, with_marks(MARKS[1:]), "Marks"),
    "marks_twice": (LOADING | NO_MARKS, with_marks([*MARKS, (0, 3, 0.4, -9.4)]), "Marks"),
    "marks_in_centimetres": (LOADING | {"finishing_marks_forward": 80}, None, "too large"),
    "marks_far_outboard": (LOADING | {"starting_marks_after": 46}, None, "too large"),
    "listed_marks_far": (LOADING | NO_MARKS, with_marks([(0, 1.8, 0.4, -94)]), "too large"),
    "one_letter": (LOADING, with_rows(lambda row: lettered(row) if row[0] == 3 else row), "its letter"),
    "row_twice": (LOADING, with_rows(lambda row: [9.8, 45100, *row[2:]] if row[0] == 2 else row), "twice"),
    "overdrawn": (LOADING | FUEL | {"finishing_fuel_oil_consumed": 600}, None, "Stores"),
    "half_intermediate": (
        SECOND | {"intermediate_2_after_port": None, "intermediate_2_after_starboard": None},
        None,
        "Intermediate 2",
    ),
    "begun": (unfinished(SECOND) | {"finishing_ballast": 100}, None, "Finishing"),
}


def her_form(folder):
    """Her book has the row 6.50 m twice, and her marks change with draught."""
    (folder / "input/vessels").mkdir(parents=True)
    book = openpyxl.Workbook()
    for row in (("Vessel", "INVENTED SKUA"), ("LBP", 180), ("Distance marks forward pp.", 7)):
        book.active.append(row)
    table, marks = book.create_sheet("Hydrostatics"), book.create_sheet("Marks")
    table.append(["Draught (m)", "Displacement (t)", "TPC (t/cm)", "LCF from AP (m)", "MTC (t·m/cm)"])
    for tenth in range(20, 120):
        table.append(row := hydrostatics(tenth / 10, "AP"))
        if tenth == 65:
            table.append([row[0], row[1] - 30, *row[2:]])
    for row in (("From draught", "Forward", "Midship", "After"), (0, "1.8 A", "0.4 A", "9.4 F"), (7, "1 F", 0, "2 F")):
        marks.append(row)
    book.save(folder / "input/vessels/skua.xlsx")
    for language in ("en", "uk"):
        path = folder / f"input/{language}.xlsx"
        form = drafts.new(path, ship="INVENTED SKUA", input=folder / "input", language=language).read_bytes()
        typed = {key: value for key, value in SECOND.items() if "_marks_" not in key and key != "lcf_origin"}
        Form(form).save(folder / f"hers_{language}.xlsx", typed)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figure")
    form = Form(live_form())
    for name, (values, tables, *_) in (GIVEN | WAITED_FOR).items():
        form.save(folder / f"{name}.xlsx", values | in_ranges(form, with_rows(list) | (tables or {})))
    her_form(folder)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "saved"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True)
    return folder


def cell(book, name):
    sheet, address = next(book.defined_names[name].destinations)
    return book[sheet][address.replace("$", "")]


@cache
def both(folder, name):
    """The recalculated form, all the words on its page, and the run's result."""
    book = openpyxl.load_workbook(folder / f"saved/{name}.xlsx", data_only=True, read_only=True)
    words = " ".join(cell for row in book.worksheets[0].values for cell in row if isinstance(cell, str))
    return book, words, drafts.compute(folder / f"{name}.xlsx", vessels=folder / "input/vessels")


CAUTIONS = {
    "survey-unfinished": "Interim figure",
    "table-gap": "rows are far apart",
    "mtc-span-cut": "ends too near",
    "stores-carried-over": "from consumption and deliveries",
}


@pytest.mark.parametrize("name", GIVEN)
def test_the_figure_and_the_cautions_are_those_of_a_run(folder, name):
    book, words, result = both(folder, name)
    assert result["cargo_t"], result["findings"]
    assert cell(book, "cargo").value == pytest.approx(result["cargo_t"], abs=0.0005), words
    assert cell(book, "constant").value == pytest.approx(result["constant_t"], abs=0.0005)
    codes = {item["code"] for item in result["findings"]}
    assert {code for code, said in CAUTIONS.items() if said in words} == codes & set(CAUTIONS)


@pytest.mark.parametrize("name", WAITED_FOR)
def test_where_a_run_gives_no_figure_the_form_waits_and_says_why(folder, name):
    book, words, result = both(folder, name)
    assert (cell(book, "cargo").value or None, result["cargo_t"]) == (None, None)
    assert WAITED_FOR[name][2] in words.partition("Waiting")[2][:150]


def test_a_parcel_is_counted_from_the_last_survey_that_was_made(folder):
    book, _, result = both(folder, "passed_over")
    first, second, last = (survey["net_displacement_t"] for survey in result["surveys"])
    names = "intermediate_2_parcel", "finishing_parcel", "finishing_running_total"
    assert [cell(book, name).value for name in names] == pytest.approx([second - first, last - second, last - first])
    assert not cell(book, "intermediate_1_parcel").value


def test_the_last_pours_start_from_the_latest_survey(folder):
    book, _, result = both(folder, "interim")
    assert cell(book, "plan_to_go").value == pytest.approx(result["plan"]["tonnes_t"], abs=0.05)


@pytest.mark.parametrize("language", ["en", "uk"])
def test_her_form_has_both_of_two_disputed_rows_and_a_run_finds_no_fault_in_what_we_wrote(folder, language):
    book, words, result = both(folder, f"hers_{language}")
    assert cell(book, "cargo").value == pytest.approx(result["cargo_t"], abs=0.0005), words
    rows = cell(book, "hydrostatics")
    assert [(row[0].value, row[1].value) for row in rows[45:47]] == [(6.5, 28990), (6.5, 28960)]
    told = [item for item in result["findings"] if item["code"].startswith(("table", "marks", "cell", "hydro"))]
    assert [(item["code"], item["sheet"], item["cell"]) for item in told] == [("table-conflict", "Hydrostatics", "B48")]


def test_the_labels_under_the_tank_list_stand_in_its_wide_column(folder):
    sheet = both(folder, "parcels")[0]["Tanks to sign"]
    names = [name for (name,) in sheet.iter_rows(min_col=2, max_col=2, values_only=True) if name]
    assert names[-2:] == ["Name of surveyor", "Chief officer"]
