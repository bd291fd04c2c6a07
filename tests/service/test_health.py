"""Pulls on the timetable, and how something outside can tell that all is well."""

import subprocess
import sys
import time

import pytest

from ccconsole.alerts import manual
from ccconsole.alerts.channels.report import ReportChannel
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher
from ccconsole.service import health
from ccconsole.service.heartbeat import Heartbeat
from ccconsole.service.loop import Service
from ccconsole.workspace.clock import clock
from tests.clock import START
from tests.docs.pages import ROOT
from tests.providers.conftest import command, imap, operator, ops, spacetrack, tracss  # noqa: F401
from tests.providers.servers import Fault, Reply, WebServer
from tests.samples import deliver, drop, message, open_workspace
from tests.service.running import PATIENCE_S, eventually, following, hurry

# ruff: noqa: F811


def failed(command, *words):
    result = command("status", "--json", *words, now=None)
    names = [check["check"] for check in result.json if not check["ok"]]
    assert result.status == bool(names)
    return names


def titles(operator):
    return [alert.title for alert in AlertDetector(operator.workspace).detect()]


def test_the_service_pulls_on_time_and_a_server_that_hangs_delays_no_other(operator, spacetrack, tracss, monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr("ccconsole.service.pulling.POLL_S", 0.02)
    spacetrack.fail("login", Fault.HANG)
    tracss.publish(message())
    workspace = operator.configure(spacetrack.config, 'timeout = "10min"', tracss.config).workspace
    with following(workspace) as screen, following(open_workspace(operator.root)) as other:
        eventually(lambda: any(status.success_s for status in other.status.providers))
        tracss.publish(message(secondary=91002))
        operator.wait(1)
        eventually(lambda: len(screen.rows) == 2)
        assert spacetrack.hanging.wait(PATIENCE_S)
        assert (len(tracss.asked("/token")), len(spacetrack.requests)) == (2, 1)
        spacetrack.closing.set()
        for console in (screen, other):
            eventually(lambda console=console: console.status.providers[0].error)


def test_a_replay_contacts_nobody(operator, tracss):
    with WebServer() as monitor:
        operator.configure(tracss.config, f'[ping]\nurl = "{monitor.url}"')
        workspace = open_workspace(operator.root, now=clock(START))
        service = Service(workspace, lambda *_: None)
        service.turn()
        Heartbeat(workspace, service, print).turn()
        assert not service._pulls._threads
        service.close()
    assert monitor.requests == []


def test_a_failure_raises_one_alert_if_it_lasts_and_one_when_it_ends(operator, tracss):
    tracss.fail("tracssCdm", Reply(500))
    operator.configure(tracss.config).pull()
    assert titles(operator) == []
    operator.wait(0.1).pull()
    assert titles(operator) == []
    tracss.fail("tracssCdm", Reply(500), Reply(500), Reply(503))
    found = [titles(operator) for _ in range(4) if operator.wait(1.01).pull()]
    assert found == [[], ["TraCSS is failing"], [], ["TraCSS works again"]]


def test_status_follows_the_providers_the_feed_and_the_outbox(operator, tracss, command):
    assert failed(command) == []
    with WebServer() as hook:
        workspace = operator.configure(tracss.config, f'[webhook]\nurl = "{hook.url}"').workspace
        assert failed(command) == ["tracss"]
        tracss.publish(message("red"))
        operator.pull()
        assert failed(command) == []
        AlertDetector(workspace).detect()
        operator.wait(0.2)
        assert failed(command) == ["outbox"]  # nothing sends
        hook.fail("", Reply(500))
        manual.send_all(workspace)
        assert failed(command) == ["outbox"]
        manual.send_all(workspace)
    operator.wait(2)
    assert failed(command) == ["tracss"]  # nothing pulls
    operator.wait(11).pull()
    assert failed(command) == ["feed"]


def test_a_file_that_nothing_reads_fails_the_status(tmp_path):
    workspace = open_workspace(tmp_path)
    dropped_s = drop(workspace, message()).stat().st_ctime
    for minutes, names in ((9, []), (11, ["inbox"])):
        checks = health.all_checks(workspace, dropped_s + 60 * minutes, expects_watch=False)
        assert [check.name for check in checks if not check.is_well] == names


def test_status_tells_a_watch_that_is_stalled_or_has_a_problem(operator, command):
    workspace = operator.configure().workspace
    lock = health.watch_lock(workspace)
    assert lock.acquire()
    health.record_cycle(workspace, time.time(), "the disk is full")
    assert "the disk is full" in command("status", now=None).out
    health.record_cycle(workspace, time.time(), None)
    assert failed(command) == []
    operator.wait(0.05)
    assert failed(command) == ["watch"]


@pytest.mark.slow
def test_a_watch_that_is_killed_stops_its_pings_and_fails_the_status(ops, command):
    with WebServer() as monitor:
        open_workspace(ops, f'[ping]\nurl = "{monitor.url}/secret-path"')
        assert failed(command) == ["watch"]
        words = [sys.executable, "-m", "tests.clock", "watch", "--workspace", str(ops)]
        with subprocess.Popen(words, cwd=ROOT, stdout=subprocess.DEVNULL) as process:
            try:
                eventually(lambda: monitor.asked("/secret-path"))
                assert failed(command) == []
            finally:
                process.kill()
    assert (failed(command), failed(command, "--no-watch")) == (["watch"], [])


def test_the_ping_needs_a_new_cycle_in_which_all_is_well(operator, tracss, monkeypatch):
    class Cycles:
        cycles = 0
        problem = None

    def asked_after(cycles):
        monitor.requests.clear()
        service.cycles += cycles
        operator.wait(0.02)
        heartbeat.turn()
        return [request.path for request in monitor.requests]

    service = Cycles()
    log = []
    monkeypatch.setattr("ccconsole.service.heartbeat.time.monotonic", time.time)
    with WebServer() as monitor:
        ping = f'[ping]\nurl = "{monitor.url}/secret"\nfail_url = "{monitor.url}/secret/fail"'
        operator.configure(tracss.config, ping).pull()
        heartbeat = Heartbeat(operator.workspace, service, lambda _, text: log.append(text))
        assert [asked_after(1), asked_after(0), asked_after(5)] == [["/secret"], [], ["/secret"]]
        service.problem = "the disk is full"
        assert asked_after(1) == ["/secret/fail"]
        service.problem = None
        tracss.fail("tracssCdm", Reply(500))
        operator.wait(1).pull()
        assert asked_after(1) == ["/secret/fail"]
        operator.wait(1).pull()
        monitor.fail("", Reply(404))
        assert asked_after(1) == ["/secret"]
    assert (log[-1].endswith("answered 404"), "secret" in str(log)) == (True, False)


@pytest.mark.slow
def test_only_automatic_reports_are_pruned_and_only_after_the_set_time(tmp_path):
    def left_after(days, config):
        reopened = open_workspace(tmp_path, config)
        Dispatcher(reopened, ReportChannel, lambda: START.timestamp() + days * 86400).tidy_if_due()
        return sorted(path.suffix for path in folder.iterdir())

    workspace = deliver(open_workspace(tmp_path, reports=True), message("red"))
    manual.send_all(workspace)
    folder = workspace.paths.reports
    (text,) = folder.glob("*.txt")
    text.with_suffix(".xml").write_text("asked for by the operator")
    text.write_text("with the operator's notes")
    everything = [".html", ".txt", ".xlsx", ".xml"]
    assert left_after(6.9, '[alerts]\nkeep_reports = "7d"') == everything
    assert left_after(999, '[alerts]\nkeep_reports = "0d"') == everything
    assert left_after(7.1, '[alerts]\nkeep_reports = "7d"') == [".txt", ".xml"]
