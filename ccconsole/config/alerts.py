"""The [alerts] table, and those of mail, webhooks and the ping. Nothing is sent without one of the latter."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from ccconsole.config.keys import given_values, key, read_table
from ccconsole.config.network import is_secure, refuse_secret, web_url
from ccconsole.config.spacecraft import Fleet
from ccconsole.config.toml import TomlTable, duration, file_path, list_of, one_of, switch, text, whole
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.formats.values import object_id

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_SHORTEST_PING_S = 15  # monitors take about five pings a minute
_MAILBOX = re.compile(r"[\w.!#$%&'*+/=^`{|}~-]+@[\w-]+(\.[\w-]+)*", re.ASCII)


def _host(value: Any) -> str:
    if not re.fullmatch(r"[\w.-]+|[0-9a-f]*:[0-9a-f:]*:[0-9a-f]*", host := text(value)):
        raise UsageError(f"{quote(host)} is not a host name; the port has a key of its own")
    return host


def _mailbox(value: Any) -> str:
    if not _MAILBOX.fullmatch(address := text(value)):
        raise UsageError(f"{quote(address)} is not a plain address such as ops@example.org")
    return address


def _mailboxes(value: Any) -> tuple[str, ...]:
    written = ",".join(list_of(text)(value))
    return tuple(_mailbox(address) for address in re.split("[,;]", written) if address.strip())


def _ping_interval(value: Any) -> float:
    if (seconds := duration(value)) < _SHORTEST_PING_S:
        raise UsageError(f'expected "{_SHORTEST_PING_S}s" or more')
    return seconds


class AttachmentKind(StrEnum):
    XLSX = "xlsx"
    HTML = "html"
    PLOT = "plot"


@dataclass(frozen=True)
class MailSettings:
    server: str = key(_host, required=True, example='"smtp.example.org"')
    sender: str = key(_mailbox, required=True, example='"ccconsole@example.org"', name="from")
    port: int = key(whole(1, 65535), 587)
    security: str = key(one_of({name: name for name in _PORTS}), "starttls", 'It is "starttls", "tls" or "none".')
    user: str | None = key(text, example='"ccconsole"')
    password_env: str = key(text, "CCCONSOLE_MAIL_PASSWORD", "The password is in this variable, or in password_file.")
    password_file: Path | None = key(file_path)
    ca_file: Path | None = key(file_path)
    to: tuple[str, ...] = key(
        _mailboxes,
        [],
        "Who gets every alert.",
        example='["duty@example.org"]',
    )
    every_message: bool = key(switch, False, "Also send a mail for each message of an upcoming event, at any level.")
    attach: tuple[AttachmentKind, ...] = key(
        list_of(one_of({kind.value: kind for kind in AttachmentKind})),
        ["xlsx", "html", "plot"],
        "What a mail on one event comes with: the spreadsheet, the page, and the B-plane plot as SVG.",
    )
    satellites: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class WebhookFormat(StrEnum):
    JSON = "json"
    TEXT = "text"
    SLACK = "slack"
    TEAMS = "teams"
    PAGERDUTY = "pagerduty"


@dataclass(frozen=True)
class WebhookSettings:
    url: str = key(web_url, required=True, secret=True, example='"https://hooks.example.org/conjunctions"')
    format: WebhookFormat = key(
        one_of({format.value: format for format in WebhookFormat}),
        "json",
        'It is "json", "text", "slack", "teams" or "pagerduty".',
    )
    routing_key_env: str = key(
        text, "CCCONSOLE_PAGERDUTY_KEY", "PagerDuty's routing key is in this variable, or in routing_key_file."
    )
    routing_key_file: Path | None = key(file_path)
    ca_file: Path | None = key(file_path)


@dataclass(frozen=True)
class PingSettings:
    url: str = key(web_url, required=True, secret=True, example='"https://monitor.example.org/your-check"')
    fail_url: str | None = key(web_url, secret=True)
    every_s: float = key(_ping_interval, "1min", name="every")
    ca_file: Path | None = key(file_path)


@dataclass(frozen=True)
class AlertSettings:
    deadline_warning_s: float = key(
        duration,
        "2h",
        "How long before the decision is due an undecided event raises an alert.",
        name="deadline_warning",
    )
    quiet_after_s: float = key(
        duration, "12h", 'Warn when no new message has come for this long. "0h" is off.', name="quiet_after"
    )
    failing_after_s: float = key(
        duration, "1h", "Warn when pulls from a provider have failed for this long.", name="failing_after"
    )
    digest_above: int = key(whole(1, 1000), 3, "Alerts on more events or files than this go as one digest.")
    reports: bool = key(switch, True, "Write reports to reports/ for each message of an upcoming amber or red event.")
    keep_reports_s: float = key(
        duration, "90d", 'Then those reports are removed. "0d" keeps them for ever.', name="keep_reports"
    )
    mail: MailSettings | None = None
    webhooks: Mapping[str, WebhookSettings] = field(default_factory=dict)  # by name; that of [webhook] is empty
    ping: PingSettings | None = None


def read_alerts(root: TomlTable, fleet: Fleet) -> AlertSettings:
    mail = root.child("mail")
    ping = root.child("ping")
    return read_table(
        root.child("alerts"),
        AlertSettings,
        mail=_mail(mail, fleet) if mail.content else None,
        webhooks=_webhooks(root),
        ping=read_table(ping, PingSettings) if ping.content else None,
    )


def _webhooks(root: TomlTable) -> dict[str, WebhookSettings]:
    named = root.child("webhooks")
    tables = {"": root.child("webhook")} if root.child("webhook").content else {}
    for name, table in named.children().items():
        if not re.fullmatch(r"[\w-]{1,40}", name, re.ASCII):
            raise named.error(name, "expected a short name of letters, digits, - and _")
        tables[name] = table
    return {name: _webhook(table) for name, table in tables.items()}


def _webhook(table: TomlTable) -> WebhookSettings:
    refuse_secret(table, "routing_key")
    webhook = read_table(table, WebhookSettings)
    if webhook.format is WebhookFormat.PAGERDUTY and not is_secure(webhook.url):
        raise table.error("url", "a routing key is never sent in the clear; use https://")
    return webhook


def _mail(table: TomlTable, fleet: Fleet) -> MailSettings:
    refuse_secret(table)
    given = given_values(table, MailSettings, ["satellites"])
    mail = MailSettings(**given, satellites=_satellite_lists(table.child("satellites"), fleet))
    if not mail.to and not any(mail.satellites.values()):
        raise table.own_error("it names nobody; give to, or lists in [mail.satellites]")
    if mail.user and mail.security == "none":
        raise table.error("security", 'a password is never sent in the clear; use "starttls" or "tls"')
    if not mail.user and given.keys() & {"password_env", "password_file"}:
        raise table.own_error("a password needs its user")
    return replace(mail, port=given.get("port", _PORTS[mail.security]))


def _satellite_lists(table: TomlTable, fleet: Fleet) -> dict[str, tuple[str, ...]]:
    addresses = table.read({name.lower(): _mailboxes for name in table.content})
    lists: dict[str, tuple[str, ...]] = {}
    for name in table.content:
        satellite = object_id(name)
        if not satellite.isdecimal() and satellite not in fleet:
            raise table.error(name, "this is no catalogue number, so the list would get no alert; put the number here")
        lists[satellite] = lists.get(satellite, ()) + addresses[name.lower()]
    return lists
