"""A message with the operator's own ephemeris in place of one object's state (Aida; Channumsin)."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ccconsole.assessment.geometry import Unusable, encounter_of
from ccconsole.assessment.source import own_ephemeris_name, own_ephemeris_originator, source_of
from ccconsole.assessment.substitution import from_ephemeris, with_state
from ccconsole.astro.arrays import Array, apply, dot, norm
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.two_body import propagate
from ccconsole.events.grouping import DISTINCT_TCA_S
from ccconsole.formats.cdm.message import Message, Tracking
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.screening.messages import covariance_at
from ccconsole.screening.trajectory import EphemerisOrigin, Trajectory, utc

# TCA moves no further, so that the result stays in its event. The assessment then refines it, as for any message.
_REACH_S = DISTINCT_TCA_S / 2 - 1


def overlay(
    message: Message, own: Trajectory, origin: EphemerisOrigin, message_id: str, created: datetime
) -> Message | None:
    """None where the message has no usable states, or the trajectory has none at TCA."""
    message = message if message.objects[0].id == own.id else message.swapped()
    try:
        encounter = encounter_of(message)
    except Unusable:
        return None
    tca_s = message.tca.timestamp()
    shift_s = 0.0
    (first_m,), _ = own.states(np.array([tca_s]))
    if not np.isfinite(first_m).all():
        return None

    def states(after_s: float) -> tuple[Array, Array, Array, Array]:
        (r_m,), (v_m_s,) = own.states(np.array([tca_s + after_s]))
        return r_m, v_m_s, *propagate(encounter.secondary.r_m, encounter.secondary.v_m_s, np.array(after_s))

    r_m, v_m_s, other_r_m, other_v_m_s = states(0.0)
    for _ in range(4):  # Newton's method for the new TCA
        closing_m_s = other_v_m_s - v_m_s
        step_s = -float(dot(other_r_m - r_m, closing_m_s)) / max(float(dot(closing_m_s, closing_m_s)), 1e-12)
        tried_s = round(min(max(shift_s + step_s, -_REACH_S), _REACH_S), 6)
        found = states(tried_s)
        if not np.isfinite(found).all():
            break
        shift_s = tried_s
        r_m, v_m_s, other_r_m, other_v_m_s = found

    primary = with_state(message.objects[0], encounter.primary, r_m, v_m_s)
    given = covariance_at(own, tca_s + shift_s)
    apart_m = float(norm(first_m - encounter.primary.r_m))
    whose = "its own covariance" if given else "no covariance, so the message's is used"
    dated = utc(origin.created_s)
    description = f"made {dated:%Y-%m-%d %H:%M}Z, it is {apart_m:.0f} m from the message's state, and has {whose}"
    primary = from_ephemeris(primary, own_ephemeris_name(origin.name, description, message), given)
    primary = replace(primary, tracking=Tracking(last_observation=dated))
    made = Message(
        message_id=message_id,
        originator=own_ephemeris_originator(message) if source_of(message).is_received else message.originator,
        created=created,
        tca=message.tca + timedelta(seconds=shift_s),
        objects=(primary, with_state(message.objects[1], encounter.secondary, other_r_m, other_v_m_s)),
        miss_m=round(float(norm(other_r_m - r_m)), 3),
        speed_m_s=round(float(norm(other_v_m_s - v_m_s)), 3),
        rtn_m=tuple(apply(rtn_axes(r_m, v_m_s), other_r_m - r_m).round(3).tolist()),
        hbr_m=message.hbr_m,
    )
    return replace(made, raw=to_kvn(made).encode())
