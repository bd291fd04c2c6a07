"""The console: it joins the screen to the keys, to the feed, and to the worker, which runs the panes."""

import os
from collections import deque
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.message import Message

from ccconsole.errors import EXPECTED, explain
from ccconsole.tui import requests
from ccconsole.tui.actions import actions_of, hints
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.bench import Bench, Sight
from ccconsole.tui.dialogs.dialog import DialogBox
from ccconsole.tui.dialogs.document import DocumentBox
from ccconsole.tui.dialogs.filter import FilterBox
from ccconsole.tui.dialogs.form import FormBox
from ccconsole.tui.dialogs.menu import MenuBox
from ccconsole.tui.keyboard import AT_ONCE, Keyboard
from ccconsole.tui.live import Live
from ccconsole.tui.look import Painter, textual_theme
from ccconsole.tui.navigation import Navigation
from ccconsole.tui.requests import Notice, Request
from ccconsole.tui.study import Study
from ccconsole.tui.table.events import EventTable
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker
from ccconsole.views.theme import Palette
from ccconsole.workspace.workspace import Workspace

_BOXES = {requests.Form: FormBox, requests.Menu: MenuBox, requests.Document: DocumentBox}


class Console(App[None], inherit_bindings=False):
    CSS_PATH = "console.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    ALLOW_SELECT = False

    class Asked(Message):
        """Another thread has left requests."""

    def __init__(self, workspace: Workspace, palette: Palette) -> None:
        theme = textual_theme(palette)
        super().__init__(ansi_color=theme.ansi)
        self.register_theme(theme)
        self.theme = theme.name
        self.animation_level = "none"
        self.painter = Painter(palette)
        self.view = View(workspace, self.painter)
        self.navigation = Navigation(self.view, lambda text: self.send(Notice(text)), self._ask_filter, self.exit)
        self.worker = Worker(lambda: self.bench.draw(), self._failed, workspace.store.close)
        study = Study(workspace, palette, self.send, self.worker.do)
        self.bench = Bench(study, self.painter, actions_of(self.navigation))
        self.keyboard = Keyboard(self.view, self.navigation, self.bench, self.worker, self.send)
        self.live = Live(self.view, study, self.worker, lambda: self.bell())
        self.failure: Exception | None = None
        self._requests: deque[Request | DialogBox] = deque()
        self._told: tuple[Sight, frozenset[str]] | None = None

    def compose(self) -> ComposeResult:
        return self.view.compose()

    def on_mount(self) -> None:
        self.view.table.follow()
        self.worker.do(self.live.start)
        self.worker.do(self.bench.load_tools)
        self.on_resize()
        self.set_interval(1.0, self._tick)
        self.call_after_refresh(self.worker.start)

    def on_unmount(self) -> None:
        self.bench.study.cancel()
        self.bench.study.adviser.stop()
        self.worker.finish()
        self.live.stop()

    def on_resize(self, event: events.Resize | None = None) -> None:
        self.view.size = event.size if event else self.size
        self.view.show_heading()
        self.view.show_clock()
        self._update()

    def _fatal_error(self) -> None:
        """Textual would print a traceback."""
        self.failure = self._exception
        self._close_messages_no_wait()

    def _tick(self) -> None:
        if self.live.tick():
            self._update()

    def _update(self) -> None:
        """Bring the screen and the worker in step with whatever changed."""
        view = self.view
        dialog = self.keyboard.dialog
        view.arrange()
        theirs = view.frame.hints if view.frame else []
        ours = hints(self.bench.screen_actions)
        if dialog:
            view.show_footer([*dialog.hints, ("escape", "close")])
        elif view.opened:
            view.show_footer([*theirs, *(hint for hint in ours if hint[0] not in "m/>")])
        else:
            view.show_footer([*ours[:1], *theirs, *ours[1:]])
        told = view.sight, frozenset(view.table.marked)
        if told != self._told:
            moving = self._told is not None and told[0].event_id != self._told[0].event_id
            self._told = told
            self.worker.do(partial(self.bench.look, *told), hurry=not moving)

    def send(self, request: Request | DialogBox) -> None:
        """From any thread."""
        self._requests.append(request)
        self.post_message(self.Asked())

    def _failed(self, error: Exception) -> None:
        if os.environ.get("CCCONSOLE_DEBUG") and not isinstance(error, EXPECTED):
            self.send(partial(self._handle_exception, error))
        text = explain(error)
        self.send(Notice(text[:1].upper() + text[1:], "amber_badge"))

    def _ask_filter(self) -> None:
        self.send(FilterBox(self.view.board.filter_text, self.navigation.filter, self.painter, self.size.width))

    async def on_console_asked(self) -> None:
        if self._requests or self.keyboard.typed:
            await self._catch_up()

    async def _catch_up(self) -> None:
        """Grant what was asked, and take the keys that were typed, each after all that the one before it asked."""
        while True:
            is_free = not self.keyboard.must_wait
            while self._requests:
                await self._grant(self._requests.popleft())
            self._update()
            if not (is_free and self.keyboard.typed):
                return
            key = self.keyboard.typed.popleft()
            self.live.touched(key)
            await self.keyboard.press(key)

    async def _grant(self, request: Request | DialogBox) -> None:
        match request:
            case requests.Frame():
                self.view.frame = request
                self.view.show_detail()
                if request.again_s:
                    self.set_timer(request.again_s, partial(self._draw_again, request))
            case Notice():
                self.live.notify(request)
            case requests.Activity():
                self.view.activity = request.text
            case requests.Copy():
                self.copy_to_clipboard(request.text)
            case requests.Press():
                self.keyboard.navigate(request.key)
            case requests.Form() | requests.Menu() | requests.Document():
                await self.keyboard.open(_BOXES[type(request)](request, self.painter, self.size.width))
            case DialogBox():
                await self.keyboard.open(request)
            case _:
                request()

    def _draw_again(self, frame: requests.Frame) -> None:
        if self.view.frame is frame:
            self.worker.redraw()

    async def on_event(self, event: events.Event) -> None:
        """Each key is dealt with whole before the next, however fast they come."""
        if isinstance(event, events.Key) and not event.is_forwarded:
            await self._press((event.is_printable and (event.character or "").strip()) or event.key)
        elif not isinstance(event, events.Paste):
            await super().on_event(event)
        elif self.keyboard.dialog:
            self.keyboard.dialog.paste(event.text)

    async def on_bar_pressed(self, message: Bar.Pressed) -> None:
        dialog = self.keyboard.dialog
        if not dialog or message.key.startswith("choice ") or message.key in ("escape", *dict(dialog.hints)):
            await self._press(message.key)

    def on_event_table_clicked(self, message: EventTable.Clicked) -> None:
        if not self.keyboard.dialog:
            self.live.touched("")
            self.view.opened = message.twice
            self.view.table.go(message.index)
            self._update()

    async def _press(self, key: str) -> None:
        if key in AT_ONCE or not (self.keyboard.must_wait or self.keyboard.typed or self._requests):
            self.live.touched(key)
            await self.keyboard.press(key)
        else:
            self.keyboard.typed.append(key)
        await self._catch_up()
