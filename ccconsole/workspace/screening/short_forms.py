"""Gives a Pc to each short notice that has sigmas, once an orbit is known for both its objects.

The result is stored as a message, which counts in place of the notice.
"""

from collections.abc import Iterator

from ccconsole.events.event import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.workspace.workspace import Workspace


def refresh(workspace: Workspace, since: int = 0) -> Iterator[None]:
    """For the events that changed after a revision. Yields after each."""
    for row, span in workspace.store.events.awaiting_velocities(since):
        event = workspace.event_cache.event_at(row.id, span)
        for notice in event.latest if event else ():
            if notice.awaits_velocities and (made := _make(workspace, notice)):
                workspace.event_cache.add([made], notice.redated)
        yield


def _make(workspace: Workspace, update: Update) -> Message | None:
    from ccconsole.screening.short_form import with_states  # numpy loads only when there is work for it
    from ccconsole.workspace.screening import orbits

    notice = workspace.event_cache.message(update.serial)
    if notice is None:
        return None
    catalogues = [orbits.of_object(workspace, item.id, notice.tca.timestamp()) for item in notice.objects]
    return with_states(notice, catalogues)
