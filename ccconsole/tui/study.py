"""The event under the cursor, as panes and tools see it. All of this runs on the worker's thread."""

import threading
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, TypeVar

from rich.text import Text

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.cancellation import Cancelled, watching
from ccconsole.errors import UsageError, explain
from ccconsole.events.event import Event, Update
from ccconsole.store.outbox import Alert
from ccconsole.tui.adviser import Adviser
from ccconsole.tui.requests import Activity, Notice, Request
from ccconsole.views import words
from ccconsole.views.theme import Palette
from ccconsole.workspace.opening import open_case, reassessed
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case

T = TypeVar("T")


class Study:
    def __init__(
        self,
        workspace: Workspace,
        palette: Palette,
        send: Callable[[Request], None],
        later: Callable[[Callable[[], object]], object],
    ) -> None:
        self.workspace = workspace
        self.palette = palette
        self.send = send  # to the screen; the `then` of a dialog comes back to this thread
        self._later = later
        self.adviser = Adviser(partial(later, lambda: None), workspace.store.close)
        self.event_id: str | None = None
        self.marked: tuple[str, ...] = ()
        self.opened: int | None = None  # the serial of an earlier message that the panes show
        self.what_if: Choices | None = None
        self.replayed: datetime | None = None  # the panes show the event as it was known then
        self.heard: list[Alert] = []  # the alerts of a set clock, which are not stored
        self.sampled: dict[tuple[int, Choices], Assessment] = {}  # Monte Carlo results, by message and terms
        self._event: Event | None = None
        self._case: Case | None = None
        self._cancelled: threading.Event | None = None

    def turn_to(self, event_id: str | None) -> None:
        self.event_id = event_id
        self.opened = None
        self.what_if = None
        self.replayed = None
        self.adviser.stop()
        self.reload()

    def reload(self) -> None:
        self._event = self._case = None

    def open(self, update: Update | None) -> None:
        self.opened = update.serial if update else None
        self._case = None

    def replay(self, at: datetime | None) -> None:
        """At the latest message, that is the present."""
        self.replayed = at if at and at < self.event.updates[-1].assessment.created else None
        self.open(None)

    def now(self) -> datetime:
        """The time for the panes."""
        return self.replayed or self.workspace.now()

    def suppose(self, choices: Choices | None) -> None:
        self.what_if = None if choices == self.event.choices else choices
        self._case = None

    @property
    def event(self) -> Event:
        """As it is stored: this is what decisions are made on."""
        if self.event_id is None:
            raise UsageError("There is no event under the cursor.")
        self._event = self._event or self.workspace.event(self.event_id)
        return self._event

    @property
    def case(self) -> "Case":
        """What the panes show. It is the same object until something changes, so they can cache by it."""
        if self._case is None or self._case.config is not self.workspace.config:
            event = self.workspace.event(self.event.id, self.replayed) if self.replayed else self.event
            if self.what_if:
                event = reassessed(self.workspace, event, replace(self.what_if, primary_id=event.choices.primary_id))
            self._case = open_case(
                self.workspace,
                event,
                next((each for each in event.copies if each.serial == self.opened), None),
                self.replayed,
            )
        return self._case

    @property
    def is_aside(self) -> bool:
        """Whether there is something here for Esc to end. Any thread may ask."""
        return bool(self._cancelled or self.what_if or self.replayed) or self.opened is not None

    def require_present(self) -> None:
        if self.replayed:
            raise UsageError("This is a replay: Esc leaves it.")

    def require_live(self) -> None:
        """Nothing is recorded from a what-if or an earlier message."""
        self.require_present()
        if self.what_if or not self.case.is_governing:
            raise UsageError(f"This is {'a what-if' if self.what_if else 'not the leading message'}: Esc leaves it.")

    def banner(self) -> Text | None:
        parts = []
        if self.replayed:
            step = f"{len(self.case.event.updates)} of {len(self.event.updates)}"
            parts.append(f"REPLAY {step}, {self.replayed:%m-%d %H:%M}; now {self.event.assessment.level.word}.")
            parts.append("Keys , and . step.")
        if self.what_if:
            real = self.event.assessment
            supposed = self.case.event.assessment
            parts.append(f"WHAT-IF: {supposed.level.word}; really {real.level.word}, Pc {words.pc(real.pc)}.")
        if not self.case.is_governing:
            parts.append(f"MESSAGE OF {self.case.assessment.created:%m-%d %H:%M}, which does not set the level.")
        return Text(" ".join([*parts, "Esc goes back."]), "amber_badge") if parts else None

    def tell(self, text: str) -> None:
        self.send(Notice(text))

    def recorded(self, text: str) -> None:
        """Call this after a write, which is on the disk by then."""
        self.reload()
        self.tell(text)

    def in_background(self, title: str, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Long work on a thread of its own, one at a time. If it comes to its end, `then` gets its result here."""
        if self._cancelled:
            raise UsageError("Other work is still running: wait for it, or Esc cancels it.")
        cancelled = self._cancelled = threading.Event()

        def watch(progress: str | None) -> None:
            if cancelled.is_set():
                raise Cancelled
            if progress:
                self.send(Activity(f"{title}: {progress}"))

        def run() -> None:
            try:
                with watching(watch):
                    result = work()
                self._later(partial(self._finish, partial(then, result)))
            except Exception as error:
                notice = Notice(f"{title}: {'cancelled' if cancelled.is_set() else explain(error)}", "warning")
                self._later(partial(self._finish, partial(self.send, notice)))
            finally:
                self.workspace.store.close()

        self.send(Activity(title))
        threading.Thread(target=run, name=title, daemon=True).start()

    def _finish(self, then: Callable[[], object]) -> None:
        self._cancelled = None
        self.send(Activity(""))
        then()

    def cancel(self) -> bool:
        """Returns whether there was work to cancel."""
        if self._cancelled is None or self._cancelled.is_set():
            return False
        self._cancelled.set()
        return True
