"""The search against secondaries that go by an ephemeris. It has the sieve and the sweep of the element sets."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from ccconsole.astro.arrays import Array, apply
from ccconsole.astro.two_body import propagate
from ccconsole.screening.approaches import Approach, Brackets, refine
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses
from ccconsole.screening.in_force import Stretch
from ccconsole.screening.primary_path import PrimaryPath, primary_paths
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import Secondaries, brackets_on
from ccconsole.screening.trajectory import Trajectory, as_trajectory, teme_to_gcrf


class EphemerisSecondaries:
    """Stretches of ephemerides, with the ellipses and the measured bounds that they would have as primaries."""

    def __init__(self, stretches: Sequence[Stretch], start: datetime, end: datetime) -> None:
        self._start_s = start.timestamp()
        self._stretches: list[Stretch] = []
        paths = []
        for stretch in stretches:
            for path in primary_paths(as_trajectory(stretch.source), start, end, (stretch.start_s, stretch.end_s)):
                self._stretches.append(stretch)
                paths.append(path)
        self._ids = np.array([stretch.source.id for stretch in self._stretches])
        self._spans_s = np.array([(stretch.start_s, stretch.end_s) for stretch in self._stretches]).reshape(-1, 2)
        self._secondaries = self._surveyed(paths, end.timestamp()) if paths else None

    def approaches(self, primary: Trajectory, path: PrimaryPath, distance_m: float) -> list[Approach]:
        if self._secondaries is None:
            return []
        others = self._secondaries._replace(alive=self._secondaries.alive & (self._ids != primary.id)[:, None])
        objects, first, last = brackets_on(path, others, self._start_s, distance_m).T

        def states(index: Indices, times_s: Array) -> tuple[Array, Array]:
            return self._states(objects[index], times_s)

        stretches = [self._stretches[index] for index in objects.tolist()]
        return refine(primary, Brackets(stretches, path.times_s[first], path.times_s[last], states), distance_m)

    def _surveyed(self, paths: list[PrimaryPath], end_s: float) -> Secondaries:
        shape = len(paths), math.ceil((end_s - self._start_s) / SEGMENT_S)
        ellipses = Ellipses(*(np.zeros((*field.shape[:-1], *shape)) for field in paths[0].ellipses))
        alive = np.zeros(shape, bool)
        for row, path in enumerate(paths):
            alive[row, path.segments] = True
            for field, given in zip(ellipses, path.ellipses, strict=True):
                field[..., row, path.segments] = given
        return Secondaries(ellipses, alive, self._spans_s[:, 0], self._spans_s[:, 1], self._teme_states)

    def _teme_states(self, which: Indices, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = self._states(which, times_s)
        rotation = teme_to_gcrf(times_s).mT
        return apply(rotation, r_m), apply(rotation, v_m_s)

    def _states(self, which: Indices, times_s: Array) -> tuple[Array, Array]:
        """In GCRF. A primary's sample may lie just beyond a stretch, and two-body motion then leads there."""
        inside_s = times_s.clip(self._spans_s[which, 0], self._spans_s[which, 1])
        r_m, v_m_s = np.empty((2, len(which), 3))
        for index, run in _runs(which):
            r_m[run], v_m_s[run] = as_trajectory(self._stretches[index].source).states(inside_s[run])
        beyond = inside_s != times_s
        if beyond.any():
            r_m[beyond], v_m_s[beyond] = propagate(r_m[beyond], v_m_s[beyond], (times_s - inside_s)[beyond])
        return r_m, v_m_s


def _runs(which: Indices) -> Iterator[tuple[int, slice]]:
    """Each run of one value, and where it is."""
    starts = np.flatnonzero(np.diff(which, prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], len(which)], strict=False):
        yield int(which[start]), slice(start, end)
