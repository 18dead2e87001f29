"""A map goes into a workbook and comes back the same, and what a user types into it is understood or refused."""

import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drafts.model.findings import RefusalError
from drafts.model.layout_map import COLUMNS, LayoutMap, MapEntry
from drafts.model.lines import catalogue, options
from drafts.model.place import Place
from drafts.model.survey import FINISHING, STARTING, Stage
from drafts.reading.formats.files import read_sheets
from drafts.reading.layouts.saved import is_map, read_map
from tests.support.map_workbook import SMALL, at, edited, written

LANGUAGES = [["en"], ["ru"], ["uk"], ["en", "ru"], ["en", "uk"]]
STAGES = [None, STARTING, FINISHING, Stage(1, 1), Stage(1, 12), Stage(0, 1), Stage(2, 2)]
SHEETS = ["Survey", "2024", "007", " Mate's, final! ", "=Осадка", "1.50"]


def read(data):
    return read_map(read_sheets(data, "any.xlsx"), "")


def typed(**columns):
    def change(sheet, row):
        for column, value in columns.items():
            sheet[f"{column}{row}"] = value
            if isinstance(value, str):
                sheet[f"{column}{row}"].data_type = "s"

    return read(edited(change)).inputs[0]


def every_row():
    keys, hows = [*catalogue(), *COLUMNS], ["", *options("read_as")]
    inputs = []
    for n, key in enumerate(keys):
        cells = at("C5", "E7", sheet=SHEETS[n % len(SHEETS)])
        inputs.append(
            MapEntry(key, STAGES[n % len(STAGES)], cells, how=hows[n % len(hows)], draughts=cells * (key in COLUMNS))
        )
    return LayoutMap((*SMALL.inputs, *inputs), SMALL.lines, SMALL.landmarks)


@pytest.mark.parametrize("languages", LANGUAGES, ids="-".join)
def test_every_line_survey_and_way_of_reading_comes_back(languages):
    data = written(every_row(), languages)
    assert read(data) == read(edited(lambda sheet, row: None, data)) == every_row()
    assert data == written(every_row(), languages)


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_it_survives_libreoffice(libreoffice, tmp_path, suffix):
    (path := tmp_path / "map.xlsx").write_bytes(written(every_row(), ["en", "uk"]))
    assert read(libreoffice([path], suffix)[0].read_bytes()) == every_row()


places = st.lists(
    st.builds(Place, st.just("S"), st.integers(0, 3), st.integers(25, 27), st.none(), st.none()), max_size=12
).map(tuple)


@settings(max_examples=40)
@given(places.filter(bool), places, st.floats(-1e6, 1e6).map(lambda number: round(number, 9)))
def test_any_cells_keep_their_order_and_any_number_its_digits(cells, less, number):
    layout_map = LayoutMap((MapEntry("ballast", None, cells, less), MapEntry("keel", number=number)), ())
    assert read(written(layout_map)) == layout_map


def test_it_shows_addresses_values_gaps_and_the_proof():
    sheet = openpyxl.load_workbook(io.BytesIO(written())).worksheets[0]
    rows = {row[1].value: row for row in sheet.iter_rows()}
    assert [cell.value for cell in rows["Draught forward port"][2:8]] == ["Survey", "C5", None, None, "=Fwd", 4.02]
    assert (rows["Ballast water"][3].value, rows["Ballast water"][3].number_format) == ("C33:E33", "@")
    assert rows["Length between p.p."][3].fill != rows["Ballast water"][3].fill
    assert [cell.value for cell in rows["Total cargo in bulk"][7:]] == [39080.4, 39080, 0.4, "Agrees"]
    assert not any(cell.data_type == "f" for row in rows.values() for cell in row)


@pytest.mark.parametrize(
    ("text", "cells", "less"),
    [
        (" $d$7 ", at("D7"), ()),
        ("С7", at("C7"), ()),  # a Cyrillic letter
        ("=c19+C21; C1", at("C19", "C21", "C1"), ()),
        ("D15−D10", at("D15"), at("D10")),
        ("A1:B2", at("A1", "B1", "A2", "B2"), ()),
        ("Form C!C5, Form C!C6", at("C5", "C6", sheet="Form C"), ()),
        ("='Mate''s'!C5", at("C5", sheet="Mate's"), ()),
    ],
)
def test_a_typed_address(text, cells, less):
    assert typed(D=text) == MapEntry("forward_port", STARTING, cells, less)


@pytest.mark.parametrize(("text", "number"), [("4,02", 4.02), ("4,025", 4.025), (4.5, 4.5), ("=-1.5", -1.5), ("0", 0)])
def test_a_typed_number(text, number):
    assert typed(D=text) == MapEntry("forward_port", STARTING, number=number)


def test_names_may_be_typed_in_any_language_and_a_sheet_as_a_number():
    entry = typed(A="конечный", B="прісна вода", C=2024)
    assert entry == MapEntry("fresh_water", FINISHING, at("C5", sheet="2024"))


@pytest.mark.parametrize(
    ("columns", "blamed"),
    [
        *(({"D": text}, "D") for text in ("C", "C0", "C5*2", "-C5", "C5 - C6, C7", "A1:ZZ99999", "a!C5, b!C6", "C5+1")),
        ({"B": "Light ship", "D": "1,250"}, "D"),
        ({"A": "Tuesday"}, "A"),
        ({"B": "Colour of the funnel"}, "B"),
        ({"C": None}, "C"),
        ({"E": "from midship, aft -"}, "E"),
        ({"B": "Hydrostatic rows: TPC", "F": "A1:A2"}, "F"),
    ],
)
def test_what_is_not_understood_is_refused_with_its_cell(columns, blamed):
    with pytest.raises(RefusalError) as refusal:
        typed(**columns)
    assert (refusal.value.finding.code, refusal.value.finding.place.cell) == ("layout-map", f"{blamed}10")


def test_rows_and_columns_may_come_and_go_but_not_the_headings():
    def rearranged(sheet, row):
        for merged in list(sheet.merged_cells.ranges):
            sheet.unmerge_cells(str(merged))
        sheet.delete_rows(row)
        sheet.insert_cols(3)

    assert read(edited(rearranged)).inputs == SMALL.inputs[1:]
    with pytest.raises(RefusalError, match="headings"):
        read(edited(lambda sheet, row: sheet.cell(row - 1, 4, "Address")))


def test_a_map_is_known_by_its_mark(book):
    assert is_map(read_sheets(written(), "survey.xlsx"))
    assert not is_map(read_sheets(book.bytes(), "survey-layout.xlsx"))
