"""A partner's prediction as an event of its own, so that its risk has a row, a level and alerts."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from hashlib import blake2b
from weakref import WeakKeyDictionary

from ccconsole.assessment.identity import pair_key
from ccconsole.assessment.records import Choices
from ccconsole.assessment.source import has_own_ephemeris_name, partner_originator
from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.store.messages import MessageKeys
from ccconsole.workspace.event_cache import EventCache
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.screening.overlays import dated, replace_messages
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
                for update in event.latest if event else ():
                    key = update.serial, tuple(kept), update.assessment.hbr.metres
                    if event and key not in tried and update.assessment.source.is_received:
                        with suppress(UsageError):  # the event's Summary says why there is no prediction
                            _predict(workspace, event, update, other)
                        tried.add(key)
                        yield


def _predict(workspace: Workspace, event: Event, update: Update, partner_id: str) -> None:
    """On the partner's ephemeris in force, and on each of its what-ifs."""
    from ccconsole.workspace.maneuvers.partners import predicted  # numpy and scipy load only when there is work
    from ccconsole.workspace.screening import orbits

    tca_s = update.assessment.tca.timestamp()
    listed = orbits.of_object(workspace, partner_id, tca_s).ephemerides.get(partner_id, [])
    case = open_case(workspace, event, update)
    for ephemeris in reversed(orbits.ephemerides_at(listed, tca_s)):
        message, _ = predicted(case, ephemeris)
        message = replace(
            message,
            originator=partner_originator(update.assessment.primary.id, message),
            created=dated(message.created.timestamp(), ephemeris.origin.created_s),
        )
        outdated = _unnamed_forms(workspace, message)
        if ephemeris.origin.what_if:
            digest = blake2b(ephemeris.origin.name.encode(), digest_size=3).hexdigest()
            message = replace(message, message_id=f"{message.message_id}_{digest}")
        _keep(workspace, message, outdated, update.redated)


def _unnamed_forms(workspace: Workspace, message: Message) -> list[int]:
    """The same prediction as the first release stored it, with no name of an ephemeris, and so never as a what-if."""
    serials = workspace.store.messages.with_header(MessageKeys.of(message))
    stored = {serial: workspace.event_cache.message(serial) for serial in serials}
    return [
        serial for serial, old in stored.items() if old and not has_own_ephemeris_name(old.objects[0].ephemeris_name)
    ]


def _keep(workspace: Workspace, message: Message, outdated: list[int], redated: datetime | None) -> None:
    """A green prediction is kept only as an update of an event that the partner already has."""
    from ccconsole.formats.cdm.write import to_kvn

    known = workspace.store.messages.sightings(pair_key(message))
    if known or workspace.event_cache.assess(message, Choices(message.objects[0].id)).level > Level.GREEN:
        made = replace(message, raw=to_kvn(message).encode())
        replace_messages(workspace.store, workspace.event_cache, [made], outdated, redated)
