"""The event table's rows and cursor. It draws only the lines in view."""

from functools import lru_cache

from rich.text import Text
from textual import events
from textual.message import Message
from textual.strip import Strip

from ccconsole.events.rows import EventRow
from ccconsole.events.sorted_rows import SortedRows
from ccconsole.tui.bars.bar import SortClick, clickable
from ccconsole.tui.table.line_view import LineView
from ccconsole.tui.theme import LineRenderer
from ccconsole.views import event_table
from ccconsole.views.layout import fit

_GUTTER = 2  # the cursor and the mark


class EventTable(LineView):
    class Clicked(Message):
        def __init__(self, index: int, twice: bool) -> None:
            super().__init__()
            self.index = index
            self.twice = twice

    def __init__(self, sorted_rows: SortedRows, renderer: LineRenderer, moment: event_table.TableClock) -> None:
        super().__init__()
        self.sorted_rows = sorted_rows
        self._renderer = renderer
        self._moment = moment
        self.cursor = 0
        self.event_id: str | None = None
        self.marked: set[str] = set()
        self.contents = event_table.Contents()
        self._columns: list[event_table.Column] = []
        self._drawn = lru_cache(maxsize=512)(self._draw)

    def fit_columns(self, width: int) -> Text:
        """Choose the columns for this width, and return their heading."""
        self._columns = event_table.choose_columns(width - _GUTTER - 1, self.contents, self.sorted_rows.column)
        self._drawn.cache_clear()
        self.refresh()
        heading = Text(" " * _GUTTER)
        start = 0
        titles = event_table.heading(self._columns, self.sorted_rows.column, self.sorted_rows.inverted)
        for column in self._columns:
            title = Text.assemble(titles[start : start + column.width + 1], style="heading")
            heading.append_text(clickable(SortClick(column.key), title))
            start += column.width + 1
        return heading

    def set_moment(self, moment: event_table.TableClock) -> None:
        self._moment = moment
        self._drawn.cache_clear()
        self.refresh()

    def follow(self) -> None:
        """Call this when the rows change. The cursor stays on its event, and on its line of the screen."""
        found = self.sorted_rows.index(self.event_id)
        offset = self.cursor - self.scroll_offset.y
        in_view = 0 <= offset < self.size.height
        at_top = self.scroll_offset.y == 0
        self.marked &= self.sorted_rows.rows.keys()
        self.set_length(len(self.sorted_rows))
        if found is not None and in_view and not (at_top and found < self.size.height):
            self.scroll_to_line(found - offset)
        self.go(self.cursor if found is None else found, reveal=in_view)

    def go(self, index: int, reveal: bool = True) -> None:
        old = self.cursor
        self.cursor = max(min(index, len(self.sorted_rows) - 1), 0)
        self.event_id = self.sorted_rows[self.cursor].id if len(self.sorted_rows) else None
        self.refresh_line(old)
        self.refresh_line(self.cursor)
        if reveal:
            self.scroll_to_line(min(max(self.scroll_offset.y, self.cursor - self.size.height + 1), self.cursor))

    def line(self, index: int) -> Strip:
        if index >= len(self.sorted_rows):
            return Strip([])
        row = self.sorted_rows[index]
        return self._drawn(row, index == self.cursor, row.id in self.marked, self.size.width - 1)

    def _draw(self, row: EventRow, under_cursor: bool, marked: bool, width: int) -> Strip:
        gutter = (">" if under_cursor else " ") + ("*" if marked else " ")
        line = fit(Text.assemble((gutter, "strong"), event_table.line(row, self._columns, self._moment)), width)
        if under_cursor:
            line.stylize_before("cursor")
        return self._renderer.line(line)

    def on_resize(self) -> None:
        self.go(self.cursor)

    def on_click(self, event: events.Click) -> None:
        index = self.scroll_offset.y + event.y
        if index < len(self.sorted_rows):
            self.post_message(self.Clicked(index, event.chain > 1))
