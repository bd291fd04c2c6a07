"""Where long planning work can be paused or ended by the thread that runs it."""

from collections.abc import Callable
from contextvars import ContextVar

# Set by a thread for itself. It is called every few milliseconds, and may sleep, or raise to end the work.
watcher: ContextVar[Callable[[], None]] = ContextVar("watcher", default=lambda: None)


def checkpoint() -> None:
    watcher.get()()
