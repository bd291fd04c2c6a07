"""A few lines of text, parts of which press a key when they are clicked."""

from collections.abc import Sequence

from rich.style import Style
from rich.text import Text
from textual import events
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget


def pressing(key: str, text: Text) -> Text:
    text.stylize(Style(meta={"press": key}))
    return text


class Bar(Widget):
    ALLOW_SELECT = False
    _strips: tuple[Strip, ...] = ()

    class Pressed(Message):
        def __init__(self, key: str) -> None:
            super().__init__()
            self.key = key

    def show(self, strips: Sequence[Strip]) -> None:
        """It is as high as its lines, and sends nothing to the terminal if they are the same."""
        if tuple(strips) != self._strips:
            if len(strips) != len(self._strips):
                self.styles.height = len(strips)
            self._strips = tuple(strips)
            self.refresh()

    def render_line(self, y: int) -> Strip:
        line = self._strips[y] if y < len(self._strips) else Strip([])
        style = self.rich_style
        return line.apply_style(style).adjust_cell_length(self.size.width, style)

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("press"):
            event.stop()
            self.post_message(self.Pressed(key))
