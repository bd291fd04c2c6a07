"""Planning for both satellites of a formation: the partner copies a burn, stays passive, or burns alone."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from ccconsole.astro.burn import Burn
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.config.maneuver import SearchRequest
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.maneuvers.advice import advise
from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.screening.trajectory import utc
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import Partner, partner_of
from ccconsole.workspace.maneuvers.selection import recommended
from ccconsole.workspace.maneuvers.separation import propagated_for_separation, separations_after

_NO_DV = (0.0, 0.0, 0.0)


class FormationChoice(StrEnum):
    NEITHER = "no burn"
    COPIES = "partner copies"
    PASSIVE = "partner passive"
    CHEAPEST = "cheapest for both"
    ALONE = "partner alone"


@dataclass(frozen=True)
class FormationOption:
    way: FormationChoice
    own: AssessedBurn  # of zero, for a satellite that does not burn
    partner: AssessedBurn
    least_m: float  # the least separation, from the burn until a day after TCA
    least_at: datetime
    last_m: float  # the separation at the end of that
    too_close: bool

    @property
    def dv_m_s(self) -> float:
        return self.own.size_m_s + self.partner.size_m_s

    @property
    def regain_m_s(self) -> float:
        """The least that it takes to fly together again: the other satellite has to match the burn."""
        return abs(self.own.size_m_s - self.partner.size_m_s)

    @property
    def is_safe_for_partner(self) -> bool:
        harmed = any(event.level > Level.GREEN for event in self.partner.worsened)
        return self.partner.level is Level.GREEN and not (self.too_close or harmed)


@dataclass(frozen=True)
class FormationPlan:
    partner: Partner
    options: tuple[FormationOption, ...] = ()
    problem: str | None = None  # why there are none

    @property
    def with_the_burn(self) -> list[FormationOption]:
        return [option for option in self.options if option.way in (FormationChoice.COPIES, FormationChoice.PASSIVE)]


def cheapest(case: Case, planner: Planner, request: SearchRequest) -> Burn | None:
    """None where the primary needs no burn, or none is open to it."""
    best = recommended(case, planner, request).best
    return best.burn if best and best.size_m_s else None


def usual_plan(case: Case, planner: Planner) -> FormationPlan | None:
    """The ways to make the planned burn or, with none, the cheapest."""
    return plan_both(case, planner, case.planned or cheapest(case, planner, SearchRequest()), SearchRequest())


def plan_both(
    case: Case,
    planner: Planner,
    burn: Burn | None,
    request: SearchRequest | None = None,
) -> FormationPlan | None:
    """The ways to make the primary's burn, if it has one. None outside a formation.

    With a `request`, burns are also searched for where the partner would miss the goal.
    """
    if (partner := partner_of(case)) is None or planner.analysis.assessment.primary.id != case.assessment.primary.id:
        return None
    if partner.case is None:
        return FormationPlan(partner, problem=partner.basis)
    try:
        theirs = partner.case.planner(planner.now, planner.burn_error, planner.goal)
        theirs = replace(theirs, dynamics=planner.dynamics, duration_s=planner.duration_s)
        pair = _Pair(case, (planner, theirs), partner.formation.least_separation_m)
        idle = burn or Burn(min(planner.now, planner.epoch(planner.period_s)), _NO_DV)
        options = [pair.option(FormationChoice.NEITHER, idle, (False, False))]
        if burn:
            options += [
                pair.option(FormationChoice.COPIES, burn, (True, True)),
                pair.option(FormationChoice.PASSIVE, burn, (True, False)),
            ]
        if request is not None:
            options += _searched(pair, options, request)
    except PlanningError as error:
        return FormationPlan(partner, problem=str(error))
    return FormationPlan(partner, tuple(options))


@dataclass(frozen=True)
class _Pair:
    case: Case
    planners: tuple[Planner, Planner]
    least_separation_m: float
    _propagated: dict[tuple[int, Burn], PropagatedBurn] = field(default_factory=dict)

    def option(self, way: FormationChoice, burn: Burn, burning: tuple[bool, bool]) -> FormationOption:
        own, one = self._outcome(0, burn, burning[0])
        theirs, other = self._outcome(1, burn, burning[1])
        least_m, at_s, last_m = separations_after(burn, one, other)
        return FormationOption(way, own, theirs, least_m, utc(at_s), last_m, least_m < self.least_separation_m)

    def _outcome(self, place: int, burn: Burn, burns: bool) -> tuple[AssessedBurn, Ephemeris]:
        planner = self.planners[place]
        if place:  # the partner makes the same delta-v with its own thruster
            burn = planner.assess(Burn(burn.epoch, burn.dv_m_s)).burn
        if (place, burn) not in self._propagated:
            self._propagated[place, burn] = propagated_for_separation(self.case, planner, burn)
        propagated = self._propagated[place, burn]
        assessed = planner.assess(burn if burns else Burn(burn.epoch, _NO_DV))
        return assessed, propagated.burned if burns else propagated.coasting


def _searched(pair: _Pair, given: list[FormationOption], request: SearchRequest) -> list[FormationOption]:
    own, theirs = pair.planners
    found = []
    neither = given[0]
    copied = given[1] if len(given) > 1 else given[0]

    def offer(way: FormationChoice, planner: Planner, burning: tuple[bool, bool]) -> None:
        best = advise(planner, request).best
        if best and best.size_m_s:
            found.append(pair.option(way, best.burn, burning))

    if not copied.partner.meets_goal:
        encounters = replace(
            own.encounters, others=(*own.encounters.others, theirs.encounters.own, *theirs.encounters.others)
        )
        offer(FormationChoice.CHEAPEST, replace(own, encounters=encounters), (True, True))
    if not neither.partner.meets_goal and neither.own.level is Level.GREEN:
        offer(FormationChoice.ALONE, theirs, (False, True))
    return found
