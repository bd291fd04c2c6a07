import pytest

from ccconsole.alerts import marks, rules
from ccconsole.alerts.marks import DueStep, EventMark
from ccconsole.config.policy import Level
from ccconsole.events.burns import BurnProblem


@pytest.mark.parametrize(
    ("stored", "mark"),
    [
        ("2|1|||4", EventMark(Level.AMBER, reopened_after=1, messages=4)),
        (
            "3|0|plan is|the burn misses its goal|1",
            EventMark(Level.RED, 0, DueStep.PLAN, False, BurnProblem.MISSES_GOAL, 1),
        ),
        (
            "0|0|last was|the burn cannot be checked|0",
            EventMark(Level.GREEN, 0, DueStep.LAST_COMMAND, True, BurnProblem.UNCHECKED),
        ),
        ("0|0||does the latest message already hold the burn?|0", EventMark(burn_problem=BurnProblem.UNSURE)),
    ],
)
def test_an_events_mark_loads_from_version_1_and_from_its_own_form(stored, mark):
    assert marks.loads("90001-91001-20261222T1800", stored) == mark
    assert marks.loads("90001-91001-20261222T1800", marks.dumps(mark)) == mark


def test_every_due_step_has_its_words():
    assert set(rules.DUE_TEXTS) == set(DueStep)
