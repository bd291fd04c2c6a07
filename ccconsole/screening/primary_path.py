"""Primaries, prepared for the search: their states every minute, and their ellipses with measured bounds."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.two_body import MU_M3_S2
from ccconsole.screening import ellipses
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses, length
from ccconsole.screening.propagation import Indices
from ccconsole.screening.trajectory import Trajectory, sample_times_s, teme_states

STEP_S = 60.0
BETWEEN_SAMPLES_M = 1000.0  # what a burn of 60 m/s can hide between two samples
_ELLIPSES_AT_ONCE = 20  # so that their samples stay in the processor's cache

Ids = NDArray[np.str_]


class PrimaryPath(NamedTuple):
    """One stretch with no gap, in TEME, with components first. Cell k runs from sample k to sample k + 1."""

    id: str
    times_s: Array
    r_m: Array
    v_m_s: Array


class PathBatch(NamedTuple):
    """Paths that are searched together, end to end. Each has an ellipse for each segment that it reaches."""

    # By sample.
    times_s: Array
    r_m: Array
    v_m_s: Array
    is_last: Mask  # of its path
    # By path.
    ids: Ids
    first: Indices  # its first sample
    last: Indices
    stray_m_s: Array  # see `stray_m_s`
    # By ellipse.
    paths: Indices
    segments: Indices
    ellipses: Ellipses
    band_per_m: Array  # the least and the greatest 1/r, valid even where no ellipse fits


def primary_paths(
    trajectory: Trajectory, start: datetime, end: datetime, within_s: tuple[float, float] | None = None
) -> list[PrimaryPath]:
    """One path for each stretch of the span, or of its part `within_s`, in which the trajectory has states."""
    first_s, last_s = within_s or (trajectory.start_s, trajectory.end_s)
    times_s = sample_times_s(trajectory, max(start.timestamp(), first_s), min(end.timestamp(), last_s), STEP_S)
    if not len(times_s):
        return []
    r_m, v_m_s = (np.ascontiguousarray(vectors.T) for vectors in teme_states(trajectory, times_s))
    known = np.isfinite((r_m + v_m_s).sum(axis=0))
    runs = np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2)
    return [PrimaryPath(trajectory.id, times_s[a:b], r_m[:, a:b], v_m_s[:, a:b]) for a, b in runs if b - a > 1]


def path_batch(paths: Sequence[PrimaryPath], start_s: float) -> PathBatch:
    """Of one path or more. The segments count from `start_s`."""
    times_s = np.concatenate([path.times_s for path in paths])
    r_m = np.concatenate([path.r_m for path in paths], axis=1)
    v_m_s = np.concatenate([path.v_m_s for path in paths], axis=1)
    counts = np.array([len(path.times_s) for path in paths])
    last = np.cumsum(counts) - 1
    first = last - counts + 1
    is_last = np.zeros(len(times_s), bool)
    is_last[last] = True
    reached = [_segments(path.times_s, start_s) for path in paths]
    owners = np.repeat(np.arange(len(paths)), [some.shape[1] for some in reached])
    segments, opening, closing = np.concatenate(reached, axis=1)
    ends = np.array([opening, closing]) + first[owners]
    fit, band_per_m = _fitted(times_s, r_m, v_m_s, ends, start_s + segments * SEGMENT_S)
    ids = np.array([path.id for path in paths])
    strays_m_s = np.array([stray_m_s(path) for path in paths])
    return PathBatch(times_s, r_m, v_m_s, is_last, ids, first, last, strays_m_s, owners, segments, fit, band_per_m)


def stray_m_s(path: PrimaryPath) -> float:
    """The most speed at which it leaves two-body motion within two cells of a sample.

    That is by a burn, by other forces, or by positions that disagree with the velocities.
    """
    step_s = path.times_s[1] - path.times_s[0]
    radius_m = length(path.r_m)
    pull_m_s = path.r_m * (-MU_M3_S2 * step_s / 2 / (radius_m * radius_m * radius_m))
    kick_m_s = np.diff(path.v_m_s) - pull_m_s[:, :-1] - pull_m_s[:, 1:]
    slip_m_s = np.diff(path.r_m) / step_s - (path.v_m_s[:, :-1] + path.v_m_s[:, 1:]) / 2
    return float(2 * length(kick_m_s).max() + length(slip_m_s).max())


def _segments(times_s: Array, start_s: float) -> Indices:
    """Three rows: the segments that a path reaches, and the two samples that enclose each."""
    segments = np.arange(int((times_s[0] - start_s) / SEGMENT_S), math.ceil((times_s[-1] - start_s) / SEGMENT_S))
    opens_s = start_s + segments * SEGMENT_S
    first = np.minimum(np.maximum(times_s.searchsorted(opens_s, "right") - 1, 0), len(times_s) - 2)
    last = np.minimum(np.maximum(times_s.searchsorted(opens_s + SEGMENT_S), first + 1), len(times_s) - 1)
    return np.array([segments, first, last])


@np.errstate(invalid="ignore")
def _fitted(times_s: Array, r_m: Array, v_m_s: Array, ends: Indices, opens_s: Array) -> tuple[Ellipses, Array]:
    """The ellipse between each pair of samples, and its band."""
    first, last = ends
    first_knots, last_knots = (ellipses.knots(r_m[:, end].T, v_m_s[:, end].T) for end in ends)
    fit = ellipses.between(first_knots, last_knots, times_s[last] - times_s[first])
    fit = fit._replace(angle_rad=fit.angle_rad + fit.rate_rad_s * (opens_s - times_s[first]))

    extremes = np.empty((5, len(first)))
    for start in range(0, len(first), _ELLIPSES_AT_ONCE):
        part = slice(start, start + _ELLIPSES_AT_ONCE)
        samples = np.minimum(first[part, None] + np.arange((last - first)[part].max() + 1), last[part, None])
        sampled_m = r_m.take(samples, axis=1)
        some = Ellipses(*(field[..., part, None] for field in fit))
        errors = some.errors(sampled_m, times_s[samples] - opens_s[part, None])
        radius_m = length(sampled_m)
        extremes[:, part] = [*(error.max(axis=1) for error in errors), radius_m.max(axis=1), radius_m.min(axis=1)]
    plane_rad, angle_rad, level_per_m = 1.05 * extremes[:3]
    bottom_per_m, top_per_m = 1 / extremes[3:]
    hidden_rad = BETWEEN_SAMPLES_M * top_per_m
    fit = fit._replace(
        plane_error_rad=plane_rad + hidden_rad,
        angle_error_rad=angle_rad + hidden_rad,
        level_error_per_m=level_per_m + hidden_rad * top_per_m,
        trusted=((plane_rad < 0.3) & (angle_rad < 1.0) & (fit.rate_rad_s > 0)).astype(float),
    )
    # Between samples the radius passes its extreme by at most g h^2 / 8.
    beyond_per_m = (BETWEEN_SAMPLES_M + 10.0 * STEP_S**2 / 8 * np.fmin(fit.eccentricity + 0.01, 2)) * top_per_m**2
    return fit, np.array([bottom_per_m - beyond_per_m, top_per_m + beyond_per_m])
