"""When a feed looks for alerts, and the couriers that it keeps."""

import math
import time
from collections.abc import Callable

from ccconsole.alerts.content import Papers
from ccconsole.alerts.delivery_thread import DeliveryThread
from ccconsole.alerts.detector import AlertDetector
from ccconsole.alerts.dispatcher import Outcome
from ccconsole.store.outbox import Alert, Channel
from ccconsole.workspace.workspace import Workspace

# Alerts wait for a lull, so that a backlog gives one digest and a file that is still arriving no rejection.
LULL_S = 1.0
REJECTION_LULL_S = 3.0
_MOST_WAIT_S = 15.0
_MOST_WAIT_FOR_BACKLOG_S = 60.0
_DEADLINES_EVERY_S = 20.0


class AlertScheduler:
    def __init__(
        self, workspace: Workspace, papers: Papers | None, unattended: bool, tell: Callable[[Outcome], None]
    ) -> None:
        """With a set clock, only an unattended feed sends anything."""
        self._workspace = workspace
        self._posts = unattended or not workspace.is_replay
        self._sentry = AlertDetector(workspace, self._posts, reports=papers is not None)
        self._heard = workspace.store.outbox.last_alert
        self._stirred_s = time.monotonic()
        self._lull_s = time.monotonic() + LULL_S
        self._look_s = 0.0
        self._judging = False
        duties = {Channel.MAIL: lambda: True, Channel.WEBHOOK: lambda: True, Channel.REPORT: lambda: self._judging}
        self._couriers = [
            DeliveryThread(workspace, channel, papers, when, tell) for channel, when in duties.items() if self._posts
        ]
        for courier in self._couriers:
            courier.start()

    @property
    def problem(self) -> str | None:
        return next(filter(None, (each.problem for each in self._couriers)), None)

    def stir(self, rejections: bool = False) -> None:
        """Something has changed, and more may follow."""
        now_s = time.monotonic()
        self._stirred_s = min(self._stirred_s, now_s)
        self._lull_s = max(self._lull_s, now_s + (REJECTION_LULL_S if rejections else LULL_S))
        self._look_s = 0.0

    def look(self, judging: bool, busy: bool) -> list[Alert]:
        """Raise what is due, if this feed is the one `judging`. Returns the alerts that no other process will hear."""
        now_s = time.monotonic()
        self._judging = judging
        waited_s = now_s - self._stirred_s
        held = waited_s < _MOST_WAIT_FOR_BACKLOG_S if busy else now_s < self._lull_s and waited_s < _MOST_WAIT_S
        if not judging or held or now_s < self._look_s:
            return []
        alerts = self._sentry.look()
        self._stirred_s = math.inf
        self._look_s = now_s + _DEADLINES_EVERY_S
        for courier in self._couriers:
            courier.wake()
        return [] if self._posts else alerts

    def heard(self) -> list[Alert]:
        """What any process has raised since the last call."""
        alerts = self._workspace.store.outbox.alerts(self._heard) if self._posts else []
        self._heard = alerts[-1][0] if alerts else self._heard
        return [alert for _, alert in alerts]

    def end(self, patience_s: float) -> None:
        deadline = time.monotonic() + patience_s
        for courier in self._couriers:
            courier.end()
        for courier in self._couriers:
            courier.join(max(deadline - time.monotonic(), 0.0))
