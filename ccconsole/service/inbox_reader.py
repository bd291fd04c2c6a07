"""Watches the inbox, and gives its files to the ingest pipeline. The work goes in short steps."""

import math
import os
import time
from collections.abc import Callable, Iterator

from ccconsole.formats.rejections import RejectionKind
from ccconsole.service.file_events import FileEvents
from ccconsole.workspace import intake
from ccconsole.workspace.ingest.inbox import Inbox
from ccconsole.workspace.ingest.storing import Receipt
from ccconsole.workspace.pipeline import IngestPipeline
from ccconsole.workspace.workspace import Workspace

_RESCAN_SHARE = 0.001  # of a core
_RESCAN_LEAST_S = 0.5
_RESCAN_MOST_S = 120.0
_HINT_WITHIN_S = 1.0  # a file-system event comes so soon after its change, if it comes at all
_UNREADABLE_RETRY_S = 60.0
_NAMING_RETRY_S = 60.0  # messages may come all the time


class InboxReader:
    def __init__(self, workspace: Workspace, wake: Callable[[], None]) -> None:
        self._workspace = workspace
        self._file_events = FileEvents(workspace.paths.inbox, wake)
        self._inbox = Inbox(workspace.paths.inbox, workspace.store.files.signatures())
        self._retry_rejected(None)  # this version, or this user, may be able to read them
        self._pipeline = IngestPipeline(workspace)
        self._reassessment: Iterator[int] | None = None
        self._next_rescan_s = 0.0
        self._next_retry_s = time.monotonic() + _UNREADABLE_RETRY_S
        self._has_new_messages = False
        self._next_naming_s = 0.0
        self._last_hint_s = -math.inf
        self._unexplained_change_s = math.inf
        self._folder_time_ns: int | None = None
        self.reassessing = 0  # pairs of objects still to be assessed again
        if workspace.config.formations:
            self._pipeline.add([])

    @property
    def waiting(self) -> int:
        return self._inbox.waiting

    @property
    def is_busy(self) -> bool:
        return self._pipeline.is_busy or self._reassessment is not None

    def step(self) -> list[Receipt]:
        """Returns the files that this step completed. After an error, the files wait in the inbox for the next step."""
        try:
            if self._pipeline.is_outdated:
                self._drop_work()
                self._retry_rejected(RejectionKind.NO_CATALOGUE_NUMBER)
                self._pipeline.add([])
            self._find_changes()
            if files := self._inbox.take():
                self._pipeline.add(files)
            if not self._pipeline.is_reading and self._reassess():
                return []
            return self._step_pipeline()
        except Exception:
            self._drop_work()
            raise

    def close(self) -> None:
        self._file_events.stop()
        self._pipeline.reset()

    def _step_pipeline(self) -> list[Receipt]:
        had_backlog = self._pipeline.has_workers
        receipts = self._pipeline.step()
        if had_backlog and not self._pipeline.has_workers:
            self._next_rescan_s = 0.0  # the system drops file events when too many come
        self._inbox.done(receipt.file for receipt in receipts)
        self._retry_unnamed(receipts)
        return receipts

    def _retry_unnamed(self, receipts: list[Receipt]) -> None:
        """A new catalogue or a new message may say whose a rejected ephemeris is."""
        self._has_new_messages |= any(receipt.new for receipt in receipts)
        is_due = self._has_new_messages and time.monotonic() >= self._next_naming_s
        if is_due or any(receipt.orbits.sets for receipt in receipts):
            self._has_new_messages = False
            if paths := self._workspace.store.files.rejected_paths(RejectionKind.NO_CATALOGUE_NUMBER):
                self._inbox.retry(paths)
                self._next_naming_s = time.monotonic() + _NAMING_RETRY_S

    def _reassess(self) -> bool:
        """One step of redoing outdated results. Returns whether more are left."""
        self._reassessment = self._reassessment or self._workspace.reassess()
        self.reassessing = next(self._reassessment, 0)
        if not self.reassessing:
            self._reassessment = None
        return self.reassessing > 0

    def _retry_rejected(self, kind: RejectionKind | None) -> None:
        self._inbox.retry(self._workspace.store.files.rejected_paths(kind))

    def _drop_work(self) -> None:
        self._pipeline.reset()
        self._reassessment = None
        self._inbox.give_back()

    def _find_changes(self) -> None:
        paths, folders_changed = self._file_events.take()
        inbox = self._inbox
        now_s = time.monotonic()
        has_silent_change = self._has_silent_change(bool(paths), now_s)
        is_new_watch = self._file_events.keep_watching()
        needs_rescan = is_new_watch or folders_changed or has_silent_change or now_s >= self._next_rescan_s
        if needs_rescan:
            started_s = time.thread_time()
            inbox.rescan()
            pause_s = (time.thread_time() - started_s) / _RESCAN_SHARE
            self._next_rescan_s = now_s + min(max(pause_s, _RESCAN_LEAST_S), _RESCAN_MOST_S)
        for path in filter(inbox.contains, paths):
            inbox.hint(path)
        if now_s >= self._next_retry_s:
            self._retry_rejected(RejectionKind.UNREADABLE)
            self._next_retry_s = now_s + _UNREADABLE_RETRY_S
        if inbox.gone or needs_rescan:
            intake.forget_files(self._workspace, inbox.gone)
            inbox.gone.clear()

    def _has_silent_change(self, has_hints: bool, now_s: float) -> bool:
        """Whether the folder's time has moved with no file event, as when another machine writes to a network share."""
        try:
            folder_time_ns = os.stat(self._inbox.folder).st_mtime_ns
        except OSError:  # the service reports a missing inbox
            folder_time_ns = None
        has_moved = folder_time_ns != self._folder_time_ns
        self._folder_time_ns = folder_time_ns
        if has_hints:
            self._last_hint_s = now_s
            self._unexplained_change_s = math.inf
        elif has_moved and now_s - self._last_hint_s > _HINT_WITHIN_S and self._next_rescan_s:
            self._unexplained_change_s = min(self._unexplained_change_s, now_s)
        if now_s - self._unexplained_change_s < _HINT_WITHIN_S:
            return False
        self._unexplained_change_s = math.inf
        return True
