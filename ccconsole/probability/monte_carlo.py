"""The probability of collision by Monte Carlo, as a check on the other methods."""

import time
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from ccconsole.astro.arrays import Array, Mask, apply
from ccconsole.cancellation import Cancelled, is_partial_result_accepted, report_progress
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.importance_sampling import draw, log_weights, proposal
from ccconsole.probability.pc_3d.equinoctial import UncertainOrbits, is_bound, linearise
from ccconsole.probability.pc_3d.overlap import element_errors, pairs
from ccconsole.probability.window import approaches, flattened, half_window_s, is_sound, turn_s

_CELLS_PER_TURN = 24
_MOST_CELLS = 20_000
_STATES_AT_ONCE = 30_000  # a few hundredths of a second
_FEW_HITS = 30.0  # of equal weight; with fewer, their scatter says little about the weights not yet seen
_TAIL = 0.025


class MonteCarlo(NamedTuple):
    pc: float
    low: float  # the 95 % interval
    high: float
    samples: int
    hits: int  # among samples drawn towards collision, so hits / samples is not Pc
    reached: bool  # the interval is within the precision asked for


_NOTHING_KNOWN = MonteCarlo(float("nan"), 0.0, 1.0, 0, 0, False)


def pc_monte_carlo(
    encounter: Encounter,
    hbr_m: float,
    span_s: float | None = None,
    *,
    seed: int = 0,
    precision: float = 0.05,
    time_limit_s: float = 10.0,
) -> MonteCarlo:
    """The share of pairs of orbits that come within the radius at least once, for one encounter.

    Elements are sampled as `pc_3d` models them, and propagated by two-body motion over the same window. It
    stops when the interval is within `precision` of Pc, or when time is up. Each batch ends in a checkpoint; see
    `cancellation.accepting_partial_result`. A seed repeats its result unless it is stopped early. With no hits Pc is 0
    and only `high` says anything; where nothing can be sampled, Pc is NaN.
    """
    deadline = time.monotonic() + time_limit_s
    flat, _ = flattened(encounter)
    if len(flat.primary.r_m) != 1:
        raise ValueError("Monte Carlo takes one encounter at a time")
    rng = np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        if not (is_sound(flat).all() and 0 < hbr_m < np.inf and (span_s is None or 0 < span_s < np.inf)):
            return _NOTHING_KNOWN
        batch = pairs(flat, hbr_m)
        half_s = half_window_s(flat, span_s)
        cells = max(int(np.ceil(2.0 * half_s[0] * _CELLS_PER_TURN / turn_s(flat)[0])), 2)
        if cells > _MOST_CELLS:
            return _NOTHING_KNOWN
        mixture = proposal(flat, batch, half_s, rng)
    grid_s = np.linspace(-half_s[0], half_s[0], cells + 1)
    count = min(_STATES_AT_ONCE // cells, 2500)
    tally = _Tally()
    while True:
        with np.errstate(all="ignore"):
            z = draw(mixture, count, rng)
            hit = _collide(batch.orbits, z, grid_s, hbr_m)
            tally = tally.plus(count, log_weights(mixture, z[hit]) if hit.any() else np.zeros(0))
        result = _estimate(tally, mixture.greatest_weight, precision)
        try:
            report_progress(f"{result.samples:,} samples, Pc {result.low:.1e} to {result.high:.1e}")
        except Cancelled:
            if is_partial_result_accepted():
                return result
            raise
        if result.reached or time.monotonic() >= deadline:
            return result


def _collide(orbits: UncertainOrbits, z: Array, grid_s: Array, hbr_m: float) -> Mask:
    """Which samples come within the radius. One that is no bound orbit counts as a miss."""
    elements = orbits.mean + element_errors(orbits.root, z)
    hit = np.asarray(is_bound(elements).all(axis=1))
    states = linearise(elements[hit], np.zeros(()), velocity=True)[..., 6]
    r_m = apply(orbits.axes.mT, states[..., :3])
    v_m_s = apply(orbits.axes.mT, states[..., 3:])
    on_grid, _, between = approaches(r_m, v_m_s, np.broadcast_to(grid_s, (len(r_m), len(grid_s))), hbr_m)
    hit[hit.copy()] = np.minimum(on_grid, between.min(axis=1)) <= hbr_m
    return hit


class _Tally(NamedTuple):
    """Sums over the hits' weights, as logarithms so that 1e-300 keeps its variance."""

    samples: int = 0
    hits: int = 0
    log_sum: float = -np.inf
    log_squares: float = -np.inf
    log_greatest: float = -np.inf

    def plus(self, samples: int, logs: Array) -> "_Tally":
        return _Tally(
            self.samples + samples,
            self.hits + len(logs),
            float(np.logaddexp.reduce(logs, initial=self.log_sum)),
            float(np.logaddexp.reduce(2.0 * logs, initial=self.log_squares)),
            float(logs.max(initial=self.log_greatest)),
        )


def _estimate(tally: _Tally, greatest_weight: float, precision: float) -> MonteCarlo:
    """Fay and Feuer's gamma interval for a weighted count, whose upper limit allows for one more heavy hit.

    While hits are few, the upper limit also allows for all that could have escaped the plain samples.
    """
    unseen = -np.log(_TAIL) * greatest_weight / tally.samples
    if not tally.hits:
        return MonteCarlo(0.0, 0.0, min(float(unseen), 1.0), tally.samples, 0, False)
    pc = np.exp(tally.log_sum) / tally.samples
    variance = np.exp(tally.log_squares - 2.0 * tally.log_sum)
    heaviest = np.exp(tally.log_greatest - tally.log_sum)
    low = gammaincinv(1.0 / variance, _TAIL) * variance
    scale = (variance + heaviest**2) / (1.0 + heaviest)
    high = gammaincinv((1.0 + heaviest) / scale, 1.0 - _TAIL) * scale
    few = variance * _FEW_HITS > 1.0
    upper = pc * high + unseen if few else pc * high
    capped = np.minimum([pc, pc * low, upper], 1.0).tolist()
    reached = bool(not few and max(1.0 - low, high - 1.0) <= precision)
    return MonteCarlo(capped[0], capped[1], capped[2], tally.samples, tally.hits, reached)
