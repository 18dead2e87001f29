import json
import subprocess
import sys

import openpyxl
import pytest
from click.testing import CliRunner

from drafts.cli import main
from tests import ROOT
from tests.conftest import run_drafts
from tests.generators.books import plain_book
from tests.support.voyages import short_by


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain_book().set("Vessel", "=Ржанка [red]").save(tmp_path / "input/load.xlsx")
    short_by(500).save(tmp_path / "input/discharge.xlsx")
    plain_book().set("Draught after port", None, 10).set("Voyage", "V2").save(tmp_path / "bad.xlsx")
    return tmp_path


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("compute input/load.xlsx", 0, "Cargo 39 080.000 t ± "),
        ("compute bad.xlsx", 1, "error Form C!B6: Starting survey: “Draught after port” is blank"),
        ("compute nowhere.xlsx", 2, "cannot be read"),
        ("reconcile input/load.xlsx input/discharge.xlsx", 0, "beyond tolerance"),
        ("reconcile input/discharge.xlsx input/load.xlsx", 2, "load port's workbook first"),
        ("reconcile bad.xlsx input/discharge.xlsx", 1, "Form C!B6"),
        ("check-tables input/load.xlsx", 0, "draught 2 to 13 m"),
        ("run --input nowhere", 2, "no input folder"),
        ("run --output input", 2, "must not be the output"),
    ],
)
def test_exit_status_and_words(folder, arguments, status, words):
    before = set(folder.rglob("*"))
    result = CliRunner().invoke(main, arguments.split())
    assert (result.exit_code, words in (result.stderr if status == 2 else result.stdout)) == (status, True)
    assert set(folder.rglob("*")) == before


def test_a_run_over_a_folder(folder):
    status, output, _ = run_drafts("run", cwd=folder, env={"PYTHONIOENCODING": "cp1252"})
    assert (status, "38 580.000" in output, "[red]" in output) == (0, True, True)
    stored = json.loads((folder / "output/surveys/load/result.json").read_bytes())
    printed = json.loads(
        run_drafts("compute", "input/load.xlsx", "--json", cwd=folder, env={"PYTHONIOENCODING": "ascii"})[1]
    )
    assert printed == {key: value for key, value in stored.items() if key != "run"}
    assert run_drafts("run", "--quiet", cwd=folder) == (0, "", "")
    assert run_drafts("run", "--quiet", "--fail-on-suspicious", cwd=folder)[0] == 1

    (folder / "bad.xlsx").rename(folder / "input/bad.xlsx")
    status, output, errors = run_drafts("run", "--json", cwd=folder)
    assert (status, json.loads(output)["rejected"], "bad.xlsx is rejected" in errors) == (1, ["bad.xlsx"], True)
    assert {path.name for path in (folder / "output/surveys/bad").iterdir()} == {
        "result.json",
        "report.html",
        "bad-marked.xlsx",
    }

    voyages, bridges, _ = openpyxl.load_workbook(folder / "output/reconciliation.xlsx").worksheets
    assert (voyages["A2"].value, voyages["A2"].data_type, voyages["C2"].value) == (
        "=Ржанка [red]",
        "s",
        "Beyond tolerance",
    )
    assert (voyages.auto_filter.ref, voyages["C2"].fill.fill_type) == ("A1:T2", "solid")
    assert sum(cell.value or 0 for cell in bridges["F"][1:]) == -500
    register = openpyxl.load_workbook(folder / "output/register.xlsx").active
    assert [row[:2] for row in register.values][1:] == [
        ("bad.xlsx", "Rejected"),
        ("discharge.xlsx", "OK"),
        ("load.xlsx", "OK"),
    ]


def test_help_does_not_import_pandas():
    command = [sys.executable, "-X", "importtime", "-m", "drafts", "--help"]
    imported = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert "pandas" not in imported
