"""How the feed is doing, for a header or a log."""

from dataclasses import dataclass

from ccconsole.formats.rejections import Rejection
from ccconsole.store.outbox import Alert, Failure


@dataclass(frozen=True)
class ServiceStatus:
    reading: bool = False  # this process reads the inbox
    waiting: int = 0  # files seen and not yet read
    reassessing: int = 0
    rejections: tuple[Rejection, ...] = ()
    problem: str | None = None
    reader: str = ""  # who reads the inbox: "watch (ops@host, process 4711)"
    last_message_s: float | None = None
    quiet: bool = False  # no message has come for longer than the configuration allows
    screening: str | None = None  # what is wrong with the daily screening
    failures: tuple[Failure, ...] = ()  # of the outbox
    alerts: tuple[Alert, ...] = ()  # raised by any process since the last Status; each is given once
