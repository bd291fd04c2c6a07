"""The search against secondaries that use an ephemeris. It has the sieve and the sweep of the element sets."""

import math
from collections.abc import Sequence
from datetime import datetime

import numpy as np

from ccconsole.astro.arrays import Array, apply
from ccconsole.astro.two_body import propagate
from ccconsole.screening.approaches import runs
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses
from ccconsole.screening.in_force import Stretch
from ccconsole.screening.primary_path import PathBatch, path_batch, primary_paths
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import PairedStates, Secondaries, brackets_on
from ccconsole.screening.trajectory import as_trajectory, teme_to_gcrf


class EphemerisSecondaries:
    """Stretches of ephemerides, with the ellipses and the measured bounds that they would have as primaries."""

    def __init__(self, stretches: Sequence[Stretch], start: datetime, end: datetime) -> None:
        self._start_s = start.timestamp()
        self.stretches: list[Stretch] = []
        paths = []
        for stretch in stretches:
            for path in primary_paths(as_trajectory(stretch.source), start, end, (stretch.start_s, stretch.end_s)):
                self.stretches.append(stretch)
                paths.append(path)
        self._spans_s = np.array([(stretch.start_s, stretch.end_s) for stretch in self.stretches]).reshape(-1, 2)
        self._secondaries = self._surveyed(path_batch(paths, self._start_s), end.timestamp()) if paths else None

    def brackets(self, own: PathBatch, distance_m: float) -> Indices:
        """As those of `Findings`. An object is an index of `stretches`."""
        if self._secondaries is None:
            return np.empty((0, 3), np.intp)
        return brackets_on(own, self._secondaries, self._start_s, distance_m)

    def states_of(self, objects: Indices) -> PairedStates:
        """In GCRF, by the index in `objects`."""
        return lambda index, times_s: self._states(objects[index], times_s)

    def _surveyed(self, batch: PathBatch, end_s: float) -> Secondaries:
        shape = len(batch.ids), math.ceil((end_s - self._start_s) / SEGMENT_S)
        ellipses = Ellipses(*(np.zeros((*field.shape[:-1], *shape)) for field in batch.ellipses))
        alive = np.zeros(shape, bool)
        alive[batch.paths, batch.segments] = True
        for field, given in zip(ellipses, batch.ellipses, strict=True):
            field[..., batch.paths, batch.segments] = given
        from_s, until_s = self._spans_s.T
        return Secondaries(ellipses, alive, batch.ids, from_s, until_s, batch.stray_m_s, self._teme_states)

    def _teme_states(self, which: Indices, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = self._states(which, times_s)
        rotation = teme_to_gcrf(times_s).mT
        return apply(rotation, r_m), apply(rotation, v_m_s)

    def _states(self, which: Indices, times_s: Array) -> tuple[Array, Array]:
        """In GCRF. A primary's sample may lie just beyond a stretch, and two-body motion then leads there."""
        inside_s = times_s.clip(self._spans_s[which, 0], self._spans_s[which, 1])
        r_m, v_m_s = np.empty((2, len(which), 3))
        for index, run in runs(which):
            r_m[run], v_m_s[run] = as_trajectory(self.stretches[index].source).states(inside_s[run])
        beyond = inside_s != times_s
        if beyond.any():
            r_m[beyond], v_m_s[beyond] = propagate(r_m[beyond], v_m_s[beyond], (times_s - inside_s)[beyond])
        return r_m, v_m_s
