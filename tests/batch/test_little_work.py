"""The short cuts of a small run change no result."""

import json
import multiprocessing
import os
import random
import shutil
import threading
import time
from contextlib import closing

import openpyxl
import pytest

import drafts
from drafts.api.single import _job
from drafts.batch import tasks
from drafts.batch.store.plain_data import from_json, to_json
from drafts.batch.workers import Workers
from drafts.checks.compute import examine
from drafts.checks.slips.evidence import LEAST_COST
from drafts.checks.slips.facts import facts_of
from drafts.checks.slips.inquiry import Inquiry
from drafts.checks.slips.suspects import suspects_in
from drafts.checks.what_if import Retyped, changed, what_if
from drafts.method.working import work
from drafts.reconcile.voyage import reconcile
from drafts.writing.records.voyage_record import voyage_json
from tests import ROOT
from tests.generators import simulation

EXAMPLE = ROOT / "input" / "example"


def test_one_worker_does_little_work_and_is_replaced_for_more():
    with closing(Workers(2, timeout=60)) as workers:
        workers.wake("os", one=True)
        workers.expect(2)
        first = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ())])}
        workers.expect(3)
        later = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ()), (3, ())])}
    assert (len(first), first & {os.getpid(), *later}) == (1, set())


def office_with(folder, *names):
    shutil.copytree(ROOT / "input" / "vessels", folder / "input" / "vessels")
    for name in names:
        shutil.copy(EXAMPLE / name, folder / "input")
    return folder / "input", folder / "output"


def deepen(file, centimetres=1):
    workbook = openpyxl.load_workbook(file)
    row = next(row for row in workbook["Form C"] if str(row[1].value).startswith("Draught midship port"))
    row[2].value = round(float(row[2].value) + centimetres / 100, 2)
    workbook.save(file)


def result_of(output, name):
    return json.loads((output / "surveys" / name / "result.json").read_bytes())


def test_an_edited_draft_is_calculated_once_unless_her_history_has_changed(tmp_path, monkeypatch):
    first, second = "tern-v01-load", "tern-v02-load"
    source, output = office_with(tmp_path, f"{first}.xlsx", f"{second}.xlsx")
    drafts.run(source, output, jobs=0)
    old_constant, calculated, compute = result_of(output, first)["constant_t"], [], tasks.compute
    monkeypatch.setattr(tasks, "examine", None)  # the first pass would fail
    monkeypatch.setattr(tasks, "compute", lambda job: calculated.append(job.source) or compute(job))
    deepen(source / f"{first}.xlsx")
    deepen(source / f"{second}.xlsx")
    drafts.run(source, output, jobs=0)
    constant = result_of(output, first)["constant_t"]
    assert constant > old_constant
    assert calculated == [f"{first}.xlsx", f"{second}.xlsx", f"{second}.xlsx"]
    assert result_of(output, second)["run"]["constants"] == [constant]


def test_watch_keeps_its_workers_and_follows_a_new_template(tmp_path):
    source, output = office_with(tmp_path, "tern-v01-load.xlsx")
    stop, seen, before = threading.Event(), [], set(multiprocessing.active_children())

    def on_run(outcome):
        report = (output / "surveys" / "tern-v01-load" / "report.html").read_text(encoding="utf-8")
        seen.append((set(multiprocessing.active_children()) - before, "Our new heading" in report))
        if len(seen) == 2:
            stop.set()
        else:
            (tmp_path / "templates").mkdir()
            (tmp_path / "templates" / "report.j2").write_text("Our new heading", encoding="utf-8")

    drafts.watch(source, output, jobs=1, poll=0.1, on_run=on_run, on_trouble=pytest.fail, stop=stop)
    (first, was_new), (second, is_new) = seen
    assert (len(first), second, was_new, is_new) == (1, first, False, True)
    assert set(multiprocessing.active_children()) <= before


def test_a_lone_worker_that_hangs_or_crashes_costs_one_task():
    with closing(Workers(2, timeout=2)) as workers:
        workers.wake("os", one=True)
        crashed = dict(workers.map(os._exit, [("crashed", (1,))]))["crashed"]
        results = dict(workers.map(time.sleep, [("hung", (60,)), ("sound", (0,))]))
    assert (isinstance(crashed, OSError), type(results["hung"]), results["sound"]) == (True, TimeoutError, None)


@pytest.mark.parametrize("name", ["tern-v01-load.xlsx", "tern-v02-discharge.xlsx"])
def test_a_tank_moves_no_figure_but_those_foreseen(name):
    job = _job(EXAMPLE / name, None)[0]
    trial = Inquiry(job, statement := examine(job)).trial
    foreseen = {suspect: names for suspect in suspects_in(job, statement) if (names := trial.most_moved_by(suspect))}
    assert foreseen
    assert [suspect.name for suspect, names in foreseen.items() if not trial.slopes(suspect).keys() <= names] == []


@pytest.mark.parametrize("name", ["tern-v01-load.xlsx", "tern-v02-load.xlsx"])
def test_the_two_sides_of_a_mark_move_the_figures_alike(name):
    job = _job(EXAMPLE / name, None)[0]
    trial, suspects = Inquiry(job, statement := examine(job)).trial, suspects_in(job, statement)
    pairs = [(port, other) for port in suspects for other in suspects if trial.mirrors(port, other)]
    assert len(pairs) == 3 * len(statement.sequence)
    for port, starboard in pairs:
        one, other = trial.slopes(port), trial.slopes(starboard)
        assert one.pop(port.name) == pytest.approx(other.pop(starboard.name))
        assert one == pytest.approx(other)


def test_no_evidence_costs_less_than_the_least():
    job, rng = _job(EXAMPLE / "tern-v01-load.xlsx", None)[0], random.Random(1)
    inquiry = Inquiry(job, examine(job))
    for _ in range(200):
        facts = {
            name: rng.choice([value, value, 0, 1, value * rng.uniform(0, 2)]) for name, value in inquiry.facts.items()
        }
        assert min(piece.weigh(facts) for piece in inquiry.evidence) >= LEAST_COST


@pytest.mark.parametrize("name", ["tern-v01-load.xlsx", "tern-v02-discharge.xlsx"])
def test_remembered_lookups_change_no_figure(name):
    job = _job(EXAMPLE / name, None)[0]
    deeper = Retyped(job.surveys[0].fields.places["after_port"], job.surveys[0].fields.number("after_port") + 0.1)
    for changes in ([], [deeper], []):
        fresh = _job(EXAMPLE / name, None)[0]
        assert facts_of(what_if(job, *changes)) == facts_of(work(changed(fresh, *changes)).statement)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_new_usual_constant_ranks_the_kept_hypotheses_as_a_fresh_search_would(tmp_path, monkeypatch, damaged):
    source, output = office_with(tmp_path, *(path.name for path in EXAMPLE.iterdir()))
    drafts.run(source, output, jobs=0)
    (record,), (kept,) = output.glob("voyages/*V02*/voyage.json"), output.glob(".drafts/hypotheses/*")
    opened, open_survey = [], tasks.open_survey
    if damaged:
        kept.write_bytes(kept.read_bytes()[:-9])
    monkeypatch.setattr(tasks, "open_survey", lambda *given: opened.append(given[1]) or open_survey(*given))
    deepen(source / "tern-v01-load.xlsx")
    assert len(drafts.run(source, output, jobs=0).reconciled) == 2
    assert len(opened) == (3 if damaged else 1)
    drafts.run(source, tmp_path / "fresh", jobs=0)
    causes = [
        json.loads(path.read_bytes())["causes"] for path in (record, *tmp_path.glob("fresh/voyages/*V02*/*.json"))
    ]
    assert causes[0] == causes[1]
    assert causes[0][0]["code"] == "draught-reading"


@pytest.mark.parametrize("seed", [0, 1, 2, 5, 7, 20, 22, 24])  # one for each kind of fault
def test_kept_hypotheses_give_the_same_causes_whatever_the_fault(seed, monkeypatch):
    calls = []
    monkeypatch.setattr(simulation, "reconcile", lambda *given: calls.append(given) or reconcile(*given))
    simulation.trial(seed)
    ((results, jobs),) = calls
    kept = from_json(to_json(reconcile(results, jobs).hypotheses))
    earlier = [results[0]["constant_t"] + 200] * 3
    again, fresh = reconcile(results, jobs, earlier, hypotheses=kept), reconcile(results, jobs, earlier)
    assert voyage_json(again, "ru") == voyage_json(fresh, "ru")


@pytest.mark.parametrize(("centimetres", "again"), [(1, []), (10, ["tern-v02-load.xlsx"])])
def test_a_later_draft_follows_a_constant_that_is_corrected_by_much(tmp_path, centimetres, again):
    source, output = office_with(tmp_path, "tern-v01-load.xlsx", "tern-v02-load.xlsx")
    drafts.run(source, output, jobs=0)
    old = result_of(output, "tern-v01-load")["constant_t"]
    deepen(source / "tern-v01-load.xlsx", centimetres)
    assert drafts.run(source, output, jobs=0).computed == ["tern-v01-load.xlsx", *again]
    new = result_of(output, "tern-v01-load")["constant_t"]
    assert result_of(output, "tern-v02-load")["run"]["constants"] == [new if again else old]
