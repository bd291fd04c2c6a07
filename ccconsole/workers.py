"""Other processes, for a backlog of messages or a search.

Each is a fresh interpreter on a pipe: safe to start from a program with threads or a screen, and gone with its parent
however that ends. A job whose process fails is done in this one.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_MOST = 6  # more would only wait for the one writer
_NICENESS = 5
_SERVE = "import sys; sys.path.insert(0, sys.argv[1]); from ccconsole.workers import serve; serve()"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Processes start with the first job. After `close`, another job starts them again."""

    def __init__(self, count: int | None = None) -> None:
        self.count = min(cores(), _MOST) if count is None else count
        self._threads: ThreadPoolExecutor | None = None
        self._children: dict[int, subprocess.Popen[bytes]] = {}
        self._closed = threading.Event()

    def submit(self, job: Callable[[], T]) -> Future[T]:
        """The job and its result must be fit to pickle."""
        if self._threads is None:
            self._threads = ThreadPoolExecutor(self.count, "worker")
            self._children = {}
            self._closed = threading.Event()
        return self._threads.submit(_run, job, self._children, self._closed)

    def close(self) -> bool:
        """Returns whether any were running."""
        threads = self._threads
        self._threads = None
        if threads is None:
            return False
        self._closed.set()
        threads.shutdown(wait=False, cancel_futures=True)
        for child in list(self._children.values()):
            _end(child)
        return True


def _run(job: Callable[[], T], children: dict[int, "subprocess.Popen[bytes]"], closed: threading.Event) -> T:
    thread = threading.get_ident()
    try:
        child = children[thread] = children.get(thread) or _start()
        if closed.is_set() or child.stdin is None or child.stdout is None:
            raise EOFError
        pickle.dump(job, child.stdin)
        child.stdin.flush()
        return pickle.load(child.stdout)  # type: ignore[no-any-return]
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        if broken := children.pop(thread, None):
            _end(broken)
        if closed.is_set():
            raise
        return job()


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE, str(Path(__file__).parents[1])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )


def _end(child: "subprocess.Popen[bytes]") -> None:
    child.kill()
    child.wait()


def serve() -> None:
    """A worker's life: jobs in, results out, until the pipe closes."""
    os.nice(_NICENESS)
    jobs = sys.stdin.buffer
    results = sys.stdout.buffer
    sys.stdout = sys.stderr
    while True:
        job: Callable[[], Any] = pickle.load(jobs)
        pickle.dump(job(), results)
        results.flush()
