"""Columns known by their figures alone. The ships are invented: waterplanes that are summed from the keel up."""

import random
from collections import Counter

import numpy as np
import pytest

from tests.generators.books import found, plain_book
from tests.support.hydrostatic_laws import box, hull, read, ship, table

NEEDED = ("displacement", "tpc", "lcf", "mtc")


def printed(chance, length, columns):
    sign, origin = chance.choice([(1, 0), (-1, 0), (-1, length / 2)])
    columns = columns | {name: origin + sign * columns[name] for name in ("lcf", "lcb")}
    digits = dict.fromkeys(("lcf", "lcb", "kb", "kmt"), chance.choice([2, 3])) | {"draught": 3, "cb": 4, "cw": 4}
    digits |= {"tpc": chance.choice([1, 2]), "displacement": chance.choice([0, 1])}
    return {name: values.round(digits.get(name, 1)) for name, values in columns.items()}


def outcome(seed):
    """One book in four has lost a column that a survey needs, so that another may be taken for it."""
    chance = random.Random(seed)
    columns = printed(chance, *hull(chance))
    lost = chance.choice(NEEDED) if chance.random() < 0.25 else None
    names = [name for name in list(columns)[1:] if name != lost and (name in NEEDED or chance.random() < 0.7)]
    chance.shuffle(names)
    words = ["Zu" + "".join(chance.choices("bgjnz", k=5)) for _ in range(len(names) + 1)]
    book, asked, _ = read(Book=table(words, [columns[name] for name in ("draught", *names)]))
    got = {key: book.tables[key] for key in NEEDED if key in book.tables}
    for key, as_read in got.items():
        is_right = np.allclose(as_read.values[:, 0], columns[key]) and np.allclose(as_read.levels, columns["draught"])
        if not is_right and not any(doubt.row is None for doubt in as_read.doubts):
            return "misread"
    if lost:
        return "incomplete"
    return "right" if len(got) == len(NEEDED) and not asked else "questioned"


def test_a_book_with_unknown_headings_is_read_rightly_or_questioned():
    counts = Counter(map(outcome, range(60)))
    assert counts["misread"] == 0
    assert counts["right"] > counts["questioned"]


def test_unneeded_columns_are_named():
    _, columns = ship()
    _, asked, (sheet,) = read(Book=table(["Draught", *(f"Zu{c}" for c in "abcdefghijklmno")], columns.values()))
    names = {list(columns)[known.column]: known.name for known in sheet.known_columns}
    assert set(names) == set(columns) - {"draught", *NEEDED}
    assert [names[name] for name in ("lcb", "kb", "deadweight", "wsa")] == ["LCB", "KB", "Deadweight", "WSA"]
    assert not asked


@pytest.mark.parametrize(
    ("names", "asked"),
    [
        (("displacement", "lcf", "lcb", "deadweight"), set()),
        (("displacement", "lcb", "lcf", "deadweight"), {"hydrostatics-doubted"}),
        (("deadweight", "lcf", "lcb", "displacement"), {"hydrostatics-doubted"}),
    ],
)
def test_headings_over_the_wrong_columns_are_a_question(names, asked):
    _, columns = ship()
    rows = table(["Draught", "TPC", "Displ", "LCF", "LCB", "DWT"], [columns[n] for n in ("draught", "tpc", *names)])
    assert read(Book=rows)[1] == asked


def by_trim(rule, headings=("Draught", "Displ", "TPC", "LCF (midship, aft +)", "LCB", "MTC")):
    """A positive trim is by the stern. Each title stands on the first of two pages."""
    length, columns = ship()
    rows = []
    for trim in (-1, 0, 1):
        mass = columns["displacement"] + 100 * columns["tpc"] * columns["lcf"] * trim / length + 9 * trim**2
        head, *body = table(headings, [columns["draught"], mass, *(columns[n] for n in ("tpc", "lcf", "lcb", "mtc"))])
        rows += [[f"Fixed trim = {trim:.2f} m{rule}, specific gravity = 1.025"], head, *body[:9], head, *body[9:]]
    return rows


@pytest.mark.parametrize(("end", "sign", "asked"), [("stern", 1, set()), ("bow", -1, {"hydrostatics-doubted"})])
def test_the_sign_in_a_long_title_is_held_against_the_lcf(end, sign, asked):
    book, told, _ = read(Book=by_trim(f" (+ve by {end})"))
    assert (book.tables["by_trim"].headings.tolist(), book.tables["by_trim"].sign, told) == ([-1, 0, 1], sign, asked)


@pytest.mark.parametrize(("typed", "count"), [("stern +", 0), ("stern -", 1)])
def test_a_typed_trim_sign_is_held_against_the_lcf(typed, count):
    book = plain_book().add("Form B", ["Trim sign", typed])
    book["Hydrostatics"] = by_trim("")
    assert len(found(book.result(), "hydrostatics-doubted", "reservation")) == count


def test_trim_alone_shows_the_lcf():
    rows = [row[:4] + row[5:] for row in by_trim("", ("Draught", "Displ", "TPC", "Zua", "", "MTC"))]
    book, asked, _ = read(Book=rows)
    assert (book.headers["lcf"], asked) == ("Zua", set())


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Key",
            "T draught, moulded",
            "Keel plate thickness 18 mm",
            "LCF from midship, positive forward",
            "Trim by the stern is negative",
            "Density of sea water 1.025 t/m3",
        ],
        [
            "Обозначения",
            "Осадка от основной плоскости",
            "Толщина киля 0,018 м",
            "Xf от миделя, в нос плюс",
            "Дифферент на корму отрицательный",
            "Плотность забортной воды 1,025 т/м3",
        ],
    ],
)
def test_a_key_page_is_read(lines):
    page = box("T", "Displ", "TPC", "LCF", "MTC")
    book, _, _ = read(Front=[[line] for line in lines], Book=[["Trim = 0 m"], *page, ["Trim = 1 m"], *page])
    assert (book.draughts, book.lcf_origin, book.tables["by_trim"].sign) == ("moulded", "forward", -1)
    assert book.declared[:2] == (0.018, 1.025)


def test_a_survey_asks_for_the_keel_that_the_key_gives():
    book = plain_book().add("Key", ["Draughts are moulded"], ["The keel plate thickness is 0.018 m"])
    book["Hydrostatics"] = box("T", "Displ", "TPC", "LCF (aft +)", "MTC")
    assert found(book.result(), "keel-thickness", "reservation")[0]["tonnes_t"] == pytest.approx(90)


def test_one_quantity_a_block():
    rows = []
    for caption, value in (("total displacement t", 5000), ("centre of buoyancy", 2), ("centre of flotation m", 1)):
        rows += [[f"--- {caption} ---"], ["trim", -1.0, 0.0, 1.0], ["draught"]]
        rows += [[d / 2, *(value * d / 2 + trim for trim in (-1, 0, 1))] for d in range(6, 12)]
    tables = read(Book=rows)[0].tables
    assert tables["by_trim"].values[0].tolist() == [14999, 15000, 15001]
    assert tables["lcf"].values[:2, 0].tolist() == [3, 3.5]


def test_hydrostatics_with_no_lcf_are_incomplete():
    assert read(Book=box("T", "Displ", "TPC"))[1] == {"hydrostatics-incomplete"}


if __name__ == "__main__":
    print(Counter(map(outcome, range(20_000, 20_300))))
