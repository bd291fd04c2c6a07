"""Writing an event's reports into the workspace's reports/. A delivery has no alert; its address is the event's id."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from hashlib import sha256
from pathlib import Path

from ccconsole.alerts.channels.base import Channel, DeliveryResult, Timer
from ccconsole.errors import explain
from ccconsole.store.outbox import Alert, Delivery
from ccconsole.store.reports import AutomaticReport, add_reports, forget_reports, reports_before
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
                    self._remember(future.result())
                except CancelledError:  # interrupted; the delivery stays in the outbox
                    return
                except Exception as error:
                    yield DeliveryResult([delivery], explain(error))
                else:
                    yield DeliveryResult([delivery])

    def interrupt(self) -> None:
        self._workers.close()

    def tidy(self) -> None:
        """A report that the operator has changed stays. So does one that may not be removed, until the next call."""
        workspace = self._workspace
        keep_s = workspace.config.alerts.keep_reports_s
        if not keep_s or workspace.is_replay:
            return
        ended = []
        for report in reports_before(workspace.store, self._timer() - keep_s):
            path = workspace.paths.reports / report.name
            with suppress(PermissionError):
                if path.is_file() and _digest(path) == report.digest:
                    path.unlink(missing_ok=True)
                ended.append(report)
        if ended:
            with workspace.store.writing():
                forget_reports(workspace.store, ended)

    def _remember(self, paths: list[Path]) -> None:
        reports = [AutomaticReport(path.name, self._timer(), _digest(path)) for path in paths]
        with self._workspace.store.writing():
            add_reports(self._workspace.store, reports)


def _digest(path: Path) -> bytes:
    return sha256(path.read_bytes()).digest()


def _write(paths: WorkspacePaths, event_id: str, set_time: datetime | None) -> list[Path]:
    from ccconsole.export import reports  # numpy and scipy load only when there is work for them

    workspace = Workspace(paths, clock(set_time))
    with closing(workspace.store):
        report = reports.Report(open_case(workspace, workspace.event(event_id)), workspace.now())
        return [reports.save(report, format, paths) for format in _FORMATS]
