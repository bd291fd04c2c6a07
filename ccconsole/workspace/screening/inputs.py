"""What is to be screened: the catalogue and the primaries, from files or from the workspace."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from ccconsole.config.settings import Config
from ccconsole.errors import UsageError
from ccconsole.formats.documents import Content
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.read import load, read_elements, read_orbits
from ccconsole.formats.rejections import FormatError, Rejected, Rejection, RejectionKind
from ccconsole.formats.text import clean, quote
from ccconsole.formats.values import Vector, object_id
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, Trajectory
from ccconsole.workspace.ingest.orbit_files import OrbitLabel, catalogue_number, designator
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
    sets: dict[str, ElementSet] = field(default_factory=dict)
    primaries: list[Trajectory] = field(default_factory=list)
    fillers: list[ElementOrbit] = field(default_factory=list)  # for the times that a kept ephemeris leaves out
    missing: list[str] = field(default_factory=list)  # the primaries of which nothing is known
    lost: bool = False  # an ephemeris was rejected, so its satellite is not screened by it
    rejections: list[Rejection] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def end(self) -> datetime:
        return self.start + self.span


def gather(request: ScreeningRequest, config: Config, workspace: Workspace | None, now: datetime) -> ScreeningInputs:
    """Raises UsageError where there is nothing to screen, unless a rejection says why."""
    found = ScreeningInputs(request.start or now, timedelta(days=request.days or config.screening.days))
    if request.catalogues:
        found.sets = newest(_sets(request.catalogues, found))
    elif workspace:
        found.sets = newest(stored_orbits.catalogue(workspace))
    if not found.sets and found.rejections:
        return found
    if not found.sets:
        raise UsageError("there is no catalogue; drop element sets in the inbox, or give --catalogue FILE")
    ids = list(dict.fromkeys(object_id(written.strip()) for written in request.primaries))
    if not ids and not request.ephemerides:
        ids = list(config.fleet)
        if len(request.catalogues) == 1 and len(found.sets) == 2:
            ids = [id for id in ids if id in found.sets][:1] or list(found.sets)[:1]
            found.start = request.start or max(elements.epoch for elements in found.sets.values())
        if not ids and not found.rejections:
            raise UsageError("there is no primary; give --primary ID, or list [satellites.ID] in ccconsole.toml")
    rejected = len(found.rejections)
    given = _ephemerides(request.ephemerides, ids, config, found)
    found.primaries += given
    found.lost = len(found.rejections) > rejected
    for id in ids:
        if id not in (primary.id for primary in given):
            _add(id, workspace, found)
    if not found.primaries and not found.rejections:
        raise UsageError(f"no element set or ephemeris is known for {', '.join(map(quote, found.missing))}")
    return found


def newest(sets: Sequence[ElementSet]) -> dict[str, ElementSet]:
    return {elements.id: elements for elements in sets} | {
        elements.id: elements for elements in sorted(sets, key=lambda elements: elements.epoch)
    }


def read_catalogue(path: str, now: datetime) -> tuple[list[ElementSet], list[Rejection]]:
    """Raises Rejected for a file with no set that can be read."""
    found = ScreeningInputs(now, timedelta())
    if not (sets := _sets([path], found)):
        raise Rejected(found.rejections)
    return sets, found.rejections


def _add(id: str, workspace: Workspace | None, found: ScreeningInputs) -> None:
    elements = ElementOrbit(found.sets[id]) if id in found.sets else None
    kept = stored_orbits.ephemeris(workspace, id, found.start.timestamp()) if workspace else None
    if best := kept or elements:
        found.primaries.append(best)
    else:
        found.missing.append(id)
    if kept:
        whole = any(a <= found.start.timestamp() and found.end.timestamp() <= b for a, b in kept.ephemeris.spans_s)
        note = f"{kept.name} ({id}) goes by its ephemeris in the workspace"
        if elements and not whole:
            found.fillers.append(elements)
            note += ", and by its element set where that has no states"
        found.notes.append(note)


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


def _ephemerides(paths: Sequence[str], ids: list[str], config: Config, found: ScreeningInputs) -> list[Trajectory]:
    """The newest for each object. One that has no catalogue number is that of the only primary that is named."""
    orbits: list[tuple[str, Orbit]] = []
    for path in paths:
        if (data := _bytes(path, found)) is not None:
            reading = read_orbits(data, path)
            orbits += [(path, orbit) for orbit in reading.ephemerides]
            found.rejections += reading.rejections

    def ids_of(wanted: str) -> list[str]:
        return [id for id, elements in found.sets.items() if designator(elements.designator) == wanted]

    chosen: dict[str, Trajectory] = {}
    for path, orbit in sorted(orbits, key=lambda pair: OrbitLabel.of(pair[1]).created_s):
        try:
            id = catalogue_number(OrbitLabel.of(orbit), config.policy, ids_of)
        except FormatError:
            if len(ids) != 1 or len(orbits) != 1:
                cause = (
                    "the ephemeris has no catalogue number; "
                    "give it alone with --primary ID, or set designator in ccconsole.toml"
                )
                found.rejections.append(Rejection(clean(path), None, cause, RejectionKind.NO_CATALOGUE_NUMBER))
                continue
            id = ids[0]
        try:
            states = orbit.ephemeris(found.start.timestamp(), found.end.timestamp())
        except ValueError as error:
            found.rejections.append(Rejection(clean(path), None, f"its state cannot be propagated: {error}"))
            continue
        found.notes += [f"{path}: {note}" for note in orbit.notes]
        if id in chosen:
            found.notes.append(f"there are several ephemerides of {id}; the newest is used")
        chosen[id] = EphemerisOrbit(id, config.policy.known(id).name or orbit.object_name or id, states)
    return list(chosen.values())
