"""A close approach as a conjunction message, so that assessment, the store and the reports treat it as any other."""

from dataclasses import replace
from datetime import datetime
from functools import lru_cache

import numpy as np

from ccconsole.assessment.source import SCREENING_ORIGINATOR
from ccconsole.assessment.substitution import rtn_covariance, usable_covariance
from ccconsole.astro.frames import rtn_axes
from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject, State, Tracking
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.values import Vector
from ccconsole.screening.approaches import Approach
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, Trajectory, utc

ASSUMED_SIGMAS_M: Vector = (100.0, 300.0, 100.0)  # R, T, N, as SOCRATES assumes
_WHOLE_TERMS = 21


def to_message(approach: Approach, created: datetime, sigmas_m: Vector = ASSUMED_SIGMAS_M) -> Message:
    """An object with no covariance of its own gets the sigmas, marked as a default. `written` adds the bytes."""
    assumed = _assumed(*sigmas_m)
    own, other = approach.states
    primary = _space_object(approach.primary, approach.tca, own, assumed)
    axes = rtn_axes(np.array(own.position_m), np.array(own.velocity_m_s))
    return Message(
        message_id=f"{primary.id}_{approach.secondary.id}_{approach.tca:%Y%m%dT%H%M%S}_{created:%Y%m%dT%H%M%S}",
        originator=SCREENING_ORIGINATOR,
        created=created,
        tca=approach.tca,
        objects=(primary, _space_object(approach.secondary, approach.tca, other, assumed)),
        miss_m=round(approach.miss_m, 3),
        speed_m_s=round(approach.speed_m_s, 3),
        rtn_m=tuple((axes @ np.subtract(other.position_m, own.position_m)).round(3).tolist()),
    )


def written(message: Message) -> Message:
    """With its KVN as `raw`. That takes longer than its assessment, so it is left until the message is kept."""
    return replace(message, raw=to_kvn(message).encode())


@lru_cache(maxsize=8)
def _assumed(*sigmas_m: float) -> Covariance:
    if not all(0 < sigma < np.inf for sigma in sigmas_m):
        raise ValueError("each assumed sigma must be above 0")
    return _whole(rtn_covariance(np.diag(np.square(sigmas_m, dtype=float))))


def _space_object(orbit: Trajectory | ElementSet, tca: datetime, state: State, assumed: Covariance) -> SpaceObject:
    if isinstance(orbit, ElementSet):
        return _from_elements(orbit, state, assumed)
    if isinstance(orbit, ElementOrbit):
        return _from_elements(orbit.elements, state, assumed)
    return _from_trajectory(orbit, tca, state, assumed)


def _whole(covariance: Covariance) -> Covariance:
    """The standard demands all 21 terms, and strict readers refuse fewer. Those that are not known are zero."""
    return replace(covariance, lower=covariance.lower + (0.0,) * (_WHOLE_TERMS - len(covariance.lower)))


def _from_elements(elements: ElementSet, state: State, assumed: Covariance) -> SpaceObject:
    """The epoch stands for the last observation, so that a stale set is flagged as old tracking is."""
    return SpaceObject(
        elements.id,
        elements.name,
        designator=elements.designator or "UNKNOWN",
        kind=elements.kind,
        state=state,
        covariance=assumed,
        default_covariance=True,
        tracking=Tracking(last_observation=elements.epoch),
    )


def _from_trajectory(trajectory: Trajectory, tca: datetime, state: State, assumed: Covariance) -> SpaceObject:
    """The ephemeris's creation date stands for the last observation."""
    given = covariance_at(trajectory, tca.timestamp())
    origin = trajectory.origin if isinstance(trajectory, EphemerisOrbit) else None
    return SpaceObject(
        trajectory.id,
        trajectory.name,
        designator="UNKNOWN",
        kind="PAYLOAD",
        ephemeris_name=origin.name if origin else trajectory.name,
        state=state,
        covariance=_whole(given) if given else assumed,
        default_covariance=given is None,
        tracking=Tracking(last_observation=utc(origin.created_s) if origin else None),
    )


def covariance_at(trajectory: Trajectory, time_s: float) -> Covariance | None:
    matrix = trajectory.covariance_rtn(min(max(time_s, trajectory.start_s), trajectory.end_s))
    return usable_covariance(matrix)
