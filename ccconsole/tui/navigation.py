"""The keys that move about the screen. They run on its thread, so none of them does anything slow."""

from collections.abc import Callable

from ccconsole.tui.actions import action
from ccconsole.tui.panes import TITLES
from ccconsole.tui.view import View
from ccconsole.views.table import COLUMNS

_FAR = 10**9


class Navigation:
    def __init__(
        self, view: View, tell: Callable[[str], None], ask_filter: Callable[[], None], leave: Callable[[], None]
    ) -> None:
        self._view = view
        self._table = view.table
        self._board = view.board
        self._tell = tell
        self._ask_filter = ask_filter
        self._leave = leave

    def _in_table(self) -> bool:
        return bool(self._board) and not self._view.opened

    def _can_go_back(self) -> bool:
        return self._view.opened or bool(self._table.marked or self._board.filter_text)

    def _move(self, lines: int) -> None:
        if self._view.opened:
            self._view.page.move(lines)
        else:
            self._table.go(self._table.cursor + lines)

    @property
    def _page_lines(self) -> int:
        return (self._view.page if self._view.opened else self._table).page_lines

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
        self._view.opened = True

    @action(
        "escape", "Go back: cancel work, leave a what-if or the pane, clear marks or filter", "back", when=_can_go_back
    )
    def back(self) -> None:
        if self._view.opened:
            self._view.opened = self._view.zoomed and self._view.is_split
            self._view.zoomed = False
        elif self._table.marked:
            self.unmark()
        else:
            self.filter("")

    @action("] tab", "The next pane", "pane", when=lambda self: self._board)
    def next_pane(self) -> None:
        self.choose_pane((self._view.pane + 1) % len(TITLES))

    @action("[ shift+tab", "The pane before", when=lambda self: self._board)
    def previous_pane(self) -> None:
        self.choose_pane((self._view.pane - 1) % len(TITLES))

    def choose_pane(self, number: int, opening: bool = False) -> None:
        if number < len(TITLES):
            self._view.pane = number
            self._view.opened |= opening or not self._view.is_split

    @action("m", "Open the Maneuver pane", "maneuver", when=lambda self: self._board)
    def maneuver(self) -> None:
        self.choose_pane(TITLES.index("Maneuver"), opening=True)

    @action("Z", "Give the pane the whole screen, or take it back")
    def zoom(self) -> None:
        self._view.opened, self._view.zoomed = True, not (self._view.zoomed and self._view.opened)

    @action("n", "The next event that needs a decision", "next open", when=lambda self: self._board)
    def next_open(self) -> None:
        index = self._board.next_open(self._table.cursor)
        if index is None or index == self._table.cursor:
            hidden = " that the filter shows" if self._board.filter_text else ""
            self._tell(f"No {'' if index is None else 'other '}event{hidden} needs a decision.")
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
        self._view.opened = False
        self._ask_filter()

    def filter(self, text: str) -> None:
        """Marks that it hides are dropped, so that no decision reaches an event out of sight."""
        self._board.filter(text)
        self._table.marked = {each for each in self._table.marked if self._board.index(each) is not None}
        if self._board.index(self._table.event_id) is None:
            self._table.cursor = 0
        self._table.follow()

    @action(">", "Sort by the next column", "sort")
    def sort_next(self) -> None:
        self._sort_beside(1)

    @action("<", "Sort by the column before")
    def sort_previous(self) -> None:
        self._sort_beside(-1)

    @action("I", "Invert the order")
    def invert(self) -> None:
        self.sort(self._board.column)

    def _sort_beside(self, step: int) -> None:
        keys = [column.key for column in COLUMNS]
        self.sort(keys[(keys.index(self._board.column) + step) % len(keys)])

    def sort(self, column: str) -> None:
        """The same column again inverts the order."""
        self._board.sort(column, column == self._board.column and not self._board.inverted)
        self._view.show_heading()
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
