"""What an operator does to the outbox by hand."""

import secrets
import time

from ccconsole.alerts import content
from ccconsole.alerts.channels import mail, webhook
from ccconsole.alerts.channels.network import Undelivered
from ccconsole.alerts.content import Papers
from ccconsole.alerts.destinations import destinations, recipients
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Dispatcher
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.store.outbox import Alert, Channel
from ccconsole.workspace.decisions import user_name
from ccconsole.workspace.workspace import Workspace


def send_test(workspace: Workspace) -> dict[tuple[Channel, str], str | None]:
    """Why each destination failed, or None. It bypasses the outbox, so that a failed test leaves nothing there."""
    settings = workspace.config.alerts
    text = f"{user_name()} is testing the alerts of {workspace.paths.root}. No action is needed."
    alert = Alert(workspace.now(), ("test",), "Test alert", text)
    results: dict[tuple[Channel, str], str | None] = dict.fromkeys(destinations(settings, alert))
    if not results:
        raise UsageError(f"there is nowhere to send it; add [mail] or [webhook] to {workspace.paths.config}")
    if settings.mail:
        addresses = recipients(settings.mail, alert)
        try:
            refused = mail.send(
                settings.mail, content.letter([alert], workspace, None), addresses, secrets.token_hex(12)
            )
        except Undelivered as error:
            refused = dict.fromkeys(addresses, str(error))
        results |= {(Channel.MAIL, address): why for address, why in refused.items()}
    if settings.webhook:
        try:
            webhook.post(settings.webhook, [(None, alert)])
        except Undelivered as error:
            results[Channel.WEBHOOK, ""] = str(error)
    return results


def send_all(workspace: Workspace, papers: Papers) -> int:
    """For a workspace with no feed running. Returns how many deliveries were made."""
    workspace.rows()
    AlertDetector(workspace, reports=True).look()
    outcomes = (outcome for channel in Channel for outcome in Dispatcher(workspace, channel, papers).round())
    return sum(len(each.deliveries) for each in outcomes if each.error is None)


def cancel(workspace: Workspace, address: str) -> int:
    """An address, or a whole channel by its name."""
    with workspace.store.writing():
        chosen = [each for each in workspace.store.outbox.waiting() if address in (each.address, each.channel)]
        if not chosen:
            raise UsageError(f"nothing waits for {quote(address)}; `ccconsole alerts` lists the outbox")
        workspace.store.outbox.finish(chosen, time.time(), f"cancelled by {user_name()}")
    return len(chosen)
