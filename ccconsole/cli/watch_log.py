"""The log of `ccconsole watch`."""

import json
import threading
from contextlib import suppress

from ccconsole import __version__
from ccconsole.alerts.channels.base import DeliveryResult
from ccconsole.config.policy import Level
from ccconsole.export.records.alerts import log_line_record
from ccconsole.formats.text import clean
from ccconsole.providers.pull import PullResult
from ccconsole.service.status import LogKind, ServiceStatus
from ccconsole.store.events import Changes
from ccconsole.views import formatting as fmt
from ccconsole.views.providers import failure_line, pull_line
from ccconsole.workspace.ingest.storing import Receipt
from ccconsole.workspace.workspace import Workspace


class WatchLog:
    def __init__(self, workspace: Workspace, as_json: bool) -> None:
        self._workspace = workspace
        self._as_json = as_json
        self._status = ServiceStatus()
        self._guard = threading.Lock()

    def write(self, kind: LogKind, text: str) -> None:
        """A log that cannot be written must not stop the alerts."""
        now = self._workspace.now()
        text = clean(text)
        line = json.dumps(log_line_record(now, kind, text)) if self._as_json else None
        with self._guard, suppress(OSError):
            print(line or f"{fmt.moment(now)} {kind:<8} {text}", flush=True)

    def start(self) -> None:
        settings = self._workspace.config.alerts
        ways = [way for way, given in (("mail", settings.mail), ("webhook", settings.webhooks)) if given]
        sent = f"alerts go by {' and '.join(ways)}" if ways else "no mail or webhook is configured"
        self.write(LogKind.START, f"ccconsole {__version__} on {self._workspace.paths.inbox}; {sent}")

    def happened(self, what: Receipt | DeliveryResult | PullResult) -> None:
        if isinstance(what, PullResult):
            for receipt in what.receipts:
                self.happened(receipt)
            self.write(LogKind.PULL, pull_line(what, self._workspace.now().timestamp()))
            if what.has_failed:
                self.write(LogKind.FAILED, failure_line(what.status))
        elif isinstance(what, Receipt):
            if what.serials:
                self.write(LogKind.READ, f"{what.file.path}: {fmt.count(len(what.serials), 'message')}, {what.new} new")
            if kept := fmt.other_data(what.orbits.sets, len(what.orbits.ephemerides), what.table_rows):
                self.write(LogKind.READ, f"{what.file.path}: {kept}")
            for note in what.orbits.notes:
                self.write(LogKind.READ, f"{what.file.path}: {note}")
            for rejection in what.rejections:
                self.write(LogKind.REJECTED, str(rejection))
        else:
            where = " ".join(
                dict.fromkeys([what.deliveries[0].channel, *(delivery.address for delivery in what.deliveries)])
            )
            alerts = len({delivery.alert_serial for delivery in what.deliveries} - {None})
            load = where.strip() + (f", {fmt.count(alerts, 'alert')}" if alerts else "")
            if what.error:
                self.write(LogKind.FAILED, f"{load}: {what.error}")
            else:
                self.write(LogKind.SENT if alerts else LogKind.WROTE, load)

    def changed(self, changes: Changes, status: ServiceStatus) -> None:
        before = self._status
        self._status = status
        if status.reader != before.reader and status.reader:
            self.write(
                LogKind.INBOX, "read by this process" if status.reading else f"read by {status.reader}; standing by"
            )
        if status.problem and status.problem != before.problem:
            self.write(LogKind.PROBLEM, status.problem)
        if before.problem and not status.problem:
            self.write(LogKind.CLEARED, before.problem)
        if status.reassessing and not before.reassessing:
            self.write(LogKind.REASSESS, "the configuration or the engine has changed")
        for row in changes.rows if not status.reassessing else ():
            numbers = f"Pc {fmt.pc(row.pc, row.pc_method)}, {fmt.count(row.messages, 'message')}"
            self.write(LogKind.EVENT, f"{row.id}: {Level(row.level).word}, {numbers}, {row.status}")
        for alert in status.alerts:
            self.write(LogKind.ALERT, f"{alert.title}. {alert.text}")
