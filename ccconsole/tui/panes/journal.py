"""The Journal pane's keys: any line can start a replay."""

from rich.console import RenderableType

from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.journal import JournalLine, journal_pane, steps
from ccconsole.workspace.case import Case

_PAGE = 10


class JournalPane(Pane):
    def reset(self) -> None:
        self._line: JournalLine | None = None  # the cursor stays on its line as others arrive
        self._replay_time = self.context.replay_time

    @property
    def _cursor(self) -> int:
        lines = steps(self.context.event)
        if self._replay_time != self.context.replay_time:
            self._replay_time = self.context.replay_time
            self._line = next((line for line in lines if line.time == self._replay_time), None)
        return lines.index(self._line) if self._line in lines else 0

    def _move(self, by: float) -> None:
        lines = steps(self.context.event)
        self._line = lines[int(min(max(self._cursor + by, 0), len(lines) - 1))]

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return journal_pane(self.context.event, self._cursor, width, height)

    @action("up k", "A later line")
    def later(self) -> None:
        self._move(-1)

    @action("down j", "An earlier line")
    def earlier(self) -> None:
        self._move(1)

    @action("pageup", "Ten lines later")
    def page_later(self) -> None:
        self._move(-_PAGE)

    @action("pagedown", "Ten lines earlier")
    def page_earlier(self) -> None:
        self._move(_PAGE)

    @action("g home", "The latest line")
    def latest(self) -> None:
        self._move(float("-inf"))

    @action("G end", "The first line")
    def first(self) -> None:
        self._move(float("inf"))

    @action("enter", "Replay: show in every pane what was known then", "replay")
    def replay(self) -> None:
        time = steps(self.context.event)[self._cursor].time
        created = [update.assessment.created for update in self.context.event.updates]
        self.context.set_replay(max((moment for moment in created if moment <= time), default=created[0]))
        self._replay_time = self.context.replay_time
        self.context.notify(
            "Every pane now shows what was known then." if self._replay_time else "This is the present."
        )
