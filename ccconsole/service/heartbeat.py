"""The signs of life of `watch`: a record for `ccconsole status`, and the ping. Each needs a new service cycle."""

import math
import time
from collections.abc import Callable

from ccconsole.alerts.ping import send_ping
from ccconsole.background import BackgroundLoop
from ccconsole.service import health
from ccconsole.service.loop import Service
from ccconsole.service.status import LogKind
from ccconsole.workspace.workspace import Workspace

POLL_S = 1.0
_RECORD_EVERY_S = 15.0


class Heartbeat(BackgroundLoop):
    """A replay gives no sign of life: it watches over nothing."""

    retry_s = 15.0

    def __init__(self, workspace: Workspace, service: Service, log: Callable[[LogKind, str], None]) -> None:
        super().__init__("heartbeat")
        self._workspace = workspace
        self._service = service
        self._log = log
        self._lock = health.watch_lock(workspace)
        self._cycles = 0
        self._recorded_s = -math.inf
        self._recorded_problem: str | None = None
        self._pinged_s = -math.inf
        self._was_well = False
        self._last_logged: str | None = None

    def turn(self) -> float:
        if self._workspace.is_replay:
            return POLL_S
        self._lock.acquire()
        if self._service.cycles == self._cycles:
            return POLL_S
        self._cycles = self._service.cycles
        problem = self._service.problem
        if problem != self._recorded_problem or time.monotonic() - self._recorded_s >= _RECORD_EVERY_S:
            health.record_cycle(self._workspace, time.time(), problem)
            self._recorded_s = time.monotonic()
            self._recorded_problem = problem
        self._ping_if_due(problem)
        return POLL_S

    def report(self, problem: str) -> None:
        self._log_once(f"no sign of life: {problem}")

    def close(self) -> None:
        self._lock.release()
        self._workspace.store.close()

    def _ping_if_due(self, problem: str | None) -> None:
        """While something is wrong it looks more often, so that the first good cycle is soon told."""
        settings = self._workspace.config.alerts.ping
        if settings is None:
            return
        every_s = settings.every_s if self._was_well else min(settings.every_s, _RECORD_EVERY_S)
        if time.monotonic() - self._pinged_s < every_s:
            return
        self._pinged_s = time.monotonic()
        checks = health.checks_within_watch(self._workspace, time.time())
        fault = problem or next((f"{check.name}: {check.text}" for check in checks if not check.is_well), None)
        self._was_well = fault is None
        if error := send_ping(settings, self._was_well):
            self._log_once(f"ping: {error}")
        elif fault:
            self._log_once("ping: withheld; `ccconsole status` says what is wrong")
        else:
            self._last_logged = None

    def _log_once(self, text: str) -> None:
        if text != self._last_logged:
            self._last_logged = text
            self._log(LogKind.FAILED, text)
