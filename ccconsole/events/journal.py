"""What operators did about an event. The journal only grows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum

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
class SelectedBurn:
    """A burn as it was when the operator selected it."""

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


@dataclass(frozen=True, slots=True)
class JournalEntry:
    act: Act
    value: str
    user: str
    time: datetime
    level: Level  # the event's level, as the operator saw it
    seen: int  # the serial number of the last message that the operator saw
    note: str = ""
    burn: SelectedBurn | None = None


@dataclass(frozen=True, slots=True)
class Order:
    """A selected burn, and what has become of it."""

    burn: SelectedBurn
    selection: JournalEntry
    goal: Goal
    state: BurnState = BurnState.PLANNED
    answers: tuple[str, ...] = ()  # the values of its CONTAINS entries

    @property
    def is_live(self) -> bool:
        return self.state is not BurnState.CANCELLED

    def answer(self, content_key: str) -> bool | None:
        """Whether that message holds the burn, if the operator has said."""
        return {key: word == "yes" for word, key in map(str.split, self.answers)}.get(content_key)


def orders(journal: Sequence[JournalEntry]) -> list[Order]:
    """Every burn ever selected, oldest first.

    Only a new selection or a cancellation ends one; no other decision does. A new selection replaces a burn that is
    merely planned, and comes on top of one that has been commanded.
    """
    found: list[Order] = []
    for entry in journal:
        if entry.burn is None:
            continue
        places = [place for place, order in enumerate(found) if order.burn == entry.burn]
        if entry.act is Act.DECIDE:
            if not (places and found[places[-1]].is_live):
                found = [*map(_superseded, found), Order(entry.burn, entry, entry.burn.goal)]
        elif places and entry.act is Act.BURN:
            found[places[-1]] = replace(found[places[-1]], state=BurnState(entry.value))
        elif places and entry.act is Act.GOAL:
            found[places[-1]] = replace(found[places[-1]], goal=Goal(float(entry.value)))
        elif places and entry.act is Act.CONTAINS:
            found[places[-1]] = replace(found[places[-1]], answers=(*found[places[-1]].answers, entry.value))
    return found


def _superseded(order: Order) -> Order:
    return replace(order, state=BurnState.CANCELLED) if order.state is BurnState.PLANNED else order


def last(journal: Sequence[JournalEntry], act: Act) -> JournalEntry | None:
    return next((entry for entry in reversed(journal) if entry.act is act), None)


def standing(journal: Sequence[JournalEntry], act: Act) -> str | None:
    """The value in force."""
    entry = last(journal, act)
    return (entry.value or None) if entry else None
