"""The short cuts of a small run change no result."""

import os
import random
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from drafts.api.single import _job
from drafts.batch.workers import Workers
from drafts.checks.compute import examine
from drafts.checks.slips.evidence import LEAST_COST
from drafts.checks.slips.facts import facts_of
from drafts.checks.slips.inquiry import Inquiry
from drafts.checks.slips.suspects import suspects_in
from drafts.checks.what_if import Retyped, changed, what_if
from drafts.method.working import work
from drafts.model.figure import Figure
from drafts.model.place import Place
from drafts.model.wording.text import Text
from drafts.tables.block import Block
from drafts.tables.lookup import interpolate, value_only
from drafts.tables.table import Table

EXAMPLE = Path(__file__).parents[1] / "input" / "example"


def test_one_worker_does_little_work_and_is_replaced_for_more():
    with closing(Workers(2, timeout=60)) as workers:
        workers.wake("os", one=True)
        workers.expect(2)
        first = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ())])}
        workers.expect(3)
        later = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ()), (3, ())])}
    assert (len(first), first & {os.getpid(), *later}) == (1, set())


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
    foreseen = {own: names for own in suspects_in(job, statement) if (names := trial.most_moved_by(own))}
    assert foreseen
    assert [own.name for own, names in foreseen.items() if not trial.slopes(own).keys() <= names] == []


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
        assert min(own.weigh(facts) for own in inquiry.evidence) >= LEAST_COST


@pytest.mark.parametrize("name", ["tern-v01-load.xlsx", "tern-v02-discharge.xlsx"])
def test_remembered_lookups_change_no_figure(name):
    job = _job(EXAMPLE / name, None)[0]
    deeper = Retyped(job.surveys[0].fields.places["after_port"], job.surveys[0].fields.number("after_port") + 0.1)
    for changes in ([], [deeper], []):
        assert facts_of(what_if(job, *changes)) == facts_of(work(changed(job, *changes)).statement)


@pytest.mark.parametrize("seed", range(20))
def test_a_lookup_without_its_formula_is_the_same_to_the_last_bit(seed):
    rng = random.Random(seed)
    levels = np.cumsum([rng.choice([0.01, 0.1, 1.0, 1.1]) for _ in range(8)]).round(2)
    headings = [-0.5, 0.0, 1.5][: rng.choice([1, 3])]
    values = np.array([[round(rng.uniform(0, 9000), 2) for _ in headings] for _ in levels])
    block = Block(Place("T", 0, 0), list(range(8)), levels, headings, range(len(headings)), values)
    table = Table(Text(["T"] * 3), Text(["L"] * 3), [block], across="trim" if headings[1:] else None, ship=seed % 2)
    for level in [*levels.tolist(), levels[3] - 1e-12, *(rng.uniform(levels[0], levels[-1]) for _ in range(20))]:
        trim = rng.choice([*headings, rng.uniform(-0.5, 1.5)]) if table.across else None
        quick = value_only(table, float(level), trim)
        full = interpolate(table, Figure(float(level)), None if trim is None else Figure(trim), ())
        assert (repr(quick.figure.value), *quick[1:]) == (repr(full.figure.value), *full[1:])
