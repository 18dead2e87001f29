"""Tables as PDFs, as text, and as text pasted into a column."""

import io
import random

import pypdf
import pytest
from PIL import Image

from drafts.batch.intake.inputs import scan, vessel_files
from drafts.model.findings import RefusalError
from drafts.reading.formats.files import read_sheets
from drafts.reading.formats.printed.print_grid import spread_pasted
from drafts.reading.formats.sheet import LIMITS, Sheet
from drafts.reading.jobs import read_vessel
from tests.generators.books import read_tables
from tests.generators.yards import STYLES, pdf, table, tank_name, tank_pdf, tank_rows

TEXT = ["Draft (m) Displ SW (t) TPC", "3.0 13874.2 50.45", "3.1 14379.1 50.53", "3.2 14884.9 50.61"]


def rows_of(*lines):
    return read_sheets("\n".join(lines).encode(), "book.txt")[0].rows


def refusal(data):
    with pytest.raises(RefusalError) as raised:
        read_sheets(data, "book.pdf")
    return raised.value.finding


def saved(writer):
    writer.write(file := io.BytesIO())
    return file.getvalue()


def scanned():
    Image.new("L", (800, 1100), 255).save(file := io.BytesIO(), "PDF")
    return file.getvalue()


def test_headings_stand_over_their_figures_and_captions_stay_whole():
    rows = rows_of("H Y D R O S T A T I C   D A T A", "NO.2 W.B TK(P)", *TEXT)
    assert rows[:3] == [["HYDROSTATIC DATA"], ["NO.2 W.B TK(P)"], ["Draft (m)", "Displ SW (t)", "TPC"]]
    assert rows[3] == ["3.0", "13874.2", "50.45"]


@pytest.mark.parametrize("between", ["\t", " ", "    ", " = ", ": "])
@pytest.mark.parametrize("lower", [0, 1])
def test_a_trim_sign_typed_over_a_book_of_text_is_read(between, lower):
    lines = ["Tank: FPT", "Sounding (m)   Volume (m3)", "      -1.0    0.0    1.0"]
    lines += [f"{level:.1f}   {90 * level:5.1f}  {100 * level:5.1f}  {110 * level:5.1f}" for level in (1, 2, 3, 4)]
    lines.insert(lower, f"Trim sign{between}stern -")
    (tank,) = read_vessel({"book.txt": "\n".join(lines).encode()}).tables.tanks.values()
    assert tank.fields.text("trim_sign") == "minus"


def test_a_row_that_lacks_a_figure_is_not_shifted():
    rows = rows_of("0 1.10 1.20 1.30", "5 2.10 2.20 2.30", "10 3.10 3.30", "15 4.10 4.20 4.30", "20 5.10 5.20 5.30")
    assert "3.30" not in rows[2]


def test_rows_that_the_copying_broke_are_restored():
    rows = rows_of("0 1.10 1.20 0.1", "5 2.10 2.20", "10", "3.10 3.20 0.3", "15 4.10 4.20 0.4", "20 5.10 5.20 0.5")
    assert rows[1:4] == [["5", "2.10", "2.20"], [], ["10", "3.10", "3.20", "0.3"]]


@pytest.mark.parametrize("seed", range(10))
def test_aligned_text_keeps_its_blanks(seed):
    rng = random.Random(seed)
    rows = [[str(level), *(f"{rng.uniform(0, 999):.2f}" for _ in range(4))] for level in range(12)]
    for row in rows[3:9]:
        row[rng.randrange(5)] = ""
    assert rows_of(*("".join(cell.rjust(9) for cell in row) for row in rows)) == rows


def test_pasted_text_is_spread_and_its_places_name_the_true_cell():
    sheet = Sheet("Tables", [[line] for line in TEXT])
    spread_pasted(sheet)
    assert (sheet.at(2, 2), sheet.place(2, 2).cell) == ("50.53", "A3")


def test_free_text_and_spaced_thousands_are_not_split():
    lines = ["Draft read at 10 30", "2 cranes 1 grab", "13 874.2", "14 379.1", "14 884.9"]
    sheet = Sheet("Remarks", [[line] for line in lines])
    spread_pasted(sheet)
    assert sheet.rows == [[line] for line in lines]


@pytest.mark.parametrize(("style", "abreast"), [*((style, 1) for style in STYLES), ("ruled", 2)])
def test_a_yards_pdf_gives_every_tank_whole(style, abreast):
    tanks = read_tables(tank_pdf(2, style=style, abreast=abreast), "book.pdf").tables.tanks
    assert len(tanks) == 2
    for number, tank in enumerate(tanks.values()):
        blocks = tank.main.blocks
        assert tank.name == tank_name(number)
        assert [row for block in blocks for row in block.values.tolist()] == [row[1:] for row in tank_rows(number, 40)]
        assert blocks[-1].place(-1, 0).cell.startswith(f"p.{2 * (number // abreast) + 2} ")


@pytest.mark.parametrize("angle", [0, 90, 180, 270])
def test_a_table_printed_sideways_is_read(angle):
    rows = [["Draught", "Displacement", "TPC"], ["3.0", "13 874.2", "50.45"], ["3.1", "", "50.53"]]
    data = pdf(f"#rotate({angle}deg, reflow: true)[{table(rows)}]")
    assert read_sheets(data, "book.pdf")[0].rows == rows


def test_a_scan_is_called_a_scan_and_does_not_spoil_her_other_tables():
    assert "scan" in str(refusal(scanned()).says)
    vessel = read_vessel({"ship.csv": b"Vessel,INVENTED", "certificate.pdf": scanned()})
    assert ["certificate.pdf" in str(item.says) for item in vessel.findings] == [True]


def test_scanned_pages_among_others_are_named():
    writer = pypdf.PdfWriter(io.BytesIO(tank_pdf(1)))
    writer.append(io.BytesIO(scanned()))
    assert str(read_sheets(saved(writer), "book.pdf")[0].findings[0].says).endswith("not read: 3.")


def test_a_protected_pdf_says_so():
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(tank_pdf(1)))
    writer.encrypt("invented")
    assert refusal(saved(writer)).code == "file-protected"


@pytest.mark.parametrize("limit", ["pages", "lines"])
def test_limits(limit, monkeypatch):
    monkeypatch.setitem(LIMITS, limit, 1)
    assert limit in str(refusal(tank_pdf(1)).says)


def test_a_pdf_counts_only_in_a_vessels_folder(tmp_path):
    (tmp_path / "vessels" / "ship").mkdir(parents=True)
    hers = ["vessels/ship.xlsx", "vessels/ship/book.pdf"]
    for name in (*hers, "report.pdf"):
        (tmp_path / name).touch()
    assert list(scan(tmp_path)) == hers
    assert vessel_files(scan(tmp_path)) == {hers[0]: hers}
