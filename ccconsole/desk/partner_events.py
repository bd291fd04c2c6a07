"""A partner's prediction as an event of its own, so that its risk has a row, a level and alerts."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ccconsole.desk.basis import basis_with
from ccconsole.desk.errors import UsageError
from ccconsole.desk.ledger import Ledger
from ccconsole.formats.read import read_bytes
from ccconsole.store.messages import Cached, Packed
from ccconsole.triage.assessment import Choices
from ccconsole.triage.events import Event, Update
from ccconsole.triage.policy import Level

if TYPE_CHECKING:
    from ccconsole.desk.desk import Desk

_VIA = " VIA "  # in the originator: it keeps the prediction apart from the originator's own messages for the partner
_tried: WeakKeyDictionary[Ledger, set[object]] = WeakKeyDictionary()


def predict(desk: "Desk") -> Iterator[None]:
    """For each source's latest message of the formations' coming events. It yields after each that was new to it."""
    tried, now_s = _tried.setdefault(desk.ledger, set()), desk.now().timestamp()
    for formation in desk.config.environment.formations:
        for own, other in (formation.satellites, formation.satellites[::-1]):
            for row, span in desk.store.events.of_object(own, now_s, float("inf")):
                kept = desk.store.orbits.ephemerides(other, row.tca_s, desk.horizon_s or float("inf"))
                if not kept or row.primary_id != own or row.secondary_id == other:
                    continue
                event = desk.ledger.event_at(row.id, span, desk.horizon_s or float("inf"))
                for update in event.counting if event else ():
                    key = update.serial, kept[0], update.assessment.hbr.metres
                    if event and key not in tried and f"{_VIA}{other}" not in update.assessment.source:
                        with suppress(UsageError):  # the event's Summary says why there is no prediction
                            _keep(desk, event, update, other, kept[0].created_s)
                        tried.add(key)
                        yield


def _keep(desk: "Desk", event: Event, update: Update, partner_id: str, ephemeris_s: float) -> None:
    """A green prediction is kept only as an update of an event that the partner already has."""
    from ccconsole.desk.partners import predicted  # numpy and scipy load only when there is work for them
    from ccconsole.formats.write import to_kvn

    store, ledger, case = desk.store, desk.ledger, desk.case(event, update)
    message, _ = predicted(case, partner_id)
    message = replace(
        message,
        originator=f"{message.originator}{_VIA}{update.assessment.primary.id}",
        created=max(message.created, datetime.fromtimestamp(ephemeris_s, UTC)),
    )
    (message,) = read_bytes(to_kvn(message).encode(), "").messages
    packed, choices = Packed.of(message), Choices(partner_id)
    assessment = ledger.assess(message, choices)
    with store.writing() as revision:
        wanted = assessment.level > Level.GREEN or store.messages.sightings(packed.keys.pair)
        if wanted and store.messages.serial_of(packed.digest) is None:
            serial = store.messages.add(packed, time.time())
            store.messages.cache(serial, Cached.of(basis_with(ledger.basis, choices), assessment))
            ledger.regroup([(packed.keys.pair, packed.keys.tca_s)], revision)
