"""How each provider is doing: for the header, the providers' page, alerts and `ccconsole status`."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ccconsole.config.policy import Level
from ccconsole.config.providers import ProviderSettings
from ccconsole.events.rows import EventRow
from ccconsole.providers.base import FailureKind, Provider, PullJob
from ccconsole.providers.timetable import JobFailure, ProviderState, due_times, load_state
from ccconsole.workspace.workspace import Workspace

_OVERDUE_AFTER_S = 3600.0


class JobStatus(NamedTuple):
    name: str
    success_s: float | None
    next_s: float  # infinite after a stop; zero if it has never run and is due
    failure: JobFailure | None


@dataclass(frozen=True)
class ProviderStatus:
    name: str
    title: str
    jobs: tuple[JobStatus, ...]

    @classmethod
    def of(cls, provider: Provider, jobs: list[PullJob], state: ProviderState, now_s: float) -> "ProviderStatus":
        times = due_times(provider, jobs, state, now_s)
        statuses = (
            JobStatus(job.name, state.job(job.name).success_s, times[job.name], state.job(job.name).failure)
            for job in jobs
        )
        return cls(provider.name, provider.title, tuple(statuses))

    @property
    def success_s(self) -> float | None:
        return max((job.success_s for job in self.jobs if job.success_s is not None), default=None)

    @property
    def next_s(self) -> float:
        return min(job.next_s for job in self.jobs)

    @property
    def is_stopped(self) -> bool:
        return math.isinf(self.next_s)

    @property
    def failing_since_s(self) -> float | None:
        return min((job.failure.since_s for job in self.jobs if job.failure), default=None)

    @property
    def error(self) -> str | None:
        """Each cause once. It names the jobs, unless it is that of all."""
        jobs_by_cause: dict[str, list[str]] = {}
        for job in self.jobs:
            if job.failure:
                jobs_by_cause.setdefault(job.failure.text, []).append(job.name)
        causes = [
            cause if len(names) == len(self.jobs) else f"{', '.join(names)}: {cause}"
            for cause, names in jobs_by_cause.items()
        ]
        if any(job.failure and job.failure.kind is FailureKind.STOPPED for job in self.jobs):
            causes.append(f"its rules say to stop; find the cause, then run `ccconsole pull {self.name} --retry`")
        return "; ".join(causes) or None

    def is_overdue(self, now_s: float) -> bool:
        """Whether nothing has pulled a job that was due long ago."""
        return any(job.success_s is not None and job.next_s < now_s - _OVERDUE_AFTER_S for job in self.jobs)


def providers_of(workspace: Workspace) -> list[Provider]:
    if workspace.config.providers == ProviderSettings():
        return []
    from ccconsole.providers.table import configured  # a workspace with no provider starts sooner

    return configured(workspace.config.providers)


def upcoming_reds(workspace: Workspace, now_s: float) -> list[EventRow]:
    return workspace.store.events.upcoming_at_level(Level.RED, now_s)


def provider_statuses(workspace: Workspace, now_s: float) -> tuple[ProviderStatus, ...]:
    providers = providers_of(workspace)
    reds = upcoming_reds(workspace, now_s) if providers else []
    return tuple(
        ProviderStatus.of(provider, provider.jobs(reds), load_state(workspace.store, provider), now_s)
        for provider in providers
    )
