"""What operators did about an event. The journal only grows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.formats.values import Vector

DECISIONS = {
    "watch": "keep an eye on it",
    "ignore": "no action is needed",
    "track": "ask for radar tracking",
    "mitigate": "avoid it with a burn",
}


class Act(StrEnum):
    DECIDE = "decide"  # value: one of DECISIONS
    PIN = "pin"  # value: a source, or empty to unpin
    ACKNOWLEDGE = "acknowledge"  # value: a stale source
    RADIUS = "radius"  # value: the pair's HBR in metres, or empty to go back to the rules
    PRIMARY = "primary"  # value: the id of the object that is to burn
    BURN = "burn"  # value: the BurnState that the entry's burn now has
    GOAL = "goal"  # value: the Pc that the entry's burn is held to from now on
    CONTAINS = "contains"  # value: yes or no, and the content key of a message that does or does not hold the burn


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


SelectedBurn = BurnSelection


@dataclass(frozen=True, slots=True)
class JournalEntry:
    act: Act
    value: str
    user: str
    time: datetime
    level: Level  # the event's level, as the operator saw it
    seen: int  # the serial number of the last message that the operator saw
    note: str = ""
    burn: BurnSelection | None = None


@dataclass(frozen=True, slots=True)
class ScheduledBurn:
    """A selected burn, and what has become of it."""

    selection: BurnSelection
    entry: JournalEntry  # the decision that selected it
    goal: Goal  # in force now
    state: BurnState = BurnState.PLANNED
    answers: tuple[str, ...] = ()  # the values of its CONTAINS entries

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
        """Whether that message holds the burn, if the operator has said."""
        return {key: word == "yes" for word, key in map(str.split, self.answers)}.get(content_key)


def orders(journal: Sequence[JournalEntry]) -> list[ScheduledBurn]:
    """Every burn ever selected, oldest first.

    Only a new selection or a cancellation ends one; no other decision does. A new selection replaces a burn that is
    merely planned, and comes on top of one that has been commanded.
    """
    found: list[ScheduledBurn] = []
    for entry in journal:
        if entry.burn is None:
            continue
        places = [place for place, order in enumerate(found) if order.selection == entry.burn]
        if entry.act is Act.DECIDE:
            if not (places and found[places[-1]].is_live):
                found = [*map(_superseded, found), ScheduledBurn(entry.burn, entry, entry.burn.goal)]
        elif places and entry.act is Act.BURN:
            found[places[-1]] = replace(found[places[-1]], state=BurnState(entry.value))
        elif places and entry.act is Act.GOAL:
            found[places[-1]] = replace(found[places[-1]], goal=Goal(float(entry.value)))
        elif places and entry.act is Act.CONTAINS:
            found[places[-1]] = replace(found[places[-1]], answers=(*found[places[-1]].answers, entry.value))
    return found


def _superseded(order: ScheduledBurn) -> ScheduledBurn:
    return replace(order, state=BurnState.CANCELLED) if order.state is BurnState.PLANNED else order


def last(journal: Sequence[JournalEntry], act: Act) -> JournalEntry | None:
    return next((entry for entry in reversed(journal) if entry.act is act), None)


def standing(journal: Sequence[JournalEntry], act: Act) -> str | None:
    """The value in force."""
    entry = last(journal, act)
    return (entry.value or None) if entry else None
