"""The History pane's keys: any message can be opened, and its source pinned or acknowledged."""

from rich.console import RenderableType

from ccconsole.events.event import Update
from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane, next_plot
from ccconsole.views.panes.history import PLOTS, history_pane, newest_first
from ccconsole.workspace import decisions
from ccconsole.workspace.case import Case


class HistoryPane(Pane):
    plot: int | None = None

    def reset(self) -> None:
        self._content_key: str | None = None  # the cursor stays on its message as others arrive

    @property
    def _updates(self) -> list[Update]:
        return newest_first(self.study.case.event)

    @property
    def _cursor(self) -> int:
        keys = [each.content_key for each in self._updates]
        return keys.index(self._content_key if self._content_key in keys else self.study.case.update.content_key)

    @property
    def _source(self) -> str:
        return self._updates[self._cursor].assessment.source.name

    def _go(self, place: int) -> None:
        self._content_key = self._updates[min(max(place, 0), len(self._updates) - 1)].content_key

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        self._go(self._cursor)
        return history_pane(case, self._cursor, self.plot, width, height)

    @action("up k", "A later message")
    def later(self) -> None:
        self._go(self._cursor - 1)

    @action("down j", "An earlier message")
    def earlier(self) -> None:
        self._go(self._cursor + 1)

    @action("g home pageup", "The latest message")
    def latest(self) -> None:
        self._go(0)

    @action("G end pagedown", "The first message")
    def first(self) -> None:
        self._go(len(self._updates))

    @action("enter", "Show this message in every pane", "open message")
    def open(self) -> None:
        update = self._updates[self._cursor]
        self.study.open(None if update is self.study.case.event.governing else update)
        self.study.tell("Every pane now shows this message: 1 is its Summary, 6 its text.")

    @action("p", "One plot at a time, larger", "plot")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, PLOTS)

    @action(
        "P", "Pin this source, so that it alone sets the level; or unpin it", "pin", when=lambda pane: pane._several
    )
    def pin(self) -> None:
        source = None if self._source == self.study.event.pinned else self._source
        decisions.pin(self.study.workspace, self.study.event, source)
        self.study.recorded(f"{source} is pinned: it alone sets the level." if source else "Every source counts again.")

    @action("i", "Acknowledge this stale source, so that it stops counting", "acknowledge", when=lambda p: p._stale)
    def acknowledge(self) -> None:
        source = self._source
        decisions.acknowledge(self.study.workspace, self.study.event, source)
        self.study.recorded(f"{source} is acknowledged, and no longer counts.")

    @property
    def _several(self) -> bool:
        return len(self.study.event.sources) > 1 or bool(self.study.event.pinned)

    @property
    def _stale(self) -> bool:
        return any(each.assessment.source.name == self._source for each in self.study.event.stale)
