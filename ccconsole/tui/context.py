"""What panes and keys work on: the event under the cursor, and any what-if, replay or earlier message of it.

It belongs to the pane thread.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from rich.text import Text

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.cancellation import checkpoint
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.store.outbox import Alert
from ccconsole.tui.background import Background
from ccconsole.tui.requests import Notice, Request, TextDocument
from ccconsole.views import formatting as fmt
from ccconsole.views.theme import Palette
from ccconsole.workspace.opening import open_case, reassessed
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case


class PaneContext:
    def __init__(
        self, workspace: Workspace, palette: Palette, send: Callable[[Request], None], background: Background
    ) -> None:
        self.workspace = workspace
        self.palette = palette
        self.send = send  # to the screen thread
        self.background = background
        self.event_id: str | None = None
        self.marked: tuple[str, ...] = ()
        self.shown_serial: int | None = None  # the serial of an earlier message that the panes show
        self.what_if: Choices | None = None
        self.replay_time: datetime | None = None  # the panes show the event as it was known then
        self.unstored_alerts: list[Alert] = []  # alerts raised under --now, which are not stored
        self.monte_carlo_results: dict[tuple[int, Choices], Assessment] = {}  # by serial and choices
        self._event: Event | None = None
        self._case: Case | None = None

    def set_event(self, event_id: str | None) -> None:
        self.event_id = event_id
        self.shown_serial = None
        self.what_if = None
        self.replay_time = None
        self.background.cancel_search()
        self.reload()

    def reload(self) -> None:
        """Read the event from the store again when it is next needed."""
        self._event = None
        self._case = None

    def show_message(self, update: Update | None) -> None:
        self.shown_serial = update.serial if update else None
        self._case = None

    def set_replay(self, at: datetime | None) -> None:
        """Show the event as it was known at this time. None, or the time of the latest message, ends the replay."""
        self.replay_time = at if at and at < self.event.updates[-1].assessment.created else None
        self.show_message(None)

    def now(self) -> datetime:
        """The time for the panes."""
        return self.replay_time or self.workspace.now()

    def set_what_if(self, choices: Choices | None) -> None:
        self.what_if = None if choices == self.event.choices else choices
        self._case = None

    @property
    def event(self) -> Event:
        """The stored event, with no what-if or replay. Decisions are made on this."""
        if self.event_id is None:
            raise UsageError("There is no event under the cursor.")
        self._event = self._event or self.workspace.event(self.event_id)
        return self._event

    @property
    def case(self) -> "Case":
        """What the panes show. It is the same object until something changes, so they can cache by it."""
        if self._case is None or self._case.config is not self.workspace.config:
            event = self.workspace.event(self.event.id, self.replay_time) if self.replay_time else self.event
            if self.what_if:
                event = reassessed(self.workspace, event, replace(self.what_if, primary_id=event.choices.primary_id))
            self._case = open_case(
                self.workspace,
                event,
                next((copy for copy in event.copies if copy.serial == self.shown_serial), None),
                self.replay_time,
            )
        return self._case

    @property
    def can_go_back(self) -> bool:
        """Whether `go_back` has something to end. Any thread may ask."""
        return self.background.has_task or bool(self.what_if or self.replay_time) or self.shown_serial is not None

    def go_back(self) -> bool:
        """For Esc: end the task, else the earlier message, the what-if or the replay. Returns whether one ended."""
        if self.background.cancel_task():
            return True
        if self.shown_serial is not None:
            self.show_message(None)
        elif self.what_if:
            self.set_what_if(None)
        elif self.replay_time:
            self.set_replay(None)
        else:
            return False
        return True

    def require_present(self) -> None:
        if self.replay_time:
            raise UsageError("This is a replay: Esc leaves it.")

    def require_stored_case(self) -> None:
        """Refuse to record anything from a replay, a what-if, or a message that does not set the level."""
        self.require_present()
        if self.what_if or not self.case.is_governing:
            raise UsageError(f"This is {'a what-if' if self.what_if else 'not the leading message'}: Esc leaves it.")

    def banner(self) -> Text | None:
        caveat = self.caveat()
        return Text(f"{caveat} Esc goes back.", "amber_badge") if caveat else None

    def caveat(self) -> str:
        """How the panes differ from the stored event; empty if they do not."""
        parts = []
        if self.replay_time:
            step = f"{len(self.case.event.updates)} of {len(self.event.updates)}"
            parts.append(f"REPLAY {step}, {self.replay_time:%m-%d %H:%M}; now {self.event.assessment.level.word}.")
            parts.append("Keys , and . step.")
        if self.what_if:
            real = self.event.assessment
            supposed = self.case.event.assessment
            parts.append(f"WHAT-IF: {supposed.level.word}; really {real.level.word}, Pc {fmt.pc(real.pc)}.")
        if not self.case.is_governing:
            parts.append(f"MESSAGE OF {self.case.assessment.created:%m-%d %H:%M}, which does not set the level.")
        return " ".join(parts)

    def notify(self, text: str) -> None:
        self.send(Notice(text))

    def notify_recorded(self, text: str) -> None:
        """Call this after a write to the store."""
        self.reload()
        self.notify(text)

    def show_when_ready(self, title: str, make: Callable[[], TextDocument]) -> None:
        """Make a document as a task, and open it unless Esc was pressed meanwhile."""

        def work() -> TextDocument:
            document = make()
            checkpoint()
            return document

        self.background.start_task(title, work, self.send)
