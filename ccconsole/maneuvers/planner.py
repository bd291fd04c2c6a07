"""Assesses burns of the primary with the same Pc method and level rules as their event, and selects one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cache, partial

import numpy as np

from ccconsole.assessment.assess import Analysis, known
from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import Estimator, LevelRule, Risk, assess_risk
from ccconsole.astro.arrays import Array, Mask, apply, dot, norm
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.astro.propagator.forces import Forces, Weather
from ccconsole.astro.two_body import period_s
from ccconsole.config.maneuver import Goal, Timeline
from ccconsole.config.policy import Level
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError
from ccconsole.events.journal import BurnSelection, FormationBreach
from ccconsole.formats.cdm.message import SpaceObject
from ccconsole.formats.values import Vector
from ccconsole.lazy import cached_property
from ccconsole.maneuvers import constraints
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S, Constraint, Violation
from ccconsole.maneuvers.cut_off import CutOff, cut_offs
from ccconsole.maneuvers.displacement import MovedEncounter, Thrust
from ccconsole.maneuvers.drag import DragThruster, airflow
from ccconsole.maneuvers.encounters import Effect, EncounterSet, Verdict
from ccconsole.maneuvers.thruster import Thruster, obstacles_of
from ccconsole.probability.encounter import Encounter

_LEAST_PC = 1e-99


class Strategy(StrEnum):
    """The direction in which a burn separates the two objects."""

    NO_BURN = "no burn"
    RADIAL = "radial"
    ALONG_TRACK = "along-track"
    CROSS_TRACK = "cross-track"


@dataclass(frozen=True, slots=True)
class EventAfterBurn:
    """What a burn does to another of the satellite's events, or to this one as another source sees it."""

    event_id: str
    name: str
    tca: datetime
    pc_before: float | None
    pc: float | None
    level: Level
    worse: bool
    reached: bool  # it comes after the burn


@dataclass(frozen=True, slots=True)
class AssessedBurn:
    """A burn, and the closest approach and the risk after it."""

    burn: Burn
    lead_s: float
    past: bool  # its epoch has gone by, so it cannot be chosen
    tca: datetime
    miss_m: float
    rtn_m: Vector
    plane_m: tuple[float, float]  # the new miss, in the event's B-plane
    off_plane_m: float  # how far the new miss lies outside that plane
    pc: float | None
    pc_method: Method | None
    pc_counted: float | None
    pc_max: float | None  # only where it is shown beside `pc`, which is on element sets
    level: Level
    raised: bool  # the level is above what `pc` alone gives
    pc_spent: float  # the part of a slow encounter's Pc that comes before the burn
    pc_combined: float | None
    shortfall: float  # how far it is from the goal, in about sigmas
    strategy: Strategy
    others: tuple[EventAfterBurn, ...]
    violations: tuple[Violation, ...]  # why the satellite cannot make it
    length_s: float | None  # of thrust, without the rests; None for an impulse
    propellant_kg: float | None
    too_long: bool  # an impulse at its epoch would not do the same
    find_cut_off: Callable[[], CutOff] = field(compare=False, repr=False)
    breach: FormationBreach | None = field(default=None, compare=False)  # set only for an offered or selected burn

    @property
    def cut_off(self) -> CutOff:
        """It is worked out on first use, for all the burns that were assessed together."""
        return self.find_cut_off()

    @property
    def has_higher_pc(self) -> bool:
        """Whether another Pc than `pc`, such as the maximum, is what counts, and by more than its rounding."""
        return self.pc is not None and (self.pc_counted or 0.0) > max(1.1 * self.pc, _LEAST_PC)

    @property
    def meets_goal(self) -> bool:
        return self.shortfall <= 0

    @property
    def epoch(self) -> datetime:
        return self.burn.epoch

    @property
    def dv_m_s(self) -> Vector:
        return self.burn.dv_m_s

    @property
    def size_m_s(self) -> float:
        return self.burn.size_m_s

    @property
    def ruled_out(self) -> tuple[str, ...]:
        """The violations in words."""
        return tuple(violation.text for violation in self.violations)

    @property
    def worsened(self) -> list[EventAfterBurn]:
        return [event for event in self.others if event.worse]


@dataclass(frozen=True)
class Planner:
    """Assesses burns for one message's encounter, together with the satellite's other events."""

    analysis: Analysis
    encounters: EncounterSet
    now: datetime  # burns before this are past
    replay: bool  # the event is over, so `now` is its latest message's creation date
    goal: Goal
    spacecraft: Spacecraft = field(default_factory=Spacecraft)
    timeline: Timeline = field(default_factory=Timeline)
    notes: tuple[str, ...] = ()  # what the results assume, and which events they leave out
    dynamics: Dynamics = Dynamics.J2
    duration_s: float | None = None  # of every burn, in place of the length that the thrust gives
    forces: Callable[[], Forces] | None = None  # the full force model, against which offered burns are trimmed
    replaces: str | None = None  # the id of the planned burn that its results leave out

    @cached_property
    def thruster(self) -> Thruster:
        own = self.encounters.own
        facts = (own.encounter.primary, own.tca.timestamp(), self.now.timestamp(), self.encounters.burns)
        obstacles = partial(obstacles_of, self.spacecraft, *facts)
        if not self.spacecraft.maneuvers_by_drag:
            return Thruster(self.spacecraft, obstacles, self.duration_s)
        return DragThruster(
            self.spacecraft,
            obstacles,
            self.duration_s,
            find_airflow=lambda: airflow(*facts[:3], self.forces().weather if self.forces else Weather()),
            sedr_w_kg=self._satellite.tracking.sedr_w_kg,
        )

    @property
    def _satellite(self) -> SpaceObject:
        primary_id = self.analysis.assessment.primary.id
        return next(party for party in self.analysis.message.objects if party.id == primary_id)

    @property
    def encounter(self) -> Encounter:
        return self.encounters.own.encounter

    @property
    def burn_error(self) -> float:
        return self.encounters.burn_error

    @property
    def period_s(self) -> float:
        return float(period_s(self.encounter.primary.r_m, self.encounter.primary.v_m_s))

    @property
    def time_left_s(self) -> float:
        return (self.encounters.tca - self.now).total_seconds()

    def epoch(self, lead_s: float) -> datetime:
        return self.encounters.tca - timedelta(seconds=lead_s)

    def thrust(self, lead_s: Array, dv_m_s: Array) -> Thrust:
        """How the satellite makes these burns."""
        epoch_s = self.encounters.tca.timestamp() - _checked(lead_s)
        return Thrust(self.thruster.firings(epoch_s, dv_m_s), self.dynamics)

    def apply(self, lead_s: Array, dv_m_s: Array) -> MovedEncounter:
        return self.encounters.apply(lead_s, dv_m_s, self.thrust(lead_s, dv_m_s))

    def judge(self, lead_s: Array, dv_m_s: Array, rough: bool = False, estimator: Estimator | None = None) -> Verdict:
        return self.encounters.judge(lead_s, dv_m_s, self.goal, rough, estimator, self.thrust(lead_s, dv_m_s))

    def assess_risk(self, burned: MovedEncounter, rough: bool = False) -> Risk:
        return assess_risk(burned.encounter, self.encounters.own.terms, rough)

    def violations(self, lead_s: Array, dv_m_s: Array, thrust: Thrust | None = None) -> dict[Violation, Mask]:
        tca_s = self.encounters.tca.timestamp()
        firings = (thrust or self.thrust(lead_s, dv_m_s)).firings
        return self.thruster.violations(tca_s - lead_s, dv_m_s, firings, self.now.timestamp(), tca_s)

    def in_plane_m(self, burned: MovedEncounter) -> Array:
        """The new misses, projected on the B-plane of the event as it is without a burn."""
        return _miss_vector_m(burned.encounter) @ self.encounter.plane_axes.T

    def off_plane_m(self, burned: MovedEncounter) -> Array:
        """What that projection leaves out (Aida, 3.4)."""
        return np.abs(dot(_miss_vector_m(burned.encounter), self.encounter.direction))

    def assess(self, burn: Burn) -> AssessedBurn:
        """A burn with a duration keeps its own firings. A burn after TCA is assessed as one at TCA."""
        lead_s = max(burn.lead_s(self.encounters.tca), 0.0)
        if not burn.duration_s:
            return self.burns([lead_s], [burn.dv_m_s])[0]
        burn = replace(burn, dynamics=self.dynamics)
        return self._assessed([burn], _checked(np.array([lead_s])), Thrust.of(burn))[0]

    def burns(self, leads_s: Sequence[float], dvs_m_s: Sequence[Vector]) -> list[AssessedBurn]:
        """One burn for each lead and its delta-v, by the event's full method."""
        leads = np.array(leads_s, dtype=float)
        thrust = self.thrust(leads, np.array(dvs_m_s, dtype=float))
        rows = zip(leads_s, dvs_m_s, thrust.firings.start_s, thrust.firings.end_s, strict=True)
        burns = [
            self.thruster.burn(self.epoch(lead_s), dv_m_s, starts_s, ends_s, self.dynamics)
            for lead_s, dv_m_s, starts_s, ends_s in rows
        ]
        return self._assessed(burns, leads, thrust)

    def _assessed(self, burns: Sequence[Burn], leads: Array, thrust: Thrust) -> list[AssessedBurn]:
        dvs = np.array([burn.dv_m_s for burn in burns], dtype=float)
        burned, risk, combined, shortfall, effects = self.encounters.judge(leads, dvs, self.goal, thrust=thrust)
        after = burned.encounter
        tca = self.encounters.tca
        sizes = norm(dvs)
        plane_m = self.in_plane_m(burned)
        off_plane_m = self.off_plane_m(burned)
        violations = self.violations(leads, dvs, thrust)
        used_kg = constraints.propellant_kg(self.spacecraft, sizes)
        longest_s = np.minimum(constraints.IMPULSE_REVOLUTIONS * self.period_s, leads / 2)
        worse = [effect.worse for effect in effects]
        spent = self.encounters.own.spent(leads)
        all_cut_offs = cache(partial(cut_offs, self.encounters, leads, dvs, thrust))

        def cut_off(index: int) -> CutOff:
            return all_cut_offs()[index]

        return [
            AssessedBurn(
                burn=burn,
                lead_s=lead_s,
                past=lead_s > self.time_left_s,
                tca=tca + timedelta(seconds=float(burned.tca_shift_s[index])),
                miss_m=float(after.miss_m[index]),
                rtn_m=tuple(after.rtn_m[index].tolist()),
                plane_m=tuple(plane_m[index].tolist()),
                off_plane_m=float(off_plane_m[index]),
                pc=known(risk.pc[index]),
                pc_method=risk.method[index],
                pc_counted=known(risk.counted[index]),
                pc_max=known(risk.pc_max[index]) if self.encounters.own.terms.from_element_sets else None,
                level=Level(int(risk.level[index])),
                raised=bool(risk.rule[index] != LevelRule.PC),
                pc_spent=float(spent[index]),
                pc_combined=known(combined[index]),
                shortfall=float(shortfall[index]),
                strategy=self._strategy(plane_m[index], burn.dv_m_s),
                others=_consequences(effects, worse, index),
                violations=tuple(violation for violation, mask in violations.items() if mask[index]),
                length_s=None if self.thruster.is_impulsive and not burn.duration_s else burn.thrust_s,
                propellant_kg=None if used_kg is None else float(used_kg[index]),
                too_long=bool(burn.duration_s > longest_s[index]),
                find_cut_off=partial(cut_off, index),
            )
            for index, (lead_s, burn) in enumerate(zip(leads.tolist(), burns, strict=True))
        ]

    def _strategy(self, plane_m: Array, dv_m_s: Vector) -> Strategy:
        """The direction in which the burn gains the most: in sigmas for a Pc, else in metres."""
        if not any(dv_m_s):
            return Strategy.NO_BURN
        gain = np.abs(plane_m - self.encounter.plane_miss_m)
        if (self.goal.pc or self.goal.leave_box) and self.encounters.own.terms.covariances:
            gain = gain / np.sqrt(np.maximum(np.diag(self.encounter.plane_covariance_m2), 1e-8))
        if gain[1] >= gain[0] or self.goal == Goal(radial_m=self.goal.radial_m):
            return Strategy.RADIAL
        return Strategy.CROSS_TRACK if abs(dv_m_s[1]) > 3 * math.hypot(dv_m_s[0], dv_m_s[2]) else Strategy.ALONG_TRACK

    def require_possible(self, burn: AssessedBurn) -> None:
        """Refuses a burn that cannot be made as it is described, which no operator's word can overrule."""
        constraints.require_thrust(self.spacecraft, burn.burn)
        for constraint, text in burn.violations:
            if constraint is Constraint.ATTITUDE:
                raise PlanningError(f"this satellite maneuvers by drag, and {text}")
        if any(violation.constraint is Constraint.AFTER_TCA for violation in burn.violations):
            spans_s = burn.burn.spans_s
            rest_s = self.spacecraft.min_rest_s
            rests = f", in {len(spans_s)} firings with a min_rest of {rest_s:.0f} s," if rest_s and spans_s[1:] else ""
            earlier = f"the lead time is to its middle, so give one of over {spans_s[-1][1]:.0f} s, or"
            way_out = earlier if burn.burn.duration_s < self.time_left_s else "that is more than is left, so give"
            raise PlanningError(
                f"the burn lasts {burn.burn.duration_s:.0f} s{rests} and would not be over by TCA; "
                f"{way_out} a shorter burn"
            )

    def select(self, burn: AssessedBurn, force: bool = False) -> BurnSelection:
        """`force` overrides the satellite's constraints. A burn that misses the goal gets the amber Pc as its goal."""
        when = f"the burn at {burn.epoch:%m-%d %H:%M}Z"
        if not burn.size_m_s:
            raise PlanningError("a burn of zero is no burn; decide watch or ignore instead")
        self.require_possible(burn)
        if burn.burn.start < self.now:
            raise PlanningError(
                f"{when} is already past" if burn.epoch < self.now else f"{when} would have begun by now"
            )
        violations = self.violations(np.array(burn.lead_s), np.array(burn.dv_m_s), Thrust.of(burn.burn))
        if violations and not force:
            reasons = "; ".join(violation.text for violation in violations)
            raise PlanningError(f"{when} is ruled out: {reasons}")
        return BurnSelection(
            object_id=self.analysis.assessment.primary.id,
            epoch=burn.epoch,
            dv_m_s=burn.dv_m_s,
            miss_m=burn.miss_m,
            pc=burn.pc,
            level=burn.level,
            goal=self.goal if burn.meets_goal else Goal(self.analysis.thresholds.amber),
            burn_error=self.burn_error,
            command_lead_s=self.spacecraft.command_lead_s + (burn.epoch - burn.burn.start).total_seconds(),
            as_of=self.now,
            duration_s=burn.burn.duration_s,
            firings_s=burn.burn.firings_s,
            dynamics=self.dynamics,
            air=burn.burn.air,
        )


def _checked(lead_s: Array) -> Array:
    if np.any(lead_s < 0):
        raise PlanningError("the lead time is negative, which puts the burn after TCA; give the time before TCA")
    if np.any(lead_s > LONGEST_LEAD_S):
        raise PlanningError("the lead time is over 30 days, where the model of a burn says nothing useful")
    return lead_s


def _miss_vector_m(encounter: Encounter) -> Array:
    return apply(encounter.plane_axes.mT, encounter.plane_miss_m)


def _consequences(effects: Sequence[Effect], worse: Sequence[Mask], index: int) -> tuple[EventAfterBurn, ...]:
    """Each event once, by the worst of its exposures."""
    every = [
        EventAfterBurn(
            exposure.event_id,
            exposure.name,
            exposure.tca,
            known(exposure.before.counted),
            known(counted[index]),
            Level(int(level[index])),
            bool(is_worse[index]),
            bool(reached[index]),
        )
        for (exposure, reached, counted, level), is_worse in zip(effects, worse, strict=True)
    ]
    worst = {event.event_id: event for event in sorted(every, key=lambda event: (event.level, event.pc or 0.0))}
    return tuple(sorted(worst.values(), key=lambda event: event.tca))
