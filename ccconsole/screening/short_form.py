"""A short notice with states, so that it gets a Pc: its miss and sigmas, and the catalogue's velocities (Babiker).

Element sets can be kilometres off in position, but their velocities give the angle of approach well.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccconsole.assessment.identity import content_key
from ccconsole.assessment.level import stated_sigmas_m
from ccconsole.assessment.source import short_form_originator
from ccconsole.astro.arrays import Array, norm
from ccconsole.astro.frames import rtn_axes
from ccconsole.formats.cdm.message import Message, State
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.screening.in_force import OrbitCatalogue

_LEAST_SPEED_M_S = 50.0  # below this, the errors of the velocities turn the B-plane
_MOST_APART_M = 100e3  # for the two orbits to be those of the notice's objects
_TIME_ERROR_S = 60.0  # a notice may give its TCA to the minute


def with_states(notice: Message, catalogues: Sequence[OrbitCatalogue]) -> Message | None:
    """None unless both objects have sigmas and an orbit, and those orbits cross at about the notice's TCA.

    `catalogues` has one for each object.
    """
    if notice.rtn_m is None or any(stated_sigmas_m(item) is None for item in notice.objects):
        return None
    tca_s = notice.tca.timestamp()
    (r_m, v_m_s), (other_r_m, other_v_m_s) = (
        np.array(catalogue.in_force(item.id, tca_s, tca_s).states(np.array([tca_s])))[:, 0]
        for item, catalogue in zip(notice.objects, catalogues, strict=True)
    )
    closing_m_s = other_v_m_s - v_m_s
    speed_m_s = float(norm(closing_m_s))
    if not speed_m_s >= _LEAST_SPEED_M_S:  # also NaN, where an object has no orbit
        return None
    to_closest_s = np.clip(-(other_r_m - r_m) @ closing_m_s / speed_m_s**2, -_TIME_ERROR_S, _TIME_ERROR_S)
    if norm(other_r_m - r_m + to_closest_s * closing_m_s) > _MOST_APART_M:
        return None
    first, second = notice.objects
    objects = (
        replace(first, state=_state(r_m, v_m_s)),
        replace(second, state=_state(r_m + rtn_axes(r_m, v_m_s).T @ notice.rtn_m, other_v_m_s)),
    )
    made = replace(notice, message_id=content_key(notice), originator=short_form_originator(notice), objects=objects)
    return replace(made, raw=to_kvn(made).encode())


def _state(r_m: Array, v_m_s: Array) -> State:
    return State("GCRF", tuple(r_m.tolist()), tuple(v_m_s.tolist()))
