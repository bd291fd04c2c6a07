"""The [alerts], [mail] and [webhook] tables of ccconsole.toml. Nothing is sent unless one of the last two is there."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ccconsole.config.spacecraft import duration
from ccconsole.config.toml import Reader, TomlTable, list_of, one_of, switch, text
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.formats.values import object_id
from ccconsole.store.outbox import Alert, Channel

TABLES = ("alerts", "mail", "webhook")
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_MAILBOX = re.compile(r"[\w.!#$%&'*+/=^`{|}~-]+@[\w-]+(\.[\w-]+)*", re.ASCII)


@dataclass(frozen=True)
class MailSettings:
    server: str
    sender: str
    port: int
    security: str = "starttls"
    user: str | None = None
    password_env: str = "CCCONSOLE_MAIL_PASSWORD"
    password_file: Path | None = None
    ca_file: Path | None = None
    to: tuple[str, ...] = ()
    satellites: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def recipients(self, alert: Alert) -> list[str]:
        """`to` gets everything. What concerns no one satellite goes to every list, if it is a test or `to` is empty."""
        everyone = not alert.objects and (not self.to or "test" in alert.kinds)
        lists = [each for key, each in self.satellites.items() if everyone or key in alert.objects]
        return list(dict.fromkeys(address for each in (self.to, *lists) for address in each))


@dataclass(frozen=True)
class WebhookSettings:
    url: str = field(repr=False)
    ca_file: Path | None = None


@dataclass(frozen=True)
class AlertSettings:
    deadline_warning_s: float = 2 * 3600.0
    quiet_after_s: float = 12 * 3600.0
    digest_above: int = 3
    reports: bool = True
    mail: MailSettings | None = None
    webhook: WebhookSettings | None = None

    def destinations(self, alert: Alert) -> list[tuple[Channel, str]]:
        mails = [(Channel.MAIL, address) for address in self.mail.recipients(alert)] if self.mail else []
        return mails + [(Channel.WEBHOOK, "")] * bool(self.webhook)


def read(root: TomlTable) -> AlertSettings:
    keys = {"deadline_warning": duration, "quiet_after": duration, "digest_above": _whole(1000), "reports": switch}
    given = root.child("alerts").read(keys)
    values = {f"{key}_s" if keys[key] is duration else key: value for key, value in given.items()}
    return AlertSettings(**values, mail=_mail(root), webhook=_webhook(root))


def _mail(root: TomlTable) -> MailSettings | None:
    table = root.child("mail")
    if not table.content:
        return None
    given = table.read(
        {
            **dict.fromkeys(("user", "password_env"), text),
            **dict.fromkeys(("password_file", "ca_file"), _file(root)),
            "server": _host,
            "port": _whole(65535),
            "security": one_of({name: name for name in _PORTS}),
            "from": _mailbox,
            "to": _mailboxes,
            "satellites": None,
            "password": _no_password,
        }
    )
    lists = table.child("satellites")
    satellites = dict[str, tuple[str, ...]]()
    for key, addresses in lists.read({key.lower(): _mailboxes for key in lists.content}).items():
        written = object_id(next(each for each in lists.content if each.lower() == key))
        if not written.isdecimal() and written not in map(object_id, root.child("satellites").content):
            raise lists.error(key, "this is no catalogue number, so the list would get no alert; put the number here")
        satellites[written] = satellites.get(written, ()) + addresses
    security = given.get("security", "starttls")
    if missing := [key for key in ("server", "from") if key not in given]:
        raise root.error("mail", f"{' and '.join(missing)} must be given")
    if not given.get("to") and not any(satellites.values()):
        raise root.error("mail", "it names nobody; give to, or lists in [mail.satellites]")
    if "user" in given and security == "none":
        raise table.error("security", 'a password is never sent in the clear; use "starttls" or "tls"')
    if "user" not in given and given.keys() & {"password_env", "password_file"}:
        raise root.error("mail", "a password needs its user")
    return MailSettings(
        sender=given.pop("from"), port=given.pop("port", _PORTS[security]), satellites=satellites, **given
    )


def _webhook(root: TomlTable) -> WebhookSettings | None:
    given = root.child("webhook").read({"url": _url, "ca_file": _file(root)})
    if given and "url" not in given:
        raise root.error("webhook", "url must be given")
    return WebhookSettings(**given) if given else None


def _whole(most: int) -> Reader:
    def read(value: Any) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", str(value).strip()) or not 1 <= int(value) <= most:
            raise UsageError(f"expected a whole number from 1 to {most}")
        return int(value)

    return read


def _file(root: TomlTable) -> Reader:
    return lambda value: root.path.parent / Path(text(value)).expanduser()


def _host(value: Any) -> str:
    if not re.fullmatch(r"[\w.-]+|[0-9a-f]*:[0-9a-f:]*:[0-9a-f]*", host := text(value)):
        raise UsageError(f"{quote(host)} is not a host name; the port has a key of its own")
    return host


def _mailbox(value: Any) -> str:
    if not _MAILBOX.fullmatch(address := text(value)):
        raise UsageError(f"{quote(address)} is not a plain address such as ops@example.org")
    return address


def _mailboxes(value: Any) -> tuple[str, ...]:
    return tuple(_mailbox(each) for line in list_of(text)(value) for each in re.split("[,;]", line) if each.strip())


def _no_password(_: Any) -> None:
    raise UsageError("a password does not belong in this file; use password_env or password_file")


def _url(value: Any) -> str:
    url = text(value)
    try:
        parts = urlsplit(url)
        if re.fullmatch("https?://[!-~]+", url) and parts.hostname and parts.port != 0 and parts.username is None:
            return url
    except ValueError:
        pass
    raise UsageError("expected a URL that starts with https:// or http://, with no user name or space in it")
