"""The tonnes that a form's wrong line is worth."""

import pytest

from drafts.model.layout_map import MapEntry
from drafts.model.survey import FINISHING
from drafts.reading.layouts.proof import Link, faults_of
from tests.generators.habits import DISPLACEMENT, LCF, MTC_ABOVE, MTC_BELOW, TPC


@pytest.fixture
def job(book):
    """Her displacement is typed from her book, and she floats in fresh water."""
    del book["Hydrostatics"]
    book.add("Form B", [TPC, 50, 50], [LCF, -2, -2], [MTC_ABOVE, 710, 810], [MTC_BELOW, 690, 790])
    return book.add("Form C", [DISPLACEMENT, 25000, 50000]).set("Observed density", 1000, 1000).job()


def link(key, theirs, ours):
    return Link(MapEntry(key, FINISHING), theirs, ours, slack=0.0)


def test_a_wrong_draught_moves_a_typed_displacement_in_the_water_that_she_floats_in(job):
    (fault,) = faults_of(job, [link("quarter_mean", 10.1, 10.0)], trifle=0.5)
    assert fault.tonnes == pytest.approx(10 * 50 * 1000 / 1025, abs=0.01)  # 10 cm at 50 t/cm


def test_a_later_line_does_not_take_back_the_draughts_tonnes(job):
    faults = faults_of(job, [link("quarter_mean", 10.1, 10.0), link("trimmed_displacement", 50041, 50000)], trifle=0.5)
    assert [fault.tonnes for fault in faults] == pytest.approx([487.8, 40], abs=0.01)
