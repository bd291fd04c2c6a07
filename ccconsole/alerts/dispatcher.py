"""Delivers what waits in the outbox for one channel, and records each result.

A delivery is marked as done only after it was accepted. So a crash in between sends it twice, and never loses it.
"""

import math
import time
from collections.abc import Iterable, Iterator

from ccconsole.alerts.channels.base import Channel, DeliveryResult, Timer
from ccconsole.formats.text import clean
from ccconsole.store.outbox import AlertKind, Delivery
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.workspace import Workspace

_FIRST_RETRY_S = 5.0  # it doubles with each attempt
_LONGEST_RETRY_S = 300.0
_MOST_DOUBLINGS = 20
_LEAVE_TO_OTHERS_S = 30.0  # after a failure that another process may not have
_TIDY_EVERY_S = 3600.0


class Dispatcher:
    def __init__(
        self, workspace: Workspace, channel: type[Channel], timer: Timer = time.time, address: str | None = None
    ) -> None:
        """It delivers to one of the channel's `separate_addresses`; or, with None, to all the others."""
        self.channel = channel(workspace, timer)
        self._workspace = workspace
        self._timer = timer
        self._address = address
        self._lock = Lock(workspace.paths.root / f".{channel.name}{f'-{address}' if address else ''}.lock")
        self._next_tidying_s = -math.inf
        self._settings: object = None  # those of the last attempt
        self._paused_until_s = 0.0
        self._unrecorded: DeliveryResult | None = None

    def deliver(self) -> Iterator[DeliveryResult]:
        """Try what is due; after a start or a change of settings, all that waits. One process does so at a time."""
        if self._unrecorded:  # the disk was full; nothing more is sent until this result is stored
            yield self._record(self._unrecorded)
        settings = self._workspace.config.alerts
        due_s = self._timer() if settings == self._settings else math.inf
        if not self._waiting(due_s):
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

    def tidy_if_due(self) -> None:
        if self._timer() >= self._next_tidying_s:
            self._next_tidying_s = self._timer() + _TIDY_EVERY_S
            self.channel.tidy()

    def _waiting(self, due_s: float = math.inf) -> list[Delivery]:
        separate = self.channel.separate_addresses(self._workspace)
        return [
            delivery
            for delivery in self._workspace.store.outbox.waiting(self.channel.name, due_s)
            if self._address == (delivery.address if delivery.address in separate else None)
        ]

    def _due(self, due_s: float) -> list[Delivery]:
        """All that waits for each address that has a delivery due."""
        waiting = self._waiting()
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


def routes(workspace: Workspace, channels: Iterable[type[Channel]]) -> list[tuple[type[Channel], str | None]]:
    """The channel and the address of each dispatcher that the configuration needs."""
    return [(channel, address) for channel in channels for address in (None, *channel.separate_addresses(workspace))]


def _retry_after_s(result: DeliveryResult) -> float:
    if result.is_local:
        return 0.0
    attempts = max(delivery.attempts for delivery in result.deliveries)
    return min(_FIRST_RETRY_S * 2.0 ** min(attempts, _MOST_DOUBLINGS), _LONGEST_RETRY_S)
