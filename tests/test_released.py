"""What users stored with an earlier release opens whole in this one.

Each zip in `released` is a working folder as that release left it: settings, a copy of every template as the
firm's own, the example's second voyage, and the output.
"""

import json
from pathlib import Path
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

import drafts

RELEASES = sorted((Path(__file__).parent / "released").glob("*.zip"))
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
