"""The service: the thread that keeps a workspace up to date, and tells a listener what has changed.

While it has the workspace's lock it reads the inbox. Otherwise it follows what the process with the lock stores. It
shares no event loop with a screen, so a stalled terminal does not stall it.
"""

import logging
import math
import os
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from ccconsole.alerts.channels.base import DeliveryResult
from ccconsole.alerts.scheduler import AlertScheduler
from ccconsole.background import BackgroundLoop
from ccconsole.errors import EXPECTED, UsageError
from ccconsole.providers.pull import PullResult
from ccconsole.service import daily_screening
from ccconsole.service.inbox_reader import InboxReader
from ccconsole.service.pulling import PullScheduler
from ccconsole.service.status import InboxOwner, Program, ServiceStatus
from ccconsole.store.events import Changes
from ccconsole.store.outbox import Alert
from ccconsole.workspace.decisions import user_name
from ccconsole.workspace.ingest.inbox import look_at
from ccconsole.workspace.ingest.storing import Receipt
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

LOCKED_AFTER_S = 2.0  # the longest wait for the database
STALLED_AFTER_S = 30.0  # then a reader that shows no sign of life loses the inbox
_TICK_S = 0.5
_SETTLING_TICK_S = 0.04  # while a file is arriving
_PUBLISH_EVERY_S = 0.1  # during a backlog

Listener = Callable[[Changes, ServiceStatus], None]


class Service(BackgroundLoop):
    def __init__(
        self,
        workspace: Workspace,
        listener: Listener,
        since: int = 0,
        log: Callable[[Receipt | DeliveryResult | PullResult], None] | None = None,
    ) -> None:
        """`since` is the last revision that the listener has. Only `watch` has a `log`; several threads call it."""
        super().__init__("service")
        self._workspace = workspace
        self._listener = listener
        self._log = log or (lambda _: None)
        program = Program.WATCH if log else Program.CONSOLE
        self._identity = InboxOwner(program, user_name(), os.uname().nodename, os.getpid(), workspace.is_replay)
        self._lock = Lock(workspace.paths.lock, self._identity.dumps())
        self._config = _ConfigFollower(workspace)
        self._reader: InboxReader | None = None
        self._alerts: AlertScheduler | None = None
        self._pulls = PullScheduler(workspace, self._log)
        self._revision = since
        self._view = workspace.first_view
        self._published_s = 0.0
        self._rows_valid_until_s = math.inf  # in a replay; the live rows are redone in the store
        self._status = ServiceStatus()
        self._told: ServiceStatus | None = None
        self._problem: str | None = None
        self._last_screening: daily_screening.ScreeningRun | None = None
        self.cycles = 0  # the turns that have ended, well or not

    @property
    def problem(self) -> str | None:
        return self._status.problem

    def turn(self) -> float:
        store = self._workspace.store
        self._config.follow()
        if self._alerts is None:
            store.wait_at_most(LOCKED_AFTER_S)
            self._alerts = AlertScheduler(self._workspace, self._identity.program is Program.WATCH, self._log)
        self._pulls.follow_configuration()
        revision = store.revision
        self._read_inbox()
        is_busy = self._reader is not None and self._reader.is_busy
        alerts = self._alerts.detect_if_due(self._is_detecting(), is_busy)
        if self._problem and (store.revision != revision or self._is_idle_and_writable()):
            self._problem = None
        if alerts or not is_busy or time.monotonic() - self._published_s >= _PUBLISH_EVERY_S:
            self._publish(alerts)
        self.cycles += 1
        if is_busy:
            return 0.0
        return _SETTLING_TICK_S if self._reader and self._reader.waiting else _TICK_S

    def report(self, problem: str) -> None:
        """The files wait in the inbox until the problem has passed."""
        self._problem = problem
        self._status = replace(self._status, problem=problem)
        self.cycles += 1
        try:
            self._publish([])  # what other processes write can often still be read
        except EXPECTED:
            pass  # the same problem again; the listener is told of it below
        except Exception:
            logging.getLogger(__name__).exception("the status could not be published")
        self._tell(Changes(self._revision, [], []), [])

    def close(self) -> None:
        self._release_inbox()
        self._pulls.stop(_TICK_S)
        if self._alerts:
            self._alerts.stop(LOCKED_AFTER_S)
        self._workspace.store.close()

    def _read_inbox(self) -> None:
        if not self._lock.acquire(STALLED_AFTER_S):
            self._release_inbox()
        elif self._reader is None:
            self._reader = InboxReader(self._workspace, self.wake)
            self._publish([])
            import_module("ccconsole.assessment.assess")  # now, so that the first file does not wait for it
        else:
            for receipt in self._reader.step():
                self._log(receipt)

    def _release_inbox(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None
        self._lock.release()

    def _is_detecting(self) -> bool:
        """The inbox's reader raises the real alerts. If its clock is set, or may be, the other processes do."""
        owner = self._status.reader
        return self._reader is not None or self._workspace.is_replay or owner is None or owner.has_set_clock

    def _is_idle_and_writable(self) -> bool:
        if self._reader and (self._reader.waiting or self._reader.is_busy):
            return False
        with self._workspace.store.writing():
            return True

    def _publish(self, alerts: list[Alert]) -> None:
        workspace = self._workspace
        status = self._status
        reader = self._reader
        changes = Changes(self._revision, [], [])
        view = workspace.view()
        is_replay_ahead = workspace.is_replay and (
            view.last_message_s() != status.last_message_s or view.until_s >= self._rows_valid_until_s
        )
        if self._told is None or is_replay_ahead or workspace.store.revision != self._revision:
            with workspace.store.reading():
                last_message_s = view.last_message_s()
                self._last_screening = daily_screening.last_run(workspace)
                changes = view.changes(self._revision, self._view)
                rejections = tuple(workspace.rejections())
                failures = tuple(workspace.store.outbox.failures())
                if self._alerts:
                    alerts = alerts + self._alerts.newly_stored()
            if self._alerts and (changes.rows or changes.merged or rejections != status.rejections):
                self._alerts.note_change(of_rejections=rejections != status.rejections)
            status = replace(status, rejections=rejections, failures=failures, last_message_s=last_message_s)
            self._revision = changes.revision
            self._view = view
            self._rows_valid_until_s = min(filter(None, (row.valid_until_s for row in changes.rows)), default=math.inf)
        self._status = replace(
            status,
            reading=reader is not None,
            reader=self._identity if reader else InboxOwner.loads(self._lock.note()),
            waiting=reader.waiting if reader else 0,
            reassessing=reader.reassessing if reader else 0,
            problem=self._first_problem(),
            screening=daily_screening.warning(workspace, self._last_screening),
            providers=self._pulls.statuses,
            quiet=workspace.is_quiet(status.last_message_s),
        )
        if self._alerts and self._status.providers != status.providers:
            self._alerts.note_change(of_rejections=False)
        self._published_s = time.monotonic()
        self._tell(changes, alerts)

    def _first_problem(self) -> str | None:
        if self._problem:
            return self._problem
        if not self._workspace.paths.inbox.is_dir():
            return "the inbox folder is missing: nothing can arrive"
        return self._config.problem or self._pulls.problem or (self._alerts.problem if self._alerts else None)

    def _tell(self, changes: Changes, alerts: list[Alert]) -> None:
        if changes.rows or changes.merged or alerts or self._status != self._told:
            self._told = self._status
            self._listener(changes, replace(self._status, alerts=tuple(alerts)))


class _ConfigFollower:
    """Reloads the configuration when its file changes. A file with an error leaves the earlier one in force."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._loaded = self._signature()
        self.problem: str | None = None

    def follow(self) -> None:
        signature = self._signature()
        if signature == self._loaded:
            return
        time.sleep(_TICK_S)  # an editor empties or removes the file while it saves, which would mean the defaults
        if signature == self._signature():
            self._loaded = signature
            try:
                self._workspace.reload_config()
                self.problem = None
            except UsageError as error:
                self.problem = f"{error} (the earlier configuration still applies)"

    def _signature(self) -> str:
        return look_at(str(self._workspace.paths.config)).signature
