"""The time, real or set."""

from collections.abc import Callable
from datetime import UTC, datetime

Clock = Callable[[], datetime]


def clock(start: datetime | None = None, running: bool = False) -> Clock:
    """The real time; or one set to `start`, which stands still unless `running`."""
    if start is None:
        return lambda: datetime.now(UTC)
    offset = start - datetime.now(UTC)
    return (lambda: datetime.now(UTC) + offset) if running else (lambda: start)
