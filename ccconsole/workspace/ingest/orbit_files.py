"""Files of element sets and of ephemerides, on their way to the store."""

import os
import re
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ccconsole.config.policy import Policy
from ccconsole.formats.documents import Content
from ccconsole.formats.rejections import FormatError, NoCatalogueNumber, Rejection
from ccconsole.formats.text import clean, quote
from ccconsole.formats.values import object_id
from ccconsole.store.orbits import OrbitFile, SetRow, StoredEphemeris, set_rows
from ccconsole.store.store import Store

if TYPE_CHECKING:
    from ccconsole.formats.ephemeris.records import Orbit
    from ccconsole.formats.read import Reading

_OPM_SPAN_S = 14 * 86400.0  # how far an OPM's state is propagated
_TAKEN_BY = {
    Content.ELEMENT_SETS: ("element sets", "--catalogue"),
    Content.EPHEMERIDES: ("an ephemeris", "--ephemeris"),
}


class OrbitLabel(NamedTuple):
    """The object, creation time and span that an ephemeris states."""

    object_id: str | None
    object_name: str | None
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
        return cls(orbit.object_id, orbit.object_name, created_s, start_s, end_s)


class OrbitData(NamedTuple):
    file: OrbitFile
    sets: list[SetRow]
    labels: list[OrbitLabel]
    rejections: tuple[Rejection, ...]


class StoredOrbits(NamedTuple):
    """What was stored from a file of orbit data."""

    sets: int = 0
    ephemerides: tuple[str, ...] = ()  # the object of each


def misplaced(reading: "Reading", path: str) -> tuple[Rejection, ...]:
    """For a command that wanted messages and found none: what the file contains instead, and which command takes it."""
    if not reading.unwanted:
        return ()
    what, option = _TAKEN_BY[reading.unwanted[0]]
    ways = f"`ccconsole screen {option} FILE` screens with it, and `ccconsole ingest` keeps it"
    return (Rejection(clean(path), None, f"this file holds {what} and no conjunction message; {ways}"),)


def prepare(data: bytes, reading: "Reading", path: str) -> OrbitData | None:
    """The part that needs no database. None for a file with no orbit data."""
    if not reading.element_sets and not reading.ephemerides:
        return None
    rejections = reading.rejections
    try:
        labels = list(map(_usable_label, reading.ephemerides))
    except ValueError as error:
        labels = []
        rejections += (Rejection(clean(path), None, clean(f"its state cannot be propagated: {error}")),)
    file = OrbitFile.of(data, clean(os.path.basename(path)))
    return OrbitData(file, set_rows(reading.element_sets), labels, rejections)


def _usable_label(orbit: "Orbit") -> OrbitLabel:
    """If the orbit decays within its span, the span is halved until it does not. Raises ValueError under a day."""
    label = OrbitLabel.of(orbit)
    while True:
        try:
            orbit.ephemeris(label.start_s, label.end_s)
            return label
        except ValueError:
            if label.end_s - label.start_s < 86400:
                raise
            label = label._replace(end_s=(label.start_s + label.end_s) / 2)


def keep(store: Store, policy: Policy, found: OrbitData, path: str) -> tuple[StoredOrbits, list[Rejection]]:
    """Store the file, inside a write. An ephemeris with no catalogue number is rejected."""
    if found.sets:  # first, since they may say whose an ephemeris is
        store.orbits.add_sets(found.file.second_copy() if found.labels else found.file, found.sets, time.time())
    listed = []
    rejections = []
    for place, label in enumerate(found.labels):
        try:
            number = catalogue_number(label, policy, store.orbits.ids_of)
            listed.append(StoredEphemeris(0, place, number, label.created_s, label.start_s, label.end_s))
        except FormatError as error:
            rejections.append(Rejection(clean(path), None, clean(error.cause), error.kind))
    if listed:
        store.orbits.add_ephemerides(found.file, listed, time.time())
    return StoredOrbits(len(found.sets), tuple(ephemeris.object_id for ephemeris in listed)), rejections


def designator(written: str | None) -> str:
    """An international designator in one form: the same for 1998-067A, 1998-067-A and 98067A."""
    bare = re.sub(r"[\s-]", "", written or "").upper()
    if not re.fullmatch(r"\d{5}[A-Z]{1,3}", bare):
        return bare
    century = "19" if bare >= "57" else "20"
    return century + bare


def catalogue_number(label: OrbitLabel, policy: Policy, ids_of: Callable[[str], Sequence[str]]) -> str:
    """The number that the file states, or else the one object with its designator or name. Raises FormatError.

    It tries the configured designators, then the catalogue's, then the configured names.
    """
    given = (label.object_id or "").strip().upper()
    name = (label.object_name or "").strip().casefold()
    if re.fullmatch(r"[0-9]{1,9}|[A-Z][0-9]{4}", given):
        return object_id(given)
    known = policy.objects.items()
    for ids in (
        [id for id, satellite in known if given and designator(given) in map(designator, (id, satellite.designator))],
        ids_of(designator(given)) if given and given != "UNKNOWN" else [],
        [id for id, satellite in known if name and name == (satellite.name or "").casefold()],
    ):
        if len(ids) == 1:
            return ids[0]
    if not given:
        raise NoCatalogueNumber(
            "the ephemeris has no catalogue number; give it an OBJECT_ID, or name an ITC file MEME_number_name_..."
        )
    raise NoCatalogueNumber(
        f"the ephemeris of {quote(given)} has no catalogue number; put designator = {quote(given)} under its "
        "[satellites.NUMBER] in ccconsole.toml, or ingest a catalogue that lists it"
    )
