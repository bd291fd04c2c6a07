"""What the tables of mail, webhooks and providers share: URLs, and secrets that are kept outside the file."""

import ipaddress
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ccconsole.config.toml import TomlTable, text
from ccconsole.errors import UsageError
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import decode


class MissingSecret(UsageError):
    """This process cannot read a secret. Another process may be able to."""


def url_with(*schemes: str) -> Callable[[Any], str]:
    """A reader for a URL. Its errors never repeat the URL, which may have a secret in it."""

    def read(value: Any) -> str:
        url = text(value)
        try:
            parts = urlsplit(url)
            usable = bool(parts.hostname) and parts.port != 0 and parts.username is None
        except ValueError:
            usable = False
        if not (usable and re.fullmatch(f"({'|'.join(schemes)})://[!-~]+", url)):
            starts = " or ".join(f"{scheme}://" for scheme in schemes)
            raise UsageError(f"expected a URL that starts with {starts}, with no user name or space in it")
        return url

    return read


web_url = url_with("https", "http")


def secure_url(value: Any) -> str:
    url = web_url(value)
    if not is_secure(url):
        raise UsageError("plain http:// is only for this machine (loopback); use https://")
    return url


def is_secure(url: str) -> bool:
    return url.startswith("https:") or is_loopback(url)


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def refuse_secret(table: TomlTable, name: str = "password") -> None:
    if any(written.lower() == name for written in table.content):
        noun = name.replace("_", " ")
        raise table.error(name, f"a {noun} does not belong in this file; use {name}_env or {name}_file")


def read_secret(name: str, variable: str, file: Path | None) -> str:
    """From the file if one is given, else from the environment. `name` is the start of the two keys' names."""
    noun = name.replace("_", " ")
    if file is None:
        if not os.environ.get(variable):
            raise MissingSecret(f"the {noun} is not set; put it in {variable}, or give {name}_file")
        return os.environ[variable]
    try:
        secret = decode(file.read_bytes()).strip("\r\n")
    except OSError as error:
        raise MissingSecret(f"the {noun} file {file} cannot be read: {error.strerror}") from None
    except FormatError:
        raise MissingSecret(f"the {noun} file {file} cannot be read: it is not text") from None
    if not secret or "\n" in secret:
        raise MissingSecret(f"the {noun} file {file} must have one line, with only the {noun}")
    return secret
