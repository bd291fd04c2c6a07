"""Workspaces with made-up messages, and a feed to look at."""

import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count

from ccconsole.desk.arrival.feed import Feed, Status
from ccconsole.desk.arrival.inbox import expand
from ccconsole.desk.desk import Desk
from ccconsole.desk.workspace import Workspace
from ccconsole.formats.write import to_kvn
from ccconsole.samples.conjunctions import Conjunction, Craft
from ccconsole.triage.policy import Level

NOW = datetime.now(UTC).replace(microsecond=0)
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


def open_desk(root, config=None, now=None):
    workspace = Workspace(root).create()
    if config is not None:
        workspace.config.write_text(config)
    return Desk(workspace, now)


def drop(desk, content, name=None):
    path = desk.workspace.inbox / (name or f"{next(_NAMES)}.cdm")
    content = content if isinstance(content, str | bytes) else to_kvn(content)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def ingest(desk, *paths):
    return [receipt for receipts in desk.ingest(expand(map(str, paths))) for receipt in receipts]


def deliver(desk, *contents):
    """Each is read before the next arrives."""
    for content in contents:
        ingest(desk, drop(desk, content))
    return desk


def only_event(desk):
    (row,) = desk.rows()
    return desk.event(row.id)


def levels(rows):
    return sorted(Level(row.level).word for row in rows)


def eventually(condition, patience_s=30.0):
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.01)
    return result


class Screen:
    """What a console would show."""

    def __init__(self):
        self._rows, self._guard = {}, threading.Lock()
        self.status, self.statuses, self.alerts, self.arrivals = Status(), [], [], []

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
def following(desk, **options):
    screen = Screen()
    feed = Feed(desk, screen, **options)
    feed.start()
    try:
        eventually(lambda: screen.statuses)
        yield screen
    finally:
        feed.stop(30.0)


def hurry(monkeypatch):
    """The same steps, with shorter waits."""
    for name, seconds in {
        "arrival.inbox.SETTLE_S": 0.03,
        "arrival.feed.RETRY_S": 0.05,
        "arrival.feed._TICK_S": 0.02,
        "arrival.feed._SETTLING_TICK_S": 0.01,
        "arrival.feed.LOCKED_AFTER_S": 0.1,
        "alerts.duty.LULL_S": 0.1,
        "alerts.duty.REJECTION_LULL_S": 0.1,
        "alerts.courier._TICK_S": 0.05,
    }.items():
        monkeypatch.setattr(f"ccconsole.desk.{name}", seconds)
