"""However an invented table is printed, its cells are the same."""

import io
import random

import docx
import pypdf
import pytest

from drafts.reading.books.table_body import read_heading
from drafts.reading.formats.files import read_sheets
from tests.generators.books import Book, read_tables
from tests.generators.yards import pdf

HEAD = ["Draught (m)", "Displacement (t)", "TPC", "LCF (m)", "MTC"]
SEEDS = range(4)


def hydrostatics(seed):
    """With an even seed the LCF passes through zero; with an odd one it is negative throughout."""
    rng = random.Random(seed)
    tpc, lcf = rng.uniform(20, 90), -rng.uniform(8, 12) if seed % 2 else -rng.uniform(0.3, 0.9)
    return [
        [f"{4 + at / 10:.2f}", f"{tpc * (380 + 10 * at):.1f}", f"{tpc:.2f}", f"{lcf + at * 0.11:.3f}", f"{900 + at}.5"]
        for at in range(14)
    ]


def cells(data, name="book.txt"):
    sheet = read_sheets(data.encode() if isinstance(data, str) else data, name)[0]
    return [row for row in ([cell for cell in row if cell != ""] for row in sheet.rows) if len(row) > 1]


def aligned(rows, width=18):
    return "".join("".join(cell.rjust(width) for cell in row) + "\n" for row in rows)


def marked(rows, way):
    return [[way.format(cell[1:]) if cell[:1] == "-" and cell[1:] else cell for cell in row] for row in rows]


def typeset(rows, head=None, options="align: right", before=""):
    body = [f"[-#h(1fr){cell[1:]}]" if cell[:2] == "- " else f'"{cell}"' for row in rows for cell in row]
    head = head or [f'"{cell}"' for cell in HEAD]
    return pdf(f"{before}\n#table(columns: {len(head)}, {options}, {', '.join(head + body)})")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("way", ["- {}", "-  {}", "-{:>15}", "{}-", "({})"])
def test_a_minus_in_text_stays_with_its_number(seed, way):
    rows = hydrostatics(seed)
    assert cells(aligned([HEAD, *marked(rows, way)])) == [HEAD, *rows]
    squeezed = "".join(" ".join(" ".join(row).split()) + "\n" for row in [HEAD, *marked(rows, way)])
    assert cells(squeezed) == [HEAD, *rows]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("align", ["left", "center", "right"])
def test_an_accounting_minus_in_a_pdf_stays_with_its_number(seed, align):
    rows = hydrostatics(seed)
    options = f"align: (_, y) => if y == 0 {{ {align} }} else {{ right }}, inset: 3pt"
    assert cells(typeset(marked(rows, "- {}"), options=options)) == [HEAD, *rows]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("heading", [["", "LCF (m)"], ["LCF (m)", ""], ["+/-", "LCF (m)"]])
def test_a_column_of_signs_is_joined_and_the_table_is_read(seed, heading):
    rows = hydrostatics(seed)
    numbers = [list(map(float, row)) for row in rows]
    apart = [[*row[:3], "-" if row[3] < 0 else None, abs(row[3]), row[4]] for row in numbers]
    head = [["LCF measured from", "midship, aft +"], [], [*HEAD[:3], *heading, HEAD[4]]]
    data = Book({"Hydrostatics": head + apart}).bytes()
    assert cells(data, "book.xlsx")[1:] == [HEAD, *numbers]
    curves = read_tables(data, "book.xlsx").tables.hydrostatics
    for kind, column in (("lcf", 3), ("mtc", 4)):
        assert curves.tables[kind].blocks[0].values[:, 0].tolist() == [row[column] for row in numbers]


@pytest.mark.parametrize("seed", [0, 2])
def test_a_minus_apart_after_its_number_is_not_given_to_the_next(seed):
    rows = hydrostatics(seed)
    after = [[*row[:3], f"{row[3][1:]} -" if row[3][0] == "-" else f"{row[3]}  ", row[4]] for row in rows]
    assert cells(aligned([HEAD, *after])) == [HEAD, *rows]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("nils", [1, 5, 14])
def test_a_nil_is_never_a_minus(seed, nils):
    rows = hydrostatics(seed)
    for row in rows[:nils]:
        row[1] = "-"
    table = [HEAD, *rows]
    assert cells(aligned(table)) == table
    assert cells("".join(" ".join(row) + "\n" for row in table)) == table
    assert cells("".join(",".join(row) + "\n" for row in table), "book.csv") == table
    assert cells(typeset(rows, options="align: right, inset: 2pt")) == table


def test_marks_that_would_make_a_column_jump_are_left():
    rows = hydrostatics(1)
    rows[-1][1] = f"({rows[-1][1]})"
    assert cells(aligned([HEAD, *rows])) == [HEAD, *rows]
    rows[5][2] = f"-   {rows[5][2]}"
    assert cells(aligned([HEAD, *rows]))[6][2:4] == rows[5][2].split()


@pytest.mark.parametrize("way", ["-   {}", "{}-", "({})"])
@pytest.mark.parametrize("level", ["Sounding", ""])
def test_trims_keep_their_minus(way, level):
    trims = [level, "-1.0", "-0.5", "0.0", "1.0"]
    rows = [[f"{at}0", *(f"{100 * at + step}.25" for step in range(4))] for at in range(1, 7)]
    assert cells(aligned([*marked([trims], way), *rows], 12)) == [list(filter(None, trims)), *rows]


def test_a_trim_may_be_named_as_a_program_names_it():
    assert [read_heading(cell)[:2] for cell in ("trim_-1.0", "Trim_0.5")] == [(-1.0, "trim"), (0.5, "trim")]


@pytest.mark.parametrize("align", ["left", "center", "right"])
@pytest.mark.parametrize("inset", [0.6, 1, 2])
def test_headings_that_nearly_touch_are_parted(align, inset):
    rows = hydrostatics(0)
    assert cells(typeset(rows, options=f"align: {align}, inset: (x: {inset}pt, y: 3pt)")) == [HEAD, *rows]


@pytest.mark.parametrize("angle", [90, -90])
@pytest.mark.parametrize("between", [" ", "\\ "])
@pytest.mark.parametrize("page", [0, 90, 270])
def test_headings_on_end_stand_over_their_columns(angle, between, page):
    rows = hydrostatics(1)
    head = [f"rotate({angle}deg, reflow: true)[{cell.replace(' ', between)}]" for cell in HEAD]
    writer = pypdf.PdfWriter(clone_from=io.BytesIO(typeset(rows, head, "align: center + bottom")))
    writer.pages[0].rotate(page).transfer_rotation_to_content()
    writer.write(file := io.BytesIO())
    assert cells(file.getvalue()) == [HEAD, *rows]


@pytest.mark.parametrize("seed", range(16))
def test_a_stamp_never_enters_a_cell_and_is_told(seed):
    rng, rows = random.Random(seed), hydrostatics(seed)
    angle, size, colour = [(-35, 11, "black"), (0, 30, "black"), (0, 11, "red"), (-90, 20, "gray")][seed % 4]
    stamp = f"rotate({angle}deg, text({size}pt, {colour})[APPROVED 12 05 2024])"
    where = f"dx: {rng.uniform(90, 150)}pt, dy: {rng.uniform(190, 260)}pt"
    data = typeset(rows, before=f"#set page(foreground: place(top + left, {where}, {stamp}))")
    assert cells(data) == [HEAD, *rows]
    (note,) = read_sheets(data, "book.pdf")[0].findings
    assert "APPROVED" in str(note.says)


def test_red_figures_are_no_stamp_and_a_footer_is_no_row():
    rows = hydrostatics(0)
    before = '#show regex("-[0-9.]+"): set text(red)\n#set page(footer: [24.12.2026 #h(1fr) 17])'
    assert cells(typeset(rows, before=before)) == [HEAD, *rows]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("end", ["\n", "\r\n\t", "\n\n"])
def test_a_cell_on_each_line_is_a_table(seed, end):
    tank = [["Sounding (cm)", "-1.0", "0.0", "1.0"], *([str(5 * at + step) for step in range(4)] for at in range(9))]
    tables = [["HYDROSTATICS"], HEAD, *hydrostatics(seed), ["Fore peak tank"], *tank]
    assert cells("".join(cell + end for row in tables for cell in row)) == [row for row in tables if len(row) > 1]


@pytest.mark.parametrize("lost", range(70))
def test_a_stream_that_lacks_a_cell_is_not_shifted(lost):
    stream = [cell for row in hydrostatics(0) for cell in row]
    del stream[lost]
    assert cells("\n".join([*HEAD, *stream, ""])) == []


def test_word_tables_with_titles_and_merged_cells_are_read():
    document = docx.Document()
    for number in (1, 2):
        document.add_paragraph(f"Tank: No.{number} W.B.TK (P)")
        rows = [["Sounding (m)", "Volume (m3) at trim by stern (m)", "", ""], ["", "0.0", "1.0", "2.0"]]
        rows += [[f"{at}.0", *(f"{100 * number * at + 9 - step}.0" for step in range(3))] for at in range(6)]
        table = document.add_table(len(rows), 4)
        table.cell(0, 1).merge(table.cell(0, 3))
        table.cell(0, 0).merge(table.cell(1, 0))
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if cell:
                    table.cell(down, across).text = cell
    document.save(file := io.BytesIO())
    tanks = read_tables(file.getvalue(), "book.docx").tables.tanks.values()
    assert [tank.main.blocks[0].values[-1].tolist() for tank in tanks] == [[509, 508, 507], [1009, 1008, 1007]]


def with_minus_after(rows):
    return [[*row[:3], f"{row[3][1:]} -", *row[4:]] for row in rows]


@pytest.mark.parametrize("width", [4, 5])
def test_a_minus_under_the_heading_of_the_number_before_it_needs_no_pass_through_zero(width):
    head, rows = HEAD[:width], [row[:width] for row in hydrostatics(1)]
    assert cells(aligned([head, *with_minus_after(rows)])) == [head, *rows]
    assert cells(typeset(with_minus_after(rows), [f'"{cell}"' for cell in head]), "book.pdf") == [head, *rows]


@pytest.mark.parametrize(("after", "asked"), [("MTC", ["lcf-sign-doubted"]), ("KM", ["lcf-sign-doubted"]), ("LCB", [])])
def test_a_minus_on_what_is_never_negative_puts_the_lcf_before_it_in_doubt(after, asked):
    squeezed = "".join(" ".join(row) + "\n" for row in [[*HEAD[:4], after], *with_minus_after(hydrostatics(1))])
    lcf = read_tables(squeezed.encode(), "book.txt").tables.hydrostatics.tables["lcf"]
    assert [doubt.finding.code for doubt in lcf.doubts] == asked
