"""A typing slip gets one query that names its cell; a sound survey gets none."""

from dataclasses import replace

import pytest

from drafts.checks.compute import compute
from drafts.checks.what_if import Retyped, Reworked, Setting, what_if
from tests.generators.books import MARKS, alarms, found
from tests.generators.census import census


def queries(result):
    return [item for item in result["findings"] if item["query"]]


def test_a_reading_that_bends_her_is_queried_with_its_likely_value(book):
    book.add("Form B", ["Constant declared (t)", 320]).set("Draught midship port", 5.6, 10)
    result = book.result()
    (query,) = queries(result)
    # A zero left out. Half of 0.54 m, at 6/8, is 0.2025 m of quarter mean: 1,012.5 t at 50 t/cm.
    assert (query["sheet"], query["cell"], query["tonnes_t"]) == ("Form C", "B4", pytest.approx(1012.5, abs=5))
    assert "With 5.06 the figures agree" in query["message"]
    assert found(result, "list-over-limit")[0]["explained_by"] == {"sheet": "Form C", "cell": "B4"}
    assert result["cargo_t"] == pytest.approx(39080 - 1125, abs=4)  # it is never corrected


def test_a_store_whose_point_slipped_is_queried(book):
    (query,) = queries(book.set("Fuel oil", 500, 50).result())
    assert (query["cell"], query["tonnes_t"]) == ("C4", 450)


@pytest.mark.parametrize(
    ("store", "before", "after", "note"),
    [
        ("Fresh water", 100, 300, "stores-rise"),
        ("Fuel oil", 500, 1400, "stores-rise"),
        ("Fuel oil", 500, 300, "stores-change"),
        ("Fresh water", 100, 10, "stores-change"),  # tenfold, but within R = 140 t
    ],
)
def test_a_change_in_a_store_alone_is_a_note(book, store, before, after, note):
    result = book.set(store, before, after).result()
    assert alarms(result) == []
    assert [item["code"] for item in result["findings"] if item["code"].startswith("stores-")] == [note]


def test_a_change_in_a_store_is_queried_if_the_shore_figure_speaks_against_it(book):
    book.set("Fuel oil", 500, 900).add("Form E", ["Shore scale quantity", 39080])
    (query,) = queries(book.result())
    assert (query["sheet"], query["cell"], query["tonnes_t"]) == ("Form D3", "C4", 400)


def test_a_delivery_that_is_typed_is_no_slip(book):
    book.set("Fuel oil", 500, 1400).add("Form D3", ["Fuel oil received", None, 900])
    assert queries(book.result()) == []


def test_a_slip_worth_less_than_r_is_a_note_at_most(book):
    assert alarms(book.add("Form D3", ["Lubricating oil", 30, 3]).result()) == []


def test_one_sample_astray_is_queried(book):
    (query,) = queries(book.set("Observed density", "1025; 1025; 1007; 1025", 1025).result())
    assert "1.007" in query["message"]


def test_no_hull_bends_a_metre(book):
    book.set("Draught midship port", 5, 11.07).set("Draught midship starboard", 5, 11.08)
    assert [item["cell"] for item in queries(book.result())] in (["C4"], ["C5"])


@pytest.mark.parametrize(("fuel", "severity"), [(500, "error"), (20, "reservation")])
def test_a_total_that_is_blank_at_one_survey(book, fuel, severity):
    (item,) = found(book.set("Fuel oil", fuel, None).result(), "deductible-missing")
    assert (item["severity"], item["cell"]) == (severity, "C4")


def test_what_is_half_typed_is_not_assumed(book):
    keel = book.copy().add("Form C", ["Keel thickness (m)", None, 0.02])
    factor = book.copy().add("Method", ["Deflection factor", 0.7])
    book.row(MARKS["after"])[:] = ["Distance marks after", 9, 9]
    for end in ("forward", "midship"):
        book.row(MARKS[end])[:] = [f"Distance marks {end}", 1, 1]
    assert [len(found(workbook.result(), "half-typed", "error")) > 0 for workbook in (keel, factor, book)] == [True] * 3


def test_a_slight_list_has_its_tonnes_at_stake(book):
    book.set("Draught midship port", 5, 10.2).set("Draught midship starboard", 5, 9.8)
    book.add("Form B", ["TPC port", 50, 50.5], ["TPC starboard", 50, 49.5])
    assert found(book.result(), "list-over-limit")[0]["tonnes_t"] == pytest.approx(6 * 0.4 * 1)


def test_what_if_changes_a_cell_a_setting_or_a_formula_and_leaves_the_job_alone(book):
    job = book.job()
    ballast = job.surveys[0].fields.places["ballast"]
    assert what_if(job, Retyped(ballast, 14100)).value("cargo") == 39180
    assert what_if(job, Reworked("first_trim", lambda page, figure: -figure)).value("cargo") == 38880
    assert what_if(job, Setting("rounding", "none")).value("cargo") == what_if(job).value("cargo") == 39080


@pytest.mark.parametrize(("summer_draught", "cells"), [(10.2, [("C2", pytest.approx(4611.6))]), (12, [])])
def test_much_ballast_is_queried_with_a_full_cargo_and_not_with_a_part_cargo(book, summer_draught, cells):
    # She floats at 10 m and displaces 50,000 t. 512.4 t of ballast are typed as 5,124 t.
    book.set("Summer draught", summer_draught).set("Summer freeboard", 17 - summer_draught)
    assert queries(book.set("Ballast water", 14000, 512.4).result()) == []
    asked = queries(book.set("Ballast water", 14000, 5124).result())
    assert [(query["cell"], query["tonnes_t"]) for query in asked] == cells


def test_a_sample_of_the_census():
    counts = census(700_000, 16)
    assert counts["stopped"] >= 13
    assert counts["named"] >= 11
    assert counts["false_queries"] <= 2


@pytest.mark.parametrize(
    ("forward", "after", "status"), [(66, -66, "ok"), (2, -55, "ok"), (68, -2, "rejected"), (2, 55, "rejected")]
)
def test_marks_may_stand_a_third_of_her_length_inboard(book, forward, after, status):
    book.drop("Light ship").set(MARKS["forward"], forward, forward).set(MARKS["after"], after, after)
    for end, draught in (("forward", 5 - (100 - forward) / 100), ("after", 5 + (100 + after) / 100)):
        book.set(f"Draught {end} port", draught, 10).set(f"Draught {end} starboard", draught, 10)
    result = book.result()
    assert result["status"] == status
    assert result["cargo_t"] == (39080 if status == "ok" else None)


MISSING = ["Missing ship's equipment", "None", "Port anchor in the water"]


@pytest.mark.parametrize(
    ("weights", "form_a", "cells", "cargo"),
    [
        ((0, 18), [MISSING], ["C5"], 39062),
        ((0, 18), [], ["C5"], 39062),
        ((18, 0), [], ["B5"], 39098),
        ((18, 18), [MISSING], ["C5"], 39080),
        ((18, 0), [MISSING], [], 39098),
        ((0, -18), [MISSING], [], 39098),
        ((18, 18), [], [], 39080),
    ],
)
def test_an_anchor_that_may_not_be_aboard_is_queried(book, weights, form_a, cells, cargo):
    result = book.add("Form D3", ["Anchor & chain", *weights]).add("Form A", *form_a).result()
    assert [(item["code"], item["cell"]) for item in queries(result)] == [("anchor-in-doubt", cell) for cell in cells]
    assert result["cargo_t"] == cargo


def test_an_anchor_that_is_confirmed_is_not_queried_again(book):
    job = replace(book.add("Form D3", ["Anchor & chain", 0, 18]).job(), confirmed=frozenset({("Form D3", "C5", 18)}))
    assert [item for item in compute(job).findings if item.query] == []
