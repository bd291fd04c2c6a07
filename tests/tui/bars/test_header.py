"""The header and the toast."""

import pytest

from ccconsole.service.status import InboxOwner, Program
from ccconsole.workspace.lock import Lock
from tests.alerts.servers import Mailroom
from tests.clock import START
from tests.samples import HOUR, RED, drop, message
from tests.service.running import hurry

pytestmark = pytest.mark.slow

SIZES = [(120, 36), (80, 24)]


@pytest.mark.parametrize("size", SIZES)
def test_the_header_says_who_reads_the_inbox_and_when_a_message_last_came(console, paths, size):
    watcher = Lock(paths.lock, InboxOwner(Program.WATCH, "night", "host", 7).dumps())
    assert watcher.acquire()
    operator = console(size, a=RED).sees("read by night's watch, last CDM 2h00m ago")
    watcher.release()
    operator.sees("watching, last CDM 2h00m ago")


def test_a_quiet_feed_is_a_standing_warning(console):
    console(now=lambda: START + 14.5 * HOUR, a=RED).sees("The feed is quiet: no new message for 14h")


@pytest.mark.parametrize("size", SIZES)
def test_an_alert_rings_and_stays_and_a_failed_mail_is_shown(console, paths, monkeypatch, size):
    hurry(monkeypatch)
    paths.config.write_text(Mailroom().config() + "[alerts]\nreports = false")
    operator = console(size, now=lambda: START)
    rings = []
    monkeypatch.setattr(operator.app, "bell", lambda: rings.append(1))
    drop(operator.workspace, message("red", name="[bold]ROCK"))
    toast = "RED: DEMO-1 and [bold]ROCK. Now red."
    operator.sees(toast).sees("1 not delivered (A): mail duty@example.org")
    assert toast in operator.press("j").words
    assert toast in operator.press("?").press("escape").words  # that Esc was for the page that covered it
    assert "Connection refused" in operator.press("A").words
    assert toast not in operator.press("escape").words
    assert rings == [1]
