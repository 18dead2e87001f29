"""The short cuts of a small run change no result."""

import os
import time
from contextlib import closing
from pathlib import Path

import pytest

from drafts.api import _job
from drafts.batch.workers import Workers
from drafts.checks.compute import examine
from drafts.checks.slips.inquiry import Inquiry
from drafts.checks.slips.suspects import suspects_in

EXAMPLE = Path(__file__).parents[1] / "input" / "example"


def test_one_worker_does_little_work_and_is_replaced_for_more():
    with closing(Workers(2, timeout=60)) as workers:
        workers.begin_with_one()
        workers.expect(2)
        first = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ())])}
        workers.expect(3)
        later = {pid for _, pid in workers.map(os.getpid, [(1, ()), (2, ()), (3, ())])}
    assert (len(first), first & {os.getpid(), *later}) == (1, set())


def test_a_lone_worker_that_hangs_or_crashes_costs_one_task():
    with closing(Workers(2, timeout=2)) as workers:
        workers.begin_with_one()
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
