"""Replay, and the Journal pane that starts it."""

import pytest

from ccconsole.workspace import decisions
from tests.samples import RED, only_event, open_workspace, update

COURSE = {"a": update(RED, -8, radial_m=150.0), "b": update(RED, -4, radial_m=52.0), "c": RED}


def open_journal(operator):
    from ccconsole.tui.panes import TITLES

    operator.press("enter")
    for _ in range(TITLES.index("Journal")):
        operator.press("]")
    return operator


SIZES = [(120, 36), (80, 24)]


@pytest.mark.parametrize("size", SIZES)
def test_the_journal_shows_who_did_what_and_when(console, monkeypatch, size):
    operator = open_journal(console(size, **COURSE))
    monkeypatch.setenv("CCCONSOLE_USER", "day-shift")
    other = open_workspace(operator.paths.root, now=operator.workspace.now)
    decisions.decide(other, only_event(other), "track", "two passes\n[red]asked\x1b[2J")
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
