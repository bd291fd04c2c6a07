"""The ephemerides that were exported with a burn, and the messages that came back for them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from ccconsole.assessment.records import AssessedObject, Assessment
from ccconsole.assessment.source import ephemeris_key
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnExported, BurnState

_ENDINGS = (".txt", ".oem", ".ocm")


class Superseded(StrEnum):
    """Why the provider should get a new file."""

    SCHEDULE = "the schedule has changed since"
    COMMANDED = "the burn is now commanded, and the provider has it only as a what-if"


class Reply(NamedTuple):
    """An event's newest message that names an export."""

    event_id: str
    other: AssessedObject
    message: Assessment  # as received
    is_new: bool  # the event comes after the burn, and was not known until the burn was screened


class SentExport(NamedTuple):
    entry: BurnExported
    replies: tuple[Reply, ...]  # the most severe first. None at all is no evidence that the orbit is clear
    is_latest: bool  # for its provider
    superseded: Superseded | None


def is_named(export: BurnExported, ephemeris_name: str | None) -> bool:
    """Providers change a name's case, and may drop its prefix MEME_ or its ending."""
    return ephemeris_name is not None and _key(ephemeris_name) in map(_key, export.names)


def named_export(burns: Iterable[ScheduledBurn], ephemeris_name: str, created: datetime) -> BurnExported | None:
    """The file that a message of this date names. One name may have been written more than once."""
    exports = [export for burn in burns for export in burn.exports if is_named(export, ephemeris_name)]
    earlier = [export for export in exports if export.time <= created]
    return max(earlier, key=lambda export: export.serial) if earlier else next(iter(exports), None)


def lacks(export: BurnExported, burn: ScheduledBurn) -> bool:
    """Whether the file is known not to contain the burn."""
    may_be_unlisted = export.on_ephemeris and not burn.is_selected and burn.entry.serial > export.serial
    return export.dv_of(burn.id) is None and burn.burn.epoch >= export.start and not may_be_unlisted


def sent_exports(
    burn: ScheduledBurn, schedule: Sequence[ScheduledBurn], events_from: Callable[[datetime], Sequence[Event]]
) -> tuple[SentExport, ...]:
    """The newest first: each provider's latest file, and any other that a message names."""
    latest = {export.provider: export for export in burn.exports}
    sent = []
    for export in reversed({export.names: export for export in burn.exports}.values()):
        replies = sorted(_replies(burn, export, events_from(export.start)), key=lambda reply: reply.message.severity)
        is_latest = export is latest[export.provider]
        if replies or (export.provider and is_latest):
            superseded = _superseded(burn, export, schedule) if is_latest else None
            sent.append(SentExport(export, tuple(reversed(replies)), is_latest, superseded))
    return tuple(sent)


def _replies(burn: ScheduledBurn, export: BurnExported, events: Sequence[Event]) -> Iterator[Reply]:
    def name_in(message: Assessment) -> str | None:
        own = message.primary if message.primary.id == burn.object_id else message.secondary
        return own.ephemeris_name if message.source.is_received else None

    for event in events:
        messages = [update.received for update in event.updates]
        if named := [message for message in messages if is_named(export, name_in(message))]:
            newest = named[-1]
            other = newest.secondary if newest.primary.id == burn.object_id else newest.primary
            is_first = any(is_named(any_export, name_in(messages[0])) for any_export in burn.exports)
            yield Reply(event.id, other, newest, is_first and newest.tca > burn.burn.start)


def _superseded(burn: ScheduledBurn, export: BurnExported, schedule: Sequence[ScheduledBurn]) -> Superseded | None:
    if not burn.is_pending:
        return None
    within = [other for other in schedule if other.burn.end >= export.start and other.burn.start < export.end]
    if any(other.is_live != bool(export.dv_of(other.id)) for other in within):
        return Superseded.SCHEDULE
    return Superseded.COMMANDED if export.what_if and burn.state is BurnState.COMMANDED and export.provider else None


def _key(name: str) -> str:
    key = ephemeris_key(name)
    return key[:-4] if key.endswith(_ENDINGS) else key
