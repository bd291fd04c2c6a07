"""What a channel must provide, and what the channels that use the network share."""

import ssl
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import ClassVar, NamedTuple

from ccconsole.errors import explain
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Alert, Delivery
from ccconsole.workspace.workspace import Workspace

TIMEOUT_S = 20.0

Timer = Callable[[], float]  # POSIX seconds


class DeliveryResult(NamedTuple):
    """What came of one attempt at these deliveries."""

    deliveries: list[Delivery]
    error: str | None = None
    is_local: bool = False  # this process lacks something, such as a password, that another process may have


class Channel(ABC):
    """One way to deliver. The dispatcher does the locking, the retries and the records."""

    name: ClassVar[str]  # stored in the outbox, and shown to the operator
    only_in_detecting_process: ClassVar[bool] = False

    def __init__(self, workspace: Workspace, timer: Timer) -> None:
        self._workspace = workspace
        self._timer = timer

    @abstractmethod
    def addresses(self, alert: Alert) -> list[str]:
        """Who gets this alert, by the configuration. They are stored and shown, so they hold no secret."""

    @abstractmethod
    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        """Yields each result as soon as it is known. A delivery that is in no result waits for the next call."""

    def interrupt(self) -> None:
        """From another thread: give up a slow delivery, where that is safe. By default it is finished."""
        return


class Undelivered(Exception):
    """Why a delivery failed. The text never has a password or a URL's path in it."""


def why_undelivered(error: Exception) -> str:
    return str(error) if isinstance(error, Undelivered) else explain(error)


def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    """Trusts the system's authorities, or those in the file. The server's name is checked too."""
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Undelivered(f"the ca_file {ca_file} cannot be used: {cause(error)}") from None


def cause(error: object) -> str:
    """A network or file error in words."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not trusted ({error.verify_message}); for an authority of your own, give ca_file"
    return clean(str(getattr(error, "strerror", None) or error))
