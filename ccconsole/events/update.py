"""One message of an event, and the rules that compare it with the others."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ccconsole.assessment.records import Assessment, Method
from ccconsole.assessment.source import SourceKind
from ccconsole.config.policy import Level
from ccconsole.events.burns import (
    MessageOnSchedule,
)

CURRENT_WITHIN = timedelta(hours=24)


@dataclass(frozen=True, slots=True)
class Update:
    """One message of an event."""

    serial: int  # grows with arrival
    header_key: str
    content_key: str
    assessment: Assessment  # as it counts: on the worst of the orbits that may be flown
    on_schedule: MessageOnSchedule | None = None  # None where no burn bears on it, or a newer message supersedes it
    borrowed_from: tuple[int, str] | None = None  # a message's serial number, and whose covariance it lends

    @property
    def received(self) -> Assessment:
        return self.on_schedule.received if self.on_schedule else self.assessment

    @property
    def scheduled(self) -> Assessment:
        """With the schedules flown as intended."""
        return self.on_schedule.scheduled if self.on_schedule else self.assessment

    @property
    def awaits_confirmation(self) -> bool:
        """Whether its orbit is no longer flown, while it still counts as received."""
        return bool(self.on_schedule and self.on_schedule.awaiting)

    @property
    def redated(self) -> datetime | None:
        """For a postdated message, the time of its arrival, which stands in for its creation date."""
        return self.assessment.created if self.assessment.source.postdated else None

    def dated(self, fresh: Assessment) -> Assessment:
        """Another assessment of its message, which knows only the message's own date."""
        return replace(fresh, created=self.redated, source=self.assessment.source) if self.redated else fresh

    @property
    def awaits_velocities(self) -> bool:
        """Whether it is a short notice to which the catalogue can give a Pc."""
        this = self.assessment
        has_sigmas = bool(this.primary.sigmas_m and this.secondary.sigmas_m)
        return has_sigmas and this.primary.state is None and this.source.is_received

    @property
    def is_hypothetical(self) -> bool:
        """Whether it is a what-if that contains no known burn, so that it says nothing about the scheduled orbit."""
        return self.assessment.source.what_if and not (self.on_schedule and self.on_schedule.tied_to)


def is_operational(update: Update) -> bool:
    return not update.assessment.source.what_if


def can_supersede(update: Update) -> bool:
    return is_operational(update) and not update.redated


def is_corrected(postdated: Update, updates: Sequence[Update]) -> bool:
    """Whether its source has made a message since it arrived."""
    this = postdated.assessment
    later = (update.assessment for update in updates if update.assessment.created > this.created)
    return any(other.source.is_rightly_dated_form_of(this.source) for other in later)


def is_outweighed(this: Assessment, full_message: datetime) -> bool:
    """Whether it is weak evidence, and under 24 h newer than a full CDM. Screening is as old as its newer orbit."""
    if not this.source.is_screening:
        return not this.firm and this.created - full_message < CURRENT_WITHIN
    epochs = [item.observed[1] for item in (this.primary, this.secondary) if item.observed]
    return min(max(epochs, default=this.created), this.created) - full_message < CURRENT_WITHIN


def has_full_pc(assessment: Assessment) -> bool:
    return assessment.pc_method not in (None, Method.BOUND, Method.REPORTED)


def lender_for(update: Update, updates: Sequence[Update]) -> Update | None:
    """Where a message lacks one covariance: the event's latest CDM that has both."""
    this = update.assessment
    if this.plane is None or (this.primary.sigmas_m is None) == (this.secondary.sigmas_m is None):
        return None
    full = (other for other in reversed(updates) if other.assessment.pc_2d is not None)
    return next((other for other in full if other.assessment.source.is_received), None)


def is_recent(update: Update, updates: Sequence[Update]) -> bool:
    """Whether it is within 24 h of the newest CDM or, with no CDM, of the newest update.

    A result on the operator's own ephemeris has the age of the CDM that supplied its secondary.
    """
    updates = list(filter(can_supersede, updates)) or updates  # a what-if or a wrong date makes nothing stale
    received = [update.assessment for update in updates if update.assessment.source.is_received]
    source = update.assessment.source
    dated = update.assessment.created
    if source.kind is SourceKind.OWN_EPHEMERIS:
        under = (assessment.created for assessment in received if assessment.source.originator == source.originator)
        dated = max((created for created in under if created <= dated), default=dated)
    return (received[-1] if received else updates[-1].assessment).created - dated <= CURRENT_WITHIN


def rank(assessment: Assessment) -> tuple[Level, float, float, int]:
    return *assessment.severity, assessment.hbr.metres, len(assessment.flags)


def preference(copy: Assessment) -> tuple[object, ...]:
    """Among the copies of one message: a notice that has a Pc, then one that states a radius, then the worst."""
    return copy.source.is_short_form, not copy.hbr.guessed, *rank(copy)


def worst_of(updates: Iterable[Update]) -> Update:
    return max(updates, key=lambda update: (*update.assessment.severity, update.assessment.created, update.content_key))
