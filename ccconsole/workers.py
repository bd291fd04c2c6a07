"""The job runner: worker processes for a backlog of messages, a screening or a report.

Each worker is a fresh interpreter on a pipe. So it is safe to start from a program with threads or a screen, and it
ends with its parent. A job's exception comes back with its traceback. Only if a worker dies, or cannot start, is its
job done in this process instead.
"""

import logging
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ccconsole import errors

T = TypeVar("T")

_MOST_PROCESSES = 6  # more would only wait for the one process that writes the results
_JOBS_PER_WORKER = 2  # one that runs, and one that is ready to follow
_POLL_S = 0.05
_NICENESS = 5
_SERVE = "import sys; sys.path.insert(0, sys.argv[1]); from ccconsole.workers import serve; serve()"


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def default_processes() -> int:
    return min(cores(), _MOST_PROCESSES)


class WorkerTraceback(Exception):
    """The traceback that an exception had in its worker. It is that exception's `__cause__`."""


class _Reply(NamedTuple):
    result: Any = None
    error: BaseException | None = None
    traceback: str = ""


class Workers:
    """Jobs and results must be picklable. The processes start with the first job, and again after `close`."""

    def __init__(self, count: int | None = None) -> None:
        self.count = default_processes() if count is None else count
        self._pool: _Pool | None = None

    @property
    def is_started(self) -> bool:
        return self._pool is not None

    def submit(self, job: Callable[[], T]) -> Future[T]:
        pool = self._pool or _Pool(self.count)
        self._pool = pool
        return pool.threads.submit(pool.run, job)

    def drain(self, jobs: deque[Callable[[], T]]) -> Iterator[T | None]:
        """Empty a queue, to which the caller may add meanwhile. Yields each result as it comes.

        While it waits it yields None every 50 ms, so that the caller can do other work.
        """
        running: set[Future[T]] = set()
        while jobs or running:
            while jobs and len(running) < _JOBS_PER_WORKER * self.count:
                running.add(self.submit(jobs.popleft()))
            done = wait(running, _POLL_S, FIRST_COMPLETED).done
            if done:
                future = done.pop()
                running.remove(future)
                yield future.result()
            else:
                yield None

    def share(self, jobs: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        """Yields each job's index and result. This process works from the first job, and the workers from the last.

        This process never waits: at the end it takes over the unfinished jobs, so a worker that is slow to start
        costs no time. The jobs must therefore have no side effects. With no workers, all are done here.
        """
        waiting = deque(range(len(jobs)))
        running: dict[Future[T], int] = {}
        while waiting or running:
            while len(waiting) > 1 and len(running) < _JOBS_PER_WORKER * self.count:
                index = waiting.pop()
                running[self.submit(jobs[index])] = index
            if waiting:
                index = waiting.popleft()
            else:
                future, index = running.popitem()
                future.cancel()
            yield index, jobs[index]()
            for future in [future for future in running if future.done()]:
                yield running.pop(future), future.result()

    def share_in_order(self, jobs: Sequence[Callable[[], T]]) -> Iterator[T]:
        """As `share`, but yields the results in the order of the jobs."""
        results: dict[int, T] = {}
        next_index = 0
        for index, result in self.share(jobs):
            results[index] = result
            while next_index in results:
                yield results.pop(next_index)
                next_index += 1

    def close(self) -> None:
        """End the processes, and with them their jobs."""
        pool = self._pool
        self._pool = None
        if pool is not None:
            pool.close()


class _Pool:
    """One thread for each worker, which sends it a job and waits for the reply."""

    def __init__(self, count: int) -> None:
        self.threads = ThreadPoolExecutor(count, "worker")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}  # by thread
        self._closed = False

    def run(self, job: Callable[[], T]) -> T:
        request = pickle.dumps(job)
        try:
            answer = self._exchange(request)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            if broken := self._processes.pop(threading.get_ident(), None):
                _kill(broken)
            if self._closed:
                raise CancelledError from None
            logging.getLogger(__name__).exception("a worker process failed; its job is done in this process")
            return job()
        reply: _Reply = pickle.loads(answer)
        if reply.error is not None:
            raise reply.error from WorkerTraceback(reply.traceback)
        result: T = reply.result
        return result

    def close(self) -> None:
        self._closed = True
        self.threads.shutdown(wait=False, cancel_futures=True)
        for process in list(self._processes.values()):
            _kill(process)

    def _exchange(self, request: bytes) -> bytes:
        thread = threading.get_ident()
        if thread not in self._processes:
            self._processes[thread] = _start()
        process = self._processes[thread]
        if self._closed or process.stdin is None or process.stdout is None:
            raise EOFError
        pickle.dump((errors.log_file(), request), process.stdin)
        process.stdin.flush()
        answer: bytes = pickle.load(process.stdout)
        return answer


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE, str(Path(__file__).parents[1])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )


def _kill(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):  # a request that the process did not read
            pipe.close()


def serve() -> None:
    """A worker's main loop: read a job and write its reply, until the pipe closes."""
    os.nice(_NICENESS)
    requests = sys.stdin.buffer
    answers = sys.stdout.buffer
    sys.stdout = sys.stderr
    while True:
        log_file, request = pickle.load(requests)
        if log_file != errors.log_file():
            errors.log_to(log_file)
        pickle.dump(_answer(request), answers)
        answers.flush()


def _answer(request: bytes) -> bytes:
    try:
        job = pickle.loads(request)
        return pickle.dumps(_Reply(job()))
    except BaseException as error:  # the parent raises it
        return pickle.dumps(_Reply(error=_picklable(error), traceback=traceback.format_exc()))


def _picklable(error: BaseException) -> BaseException:
    try:
        pickle.loads(pickle.dumps(error))
    except Exception:  # the error itself is still reported, by its name and text
        return RuntimeError(f"{type(error).__name__}: {error}")
    return error
