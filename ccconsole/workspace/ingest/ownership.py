"""Whose ephemeris it is.

OBJECT_ID is often the operator's own number, so it is only one piece of evidence. The others are the file's name, the
configuration, the designators in the catalogue and in messages, and the orbit itself.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.geometry import Unusable, encounter_of
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.config.policy import Policy
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.designators import designator
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.read import read_bytes
from ccconsole.formats.rejections import NoCatalogueNumber
from ccconsole.formats.text import quote
from ccconsole.formats.values import object_id
from ccconsole.screening.in_force import OrbitCatalogue
from ccconsole.screening.orbit_fit import OrbitFit, fit_to_set, fit_to_state
from ccconsole.store.store import Store

_NUMBER = r"[0-9]{1,9}|[A-Z][0-9]{4}"
_NAMING_RULE = re.compile(rf"(?:MEME|TEME|ITRF)_({_NUMBER})_|({_NUMBER})_[^_]*_\d{{7}}_(?:OPER|SPECIAL)")
_NUMBER_IN_NAME = re.compile(r"(?<![0-9A-Z])[0-9]{5,9}(?![0-9A-Z])")
_INTERNATIONAL = re.compile(r"\d\d(\d\d)(\d{3})[A-Z]{1,3}")
_NOTED_FROM_M = 10e3
_SAME_SATELLITE_M = 100e3
_MESSAGES_COMPARED = 3
_CATALOGUE_DIGITS = 5  # no object that is new to the catalogue has a shorter number


class Owner(NamedTuple):
    id: str
    notes: tuple[str, ...] = ()


class _Claim(NamedTuple):
    id: str
    evidence: str  # what says so
    is_asked: bool = False  # the operator named the object for this file


class KnownOrbits:
    """What the configuration, the element sets and the messages say of objects."""

    def __init__(self, policy: Policy, store: Store | None, catalogue: OrbitCatalogue | None = None) -> None:
        """The element sets are the store's, unless a catalogue is given."""
        self.policy = policy
        self._store = store
        self._catalogue = catalogue

    def in_catalogue(self, wanted: str) -> Sequence[str]:
        """The objects with this designator."""
        if self._catalogue is None:
            return self._store.orbits.ids_of(wanted) if self._store else []
        by_id = self._catalogue.sets.items()
        return [id for id, sets in by_id if any(designator(elements.designator) == wanted for elements in sets)]

    def in_messages(self, wanted: str) -> Sequence[str]:
        """The object to which the newest message gives this designator. Only likely messages are parsed."""
        parts = _INTERNATIONAL.fullmatch(wanted)
        if self._store is None or parts is None:
            return []
        launch = re.compile(f"{parts[1]}-?{parts[2]}".encode())
        for serial in self._store.messages.newest_of_pairs():
            raw = self._store.messages.raw(serial) or b""
            for message in read_bytes(raw, "").messages if launch.search(raw) else ():
                if found := [item.id for item in message.objects if designator(item.designator) == wanted]:
                    return found
        return []

    def fit(self, states: Ephemeris, id: str) -> OrbitFit | None:
        """To fit one of the object's known orbits is enough. None where it has none that is recent."""
        conflicts = []
        for source, fit in self._fits(states, id):
            if fit and not fit.conflict:
                return fit
            if fit:
                conflicts.append(OrbitFit(f"{fit.conflict} of {source}", None))
        return conflicts[0] if conflicts else None

    def own_beside(self, states: Ephemeris) -> list[str]:
        """The operator's satellites that are where the ephemeris is."""
        own_ids = [id for id, satellite in self.policy.objects.items() if satellite.own]
        return [id for id in own_ids if _is_beside(next((fit for _, fit in self._fits(states, id)), None))]

    def _fits(self, states: Ephemeris, id: str) -> Iterator[tuple[str, OrbitFit | None]]:
        catalogue = self._catalogue
        if catalogue is None:
            catalogue = OrbitCatalogue(
                self._store.orbits.sets_from(states.start_s, object_id=id) if self._store else ()
            )
        if elements := catalogue.set_at(id, states.start_s):
            yield f"the element set of {elements.epoch:%Y-%m-%d}", fit_to_set(states, elements)
        for message in self._messages(id, states.start_s):
            try:
                body = encounter_of(message if message.objects[0].id == id else message.swapped()).primary
            except Unusable:
                continue
            state = np.concatenate([body.r_m, body.v_m_s])
            fit = fit_to_state(states, state, message.tca.timestamp(), message.created.timestamp())
            yield f"the message of {message.created:%Y-%m-%d}", fit

    def _messages(self, id: str, near_s: float) -> Iterator[Message]:
        if self._store:
            for serial in self._store.messages.nearest_of_object(id, near_s, _MESSAGES_COMPARED):
                yield from read_bytes(self._store.messages.raw(serial) or b"", "").messages


def owner_of(orbit: Orbit, states: Ephemeris, known: KnownOrbits, asked_id: str | None = None) -> Owner:
    """`asked_id` is the object that the operator named for the file. Raises NoCatalogueNumber, also for a conflict."""
    firm = _firm_claims(orbit, known)
    loose = _loose_claims(orbit, known.policy)
    fallback = [_Claim(asked_id, "--primary", is_asked=True)] if asked_id else _numbers_in_name(orbit)
    fits = {claim.id: known.fit(states, claim.id) for claim in (*firm, *loose, *fallback)}

    def is_possible(claim: _Claim) -> bool:
        fit = fits[claim.id]
        return not fit.conflict if fit else claim.id in known.policy.objects

    claims = firm + list(filter(is_possible, loose))
    if len({claim.id for claim in claims}) > 1:
        said = ", but ".join(dict.fromkeys(f"{claim.evidence} says {claim.id}" for claim in claims))
        raise NoCatalogueNumber(f"it is not clear whose ephemeris this is: {said}; correct the one that is wrong")
    chosen = claims[0] if claims else _without_known_object(orbit, states, known, loose, fallback, fits)
    fit = fits[chosen.id]
    if fit and fit.conflict:
        raise NoCatalogueNumber(
            f"{chosen.evidence} says that this is the ephemeris of {chosen.id}, but {fit.conflict}; "
            "correct the file's name or OBJECT_ID, or ingest a newer element set"
        )
    notes = list(_notes(chosen, loose, fit))
    if fit is None and chosen.id not in known.policy.objects and (likely := known.own_beside(states)):
        notes.append(f"it is taken for {chosen.id}, of which nothing is known, but its orbit is that of {likely[0]}")
    return Owner(chosen.id, tuple(notes))


def _without_known_object(
    orbit: Orbit,
    states: Ephemeris,
    known: KnownOrbits,
    loose: list[_Claim],
    fallback: list[_Claim],
    fits: dict[str, OrbitFit | None],
) -> _Claim:
    """The file itself names no object that it can belong to. An unknown number may be that of a new object."""
    unknown = [claim for claim in loose if fits[claim.id] is None]
    if unknown:
        is_named = any(claim.id == unknown[0].id for claim in fallback)
        doubted = [claim for claim in fallback if not is_named and _is_beside(fits[claim.id])]
        if len(doubted) == 1:
            return doubted[0]
        if is_named or len(unknown[0].id) >= _CATALOGUE_DIGITS or not known.own_beside(states):
            return unknown[0]
    else:
        fitting = [claim for claim in fallback if (fit := fits[claim.id]) and not fit.conflict]
        if len(fitting) == 1:
            return fitting[0]
        asked = [claim for claim in fallback if claim.is_asked]
        if loose or asked:
            return (loose or asked)[0]
    raise _no_number(orbit, known.own_beside(states))


def _is_beside(fit: OrbitFit | None) -> bool:
    return fit is not None and not fit.conflict and fit.apart_m is not None and fit.apart_m < _SAME_SATELLITE_M


def _no_number(orbit: Orbit, likely: Sequence[str]) -> NoCatalogueNumber:
    hint = f". Its orbit is that of {' or '.join(likely)}" if likely else ""
    if not orbit.object_id:
        return NoCatalogueNumber(
            f"the ephemeris has no catalogue number; give it an OBJECT_ID, or name the file MEME_number_name_...{hint}"
        )
    given = quote(orbit.object_id.strip().upper())
    return NoCatalogueNumber(
        f"the ephemeris of {given} has no catalogue number; put designator = {given} under its "
        f"[satellites.NUMBER] in ccconsole.toml, or ingest a catalogue that lists it{hint}"
    )


def _firm_claims(orbit: Orbit, known: KnownOrbits) -> list[_Claim]:
    """From the Space Force's naming rule, and from designators. The configuration overrules the other designators."""
    claims = []
    if named := _NAMING_RULE.match(orbit.file_name.upper()):
        claims.append(_Claim(object_id(named[1] or named[2]), "the file's name"))
    for written in filter(None, dict.fromkeys((orbit.object_id, *orbit.designators))):
        given = designator(written)
        is_number = re.fullmatch(_NUMBER, given) is not None
        objects = known.policy.objects.items()
        ids = [id for id, satellite in objects if given == designator(satellite.designator)]
        place = "ccconsole.toml"
        if not is_number and given != "UNKNOWN":
            ids = ids or [id for id, _ in objects if given == designator(id)]
            if not ids:
                ids = list(known.in_catalogue(given))
                place = "the catalogue"
            if not ids:
                ids = list(known.in_messages(given))
                place = "a message"
            ids = [id for id in ids if known.policy.known(id).own] or ids  # it may have a second number
        if len(ids) == 1:
            claims.append(_Claim(ids[0], f"the designator {quote(written)} in {place}"))
    return claims


def _loose_claims(orbit: Orbit, policy: Policy) -> list[_Claim]:
    """From an OBJECT_ID that may be a catalogue number, and from OBJECT_NAME."""
    claims = []
    given = (orbit.object_id or "").strip().upper()
    is_mapped = any(given == designator(satellite.designator) for satellite in policy.objects.values())
    if re.fullmatch(_NUMBER, given) and not is_mapped:
        claims.append(_Claim(object_id(given), "OBJECT_ID"))
    name = (orbit.object_name or "").strip().casefold()
    ids = [id for id, satellite in policy.objects.items() if name and name == (satellite.name or "").casefold()]
    if len(ids) == 1:
        claims.append(_Claim(ids[0], f"the name {quote(orbit.object_name or '')} in ccconsole.toml"))
    return claims


def _numbers_in_name(orbit: Orbit) -> list[_Claim]:
    numbers = dict.fromkeys(map(object_id, _NUMBER_IN_NAME.findall(orbit.file_name.upper())))
    return [_Claim(number, "the file's name") for number in numbers]


def _notes(chosen: _Claim, loose: Sequence[_Claim], fit: OrbitFit | None) -> Iterator[str]:
    for claim in loose:
        if claim.id != chosen.id:
            yield f"it is the ephemeris of {chosen.id} by {chosen.evidence}, although {claim.evidence} says {claim.id}"
    if fit and fit.apart_m is not None and fit.apart_m > _NOTED_FROM_M:
        yield f"it is {fit.apart_m / 1e3:,.0f} km along the track from the known orbit of {chosen.id}"
