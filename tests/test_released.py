"""What users stored with an earlier release opens whole in this one.

Each zip in `released` is a working folder as that release left it: settings, a copy of every template as the
firm's own, the example's second voyage, and the output. That of 1.1.0 also has three invented surveys: a firm's own
form with its saved map, a filled one-page form, and a report that was issued and revised. Each interface file lists
the names that its release's own code gave for its functions, commands and keys.
"""

import inspect
import json
import shutil
from zipfile import ZipFile

import openpyxl
import pytest
from pypdf import PdfReader

import drafts
from drafts.cli import main
from tests import ROOT

RELEASED = ROOT / "tests" / "released"
RELEASES = sorted(path.stem for path in RELEASED.glob("*.zip"))
INTERFACES = {path.name.split("-")[0]: json.loads(path.read_bytes()) for path in sorted(RELEASED.glob("*.json"))}
STORES = ("surveys", "voyages", "ships")
VOYAGE = ["example/tern-v02-discharge.xlsx", "example/tern-v02-load.xlsx"]
NOT_ISSUED = {"1.0.0": VOYAGE, "1.0.1": VOYAGE, "1.1.0": [*VOYAGE, "one-page.xlsx", "own-form.xlsx"]}
RECORDS = {"1.0.0": 4, "1.0.1": 4, "1.1.0": 11}
PRINTED_CARGO = {"1.0.0": "75 466.069", "1.0.1": "75 466.069", "1.1.0": "75 466.073"}
# These blamed a draught for level ends with a list, which is no evidence; and wrote a letter of reserve for too little.
BEFORE_EVIDENCE = ("1.0.0", "1.0.1")
REWORDED = {"is worked out from": "is calculated from", "Mend the cell": "Correct the cell"}
only_1_1_0 = pytest.mark.parametrize("release", ["1.1.0"])


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param


@pytest.fixture
def office(release, tmp_path):
    with ZipFile(RELEASED / f"{release}.zip") as folder:
        folder.extractall(tmp_path)
    return tmp_path


def stored(output):
    return {path: path.read_bytes() for store in STORES for path in (output / store).rglob("*.*") if path.is_file()}


def assert_the_draught_is_no_longer_blamed(new, old):
    """The one cause that changed: the whole difference of the cargoes is now unexplained."""
    keys = ("code", "source", "sheet", "cell", "explains_t")
    assert set(old) == {*keys, "message"}
    assert [old[key] for key in keys] == ["draught-reading", "example/tern-v02-load.xlsx", "Form C", "D17", -518.458]
    assert [new[key] for key in keys] == ["unexplained", None, None, None, -524.189]
    assert new["message"].startswith("No mistake was found that accounts for the difference.")


def changes(new, old, release, path=()):
    """The paths of the keys that have gone or changed their value. Keys may be added."""
    if release in BEFORE_EVIDENCE and path[-2:] == ("causes", 0):
        assert_the_draught_is_no_longer_blamed(new, old)
        return []
    if isinstance(old, dict) and isinstance(new, dict):
        keys = [key for key in old if key not in ("run", "version")]
        return [found for key in keys for found in changes(new.get(key, "(gone)"), old[key], release, (*path, key))]
    if isinstance(old, list) and isinstance(new, list) and len(new) == len(old):
        return [found for at, item in enumerate(old) for found in changes(new[at], item, release, (*path, at))]
    if path[-1] in ("message", "statement"):
        for was, now in REWORDED.items():
            old = old.replace(was, now)
    return [] if new == old else [(*path, old, new)]


def run(office, force=True):
    return drafts.run(office / "input", office / "output", jobs=0, force=force)


def upgraded(office, release):
    outcome = run(office)
    assert (sorted(outcome.computed), outcome.rejected, outcome.left_for_next_run) == (NOT_ISSUED[release], [], [])
    assert (outcome.rejected_maps, outcome.rejected_edits, outcome.rejected_vessels) == ([], [], [])
    return stored(office / "output")


def test_the_same_workbooks_give_the_same_records_in_the_same_folders(office, release):
    before, after = stored(office / "output"), upgraded(office, release)
    records = [path for path in before if path.suffix == ".json"]
    expected = set(before)
    if release in BEFORE_EVIDENCE:
        expected = {path for path in before if path.stem != "letter-of-reserve"}
        expected |= {path.with_name("worked-from.zip") for path in records if path.name == "result.json"}
    surveys = office / "output/surveys"
    expected |= {surveys / source.removesuffix(".xlsx") / "certificate.pdf" for source in NOT_ISSUED[release]}
    assert (len(records), set(after)) == (RECORDS[release], expected)
    for path in records:
        assert changes(json.loads(after[path]), json.loads(before[path]), release) == [], path


def test_no_stored_document_is_lost(office, release):
    before, after = stored(office / "output"), upgraded(office, release)
    archived = {path.read_bytes() for path in (office / "output/archive").rglob("*.*") if path.is_file()}
    kept = archived | set(after.values())
    assert [path for path, content in before.items() if path.suffix != ".json" and content not in kept] == []


def test_a_signed_report_of_an_earlier_release_is_frozen(office, release):
    (office / "output/surveys/example/tern-v02-load/signed.pdf").write_bytes(b"scan")
    before = {path: data for path, data in stored(office / "output").items() if path.parent.name == "tern-v02-load"}
    outcome = run(office)
    assert (len(outcome.computed), outcome.messages) == (len(NOT_ISSUED[release]) - 1, [])
    assert stored(office / "output").items() >= before.items()


@pytest.mark.parametrize("kept", ["page.typ", "kit.typ.j2", "report.j2"])
def test_one_old_template_works_among_ours(office, release, kept):
    for template in (office / "templates").iterdir():
        if template.name != kept:
            template.unlink()
    upgraded(office, release)
    pages = PdfReader(office / "output/surveys/example/tern-v02-load/report.pdf").pages
    assert PRINTED_CARGO[release] in pages[0].extract_text().replace("\u00a0", " ")
    assert all("EXAMPLE TERN" in page.extract_text() for page in pages)


@only_1_1_0
def test_the_settings_and_the_saved_map_are_still_obeyed(office, release):
    upgraded(office, release)
    folder = office / "output/surveys/own-form"
    result = json.loads((folder / "result.json").read_bytes())
    assert result["layout"] == {"state": "confirmed", "map": "layouts/our-form.xlsx"}
    assert "Invented Surveys Ltd" in PdfReader(folder / "report.pdf").pages[0].extract_text()


@only_1_1_0
def test_a_revised_report_stays_as_issued_and_takes_its_next_revision(office, release):
    folder, workbook = office / "output/surveys/issued", office / "input/issued.xlsx"
    before = {path: data for path, data in stored(office / "output").items() if folder in path.parents}
    assert upgraded(office, release).items() >= before.items()
    book = openpyxl.load_workbook(workbook)
    [port] = [cell for row in book["Form A"] for cell in row if cell.value == "Second Port"]
    port.value = "Third Port"
    book.save(workbook)
    assert run(office, force=False).computed == ["issued.xlsx"]
    assert json.loads((folder / "result.json").read_bytes())["revision"] == 3
    assert "Second Port → Third Port" in (folder / "report.html").read_text(encoding="utf-8")
    assert (folder / "revision-2/report.pdf").read_bytes() == before[folder / "report.pdf"]
    assert [path for path in (folder / "revision-1").iterdir() if path.read_bytes() != before[path]] == []


@pytest.mark.parametrize("archived", [False, True])
def test_an_issued_folder_of_an_earlier_release_follows_its_workbook(office, release, archived):
    name = "issued" if release == "1.1.0" else "example/tern-v02-load"
    folder = office / "output/surveys" / name
    (folder / "signed.pdf").write_bytes(b"scan")
    before = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*") if path.name != "result.json"}
    if archived:  # as that release did when the workbook was taken away
        shutil.move(folder, office / "output/archive/surveys" / name / "2026-01-02 03.04.05")
    (office / f"input/{name}.xlsx").rename(office / "input/filed.xlsx")
    assert "filed.xlsx" not in run(office, force=False).computed
    assert {path: (office / "output/surveys/filed" / path).read_bytes() for path in before} == before


@only_1_1_0
@pytest.mark.parametrize("name", ["example/tern-v02-load", "one-page", "own-form", "issued"])
def test_what_a_report_was_calculated_from_gives_its_cargo_again(office, name):
    folder = office / "output/surveys" / name
    with ZipFile(folder / "worked-from.zip") as copy:
        copy.extractall(office / "again")
    cargo = json.loads((folder / "result.json").read_bytes())["cargo_t"]
    assert drafts.compute(office / f"again/input/{name}.xlsx")["cargo_t"] == cargo
    assert drafts.compute(next(folder.glob("*-computed.xlsx")))["cargo_t"] == cargo


@only_1_1_0
def test_a_run_copes_with_the_caches_of_an_earlier_release(office):
    workbook = office / "input/example/tern-v02-load.xlsx"
    book = openpyxl.load_workbook(workbook)
    row = next(row for row in book["Form C"] if str(row[1].value).startswith("Draught forward port"))
    row[2].value = round(float(row[2].value) + 0.01, 2)
    book.save(workbook)
    outcome = run(office, force=False)
    assert ("example/tern-v02-load.xlsx" in outcome.computed, outcome.rejected) == (True, [])


@pytest.mark.parametrize(
    ("version", "name"), [(version, name) for version, names in INTERFACES.items() for name in names["functions"]]
)
def test_a_released_function_takes_the_same_arguments(version, name):
    now = [
        [item.name, item.kind.name.lower(), *([] if item.default is item.empty else [repr(item.default)])]
        for item in inspect.signature(getattr(drafts, name)).parameters.values()
    ]
    released = INTERFACES[version]["functions"][name]
    assert now[: len(released)] == released
    assert [item for item in now[len(released) :] if len(item) < 3] == []  # what is new has a default


@pytest.mark.parametrize("version", INTERFACES)
def test_released_classes_commands_and_flags_are_all_there(version):
    assert all(issubclass(getattr(drafts, name), drafts.DraftsError) for name in INTERFACES[version]["classes"])
    for name, flags in INTERFACES[version]["commands"].items():
        assert set(flags) <= {flag for option in main.commands[name].params for flag in option.opts}, name


def missing_keys(now):
    return [
        (version, part, key)
        for version, names in INTERFACES.items()
        for part, keys in now.items()
        for key in names.get(part, ())
        if key not in keys
    ]


def test_released_keys_are_all_there(office, release):
    before = json.loads((office / "output/reconciliation.json").read_bytes())
    outcome = run(office)
    report = drafts.check_tables(office / "input/vessels/example-tern.xlsx")
    now = {"outcome": dir(outcome), "summary": outcome.as_json(), "check_tables": report, "table": report["tables"][0]}
    assert missing_keys(now) == []
    after = json.loads((office / "output/reconciliation.json").read_bytes())
    assert changes(after, before, release) == []


@only_1_1_0
def test_released_keys_of_learn_are_all_there(office):
    result = drafts.learn(office / "input/own-form.xlsx", office / "map.xlsx")
    assert missing_keys({"learn": result, "proof": result["proof"][0]}) == []
