"""A partner's prediction as an event of its own, so that its risk has a row, a level and alerts."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ccconsole.desk.catalogue.overlays import dated
from ccconsole.desk.errors import UsageError
from ccconsole.desk.ledger import Ledger
from ccconsole.triage import origin
from ccconsole.triage.assessment import Choices
from ccconsole.triage.events import Event, Update
from ccconsole.triage.identity import pair_key
from ccconsole.triage.policy import Level

if TYPE_CHECKING:
    from ccconsole.desk.desk import Desk

_tried: WeakKeyDictionary[Ledger, set[object]] = WeakKeyDictionary()


def predict(desk: "Desk") -> Iterator[None]:
    """For each source's latest message of the formations' coming events. It yields after each that was new to it."""
    tried, now_s = _tried.setdefault(desk.ledger, set()), desk.now().timestamp()
    for formation in desk.config.environment.formations:
        for own, other in (formation.satellites, formation.satellites[::-1]):
            for row, span in desk.store.events.of_object(own, now_s, math.inf, sys.maxsize)[0]:
                kept = desk.store.orbits.ephemerides(other, row.tca_s, desk.horizon_s or math.inf)
                if not kept or row.primary_id != own or row.secondary_id == other:
                    continue
                event = desk.ledger.event_at(row.id, span, desk.horizon_s or math.inf)
                for update in (history[-1] for history in event.sources.values()) if event else ():
                    key = update.serial, kept[0], update.assessment.hbr.metres
                    if event and key not in tried and origin.is_received(update.assessment.source):
                        with suppress(UsageError):  # the event's Summary says why there is no prediction
                            _keep(desk, event, update, other, kept[0].created_s)
                        tried.add(key)
                        yield


def _keep(desk: "Desk", event: Event, update: Update, partner_id: str, ephemeris_s: float) -> None:
    """A green prediction is kept only as an update of an event that the partner already has."""
    from ccconsole.desk.maneuvers.partners import predicted  # numpy and scipy load only when there is work for them
    from ccconsole.formats.write import to_kvn

    message, basis = predicted(desk.case(event, update), partner_id)
    message = replace(
        message,
        originator=f"{origin.PARTNER}{update.assessment.primary.id} on {message.originator}",
        created=dated(message.created.timestamp(), ephemeris_s),
        objects=(replace(message.objects[0], ephemeris_name=f"by {basis}"), message.objects[1]),
    )
    known = desk.store.messages.sightings(pair_key(message))
    if known or desk.ledger.assess(message, Choices(partner_id)).level > Level.GREEN:
        desk.ledger.add([replace(message, raw=to_kvn(message).encode())])
