"""With `every_message`, an alert for each message of an upcoming event. It goes by mail alone."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from ccconsole.alerts import marks
from ccconsole.alerts.marks import Mark, MessagesMark
from ccconsole.alerts.rules import event_title, figures
from ccconsole.assessment.records import Assessment
from ccconsole.events.event import Event
from ccconsole.store import activity
from ccconsole.store.outbox import Alert, AlertKind
from ccconsole.workspace.workspace import Workspace


def message_findings(
    workspace: Workspace, known: Mapping[str, Mark]
) -> Iterator[tuple[str, MessagesMark, Alert | None]]:
    """The key and the mark that there should be, once alone and once with each alert."""
    settings = workspace.config.alerts.mail
    if settings is None or not settings.every_message:
        return
    now = workspace.now()
    store = workspace.store
    stored = known.get(marks.MESSAGES_KEY)
    before = stored if isinstance(stored, MessagesMark) else MessagesMark()
    created_s = (store.messages.last_created_s(now.timestamp()) or 0.0) if workspace.is_replay else None
    after = MessagesMark(max(activity.last_serial(store), before.serial), created_s)
    yield marks.MESSAGES_KEY, after, None
    if after == before:
        return
    found = activity.new_messages(store, now.timestamp(), before.serial, before.created_s, after.created_s)
    for event_id, serials in found.items():
        event = workspace.event(event_id)
        for message in (copy.received for copy in event.copies if copy.serial in serials):
            yield marks.MESSAGES_KEY, after, _alert(event, message, now)


def _alert(event: Event, message: Assessment, now: datetime) -> Alert:
    """It has the event's level, so that a green message cannot hide another source's red."""
    this = event.assessment
    numbers = figures(message.pc, message.pc_method, bool(message.raised_by), message.miss_m, message.tca.timestamp())
    text = f"A message from {message.source.name} of {message.created:%Y-%m-%d %H:%M}Z is {message.level.word}."
    title = event_title(this.level, this.primary.name, this.secondary.name)
    objects = this.primary.id, this.secondary.id
    return Alert(now, (AlertKind.MESSAGE,), title, f"{text} {numbers}", this.level, event.id, objects)
