"""A message's states and covariances as an engine encounter, or the reason that they cannot be used."""

import math
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np

from ccconsole.engine import covariance
from ccconsole.engine.arrays import Array, transform
from ccconsole.engine.covariance import Condition
from ccconsole.engine.encounter import Body, Encounter
from ccconsole.engine.frames import EarthOrientation, both_blocks, rtn_axes, to_gcrf
from ccconsole.engine.orbits import MU_M3_S2
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.records import Message, SpaceObject, State

_LOWEST_M, _HIGHEST_M = 6.40e6, 1.5e9  # from the top of the air to the edge of the Earth's sphere of influence
_to_gcrf = lru_cache(maxsize=2)(to_gcrf)  # both objects are mostly in one frame


class Unusable(ValueError):
    """The states give no encounter. `code` is the flag that says so."""

    def __init__(self, code: str, reason: str) -> None:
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
        raise Unusable("no_states", "the message is a summary, with no states")
    orientation = earth_orientation(message.tca)
    if orientation is None and (first.state.frame == "ITRF") != (second.state.frame == "ITRF"):
        raise Unusable(
            "mixed_frames",
            f"the states are in {first.state.frame} and {second.state.frame}, and the Earth's orientation on "
            f"{message.tca:%Y-%m-%d} is not in the installed table (upgrade astropy-iers-data)",
        )
    primary, one = _body(first, first.state, message.tca, orientation or EarthOrientation())
    secondary, other = _body(second, second.state, message.tca, orientation or EarthOrientation())
    return Geometry(Encounter(primary, secondary), (one, other))


def _body(each: SpaceObject, state: State, tca: datetime, orientation: EarthOrientation) -> tuple[Body, Condition]:
    inertial = _to_gcrf(state.frame, tca, orientation) @ np.array(state.position_m + state.velocity_m_s)
    r_m, v_m_s = inertial[:3], inertial[3:]
    _require_orbit(each.name, r_m, v_m_s)
    if each.covariance is None:
        return Body(r_m, v_m_s, np.zeros((6, 6))), Condition.MISSING
    matrix = covariance.from_triangle(each.covariance.lower)
    if each.covariance.frame != "RTN":
        matrix = transform(both_blocks(rtn_axes(r_m, v_m_s)) @ to_gcrf(each.covariance.frame, tca, orientation), matrix)
        if len(each.covariance.lower) == 6:
            matrix[3:], matrix[:, 3:] = 0.0, 0.0
    matrix, condition = covariance.inspect(matrix)
    return Body(r_m, v_m_s, matrix), condition


def _require_orbit(name: str, r_m: Array, v_m_s: Array) -> None:
    radius_m, speed_m_s = math.hypot(*r_m.tolist()), math.hypot(*v_m_s.tolist())
    if not _LOWEST_M <= radius_m <= _HIGHEST_M:
        reason = f"{name} is {radius_m / 1e3:.6g} km from the Earth's centre"
    elif 2.0 / radius_m - speed_m_s**2 / MU_M3_S2 < 1.0 / _HIGHEST_M:
        reason = f"{name} moves at {speed_m_s / 1e3:.4g} km/s, and would escape the Earth"
    elif (radius_m * speed_m_s) ** 2 - float(
        r_m @ v_m_s
    ) ** 2 < 2.5e10**2:  # half of what the lowest circular orbit has
        reason = f"{name} moves at {speed_m_s / 1e3:.4g} km/s, and would fall to the ground"
    else:
        return
    raise Unusable("implausible_state", reason)
