"""Delivers what waits in the outbox for one channel, and records each result.

A delivery is marked as done only after it was accepted. So a crash in between sends it twice, and never loses it.
"""

import math
import time
from collections.abc import Iterator

from ccconsole.alerts.channels.base import Channel, DeliveryResult, Timer
from ccconsole.formats.text import clean
from ccconsole.store.outbox import AlertKind, Delivery
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

_FIRST_RETRY_S = 5.0  # it doubles with each attempt
_LONGEST_RETRY_S = 300.0
_MOST_DOUBLINGS = 20
_LEAVE_TO_OTHERS_S = 30.0  # after a failure that another process may not have


class Dispatcher:
    def __init__(self, workspace: Workspace, channel: type[Channel], timer: Timer = time.time) -> None:
        self.channel = channel(workspace, timer)
        self._workspace = workspace
        self._timer = timer
        self._lock = Lock(workspace.paths.root / f".{channel.name}.lock")
        self._settings: object = None  # those of the last attempt
        self._paused_until_s = 0.0
        self._unrecorded: DeliveryResult | None = None

    def deliver(self) -> Iterator[DeliveryResult]:
        """Try what is due; after a start or a change of settings, all that waits. One process does so at a time."""
        if self._unrecorded:  # the disk was full; nothing more is sent until this result is stored
            yield self._record(self._unrecorded)
        settings = self._workspace.config.alerts
        due_s = self._timer() if settings == self._settings else math.inf
        if not self._workspace.store.outbox.waiting(self.channel.name, due_s):
            self._settings = settings
            return
        if due_s < self._paused_until_s or not self._lock.acquire():
            return
        try:
            self._settings = settings
            if deliveries := self._due(due_s):
                yield from map(self._record, self.channel.send(deliveries))
        finally:
            self._lock.release()

    def _due(self, due_s: float) -> list[Delivery]:
        """All that waits for each address that has a delivery due."""
        waiting = self._workspace.store.outbox.waiting(self.channel.name)
        if self._workspace.is_replay:  # a real alert must not go out with the summary of another time
            waiting = [one for one in waiting if one.alert is None or AlertKind.REPLAY in one.alert.kinds]
        addresses = {delivery.address for delivery in waiting if delivery.due_s <= due_s}
        return [delivery for delivery in waiting if delivery.address in addresses]

    def _record(self, result: DeliveryResult) -> DeliveryResult:
        self._unrecorded = result
        if result.is_local:
            self._paused_until_s = self._timer() + _LEAVE_TO_OTHERS_S
        store = self._workspace.store
        with store.writing():
            if result.error is None:
                store.outbox.finish(result.deliveries, self._timer())
            else:
                store.outbox.fail(result.deliveries, clean(result.error), self._timer() + _retry_after_s(result))
        self._unrecorded = None
        return result


def _retry_after_s(result: DeliveryResult) -> float:
    if result.is_local:
        return 0.0
    attempts = max(delivery.attempts for delivery in result.deliveries)
    return min(_FIRST_RETRY_S * 2.0 ** min(attempts, _MOST_DOUBLINGS), _LONGEST_RETRY_S)
