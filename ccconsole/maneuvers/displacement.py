"""What burns do to an encounter: the new closest approach, and the burn error (Aida, 3.2; Babiker, section E)."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, apply, dot, outer
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.astro.mean_orbit import J2
from ccconsole.astro.response import IMPULSE, Firings, Response, Shift
from ccconsole.astro.two_body import gravity_m_s2, period_s, propagate
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Body, Encounter

_J2_OF = {Dynamics.J2: J2, Dynamics.TWO_BODY: 0.0}


class Thrust(NamedTuple):
    """All that the model needs of some burns, besides their lead times and delta-vs."""

    firings: Firings = IMPULSE
    dynamics: Dynamics = Dynamics.J2

    @classmethod
    def of(cls, burn: Burn) -> "Thrust":
        starts_s, ends_s = np.array(burn.spans_s).T
        if burn.air is None:
            return cls(Firings(starts_s, ends_s), burn.dynamics)
        from ccconsole.astro.propagator.forces import Headwind, weather_of  # the density model is slow to load

        return cls(Firings(starts_s, ends_s, Headwind(weather_of(burn.air))), burn.dynamics)


IMPULSIVE = Thrust()


class MovedEncounter(NamedTuple):
    encounter: Encounter
    tca_shift_s: Array


class BurnCases(NamedTuple):
    """One burn's timing, with a delta-v for each of several cases."""

    burn: Burn
    of_secondary: bool
    dv_m_s: Array  # (cases, 3)
    errors: Array  # (cases), of the size at 3 sigma, as fractions


def apply_burn(
    encounter: Encounter,
    lead_s: Array,
    dv_vnc_m_s: Array,
    error: float = 0.0,
    thrust: Thrust = IMPULSIVE,
    tca_s: float = 0.0,
) -> MovedEncounter:
    """One encounter after the primary burns `dv_vnc_m_s` (..., 3) at `lead_s` (...) before TCA.

    The result is at the new closest approach, with each covariance fixed in its object's RTN frame.
    `error` is the 3 sigma error of the burn's size, as a fraction. A burn of zero changes nothing.
    `tca_s`, in POSIX seconds, matters only where the acceleration varies with time.
    """
    shift = displacement(encounter.primary, lead_s, dv_vnc_m_s, thrust, tca_s)
    return displace(encounter, shift, _since_s(lead_s, thrust), error)


def apply_burns(encounter: Encounter, tcas_s: Array, burns: Sequence[BurnCases]) -> MovedEncounter:
    """Encounters after several burns of either object, in their order. Each case has a row, and a POSIX time of TCA.

    Unless all the burns are impulses, the cases must be those of one message.
    """
    bodies = {False: encounter.primary, True: encounter.secondary}
    since_s = np.full(len(burns[0].dv_m_s), np.inf)  # from each case's last burn; infinite while it has none
    # Arcs are exact for one row, and near enough for the others. The goal is judged on the one with the most burns.
    fullest = int(np.argmax(sum(cases.dv_m_s.any(axis=-1) for cases in burns)))
    for cases in burns:
        lead_s = tcas_s - cases.burn.epoch.timestamp()
        thrust = Thrust.of(cases.burn)
        body = bodies[cases.of_secondary]
        shift = displacement(body, lead_s, cases.dv_m_s, thrust, float(tcas_s[fullest]), fullest)
        bodies[cases.of_secondary] = _shifted(body, shift, cases.errors[:, None, None], shift)
        since_s = np.where(_moves(shift), np.minimum(since_s, _since_s(lead_s, thrust)), since_s)
    return _at_closest_approach(encounter, Encounter(bodies[False], bodies[True]), since_s, np.isfinite(since_s))


def burn_displacements_m(body: Body, tca: datetime, burns: Sequence[Burn]) -> Array:
    """How far each burn alone has moved a satellite by TCA: (burns, 3). Those that thrust alike take one call."""
    alike: dict[object, list[int]] = {}
    for place, burn in enumerate(burns):
        alike.setdefault(place if burn.duration_s else burn.dynamics, []).append(place)
    moved_m = np.zeros((len(burns), 3))
    for places in alike.values():
        lead_s = np.array([burns[place].lead_s(tca) for place in places])
        dv_m_s = np.array([burns[place].dv_m_s for place in places])
        moved_m[places] = displacement(body, lead_s, dv_m_s, Thrust.of(burns[places[0]]), tca.timestamp())[0]
    return moved_m


def displace(
    encounter: Encounter, shift: Shift, lead_s: Array, error: float | Array = 0.0, part: Shift | None = None
) -> MovedEncounter:
    """As `apply_burn`, for a shift of the primary that is given. `error` bears on `part` of it, or else on all."""
    moved = Encounter(_shifted(encounter.primary, shift, error, part or shift), encounter.secondary)
    return _at_closest_approach(encounter, moved, lead_s, _moves(shift))


def displacement(
    body: Body, lead_s: Array, dv_vnc_m_s: Array, thrust: Thrust = IMPULSIVE, tca_s: float = 0.0, row: int = 0
) -> Shift:
    """How much earlier burns change a body's present position and velocity. Raises LeavesOrbit.

    A body with rows has variants of one orbit, and `row` is the one whose response to arcs serves for all.
    """
    j2 = _J2_OF[thrust.dynamics]
    if body.r_m.ndim == 1:
        response = _response(tuple(body.r_m.tolist()), tuple(body.v_m_s.tolist()), j2, tca_s)
    else:
        response = Response(body.r_m, body.v_m_s, j2, tca_s, row)
    return response.shift(lead_s, dv_vnc_m_s, thrust.firings)


@lru_cache(maxsize=64)
def _response(r_m: tuple[float, ...], v_m_s: tuple[float, ...], j2: float, tca_s: float) -> Response:
    return Response(np.array(r_m), np.array(v_m_s), j2, tca_s)


def _since_s(lead_s: Array, thrust: Thrust) -> Array:
    """The lead time of the middle of the thrust that comes before TCA. No new closest approach is earlier."""
    return np.maximum(np.maximum(lead_s, (lead_s + thrust.firings.before_s) / 2), 0.0)


def _moves(shift: Shift) -> Mask:
    return np.asarray(np.any((shift[0] != 0) | (shift[1] != 0), axis=-1))


def _shifted(body: Body, shift: Shift, error: float | Array, part: Shift) -> Body:
    moved = Body(body.r_m + shift[0], body.v_m_s + shift[1], body.covariance_rtn)
    local = np.concatenate([apply(moved.axes, vector) for vector in part], axis=-1)
    return Body(moved.r_m, moved.v_m_s, body.covariance_rtn + (error / 3.0) ** 2 * outer(local))


def _at_closest_approach(old: Encounter, new: Encounter, since_s: Array, moved: Mask) -> MovedEncounter:
    """TCA moves by as much as the closest approach does, so a TCA that a message has rounded stays as it is."""
    old_s = closest_approach_s(old.primary, old.secondary, -since_s)
    delay_s = np.where(moved, closest_approach_s(new.primary, new.secondary, -since_s) - old_s, 0.0)
    primary, secondary = (
        Body(*propagate(body.r_m, body.v_m_s, delay_s), body.covariance_rtn) for body in (new.primary, new.secondary)
    )
    return MovedEncounter(Encounter(primary, secondary, old.shared_rtn), delay_s)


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
