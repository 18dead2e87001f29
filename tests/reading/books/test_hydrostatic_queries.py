"""Yards' habits that would give a wrong figure in silence, and the answers to the queries about them."""

import random

import numpy as np
import pytest

import drafts
from drafts.reading.books.hydrostatics.laws import fold_at_zero
from drafts.reading.formats.cut_short import is_text_cut
from tests.generators.books import found, plain_book
from tests.support.hydrostatic_laws import box, hull, read, ship, table

DOUBTED = {"hydrostatics-doubted"}
HEADINGS = ("Draught", "Displ", "TPC", "LCF (aft +)", "MTC")


@pytest.mark.parametrize(
    ("bare", "whole", "share", "asked"),
    [
        ("DISPT (MLD)", "DISPT (EXT)", 1, set()),
        ("Displ.", "Total Displ.", 1, set()),
        ("Displ. mld", "Zua", 1, set()),
        ("Displ. A", "Displ. B", 0.995, DOUBTED),
    ],
)
def test_the_shell_is_not_lost_in_silence(bare, whole, share, asked):
    _, columns = ship()
    mass = columns["displacement"]
    values = [columns["draught"], 0.995 * mass, mass, columns["tpc"], columns["lcf"]]
    book, told, _ = read(Book=table(["Draught", bare, whole, "TPC", "LCF"], values))
    assert told == asked
    assert book.tables["displacement"].values[:, 0] == pytest.approx(share * mass)


def test_an_lcf_whose_minus_is_printed_once_is_queried():
    rows = box(*HEADINGS)
    for row in rows[1:]:
        row[3] = round(0.9 * (7.03 - row[0]), 2)
    assert read(Book=rows)[1] == set()
    for row in rows[43:]:
        row[3] = abs(row[3])
    assert read(Book=rows)[1] == DOUBTED


def test_a_sound_lcf_has_no_fold():
    for seed in range(40):
        _, columns = hull(random.Random(seed))
        assert fold_at_zero(columns["draught"], columns["lcf"].round(2)) is None
    draughts = np.arange(4, 10, 0.2)
    assert fold_at_zero(draughts, (0.3 * (draughts - 7) ** 2).round(2)) is None  # it only touches midship


@pytest.mark.parametrize(("title", "trim"), [("Trim: Aft 1.000/180.000, No Heel", 1), ("Trim: Fwd 0.50 m", -0.5)])
def test_a_direction_may_stand_before_the_trim(title, trim):
    tables = read(Book=[[title], *box(*HEADINGS)])[0].tables
    assert (tables["by_trim"].headings.tolist(), "displacement" in tables) == ([trim], False)


@pytest.mark.parametrize(
    ("title", "asked"),
    [("Trim: Aft 0.50 deg., No Heel", DOUBTED), ("No Trim, VCG = 7.5", set()), ("Trim: zero  VCG 7.5", set())],
)
def test_an_unread_trim_is_not_taken_for_even_keel(title, asked):
    assert read(Book=[[title], *box(*HEADINGS)])[1] == asked


def test_the_lcf_draught_is_a_draught():
    book, asked, _ = read(Book=box("LCF Draft", *HEADINGS[1:]))
    assert (book.tables["lcf"].values[0, 0], book.tables["lcf"].first, asked) == (0.5, 3, set())


def test_a_chinese_moulded_draught_is_known():
    assert read(Book=box("型吃水", *HEADINGS[1:]))[0].draughts == "moulded"


@pytest.mark.parametrize(("answer", "count"), [("0.5", 0), ("0.6", 1)])
def test_an_unproved_column_is_settled_by_its_first_figure(tmp_path, answer, count):
    book = plain_book().add("Form B", ["LCF measured from", "midship, aft +"])
    head, *body = box("Draught", "Displ", "TPC", "LCA", "MTC")
    book["Hydrostatics"] = [[*head, "LCB"], *([*row, 1.5] for row in body)]
    (query,) = found(book.result(), "hydrostatics-doubted")
    assert query["message"].endswith("Confirmed: Hydrostatics!D2 = 0.5")
    book.add("Answers", [f"Confirmed: Hydrostatics!D2 = {answer}"])
    assert len(found(drafts.compute(book.save(tmp_path / "survey.xlsx")), "hydrostatics-doubted")) == count


@pytest.mark.parametrize(("typed", "tonnes"), [(0.018, []), (0.028, [50])])
def test_a_typed_keel_is_held_against_the_key(typed, tonnes):
    book = plain_book().add("Key", ["Draughts are moulded"], ["The keel plate thickness is 18 mm"])
    book["Hydrostatics"] = box(*HEADINGS)
    book.add("Form C", [153, "Keel thickness", typed, typed])
    assert sorted({item["tonnes_t"] for item in found(book.result(), "hydrostatics-key")}) == pytest.approx(tonnes)


@pytest.mark.parametrize(("stated", "is_told"), [("1.025", False), ("1.020", True)])
def test_the_density_of_the_tables_is_held_against_the_key(stated, is_told):
    book = plain_book().add("Key", [f"Density of sea water {stated} t/m3"])
    book["Hydrostatics"] = box(*HEADINGS)
    told = found(book.result(), "hydrostatics-key")
    assert bool(told) == is_told
    assert all("1.0250" in item["message"] and "1.0200" in item["message"] for item in told)


def test_a_footnote_is_no_row_cut_short():
    rows = "1 10.25\n2 20.50\n3 30.75\n"
    assert (is_text_cut(rows + "Specific gravity = 1.025."), is_text_cut(rows + "4 41.")) == (False, True)


@pytest.mark.parametrize("lettered", [True, False])
def test_an_lcf_that_changes_its_letter_has_lost_no_sign(lettered):
    rows = [["Draught", "Displ", "TPC", "MTC", "LCF (m)", ""]]
    for step in range(41):
        draught, lcf = 4 + step / 5, round(0.2 * (step - 20.4), 2)
        letter = "A" if lcf > 0 else "F"
        rows.append([draught, 5000 * draught, 50, 600, abs(lcf), letter if lettered else ""])
    doubts = read(Book=rows)[0].tables["lcf"].doubts
    assert any("runs to zero" in doubt.finding.message.say() for doubt in doubts) != lettered


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("past", [0.03, 0.12, 0.27, 0.48])
def test_an_lcf_that_loses_its_minus_in_its_end_rows_is_queried(way, past):
    draughts = np.arange(4, 10.1, 0.5)
    lcf = (0.9 * (10 - draughts) - past).round(2)[::way]
    mass = 5000 * draughts
    assert read(Book=table(HEADINGS[:4], [draughts, mass, mass / draughts / 100, lcf]))[1] == set()
    assert read(Book=table(HEADINGS[:4], [draughts, mass, mass / draughts / 100, abs(lcf)]))[1] == DOUBTED
