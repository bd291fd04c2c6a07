"""Scrolling widgets that show lines which are already rendered."""

from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip


class LineView(ScrollView, can_focus=False):
    """Calls `line` only for the visible lines. Textual's `DataTable` is too slow for 50,000 rows."""

    ALLOW_SELECT = False

    def line(self, index: int) -> Strip:
        raise NotImplementedError

    def render_line(self, y: int) -> Strip:
        index = self.scroll_offset.y + y
        style = self.rich_style
        return self.line(index).apply_style(style).adjust_cell_length(self.scrollable_content_region.width, style)

    @property
    def page_lines(self) -> int:
        return max(self.size.height - 1, 1)

    def set_length(self, count: int) -> None:
        self.virtual_size = Size(0, count)
        self.refresh()

    def scroll_to_line(self, top: int) -> None:
        self.scroll_to(
            y=max(min(top, self.virtual_size.height - self.size.height), 0), animate=False, immediate=True, force=True
        )


class Page(LineView):
    _lines: tuple[Strip, ...] = ()

    def line(self, index: int) -> Strip:
        return self._lines[index] if index < len(self._lines) else Strip([])

    def show(self, lines: list[Strip]) -> None:
        if tuple(lines) != self._lines:
            self._lines = tuple(lines)
            self.on_resize()

    def on_resize(self) -> None:
        """A page that fits gets the length 0, so that Textual does not lay out the screen again for each page."""
        self.set_length(len(self._lines) if len(self._lines) > self.size.height else 0)

    def move(self, lines: int) -> None:
        self.scroll_to_line(self.scroll_offset.y + lines)
