"""The states and covariances of messages as one batch of encounters, or the reason why they cannot be used."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.flags import FlagCode
from ccconsole.astro import covariance
from ccconsole.astro.arrays import Array, apply, dot, norm, transform
from ccconsole.astro.covariance import Condition
from ccconsole.astro.frames import EarthOrientation, both_blocks, rtn_axes, to_gcrf
from ccconsole.astro.two_body import orbit_fault
from ccconsole.formats.cdm.message import Covariance, Message, State
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Body, Encounter

# The rotations of these frames do not depend on the time.
_FIXED = {frame: to_gcrf(frame, datetime.fromtimestamp(0, UTC), EarthOrientation()) for frame in ("GCRF", "EME2000")}
_ZEROS = (0.0,) * 21
# Radial speed goes with the along-track error, and along-track speed with the radial.
COUPLED_AXES = [0, 1, 2, 1, 0, 2]


class Unusable(ValueError):
    """The states give no encounter. `code` is the flag that says so."""

    def __init__(self, code: FlagCode, reason: str) -> None:
        super().__init__(reason)
        self.code = code


@dataclass(frozen=True)
class Geometries:
    """The encounters of a batch of messages. Each message is either in `places` or in `unusable`."""

    places: list[int]  # for each row, its message's place in the batch
    encounter: Encounter  # one row for each, in GCRF; a covariance that cannot be used is zero
    conditions: list[tuple[Condition, Condition]]  # of each row's covariances
    unusable: dict[int, Unusable]  # by place


class Geometry(NamedTuple):
    """One row of `Geometries` in plain numbers, which are much faster to use than arrays of one."""

    conditions: tuple[Condition, Condition]
    covariances: int  # how many of the two can be used
    miss_m: float
    rtn_m: list[float]
    distance_m: float  # at the message's TCA, which is rounded
    radial_distance_m: float
    speed_m_s: float
    approach_angle_rad: float
    aspect_angles_rad: list[float]
    primary_sigmas_m: list[float]
    secondary_sigmas_m: list[float]
    plane_miss_m: list[float]
    plane_covariance_m2: list[list[float]]
    along_track_sigma_m: list[float]
    mahalanobis_squared: float


def encounter_of(message: Message) -> Encounter:
    """The encounter of one message, with its first object as the primary. Raises Unusable."""
    found = geometries([message])
    if found.unusable:
        raise found.unusable[0]
    return found.encounter.rows(0)


def geometries(messages: Sequence[Message], sigmas_m: tuple[Vector | None, Vector | None] = (None, None)) -> Geometries:
    """The first object of each message is the primary. `sigmas_m` replace the primary's and the secondary's sigmas."""
    places, states, unusable = _inertial_states(messages)
    usable = [messages[place] for place in places]
    primary, primary_conditions = _bodies(usable, 0, states[:, 0], sigmas_m[0])
    secondary, secondary_conditions = _bodies(usable, 1, states[:, 1], sigmas_m[1])
    conditions = list(zip(primary_conditions, secondary_conditions, strict=True))
    return Geometries(places, Encounter(primary, secondary), conditions, unusable)


def measure(batch: Geometries) -> list[Geometry]:
    encounter = batch.encounter
    columns = (  # in the order of Geometry's fields
        encounter.miss_m,
        encounter.rtn_m,
        norm(encounter.offset_m),
        dot(encounter.primary.axes[:, 0], encounter.offset_m),
        encounter.speed_m_s,
        encounter.approach_angle_rad,
        encounter.aspect_angles_rad,
        encounter.primary.sigmas_m,
        encounter.secondary.sigmas_m,
        encounter.plane_miss_m,
        encounter.plane_covariance_m2,
        encounter.along_track_sigma_m,
        encounter.principal.mahalanobis_squared,
    )
    counts = [first.usable + second.usable for first, second in batch.conditions]
    return list(map(Geometry, batch.conditions, counts, *(column.tolist() for column in columns)))


def _inertial_states(messages: Sequence[Message]) -> tuple[list[int], Array, dict[int, Unusable]]:
    """The places of the messages with two plausible states, those states (rows, 2, 6), and the others' faults."""
    places: list[int] = []
    rotations: list[Array] = []
    stated: list[tuple[float, ...]] = []
    unusable: dict[int, Unusable] = {}
    for place, message in enumerate(messages):
        try:
            pair = _stated_pair(message)
        except Unusable as fault:
            unusable[place] = fault
            continue
        places.append(place)
        for state in pair:
            rotations.append(_rotation(state.frame, message.tca))
            stated.append(state.position_m + state.velocity_m_s)
    states = apply(np.array(rotations).reshape(-1, 2, 6, 6), np.array(stated).reshape(-1, 2, 6))
    for place, both in zip(places, states.tolist(), strict=True):
        for item, numbers in zip(messages[place].objects, both, strict=True):
            if reason := orbit_fault(*numbers):
                unusable.setdefault(place, Unusable(FlagCode.IMPLAUSIBLE_STATE, f"{item.name} {reason}"))
    rows = [row for row, place in enumerate(places) if place not in unusable]
    return [places[row] for row in rows], states[rows], unusable


def _stated_pair(message: Message) -> tuple[State, State]:
    """Two states that can be put into one frame. Raises Unusable."""
    first = message.objects[0].state
    second = message.objects[1].state
    if first is None or second is None:
        raise Unusable(FlagCode.NO_STATES, "the message is a summary, with no states")
    if (first.frame == "ITRF") != (second.frame == "ITRF") and earth_orientation(message.tca) is None:
        raise Unusable(
            FlagCode.MIXED_FRAMES,
            f"the states are in {first.frame} and {second.frame}, and the Earth's orientation on "
            f"{message.tca:%Y-%m-%d} is not in the installed table (upgrade astropy-iers-data)",
        )
    return first, second


@lru_cache(maxsize=2)  # both objects are mostly in one frame
def _rotation(frame: str, tca: datetime) -> Array:
    """To GCRF. Where the Earth's orientation is not known it is taken as zero, which turns both objects alike."""
    if frame in _FIXED:
        return _FIXED[frame]
    return to_gcrf(frame, tca, earth_orientation(tca) or EarthOrientation())


def _bodies(
    messages: Sequence[Message], side: int, states: Array, sigmas_m: Vector | None
) -> tuple[Body, list[Condition]]:
    """The first or the second object of each message, and the conditions of their covariances."""
    stated = [message.objects[side].covariance for message in messages]
    triangles = [(item.lower + _ZEROS)[:21] if item else _ZEROS for item in stated]
    matrices = covariance.from_triangle(np.array(triangles).reshape(-1, 21))
    for row, item in enumerate(stated):
        if item and item.frame != "RTN":
            matrices[row] = _in_rtn(matrices[row], item, states[row], messages[row].tca)
    conditions = [Condition.SOUND if item else Condition.MISSING for item in stated]
    for row in np.flatnonzero(~covariance.plainly_sound(matrices)).tolist():
        if stated[row]:
            matrices[row], conditions[row] = covariance.inspect(matrices[row])
    if sigmas_m is not None:
        for row, condition in enumerate(conditions):
            matrices[row], conditions[row] = _with_sigmas(matrices[row], condition, np.array(sigmas_m))
    return Body(states[:, :3].copy(), states[:, 3:].copy(), matrices), conditions


def _in_rtn(matrix: Array, stated: Covariance, state: Array, tca: datetime) -> Array:
    rotation = both_blocks(rtn_axes(state[:3], state[3:])) @ _rotation(stated.frame, tca)
    rotated = transform(rotation, matrix)
    if len(stated.lower) == 6:  # a rotating frame must not invent velocity terms
        rotated[3:] = 0.0
        rotated[:, 3:] = 0.0
    return rotated


def _with_sigmas(matrix: Array, condition: Condition, sigmas_m: Array) -> tuple[Array, Condition]:
    """A covariance with sigmas of the operator's choosing (Alfano, section 3).

    Correlations are kept. An object with no usable covariance gets independent position errors.
    """
    variances_m2 = np.diagonal(matrix)[:3]
    if condition.usable and (variances_m2 > 0).all():
        factors = (sigmas_m / np.sqrt(variances_m2))[COUPLED_AXES]
        return matrix * np.outer(factors, factors), condition
    return np.diag([*sigmas_m**2, 0.0, 0.0, 0.0]), Condition.SOUND
