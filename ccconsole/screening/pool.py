"""Tasks on all cores, from any thread."""

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import redirect_stderr, suppress
from multiprocessing import resource_tracker

from ccconsole.screening.sweep import Findings, Task, sweep


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """The caller's process and `processes - 1` others, which are spawned: a fork of a threaded program can deadlock.

    The caller never waits. When it has run out of tasks it does the unfinished ones itself, so a process that is slow
    to start, or that dies, costs neither time nor results.
    """

    def __init__(self, processes: int) -> None:
        self.helped = 0  # the tasks that other processes did
        self._helpers = processes - 1
        self._executor: ProcessPoolExecutor | None = None

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(wait=False, cancel_futures=True)

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Findings]]:
        """Each task's place and its findings, in no fixed order."""
        waiting = deque(range(len(tasks)))
        running: dict[Future[Findings], int] = {}
        while waiting or running:
            while len(waiting) > 1 and len(running) < 2 * self._helpers and (sent := self._send(tasks[waiting[-1]])):
                running[sent] = waiting.pop()
            place = waiting.popleft() if waiting else running.popitem()[1]
            yield place, sweep(tasks[place])
            for future in [each for each in running if each.done() and not each.exception()]:
                self.helped += 1
                yield running.pop(future), future.result()

    def _send(self, task: Task) -> Future[Findings] | None:
        with suppress(BrokenExecutor, OSError, NotImplementedError):
            self._executor = self._executor or _executor(self._helpers)
            return self._executor.submit(sweep, task)
        self._helpers = 0
        return None


def _executor(processes: int) -> ProcessPoolExecutor:
    if os.name == "posix":
        with redirect_stderr(sys.__stderr__):  # a full-screen program's stand-in has no descriptor to hand on
            resource_tracker.ensure_running()
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(processes, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
