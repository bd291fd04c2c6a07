"""With a set clock, later messages are not yet known."""

import pytest

from ccconsole.desk.clock import SetClock, clock
from ccconsole.desk.errors import UsageError
from tests.desk.workspaces import (
    HOUR,
    NOW,
    deliver,
    eventually,
    following,
    hurry,
    levels,
    message,
    only_event,
    open_desk,
)


class HandClock(SetClock):
    def __init__(self, hours_ago):
        self.hours_ago = hours_ago

    def __call__(self):
        return NOW - self.hours_ago * HOUR


@pytest.fixture
def desk(tmp_path):
    desk = open_desk(tmp_path)
    deliver(desk, message("red", hours_ago=2), message("amber", hours_ago=6), message("green", hours_ago=10))
    return desk


def back(desk, hours):
    return open_desk(desk.workspace.root, now=clock(NOW - hours * HOUR))


@pytest.mark.parametrize(("hours", "level", "count"), [(10, "green", 1), (4, "amber", 2), (0, "red", 3)])
def test_rows_and_events_rest_on_the_messages_created_by_then(desk, hours, level, count):
    then = back(desk, hours)
    assert (levels(then.rows()), then.rows()[0].messages, len(only_event(then).updates)) == ([level], count, count)
    assert desk.event(only_event(desk).id, at=NOW - hours * HOUR).assessment.level.word == level


def test_an_event_is_unknown_before_its_first_message(desk):
    assert back(desk, 11).rows() == []
    with pytest.raises(UsageError, match="not yet known"):
        back(desk, 11).event("90001")


def test_a_decision_on_later_messages_is_not_known_either(desk):
    desk.decide(only_event(desk), "track")
    assert [back(desk, hours).rows()[0].status for hours in (4, 1)] == ["new", "track"]


def test_a_decision_made_in_a_replay_is_reopened_by_what_was_not_yet_known(tmp_path):
    desk = open_desk(tmp_path)
    deliver(desk, message("deep red", hours_ago=2), message("red", hours_ago=6))
    then = back(desk, 4)
    assert then.decide(only_event(then), "ignore").status == "ignore"
    assert levels(desk.rows()) == ["red"]
    assert [back(desk, 5).rows()[0].status, desk.rows()[0].status] == ["ignore", "reopened"]


def test_a_running_clock_reveals_messages_and_alerts_without_touching_the_real_alerts(desk, monkeypatch):
    hurry(monkeypatch)
    hand = HandClock(11)
    with following(open_desk(desk.workspace.root, now=hand)) as screen:
        assert screen.rows == []
        for hand.hours_ago, level in ((9, "green"), (5, "amber"), (1, "red")):
            eventually(lambda level=level: levels(screen.rows) == [level])
        eventually(lambda: screen.alerts and screen.alerts[-1].title.startswith("Replay: RED"))
        assert (desk.store.outbox.alerts(), desk.store.outbox.marks()) == ([], {})
        with following(desk) as real:
            assert eventually(lambda: real.alerts)[0].title.startswith("RED")
            assert not real.status.reading
