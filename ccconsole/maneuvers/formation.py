"""The other satellite of a formation: what a message for one means for it, and how close the two come (Aida, 4.2)."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from ccconsole.assessment.substitution import from_ephemeris, usable_covariance, with_state
from ccconsole.astro.arrays import Array, dot, norm
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.formats.cdm.message import Message
from ccconsole.maneuvers.displacement import closest_approach_s
from ccconsole.probability.encounter import Body, Encounter

_STEP_S = 10.0


def partners_message(message: Message, encounter: Encounter, id: str, name: str, orbit: Ephemeris) -> Message:
    """The message as it would be for the partner, at the partner's own TCA. Its first object must be the primary.

    The partner keeps the primary's radius, and the primary's covariance where its ephemeris has none.
    Raises NotCovered.
    """
    tca_s = message.tca.timestamp()
    first, second = message.objects
    other = encounter.secondary
    delay_s = 0.0
    for _ in range(2):  # the second round is short, and takes out the error of two-body motion in the first
        own = Body(*orbit.states(tca_s + delay_s), np.zeros((6, 6)))
        delay_s = round(delay_s + float(closest_approach_s(own, other, np.array(-np.inf))), 3)
        other = _later(encounter.secondary, tca_s, delay_s)
    partner = replace(first, id=id, name=name, designator="UNKNOWN")
    partner = with_state(partner, encounter.primary, *orbit.states(tca_s + delay_s))
    partner = from_ephemeris(partner, name, usable_covariance(orbit.covariance_rtn(tca_s + delay_s)))
    return Message(
        message_id=f"{message.message_id or first.id}_for_{id}",
        originator=message.originator,
        created=message.created,
        tca=message.tca + timedelta(seconds=delay_s),
        objects=(partner, with_state(second, encounter.secondary, other.r_m, other.v_m_s)),
    )


def _later(body: Body, epoch_s: float, delay_s: float) -> Body:
    reach_s = abs(delay_s) + 1.0
    propagated = propagate_orbit(epoch_s, body.r_m, body.v_m_s, epoch_s - reach_s, epoch_s + reach_s, Forces())
    return Body(*propagated.states(epoch_s + delay_s), body.covariance_rtn)


def separations_m(one: Ephemeris, other: Ephemeris, start_s: float, end_s: float) -> tuple[float, float, float]:
    """The least distance, its time, and the distance at the end. Between samples, relative motion is straight."""
    times_s = np.linspace(start_s, end_s, int((end_s - start_s) / _STEP_S) + 2)
    apart_m: Array = other.states(times_s)[0] - one.states(times_s)[0]
    steps_m = np.diff(apart_m, axis=0)
    shares = np.clip(-dot(apart_m[:-1], steps_m) / np.maximum(dot(steps_m, steps_m), 1e-12), 0.0, 1.0)
    least_m = norm(apart_m[:-1] + shares[:, None] * steps_m)
    at = int(np.argmin(least_m))
    return float(least_m[at]), float(times_s[at] + shares[at] * (times_s[1] - times_s[0])), float(norm(apart_m[-1]))
