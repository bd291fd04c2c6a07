"""The partner of an event's primary, and how it meets the same secondary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ccconsole.assessment.earth_fixed import orientation_warning
from ccconsole.assessment.records import Choices
from ccconsole.assessment.source import own_ephemeris_name
from ccconsole.astro.ephemeris import NotCovered
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.config.policy import Level
from ccconsole.config.spacecraft import Formation
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.formats.cdm.message import Message, Tracking
from ccconsole.maneuvers.formation import partners_message
from ccconsole.maneuvers.moved_messages import MovedMessages
from ccconsole.maneuvers.schedule import Schedules
from ccconsole.screening.changes import SAME_WITHIN_S
from ccconsole.screening.in_force import KnownEphemeris
from ccconsole.screening.trajectory import utc
from ccconsole.workspace.case import Case
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.screening import orbits

_MOST_NEAR = 100
_RADIUS_KEY = "Operator Hard Body Radius"


@dataclass(frozen=True)
class Partner:
    formation: Formation
    id: str
    name: str
    case: Case | None  # with the partner as the primary; None where there is no prediction
    basis: str  # what the prediction rests on, or why there is none

    @property
    def level(self) -> Level:
        return self.case.assessment.level if self.case else Level.UNKNOWN


def _news(case: Case) -> object:
    """It changes when anything does that `_find_partner` rests on, besides the case itself."""
    formation = case.config.formation_of(case.assessment.primary.id)
    tca_s = case.assessment.tca.timestamp()
    if formation is None or case.workspace is None:
        return None
    store = case.workspace.store
    view = case.workspace.view()
    near_s = tca_s - SAME_WITHIN_S, tca_s + SAME_WITHIN_S
    return [(view.ephemerides(id), store.events.of_object(id, *near_s, _MOST_NEAR)) for id in formation.satellites]


def partner_of(case: Case) -> Partner | None:
    """None outside a formation. It is the same object until there is news of the partner."""
    latest = _news(case)
    remembered: tuple[object, Partner | None] | None = case.memo.get("partner")
    if remembered is None or remembered[0] != latest:
        remembered = latest, _find_partner(case)
        case.memo["partner"] = remembered
    return remembered[1]


def _find_partner(case: Case) -> Partner | None:
    """By its ephemeris, or by an event of its own with this secondary, whichever is worse."""
    this = case.assessment
    formation = case.config.formation_of(this.primary.id)
    if formation is None or this.secondary.id in formation.satellites:
        return None
    (id,) = set(formation.satellites) - {this.primary.id}
    name = case.config.policy.known(id).name or id
    found = [
        Partner(
            formation,
            id,
            event.assessment.primary.name,
            open_case(case.workspace, case.workspace.view().on_schedule(event)),
            f"its own event, {event.id}",
        )
        for event in case.schedules.records.neighbours(id, this.tca - timedelta(seconds=SAME_WITHIN_S), this.tca)[0]
        if case.workspace and _is_twin(event, case) and event.assessment.primary.id == id
    ]
    try:
        message, basis = predicted(case, _operational(case, id))
        found.append(Partner(formation, id, message.objects[0].name, _case_of(message, case), basis))
    except UsageError as error:
        found = found or [Partner(formation, id, name, None, str(error))]
    return max(found, key=lambda partner: partner.case.assessment.severity if partner.case else ())


def _operational(case: Case, id: str) -> KnownEphemeris:
    """The one in force at TCA; else the newest, so that the error gives its span. Raises UsageError."""
    tca_s = case.assessment.tca.timestamp()
    listed = orbits.of_object(case.workspace, id, tca_s).ephemerides.get(id, []) if case.workspace else []
    operational = [ephemeris for ephemeris in listed if not ephemeris.origin.what_if]
    if not operational:
        what = (
            "only a what-if ephemeris for it; drop the operational one" if listed else "no ephemeris for it; drop one"
        )
        raise UsageError(f"there is {what} in the inbox")
    return (orbits.ephemerides_at(operational, tca_s) or operational)[0]


def predicted(case: Case, ephemeris: KnownEphemeris) -> tuple[Message, str]:
    """The message for the partner, and what it rests on. Raises UsageError, with the reason that there is none."""
    analysis = case.received
    id = ephemeris.object_id
    orbit = ephemeris.open()
    if analysis.encounter is None:
        raise UsageError("the message has no usable states")
    try:
        message = partners_message(analysis.message, analysis.encounter, id, orbit.name, orbit.ephemeris)
    except NotCovered as error:
        raise UsageError(f"{error}; send one that covers TCA") from None
    except LeavesOrbit as error:
        raise UsageError(f"the secondary cannot be propagated to it: {error}") from None
    known = case.config.policy.known(id)
    lacking = {
        "covariance": orbit.covariance_rtn(message.tca.timestamp()) is None,
        "radius": not (known.radius_m or known.radius_front_m),
    }
    borrowed = " and ".join(what for what, lacks in lacking.items() if lacks)
    basis = "its ephemeris" + (f", with the {borrowed} of {case.assessment.primary.name}" if borrowed else "")
    partner = replace(
        message.objects[0],
        ephemeris_name=own_ephemeris_name(ephemeris.origin.name, f"by {basis}", analysis.message),
        tracking=Tracking(last_observation=utc(ephemeris.origin.created_s)),
    )
    message = replace(message, objects=(partner, message.objects[1]))
    if warning := orientation_warning(analysis.message):
        basis += f"; {warning}"
    return _sized(message, case, known.radius_m or known.radius_front_m or 0.0), basis


def _sized(message: Message, case: Case, partner_m: float) -> Message:
    """The event's own radius carries over, also where the operator gave it or a reported Pc implies it."""
    hbr = case.assessment.hbr
    terms = case.analysis.terms
    own, other = message.objects
    if (whole_m := (terms and terms.implied_hbr_m) or (None if hbr.parts_m else hbr.metres)) is not None:
        other = replace(other, radius_m=max(whole_m - partner_m, 1e-3), radius_key=_RADIUS_KEY)
    elif hbr.parts_m and not hbr.guessed:
        own = replace(own, radius_m=hbr.parts_m[0], radius_key=_RADIUS_KEY)
    return replace(message, objects=(own, other), hbr_m=whole_m)


def _is_twin(event: Event, case: Case) -> bool:
    other = event.assessment
    this = case.assessment
    same_secondary = this.secondary.id in (other.primary.id, other.secondary.id)
    return same_secondary and abs((other.tca - this.tca).total_seconds()) < SAME_WITHIN_S


def _case_of(message: Message, case: Case) -> Case:
    """Among the partner's other events."""

    def neighbours(object_id: str, start: datetime, tca: datetime) -> tuple[Sequence[Event], int]:
        found, more = case.schedules.records.neighbours(object_id, start, tca)
        return [event for event in found if not _is_twin(event, case)], more

    given = case.event.choices
    choices = Choices(message.objects[0].id, None, given.method, given.span_s)
    alone = case.of_messages([message], None, case.config, choices)
    moved = MovedMessages(
        lambda update: case.schedules.messages.message_of(update) if update.serial else message, case.config.policy
    )
    records = case.schedules.records._replace(neighbours=neighbours)
    schedules = Schedules(records, moved, case.config.fleet, case.schedules.now)
    event = schedules.judged(replace(alone.event, id="partner"))
    return replace(alone, event=event, update=event.governing, schedules=schedules, workspace=case.workspace)
