"""A scrolling widget for a very long list of lines."""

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
