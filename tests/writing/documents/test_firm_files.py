"""A firm's own Excel report and templates: what they may do, and whose fault a mistake in them is."""

import io
import pickle

import openpyxl
import pytest
import typst
import xlsxwriter
from openpyxl.workbook.defined_name import DefinedName
from PIL import Image
from pypdf import PdfReader

from drafts.model.errors import FirmFileError
from drafts.model.firm import Firm
from drafts.writing.documents.pdf import to_pdf
from drafts.writing.documents.render import built_in_templates
from drafts.writing.documents.survey_documents import survey_documents
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.workbooks.header_pictures import packed, unpacked
from drafts.writing.workbooks.own_report import filled_report


def stored(workbook, **names):
    for name, target in names.items():
        workbook.defined_names[name] = DefinedName(name, attr_text=target)
    workbook.save(buffer := io.BytesIO())
    return buffer.getvalue()


def text_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


@pytest.mark.parametrize("lost", ["#REF!", "Sheet!#REF!", "#REF!$A$1"])
def test_a_name_whose_cell_was_deleted_is_passed_over(book, lost):
    parts = unpacked(stored(openpyxl.Workbook(), vessel=lost, cargo="Sheet!$A$1"))
    titles = f'<definedName name="_xlnm.Print_Titles" localSheetId="0">{lost}</definedName></definedNames>'
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"</definedNames>", titles.encode())
    copy = filled_report(packed(parts), book.statement(), "en")
    assert openpyxl.load_workbook(io.BytesIO(copy)).active["A1"].value == 39080


def test_an_xltx_comes_out_as_a_workbook(book):
    workbook = openpyxl.Workbook()
    workbook.template = True
    types = unpacked(filled_report(stored(workbook), book.statement(), "en"))["[Content_Types].xml"]
    assert b"sheet.main+xml" in types
    assert b"template.main" not in types


def test_a_logo_in_the_header_is_kept(book, tmp_path):
    Image.new("RGB", (30, 10), "teal").save(logo := tmp_path / "logo.png")
    with xlsxwriter.Workbook(path := tmp_path / "own.xlsx") as workbook:
        workbook.add_worksheet()
        sheet = workbook.add_worksheet()
        sheet.set_header("&L&G", {"image_left": str(logo)})
        sheet.write_comment("A1", "A comment has a drawing of the same kind")
    copy = filled_report(path.read_bytes(), book.statement(), "en")
    parts = unpacked(copy)
    assert openpyxl.load_workbook(io.BytesIO(copy)).worksheets[1].oddHeader.left.text == "&G"
    assert b"<legacyDrawingHF" in parts["xl/worksheets/sheet2.xml"]
    assert b"../drawings/header2.vml" in parts["xl/worksheets/_rels/sheet2.xml.rels"]
    assert b"../media/header2-1.png" in parts["xl/drawings/_rels/header2.vml.rels"]
    assert parts["xl/media/header2-1.png"] == logo.read_bytes()


@pytest.mark.parametrize("target", ["Gone!$A$1", "Sheet!$A:$A", None])
def test_a_mistake_in_the_report_is_its_own_fault(book, target):
    report = stored(openpyxl.Workbook(), cargo=target) if target else packed({"word/document.xml": b"<a/>"})
    with pytest.raises(FirmFileError, match=r"^ours\.xlsx: ") as caught:
        filled_report(report, book.statement(), "en", "ours.xlsx")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(("name", "mistake"), [("page.typ", "#nonesuch()"), ("report.j2", "{{ 1 / 0 }}")])
def test_a_mistake_in_a_template_names_that_template(book, name, mistake):
    templates = {file: built_in_templates()[file] for file in ("kit.typ.j2", "page.typ", "report.j2")}
    templates[name] += f"\n{mistake}\n"
    with pytest.raises(FirmFileError) as caught:
        survey_documents(book.statement(), DocumentWriter(Firm(templates=templates)), "book")
    assert caught.value.file == f"templates/{name}"


def test_typst_cannot_read_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "notes.txt").write_text("private")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(typst.TypstError, match="not found"):
        to_pdf('#read("notes.txt")', None, None)


# Typst never looks for a package of the namespace "local" on the network, so these are safe even if the guard fails.
@pytest.mark.parametrize(
    "line",
    ['#import "@local/a:1.0.0": *', '#{ include "@lo" + "cal/a:1.0.0" }', '#eval("imp" + "ort \\"@local/a:1.0.0\\"")'],
)
def test_a_template_can_load_no_package(book, line):
    firm = Firm(templates={"page.typ": f"{built_in_templates()['page.typ']}\n{line}\n"})
    with pytest.raises(FirmFileError, match="may load no package"):
        survey_documents(book.statement(), DocumentWriter(firm), "book")


def test_a_template_may_import_typsts_own_modules():
    assert "81" in text_of(to_pdf("#import calc: pow\n#pow(3, 4)", None, None)[0])


def test_the_same_words_are_harmless_in_prose_and_in_users_text():
    writer = DocumentWriter(Firm(templates={"own.j2": "// import\nFigures include {{ text }}"}))
    pdf = writer.pdf("own.j2", {"text": "coal for import"}, None)
    assert "coal for import" in text_of(pdf)
    assert "Figures include" in text_of(pdf).replace("\u2060", "")
    assert pdf == writer.pdf("own.j2", {"text": "coal for import"}, None)
