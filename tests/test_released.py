"""What users stored with an earlier release opens whole in this one.

Each zip in `released` is a working folder as that release left it: settings, a copy of every template as the
firm's own, the example's second voyage, and the output. 1.0.1-interface.json lists the names that
release's own code gave for its functions, commands and keys.
"""

import inspect
import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

import drafts
from drafts.cli import main

RELEASES = sorted((Path(__file__).parent / "released").glob("*.zip"))
INTERFACE = json.loads((Path(__file__).parent / "released/1.0.1-interface.json").read_bytes())
SHELVES = ("surveys", "voyages", "ships")


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def office(request, tmp_path):
    with ZipFile(request.param) as release:
        release.extractall(tmp_path)
    return tmp_path


def stored(output):
    return {path: path.read_bytes() for shelf in SHELVES for path in (output / shelf).rglob("*.*") if path.is_file()}


def holds(new, old):
    """Keys may be added. None may go, or change its value.

    But for the causes: those releases blamed a draught for level ends with a list, which is no evidence.
    """
    if isinstance(old, dict):
        return all(key in new and holds(new[key], old[key]) for key in old.keys() - {"run", "version", "causes"})
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def upgraded(office):
    outcome = drafts.run(office / "input", office / "output", jobs=0, force=True)
    assert (len(outcome.computed), outcome.rejected, outcome.left_for_next_run) == (2, [], [])
    return stored(office / "output")


def test_the_same_workbooks_give_the_same_records_in_the_same_folders(office):
    before, after = stored(office / "output"), upgraded(office)
    records = [path for path in before if path.suffix == ".json"]
    # Too little is at stake there for a letter of reserve, so the old one goes to the archive.
    assert (len(records), {path for path in after if path.name != "worked-from.zip"}) == (
        4,
        {path for path in before if path.stem != "letter-of-reserve"},
    )
    assert [path for path in records if not holds(json.loads(after[path]), json.loads(before[path]))] == []


def test_no_stored_document_is_lost(office):
    before, after = stored(office / "output"), upgraded(office)
    archived = {path.read_bytes() for path in (office / "output/archive").rglob("*.*") if path.is_file()}
    kept = archived | set(after.values())
    assert [path for path, content in before.items() if path.suffix != ".json" and content not in kept] == []


def test_a_signed_report_of_an_earlier_release_is_frozen(office):
    (office / "output/surveys/example/tern-v02-load/signed.pdf").write_bytes(b"scan")
    before = {path: data for path, data in stored(office / "output").items() if path.parent.name == "tern-v02-load"}
    outcome = drafts.run(office / "input", office / "output", jobs=0, force=True)
    assert (len(outcome.computed), outcome.messages) == (1, [])
    assert stored(office / "output").items() >= before.items()


@pytest.mark.parametrize("own", ["page.typ", "kit.typ.j2", "report.j2"])
def test_one_old_template_works_among_ours(office, own):
    for template in (office / "templates").iterdir():
        if template.name != own:
            template.unlink()
    upgraded(office)
    pages = PdfReader(office / "output/surveys/example/tern-v02-load/report.pdf").pages
    assert "75 466.069" in pages[0].extract_text().replace("\u00a0", " ")
    assert all("EXAMPLE TERN" in page.extract_text() for page in pages)


@pytest.mark.parametrize("name", INTERFACE["functions"])
def test_a_released_function_takes_the_same_arguments(name):
    now = [
        [own.name, own.kind.name.lower(), *([] if own.default is own.empty else [repr(own.default)])]
        for own in inspect.signature(getattr(drafts, name)).parameters.values()
    ]
    released = INTERFACE["functions"][name]
    assert now[: len(released)] == released
    assert [own for own in now[len(released) :] if len(own) < 3] == []  # what is new has a default


def test_released_classes_commands_and_flags_are_all_there():
    assert all(issubclass(getattr(drafts, name), drafts.DraftsError) for name in INTERFACE["classes"])
    for name, flags in INTERFACE["commands"].items():
        assert set(flags) <= {flag for option in main.commands[name].params for flag in option.opts}, name


def test_released_keys_are_all_there(office):
    before = json.loads((office / "output/reconciliation.json").read_bytes())
    outcome = drafts.run(office / "input", office / "output", jobs=0, force=True)
    report = drafts.check_tables(office / "input/vessels/example-tern.xlsx")
    now = {"outcome": dir(outcome), "summary": outcome.as_json(), "check_tables": report, "table": report["tables"][0]}
    assert [(part, key) for part, keys in now.items() for key in INTERFACE[part] if key not in keys] == []
    after = json.loads((office / "output/reconciliation.json").read_bytes())
    assert holds(after, before)
    assert before["voyages"][0]["causes"][0].keys() <= after["voyages"][0]["causes"][0].keys()
