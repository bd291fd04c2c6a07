"""The Journal pane's keys: any line can start a replay."""

from rich.console import RenderableType

from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.journal import JournalLine, journal_pane, steps
from ccconsole.workspace.case import Case

_PAGE = 10


class JournalPane(Pane):
    def reset(self) -> None:
        self._step: JournalLine | None = None  # the cursor stays on its line as others arrive
        self._replayed = self.study.replayed

    @property
    def _cursor(self) -> int:
        lines = steps(self.study.event)
        if self._replayed != self.study.replayed:
            self._replayed = self.study.replayed
            self._step = next((each for each in lines if each.time == self._replayed), None)
        return lines.index(self._step) if self._step in lines else 0

    def _move(self, by: float) -> None:
        lines = steps(self.study.event)
        self._step = lines[int(min(max(self._cursor + by, 0), len(lines) - 1))]

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return journal_pane(self.study.event, self._cursor, width, height)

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
        time = steps(self.study.event)[self._cursor].time
        created = [e.assessment.created for e in self.study.event.updates]
        self.study.replay(max((each for each in created if each <= time), default=created[0]))
        self._replayed = self.study.replayed
        self.study.tell("Every pane now shows what was known then." if self._replayed else "This is the present.")
