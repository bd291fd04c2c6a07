"""With a set clock, later messages are not yet known."""

import pytest

from ccconsole.errors import UsageError
from ccconsole.workspace import decisions
from ccconsole.workspace.clock import SetClock, clock
from tests.clock import START
from tests.samples import HOUR, deliver, levels, message, only_event, open_workspace
from tests.service.running import eventually, following, hurry


class HandClock(SetClock):
    def __init__(self, hours_ago):
        self.hours_ago = hours_ago

    def __call__(self):
        return START - self.hours_ago * HOUR


@pytest.fixture
def workspace(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red", hours_ago=2), message("amber", hours_ago=6), message("green", hours_ago=10))
    return workspace


def back(workspace, hours):
    return open_workspace(workspace.paths.root, now=clock(START - hours * HOUR))


@pytest.mark.parametrize(("hours", "level", "count"), [(10, "green", 1), (4, "amber", 2), (0, "red", 3)])
def test_rows_and_events_rest_on_the_messages_created_by_then(workspace, hours, level, count):
    then = back(workspace, hours)
    assert (levels(then.rows()), then.rows()[0].messages, len(only_event(then).updates)) == ([level], count, count)
    assert workspace.event(only_event(workspace).id, at=START - hours * HOUR).assessment.level.word == level


def test_an_event_is_unknown_before_its_first_message(workspace):
    assert back(workspace, 11).rows() == []
    with pytest.raises(UsageError, match="not yet known"):
        back(workspace, 11).event("90001")


def test_a_decision_on_later_messages_is_not_known_either(workspace):
    decisions.decide(workspace, only_event(workspace), "track")
    assert [back(workspace, hours).rows()[0].status for hours in (4, 1)] == ["new", "track"]


def test_a_decision_made_in_a_replay_is_reopened_by_what_was_not_yet_known(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("deep red", hours_ago=2), message("red", hours_ago=6))
    then = back(workspace, 4)
    assert decisions.decide(then, only_event(then), "ignore").status == "ignore"
    assert levels(workspace.rows()) == ["red"]
    assert [back(workspace, 5).rows()[0].status, workspace.rows()[0].status] == ["ignore", "reopened"]


def test_a_running_clock_reveals_messages_and_alerts_without_touching_the_real_alerts(workspace, monkeypatch):
    hurry(monkeypatch)
    hand = HandClock(11)
    with following(open_workspace(workspace.paths.root, now=hand)) as screen:
        assert screen.rows == []
        for hand.hours_ago, level in ((9, "green"), (5, "amber"), (1, "red")):
            eventually(lambda level=level: levels(screen.rows) == [level])
        eventually(lambda: screen.alerts and screen.alerts[-1].title.startswith("Replay: RED"))
        assert (workspace.store.outbox.alerts(), workspace.store.outbox.marks()) == ([], {})
        with following(workspace) as real:
            assert eventually(lambda: real.alerts)[0].title.startswith("RED")
            assert not real.status.reading


def test_a_decision_in_a_replay_leaves_the_messages_and_a_live_acknowledgement_alone(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("green", hours_ago=50), message("red", hours_ago=40, originator="OTHER"), message())
    before = decisions.acknowledge(workspace, only_event(workspace), "OTHER")
    assert levels(workspace.rows()) == ["green"]
    then = back(workspace, 45)
    decisions.decide(then, only_event(then), "watch")
    assert levels(workspace.rows()) == ["green"]
    assert only_event(workspace).copies == before.copies
