"""A primary, prepared for the search: its states every minute, and its ellipses with measured bounds."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ccconsole.astro.arrays import Array, norm
from ccconsole.screening import ellipses
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses
from ccconsole.screening.propagation import Indices
from ccconsole.screening.trajectory import Trajectory, sample_times_s, teme_states

STEP_S = 60.0
BETWEEN_SAMPLES_M = 1000.0  # what a burn of 60 m/s can hide between two samples


@dataclass(frozen=True)
class PrimaryPath:
    """One stretch with no gap, in TEME. Cell k runs from sample k to sample k + 1."""

    times_s: Array
    r_m: Array
    v_m_s: Array
    segments: Indices  # the segments of the search that it reaches
    ellipses: Ellipses  # one for each of them
    band_per_m: tuple[Array, Array]  # the least and the greatest 1/r in each, valid even where no ellipse fits

    @property
    def step_s(self) -> float:
        return float(self.times_s[-1] - self.times_s[0]) / (len(self.times_s) - 1)


def primary_paths(
    trajectory: Trajectory, start: datetime, end: datetime, within_s: tuple[float, float] | None = None
) -> list[PrimaryPath]:
    """One path for each stretch of the span, or of its part `within_s`, in which the trajectory has states."""
    first_s, last_s = within_s or (trajectory.start_s, trajectory.end_s)
    times_s = sample_times_s(trajectory, max(start.timestamp(), first_s), min(end.timestamp(), last_s), STEP_S)
    if not len(times_s):
        return []
    r_m, v_m_s = teme_states(trajectory, times_s)
    known = np.isfinite(r_m + v_m_s).all(axis=-1)
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    return [_path(times_s[a:b], r_m[a:b], v_m_s[a:b], start.timestamp()) for a, b in runs if b - a > 1]


@np.errstate(invalid="ignore")
def _path(times_s: Array, r_m: Array, v_m_s: Array, start_s: float) -> PrimaryPath:
    reach = (times_s[[0, -1]] - start_s) / SEGMENT_S
    segments = np.arange(int(reach[0]), int(np.ceil(reach[1])))
    opens_s = start_s + segments * SEGMENT_S
    first = (np.searchsorted(times_s, opens_s, "right") - 1).clip(0, len(times_s) - 2)
    last = np.searchsorted(times_s, opens_s + SEGMENT_S).clip(first + 1, len(times_s) - 1)
    first_knots = ellipses.knots(r_m[first], v_m_s[first])
    last_knots = ellipses.knots(r_m[last], v_m_s[last])
    fit = ellipses.between(first_knots, last_knots, times_s[last] - times_s[first])
    fit = fit._replace(angle_rad=fit.angle_rad + fit.rate_rad_s * (opens_s - times_s[first]))

    samples = np.minimum(first + np.arange((last - first).max() + 1)[:, None], last)
    errors = fit.take(np.tile(np.arange(len(segments)), len(samples))).errors(
        r_m[samples.ravel()].T, (times_s[samples] - opens_s).ravel()
    )
    plane_rad, angle_rad, level_per_m = (1.05 * error.reshape(samples.shape).max(axis=0) for error in errors)
    inverse_per_m = 1 / norm(r_m)[samples]
    top_per_m = inverse_per_m.max(axis=0)
    hidden_rad = BETWEEN_SAMPLES_M * top_per_m
    fit = fit._replace(
        plane_error_rad=plane_rad + hidden_rad,
        angle_error_rad=angle_rad + hidden_rad,
        level_error_per_m=level_per_m + hidden_rad * top_per_m,
        trusted=((plane_rad < 0.3) & (angle_rad < 1.0) & (fit.rate_rad_s > 0)).astype(float),
    )
    # Between samples the radius passes its extreme by at most g h^2 / 8.
    beyond_per_m = (BETWEEN_SAMPLES_M + 10.0 * STEP_S**2 / 8 * np.fmin(fit.eccentricity + 0.01, 2)) * top_per_m**2
    band_per_m = inverse_per_m.min(axis=0) - beyond_per_m, top_per_m + beyond_per_m
    return PrimaryPath(times_s, r_m, v_m_s, segments, fit, band_per_m)
