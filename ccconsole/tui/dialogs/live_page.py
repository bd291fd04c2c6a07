"""A page over the whole screen that stays up to date, and is drawn on the pane thread."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.strip import Strip

from ccconsole.events.rows import EventRow
from ccconsole.tui.background import Background
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.dialogs.dialog import Dialog, Outcome, just_close, lines_moved_by
from ccconsole.tui.requests import LivePage, Request
from ccconsole.tui.theme import LineRenderer

_REDRAW_S = 1.0


class LivePageDialog(Dialog):
    def __init__(
        self,
        page: LivePage,
        upcoming: Callable[[], list[EventRow]],
        background: Background,
        send: Callable[[Request], None],
        renderer: LineRenderer,
        width: int,
    ) -> None:
        super().__init__(page.title, renderer, width)
        self.hints = tuple((item.key, str(item.label)) for item in page.keys)
        self._page = page
        self._upcoming = upcoming
        self._background = background
        self._send = send
        self._lines = Bar()

    def compose(self) -> ComposeResult:
        yield self._lines

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_S, self._redraw)
        self.call_after_refresh(self._redraw)  # Textual does not always send a new widget its first Resize

    def on_resize(self) -> None:
        self._redraw()

    def _redraw(self) -> None:
        width, height = self.content_size
        if height:
            self._background.on_pane_thread(partial(self._draw, self._upcoming(), width, height))

    def _draw(self, rows: list[EventRow], width: int, height: int) -> None:
        """For the pane thread."""
        strips = [self.renderer.line(line) for line in self._page.draw(rows, width, height)]
        self._send(partial(self._show, strips))

    def _show(self, strips: list[Strip]) -> None:
        if self.is_attached:
            self._lines.show(strips)

    def choose(self, index: int) -> Outcome:
        return partial(self._page.choose, index)

    async def press(self, key: str) -> Outcome:
        for item in self._page.keys:
            if item.key == key:
                return item.then
        if lines := lines_moved_by(key, self.content_size.height // 2):
            self._background.on_pane_thread(partial(self._page.move, lines))
            self._redraw()
        return just_close if key == "q" else None
