"""The console: it joins the screen to the feed, which reads the inbox, and to the worker, which runs the panes."""

import asyncio
import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.message import Message

from ccconsole.desk.desk import Desk
from ccconsole.desk.errors import EXPECTED, explain
from ccconsole.desk.feed import Feed, Status
from ccconsole.reports.papers import PAPERS
from ccconsole.reports.theme import Palette
from ccconsole.store.events import Changes
from ccconsole.tui import requests
from ccconsole.tui.actions import actions_of, hints, on_key
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.bench import MOVES, Bench, Sight
from ccconsole.tui.dialogs.dialog import DialogBox
from ccconsole.tui.dialogs.document import DocumentBox
from ccconsole.tui.dialogs.filter import FilterBox
from ccconsole.tui.dialogs.form import FormBox
from ccconsole.tui.dialogs.menu import MenuBox
from ccconsole.tui.look import Painter, textual_theme
from ccconsole.tui.navigation import Navigation
from ccconsole.tui.requests import Notice, Request
from ccconsole.tui.study import Study
from ccconsole.tui.table.events import EventTable
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker

_PATIENCE_S = 3.0  # how long later keys wait for one that may open a dialog or change what they mean
_GLANCE_S = 0.05  # the same, for a key that is unlikely to
_NOTICE_S, _RETIME_S = 8, 20


class Console(App[None], inherit_bindings=False):
    CSS_PATH = "console.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    ALLOW_SELECT = False

    class Asked(Message):
        """Another thread has left requests."""

    def __init__(self, desk: Desk, palette: Palette) -> None:
        theme = textual_theme(palette)
        super().__init__(ansi_color=theme.ansi)
        self.register_theme(theme)
        self.theme, self.animation_level = theme.name, "none"
        self.desk, self.painter = desk, Painter(palette)
        self.view = View(desk, self.painter)
        self.navigation = Navigation(self.view, self.tell, self._ask_filter, self.exit)
        self._actions = actions_of(self.navigation)
        self.worker = Worker(lambda: self.bench.draw(), self._failed, desk.store.close)
        self.bench = Bench(Study(desk, palette, self.send, self.worker.do), self.painter, self._actions)
        changes = desk.changes()
        self.view.board.apply(changes.rows)
        self.feed = Feed(desk, lambda *news: self.send(partial(self._on_news, *news)), changes.revision, PAPERS)
        self.dialog: DialogBox | None = None
        self.failure: Exception | None = None
        self._requests: deque[Request | DialogBox] = deque()
        self._waiting: list[DialogBox] = []
        self._notice: Notice | None = None
        self._told: tuple[Sight, frozenset[str]] | None = None
        self._ticks = self._notice_ends = 0
        self._on_top = True  # until the first key, or the end of the first reading, the cursor keeps to the worst

    def compose(self) -> ComposeResult:
        return self.view.compose()

    def on_mount(self) -> None:
        self.view.table.follow()
        self.on_resize()
        self.set_interval(1.0, self._tick)
        self.call_after_refresh(self._start_threads)

    def _start_threads(self) -> None:
        self.worker.start()
        self.feed.start()

    def on_unmount(self) -> None:
        self.bench.study.cancel()
        self.bench.study.adviser.stop()
        self.worker.finish()
        self.feed.stop()

    def on_resize(self, event: events.Resize | None = None) -> None:
        self.view.size = event.size if event else self.size
        self.view.show_heading()
        self.view.show_clock()
        self._update()

    def _fatal_error(self) -> None:
        """Textual would print a traceback."""
        self.failure = self._exception
        self._close_messages_no_wait()

    # From other threads

    def send(self, request: Request | DialogBox) -> None:
        self._requests.append(request)
        self.post_message(self.Asked())

    def _failed(self, error: Exception) -> None:
        if os.environ.get("CCCONSOLE_DEBUG") and not isinstance(error, EXPECTED):
            self.send(partial(self._handle_exception, error))
        text = explain(error)
        self.send(Notice(text[:1].upper() + text[1:], "amber_badge"))

    async def on_console_asked(self) -> None:
        if not self._requests:
            return
        while self._requests:
            await self._grant(self._requests.popleft())
        self._update()

    async def _grant(self, request: Request | DialogBox) -> None:
        match request:
            case requests.Frame():
                self.view.frame = request
                self.view.show_detail()
                if request.again_s:
                    self.set_timer(request.again_s, partial(self._draw_again, request))
            case Notice():
                self._notice, self._notice_ends = request, self._ticks + _NOTICE_S
                self.feed.wake()  # most notices follow a write
            case requests.Activity():
                self.view.activity = request.text
            case requests.Copy():
                self.copy_to_clipboard(request.text)
            case requests.Press():
                self._navigate(request.key)
            case requests.Form():
                await self._open(FormBox(request, self.painter, self.size.width))
            case requests.Menu():
                await self._open(MenuBox(request, self.painter, self.size.width))
            case requests.Document():
                await self._open(DocumentBox(request, self.painter, self.size.width))
            case DialogBox():
                await self._open(request)
            case _:
                request()

    def _draw_again(self, frame: requests.Frame) -> None:
        if self.view.frame is frame:
            self.worker.do(lambda: None)

    def _on_news(self, changes: Changes, status: Status) -> None:
        table = self.view.table
        self.view.status = status
        if status.alerts:
            self.view.toast.add(status.alerts, self._ticks)
            self.bench.study.heard += status.alerts if self.desk.horizon_s is not None else ()
            self.bell()
        if changes.rows or changes.merged:
            self.view.board.apply(changes.rows, changes.merged)
            self.view.retime()
            place = self.view.board.index(table.event_id)
            own = None if place is None else self.view.board[place].primary_id  # burns are judged on all its events
            if any(row.id == table.event_id or own in (row.primary_id, row.secondary_id) for row in changes.rows):
                self.worker.do(self.bench.study.reload)
            table.follow()
        if self._on_top:
            table.go(0)
            self._on_top = bool(status.waiting) or self._ticks < 1 or not self.view.board

    def _tick(self) -> None:
        self._ticks += 1
        self.view.show_clock()
        moved = self.view.board.advance(self.desk.now().timestamp())
        if moved:
            self.view.table.follow()
        if due := self._ticks % _RETIME_S == 0:
            self.worker.do(lambda: None, hurry=False)
        if ended := self._notice is not None and self._ticks >= self._notice_ends:
            self._notice = None
        if moved or due:
            self.view.retime()
        if moved or due or ended:
            self._update()

    def _update(self) -> None:
        """Bring the screen and the worker in step with whatever changed."""
        self.view.arrange()
        if self.dialog:
            shown = [*self.dialog.hints, ("escape", "close")]
        else:
            theirs = self.view.frame.hints if self.view.frame else hints(self.bench.tools)
            ours = [hint for hint in hints(self._actions) if not self.view.opened or hint[0] not in "m/>"]
            shown = [*theirs, *ours] if self.view.opened else [*ours[:1], *theirs, *ours[1:]]
        self.view.show_footer(shown, self._notice)
        told = self.view.sight, frozenset(self.view.table.marked)
        if told != self._told:
            moving, self._told = self._told is not None and told[0].event_id != self._told[0].event_id, told
            self.worker.do(partial(self.bench.look, *told), hurry=not moving)

    def tell(self, text: str) -> None:
        self.send(Notice(text))

    # Keys and the mouse. Each key is dealt with whole before the next, however fast they come.

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded:
            if event.key.startswith("alt+") and event.is_printable:  # Esc and the next key arrived together
                await self.press("escape")
            await self.press((event.is_printable and (event.character or "").strip()) or event.key)
        elif isinstance(event, events.Paste):
            if self.dialog:
                self.dialog.paste(event.text)
        else:
            await super().on_event(event)

    async def on_bar_pressed(self, message: Bar.Pressed) -> None:
        if not self.dialog or message.key.startswith("choice ") or message.key in ("escape", *dict(self.dialog.hints)):
            await self.press(message.key)

    def on_event_table_clicked(self, message: EventTable.Clicked) -> None:
        if not self.dialog:
            self._on_top, self.view.opened = False, message.twice
            self.view.table.go(message.index)
            self._update()

    async def press(self, key: str) -> None:
        self.view.toast.pressed(key, self._ticks)
        self._notice, self._on_top = None, self._on_top and not self.view.board
        if self.dialog and key not in ("ctrl+c", "ctrl+q"):
            await self._press_in_dialog(self.dialog, key)
        elif key == "escape" or (self.view.opened and key in MOVES):
            await self._hand_over(partial(self.bench.press, key, partial(self._navigate, key)), self._patience_s(key))
        elif not self._navigate(key):
            await self._hand_over(partial(self.bench.press, key), self._patience_s(key))
        await self.on_console_asked()
        self._update()

    def _patience_s(self, key: str) -> float:
        return _PATIENCE_S if key == "escape" or self.bench.may_ask(key, self.view.pane) else _GLANCE_S

    async def _hand_over(self, job: Callable[[], object], patience_s: float) -> None:
        done: Future[None] = self.worker.do(job)
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.wrap_future(done), patience_s)

    def _navigate(self, key: str) -> bool:
        """Besides keys, there are a few words for clicks and for requests."""
        word, _, argument = key.partition(" ")
        if word == "sort":
            self.navigation.sort(argument)
        elif word == "open":
            self.navigation.choose_pane(int(argument) - 1, opening=True)
        elif word == "unmark":
            self.navigation.unmark()
        elif len(key) == 1 and key in "123456789":
            self.navigation.choose_pane(int(key) - 1)
        elif found := on_key(self._actions, key):
            found.run()
        else:
            return False
        return True

    # Dialogs

    def _ask_filter(self) -> None:
        self.send(FilterBox(self.view.board.filter_text, self.navigation.filter, self.painter, self.size.width))

    async def _open(self, dialog: DialogBox) -> None:
        if self.dialog:  # what is being typed is not thrown away for a result that comes late
            self._waiting.append(dialog)
            return
        self.dialog = dialog
        self.view.dialogs.set_class(isinstance(dialog, FilterBox), "low")
        await self.view.dialogs.mount(dialog)

    async def _press_in_dialog(self, dialog: DialogBox, key: str) -> None:
        outcome = None if key == "escape" else await dialog.press(key)
        if key == "escape":
            dialog.cancel()
        elif outcome is None:
            return
        self.dialog = None
        await dialog.remove()
        if outcome:
            await self._hand_over(outcome, _PATIENCE_S)
        self._requests.extend(self._waiting)
        self._waiting.clear()
