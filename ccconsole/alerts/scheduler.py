"""Schedules alert detection, and runs one delivery thread for each channel and for each named webhook."""

import math
import time
from collections.abc import Callable

from ccconsole.alerts.channels.base import Channel, DeliveryResult
from ccconsole.alerts.channels.table import CHANNELS
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher, routes
from ccconsole.background import BackgroundLoop
from ccconsole.store.outbox import Alert
from ccconsole.workspace.workspace import Workspace

# Detection waits until nothing has changed for a moment. So a backlog gives one digest, and a file that is still
# arriving gives no alert for its rejection.
LULL_S = 1.0
REJECTION_LULL_S = 3.0
_LONGEST_WAIT_S = 15.0
_LONGEST_WAIT_FOR_BACKLOG_S = 60.0
_DEADLINES_EVERY_S = 20.0
_DELIVER_EVERY_S = 1.0


class AlertScheduler:
    def __init__(self, workspace: Workspace, unattended: bool, on_result: Callable[[DeliveryResult], None]) -> None:
        """With a set clock, only an unattended service stores and sends alerts."""
        self._workspace = workspace
        self._queues = unattended or not workspace.is_replay
        self._detector = AlertDetector(workspace, self._queues)
        self._last_serial = workspace.store.outbox.last_alert
        self._first_change_s = time.monotonic()  # of those since the last detection
        self._lull_ends_s = time.monotonic() + LULL_S
        self._next_detection_s = 0.0
        self._on_result = on_result
        self._routes: set[tuple[type[Channel], str | None]] = set()
        self._threads: list[_DeliveryThread] = []
        self._start_new_threads()

    @property
    def problem(self) -> str | None:
        return next((thread.problem for thread in self._threads if thread.problem), None)

    def note_change(self, of_rejections: bool) -> None:
        """An event or a rejection has changed, and more changes may follow."""
        now_s = time.monotonic()
        self._first_change_s = min(self._first_change_s, now_s)
        self._lull_ends_s = max(self._lull_ends_s, now_s + (REJECTION_LULL_S if of_rejections else LULL_S))
        self._next_detection_s = 0.0

    def detect_if_due(self, is_detecting: bool, has_backlog: bool) -> list[Alert]:
        """`is_detecting` says whether this process is the one to raise alerts. Returns those that are not stored."""
        self._start_new_threads()
        for thread in self._threads:
            thread.is_detecting = is_detecting
        now_s = time.monotonic()
        if not is_detecting or not self._is_due(now_s, has_backlog):
            return []
        alerts = self._detector.detect()
        self._first_change_s = math.inf
        self._next_detection_s = now_s + _DEADLINES_EVERY_S
        for thread in self._threads:
            thread.wake()
        return [] if self._queues else [alert for alert in alerts if not alert.is_routine]

    def newly_stored(self) -> list[Alert]:
        """The alerts that any process has stored since the last call, less the routine ones."""
        if not self._queues:
            return []
        stored = dict(self._workspace.store.outbox.alerts(self._last_serial))
        self._last_serial = max(stored, default=self._last_serial)
        return [alert for alert in stored.values() if not alert.is_routine]

    def stop(self, timeout_s: float) -> None:
        deadline_s = time.monotonic() + timeout_s
        for thread in self._threads:
            thread.stop(0.0)
        for thread in self._threads:
            thread.join(max(deadline_s - time.monotonic(), 0.0))

    def _start_new_threads(self) -> None:
        """A changed configuration may have a new webhook."""
        for channel, address in routes(self._workspace, CHANNELS if self._queues else ()):
            if (channel, address) not in self._routes:
                self._routes.add((channel, address))
                self._threads.append(_DeliveryThread(self._workspace, channel, address, self._on_result))
                self._threads[-1].start()

    def _is_due(self, now_s: float, has_backlog: bool) -> bool:
        if now_s < self._next_detection_s:
            return False
        waited_s = now_s - self._first_change_s
        if has_backlog:
            return waited_s >= _LONGEST_WAIT_FOR_BACKLOG_S
        return now_s >= self._lull_ends_s or waited_s >= _LONGEST_WAIT_S


class _DeliveryThread(BackgroundLoop):
    """One for each dispatcher, so that a server that hangs delays neither the inbox nor another server."""

    def __init__(
        self,
        workspace: Workspace,
        channel: type[Channel],
        address: str | None,
        on_result: Callable[[DeliveryResult], None],
    ) -> None:
        super().__init__(f"{channel.name} delivery")
        self._workspace = workspace
        self._dispatcher = Dispatcher(workspace, channel, address=address)
        self._on_result = on_result
        self.is_detecting = False
        self.problem: str | None = None

    def turn(self) -> float:
        if self.is_detecting or not self._dispatcher.channel.only_in_detecting_process:
            for result in self._dispatcher.deliver():
                self._on_result(result)
                if self.stopping.is_set():
                    break
            self._dispatcher.tidy_if_due()
        self.problem = None
        return _DELIVER_EVERY_S

    def report(self, problem: str) -> None:
        self.problem = problem

    def stop(self, timeout_s: float = 2.0) -> None:
        self.stopping.set()
        self._dispatcher.channel.interrupt()
        super().stop(timeout_s)

    def close(self) -> None:
        self._workspace.store.close()
