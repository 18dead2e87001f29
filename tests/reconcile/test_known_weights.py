"""A trial that is spared the unchanged tanks gives what the whole method gives. The ships are invented."""

import pytest

from drafts.checks.what_if import Retyped, Setting, changed, what_if
from drafts.reconcile.diagnosis.known_weights import with_known_weights
from tests.generators.books import passage


def nets(job):
    return [result.net.value for result in what_if(job).surveys]


@pytest.mark.parametrize("rounding", ["printed", "none"])
@pytest.mark.parametrize("seed", range(3))
def test_only_the_changed_survey_is_sounded_again_and_no_figure_moves(seed, rounding):
    job = changed(passage(seed).port("Loading").job(), Setting("rounding", rounding))
    finishing = job.surveys[-1].fields
    trial = changed(job, Retyped(finishing.places["after_port"], finishing.number("after_port") + 0.2))
    spared = with_known_weights(trial, job, what_if(job))
    assert [any("level" in tank.fields for tank in survey.tanks) for survey in spared.surveys] == [False, True]
    assert nets(spared) == nets(trial) != nets(job)


def test_a_change_to_the_ship_reaches_every_tank():
    job = passage(0).port("Loading").job()
    trial = changed(job, Setting("trim_sign", "minus"))
    assert with_known_weights(trial, job, what_if(job)) is trial
