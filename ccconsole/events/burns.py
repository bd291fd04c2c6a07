"""The burns of a satellite's schedule, as the journal records them and as tracking shows them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple, assert_never

from ccconsole.assessment.records import Assessment
from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.events.journal import (
    BurnAdded,
    BurnEntry,
    BurnExported,
    BurnMarked,
    BurnPurpose,
    BurnSelection,
    BurnState,
    BurnUnconfigured,
    BurnVerified,
    ContainmentAnswered,
    Decided,
    GoalSet,
    JournalEntry,
)
from ccconsole.formats.values import Vector

BEGINNING = datetime.fromtimestamp(0, UTC)  # before any burn
RECENT_BURNS = timedelta(days=3)  # how far back a schedule is shown, and a burn is checked against the others

_REVERSED_SHARE = -0.25  # above this, drag is the more likely cause


class TrackingFinding(StrEnum):
    CONFIRMED = "confirmed"
    PARTIAL = "partial"
    ABSENT = "absent"


@dataclass(frozen=True, slots=True)
class BurnTracking:
    """What one message that rests on tracking shows of a burn."""

    finding: TrackingFinding
    dv_m_s: Vector  # delivered
    message_id: str | None
    created: datetime
    dated: datetime  # its last observation, or the start of its ephemeris
    settled: bool  # the tracking ends over 24 h after the burn, so the orbit determination cannot be lagging


class Outdated(StrEnum):
    """What has changed since a verification."""

    SCHEDULE = "the schedule has changed"
    MESSAGE = "another message sets the level"


class JournalPlace(NamedTuple):
    """Where a burn's entries are kept: at its event's pair and TCA, or at its satellite's id and its epoch."""

    key: str
    time_s: float
    event_id: str | None = None


@dataclass(frozen=True, slots=True)
class ScheduledBurn:
    """A recorded burn, and what has become of it."""

    selection: BurnSelection
    entry: Decided | BurnAdded  # the act that recorded it
    place: JournalPlace
    goal: Goal  # in force now
    state: BurnState = BurnState.PLANNED
    achieved_m_s: Vector | None = None  # as the operator gave it
    changed: datetime | None = None  # when its state was last set
    reaffirmed: bool = False  # it was then executed already, and the operator said so again
    replaced_by: str | None = None  # a burn's id
    answers: tuple[ContainmentAnswered, ...] = ()
    exports: tuple[BurnExported, ...] = ()
    verification: BurnVerified | None = None
    in_configuration: bool = False
    in_messages: bool | None = None  # as the configuration says
    last_change: int = 0  # the serial number of the last entry that changed the orbit that is intended
    tracking: BurnTracking | None = None  # set by the schedule
    outdated_by: Outdated | None = None  # set by the schedule: why its verification no longer applies
    length_s: float = 0.0  # set by the schedule, from the satellite's thrust, where none was recorded

    @property
    def id(self) -> str:
        return f"B{self.entry.serial}"

    @property
    def burn(self) -> Burn:
        burn = self.selection.burn
        return replace(burn, duration_s=self.length_s) if self.length_s else burn

    @property
    def object_id(self) -> str:
        """The satellite that burns."""
        return self.selection.object_id

    @property
    def purpose(self) -> BurnPurpose:
        return self.selection.purpose

    @property
    def is_selected(self) -> bool:
        """Whether it was selected for an event."""
        return isinstance(self.entry, Decided)

    @property
    def is_configured(self) -> bool:
        return isinstance(self.entry, BurnAdded) and self.entry.configured

    @property
    def is_live(self) -> bool:
        return self.state not in (BurnState.CANCELLED, BurnState.FAILED)

    @property
    def is_pending(self) -> bool:
        return self.state in (BurnState.PLANNED, BurnState.COMMANDED)

    @property
    def recorded(self) -> datetime:
        """When it was recorded, on the planner's clock."""
        return min(self.entry.time, self.selection.as_of or self.entry.time)

    @property
    def last_command(self) -> datetime:
        """The last moment at which it can be commanded."""
        return self.burn.epoch - timedelta(seconds=self.selection.command_lead_s)

    @property
    def expected_m_s(self) -> Vector:
        """The delta-v, if it is flown."""
        return self.achieved_m_s or self.burn.dv_m_s

    @property
    def delivered_share(self) -> float | None:
        """Of the planned delta-v, as tracking shows it. It is negative for a burn that went the wrong way."""
        return share_of(self.tracking.dv_m_s, self.burn.dv_m_s) if self.tracking else None

    @property
    def tracking_text(self) -> str:
        if self.tracking is None:
            return "tracking does not show it yet"
        source = f"tracking of {self.tracking.created:%m-%d %H:%M}Z"
        share = share_of(self.tracking.dv_m_s, self.burn.dv_m_s)
        if share < _REVERSED_SHARE:
            return f"{source} shows {-share:.0%} of its delta-v, in the opposite direction"
        if self.tracking.finding is TrackingFinding.ABSENT:
            return f"{source} does not show it"
        verb = "confirms it, with" if self.tracking.finding is TrackingFinding.CONFIRMED else "shows only"
        return f"{source} {verb} {share:.0%} of its delta-v"

    @property
    def is_confirmed(self) -> bool:
        return self.tracking is not None and self.tracking.finding is TrackingFinding.CONFIRMED

    @property
    def is_absent(self) -> bool:
        """Whether tracking shows none of it, and the operator has not said otherwise."""
        return self.tracking is not None and self.tracking.finding is TrackingFinding.ABSENT and not self.is_overruled

    @property
    def is_overruled(self) -> bool:
        """Whether the operator has seen that tracking lacks the burn, and says that it was flown."""
        return bool(self.tracking and self.reaffirmed and self.changed and self.changed >= self.tracking.created)

    @property
    def is_short(self) -> bool:
        """Whether tracking shows too little of a burn that was to be flown, and the operator has not yet answered."""
        lacking = self.tracking is not None and not self.is_confirmed
        return lacking and self.state in (BurnState.COMMANDED, BurnState.EXECUTED) and not self.is_overruled

    def lapses(self) -> datetime:
        """When it is too late to command it. A burn that was recorded later than that lapses at ignition."""
        return self.last_command if self.last_command > self.recorded else self.burn.start

    def is_lapsed(self, now: datetime) -> bool:
        """Whether it was not commanded in time. A configured burn needs no command here."""
        return self.state is BurnState.PLANNED and not self.is_configured and now >= self.lapses()

    def is_replaceable(self, now: datetime) -> bool:
        """Whether a new selection for its event takes its place. A changed station-keeping burn is needed anyway."""
        return self.state is BurnState.PLANNED and self.burn.start > now and self.selection.replaces is None

    def as_of(self, now: datetime, tracking: BurnTracking | None) -> "ScheduledBurn":
        """A pending burn counts as executed once tracking confirms it, and a configured one once it is past."""
        confirmed = tracking is not None and tracking.finding is TrackingFinding.CONFIRMED
        flown = self.is_pending and (confirmed or (self.is_configured and now >= self.burn.epoch))
        return replace(self, state=BurnState.EXECUTED if flown else self.state, tracking=tracking)

    def is_verified_on(self, schedule: Iterable["ScheduledBurn"]) -> bool:
        """Whether its verification took in each change to these burns. Its own selection is no change."""
        changes = (burn.last_change for burn in schedule if burn.last_change != self.entry.serial)
        return self.verification is not None and max(changes, default=0) <= self.verification.last_change

    def answer(self, content_key: str) -> bool | None:
        """Whether that message contains the burn, if the operator has said."""
        return {entry.content_key: entry.contained for entry in self.answers}.get(content_key)


def scheduled_burns(entries: Iterable[tuple[JournalPlace, JournalEntry]]) -> list[ScheduledBurn]:
    """Every burn that these entries record, in the order of recording.

    Only a new selection, a cancellation or a failure ends a burn; no other decision does. A new selection replaces
    its event's burn if that is only planned and still to come. Otherwise it comes on top of that burn.
    """
    burns: dict[str, ScheduledBurn] = {}
    latest: dict[BurnSelection, str] = {}  # the id of the last burn that was recorded with these values
    tried: dict[object, BurnVerified] = {}  # verifications of burns that were not selected at the time
    for place, entry in entries:
        if entry.burn is None:
            continue
        if isinstance(entry, BurnVerified) and entry.burn_id is None:
            tried[_trial(place, entry.burn)] = entry
            continue
        known = burns.get(entry.burn_id or latest.get(entry.burn, ""))
        if not isinstance(entry, Decided | BurnAdded):
            if known:  # after an event splits, the selection may be in the other part
                burns[known.id] = _changed(known, entry)
        elif known is None or not known.is_live or isinstance(entry, BurnAdded):
            verification = tried.get(_trial(place, entry.burn))
            new = ScheduledBurn(
                entry.burn, entry, place, entry.burn.goal, verification=verification, last_change=entry.serial
            )
            if new.is_selected:
                burns.update({old.id: _replaced(old, new) for old in burns.values() if _gives_way(old, new)})
            burns[new.id] = replace(new, in_configuration=new.is_configured, in_messages=entry.burn.in_messages)
            latest[entry.burn] = new.id
    for burn in list(burns.values()):
        # A changed station-keeping burn stands in for the original, which returns if the change is cancelled.
        original = burns.get(burn.selection.replaces or "")
        if original and burn.state is not BurnState.CANCELLED:
            burns[original.id] = _replaced(original, burn)
    return list(burns.values())


def is_same_burn(one: Burn, other: Burn) -> bool:
    """Whether they are one burn, as it might be written down twice."""
    same_time = abs(one.epoch - other.epoch) <= timedelta(minutes=1)
    return same_time and math.dist(one.dv_m_s, other.dv_m_s) <= 0.01 * one.size_m_s


def share_of(dv_m_s: Vector, whole_m_s: Vector) -> float:
    """The part of a delta-v that lies along another, as a share of that."""
    return sum(part * other for part, other in zip(dv_m_s, whole_m_s, strict=True)) / math.hypot(*whole_m_s) ** 2


def _trial(place: JournalPlace, selection: BurnSelection) -> object:
    """What a selection must share with an earlier verification, to take over its finding."""
    return place.key, selection.object_id, selection.burn, selection.goal, selection.burn_error, selection.replaces


def _gives_way(old: ScheduledBurn, new: ScheduledBurn) -> bool:
    same_event = old.is_selected and (old.place.key, old.place.event_id) == (new.place.key, new.place.event_id)
    return same_event and old.is_replaceable(new.recorded)


def _replaced(old: ScheduledBurn, new: ScheduledBurn) -> ScheduledBurn:
    return replace(old, state=BurnState.CANCELLED, changed=new.entry.time, replaced_by=new.id)


def _changed(burn: ScheduledBurn, entry: BurnEntry) -> ScheduledBurn:
    match entry:
        case BurnMarked():
            return _marked(burn, entry)
        case BurnUnconfigured():
            burn = replace(burn, in_configuration=False)
            if entry.time >= burn.burn.epoch or not burn.is_live:
                return burn
            return replace(burn, state=BurnState.CANCELLED, changed=entry.time, last_change=entry.serial)
        case GoalSet():
            return replace(burn, goal=Goal(entry.pc), last_change=entry.serial)
        case ContainmentAnswered():
            return replace(burn, answers=(*burn.answers, entry), last_change=entry.serial)
        case BurnExported():
            return replace(burn, exports=(*burn.exports, entry))
        case BurnVerified():
            return replace(burn, verification=entry)
        case _:
            assert_never(entry)


def _marked(burn: ScheduledBurn, entry: BurnMarked) -> ScheduledBurn:
    executed = entry.state is BurnState.EXECUTED
    marked = replace(
        burn,
        state=entry.state,
        achieved_m_s=(entry.dv_m_s or burn.achieved_m_s) if executed else None,
        changed=entry.time,
        reaffirmed=executed and (burn.state is BurnState.EXECUTED or burn.is_configured),
        replaced_by=None,
    )
    same_orbit = marked.is_live == burn.is_live and marked.expected_m_s == burn.expected_m_s
    return marked if same_orbit else replace(marked, last_change=entry.serial)


class Evidence(StrEnum):
    """How it is known whether a message contains a burn. The rules are tried in this order."""

    ANSWER = "the operator said so"
    CONFIGURATION = "in_messages says so"
    EXPORT = "its ephemeris is a file that we exported"
    OBSERVED_BEFORE = "its last observation is before the burn"
    STATE = "its state fits that, against an earlier message"
    SAME_EPHEMERIS = "another message on the same ephemeris shows it"
    CREATED_BEFORE = "it was made before the burn was selected"
    LONG_AFTER = "its orbit is from over 24 h after the burn"
    AFTER_CONFIRMED = "its orbit is from after the burn, which tracking has confirmed"
    TRUSTED = "the satellite's ephemeris is trusted"
    UNKNOWN = "nothing shows whether it does"


@dataclass(frozen=True, slots=True)
class BurnInMessage:
    """How much of one burn a message contains."""

    burn_id: str
    dvs_m_s: tuple[Vector | None, ...]  # each possibility; None stands for whatever was really flown
    evidence: Evidence
    measured_m_s: Vector | None = None  # where its state was compared with an earlier message's

    @property
    def is_known(self) -> bool:
        return len(self.dvs_m_s) == 1

    @property
    def is_real(self) -> bool:
        """Whether the message shows what really happened, so that nothing is added to it."""
        return self.dvs_m_s == (None,)

    @property
    def is_contained(self) -> bool:
        """Whether it is known to contain the burn, or a part of it."""
        return self.is_known and any(self.dvs_m_s[0] or ())


class Correction(NamedTuple):
    """The delta-v that one satellite flies and a message lacks. It is reversed where the message has too much."""

    burn_id: str
    satellite_id: str
    burn: Burn
    error: float  # of its size, at 3 sigma


Corrections = tuple[Correction, ...]


class LevelsIfAnswered(NamedTuple):
    """The lowest levels that an answer to "does it contain this burn?" could leave a message with."""

    burn_id: str
    level: Level
    scheduled: Level


@dataclass(frozen=True, slots=True)
class MessageOnSchedule:
    """What the satellites' schedules make of one message."""

    received: Assessment
    scheduled: Assessment  # with the schedules flown as intended
    contents: tuple[BurnInMessage, ...]
    corrections: Corrections = ()  # onto the orbit that sets its level
    awaiting: tuple[str, ...] = ()  # the ids of the burns by which its orbit is no longer the one that is flown
    relies_on: frozenset[str] = frozenset()  # the ids of the burns without which it is not green
    if_answered: tuple[LevelsIfAnswered, ...] = ()
    tied_to: tuple[str, ...] = ()  # for a what-if: the ids of the burns that it contains
    retired: bool = False  # it is a what-if for a burn that will not be flown


class BurnProblem(StrEnum):
    """Why a burn keeps an event open. The values are stored."""

    UNCHECKED = "unchecked"
    UNSURE = "unsure"  # whether a message contains it
    MISSES_GOAL = "misses_goal"
    SHORT = "short"  # tracking shows too little of it
    LAPSED = "lapsed"  # it was not commanded in time


class BurnWarning(NamedTuple):
    problem: BurnProblem
    burn_id: str | None
    text: str

    @property
    def is_question(self) -> bool:
        return self.problem is BurnProblem.UNSURE
