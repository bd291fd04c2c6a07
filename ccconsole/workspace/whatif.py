"""An event on other terms than the stored ones. Nothing is written."""

from dataclasses import replace

from ccconsole.assessment.records import Choices
from ccconsole.events.event import Event
from ccconsole.workspace.workspace import Workspace


def reassessed(workspace: Workspace, event: Event, choices: Choices) -> Event:
    """Every message of the event, assessed with these choices."""
    if choices == event.choices:
        return event
    messages = (workspace.case(event, each).message for each in event.copies)
    copies = [
        replace(each, assessment=workspace.event_cache.assess(message, choices))
        for each, message in zip(event.copies, messages, strict=True)
    ]
    return replace(event, copies=tuple(copies), choices=choices)
