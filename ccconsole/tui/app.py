"""The Textual app. It builds the parts of the console, and passes keys and requests between them in order."""

import os
from collections import deque
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.message import Message

from ccconsole.errors import EXPECTED, explain
from ccconsole.tui import requests
from ccconsole.tui.actions import actions_of, hints
from ccconsole.tui.background import Background
from ccconsole.tui.bars.bar import Bar, KeyOrClick, MenuClick
from ccconsole.tui.context import PaneContext
from ccconsole.tui.detail.controller import PaneController, Viewport
from ccconsole.tui.dialogs.document import DocumentDialog
from ccconsole.tui.dialogs.filter import FilterDialog
from ccconsole.tui.dialogs.form import FormDialog
from ccconsole.tui.dialogs.live_page import LivePageDialog
from ccconsole.tui.dialogs.menu import MenuDialog
from ccconsole.tui.keyboard import QUIT_KEYS, Keyboard
from ccconsole.tui.keys import key_groups
from ccconsole.tui.keys.keymap import Keymap
from ccconsole.tui.keys.navigation import Navigation
from ccconsole.tui.layout import ScreenLayout
from ccconsole.tui.requests import Notice, Request
from ccconsole.tui.table.events import EventTable
from ccconsole.tui.theme import LineRenderer, textual_theme
from ccconsole.tui.updater import ScreenUpdater
from ccconsole.views.theme import Palette
from ccconsole.workspace.workspace import Workspace

_TABLE_HINTS = ("W", "m", "/", ">")  # these leave the footer while an event is open


class Console(App[None], inherit_bindings=False):
    CSS_PATH = "console.tcss"
    ENABLE_COMMAND_PALETTE = False
    AUTO_FOCUS = None
    ALLOW_SELECT = False

    class Wake(Message):
        """There may be new requests, or typed keys whose turn has come."""

    def __init__(self, workspace: Workspace, palette: Palette) -> None:
        theme = textual_theme(palette)
        super().__init__(ansi_color=theme.ansi)
        self.register_theme(theme)
        self.theme = theme.name
        self.animation_level = "none"
        self.renderer = LineRenderer(palette)
        self.areas = ScreenLayout(workspace, self.renderer)
        self.navigation = Navigation(self.areas, self.send, self.exit)
        self.background = Background(self._draw_pane, self.send, self._show_error, workspace.store.close)
        self.context = PaneContext(workspace, palette, self.send, self.background)
        self.panes = PaneController(self.context, self.renderer)
        self.keymap = Keymap(self.context, self.panes, actions_of(self.navigation))
        self.keyboard = Keyboard(self.areas, self.navigation, self.keymap, self._wake)
        self.updater = ScreenUpdater(self.areas, self.context, lambda: self.bell())
        self.failure: BaseException | None = None
        self._requests: deque[Request] = deque()
        self._sent_viewport: Viewport | None = None
        self._sent_marks: frozenset[str] = frozenset()

    def compose(self) -> ComposeResult:
        return self.areas.compose()

    def on_mount(self) -> None:
        self.areas.table.follow()
        self.background.on_pane_thread(self.updater.start)
        self.background.on_pane_thread(self.load_keys)
        self.on_resize()
        self.set_interval(1.0, self._tick)
        self.call_after_refresh(self.background.start)

    def on_unmount(self) -> None:
        self.background.stop()
        self.updater.stop()

    def on_resize(self, event: events.Resize | None = None) -> None:
        self.areas.size = event.size if event else self.size
        self.areas.show_heading()
        self.areas.show_clock()
        self._update()

    def load_keys(self) -> None:
        self.keymap.load(key_groups())

    def _draw_pane(self) -> None:
        self.keymap.draw()

    def _fatal_error(self) -> None:
        """Textual would print a traceback. Instead `run_console` raises the error, on a restored terminal."""
        self._close_messages_no_wait()

    def _handle_exception(self, error: Exception) -> None:
        """An error on the screen thread ends the console. The first is kept, for the log and the exit message."""
        self.failure = self.failure or error
        super()._handle_exception(error)

    def _show_error(self, error: BaseException) -> None:
        """For any thread. With CCCONSOLE_DEBUG, an internal error also ends the console."""
        text = explain(error)
        if os.environ.get("CCCONSOLE_DEBUG") and isinstance(error, Exception) and not isinstance(error, EXPECTED):
            self.send(partial(self._handle_exception, error))
        self.send(Notice(text[:1].upper() + text[1:], "amber_badge"))

    def _tick(self) -> None:
        if self.updater.tick():
            self._update()

    def _update(self) -> None:
        """Arrange the screen after any change, and tell the pane thread if it has another pane to draw."""
        self.areas.arrange()
        self._show_footer()
        viewport = self.areas.viewport
        marks = frozenset(self.areas.table.marked)
        if viewport != self._sent_viewport or marks != self._sent_marks:
            cursor_moved = self._sent_viewport is not None and viewport.event_id != self._sent_viewport.event_id
            self._sent_viewport = viewport
            self._sent_marks = marks
            job = partial(self.panes.set_viewport, viewport, marks)
            self.background.on_pane_thread(job, delay_drawing=cursor_moved)

    def _show_footer(self) -> None:
        areas = self.areas
        pane_hints = areas.drawn_pane.hints if areas.drawn_pane else []
        navigation_hints = hints(self.keymap.navigation_actions)
        if self.keyboard.dialog:
            areas.show_footer([*self.keyboard.dialog.hints, ("escape", "close")])
        elif areas.opened:
            areas.show_footer([hint for hint in (*pane_hints, *navigation_hints) if hint[0] not in _TABLE_HINTS])
        else:
            navigation_hints = [hint for hint in navigation_hints if areas.is_split or hint[0] != "]"]
            areas.show_footer([*navigation_hints[:1], *pane_hints, *navigation_hints[1:]])

    def send(self, request: Request) -> None:
        """Queue a request for the screen thread. Any thread may call it."""
        self._requests.append(request)
        self._wake()

    def _wake(self) -> None:
        self.post_message(self.Wake())

    async def on_console_wake(self) -> None:
        if self._requests or self.keyboard.typed_ahead:
            await self._process_queues()

    async def _process_queues(self) -> None:
        """Handle the requests and the keys typed ahead. A key comes after all the requests of the key before it."""
        while True:
            may_take_key = not self.keyboard.must_wait  # read first: a job sends its requests before it is done
            while self._requests:
                await self._handle_request(self._requests.popleft())
            self._update()
            if not (may_take_key and self.keyboard.typed_ahead):
                return
            await self._press(self.keyboard.typed_ahead.popleft())

    async def _handle_request(self, request: Request) -> None:
        width = self.size.width
        match request:
            case requests.DrawnPane():
                self.areas.drawn_pane = request
                self.areas.show_detail()
                if request.redraw_after_s:
                    self.set_timer(request.redraw_after_s, partial(self._redraw_if_shown, request))
            case Notice():
                self.updater.show_notice(request)
            case requests.Activity():
                self.areas.activity = request.text
            case requests.CopyToClipboard():
                self.copy_to_clipboard(request.text)
            case requests.OpenPane():
                self.navigation.choose_pane(request.number, opening=True)
            case requests.ClearMarks():
                self.navigation.unmark()
            case requests.Form():
                await self.keyboard.open(FormDialog(request, self.renderer, width))
            case requests.Menu():
                await self.keyboard.open(MenuDialog(request, self.renderer, width))
            case requests.TextDocument():
                await self.keyboard.open(DocumentDialog(request, self.renderer, width))
            case requests.LivePage():
                rows = self.areas.sorted_rows.snapshot
                dialog = LivePageDialog(request, rows, self.background, self.send, self.renderer, width)
                await self.keyboard.open(dialog)
            case requests.SetFilter():
                self.navigation.show_only(request.text)
            case requests.AskFilter():
                text = self.areas.sorted_rows.filter_text
                await self.keyboard.open(FilterDialog(text, self.navigation.filter, self.renderer, width))
            case _:
                request()  # mypy refuses this line if a request that is no function has no case

    def _redraw_if_shown(self, drawn: requests.DrawnPane) -> None:
        if self.areas.drawn_pane is drawn:
            self.background.redraw()

    async def on_event(self, event: events.Event) -> None:
        """Keys are taken here, before Textual forwards them to a widget. `keyboard` says why."""
        if isinstance(event, events.Key) and not event.is_forwarded:
            character = (event.character or "").strip() if event.is_printable else ""
            await self._receive(character or event.key)
        elif isinstance(event, events.Paste):
            if self.keyboard.dialog:
                self.keyboard.dialog.paste(event.text)
        else:
            await super().on_event(event)

    async def on_bar_clicked(self, message: Bar.Clicked) -> None:
        """An open dialog takes only clicks on its own items and on its hints in the footer."""
        dialog = self.keyboard.dialog
        target = message.target
        if dialog is None or isinstance(target, MenuClick) or target == "escape" or target in dict(dialog.hints):
            await self._receive(target)

    def on_event_table_clicked(self, message: EventTable.Clicked) -> None:
        if not self.keyboard.dialog:
            self.updater.note_input(None)
            self.areas.opened = message.twice
            self.areas.table.go(message.index)
            self._update()

    async def _receive(self, key: KeyOrClick) -> None:
        if key in QUIT_KEYS or not (self.keyboard.must_wait or self.keyboard.typed_ahead or self._requests):
            await self._press(key)
        else:
            self.keyboard.typed_ahead.append(key)
        await self._process_queues()

    async def _press(self, key: KeyOrClick) -> None:
        self.updater.note_input(key if isinstance(key, str) else None, is_toast_in_view=not self.keyboard.dialog)
        await self.keyboard.press(key)
