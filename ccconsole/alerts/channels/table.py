"""Every channel. To add one, write a module with a subclass of `Channel`, and list it here."""

from ccconsole.alerts.channels.base import Channel
from ccconsole.alerts.channels.mail import MailChannel
from ccconsole.alerts.channels.report import ReportChannel
from ccconsole.alerts.channels.webhook import WebhookChannel

CHANNELS: tuple[type[Channel], ...] = (MailChannel, WebhookChannel, ReportChannel)
