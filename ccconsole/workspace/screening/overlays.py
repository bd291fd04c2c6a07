"""The operator's own ephemerides as another source of upcoming events.

Each result is stored as a message. It depends only on stored bytes, so one that is missing is made again.
"""

import logging
import math
from collections.abc import Iterator
from datetime import UTC, datetime
from hashlib import blake2b

from ccconsole.errors import EXPECTED, UsageError
from ccconsole.events.event import Event, Update
from ccconsole.formats.cdm.message import Message
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace.event_cache import EventCache


def refresh(store: Store, event_cache: EventCache, now_s: float, since: int = 0) -> Iterator[None]:
    """For the events that changed after a revision. Yields after each; a failure is raised after the last."""
    owners = set(store.orbits.objects_with_ephemerides(now_s))
    if not owners:
        return
    failure: Exception | None = None
    for row, span in store.events.upcoming(now_s, since):
        if own := next((id for id in (row.primary_id, row.secondary_id) if id in owners), None):
            with store.reading():
                event = event_cache.event_at(row.id, span, math.inf)
                listed = store.orbits.ephemerides(own, span.first_tca_s)
            try:
                made = list(_missing(store, event_cache, event, listed)) if event else []
                if made:
                    event_cache.add(made)
            except (ValueError, ArithmeticError) as error:
                if not isinstance(error, EXPECTED):
                    logging.getLogger(__name__).exception("an ephemeris could not be set into an event")
                failure = UsageError(f"the ephemeris of {own} could not be set into event {row.id}: {error}")
            yield
    if failure:
        raise failure


def _missing(store: Store, event_cache: EventCache, event: Event, listed: list[StoredEphemeris]) -> Iterator[Message]:
    """Each message takes the ephemeris that was newest when it was created, and those that came until the next."""
    have = {update.assessment.message_id for update in event.updates}
    for history in event.sources.values():
        if not history[-1].assessment.source.is_received:
            continue
        ends_s = [*(later.assessment.created.timestamp() for later in history[1:]), math.inf]
        for update, end_s in zip(history, ends_s, strict=True):
            tca_s = update.assessment.tca.timestamp()
            created_s = update.assessment.created.timestamp()
            for ephemeris in listed:
                if ephemeris.start_s <= tca_s <= ephemeris.end_s and (
                    ephemeris.created_s < end_s or end_s == created_s
                ):
                    message_id = _id(store, update, ephemeris)
                    made = None if message_id in have else _make(store, event_cache, update, ephemeris, message_id)
                    if made:
                        yield made
                    if ephemeris.created_s <= created_s and (made or message_id in have):
                        break


def _id(store: Store, update: Update, listed: StoredEphemeris) -> str:
    parts = update.content_key, store.orbits.digest(listed.file), listed.place, listed.object_id
    return f"{update.assessment.message_id or 'message'}_own_{blake2b(repr(parts).encode(), digest_size=5).hexdigest()}"


def _make(
    store: Store, event_cache: EventCache, update: Update, listed: StoredEphemeris, message_id: str
) -> Message | None:
    from ccconsole.screening.overlay import overlay
    from ccconsole.screening.trajectory import EphemerisOrbit
    from ccconsole.workspace.screening.orbits import opened  # numpy and scipy load only when there is work for them

    if update.assessment.plane is None or (message := event_cache.message(update.serial)) is None:
        return None
    orbit, states = opened(store, listed)
    label = f"the {orbit.form} of {datetime.fromtimestamp(listed.created_s, UTC):%Y-%m-%d %H:%M}"
    created = dated(message.created.timestamp(), listed.created_s)
    return overlay(message, EphemerisOrbit(listed.object_id, label, states), label, message_id, created)


def dated(*dates_s: float) -> datetime:
    """The later date, and a part of a second that grows with the earlier, so that the newest pair sorts last."""
    earlier_s, later_s = sorted(dates_s)
    return datetime.fromtimestamp(later_s + 0.9 / (1 + (later_s - earlier_s) / 86400), UTC)
