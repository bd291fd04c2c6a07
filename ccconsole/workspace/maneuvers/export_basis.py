"""What the export of a burn is built on: a message's state or the operator's ephemeris, and the burns that it lacks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ccconsole.assessment.source import SourceKind, ephemeris_key
from ccconsole.astro.burn import Burn
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import Forces
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError, UsageError
from ccconsole.events.burns import RECENT_BURNS, BurnInMessage, Evidence, ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState
from ccconsole.events.update import Update
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.containment import NO_DV, SETTLED_AFTER
from ccconsole.maneuvers.encounters import Exposure
from ccconsole.maneuvers.ephemeris_burns import contains_burn
from ccconsole.maneuvers.exposures import SatelliteEvents
from ccconsole.maneuvers.force_model import forces_on
from ccconsole.maneuvers.full_force import BEFORE_S, firings_of
from ccconsole.maneuvers.intended_orbit import FlownBurn, IntendedOrbit, KnownOrbit
from ccconsole.maneuvers.possible_orbits import Outlook, flown_dvs
from ccconsole.maneuvers.schedule import Schedules
from ccconsole.screening.trajectory import EphemerisOrigin, utc
from ccconsole.workspace import schedule
from ccconsole.workspace.case import Case
from ccconsole.workspace.screening import orbits
from ccconsole.workspace.workspace import Workspace

OLDEST_MESSAGE = timedelta(days=14)  # from its TCA to a burn that is built on it
_MARGIN_S = 420.0  # an ephemeris must reach this far beyond TCA, to leave an OCM its extra states
NO_ORBIT = (
    f"no ephemeris of the satellite covers the burn, and it has no message with states from the {OLDEST_MESSAGE.days} "
    "days before; put its ephemeris in the inbox"
)


@dataclass(frozen=True)
class ExportBasis:
    order: ScheduledBurn
    config: Config
    known: KnownOrbit
    flown: dict[ScheduledBurn, Burn]  # the satellite's burns, each as it is expected to be flown
    source: str  # in words
    now: datetime
    warnings: tuple[str, ...] = ()
    exposure: Exposure | None = None  # the encounter in the message that is used, or that goes with the ephemeris
    has_covariance: bool = False  # whether that message gives the satellite one

    @property
    def burn(self) -> Burn:
        return next(burn for scheduled, burn in self.flown.items() if scheduled.id == self.order.id)

    @property
    def needed(self) -> datetime:
        """The orbit must reach beyond this: the burn's end, or the TCA that follows it."""
        return max(self.burn.end, self.exposure.as_stated.tca) if self.exposure else self.burn.end

    @property
    def spacecraft(self) -> Spacecraft:
        return self.config.fleet.get(self.order.object_id, Spacecraft())

    @property
    def forces(self) -> Forces:
        """Raises UsageError."""
        return forces_on(self.order.object_id, self.config, utc(self.known.epoch_s))

    def orbit(self, start_s: float, end_s: float, as_state: bool = False) -> IntendedOrbit:
        """With `as_state`, only one state of an ephemeris is used, as an OPM would give it."""
        known = replace(self.known, ephemeris=None) if as_state else self.known
        flown = [FlownBurn(burn, scheduled.selection.burn_error) for scheduled, burn in self.flown.items()]
        forces = self.forces
        try:
            return IntendedOrbit(known, flown, self.spacecraft, forces, (start_s, end_s))
        except PlanningError:
            if known.ephemeris is None:
                raise
        # Our drag may bring down a satellite that the ephemeris keeps up. A burn's effect hardly depends on drag.
        airless = replace(forces, spacecraft=replace(forces.spacecraft, drag_coefficient=0.0))
        return IntendedOrbit(known, flown, self.spacecraft, airless, (start_s, end_s))

    def burns_in(self, start_s: float, end_s: float) -> list[ScheduledBurn]:
        """Those that an ephemeris of this span is known to contain. Of an earlier one, the orbit may only show what
        really happened."""
        added = {burn.epoch for burn in self.known.lacking}
        return [
            scheduled
            for scheduled, burn in self.flown.items()
            if burn.start.timestamp() < end_s
            and (burn.end.timestamp() >= start_s or burn.epoch in added or scheduled.achieved_m_s or scheduled.tracking)
        ]


def basis_for(
    workspace: Workspace, order: ScheduledBurn, case: Case | None, on_ephemeris_first: bool
) -> ExportBasis | None:
    """`case` is the burn on its event, or on one that follows it. None where no orbit of the satellite is known."""
    if order.is_short:
        raise UsageError(f"{order.tracking_text}; first mark the burn as failed, or give the delta-v that it achieved")
    by_message = basis_of_case(case) if case else _on_earlier_message(workspace, order)
    if case and not on_ephemeris_first:
        return by_message
    needed = max(by_message.needed if by_message else order.burn.end, workspace.now())
    known = orbits.of_object(workspace, order.object_id, needed.timestamp()).ephemerides.get(order.object_id, [])
    operational = [ephemeris for ephemeris in known if not ephemeris.origin.what_if]
    for in_force in orbits.ephemerides_at(operational, needed.timestamp()):
        if stretch := _stretch(in_force.open().ephemeris, needed.timestamp()):
            basis = _on_ephemeris(workspace, order, stretch, in_force.origin, case.event if case else None)
            if by_message is None:
                return basis
            return replace(basis, exposure=by_message.exposure, has_covariance=by_message.has_covariance)
    if by_message and operational and operational[0].end_s > workspace.now().timestamp():
        name = operational[0].origin.name
        unused = f"your ephemeris {name} is not used: it does not cover the minutes around {needed:%m-%d %H:%M}Z"
        return replace(by_message, warnings=(unused, *by_message.warnings))
    return by_message


def basis_of_case(case: Case) -> ExportBasis:
    """On the message by which the case's burn is judged. It raises what `Case.selected` raises."""
    case.selected()
    assert case.review and case.review.update
    return _on_message(case.schedules, case.config, case.review.order, case.event, case.review.update)


def _on_message(
    schedules: Schedules, config: Config, order: ScheduledBurn, event: Event, update: Update
) -> ExportBasis:
    """The orbit on which the planner judges the event. The burn may come after its TCA."""
    now = schedules.now
    since = min(now, order.burn.start, update.received.tca)
    # The planner takes a burn that was not commanded in time both ways, but a file shows one.
    outcomes = schedules.outcomes(event, update, Outlook.INTENDED, now)
    lapsed = [outcome.burn.id for outcome in outcomes if outcome.burn.is_lapsed(now) and not outcome.content.is_real]
    events = SatelliteEvents(schedules, event, order.object_id, since, now, Outlook.INTENDED, lapsed)
    exposure = events.encounters(update, 0.0, lambda _: False)[0].own
    stated = exposure.as_stated
    flown = _flown(schedules, order, min([since, *(burn.epoch for burn in exposure.added)]))
    later = [burn for scheduled, burn in flown.items() if scheduled.id in lapsed or burn.epoch >= update.received.tca]
    body = stated.encounter.primary
    doubts = {outcome.burn.id for outcome in outcomes if not outcome.content.is_known}
    message = update.received
    return ExportBasis(
        order,
        config,
        KnownOrbit(stated.tca.timestamp(), body.r_m, body.v_m_s, (*exposure.added, *later)),
        flown,
        f"the state at TCA in the message of {message.source}, {message.created:%Y-%m-%d %H:%M}Z",
        now,
        (
            *(f"it is not known whether the message contains {burn.id}" for burn in flown if burn.id in doubts),
            *_left_out(schedules, order, since),
        ),
        exposure,
        events.analysis(update).assessment.primary.sigmas_m is not None,
    )


def _on_earlier_message(workspace: Workspace, order: ScheduledBurn) -> ExportBasis | None:
    """For a burn that no event follows: the newest message of the events before it."""
    events = schedule.events_after(workspace, order.object_id, order.burn.start - OLDEST_MESSAGE)
    usable = [(event, update) for event in events for update in event.planned_on if update.received.plane]

    def rank(found: tuple[Event, Update]) -> tuple[bool, bool, datetime]:
        message = found[1].received
        return not message.source.is_screening, not message.source.what_if, message.created

    if not usable:
        return None
    return _on_message(workspace.view().schedules, workspace.config, order, *max(usable, key=rank))


def _on_ephemeris(
    workspace: Workspace, order: ScheduledBurn, ephemeris: Ephemeris, origin: EphemerisOrigin, event: Event | None
) -> ExportBasis:
    """`event` may show which burns the ephemeris contains."""
    schedules = workspace.view().schedules
    created = utc(origin.created_s)
    since = min(utc(ephemeris.start_s), created, order.burn.start)
    flown = _flown(schedules, order, since)
    epoch_s = min(max(order.burn.start.timestamp() - BEFORE_S, ephemeris.start_s), ephemeris.end_s)
    r_m, v_m_s = ephemeris.states(epoch_s)
    source = f"the operator's ephemeris {origin.name} of {created:%Y-%m-%d %H:%M}Z"
    known = KnownOrbit(epoch_s, r_m, v_m_s, (), ephemeris)
    basis = ExportBasis(order, workspace.config, known, flown, source, schedules.now)
    stated = _stated_contents(schedules, order.object_id, origin, event) if event else {}
    lacking = []
    warnings = list(_left_out(schedules, order, since))
    for burn in schedules.burns(order.object_id, since - SETTLED_AFTER):
        if burn.burn.start.timestamp() >= ephemeris.end_s:
            continue
        contained_m_s, doubt = _contained(basis, burn, stated.get(burn.id), created)
        flown_m_s = flown[burn].dv_m_s if burn in flown else NO_DV
        if contained_m_s is not None and contained_m_s != flown_m_s:
            along, normal, conormal = (part - other for part, other in zip(flown_m_s, contained_m_s, strict=True))
            lacking.append(replace(burn.burn, dv_m_s=(along, normal, conormal)))
        if doubt:
            warnings.append(doubt)
    return replace(basis, known=replace(basis.known, lacking=tuple(lacking)), warnings=tuple(warnings))


def _flown(schedules: Schedules, order: ScheduledBurn, since: datetime) -> dict[ScheduledBurn, Burn]:
    """Another burn whose epoch has passed without a command is taken as not flown."""
    now = schedules.now
    flown = {}
    for burn in schedules.burns(order.object_id, since - RECENT_BURNS):
        dv_m_s = flown_dvs(burn, now, Outlook.INTENDED)[0]
        if dv_m_s != NO_DV and (burn.id == order.id or not _was_missed(burn, now)):
            flown[burn] = replace(burn.burn, dv_m_s=dv_m_s)
    return flown


def _was_missed(burn: ScheduledBurn, now: datetime) -> bool:
    return burn.is_lapsed(now) and burn.burn.start <= now


def _left_out(schedules: Schedules, order: ScheduledBurn, since: datetime) -> Iterator[str]:
    for burn in schedules.burns(order.object_id, since - SETTLED_AFTER):
        if burn.id != order.id and _was_missed(burn, schedules.now):
            yield f"{burn.id} is left out, since it is past and was never commanded"


def _stretch(ephemeris: Ephemeris, time_s: float) -> Ephemeris | None:
    """Its part without gaps around this time."""
    for start_s, end_s in ephemeris.spans_s:
        if start_s + _MARGIN_S <= time_s <= end_s - _MARGIN_S:
            return Ephemeris(segment for segment in ephemeris.segments if start_s <= segment.start_s <= end_s)
    return None


def _stated_contents(
    schedules: Schedules, satellite_id: str, origin: EphemerisOrigin, event: Event
) -> dict[str, BurnInMessage]:
    """What the schedule has found in the event's newest result on this ephemeris."""
    for update in reversed(event.updates):
        message = update.received
        own = message.primary if message.primary.id == satellite_id else message.secondary
        if (
            message.source.kind is SourceKind.OWN_EPHEMERIS
            and ephemeris_key(own.ephemeris_name or "") == ephemeris_key(origin.name)
            and own.observed
            and abs(own.observed[1].timestamp() - origin.created_s) < 1.0
        ):
            outcomes = schedules.outcomes(event, update, Outlook.INTENDED, schedules.now)
            return {outcome.burn.id: outcome.content for outcome in outcomes if outcome.content.is_known}
    return {}


def _contained(
    basis: ExportBasis, burn: ScheduledBurn, stated: BurnInMessage | None, created: datetime
) -> tuple[Vector | None, str | None]:
    """The delta-v that the ephemeris has of a burn, or None for whatever was flown; and a warning if that is a guess.

    An operational ephemeris is the orbit as it was intended when it was made, with no avoidance burn that is only
    planned.
    """
    ephemeris = basis.known.ephemeris
    assert ephemeris is not None
    if stated and stated.evidence in (Evidence.ANSWER, Evidence.STATE):
        return stated.dvs_m_s[0], None
    if (seen := contains_burn(ephemeris, firings_of(basis.spacecraft, burn.burn), basis.forces)) is not None:
        return burn.burn.dv_m_s if seen else NO_DV, None
    if stated and stated.evidence is not Evidence.TRUSTED:
        return stated.dvs_m_s[0], None
    if burn.burn.end.timestamp() <= min(ephemeris.start_s, created.timestamp()):
        return None, None
    was_scheduled = (burn.is_configured or burn.recorded < created) and (
        burn.is_live or (burn.changed or created) > created
    )
    if not was_scheduled and (burn.is_selected or not burn.is_live):
        return NO_DV, None
    was_intended = was_scheduled and not (burn.is_selected and burn.state is BurnState.PLANNED)
    taken = "contain" if was_intended else "lack"
    doubt = f"your ephemeris does not show clearly whether it contains {burn.id}, and is taken to {taken} it"
    return burn.burn.dv_m_s if was_intended else NO_DV, doubt
