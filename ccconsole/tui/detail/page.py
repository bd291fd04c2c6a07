"""A scrolling page of lines that are already rendered."""

from collections.abc import Sequence

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

_WHEEL_LINES = 2


class Page(Widget):
    """It scrolls by itself, and draws its scroll bar in its last column.

    Textual's own scrolling lays out and repaints the whole screen whenever the length changes, which it does at each
    move of the table's cursor.
    """

    ALLOW_SELECT = False
    _lines: tuple[Strip, ...] = ()
    _top = 0
    _style = Style()

    @property
    def page_lines(self) -> int:
        return max(self.size.height - 1, 1)

    @property
    def _first(self) -> int:
        return max(min(self._top, len(self._lines) - self.size.height), 0)

    def show(self, lines: Sequence[Strip]) -> None:
        if tuple(lines) != self._lines:
            self._lines = tuple(lines)
            self.refresh()

    def move(self, lines: int) -> None:
        self.scroll_to_line(self._first + lines)

    def scroll_to_line(self, top: int) -> None:
        top = max(min(top, len(self._lines) - self.size.height), 0)
        if top != self._top:
            self._top = top
            self.refresh()

    def render_lines(self, crop: Region) -> list[Strip]:
        self._style = self.rich_style  # too slow to work out for each line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        index = self._first + y
        line = self._lines[index] if index < len(self._lines) else Strip([])
        line = line.apply_style(self._style).adjust_cell_length(self.size.width - 1, self._style)
        thumb_style = self._style + Style(color=self.styles.scrollbar_color.rich_color, reverse=True)
        bar = Segment(" ", thumb_style if y in self._thumb() else self._style)
        return Strip([*line, bar], self.size.width)

    def _thumb(self) -> range:
        """Its lines. It touches the top or the bottom only when the page is at that end."""
        height = self.size.height
        hidden = len(self._lines) - height
        if hidden <= 0:
            return range(0)
        length = max(min(height * height // len(self._lines), height - 2), 1)
        free = height - length
        start = free if self._first == hidden else min(-(-self._first * free // hidden), free - 1)
        return range(start, start + length)

    def on_mouse_scroll_down(self) -> None:
        self.move(_WHEEL_LINES)

    def on_mouse_scroll_up(self) -> None:
        self.move(-_WHEEL_LINES)

    def on_click(self, event: events.Click) -> None:
        """A click on the scroll bar moves a page towards it."""
        thumb = self._thumb()
        if thumb and event.x == self.outer_size.width - 1 and event.y not in thumb:
            self.move(self.page_lines if event.y > thumb.start else -self.page_lines)
