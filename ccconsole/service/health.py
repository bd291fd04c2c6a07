"""Whether a workspace is well: what `ccconsole status` prints, and what the ping rests on."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from ccconsole.files import write_whole
from ccconsole.formats.text import clean
from ccconsole.providers.status import ProviderStatus, provider_statuses
from ccconsole.views import formatting as fmt
from ccconsole.views.providers import failure_line, next_line
from ccconsole.workspace import intake
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

STALLED_AFTER_S = 120.0  # with no cycle for so long, `watch` counts as stalled
_STUCK_AFTER_S = 600.0  # for a file in the inbox, or an alert that nothing has tried to send


class HealthCheck(NamedTuple):
    name: str
    is_well: bool
    text: str


def watch_lock(workspace: Workspace) -> Lock:
    """`watch` has it while it runs."""
    return Lock(workspace.paths.root / ".watch.lock")


def record_cycle(workspace: Workspace, time_s: float, problem: str | None) -> None:
    write_whole(_cycle_file(workspace), json.dumps({"time_s": time_s, "problem": problem}).encode())


def all_checks(workspace: Workspace, now_s: float, expects_watch: bool) -> list[HealthCheck]:
    watch = [_watch(workspace, now_s)] if expects_watch else []
    return [*watch, _inbox(workspace, now_s), *checks_within_watch(workspace, now_s)]


def checks_within_watch(workspace: Workspace, now_s: float) -> Iterator[HealthCheck]:
    """Those that a running `watch` does not know from its own cycle."""
    yield _feed(workspace, now_s)
    for status in provider_statuses(workspace, now_s):
        yield _provider(status, now_s)
    yield _outbox(workspace, now_s)


def _cycle_file(workspace: Workspace) -> Path:
    return workspace.paths.root / ".watch.json"


def _watch(workspace: Workspace, now_s: float) -> HealthCheck:
    try:
        cycle = json.loads(_cycle_file(workspace).read_bytes())
        time_s = float(cycle["time_s"])
        problem = cycle["problem"]
        when = _moment(time_s)
    except FileNotFoundError:
        return HealthCheck("watch", workspace.config.alerts.ping is None, "it has never run in this workspace")
    except (OSError, ValueError, TypeError, KeyError, OverflowError):
        return HealthCheck("watch", False, f"{_cycle_file(workspace)} cannot be read")
    if not watch_lock(workspace).is_taken():
        return HealthCheck("watch", False, f"it is not running; its last cycle was at {when}")
    if abs(now_s - time_s) > STALLED_AFTER_S:
        return HealthCheck("watch", False, f"it is stalled, or its disk is full; its last cycle was at {when}")
    return HealthCheck("watch", not problem, clean(str(problem or "it is running")))


def _inbox(workspace: Workspace, now_s: float) -> HealthCheck:
    if not workspace.paths.inbox.is_dir():
        return HealthCheck("inbox", False, "the folder is missing: nothing can arrive")
    unread = intake.unread_files(workspace, workspace.paths.inbox)
    if stuck := [file for file in unread if file.changed_s < now_s - _STUCK_AFTER_S]:
        return HealthCheck("inbox", False, f"{fmt.count(len(stuck), 'file')} unread for over 10 min")
    return HealthCheck("inbox", True, f"{len(unread)} unread, {len(workspace.rejections())} rejected")


def _feed(workspace: Workspace, now_s: float) -> HealthCheck:
    last_s = workspace.view().last_message_s()
    if last_s is None:
        return HealthCheck("feed", True, "no message has come yet")
    age = fmt.duration(max(now_s - last_s, 0.0))
    if workspace.is_quiet(last_s):
        return HealthCheck("feed", False, f"it is quiet: no new message for {age}")
    return HealthCheck("feed", True, f"the last new message came {age} ago")


def _provider(status: ProviderStatus, now_s: float) -> HealthCheck:
    if status.error:
        return HealthCheck(status.name, False, f"{failure_line(status)}. {next_line(status, now_s)}".strip())
    if status.success_s is None:
        return HealthCheck(status.name, False, "nothing has been pulled yet")
    if status.is_overdue(now_s):
        return HealthCheck(status.name, False, "a pull is over an hour late")
    return HealthCheck(status.name, True, f"pulled at {_moment(status.success_s)}. {next_line(status, now_s)}")


def _outbox(workspace: Workspace, now_s: float) -> HealthCheck:
    outbox = workspace.store.outbox
    if failures := outbox.failures():
        waiting = sum(failure.deliveries for failure in failures)
        return HealthCheck("outbox", False, f"{waiting} not delivered: {failures[0]}")
    deliveries = outbox.waiting()
    times_s = [delivery.alert.time.timestamp() for delivery in deliveries if delivery.alert]
    if stuck := [time_s for time_s in times_s if time_s < now_s - _STUCK_AFTER_S]:
        return HealthCheck("outbox", False, f"{len(stuck)} not tried for over 10 min; `ccconsole alerts --send` tries")
    return HealthCheck("outbox", True, f"{len(deliveries)} waiting")


def _moment(time_s: float) -> str:
    return fmt.moment(datetime.fromtimestamp(time_s, UTC))
