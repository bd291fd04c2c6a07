"""All background work of the console. Each piece is a `Job` on one of three `Worker` threads.

    panes     keys of panes, dialog results and drawing, in the order typed
    searches  the search for burns that the pane in view needs
    tasks     one long task that the operator started: verification, a report, screening, Monte Carlo

`Job.cancel` is the one way to stop work: the job's next `cancellation.checkpoint` raises `Cancelled`.

Textual's thread workers are not used, for two reasons. They share a pool of threads, so two keys could run in the wrong
order. And the program cannot exit until that pool is idle, so `q` would wait for a drawing or a search.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar, cast

from ccconsole.cancellation import Cancelled, checkpoint, watching
from ccconsole.errors import EXPECTED, UsageError, explain
from ccconsole.tui.requests import Activity, Notice, Request

T = TypeVar("T")
ErrorHandler = Callable[[BaseException], None]

_DRAW_DELAY_S = 0.03  # longer than the repeat of a held key, so no pane is drawn for the rows that the cursor passes
_QUICK_SEARCH_S = 0.015  # a search that ends within this is never shown as pending
_SEARCH_PAUSE_S = 0.01


class Job(Generic[T]):
    """A function to run on a worker, and later its result. The callbacks run on the worker's thread.

    `on_error` gets every exception but the one that `cancel` causes. `on_done` follows in every case. `on_checkpoint`
    gets the progress text, if there is one, and may sleep to pause the work.
    """

    def __init__(
        self,
        work: Callable[[], T],
        on_error: ErrorHandler,
        on_done: "Callable[[Job[T]], object] | None" = None,
        on_checkpoint: Callable[[str | None], None] | None = None,
    ) -> None:
        self._work = work
        self._on_error = on_error
        self._on_done = on_done
        self._on_checkpoint = on_checkpoint
        self._result: T | None = None
        self.error: BaseException | None = None
        self.is_cancelled = False
        self.done = threading.Event()

    def cancel(self) -> None:
        self.is_cancelled = True

    @property
    def ended_by_cancel(self) -> bool:
        return self.is_cancelled and isinstance(self.error, Cancelled)

    def result(self) -> T:
        """Wait for the job. Return its result, or raise its exception."""
        self.done.wait()
        if self.error is not None:
            raise self.error
        return cast(T, self._result)

    def run(self) -> None:
        try:
            with watching(self._watch):
                checkpoint()
                self._result = self._work()
        except Exception as error:
            self.error = error
            if not self.ended_by_cancel:
                self._on_error(error)
        self.done.set()
        if self._on_done:
            self._on_done(self)

    def _watch(self, progress: str | None) -> None:
        if self._on_checkpoint:
            self._on_checkpoint(progress)
        if self.is_cancelled:
            raise Cancelled


class Worker(threading.Thread):
    """Runs jobs one at a time, in the order given. `when_idle` runs once each time that the queue becomes empty."""

    def __init__(
        self,
        name: str,
        on_error: ErrorHandler,
        on_exit: Callable[[], None],
        when_idle: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(name=name, daemon=True)
        self._on_error = on_error
        self._on_exit = on_exit
        self._when_idle = when_idle
        self._changed = threading.Condition()
        self._jobs: deque[Job[Any]] = deque()  # a job stays here until it has ended
        self._idle_delay_s: float | None = None  # None while `when_idle` is not due
        self._is_in_when_idle = False
        self._is_stopping = False

    def submit(self, job: Job[T], idle_delay_s: float = 0.0) -> Job[T]:
        """If this job is the last, `when_idle` waits `idle_delay_s` for another."""
        with self._changed:
            self._jobs.append(job)
            self._idle_delay_s = idle_delay_s
            self._changed.notify()
        return job

    @property
    def is_idle(self) -> bool:
        with self._changed:
            return not self._jobs and self._idle_delay_s is None and not self._is_in_when_idle

    def stop(self, wait: bool) -> None:
        """End the thread after its jobs. `wait` waits for the jobs, but never for `when_idle` alone."""
        with self._changed:
            self._is_stopping = True
            last = self._jobs[-1] if self._jobs else None
            self._changed.notify()
        if wait and last and self.is_alive():
            last.done.wait()

    def run(self) -> None:
        while job := self._next_job():
            job.run()
            with self._changed:
                if self._is_in_when_idle:
                    self._is_in_when_idle = False
                else:
                    self._jobs.popleft()
        self._on_exit()

    def _next_job(self) -> Job[Any] | None:
        with self._changed:
            self._changed.wait_for(lambda: self._jobs or self._is_stopping, self._idle_delay_s)
            if self._jobs:
                return self._jobs[0]
            if self._is_stopping:
                return None
            self._idle_delay_s = None
            self._is_in_when_idle = True
            return Job(self._when_idle, self._on_error)


class _Search(NamedTuple):
    subject: object
    question: object
    job: Job[Any]


class Background:
    """The three workers, and the rules for what runs on each. `search` and `start_task` are for the pane thread."""

    def __init__(
        self,
        draw: Callable[[], None],
        send: Callable[[Request], None],
        on_error: ErrorHandler,
        close_store: Callable[[], None],
    ) -> None:
        self._send = send
        self._on_error = on_error
        self.pane_worker = Worker("panes", on_error, close_store, when_idle=draw)
        self.search_worker = Worker("searches", on_error, close_store)
        self.task_worker = Worker("tasks", on_error, close_store)
        self._search: _Search | None = None
        self._is_search_awaited = False
        self._pause_search_until_s = 0.0
        self._task: Job[Any] | None = None

    def start(self) -> None:
        self.search_worker.start()
        self.task_worker.start()
        self.pane_worker.start()

    def stop(self) -> None:
        """Wait for the pane thread's jobs, since one may be a decision. It may need the search, so that ends last."""
        self.pane_worker.stop(wait=True)
        self.cancel_task()
        self.cancel_search()
        self.search_worker.stop(wait=False)
        self.task_worker.stop(wait=False)

    def on_pane_thread(
        self,
        work: Callable[[], object],
        on_done: Callable[[Job[object]], object] | None = None,
        delay_drawing: bool = False,
    ) -> Job[object]:
        """Run `work` after the jobs before it. The pane in view is drawn when none is left."""
        return self.pane_worker.submit(Job(work, self._on_error, on_done), _DRAW_DELAY_S if delay_drawing else 0.0)

    def redraw(self) -> None:
        self.on_pane_thread(lambda: None)

    def search(self, subject: object, question: object, work: Callable[[], T], wait: bool = False) -> T | None:
        """The result of `work`, or None while it runs; the pane is drawn again when it ends.

        The same subject (by identity) and question (by equality) give the same search. Any other cancels it.
        """
        search = self._search
        self._is_search_awaited = True
        if search is None or search.subject is not subject or search.question != question:
            self.cancel_search()
            job = Job(work, self._search_failed, self._search_ended, lambda _: self._yield_to_keys(job))
            search = _Search(subject, question, job)
            self._search = search
            self.search_worker.submit(job)
            job.done.wait(_QUICK_SEARCH_S)
        if wait:
            search.job.done.wait()
        self._is_search_awaited = False
        return search.job.result() if search.job.done.is_set() else None

    def cancel_search(self) -> None:
        search = self._search
        self._search = None
        if search:
            search.job.cancel()

    def pause_search(self, seconds: float) -> None:
        """Leave the processor to the screen for this long, unless a key is waiting for the search."""
        self._pause_search_until_s = time.monotonic() + seconds

    def _yield_to_keys(self, job: Job[Any]) -> None:
        while not job.is_cancelled and not self._is_search_awaited:
            if self.pane_worker.is_idle and time.monotonic() >= self._pause_search_until_s:
                return
            time.sleep(_SEARCH_PAUSE_S)

    def _search_failed(self, error: BaseException) -> None:
        """The pane shows any error of its search. An internal one is also reported here, as the pane may be gone."""
        if not isinstance(error, EXPECTED):
            self._on_error(error)

    def _search_ended(self, job: Job[Any]) -> None:
        if not job.is_cancelled:
            self.redraw()

    @property
    def has_task(self) -> bool:
        return self._task is not None

    def start_task(self, title: str, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Run long work, with its progress on the screen, until it ends or Esc cancels it.

        `then` gets the result on the pane thread. Work that passes its last checkpoint before Esc gives its result.
        """
        if self._task:
            raise UsageError("Other work is still running: wait for it, or Esc cancels it.")

        def show_progress(progress: str | None) -> None:
            if progress:
                self._send(Activity(f"{title}: {progress}"))

        def show_error(error: BaseException) -> None:
            self._send(Notice(f"{title}: {explain(error)}", "warning"))

        def finish(job: Job[T]) -> None:
            self._task = None
            self._send(Activity(""))
            if job.error is None:
                then(job.result())
            elif job.ended_by_cancel:
                self._send(Notice(f"{title}: cancelled", "warning"))

        self._send(Activity(title))
        self._task = Job(work, show_error, lambda job: self.on_pane_thread(partial(finish, job)), show_progress)
        self.task_worker.submit(self._task)

    def cancel_task(self) -> bool:
        """Returns whether there was a task to cancel."""
        task = self._task
        if task is None or task.is_cancelled:
            return False
        task.cancel()
        return True
