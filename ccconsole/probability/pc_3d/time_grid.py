"""The times at which an encounter's collision rate matters.

As time passes, the most probable meeting traces a smooth curve among the deviates, and the rate is high only where
that curve is near the origin. A chord between two times shows that even when the peak between them is a millisecond
wide, so chords that come near are cut until they are short. This finds any number of peaks.
"""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, apply, dot
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.overlap import DEVIATES, Index, Pairs, overlap
from ccconsole.probability.window import approaches, can_meet_again, is_slow, together, turn_s

_MOST_PASSES = 16
_MOST_CELLS = 4000
MOST_TIMES = 12000  # for one encounter
_GROWTH = 0.4  # the most that the logarithm of the cloud's thickness may change along a chord
_BOW = 0.25  # how far the curve may stray from a chord, over the chord's length


class Resolution(NamedTuple):
    """The grid sizes and tolerances of the 3D Pc, which set its accuracy and its speed."""

    cells_per_turn: int  # of the first, even grid
    near_cells_per_turn: int  # where the rate matters
    ladder: Array  # the first times about the straight-line peak, in its sigmas
    chord_sigmas: float  # the longest chord that is left uncut
    most_cuts: int  # of one chord in one pass
    depth_sigmas: float  # how far down a peak's flanks are followed
    horizon_sigmas: float  # a meeting further out than this has no probability
    settle_sigmas: float
    lattices: tuple[int, ...]  # nodes on the sphere
    error: float  # allowed in the integral over time, as a fraction
    least_error: float  # and as a probability
    narrowed: bool  # whether a brief pass is searched only where the horizon can be reached


class TimeGrid(NamedTuple):
    """Times of all cases, sorted by case and then time."""

    case: Index
    time_s: Array
    deviates: Array
    distance: Array
    reach: Array
    settled: Mask
    rate_per_s: Array  # NaN until it is computed

    @property
    def starts(self) -> Index:
        """Where each case begins."""
        return np.flatnonzero(np.diff(self.case, prepend=-1))


def search(encounter: Encounter, batch: Pairs, half_s: Array, resolution: Resolution) -> tuple[TimeGrid, Mask]:
    """The times for a flat batch, and for each case whether every chord that matters was made short."""
    case, time_s = _first_times(encounter, batch, half_s, resolution)
    line = _solved(batch, case, time_s, np.zeros((len(case), DEVIATES)), resolution)
    longest_s = turn_s(encounter) / resolution.near_cells_per_turn
    pieces = _pieces(line, longest_s, resolution)
    for _ in range(_MOST_PASSES):
        affordable = np.where(np.bincount(line.case[:-1], pieces)[line.case[:-1]] > MOST_TIMES, 1, pieces)
        if not (affordable > 1).any():
            break
        line = cut(batch, line, affordable, resolution)
        pieces = _pieces(line, longest_s, resolution)
    resolved = np.bincount(line.case[:-1], pieces > 1) == 0
    return line, resolved & (2.0 * half_s * resolution.cells_per_turn <= 3 * _MOST_CELLS * turn_s(encounter))


def limit_sigmas(line: TimeGrid, resolution: Resolution) -> Array:
    """For each time, the Mahalanobis distance of the sphere beyond which the rate is negligible in its case.

    Where the cloud is tighter than at the best time, it is denser, and counts from further out.
    """
    starts = line.starts
    squares = np.where(line.settled, line.distance**2, np.inf)
    density = 4.0 * np.log(np.fmin(line.reach, 1.0))
    plain, weighted = (np.minimum.reduceat(values, starts)[line.case] for values in (squares, squares - density))
    level = np.fmax(plain, weighted + density) + resolution.depth_sigmas**2
    return np.asarray(np.minimum(np.sqrt(level), resolution.horizon_sigmas))


def cut(batch: Pairs, line: TimeGrid, pieces: Index, resolution: Resolution) -> TimeGrid:
    """The grid with each interval divided evenly into its number of `pieces`."""
    left = np.repeat(np.arange(len(pieces)), pieces - 1)
    fraction = (np.arange(len(left)) - np.searchsorted(left, left) + 1) / pieces[left]
    time_s = line.time_s[left] + fraction * (line.time_s[left + 1] - line.time_s[left])
    start = line.deviates[left] + fraction[:, None] * (line.deviates[left + 1] - line.deviates[left])
    start[~(line.settled[left] & line.settled[left + 1])] = 0.0
    added = _solved(batch, line.case[left], time_s, start, resolution)
    order = np.argsort(np.concatenate([np.arange(len(line.case)), left]), kind="stable")
    return TimeGrid._make(np.concatenate(both)[order] for both in zip(line, added, strict=True))


def _solved(batch: Pairs, case: Index, time_s: Array, start: Array, resolution: Resolution) -> TimeGrid:
    found = overlap(batch, case, time_s, start, resolution.settle_sigmas)
    return TimeGrid(case, time_s, *found, np.full(len(case), np.nan))


def _pieces(line: TimeGrid, longest_s: Array, resolution: Resolution) -> Index:
    """Into how many pieces each interval is to be cut; 1 leaves it."""
    limit = limit_sigmas(line, resolution)
    chord = np.diff(line.deviates, axis=0)
    length = np.sqrt(np.vecdot(chord, chord))
    distance = line.distance
    ahead = -np.vecdot(line.deviates[:-1], chord) / (length + 1e-300)
    along = np.clip(ahead, 0.0, length)
    nearest = np.sqrt(np.maximum(distance[:-1] ** 2 + along * (along - 2.0 * ahead), 0.0))
    stray = _BOW * np.minimum(length, 2.0 * np.minimum(distance[:-1], distance[1:]))
    near = nearest - stray - np.maximum(line.reach[:-1], line.reach[1:]) < limit[:-1]
    matters = line.settled & (distance - line.reach < limit)
    beside_a_gap = np.isnan(length) & (matters[:-1] | matters[1:])
    excess = np.maximum(length / resolution.chord_sigmas, np.diff(line.time_s) / longest_s[line.case[:-1]])
    growth = np.abs(np.diff(np.log(line.reach))) / _GROWTH
    excess = np.where(line.settled[:-1] & line.settled[1:], np.maximum(excess, growth), excess)
    wanted = np.minimum(np.ceil(excess), resolution.most_cuts)
    pieces = np.where(near & (line.settled[:-1] | line.settled[1:]), wanted, np.where(beside_a_gap, 4, 1))
    return np.where(line.case[:-1] == line.case[1:], np.maximum(pieces, 1), 1).astype(np.intp)


def _first_times(encounter: Encounter, batch: Pairs, half_s: Array, resolution: Resolution) -> tuple[Index, Array]:
    """An even grid, a ladder about the straight-line peak, and one about any other fast approach in the window."""
    cells = np.clip(np.ceil(2.0 * half_s * resolution.cells_per_turn / turn_s(encounter)), 2, _MOST_CELLS)[:, None]
    steps = np.arange(int(cells.max()) + 1)
    grid = half_s[:, None] * (2.0 * np.minimum(steps / cells, 1.0) - 1.0)
    covariance = encounter.covariance_m2 + (batch.blur_m**2)[:, None, None] * np.eye(3)
    weighted = apply(np.asarray(np.linalg.pinv(covariance, 1e-16, hermitian=True), np.float64), encounter.velocity_m_s)
    sharpness = np.abs(dot(weighted, encounter.velocity_m_s)) + (resolution.cells_per_turn / half_s) ** 2
    peak_s = -dot(weighted, encounter.offset_m) / sharpness
    times = [grid, np.zeros(cells.shape), peak_s[:, None] + resolution.ladder / np.sqrt(sharpness)[:, None]]
    if np.any(can_meet_again(encounter, half_s) & ~is_slow(encounter)):
        both = together(encounter)
        others = np.sort(approaches(both.r_m, both.v_m_s, grid, np.inf)[1], axis=1)
        others = others[:, np.isfinite(others).any(axis=0), None]
        rungs = np.outer([-1.0, 1.0], 4.0 ** -np.arange(1, 7)).ravel() * (2.0 * half_s[:, None] / cells)
        times.append((others + rungs[:, None]).reshape(len(grid), -1))
    time_s = np.sort(np.concatenate(times, axis=1), axis=1)
    distinct = np.diff(time_s, axis=1, prepend=-np.inf) > 1e-3 / np.sqrt(sharpness)[:, None]
    keep = distinct & (np.abs(time_s) <= half_s[:, None])
    return np.nonzero(keep)[0], time_s[keep]
