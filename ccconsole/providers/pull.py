"""One pull from one provider: fetch what is due, save it, store it, and only then move the cursor.

Each request is recorded before it is sent, and a lock admits one process at a time. So no restart, crash or second
process can exceed a limit.
"""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ccconsole.cancellation import Cancelled, checkpoint
from ccconsole.config.network import MissingSecret
from ccconsole.errors import explain
from ccconsole.files import write_whole
from ccconsole.providers import timetable
from ccconsole.providers.base import MINUTE_S, Cursor, Download, FailureKind, Provider, PullError, PullJob
from ccconsole.providers.network import NetworkError, Unreachable
from ccconsole.providers.status import ProviderStatus, upcoming_reds
from ccconsole.providers.timetable import JobFailure, JobState, ProviderState
from ccconsole.workspace import intake
from ccconsole.workspace.ingest.inbox import InputFile, look_at
from ccconsole.workspace.ingest.storing import Receipt
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

STALLED_AFTER_S = 30 * MINUTE_S  # then a process that was suspended in a pull loses the lock
_LONGEST_WAIT_S = 2 * MINUTE_S  # for a rate limit, within a pull
_TRIES_BY_HAND = 3
_INTERRUPTED = "the last pull was interrupted"


class PullClock(NamedTuple):
    """The real time, also in a replay: a provider's limits know no other."""

    now_s: Callable[[], float] = lambda: time.time()
    sleep: Callable[[float], None] = time.sleep


REAL_TIME = PullClock()


@dataclass
class PullResult:
    status: ProviderStatus  # after the pull
    tried: list[str] = field(default_factory=list)  # the jobs
    receipts: list[Receipt] = field(default_factory=list)
    is_busy: bool = False  # another process is pulling from this provider

    @property
    def has_failed(self) -> bool:
        return self.status.is_stopped or any(job.failure and job.name in self.tried for job in self.status.jobs)


def lock_for(workspace: Workspace, name: str) -> Lock:
    return Lock(workspace.paths.root / f".pull-{name}.lock")


def pull_by_hand(
    workspace: Workspace, provider: Provider, retry: bool = False, clock: PullClock = REAL_TIME
) -> PullResult:
    """For a person at the keys, who may just have mended a password or a cable: the first tries need no pause."""
    failures = [job.failure for job in timetable.load_state(workspace.store, provider).jobs if job.failure]
    is_early = bool(failures) and all(
        failure.kind in (FailureKind.LOGIN, FailureKind.UNREACHABLE) and failure.count < _TRIES_BY_HAND
        for failure in failures
    )
    return pull(workspace, provider, lock_for(workspace, provider.name), retry or is_early, clock)


def pull(
    workspace: Workspace, provider: Provider, lock: Lock, retry: bool = False, clock: PullClock = REAL_TIME
) -> PullResult:
    """A failure of the provider is recorded, and is in the result."""
    puller = _Puller(workspace, provider, lock, clock)
    if not lock.acquire(STALLED_AFTER_S):
        return PullResult(puller.status(), is_busy=True)
    try:
        puller.recover()
        puller.run(retry)
    finally:
        lock.release()
    return PullResult(puller.status(), puller.tried, puller.receipts)


class _Puller:
    """It is also the provider's `Meter`."""

    def __init__(self, workspace: Workspace, provider: Provider, lock: Lock, clock: PullClock) -> None:
        self.tried: list[str] = []
        self.receipts: list[Receipt] = []
        self._workspace = workspace
        self._provider = provider
        self._lock = lock
        self._clock = clock
        self._folder = workspace.paths.pulled / provider.name
        self._running: str | None = None
        self._unstored: dict[Path, bool] = {}  # the files that were saved, and whether each was delimited
        self._has_download = False  # in the running job
        self._bytes = 0  # of the running job
        self._bytes_left = 0

    def status(self) -> ProviderStatus:
        return ProviderStatus.of(self._provider, self._jobs(), self._state(), self._clock.now_s())

    def recover(self) -> None:
        """Store what an interrupted pull has left, and record that as a failure."""
        if files := intake.unread_files(self._workspace, self._folder):
            self._ingest(files)
        now_s = self._clock.now_s()
        names = {job.name for job in self._jobs()}
        before = self._state()
        state = timetable.with_clock_corrected(before, now_s)
        for job in state.jobs:
            if job.name not in names and (job.failure or job.is_running):
                state = state.with_job(replace(job, failure=None, is_running=False))
            elif job.is_running:
                state = state.with_job(_failed(job, PullError(FailureKind.INCOMPLETE, _INTERRUPTED), now_s))
        if state != before:
            self._change(lambda _: state)

    def run(self, retry: bool) -> None:
        if not (due := self._due(retry)):
            return
        try:
            self._provider.secret()
        except MissingSecret as error:
            self._fail(due, _as_pull_error(error))
            return
        is_healthy = False
        try:
            is_healthy = self._run_connected(retry)
        finally:
            self._provider.close(is_healthy)

    def before_request(self) -> None:
        while (wait_s := timetable.request_allowed_s(self._provider, self._state()) - self._clock.now_s()) > 0:
            if wait_s > _LONGEST_WAIT_S:
                raise PullError(FailureKind.THROTTLED, "one more request would exceed the hourly limit", wait_s)
            checkpoint()
            self._clock.sleep(min(wait_s, 1.0))
        self._keep_lock()
        now_s = self._clock.now_s()

        def record(state: ProviderState) -> ProviderState:
            if self._running:
                state = state.with_job(replace(state.job(self._running), asked_s=now_s))
            return timetable.with_request(self._provider, state, now_s)

        self._change(record)
        self._bytes_left = (self._provider.daily_bytes or 0) - self._state().bytes_today(now_s)

    def count_bytes(self, size: int) -> None:
        self._bytes += size
        if self._bytes > self._bytes_left:
            raise PullError(FailureKind.INCOMPLETE, "the download would exceed the daily volume; pull less")

    def _run_connected(self, retry: bool) -> bool:
        """Returns whether all went well."""
        try:
            self._provider.connect(self)
        except (PullError, NetworkError, MissingSecret) as error:
            self._fail(self._due(retry), _as_login_error(error))
            return False
        is_healthy = True
        while due := self._due(retry):  # afresh, since one job can cover another, or use up the daily volume
            if failure := self._run_job(due[0]):
                is_healthy = False
                if timetable.concerns_all_jobs(failure.kind):
                    break
        return is_healthy

    def _run_job(self, job: PullJob) -> PullError | None:
        before = self._state().job(job.name)
        started_s = self._clock.now_s()
        self.tried.append(job.name)
        self._change_job(job.name, lambda state: replace(state, asked_s=started_s, is_running=True))
        self._running = job.name
        self._has_download = False
        self._bytes = 0
        failure = None
        try:
            self._fetch(job, before.cursor, started_s)
        except Cancelled:
            raise
        except Exception as error:
            failure = _as_pull_error(error)
        finally:
            self._running = None
        self._finish(before, failure)
        return failure

    def _fetch(self, job: PullJob, cursor: str | None, now_s: float) -> None:
        try:
            for item in job.fetch(cursor, now_s):
                if isinstance(item, Download):
                    self._save(item)
                else:
                    self._store()
                    self._move_cursor(job.name, item)
        except (PullError, NetworkError):
            self._store()  # the pages that came before it
            raise
        self._store()

    def _move_cursor(self, name: str, cursor: Cursor) -> None:
        self._change_job(name, lambda state: replace(state, cursor=cursor.value))

    def _finish(self, before: JobState, failure: PullError | None) -> None:
        now_s = self._clock.now_s()
        counts = failure is None or self._has_download or failure.kind is FailureKind.INCOMPLETE
        covered = [] if failure else [job.name for job in self._jobs() if job.covered_by == before.name]

        def record(state: ProviderState) -> ProviderState:
            for name in covered:
                state = state.with_job(replace(state.job(name), success_s=now_s, failure=None))
            job = replace(state.job(before.name), asked_s=now_s if counts else before.asked_s, is_running=False)
            if self._bytes:
                job = replace(job, size=max(self._bytes, job.size if failure else 0))
                state = replace(state, usage=(*state.usage[:-1], replace(state.usage[-1], size=self._bytes)))
            job = _failed(job, failure, now_s) if failure else replace(job, success_s=now_s, failure=None)
            return state.with_job(job)

        self._change(record)

    def _fail(self, jobs: list[PullJob], error: PullError) -> None:
        now_s = self._clock.now_s()
        for job in jobs:
            self.tried.append(job.name)
            self._change_job(job.name, lambda state: _failed(state, error, now_s))

    def _save(self, download: Download) -> None:
        self._has_download = True
        self._keep_lock()
        path = self._folder / download.name
        write_whole(path, download.data)
        self._unstored[path] = download.is_delimited

    def _store(self) -> None:
        """A rejection in a reply that does not mark its end means that the connection may have closed too early."""
        saved = self._unstored
        self._unstored = {}
        if not saved:
            return
        receipts = self._ingest([look_at(str(path)) for path in saved])
        cut = [receipt for receipt in receipts if receipt.rejections and not saved[Path(receipt.file.path)]]
        if cut:
            text = f"the reply seems to be cut short: {cut[0].rejections[-1].cause}"
            for receipt in cut:  # its good records are stored, and the rest is asked for again
                receipt.rejections.clear()
                with suppress(FileNotFoundError):
                    os.unlink(receipt.file.path)
            intake.forget_files(self._workspace)
            raise PullError(FailureKind.INCOMPLETE, text)

    def _ingest(self, files: list[InputFile]) -> list[Receipt]:
        receipts = []
        for written in intake.ingest_files(self._workspace, files):
            receipts += written
            checkpoint()
            self._keep_lock()
        self.receipts += receipts
        return receipts

    def _keep_lock(self) -> None:
        if not self._lock.acquire(STALLED_AFTER_S):
            raise Cancelled

    def _jobs(self) -> list[PullJob]:
        return self._provider.jobs(upcoming_reds(self._workspace, self._clock.now_s()))

    def _due(self, retry: bool) -> list[PullJob]:
        now_s = self._clock.now_s()
        jobs = self._jobs()
        times = timetable.due_times(self._provider, jobs, self._state(), now_s, retry)
        return [job for job in jobs if times[job.name] <= now_s and job.name not in self.tried]

    def _state(self) -> ProviderState:
        return timetable.load_state(self._workspace.store, self._provider)

    def _change(self, change: Callable[[ProviderState], ProviderState]) -> None:
        with self._workspace.store.writing():
            timetable.save_state(self._workspace.store, self._provider, change(self._state()))

    def _change_job(self, name: str, change: Callable[[JobState], JobState]) -> None:
        self._change(lambda state: state.with_job(change(state.job(name))))


def _failed(job: JobState, error: PullError, now_s: float) -> JobState:
    earlier = job.failure
    since_s = earlier.since_s if earlier else now_s
    count = earlier.count + 1 if earlier and earlier.kind is error.kind else 1
    failure = JobFailure(error.kind, str(error), since_s, now_s, count, error.least_pause_s)
    return replace(job, failure=failure, is_running=False)


def _as_pull_error(error: Exception) -> PullError:
    if isinstance(error, PullError):
        return error
    if isinstance(error, MissingSecret):
        return PullError(FailureKind.NO_SECRET, str(error))
    if isinstance(error, Unreachable):
        return PullError(FailureKind.UNREACHABLE, str(error))
    return PullError(FailureKind.INCOMPLETE, str(error) if isinstance(error, NetworkError) else explain(error))


def _as_login_error(error: Exception) -> PullError:
    """No data has been asked for yet, and no job can run."""
    failure = _as_pull_error(error)
    if timetable.concerns_all_jobs(failure.kind):
        return failure
    return PullError(FailureKind.UNREACHABLE, str(failure), failure.least_pause_s)
