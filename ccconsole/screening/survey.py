"""Catalogue objects over a span: their ellipses, where those can be trusted, and when each object is lost."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sgp4.api import Satrec

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.two_body import EARTH_RADIUS_M
from ccconsole.screening import ellipses, propagation
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses
from ccconsole.screening.propagation import BSTAR, EPOCH, MOTION_RAD_MIN, Indices

# Past any of these, SGP4's series for drag may have stopped behaving like an orbit.
_STEADY_MOTION = 0.005
_STEADY_BSTAR = 0.02
_STEADY_PERIGEE_M = EARTH_RADIUS_M + 330e3
_SPOT_CHECKS_S = SEGMENT_S * np.array([0.137, 0.319, 0.503, 0.691, 0.859])  # out of step with any period
_SPOT_SHARE = 0.85
_STEADY_STRAY_M_S = 30.0


class Survey(NamedTuple):
    ellipses: Ellipses  # by object and segment
    alive: Mask  # by object and segment: it may have states there
    gone_s: Array  # by object: the time from which its states are invalid
    stray_m_s: Array  # by object: a bound on what `primary_path.stray_m_s` would measure
    decayed: Indices  # the objects that SGP4 loses while they are in force


@np.errstate(invalid="ignore")
def survey(
    satellites: Sequence[Satrec], rows: Array, start_s: float, end_s: float, spans_s: Array | None = None
) -> Survey:
    """`spans_s` has, for each row, when it comes into force and when it goes out; by default, the whole span."""
    from_s, until_s = (np.tile([start_s, end_s], (len(rows), 1)) if spans_s is None else spans_s).T
    times_s = start_s + SEGMENT_S * np.arange(math.ceil((end_s - start_s) / SEGMENT_S) + 1)
    knots = ellipses.knots(*propagation.all_states(satellites, times_s))
    fit = ellipses.between(knots.at(slice(-1)), knots.at(slice(1, None)), SEGMENT_S)
    known = np.isfinite(knots.motion_rad_s)
    steady = (
        (np.abs(knots.motion_rad_s * 60 / rows[:, MOTION_RAD_MIN, None] - 1) < _STEADY_MOTION).all(axis=1)
        & (np.abs(rows[:, BSTAR]) < _STEADY_BSTAR)
        & (fit.band_per_m()[1] * _STEADY_PERIGEE_M < 1).all(axis=1)
    )
    gone_s = np.full(len(rows), math.inf)
    lost = np.zeros(len(rows), bool)
    if len(doubtful := np.flatnonzero(~steady)):
        some = [satellites[index] for index in doubtful.tolist()]
        fit.trusted[doubtful] *= _within_bounds(
            some, Ellipses(*(field[..., doubtful, :, None] for field in fit)), times_s[:-1]
        )
        epochs_s = rows[doubtful, EPOCH].tolist()
        pairs = zip(some, epochs_s, strict=True)
        gone_s[doubtful] = [propagation.decayed_by_s(satellite, epoch_s, end_s) for satellite, epoch_s in pairs]
        lost[doubtful] = np.isnan(propagation.paired_states(satellites, doubtful, until_s[doubtful])[0][:, 0])
    # SGP4 fails on and off before it fails for good, so a segment next to a known state is still swept.
    near = np.pad(known, ((0, 0), (1, 1)))
    alive = (near[:, :-3] | near[:, 1:-2] | near[:, 2:-1] | near[:, 3:]) & (times_s[:-1] < gone_s[:, None])
    in_force = (from_s[:, None] <= times_s[:-1]) & (times_s[:-1] <= until_s[:, None])
    lost |= (gone_s <= until_s) | (in_force & ~known[:, :-1]).any(axis=1)
    alive &= (from_s[:, None] <= times_s[1:]) & (times_s[:-1] <= until_s[:, None])
    stray_m_s = np.where(steady & fit.trusted.all(axis=1), _STEADY_STRAY_M_S, math.inf)
    return Survey(fit, alive, gone_s, stray_m_s, np.flatnonzero(lost))


def _within_bounds(satellites: Sequence[Satrec], fit: Ellipses, opens_s: Array) -> Mask:
    """Whether states inside each segment keep well within its bounds."""
    r_m, _ = propagation.all_states(satellites, (opens_s[:, None] + _SPOT_CHECKS_S).ravel())
    errors = fit.errors(np.moveaxis(r_m, -1, 0).reshape(3, len(satellites), len(opens_s), -1), _SPOT_CHECKS_S)
    bounds = fit.plane_error_rad, fit.angle_error_rad, fit.level_error_per_m
    return np.asarray((np.array(errors) < _SPOT_SHARE * np.array(bounds)).all(axis=(0, -1)))
