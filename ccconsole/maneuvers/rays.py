"""The least size at which burns of given lead times and directions meet a goal, and the search among such burns."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, unit

Shortfall = Callable[[Array, Array], Array]  # of leads (n) and dvs (n, 3); the goal is met at zero or less

_MOST_STEPS = 14
_SMALLEST_M_S = 1e-7
# The step sizes of the pattern search. After each group, the burn is sized again.
_STEPS_ON_ONE_AXIS = ((1.0, 0.3), (0.3, 0.08))
_STEPS_ON_SEVERAL_AXES = ((1.0, 1.0, 0.5), (0.5, 0.25, 0.25), (0.12, 0.06, 0.06))


class Rays(NamedTuple):
    """Burns of which the lead time and the direction are fixed, and the size is to be found."""

    lead_s: Array
    direction: Array  # (n, 3), of unit length
    size_m_s: Array  # infinite where no size will do

    def take(self, rows: np.typing.ArrayLike) -> "Rays":
        return Rays(*(part[np.asarray(rows)] for part in self))

    def join(self, other: "Rays") -> "Rays":
        return Rays(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))

    @property
    def dv_m_s(self) -> Array:
        return self.direction * self.size_m_s[:, None]


class Sizes(NamedTuple):
    least_m_s: float
    greatest_m_s: float
    shortfall_at_zero: float


def first_crossing(shortfall: Shortfall, start: Rays, sizes: Sizes, ratio: float, tolerance: float) -> Rays:
    """Climb from each ray's size until the goal is met, and only then close in. The sizes returned do meet it.

    Pc may rise before it falls, so nothing is bisected until there is a size on either side. The first step is by
    `ratio`, and later ones grow to a doubling.
    """
    count = len(start.lead_s)
    low = np.zeros(count)
    at_low = np.full(count, sizes.shortfall_at_zero)
    high = np.full(count, np.inf)
    at_high = np.zeros(count)
    trial = np.clip(start.size_m_s, max(sizes.least_m_s, _SMALLEST_M_S), sizes.greatest_m_s)
    steps = np.zeros(count, int)
    todo = np.arange(count)
    while len(todo):
        value = shortfall(start.lead_s[todo], start.direction[todo] * trial[todo, None])
        met = todo[value <= 0]
        missed = todo[value > 0]
        high[met] = trial[met]
        at_high[met] = value[value <= 0]
        low[missed] = trial[missed]
        at_low[missed] = value[value > 0]
        closed = np.isfinite(high)
        top = np.where(closed, high, low)
        share = -at_high / (at_low - at_high)  # of the bracket, from its top down to where the line crosses zero
        done = np.where(
            closed,
            (share * (top - low) <= tolerance * top) | (top <= sizes.least_m_s) | (steps >= _MOST_STEPS),
            low >= sizes.greatest_m_s,
        )
        secant = top - np.clip(share, 0.0, 0.9) * (top - low) + 0.4 * tolerance * top
        inside = np.where(steps % 3 == 2, (low + top) / 2, secant)
        trial = np.clip(np.where(closed, inside, low * ratio), sizes.least_m_s, sizes.greatest_m_s)
        steps = steps + closed
        todo = np.flatnonzero(~done)
        ratio = min(ratio**2, 2.0)
    return start._replace(size_m_s=high)


def descend(
    shortfall: Shortfall, rays: Rays, sizes: Sizes, step_s: float, leads_s: tuple[float, float], axes: Array
) -> Rays:
    """Each ray moves, in lead and among the rows of `axes`, to where it is cheapest nearby.

    At a fixed size, a pattern search finds where the goal is passed by the most; then the size can shrink.
    """
    turns = np.concatenate([axes, -axes]) if len(axes) > 1 else np.zeros((0, 3))
    shifts = np.concatenate([[0.0, -1.0, -0.5, 0.5, 1.0], np.zeros(len(turns))])
    turns = np.concatenate([np.zeros((5, 3)), turns])
    rows = np.arange(len(rays.lead_s))
    for scales in _STEPS_ON_ONE_AXIS if len(axes) == 1 else _STEPS_ON_SEVERAL_AXES:
        lead_s, direction, size = rays
        for scale in scales:
            tried_s = np.clip(lead_s[:, None] + scale * step_s * shifts, *leads_s)
            turned = unit(direction[:, None] + 0.4 * scale * turns)
            values = shortfall(tried_s.ravel(), (turned * size[:, None, None]).reshape(-1, 3))
            best = values.reshape(tried_s.shape).argmin(axis=1)
            lead_s = tried_s[rows, best]
            direction = turned[rows, best]
        moved = first_crossing(shortfall, Rays(lead_s, direction, 0.95 * size), sizes, 1 / 0.95, 2e-3)
        better = moved.size_m_s <= size * 1.002
        rays = rays.join(moved).take(rows + len(rows) * better)
    return rays
