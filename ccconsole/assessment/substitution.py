"""Putting another state into an object of a message: its own state at another time, or that of an ephemeris."""

from dataclasses import replace

import numpy as np

from ccconsole.assessment.geometry import encounter_of
from ccconsole.astro.arrays import Array
from ccconsole.astro.covariance import to_triangle
from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject, State, Tracking
from ccconsole.probability.encounter import Body

_POSITION_TERMS = 6  # of a covariance with no velocity


def with_state(space_object: SpaceObject, body: Body, r_m: Array, v_m_s: Array) -> SpaceObject:
    """The object at a state in GCRF, with the same covariance along R, T and N. `body` is the object as it was."""
    covariance = space_object.covariance
    if covariance and covariance.frame != "RTN":
        size = 3 if len(covariance.lower) == _POSITION_TERMS else 6
        covariance = rtn_covariance(body.covariance_rtn[:size, :size])
    return replace(space_object, state=gcrf_state(r_m, v_m_s), covariance=covariance)


def from_ephemeris(space_object: SpaceObject, name: str, covariance: Covariance | None) -> SpaceObject:
    """Mark an object's state as an ephemeris's. The message's covariance stays where the ephemeris has none."""
    return replace(
        space_object,
        ephemeris_name=name,
        covariance=covariance or space_object.covariance,
        default_covariance=space_object.default_covariance and covariance is None,
        tracking=Tracking(),
        density_error=None,
        scale_factor=None if covariance else space_object.scale_factor,
    )


def with_borrowed_covariance(message: Message, object_id: str, lender: Message) -> Message:
    """The message, with one object's covariance along R, T and N taken from another message of its event."""
    encounter = encounter_of(lender)
    place = [item.id for item in lender.objects].index(object_id)
    lent = lender.objects[place]
    covariance = rtn_covariance((encounter.primary, encounter.secondary)[place].covariance_rtn)
    first, second = (
        replace(
            item,
            covariance=covariance,
            default_covariance=lent.default_covariance,
            density_error=lent.density_error,
            scale_factor=lent.scale_factor,
        )
        if item.id == object_id
        else item
        for item in message.objects
    )
    return replace(message, objects=(first, second))


def gcrf_state(r_m: Array, v_m_s: Array) -> State:
    return State("GCRF", tuple(r_m.tolist()), tuple(v_m_s.tolist()))


def rtn_covariance(matrix: Array) -> Covariance:
    """From a 3x3 or 6x6 matrix."""
    size = len(matrix)
    return Covariance("RTN", to_triangle(np.pad(matrix, (0, 6 - size)))[: size * (size + 1) // 2])


def usable_covariance(matrix: Array | None) -> Covariance | None:
    """An ephemeris's covariance along R, T and N. None if it is missing, all zero or not finite."""
    if matrix is None or not np.isfinite(matrix).all() or not matrix.any():
        return None
    return rtn_covariance(matrix)
