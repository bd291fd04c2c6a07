"""Gives a Pc to each short notice that has sigmas, once an orbit is known for both its objects.

The result is stored as a message, which counts in place of the notice.
"""

from collections.abc import Iterator
from datetime import datetime

from ccconsole.formats.cdm.message import Message
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace


def refresh(workspace: Workspace, since: int = 0) -> Iterator[None]:
    """For the events that changed after a revision. Yields after each."""
    for row, span in workspace.store.events.awaiting_velocities(since):
        event = workspace.event_cache.event_at(row.id, span)
        for update in event.latest if event else ():
            notice = workspace.event_cache.message(update.serial) if update.awaits_velocities else None
            if notice and (made := _with_states(workspace, notice)):
                workspace.event_cache.add([made], update.redated)
        yield


def completed(paths: WorkspacePaths, now: datetime | None, message: Message) -> Message:
    """For a message that is not stored. Only a notice with sigmas opens the workspace, and any other is unchanged."""
    if any(item.state or not item.covariance for item in message.objects) or not paths.database.exists():
        return message
    return _with_states(Workspace(paths, clock(now)), message) or message


def _with_states(workspace: Workspace, notice: Message) -> Message | None:
    from ccconsole.screening.short_form import with_states  # numpy loads only when there is work for it
    from ccconsole.workspace.screening import orbits

    catalogues = [orbits.of_object(workspace, item.id, notice.tca.timestamp()) for item in notice.objects]
    return with_states(notice, catalogues)
