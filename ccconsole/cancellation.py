"""Where long planning work can be paused or ended by the thread that runs it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Set by a thread for itself. It is called every few milliseconds, and may sleep, or raise to end the work.
watcher: ContextVar[Callable[[], None]] = ContextVar("watcher", default=lambda: None)


def checkpoint() -> None:
    watcher.get()()


class OutOfTime(Exception):
    """The work has used the processor time that it was given."""


@contextmanager
def budget(seconds: float) -> Iterator[None]:
    """Checkpoints inside raise OutOfTime once this thread has computed for so long. Pauses do not count."""
    outer = watcher.get()
    end_s = time.thread_time() + seconds

    def watch() -> None:
        outer()
        if time.thread_time() > end_s:
            raise OutOfTime

    token = watcher.set(watch)
    try:
        yield
    finally:
        watcher.reset(token)
