"""When two messages are the same message, and when they come from the same source."""

from datetime import timedelta
from hashlib import blake2b

from ccconsole.formats.cdm.message import Message, SpaceObject

_NO_IDENTITY = ("UNKNOWN", "TBD", "NONE", "N/A", "0")
_MISDATED_AFTER = timedelta(hours=24)


def is_misdated(message: Message) -> bool:
    """Created long after its own TCA, so that no later message could ever supersede it."""
    return message.created - message.tca > _MISDATED_AFTER


def pair_key(message: Message) -> str:
    """The unordered pair of objects. Those without an id are told apart by their names."""
    return "\t".join(
        f"{each.id} {each.name}" if each.id.upper() in _NO_IDENTITY else each.id for each in _ordered(message)
    )


def source_name(message: Message) -> str:
    """The originator, and the objects for which it used an operator's ephemeris. Misdated ones stand apart."""
    planned = ",".join(each.id for each in _ordered(message) if each.ephemeris_name)
    return message.originator.upper() + (f" +eph {planned}" if planned else "") + " (misdated)" * is_misdated(message)


def header_key(message: Message) -> str:
    """Times count to the second, since some exports drop the fraction."""
    times = int(message.created.timestamp()), int(message.tca.timestamp())
    return _digest(source_name(message), message.message_id, times, pair_key(message))


def content_key(message: Message) -> str:
    """Equal for the same message in any syntax. Numbers count to the digits that a spreadsheet keeps."""
    if any(each.state for each in message.objects):
        summary = None
    else:
        summary = _digits(message.miss_m or 0.0, message.pc_reported or 0.0, *(message.rtn_m or ()))
    return _digest(header_key(message), summary, *map(_numbers, _ordered(message)))


def tracking_key(message: Message) -> str | None:
    """The secondary's observation counts, fit span and residuals; None where it states none."""
    fit = message.objects[1].tracking
    facts = fit.observations_available, fit.observations_used, fit.span_s, fit.residuals_accepted_percent
    return _digest(facts, fit.weighted_rms) if any(facts) or fit.weighted_rms else None


def _ordered(message: Message) -> list[SpaceObject]:
    return sorted(message.objects, key=lambda each: (len(each.id), each.id))


def _numbers(each: SpaceObject) -> tuple[object, ...]:
    state = each.state and (
        each.state.frame,
        [round(metres * 1e3) for metres in each.state.position_m],
        [round(speed * 1e6) for speed in each.state.velocity_m_s],
    )
    return state, each.covariance and _digits(*each.covariance.lower[:6])


def _digits(*numbers: float) -> list[str]:
    return [f"{number + 0.0:.5e}" for number in numbers]


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(), digest_size=12).hexdigest()
