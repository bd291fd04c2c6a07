"""A search's tasks on all cores, from any thread."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from functools import partial

from ccconsole.screening.sweep import Findings, Task, sweep
from ccconsole.workers import Workers


class Pool:
    """The caller's process and `processes - 1` workers.

    The caller never waits. When it has run out of tasks it does the unfinished ones itself, so a worker that is slow
    to start costs no time.
    """

    def __init__(self, processes: int) -> None:
        self.helped = 0  # the tasks that workers did
        self._workers = Workers(processes - 1)

    def close(self) -> None:
        self._workers.close()

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Findings]]:
        """Each task's place and its findings, in no fixed order."""
        waiting = deque(range(len(tasks)))
        running: dict[Future[Findings], int] = {}
        while waiting or running:
            while len(waiting) > 1 and len(running) < 2 * self._workers.count:
                place = waiting.pop()
                running[self._workers.submit(partial(sweep, tasks[place]))] = place
            place = waiting.popleft() if waiting else running.popitem()[1]
            yield place, sweep(tasks[place])
            for future in [each for each in running if each.done() and not each.exception()]:
                self.helped += 1
                yield running.pop(future), future.result()
