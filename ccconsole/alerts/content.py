"""What is sent: alerts as the text of a mail, and as JSON."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from ccconsole.config.policy import Level
from ccconsole.errors import explain
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Alert
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case
    from ccconsole.workspace.paths import WorkspacePaths


class Attachment(NamedTuple):
    name: str
    media_type: str
    data: bytes


class Letter(NamedTuple):
    subject: str
    body: str
    attachments: tuple[Attachment, ...] = ()


class Papers(NamedTuple):
    """The documents about an event, which a higher layer knows how to write."""

    enclose: Callable[["Case", datetime], tuple[str, tuple[Attachment, ...]]]  # a summary, and what goes with it
    file: Callable[["Case", datetime, "WorkspacePaths"], None]  # into reports/; called in another process


def letter(alerts: Sequence[Alert], workspace: Workspace, papers: Papers | None) -> Letter:
    """About one subject. A summary that cannot be made does not hold the alert back."""
    last = alerts[-1]
    body = "\n".join(map(_entry, alerts))
    attachments = tuple[Attachment, ...]()
    if last.event_id and papers:
        try:
            summary, attachments = papers.enclose(open_case(workspace, workspace.event(last.event_id)), workspace.now())
        except Exception as error:
            summary = f"The summary could not be made: {explain(error)}\n"
        body += f"\n{summary}"
    reasons = [kind for kind in last.kinds if kind in ("reopened", "deadline", "burn")]
    return Letter(clean(last.title) + (f" ({', '.join(reasons)})" if reasons else ""), body, attachments)


def digest(alerts: Sequence[Alert]) -> Letter:
    """The worst subjects first, by their latest alerts; within a subject, oldest first."""
    subjects = sorted(by_subject(alerts), key=lambda each: -_weight(each[-1]))
    return Letter(headline(alerts), "\n".join(_entry(alert) for each in subjects for alert in each))


def by_subject(alerts: Sequence[Alert]) -> list[list[Alert]]:
    subjects: dict[str, list[Alert]] = {}
    for alert in alerts:
        subjects.setdefault(alert.event_id or alert.title, []).append(alert)
    return list(subjects.values())


def headline(alerts: Sequence[Alert]) -> str:
    """How many there are, and where their subjects stand now."""
    latest = [each[-1] for each in by_subject(alerts)]
    counts = [(sum(each.level is level for each in latest), level.name) for level in reversed(Level)]
    counts += [(sum(kind in each.kinds for each in latest), kind) for kind in ("rejected", "quiet")]
    replay = "Replay: " if all("replay" in each.kinds for each in alerts) else ""
    tally = ", ".join(f"{count} {word}" for count, word in counts if count)
    return f"{replay}{len(alerts)} alert{'s' * (len(alerts) > 1)}: {tally}"


def _weight(alert: Alert) -> float:
    return Level.UNKNOWN - 0.5 if alert.level is None else alert.level


def _entry(alert: Alert) -> str:
    lines = [f"{alert.time:%Y-%m-%d %H:%M:%S}Z  {alert.title}", f"  {alert.text}"]
    return "".join(f"{clean(line)}\n" for line in lines + [f"  Event {alert.event_id}"] * bool(alert.event_id))
