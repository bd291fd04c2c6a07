"""A burn and the satellite's other burns, propagated with the full force model and assessed by the planner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache

import numpy as np

from ccconsole.astro.arrays import Array, apply, norm
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.propagator.with_burns import BurnTrajectories
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError
from ccconsole.maneuvers import constraints
from ccconsole.maneuvers.displacement import IMPULSIVE, MovedEncounter, Thrust, displace
from ccconsole.maneuvers.encounters import EncounterSet, Exposure, contained_burns
from ccconsole.maneuvers.planner import AssessedBurn, Planner

BEFORE_S = 1800.0  # a trajectory starts at least this long before the ignition


def firings_of(spacecraft: Spacecraft, burn: Burn) -> list[Firing]:
    """A burn with no duration of its own has the length that the thrust gives, or else is an impulse."""
    used_kg = float(constraints.propellant_kg(spacecraft, np.array(burn.size_m_s)) or 0.0)
    burn = constraints.with_length(spacecraft, burn)
    firings = []
    for start_s, end_s in burn.spans_s:
        share = (end_s - start_s) / burn.thrust_s if burn.firings_s else 1.0
        dv_m_s = burn.scaled(share).dv_m_s
        ignition_s = burn.epoch.timestamp() + start_s
        firings.append(Firing(ignition_s, dv_m_s, "VNC", end_s - start_s, share * used_kg, burn.air))
    return firings


@dataclass(frozen=True, eq=False, kw_only=True)
class _Settled(Exposure):
    """An exposure for one burn, whose outcome is already known."""

    outcome: MovedEncounter

    def apply(self, lead_s: Array, dv_m_s: Array, burn_error: float, thrust: Thrust = IMPULSIVE) -> MovedEncounter:
        return self.outcome


class PropagatedBurn:
    """Propagates one orbit, through the state in the event's own message, and uses it for all the satellite's events.

    Each event's primary is moved by the difference between two trajectories: one with all the burns, and one with
    those that its message contains. So no burn counts twice, and the errors of the force model cancel.
    """

    def __init__(
        self,
        planner: Planner,
        burn: Burn,
        forces: Forces,
        after_s: float,
        others: bool = True,
    ) -> None:
        """`after_s` counts from TCA. With `others`, the trajectory also reaches the satellite's last event."""
        encounters = planner.encounters if others else replace(planner.encounters, others=())
        self.planner = replace(planner, encounters=encounters)
        self.burn = burn
        self.forces = forces
        self.own_firings = firings_of(planner.spacecraft, burn)
        self.ignition_s = self.own_firings[0].start_s
        own = encounters.own.as_stated
        if burn.epoch >= encounters.tca:
            raise PlanningError("the burn is not before TCA, so there is nothing to propagate")
        exposures = (encounters.own, *encounters.others)
        differing = [burn, *(added for exposure in exposures for added in exposure.added)]
        self.end_s = encounters.tca.timestamp() + after_s
        self._propagated = BurnTrajectories(
            own.tca.timestamp(),
            own.encounter.primary.r_m,
            own.encounter.primary.v_m_s,
            contained=self._firings(self._contained(encounters.own)),
            known=self._firings(
                [*encounters.burns, burn, *(other for exposure in exposures for other in self._contained(exposure))]
            ),
            start_s=min(firing.start_s for firing in self._firings(differing)) - BEFORE_S,
            end_s=max(self.end_s, *(exposure.as_stated.tca.timestamp() for exposure in exposures)),
            forces=forces,
        )

    def _firings(self, burns: Sequence[Burn]) -> list[Firing]:
        return [firing for burn in burns for firing in firings_of(self.planner.spacecraft, burn)]

    def _contained(self, exposure: Exposure) -> list[Burn]:
        """The burns in the exposure's message."""
        return contained_burns(self.planner.encounters.burns, exposure.added)

    def _through(self, burns: Sequence[Burn]) -> Ephemeris:
        try:
            return self._propagated.through(self._firings(burns))
        except LeavesOrbit as error:
            raise PlanningError(f"the orbit cannot be propagated: {error}") from None

    @property
    def coasting(self) -> Ephemeris:
        """Without this burn, but with the satellite's others."""
        return self._through(self.planner.encounters.burns)

    @property
    def burned(self) -> Ephemeris:
        return self._through([*self.planner.encounters.burns, self.burn])

    @property
    def is_contained(self) -> bool:
        """Whether the event's own message already contains this burn."""
        return self.burn in self._contained(self.planner.encounters.own)

    @property
    def closure_m(self) -> float:
        """How far the propagation back and forth ends from the message's state: the integration's own error."""
        own = self.planner.encounters.own
        there_m, _ = self._through(self._contained(own)).states(own.as_stated.tca.timestamp())
        return float(norm(there_m - own.as_stated.encounter.primary.r_m))

    def modelled(self, dynamics: Dynamics) -> AssessedBurn:
        """By the planner's model, with these dynamics."""
        thrust = Thrust.of(constraints.with_length(self.planner.spacecraft, self.burn))._replace(dynamics=dynamics)

        def outcome(exposure: Exposure) -> MovedEncounter:
            lead_s = np.array([self.burn.lead_s(exposure.tca)])
            return exposure.apply(lead_s, np.array([self.burn.dv_m_s]), self._error(exposure), thrust)

        return self._judge(outcome, dynamics)

    def full_force(self) -> AssessedBurn:
        return self._judge(self._outcome, self.planner.dynamics)

    def _error(self, exposure: Exposure) -> float:
        """The burn error to add. The covariance of a message that contains the burn is taken to include it."""
        return 0.0 if self.burn in self._contained(exposure) else self.planner.burn_error

    def _outcome(self, exposure: Exposure) -> MovedEncounter:
        stated = exposure.as_stated
        tca_s = stated.tca.timestamp()
        body = stated.encounter.primary
        if tca_s <= self.ignition_s:
            return exposure.apply(np.zeros(1), np.zeros((1, 3)), 0.0)
        contained = np.array(self._through(self._contained(exposure)).states(tca_s))
        coasting = np.array(self.coasting.states(tca_s))
        burned = np.array(self.burned.states(tca_s))
        to_message = body.axes.T @ rtn_axes(*contained)  # another message's orbit is not quite this one
        shift = apply(to_message, burned - contained)[:, None]
        own = apply(to_message, burned - coasting)[:, None]
        primary = replace(body, covariance_rtn=exposure.encounter.primary.covariance_rtn)
        after, delay_s = displace(
            replace(stated.encounter, primary=primary),
            (shift[0], shift[1]),
            np.array([tca_s - self.ignition_s]),
            self._error(exposure),
            (own[0], own[1]),
        )
        return MovedEncounter(after, delay_s + (stated.tca - exposure.tca).total_seconds())

    def _judge(self, outcome: Callable[[Exposure], MovedEncounter], dynamics: Dynamics) -> AssessedBurn:
        """Only the whole burn has an outcome, so its early cut-off is by the planner's model, with these dynamics."""
        encounters: EncounterSet = self.planner.encounters
        own, *others = (
            _Settled(*(getattr(exposure, part.name) for part in fields(Exposure)), outcome=outcome(exposure))
            for exposure in (encounters.own, *encounters.others)
        )
        planner = replace(self.planner, encounters=replace(encounters, own=own, others=tuple(others)))
        model = replace(self.planner, dynamics=dynamics)
        return replace(planner.assess(self.burn), find_cut_off=cache(lambda: model.assess(self.burn).cut_off))
