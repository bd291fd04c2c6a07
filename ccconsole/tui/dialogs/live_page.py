"""A page over the whole screen that stays up to date, and is drawn on the pane thread."""

from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container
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
        rows: Callable[[], list[EventRow]],
        background: Background,
        send: Callable[[Request], None],
        renderer: LineRenderer,
        width: int,
    ) -> None:
        super().__init__(page.title, renderer, width)
        self.hints = tuple((item.key, str(item.label)) for item in page.keys)
        self._page = page
        self._rows = rows
        self._background = background
        self._send = send
        self._lines = Bar()
        self._height = 0
        self._drawn: list[Text] = []

    def compose(self) -> ComposeResult:
        yield self._lines

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_S, self._redraw)
        self._redraw()

    def on_resize(self) -> None:
        self._redraw()

    def _redraw(self) -> None:
        """The size is not taken from the layout, so that the first drawing need not wait for that."""
        margin = self.query_ancestor(Container).styles.padding + self.styles.gutter
        size = self.app.size.region.shrink(margin).size
        if size.height != self._height:  # a change of height lays out the screen again, so the lines are padded
            self._height = size.height
            self._show([])
        self._background.on_pane_thread(partial(self._draw, self._rows(), *size))

    def _draw(self, rows: list[EventRow], width: int, height: int) -> None:
        """For the pane thread."""
        lines = self._page.draw(rows, width, height)
        if lines is not self._drawn:
            self._drawn = lines
            self._send(partial(self._show, [self.renderer.line(line) for line in lines]))

    def _show(self, strips: list[Strip]) -> None:
        if self.is_attached:
            self._lines.show(strips + [Strip([])] * (self._height - len(strips)))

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
