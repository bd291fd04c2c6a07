"""The screen's areas, and how the room is shared among them. What they show is decided elsewhere."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container
from textual.geometry import Size

from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.service.status import ServiceStatus
from ccconsole.tui.bars.alarms import Toast
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.bars.footer import footer_line
from ccconsole.tui.bars.header import header_lines
from ccconsole.tui.bench import Sight
from ccconsole.tui.detail.page import Page
from ccconsole.tui.detail.tabs import tab_line
from ccconsole.tui.look import Painter
from ccconsole.tui.requests import Frame, Notice
from ccconsole.tui.table.empty import empty_state
from ccconsole.tui.table.events import EventTable
from ccconsole.views import table, words
from ccconsole.views.layout import fit, wrap
from ccconsole.workspace.workspace import Workspace

_SPLIT_FROM = 30  # lines; a lower terminal shows the table or the detail
_DETAIL_LINES = 21
_OPENED_ROWS = 3


class View:
    def __init__(self, workspace: Workspace, painter: Painter) -> None:
        self._workspace = workspace
        self._painter = painter
        self.board = SortedRows(workspace.now().timestamp())
        self.table = EventTable(self.board, painter, self._moment())
        self.page = Page(id="page")
        self.dialogs = Container(id="dialogs")
        self._header = Bar(id="header")
        self._clock = Bar(id="clock")
        self._footer = Bar(id="footer")
        self._heading = Bar()
        self._remark = Bar()
        self._tabs = Bar(id="tabs")
        self._banner = Bar()
        self.size = Size(80, 24)
        self.pane = 0
        self.opened = False
        self.zoomed = False
        self.status: ServiceStatus | None = None
        self.is_whole = False  # at first the board has only the worst events
        self.activity = ""
        self.notice: Notice | None = None
        self.toast = Toast()
        self._toast = Bar()
        self.frame: Frame | None = None
        self._detail_height = 0

    def compose(self) -> ComposeResult:
        yield from (
            self._header,
            self._remark,
            self._heading,
            self.table,
            self._toast,
            self._tabs,
            self._banner,
            self.page,
        )
        yield from (self.dialogs, self._clock, self._footer)

    @property
    def is_split(self) -> bool:
        return self.size.height >= _SPLIT_FROM

    @property
    def sight(self) -> Sight:
        return Sight(self.table.event_id, self.pane, self.size.width - 2, self._detail_height, self.opened)

    def _moment(self) -> table.Moment:
        return table.Moment(self._workspace.now().timestamp(), self._workspace.config.timeline)

    def retime(self) -> None:
        self.table.set_moment(self._moment())

    def show_clock(self) -> None:
        text = words.moment(self._workspace.now()) + " "
        self._clock.styles.width = len(text)
        self._show(self._clock, [Text(text)])

    def show_heading(self) -> None:
        self._heading_line = self.table.fit_columns(self.size.width)

    def arrange(self) -> None:
        """Cheap enough to call after every change."""
        width, height = self.size
        header = header_lines(
            self._workspace.paths.inbox,
            self.board if self.is_whole else None,
            self.status,
            width,
            len("0000-00-00 00:00:00Z "),
            self._workspace.now().timestamp(),
        )
        remarks = self._remarks()
        self.opened &= bool(self.board)
        alone = self.opened and (self.zoomed or not self.is_split)
        heading = [self._heading_line] if self.board and not alone else []
        room = height - len(header) - len(remarks) - len(heading) - 1
        if not self.board or alone:
            rows = int(alone)
        elif self.opened:
            rows = max(_OPENED_ROWS, min(len(self.board), room // 7))
        else:
            rows = min(room - 1 - _DETAIL_LINES, room // 2) if self.is_split else room
            rows = max(rows, room // 3)
        toast = self.toast.lines(width)  # it takes the table's lines first, and covers nothing
        room = room - len(toast)
        rows = max(rows - len(toast), min(rows, _OPENED_ROWS))
        self._show(self._toast, toast)
        self._detail_height = max(room - rows - 1, 0) if self.board else 0
        self.table.styles.height = max(rows, 0)
        self.table.styles.scrollbar_visibility = "hidden" if alone else "visible"
        for bar, lines in ((self._header, header), (self._remark, remarks), (self._heading, heading)):
            self._show(bar, lines)
        self.show_detail()

    def _remarks(self) -> list[Text]:
        """What hides rows, or changes what a key does, is always on the screen."""
        board = self.board
        parts = []
        if board.filter_text:
            parts.append(f"Filter {clean(board.filter_text)}: {len(board)} of {len(board.rows)} events")
        if self.table.marked:
            parts.append(f"{len(self.table.marked)} marked: d decides on all")
        lines = [f" {'. '.join(parts)}. Esc clears."] if parts else []
        lines += [f" {clean(self.activity)}. Esc cancels."] if self.activity else []
        return [fit(Text(line, "warning"), self.size.width) for line in lines]

    def show_detail(self) -> None:
        """A pane is never left under another event's row or another pane's tab."""
        frame = self.frame
        if frame and (frame.event_id, frame.pane) != (self.table.event_id, self.pane):
            frame = self.frame = None
            self.page.scroll_to_line(0)
        position = f"{self.table.cursor + 1} of {len(self.board)}" if self.is_whole else ""
        self._show(self._tabs, [tab_line(self.pane, self.opened, position, self.size.width)][: self._detail_height])
        self._banner.show([frame.banner] if frame and frame.banner and self._detail_height else [])
        if not self.board:
            empty = empty_state(str(self._workspace.paths.inbox), self.board, self.status)
            self.page.show(self._painter.page(empty, self.size.width - 2))
        else:
            self.page.show(frame.lines if frame else [self._painter.line(Text("working\u2026", "muted"))])

    def show_footer(self, hints: Sequence[tuple[str, str]]) -> None:
        notice = self.notice
        lines = wrap(Text(clean(notice.text), notice.role), self.size.width - 2)[:5] if notice else []
        self._show(
            self._footer,
            [
                *(Text.assemble(" ", line) for line in lines),
                footer_line(hints, self.size.width),
            ],
        )

    def _show(self, bar: Bar, lines: Sequence[Text]) -> None:
        bar.show([self._painter.line(line) for line in lines])
