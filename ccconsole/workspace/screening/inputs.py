"""What is to be screened: the catalogue and the primaries, from files or from the workspace."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from ccconsole.assessment.source import ephemeris_label
from ccconsole.config.settings import Config
from ccconsole.errors import UsageError
from ccconsole.formats.documents import Content
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.read import load, read_elements, read_orbits
from ccconsole.formats.rejections import FormatError, Rejected, Rejection
from ccconsole.formats.text import clean, quote
from ccconsole.formats.values import Vector, object_id
from ccconsole.screening.in_force import (
    KnownEphemeris,
    OrbitCatalogue,
    OrbitInForce,
    orbit_in_force,
    what_if_orbit,
    what_ifs,
)
from ccconsole.screening.trajectory import EphemerisOrigin
from ccconsole.workspace.ingest.orbit_files import OrbitLabel
from ccconsole.workspace.ingest.ownership import KnownOrbits, owner_of
from ccconsole.workspace.screening import orbits as stored_orbits
from ccconsole.workspace.workspace import Workspace


@dataclass(frozen=True)
class ScreeningRequest:
    """What is left out comes from the workspace and its configuration."""

    catalogues: Sequence[str] = ()
    primaries: Sequence[str] = ()
    ephemerides: Sequence[str] = ()
    start: datetime | None = None
    days: float | None = None
    distance_km: float | None = None
    hbr_m: float | None = None
    sigmas_m: Vector | None = None


@dataclass
class ScreeningInputs:
    start: datetime
    span: timedelta
    catalogue: OrbitCatalogue = field(default_factory=OrbitCatalogue)
    primaries: list[OrbitInForce] = field(default_factory=list)
    what_ifs: list[OrbitInForce] = field(default_factory=list)  # the workspace's, screened beside the primaries
    missing: list[str] = field(default_factory=list)  # the primaries of which nothing is known
    lost: bool = False  # an ephemeris was rejected, so its satellite is not screened by it
    rejections: list[Rejection] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def end(self) -> datetime:
        return self.start + self.span

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start.timestamp(), self.end.timestamp()


def gather(request: ScreeningRequest, config: Config, workspace: Workspace | None, now: datetime) -> ScreeningInputs:
    """Raises UsageError where there is nothing to screen, unless a rejection says why."""
    found = ScreeningInputs(request.start or now, timedelta(days=request.days or config.screening.days))
    sets = _sets(request.catalogues, found) if request.catalogues else None
    ids = list(dict.fromkeys(object_id(written.strip()) for written in request.primaries))
    if not ids and not request.ephemerides:
        ids = list(config.fleet)
        pair = OrbitCatalogue(sets if sets and len(request.catalogues) == 1 else ())
        if len(pair.ids) == 2:
            ids = [id for id in ids if id in pair.sets][:1] or pair.ids[:1]
            current = filter(None, (pair.set_at(id, now.timestamp()) for id in pair.ids))
            found.start = request.start or max(elements.epoch for elements in current)
    found.catalogue = stored_orbits.catalogue_from(workspace, found.start.timestamp(), sets, ids)
    if not found.catalogue.sets and found.rejections:
        return found
    if not found.catalogue.sets:
        raise UsageError("there is no catalogue; drop element sets in the inbox, or give --catalogue FILE")
    if not ids and not request.ephemerides and not found.rejections:
        raise UsageError("there is no primary; give --primary ID, or list [satellites.ID] in ccconsole.toml")
    if workspace and sets is None:
        found.notes += _unloaded(workspace, found)
    rejected = len(found.rejections)
    known = KnownOrbits(config.policy, workspace.store if workspace else None, found.catalogue)
    given = OrbitCatalogue((), _ephemerides(request.ephemerides, ids, known, found))
    found.lost = len(found.rejections) > rejected
    for id, ephemerides in given.ephemerides.items():
        _add_given(id, ephemerides, found)
    for id in ids:
        if id not in given.ephemerides:
            _add_known(id, found)
    if not found.primaries and not found.rejections:
        raise UsageError(f"no element set or ephemeris is known for {', '.join(map(quote, found.missing))}")
    return found


def read_catalogue(path: str, now: datetime) -> tuple[list[ElementSet], list[Rejection]]:
    """Raises Rejected for a file with no set that can be read."""
    found = ScreeningInputs(now, timedelta())
    if not (sets := _sets([path], found)):
        raise Rejected(found.rejections)
    return sets, found.rejections


def _unloaded(workspace: Workspace, found: ScreeningInputs) -> list[str]:
    """The workspace does not load the orbits that cannot be in force, and only counts them."""
    until_s = workspace.view().until_s
    total, later = workspace.store.orbits.count_sets(until_s)
    loaded = [elements.epoch.timestamp() for sets in found.catalogue.sets.values() for elements in sets]
    not_yet_known = later - sum(epoch_s > until_s for epoch_s in loaded)
    superseded = total - len(loaded) - not_yet_known
    notes = [f"older element sets of other objects, superseded and not used: {superseded:,}"] if superseded else []
    if not_yet_known:
        notes.append(f"element sets that came after the set clock's time, and are not used: {not_yet_known:,}")
    if later := workspace.store.orbits.count_later_ephemerides(*found.span_s, until_s):
        notes.append(f"ephemerides that were made after the set clock's time, and are not used: {later:,}")
    return notes


def _add_given(id: str, ephemerides: list[KnownEphemeris], found: ScreeningInputs) -> None:
    """A primary that is given as files uses those alone, and each what-if among them separately."""
    operational = [known for known in ephemerides if not known.origin.what_if]
    options = [known for known in ephemerides if known.origin.what_if]
    if operational:
        found.primaries.append(orbit_in_force(id, (), operational, *found.span_s))
        found.catalogue.ephemerides[id] = operational
    else:
        found.notes.append(f"only a what-if is given for {id}, so its operational orbit is not screened")
    found.primaries += [what_if_orbit(known, *found.span_s) for known in options]


def _add_known(id: str, found: ScreeningInputs) -> None:
    orbit = found.catalogue.in_force(id, *found.span_s)
    if orbit.stretches or orbit.passed_over:
        found.primaries.append(orbit)
    else:
        found.missing.append(id)
    options = what_ifs(found.catalogue.ephemerides.get(id, ()), *found.span_s)
    found.what_ifs += [what_if_orbit(known, *found.span_s) for known in options]


def _bytes(path: str, found: ScreeningInputs) -> bytes | None:
    try:
        return load(Path(path))
    except FormatError as error:
        found.rejections.append(Rejection(clean(path), None, error.cause, error.kind))
        return None


def _sets(paths: Sequence[str], found: ScreeningInputs) -> list[ElementSet]:
    sets: list[ElementSet] = []
    for path in paths:
        if (data := _bytes(path, found)) is None:
            continue
        reading = read_elements(data, path)
        if not reading.element_sets and Content.EPHEMERIDES in reading.unwanted:
            found.rejections.append(Rejection(clean(path), None, "this is an ephemeris; give it as --ephemeris"))
            continue
        sets += reading.element_sets
        found.rejections += reading.rejections
        found.notes += [f"{path}: {note}" for note in reading.notes]
    return sets


def _ephemerides(
    paths: Sequence[str], ids: list[str], known: KnownOrbits, found: ScreeningInputs
) -> list[KnownEphemeris]:
    """The last one given comes first. A single one that names no object is that of the only primary that is named."""
    orbits: list[tuple[str, Orbit]] = []
    for path in paths:
        if (data := _bytes(path, found)) is not None:
            reading = read_orbits(data, path)
            orbits += [(path, orbit) for orbit in reading.ephemerides]
            found.rejections += reading.rejections
    asked_id = ids[0] if len(ids) == len(orbits) == 1 else None
    given: list[KnownEphemeris] = []
    for path, orbit in orbits:
        try:
            states = orbit.ephemeris(*found.span_s)
            owner = owner_of(orbit, states, known, asked_id)
        except FormatError as error:
            way_out = "" if asked_id else ". Or give the file alone, with --primary ID"
            found.rejections.append(Rejection(clean(path), None, clean(error.cause + way_out), error.kind))
            continue
        except ValueError as error:
            found.rejections.append(Rejection(clean(path), None, f"its state cannot be propagated: {error}"))
            continue
        found.notes += [f"{path}: {note}" for note in (*orbit.notes, *owner.notes)]
        label = OrbitLabel.of(orbit)
        origin = EphemerisOrigin(ephemeris_label(label.name, label.what_if), label.created_s, label.what_if)
        trajectory = stored_orbits.named_orbit(owner.id, orbit, states, origin, known.policy)
        given.insert(0, KnownEphemeris.of(trajectory, origin))
    return given
