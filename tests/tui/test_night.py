"""The header, the toast, the Journal pane and replay."""

import pytest

from ccconsole.service.status import InboxOwner, Program
from ccconsole.workspace import decisions
from ccconsole.workspace.lock import Lock
from tests.alerts.servers import Mailroom
from tests.stories import RED, update
from tests.workspace import workspaces

pytestmark = pytest.mark.slow

SIZES = [(120, 36), (80, 24)]
COURSE = {"a": update(RED, -8, radial_m=150.0), "b": update(RED, -4, radial_m=52.0), "c": RED}


def open_journal(operator):
    from ccconsole.tui.panes import TITLES

    operator.press("enter")
    for _ in range(TITLES.index("Journal")):
        operator.press("]")
    return operator


@pytest.mark.parametrize("size", SIZES)
def test_the_header_says_who_reads_the_inbox_and_when_a_message_last_came(console, paths, size):
    watcher = Lock(paths.lock, InboxOwner(Program.WATCH, "night", "host", 7).dumps())
    assert watcher.acquire()
    operator = console(size, a=RED).sees("read by night's watch, last CDM 2h00m ago")
    watcher.release()
    operator.sees("watching, last CDM 2h00m ago")


def test_a_quiet_feed_is_a_standing_warning(console):
    console(now=lambda: workspaces.NOW + 14.5 * workspaces.HOUR, a=RED).sees(
        "The feed is quiet: no new message for 14h"
    )


@pytest.mark.parametrize("size", SIZES)
def test_an_alert_rings_and_stays_and_a_failed_mail_is_shown(console, paths, monkeypatch, size):
    workspaces.hurry(monkeypatch)
    paths.config.write_text(Mailroom().config() + "[alerts]\nreports = false")
    operator, rings = console(size, now=lambda: workspaces.NOW), []
    monkeypatch.setattr(operator.app, "bell", lambda: rings.append(1))
    workspaces.drop(operator.workspace, workspaces.message("red", name="[bold]ROCK"))
    toast = "RED: DEMO-1 and [bold]ROCK. Now red."
    operator.sees(toast).sees("1 not delivered (A): mail duty@example.org")
    assert toast in operator.press("j").words
    assert "Connection refused" in operator.press("A").words
    assert toast not in operator.press("escape").words
    assert rings == [1]


@pytest.mark.parametrize("size", SIZES)
def test_the_journal_shows_who_did_what_and_when(console, monkeypatch, size):
    operator = open_journal(console(size, **COURSE))
    monkeypatch.setenv("CCCONSOLE_USER", "day-shift")
    other = workspaces.open_workspace(operator.paths.root, now=operator.workspace.now)
    decisions.decide(other, workspaces.only_event(other), "track", "two passes\n[red]asked\x1b[2J")
    operator.sees(
        "03-12 14:00:00 RED day-shift decided track two passes [red]asked\ufffd[2J 03-12 12:00:00 RED message"
    )


@pytest.mark.parametrize("size", SIZES)
def test_replay_steps_through_what_was_known_and_records_nothing(console, size):
    operator = console(size, **COURSE).press("enter", ",").sees("REPLAY 2 of 3, 03-12 08:00; now red.")
    assert "AMBER" in operator.words
    assert "AMBER" not in operator.press(",").sees("REPLAY 1 of 3").words
    operator.press(",").sees("Nothing was known before this message.")
    operator.press("d").sees("This is a replay")
    assert "REPLAY 2 of 3" in operator.press(".").words
    assert "REPLAY" not in operator.press(".").words


def test_a_line_of_the_journal_starts_a_replay_and_escape_ends_it(console):
    operator = open_journal(console(**COURSE)).press("G", "enter").sees("REPLAY 1 of 3")
    assert "> 03-12 08:00:00" in operator.press(".").words
    assert "REPLAY" not in operator.press("escape").words
