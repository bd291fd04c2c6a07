"""Each change that matters raises one alert."""

import pytest

from ccconsole.alerts.detector import AlertDetector
from ccconsole.errors import StoreError
from ccconsole.workspace import decisions
from ccconsole.workspace.clock import clock
from ccconsole.workspace.opening import open_case
from tests.clock import START
from tests.samples import HOUR, TCA, deliver, drop, ingest, message, only_event, open_workspace
from tests.service.running import eventually, following, hurry


@pytest.fixture
def workspace(tmp_path):
    return open_workspace(tmp_path, '[alerts]\nquiet_after = "0h"')


def kinds(detector):
    return [alert.kinds for alert in detector.detect()]


@pytest.mark.parametrize(
    ("course", "alerted"),
    [
        ("green green amber amber red amber green", "- - amber - red amber green"),
        ("red green", "red green"),
        ("green unknown unknown green", "- unknown - -"),
        ("amber unknown red", "amber unknown red"),
    ],
)
def test_reaching_or_leaving_amber_or_red_and_becoming_unknown(workspace, course, alerted):
    detector, said = AlertDetector(workspace), []
    for place, level in enumerate(course.split()):
        deliver(workspace, message(level, hours_ago=20 - place))
        said += [alert.level.word for alert in detector.detect()] or ["-"]
    assert said == alerted.split()


def test_a_change_while_nothing_ran_is_raised_once_by_whoever_looks_first(workspace):
    first, second = AlertDetector(workspace), AlertDetector(open_workspace(workspace.paths.root))
    deliver(workspace, message("red"))
    assert (kinds(first), kinds(second), kinds(AlertDetector(workspace))) == ([("level",)], [], [])
    assert len(workspace.store.outbox.alerts()) == 1


def test_an_alert_that_could_not_be_written_is_raised_at_the_next_look(workspace, monkeypatch):
    def full(*_):
        raise StoreError("full")

    detector = AlertDetector(workspace)
    deliver(workspace, message("red"))
    with monkeypatch.context() as patch, pytest.raises(StoreError):
        patch.setattr(workspace.store.outbox, "add", full)
        detector.detect()
    assert kinds(detector) == [("level",)]


def test_past_events_raise_nothing(workspace):
    deliver(workspace, message("red", hours_ago=9, tca=START - HOUR))
    assert AlertDetector(workspace).detect() == []


def test_each_reopening_raises_an_alert_with_its_reason(workspace):
    detector = AlertDetector(workspace)
    deliver(workspace, message("red", hours_ago=9))
    decisions.decide(workspace, only_event(workspace), "ignore")
    detector.detect()
    for hours_ago, level in ((8, "deep red"), (6, "red")):
        deliver(workspace, message(level, hours_ago=hours_ago))
        if level == "deep red":
            (alert,) = detector.detect()
            assert (alert.kinds, "raised Pc tenfold" in alert.text) == (("reopened",), True)
    decisions.decide(workspace, only_event(workspace), "ignore")
    deliver(workspace, message("deep red"))
    assert kinds(detector) == [("reopened",)]


def test_an_undecided_event_alerts_before_its_deadline_and_after_it(workspace):
    deliver(workspace, message("red"), message("red", secondary=91002), message("green", secondary=91003))
    decisions.decide(workspace, workspace.event("90001-91002"), "watch")
    detector, said = AlertDetector(workspace), []
    detector.detect()
    for hours in (38.1, 37.9, 37, 35, 26.1, 25.9, 25, 23.9, 23, -1):
        workspace.now = lambda hours=hours: TCA - hours * HOUR
        said += [(hours, alert.objects[1], alert.kinds, "was due" in alert.text) for alert in detector.detect()]
    assert said == [(hours, "91001", ("deadline",), hours < 24) for hours in (37.9, 25.9, 23.9)]
    assert workspace.store.outbox.marks() == {}


def mitigated(workspace):
    deliver(workspace, message("red", hours_ago=9))
    planner = open_case(workspace, only_event(workspace)).planner(START)
    burn = planner.select(*planner.burns([8600.0], [(0.05, 0.0, 0.0)]))
    decisions.decide(workspace, only_event(workspace), "mitigate", burn=burn)
    detector = AlertDetector(workspace)
    assert kinds(detector) == [("level",)]
    return detector


def test_a_selected_burn_that_stops_being_enough_raises_one_alert(workspace):
    detector, said = mitigated(workspace), []
    for hours_ago in (5, 4):  # the burn raises the satellite by some 180 m, to where the secondary now is
        deliver(workspace, message(hours_ago=hours_ago, radial_m=180.0, horizontal_m=-830.0))
        said += [alert.text for alert in detector.detect() if "burn" in alert.kinds]
    assert len(said) == 1 and "misses its goal" in said[0]
    then = open_workspace(workspace.paths.root, now=clock(START - 6 * HOUR))
    assert then.rows()[0].burn_warning is None


def test_a_burn_that_is_not_commanded_in_time_raises_an_alert(workspace):
    detector = mitigated(workspace)
    workspace.now = lambda: TCA - 20 * HOUR
    assert "The selected burn is not commanded" in detector.detect()[0].text


def test_a_rejected_file_raises_one_alert_each_time_that_it_breaks(workspace):
    detector, said = AlertDetector(workspace), []
    for content in ("Not found", "Not found", message(), "Not found"):
        ingest(workspace, drop(workspace, content, "latest.cdm"))
        said.append([alert.title for alert in detector.detect()])
    assert said == [["Rejected: latest.cdm"], [], [], ["Rejected: latest.cdm"]]


def test_a_quiet_feed_is_shown_and_raised_once(tmp_path, monkeypatch):
    hurry(monkeypatch)
    workspace = open_workspace(tmp_path)
    deliver(workspace, message())
    assert AlertDetector(workspace).detect() == []
    workspace.now = lambda: START + 13 * HOUR
    with following(workspace) as screen:
        assert eventually(lambda: screen.alerts)[0].kinds == ("quiet",)
        assert screen.status.quiet
    assert AlertDetector(workspace).detect() == []


def test_a_console_that_only_follows_hears_each_new_alert_once(workspace, monkeypatch):
    hurry(monkeypatch)
    deliver(workspace, message("amber", secondary=91002))
    AlertDetector(workspace).detect()
    with following(workspace) as reader, following(open_workspace(workspace.paths.root)) as follower:
        drop(workspace, message("red"))
        eventually(lambda: reader.alerts and follower.alerts)
        decisions.decide(workspace, workspace.event("90001-91001"), "track")
        eventually(lambda: "track" in [row.status for row in follower.rows])
    assert [alert.title for alert in follower.alerts] == ["RED: DEMO-1 and FRAGMENT 91001"]


def test_the_marks_of_the_first_release_raise_no_alert_again_and_silence_no_new_one(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message("red", hours_ago=9))
    junk = drop(workspace, "Not found", "junk.cdm")
    ingest(workspace, junk)
    workspace.now = lambda: TCA - 23 * HOUR
    with workspace.store.writing():
        workspace.store.outbox.mark(only_event(workspace).id, "3|0|plan was||1")
        workspace.store.outbox.mark(f"file {junk}", f"{junk}: the words of the first release")
        workspace.store.outbox.mark("the feed", repr(workspace.view().last_message_s()))
    assert workspace.is_quiet(workspace.view().last_message_s())
    assert kinds(AlertDetector(workspace)) == kinds(AlertDetector(workspace)) == []
    ingest(workspace, drop(workspace, "", "junk.cdm"))
    deliver(workspace, message("amber"))
    assert {("level",), ("rejected",)} <= set(kinds(AlertDetector(workspace)))
