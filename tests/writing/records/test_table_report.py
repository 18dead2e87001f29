"""check-tables lists what it did not understand, and what it writes holds the same tables. The ship is invented."""

import openpyxl
import pytest

import drafts

LEVELS = [step / 2 for step in range(12)]


def saved(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def tank(name, heads=(-1, 0, 1)):
    rows = [[level, 40 * level + 3, 40 * level + 2, 40 * level + 1] for level in LEVELS]
    return [["Tank", name], ["Volume (m3)"], ["Sounding (m)", *heads], *rows]


def hydrostatics():
    rows = [[4 + level, 20000 + 5000 * level, 50, -2 + level / 10, 700, 9e5 + 700 * level**2] for level in LEVELS]
    return [["Draught", "Displacement", "TPC", "LCF", "MTC", "Qx"], *rows]


def cells(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path, data_only=True)[sheet].values]


def test_unused_columns_and_blocks_are_listed_with_their_cells(tmp_path):
    other = [["Frame", "Offset"], *([frame, frame * 0.8] for frame in range(5))]
    report = drafts.check_tables(saved(tmp_path / "a.xlsx", {"H": hydrostatics(), "X": other, "T": tank("WBT 1P")}))
    assert [(part["what"], part["sheet"], part["range"], part["heading"]) for part in report["not_understood"]] == [
        ("columns", "H", "F2:F13", "Qx"),
        ("block", "X", "A2:B6", "Frame, Offset"),
    ]


def test_a_forms_lines_and_their_numbers_are_no_block(tmp_path):
    form = [[44, "Length between p.p.", 180], [45, "Moulded breadth", 30], [46, "Summer draught", 10]]
    assert (
        drafts.check_tables(saved(tmp_path / "a.xlsx", {"Form B": form, "T": tank("WBT 1P")}))["not_understood"] == []
    )


def test_rows_count_what_has_values(tmp_path):
    rows = hydrostatics()
    rows[-1][1] = "#REF!"
    for row in rows[1:]:
        row[4] = "#REF!"
    report = drafts.check_tables(saved(tmp_path / "a.xlsx", {"H": rows}))
    assert {entry["kind"]: (entry["rows"], entry["to_m"]) for entry in report["tables"]} == {
        "displacement": (11, 9),
        "tpc": (12, 9.5),
        "lcf": (12, 9.5),
    }
    assert [entry["heading"] for entry in report["not_understood"] if entry["what"] == "no values"] == ["MTC"]


def test_a_sign_is_asked_once_and_findings_are_capped(tmp_path):
    sheets = {f"T{number}": tank(f"WBT {number}P") for number in range(1, 41)}
    for rows in sheets.values():
        for row in rows[4:12]:
            row[2] = "#REF!"
    report = drafts.check_tables(saved(tmp_path / "a.xlsx", sheets))
    (question,) = (item for item in report["findings"] if item["code"] == "sign-unknown")
    assert "39 more" in question["message"]
    assert (len(report["findings"]), report["findings_left_out"]) == (300, 1 + 40 * 8 - 300)


def test_the_clean_workbook_reads_back_and_settles_nothing(tmp_path):
    sheets = {"H": hydrostatics(), "T": tank("WBT 1P"), "U": tank("WBT 2P", ("1 F", 0, "1 A"))}
    sheets["T"][6][2] = "#REF!"
    (tmp_path / "clean.xlsx").write_text("mine")
    report = drafts.check_tables(saved(tmp_path / "a.xlsx", sheets), workbook=tmp_path / "clean.xlsx")
    assert (tmp_path / "clean.xlsx").read_text() == "mine"
    clean = report["workbook_file"]
    keys = ("title", "rows", "from_m", "to_m", "least", "most", "columns", "conventions")
    before, after = (
        [[entry[key] for key in keys] for entry in r["tables"]] for r in (report, drafts.check_tables(clean))
    )
    assert after == before
    assert ["Trim sign", None] in [row[:2] for row in cells(clean, "Form B")]
    assert cells(clean, "Hydrostatics")[0][:2] == ["LCF measured from", None]
    assert [1.5, 63, "#N/A", 61] in cells(clean, "WBT 1P")
    assert ["WBT 1P, Volume is copied from T!B4:D15"] in cells(clean, "Sources")


def test_a_tank_with_a_lost_minus_is_not_copied(tmp_path):
    sheets = {"T": tank("WBT 1P", ("?1", 0, 1)), "U": tank("WBT 2P")}
    report = drafts.check_tables(saved(tmp_path / "a.xlsx", sheets), workbook=tmp_path / "clean")
    assert report["workbook_left_out"] == ["WBT 1P"]
    assert [entry["tank"] for entry in drafts.check_tables(tmp_path / "clean.xlsx")["tables"]] == ["WBT 2P"]


@pytest.mark.parametrize("slip", [0, 900])
def test_the_page_rings_a_doubted_point_and_keeps_text_as_text(tmp_path, slip):
    rows = hydrostatics()
    rows[6][1] += slip
    drafts.check_tables(saved(tmp_path / "a.xlsx", {"<b>H": rows}), curves=tmp_path / "curves.html")
    page = (tmp_path / "curves.html").read_text(encoding="utf-8")
    assert (page.count("<svg"), "<circle" in page) == (4, bool(slip))
    assert "<b>H" not in page
