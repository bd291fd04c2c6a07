"""Files of element sets and of ephemerides, on their way to the store."""

import os
import re
from typing import TYPE_CHECKING, NamedTuple

from ccconsole.assessment.source import is_what_if
from ccconsole.config.policy import Policy
from ccconsole.formats.documents import Content
from ccconsole.formats.rejections import FormatError, Rejection
from ccconsole.formats.text import clean
from ccconsole.store.orbits import OrbitFile, SetRow, StoredEphemeris, set_rows
from ccconsole.store.store import Store
from ccconsole.workspace.ingest.orbit_dates import Arrival

if TYPE_CHECKING:
    from ccconsole.astro.ephemeris import Ephemeris
    from ccconsole.formats.ephemeris.records import Orbit
    from ccconsole.formats.read import Reading

_OPM_SPAN_S = 14 * 86400.0  # how far an OPM's state is propagated
_OWN_EXPORT = re.compile(r"(?<![a-z])ccconsole(?![a-z])|-burn-\d{8}t\d{6}", re.IGNORECASE)  # in the name of a file
_TAKEN_BY = {
    Content.ELEMENT_SETS: ("element sets", "--catalogue"),
    Content.EPHEMERIDES: ("an ephemeris", "--ephemeris"),
}


class OrbitLabel(NamedTuple):
    """What an ephemeris is called, its creation time and its span."""

    name: str
    what_if: bool
    created_s: float
    start_s: float
    end_s: float

    @classmethod
    def of(cls, orbit: "Orbit") -> "OrbitLabel":
        from ccconsole.formats.ephemeris.records import Parameters

        given = orbit.content
        if isinstance(given, Parameters):
            start_s = given.epoch_s
            end_s = given.epoch_s + _OPM_SPAN_S
        else:
            start_s = given.start_s
            end_s = given.end_s
        created_s = orbit.created.timestamp() if orbit.created else start_s
        name = orbit.message_id if orbit.form == "OCM" and orbit.message_id else orbit.file_name
        what_if = orbit.what_if or is_what_if(orbit.file_name) or is_what_if(name) or is_own_export(orbit)
        return cls(clean(name), what_if, created_s, start_s, end_s)


def is_own_export(orbit: "Orbit") -> bool:
    """An export shows a burn as it was planned, whether or not it is flown. So it is never the operational orbit."""
    names = orbit.file_name, orbit.message_id or ""
    return (orbit.originator or "").upper() == "CCCONSOLE" or any(map(_OWN_EXPORT.search, names))


class PreparedEphemeris(NamedTuple):
    label: OrbitLabel
    orbit: "Orbit"
    states: "Ephemeris"


class OrbitData(NamedTuple):
    file: OrbitFile
    sets: list[SetRow]
    ephemerides: list[PreparedEphemeris]
    rejections: tuple[Rejection, ...]


class StoredOrbits(NamedTuple):
    """What was stored from a file of orbit data."""

    sets: int = 0
    ephemerides: tuple[str, ...] = ()  # the object of each
    notes: tuple[str, ...] = ()
    times_s: tuple[float, ...] = ()  # at which the ephemerides start and end


def misplaced(reading: "Reading", path: str) -> tuple[Rejection, ...]:
    """For a command that wanted messages and found none: what the file contains instead, and which command takes it."""
    if not reading.unwanted:
        return ()
    if reading.unwanted[0] is Content.TABLE_ROWS:
        cause = "this file is a table of objects or of space weather, and has no conjunction message"
        return (Rejection(clean(path), None, f"{cause}; `ccconsole ingest` keeps it"),)
    what, option = _TAKEN_BY[reading.unwanted[0]]
    ways = f"`ccconsole screen {option} FILE` screens with it, and `ccconsole ingest` keeps it"
    return (Rejection(clean(path), None, f"this file contains {what} and no conjunction message; {ways}"),)


def prepare(data: bytes, reading: "Reading", path: str) -> OrbitData | None:
    """The part that needs no database. None for a file with no orbit data."""
    if not reading.element_sets and not reading.ephemerides:
        return None
    rejections = reading.rejections
    try:
        ephemerides = list(map(_prepared, reading.ephemerides))
    except ValueError as error:
        ephemerides = []
        rejections += (Rejection(clean(path), None, clean(f"its state cannot be propagated: {error}")),)
    file = OrbitFile.of(data, clean(os.path.basename(path)))
    return OrbitData(file, set_rows(reading.element_sets), ephemerides, rejections)


def _prepared(orbit: "Orbit") -> PreparedEphemeris:
    """If the orbit decays within its span, the span is halved until it does not. Raises ValueError under a day."""
    label = OrbitLabel.of(orbit)
    while True:
        try:
            return PreparedEphemeris(label, orbit, orbit.ephemeris(label.start_s, label.end_s))
        except ValueError:
            if label.end_s - label.start_s < 86400:
                raise
            label = label._replace(end_s=(label.start_s + label.end_s) / 2)


def keep(
    store: Store, policy: Policy, found: OrbitData, path: str, arrival: Arrival
) -> tuple[StoredOrbits, list[Rejection]]:
    """Store the file, inside a write. An ephemeris is rejected unless it is clear whose it is."""
    if found.sets:  # first, since they may say whose an ephemeris is
        file = found.file.second_copy() if found.ephemerides else found.file
        store.orbits.add_sets(file, found.sets, arrival.time_s)
    if not found.ephemerides:
        return StoredOrbits(len(found.sets)), []
    from ccconsole.workspace.ingest.ownership import KnownOrbits, owner_of  # numpy loads only when it is needed

    listed = []
    rejections = []
    notes: list[str] = []
    for place, (label, orbit, states) in enumerate(found.ephemerides):
        try:
            owner = owner_of(orbit, states, KnownOrbits(policy, store))
        except FormatError as error:
            rejections.append(Rejection(clean(path), None, clean(error.cause), error.kind))
            continue
        span_s = label.start_s, label.end_s
        created_s = store.orbits.date_of(found.file, place) or _date_s(store, orbit, label, owner.id, arrival)
        listed.append(StoredEphemeris(0, place, owner.id, created_s, *span_s, label.name, label.what_if))
        member = "" if clean(orbit.file_name) == found.file.name else f"{orbit.file_name}: "
        notes += [member + note for note in owner.notes]
        if orbit.created and created_s < label.created_s:
            stated = f"{orbit.created:%Y-%m-%d %H:%M}Z"
            notes.append(f"{member}its creation date, {stated}, was in the future, so the time of its arrival counts")
        if label.what_if:
            what = "our own export of a burn, and so a what-if" if is_own_export(orbit) else "a what-if"
            notes.append(
                f"{member}it is {what}: it counts beside the operational orbit of {owner.id}, not in its place"
            )
    if listed:
        store.orbits.add_ephemerides(found.file, listed, arrival.time_s)
    times_s = tuple(time_s for ephemeris in listed for time_s in (ephemeris.start_s, ephemeris.end_s))
    object_ids = tuple(ephemeris.object_id for ephemeris in listed)
    return StoredOrbits(len(found.sets), object_ids, tuple(map(clean, dict.fromkeys(notes))), times_s), rejections


def _date_s(store: Store, orbit: "Orbit", label: OrbitLabel, object_id: str, arrival: Arrival) -> float:
    if orbit.created:
        return arrival.latest_s if arrival.is_postdated(label.created_s) else label.created_s
    others_s = [other.created_s for other in store.orbits.ephemerides(object_id, label.start_s)]
    return arrival.date_of_undated(label.start_s, label.end_s, others_s)
