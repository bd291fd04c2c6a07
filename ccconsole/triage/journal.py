"""What operators did about an event. The journal only grows."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from ccconsole.formats.records import Vector
from ccconsole.triage.policy import Level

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


@dataclass(frozen=True, slots=True)
class SelectedBurn:
    """A burn as it was when the operator selected it."""

    object_id: str
    epoch: datetime
    dv_m_s: Vector  # V, N, C
    miss_m: float
    pc: float | None
    level: Level


@dataclass(frozen=True, slots=True)
class Entry:
    act: Act
    value: str
    user: str
    time: datetime
    level: Level  # the event's level, as the operator saw it
    seen: int  # the serial number of the last message that the operator saw
    note: str = ""
    burn: SelectedBurn | None = None


def last(journal: Sequence[Entry], act: Act) -> Entry | None:
    return next((entry for entry in reversed(journal) if entry.act is act), None)


def standing(journal: Sequence[Entry], act: Act) -> str | None:
    """The value in force."""
    entry = last(journal, act)
    return (entry.value or None) if entry else None
