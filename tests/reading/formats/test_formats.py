"""File formats, broken cells in each of them, refusals and limits."""

import io
import struct
import sys
from datetime import datetime

import openpyxl
import pytest
import xlwt

from drafts.checks.compute import compute
from drafts.reading.formats import sheet as sheets
from drafts.reading.formats.files import cell_values
from drafts.writing.records.table_report import tables_json
from drafts.writing.workbooks.marked_copy import marked_copy
from drafts.writing.workbooks.workbook import computed_workbook
from tests.conftest import run_drafts
from tests.generators.books import Book, alarms, found, plain_book, read_job, read_tables
from tests.support.formats import as_xls, result_of, rewritten, zipped


def edited(change, book=None):
    workbook, buffer = openpyxl.load_workbook(io.BytesIO((book or plain_book()).bytes())), io.BytesIO()
    change(workbook)
    workbook.save(buffer)
    return buffer.getvalue()


def with_cell(sheet, address, value):
    return edited(lambda workbook: workbook[sheet].__setitem__(address, value))


def as_xlsb(book, extra=()):
    """The least that [MS-XLSB] allows. `extra` are further cells of Form D3; #REF! becomes an error cell."""

    def record(kind, body=b""):
        return b"".join(bytes([n & 0x7F | 0x80, n >> 7]) if n > 127 else bytes([n]) for n in (kind, len(body))) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    parts, listed, links = {}, b"", ""
    for number, (name, rows) in enumerate(book.items(), 1):
        cells = [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None]
        body = record(129) + record(148, struct.pack("<4I", 0, len(rows), 0, 9)) + record(145)
        for row, column, value in [*cells, *(extra if name == "Form D3" else ())]:
            body += record(0, struct.pack("<II", row, 0) + bytes(9))
            start = struct.pack("<II", column, 0)
            if value == "#REF!":
                body += record(3, start + b"\x17")
            else:
                body += (
                    record(5, start + struct.pack("<d", value))
                    if isinstance(value, int | float)
                    else record(6, start + text(str(value)))
                )
        parts[f"xl/worksheets/sheet{number}.bin"] = body + record(146) + record(130)
        listed += record(156, struct.pack("<II", 0, number) + text(f"rId{number}") + text(name))
        links += f'<Relationship Id="rId{number}" Type="worksheet" Target="worksheets/sheet{number}.bin"/>'
    parts["xl/workbook.bin"] = record(131) + record(143) + listed + record(144) + record(157, bytes(26)) + record(132)
    return zipped(parts | {"xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>"})


def as_ods(book, last_row=""):
    def cell(value):
        if isinstance(value, int | float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f"<table:table-cell><text:p>{value or ''}</text:p></table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + (last_row if name == "Form D3" else "")
        + "</table:table>"
        for name, rows in book.items()
    )
    return zipped({"content.xml": f"<office:document-content>{tables}</office:document-content>"})


STRICT = (
    (b"http://schemas.openxmlformats.org/spreadsheetml/2006/main", b"http://purl.oclc.org/ooxml/spreadsheetml/main"),
    (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        b"http://purl.oclc.org/ooxml/officeDocument/relationships",
    ),
)
FAR_ODS = '<table:table-row table:number-rows-repeated="1000000"/><table:table-row><table:table-cell table:number-columns-repeated="16000"/><table:table-cell><text:p>x1</text:p></table:table-cell></table:table-row>'  # noqa: E501


def as_1904(workbook):
    workbook.epoch = datetime(1904, 1, 1)


def merge_and_hide(workbook):
    workbook["Form C"].merge_cells("B9:C9")
    workbook["Hydrostatics"].sheet_state = "hidden"
    old = workbook.copy_worksheet(workbook["Form C"])
    old["B2"], old.sheet_state = 3.33, "hidden"


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda: rewritten(plain_book().bytes(), *STRICT), id="strict"),
        pytest.param(lambda: rewritten(plain_book().bytes(), (b'ref="A1:C9"', b'ref="A1:A1"')), id="wrong dimension"),
        pytest.param(
            lambda: rewritten(plain_book().bytes(), (b"spreadsheetml.sheet.main", b"sheet.macroEnabled.main")),
            id="xlsm",
        ),
        pytest.param(lambda: edited(as_1904), id="1904"),
        pytest.param(lambda: edited(merge_and_hide), id="merged and hidden"),
        pytest.param(lambda: with_cell("Form C", "XFD1048576", "stray"), id="far corner"),
        pytest.param(lambda: with_cell("Hydrostatics", "XFD1048576", 1), id="far corner of a table"),
        pytest.param(lambda: with_cell("Form C", "H20", "#REF!"), id="a broken cell that nothing needs"),
        pytest.param(lambda: as_xls(plain_book()), id="xls"),
        pytest.param(lambda: as_xlsb(plain_book()), id="xlsb"),
        pytest.param(lambda: as_xlsb(plain_book(), [(1_048_575, 16_383, "stray")]), id="xlsb far corner"),
        pytest.param(lambda: as_ods(plain_book(), FAR_ODS), id="ods far corner"),
    ],
)
def test_an_ordinary_file_whatever_it_is_called(make):
    result = result_of(make(), "misnamed.xls")
    assert (alarms(result), result["cargo_t"], result["started"]) == ([], 39080, "2026-04-01T00:00")


def slops(value):
    return plain_book().add("Form D3", ["Slops", value, 0])


ODS_FORMULA = '<table:table-row><table:table-cell><text:p>Slops</text:p></table:table-cell><table:table-cell table:formula="of:=1+2"/></table:table-row>'  # noqa: E501


@pytest.mark.parametrize(
    ("code", "make"),
    [
        ("cell-error", lambda: edited(lambda workbook: workbook["Form D3"].append(["Slops", "#DIV/0!", 0]))),
        (
            "cell-error",
            lambda: rewritten(edited(lambda workbook: workbook["Form D3"].append(["Slops", "#REF!"])), *STRICT),
        ),
        ("cell-error", lambda: as_xlsb(slops(None), [(4, 1, "#REF!")])),
        ("cell-not-calculated", lambda: edited(lambda workbook: workbook["Form D3"].append(["Slops", "=1+2", 0]))),
        ("cell-not-calculated", lambda: rewritten(slops(77).bytes(), (b"<v>77</v>", b"<f>1+2</f><v>0</v>"))),
        ("cell-not-calculated", lambda: as_xls(slops(xlwt.Formula("1+2")))),
        ("cell-not-calculated", lambda: as_ods(plain_book(), ODS_FORMULA)),
        ("cell-is-date", lambda: slops(datetime(2026, 12, 5)).bytes()),
        ("cell-is-date", lambda: as_xls(slops(datetime(2026, 12, 5)))),
        ("cell-ambiguous", lambda: slops("1,250").bytes()),
    ],
)
def test_a_broken_cell_that_is_needed(code, make):
    assert [(item["sheet"], item["cell"]) for item in found(result_of(make()), code, "error")] == [("Form D3", "B5")]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_as_libreoffice_saves_them(libreoffice, tmp_path, suffix):
    def formulas(workbook):
        workbook["Form D3"]["B4"], workbook["Form D3"].row_dimensions[3].hidden = "=200+300", True
        workbook["Form D3"].append(["Slops", '=IF(1=1,"",5)'])
        workbook["Form B"].append(["Shore scale quantity", 39100])
        workbook["Form B"].append(["Shore scale MPE", 0.001])
        workbook["Form B"]["B12"].number_format = "0.0%"

    (tmp_path / "sound.xlsx").write_bytes(edited(formulas))
    (tmp_path / "broken.xlsx").write_bytes(with_cell("Form D3", "B4", "=1/0"))
    sound, broken = (
        result_of(path.read_bytes())
        for path in libreoffice([tmp_path / "sound.xlsx", tmp_path / "broken.xlsx"], suffix)
    )
    assert (alarms(sound), sound["cargo_t"]) == ([], 39080)
    assert [item["cell"] for item in found(sound, "row-hidden", "note")] == ["B3", "C3"]
    assert [item["cell"] for item in found(broken, "cell-error", "error")] == ["B4"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866"])
@pytest.mark.parametrize(("separator", "point"), [(",", "."), (";", ","), ("\t", ",")])
def test_a_table_as_csv(encoding, separator, point):
    rows = [["Осадка (м)", "Водоизмещение (т)"], *([f"{tenths / 10}", f"{500.5 * tenths}"] for tenths in range(20, 40))]
    text = "\r\n".join(separator.join(row).replace(".", point) for row in rows)
    (table,) = tables_json(read_tables(text.encode(encoding), "table.csv"))["tables"]
    assert [table[key] for key in ("kind", "rows", "to_m", "most")] == ["displacement", 20, 3.9, 19519.5]


@pytest.mark.parametrize(
    ("code", "make"),
    [
        ("file-empty", lambda: b""),
        ("file-empty", lambda: Book({"Sheet1": []}).bytes()),
        ("file-damaged", lambda: plain_book().bytes()[:3000]),
        ("file-damaged", lambda: as_xls(plain_book())[:3000]),
        ("file-protected", lambda: b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le")),
        (
            "file-protected",
            lambda: zipped({"content.xml": "?", "META-INF/manifest.xml": "<manifest:encryption-data/>"}),
        ),
        ("file-not-a-workbook", lambda: b"<html><table></table></html>"),
        ("not-a-survey", lambda: Book({"Invoice": [["Launch hire", 450]]}).bytes()),
        ("computed-workbook", lambda: computed_workbook(plain_book().statement(), ["ru"])),
    ],
)
def test_a_refusal_names_its_cause(code, make):
    result = result_of(make())
    assert (result["status"], [item["code"] for item in result["findings"]]) == ("rejected", [code])


@pytest.mark.parametrize("limit", ["size", "unpacked", "sheets", "cells", "area"])
def test_each_limit(monkeypatch, book, limit):
    monkeypatch.setitem(sheets.LIMITS, limit, 4)
    assert found(book.result(), "file-too-large", "error")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
def test_past_the_limits_within_a_gigabyte(tmp_path, book):
    import resource

    row = b'<row r="900">' + b"<c><v>1</v></c>" * 1000 + b"</row>"
    repeated = '<table:table-row table:number-rows-repeated="99999"><table:table-cell table:number-columns-repeated="999" office:value-type="float" office:value="1"/></table:table-row>'  # noqa: E501
    files = {
        "cells.xlsx": rewritten(Book({"Sheet1": [[1]]}).bytes(), (b"</sheetData>", row * 2500 + b"</sheetData>")),
        "text.xlsx": rewritten(Book({"Sheet1": [["y" * 30000] * 100] * 200}).bytes()),
        "repeated.ods": as_ods(book, repeated),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
        status, output, _ = run_drafts(
            "compute", name, cwd=tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        )
        assert (status, "than the limit" in output) == (1, True), name


@pytest.mark.parametrize(
    "save", [Book.bytes, as_xls, lambda book: rewritten(book.bytes(), *STRICT)], ids=["xlsx", "xls", "strict"]
)
def test_the_marked_copy(book, save):
    data = save(book.set("Draught after port", "=abc", 10).set("Observed density", 1025, None))
    copy = marked_copy(data, cell_values(data, "book"), compute(read_job(data, "book")).findings, "en")
    workbook = openpyxl.load_workbook(io.BytesIO(copy))
    links = [row[0].hyperlink.location for row in workbook.worksheets[0].iter_rows(min_row=3)]
    assert links == ["'Form C'!B6", "'Form C'!C8"]
    faulty, sound = workbook["Form C"]["B6"], workbook["Form C"]["B7"]
    assert (faulty.data_type, "cannot be read" in faulty.comment.text, sound.comment) == ("s", True, None)
    assert faulty.fill.fgColor.rgb != sound.fill.fgColor.rgb
    workbook["Form C"]["B6"], workbook["Form C"]["C8"] = 6, 1025
    workbook.save(corrected := io.BytesIO())
    assert result_of(corrected.getvalue())["cargo_t"] == 39080
