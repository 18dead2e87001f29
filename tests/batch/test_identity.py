"""A report is known by its firm, number and ship, wherever its workbook lies."""

import json
import random
import shutil
from collections import defaultdict
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import pytest

from drafts.batch import tasks
from drafts.batch.intake import inputs
from drafts.batch.issued import review
from drafts.batch.store import disk
from drafts.batch.voyages import Voyages
from drafts.writing.documents.writer import DocumentWriter
from tests.generators.books import Book, found, plain_book
from tests.support.run import KilledError, Office

WRITERS = {}
ISSUED = ["Report issued on", datetime(2026, 4, 4)]


def job(*form_e, number="RB-1", port="Load Port"):
    book = plain_book().set("Port", port).add("Form E", *form_e) if form_e else plain_book().set("Port", port)
    if number:
        book["Form A"].insert(0, ["Survey no", number])
    return book


@pytest.fixture
def office(tmp_path, monkeypatch):
    monkeypatch.setattr(inputs, "PAUSE", 0.01)
    monkeypatch.setattr(disk, "WAITS", (0.01,))
    # Neither the voyages nor compiling the templates for each run bear on a report's identity, and both are slow.
    monkeypatch.setattr(Voyages, "update", lambda voyages: None)
    monkeypatch.setattr(
        tasks, "DocumentWriter", lambda firm, compiled=None: WRITERS.setdefault(firm.documents, DocumentWriter(firm))
    )
    office = Office(tmp_path)
    (office.input / "load.xlsx").unlink()
    office.drop("2026/discharge.xlsx", Book({"Form A": [["Vessel", "NO SURVEY"]]}))  # the input is never empty
    Book({"Settings": [["Write PDF", "No"], ["Write the computed workbook", "No"]]}).save(tmp_path / "settings.xlsx")
    office.surveys = office.output / "surveys"
    return office


def papers(folder):
    """Every file but the record, which names the workbook."""
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != "result.json")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def revised(office, number="RB-1"):
    for port in ("First Port", "Second Port"):
        office.drop("dec/a.xlsx", job(ISSUED, number=number, port=port))
        office.run()
    return papers(office.surveys / "dec/a")


def move(office, old, new):
    (office.input / new).parent.mkdir(exist_ok=True)
    (office.input / old).rename(office.input / new)


@pytest.mark.parametrize("number", ["RB-1", None])
def test_filing_and_taking_away_keep_the_papers(office, number):
    before = revised(office, number)
    move(office, "dec/a.xlsx", "2026-12/b.xlsx")
    outcome = office.run()
    assert (outcome.computed, papers(office.surveys / "2026-12/b")) == ([], before)
    assert list(office.output.glob("archive/surveys/dec/a/*/revision-1")) == []
    move(office, "2026-12/b.xlsx", "../away.xlsx")
    assert "comes back with its workbook" in office.run().messages[0]
    move(office, "../away.xlsx", "c.xlsx")
    office.run()
    assert (office.results()["c.xlsx"]["revision"], papers(office.surveys / "c")) == (2, before)
    assert office.run().messages == []


@pytest.mark.parametrize("number", ["RB-1", None])
def test_moved_and_edited_at_once_is_the_next_revision(office, number):
    before = revised(office, number)
    (office.input / "dec/a.xlsx").unlink()
    office.drop("b.xlsx", job(ISSUED, number=number, port="Third Port"))
    assert "b.xlsx: revision 3 was made" in office.run().messages[-1]
    after = papers(office.surveys / "b")
    assert after["revision-2/report.html"] == before["report.html"]
    assert "Second Port → Third Port" in after["report.html"].decode()


def test_two_workbooks_that_swap_names_keep_their_own_papers(office):
    first = revised(office)
    office.drop("b.xlsx", job(ISSUED, number="RB-2"))
    office.run()
    second = papers(office.surveys / "b")
    for old, new in (("b.xlsx", "t.xlsx"), ("dec/a.xlsx", "b.xlsx"), ("t.xlsx", "dec/a.xlsx")):
        move(office, old, new)
    assert (office.run().computed, papers(office.surveys / "b"), papers(office.surveys / "dec/a")) == (
        [],
        first,
        second,
    )


def queried(office):
    office.run()
    findings = ((source, item) for source, result in office.results().items() for item in result["findings"])
    return [source for source, item in findings if item["query"] and item["code"] == "number-issued"]


def test_two_workbooks_with_one_number(office):
    office.drop("a.xlsx", job())
    office.run()
    office.drop("b.xlsx", job(port="Other Port"))
    office.drop("other ship.xlsx", job().set("IMO number", 9074729).set("Vessel", "INVENTED TEAL"))
    office.run()
    assert [
        source for source, result in sorted(office.results().items()) if found(result, "number-shared", "note")
    ] == [
        "a.xlsx",
        "b.xlsx",
    ]
    office.drop("b.xlsx", job(ISSUED, port="Other Port"))
    assert queried(office) == ["a.xlsx"]
    office.drop("a.xlsx", job(ISSUED))
    assert (queried(office), office.results()["a.xlsx"]["issued_on"]) == (["a.xlsx"], None)
    assert office.run().computed == []
    (office.input / "b.xlsx").unlink()
    assert (queried(office), office.results()["a.xlsx"]["revision"]) == ([], 2)


def later(book):
    dates = next(row for row in book["Form A"] if row[0] == "Date")
    dates[1:] = datetime(2026, 5, 1), datetime(2026, 5, 3)
    return book


def discharge(number="RB-1"):
    book = later(job(ISSUED, number=number, port="Discharge Port")).set("Operation", "Discharging")
    for row in (*book["Form C"][1:], *book["Form D3"][1:]):
        row[1:3] = row[2], row[1]
    return book


def next_voyage(number="RB-1"):
    return later(job(ISSUED, number=number)).set("Voyage", "V2")


@pytest.mark.parametrize("other", [discharge, next_voyage])
def test_another_job_never_becomes_a_revision_of_an_archived_report(office, other):
    before = revised(office)
    office.drop("b.xlsx", other())
    assert queried(office) == ["b.xlsx"]
    move(office, "dec/a.xlsx", "../away.xlsx")
    assert queried(office) == ["b.xlsx"]
    result = office.results()["b.xlsx"]
    assert (result["revision"], result["issued_on"]) == (1, None)
    assert "from dec/a.xlsx, and is now in the archive" in json.dumps(result["findings"])
    assert office.run().computed == []
    move(office, "../away.xlsx", "c.xlsx")
    assert (queried(office), papers(office.surveys / "c")) == (["b.xlsx"], before)
    office.drop("b.xlsx", other("RB-2"))
    assert (queried(office), office.results()["b.xlsx"]["issued_on"]) == ([], "2026-04-04")


def test_a_discharge_saved_over_the_load_survey_is_no_revision(office):
    before = revised(office)
    office.drop("dec/a.xlsx", discharge())
    assert (queried(office), office.results()["dec/a.xlsx"]["revision"]) == (["dec/a.xlsx"], 1)
    assert [papers(folder) for folder in office.output.glob("archive/surveys/dec/a/*")] == [before]


def test_a_date_corrected_on_the_way_is_a_revision(office):
    revised(office)
    (office.input / "dec/a.xlsx").unlink()
    office.drop("b.xlsx", later(job(ISSUED, port="Second Port")))
    assert (queried(office), office.results()["b.xlsx"]["revision"]) == ([], 3)


def test_a_copy_of_a_folder_never_displaces_the_original(office):
    before = revised(office)
    shutil.copytree(office.surveys / "dec/a", office.surveys / "Copy of a")
    (office.surveys / "Copy of a/report.html").write_text("scribbled on")
    assert "is a copy of surveys/dec/a" in office.run().messages[0]
    assert papers(office.surveys / "dec/a") == before


@pytest.mark.parametrize("name", ["report.html", "result.json", "revision-1/report.html", "revision-1", ""])
def test_what_has_gone_is_restored(office, name):
    before, path = revised(office), office.surveys / "dec/a" / name
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    outcome = office.run()
    assert (outcome.computed, papers(office.surveys / "dec/a")) == ([], before)
    assert "were restored" in outcome.messages[0]


def test_what_cannot_be_restored_is_reported(office):
    revised(office)
    shutil.rmtree(office.output / ".drafts")
    (office.surveys / "dec/a/report.html").unlink()
    for _ in range(2):
        assert "have gone or were changed: report.html" in office.run().messages[0]


def test_a_note_of_sending_makes_no_revision(office):
    before = revised(office)
    sent = [["Client's copy sent, date and time", "5 April, 10:00"], ["Client's copy sent to address", "1 Quay Street"]]
    office.drop("dec/a.xlsx", job(ISSUED, *sent, ["Client's e-mail address", "a@example.com"], port="Second Port"))
    assert (office.run().computed, papers(office.surveys / "dec/a")) == ([], before)


def test_a_revision_has_its_own_date_and_reason(office):
    revised(office)
    stated = [["Report revised on", datetime(2026, 4, 9)], ["Reason for the revision", "Wrong port"]]
    office.drop("dec/a.xlsx", job(ISSUED, *stated, port="Third Port"))
    assert "Reason: Wrong port" in office.run().messages[0]
    result = office.results()["dec/a.xlsx"]
    assert (result["revision"], result["revised_on"], result["revision_reason"]) == (3, "2026-04-09", "Wrong port")
    office.drop("dec/a.xlsx", job(ISSUED, *stated, port="Fourth Port"))
    today = date.today().isoformat()
    office.run()
    result = office.results()["dec/a.xlsx"]
    assert (result["revision"], result["revised_on"] >= today, result["revision_reason"]) == (4, True, None)


def test_a_translation_is_added_to_the_same_revision(office):
    before, record = revised(office), (office.surveys / "dec/a/result.json").read_bytes()
    office.drop("dec/a.xlsx", job(ISSUED, ["Translate the report into", "Russian"], port="Second Port"))
    assert "a translation of the issued report was added" in office.run().messages[0]
    after = papers(office.surveys / "dec/a")
    assert (after.items() >= before.items(), (office.surveys / "dec/a/result.json").read_bytes()) == (True, record)
    page = after["report-ru.html"].decode().replace("\u00a0", " ")
    assert [text for text in ("Редакция 2", "39 080,000", "First Port → Second Port") if text not in page] == []
    office.drop("dec/a.xlsx", job(ISSUED, port="Third Port"))
    office.run()
    assert [name for name in papers(office.surveys / "dec/a") if "report-ru" in name] == ["revision-2/report-ru.html"]


def test_no_translation_is_made_of_another_figure(office, monkeypatch):
    before, real = revised(office), review.result_json
    monkeypatch.setattr(review, "result_json", lambda statement: real(statement) | {"cargo_t": 39092.5})
    office.drop("dec/a.xlsx", job(ISSUED, ["Translate the report into", "Russian"], port="Second Port"))
    assert "no translation was made" in office.run().messages[0]
    assert papers(office.surveys / "dec/a") == before


def issued_papers(office):
    """The pages in the output and its archive, by number and revision."""
    pages = defaultdict(set)
    for store in ("surveys", "archive/surveys"):
        for path in (office.output / store).rglob("result*.json"):
            result = json.loads(path.read_bytes())
            if result["issued_on"]:
                pages[result["survey_no"], result["revision"]].add(path.with_name("report.html").read_bytes())
    return pages


class Clerk:
    """Does at random what an office does."""

    def __init__(self, office, seed):
        self.office, self.random, self.numbers, self.away, self.count = office, random.Random(seed), {}, [], 0

    def new_name(self):
        self.count += 1
        return f"{self.random.choice(['dec', 'jan', '.'])}/job {self.count}.xlsx"

    def write(self, name, number):
        self.count += 1
        self.numbers[name] = number
        self.office.drop(name, job(ISSUED, number=number, port=f"Port {self.count}"))

    def act(self):
        if not self.numbers:
            return self.write(self.new_name(), "RB-1")
        name, root = self.random.choice(sorted(self.numbers)), self.office.input
        folders = sorted(path.parent for path in self.office.surveys.rglob("result.json"))
        match self.random.choice(["file", "file", "revise", "revise", "copy", "renumber", "away", "back", "folder"]):
            case "file":
                move(self.office, name, new := self.new_name())
                self.numbers[new] = self.numbers.pop(name)
            case "revise":
                self.write(name, self.numbers[name])
            case "renumber":
                self.write(name, self.random.choice(["RB-1", "RB-2"]))
            case "copy":
                self.write(self.new_name(), self.numbers[name])
            case "away":
                self.away.append(((root / name).read_bytes(), self.numbers.pop(name)))
                (root / name).unlink()
            case "back" if self.away:
                (root / (new := self.new_name())).parent.mkdir(exist_ok=True)
                content, self.numbers[new] = self.away.pop()
                (root / new).write_bytes(content)
            case "folder" if folders:
                self.count += 1
                shutil.copytree(self.random.choice(folders), self.office.surveys / f"Copy {self.count}")
        return None


def run_and_kill(office, monkeypatch, moves):
    real, left = Path.replace, iter(range(moves))

    def replace(path, target):
        if office.output in path.parents and next(left, None) is None:
            raise KilledError
        return real(path, target)

    with monkeypatch.context() as patch, suppress(KilledError):
        patch.setattr(Path, "replace", replace)
        office.run()


@pytest.mark.parametrize("seed", range(3))
def test_no_paper_is_issued_twice_or_lost(office, monkeypatch, seed):
    clerk, ever = Clerk(office, seed), defaultdict(set)
    for _ in range(12):
        for _ in range(clerk.random.randint(1, 3)):
            clerk.act()
        if clerk.random.random() < 0.5:
            run_and_kill(office, monkeypatch, clerk.random.randint(0, 9))
            for paper, pages in issued_papers(office).items():
                ever[paper] |= pages
            clerk.act()
        assert office.run().left_for_next_run == []
        now = issued_papers(office)
        for paper, pages in now.items():
            ever[paper] |= pages
        assert [paper for paper, pages in ever.items() if len(pages) > 1] == []
        assert now.keys() == ever.keys()
        live = [result["survey_no"] for result in office.results().values() if result["issued_on"]]
        assert sorted(live) == sorted(set(clerk.numbers.values()))
    assert max(revision for _, revision in ever) > 1


def test_the_record_keeps_the_languages_of_its_papers(office):
    Book({"Settings": [["Write PDF", "No"], ["Language", "en-ru"]]}).save(office.input.parent / "settings.xlsx")
    WRITERS.clear()
    office.drop("a.xlsx", job(ISSUED))
    office.drop("b.xlsx", job(["Language of this report", "Ukrainian"], number="RB-2"))
    office.run()
    WRITERS.clear()
    assert [office.results()[source]["language"] for source in ("a.xlsx", "b.xlsx")] == ["en-ru", "uk"]
