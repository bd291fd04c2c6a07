"""Workspaces with made-up messages, and a service to look at."""

import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from itertools import count

from ccconsole.config.policy import Level
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.service.loop import Service, ServiceStatus
from ccconsole.workspace import intake
from ccconsole.workspace.ingest.inbox import expand
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.clock import START

PATIENCE_S = 60  # only so that a failure ends
NOW = START
HOUR = timedelta(hours=1)
TCA = NOW + 72 * HOUR
# With the generator's sigmas, Pc is about 4e-3 * exp(-(radial / 16.2 m)**2 / 2).
RADIAL_M = {"deep red": 0.0, "red": 41.0, "amber": 50.0, "green": 150.0, "unknown": 150.0}
_NAMES = count()


def message(level="green", hours_ago=1.0, secondary=91001, primary=90001, tca=TCA, name=None, **changes):
    sigmas = {"sigmas_m": None} if level == "unknown" else {}
    usual = Conjunction(tca, NOW - hours_ago * HOUR, radial_m=RADIAL_M[level])
    return replace(
        usual,
        primary=replace(usual.primary, id=str(primary), name=f"DEMO-{primary - 90000}", **sigmas),
        secondary=Craft(str(secondary), name or f"FRAGMENT {secondary}", **sigmas),
        **changes,
    ).message()


def open_workspace(root, config=None, now=None, reports=False):
    """Automatic reports take seconds, so they are off unless they are asked for."""
    paths = WorkspacePaths(root).create()
    if config is not None:
        paths.config.write_text(config)
    workspace = Workspace(paths, now)
    workspace.config = replace(workspace.config, alerts=replace(workspace.config.alerts, reports=reports))
    return workspace


def drop(workspace, content, name=None):
    """A new file appears whole. One that is already there is written over, as a sender would do it."""
    path = workspace.paths.inbox / (name or f"{next(_NAMES)}.cdm")
    content = content if isinstance(content, str | bytes) else to_kvn(content)
    data = content.encode() if isinstance(content, str) else content
    if path.exists():
        path.write_bytes(data)
    else:
        write_whole(path, data)
    return path


def write_whole(path, data):
    """No other thread can see the file half written, however long this one is held up."""
    unfinished = path.with_name(".unfinished")
    unfinished.write_bytes(data)
    unfinished.replace(path)


def ingest(workspace, *paths):
    return [receipt for receipts in intake.ingest_files(workspace, expand(map(str, paths))) for receipt in receipts]


def deliver(workspace, *contents):
    """Each is read before the next arrives."""
    for content in contents:
        ingest(workspace, drop(workspace, content))
    return workspace


def only_event(workspace):
    (row,) = workspace.rows()
    return workspace.event(row.id)


def levels(rows):
    return sorted(Level(row.level).word for row in rows)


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
