"""Who gets an alert."""

from ccconsole.config.alerts import AlertSettings, MailSettings
from ccconsole.store.outbox import Alert, Channel


def recipients(mail: MailSettings, alert: Alert) -> list[str]:
    """`to` gets everything. An alert on no one satellite goes to every list, if it is a test or `to` is empty."""
    to_every_list = not alert.objects and (not mail.to or "test" in alert.kinds)
    addresses = list(mail.to)
    for satellite, listed in mail.satellites.items():
        if to_every_list or satellite in alert.objects:
            addresses += listed
    return list(dict.fromkeys(addresses))


def destinations(settings: AlertSettings, alert: Alert) -> list[tuple[Channel, str]]:
    found = []
    if settings.mail:
        found += [(Channel.MAIL, address) for address in recipients(settings.mail, alert)]
    if settings.webhook:
        found.append((Channel.WEBHOOK, ""))
    return found
