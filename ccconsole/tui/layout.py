"""The screen's widgets, and the number of lines that each gets. It belongs to the screen thread."""

from collections.abc import Collection, Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container
from textual.geometry import Size
from textual.strip import Strip

from ccconsole.events.rows import EventRow
from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.service.status import ServiceStatus
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.bars.footer import footer_line
from ccconsole.tui.bars.header import header_lines
from ccconsole.tui.bars.toast import Toast
from ccconsole.tui.detail.controller import Viewport
from ccconsole.tui.detail.page import Page
from ccconsole.tui.detail.tabs import tab_line
from ccconsole.tui.panes import TITLES, WITH_CLOSING_LINE
from ccconsole.tui.requests import DrawnPane, Notice
from ccconsole.tui.table.empty_state import empty_state
from ccconsole.tui.table.events import EventTable
from ccconsole.tui.theme import LineRenderer
from ccconsole.views import event_table
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import fit, wrap
from ccconsole.workspace.workspace import Workspace

_SPLIT_FROM = 30  # lines; a lower terminal shows the table or the detail
_DETAIL_LINES = 21  # what a pane is given before the table gets more lines
_OPENED_ROWS = 3  # the least rows of the table above an opened pane


class ScreenLayout:
    def __init__(self, workspace: Workspace, renderer: LineRenderer) -> None:
        self._workspace = workspace
        self._renderer = renderer
        self.sorted_rows = SortedRows(workspace.now().timestamp())
        self.table = EventTable(self.sorted_rows, renderer, self._moment())
        self.page = Page(id="page")
        self.dialogs = Container(id="dialogs")
        self._header = Bar(id="header")
        self._clock = Bar(id="clock")
        self._footer = Bar(id="footer")
        self._heading = Bar()
        self._remark = Bar()
        self._tabs = Bar(id="tabs")
        self._banner = Bar()
        self._closing = Bar(id="closing")
        self.size = Size(80, 24)
        self.pane = 0
        self.opened = False  # the movement keys go to the pane
        self.zoomed = False  # the opened pane has the whole screen
        self.is_covered = False  # by a page that needs the pane thread, so no pane is drawn
        self.status: ServiceStatus | None = None
        self.has_all_rows = False  # the first screen has only the most severe events
        self.activity = ""
        self.notice: Notice | None = None
        self.toast = Toast()
        self._toast = Bar()
        self.drawn_pane: DrawnPane | None = None
        self._detail_height = 0
        self._heading_line = Text()

    def compose(self) -> ComposeResult:
        yield self._header
        yield self._remark
        yield self._heading
        yield self.table
        yield self._toast
        yield self._tabs
        yield self._banner
        yield self.page
        yield self._closing
        yield self.dialogs
        yield self._clock
        yield self._footer

    @property
    def is_split(self) -> bool:
        return self.size.height >= _SPLIT_FROM

    @property
    def viewport(self) -> Viewport:
        height = self._detail_height - self._has_closing_line
        return Viewport(self.table.event_id, self.pane, self.size.width - 2, height, self.opened, self.is_covered)

    @property
    def _has_closing_line(self) -> bool:
        """Its line is kept while the pane is being drawn, or each move of the cursor would lay out the screen again."""
        return TITLES[self.pane] in WITH_CLOSING_LINE and self._detail_height > 1

    def _moment(self) -> event_table.TableClock:
        return event_table.TableClock(self._workspace.now().timestamp(), self._workspace.config.timeline)

    def retime(self) -> None:
        """Bring the table's times to TCA and to deadlines up to date."""
        self.table.set_moment(self._moment())

    def show_clock(self) -> None:
        text = fmt.moment(self._workspace.now()) + " "
        self._clock.styles.width = len(text)
        self._show(self._clock, [Text(text)])

    def apply_rows(self, rows: Collection[EventRow], gone: Collection[str] = ()) -> None:
        """Put changed rows in the table, and widen any column that they need more of."""
        self.sorted_rows.apply(rows, gone)
        contents = self.table.contents.with_rows(rows)
        if contents != self.table.contents:
            self.table.contents = contents
            self.show_heading()

    def show_heading(self) -> None:
        self._heading_line = self.table.fit_columns(self.size.width)

    def arrange(self) -> None:
        """Fill the bars and share out the lines. It is quick enough to call after every change."""
        width, height = self.size
        header = header_lines(
            self._workspace.paths.inbox,
            self.sorted_rows if self.has_all_rows else None,
            self.status,
            width,
            len("0000-00-00 00:00:00Z "),
            self._workspace.now().timestamp(),
        )
        remarks = self._remarks()
        self.opened &= bool(self.sorted_rows)
        pane_only = self.opened and (self.zoomed or not self.is_split)
        heading = [self._heading_line] if self.sorted_rows and not pane_only else []
        room = height - len(header) - len(remarks) - len(heading) - 1
        if not self.sorted_rows or pane_only:
            rows = int(pane_only)
        elif self.opened:
            rows = max(_OPENED_ROWS, min(len(self.sorted_rows), room // 7))
        else:
            rows = min(room - 1 - _DETAIL_LINES, room // 2) if self.is_split else room
            rows = max(rows, room // 3)
        toast = self.toast.lines(width)  # it takes the table's lines first, and covers nothing
        room = room - len(toast)
        rows = max(rows - len(toast), min(rows, _OPENED_ROWS))
        self._show(self._toast, toast)
        self._detail_height = max(room - rows - 1, 0) if self.sorted_rows else 0
        self.table.styles.height = max(rows, 0)
        self.table.styles.scrollbar_visibility = "hidden" if pane_only else "visible"
        self._show(self._header, header)
        self.dialogs.styles.padding = (len(header), 0, 1, 0)  # no dialog hides a warning
        self._show(self._remark, remarks)
        self._show(self._heading, heading)
        self.show_detail()

    def _remarks(self) -> list[Text]:
        """A line for the filter and the marks, and one for a running task."""
        sorted_rows = self.sorted_rows
        parts = []
        if sorted_rows.filter_text:
            parts.append(
                f"Filter {clean(sorted_rows.filter_text)}: {len(sorted_rows)} of {len(sorted_rows.rows)} events"
            )
        if self.table.marked:
            parts.append(f"{len(self.table.marked)} marked: d decides on all")
        lines = [f" {'. '.join(parts)}. Esc clears."] if parts else []
        if self.activity:
            lines.append(f" {clean(self.activity)}. Esc cancels.")
        return [fit(Text(line, "warning"), self.size.width) for line in lines]

    def show_detail(self) -> None:
        """Show the drawn pane, or a placeholder if it was drawn for another event or tab."""
        drawn_pane = self.drawn_pane
        if drawn_pane and (drawn_pane.event_id, drawn_pane.pane) != (self.table.event_id, self.pane):
            drawn_pane = None
            self.drawn_pane = None
            self.page.scroll_to_line(0)
        position = f"{self.table.cursor + 1} of {len(self.sorted_rows)}" if self.has_all_rows else ""
        tabs = tab_line(self.pane, self.opened, position, self.size.width)
        self._show(self._tabs, [tabs] if self._detail_height else [])
        self._banner.show([drawn_pane.banner] if drawn_pane and drawn_pane.banner and self._detail_height else [])
        closing = drawn_pane.closing if drawn_pane and drawn_pane.closing else Strip([])
        self._closing.show([closing] if self._has_closing_line else [])
        if not self.sorted_rows:
            empty = empty_state(str(self._workspace.paths.inbox), self.sorted_rows, self.status)
            self.page.show(self._renderer.page(empty, self.size.width - 2))
        else:
            self.page.show(drawn_pane.lines if drawn_pane else [self._renderer.line(Text("working\u2026", "muted"))])

    def show_footer(self, hints: Sequence[tuple[str, str]]) -> None:
        notice = self.notice
        lines = wrap(Text(clean(notice.text), notice.role), self.size.width - 2)[:5] if notice else []
        self._closing.styles.margin = (0, 0, len(lines) + 1, 0)  # a notice does not cover it
        self._show(
            self._footer,
            [
                *(Text.assemble(" ", line) for line in lines),
                footer_line(hints, self.size.width),
            ],
        )

    def _show(self, bar: Bar, lines: Sequence[Text]) -> None:
        bar.show([self._renderer.line(line) for line in lines])
