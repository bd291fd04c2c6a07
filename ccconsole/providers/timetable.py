"""What the store keeps of each provider, and when each of its jobs is next due."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import assert_never

from ccconsole.providers.base import DAY_S, HOUR_S, MINUTE_S, FailureKind, Provider, PullJob
from ccconsole.store import codec
from ccconsole.store.store import Store

_HALF_HOUR_MARGIN_S = 3 * MINUTE_S
_FIRST_PAUSE_S = 5 * MINUTE_S
_MOST_DOUBLINGS = 20
_CLOCK_TOLERANCE_S = 5 * MINUTE_S
_SIZE_MARGIN = 1.1  # a file grows from one download to the next


@dataclass(frozen=True)
class JobFailure:
    kind: FailureKind
    text: str
    since_s: float  # the first of the failures in a row
    last_s: float
    count: int = 1
    least_pause_s: float = 0.0  # as the server asked


@dataclass(frozen=True)
class JobState:
    name: str
    asked_s: float | None = None  # the last request that the server may have answered with data
    success_s: float | None = None
    cursor: str | None = None
    failure: JobFailure | None = None
    is_running: bool = False  # it stays set if the process is killed
    size: int = 0  # in bytes, of the last download, where the provider limits the volume


@dataclass(frozen=True)
class Usage:
    """One request, written before it is sent."""

    time_s: float
    size: int = 0


@dataclass(frozen=True)
class ProviderState:
    account: str
    jobs: tuple[JobState, ...] = ()
    usage: tuple[Usage, ...] = ()

    def job(self, name: str) -> JobState:
        return next((job for job in self.jobs if job.name == name), JobState(name))

    def with_job(self, changed: JobState) -> "ProviderState":
        return replace(self, jobs=(*(job for job in self.jobs if job.name != changed.name), changed))

    def bytes_today(self, now_s: float) -> int:
        return sum(request.size for request in self.usage if request.time_s > now_s - DAY_S)


def load_state(store: Store, provider: Provider) -> ProviderState:
    """With another account, the cursors and the failures end. The limits still apply: the server may be the same."""
    text = store.fact(f"provider {provider.name}")
    state = codec.loads(ProviderState, text) if text else ProviderState(provider.account)
    if state.account == provider.account:
        return state
    jobs = tuple(JobState(job.name, job.asked_s, size=job.size) for job in state.jobs)
    return ProviderState(provider.account, jobs, state.usage)


def save_state(store: Store, provider: Provider, state: ProviderState) -> None:
    store.set_fact(f"provider {provider.name}", codec.dumps(state))


def with_clock_corrected(state: ProviderState, now_s: float) -> ProviderState:
    """Times from a clock that ran ahead count as now. Their cursors end, since they would skip messages."""
    latest_s = now_s + _CLOCK_TOLERANCE_S
    for job in state.jobs:
        if max(job.asked_s or 0.0, job.success_s or 0.0, job.failure.last_s if job.failure else 0.0) > latest_s:
            failure = job.failure and replace(job.failure, since_s=min(job.failure.since_s, now_s), last_s=now_s)
            state = state.with_job(JobState(job.name, now_s, failure=failure, size=job.size))
    usage = (replace(request, time_s=now_s) if request.time_s > latest_s else request for request in state.usage)
    return replace(state, usage=tuple(usage))


def concerns_all_jobs(kind: FailureKind) -> bool:
    return kind not in (FailureKind.REFUSED, FailureKind.INCOMPLETE)


def due_times(
    provider: Provider, jobs: Sequence[PullJob], state: ProviderState, now_s: float, retry: bool = False
) -> dict[str, float]:
    """For each job, when it may next run: at most `now_s` if it is due, and infinite after a stop.

    `retry` ends the pauses after failures, except after a throttle. It ends no published limit.
    """
    pause_ends = {job.name: _pause_end_s(job, state.job(job.name).failure, retry) for job in jobs}
    failures = {job.name: failure for job in jobs if (failure := state.job(job.name).failure)}
    shared_end_s = max(
        (pause_ends[name] for name, failure in failures.items() if concerns_all_jobs(failure.kind)), default=0.0
    )
    times = {}
    for job in jobs:
        interval_end_s = _interval_end_s(job, state) if job.is_limit or job.name not in failures else 0.0
        volume_end_s = _volume_allows_s(provider, state, state.job(job.name).size)
        due_s = max(interval_end_s, pause_ends[job.name], shared_end_s, volume_end_s)
        times[job.name] = _off_the_half_hours(due_s, now_s) if job.avoids_half_hours else due_s
    return times


def request_allowed_s(provider: Provider, state: ProviderState) -> float:
    """When the rate limits allow one more request."""
    times = sorted(request.time_s for request in state.usage)
    full = [limit for limit in provider.rate_limits if len(times) >= limit.requests]
    return max((times[-limit.requests] + limit.within_s for limit in full), default=0.0)


def with_request(provider: Provider, state: ProviderState, now_s: float) -> ProviderState:
    kept_s = DAY_S if provider.daily_bytes else max(limit.within_s for limit in provider.rate_limits)
    recent = (request for request in state.usage if request.time_s > now_s - kept_s)
    return replace(state, usage=(*recent, Usage(now_s)))


def _interval_end_s(job: PullJob, state: ProviderState) -> float:
    asked = [state.job(name).asked_s for name in (job.name, job.covered_by) if name]
    return max((asked_s + job.every_s for asked_s in asked if asked_s is not None), default=0.0)


def _pause_end_s(job: PullJob, failure: JobFailure | None, retry: bool) -> float:
    """The pause doubles with each failure in a row."""
    if failure is None or (retry and failure.kind is not FailureKind.THROTTLED):
        return 0.0
    longest_s = max(job.every_s, HOUR_S)
    match failure.kind:
        case FailureKind.NO_SECRET:
            return 0.0
        case FailureKind.STOPPED:
            return math.inf
        case FailureKind.UNREACHABLE | FailureKind.INCOMPLETE:
            first_s = _FIRST_PAUSE_S
            longest_s = HOUR_S
        case FailureKind.LOGIN | FailureKind.REFUSED:
            first_s = HOUR_S if job.is_limit else _FIRST_PAUSE_S
        case FailureKind.THROTTLED:
            first_s = HOUR_S
        case _:
            assert_never(failure.kind)
    pause_s = min(first_s * 2.0 ** min(failure.count - 1, _MOST_DOUBLINGS), longest_s)
    return failure.last_s + max(pause_s, failure.least_pause_s)


def _volume_allows_s(provider: Provider, state: ProviderState, size: int) -> float:
    """When a download of about this size fits into the provider's daily volume."""
    if provider.daily_bytes is None:
        return 0.0
    total = size * _SIZE_MARGIN
    for request in reversed(state.usage):
        total += request.size
        if total >= provider.daily_bytes:
            return request.time_s + DAY_S
    return 0.0


def _off_the_half_hours(due_s: float, now_s: float) -> float:
    """Space-Track asks clients to keep away from :00 and :30, when it is busiest."""
    time_s = max(due_s, now_s)
    into_busy_s = (time_s + _HALF_HOUR_MARGIN_S) % (HOUR_S / 2)
    return time_s - into_busy_s + 2 * _HALF_HOUR_MARGIN_S if into_busy_s < 2 * _HALF_HOUR_MARGIN_S else due_s
