"""What an invented tank book says of its own figures is applied or questioned."""

import re

import pytest

from drafts.cli import main
from tests.generators.books import Book, alarms, found, read_tables
from tests.generators.variants import listed, with_tank
from tests.support.account import answered as result_of
from tests.support.tank_laws import grid

LEVELS = range(0, 401, 50)
VOLUMES = [["Sounding (cm)", "Volume (m3)"], *([level, level] for level in LEVELS)]


def ballast(result):
    return result["surveys"][0]["ballast_t"]


def answered(book, code):
    lines = [re.search("Confirmed: [^”]*", item["message"])[0] for item in found(book.result(), code)]
    assert lines
    return result_of(book.add("Answers", *([line] for line in lines)))


def corrections(caption, level="Sounding (cm)", row=(4, 8, 12)):
    return [*VOLUMES, [], [caption], [level, 1, 2, 3], *([at, *row] for at in LEVELS)]


@pytest.mark.parametrize("words", ["Trim in degrees", "Trim (deg)", "Trim in feet", "Дифферент, град"])
def test_trims_in_another_unit_are_not_taken_for_metres(words):
    assert found(with_tank([[words], *grid()]).result(), "tank-trim-unit", "error")


@pytest.mark.parametrize("words", ["Trim in metres", "Trim in m, heel in degrees"])
def test_trims_in_metres_are_used(words):
    result = with_tank([[words], *grid()]).result()
    assert (ballast(result), alarms(result)) == (220, [])


@pytest.mark.parametrize(("unit", "added"), [("m3", 6), ("cm", 12), ("l", 0.006)])
@pytest.mark.parametrize("headings", [("H2P", "H2S"), ("Heel 2 P", "Heel 2 S")])
def test_a_heel_column_has_the_unit_that_stands_under_it(headings, unit, added):
    rows = [[level, *(80 + 2 * level - 10 * trim for trim in range(4)), 12, -12] for level in LEVELS]
    head = [["Volume (m3)"], ["Sounding", 0, 1, 2, 3, *headings], ["cm", *["m3"] * 4, unit, unit]]
    result = with_tank([*head, *rows], book=listed()).result()
    assert ballast(result) == pytest.approx(460 + added, abs=0.02)
    assert not found(result, "tank-column-unknown")


def test_corrections_to_be_subtracted_are_questioned():
    book = with_tank(corrections("Sounding correction for trim, to be subtracted (cm)"))
    assert found(book.result(), "tank-correction-sign", "reservation")
    assert not alarms(answered(book, "tank-correction-sign"))


def test_words_that_explain_a_minus_are_not_questioned():
    caption = "Sounding correction for trim, add or subtract by its sign (cm)"
    result = with_tank(corrections(caption, row=(-4, -8, -12))).result()
    assert (ballast(result), alarms(result)) == (192, [])


def test_corrections_take_the_unit_of_the_tanks_levels():
    result = with_tank(corrections("Sounding correction for trim (cm)", level="Sounding")).result()
    assert (ballast(result), alarms(result)) == (208, [])


def test_an_unknown_column_can_be_answered_without_editing_the_book():
    result = answered(with_tank(grid(more=("Qu", "Zy"), tail=(-4.1234, 16.255))), "tank-column-unknown")
    assert (ballast(result), alarms(result)) == (220, [])


@pytest.mark.parametrize(("port_deeper", "told"), [(0.524, 1), (-0.524, 1), (0.1, 0)])
def test_a_confirmed_column_is_told_of_when_she_lists(port_deeper, told):
    book = with_tank(grid(more=("Qu", "Zy"), tail=(-4.1234, 16.255)), book=listed(port_deeper))
    assert len(found(answered(book, "tank-column-unknown"), "tank-heel-unused", "reservation")) == told


def test_a_tank_may_be_named_after_heel_or_trim():
    names = ["WBT 1P", "WBT 2P", "HEELING TANK S", "TRIM TANK 2"]
    rows = [row for name in names for row in ([], [name], *VOLUMES)]
    assert list(read_tables(Book(Sheet1=rows).bytes(), "book.xlsx").tables.tanks) == names


def test_one_answer_serves_a_column_in_every_tank():
    tables = [grid(more=("Qu",), tail=(tail,)) for tail in (4, 7)]
    book = Book(Sheet1=[["Tank", "WBT 1P"], *tables[0], [], ["Tank", "WBT 2P"], *tables[1]])
    tanks = read_tables(book.bytes(), "book.xlsx").tables.tanks.values()
    asked = [(doubt.finding.place.cell, doubt.finding.figure) for tank in tanks for doubt in tank.main.doubts]
    assert asked == [("F4", 4), ("F4", 4)]


def test_check_tables_ends_by_saying_that_an_answer_is_lacking(tmp_path, capsys):
    Book(Sheet1=[["Tank", "WBT 1P"], *grid(more=("Qu",), tail=(4,))]).save(tmp_path / "book.xlsx")
    with pytest.raises(SystemExit):
        main(["check-tables", str(tmp_path / "book.xlsx")])
    assert "an answer to each query" in " ".join(capsys.readouterr().out.split())
