"""A page to read, over the whole screen."""

from textual.app import ComposeResult

from ccconsole.tui.detail.page import Page
from ccconsole.tui.dialogs.dialog import Dialog, Outcome, just_close, lines_moved_by
from ccconsole.tui.requests import TextDocument
from ccconsole.tui.theme import LineRenderer


class DocumentDialog(Dialog):
    def __init__(self, document: TextDocument, renderer: LineRenderer, width: int) -> None:
        super().__init__(document.title, renderer, width)
        self._document = document
        self.hints = (
            *((item.key, str(item.label)) for item in document.keys),
            ("down", "scroll"),
            ("pagedown", "page"),
        )
        self._page = Page()
        self._drawn_width: int | None = None

    def compose(self) -> ComposeResult:
        yield self._page

    def on_mount(self) -> None:
        """Textual does not always send a new widget its first Resize."""
        self._draw(self.app.size.width - self.styles.gutter.width - 2)

    def on_resize(self) -> None:
        self._draw(self.content_size.width - 2)

    def _draw(self, width: int) -> None:
        if width != self._drawn_width:
            self._drawn_width = width
            self._page.show(self.renderer.page(self._document.render(width), width))

    async def press(self, key: str) -> Outcome:
        for item in self._document.keys:
            if item.key == key:
                return item.then
        self._page.move(lines_moved_by(key, self._page.page_lines))
        return just_close if key in ("q", "enter", "?", "f1") else None
