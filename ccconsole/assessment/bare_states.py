"""The Pc of states with covariances that come in no message. There is no level, and no flag."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.estimate import PcSettings, estimate
from ccconsole.assessment.records import Method
from ccconsole.astro import covariance
from ccconsole.astro.arrays import Array, Mask, dot, transform
from ccconsole.astro.covariance import Condition
from ccconsole.astro.frames import both_blocks, rtn_axes
from ccconsole.astro.two_body import orbit_fault
from ccconsole.errors import UsageError
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.probability.pc_3d.equinoctial import usable_velocity_terms
from ccconsole.probability.pc_3d.linearity import Doubt
from ccconsole.probability.window import flattened

_ASYMMETRY = 1e-6  # of a correlation; rounding gives no more
# States are away from TCA if it is over both of these to go. A slow pair may be minutes from it, and yet very close.
_TO_GO_S = 1.0
_TO_GO_M = 1000.0
_CASES_AT_ONCE = 2000


class StatesPc(NamedTuple):
    """Arrays of the cases' shape."""

    pc: Array
    method: NDArray[np.object_]
    pc_2d: Array
    miss_m: Array
    is_reliable: Mask


def checked_states(states: Array) -> Array:
    """(..., 6): position and velocity."""
    if states.shape[-1:] != (6,):
        raise UsageError(f"its shape is {states.shape}; expected (..., 6), for position and velocity")
    for row, numbers in enumerate(states.reshape(-1, 6).tolist()):
        if reason := orbit_fault(*numbers):
            raise UsageError(f"the object{_case(row, states.shape[:-1])} {reason}; expected m and m/s")
    return states


def checked_covariances(given: Array) -> Array:
    """As (..., 6, 6), and repaired as those of a message are. Zeros are allowed: the other object may have it all."""
    if given.shape[-2:] not in ((3, 3), (6, 6)):
        raise UsageError(f"its shape is {given.shape}; expected (..., 3, 3) or (..., 6, 6)")
    shape = given.shape[:-2]
    size = given.shape[-1]
    matrices = np.zeros((*shape, 6, 6)).reshape(-1, 6, 6)
    matrices[:, :size, :size] = given.reshape(-1, size, size)
    sigmas = np.sqrt(np.abs(np.diagonal(matrices, axis1=-2, axis2=-1)))
    is_asymmetric = np.abs(matrices - matrices.mT) > _ASYMMETRY * sigmas[:, :, None] * sigmas[:, None, :]
    if is_asymmetric.any():
        row = int(is_asymmetric.any(axis=(1, 2)).argmax())
        raise UsageError(f"the matrix{_case(row, shape)} is not symmetric; give both triangles")
    for row in np.flatnonzero(~covariance.plainly_sound(matrices)).tolist():
        matrices[row], condition = covariance.inspect(matrices[row])
        if not condition.usable and condition is not Condition.ZERO:
            raise UsageError(f"the matrix{_case(row, shape)} is {condition}")
    return matrices.reshape(*shape, 6, 6)


def body_of(states: Array, covariances: Array, is_in_rtn: bool) -> Body:
    r_m = states[..., :3]
    v_m_s = states[..., 3:]
    return Body(r_m, v_m_s, covariances if is_in_rtn else transform(both_blocks(rtn_axes(r_m, v_m_s)), covariances))


def pc_of_states(primary: Body, secondary: Body, hbr_m: Array, method: Method, span_s: float | None) -> StatesPc:
    """The leading axes broadcast. Each case gives the Pc that a message with its numbers would."""
    widened = Body(primary.r_m + np.zeros((*hbr_m.shape, 1)), primary.v_m_s, primary.covariance_rtn)
    encounter, shape = flattened(Encounter(widened, secondary))
    _require_a_conjunction(encounter, shape)
    radii_m = np.broadcast_to(hbr_m, shape).ravel()
    count = len(radii_m)
    found = StatesPc(np.empty(count), np.empty(count, object), np.empty(count), encounter.miss_m, np.empty(count, bool))
    has_velocity_terms = usable_velocity_terms(encounter.primary) & usable_velocity_terms(encounter.secondary)
    for velocity_known in (False, True):
        members = np.flatnonzero(has_velocity_terms == velocity_known)
        for first in range(0, len(members), _CASES_AT_ONCE):
            rows = members[first : first + _CASES_AT_ONCE]
            result = estimate(encounter.rows(rows), PcSettings(radii_m[rows], method, velocity_known, span_s))
            found.pc[rows] = result.pc
            found.method[rows] = result.method
            found.pc_2d[rows] = result.pc_2d
            is_beyond_2d = (result.method == Method.THREE_D) | (result.method == Method.MONTE_CARLO)
            is_valid = (result.doubt == Doubt.HOLDS) | (is_beyond_2d & velocity_known & ~result.open_ended)
            found.is_reliable[rows] = is_valid & np.isfinite(result.pc)
    return StatesPc._make(values.reshape(shape) for values in found)


def _require_a_conjunction(encounter: Encounter, shape: tuple[int, ...]) -> None:
    is_certain = ~encounter.covariance_m2.any(axis=(1, 2))
    if is_certain.any():
        raise UsageError(f"covariance_1 and covariance_2 are both zero{_case(int(is_certain.argmax()), shape)}")
    to_go_m = np.abs(dot(encounter.offset_m, encounter.direction))
    is_away = to_go_m > np.maximum(_TO_GO_M, _TO_GO_S * encounter.speed_m_s)
    if is_away.any():
        row = int(is_away.argmax())
        raise UsageError(
            f"state_1 and state_2{_case(row, shape)} are about {to_go_m[row] / encounter.speed_m_s[row]:.3g} s from "
            "their closest approach; propagate them and their covariances to it"
        )


def _case(row: int, shape: tuple[int, ...]) -> str:
    return f" at {[int(index) for index in np.unravel_index(row, shape)]}" if shape else ""
