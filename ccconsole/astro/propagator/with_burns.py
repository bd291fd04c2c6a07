"""A planned burn, flown with all forces. Only its difference from coasting is used, so the model's errors cancel."""

from collections.abc import Sequence
from dataclasses import replace

from ccconsole.astro.arrays import Array
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.integration import STEP_S, propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.cancellation import part_of_stage
from ccconsole.lazy import cached_property


class Flights:
    """Trajectories from one early state, each with some of the `known` burns.

    That state is found by flying back from the given one, which holds the burns of `held` that come before it.
    Progress is reported for three flights: back, and forth twice. Flights raise LeavesOrbit and Cancelled.
    """

    def __init__(
        self,
        epoch_s: float,
        r_m: Array,
        v_m_s: Array,
        held: Sequence[Firing],
        known: Sequence[Firing],
        start_s: float,
        end_s: float,
        forces: Forces,
    ) -> None:
        self._given = (epoch_s, r_m, v_m_s)
        self._held = held
        self._forces = forces
        self._start_s = STEP_S * (start_s // STEP_S)
        self._end_s = end_s
        self._known = [each for each in dict.fromkeys(known) if each.end_s >= self._start_s and each.start_s < end_s]
        self._total_s = epoch_s + 2 * end_s - 3 * self._start_s
        self._done_s = 0.0
        self._flown: dict[tuple[int, ...], Ephemeris] = {}

    @cached_property
    def _first(self) -> tuple[float, Array, Array]:
        return self._start_s, *self._fly(self._given, self._given[0], self._held).states(self._start_s)

    def through(self, firings: Sequence[Firing]) -> Ephemeris:
        """A burn that is left out is flown as one of zero, so that all flights are cut into the same windows."""
        counts = tuple(map(firings.count, self._known))
        if counts not in self._flown:
            idle = [replace(each, dv_m_s=(0.0, 0.0, 0.0), propellant_kg=0.0) for each in self._known]
            live = [each for each in firings if each in self._known]
            self._flown[counts] = self._fly(self._first, self._end_s, [*live, *idle])
        return self._flown[counts]

    def _fly(self, state: tuple[float, Array, Array], end_s: float, firings: Sequence[Firing]) -> Ephemeris:
        done_s = self._done_s
        length_s = end_s - self._start_s
        self._done_s += length_s
        with part_of_stage(done_s / self._total_s, self._done_s / self._total_s):
            return propagate_orbit(*state, self._start_s, end_s, self._forces, firings)
