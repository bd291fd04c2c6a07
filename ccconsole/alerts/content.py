"""Alerts as text: a mail on one subject, a digest of several, and a headline."""

from collections.abc import Sequence
from typing import NamedTuple

from ccconsole.alerts.mailed_burns import MailedBurn, to_remember
from ccconsole.config.alerts import AttachmentKind
from ccconsole.config.policy import Level
from ccconsole.errors import explain
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Alert, AlertKind
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace

_NAMED_IN_SUBJECT = (
    AlertKind.WORSE,
    AlertKind.RECOMMENDATION,
    AlertKind.MESSAGE,
    AlertKind.REOPENED,
    AlertKind.DEADLINE,
    AlertKind.BURN,
    AlertKind.TOTAL,
)
_COUNTED_IN_HEADLINE = (AlertKind.REJECTED, AlertKind.QUIET, AlertKind.PROVIDER)  # the kinds that have no level


class Attachment(NamedTuple):
    name: str
    media_type: str
    data: bytes


class Letter(NamedTuple):
    subject: str
    body: str
    attachments: tuple[Attachment, ...] = ()
    event_id: str | None = None  # if it has that event's summary
    recommended: MailedBurn | None = None


class _Documents(NamedTuple):
    summary: str
    attachments: tuple[Attachment, ...]
    recommended: MailedBurn | None


def letter(alerts: Sequence[Alert], workspace: Workspace, attach: Sequence[AttachmentKind]) -> Letter:
    """Alerts on one event come with its summary and attachments. Alerts on several subjects make a digest."""
    if len(_by_subject(alerts)) > 1:
        return _digest(alerts)
    last = alerts[-1]
    subject = clean(last.title)
    last_reasons = next((alert.kinds for alert in reversed(alerts) if not alert.is_routine), last.kinds)
    if reasons := [kind for kind in last_reasons if kind in _NAMED_IN_SUBJECT]:
        subject += f" ({', '.join(reasons)})"
    body = "\n".join(map(_entry, alerts))
    if last.event_id is None:
        return Letter(subject, body)
    try:
        summary, attachments, recommended = _documents(workspace, last.event_id, attach)
    except Exception as error:  # the alert must still go out
        return Letter(subject, f"{body}\nThe summary could not be made: {explain(error)}\n")
    return Letter(subject, f"{body}\n{summary}", attachments, last.event_id, recommended)


def subject_of(alert: Alert) -> str:
    """The same for all alerts on one event, file or provider."""
    return alert.event_id or alert.subject or alert.title


def headline(alerts: Sequence[Alert]) -> str:
    """The number of alerts, and of their subjects at each level: "73 alerts: 2 RED, 70 AMBER, 1 rejected"."""
    latest = [subject[-1] for subject in _by_subject(alerts)]
    counts = {level.name: sum(alert.level is level for alert in latest) for level in reversed(Level)}
    counts |= {kind.value: sum(kind in alert.kinds for alert in latest) for kind in _COUNTED_IN_HEADLINE}
    tally = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    replay = "Replay: " if all(AlertKind.REPLAY in alert.kinds for alert in alerts) else ""
    noun = "alerts" if len(alerts) > 1 else "alert"
    return f"{replay}{len(alerts)} {noun}: {tally}"


def _documents(workspace: Workspace, event_id: str, kinds: Sequence[AttachmentKind]) -> _Documents:
    from ccconsole.export import reports  # numpy and scipy load only when there is work for them

    report = reports.Report(open_case(workspace, workspace.event(event_id)), workspace.now())
    summary = reports.render(report, "text").decode()
    attachments = []
    for kind in dict.fromkeys(kinds):
        if kind is not AttachmentKind.PLOT:
            name = reports.file_name(report, kind)
            attachments.append(Attachment(name, reports.FORMATS[kind].media_type, reports.render(report, kind)))
        elif picture := reports.bplane_picture(report):
            attachments.append(Attachment(f"{report.stem}-b-plane.svg", "image/svg+xml", picture))
    best = report.recommended
    return _Documents(summary, tuple(attachments), to_remember(report.case, best.burn, report.now) if best else None)


def _digest(alerts: Sequence[Alert]) -> Letter:
    """The most severe subjects first, by their latest alerts; within a subject, the oldest alert first."""
    subjects = sorted(_by_subject(alerts), key=lambda subject: -severity(subject[-1]))
    return Letter(headline(alerts), "\n".join(_entry(alert) for subject in subjects for alert in subject))


def _by_subject(alerts: Sequence[Alert]) -> list[list[Alert]]:
    subjects: dict[str, list[Alert]] = {}
    for alert in alerts:
        subjects.setdefault(subject_of(alert), []).append(alert)
    return list(subjects.values())


def severity(alert: Alert) -> float:
    """An alert with no level ranks just below the unknown level."""
    return Level.UNKNOWN - 0.5 if alert.level is None else alert.level


def _entry(alert: Alert) -> str:
    lines = [f"{alert.time:%Y-%m-%d %H:%M:%S}Z  {alert.title}", f"  {alert.text}"]
    if alert.event_id:
        lines.append(f"  Event {alert.event_id}")
    return "".join(f"{clean(line)}\n" for line in lines)
