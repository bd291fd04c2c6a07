"""The real console, with no terminal: tests press keys and read the screen."""

import asyncio
import time

import pytest
from textual import events

from ccconsole.tui.app import Console
from ccconsole.views import theme
from ccconsole.workspace import intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.samples import NOW, write_messages

PATIENCE_S = 60  # only so that a failure ends


class Operator:
    def __init__(self, paths, size=(120, 36), now=NOW, palette="dark"):
        self.paths = paths
        self.workspace = Workspace(paths, now if callable(now) else clock(now))
        intake.read_inbox(self.workspace)
        self.app = Console(self.workspace, theme.load(palette, paths.themes))
        self._runner = asyncio.Runner()
        self._session = self.app.run_test(size=size, notifications=True)
        self.pilot = self._runner.run(self._session.__aenter__())
        self.until(lambda: self.app.areas.status is not None)
        self.settle()

    def run(self, coroutine):
        return self._runner.run(coroutine)

    def press(self, *keys):
        """All at once, as over a slow link."""

        async def send():
            for key in keys:
                key = "space" if key == " " else key
                self.app.post_message(events.Key(key, key if len(key) == 1 else None))

        self.run(send())
        return self.settle()

    def type(self, text):
        return self.press(*text)

    def click(self, text, times=1):
        """On the first place where the text is."""
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        self.run(self.pilot.click(offset=(line.index(text), y), times=times))
        return self.settle()

    def resize(self, width, height):
        self.run(self.pilot.resize_terminal(width, height))
        return self.settle()

    def settle(self):
        async def drained():
            for _ in range(2):
                done = asyncio.Event()
                if not self.app.call_later(done.set):
                    return True
                await asyncio.wait_for(done.wait(), PATIENCE_S)
                if not (self.app.background.search_worker.is_idle and self.app.background.pane_worker.is_idle):
                    return False
                await self.pilot.pause(0)
            return self.app.background.pane_worker.is_idle and not self.app.keyboard.typed_ahead

        self.until(lambda: not self.app.is_running or self.run(drained()))
        return self

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, f"still waiting, with this on the screen:\n{self.screen}"
            assert not self.app.failure, repr(self.app.failure)
            self.run(asyncio.sleep(0.005))
        return self

    def sees(self, text):
        """Waits for it. Line breaks and runs of spaces do not matter."""
        return self.until(lambda: text in self.words).settle()

    @property
    def lines(self):
        async def read():
            return [strip.text for strip in self.app.screen._compositor.render_strips()]

        return self.run(read())

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def words(self):
        return " ".join(self.screen.split())

    @property
    def cursor(self):
        return next(line for line in self.lines if line.startswith(">"))

    def order(self, *names):
        """Those of the names that are in the table, from the top."""
        rows = [line for line in self.lines if line[2:9].strip() in ("RED", "AMBER", "UNKNOWN", "green")]
        return [name for row in rows for name in names if name in row]

    def close(self):
        if session := self.__dict__.pop("_session", None):
            try:
                self.run(session.__aexit__(None, None, None))
            finally:
                self._runner.close()
                self.workspace.store.close()


@pytest.fixture
def paths(tmp_path_factory):
    """Its path is on the screen, so it must not hold the test's name."""
    return WorkspacePaths(tmp_path_factory.mktemp("ops")).create()


@pytest.fixture
def console(paths, monkeypatch):
    """Call it with conjunctions by name, and any of `size`, `now` and `palette`."""
    monkeypatch.setenv("CCCONSOLE_DEBUG", "1")
    monkeypatch.setenv("CCCONSOLE_USER", "operator")
    monkeypatch.setattr("ccconsole.tui.updater._SEARCH_PAUSE_S", 0.0)  # a search does not wait for another key
    for name in ("updater._NOTICE_S", "bars.toast._LEAST_TOAST_S"):  # these stay, however slow the machine
        monkeypatch.setattr(f"ccconsole.tui.{name}", 10 * PATIENCE_S)
    opened = []

    def start(size=(120, 36), now=NOW, palette="dark", **conjunctions):
        write_messages(paths.inbox, **conjunctions)
        opened.append(Operator(paths, size, now, palette))
        return opened[-1]

    yield start
    for each in opened:
        each.close()
