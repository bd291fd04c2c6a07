"""A planned burn, flown with all forces. Only its difference from coasting is used, so the model's errors cancel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.engine.arrays import Array, norm
from ccconsole.engine.encounter import Body
from ccconsole.engine.ephemeris import Ephemeris
from ccconsole.engine.flight.forces import Forces
from ccconsole.engine.flight.propagator import STEP_S, Progress, fly
from ccconsole.engine.flight.thrust import Firing, Thruster


class Flights:
    """Trajectories from one early state, each with some of the `known` burns.

    That state is found by flying back from the given one, which holds the burns of `held` that come before it.
    `progress` reckons with three flights: back, and forth twice. Flights raise LeavesOrbit and Cancelled.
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
        progress: Progress | None = None,
    ) -> None:
        self._given, self._held, self._forces, self._progress = (epoch_s, r_m, v_m_s), held, forces, progress
        self._start_s, self._end_s = STEP_S * (start_s // STEP_S), end_s
        self._known = [each for each in dict.fromkeys(known) if each.end_s >= self._start_s and each.start_s < end_s]
        self._total_s, self._done_s = epoch_s + 2 * end_s - 3 * self._start_s, 0.0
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
        done_s, length_s, progress = self._done_s, end_s - self._start_s, self._progress
        self._done_s += length_s

        def told(share: float) -> bool:
            return not progress or progress(min((done_s + share * length_s) / self._total_s, 1.0))

        return fly(*state, self._start_s, end_s, self._forces, firings, told)


@dataclass(frozen=True)
class Flown:
    """Both trajectories start a few minutes before the burn. Vectors are in GCRF."""

    firing: Firing
    coasting: Ephemeris
    burned: Ephemeris
    shift_r_m: Array  # at the old TCA: with the burn, less without
    shift_v_m_s: Array
    closure_m: float  # how far the flight back and forth ends from where it began: the integration's own error

    def moved(self, primary: Body) -> Body:
        """The message's primary at the old TCA, after the burn."""
        return replace(primary, r_m=primary.r_m + self.shift_r_m, v_m_s=primary.v_m_s + self.shift_v_m_s)


def fly_burn(
    tca_s: float,
    r_m: Array,
    v_m_s: Array,
    lead_s: float,
    dv_vnc_m_s: ArrayLike,
    forces: Forces,
    thruster: Thruster | None = None,
    after_s: float = 3600.0,
    progress: Progress | None = None,
) -> Flown:
    """From the GCRF state at TCA, fly back to the burn, then with and without it to `after_s` past TCA.

    With a thruster the burn is finite and centred on its lead; else it is an impulse. Raises LeavesOrbit.
    """
    if not (lead_s > 0 and after_s >= 0):
        raise ValueError("the burn must come before TCA, and the flight must reach TCA")
    along, normal, third = np.asarray(dv_vnc_m_s, dtype=float).tolist()
    firing = Firing(tca_s - lead_s, (along, normal, third))
    if thruster:
        firing = thruster.firing(firing.start_s, firing.dv_m_s, forces.spacecraft.mass_kg)
    if firing.end_s > tca_s:
        raise ValueError(f"the burn lasts {firing.duration_s:.0f} s and would not be over by TCA; start it earlier")
    flights = Flights(tca_s, r_m, v_m_s, (), [firing], firing.start_s - 5 * STEP_S, tca_s + after_s, forces, progress)
    coasting, burned = flights.through(()), flights.through([firing])
    (r0, v0), (r1, v1) = coasting.states(tca_s), burned.states(tca_s)
    return Flown(firing, coasting, burned, r1 - r0, v1 - v0, float(norm(r0 - r_m)))
