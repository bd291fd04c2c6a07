"""The [providers] tables. A provider is contacted only if its table is there, even an empty one."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ccconsole.config.keys import key, read_table
from ccconsole.config.network import refuse_secret, secure_url, url_with
from ccconsole.config.toml import TomlTable, above_zero, duration, file_path, list_of, switch, text, whole
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote

_TRACSS_URL = "https://api.tracss.gov"
_TRACSS_TOKEN_HOST = "https://tracssamu.okta-gov.com"
_TRACSS_TOKEN_PATH = "/oauth2/aus1358llxDldKxE80j7/v1/token"
_SHORTEST_INTERVAL_S = 60.0

_timeout = above_zero(duration)


def _base_url(value: Any) -> str:
    url = secure_url(value)
    if "?" in url or "#" in url:
        raise UsageError("expected the address of the server, with no ? or # in it")
    return url.rstrip("/")


def _mailbox_url(value: Any) -> str:
    url = url_with("imaps", "imap")(value)
    if urlsplit(url).path.strip("/"):
        raise UsageError("expected only the server and its port; the folder has a key of its own")
    return url.rstrip("/")


def _interval(value: Any) -> float:
    if (seconds := duration(value)) < _SHORTEST_INTERVAL_S:
        raise UsageError('expected "1min" or more')
    return seconds


def _group(value: Any) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,60}", name := text(value).lower()):
        raise UsageError(f'{quote(name)} is not the name of a group, such as "active" or "cosmos-2251-debris"')
    return name


def _sender(value: Any) -> str:
    if not re.fullmatch(r"[\w.+@-]+", sender := text(value), re.ASCII):
        raise UsageError(f"{quote(sender)} is neither a plain address nor a domain")
    return sender


@dataclass(frozen=True, kw_only=True)
class SpaceTrackSettings:
    user: str = key(text, required=True, example='"ops@example.org"')
    password_env: str = key(
        text, "CCCONSOLE_SPACETRACK_PASSWORD", "The password is in this variable, or in password_file."
    )
    password_file: Path | None = key(file_path)
    cdms: bool = key(switch, True, "What to pull.")
    elements: bool = key(switch, True)
    url: str = key(_base_url, "https://www.space-track.org", "The server.")
    ca_file: Path | None = key(file_path)
    timeout_s: float = key(_timeout, "30s", name="timeout")


@dataclass(frozen=True, kw_only=True)
class TracssSettings:
    client_id: str = key(text, required=True, example='"your-client-id"')
    client_secret_env: str = key(
        text, "CCCONSOLE_TRACSS_CLIENT_SECRET", "The secret is in this variable, or in client_secret_file."
    )
    client_secret_file: Path | None = key(file_path)
    every_s: float = key(_interval, "1h", "How often to pull.", name="every")
    url: str = key(_base_url, _TRACSS_URL, "The server.")
    token_url: str = key(secure_url)
    ca_file: Path | None = key(file_path)
    timeout_s: float = key(_timeout, "30s", name="timeout")


@dataclass(frozen=True, kw_only=True)
class CelestrakSettings:
    groups: tuple[str, ...] = key(list_of(_group), ["active"], "The groups of element sets, and the two other files.")
    satcat: bool = key(switch, True)
    space_weather: bool = key(switch, True)
    url: str = key(_base_url, "https://celestrak.org", "The server.")
    ca_file: Path | None = key(file_path)
    timeout_s: float = key(_timeout, "30s", name="timeout")


@dataclass(frozen=True, kw_only=True)
class ImapSettings:
    url: str = key(_mailbox_url, required=True, example='"imaps://mail.example.org"')
    user: str = key(text, required=True, example='"conjunctions@example.org"')
    password_env: str = key(text, "CCCONSOLE_IMAP_PASSWORD", "The password is in this variable, or in password_file.")
    password_file: Path | None = key(file_path)
    folder: str = key(text, "INBOX", "Which mail to read. With no senders, all that is in the folder.")
    senders: tuple[str, ...] = key(list_of(_sender), [])
    first_days: int = key(whole(1, 3660), 10)
    every_s: float = key(_interval, "5min", "How often to pull.", name="every")
    ca_file: Path | None = key(file_path)
    timeout_s: float = key(_timeout, "30s", name="timeout")


@dataclass(frozen=True)
class ProviderSettings:
    spacetrack: SpaceTrackSettings | None = None
    tracss: TracssSettings | None = None
    celestrak: CelestrakSettings | None = None
    imap: ImapSettings | None = None


_KINDS: dict[str, Any] = {
    "spacetrack": SpaceTrackSettings,
    "tracss": TracssSettings,
    "celestrak": CelestrakSettings,
    "imap": ImapSettings,
}
PROVIDER_NAMES = tuple(_KINDS)


def read_providers(table: TomlTable) -> ProviderSettings:
    table.read(dict.fromkeys(_KINDS))
    given = {}
    for name, child in table.children().items():
        refuse_secret(child)
        refuse_secret(child, "client_secret")
        given[name.lower()] = read_table(child, _KINDS[name.lower()])
    providers = ProviderSettings(**given)
    if providers.spacetrack and not (providers.spacetrack.cdms or providers.spacetrack.elements):
        raise table.error("spacetrack", "it pulls nothing; switch cdms or elements on, or remove the table")
    if (celestrak := providers.celestrak) and not (celestrak.groups or celestrak.satcat or celestrak.space_weather):
        raise table.error("celestrak", "it pulls nothing; give groups, or remove the table")
    return replace(providers, tracss=providers.tracss and _with_token_url(providers.tracss))


def _with_token_url(tracss: TracssSettings) -> TracssSettings:
    """The secret of another server, such as a test server, must not go to the real one."""
    host = _TRACSS_TOKEN_HOST if tracss.url == _TRACSS_URL else tracss.url
    return replace(tracss, token_url=tracss.token_url or host + _TRACSS_TOKEN_PATH)
