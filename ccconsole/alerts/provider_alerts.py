"""The alerts on providers: when a failure has lasted or a provider is stopped, and when it works again."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime

from ccconsole.alerts import marks
from ccconsole.alerts.marks import Mark, ProviderMark
from ccconsole.providers.status import ProviderStatus, provider_statuses
from ccconsole.store.outbox import Alert, AlertKind
from ccconsole.workspace.workspace import Workspace


def provider_findings(
    workspace: Workspace, known: Mapping[str, Mark]
) -> Iterator[tuple[str, ProviderMark | None, Alert | None]]:
    """For each provider, its key, the mark that it should have, and the alert for a change to that mark."""
    now = workspace.now()
    for status in () if workspace.is_replay else provider_statuses(workspace, now.timestamp()):
        key = marks.provider_key(status.name)
        since_s = status.failing_since_s
        if since_s is None:
            if key in known and status.success_s is None:  # its account was changed, and has not been tried yet
                yield key, ProviderMark(), None
            else:
                yield key, None, _recovery(status, now, key)
        elif status.is_stopped or key in known or now.timestamp() - since_s >= workspace.config.alerts.failing_after_s:
            yield key, ProviderMark(status.is_stopped), _failure(status, since_s, now, key)


def _failure(status: ProviderStatus, since_s: float, now: datetime, key: str) -> Alert:
    title = f"{status.title} is {'stopped' if status.is_stopped else 'failing'}"
    text = f"New data may be missing since {datetime.fromtimestamp(since_s, UTC):%Y-%m-%d %H:%M}Z: {status.error}."
    return Alert(now, (AlertKind.PROVIDER,), title, text, subject=key)


def _recovery(status: ProviderStatus, now: datetime, key: str) -> Alert:
    kinds = (AlertKind.PROVIDER, AlertKind.RECOVERED)
    return Alert(now, kinds, f"{status.title} works again", "Its last pull succeeded.", subject=key)
