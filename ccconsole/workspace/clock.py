"""The time, real or set."""

from collections.abc import Callable
from datetime import UTC, datetime

Clock = Callable[[], datetime]


class SetClock:
    """A time that the operator chose. Messages created after it are not yet known."""

    def __init__(self, start: datetime, running: bool = False) -> None:
        self._start = start
        self._offset = start - datetime.now(UTC) if running else None

    def __call__(self) -> datetime:
        return self._start if self._offset is None else datetime.now(UTC) + self._offset


def clock(start: datetime | None = None, running: bool = False) -> Clock:
    """The real time; or one set to `start`, which stands still unless `running`."""
    return (lambda: datetime.now(UTC)) if start is None else SetClock(start, running)
