"""The operator's own ephemerides as another source of events.

Each result is stored as a message. It depends only on stored bytes, so one that is missing is made again.
"""

import logging
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from hashlib import blake2b

from ccconsole.assessment.source import SourceKind, has_own_ephemeris_name, is_what_if
from ccconsole.errors import EXPECTED, UsageError
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace.event_cache import EventCache

NO_PAST = (math.inf, -math.inf)


def refresh(
    store: Store, event_cache: EventCache, now_s: float, since: int = 0, past_s: tuple[float, float] = NO_PAST
) -> Iterator[None]:
    """For the events that changed after a revision, and are upcoming or within `past_s`.

    Yields after each; a failure is raised after the last.
    """
    owners = set(store.orbits.objects_with_ephemerides(min(now_s, past_s[0])))
    if not owners:
        return
    failure: Exception | None = None
    for row, span in store.events.upcoming(min(now_s, past_s[0]), since):
        own_ids = sorted(owners & {row.primary_id, row.secondary_id})
        is_past = span.last_tca_s < now_s
        if not own_ids or (is_past and span.first_tca_s > past_s[1]):
            continue
        made_by_s = span.last_tca_s if is_past else math.inf
        for own_id in own_ids:
            with store.reading():
                event = event_cache.event_at(row.id, span, math.inf)
                listed = store.orbits.ephemerides(own_id, span.first_tca_s, made_by_s)
            try:
                if event and listed:
                    _complete(store, event_cache, event, listed)
            except (ValueError, ArithmeticError) as error:
                if not isinstance(error, EXPECTED):
                    logging.getLogger(__name__).exception("an ephemeris could not be set into an event")
                failure = UsageError(f"the ephemeris of {own_id} could not be set into event {row.id}: {error}")
        yield
    if failure:
        raise failure


def _complete(store: Store, event_cache: EventCache, event: Event, listed: list[StoredEphemeris]) -> None:
    """Add the results that the event lacks, on one object's ephemerides.

    One that was made while its ephemeris counted as operational, and no longer does, is made again; and the reverse.
    """
    have = {update.assessment.message_id: update for update in event.updates}

    def is_missing(update: Update, ephemeris: StoredEphemeris) -> bool:
        result = have.get(_id(store, update, ephemeris))
        return result is None or is_what_if(_ephemeris_name(result, ephemeris.object_id)) != ephemeris.what_if

    made: defaultdict[datetime | None, dict[str | None, Message]] = defaultdict(dict)  # by `Update.redated`
    for update, known in _occasions(event, listed):
        newest = {ephemeris.what_if and ephemeris.name: ephemeris for ephemeris in reversed(known)}
        if any(is_missing(update, ephemeris) for ephemeris in newest.values()):  # else no file needs to be read
            for ephemeris in _in_force(store, event_cache, update, known):
                results = made[update.redated]
                if _id(store, update, ephemeris) not in results and is_missing(update, ephemeris):
                    results |= {result.message_id: result for result in _make(store, event_cache, update, ephemeris)}
    for redated, results in made.items():
        if results:
            outdated = [have[id].serial for id in results if id in have]
            replace_messages(store, event_cache, results.values(), outdated, redated)


def replace_messages(
    store: Store, event_cache: EventCache, made: Iterable[Message], outdated: Sequence[int], redated: datetime | None
) -> None:
    """Store messages that ccconsole made, as `EventCache.add` does, and withdraw the earlier forms of them."""
    event_cache.add(made, redated)
    if outdated:
        with store.writing() as revision:
            event_cache.regroup([place for serial in outdated for place in store.messages.withdraw(serial)], revision)


def _occasions(event: Event, listed: list[StoredEphemeris]) -> Iterator[tuple[Update, list[StoredEphemeris]]]:
    """Each message with the ephemerides known at its creation, and at that of each ephemeris until the next message."""
    for updates in event.sources.values():
        history = [update for update in updates if _takes_ephemeris(update, listed[0].object_id)]
        if not history:
            continue
        ends_s = [*(later.assessment.created.timestamp() for later in history[1:]), math.inf]
        for update, end_s in zip(history, ends_s, strict=True):
            tca_s = update.assessment.tca.timestamp()
            created_s = update.assessment.created.timestamp()
            last_s = math.inf if end_s == created_s or update.redated else end_s
            reaching = [ephemeris for ephemeris in listed if ephemeris.start_s <= tca_s <= ephemeris.end_s]
            dates_s = {max(ephemeris.created_s, created_s) for ephemeris in reaching if ephemeris.created_s < last_s}
            for date_s in sorted(dates_s) if update.assessment.plane else ():
                yield update, [ephemeris for ephemeris in reaching if ephemeris.created_s <= date_s]


def _takes_ephemeris(update: Update, object_id: str) -> bool:
    """A received message does. For the second of two ids, so does a result on the first's operational ephemeris."""
    assessment = update.assessment
    source = assessment.source
    if source.kind is not SourceKind.OWN_EPHEMERIS:
        return source.is_received
    is_second = object_id == max(assessment.primary.id, assessment.secondary.id)
    return is_second and not source.what_if and not has_own_ephemeris_name(_ephemeris_name(update, object_id))


def _in_force(
    store: Store, event_cache: EventCache, update: Update, listed: list[StoredEphemeris]
) -> list[StoredEphemeris]:
    """At the message's TCA: the operational ephemeris, and the what-ifs. Raises UsageError."""
    from ccconsole.workspace.screening import orbits  # numpy and scipy load only when there is work for them

    stored = {orbits.known(store, event_cache.policy, ephemeris): ephemeris for ephemeris in listed}
    return [stored[known] for known in orbits.ephemerides_at(list(stored), update.assessment.tca.timestamp())]


def _ephemeris_name(result: Update, object_id: str) -> str:
    assessment = result.assessment
    item = assessment.primary if assessment.primary.id == object_id else assessment.secondary
    return item.ephemeris_name or ""


def _id(store: Store, update: Update, listed: StoredEphemeris) -> str:
    parts = update.content_key, store.orbits.digest(listed.file), listed.place, listed.object_id
    return f"{update.assessment.message_id or 'message'}_own_{blake2b(repr(parts).encode(), digest_size=5).hexdigest()}"


def _make(store: Store, event_cache: EventCache, update: Update, listed: StoredEphemeris) -> Iterator[Message]:
    """Nothing where the message has no usable states."""
    from ccconsole.screening.overlay import overlay
    from ccconsole.workspace.screening import orbits

    if message := event_cache.message(update.serial):
        known = orbits.known(store, event_cache.policy, listed)
        created = dated(message.created.timestamp(), listed.created_s)
        if result := overlay(message, known.open(), known.origin, _id(store, update, listed), created):
            yield result


def dated(*dates_s: float) -> datetime:
    """The later date, and a part of a second that grows with the earlier, so that the newest pair sorts last."""
    earlier_s, later_s = sorted(dates_s)
    return datetime.fromtimestamp(later_s + 0.9 / (1 + (later_s - earlier_s) / 86400), UTC)
