"""The sheet of bills of lading. The plain book's cargo is 39 080 t."""

import io
import random
from decimal import Decimal

import openpyxl
import pytest

import drafts
from drafts.checks.compute import compute
from drafts.method.bills import shared
from drafts.model.firm import Firm
from drafts.reading.opening import open_survey
from drafts.reading.settings import read_firm
from drafts.writing.workbooks.blank import settings_form, survey_form
from drafts.writing.workbooks.live.live_form import live_form
from drafts.writing.workbooks.workbook import computed_workbook
from tests.generators.books import alarms, found, plain_book
from tests.support.beside_map import form, with_sheets
from tests.support.certificate import papers
from tests.support.read_back import back

SHEET, HEAD = "Bills of lading", ["B/L no", "Quantity (t)", "Consignee", "Parcel"]
TWO = (["EX/1", 9750], ["EX/2", 29250])


def billed(*rows, book=None):
    return (book or plain_book()).add(SHEET, HEAD, *rows)


def in_parcels(*rows):
    """At 7 m on an even keel she displaces 35 000 t, less 600: parcels of 24 080 and 15 000 t."""
    book = plain_book()
    between = {"Form A": None, "Form B": 0, "Form C": 7}
    for name in ("Form A", "Form B", "Form C", "Form D3"):
        for row in (row for row in book[name] if len(row) == 3):
            usual = row[2] if name == "Form D3" or "density" in str(row[0]) else between[name]
            row.append("Intermediate 1" if row[0] is None else usual)
    return billed(*rows, book=book.add("Form A", ["Parcel", None, "Grade B", "Grade A"]))


def shares(result):
    return [bill["surveyed_t"] for bill in result["bills"]]


@pytest.mark.parametrize(
    "rows",
    [TWO, [*TWO, ["Total", 39000]], [*TWO, [None, 39000]], [TWO[0], [], [2, "29 250 t", "Total Example Ltd"]]],
)
def test_the_cargo_is_shared_in_proportion(rows):
    result = billed(*rows).result()
    assert (shares(result), result["bill_of_lading_t"], alarms(result)) == ([9770, 29310], 39000, [])
    assert not [item for item in result["set_aside"] if item["sheet"] == SHEET and item["why"] != "description"]


def test_shares_add_up_exactly_and_are_within_a_kilogram():
    rng = random.Random(1)
    for _ in range(300):
        tonnes, quantities = rng.randint(1, 10**8) / 1000, [rng.uniform(1, 9000) for _ in range(rng.randint(1, 30))]
        parts = shared(tonnes, quantities)
        assert sum(Decimal(str(part)) for part in parts) == Decimal(str(tonnes))
        assert parts == pytest.approx([tonnes * quantity / sum(quantities) for quantity in quantities], abs=0.001)


@pytest.mark.parametrize(
    ("last", "cell"),
    [(["EX/3"], "B4"), (["EX/3", "some"], "B4"), (["ex/2", 5], "A4"), ([None, 5], "A4"), (["Total", 39001], "B4")],
)
def test_a_doubtful_list_is_a_query_and_nothing_is_shared(last, cell):
    result = billed(*TWO, last).result()
    assert [(item["cell"], item["query"]) for item in found(result, "bills-unclear")] == [(cell, True)]
    assert (set(shares(result)), result["bill_of_lading_t"], result["cargo_t"]) == ({None}, None, 39080)


@pytest.mark.parametrize(("typed", "expected"), [(39000, [9770, 29310]), (39100, [None, None])])
def test_a_typed_quantity_is_checked_and_kept(typed, expected):
    result = billed(*TWO).add("Form E", ["Bill of lading quantity", typed]).result()
    assert (shares(result), result["bill_of_lading_t"]) == (expected, typed)
    assert bool(found(result, "bills-unclear")) == (typed != 39000)


def test_bills_that_are_only_named_and_an_interim_cargo_are_not_shared():
    for book in (billed(["EX/1"], ["EX/2"]), billed(*TWO).add("Form E", ["Cargo work is not finished", "Yes"])):
        result = book.result()
        assert (shares(result), len(found(result, "bills-not-shared", "note"))) == ([None, None], 1)


def test_unknown_headings_and_a_second_quantity_are_asked_about():
    assert found(plain_book().add(SHEET, ["Paper", "Amount"], *TWO).result(), "bills-unclear")
    book = plain_book().add(SHEET, [*HEAD[:2], "Weight, dry"], ["EX/1", 39000, 38000])
    assert [item["cell"] for item in found(book.result(), "figure-unused")] == ["C2"]


def test_each_parcel_is_shared_among_its_own_bills():
    book = in_parcels(["1", 6000, None, "grade a"], ["2", 15000, None, "Grade B"], ["3", 18000, None, "Grade A"])
    assert shares(book.result()) == [6020, 15000, 18060]
    files = papers(book.statement(), certificate_per_parcel=True, documents=frozenset())
    assert "Twenty-four thousand and eighty metric" in files["certificate-parcel-Grade-A.html"].decode()


@pytest.mark.parametrize("parcel", ["Grade C", None])
def test_a_parcel_is_never_guessed(parcel):
    result = in_parcels(["1", 24000, None, "Grade A"], ["2", 15000, None, parcel]).result()
    assert (shares(result), [item["cell"] for item in found(result, "bills-unclear")]) == ([None, None], ["D3"])


@pytest.mark.parametrize("languages", [["en"], ["ru"], ["en", "uk"]])
def test_the_computed_workbook_reads_back(languages):
    statement = billed(["EX/1", 9750, "=Buyer"], TWO[1]).statement()
    again = back(computed_workbook(statement, languages))
    assert (again.bills, again.status) == (statement.bills, "ok")


@pytest.mark.parametrize(("blank", "language"), [(survey_form, "ru"), (live_form, "uk")])
def test_the_blank_forms_have_the_sheet(blank, language):
    book = openpyxl.load_workbook(io.BytesIO(blank([language])))
    (sheet,) = (sheet for sheet in book if sheet.title.startswith("Коносамент"))
    for column, text in enumerate(("1/2", "9750,5", "A", "B", "C", "D"), 1):
        sheet.cell(6, column, text)
    book.save(saved := io.BytesIO())
    bills = compute(open_survey(saved.getvalue(), "a.xlsx", {}, (), lambda job: job)).bills
    assert bills == [("1/2", 9750.5, None, "A", "B", "C", "D")]


def test_they_are_read_beside_a_firms_own_form(tmp_path):
    (path := tmp_path / "own.xlsx").write_bytes(with_sheets(form(), **{SHEET: [HEAD, ["1", 500], ["2", 1500]]}))
    result = drafts.compute(path)
    assert shares(result) == pytest.approx([result["cargo_t"] / 4, result["cargo_t"] * 3 / 4], abs=0.001)
    assert not [item for item in result["set_aside"] if item["sheet"] == SHEET and item["why"] != "description"]


def test_the_blank_settings_show_the_defaults(tmp_path):
    (path := tmp_path / "settings.xlsx").write_bytes(settings_form())
    answers = {row[1]: row[2] for row in openpyxl.load_workbook(path).active.values}
    assert (answers["Write a certificate for each bill"], answers["Cite GOST R 59145-2020"]) == ("No", "Yes")
    assert read_firm(path).full_forms == Firm().full_forms
