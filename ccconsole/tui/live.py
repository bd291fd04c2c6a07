"""What changes the screen while no key is pressed: news from the feed, and the passing of time."""

import gc
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from ccconsole.errors import StoreError
from ccconsole.events.event import EventStatus
from ccconsole.events.rows import EventRow
from ccconsole.service.status import ServiceStatus
from ccconsole.store.events import Changes
from ccconsole.tui.requests import Notice
from ccconsole.tui.study import Study
from ccconsole.tui.view import View
from ccconsole.tui.worker import Worker

if TYPE_CHECKING:
    from ccconsole.service.loop import Service

_NOTICE_S = 8
_RETIME_S = 30
_BEHIND_S = 120
_KEY_S = 0.4  # after a key, while the screen answers it and another may follow
_FIRST_ROWS = 500
_WARM_S = 2


class Live:
    """The first screen has only the worst events, which are quick to get. All the others follow just after."""

    def __init__(self, view: View, study: Study, worker: Worker, bell: Callable[[], None]) -> None:
        self._view = view
        self._study = study
        self._worker = worker
        self._bell = bell
        self._workspace = study.workspace
        self._feed: Service | None = None
        self._seconds = self._notice_ends = self._reloaded_at = 0
        self._is_behind = False
        self._on_top = True  # until the first key, or the end of the first reading, the cursor keeps to the worst
        self._touched_s = 0.0
        study.adviser.is_screen_busy = lambda: not worker.is_idle or time.monotonic() - self._touched_s < _KEY_S
        view.board.apply(self._workspace.view().worst_rows(self._workspace.now().timestamp(), _FIRST_ROWS))

    def start(self) -> None:
        """On the worker's thread, after the first screen."""
        revision = 0
        with suppress(StoreError):  # the feed will say what is wrong, and try again
            whole = self._workspace.view().changes()
            self._study.send(partial(self._complete, whole.rows))
            revision = whole.revision
        from ccconsole.service.loop import Service

        self._feed = Service(self._workspace, lambda *news: self._study.send(partial(self._take, *news)), revision)
        self._feed.start()

    def _complete(self, rows: list[EventRow]) -> None:
        board = self._view.board
        self._view.is_whole = True
        self._change(rows, board.rows.keys() - {row.id for row in rows})
        if self._on_top:
            self._view.table.go(0)

    def stop(self) -> None:
        if self._feed:
            self._feed.stop()

    def notify(self, notice: Notice) -> None:
        self._view.notice = notice
        self._notice_ends = self._seconds + _NOTICE_S
        if self._feed:
            self._feed.wake()  # most notices follow a write

    def touched(self, key: str) -> None:
        self._touched_s = time.monotonic()
        self._view.toast.pressed(key, self._seconds)
        self._view.notice = None
        self._on_top = self._on_top and not self._view.board

    def _take(self, changes: Changes, status: ServiceStatus) -> None:
        view = self._view
        table = self._view.table
        view.status = status
        view.is_whole = view.is_whole or bool(changes.rows)
        if status.alerts:
            view.toast.add(status.alerts, self._seconds)
            self._study.heard += status.alerts if self._workspace.is_replay else ()
            self._bell()
        if changes.rows or changes.merged:
            self._change(changes.rows, changes.merged)
        if self._on_top:
            table.go(0)
            self._on_top = bool(status.waiting) or self._seconds < 1 or not view.board

    def _change(self, rows: list[EventRow], gone: Collection[str]) -> None:
        board = self._view.board
        table = self._view.table
        before = board.rows.get(table.event_id or "")
        board.apply(rows, gone)
        self._view.retime()
        table.follow()
        if before:
            self._heed(
                before.id,
                [row for row in rows if row.id == before.id or before.primary_id in (row.primary_id, row.secondary_id)],
            )

    def _heed(self, event_id: str, rows: list[EventRow]) -> None:
        """Burns are judged on all of a satellite's events. Green ones wait, or a busy feed would end each search."""
        self._is_behind |= bool(rows)
        if any(row.id == event_id or row.level or row.burn_state or row.status != EventStatus.NEW for row in rows):
            self._reload()

    def _reload(self) -> None:
        self._is_behind = False
        self._reloaded_at = self._seconds
        self._worker.do(self._study.reload)

    def tick(self) -> bool:
        """Once a second. Returns whether more than the clock changed."""
        view = self._view
        self._seconds += 1
        view.show_clock()
        if self._seconds == _WARM_S:  # so that no pane has to wait for its libraries
            self._worker.do(_warm_up)
        if moved := view.board.advance(self._workspace.now().timestamp()):
            view.table.follow()
        if self._is_behind and self._seconds - self._reloaded_at >= _BEHIND_S:
            self._reload()
        if due := self._seconds % _RETIME_S == 0:
            self._worker.redraw()
        if ended := view.notice is not None and self._seconds >= self._notice_ends:
            view.notice = None
        if moved or due:
            view.retime()
        return moved or due or ended


def _warm_up() -> None:
    import_module("ccconsole.views.plots.text")
    gc.freeze()  # a collection that walks every row and module would hold up a key
    gc.set_threshold(5000)
