"""An event on other terms than the stored ones. Nothing is written."""

from dataclasses import replace

from ccconsole.desk.desk import Desk
from ccconsole.triage.assessment import Choices
from ccconsole.triage.events import Event


def reassessed(desk: Desk, event: Event, choices: Choices) -> Event:
    """Every message of the event, assessed with these choices."""
    if choices == event.choices:
        return event
    messages = (desk.case(event, each).message for each in event.copies)
    copies = [
        replace(each, assessment=desk.ledger.assess(message, choices))
        for each, message in zip(event.copies, messages, strict=True)
    ]
    return replace(event, copies=tuple(copies), choices=choices)
