"""Each change that matters raises one alert."""

import pytest

from ccconsole.desk.alerts.sentry import Sentry
from ccconsole.desk.clock import clock
from ccconsole.store.database import StoreError
from tests.desk.workspaces import (
    HOUR,
    NOW,
    TCA,
    deliver,
    drop,
    eventually,
    following,
    hurry,
    ingest,
    message,
    only_event,
    open_desk,
)


@pytest.fixture
def desk(tmp_path):
    return open_desk(tmp_path, '[alerts]\nquiet_after = "0h"')


def kinds(sentry):
    return [alert.kinds for alert in sentry.look()]


@pytest.mark.parametrize(
    ("course", "alerted"),
    [
        ("green green amber amber red amber green", "- - amber - red amber green"),
        ("red green", "red green"),
        ("green unknown unknown green", "- unknown - -"),
        ("amber unknown red", "amber unknown red"),
    ],
)
def test_reaching_or_leaving_amber_or_red_and_becoming_unknown(desk, course, alerted):
    sentry, said = Sentry(desk), []
    for place, level in enumerate(course.split()):
        deliver(desk, message(level, hours_ago=20 - place))
        said += [alert.level.word for alert in sentry.look()] or ["-"]
    assert said == alerted.split()


def test_a_change_while_nothing_ran_is_raised_once_by_whoever_looks_first(desk):
    first, second = Sentry(desk), Sentry(open_desk(desk.workspace.root))
    deliver(desk, message("red"))
    assert (kinds(first), kinds(second), kinds(Sentry(desk))) == ([("level",)], [], [])
    assert len(desk.store.outbox.alerts()) == 1


def test_an_alert_that_could_not_be_written_is_raised_at_the_next_look(desk, monkeypatch):
    def full(*_):
        raise StoreError("full")

    sentry = Sentry(desk)
    deliver(desk, message("red"))
    with monkeypatch.context() as patch, pytest.raises(StoreError):
        patch.setattr(desk.store.outbox, "add", full)
        sentry.look()
    assert kinds(sentry) == [("level",)]


def test_past_events_raise_nothing(desk):
    deliver(desk, message("red", hours_ago=9, tca=NOW - HOUR))
    assert Sentry(desk).look() == []


def test_each_reopening_raises_an_alert_with_its_reason(desk):
    sentry = Sentry(desk)
    deliver(desk, message("red", hours_ago=9))
    desk.decide(only_event(desk), "ignore")
    sentry.look()
    for hours_ago, level in ((8, "deep red"), (6, "red")):
        deliver(desk, message(level, hours_ago=hours_ago))
        if level == "deep red":
            (alert,) = sentry.look()
            assert (alert.kinds, "raised Pc tenfold" in alert.text) == (("reopened",), True)
    desk.decide(only_event(desk), "ignore")
    deliver(desk, message("deep red"))
    assert kinds(sentry) == [("reopened",)]


def test_an_undecided_event_alerts_before_its_deadline_and_after_it(desk):
    deliver(desk, message("red"), message("red", secondary=91002), message("green", secondary=91003))
    desk.decide(desk.event("90001-91002"), "watch")
    sentry, said = Sentry(desk), []
    sentry.look()
    for hours in (38.1, 37.9, 37, 35, 26.1, 25.9, 25, 23.9, 23, -1):
        desk.now = lambda hours=hours: TCA - hours * HOUR
        said += [(hours, alert.objects[1], alert.kinds, "was due" in alert.text) for alert in sentry.look()]
    assert said == [(hours, "91001", ("deadline",), hours < 24) for hours in (37.9, 25.9, 23.9)]
    assert desk.store.outbox.marks() == {}


def mitigated(desk):
    deliver(desk, message("red", hours_ago=9))
    planner = desk.case(only_event(desk)).planner(NOW)
    burn = planner.select(*planner.burns([8600.0], [(0.05, 0.0, 0.0)]))
    desk.decide(only_event(desk), "mitigate", burn=burn)
    sentry = Sentry(desk)
    assert kinds(sentry) == [("level",)]
    return sentry


def test_a_selected_burn_that_stops_being_enough_raises_one_alert(desk):
    sentry, said = mitigated(desk), []
    for hours_ago in (5, 4):  # the burn raises the satellite by some 180 m, to where the secondary now is
        deliver(desk, message(hours_ago=hours_ago, radial_m=180.0, horizontal_m=-830.0))
        said += [alert.text for alert in sentry.look() if "burn" in alert.kinds]
    assert len(said) == 1 and "misses its goal" in said[0]
    then = open_desk(desk.workspace.root, now=clock(NOW - 6 * HOUR))
    assert then.rows()[0].burn_warning is None


def test_a_burn_that_is_not_commanded_in_time_raises_an_alert(desk):
    sentry = mitigated(desk)
    desk.now = lambda: TCA - 20 * HOUR
    assert "The selected burn is not commanded" in sentry.look()[0].text


def test_a_rejected_file_raises_one_alert_each_time_that_it_breaks(desk):
    sentry, said = Sentry(desk), []
    for content in ("Not found", "Not found", message(), "Not found"):
        ingest(desk, drop(desk, content, "latest.cdm"))
        said.append([alert.title for alert in sentry.look()])
    assert said == [["Rejected: latest.cdm"], [], [], ["Rejected: latest.cdm"]]


def test_a_quiet_feed_is_shown_and_raised_once(tmp_path, monkeypatch):
    hurry(monkeypatch)
    desk = open_desk(tmp_path)
    deliver(desk, message())
    assert Sentry(desk).look() == []
    desk.now = lambda: NOW + 13 * HOUR
    with following(desk) as screen:
        assert eventually(lambda: screen.alerts)[0].kinds == ("quiet",)
        assert screen.status.quiet
    assert Sentry(desk).look() == []


def test_a_console_that_only_follows_hears_each_new_alert_once(desk, monkeypatch):
    hurry(monkeypatch)
    deliver(desk, message("amber", secondary=91002))
    Sentry(desk).look()
    with following(desk) as reader, following(open_desk(desk.workspace.root)) as follower:
        drop(desk, message("red"))
        eventually(lambda: reader.alerts and follower.alerts)
        desk.decide(desk.event("90001-91001"), "track")
        eventually(lambda: "track" in [row.status for row in follower.rows])
    assert [alert.title for alert in follower.alerts] == ["RED: DEMO-1 and FRAGMENT 91001"]
