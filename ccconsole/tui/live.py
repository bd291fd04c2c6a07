"""What changes the screen while no key is pressed: news from the feed, and the passing of time."""

import gc
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ccconsole.desk.status import Status
from ccconsole.store.events import Changes
from ccconsole.tui.requests import Notice
from ccconsole.tui.study import Study
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker

if TYPE_CHECKING:
    from ccconsole.desk.feed import Feed

_NOTICE_S, _RETIME_S = 8, 20
_FIRST_ROWS = 500
_MANY_ROWS = 5000


class Live:
    """The first screen has only the worst events, which are quick to get. The feed brings all of them just after."""

    def __init__(self, view: View, study: Study, worker: Worker, bell: Callable[[], None]) -> None:
        self._view, self._study, self._worker, self._bell = view, study, worker, bell
        self._desk = study.desk
        self._feed: Feed | None = None
        self._seconds = self._notice_ends = 0
        self._on_top = True  # until the first key, or the end of the first reading, the cursor keeps to the worst
        self._first = self._desk.worst_rows(_FIRST_ROWS)
        view.board.apply(self._first)

    def start(self) -> None:
        """On the worker's thread, after the first screen."""
        from ccconsole.desk.feed import Feed
        from ccconsole.reports.papers import PAPERS

        self._feed = Feed(self._desk, lambda *news: self._study.send(partial(self._take, *news)), 0, PAPERS)
        self._feed.start()

    def stop(self) -> None:
        if self._feed:
            self._feed.stop()

    def notify(self, notice: Notice) -> None:
        self._view.notice, self._notice_ends = notice, self._seconds + _NOTICE_S
        if self._feed:
            self._feed.wake()  # most notices follow a write

    def touched(self, key: str) -> None:
        self._view.toast.pressed(key, self._seconds)
        self._view.notice, self._on_top = None, self._on_top and not self._view.board

    def _take(self, changes: Changes, status: Status) -> None:
        view, table = self._view, self._view.table
        view.status = status
        if status.alerts:
            view.toast.add(status.alerts, self._seconds)
            self._study.heard += status.alerts if self._desk.horizon_s is not None else ()
            self._bell()
        if changes.rows or changes.merged:
            self._change(changes)
        if self._on_top:
            table.go(0)
            self._on_top = bool(status.waiting) or self._seconds < 1 or not view.board

    def _change(self, changes: Changes) -> None:
        board, table = self._view.board, self._view.table
        before, gone = board.rows.get(table.event_id or ""), changes.merged
        is_whole, self._first, first = bool(self._first), [], self._first
        if is_whole:
            gone = list({row.id for row in first} - {row.id for row in changes.rows})
        board.apply(changes.rows, gone)
        self._view.retime()
        table.follow()
        if len(changes.rows) > _MANY_ROWS:
            gc.freeze()  # a collection that walks every row would hold up a key
        if before is None or (is_whole and board.rows.get(before.id) == before):
            return
        if any(row.id == before.id or before.primary_id in (row.primary_id, row.secondary_id) for row in changes.rows):
            self._worker.do(self._study.reload)  # burns are judged on all of the satellite's events

    def tick(self) -> bool:
        """Once a second. Returns whether more than the clock changed."""
        view = self._view
        self._seconds += 1
        view.show_clock()
        if moved := view.board.advance(self._desk.now().timestamp()):
            view.table.follow()
        if due := self._seconds % _RETIME_S == 0:
            self._worker.redraw()
        if ended := view.notice is not None and self._seconds >= self._notice_ends:
            view.notice = None
        if moved or due:
            view.retime()
        return moved or due or ended
