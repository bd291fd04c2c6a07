"""Opens a stored event as a Case. Importing this module does not load numpy."""

from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.assessment.records import Choices
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case


def open_case(workspace: Workspace, event: Event, update: Update | None = None, at: datetime | None = None) -> "Case":
    """The event, on this message or on the one that sets its level. With `at`, its neighbours are as known then."""
    from ccconsole.workspace.case import Case  # numpy and scipy load only when there is work for them

    update = update or event.governing
    message = workspace.event_cache.message_of(update)
    if message is None:
        raise UsageError(f"message {update.assessment.message_id} has just been replaced; try again")
    schedules = workspace.view(at).schedules
    return Case(event, update, message, workspace.file_of(update), workspace.config, schedules, workspace)


def reassessed(workspace: Workspace, event: Event, choices: Choices) -> Event:
    """Every message of the event, assessed with these choices. Nothing is written."""
    if choices == event.choices:
        return event
    messages = (open_case(workspace, event, copy).message for copy in event.copies)
    copies = [
        replace(copy, assessment=copy.dated(workspace.event_cache.assess(message, choices)), on_schedule=None)
        for copy, message in zip(event.copies, messages, strict=True)
    ]
    received = replace(event, copies=tuple(copies), choices=choices, burns=(), warning=None)
    return workspace.view().on_schedule(received)
