"""A service that runs in a thread of the test, and a way to wait for what it does."""

import threading
import time
from contextlib import contextmanager

from ccconsole.service.loop import Service, ServiceStatus

PATIENCE_S = 60  # only so that a failure ends


def eventually(condition, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.01)
    return result


class Screen:
    """What a console would show."""

    def __init__(self):
        self._rows, self._guard = {}, threading.Lock()
        self.status, self.statuses, self.alerts, self.arrivals = ServiceStatus(), [], [], []

    def __call__(self, changes, status):
        with self._guard:
            self.arrivals += [row.secondary_id for row in changes.rows if row.id not in self._rows]
            self._rows.update((row.id, row) for row in changes.rows)
            for event_id in changes.merged:
                self._rows.pop(event_id, None)
            self.statuses.append(status)
            self.alerts += status.alerts
            self.status = status

    @property
    def rows(self):
        with self._guard:
            return list(self._rows.values())


@contextmanager
def following(workspace, **options):
    screen = Screen()
    service = Service(workspace, screen, **options)
    service.start()
    try:
        eventually(lambda: screen.statuses)
        yield screen
    finally:
        service.stop(PATIENCE_S)


def hurry(monkeypatch):
    """The same steps, with shorter waits."""
    for name, seconds in {
        "workspace.ingest.inbox.SETTLE_S": 0.03,
        "service.loop.Service.retry_s": 0.05,
        "service.loop._TICK_S": 0.02,
        "service.loop._SETTLING_TICK_S": 0.01,
        "service.loop.LOCKED_AFTER_S": 0.1,
        "alerts.scheduler.LULL_S": 0.1,
        "alerts.scheduler.REJECTION_LULL_S": 0.1,
        "alerts.scheduler._DELIVER_EVERY_S": 0.05,
    }.items():
        monkeypatch.setattr(f"ccconsole.{name}", seconds)
