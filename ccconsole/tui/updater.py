"""What changes the screen while no key is pressed: changes that the service reports, and the clock."""

import gc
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
from ccconsole.tui.context import PaneContext
from ccconsole.tui.layout import ScreenLayout
from ccconsole.tui.requests import Notice

if TYPE_CHECKING:
    from ccconsole.service.loop import Service

_NOTICE_S = 8
_RETIME_S = 30
_STALE_RELOAD_S = 120
_SEARCH_PAUSE_S = 0.4  # after a key, since another may follow
_FIRST_ROWS = 500
_PRELOAD_AT_S = 2


class ScreenUpdater:
    """The first screen has only the most severe events, which load quickly. `start` loads the others."""

    def __init__(self, areas: ScreenLayout, context: PaneContext, bell: Callable[[], None]) -> None:
        self._areas = areas
        self._context = context
        self._background = context.background
        self._bell = bell
        self._workspace = context.workspace
        self._service: Service | None = None
        self._seconds = 0  # since the start, counted by `tick`
        self._notice_ends = 0
        self._reloaded_at = 0
        self._is_case_stale = False
        self._keep_cursor_on_top = True  # until the first key, or until the inbox has been read once
        areas.apply_rows(self._workspace.view().worst_rows(self._workspace.now().timestamp(), _FIRST_ROWS))

    def start(self) -> None:
        """Load every row and start the service. It runs on the pane thread, after the first screen."""
        revision = 0
        with suppress(StoreError):  # the service reports the same error, and tries again
            changes = self._workspace.view().changes()
            self._context.send(partial(self._show_all_rows, changes.rows))
            revision = changes.revision
        from ccconsole.service.loop import Service

        self._service = Service(
            self._workspace, lambda *news: self._context.send(partial(self._apply_news, *news)), revision
        )
        self._service.start()

    def _show_all_rows(self, rows: list[EventRow]) -> None:
        sorted_rows = self._areas.sorted_rows
        self._areas.has_all_rows = True
        self._apply_rows(rows, sorted_rows.rows.keys() - {row.id for row in rows})
        if self._keep_cursor_on_top:
            self._areas.table.go(0)

    def stop(self) -> None:
        if self._service:
            self._service.stop()

    def show_notice(self, notice: Notice) -> None:
        self._areas.notice = notice
        self._notice_ends = self._seconds + _NOTICE_S
        if self._service:
            self._service.wake()  # most notices follow a write

    def note_input(self, key: str | None, is_toast_in_view: bool = True) -> None:
        """For every key, and with None for every click."""
        self._background.pause_search(_SEARCH_PAUSE_S)
        if is_toast_in_view:
            self._areas.toast.pressed(key, self._seconds)
        self._areas.notice = None
        self._keep_cursor_on_top = self._keep_cursor_on_top and not self._areas.sorted_rows

    def _apply_news(self, changes: Changes, status: ServiceStatus) -> None:
        areas = self._areas
        table = self._areas.table
        areas.status = status
        areas.has_all_rows = areas.has_all_rows or bool(changes.rows)
        if status.alerts:
            areas.toast.add(status.alerts, self._seconds)
            if self._workspace.is_replay:
                self._context.unstored_alerts += status.alerts
            self._bell()
        if changes.rows or changes.merged:
            self._apply_rows(changes.rows, changes.merged)
        if self._keep_cursor_on_top:
            table.go(0)
            self._keep_cursor_on_top = bool(status.waiting) or self._seconds < 1 or not areas.sorted_rows

    def _apply_rows(self, rows: list[EventRow], gone: Collection[str]) -> None:
        sorted_rows = self._areas.sorted_rows
        table = self._areas.table
        before = sorted_rows.rows.get(table.event_id or "")
        self._areas.apply_rows(rows, gone)
        self._areas.retime()
        table.follow()
        if before:
            self._reload_if_affected(
                before.id,
                [row for row in rows if row.id == before.id or before.primary_id in (row.primary_id, row.secondary_id)],
            )

    def _reload_if_affected(self, event_id: str, rows: list[EventRow]) -> None:
        """Reload the case when events of its satellite change, since burns are judged against all of them.

        Changes to other green events wait for `_STALE_RELOAD_S`, or steady traffic would cancel every search.
        """
        self._is_case_stale |= bool(rows)
        if any(row.id == event_id or row.level or row.burn_state or row.status != EventStatus.NEW for row in rows):
            self._reload()

    def _reload(self) -> None:
        self._is_case_stale = False
        self._reloaded_at = self._seconds
        self._background.on_pane_thread(self._context.reload)

    def tick(self) -> bool:
        """Once a second. Returns whether more than the clock changed."""
        areas = self._areas
        self._seconds += 1
        areas.show_clock()
        if self._seconds == _PRELOAD_AT_S:  # so that no pane has to wait for its libraries
            self._background.on_pane_thread(_preload)
        moved = areas.sorted_rows.advance(self._workspace.now().timestamp())
        if moved:
            areas.table.follow()
        if self._is_case_stale and self._seconds - self._reloaded_at >= _STALE_RELOAD_S:
            self._reload()
        due = self._seconds % _RETIME_S == 0
        if due:
            self._background.redraw()
        ended = areas.notice is not None and self._seconds >= self._notice_ends
        if ended:
            areas.notice = None
        if moved or due:
            areas.retime()
        return moved or due or ended


def _preload() -> None:
    import_module("ccconsole.views.plots.render.text")
    gc.freeze()  # a garbage collection over every row and module would delay a key
    gc.set_threshold(5000)
