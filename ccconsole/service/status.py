"""What the service tells a console's header and the log of `watch`. It is light, for the console's first screen."""

import json
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import clean
from ccconsole.store import codec
from ccconsole.store.outbox import Alert, Failure

if TYPE_CHECKING:
    from ccconsole.providers.status import ProviderStatus


class Program(StrEnum):
    CONSOLE = "console"
    WATCH = "watch"


@dataclass(frozen=True)
class InboxOwner:
    """The process that has the workspace's lock, and so reads the inbox. It writes this into the lock file."""

    program: Program
    user: str
    host: str
    process: int
    has_set_clock: bool = False

    def __str__(self) -> str:
        clock = ", set clock" if self.has_set_clock else ""
        return clean(f"{self.program} ({self.user}@{self.host}, process {self.process}{clock})")

    def dumps(self) -> str:
        return codec.dumps(self)

    @classmethod
    def loads(cls, text: str) -> "InboxOwner | None":
        """None for a lock file that is empty, damaged or from the first release, which wrote a sentence."""
        try:
            given = json.loads(text)
            user = clean(str(given["user"]))
            host = clean(str(given["host"]))
            return cls(Program(given["program"]), user, host, int(given["process"]), bool(given["has_set_clock"]))
        except (ValueError, TypeError, KeyError, OverflowError):
            return None


@dataclass(frozen=True)
class ServiceStatus:
    reading: bool = False  # this process reads the inbox
    waiting: int = 0  # files seen and not yet read
    reassessing: int = 0  # pairs of objects still to be assessed again
    rejections: tuple[Rejection, ...] = ()
    problem: str | None = None
    reader: InboxOwner | None = None  # None where the lock file does not say
    last_message_s: float | None = None
    quiet: bool = False  # no message has come for longer than the configuration allows
    screening: str | None = None  # what is wrong with the daily screening
    providers: tuple["ProviderStatus", ...] = ()
    failures: tuple[Failure, ...] = ()  # of the outbox
    alerts: tuple[Alert, ...] = ()  # raised by any process since the last status; each is given once


class LogKind(StrEnum):
    """What a line in the log of `watch` is about. The values are the `kind` of `watch --json`."""

    START = "start"
    STOP = "stop"
    INBOX = "inbox"  # which process reads it
    PULL = "pull"
    READ = "read"
    REJECTED = "rejected"
    REASSESS = "reassess"
    EVENT = "event"
    SCREEN = "screen"
    ALERT = "alert"
    SENT = "sent"
    WROTE = "wrote"  # an event's reports
    FAILED = "failed"  # a delivery, a pull, a ping, or a turn of the daily screening
    PROBLEM = "problem"
    CLEARED = "cleared"  # the problem
