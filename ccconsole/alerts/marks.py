"""Marks: what the last alert said of an event, a file, a provider or the inbox. A new alert needs a changed mark.

A mark is stored as JSON, under the key of its subject. Version 1 of the store has other forms, which still load.
"""

from dataclasses import dataclass
from enum import StrEnum

from ccconsole.astro.burn import Burn
from ccconsole.config.policy import Level
from ccconsole.events.burns import BurnProblem
from ccconsole.store import codec

INBOX_KEY = "the feed"  # an event's key is its id, which has no space
MESSAGES_KEY = "the messages"
_BURN_PREFIX = "burn "
_TOTAL_PREFIX = "total "
_FILE_PREFIX = "file "
_PROVIDER_PREFIX = "provider "


class DueStep(StrEnum):
    """A step for which somebody has to act. The first three are steps of the timeline."""

    ASSESS = "assess"
    PLAN = "plan"
    COMMAND = "command"
    LAST_COMMAND = "last"  # the last moment at which the burn can be commanded


@dataclass(frozen=True, slots=True)
class EventMark:
    """The default is that of an event with no alert so far, and is not stored."""

    level: Level = Level.GREEN
    reopened_after: int = 0  # the number of decisions in its journal, while it is reopened
    due: DueStep | None = None
    is_overdue: bool = False
    burn_problem: BurnProblem | None = None
    messages: int = 0  # counted from amber up, where each new message gets a report
    least_pc: float | None = None  # while it is red: the lowest since it turned red, or last got tenfold worse
    failed_burn: Burn | None = None  # the one that the last mail recommended, if it no longer works


@dataclass(frozen=True, slots=True)
class MessagesMark:
    """The last message that has had its mail."""

    serial: int = 0
    created_s: float | None = None  # in a replay


@dataclass(frozen=True, slots=True)
class RejectionMark:
    text: str | None  # None from version 1, which may have had other words for the same rejection


@dataclass(frozen=True, slots=True)
class QuietMark:
    last_message_s: float | None


@dataclass(frozen=True, slots=True)
class ProviderMark:
    """Of a provider that is failing."""

    is_stopped: bool = False


@dataclass(frozen=True, slots=True)
class ShortBurnMark:
    """Of a burn of which tracking shows too little."""

    satellite_id: str


@dataclass(frozen=True, slots=True)
class TotalMark:
    """Of a pair whose total Pc is flagged."""

    level: Level


Mark = EventMark | MessagesMark | ShortBurnMark | TotalMark | RejectionMark | QuietMark | ProviderMark

_VERSION_1_BURN_PROBLEMS = {
    "the burn cannot be checked": BurnProblem.UNCHECKED,
    "does the latest message already hold the burn?": BurnProblem.UNSURE,
    "the burn misses its goal": BurnProblem.MISSES_GOAL,
}


def file_key(path: str) -> str:
    return _FILE_PREFIX + path


def burn_key(burn_id: str) -> str:
    return _BURN_PREFIX + burn_id


def total_key(first_id: str, second_id: str) -> str:
    return _TOTAL_PREFIX + " ".join(sorted((first_id, second_id)))


def provider_key(name: str) -> str:
    return _PROVIDER_PREFIX + name


def dumps(mark: Mark | None) -> str:
    return "" if mark is None else codec.dumps(mark)


def loads(key: str, text: str) -> Mark:
    is_json = text.startswith('{"')
    if key == INBOX_KEY:
        return codec.loads(QuietMark, text) if is_json else QuietMark(float(text))
    if key == MESSAGES_KEY:
        return codec.loads(MessagesMark, text)
    if key.startswith(_PROVIDER_PREFIX):
        return codec.loads(ProviderMark, text)
    if key.startswith(_BURN_PREFIX):
        return codec.loads(ShortBurnMark, text)
    if key.startswith(_TOTAL_PREFIX):
        return codec.loads(TotalMark, text)
    if key.startswith(_FILE_PREFIX):
        return codec.loads(RejectionMark, text) if is_json else RejectionMark(None)
    return codec.loads(EventMark, text) if is_json else _version_1_event_mark(text)


def _version_1_event_mark(text: str) -> EventMark:
    """For example "3|0|plan was|the burn misses its goal|4"."""
    level, reopened_after, due, burn, messages = text.split("|")
    step, _, tense = due.partition(" ")
    return EventMark(
        level=Level(int(level)),
        reopened_after=int(reopened_after),
        due=DueStep(step) if step else None,
        is_overdue=tense == "was",
        burn_problem=_VERSION_1_BURN_PROBLEMS.get(burn),
        messages=int(messages),
    )
