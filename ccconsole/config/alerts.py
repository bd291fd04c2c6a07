"""The [alerts], [mail] and [webhook] tables. Nothing is sent unless one of the last two is there."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ccconsole.config.keys import given_values, key, read_table
from ccconsole.config.spacecraft import Fleet
from ccconsole.config.toml import TomlTable, duration, file_path, list_of, one_of, switch, text, whole
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.formats.values import object_id

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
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


def _url(value: Any) -> str:
    url = text(value)
    try:
        parts = urlsplit(url)
        usable = bool(parts.hostname) and parts.port != 0 and parts.username is None
    except ValueError:
        usable = False
    if not (usable and re.fullmatch("https?://[!-~]+", url)):
        raise UsageError("expected a URL that starts with https:// or http://, with no user name or space in it")
    return url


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
    satellites: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class WebhookSettings:
    url: str = key(_url, required=True, secret=True, example='"https://hooks.example.org/conjunctions"')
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
    digest_above: int = key(whole(1, 1000), 3, "Alerts on more events or files than this go as one digest.")
    reports: bool = key(switch, True, "Write reports to reports/ for each message of an upcoming amber or red event.")
    mail: MailSettings | None = None
    webhook: WebhookSettings | None = None


def read_alerts(root: TomlTable, fleet: Fleet) -> AlertSettings:
    mail = root.child("mail")
    webhook = root.child("webhook")
    return read_table(
        root.child("alerts"),
        AlertSettings,
        mail=_mail(mail, fleet) if mail.content else None,
        webhook=read_table(webhook, WebhookSettings) if webhook.content else None,
    )


def refuse_password(table: TomlTable) -> None:
    if any(name.lower() == "password" for name in table.content):
        raise table.error("password", "a password does not belong in this file; use password_env or password_file")


def _mail(table: TomlTable, fleet: Fleet) -> MailSettings:
    refuse_password(table)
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
