"""A close approach, and the root search that finds its TCA between two samples."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from ccconsole.assessment.substitution import gcrf_state
from ccconsole.astro.arrays import Array, apply, dot, norm
from ccconsole.formats.cdm.message import State
from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening import propagation
from ccconsole.screening.in_force import Stretch
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import OVERLAP_S, SLOW_M_S, PairedStates
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit, Trajectory, teme_to_gcrf, utc


@dataclass(frozen=True)
class Approach:
    primary: Trajectory  # each is the orbit that is in force at TCA
    secondary: ElementSet | EphemerisOrbit
    tca: datetime
    miss_m: float
    speed_m_s: float
    states: tuple[State, State]  # in GCRF

    @property
    def slow(self) -> bool:
        """Docked or in formation. Such a pair is listed once, at its closest."""
        return self.speed_m_s < SLOW_M_S


class Brackets(NamedTuple):
    """Pairs of times, each around one minimum of the range from a primary to a secondary."""

    primaries: Sequence[Trajectory]
    secondaries: Sequence[Stretch]
    opens_s: Array
    closes_s: Array
    states: PairedStates  # of the secondaries, in GCRF, by the bracket's index


def set_states(rows: Array) -> PairedStates:
    """For brackets whose secondaries are element sets, with a row of `propagation.table` for each."""
    distinct, which = np.unique(rows, axis=0, return_inverse=True)
    satellites = propagation.models(distinct)

    def states(index: Indices, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = propagation.paired_states(satellites, which[index], times_s)
        rotation = teme_to_gcrf(times_s)
        return apply(rotation, r_m), apply(rotation, v_m_s)

    return states


def _primary_states(primaries: Sequence[Trajectory]) -> PairedStates:
    """By the bracket's index. Element sets are propagated together, and any other trajectory is asked once a run."""
    is_set = np.array([isinstance(primary, ElementOrbit) for primary in primaries])
    of_sets = set_states(propagation.table([one.elements for one in primaries if isinstance(one, ElementOrbit)]))
    set_index = np.cumsum(is_set) - 1
    first_use: dict[int, int] = {}
    which = np.array([first_use.setdefault(id(primary), index) for index, primary in enumerate(primaries)])

    def states(index: Indices, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = np.empty((2, len(index), 3))
        sets = is_set[index]
        r_m[sets], v_m_s[sets] = of_sets(set_index[index[sets]], times_s[sets])
        others = np.flatnonzero(~sets)
        for place, run in runs(which[index[others]]):
            r_m[others[run]], v_m_s[others[run]] = primaries[place].states(times_s[others[run]])
        return r_m, v_m_s

    return states


def runs(which: Indices) -> Iterator[tuple[int, slice]]:
    """Each run of one value, and where it is."""
    starts = np.flatnonzero(np.diff(which, prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], len(which)], strict=False):
        yield int(which[start]), slice(start, end)


def refine(brackets: Brackets, distance_m: float) -> dict[int, Approach]:
    """By the bracket's index: its approach, if that is within the distance while the secondary's orbit is in force."""
    secondaries = brackets.secondaries
    if not secondaries:
        return {}
    own_states = _primary_states(brackets.primaries)
    from_s = np.array([stretch.start_s for stretch in secondaries]) - OVERLAP_S
    until_s = np.array([stretch.end_s for stretch in secondaries]) + OVERLAP_S
    opens_s = brackets.opens_s.clip(from_s, until_s)
    closes_s = brackets.closes_s.clip(from_s, until_s)

    def states(after_s: Array, index: Indices) -> tuple[Array, Array, Array, Array]:
        times_s = np.minimum(opens_s[index] + after_s, closes_s[index])
        return *own_states(index, times_s), *brackets.states(index, times_s)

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
    tca_s = opens_s + after_s
    cut_off = ~root.success & ((tca_s <= from_s) | (tca_s >= until_s)) & (speed_m_s >= SLOW_M_S)
    return {
        k: Approach(
            brackets.primaries[k],
            secondaries[k].source,
            utc(tca_s[k]),
            float(miss_m[k]),
            float(speed_m_s[k]),
            (gcrf_state(r_m[k], v_m_s[k]), gcrf_state(other_r_m[k], other_v_m_s[k])),
        )
        for k in np.flatnonzero((miss_m <= distance_m) & ~cut_off).tolist()
    }


def listed_once(approaches: Iterable[Approach]) -> list[Approach]:
    """Of one primary's approaches, each secondary's closest slow one, and every fast one.

    Where one orbit gives way to another, both may show the same fast approach, and the closer is kept.
    """
    fast: dict[str, list[Approach]] = {}
    slow: dict[str, Approach] = {}
    for approach in sorted(approaches, key=lambda approach: (round(approach.miss_m, 3), approach.tca)):
        if approach.slow:
            slow.setdefault(approach.secondary.id, approach)
            continue
        kept = fast.setdefault(approach.secondary.id, [])
        if all(abs((approach.tca - other.tca).total_seconds()) > 2 * OVERLAP_S for other in kept):
            kept.append(approach)
    return [*(approach for kept in fast.values() for approach in kept), *slow.values()]
