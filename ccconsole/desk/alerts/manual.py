"""What an operator does to the outbox by hand."""

import secrets
import time

from ccconsole.desk.alerts import letters, mail, webhook
from ccconsole.desk.alerts.letters import Papers
from ccconsole.desk.alerts.network import Undelivered
from ccconsole.desk.alerts.post import Post
from ccconsole.desk.alerts.sentry import Sentry
from ccconsole.desk.desk import Desk, user_name
from ccconsole.desk.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.store.outbox import Alert, Channel


def send_test(desk: Desk) -> dict[tuple[Channel, str], str | None]:
    """Why each destination failed, or None. It bypasses the outbox, so that a failed test leaves nothing there."""
    settings = desk.config.alerts
    text = f"{user_name()} is testing the alerts of {desk.workspace.root}. No action is needed."
    alert = Alert(desk.now(), ("test",), "Test alert", text)
    results: dict[tuple[Channel, str], str | None] = dict.fromkeys(settings.destinations(alert))
    if not results:
        raise UsageError(f"there is nowhere to send it; add [mail] or [webhook] to {desk.workspace.config}")
    if settings.mail:
        addresses = settings.mail.recipients(alert)
        try:
            refused = mail.send(settings.mail, letters.letter([alert], desk, None), addresses, secrets.token_hex(12))
        except Undelivered as error:
            refused = dict.fromkeys(addresses, str(error))
        results |= {(Channel.MAIL, address): why for address, why in refused.items()}
    if settings.webhook:
        try:
            webhook.post(settings.webhook, [(None, alert)])
        except Undelivered as error:
            results[Channel.WEBHOOK, ""] = str(error)
    return results


def send_all(desk: Desk, papers: Papers) -> int:
    """For a workspace with no feed running. Returns how many deliveries were made."""
    desk.rows()
    Sentry(desk, reports=True).look()
    outcomes = (outcome for channel in Channel for outcome in Post(desk, channel, papers).round())
    return sum(len(each.deliveries) for each in outcomes if each.error is None)


def cancel(desk: Desk, address: str) -> int:
    """An address, or a whole channel by its name."""
    with desk.store.writing():
        chosen = [each for each in desk.store.outbox.waiting() if address in (each.address, each.channel)]
        if not chosen:
            raise UsageError(f"nothing waits for {quote(address)}; `ccconsole alerts` lists the outbox")
        desk.store.outbox.finish(chosen, time.time(), f"cancelled by {user_name()}")
    return len(chosen)
