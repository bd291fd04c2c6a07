"""What a provider must supply. The puller does the timetable, the limits, the saving and the records."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from enum import StrEnum
from hashlib import sha256
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Protocol

from ccconsole.events.rows import EventRow
from ccconsole.providers.network import excerpt

if TYPE_CHECKING:
    from ccconsole.providers.http import HttpReply

MINUTE_S = 60.0
HOUR_S = 3600.0
DAY_S = 86400.0
OVERLAP_S = DAY_S  # a message can be inserted hours after its creation date
FIRST_PULL_S = 10 * DAY_S  # no provider screens further ahead, so older messages are on past events


class FailureKind(StrEnum):
    """It decides the pause before the next try. The values are stored."""

    NO_SECRET = "no_secret"  # in this process
    UNREACHABLE = "unreachable"
    LOGIN = "login"
    THROTTLED = "throttled"
    REFUSED = "refused"  # an error in place of the data
    INCOMPLETE = "incomplete"  # the server may have sent the data, so the request counts against its limit
    STOPPED = "stopped"  # until a person has looked


class PullError(Exception):
    def __init__(self, kind: FailureKind, text: str, least_pause_s: float = 0.0) -> None:
        super().__init__(text)
        self.kind = kind
        self.least_pause_s = least_pause_s


class Download(NamedTuple):
    """A reply, whole. It replaces an earlier one of the same name."""

    name: str
    data: bytes
    is_delimited: bool = True  # see HttpReply


class Cursor(NamedTuple):
    """Where the next pull starts. It is recorded once all downloads before it are stored."""

    value: str


Fetch = Callable[[str | None, float], Iterator[Download | Cursor]]  # takes the cursor and the time


class PullJob(NamedTuple):
    """One kind of data, with its own timetable and cursor."""

    name: str  # stored, and shown to the operator
    fetch: Fetch
    every_s: float
    is_limit: bool = True  # the provider has published `every_s`, so not even a retry comes sooner
    covered_by: str | None = None  # another job, which brings this one's data too
    avoids_half_hours: bool = False


class RateLimit(NamedTuple):
    requests: int
    within_s: float


class Meter(Protocol):
    """Counts what a provider is asked, for all processes."""

    def before_request(self) -> None:
        """Waits until the limits allow one more request, and records it. Raises PullError if that takes long."""

    def count_bytes(self, size: int) -> None: ...


class Provider(ABC):
    name: ClassVar[str]  # of its table
    title: ClassVar[str]
    rate_limits: ClassVar[tuple[RateLimit, ...]] = ()
    daily_bytes: ClassVar[int | None] = None

    @property
    @abstractmethod
    def account(self) -> str:
        """The server, the user and the choice of data. Cursors are valid only while it stays the same."""

    @abstractmethod
    def jobs(self, reds: Sequence[EventRow]) -> list[PullJob]:
        """The most urgent first. `reds` are the upcoming red events, by TCA."""

    def secret(self) -> str | None:
        """Raises MissingSecret."""
        return None

    @abstractmethod
    def connect(self, meter: Meter) -> None:
        """Log in. `close` follows, whether or not this raises."""

    @abstractmethod
    def close(self, is_healthy: bool) -> None:
        """Log out, unless the server has just failed."""


def message_file_name(data: bytes, now_s: float, suffix: str) -> str:
    """The same reply on the same day has the same name."""
    return f"{datetime.fromtimestamp(now_s, UTC):%Y%m%d}-{sha256(data).hexdigest()[:16]}{suffix}"


def created_after(cursor: str | None, now_s: float) -> datetime:
    """For a cursor that is the time of the last complete pull: the creation date from which to ask for messages."""
    return datetime.fromtimestamp(now_s - FIRST_PULL_S if cursor is None else float(cursor) - OVERLAP_S, UTC)


def refusal(reply: "HttpReply", secrets: Sequence[str]) -> PullError:
    """For a reply whose status is not a success."""
    text = answer(reply, secrets)
    retry_after = reply.headers.get("retry-after", "")
    pause_s = min(float(retry_after), DAY_S) if retry_after.isascii() and retry_after.isdecimal() else 0.0
    return PullError(FailureKind.THROTTLED if reply.status == 429 else FailureKind.REFUSED, text, pause_s)


def answer(reply: "HttpReply", secrets: Sequence[str] = ()) -> str:
    """A reply that is not what was asked for, in words."""
    start = f"{reply.host} answered {reply.status}"
    if 300 <= reply.status < 400:
        return f"{start}, a redirect, which is never followed; check url"
    if reply.body.lstrip()[:9].lower().startswith((b"<!doctype", b"<html")):
        return f"{start} with a web page"
    return f"{start} {excerpt(reply.body, secrets)}".strip()
