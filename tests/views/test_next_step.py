"""The next step, as an event and its burn go through their states."""

import pytest

from ccconsole.events.journal import BurnState
from ccconsole.views import next_step
from ccconsole.workspace import decisions, schedule
from ccconsole.workspace.next_step import Task
from ccconsole.workspace.opening import open_case
from tests.samples import (
    AMBER,
    BLIND,
    GREEN,
    HOUR,
    NOW,
    PAST,
    RED,
    deliver,
    numbered,
    only_event,
    open_workspace,
    select_burn,
    update,
    workspace_at,
)


def said(workspace, event_id="90001"):
    case = open_case(workspace, workspace.event(event_id))
    return next_step.next_step_with_command(case, workspace.now()).plain


@pytest.mark.parametrize(
    ("conjunction", "words"),
    [
        (RED, "select a burn. Run: ccconsole maneuver 90001-91001-"),
        (AMBER, "decide: watch"),
        (BLIND, "ask for better data"),
        (GREEN, "nothing"),
        (PAST, "nothing"),
    ],
)
def test_a_new_event(tmp_path, conjunction, words):
    assert said(deliver(workspace_at(tmp_path), conjunction)).startswith(f"Next: {words}")


def test_a_satellite_that_cannot_burn_is_not_told_to(tmp_path):
    workspace = open_workspace(tmp_path, "[satellites.90001]\nmaneuverable = false", lambda: NOW)
    assert said(deliver(workspace, RED)).startswith("Next: decide")


def test_a_watched_red_is_decided_again_when_the_plan_is_due_but_only_once(tmp_path):
    workspace = deliver(workspace_at(tmp_path), RED)
    decisions.decide(workspace, only_event(workspace), "watch", "")
    assert said(workspace) == "Next: wait for the next message."
    later = workspace_at(tmp_path, RED.tca - 23 * HOUR)
    assert "decide again" in said(later)
    decisions.decide(later, only_event(later), "watch", "")
    assert said(later) == "Next: wait for the next message."


def test_a_burn_that_lapses_is_cancelled_or_passes_is_never_left_at_nothing(tmp_path):
    workspace = deliver(workspace_at(tmp_path), RED)
    order = select_burn(workspace).order
    assert said(workspace).startswith("Next: verify burn B1")
    after = order.burn.epoch + HOUR
    assert said(workspace_at(tmp_path, after)).startswith("Next: say if burn B1 was commanded")
    schedule.mark_burn(workspace, order, BurnState.COMMANDED)
    assert said(workspace_at(tmp_path, after)).startswith("Next: say if burn B1 was executed")
    schedule.mark_burn(workspace, order, BurnState.CANCELLED)
    assert said(workspace).startswith("Next: select a burn")


def test_a_covered_event_points_to_the_burn_that_covers_it(tmp_path):
    workspace = deliver(workspace_at(tmp_path), RED)
    select_burn(workspace)
    deliver(workspace, numbered(update(RED, 0.0), 1))
    assert said(workspace, "90001-92001").startswith("Next: continue with burn B1")


def test_each_step_has_words_that_fit_80_columns():
    for task in Task:
        wording = next_step._WORDINGS[task]
        assert len(f" Next: {wording.words.format(burn='B12345')}. Press  b , then  o ") <= 80
