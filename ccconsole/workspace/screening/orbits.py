"""The workspace's stored element sets and ephemerides, as the catalogue that says which orbit is in force."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from ccconsole.assessment.source import ephemeris_label
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.config.policy import Policy
from ccconsole.errors import UsageError
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.read import ALL_CONTENT, read_bytes
from ccconsole.screening.in_force import KnownEphemeris, OrbitCatalogue, Unused, orbit_in_force, what_ifs
from ccconsole.screening.trajectory import EphemerisOrbit, EphemerisOrigin
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace.ingest.orbit_files import OrbitLabel
from ccconsole.workspace.workspace import Workspace

_SAME_TIME_S = 1.0


def catalogue_from(
    workspace: Workspace | None, start_s: float, sets: Sequence[ElementSet] | None = None, own_ids: Sequence[str] = ()
) -> OrbitCatalogue:
    """All that can be in force from `start_s` on. For `own_ids` it also has the older sets, so that they can be named.

    `sets` from a file take the place of the workspace's, and only their objects and `own_ids` then have ephemerides.
    """
    if workspace is None:
        return OrbitCatalogue(sets or ())
    store = workspace.store
    until_s = workspace.view().until_s
    with store.reading():
        listed = store.orbits.all_ephemerides(start_s, until_s)
        if sets is None:
            older = [elements for own_id in own_ids for elements in store.orbits.superseded(own_id, start_s, until_s)]
            sets = [*older, *store.orbits.sets_from(start_s, until_s)]
        else:
            wanted = {*own_ids, *(elements.id for elements in sets)}
            listed = [ephemeris for ephemeris in listed if ephemeris.object_id in wanted]
    return OrbitCatalogue(sets, _all_known(workspace, listed))


def catalogue(workspace: Workspace) -> list[ElementSet]:
    return workspace.store.orbits.sets_from(workspace.now().timestamp(), workspace.view().until_s)


def of_object(workspace: Workspace, object_id: str, start_s: float) -> OrbitCatalogue:
    """The same for one object."""
    view = workspace.view()
    with workspace.store.reading():
        sets = workspace.store.orbits.sets_from(start_s, view.until_s, object_id)
        return OrbitCatalogue(sets, _all_known(workspace, view.ephemerides(object_id)))


def ephemerides_at(ephemerides: Sequence[KnownEphemeris], time_s: float) -> list[KnownEphemeris]:
    """Of one object's, newest first: the what-ifs with states then, and last the one in force. Raises UsageError."""
    if not ephemerides:
        return []
    orbit = orbit_in_force(ephemerides[0].object_id, (), ephemerides, time_s, time_s)
    for passed in orbit.passed_over:
        if passed.reason is Unused.UNREADABLE:
            raise UsageError(passed.error)
    unused = [passed.source for passed in orbit.passed_over]
    options = [option for option in what_ifs(ephemerides, time_s, time_s) if option.open().ephemeris.covers(time_s)]
    return options + [ephemeris for ephemeris in ephemerides if ephemeris not in unused]


def _all_known(workspace: Workspace, listed: Iterable[StoredEphemeris]) -> list[KnownEphemeris]:
    return [known(workspace.store, workspace.config.policy, ephemeris) for ephemeris in listed]


def known(store: Store, policy: Policy, listed: StoredEphemeris) -> KnownEphemeris:
    def open_as(origin: EphemerisOrigin) -> EphemerisOrbit:
        orbit, states = _opened(store, listed)
        return named_orbit(listed.object_id, orbit, states, origin, policy)

    origin = EphemerisOrigin(ephemeris_label(listed.name, listed.what_if), listed.created_s, listed.what_if)
    return KnownEphemeris(listed.object_id, origin, listed.start_s, listed.end_s, partial(open_as, origin))


def named_orbit(
    object_id: str, orbit: Orbit, states: Ephemeris, origin: EphemerisOrigin, policy: Policy
) -> EphemerisOrbit:
    return EphemerisOrbit(object_id, policy.known(object_id).name or orbit.object_name or object_id, states, origin)


@lru_cache(maxsize=16)
def _opened(store: Store, listed: StoredEphemeris) -> tuple[Orbit, Ephemeris]:
    """A kept ephemeris, from its bytes. Its place moves when a later version reads more members of an archive."""
    data, name = store.orbits.raw(listed.file)
    for orbit in read_bytes(data, name, ALL_CONTENT).ephemerides[listed.place :]:
        label = OrbitLabel.of(orbit)
        is_older = label.created_s < listed.created_s - _SAME_TIME_S  # it may be stored with an earlier date
        if is_older or abs(label.start_s - listed.start_s) > _SAME_TIME_S:
            continue
        try:
            return orbit, orbit.ephemeris(listed.start_s, listed.end_s)
        except ValueError as error:
            raise UsageError(f"{name}: its state cannot be propagated: {error}") from None
    raise UsageError(f"{name}: this version cannot read the stored ephemeris; send a newer one")
