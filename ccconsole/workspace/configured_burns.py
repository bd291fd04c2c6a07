"""The burns of ccconsole.toml, brought into the journal: a new one is added, and one that has gone is noted."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from hashlib import blake2b

from ccconsole.config.policy import Level
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import StationKeepingBurn
from ccconsole.events.burns import BEGINNING, JournalPlace, ScheduledBurn, is_same_burn, scheduled_burns
from ccconsole.events.journal import (
    BurnAdded,
    BurnMarked,
    BurnPurpose,
    BurnSelection,
    BurnState,
    BurnUnconfigured,
    JournalEntry,
    Stamp,
)
from ccconsole.formats.values import Vector
from ccconsole.store.store import Store
from ccconsole.workspace.burn_records import BurnRecords
from ccconsole.workspace.event_reader import EventReader

_FACT = "configured_burns"  # for each satellite, a digest of the burns that were last journalled
_USER = "ccconsole.toml"
_CORRECTED_WITHIN = timedelta(hours=3)


def journal_configured_burns(store: Store, reader: EventReader, config: Config, now: datetime, is_replay: bool) -> None:
    """It writes only if the configured burns have changed. The rows that they bear on are marked as out of date."""
    digests = {
        satellite_id: blake2b(repr(spacecraft.regular_burns).encode(), digest_size=8).hexdigest()
        for satellite_id, spacecraft in config.fleet.items()
        if spacecraft.regular_burns
    }
    if digests == _journalled(store):
        return
    with store.writing():
        before = _journalled(store)
        if is_replay:  # a replay of last week must not cancel a burn that has been flown since
            now = max(now, datetime.fromtimestamp(store.messages.last_created_s(float("inf")) or 0.0, UTC))
        for satellite_id in sorted(digests.keys() | before.keys()):
            if digests.get(satellite_id) != before.get(satellite_id):
                recorded = BurnRecords(store, reader).burns(satellite_id, BEGINNING)
                entries = _differences(satellite_id, recorded, config, now)
                for place, entry in entries:
                    store.journal.append(place.key, place.time_s, entry)
                epochs = [entry.burn.epoch for _, entry in entries if entry.burn]
                store.events.outdate(satellite_id, min([now, *epochs]).timestamp())
        store.set_fact(_FACT, json.dumps(digests))


def unrecorded_burns(config: Config, satellite_id: str, since: datetime) -> list[ScheduledBurn]:
    """The configured burns, for a message that is in no workspace."""
    entries = [
        (_place(selection), BurnAdded(selection, configured=True, serial=serial, **_stamp(BEGINNING)))
        for serial, selection in enumerate(_selections(satellite_id, config), 1)
    ]
    return [burn for burn in scheduled_burns(entries) if burn.burn.epoch >= since]


def _journalled(store: Store) -> dict[str, str]:
    digests: dict[str, str] = json.loads(store.fact(_FACT) or "{}")
    return digests


def _differences(
    satellite_id: str, recorded: Sequence[ScheduledBurn], config: Config, now: datetime
) -> list[tuple[JournalPlace, JournalEntry]]:
    listed = {_values(selection): selection for selection in _selections(satellite_id, config)}
    known = {_values(burn.selection): burn for burn in recorded if burn.in_configuration}
    others = [burn.burn for burn in recorded if burn.is_live and _values(burn.selection) not in known]
    new = [
        selection
        for values, selection in listed.items()
        if values not in known and not any(is_same_burn(selection.burn, other) for other in others)
    ]
    entries: list[tuple[JournalPlace, JournalEntry]] = []
    for gone in (burn for values, burn in known.items() if values not in listed):
        entries.append((gone.place, BurnUnconfigured(gone.selection, **_stamp(now))))
        corrected = any(abs(selection.epoch - gone.burn.epoch) <= _CORRECTED_WITHIN for selection in new)
        if corrected and gone.burn.epoch <= now:  # its values were put right after the event: it was flown only once
            entries.append((gone.place, BurnMarked(gone.selection, BurnState.CANCELLED, **_stamp(now))))
    entries += [(_place(selection), BurnAdded(selection, configured=True, **_stamp(now))) for selection in new]
    return entries


def _values(selection: BurnSelection) -> tuple[datetime, Vector]:
    """What the configuration says of a burn, and so what tells one from another."""
    return selection.epoch, selection.dv_m_s


def _selections(satellite_id: str, config: Config) -> list[BurnSelection]:
    spacecraft = config.fleet.get(satellite_id)
    return [_selection(satellite_id, burn, config) for burn in spacecraft.regular_burns] if spacecraft else []


def _selection(satellite_id: str, burn: StationKeepingBurn, config: Config) -> BurnSelection:
    return BurnSelection(
        satellite_id,
        burn.epoch,
        burn.dv_m_s,
        goal=config.maneuver.goal,
        burn_error=config.maneuver.burn_error,
        purpose=BurnPurpose.STATION_KEEPING,
        in_messages=burn.in_messages,
        dynamics=config.maneuver.dynamics,
    )


def _place(selection: BurnSelection) -> JournalPlace:
    return JournalPlace(selection.object_id, selection.epoch.timestamp())


def _stamp(now: datetime) -> Stamp:
    return Stamp(user=_USER, time=now, level=Level.UNKNOWN, seen=0, seen_until=None, note="")
