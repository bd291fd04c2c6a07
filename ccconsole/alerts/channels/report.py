"""Writing an event's reports into the workspace's reports/. A delivery has no alert; its address is the event's id."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import closing
from datetime import datetime
from functools import partial

from ccconsole.alerts.channels.base import Channel, DeliveryResult, Timer
from ccconsole.errors import explain
from ccconsole.store.outbox import Alert, Delivery
from ccconsole.workers import Workers
from ccconsole.workspace.clock import clock
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

_FORMATS = ("text", "html", "xlsx")


class ReportChannel(Channel):
    """Uses a worker process, since a report takes seconds, which would delay the inbox and a console's keys."""

    name = "report"
    only_in_detecting_process = True

    def __init__(self, workspace: Workspace, timer: Timer) -> None:
        super().__init__(workspace, timer)
        self._workers = Workers(1)

    def addresses(self, alert: Alert) -> list[str]:
        return []

    def send(self, deliveries: list[Delivery]) -> Iterator[DeliveryResult]:
        workspace = self._workspace
        with closing(self._workers):
            for delivery in deliveries:
                set_time = workspace.now() if workspace.is_replay else None
                future = self._workers.submit(partial(_write, workspace.paths, delivery.address, set_time))
                try:
                    future.result()
                except CancelledError:  # interrupted; the delivery stays in the outbox
                    return
                except Exception as error:
                    yield DeliveryResult([delivery], explain(error))
                else:
                    yield DeliveryResult([delivery])

    def interrupt(self) -> None:
        self._workers.close()


def _write(paths: WorkspacePaths, event_id: str, set_time: datetime | None) -> None:
    from ccconsole.export import reports  # numpy and scipy load only when there is work for them

    workspace = Workspace(paths, clock(set_time))
    with closing(workspace.store):
        report = reports.Report(open_case(workspace, workspace.event(event_id)), workspace.now())
        for format in _FORMATS:
            reports.save(report, format, paths)
