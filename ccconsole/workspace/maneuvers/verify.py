"""Verifies a burn: propagates it with the full force model, and screens the new trajectory against the catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.cancellation import stage
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.events.burns import RECENT_BURNS, ScheduledBurn
from ccconsole.events.journal import BurnVerified, Finding
from ccconsole.formats.elements.records import ElementSet
from ccconsole.maneuvers.force_model import described, forces_on
from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.screening.changes import ApproachChange, ComparedApproach
from ccconsole.screening.companions import Companion
from ccconsole.screening.search import Screening
from ccconsole.workspace.case import Case
from ccconsole.workspace.decisions import stamp
from ccconsole.workspace.maneuvers.burn_screening import CompanionApproach, screen_burn
from ccconsole.workspace.maneuvers.formation import FormationPlan, plan_both

NEAR_PC_FACTOR = 2.0
NEAR_SHARE = 0.02


@dataclass(frozen=True)
class Verification:
    planner: Planner
    planned: AssessedBurn  # by the planner's dynamics
    two_body: AssessedBurn
    full_force: AssessedBurn
    contained: bool  # the message already contains the burn
    forces: str
    closure_m: float
    screening: Screening | None  # None without a catalogue
    approaches: tuple[ComparedApproach, ...]  # after the burn
    companions: tuple[CompanionApproach, ...]  # docked, in formation, or the satellite itself; they get no Pc
    with_messages: int  # approaches that are left to their events, whose messages are better than an element set
    warnings: tuple[str, ...]
    orbit_notes: tuple[str, ...]  # which orbits the screening used, and which it did not
    catalogue_is_stale: bool
    both: FormationPlan | None  # in a formation

    @property
    def changed(self) -> list[ComparedApproach]:
        return [approach for approach in self.approaches if approach.change is not ApproachChange.NO_WORSE]

    @property
    def risks(self) -> list[ComparedApproach]:
        return [approach for approach in self.changed if approach.after.level > Level.GREEN]

    @property
    def partner_in_doubt(self) -> bool:
        """Whether the partner cannot be judged, or is at risk in one of the two ways to make the burn."""
        if self.both is None:
            return any(companion.kind is Companion.FORMATION for companion in self.companions)
        ways = self.both.with_the_burn
        return not (ways and all(way.is_safe_for_partner for way in ways))

    @property
    def is_near_goal(self) -> bool:
        """The cheapest burn lies on the edge of its goal, so the least change in the forces can put it beyond."""
        goal = self.planner.goal
        planned = self.planned
        full_force = self.full_force
        if not planned.meets_goal or (
            goal.pc is not None and (full_force.pc_combined or 1.0) > NEAR_PC_FACTOR * goal.pc
        ):
            return False
        if goal.miss_m and abs(full_force.miss_m - planned.miss_m) > NEAR_SHARE * goal.miss_m:
            return False
        if goal.radial_m and abs(full_force.rtn_m[0] - planned.rtn_m[0]) > NEAR_SHARE * goal.radial_m:
            return False
        return not goal.leave_box

    @property
    def finding(self) -> Finding:
        if self.risks or any(event.level > Level.GREEN for event in self.full_force.worsened):
            return Finding.NEW_RISK
        if self.full_force.level > Level.GREEN:
            return Finding.NOT_GREEN
        if self.full_force.ruled_out:
            return Finding.RULED_OUT
        if not (self.full_force.meets_goal or self.is_near_goal):
            return Finding.MISSES_GOAL
        if self.partner_in_doubt:
            return Finding.PARTNER
        if self.screening is None:
            return Finding.NOT_SCREENED
        return Finding.STALE if self.catalogue_is_stale else Finding.CLEAR


def propagated_burn(case: Case, planner: Planner, burn: Burn, others: bool = True) -> PropagatedBurn:
    forces = forces_on(planner.analysis.assessment.primary.id, case.config, planner.encounters.tca)
    return PropagatedBurn(planner, burn, forces, case.config.verification.span_s, others)


def verify(
    case: Case,
    planner: Planner,
    burn: Burn,
    sets: Sequence[ElementSet] | None,
    now: datetime,
) -> Verification:
    """Without `sets`, the catalogue is the workspace's. Raises PlanningError, UsageError and Cancelled."""
    propagated = propagated_burn(case, planner, burn)
    with stage("propagating"):
        full_force = propagated.full_force()
    with stage("screening"):
        screened = screen_burn(case, planner, propagated, sets, now)
    with stage("propagating the formation"):
        both = plan_both(case, planner, burn)
    return Verification(
        planner=planner,
        planned=propagated.modelled(planner.dynamics),
        two_body=propagated.modelled(Dynamics.TWO_BODY),
        full_force=full_force,
        contained=propagated.is_contained,
        forces=described(propagated.forces),
        closure_m=propagated.closure_m,
        screening=screened.search,
        approaches=screened.approaches,
        companions=screened.companions,
        with_messages=screened.with_messages,
        warnings=screened.warnings,
        orbit_notes=screened.notes,
        catalogue_is_stale=screened.is_stale,
        both=both,
    )


def record_verification(case: Case, found: Verification, order: ScheduledBurn | None) -> None:
    """Put the finding in the journal, unless it is for a file, or for another radius, method or goal than stands.

    `order` is None for a burn that is only tried. Such a burn takes its finding along if it is then selected.
    """
    workspace = case.workspace
    event = case.event
    planner = found.planner
    if workspace is None or not event.id or not case.is_governing or event.choices != workspace.event(event.id).choices:
        return
    if order is None and case.planned == found.planned.burn:
        order = event.order
    if order and (planner.goal, planner.burn_error) != (order.goal, order.selection.burn_error):
        return
    try:
        selection = order.selection if order else planner.select(found.planned, force=True)
    except PlanningError:  # it is past, so it can never be selected
        return
    since = (order.recorded if order else planner.now) - RECENT_BURNS
    changes = (burn.last_change for burn in case.schedules.records.burns(selection.object_id, since))
    entry = BurnVerified(
        selection,
        found.finding,
        event.governing.content_key,
        max(changes, default=0),
        burn_id=order.id if order else None,
        **stamp(workspace, event),
    )
    workspace.record(order.place if order else event.place, entry)
