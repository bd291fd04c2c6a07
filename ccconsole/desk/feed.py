"""The thread that keeps a workspace up to date and tells a listener what changed.

It reads the inbox while it holds the lock, and follows the process that does otherwise. It shares no loop with a
screen, so a stalled terminal does not stall it.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from ccconsole.desk.desk import Desk
from ccconsole.desk.errors import UsageError, explain
from ccconsole.desk.hints import Hints
from ccconsole.desk.inbox import Inbox, look_at
from ccconsole.desk.lock import ReaderLock
from ccconsole.formats.records import Rejection
from ccconsole.store.events import Changes

_TICK_S, _BUSY_TICK_S, _RETRY_S = 0.25, 0.04, 1.0
_FILES_AT_ONCE = 100
_RESCAN_SHARE = 0.005  # of a core
_RESCAN_LEAST_S, _RESCAN_MOST_S = 0.5, 30.0


@dataclass(frozen=True)
class Status:
    reading: bool = False  # this process reads the inbox
    waiting: int = 0  # files seen and not yet read
    reassessing: int = 0
    rejections: tuple[Rejection, ...] = ()
    problem: str | None = None


Listener = Callable[[Changes, Status], None]


class Feed(threading.Thread):
    def __init__(self, desk: Desk, listener: Listener, since: int = 0) -> None:
        super().__init__(name="feed", daemon=True)
        self._desk = desk
        self._listener = listener
        self._woken, self._ending = threading.Event(), threading.Event()
        self._lock = ReaderLock(desk.workspace.lock)
        self._hints = Hints(desk.workspace.inbox, self.wake)
        self._inbox: Inbox | None = None
        self._rescan_at = 0.0
        self._revision = since
        self._status = Status()
        self._told: Status | None = None
        self._config_signature: str | None = look_at(str(desk.workspace.config)).signature
        self._config_problem: str | None = None

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        self._ending.set()
        self.wake()
        if self.is_alive():
            self.join(timeout=2.0)

    def run(self) -> None:
        try:
            while not self._ending.is_set():
                self._woken.clear()
                try:
                    self._turn()
                except Exception as error:  # a full disk or a locked database passes; the files wait in the inbox
                    self._status = replace(self._status, problem=explain(error))
                    self._tell(Changes(self._revision, [], []))
                    self._ending.wait(_RETRY_S)
                self._woken.wait(_BUSY_TICK_S if self._status.waiting else _TICK_S)
        finally:
            self._hints.stop()
            self._lock.release()
            self._desk.store.close()

    def _turn(self) -> None:
        self._follow_config()
        if self._told is None:
            self._publish()
        if self._lock.acquire():
            self._inbox = self._inbox or Inbox(self._desk.workspace.inbox, self._desk.store.files.signatures())
            self._read(self._inbox)
            for left in self._desk.reassess():
                if self._ending.is_set():
                    return
                self._read(self._inbox)
                self._publish(left)
        self._publish()

    def _read(self, inbox: Inbox) -> None:
        while not self._ending.is_set():
            self._look(inbox)
            files = inbox.ready(_FILES_AT_ONCE)
            if not files:
                return
            for receipts in self._desk.ingest(files):
                inbox.done(receipt.file for receipt in receipts)
                self._publish()
                if self._ending.is_set():
                    return

    def _look(self, inbox: Inbox) -> None:
        paths, folders_changed = self._hints.take()
        started = time.monotonic()
        if rescan := self._hints.keep_watching() or folders_changed or started >= self._rescan_at:
            inbox.rescan()
            pause_s = (time.monotonic() - started) / _RESCAN_SHARE
            self._rescan_at = started + min(max(pause_s, _RESCAN_LEAST_S), _RESCAN_MOST_S)
        for path in filter(inbox.holds, paths):
            inbox.hint(path)
        if inbox.gone or rescan:
            self._desk.forget_files(inbox.gone)
            inbox.gone.clear()

    def _follow_config(self) -> None:
        signature = look_at(str(self._desk.workspace.config)).signature
        if signature != self._config_signature:
            self._config_signature = signature
            try:
                self._desk.reload_config()
                self._config_problem = None
            except UsageError as error:
                self._config_problem = f"{error} (the earlier configuration still holds)"

    def _publish(self, reassessing: int = 0) -> None:
        store, rejections = self._desk.store, self._status.rejections
        changes = Changes(self._revision, [], [])
        if self._told is None or store.revision != self._revision:
            changes = store.events.changes(self._revision)
            self._revision, rejections = changes.revision, tuple(self._desk.rejections())
        missing = None if self._desk.workspace.inbox.is_dir() else "the inbox folder is missing: nothing can arrive"
        waiting = self._inbox.waiting if self._inbox else 0
        self._status = Status(bool(self._inbox), waiting, reassessing, rejections, missing or self._config_problem)
        self._tell(changes)

    def _tell(self, changes: Changes) -> None:
        if changes.rows or changes.merged or self._status != self._told:
            self._told = self._status
            self._listener(changes, self._status)
