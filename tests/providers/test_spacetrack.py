"""Space-Track: nothing is lost, no failure passes for an empty list, and no limit is passed."""

import json
import time
from itertools import pairwise

import pytest

from ccconsole.errors import StoreError
from ccconsole.providers.pull import lock_for
from tests.providers.servers import PASSWORD, THROTTLE, Fault, Reply
from tests.samples import HOUR, TCA, levels, message

CDMS_ONLY = "elements = false"


def greens(count, first=91001, **changes):
    return [message(secondary=first + number, **changes) for number in range(count)]


def test_a_pull_saves_each_reply_whole_and_reads_it(operator, spacetrack, element_sets, command):
    spacetrack.publish(message("red"), message("green", secondary=91002))
    spacetrack.element_sets = element_sets
    operator.configure(spacetrack.config)
    (record,) = command("pull", "--json", now=None).json
    assert (record["new"], record["element_sets"], record["error"]) == (2, len(element_sets), None)
    assert levels(operator.workspace.rows()) == ["green", "red"]
    with open(record["files"][0]) as file:
        assert [saved["CDM_ID"] for saved in json.load(file)] == ["1", "2"]
    assert spacetrack.requests[-1].path == "/ajaxauth/logout"
    assert not operator.holds_a_secret()


def test_a_pull_that_is_not_due_asks_nothing_and_says_when(operator, spacetrack, command):
    spacetrack.publish(message("red"))
    operator.configure(spacetrack.config).pull()
    asked = len(spacetrack.requests)
    operator.wait(0.9)
    for words in (["pull"], ["pull", "space-track", "--retry"], ["pull", "--now", "2027-06-01"]):
        assert command(*words, now=None) == (0, "Space-Track: not due. Next: 2026-12-22 13:10:00Z.\n", "")
    assert len(spacetrack.requests) == asked


def test_nothing_is_contacted_without_its_table(operator, spacetrack, command):
    assert "has no table" in command("pull").err
    operator.configure(spacetrack.config)
    result = command("pull", "tracss")
    assert (result.status, "has no [providers.tracss]" in result.err, spacetrack.requests) == (2, True, [])


def test_pages_are_read_to_the_end_within_the_rate_limit(operator, spacetrack, monkeypatch):
    monkeypatch.setattr("ccconsole.providers.spacetrack.PAGE_SIZE", 1)
    spacetrack.publish(*greens(35))
    assert not operator.configure(spacetrack.config, CDMS_ONLY).pull().has_failed
    times = [request.time_s for request in spacetrack.requests]
    assert (operator.stored, len(times)) == (35, 38)
    assert all(later - earlier >= 60 for earlier, later in zip(times, times[29:], strict=False))


def test_a_message_that_is_inserted_late_is_found(operator, spacetrack):
    operator.configure(spacetrack.config, CDMS_ONLY).pull()
    spacetrack.publish(message(hours_ago=23))
    operator.wait(8).pull()
    assert operator.stored == 1


def test_an_expired_session_is_renewed_between_two_pages(operator, spacetrack, monkeypatch):
    monkeypatch.setattr("ccconsole.providers.spacetrack.PAGE_SIZE", 2)
    spacetrack.publish(*greens(3))
    spacetrack.fail("/cdm/", None, spacetrack.sessions.clear)
    assert not operator.configure(spacetrack.config, CDMS_ONLY).pull().has_failed
    assert (operator.stored, len(spacetrack.asked("login"))) == (3, 2)


@pytest.mark.parametrize("reply", [Reply(200, "[]"), Reply(204), Reply(200, " \n"), Reply(200, "NO RESULTS RETURNED")])
def test_an_empty_reply_is_a_success(operator, spacetrack, reply):
    spacetrack.fail("/query/", reply, reply)
    result = operator.configure(spacetrack.config).pull()
    assert (result.has_failed, result.status.success_s, operator.workspace.rejections()) == (False, time.time(), [])


EXPIRED = Reply(401, '{"error":"You must be logged in to complete this action"}')


@pytest.mark.parametrize(
    ("match", "faults", "error", "pause_h"),
    [
        ("login", [Reply(200, '{"Login":"Failed"}')], "the login was refused", 1),
        ("login", [Reply(200, '{"Login":"Password does not meet minimum length requirements."}')], "too short", 1),
        ("login", [Reply(200, "<html>Down for maintenance</html>")], "no session", 1),
        ("login", [Reply(500, f"bad form {json.dumps(PASSWORD)}")], 'answered 500 bad form "***"', 1 / 12),
        ("login", [Fault.HANG], "did not answer for 1 s", 1 / 12),
        ("/cdm/", [Reply(500, THROTTLE)], "throttled", 1),
        ("/cdm/", [Reply(200, json.dumps([{"error": THROTTLE}]))], "throttled", 1),
        ("/cdm/", [Reply(429, "", (("Retry-After", "7200"),))], "answered 429", 2),
        ("/cdm/", [EXPIRED, EXPIRED], "may not ask for this", 1),
        ("/cdm/", [Reply(200, '{"error":"no rights"}')], "an error: no rights", 1),
        ("/cdm/", [Reply(200, '[{"error":"no rights"}]')], "an error: no rights", 1),
        ("/cdm/", [Reply(200, "{}")], "answered 200 {}", 1),
        ("/cdm/", [Reply(200, "<!DOCTYPE html><p>Down")], "a web page", 1),
        ("/cdm/", [Reply(503, "\x1b[2Jbusy")], "answered 503", 1),
        ("/cdm/", [Fault.CUT], "cut short", 8),  # the server has done the work, so its limit holds
        ("/cdm/", [Fault.CUT_UNMARKED], "cut short", 8),
        ("/cdm/", [Fault.CUT_PACKED], "cut short", 8),
        ("/cdm/", [Fault.HANG], "did not answer for 1 s", 8),
    ],
)
def test_a_failure_is_named_and_loses_nothing(operator, spacetrack, command, match, faults, error, pause_h):
    spacetrack.publish(message("red", hours_ago=100))  # only a cursor that has not moved finds it
    spacetrack.fail(match, *faults)
    operator.configure(spacetrack.config, CDMS_ONLY, 'timeout = "1s"' * (Fault.HANG in faults))
    result = command("pull", now=None)
    assert (result.status, result.err.startswith("Space-Track failed: "), error in result.err) == (1, True, True)
    assert "\x1b" not in result.err
    assert (operator.stored, operator.workspace.rejections(), operator.holds_a_secret()) == (0, [], False)
    assert operator.configure(spacetrack.config, CDMS_ONLY).wait(pause_h - 0.01).pull().tried == []
    assert operator.wait(0.011).pull().status.error is None
    assert operator.stored == 1


def test_a_throttle_ends_the_pull_and_no_retry_ends_its_pause(operator, spacetrack):
    spacetrack.fail("/cdm/", Reply(500, THROTTLE))
    operator.configure(spacetrack.config).pull()
    operator.wait(0.2).pull(retry=True)
    assert len(spacetrack.requests) == 2


def test_a_person_may_try_a_password_three_times(operator, spacetrack, command, monkeypatch):
    monkeypatch.setenv("CCCONSOLE_SPACETRACK_PASSWORD", "wrong")
    operator.configure(spacetrack.config)
    results = [command("pull", now=None) for _ in range(5)]
    assert ([result.status for result in results], len(spacetrack.requests)) == ([1, 1, 1, 0, 0], 3)
    assert "the login was refused" in results[-1].err
    (operator.root / "secret").write_text(f"\ufeff{PASSWORD}\r\n")
    operator.configure(spacetrack.config, 'password_file = "secret"')
    assert command("pull", "--retry", now=None).status == 0
    assert len(spacetrack.asked("/query/")) == 2


def test_a_missing_password_is_a_failure_that_delays_no_other_process(operator, spacetrack, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delenv("CCCONSOLE_SPACETRACK_PASSWORD")
        assert "put it in CCCONSOLE_SPACETRACK_PASSWORD" in operator.configure(spacetrack.config).pull().status.error
    assert spacetrack.requests == []
    assert operator.pull().status.error is None


def test_the_cursor_stays_until_the_messages_are_stored(operator, spacetrack, monkeypatch):
    def full(*_):
        raise StoreError("the disk is full")

    spacetrack.publish(message(hours_ago=100))
    operator.configure(spacetrack.config, CDMS_ONLY)
    with monkeypatch.context() as patch:
        patch.setattr(operator.workspace.store.messages, "add", full)
        assert operator.pull().status.error == "the disk is full"
    asked = len(spacetrack.requests)
    operator.pull()
    assert (operator.stored, len(spacetrack.requests)) == (1, asked)  # from the saved reply
    spacetrack.publish(message(hours_ago=100, secondary=91002))
    operator.wait(8).pull()
    assert operator.stored == 2


def test_red_events_are_polled_in_turn_one_an_hour_until_their_tca(operator, spacetrack):
    soon = TCA - 68 * HOUR
    spacetrack.publish(message("red", tca=soon), message("red", secondary=91002))
    operator.configure(spacetrack.config, CDMS_ONLY).pull()
    spacetrack.publish(message("deep red", hours_ago=0, secondary=91002))
    for _ in range(14):
        operator.wait(0.5).pull()
    polls = spacetrack.asked("/TCA/")
    assert {later.time_s - earlier.time_s for earlier, later in pairwise(polls)} == {3600}
    assert [f"{soon:%Y-%m-%d}" in poll.path for poll in polls] == [True, False, True] + [False] * 4
    assert (operator.stored, len(spacetrack.asked("/CREATION_DATE/"))) == (3, 1)


def test_the_fleets_query_ends_the_failure_of_the_red_events_too(operator, spacetrack):
    spacetrack.publish(message("red"))
    operator.configure(spacetrack.config, CDMS_ONLY).pull()
    spacetrack.fail("login", Reply(503))
    assert operator.wait(8).pull().tried == ["CDMs", "red events"]
    result = operator.wait(0.1).pull()
    assert (result.tried, result.status.error) == (["CDMs"], None)


def test_element_sets_come_whole_once_then_hourly_and_never_on_the_half_hour(operator, spacetrack):
    operator.configure(spacetrack.config, "cdms = false").wait(1 / 3)
    assert operator.pull().tried == []
    operator.wait(0.1).pull()
    operator.wait(1).pull()
    operator.wait(24 * 20).pull()
    queries = [request.path.split("null-val/")[1].removesuffix("/format/json") for request in spacetrack.asked("/gp/")]
    assert queries == ["epoch/>now-10", "CREATION_DATE/>now-0.167", "epoch/>now-10"]


def test_one_process_pulls_at_a_time(operator, spacetrack, command):
    other = lock_for(operator.configure(spacetrack.config).workspace, "spacetrack")
    assert other.acquire()
    assert command("pull", now=None) == (0, "Space-Track: another process is pulling just now.\n", "")
    assert spacetrack.requests == []


def test_a_clock_that_ran_ahead_neither_blocks_pulls_nor_skips_messages(operator, spacetrack):
    operator.configure(spacetrack.config, CDMS_ONLY).wait(24 * 365).pull()
    spacetrack.publish(message())
    assert operator.wait(-24 * 365).pull().tried == []
    operator.wait(8).pull()
    assert operator.stored == 1
