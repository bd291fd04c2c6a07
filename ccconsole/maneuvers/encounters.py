"""All the encounters that a burn of one satellite changes, their combined Pc, and how far a burn is from a goal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import Codes, Estimator, LevelRule, Risk, RiskRules, assess_risk
from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.burn import Burn
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.cancellation import checkpoint
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.displacement import IMPULSIVE, MovedEncounter, Thrust, apply_burn
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.integral import accrual
from ccconsole.probability.window import half_window_s, is_slow

HOPELESS = 50.0  # the shortfall of a burn whose Pc is not available
_BLOCKED = 0.5  # the least shortfall of a burn that leaves a level raised by anything but a probability
_FLOOR = 1e-6  # of the target; a lower Pc is no better for the search
_NOTEWORTHY = 1e-9
_NO_DV_M_S = 1e-9
_GEOMETRY_WEIGHT = 5.0  # puts a distance's shortfall on about the scale of sigmas
_NOT_A_PC = (LevelRule.MISS, LevelRule.RADIAL, LevelRule.BOX, LevelRule.UNTRUSTED)


@dataclass(frozen=True, eq=False)
class Exposure:
    """One encounter of the satellite, as one message describes it, with any burns that were added to it."""

    event_id: str
    secondary_id: str
    name: str
    tca: datetime
    encounter: Encounter
    terms: RiskRules
    group: str  # exposures of one group describe the same risk, so the worst of them counts, and not their sum
    screened: bool = False  # it rests on an element set, whose maximum Pc only kilometres of miss would lower
    stated: "Exposure | None" = None  # as the message has it, where burns have been added since
    added: tuple[Burn, ...] = ()  # those burns; one that is taken out is added as its reverse

    @property
    def as_stated(self) -> "Exposure":
        return self.stated or self

    @cached_property
    def before(self) -> Risk:
        checkpoint()
        return assess_risk(self.encounter, self.terms)

    @cached_property
    def _accrual(self) -> tuple[Array, Array]:
        if not (is_slow(self.encounter) and self.before.method.item() in (Method.THREE_D, Method.MONTE_CARLO)):
            return np.zeros(1), np.zeros(1)
        return accrual(self.encounter, self.terms.hbr_m, self.terms.recipe.span_s)

    def spent(self, lead_s: Array) -> Array:
        """The part of a slow encounter's Pc that has built up before a burn, and that the burn cannot take back."""
        return np.asarray(np.interp(-lead_s, *self._accrual, left=0.0))

    def apply(self, lead_s: Array, dv_m_s: Array, burn_error: float, thrust: Thrust = IMPULSIVE) -> MovedEncounter:
        checkpoint()
        try:
            return apply_burn(self.encounter, lead_s, dv_m_s, burn_error, thrust, self.tca.timestamp())
        except LeavesOrbit as error:
            raise PlanningError(f"the burn is too large: {error}; the delta-v is in m/s") from None

    def after(self, burn: Burn, burn_error: float) -> "Exposure":
        """With one more burn in the primary's orbit."""
        if burn.start >= self.tca:
            return self
        burned = self.apply(np.array(burn.lead_s(self.tca)), np.array(burn.dv_m_s), burn_error, Thrust.of(burn))
        tca = self.tca + timedelta(seconds=float(burned.tca_shift_s))
        added = (*self.added, burn)
        return replace(self, encounter=burned.encounter, tca=tca, stated=self.as_stated, added=added)

    def by(self, method: Method) -> "Exposure":
        return replace(self, terms=replace(self.terms, recipe=replace(self.terms.recipe, method=method)))


class Effect(NamedTuple):
    """What burns do to one exposure. Where a burn comes after it, the values are those without one."""

    exposure: Exposure
    reached: Mask
    counted: Array
    level: Codes

    @property
    def worse(self) -> Mask:
        """A higher level, or a Pc that doubles and is no longer negligible."""
        before = self.exposure.before
        risen = (self.counted > 2.0 * before.counted) & (self.counted > _NOTEWORTHY)
        return np.asarray(self.reached & (risen | (self.level > before.level)))


class Verdict(NamedTuple):
    burned: MovedEncounter
    risk: Risk  # of the event's own message
    combined: Array  # NaN where a Pc that should be part of it is not available
    shortfall: Array  # how far from the goal, in about sigmas; it is met at zero or less
    effects: list[Effect]


@dataclass(frozen=True)
class EncounterSet:
    tca: datetime  # what lead times are counted from
    own: Exposure
    burn_error: float
    others: tuple[Exposure, ...] = ()  # the event's other sources, and the satellite's other events
    burns: tuple[Burn, ...] = ()  # the satellite's other burns, which every exposure already contains

    def apply(self, lead_s: Array, dv_m_s: Array, thrust: Thrust = IMPULSIVE) -> MovedEncounter:
        shift_s = (self.own.tca - self.tca).total_seconds()
        burned = self.own.apply(np.maximum(lead_s + shift_s, 0.0), dv_m_s, self.burn_error, thrust)
        return MovedEncounter(burned.encounter, burned.tca_shift_s + shift_s)

    def judge(
        self,
        lead_s: Array,
        dv_m_s: Array,
        goal: Goal,
        rough: bool = False,
        estimator: Estimator | None = None,
        thrust: Thrust = IMPULSIVE,
    ) -> Verdict:
        """Burns against a goal. The combined Pc is 1 - prod(1 - Pc) over the events after the burn.

        Another event with only a bound, a screening result or no covariance has no Pc to add; its level must not rise.
        """
        burned = self.apply(lead_s, dv_m_s, thrust)
        risk = assess_risk(burned.encounter, self.own.terms, rough, estimator=estimator)
        shortfall = _geometry_shortfall(burned.encounter, self.own.terms, goal)
        groups = {self.own.group: np.where(np.isnan(risk.pc), np.nan, np.maximum(risk.counted, self.own.spent(lead_s)))}
        blocked = _is_blocked(risk) & (goal.pc is not None)
        effects = []
        for other in self.others:
            own_event = other.event_id == self.own.event_id
            other_lead_s = lead_s + (other.tca - self.tca).total_seconds()
            reached = np.broadcast_to((other_lead_s + thrust.firings.before_s > 0) | own_event, shortfall.shape)
            if reached.any() and dv_m_s.any():
                encounter = other.apply(other_lead_s, dv_m_s, self.burn_error, thrust).encounter
                after = assess_risk(encounter, other.terms, rough, estimator=estimator)
            else:
                encounter = other.encounter
                after = other.before
            counted = np.broadcast_to(after.counted, reached.shape)
            effects.append(Effect(other, reached, counted, np.broadcast_to(after.level, reached.shape)))
            if own_event:
                shortfall = np.maximum(shortfall, _geometry_shortfall(encounter, other.terms, goal))
            counts = own_event or (other.terms.covariances == 2 and not other.screened)
            if counts:
                left = np.where(reached, np.maximum(after.counted, other.spent(other_lead_s)), 0.0)
                groups[other.group] = np.maximum(groups.get(other.group, 0.0), left)
            if counts and goal.pc is not None:
                blocked = blocked | (reached & _is_blocked(after))
            elif not own_event:
                blocked = blocked | (reached & (after.level > other.before.level))
        combined = np.zeros(shortfall.shape)
        for pc in groups.values():
            combined = combined + pc * (1.0 - combined)
        if goal.pc is not None:
            by_pc = _sigmas(np.array(goal.pc)) - _sigmas(np.maximum(combined, _FLOOR * goal.pc))
            shortfall = np.maximum(shortfall, np.nan_to_num(by_pc, nan=HOPELESS))
        return Verdict(burned, risk, combined, np.where(blocked, np.maximum(shortfall, _BLOCKED), shortfall), effects)

    def by(self, method: Method) -> "EncounterSet":
        return replace(self, own=self.own.by(method), others=tuple(exposure.by(method) for exposure in self.others))


def contained_burns(flown: Sequence[Burn], added: Sequence[Burn]) -> list[Burn]:
    """The burns of an orbit before others were added: those flown, less those added, plus those taken out.

    Where only a part of a burn was added, the rest is one burn, with the same timing.
    """
    by_timing: dict[Burn, Array] = {}
    for burn in (*flown, *(burn.reversed() for burn in added)):
        timing = burn.scaled(0.0)
        by_timing[timing] = by_timing.get(timing, 0.0) + np.array(burn.dv_m_s)
    contained = (replace(timing, dv_m_s=tuple(dv_m_s.tolist())) for timing, dv_m_s in by_timing.items())
    return [burn for burn in contained if burn.size_m_s > _NO_DV_M_S]


def _sigmas(pc: Array) -> Array:
    """A Pc as a distance in sigmas. That grows about linearly with the miss, which suits a root finder."""
    return np.asarray(np.sqrt(1.0 - 2.0 * np.log(np.clip(pc, 1e-300, 1.0))))


def _is_blocked(risk: Risk) -> Mask:
    """Where the level is raised by a rule other than a probability, so that a low Pc does not make it green."""
    return np.isin(risk.rule, _NOT_A_PC) & (risk.level > Level.GREEN)


def _geometry_shortfall(encounter: Encounter, terms: RiskRules, goal: Goal) -> Array:
    """The shortfall of the goal's distances: that of the distance of which the smallest fraction is reached."""
    reached = np.full(encounter.miss_m.shape, 3.0)
    if goal.miss_m:
        reached = np.minimum(reached, encounter.miss_m / goal.miss_m)
    if goal.radial_m:
        reached = np.minimum(reached, np.abs(encounter.rtn_m[..., 0]) / goal.radial_m)
    if goal.leave_box:
        half_box_m = terms.limits.box_sigmas * encounter.rtn_sigmas_m + terms.limits.box_margin_m
        reached = np.minimum(reached, (np.abs(encounter.rtn_m) / np.maximum(half_box_m, 1e-3)).max(axis=-1))
    return np.asarray(_GEOMETRY_WEIGHT * (1.0 - reached))


def without_overlaps(exposures: Sequence[Exposure]) -> list[Exposure]:
    """Slow events of one pair whose windows overlap become one group, so that the shared time counts once.

    The group gains an exposure whose window covers all of theirs. The given exposures keep their places.
    """
    slow = sorted(
        (exposure for exposure in exposures if is_slow(exposure.encounter)),
        key=lambda exposure: (exposure.secondary_id, exposure.tca),
    )
    runs: list[list[Exposure]] = []
    for _, members in groupby(slow, key=lambda exposure: exposure.secondary_id):
        runs.append([])
        for exposure in members:
            if runs[-1] and (exposure.tca - runs[-1][0].tca).total_seconds() >= _half_s(exposure) + _half_s(
                runs[-1][0]
            ):
                runs.append([])
            runs[-1].append(exposure)
    renamed = {}
    covers = []
    for run in (run for run in runs if len({exposure.group for exposure in run}) > 1):
        renamed.update({exposure.group: run[0].group for exposure in run})
        middle = run[len(run) // 2]
        span_s = max(abs((exposure.tca - middle.tca).total_seconds()) + _half_s(exposure) for exposure in run)
        covers.append(replace(middle, terms=replace(middle.terms, recipe=replace(middle.terms.recipe, span_s=span_s))))
    return [replace(exposure, group=renamed.get(exposure.group, exposure.group)) for exposure in (*exposures, *covers)]


def _half_s(exposure: Exposure) -> float:
    return float(half_window_s(exposure.encounter, exposure.terms.recipe.span_s))
