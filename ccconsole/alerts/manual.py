"""What an operator does with `ccconsole alerts`: send a test, send what waits, or cancel it."""

import time

from ccconsole.alerts.channels.table import CHANNELS
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher, routes
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.store.outbox import Alert, AlertKind, Delivery
from ccconsole.workspace.decisions import user_name
from ccconsole.workspace.workspace import Workspace


def send_test(workspace: Workspace) -> dict[tuple[str, str], str | None]:
    """For each channel and address, why the test failed, or None. It leaves nothing in the outbox."""
    text = f"{user_name()} is testing the alerts of {workspace.paths.root}. No action is needed."
    alert = Alert(workspace.now(), (AlertKind.TEST,), "Test alert", text)
    errors: dict[tuple[str, str], str | None] = {}
    for kind in CHANNELS:
        channel = kind(workspace, time.time)
        deliveries = [Delivery(0, channel.name, address, alert=alert) for address in channel.addresses(alert)]
        if deliveries:
            by_address = {one.address: result.error for result in channel.send(deliveries) for one in result.deliveries}
            errors |= {(channel.name, delivery.address): by_address[delivery.address] for delivery in deliveries}
    if not errors:
        raise UsageError(f"there is nowhere to send it; add [mail] or [webhook] to {workspace.paths.config}")
    return errors


def send_all(workspace: Workspace) -> int:
    """Raise what is due and try all that waits, for a workspace with no service. Returns the deliveries made."""
    workspace.rows()
    AlertDetector(workspace).detect()
    delivered = 0
    for channel, address in routes(workspace, CHANNELS):
        dispatcher = Dispatcher(workspace, channel, address=address)
        delivered += sum(len(result.deliveries) for result in dispatcher.deliver() if result.error is None)
        dispatcher.tidy_if_due()
    return delivered


def cancel(workspace: Workspace, address: str) -> int:
    """Give up what waits for an address, or for a whole channel by its name. Returns the number of deliveries."""
    outbox = workspace.store.outbox
    with workspace.store.writing():
        chosen = [delivery for delivery in outbox.waiting() if address in (delivery.address, delivery.channel)]
        if not chosen:
            raise UsageError(f"nothing waits for {quote(address)}; `ccconsole alerts` lists the outbox")
        outbox.finish(chosen, time.time(), f"cancelled by {user_name()}")
    return len(chosen)
