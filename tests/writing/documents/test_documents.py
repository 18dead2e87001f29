import io
import re
from datetime import datetime

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from PIL import Image
from pypdf import PdfReader

import drafts
from drafts.model.errors import FirmFileError
from drafts.model.firm import DOCUMENTS, Firm
from drafts.model.version import VERSION
from drafts.reading.settings import read_firm
from drafts.writing.documents.in_words import in_words
from drafts.writing.documents.render import built_in_templates
from drafts.writing.documents.survey_documents import survey_documents
from drafts.writing.documents.voyage_documents import voyage_documents
from drafts.writing.documents.writer import DocumentWriter
from tests.generators.books import Book, passage, plain_book
from tests.generators.simulation import reconciled
from tests.generators.variants import listed
from tests.support.documents import HOSTILE, pages

LANGUAGES = [("en",), ("ru",), ("uk",), ("en", "ru"), ("en", "uk")]


def documents(book, **firm):
    return survey_documents(book.statement(), DocumentWriter(Firm(**firm)), "book")


def test_the_report(book):
    files = documents(book, full_forms=True, uncertainty_annex=True)
    printed, page = pages(files["report.pdf"]), files["report.html"].decode()
    assert sorted(files) == ["book-computed.xlsx", "certificate.pdf", "report.html", "report.pdf"]
    assert "39 080.000 t" in printed[0]
    assert "Thirty-nine thousand and eighty metric tonnes" in printed[0]
    assert all(
        f"Form {name}" in text
        for name, text in zip(("A", "B", "C", "D/1", "D/2", "D/3", "E"), printed[1:8], strict=True)
    )
    footer = f"drafts {VERSION} · input {book.job().fingerprint[:16]}"
    assert all(f"Page {number} of 9" in text and footer in text for number, text in enumerate(printed, 1))
    assert b"pdfaid:part" in files["report.pdf"]
    assert "Δ1 = 100 × trim × LCF × TPC / LBP</span><br>100 × 2 × (−2) × 50 / 200" in page
    assert "src=" not in page
    assert "<link" not in page


def test_the_same_input_gives_the_same_bytes():
    assert documents(listed()) == documents(listed())


def test_a_report_keeps_nothing_of_the_one_before_it(book):
    """Typst reuses what it set for the last document."""
    first = documents(book)["report.pdf"]
    other = pages(documents(plain_book().set("Vessel", "INVENTED DUNLIN").set("Light ship", 10001))["report.pdf"])
    assert all("INVENTED DUNLIN" in text and "PLOVER" not in text for text in other)
    assert not any(book.job().fingerprint[:16] in text or "10 000.000" in text for text in other)
    assert documents(book)["report.pdf"] == first


@pytest.mark.parametrize("languages", LANGUAGES, ids="-".join)
@pytest.mark.parametrize("tanks", [4, 80])
def test_the_summary_is_one_page_and_every_tank_is_there(languages, tanks):
    book = (
        passage(2, tanks=tanks, tables={"tank_step": 1.0}).port("Loading").add("Form E", ["Shore scale quantity", 999])
    )
    printed = pages(documents(book, languages=languages, name="Firm", address="1 Quay\nPort")["report.pdf"])
    assert ("Form A" if languages[0] == "en" else "Форма A") in printed[1]
    assert len(re.findall(rf"WBT {tanks // 2 - 1}S \d", " ".join(printed))) == 2  # on Forms D/1 and D/2
    words = {"en": "differs from the shore", "ru": "отличается от берегового", "uk": "відрізняється від берегового"}
    assert {language for language, text in words.items() if text in " ".join(printed)} == set(languages)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_rows_whose_height_is_told_stand_where_typst_would_put_them(language):
    """With a page.typ of the firm's, even one like ours, Typst measures every row."""
    book = passage(2, tanks=4, tables={"tank_step": 1.0}).port("Loading")
    names = ["W" * 12 + " " + "M" * 9, "mmmm " * 5, "illi " * 14, "Щ" * 9 + " Ж", "a\nb", "No 1 fresh water tank port"]
    header = ["Compartment", "Weight (t)"]
    book.add("Form D3", ["Finishing survey"], header, ["C - FUEL OIL"], *([name, 1.5] for name in names))

    def places(**firm):
        found = []
        for page in PdfReader(io.BytesIO(documents(book, languages=(language,), **firm)["report.pdf"])).pages:
            page.extract_text(visitor_text=lambda text, matrix, *_: found.append((text, round(matrix[5], 2))))
        return found

    told = places()
    assert any("illi" in text for text, _ in told)
    assert told == places(templates={"page.typ": built_in_templates()["page.typ"]})


@pytest.mark.parametrize(
    ("tonnes", "language", "words"),
    [
        (21_001.002, "ru", "Двадцать одна тысяча одна метрическая тонна, два килограмма"),
        (42, "uk", "Сорок дві метричні тонни"),
        (11.9996, "en", "Twelve metric tonnes"),
    ],
)
def test_in_words(tonnes, language, words):
    assert in_words(tonnes).say(language) == words


def test_reservations_reach_the_client_and_notes_do_not():
    files = documents(listed().set("Fuel oil", 500, 520))
    for text in (
        " ".join(pages(files["report.pdf"])),
        pages(files["letter-of-reserve.pdf"])[0],
        files["report.html"].decode(),
    ):
        assert "list of 1.00°" in text
        assert "has risen" not in text
        assert "Check the midship" not in text
    assert "has risen" in files["notes.html"].decode()


def test_declarations_that_nobody_chose_are_left_to_tick(book):
    book.add("Form A", ["Sea condition", "Calm", "Rough, swell 1.5 m"])
    form_e = " ".join(pages(documents(book)["report.pdf"])[1:])
    assert form_e.count("[ ] In my judgement") == form_e.count("In my judgement") == 2
    assert form_e.count("[ ] For the ship") == form_e.count("For the ship") == 2


def test_chosen_declarations_are_printed_as_made(book):
    book.add("Form E", ["Surveyor's declaration", "Conditions acceptable"], ["Declaration for the ship", "Agrees"])
    form_e = " ".join(pages(documents(book)["report.pdf"])[1:])
    assert "were within acceptable limits" in form_e
    assert "agree with the result" in form_e
    assert not any(words in form_e for words in ("[ ]", "not within", "receipt"))


def test_a_refusal_is_recorded_and_nothing_is_agreed(book):
    book.add(
        "Form E",
        ["Declaration for the ship", "Agrees"],
        ["Date and time of refusal", datetime(2025, 3, 4, 14, 20)],
        ["Client's copy sent, date and time", "4 March, 15:05"],
        ["Client's copy sent to address", "1 Invented Quay"],
    )
    files = documents(book, documents=frozenset(DOCUMENTS))
    for name in ("report", "letter-of-reserve", "observations-finishing", "calculations-finishing"):
        text = " ".join(pages(files[f"{name}.pdf"]))
        assert all(words in text for words in ("14:20", "4 March, 15:05", "1 Invented Quay")), name
        assert "agree" not in text


def test_none_is_neither_a_refusal_nor_a_reservation(book):
    files = documents(book.add("Form E", ["Refusal to sign", "No"], ["Surveyor's reservations", "None."]))
    assert "letter-of-reserve.pdf" not in files
    assert "refused" not in files["report.html"].decode()


def test_the_surveyors_own_reservations_are_on_form_e_and_in_the_letter(book):
    files = documents(book.add("Form E", ["Surveyor's reservations", "Aft marks rusted {0}.\nNo boat was given."]))
    report = pages(files["report.pdf"])
    assert "reservations at the end of this report (2)" in report[0]
    for text in (" ".join(report[1:]), pages(files["letter-of-reserve.pdf"])[0]):
        assert "1. Aft marks rusted {0}. 2. No boat was given." in text


def test_the_uncertainty_has_a_line_of_its_own(book):
    first = pages(documents(book)["report.pdf"])[0]
    assert "39 080.000 t Thirty-nine thousand and eighty metric tonnes Uncertainty of this figure: ±" in first


def test_a_starting_survey_alone_gets_a_short_report(book):
    for row in (row for name, rows in book.items() if name.startswith("Form") for row in rows):
        del row[2:]
    printed = pages(documents(book)["report.pdf"])
    assert len(printed) == 3
    assert "this is not a cargo figure" in printed[0]
    assert not any("Form D" in text or "Finishing" in text for text in printed)
    assert "The surveyor ticks one" in " ".join(printed)


def test_russian_uses_the_terms_of_gost(book):
    page = documents(book, languages=("ru",))["report.html"].decode()
    assert all(words in page for words in ("Начальный драфт-сюрвей", "Конечный драфт-сюрвей", "Судовая константа"))
    assert "Начальный замер" not in page


def test_form_e_tells_of_poor_conditions_and_disputes(book):
    book.add("Form E", ["Surveyor's declaration", "Conditions not acceptable"])
    book.add(
        "Form E", ["Master's own figure", 39200], ["Disputed readings", "Aft port"], ["Refusal to sign", "At 14:20"]
    )
    form_e = " ".join(pages(documents(book)["report.pdf"])[1:])
    assert all(words in form_e for words in ("not within acceptable limits", "39 200.000", "Aft port", "At 14:20"))


def test_gost_sheets_and_marked_copies_on_request(book):
    files = documents(book, documents=frozenset(DOCUMENTS))
    assert "CLIENT’S COPY" in pages(files["report-client.pdf"])[2].replace("'", "’")
    assert "Draft survey observations" in pages(files["observations-starting-ship.pdf"])[0]
    assert "39 080.000" in " ".join(pages(files["calculations-finishing.pdf"]))


def test_observations_before_anything_can_be_computed(book, tmp_path):
    del book["Hydrostatics"]
    starting, _ = drafts.observations(book.set("Observed density", None, None).save(tmp_path / "early.xlsx"), tmp_path)
    assert "Draught after port m 6.000" in pages(starting.read_bytes())[0]


def test_users_text_stays_text_everywhere(book):
    book.set("Vessel", HOSTILE).set("Port", HOSTILE).add("Form E", ["Remarks", "<r><t>rich</t></r>"])
    book.drop("Ballast water").tank(HOSTILE, {"weight": 14000}, None).tank("APT", {"weight": 0}, {"weight": 0})
    other = book.copy().set("Operation", "Discharging")
    for row in other["Form C"][1:]:
        row[1:] = row[:0:-1]
    files = documents(book, name=HOSTILE, address=HOSTILE, documents=frozenset(DOCUMENTS) - {"copies"})
    files |= {
        f"voyage {name}": content
        for name, content in voyage_documents(reconciled(book, other), DocumentWriter(Firm())).items()
    }
    for name, content in files.items():
        if name.endswith(".html"):
            assert b"<script" not in content
            assert b"&lt;script&gt;x()" in content
        elif name.endswith(".pdf"):
            assert HOSTILE.replace(" ", "") in "".join(pages(content)).replace(" ", ""), name
    workbook = openpyxl.load_workbook(io.BytesIO(files["book-computed.xlsx"]))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row if "<" in str(cell.value)[:6]]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {HOSTILE, "<r><t>rich</t></r>"} <= {cell.value.strip() for cell in cells}


def test_a_script_that_no_font_has(book):
    statement = book.set("Vessel", "INVENTED \U00010450\U0010fffd").statement()
    files = survey_documents(statement, DocumentWriter(Firm()), "book")
    assert "[U+10FFFD]" in pages(files["report.pdf"])[0]
    assert "\U0010fffd" in files["report.html"].decode()
    assert [item.code for item in statement.findings] == ["glyph-missing"]


def test_a_firms_settings_logo_and_own_report(book, tmp_path):
    Image.new("RGB", (300, 100), "teal").save(tmp_path / "logo.jpg")
    template = openpyxl.Workbook()
    for row, name in enumerate(("cargo", "Vessel", "starting_trim", "cargo_in_words", "shore_figure", "unrelated"), 1):
        template.active.cell(row, 1, "before")
        template.defined_names[name] = DefinedName(name, attr_text=f"Sheet!$A${row}")
    template.save(tmp_path / "ours.xlsx")
    rows = [["Firm's name", "Invented & Co"], ["Logo file", "logo.jpg"], ["Language", "English and Russian"]]
    rows += [["Write the computed workbook", "No"], ["Own Excel report", "ours.xlsx"]]
    firm = read_firm(Book({"Settings": rows}).save(tmp_path / "settings.xlsx"))
    files = survey_documents(book.set("Vessel", "=A1").statement(), DocumentWriter(firm), "book")
    assert sorted(files) == ["book-own-report.xlsx", "certificate.pdf", "report.html", "report.pdf"]
    assert "Invented & Co" in pages(files["report.pdf"])[0]
    assert PdfReader(io.BytesIO(files["report.pdf"])).pages[0].images
    cells = openpyxl.load_workbook(io.BytesIO(files["book-own-report.xlsx"])).active["A"]
    assert [cell.value for cell in cells] == [
        39080,
        "=A1",
        2,
        "Thirty-nine thousand and eighty metric tonnes",
        None,
        "before",
    ]
    assert cells[1].data_type == "s"


def test_a_firms_template_overrides_ours_in_a_sandbox(book):
    files = documents(
        book.set("Vessel", HOSTILE), templates={"report.j2": "Ours {{ text.vessel }} {{ statement.cargo }}"}
    )
    assert files["report.html"].decode().endswith("39\u00a0080")
    assert "#panic" in pages(files["report.pdf"])[0]
    for attack in ("{{ statement.__class__.__mro__ }}", "{{ t.__globals__ }}", "{{ statement.findings.append(1) }}"):
        with pytest.raises(FirmFileError, match="unsafe"):
            documents(plain_book(), templates={"report.j2": attack})
