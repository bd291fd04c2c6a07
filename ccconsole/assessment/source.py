"""The messages that ccconsole makes itself, told from those that it is sent. An originator passes for a source."""

from collections.abc import Iterator

from ccconsole.assessment.flags import Check
from ccconsole.formats.cdm.message import Message

SCREENING = "ccconsole screening"
OWN_EPHEMERIS = "ccconsole ephemeris on "  # and then the originator of the message that it is set into
PARTNER = "ccconsole partner of "  # and then the satellite that the message was for, and its originator


def is_screening(source: str) -> bool:
    return source.lower().startswith(SCREENING)


def is_overlay(source: str) -> bool:
    """Whether it is a message with the operator's ephemeris in place of one state."""
    return source.lower().startswith(OWN_EPHEMERIS)


def is_received(source: str) -> bool:
    return not is_screening(source) and not is_overlay(source) and not source.lower().startswith(PARTNER)


def originator(source: str) -> str:
    """For an overlay, that of the message under it."""
    return source.partition(" +eph ")[0].upper().removeprefix(OWN_EPHEMERIS.upper())


def checks(message: Message) -> Iterator[Check]:
    if is_screening(message.originator):
        yield Check("screening", "", "the secondary is an element set, which can be kilometres off", "", True)
    if message.originator.lower().startswith(PARTNER):
        yield Check("partner", "", message.objects[0].ephemeris_name or "", "", True)
    if is_overlay(message.originator):
        for each in message.objects:
            if (each.ephemeris_name or "").startswith("own: "):
                yield Check("own_ephemeris", each.name, (each.ephemeris_name or "").removeprefix("own: "), "", True)
