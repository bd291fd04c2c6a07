"""A close approach, and the root search that finds its TCA between two samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from scipy.optimize.elementwise import find_root

from ccconsole.assessment.substitution import gcrf_state
from ccconsole.astro.arrays import Array, apply, dot, norm
from ccconsole.formats.cdm.message import State
from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening import propagation
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import SLOW_M_S
from ccconsole.screening.trajectory import Trajectory, teme_to_gcrf, utc


@dataclass(frozen=True)
class Approach:
    primary: Trajectory
    secondary: ElementSet
    tca: datetime
    miss_m: float
    speed_m_s: float
    states: tuple[State, State]  # in GCRF

    @property
    def slow(self) -> bool:
        """Docked or in formation. Such a pair is listed once, at its closest."""
        return self.speed_m_s < SLOW_M_S


def refine(
    primary: Trajectory, secondaries: Sequence[ElementSet], opens_s: Array, closes_s: Array, distance_m: float
) -> list[Approach]:
    """For each secondary, the approach between its two times, if that is within the distance."""
    if not secondaries:
        return []
    rows, which = np.unique(propagation.table(secondaries), axis=0, return_inverse=True)
    satellites = propagation.models(rows)

    def states(after_s: Array, index: Indices) -> tuple[Array, Array, Array, Array]:
        times_s = np.minimum(opens_s[index] + after_s, closes_s[index])
        r_m, v_m_s = propagation.paired_states(satellites, which[index], times_s)
        rotation = teme_to_gcrf(times_s)
        return *primary.states(times_s), apply(rotation, r_m), apply(rotation, v_m_s)

    def opening(after_s: Array, index: Indices) -> Array:
        r_m, v_m_s, other_r_m, other_v_m_s = states(after_s, index)
        return dot(other_r_m - r_m, other_v_m_s - v_m_s)

    every = np.arange(len(secondaries))
    width_s = closes_s - opens_s
    root = find_root(opening, (0 * width_s, width_s), args=(every,), tolerances={"xatol": 1e-6})
    # With no root inside, the minimum is at a sample: the end of a span, or a root that rounding has moved past it.
    at_sample_s = np.where(np.abs(root.f_bracket[0]) <= np.abs(root.f_bracket[1]), *root.bracket)
    after_s = np.nan_to_num(np.where(root.success, root.x, at_sample_s))
    r_m, v_m_s, other_r_m, other_v_m_s = states(after_s, every)
    miss_m = norm(other_r_m - r_m)
    speed_m_s = norm(other_v_m_s - v_m_s)
    return [
        Approach(
            primary,
            secondaries[k],
            utc(opens_s[k] + after_s[k]),
            float(miss_m[k]),
            float(speed_m_s[k]),
            (gcrf_state(r_m[k], v_m_s[k]), gcrf_state(other_r_m[k], other_v_m_s[k])),
        )
        for k in np.flatnonzero(miss_m <= distance_m).tolist()
    ]


def slow_pairs_once(approaches: Iterable[Approach]) -> list[Approach]:
    """Of one primary's approaches, every fast one, and each secondary's closest slow one."""
    fast: list[Approach] = []
    slow: dict[str, Approach] = {}
    for approach in sorted(approaches, key=lambda approach: (round(approach.miss_m, 3), approach.tca)):
        if approach.slow:
            slow.setdefault(approach.secondary.id, approach)
        else:
            fast.append(approach)
    return [*fast, *slow.values()]
