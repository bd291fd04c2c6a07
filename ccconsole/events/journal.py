"""What operators did about an event. The journal only grows.

To add an act, write its class and add it to `JournalEntry`. The store then keeps it, and mypy names each `match` that
lacks it. The names of the fields are the keys of the stored JSON.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import ClassVar, TypeVar, assert_never

from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.formats.values import Vector


class Decision(StrEnum):
    WATCH = "watch"
    IGNORE = "ignore"
    TRACK = "track"
    MITIGATE = "mitigate"


DECISIONS = {
    Decision.WATCH: "keep an eye on it",
    Decision.IGNORE: "no action is needed",
    Decision.TRACK: "ask for radar tracking",
    Decision.MITIGATE: "avoid it with a burn",
}


class BurnState(StrEnum):
    PLANNED = "planned"
    COMMANDED = "commanded"
    EXECUTED = "executed"
    CANCELLED = "cancelled"


@dataclass(frozen=True, slots=True)
class BurnSelection:
    """What the journal stores when the operator selects a burn. The fields are the keys of the stored JSON."""

    object_id: str
    epoch: datetime
    dv_m_s: Vector  # V, N, C
    miss_m: float
    pc: float | None
    level: Level
    goal: Goal = field(default_factory=lambda: Goal(1e-9))  # what each new message is checked against
    burn_error: float = 0.05
    command_lead_s: float = 0.0
    as_of: datetime | None = None  # the planner's clock

    @property
    def burn(self) -> Burn:
        return Burn(self.epoch, self.dv_m_s)


@dataclass(frozen=True, kw_only=True)
class _Entry:
    """Who acted, when, and what they knew.

    Each act also has `act` and `value`, which are its name and its text in JSON and in reports, and `burn`.
    """

    user: str
    time: datetime
    level: Level  # the event's level, as the operator saw it
    seen: int  # the serial number of the last message that the operator saw
    # The creation date of the newest message that the operator saw. In a replay, newer ones may have arrived earlier.
    seen_until: datetime | None = None
    note: str = ""

    def knew(self, serial: int, created: datetime) -> bool:
        """Whether the operator had this message."""
        return serial <= self.seen and (self.seen_until is None or created <= self.seen_until)


@dataclass(frozen=True)
class Decided(_Entry):
    """A decision. One to mitigate may also select a burn."""

    act: ClassVar[str] = "decide"
    decision: Decision
    burn: BurnSelection | None = None

    @property
    def value(self) -> str:
        return str(self.decision)


@dataclass(frozen=True)
class SourcePinned(_Entry):
    """One source alone sets the level."""

    act: ClassVar[str] = "pin"
    burn: ClassVar[None] = None
    source: str | None  # None unpins

    @property
    def value(self) -> str:
        return self.source or ""


@dataclass(frozen=True)
class SourceAcknowledged(_Entry):
    """A stale source's amber or red stops counting, until it sends a new message."""

    act: ClassVar[str] = "acknowledge"
    burn: ClassVar[None] = None
    source: str

    @property
    def value(self) -> str:
        return self.source


@dataclass(frozen=True)
class RadiusSet(_Entry):
    """The operator's HBR for the pair."""

    act: ClassVar[str] = "radius"
    burn: ClassVar[None] = None
    hbr_m: float | None  # None goes back to the rules

    @property
    def value(self) -> str:
        return "" if self.hbr_m is None else repr(self.hbr_m)


@dataclass(frozen=True)
class PrimarySet(_Entry):
    """Which of the two objects is to burn."""

    act: ClassVar[str] = "primary"
    burn: ClassVar[None] = None
    object_id: str

    @property
    def value(self) -> str:
        return self.object_id


@dataclass(frozen=True)
class BurnMarked(_Entry):
    """A selected burn has a new state."""

    act: ClassVar[str] = "burn"
    burn: BurnSelection
    state: BurnState

    @property
    def value(self) -> str:
        return str(self.state)


@dataclass(frozen=True)
class GoalSet(_Entry):
    """A selected burn is checked against this Pc from now on."""

    act: ClassVar[str] = "goal"
    burn: BurnSelection
    pc: float

    @property
    def value(self) -> str:
        return repr(self.pc)


@dataclass(frozen=True)
class ContainmentAnswered(_Entry):
    """The operator says whether one message contains a selected burn."""

    act: ClassVar[str] = "contains"
    burn: BurnSelection
    content_key: str
    contained: bool

    @property
    def value(self) -> str:
        return f"{'yes' if self.contained else 'no'} {self.content_key}"


BurnEntry = BurnMarked | GoalSet | ContainmentAnswered
JournalEntry = Decided | SourcePinned | SourceAcknowledged | RadiusSet | PrimarySet | BurnEntry

EntryT = TypeVar("EntryT", bound=JournalEntry)


@dataclass(frozen=True, slots=True)
class ScheduledBurn:
    """A selected burn, and what has become of it."""

    selection: BurnSelection
    entry: Decided  # the decision that selected it
    goal: Goal  # in force now
    state: BurnState = BurnState.PLANNED
    answers: tuple[ContainmentAnswered, ...] = ()

    @property
    def burn(self) -> Burn:
        return self.selection.burn

    @property
    def object_id(self) -> str:
        """The satellite that burns."""
        return self.selection.object_id

    @property
    def is_live(self) -> bool:
        return self.state is not BurnState.CANCELLED

    def answer(self, content_key: str) -> bool | None:
        """Whether that message contains the burn, if the operator has said."""
        return {entry.content_key: entry.contained for entry in self.answers}.get(content_key)


def orders(journal: Sequence[JournalEntry]) -> list[ScheduledBurn]:
    """Every burn ever selected, oldest first.

    Only a new selection or a cancellation ends one; no other decision does. A new selection replaces a burn that is
    merely planned, and comes on top of one that has been commanded.
    """
    found: list[ScheduledBurn] = []
    for entry in journal:
        place = next((place for place in reversed(range(len(found))) if found[place].selection == entry.burn), None)
        match entry:
            case Decided():
                if entry.burn and (place is None or not found[place].is_live):
                    found = [*map(_superseded, found), ScheduledBurn(entry.burn, entry, entry.burn.goal)]
            case BurnMarked() | GoalSet() | ContainmentAnswered():
                if place is not None:  # after an event splits, the selection may be in the other part
                    found[place] = _changed(found[place], entry)
            case SourcePinned() | SourceAcknowledged() | RadiusSet() | PrimarySet():
                pass
            case _:
                assert_never(entry)
    return found


def _changed(order: ScheduledBurn, entry: BurnEntry) -> ScheduledBurn:
    match entry:
        case BurnMarked():
            return replace(order, state=entry.state)
        case GoalSet():
            return replace(order, goal=Goal(entry.pc))
        case ContainmentAnswered():
            return replace(order, answers=(*order.answers, entry))
        case _:
            assert_never(entry)


def _superseded(order: ScheduledBurn) -> ScheduledBurn:
    return replace(order, state=BurnState.CANCELLED) if order.state is BurnState.PLANNED else order


def last(journal: Sequence[JournalEntry], act: type[EntryT]) -> EntryT | None:
    return next((entry for entry in reversed(journal) if isinstance(entry, act)), None)
