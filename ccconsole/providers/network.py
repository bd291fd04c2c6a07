"""What every connection shares, those of alerts included: TLS, and errors in words that contain no secret."""

import json
from base64 import b64encode
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote, quote_plus

from ccconsole.formats.text import clean

if TYPE_CHECKING:
    import ssl

_EXCERPT_LENGTH = 160
_SEARCHED_LENGTH = 20_000


class NetworkError(Exception):
    """Why an exchange with a server failed. The text never has a secret or a URL's path in it."""


class Unreachable(NetworkError):
    """No request was sent."""


def tls_context(ca_file: Path | None) -> "ssl.SSLContext":
    """Trusts the system's authorities, or those in the file. The server's name is checked too."""
    import ssl  # a command that opens no connection starts sooner

    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Unreachable(f"the ca_file {ca_file} cannot be used: {cause(error)}") from None


def cause(error: OSError) -> str:
    """A network or file error in words."""
    import ssl

    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message}); for an authority of your own, give ca_file"
    return clean(str(error.strerror or error))


def excerpt(text: bytes | str, secrets: Iterable[str]) -> str:
    """The start of what a server said. It may repeat what it was sent, so the secrets are taken out first."""
    start = text[:_SEARCHED_LENGTH]
    words = start.decode(errors="replace") if isinstance(start, bytes) else start
    forms = {form for secret in secrets if secret for form in _forms(secret)}
    for form in sorted(forms, key=len, reverse=True):
        words = words.replace(form, "***")
    words = " ".join(words.split())
    return clean(words if len(words) <= _EXCERPT_LENGTH else f"{words[:_EXCERPT_LENGTH]}...")


def _forms(secret: str) -> tuple[str, ...]:
    data = secret.encode(errors="replace")
    return secret, quote(data, safe=""), quote_plus(data), json.dumps(secret)[1:-1], b64encode(data).decode()
