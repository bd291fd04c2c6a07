"""The installed program, in a pseudo-terminal."""

import re
import signal
from dataclasses import replace

import pytest

from ccconsole.formats.values import iso
from ccconsole.tui.panes import TITLES
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace
from tests.samples import GREEN, NOW, RED, write_messages
from tests.terminal import PATIENCE_S, Terminal

pytestmark = pytest.mark.slow

TRUE_COLOUR = rb"[\[;][34]8;2;"
PALETTE = rb"[\[;][34]8;5;"
SIXTEEN = rb"\x1b\[(?:\d;)*[39][0-7](?:;\d+)*m"


@pytest.fixture
def terminal(paths):
    write_messages(
        paths.inbox, red=replace(RED, secondary=replace(RED.secondary, name="RED ROCK \u00c9\u661f")), green=GREEN
    )

    def start(*words, **options):
        return Terminal("--workspace", paths.root, "--now", iso(NOW), *words, **options)

    return start


@pytest.mark.parametrize("way", ["q", "\x03", signal.SIGTERM, signal.SIGINT])
def test_every_way_out_restores_the_terminal(terminal, way):
    with terminal() as user:
        user.sees("RED ROCK")
        user.send(way) if isinstance(way, str) else user.process.send_signal(way)
        assert (user.ends(), user.is_restored) == (0, True)
        assert b"Traceback" not in user.output


def test_a_dropped_connection_leaves_no_process_and_no_lock(terminal, paths):
    with terminal() as user:
        user.sees("RED ROCK")
        lock = Lock(paths.lock)
        assert not lock.acquire()
        user.hang_up()
        assert user.process.wait(PATIENCE_S) == -signal.SIGHUP
        assert lock.acquire()
        lock.release()


@pytest.mark.parametrize(
    ("variables", "used", "unused"),
    [
        ({"COLORTERM": "truecolor"}, TRUE_COLOUR, []),
        ({}, PALETTE, [TRUE_COLOUR]),
        ({"TERM": "xterm"}, SIXTEEN, [TRUE_COLOUR, PALETTE]),
        ({"NO_COLOR": "1"}, rb"\x1b\[1;7[;m]", [TRUE_COLOUR, PALETTE, SIXTEEN]),
    ],
)
def test_only_the_colours_that_the_terminal_has_are_used(terminal, variables, used, unused):
    with terminal(**variables) as user:
        user.sees("1 RED").send("2").sees("horizontal miss").send("dw").sees("Note")
        assert re.search(used, user.output)
        assert [pattern for pattern in unused if re.search(pattern, user.output)] == []


@pytest.mark.parametrize(("words", "variables"), [(["--ascii"], {}), ([], {"LANG": "C"})])
def test_without_utf8_every_byte_is_ascii_in_every_pane_at_any_size(terminal, words, variables):
    with terminal(*words, **variables) as user:
        user.sees("RED ROCK E??").send("\r")
        for number, title in enumerate(TITLES, 1):
            user.resize(*[(80, 24), (160, 50)][number % 2])
            user.send(str(number)).until(lambda: f"{number} {title}" in user.words and "working" not in user.words)  # noqa: B023
        user.send("2").sees("horizontal miss").send("?").sees("Help")
        assert user.output.isascii()


def test_esc_and_enter_that_arrive_together_cancel_a_decision(terminal, paths):
    with terminal() as user:
        user.sees("RED ROCK").send("di").sees("Note").send("\x1b\r\x1b2").sees("horizontal miss")
        assert {row.status for row in Workspace(paths).rows()} == {"new"}
