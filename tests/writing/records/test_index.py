"""index.html in a real browser, opened from the disk as on a shared drive."""

import shutil
from datetime import datetime
from urllib.parse import unquote
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect, sync_playwright

import drafts
from drafts.model.firm import Firm
from drafts.model.summary import Summary
from drafts.reconcile.history import ship_histories
from drafts.writing.documents.writer import DocumentWriter
from drafts.writing.records.index_page import index_page
from drafts.writing.records.overview import Listed, Overview
from tests import ROOT
from tests.generators.books import plain_book
from tests.support.answers import run_with_a_query
from tests.support.voyages import short_by

HOSTILE = "</script><img src=x onerror=boom()>"


@pytest.fixture
def page():
    if not (chromium := next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        page, troubles = playwright.chromium.launch(executable_path=chromium).new_page(), []
        page.on("pageerror", troubles.append)
        page.on("request", lambda request: request.url.startswith("file:") or troubles.append(request.url))
        yield page
        assert troubles == []


def test_all_results_at_a_glance(page, tmp_path):
    plain_book().set("Vessel", HOSTILE).save(tmp_path / "input/Рейс #1/load 100%.xlsx")
    short_by(500).save(tmp_path / "input/discharge.xlsx")
    plain_book().set("Voyage", "V2").set("Date", "2026-09-01", "2026-09-02").save(tmp_path / "input/next.xlsx")
    (tmp_path / "input/broken.xlsx").write_bytes(b"PK")
    drafts.run(tmp_path / "input", tmp_path / "output", jobs=0)
    page.goto((tmp_path / "output/index.html").as_uri())
    for section, words in {"attention": "cut short", "suspicious": HOSTILE, "surveys": "(3)"}.items():
        expect(page.locator(f"#{section}")).to_contain_text(words)
    page.select_option("#state", "waiting")
    expect(page.locator("#surveys")).to_contain_text("next.xlsx")
    page.select_option("#state", "new")
    expect(page.locator("#lists h2")).to_have_text(["Need attention (1)", "Jobs (3)"])
    page.select_option("#state", "")
    emails = page.get_by_role("link", name="E-mail").evaluate_all("links => links.map(a => a.getAttribute('href'))")
    assert {tmp_path / "output" / unquote(href) for href in emails} == set(tmp_path.glob("output/to-send/*.eml"))
    assert len(emails) == 3
    expect(page.locator("#ships circle")).to_have_count(3)
    page.locator("#surveys").get_by_text("load 100%").click()
    expect(page.locator(".headline").first).to_contain_text("39\u00a0080.000")
    page.go_back()
    page.locator("#suspicious a").click()
    expect(page.locator("svg").first).to_contain_text("Cargo difference")


def test_ten_thousand_surveys(page, tmp_path):
    surveys = [
        Summary(f"{n}.xlsx", "ok", "loading", f"INVENTED {n % 400}", cargo=5e4, constant=300 + n % 7, light_net=n)
        for n in range(10_000)
    ]
    overview = Overview(
        [Listed(survey, f"surveys/{survey.source}", ["report.html", "report.pdf"], 0) for survey in surveys],
        [],
        ship_histories(surveys),
        [],
    )
    (tmp_path / "index.html").write_bytes(index_page(DocumentWriter(Firm()), overview, {}, [], datetime(2026, 1, 1)))
    page.goto((tmp_path / "index.html").as_uri())
    expect(page.locator("#surveys h2")).to_contain_text("(10000)")
    expect(page.locator("#surveys tr")).to_have_count(26)
    page.locator("#surveys button").click()
    expect(page.locator("#surveys tr")).to_have_count(101)
    page.fill("#search", "9876.xlsx invented")
    expect(page.locator("#surveys tr")).to_have_count(2)


def test_each_job_stands_once_and_can_be_found(page, tmp_path):
    def job(number, client, month, added_to=False, **facts):
        survey = Summary(f"{number}.xlsx", "ok", survey_no=number, client=client, started=f"2026-{month}-01", **facts)
        return Listed(survey, f"surveys/{number}", ["report.html", "certificate.pdf"], 0, added_to=added_to)

    jobs = [
        job("N1", "Alpha", "05", issued_on="2026-05-02"),
        job("N2", "Beta", "04", added_to=True),
        job("N3", "Alpha", "03", revision=2),
        job("N4", "Beta", "03"),
        job("N5", HOSTILE, "01", queries=[("", "Why?")]),
    ]
    index = index_page(DocumentWriter(Firm()), Overview(jobs, [], {}, []), {}, [], datetime(2026, 6, 1))
    (tmp_path / "index.html").write_bytes(index)
    page.goto((tmp_path / "index.html").as_uri())
    numbers = page.locator("#lists td b")
    expect(numbers).to_have_text(["N5", "N4", "N1", "N2", "N3"])
    expect(page.locator("#lists .badge")).to_have_text(["Draft", "Ready to sign", "Issued", "Issued", "Revised (2)"])
    expect(page.get_by_role("link", name="Certificate").first).to_have_attribute("href", "surveys/N5/certificate.pdf")
    for words, found in {"beta issued": ["N2"], "2026-03": ["N4", "N3"], "n1": ["N1"], "": None}.items():
        page.fill("#search", words)
        expect(numbers).to_have_text(found or ["N5", "N4", "N1", "N2", "N3"])
    page.select_option("#client", "Alpha")
    expect(numbers).to_have_text(["N1", "N3"])
    page.select_option("#month", "2026-03")
    expect(numbers).to_have_text(["N3"])
    page.locator("#tiles").get_by_text("Issued").click()
    expect(numbers).to_have_text(["N1", "N2"])


@pytest.mark.parametrize("release", ["1.0.1", "1.1.0"])
def test_a_firms_page_of_an_earlier_release(page, tmp_path, release):
    with ZipFile(ROOT / "tests" / f"released/{release}.zip") as stored:
        (template,) = (stored.read(name).decode() for name in stored.namelist() if name.endswith("templates/index.j2"))
    jobs = [Listed(Summary("a.xlsx", "ok", survey_no="N1", client="Alpha"), "surveys/a", ["report.html"], 0)]
    writer = DocumentWriter(Firm(templates={"index.j2": template}))
    (tmp_path / "index.html").write_bytes(index_page(writer, Overview(jobs, [], {}, []), {}, [], datetime(2026, 6, 1)))
    page.goto((tmp_path / "index.html").as_uri())
    page.select_option("#state", "ready")
    expect(page.locator("#surveys tr").last).to_contain_text("Alpha")
    expect(page.locator("#lists")).not_to_contain_text("undefined")


def test_a_query_stands_first(page, tmp_path, monkeypatch):
    run_with_a_query(tmp_path, monkeypatch)
    page.goto((tmp_path / "output/index.html").as_uri())
    expect(page.locator("#tiles a").first).to_have_text("1Open queries")
    first = page.locator("#lists section").first
    for words in ("Form C!C4", "She sags.", "Marked copy"):
        expect(first).to_contain_text(words)
    first.get_by_text("book.xlsx").click()
    expect(page.locator("li")).to_contain_text("Form B!B1: She lists.")
