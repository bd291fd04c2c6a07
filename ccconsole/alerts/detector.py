"""Raises alerts, by comparing the workspace with the marks of the last alerts.

A mark changes in the same write that queues its alert. So no alert is lost or raised twice, whoever made the change
and whenever a process ended. A replay keeps its marks in memory, so that it silences no real alert.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ccconsole.alerts import marks, rules
from ccconsole.alerts.channels.report import ReportChannel
from ccconsole.alerts.channels.table import CHANNELS
from ccconsole.alerts.mailed_burns import MailedBurnChecker
from ccconsole.alerts.marks import EventMark, Mark, QuietMark, RejectionMark, ShortBurnMark
from ccconsole.alerts.message_alerts import message_findings
from ccconsole.alerts.provider_alerts import provider_findings
from ccconsole.alerts.rules import WatchedEvent
from ccconsole.alerts.total_alerts import total_findings
from ccconsole.events.burns import BurnProblem
from ccconsole.events.event import EventStatus
from ccconsole.events.journal import Decided
from ccconsole.events.rows import EventRow
from ccconsole.formats.rejections import Rejection
from ccconsole.store.outbox import Alert, AlertKind
from ccconsole.workspace.schedule import burn_by_id
from ccconsole.workspace.workspace import Workspace

_NO_MARK = EventMark()


class _Finding(NamedTuple):
    key: str
    mark: Mark | None  # None removes it
    alert: Alert | None = None
    needs_report: bool = False


class AlertDetector:
    def __init__(self, workspace: Workspace, queues: bool = True) -> None:
        """Without `queues`, a replay's alerts are only returned. Real alerts are always queued."""
        self._workspace = workspace
        self._queues = queues or not workspace.is_replay
        self._channels = [channel(workspace, time.time) for channel in CHANNELS]
        self._watched: dict[str, WatchedEvent] = {}
        self._mailed_burns = MailedBurnChecker(workspace)
        self._revision = 0
        self._view = workspace.view()
        self._replay_marks: dict[str, Mark] = {}
        if workspace.is_replay:  # what is already so at its start raises no alert
            self._mark_replay(self._findings())

    def detect(self) -> list[Alert]:
        """Raise the alerts for all that has changed, and return them."""
        findings = self._findings()
        if findings and self._queues:
            with self._workspace.store.writing():
                if not self._workspace.is_replay:
                    findings = self._findings()  # another process may have been first
                for finding in findings:
                    self._queue(finding)
        if self._workspace.is_replay:
            self._mark_replay(findings)
        return [finding.alert for finding in findings if finding.alert]

    def _queue(self, finding: _Finding) -> None:
        outbox = self._workspace.store.outbox
        if not self._workspace.is_replay:
            outbox.mark(finding.key, marks.dumps(finding.mark))
        if alert := finding.alert:
            outbox.add(alert, [(way.name, address) for way in self._channels for address in way.addresses(alert)])
        if finding.needs_report and self._workspace.config.alerts.reports:
            outbox.add_without_alert(ReportChannel.name, finding.key)

    def _marks(self) -> dict[str, Mark]:
        if self._workspace.is_replay:
            return self._replay_marks
        return {key: marks.loads(key, text) for key, text in self._workspace.store.outbox.marks().items()}

    def _mark_replay(self, findings: list[_Finding]) -> None:
        for finding in findings:
            if finding.mark is None:
                del self._replay_marks[finding.key]
            else:
                self._replay_marks[finding.key] = finding.mark

    def _findings(self) -> list[_Finding]:
        """Each mark that must change."""
        with self._workspace.store.reading():
            known = self._marks()
            self._follow_events()
            current = [_Finding(*finding) for finding in message_findings(self._workspace, known)]
            current += [*self._events(known), *self._short_burns(known), *self._rejections(known), *self._quiet_inbox()]
            rows = (watched.row for watched in self._watched.values())
            current += [_Finding(*finding) for finding in total_findings(rows, known, self._workspace.now())]
            current += [_Finding(*finding) for finding in provider_findings(self._workspace, known)]
        findings = [finding for finding in current if finding.mark != known.get(finding.key)]
        if self._workspace.is_replay:
            findings = [finding._replace(alert=finding.alert and _as_replay(finding.alert)) for finding in findings]
        ended = known.keys() - {finding.key for finding in current}
        return findings + [_Finding(key, None) for key in ended]

    def _follow_events(self) -> None:
        view = self._workspace.view()
        now_s = self._workspace.now().timestamp()
        changes = view.changes(self._revision, self._view)
        for event_id in changes.merged:
            self._watched.pop(event_id, None)
        for row in changes.rows:
            if row.tca_s > now_s or row.id in self._watched:
                self._watched[row.id] = self._watch(row)
        self._mailed_burns.follow(changes.rows)
        self._revision = changes.revision
        self._view = view

    def _watch(self, row: EventRow) -> WatchedEvent:
        if row.status != EventStatus.REOPENED:
            return WatchedEvent(row)
        event = self._workspace.event(row.id)
        return WatchedEvent(row, sum(isinstance(entry, Decided) for entry in event.journal), event.reopened_by)

    def _events(self, known: dict[str, Mark]) -> Iterator[_Finding]:
        """It also stops watching the events that can raise no alert until their rows change."""
        now = self._workspace.now()
        now_s = now.timestamp()
        config = self._workspace.config
        for event_id, watched in list(self._watched.items()):
            row = watched.row
            stored = known.get(event_id)
            before = stored if isinstance(stored, EventMark) else _NO_MARK
            if row.tca_s > now_s:
                watched = watched._replace(failed=self._mailed_burns.failure(row))
            after = rules.mark_of(watched, before, now_s, config)
            has_deadlines = row.status == EventStatus.MITIGATE or row.burn_state is not None
            is_quiet = before == after == _NO_MARK and not (has_deadlines or row.short_burn or row.total_level)
            if row.tca_s <= now_s or is_quiet:
                del self._watched[event_id]
                continue
            alert = None if after == before else rules.alert_for(watched, before, after, now, config)
            yield _Finding(event_id, None if after == _NO_MARK else after, alert, rules.needs_report(before, after))

    def _short_burns(self, known: dict[str, Mark]) -> Iterator[_Finding]:
        """A burn gets an alert of its own where it keeps no event open, so that no event's alert tells of it."""
        by_burn: dict[str, list[EventRow]] = {}
        for row, *_ in self._watched.values():
            if row.short_burn:
                by_burn.setdefault(row.short_burn, []).append(row)
        for burn_id, rows in by_burn.items():
            key = marks.burn_key(burn_id)
            if key in known:
                yield _Finding(key, known[key])
                continue
            burn = burn_by_id(self._workspace, burn_id)
            is_told = any(row.burn_problem == BurnProblem.SHORT for row in rows)
            alert = None if is_told else rules.short_burn_alert(burn, rows[0], self._workspace.now())
            yield _Finding(key, ShortBurnMark(burn.object_id), alert)

    def _rejections(self, known: dict[str, Mark]) -> Iterator[_Finding]:
        by_file: dict[str, list[Rejection]] = {}
        for rejection in self._workspace.rejections():
            by_file.setdefault(rejection.file, []).append(rejection)
        for file, (first, *others) in by_file.items():
            key = marks.file_key(file)
            text = f"{first} (and {len(others)} more in this file)" if others else str(first)
            if known.get(key) == RejectionMark(None):
                yield _Finding(key, RejectionMark(text))
            else:
                title = f"Rejected: {file.rpartition('/')[2]}"
                yield _Finding(
                    key, RejectionMark(text), Alert(self._workspace.now(), (AlertKind.REJECTED,), title, text)
                )

    def _quiet_inbox(self) -> Iterator[_Finding]:
        workspace = self._workspace
        last_message_s = workspace.view().last_message_s()
        if workspace.is_quiet(last_message_s):
            hours = workspace.config.alerts.quiet_after_s / 3600
            text = f"No new message has come to {workspace.paths.inbox} for {hours:g} h or more."
            alert = Alert(workspace.now(), (AlertKind.QUIET,), "The feed is quiet", text)
            yield _Finding(marks.INBOX_KEY, QuietMark(last_message_s), alert)


def _as_replay(alert: Alert) -> Alert:
    return replace(alert, kinds=(*alert.kinds, AlertKind.REPLAY), title=f"Replay: {alert.title}")
