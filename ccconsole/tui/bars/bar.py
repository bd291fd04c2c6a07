"""A widget of a few lines of text, parts of which can be clicked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import assert_never

from rich.style import Style
from rich.text import Text
from textual import events
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget


@dataclass(frozen=True)
class SortClick:
    column: str


@dataclass(frozen=True)
class MenuClick:
    index: int  # among the items that the menu shows


KeyOrClick = str | SortClick | MenuClick


def clickable(target: KeyOrClick, text: Text) -> Text:
    """Mark the text, so that a click on it presses the key or gives the click. Rich's `meta` takes plain values."""
    match target:
        case str():
            text.stylize(Style(meta={"key": target}))
        case SortClick():
            text.stylize(Style(meta={"column": target.column}))
        case MenuClick():
            text.stylize(Style(meta={"item": target.index}))
        case _:
            assert_never(target)
    return text


class Bar(Widget):
    ALLOW_SELECT = False
    _strips: tuple[Strip, ...] = ()

    class Clicked(Message):
        def __init__(self, target: KeyOrClick) -> None:
            super().__init__()
            self.target = target

    def show(self, strips: Sequence[Strip]) -> None:
        """The bar is as high as its lines. Nothing is sent to the terminal if they are the same as before."""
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
        match event.style.meta:
            case {"key": key}:
                self.post_message(self.Clicked(key))
            case {"column": column}:
                self.post_message(self.Clicked(SortClick(column)))
            case {"item": index}:
                self.post_message(self.Clicked(MenuClick(index)))
            case _:
                return
        event.stop()
