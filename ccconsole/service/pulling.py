"""Pulls from each provider on its timetable, under `watch` and the console."""

import math
import time
from collections.abc import Callable

from ccconsole.background import BackgroundLoop
from ccconsole.cancellation import Cancelled, watching
from ccconsole.config.network import MissingSecret
from ccconsole.config.providers import PROVIDER_NAMES
from ccconsole.providers.base import FailureKind, Provider
from ccconsole.providers.pull import PullResult, lock_for, pull
from ccconsole.providers.status import ProviderStatus, providers_of, upcoming_reds
from ccconsole.providers.timetable import load_state, with_clock_corrected
from ccconsole.workspace.workspace import Workspace

POLL_S = 2.0
_REDS_EVERY_S = 20.0
_LEAVE_TO_OTHERS_S = 60.0  # a process that lacks the secret waits so long for one that has it


class PullScheduler:
    """A replay contacts no provider."""

    def __init__(self, workspace: Workspace, on_result: Callable[[PullResult], None]) -> None:
        self._workspace = workspace
        self._on_result = on_result
        self._threads: dict[str, _PullThread] = {}

    def follow_configuration(self) -> None:
        for name in PROVIDER_NAMES:
            is_wanted = getattr(self._workspace.config.providers, name) and not self._workspace.is_replay
            if is_wanted and name not in self._threads:
                self._threads[name] = _PullThread(self._workspace, name, self._on_result)
                self._threads[name].start()

    @property
    def statuses(self) -> tuple[ProviderStatus, ...]:
        return tuple(status for thread in self._threads.values() if (status := thread.status))

    @property
    def problem(self) -> str | None:
        return next((thread.problem for thread in self._threads.values() if thread.problem), None)

    def stop(self, timeout_s: float) -> None:
        deadline_s = time.monotonic() + timeout_s
        for thread in self._threads.values():
            thread.stop(0.0)
        for thread in self._threads.values():
            thread.join(max(deadline_s - time.monotonic(), 0.0))


class _PullThread(BackgroundLoop):
    """One for each provider, so that a server that hangs delays neither the inbox nor another provider."""

    retry_s = 30.0

    def __init__(self, workspace: Workspace, name: str, on_result: Callable[[PullResult], None]) -> None:
        super().__init__(f"pull {name}")
        self._workspace = workspace
        self._provider_name = name
        self._on_result = on_result
        self._lock = lock_for(workspace, name)
        self._has_recovered = False
        self._reds = upcoming_reds(workspace, time.time())
        self._reds_read_s = time.monotonic()
        self.status: ProviderStatus | None = None
        self.problem: str | None = None

    def turn(self) -> float:
        provider = next((found for found in providers_of(self._workspace) if found.name == self._provider_name), None)
        if provider is None:
            self.status = None
        elif self._has_work(provider):
            try:
                with watching(self._stop_if_ending):
                    result = pull(self._workspace, provider, self._lock)
            except Cancelled:
                return POLL_S
            self._has_recovered = True
            self._reds_read_s = -math.inf
            self.status = result.status
            if result.tried or result.receipts:
                self._on_result(result)
        self.problem = None
        return POLL_S

    def report(self, problem: str) -> None:
        self.problem = f"pulling from {self._provider_name}: {problem}"

    def close(self) -> None:
        self._workspace.store.close()

    def _has_work(self, provider: Provider) -> bool:
        """It also brings `status` up to date, with what other processes have pulled."""
        now_s = time.time()
        if time.monotonic() - self._reds_read_s >= _REDS_EVERY_S:
            self._reds = upcoming_reds(self._workspace, now_s)
            self._reds_read_s = time.monotonic()
        state = load_state(self._workspace.store, provider)
        status = ProviderStatus.of(provider, provider.jobs(self._reds), state, now_s)
        self.status = status
        if status.next_s <= now_s:
            return _has_secret(provider) or _must_report_missing_secret(status, now_s)
        was_interrupted = any(job.is_running for job in state.jobs)
        return not self._has_recovered or was_interrupted or state != with_clock_corrected(state, now_s)

    def _stop_if_ending(self, _: str | None) -> None:
        if self.stopping.is_set():
            raise Cancelled


def _has_secret(provider: Provider) -> bool:
    try:
        provider.secret()
    except MissingSecret:
        return False
    return True


def _must_report_missing_secret(status: ProviderStatus, now_s: float) -> bool:
    is_known = any(job.failure and job.failure.kind is FailureKind.NO_SECRET for job in status.jobs)
    return not is_known and status.next_s < now_s - _LEAVE_TO_OTHERS_S
