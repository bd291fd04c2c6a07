"""What a channel must provide, and what the channels that use the network share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple

from ccconsole.errors import explain
from ccconsole.providers.network import NetworkError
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
        """Who gets this alert, by the configuration. They are stored and shown, so they contain no secret."""

    @abstractmethod
    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        """Yields each result as soon as it is known. A delivery that is in no result waits for the next call."""

    @classmethod
    def separate_addresses(cls, workspace: Workspace) -> list[str]:
        """Those with a server of their own. Each gets its own dispatcher, so that it delays no other if it hangs."""
        return []

    def tidy(self) -> None:
        """Remove what earlier deliveries have left and is no longer needed. It is called about once an hour."""
        return

    def interrupt(self) -> None:
        """From another thread: give up a slow delivery, where that is safe. By default it is finished."""
        return


def why_undelivered(error: Exception) -> str:
    return str(error) if isinstance(error, NetworkError) else explain(error)
