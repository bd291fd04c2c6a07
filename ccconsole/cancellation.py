"""The one way to follow, pause and cancel long work.

The thread that runs the work installs a watcher with `watching`. The work calls `checkpoint` every few milliseconds,
which calls the watcher. The watcher may show the progress, sleep to pause the work, or raise `Cancelled` to end it:

    def watcher(progress: str | None) -> None:
        if stop.is_set():
            raise Cancelled

    with watching(watcher):
        verify(...)

Other threads and worker processes are not affected.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

T = TypeVar("T")

Watcher = Callable[[str | None], None]  # gets a line such as "screening, 40%", or None where there is no news


class Cancelled(Exception):
    """The work was ended early. It has no result: half a screening would look like one that found nothing."""


class OutOfTime(Cancelled):
    """The work has used the processor time that `budget` gave it."""


class _Stage(NamedTuple):
    name: str
    first: float  # the shares of the stage at which the current part starts and ends
    last: float

    def share(self, of_part: float) -> float:
        return self.first + min(of_part, 1.0) * (self.last - self.first)


_watchers: ContextVar[tuple[Watcher, ...]] = ContextVar("watchers", default=())
_stage: ContextVar[_Stage | None] = ContextVar("stage", default=None)
_accepts_partial: ContextVar[bool] = ContextVar("accepts_partial", default=False)


@contextmanager
def _set(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def watching(watcher: Watcher) -> AbstractContextManager[None]:
    """Checkpoints inside the block call `watcher`, after the watchers of the enclosing blocks."""
    return _set(_watchers, (*_watchers.get(), watcher))


def checkpoint(share_done: float | None = None) -> None:
    """A place where the work may be paused or cancelled. Inside a `stage`, the share done is reported too."""
    current = _stage.get()
    if share_done is None or current is None:
        report_progress(None)
    else:
        percent = f"{current.share(share_done):.0%}"
        report_progress(f"{current.name}, {percent}" if current.name else percent)


def report_progress(text: str | None) -> None:
    """A checkpoint for work whose progress is not a share, such as a count of samples."""
    for watcher in _watchers.get():
        watcher(text)


def stage(name: str = "") -> AbstractContextManager[None]:
    """The shares that checkpoints inside the block give are reported under this name."""
    return _set(_stage, _Stage(name, 0.0, 1.0))


def part_of_stage(first: float, last: float) -> AbstractContextManager[None]:
    """The work inside the block, which counts from 0 to 1, takes the enclosing work from `first` to `last`."""
    current = _stage.get()
    return _set(_stage, current and _Stage(current.name, current.share(first), current.share(last)))


def budget(seconds: float) -> AbstractContextManager[None]:
    """Checkpoints inside the block raise OutOfTime once this thread has computed for so long. Pauses do not count."""
    end_s = time.thread_time() + seconds

    def watch(_: str | None) -> None:
        if time.thread_time() > end_s:
            raise OutOfTime

    return watching(watch)


def accepting_partial_result() -> AbstractContextManager[None]:
    """Inside the block, Monte Carlo answers a cancellation with its estimate so far, whose interval is wider."""
    return _set(_accepts_partial, True)


def is_partial_result_accepted() -> bool:
    return _accepts_partial.get()
