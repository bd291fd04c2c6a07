"""The keys that move the cursor, sort, filter and choose a pane. They run on the screen thread, so none may be slow."""

from collections.abc import Callable

from ccconsole.events.listing import SORT_KEYS
from ccconsole.tui.actions import action
from ccconsole.tui.layout import ScreenLayout
from ccconsole.tui.panes import TITLES
from ccconsole.tui.requests import AskFilter, Notice, Request

_FAR = 10**9


class Navigation:
    def __init__(self, areas: ScreenLayout, send: Callable[[Request], None], leave: Callable[[], None]) -> None:
        self._areas = areas
        self._table = areas.table
        self._sorted_rows = areas.sorted_rows
        self._send = send
        self._leave = leave

    def _in_table(self) -> bool:
        return bool(self._sorted_rows) and not self._areas.opened

    def _can_go_back(self) -> bool:
        return self._areas.opened or bool(self._table.marked or self._sorted_rows.filter_text)

    def _move(self, lines: int) -> None:
        if self._areas.opened:
            self._areas.page.move(lines)
        else:
            self._table.go(self._table.cursor + lines)

    @property
    def _page_lines(self) -> int:
        return (self._areas.page if self._areas.opened else self._table).page_lines

    @action("up k", "Move up")
    def up(self) -> None:
        self._move(-1)

    @action("down j", "Move down")
    def down(self) -> None:
        self._move(1)

    @action("pageup", "A page up")
    def page_up(self) -> None:
        self._move(-self._page_lines)

    @action("pagedown", "A page down")
    def page_down(self) -> None:
        self._move(self._page_lines)

    @action("g home", "To the top")
    def top(self) -> None:
        self._move(-_FAR)

    @action("G end", "To the bottom")
    def bottom(self) -> None:
        self._move(_FAR)

    @action("enter", "Open the event: the arrows then go to its pane", "open", when=_in_table)
    def open(self) -> None:
        self._areas.opened = True

    @action(
        "escape", "Go back: cancel work, leave a what-if or the pane, clear marks or filter", "back", when=_can_go_back
    )
    def back(self) -> None:
        if self._areas.opened:
            self._areas.opened = self._areas.zoomed and self._areas.is_split
            self._areas.zoomed = False
        elif self._table.marked:
            self.unmark()
        else:
            self.filter("")

    @action("] tab", "The next pane", "pane", when=lambda self: self._sorted_rows)
    def next_pane(self) -> None:
        self.choose_pane((self._areas.pane + 1) % len(TITLES))

    @action("[ shift+tab", "The pane before", when=lambda self: self._sorted_rows)
    def previous_pane(self) -> None:
        self.choose_pane((self._areas.pane - 1) % len(TITLES))

    def choose_pane(self, number: int, opening: bool = False) -> None:
        if number < len(TITLES):
            self._areas.pane = number
            self._areas.opened |= opening or not self._areas.is_split

    @action("m", "Open the Maneuver pane", "maneuver", when=lambda self: self._sorted_rows)
    def maneuver(self) -> None:
        self.choose_pane(TITLES.index("Maneuver"), opening=True)

    @action("Z", "Give the pane the whole screen, or take it back")
    def zoom(self) -> None:
        self._areas.zoomed = not (self._areas.zoomed and self._areas.opened)
        self._areas.opened = True

    @action("n", "The next event that needs a decision", "next", when=lambda self: self._sorted_rows)
    def next_open(self) -> None:
        index = self._sorted_rows.next_open(self._table.cursor)
        if index is None or index == self._table.cursor:
            hidden = " that the filter shows" if self._sorted_rows.filter_text else ""
            other = "" if index is None else "other "
            self._send(Notice(f"No {other}event{hidden} needs a decision."))
        else:
            self._table.go(index)

    @action("J", "The next event, also from inside a pane")
    def next_event(self) -> None:
        self._table.go(self._table.cursor + 1)

    @action("K", "The event before, also from inside a pane")
    def previous_event(self) -> None:
        self._table.go(self._table.cursor - 1)

    @action("/", "Filter the table", "filter")
    def ask_filter(self) -> None:
        self._areas.opened = False
        self._send(AskFilter())

    def filter(self, text: str) -> None:
        """Apply a filter. It unmarks the events that it hides, so that no decision applies to a hidden event."""
        self._sorted_rows.filter(text)
        self._table.marked = {
            event_id for event_id in self._table.marked if self._sorted_rows.index(event_id) is not None
        }
        if self._sorted_rows.index(self._table.event_id) is None:
            self._table.cursor = 0
        self._table.follow()

    def show_only(self, text: str) -> None:
        self._areas.opened = False
        self.filter(text)
        self._table.go(0)

    @action(">", "Sort by the next column", "sort")
    def sort_next(self) -> None:
        self._sort_beside(1)

    @action("<", "Sort by the column before")
    def sort_previous(self) -> None:
        self._sort_beside(-1)

    @action("I", "Invert the order")
    def invert(self) -> None:
        self.sort(self._sorted_rows.column)

    def _sort_beside(self, step: int) -> None:
        column = self._sorted_rows.column
        has_totals = self._table.contents.total is not None
        keys = [key for key in SORT_KEYS if key != "total" or has_totals or key == column]
        self.sort(keys[(keys.index(column) + step) % len(keys)])

    def sort(self, column: str) -> None:
        """The same column again inverts the order."""
        self._sorted_rows.sort(column, column == self._sorted_rows.column and not self._sorted_rows.inverted)
        self._areas.show_heading()
        self._table.follow()

    @action("space", "Mark or unmark this event, to decide on several at once", when=_in_table)
    def mark(self) -> None:
        self._table.marked ^= {self._table.event_id or ""}
        self._table.go(self._table.cursor + 1)

    def unmark(self) -> None:
        self._table.marked = set()
        self._table.refresh()

    @action("q ctrl+c ctrl+q", "Quit", "quit")
    def quit(self) -> None:
        self._leave()
