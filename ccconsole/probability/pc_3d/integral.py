"""The probability of collision where the encounter is slow or the uncertainty bends with the orbit (Hall 2021)."""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.overlap import Index, Linear, Pairs, pairs, relative, select
from ccconsole.probability.pc_3d.sphere import entry_rate_per_s, probability_inside
from ccconsole.probability.pc_3d.time_grid import MOST_TIMES, Resolution, TimeGrid, cut, limit_sigmas, search
from ccconsole.probability.window import flattened, half_window_s, is_sound, within_reach_s

_RUNGS = np.concatenate([np.arange(0.4, 6.1, 0.8), 8.0 * 3.0 ** np.arange(8)])
FULL = Resolution(
    cells_per_turn=24,
    near_cells_per_turn=60,
    ladder=np.concatenate([-_RUNGS, _RUNGS]),
    chord_sigmas=1.0,
    most_cuts=16,
    depth_sigmas=5.5,
    horizon_sigmas=38.0,
    settle_sigmas=0.01,
    lattices=(233, 610, 987, 1597),
    error=2e-3,
    least_error=1e-290,
    narrowed=False,
)
_COARSE = Resolution(
    cells_per_turn=14,
    near_cells_per_turn=20,
    ladder=np.array([-3.0, 0.0, 3.0]),
    chord_sigmas=2.5,
    most_cuts=4,
    depth_sigmas=4.0,
    horizon_sigmas=8.0,
    settle_sigmas=0.3,
    lattices=(34, 89, 233, 610),
    error=1.5e-2,
    least_error=1e-13,
    narrowed=True,
)
_CASES_AT_ONCE = 200
_MOST_HALVINGS = 10
_OPEN_FRACTION = 1e-3
_GAUSS_NODES = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_GAUSS_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18.0


class Pc3D(NamedTuple):
    pc: Array  # NaN where nothing at all could be computed
    converged: Mask  # where False, `pc` must not be used
    open_ended: Mask  # the rate is not yet negligible at an end of the window, so a longer one would give more
    peak_s: Array  # when the rate is highest, from TCA


def pc_3d(encounter: Encounter, hbr_m: float, span_s: float | None = None) -> Pc3D:
    """The chance of being inside the hard-body sphere when the window opens, plus the entries expected during it.

    The window is `window.half_window_s` either side of TCA. Motion is two-body, and each object's uncertainty is
    Gaussian in equinoctial elements. A pair that can enter twice is counted twice, so the value, capped at 1, is then
    an upper limit. Velocity terms that cannot be used are assumed, as in `equinoctial.full_covariance`.
    """
    return _in_batches(encounter, hbr_m, span_s, FULL)


def pc_3d_fast(encounter: Encounter, hbr_m: float, span_s: float | None = None) -> Pc3D:
    """`pc_3d` on coarse grids, for maps of burns: good to 10 % above 1e-10, and often 0 below 1e-13.

    A cell that does not converge on the coarse grids is computed again in full.
    """
    return _in_batches(encounter, hbr_m, span_s, _COARSE, FULL)


def accrual(encounter: Encounter, hbr_m: float, span_s: float | None = None) -> tuple[Array, Array]:
    """For one sound encounter: times from TCA, and how much of `pc_3d` has built up by each."""
    flat = flattened(encounter)[0]
    with np.errstate(all="ignore"):
        batch = pairs(flat, hbr_m)
        _, line = integrate(flat, batch, half_window_s(flat, span_s), FULL)
        entries = np.concatenate([_inside_at_start(batch, line, FULL), _quadrature(line)[0]])
    return line.time_s, np.minimum(np.cumsum(np.nan_to_num(entries)), 1.0)


def _in_batches(encounter: Encounter, hbr_m: float, span_s: float | None, *resolutions: Resolution) -> Pc3D:
    """Each resolution in turn takes the cases that have not converged yet."""
    flat, shape = flattened(encounter)
    count = len(flat.primary.r_m)
    result = Pc3D(np.full(count, np.nan), np.zeros(count, bool), np.zeros(count, bool), np.zeros(count))
    with np.errstate(all="ignore"):
        posed = 0 < hbr_m < np.inf and (span_s is None or 0 < span_s < np.inf)
        sound = is_sound(flat) & posed
        for resolution in resolutions:
            waiting = np.flatnonzero(sound & ~result.converged)
            for first in range(0, len(waiting), _CASES_AT_ONCE):
                rows = waiting[first : first + _CASES_AT_ONCE]
                some = flat.rows(rows)
                half_s = half_window_s(some, span_s)
                if resolution.narrowed:
                    half_s = within_reach_s(some, half_s, hbr_m, resolution.horizon_sigmas)
                found, _ = integrate(some, pairs(some, hbr_m), half_s, resolution)
                for whole, part in zip(result, found, strict=True):
                    whole[rows] = part
    return Pc3D._make(field.reshape(shape) for field in result)


def integrate(encounter: Encounter, batch: Pairs, half_s: Array, resolution: Resolution) -> tuple[Pc3D, TimeGrid]:
    """The result for a flat batch of sound encounters, and the rates behind it. Floating-point warnings must be off."""
    line, resolved = search(encounter, batch, half_s, resolution)
    inside = _inside_at_start(batch, line, resolution)
    for halvings in range(_MOST_HALVINGS + 1):
        _fill_rates(batch, line, resolution)
        entries, errors = _quadrature(line)
        owner = line.case[:-1]
        total = inside + np.bincount(owner, entries)
        allowed = resolution.error * total + resolution.least_error
        rough = np.sqrt(np.bincount(owner, (errors / allowed[owner]) ** 2)) > 1.0
        halve = (rough & (np.bincount(owner) < MOST_TIMES))[owner]
        halve &= errors > 0.1 * np.maximum.reduceat(errors, line.starts)[owner]
        if halvings == _MOST_HALVINGS or not halve.any():
            break
        line = cut(batch, line, 1 + halve.astype(np.intp), resolution)
    starts = line.starts
    distance = line.distance - line.reach
    stray = ~line.settled & (distance < limit_sigmas(line, resolution))
    found = np.logical_or.reduceat(line.settled, starts)
    converged = resolved & found & ~rough & ~np.logical_or.reduceat(stray, starts) & np.isfinite(total)
    peak = np.lexsort((np.nan_to_num(distance, nan=np.inf), -line.rate_per_s, line.case))[starts]
    ends = np.maximum(line.rate_per_s[starts], line.rate_per_s[np.append(starts[1:], 0) - 1])
    open_ended = (ends > _OPEN_FRACTION * line.rate_per_s[peak]) | (inside > _OPEN_FRACTION * total)
    pc = np.where(found, np.minimum(total, 1.0), np.nan)
    return Pc3D(pc, converged, open_ended, line.time_s[peak]), line


def _matters(line: TimeGrid, resolution: Resolution) -> Mask:
    return line.settled & (line.distance - line.reach < limit_sigmas(line, resolution))


def _linear(batch: Pairs, line: TimeGrid, at: Index) -> tuple[Linear, Array]:
    """The relative state at these times, and its blur."""
    case = line.case[at]
    linear, _ = relative(select(batch.orbits, case), line.time_s[at], line.deviates[at], velocity=True)
    return linear, batch.blur_m[case]


def _inside_at_start(batch: Pairs, line: TimeGrid, resolution: Resolution) -> Array:
    inside = np.zeros(len(batch.blur_m))
    starts = line.starts
    at = starts[_matters(line, resolution)[starts]]
    if len(at):
        inside[line.case[at]] = probability_inside(*_linear(batch, line, at), batch.hbr_m, resolution.lattices[-1])
    return inside


def _fill_rates(batch: Pairs, line: TimeGrid, resolution: Resolution) -> None:
    """Compute the missing rates where they matter and one time further out; the rest are zero."""
    matters = _matters(line, resolution)
    wanted = (matters | np.roll(matters, 1) | np.roll(matters, -1)) & line.settled
    missing = np.isnan(line.rate_per_s)
    line.rate_per_s[missing] = 0.0
    at = np.flatnonzero(missing & wanted)
    if len(at):
        line.rate_per_s[at] = entry_rate_per_s(*_linear(batch, line, at), batch.hbr_m, resolution.lattices)


def _quadrature(line: TimeGrid) -> tuple[Array, Array]:
    """The integral of the rate over each interval, and an estimate of its error.

    The logarithm of the rate is taken as a parabola, which is exact for a Gaussian peak. Each end of the interval
    gives a curvature, and their difference gives the error.
    """
    rate = line.rate_per_s
    width = np.where(line.case[:-1] == line.case[1:], np.diff(line.time_s), np.nan)
    log = np.log(np.where(rate > 0, rate, np.nan))
    rise = np.diff(log)
    curvature = np.concatenate([[np.nan], np.diff(rise / width) / (width[:-1] + width[1:]), [np.nan]])
    left = curvature[:-1] * width**2
    right = curvature[1:] * width**2
    bow = np.clip(np.nan_to_num((np.fmax(left, right) + np.fmin(left, right)) / 2.0), -6.0, 6.0)
    shape = log[:-1, None] + rise[:, None] * _GAUSS_NODES - bow[:, None] * _GAUSS_NODES * (1.0 - _GAUSS_NODES)
    smooth = np.exp(shape) @ _GAUSS_WEIGHTS
    trapezoid = (rate[:-1] + rate[1:]) / 2.0
    doubt = np.minimum(np.where(np.isnan(left - right), np.abs(bow), np.abs(left - right)) / 12.0, 1.0)
    width = np.where(np.isnan(width), 0.0, width)
    plain = np.isnan(rise)
    errors = np.where(plain, trapezoid, doubt * np.maximum(smooth, trapezoid))
    return width * np.where(plain, trapezoid, smooth), width * errors
