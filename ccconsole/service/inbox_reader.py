"""Reading the inbox in short steps. What has just arrived goes ahead of any backlog."""

import math
import os
import time
from collections.abc import Callable, Iterator
from itertools import chain

from ccconsole.formats.rejections import RejectionKind
from ccconsole.service.file_events import FileEvents
from ccconsole.workers import Workers
from ccconsole.workspace import intake
from ccconsole.workspace.ingest import pipeline
from ccconsole.workspace.ingest.inbox import Inbox
from ccconsole.workspace.screening import overlays
from ccconsole.workspace.workspace import Workspace

_RESCAN_SHARE = 0.001  # of a core
_RESCAN_LEAST_S = 0.5
_RESCAN_MOST_S = 120.0
_HINT_WITHIN_S = 1.0
_OVERLAY_STEP_S = 0.1
_UNREADABLE_RETRY_S = 60.0


class InboxReader:
    def __init__(self, workspace: Workspace, wake: Callable[[], None]) -> None:
        self._workspace = workspace
        self._hints = FileEvents(workspace.paths.inbox, wake)
        self._inbox = Inbox(workspace.paths.inbox, workspace.store.files.signatures())
        self._inbox.retry(
            workspace.store.files.rejected_paths()
        )  # this version, or this user, may be able to read them
        self._workers = Workers()
        self._readings: list[Iterator[list[pipeline.Receipt]]] = (
            [intake.predict_partners(workspace)] if workspace.config.formations else []
        )
        self._redoing: Iterator[int] | None = None
        self._overlaying: Iterator[None] | None = None
        self._overlaid = 0, 0  # the store's revision and its version of the orbit data, when that last began
        self._overlay_s = 0.0  # after a failure it waits, so that it holds up no alert
        self._event_cache = workspace.event_cache
        self._rescan_s = 0.0
        self._hinted_s = -math.inf
        self._unexplained_s = math.inf
        self._retry_s = time.monotonic() + _UNREADABLE_RETRY_S
        self._folder_stamp: int | None = None
        self.reassessing = 0

    @property
    def waiting(self) -> int:
        return self._inbox.waiting

    @property
    def busy(self) -> bool:
        return bool(self._readings or self._redoing or self._overlaying)

    def step(self) -> list[pipeline.Receipt]:
        """After an error, the files wait in the inbox for the next step."""
        try:
            if self._event_cache is not self._workspace.event_cache:
                self._drop_work()
                self._retry_unmapped()
                self._readings.append(intake.predict_partners(self._workspace))
            self._look()
            if files := self._inbox.take():
                reading = pipeline.ingest(self._workspace.store, self._event_cache, files, self._workers)
                self._readings.append(chain(reading, intake.predict_partners(self._workspace)))
            if self._readings:
                return self._read()
            self._redoing = self._redoing or self._workspace.reassess()
            self.reassessing = next(self._redoing, 0)
            self._redoing = self._redoing if self.reassessing else None
            if not self._redoing and time.monotonic() >= self._overlay_s:
                self._overlay()
            return []
        except Exception:
            self._drop_work()
            raise

    def close(self) -> None:
        self._hints.stop()
        self._workers.close()

    def _read(self) -> list[pipeline.Receipt]:
        receipts = next(self._readings[-1], None)
        if receipts is None:
            self._readings.pop()
            if not self._readings and self._workers.close():
                self._rescan_s = 0.0  # in a flood, the system may have dropped hints
        self._inbox.done(each.file for each in receipts or ())
        if any(each.orbits.ephemerides for each in receipts or ()):
            self._overlaying = None
            self._overlaid = (0, 0)
        if any(each.orbits.sets for each in receipts or ()):
            self._retry_unmapped()
        return receipts or []

    def _overlay(self) -> None:
        workspace = self._workspace
        store = self._workspace.store
        if self._overlaying is None and store.revision != self._overlaid[0]:
            since, version = self._overlaid
            self._overlaid = (store.revision, store.orbits.version())
            since = since if version == self._overlaid[1] else 0
            self._overlaying = overlays.refresh(store, self._event_cache, workspace.now().timestamp(), since)
        deadline = time.monotonic() + _OVERLAY_STEP_S
        try:
            for _ in self._overlaying or ():
                if time.monotonic() > deadline:
                    return
        except Exception:
            self._overlay_s = time.monotonic() + _UNREADABLE_RETRY_S
            raise
        self._overlaying = None

    def _retry_unmapped(self) -> None:
        """A new catalogue or configuration may say whose an ephemeris is."""
        self._inbox.retry(self._workspace.store.files.rejected_paths(RejectionKind.NO_CATALOGUE_NUMBER))

    def _drop_work(self) -> None:
        self._workers.close()
        self._readings = []
        self._redoing = None
        self._event_cache = self._workspace.event_cache
        self._overlaying = None
        self._overlaid = (0, 0)
        self._inbox.give_back()

    def _look(self) -> None:
        paths, folders_changed = self._hints.take()
        inbox = self._inbox
        now_s = time.monotonic()
        unhinted = self._changed_unhinted(bool(paths), now_s)
        if rescan := self._hints.keep_watching() or folders_changed or unhinted or now_s >= self._rescan_s:
            started = time.thread_time()
            inbox.rescan()
            pause_s = (time.thread_time() - started) / _RESCAN_SHARE
            self._rescan_s = now_s + min(max(pause_s, _RESCAN_LEAST_S), _RESCAN_MOST_S)
        for path in filter(inbox.holds, paths):
            inbox.hint(path)
        if now_s >= self._retry_s:
            inbox.retry(self._workspace.store.files.rejected_paths(RejectionKind.UNREADABLE))
            self._retry_s = now_s + _UNREADABLE_RETRY_S
        if inbox.gone or rescan:
            intake.forget_files(self._workspace, inbox.gone)
            inbox.gone.clear()

    def _changed_unhinted(self, hinted: bool, now_s: float) -> bool:
        """A network file system gives no hints of what other machines do, but the folder's own time moves."""
        try:
            stamp = os.stat(self._inbox.folder).st_mtime_ns
        except OSError:
            stamp = None
        if hinted:
            self._hinted_s = now_s
            self._unexplained_s = math.inf
        elif stamp != self._folder_stamp and now_s - self._hinted_s > _HINT_WITHIN_S and self._rescan_s:
            self._unexplained_s = min(self._unexplained_s, now_s)
        self._folder_stamp = stamp
        if now_s - self._unexplained_s < _HINT_WITHIN_S:
            return False
        self._unexplained_s = math.inf
        return True
