"""Keys that say when two messages are about the same pair, are the same message, or rest on the same tracking.

The keys are stored, so what goes into them must not change.
"""

from hashlib import blake2b

from ccconsole.assessment.source import objects_by_id, operational_source_of
from ccconsole.formats.cdm.message import Message, SpaceObject

_NO_IDENTITY = ("UNKNOWN", "TBD", "NONE", "N/A", "0")


def pair_key(message: Message) -> str:
    """The unordered pair of objects. An object without an id is identified by its name."""
    return "\t".join(
        f"{item.id} {item.name}" if item.id.upper() in _NO_IDENTITY else item.id for item in objects_by_id(message)
    )


def header_key(message: Message) -> str:
    """The source, id, dates and pair. Times count to the second, since some exports drop the fraction."""
    times = int(message.created.timestamp()), int(message.tca.timestamp())
    return _digest(operational_source_of(message).name, message.message_id, times, pair_key(message))


def content_key(message: Message) -> str:
    """Equal for the same message in any syntax. Numbers count to the digits that a spreadsheet keeps."""
    if message.message_id and operational_source_of(message).is_short_form:
        return message.message_id  # the content key of its notice, of which it counts as a copy
    if any(item.state for item in message.objects):
        summary = None
    else:
        summary = _digits(message.miss_m or 0.0, message.pc_reported or 0.0, *(message.rtn_m or ()))
    return _digest(header_key(message), summary, *map(_numbers, objects_by_id(message)))


def tracking_key(message: Message) -> str | None:
    """The secondary's observation counts, OD span and residuals; None where it states none."""
    od = message.objects[1].tracking
    facts = od.observations_available, od.observations_used, od.span_s, od.residuals_accepted_percent
    return _digest(facts, od.weighted_rms) if any(facts) or od.weighted_rms else None


def _numbers(item: SpaceObject) -> tuple[object, ...]:
    state = item.state and (
        item.state.frame,
        [round(metres * 1e3) for metres in item.state.position_m],
        [round(speed * 1e6) for speed in item.state.velocity_m_s],
    )
    return state, item.covariance and _digits(*item.covariance.lower[:6])


def _digits(*numbers: float) -> list[str]:
    return [f"{number + 0.0:.5e}" for number in numbers]


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=12).hexdigest()
