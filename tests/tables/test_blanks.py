"""A straight line across a hole in a tank's table is told of where it matters. The tank is invented."""

import pytest

from tests.generators.variants import with_tank


def hopper(level, blank=(), columns=(2,)):
    """400 m³ a metre up to a knuckle at 6 m, then 100. Sounded at a trim of 2 m; `blank` is in tenths of a metre."""
    rows = [["Volume (m3)"], ["Sounding (m)", *(f"Trim {trim} m" for trim in range(4))]]
    for tenths in range(91):
        volume = 40 * min(tenths, 60) + 10 * max(tenths - 60, 0) + 30
        cells = (None if tenths in blank and trim in columns else volume - 5 * trim for trim in range(4))
        rows.append([tenths / 10, *cells])
    return with_tank(rows, level).result()


def about_tables(result):
    return [item for item in result["findings"] if item["code"].startswith("table-") and item["severity"] != "note"]


def test_blanks_at_a_knuckle_are_a_reservation_with_their_tonnes():
    # The line from 4.9 m to 7.1 m gives 1980 + 550 / 2 at 6 m, against the book's 2420.
    result = hopper(6.0, range(50, 71))
    (told,) = about_tables(result)
    assert result["surveys"][0]["ballast_t"] == 2255
    assert (told["code"], told["sheet"], told["cell"]) == ("table-suspect", "WBT 1P", "D55")
    assert told["tonnes_t"] == pytest.approx(165)


def test_missing_rows_are_a_reservation():
    (told,) = about_tables(hopper(6.0, range(50, 71), columns=range(4)))
    assert (told["code"], told["severity"]) == ("table-gap", "reservation")


@pytest.mark.parametrize(
    ("level", "blank", "columns"),
    [(3.0, range(20, 41), [2]), (3.0, range(50, 71), [2]), (3.0, range(50, 71), range(4)), (6.0, (), ())],
    ids=["on a straight wall", "blanks not used", "missing rows not used", "whole"],
)
def test_no_alarm_where_the_volume_is_right(level, blank, columns):
    result = hopper(level, blank, columns)
    assert (about_tables(result), result["surveys"][0]["ballast_t"]) == ([], 400 * level + 20)
