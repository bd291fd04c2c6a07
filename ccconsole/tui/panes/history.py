"""The History pane's keys: any message can be opened, and its source pinned or acknowledged."""

from rich.console import RenderableType

from ccconsole.events.update import Update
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
        return newest_first(self.context.case.event)

    @property
    def _cursor(self) -> int:
        keys = [update.content_key for update in self._updates]
        return keys.index(self._content_key if self._content_key in keys else self.context.case.update.content_key)

    @property
    def _source(self) -> str:
        return self._updates[self._cursor].assessment.source.name

    def _go(self, index: int) -> None:
        self._content_key = self._updates[min(max(index, 0), len(self._updates) - 1)].content_key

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
        self.context.show_message(None if update is self.context.case.event.governing else update)
        self.context.notify("Every pane now shows this message: 1 is its Summary, 6 its text.")

    @action("p", "One plot at a time, larger", "plot")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, PLOTS)

    @action(
        "P",
        "Pin this source, so that it alone sets the level; or unpin it",
        "pin",
        when=lambda pane: pane._has_several_sources,
    )
    def pin(self) -> None:
        source = None if self._source == self.context.event.pinned else self._source
        decisions.pin(self.context.workspace, self.context.event, source)
        self.context.notify_recorded(
            f"{source} is pinned: it alone sets the level." if source else "Every source counts again."
        )

    @action(
        "i",
        "Acknowledge a stale source, a what-if, or a message for an orbit that the satellite has left",
        "acknowledge",
        when=lambda pane: pane._can_acknowledge,
    )
    def acknowledge(self) -> None:
        source = self._source
        event = decisions.acknowledge(self.context.workspace, self.context.event, source)
        effect = "no longer counts" if event.is_acknowledged(event.sources[source][-1]) else "counts only as moved"
        self.context.notify_recorded(f"{source} is acknowledged, and {effect}.")

    @property
    def _has_several_sources(self) -> bool:
        return len(self.context.event.sources) > 1 or bool(self.context.event.pinned)

    @property
    def _can_acknowledge(self) -> bool:
        event = self.context.event
        return any(
            update.assessment.source.name == self._source
            and (
                update in event.stale
                or update.assessment.source.what_if
                or update.redated
                or update.awaits_confirmation
            )
            for update in event.counting
        )
