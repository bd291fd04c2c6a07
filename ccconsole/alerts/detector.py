"""Raising alerts, by comparing the workspace with what was last said of it.

That is kept in the database, and changes in the write that queues the alerts. So none is lost or raised twice, whoever
made the change and whenever a process ended. With a set clock it is kept in memory, so it silences no real alert.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ccconsole.alerts.destinations import destinations
from ccconsole.alerts.rules import Mark, Watched, alert_for, mark_of
from ccconsole.config.policy import Level
from ccconsole.events.rows import EventRow
from ccconsole.formats.rejections import Rejection
from ccconsole.store.outbox import Alert
from ccconsole.workspace.workspace import Workspace

_FILE, _FEED = "file ", "the feed"  # no event's id has a space


class _Finding(NamedTuple):
    subject: str
    mark: str
    alert: Alert | None = None
    needs_report: bool = False


class AlertDetector:
    def __init__(self, workspace: Workspace, posts: bool = True, reports: bool = False) -> None:
        """Unless it `posts`, the alerts of a set clock are only returned."""
        self._workspace = workspace
        self._reports = reports
        self._watched: dict[str, Watched] = {}
        self._revision = 0
        self._view = workspace.view()
        self._replay_marks: dict[str, str] | None = None
        self._posts = posts or not workspace.is_replay
        if workspace.is_replay:
            self._replay_marks = {each.subject: each.mark for each in self._findings({})}

    def look(self) -> list[Alert]:
        store = self._workspace.store
        replayed = self._replay_marks
        findings = self._findings(store.outbox.marks() if replayed is None else replayed)
        if findings and self._posts:
            with store.writing():
                if replayed is None:  # another process may have been first
                    findings = self._findings(store.outbox.marks())
                for each in findings:
                    self._post(each)
        if replayed is not None:
            replayed.update((each.subject, each.mark) for each in findings)
        return [each.alert for each in findings if each.alert]

    def _post(self, finding: _Finding) -> None:
        outbox = self._workspace.store.outbox
        settings = self._workspace.config.alerts
        if self._replay_marks is None:
            outbox.mark(finding.subject, finding.mark)
        if finding.alert:
            outbox.add(finding.alert, destinations(settings, finding.alert))
        if finding.needs_report and self._reports and settings.reports:
            outbox.order_report(finding.subject)

    def _findings(self, marks: dict[str, str]) -> list[_Finding]:
        with self._workspace.store.reading():
            self._catch_up()
            standing = [*self._events(marks), *self._files(), *self._silence()]
        ended = {subject for subject, mark in marks.items() if mark} - {each.subject for each in standing}
        findings = [each for each in standing if each.mark != marks.get(each.subject, "")]
        if self._workspace.is_replay:
            findings = [each._replace(alert=each.alert and _replayed(each.alert)) for each in findings]
        return findings + [_Finding(subject, "") for subject in ended]

    def _catch_up(self) -> None:
        view = self._workspace.view()
        now_s = self._workspace.now().timestamp()
        changes = view.changes(self._revision, self._view)
        for event_id in changes.merged:
            self._watched.pop(event_id, None)
        for row in changes.rows:
            if row.tca_s > now_s or row.id in self._watched:
                self._watched[row.id] = self._watch(row)
        self._revision = changes.revision
        self._view = view

    def _watch(self, row: EventRow) -> Watched:
        if row.status != "reopened":
            return Watched(row)
        event = self._workspace.event(row.id)
        return Watched(row, sum(entry.act == "decide" for entry in event.journal), event.reopened_by)

    def _events(self, marks: dict[str, str]) -> Iterator[_Finding]:
        now = self._workspace.now()
        config = self._workspace.config
        now_s = now.timestamp()
        for event_id, watched in list(self._watched.items()):
            after = mark_of(watched, now_s, config)
            said = marks.get(event_id, "")
            if watched.row.tca_s <= now_s or not (
                said or any(after) or watched.row.status == "mitigate" or watched.row.burn_state
            ):
                del self._watched[event_id]
            elif (mark := str(after)) == said:
                yield _Finding(event_id, mark)
            else:
                before = Mark.parse(said)
                news = (after.level, after.messages) != (before.level, before.messages)
                alert = alert_for(watched, before, after, now, config)
                yield _Finding(event_id, mark, alert, news and after.level >= Level.AMBER)

    def _files(self) -> Iterator[_Finding]:
        files: dict[str, list[Rejection]] = {}
        for rejection in self._workspace.rejections():
            files.setdefault(rejection.file, []).append(rejection)
        for file, (first, *others) in files.items():
            text = f"{first}" + (f" (and {len(others)} more in this file)" if others else "")
            title = f"Rejected: {file.rpartition('/')[2]}"
            yield _Finding(_FILE + file, text, Alert(self._workspace.now(), ("rejected",), title, text))

    def _silence(self) -> Iterator[_Finding]:
        received_s = self._workspace.view().last_message_s()
        limit_s = self._workspace.config.alerts.quiet_after_s
        if self._workspace.is_quiet(received_s):
            text = f"No new message has come to {self._workspace.paths.inbox} for {limit_s / 3600:g} h or more."
            yield _Finding(_FEED, repr(received_s), Alert(self._workspace.now(), ("quiet",), "The feed is quiet", text))


def _replayed(alert: Alert) -> Alert:
    return replace(alert, kinds=(*alert.kinds, "replay"), title=f"Replay: {alert.title}")
