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

STATE_HOLDS_S = 14 * 86400.0  # how far an OPM's state is flown
_TAKEN_BY = {
    Content.ELEMENT_SETS: ("element sets", "--catalogue"),
    Content.EPHEMERIDES: ("an ephemeris", "--ephemeris"),
}


class Label(NamedTuple):
    """Whose an ephemeris says it is, and when."""

    object_id: str | None
    object_name: str | None
    created_s: float
    start_s: float
    end_s: float

    @classmethod
    def of(cls, orbit: "Orbit") -> "Label":
        from ccconsole.formats.ephemeris.records import Parameters

        given = orbit.content
        if isinstance(given, Parameters):
            start_s = given.epoch_s
            end_s = given.epoch_s + STATE_HOLDS_S
        else:
            start_s = given.start_s
            end_s = given.end_s
        created_s = orbit.created.timestamp() if orbit.created else start_s
        return cls(orbit.object_id, orbit.object_name, created_s, start_s, end_s)


class OrbitData(NamedTuple):
    file: OrbitFile
    sets: list[SetRow]
    labels: list[Label]
    rejections: tuple[Rejection, ...]


class Kept(NamedTuple):
    """What a file of orbit data gave."""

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
        labels = list(map(_flyable, reading.ephemerides))
    except ValueError as error:
        labels = []
        rejections += (Rejection(clean(path), None, clean(f"its state cannot be flown: {error}")),)
    file = OrbitFile.of(data, clean(os.path.basename(path)))
    return OrbitData(file, set_rows(reading.element_sets), labels, rejections)


def _flyable(orbit: "Orbit") -> Label:
    """A low state may come down within the time for which states hold; it then holds for less."""
    label = Label.of(orbit)
    while True:
        try:
            orbit.ephemeris(label.start_s, label.end_s)
            return label
        except ValueError:
            if label.end_s - label.start_s < 86400:
                raise
            label = label._replace(end_s=(label.start_s + label.end_s) / 2)


def keep(store: Store, policy: Policy, found: OrbitData, path: str) -> tuple[Kept, list[Rejection]]:
    """Inside a write."""
    listed = []
    rejections = []
    for place, label in enumerate(found.labels):
        try:
            listed.append(StoredEphemeris(0, place, catalogue_number(label, policy, store.orbits.ids_of), *label[2:]))
        except FormatError as error:
            rejections.append(Rejection(clean(path), None, clean(error.cause), error.kind))
    if listed:
        store.orbits.add_ephemerides(found.file, listed, time.time())
    if found.sets:
        store.orbits.add_sets(found.file, found.sets, time.time())
    return Kept(len(found.sets), tuple(each.object_id for each in listed)), rejections


def designator(written: str | None) -> str:
    """Alike for 1998-067A, 1998-067-A and 98067A."""
    bare = re.sub(r"[\s-]", "", written or "").upper()
    return ("19" if bare >= "57" else "20") + bare if re.fullmatch(r"\d{5}[A-Z]{1,3}", bare) else bare


def catalogue_number(label: Label, policy: Policy, ids_of: Callable[[str], Sequence[str]]) -> str:
    """The file's own, or by the configured designator, the catalogue's, or the configured name. Raises FormatError."""
    given = (label.object_id or "").strip().upper()
    name = (label.object_name or "").strip().casefold()
    if re.fullmatch(r"[0-9]{1,9}|[A-Z][0-9]{4}", given):
        return object_id(given)
    known = policy.objects.items()
    for ids in (
        [id for id, each in known if given and designator(given) in map(designator, (id, each.designator))],
        ids_of(designator(given)) if given and given != "UNKNOWN" else [],
        [id for id, each in known if name and name == (each.name or "").casefold()],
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
