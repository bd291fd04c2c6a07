"""Trajectories with and without burns. Callers use their difference, in which the force model's errors cancel."""

from collections.abc import Sequence
from dataclasses import replace

from ccconsole.astro.arrays import Array
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.integration import STEP_S, propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.cancellation import part_of_stage
from ccconsole.lazy import cached_property


class BurnTrajectories:
    """Trajectories from one early state, each with some of the `known` burns.

    That state is propagated back from the given one, which contains those burns of `contained` that come before it.
    Progress is reported for three propagations: back, and forth twice. They raise LeavesOrbit and Cancelled.
    """

    def __init__(
        self,
        epoch_s: float,
        r_m: Array,
        v_m_s: Array,
        contained: Sequence[Firing],
        known: Sequence[Firing],
        start_s: float,
        end_s: float,
        forces: Forces,
    ) -> None:
        self._given = (epoch_s, r_m, v_m_s)
        self._contained = contained
        self._forces = forces
        self._start_s = STEP_S * (start_s // STEP_S)
        self._end_s = end_s
        self._known = [
            firing for firing in dict.fromkeys(known) if firing.end_s >= self._start_s and firing.start_s < end_s
        ]
        self._total_s = epoch_s + 2 * end_s - 3 * self._start_s
        self._done_s = 0.0
        self._trajectories: dict[tuple[int, ...], Ephemeris] = {}

    @cached_property
    def _first(self) -> tuple[float, Array, Array]:
        return self._start_s, *self._propagate(self._given, self._given[0], self._contained).states(self._start_s)

    def through(self, firings: Sequence[Firing]) -> Ephemeris:
        """An omitted burn is kept with a delta-v of zero, so that all trajectories are cut into the same windows."""
        counts = tuple(map(firings.count, self._known))
        if counts not in self._trajectories:
            idle = [replace(firing, dv_m_s=(0.0, 0.0, 0.0), propellant_kg=0.0) for firing in self._known]
            live = [firing for firing in firings if firing in self._known]
            self._trajectories[counts] = self._propagate(self._first, self._end_s, [*live, *idle])
        return self._trajectories[counts]

    def _propagate(self, state: tuple[float, Array, Array], end_s: float, firings: Sequence[Firing]) -> Ephemeris:
        done_s = self._done_s
        length_s = end_s - self._start_s
        self._done_s += length_s
        with part_of_stage(done_s / self._total_s, self._done_s / self._total_s):
            return propagate_orbit(*state, self._start_s, end_s, self._forces, firings)
