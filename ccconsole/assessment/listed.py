"""What the reference tables add to a message: its objects' types and masses, and a storm before its TCA."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Consequence
from ccconsole.assessment.tracking import feels_drag
from ccconsole.config.policy import Policy
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.object_types import STATED_TYPES
from ccconsole.formats.tables.records import NO_FACTS, SIZE_TABLE, ListedObject, TableFacts
from ccconsole.probability.breakup import breakup


def with_listed_types(message: Message, facts: TableFacts) -> Message:
    """The SATCAT's type for each object whose own is not stated."""
    if facts is NO_FACTS:
        return message
    first, second = message.objects
    return replace(message, objects=(_typed(first, facts.primary), _typed(second, facts.secondary)))


def _typed(item: SpaceObject, listed: ListedObject | None) -> SpaceObject:
    return replace(item, kind=listed.kind) if listed and listed.kind and item.kind not in STATED_TYPES else item


def consequence(message: Message, speed_m_s: float | None, policy: Policy, facts: TableFacts) -> Consequence | None:
    """None unless both masses and the speed are known."""
    first = _mass(message.objects[0], policy, facts.primary)
    second = _mass(message.objects[1], policy, facts.secondary)
    if first is None or second is None or speed_m_s is None:
        return None
    masses_kg = first[0], second[0]
    return Consequence(*breakup(*masses_kg, speed_m_s), masses_kg, (first[1], second[1]))


def _mass(item: SpaceObject, policy: Policy, listed: ListedObject | None) -> tuple[float, str] | None:
    configured_kg = policy.known(item.id).mass_kg
    if configured_kg is not None:
        return configured_kg, "configuration"
    if item.mass_kg is not None:
        return item.mass_kg, "the message"
    return (listed.mass_kg, SIZE_TABLE) if listed and listed.mass_kg is not None else None


def storm_checks(message: Message, facts: TableFacts) -> Iterator[Check]:
    storm = facts.storm
    if storm and any(map(feels_drag, message.objects)):
        start = datetime.fromtimestamp(storm.start_s, UTC)
        verb = "is forecast" if storm.is_forecast else "was observed"
        yield Check(FlagCode.STORM, "", f"Kp {storm.kp:.1f} {verb} from {start:%m-%d %H:%M}Z", "", True)
