"""What operators did about an event or a burn. The journal only grows.

To add an act, write its class and add it to `JournalEntry`. The store then keeps it, and mypy names each `match` that
lacks it. The names of the fields are the keys of the stored JSON.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import ClassVar, TypedDict, TypeVar

from ccconsole.astro.burn import Air, Burn, Dynamics
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.formats.values import Vector


class Decision(StrEnum):
    WATCH = "watch"
    IGNORE = "ignore"
    TRACK = "track"
    MITIGATE = "mitigate"


DECISIONS = {
    Decision.WATCH: "wait for more messages",
    Decision.IGNORE: "no action is needed",
    Decision.TRACK: "ask for radar tracking",
    Decision.MITIGATE: "avoid it with a burn",
}


class BurnState(StrEnum):
    PLANNED = "planned"
    COMMANDED = "commanded"
    EXECUTED = "executed"
    CANCELLED = "cancelled"
    FAILED = "failed"


class BurnPurpose(StrEnum):
    AVOIDANCE = "avoidance"
    STATION_KEEPING = "station_keeping"
    RETURN = "return"


class Recipient(StrEnum):
    """A provider that screens an operator's ephemeris. The values are stored, and are those of `--for`."""

    SPACETRACK = "spacetrack"
    TRACSS = "tracss"
    STARLINK = "starlink"

    @property
    def label(self) -> str:
        return {"spacetrack": "Space-Track", "tracss": "TraCSS", "starlink": "Starlink"}[self]


class Finding(StrEnum):
    """Of a verification. The values are stored, and are those of JSON."""

    CLEAR = "clear"
    MISSES_GOAL = "misses its goal"
    NEW_RISK = "new risk"
    NOT_GREEN = "not green"
    RULED_OUT = "ruled out"
    PARTNER = "check the partner"
    STALE = "stale catalogue"
    NOT_SCREENED = "not screened"

    @property
    def is_failure(self) -> bool:
        """Whether it speaks against the burn. The others, but for `CLEAR`, leave a part unchecked."""
        return self in (Finding.MISSES_GOAL, Finding.NEW_RISK, Finding.NOT_GREEN, Finding.RULED_OUT)


@dataclass(frozen=True, slots=True)
class FormationBreach:
    """How close a burn brings the formation's partner, if that stays passive."""

    partner_id: str
    partner_name: str
    least_m: float
    limit_m: float

    @property
    def text(self) -> str:
        return (
            f"it closes to {self.least_m:.0f} m from {self.partner_name}, under the formation's limit of "
            f"{self.limit_m:g} m, if {self.partner_name} stays passive"
        )


@dataclass(frozen=True, slots=True)
class BurnSelection:
    """What the journal stores when a burn is recorded. The fields are the keys of the stored JSON."""

    object_id: str
    epoch: datetime
    dv_m_s: Vector  # V, N, C
    miss_m: float | None = None  # with the next two: the result for its event, where it was selected for one
    pc: float | None = None
    level: Level | None = None
    goal: Goal = field(default_factory=lambda: Goal(1e-9))  # what each new message is checked against
    burn_error: float = 0.05
    command_lead_s: float = 0.0
    as_of: datetime | None = None  # the planner's clock
    duration_s: float = 0.0
    purpose: BurnPurpose = BurnPurpose.AVOIDANCE
    replaces: str | None = None  # the id of the station-keeping burn that it changes
    returns_from: str | None = None  # the id of the burn that a return burn undoes
    in_messages: bool | None = None  # of a configured burn
    breach: FormationBreach | None = None
    firings_s: tuple[tuple[float, float], ...] = ()  # of a train: each ignition and cut-off, from the epoch
    dynamics: Dynamics = Dynamics.TWO_BODY  # what it is judged by; an entry without this field was planned so
    air: Air | None = None  # for differential drag

    @property
    def burn(self) -> Burn:
        return Burn(self.epoch, self.dv_m_s, self.duration_s, self.air, self.firings_s, self.dynamics)


class Stamp(TypedDict):
    """The fields that every journal entry is given."""

    user: str
    time: datetime
    level: Level
    seen: int
    seen_until: datetime | None
    note: str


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
    burn_id: str | None = None  # of the burn that it changes; the first release found that by the burn's values
    serial: int = field(default=0, compare=False)  # its place in the whole journal, which the store gives it

    def knew(self, serial: int, created: datetime) -> bool:
        """Whether the operator had this message."""
        return serial <= self.seen and (self.seen_until is None or created <= self.seen_until)


@dataclass(frozen=True)
class Decided(_Entry):
    """A decision. One to mitigate may also select a burn."""

    act: ClassVar[str] = "decide"
    decision: Decision
    burn: BurnSelection | None = None
    pc: float | None = None  # with the next two: the event as the operator saw it
    pc_counted: float | None = None
    covered: bool = False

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
    """The operator accepts that a source's latest message no longer counts as it was received."""

    act: ClassVar[str] = "acknowledge"
    burn: ClassVar[None] = None
    source: str
    wholly: bool = True  # it is stale or a what-if; otherwise it still counts, moved onto the orbit that is flown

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
class BurnAdded(_Entry):
    """A burn that is for no event enters its satellite's schedule."""

    act: ClassVar[str] = "schedule"
    burn: BurnSelection
    configured: bool = False  # it was found in ccconsole.toml

    @property
    def value(self) -> str:
        return str(self.burn.purpose)


@dataclass(frozen=True)
class BurnUnconfigured(_Entry):
    """A burn is no longer in ccconsole.toml. Before its epoch, that cancels it."""

    act: ClassVar[str] = "unconfigure"
    value: ClassVar[str] = ""
    burn: BurnSelection


@dataclass(frozen=True)
class BurnMarked(_Entry):
    """A burn has a new state."""

    act: ClassVar[str] = "burn"
    burn: BurnSelection
    state: BurnState
    dv_m_s: Vector | None = None  # achieved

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


@dataclass(frozen=True)
class BurnVerified(_Entry):
    """A burn was propagated with the full force model, and screened. It may be selected afterwards."""

    act: ClassVar[str] = "verify"
    burn: BurnSelection
    finding: Finding
    content_key: str  # of the message that set the event's level
    last_change: int  # the serial number of the last change to the satellite's schedule that it took in

    @property
    def value(self) -> str:
        return str(self.finding)


@dataclass(frozen=True, slots=True)
class ExportedBurn:
    id: str
    dv_m_s: Vector  # as it was planned, or as it was flown


@dataclass(frozen=True)
class BurnExported(_Entry):
    """An ephemeris with the burn was written. A message that names it contains the same burns."""

    act: ClassVar[str] = "export"
    burn: BurnSelection
    names: tuple[str, ...]  # what a message may give as its EPHEMERIS_NAME
    burns: tuple[ExportedBurn, ...]  # all that it is known to contain
    start: datetime  # of the ephemeris
    end: datetime
    provider: Recipient | None = None  # None for the plain OEM
    what_if: bool = True
    on_ephemeris: bool = False  # it was built on the operator's, which may have burns that were not yet recorded

    def dv_of(self, burn_id: str) -> Vector | None:
        return next((burn.dv_m_s for burn in self.burns if burn.id == burn_id), None)

    @property
    def value(self) -> str:
        return ", ".join(self.names)


BurnEntry = BurnMarked | BurnUnconfigured | GoalSet | ContainmentAnswered | BurnVerified | BurnExported
JournalEntry = Decided | SourcePinned | SourceAcknowledged | RadiusSet | PrimarySet | BurnAdded | BurnEntry

EntryT = TypeVar("EntryT", bound=JournalEntry)


def last(journal: Sequence[JournalEntry], act: type[EntryT]) -> EntryT | None:
    return next((entry for entry in reversed(journal) if isinstance(entry, act)), None)
