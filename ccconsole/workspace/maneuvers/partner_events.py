"""A partner's prediction as an event of its own, so that its risk has a row, a level and alerts."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from weakref import WeakKeyDictionary

from ccconsole.assessment.identity import pair_key
from ccconsole.assessment.records import Choices
from ccconsole.assessment.source import partner_originator
from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.event import Event, Update
from ccconsole.workspace.event_cache import EventCache
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.screening.overlays import dated
from ccconsole.workspace.workspace import Workspace

_tried: WeakKeyDictionary[EventCache, set[object]] = WeakKeyDictionary()


def predict(workspace: Workspace) -> Iterator[None]:
    """For each source's latest message of the formations' coming events. It yields after each that was new to it."""
    tried = _tried.setdefault(workspace.event_cache, set())
    now_s = workspace.now().timestamp()
    for formation in workspace.config.formations:
        for own, other in (formation.satellites, formation.satellites[::-1]):
            for row, span in workspace.store.events.of_object(own, now_s, math.inf, sys.maxsize)[0]:
                kept = workspace.view().ephemerides(other, row.tca_s)
                if not kept or row.primary_id != own or row.secondary_id == other:
                    continue
                event = workspace.view().event(row.id, span)
                for update in (history[-1] for history in event.sources.values()) if event else ():
                    key = update.serial, kept[0], update.assessment.hbr.metres
                    if event and key not in tried and update.assessment.source.is_received:
                        with suppress(UsageError):  # the event's Summary says why there is no prediction
                            _keep(workspace, event, update, other, kept[0].created_s)
                        tried.add(key)
                        yield


def _keep(workspace: Workspace, event: Event, update: Update, partner_id: str, ephemeris_s: float) -> None:
    """A green prediction is kept only as an update of an event that the partner already has."""
    from ccconsole.formats.cdm.write import to_kvn
    from ccconsole.workspace.maneuvers.partners import (
        predicted,  # numpy and scipy load only when there is work for them
    )

    message, explanation = predicted(open_case(workspace, event, update), partner_id)
    message = replace(
        message,
        originator=partner_originator(update.assessment.primary.id, message),
        created=dated(message.created.timestamp(), ephemeris_s),
        objects=(replace(message.objects[0], ephemeris_name=f"by {explanation}"), message.objects[1]),
    )
    known = workspace.store.messages.sightings(pair_key(message))
    if known or workspace.event_cache.assess(message, Choices(partner_id)).level > Level.GREEN:
        workspace.event_cache.add([replace(message, raw=to_kvn(message).encode())])
