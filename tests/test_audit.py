import random

import pytest

from drafts.reading.jobs import read_tables
from drafts.writing.table_report import tables_json
from tests.books import Book, found, plain_book, random_ship, ship_tables
from tests.variants import by_trim, with_tank


def tables(seed, step=0.01):
    """A sound ship's book, with displacements to the tonne as many books have them."""
    book = Book(ship_tables(random_ship(random.Random(seed)), 4, step, 0.05)).copy()
    for row in book["Hydrostatics"][3:]:
        row[1:4] = round(row[1]), round(row[2], 1), round(row[3], 2)
    return book


def audited(book):
    return tables_json(read_tables(book.bytes(), "tables.xlsx"))["findings"]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("step", [0.01, 0.1, 0.5])
def test_no_alarm_on_a_sound_table(seed, step):
    assert audited(tables(seed, step)) == []


@pytest.mark.parametrize("row", [3, 4, 5, 417, -2, -1])
@pytest.mark.parametrize(
    ("column", "mistype"),
    [
        (1, lambda tonnes: tonnes + 27),
        (1, lambda tonnes: tonnes - 1000),
        (2, lambda tpc: tpc * 10),
        (4, lambda mtc: mtc / 10),
        (3, lambda lcf: -lcf),
    ],
    ids=["27 t", "1000 t", "TPC point", "MTC point", "LCF sign"],
)
def test_the_very_cell_is_named(row, column, mistype):
    book = tables(1)
    rows = book["Hydrostatics"]
    rows[row][column] = mistype(rows[row][column])
    assert [item["cell"] for item in audited(book)] == [f"{'ABCDE'[column]}{row % len(rows) + 1}"]


def test_the_neighbours_value_is_suggested_and_nothing_is_corrected(book):
    book["Hydrostatics"][83][1] = 49900
    result = book.result()
    (item,) = found(result, "table-suspect", "reservation")
    assert "has 49\u00a0900 at 10, where its neighbours suggest 50\u00a0000" in item["message"]
    assert (item["cell"], item["tonnes_t"], result["cargo_t"]) == ("B84", 100, 38980)


def test_a_row_that_is_not_used_gives_only_a_note(book):
    book["Hydrostatics"][60][1] -= 100
    assert [(item["code"], item["severity"]) for item in book.result()["findings"]] == [("table-suspect", "note")]


@pytest.mark.parametrize(
    ("draught", "tonnes", "severities"), [(10, 50020, ["error"]), (7, 35020, ["note"]), (10, 50000, [])]
)
def test_a_row_that_stands_twice(draught, tonnes, severities):
    book = plain_book().add("Hydrostatics", [draught, tonnes, 50, -2, 600 + 20 * draught])
    assert [item["severity"] for item in found(book.result(), "table-conflict")] == severities


def test_a_volume_that_falls_as_the_level_rises():
    book = with_tank(by_trim())
    for row in book["WBT 1P"][26:]:
        row[2] -= 30
    (item,) = found(book.result(), "table-suspect", "reservation")
    assert (item["cell"], "wrong way" in item["message"]) == ("C27", True)


def test_a_mistyped_draught(book):
    book["Hydrostatics"][60][0] = 77
    assert "A61" in [item["cell"] for item in audited(book)]


def test_two_tables_run_together_are_one_fault():
    book = with_tank(by_trim())
    book["WBT 1P"] += [[row[0], *(2 * volume for volume in row[1:])] for row in book["WBT 1P"][5:]]
    assert ["run together" in item["message"] for item in audited(book)] == [True]


def test_teaching_data_is_said_to_be_so_once(book):
    for row in book["Hydrostatics"][3:]:
        row[2] = 48 + row[0]
    (item,) = audited(book)
    assert "do not follow the TPC" in item["message"]
