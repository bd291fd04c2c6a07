"""A message's states and covariances as an engine encounter, or the reason that they cannot be used."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np

from ccconsole.assessment.flags import FlagCode
from ccconsole.astro import covariance
from ccconsole.astro.arrays import Array, apply, transform
from ccconsole.astro.covariance import Condition
from ccconsole.astro.frames import EarthOrientation, both_blocks, rtn_axes, to_gcrf
from ccconsole.astro.two_body import orbit_fault
from ccconsole.formats.cdm.message import Message, SpaceObject, State
from ccconsole.formats.orientation import earth_orientation
from ccconsole.probability.encounter import Body, Encounter

_to_gcrf = lru_cache(maxsize=2)(to_gcrf)  # both objects are mostly in one frame
_FIXED = {frame: to_gcrf(frame, datetime.now(UTC), EarthOrientation()) for frame in ("GCRF", "EME2000")}  # at any time


class Unusable(ValueError):
    """The states give no encounter. `code` is the flag that says so."""

    def __init__(self, code: FlagCode, reason: str) -> None:
        super().__init__(reason)
        self.code = code


@dataclass(frozen=True)
class Geometry:
    encounter: Encounter  # in GCRF; a covariance that cannot be used is zero
    conditions: tuple[Condition, Condition]

    @property
    def covariances(self) -> int:
        """How many of the two can be used."""
        return sum(condition.usable for condition in self.conditions)


def geometry(message: Message) -> Geometry:
    """The encounter, with the message's first object as the primary. Raises Unusable."""
    first, second = message.objects
    if first.state is None or second.state is None:
        raise Unusable(FlagCode.NO_STATES, "the message is a summary, with no states")
    orientation = earth_orientation(message.tca)
    if orientation is None and (first.state.frame == "ITRF") != (second.state.frame == "ITRF"):
        raise Unusable(
            FlagCode.MIXED_FRAMES,
            f"the states are in {first.state.frame} and {second.state.frame}, and the Earth's orientation on "
            f"{message.tca:%Y-%m-%d} is not in the installed table (upgrade astropy-iers-data)",
        )
    primary, one = _body(first, first.state, message.tca, orientation or EarthOrientation())
    secondary, other = _body(second, second.state, message.tca, orientation or EarthOrientation())
    return Geometry(Encounter(primary, secondary), (one, other))


def everyday(messages: Sequence[Message]) -> tuple[list[int], Encounter]:
    """The places of the messages with two plausible states and two sound RTN covariances, and their encounters as one.

    Each row is what `geometry` gives, to the last bit. The other messages are left to it.
    """
    places = []
    turns = []
    states = []
    triangles = []
    for place, message in enumerate(messages):
        pair = [
            (turn, each.state.position_m + each.state.velocity_m_s, each.covariance.lower)
            for each in message.objects
            if each.state and each.covariance and each.covariance.frame == "RTN"
            if (turn := _turn(each.state.frame, message.tca)) is not None
        ]
        if len(pair) == 2:
            places.append(place)
            for turn, state, lower in pair:
                turns.append(turn)
                states.append(state)
                triangles.append(lower + (0.0,) * (21 - len(lower)))
    inertial = apply(np.array(turns).reshape(-1, 6, 6), np.array(states).reshape(-1, 6))
    matrices = covariance.from_triangle(np.array(triangles).reshape(-1, 21))
    plausible = np.array([not orbit_fault(*state) for state in inertial.tolist()], dtype=bool)
    kept = np.flatnonzero((plausible & covariance.plainly_sound(matrices)).reshape(-1, 2).all(axis=1))
    primary, secondary = (
        Body(inertial[rows, :3], inertial[rows, 3:], matrices[rows]) for rows in (2 * kept, 2 * kept + 1)
    )
    return [places[row] for row in kept], Encounter(primary, secondary)


def geometries(messages: Sequence[Message]) -> dict[int, Geometry]:
    """The everyday messages' geometries, by their places."""
    places, batch = everyday(messages)
    bodies = (map(Body, body.r_m, body.v_m_s, body.covariance_rtn) for body in (batch.primary, batch.secondary))
    pairs = zip(places, map(Encounter, *bodies), strict=True)
    return {place: Geometry(encounter, (Condition.SOUND, Condition.SOUND)) for place, encounter in pairs}


@lru_cache(maxsize=2)  # both objects are mostly in one frame
def _turn(frame: str, tca: datetime) -> Array | None:
    if frame in _FIXED:
        return _FIXED[frame]
    orientation = earth_orientation(tca)
    return None if orientation is None else to_gcrf(frame, tca, orientation)


def _body(each: SpaceObject, state: State, tca: datetime, orientation: EarthOrientation) -> tuple[Body, Condition]:
    inertial = _to_gcrf(state.frame, tca, orientation) @ np.array(state.position_m + state.velocity_m_s)
    r_m = inertial[:3]
    v_m_s = inertial[3:]
    if fault := orbit_fault(*inertial.tolist()):
        raise Unusable(FlagCode.IMPLAUSIBLE_STATE, f"{each.name} {fault}")
    if each.covariance is None:
        return Body(r_m, v_m_s, np.zeros((6, 6))), Condition.MISSING
    matrix = covariance.from_triangle(each.covariance.lower)
    if each.covariance.frame != "RTN":
        matrix = transform(both_blocks(rtn_axes(r_m, v_m_s)) @ to_gcrf(each.covariance.frame, tca, orientation), matrix)
        if len(each.covariance.lower) == 6:
            matrix[3:] = 0.0
            matrix[:, 3:] = 0.0
    matrix, condition = covariance.inspect(matrix)
    return Body(r_m, v_m_s, matrix), condition
