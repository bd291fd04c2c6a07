"""The thread that keeps a workspace up to date and tells a listener what changed.

It reads the inbox while it holds the lock, and follows the process that does otherwise. It shares no loop with a
screen, so a stalled terminal does not stall it.
"""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from ccconsole.alerts.content import Papers
from ccconsole.alerts.dispatcher import Outcome
from ccconsole.alerts.scheduler import AlertScheduler
from ccconsole.errors import UsageError, explain
from ccconsole.service import daily_screening
from ccconsole.service.inbox_reader import InboxReader
from ccconsole.service.status import ServiceStatus
from ccconsole.store.events import Changes
from ccconsole.store.outbox import Alert
from ccconsole.workspace.decisions import user_name
from ccconsole.workspace.ingest.inbox import look_at
from ccconsole.workspace.ingest.pipeline import Receipt
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

RETRY_S = 1.0
LOCKED_AFTER_S = 2.0
STALLED_AFTER_S = 30.0
_TICK_S = 0.5
_SETTLING_TICK_S = 0.04
_PUBLISH_EVERY_S = 0.1
_REPLAYING = ", set clock"


Listener = Callable[[Changes, ServiceStatus], None]
Log = Callable[[Receipt | Outcome], None]


class Service(threading.Thread):
    def __init__(
        self,
        workspace: Workspace,
        listener: Listener,
        since: int = 0,
        papers: Papers | None = None,
        log: Log | None = None,
    ) -> None:
        """A feed with a `log` is an unattended one; it is told of each file and delivery, from several threads."""
        super().__init__(name="feed", daemon=True)
        self._workspace = workspace
        self._listener = listener
        self._papers = papers
        self._log = log
        self._woken = threading.Event()
        self._ending = threading.Event()
        self._is_replay = workspace.is_replay
        who = f"{user_name()}@{os.uname().nodename}, process {os.getpid()}{_REPLAYING * self._is_replay}"
        self._name = f"{'watch' if log else 'console'} ({who})"
        self._lock = Lock(workspace.paths.lock, self._name)
        self._reader: InboxReader | None = None
        self._duty: AlertScheduler | None = None
        self._revision = since
        self._published_s = 0.0
        self._view = workspace.first_view
        self._status = ServiceStatus()
        self._told: ServiceStatus | None = None
        self._config_signature: str | None = look_at(str(workspace.paths.config)).signature
        self._config_problem: str | None = None
        self._problem: str | None = None
        self._round: daily_screening.ScreeningRun | None = None

    def wake(self) -> None:
        self._woken.set()

    def stop(self, patience_s: float = 2.0) -> None:
        self._ending.set()
        self.wake()
        if self.is_alive():
            self.join(patience_s)

    def run(self) -> None:
        try:
            while not self._ending.is_set():
                self._woken.clear()
                try:
                    self._turn()
                except Exception as error:  # a full disk or a locked database passes; the files wait in the inbox
                    self._fail(explain(error))
                if not (self._reader and self._reader.busy):
                    self._woken.wait(_SETTLING_TICK_S if self._reader and self._reader.waiting else _TICK_S)
        finally:
            self._resign()
            if self._duty:
                self._duty.end(LOCKED_AFTER_S)
            self._workspace.store.close()

    def _turn(self) -> None:
        self._follow_config()
        if self._duty is None:
            self._workspace.store.wait_at_most(LOCKED_AFTER_S)
            self._duty = AlertScheduler(self._workspace, self._papers, bool(self._log), self._note)
        revision = self._workspace.store.revision
        if not self._lock.acquire(STALLED_AFTER_S):
            self._resign()
        elif self._reader is None:
            self._reader = InboxReader(self._workspace, self.wake)
            self._publish([])
            import_module("ccconsole.assessment.assess")  # now, or the first file to be dropped would wait for it
        else:
            for receipt in self._reader.step():
                self._note(receipt)
        busy = bool(self._reader and self._reader.busy)
        # A reader with a set clock knows nothing of the present, so the others raise the real alerts.
        judging = bool(self._reader) or self._is_replay or self._status.reader.endswith(f"{_REPLAYING})")
        alerts = self._duty.look(judging, busy)
        if self._problem and (self._workspace.store.revision != revision or self._is_idle_and_writable()):
            self._problem = None
        if alerts or not busy or time.monotonic() - self._published_s >= _PUBLISH_EVERY_S:
            self._publish(alerts)

    def _is_idle_and_writable(self) -> bool:
        if self._reader and (self._reader.waiting or self._reader.busy):
            return False
        with self._workspace.store.writing():
            return True

    def _resign(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None
        self._lock.release()

    def _note(self, happened: Receipt | Outcome) -> None:
        if self._log:
            self._log(happened)

    def _fail(self, problem: str) -> None:
        self._problem = problem
        self._status = replace(self._status, problem=problem)
        with suppress(Exception):  # what others write can often still be followed
            self._publish([])
        self._tell(Changes(self._revision, [], []), [])
        self._ending.wait(RETRY_S)

    def _follow_config(self) -> None:
        signature = look_at(str(self._workspace.paths.config)).signature
        if signature == self._config_signature:
            return
        time.sleep(_TICK_S)  # an editor empties or removes the file while it saves, which would mean the defaults
        if signature == look_at(str(self._workspace.paths.config)).signature:
            self._config_signature = signature
            try:
                self._workspace.reload_config()
                self._config_problem = None
            except UsageError as error:
                self._config_problem = f"{error} (the earlier configuration still holds)"

    def _publish(self, alerts: list[Alert]) -> None:
        workspace = self._workspace
        status = self._status
        reader = self._reader
        duty = self._duty
        changes = Changes(self._revision, [], [])
        view = workspace.view()
        revealed = self._is_replay and view.last_message_s() != status.last_message_s
        if self._told is None or revealed or workspace.store.revision != self._revision:
            with workspace.store.reading():
                last_s = view.last_message_s()
                self._round = daily_screening.last_round(workspace)
                changes = view.changes(self._revision, self._view)
                rejections = tuple(workspace.rejections())
                failures = tuple(workspace.store.outbox.failures())
                alerts = alerts + duty.heard() if duty else alerts
            if duty and (changes.rows or changes.merged or rejections != status.rejections):
                duty.stir(rejections != status.rejections)
            status = replace(status, rejections=rejections, failures=failures, last_message_s=last_s)
            self._revision = changes.revision
            self._view = view
        missing = None if workspace.paths.inbox.is_dir() else "the inbox folder is missing: nothing can arrive"
        self._status = replace(
            status,
            reading=bool(reader),
            reader=self._name if reader else self._lock.holder(),
            waiting=reader.waiting if reader else 0,
            reassessing=reader.reassessing if reader else 0,
            problem=self._problem or missing or self._config_problem or (duty.problem if duty else None),
            screening=daily_screening.warning(workspace, self._round),
            quiet=workspace.is_quiet(status.last_message_s),
        )
        self._published_s = time.monotonic()
        self._tell(changes, alerts)

    def _tell(self, changes: Changes, alerts: list[Alert]) -> None:
        if changes.rows or changes.merged or alerts or self._status != self._told:
            self._told = self._status
            self._listener(changes, replace(self._status, alerts=tuple(alerts)))
