"""The orbit that a satellite flies if its schedule is flown as intended, with its covariance, for export."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, apply, outer
from ccconsole.astro.burn import Burn
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.integration import STEP_S, propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.propagator.with_burns import BurnTrajectories
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.cancellation import part_of_stage
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError
from ccconsole.maneuvers.encounters import contained_burns
from ccconsole.maneuvers.full_force import firings_of
from ccconsole.probability.dispersion import local_covariances
from ccconsole.probability.encounter import Body
from ccconsole.probability.pc_3d.equinoctial import full_covariance, usable_velocity_terms

_LEAST_VELOCITY_SIGMA_M_S = 1e-4  # added to velocity terms that are assumed, so that the matrix is not singular


class FlownBurn(NamedTuple):
    burn: Burn
    error: float  # of its size, at 3 sigma


@dataclass(frozen=True)
class KnownOrbit:
    """What an export is built on: a message's state, or the operator's ephemeris and one of its states."""

    epoch_s: float
    r_m: Array
    v_m_s: Array
    lacking: tuple[Burn, ...]  # of the burns that are flown; one that it has and that is not flown is here reversed
    ephemeris: Ephemeris | None = None


class IntendedOrbit:
    """A known orbit with the burns that it lacks, from `start_s` to `end_s`. Raises PlanningError and Cancelled.

    A state is propagated with the full force model, as for a verification. An ephemeris is kept as it is, and moved
    by the difference between two such propagations, so that our force model's errors do not enter it.
    """

    def __init__(
        self,
        known: KnownOrbit,
        flown: Sequence[FlownBurn],
        spacecraft: Spacecraft,
        forces: Forces,
        span_s: tuple[float, float],
    ) -> None:
        self.start_s, self.end_s = span_s
        self._known = known
        self._spacecraft = spacecraft
        self._forces = forces
        self._flown = [burn for burn, _ in flown]
        contained = contained_burns(self._flown, known.lacking)
        self._uncertain = [added for added in flown if added.burn not in contained and added.error]
        ignitions_s = (firing.start_s for firing in self._firings(known.lacking))
        trajectories = BurnTrajectories(
            known.epoch_s,
            known.r_m,
            known.v_m_s,
            contained=self._firings(contained),
            known=self._firings([*self._flown, *contained]),
            start_s=min(self.start_s, known.epoch_s, *ignitions_s) - STEP_S,
            end_s=self.end_s,
            forces=forces,
        )
        try:
            self.propagated = trajectories.through(self._firings(self._flown))
            self._as_known = trajectories.through(self._firings(contained)) if known.ephemeris else self.propagated
        except LeavesOrbit as error:
            raise PlanningError(f"the orbit cannot be propagated: {error}") from None

    @property
    def firings(self) -> list[Firing]:
        """Those within the span, in order."""
        within = (f for f in self._firings(self._flown) if f.end_s >= self.start_s and f.start_s < self.end_s)
        return sorted(within, key=lambda firing: firing.start_s)

    def states(self, times_s: Array) -> tuple[Array, Array]:
        """In GCRF. At an impulse, the state after it."""
        propagated = np.array(self.propagated.states(times_s))
        if self._known.ephemeris is None:
            return propagated[0], propagated[1]
        given = np.array(self._known.ephemeris.states(times_s))
        as_known = np.array(self._as_known.states(times_s))
        to_given = rtn_axes(*given).mT @ rtn_axes(*as_known)  # over days, the two drift apart along the track
        r_m, v_m_s = given + apply(to_given, propagated - as_known)
        return r_m, v_m_s

    def covariances_rtn(self, times_s: Array, fallback: Body, fallback_s: float) -> Array:
        """The ephemeris's, or else that of `fallback` mapped from its epoch; and the error of each burn that is added.

        The covariance of an orbit that already contains a burn is taken to include its error, as in the planner.
        """
        ephemeris = self._known.ephemeris
        matrices = ephemeris.covariances_rtn(times_s) if ephemeris else np.full((len(times_s), 6, 6), np.nan)
        if (missing := np.isnan(matrices[:, 0, 0])).any():
            matrices[missing] = local_covariances(fallback, times_s[missing] - fallback_s)
        body = Body(*self.states(times_s), matrices)
        floor = np.diag([0.0, 0.0, 0.0, 1.0, 1.0, 1.0]) * _LEAST_VELOCITY_SIGMA_M_S**2
        matrices = full_covariance(body) + np.where(usable_velocity_terms(body)[:, None, None], 0.0, floor)
        for place, added in enumerate(self._uncertain):
            with part_of_stage(place / len(self._uncertain), (place + 1) / len(self._uncertain)):
                matrices += outer(self._one_sigma_rtn(added, times_s))
        return matrices

    def _one_sigma_rtn(self, added: FlownBurn, times_s: Array) -> Array:
        """(n, 6): how the states change if this burn is one sigma too large."""
        change = np.zeros((len(times_s), 6))
        ignition_s = self._firings([added.burn])[0].start_s
        if not (after := times_s >= ignition_s).any():
            return change
        burns = [burn.scaled(1 + added.error / 3) if burn is added.burn else burn for burn in self._flown]
        before_s = ignition_s - 1.0
        state = before_s, *self.propagated.states(before_s)
        try:
            larger = propagate_orbit(*state, before_s, self.end_s, self._forces, self._firings(burns))
        except LeavesOrbit as error:
            raise PlanningError(f"the orbit cannot be propagated: {error}") from None
        nominal = np.array(self.propagated.states(times_s[after]))
        change[after] = np.hstack(tuple(apply(rtn_axes(*nominal), np.array(larger.states(times_s[after])) - nominal)))
        return change

    def _firings(self, burns: Sequence[Burn]) -> list[Firing]:
        return [firing for burn in burns for firing in firings_of(self._spacecraft, burn)]
