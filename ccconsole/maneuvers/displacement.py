"""What an impulse does to an encounter, in two-body motion (Aida, 3.2; Babiker, section E)."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, apply, dot, outer
from ccconsole.astro.burn import Burn
from ccconsole.astro.frames import vnc_axes
from ccconsole.astro.two_body import (
    EARTH_RADIUS_M,
    LeavesOrbit,
    apsides_m,
    gravity_m_s2,
    inverse_axis_per_m,
    period_s,
    propagate,
)
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Body, Encounter

Shift = tuple[Array, Array]  # of position and velocity


class MovedEncounter(NamedTuple):
    encounter: Encounter
    tca_shift_s: Array


class BurnCases(NamedTuple):
    """One burn's timing, with a delta-v for each of several cases."""

    burn: Burn
    of_secondary: bool
    dv_m_s: Array  # (cases, 3)
    errors: Array  # (cases), of the size at 3 sigma, as fractions


def apply_burn(encounter: Encounter, lead_s: Array, dv_vnc_m_s: Array, error: float = 0.0) -> MovedEncounter:
    """One encounter after the primary burns `dv_vnc_m_s` (..., 3) at `lead_s` (...) before TCA.

    The result is at the new closest approach, with each covariance fixed in its object's RTN frame.
    `error` is the 3 sigma error of the burn's size, as a fraction. A burn of zero changes nothing.
    """
    return displace(encounter, displacement(encounter.primary, lead_s, dv_vnc_m_s), lead_s, error)


def apply_burns(encounter: Encounter, tca: datetime, burns: Sequence[BurnCases]) -> MovedEncounter:
    """One encounter after several burns of either object, in their order, with a row for each case."""
    delay_s = np.zeros(len(burns[0].dv_m_s))
    for cases in burns:
        if cases.of_secondary:
            encounter = Encounter(encounter.secondary, encounter.primary)
        lead_s = np.maximum(cases.burn.lead_s(tca) + delay_s, 0.0)
        shift = displacement(encounter.primary, lead_s, cases.dv_m_s)
        encounter, later_s = displace(encounter, shift, lead_s, cases.errors[:, None, None])
        delay_s = delay_s + later_s
        if cases.of_secondary:
            encounter = Encounter(encounter.secondary, encounter.primary)
    return MovedEncounter(encounter, delay_s)


def burn_displacement_m(body: Body, tca: datetime, burn: Burn) -> Array:
    """How far a burn has moved a satellite by TCA."""
    return displacement(body, np.array(max(burn.lead_s(tca), 0.0)), np.array(burn.dv_m_s))[0]


def displace(
    encounter: Encounter, shift: Shift, lead_s: Array, error: float | Array = 0.0, part: Shift | None = None
) -> MovedEncounter:
    """As `apply_burn`, for a shift of the primary that is given. `error` bears on `part` of it, or else on all."""
    primary = encounter.primary
    secondary = encounter.secondary
    moved = Body(primary.r_m + shift[0], primary.v_m_s + shift[1], primary.covariance_rtn)
    delay_s = closest_approach_s(moved, secondary, -lead_s) - closest_approach_s(primary, secondary, -lead_s)
    delay_s = np.where(np.any((shift[0] != 0) | (shift[1] != 0), axis=-1), delay_s, 0.0)
    local = np.concatenate([apply(moved.axes, vector) for vector in part or shift], axis=-1)
    covariance = primary.covariance_rtn + (error / 3.0) ** 2 * outer(local)
    after = Encounter(
        Body(*propagate(moved.r_m, moved.v_m_s, delay_s), covariance),
        Body(*propagate(secondary.r_m, secondary.v_m_s, delay_s), secondary.covariance_rtn),
    )
    return MovedEncounter(after, delay_s)


def displacement(body: Body, lead_s: Array, dv_vnc_m_s: Array) -> Shift:
    """How much an earlier burn changes a body's present position and velocity."""
    r_m, coasting = propagate(body.r_m, body.v_m_s, -lead_s)
    burned = coasting + apply(vnc_axes(r_m, coasting).mT, dv_vnc_m_s)
    if not np.all(inverse_axis_per_m(r_m, burned) > 0):
        raise LeavesOrbit("the satellite would escape the Earth")
    if np.any(apsides_m(r_m, burned)[0] < np.minimum(EARTH_RADIUS_M, apsides_m(r_m, coasting)[0] - 1e5)):
        raise LeavesOrbit("the satellite's perigee would lie below the ground")
    with_burn = propagate(r_m, burned, lead_s)
    without = propagate(r_m, coasting, lead_s)
    moved = np.any(dv_vnc_m_s != 0, axis=-1)[..., None]
    return (with_burn[0] - without[0]) * moved, (with_burn[1] - without[1]) * moved


def closest_approach_s(primary: Body, secondary: Body, earliest_s: Array) -> Array:
    """The time from now to the nearest minimum of distance, within half a revolution and not before `earliest_s`."""
    period = period_s(primary.r_m, primary.v_m_s)
    time_s = np.zeros(np.broadcast_shapes(period.shape, earliest_s.shape))
    for _ in range(40):
        r1, v1 = propagate(primary.r_m, primary.v_m_s, time_s)
        r2, v2 = propagate(secondary.r_m, secondary.v_m_s, time_s)
        offset = r2 - r1
        velocity = v2 - v1
        speed_squared = dot(velocity, velocity) + LEAST_SPEED_M_S**2
        curvature = speed_squared + dot(offset, gravity_m_s2(r2) - gravity_m_s2(r1))
        step = -dot(offset, velocity) / np.maximum(curvature, 0.1 * speed_squared)
        moved = time_s + np.clip(step, -period / 16, period / 16)
        previous = time_s
        time_s = np.clip(moved, np.maximum(-period / 2, earliest_s), period / 2)
        if np.all(np.abs(time_s - previous) < 1e-6):
            break
    return time_s
