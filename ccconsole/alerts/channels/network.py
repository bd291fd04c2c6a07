"""What mail and the webhook share: whom to trust, how long to wait, and words for a failure."""

import ssl
from pathlib import Path

from ccconsole.formats.text import clean

PATIENCE_S = 20.0


class Undelivered(Exception):
    """Why a delivery failed. It never holds a password or a URL's path."""


class NotFromHere(Undelivered):
    """This process lacks something that another on the workspace may have."""


def trust(ca_file: Path | None) -> ssl.SSLContext:
    """The system's authorities, or those in the file. The server's name is checked too."""
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Undelivered(f"the ca_file {ca_file} cannot be used: {cause(error)}") from None


def cause(error: object) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message}); for an authority of your own, give ca_file"
    return clean(str(getattr(error, "strerror", None) or error))
