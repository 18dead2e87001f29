"""index.html in a real browser, opened from the disk as on a shared drive."""

import shutil
from datetime import datetime

import pytest
from playwright.sync_api import expect, sync_playwright

import drafts
from drafts.model.firm import Firm
from drafts.model.summary import Summary
from drafts.reconcile.history import ship_histories
from drafts.writing.documents.press import Press
from drafts.writing.records.index_page import index_page
from drafts.writing.records.overview import Listed, Overview
from tests.books import plain_book
from tests.test_answers import run_with_a_query
from tests.test_voyages import short_by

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


def test_the_night_at_a_glance(page, tmp_path):
    plain_book().set("Vessel", HOSTILE).save(tmp_path / "input/Рейс #1/load 100%.xlsx")
    short_by(500).save(tmp_path / "input/discharge.xlsx")
    plain_book().set("Voyage", "V2").set("Date", "2026-09-01", "2026-09-02").save(tmp_path / "input/next.xlsx")
    (tmp_path / "input/broken.xlsx").write_bytes(b"PK")
    drafts.run(tmp_path / "input", tmp_path / "output", jobs=0)
    page.goto((tmp_path / "output/index.html").as_uri())
    for section, words in {
        "rejected": "cut short",
        "suspicious": HOSTILE,
        "waiting": "next.xlsx",
        "new": "(4)",
    }.items():
        expect(page.locator(f"#{section}")).to_contain_text(words)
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
        [Listed(survey, f"surveys/{survey.source}", ["report.pdf"], 0) for survey in surveys],
        [],
        ship_histories(surveys),
        [],
    )
    (tmp_path / "index.html").write_bytes(index_page(Press(Firm()), overview, {}, [], datetime(2026, 1, 1)))
    page.goto((tmp_path / "index.html").as_uri())
    expect(page.locator("#surveys h2")).to_contain_text("(10000)")
    expect(page.locator("#surveys tr")).to_have_count(26)
    page.locator("#surveys button").click()
    expect(page.locator("#surveys tr")).to_have_count(101)
    page.fill("#search", "9876.xlsx invented")
    expect(page.locator("#surveys tr")).to_have_count(2)


def test_a_query_stands_first(page, tmp_path, monkeypatch):
    run_with_a_query(tmp_path, monkeypatch)
    page.goto((tmp_path / "output/index.html").as_uri())
    expect(page.locator("#tiles a").first).to_have_text("1Open queries")
    first = page.locator("#lists section").first
    for words in ("Form C!C4", "She sags.", "Marked copy"):
        expect(first).to_contain_text(words)
    first.get_by_text("book.xlsx").click()
    expect(page.locator("li")).to_contain_text("Form B!B1: She lists.")
