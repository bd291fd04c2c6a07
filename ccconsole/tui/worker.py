"""The thread on which panes and tools run, so that nothing slow holds up the keys."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future

_PAUSE_S = 0.03  # a cursor that keeps moving draws no pane on its way


class Worker(threading.Thread):
    """Runs jobs in order, and draws once when none is left."""

    def __init__(self, draw: Callable[[], None], failed: Callable[[Exception], None], end: Callable[[], None]) -> None:
        super().__init__(name="panes", daemon=True)
        self._draw = draw
        self._failed = failed
        self._end = end
        self._jobs: deque[tuple[Callable[[], object], Future[None], bool]] = deque()
        self._change = threading.Condition()
        self._ending = self._stale = self._drawing = self._hurry = False

    def do(self, job: Callable[[], object], hurry: bool = True) -> Future[None]:
        """The future ends with the job, before the drawing."""
        future: Future[None] = Future()
        future.set_running_or_notify_cancel()
        with self._change:
            self._jobs.append((job, future, hurry))
            self._change.notify()
        return future

    def redraw(self) -> None:
        self.do(lambda: None)

    @property
    def is_idle(self) -> bool:
        with self._change:
            return not (self._jobs or self._stale or self._drawing)

    def finish(self) -> None:
        """Waits for the jobs, since one may be a decision on its way to the disk, but not for a drawing."""
        with self._change:
            self._ending = True
            waiting = [future for _, future, _ in self._jobs]
            self._change.notify()
        if waiting and self.is_alive():
            waiting[-1].result()

    def run(self) -> None:
        while True:
            with self._change:
                self._drawing = False
                timeout = None if not self._stale else 0.0 if self._hurry else _PAUSE_S
                self._change.wait_for(lambda: self._jobs or self._ending, timeout)
                if not self._jobs and self._ending:
                    return self._end()
                work, future, self._hurry = self._jobs[0] if self._jobs else (self._draw, None, False)
                self._stale = future is not None
                self._drawing = future is None
            try:
                work()
            except Exception as error:
                self._failed(error)
            if future:
                with self._change:
                    self._jobs.popleft()
                future.set_result(None)
