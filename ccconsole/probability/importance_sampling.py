"""Where a Monte Carlo run draws its samples, and the weights that undo that choice (importance sampling).

The proposal is a mixture over the twelve deviates of both objects. Each part is their true distribution given a
near meeting at one time, in several widths. One part is the true distribution itself, which caps every weight
(Hesterberg's defensive mixture). A poor proposal costs time; it cannot bias the estimate.
"""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, apply, dot, outer
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.integral import FULL, integrate
from ccconsole.probability.pc_3d.overlap import Index, Linear, Pairs, overlap, relative, select
from ccconsole.probability.pc_3d.time_grid import TimeGrid

_DEFENSIVE_SHARE = 0.1
_WIDTHS = np.array([1.0, 3.0, 12.0])
_WIDTH_SHARES = np.array([0.6, 0.25, 0.15])
_TIMES = 48
_TRIALS = 32


class Proposal(NamedTuple):
    """Part j is the distribution of z given that `offset[j] + slope[j] @ z` was measured as zero, with unit noise."""

    offset: Array  # (parts, 3)
    slope: Array  # (parts, 3, 12)
    gain: Array  # (parts, 12, 3)
    log_evidence: Array
    shares: Array

    @property
    def greatest_weight(self) -> float:
        return float(1.0 / self.shares[0])


def proposal(encounter: Encounter, batch: Pairs, half_s: Array, rng: np.random.Generator) -> Proposal:
    """For a flat batch of one encounter. The first part is the true distribution."""
    _, line = integrate(encounter, batch, half_s, FULL)
    time_s, spacing_s, start = _times(line)
    case = np.zeros(len(time_s), dtype=np.intp)
    found = overlap(batch, case, time_s, start, FULL.settle_sigmas)
    case = case[found.settled]
    time_s, spacing_s, z = (column[found.settled] for column in (time_s, spacing_s, found.deviates))
    offset = np.zeros((1, 3))
    slope = np.zeros((1, 3, 12))
    shares = np.ones(1)
    if len(case):
        linear, _ = relative(select(batch.orbits, case), time_s, z, velocity=True)
        noise = _noise_m2(batch, linear, z[:, :12], time_s, spacing_s, rng)
        near_offset, near_slope = _whitened(linear, noise)
        offset = np.concatenate([offset, *(near_offset / width for width in _WIDTHS)])
        slope = np.concatenate([slope, *(near_slope / width for width in _WIDTHS)])
        shares = np.append(_DEFENSIVE_SHARE, np.repeat(_WIDTH_SHARES, len(case)) * (1 - _DEFENSIVE_SHARE) / len(case))
    return _mixture(offset, slope, shares)


def draw(mixture: Proposal, count: int, rng: np.random.Generator) -> Array:
    return _conditioned(mixture, rng.choice(len(mixture.shares), count, p=mixture.shares), rng)


def log_weights(mixture: Proposal, z: Array) -> Array:
    """The logarithm of the true density over the proposal's."""
    measured = (z @ mixture.slope.reshape(-1, 12).T).reshape(len(z), -1, 3) + mixture.offset
    terms = np.log(mixture.shares) - mixture.log_evidence - 0.5 * np.einsum("ijk,ijk->ij", measured, measured)
    top = terms.max(axis=1)
    return np.asarray(-top - np.log(np.exp(terms - top[:, None]).sum(axis=1)))


def _mixture(offset: Array, slope: Array, shares: Array) -> Proposal:
    left, values, right = np.linalg.svd(slope, full_matrices=False)
    variances = 1.0 + values**2
    log_evidence = -0.5 * (apply(left.mT, offset) ** 2 / variances + np.log(variances)).sum(axis=1)
    return Proposal(offset, slope, (right.mT * (values / variances)[:, None]) @ left.mT, log_evidence, shares)


def _conditioned(mixture: Proposal, part: Index, rng: np.random.Generator) -> Array:
    z = rng.standard_normal((len(part), 12))
    measured = mixture.offset[part] + apply(mixture.slope[part], z) + rng.standard_normal((len(part), 3))
    return np.asarray(z - apply(mixture.gain[part], measured))


def _whitened(linear: Linear, noise_m2: Array) -> tuple[Array, Array]:
    variances, axes = np.linalg.eigh(noise_m2)
    whiten = axes.mT / np.sqrt(np.maximum(variances, 1e-15 * variances[:, 2:]))[:, :, None]
    return apply(whiten, linear.mean[:, :3]), whiten @ linear.slope[:, :3]


def _times(line: TimeGrid) -> tuple[Array, Array, Array]:
    """Times spread like the root of the collision rate, the stretch that each covers, and the meeting there.

    The window's start is among them where the pair may already be in contact.
    """
    height = np.sqrt(np.nan_to_num(line.rate_per_s))
    mass = np.append(0.0, np.cumsum((height[:-1] + height[1:]) * np.diff(line.time_s)))
    if not mass[-1] > 0:
        return np.zeros(0), np.zeros(0), line.deviates[:0]
    time_s = np.interp((np.arange(_TIMES) + 0.5) / _TIMES, mass / mass[-1], line.time_s)
    gaps = np.diff(time_s)
    spacing_s = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps))
    if height[0] > 1e-3 * height.max():
        time_s = np.append(line.time_s[0], time_s)
        spacing_s = np.append(0.0, spacing_s)
    known = line.settled
    start = np.stack([np.interp(time_s, line.time_s[known], column) for column in line.deviates[known].T], axis=1)
    return time_s, spacing_s, start


def _noise_m2(
    batch: Pairs, linear: Linear, z: Array, time_s: Array, spacing_s: Array, rng: np.random.Generator
) -> Array:
    """The covariance of a near miss: the sphere, the path until the next part's time, and the trial samples' bend."""
    velocity = linear.mean[:, 3:] + apply(linear.slope[:, 3:], z)
    noise = (0.6 * batch.hbr_m) ** 2 * np.eye(3) + outer(0.7 * spacing_s[:, None] * velocity)
    part = np.repeat(np.arange(len(z)), _TRIALS)
    trials = _conditioned(_mixture(*_whitened(linear, noise), np.ones(len(z))), part, rng)
    expected = linear.mean[part, :3] + apply(linear.slope[part, :3], trials)
    motion = velocity[part]
    delay_s = -dot(expected, motion) / (dot(motion, motion) + 1e-300)
    delay_s = np.clip(delay_s, -2.0 * spacing_s[part], 2.0 * spacing_s[part])
    true, bound = relative(select(batch.orbits, 0 * part), time_s[part] + delay_s, trials, velocity=False)
    bend = true.mean + apply(true.slope, trials) - expected - delay_s[:, None] * motion
    return np.asarray(noise + outer(np.where(bound[:, None], bend, 0.0)).reshape(-1, _TRIALS, 3, 3).mean(axis=1))
