"""The workspace's stored orbits: its catalogue, and each object's best trajectory."""

from collections.abc import Sequence
from functools import lru_cache
from weakref import WeakKeyDictionary

from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.errors import UsageError
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.read import ALL_CONTENT, read_bytes
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, Trajectory
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace.workspace import Workspace

_catalogues: WeakKeyDictionary[Store, tuple[object, Sequence[ElementSet]]] = WeakKeyDictionary()


def catalogue(workspace: Workspace) -> Sequence[ElementSet]:
    """Each object's newest element set; with a set clock, the newest by then."""
    store = workspace.store
    view = workspace.view()
    with store.reading():
        key = view.catalogue_version()
        cached = _catalogues.get(store)
        if cached is None or cached[0] != key:
            cached = key, tuple(view.element_sets())
            _catalogues[store] = cached
    return cached[1]


def trajectory(workspace: Workspace, object_id: str) -> Trajectory | None:
    """The newest ephemeris that has not run out, else the element set. An ephemeris may have gaps, or end soon.

    Raises UsageError for an OPM whose state cannot be propagated.
    """
    if found := ephemeris(workspace, object_id, workspace.now().timestamp()):
        return found
    sets = workspace.view().element_sets(object_id)
    return ElementOrbit(sets[0]) if sets else None


def ephemeris(workspace: Workspace, object_id: str, ending_after_s: float) -> EphemerisOrbit | None:
    for listed in workspace.view().ephemerides(object_id, ending_after_s)[:1]:
        orbit, states = opened(workspace.store, listed)
        name = workspace.config.policy.known(object_id).name or orbit.object_name or object_id
        return EphemerisOrbit(object_id, name, states)
    return None


@lru_cache(maxsize=16)
def opened(store: Store, listed: StoredEphemeris) -> tuple[Orbit, Ephemeris]:
    """A kept ephemeris, from its bytes."""
    data, name = store.orbits.raw(listed.file)
    for orbit in read_bytes(data, name, ALL_CONTENT).ephemerides[listed.place :][:1]:
        return orbit, _states(orbit, name, listed.start_s, listed.end_s)
    raise UsageError(f"{name}: this version cannot read the stored ephemeris; send a newer one")


def _states(orbit: Orbit, name: str, start_s: float, end_s: float) -> Ephemeris:
    try:
        return orbit.ephemeris(start_s, end_s)
    except ValueError as error:
        raise UsageError(f"{name}: its state cannot be propagated: {error}") from None
