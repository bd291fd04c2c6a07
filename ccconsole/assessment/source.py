"""The source of a message: who made it, on which orbits, and whether it was received or made by ccconsole.

A message that ccconsole makes is stored as an ordinary CDM, so its kind has to be written in its ORIGINATOR field.
This module alone writes and reads those marks. All other code uses `Source`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum
from typing import assert_never

from ccconsole.assessment.earth_fixed import UNKNOWN_ORIENTATION, orientation_warning
from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.formats.cdm.message import Message, SpaceObject

SCREENING_ORIGINATOR = "ccconsole screening"
_OWN_EPHEMERIS_PREFIX = "ccconsole ephemeris on "
_PARTNER_PREFIX = "ccconsole partner of "
_SHORT_FORM_PREFIX = "ccconsole short form of "
_OWN_EPHEMERIS_NAME_PREFIX = "own: "
_TYPE_IN_NAME = re.compile(r"_\d{7}_(oper|special)", re.IGNORECASE)
_WHAT_IF_SUFFIX = " (special)"
_NO_ORIENTATION = "; Earth orientation unknown"
_MISDATED_AFTER = timedelta(hours=24)
POSTDATED_AFTER_S = 3600.0  # a creation date that is further than this after the time of arrival is wrong


class SourceKind(StrEnum):
    """The values are stored in the database."""

    RECEIVED = "received"
    SCREENING = "screening"  # found by screening the catalogue
    OWN_EPHEMERIS = "own_ephemeris"  # a received message, with the operator's ephemeris in place of one state
    PARTNER = "partner"  # predicted for one satellite of a formation from the other's message
    SHORT_FORM = "short_form"  # a short notice, with velocities from the catalogue. It stands in the notice's place


@dataclass(frozen=True, slots=True)
class Source:
    """Messages with the same `name` form one history, in which a newer one supersedes an older one."""

    name: str  # shown, and stored in pins and content keys, so its spelling must not change
    kind: SourceKind
    originator: str  # in capitals; for an own ephemeris, that of the received message
    ephemeris_ids: tuple[str, ...] = ()  # the objects whose states come from an operator's ephemeris
    misdated: bool = False  # created so long after its TCA that no later message could supersede it
    what_if: bool = False  # it is about an orbit that is only being considered
    postdated: datetime | None = None  # the message's own creation date, where that lay in the future as it arrived

    def __str__(self) -> str:
        return self.name

    @property
    def is_received(self) -> bool:
        return self.kind is SourceKind.RECEIVED

    @property
    def is_screening(self) -> bool:
        return self.kind is SourceKind.SCREENING

    @property
    def is_short_form(self) -> bool:
        return self.kind is SourceKind.SHORT_FORM

    def postdated_to(self, stated: datetime) -> "Source":
        """Such messages are a source of their own, so that they supersede none with a right date."""
        return replace(self, name=f"{self.name} (postdated)", postdated=stated)

    def is_rightly_dated_form_of(self, postdated: "Source") -> bool:
        if self.postdated or self.misdated or self.what_if or postdated.what_if:
            return False
        return (self.originator, self.ephemeris_ids) == (postdated.originator, postdated.ephemeris_ids) and (
            self.kind is postdated.kind
        )


def source_of(message: Message) -> Source:
    """Each what-if ephemeris is a source of its own."""
    source = operational_source_of(message)
    names = (item.ephemeris_name or "" for item in objects_by_id(message))
    what_ifs = [ephemeris_key(name) for name in names if is_what_if(name)] if source.ephemeris_ids else []
    if not what_ifs:
        return source
    return replace(source, name=f"{source.name} what-if {', '.join(what_ifs)}", what_if=True)


def operational_source_of(message: Message) -> Source:
    """The source if no ephemeris is taken for a what-if. Stored keys of messages rest on its name."""
    name = message.originator.upper().removeprefix(_SHORT_FORM_PREFIX.upper())
    kind = _kind(message.originator.lower())
    originator = name.removeprefix(_OWN_EPHEMERIS_PREFIX.upper())
    ephemeris_ids = tuple(item.id for item in objects_by_id(message) if item.ephemeris_name)
    misdated = message.created - message.tca > _MISDATED_AFTER
    if ephemeris_ids:
        name += f" +eph {','.join(ephemeris_ids)}"
    if misdated:
        name += " (misdated)"
    return Source(name, kind, originator, ephemeris_ids, misdated)


def is_what_if(ephemeris_name: str) -> bool:
    """Whether `special` is in the name. Where the Space Force's naming rule is followed, its type field decides."""
    name = _label_in(ephemeris_name)
    stated = None if name.endswith(_WHAT_IF_SUFFIX) else _TYPE_IN_NAME.search(name)
    return "special" in (stated[1] if stated else name).lower()


def ephemeris_key(name: str) -> str:
    """Equal for the spellings of one file's name. Providers change its case, and drop the prefix MEME_."""
    return _label_in(name).strip().lower().removesuffix(_WHAT_IF_SUFFIX).removeprefix("meme_")


def ephemeris_label(name: str, what_if: bool) -> str:
    """A file's name as it can stand in EPHEMERIS_NAME. A what-if gets the word `special`, if it lacks that."""
    label = " ".join(name.translate(str.maketrans(";[]=", ",()-")).split()) or "ephemeris"
    return label + _WHAT_IF_SUFFIX if what_if and not is_what_if(label) else label


def _label_in(ephemeris_name: str) -> str:
    if not has_own_ephemeris_name(ephemeris_name):
        return ephemeris_name
    return _description(ephemeris_name).partition(";")[0]


def has_own_ephemeris_name(ephemeris_name: str | None) -> bool:
    return (ephemeris_name or "").startswith(_OWN_EPHEMERIS_NAME_PREFIX)


def _description(ephemeris_name: str) -> str:
    return ephemeris_name.removeprefix(_OWN_EPHEMERIS_NAME_PREFIX).removesuffix(_NO_ORIENTATION)


def objects_by_id(message: Message) -> tuple[SpaceObject, SpaceObject]:
    """The two objects, in an order that does not depend on which one the message puts first."""
    first, second = message.objects
    if (len(second.id), second.id) < (len(first.id), first.id):
        return second, first
    return first, second


def _kind(originator: str) -> SourceKind:
    if originator.startswith(SCREENING_ORIGINATOR):
        return SourceKind.SCREENING
    if originator.startswith(_OWN_EPHEMERIS_PREFIX):
        return SourceKind.OWN_EPHEMERIS
    if originator.startswith(_PARTNER_PREFIX):
        return SourceKind.PARTNER
    if originator.startswith(_SHORT_FORM_PREFIX):
        return SourceKind.SHORT_FORM
    return SourceKind.RECEIVED


def own_ephemeris_originator(received: Message) -> str:
    """The ORIGINATOR of `received` once the operator's ephemeris replaces one of its states."""
    return _OWN_EPHEMERIS_PREFIX + received.originator


def own_ephemeris_name(label: str, description: str, received: Message) -> str:
    """The EPHEMERIS_NAME of the object whose state in `received` was replaced. Its flag shows the description."""
    warning = _NO_ORIENTATION if orientation_warning(received) else ""
    return f"{_OWN_EPHEMERIS_NAME_PREFIX}{label}; {description}{warning}"


def partner_originator(satellite_id: str, received: Message) -> str:
    """The ORIGINATOR of a prediction for the partner of the satellite that `received` is about."""
    return f"{_PARTNER_PREFIX}{satellite_id} on {received.originator}"


def short_form_originator(notice: Message) -> str:
    """The ORIGINATOR of a short notice once it has states."""
    return _SHORT_FORM_PREFIX + notice.originator


def source_checks(message: Message, source: Source) -> Iterator[Check]:
    if source.misdated:
        yield Check(FlagCode.MISDATED, "", f"created {message.created:%Y-%m-%d}", "24 h after TCA", True)
    if not source.is_received and any(
        (item.ephemeris_name or "").endswith(_NO_ORIENTATION) for item in message.objects
    ):
        yield Check(FlagCode.EARTH_ORIENTATION, "", UNKNOWN_ORIENTATION, "", True)
    match source.kind:
        case SourceKind.RECEIVED:
            pass
        case SourceKind.SCREENING:
            name = message.objects[1].ephemeris_name
            basis = f"uses the ephemeris {name}" if name else "is an element set, which can be kilometres off"
            yield Check(FlagCode.SCREENING, "", f"the secondary {basis}", "", True)
        case SourceKind.SHORT_FORM:
            value = "Pc uses the notice's sigmas, and the velocities of the orbits in force"
            yield Check(FlagCode.SHORT_FORM, "", value, "", True)
        case SourceKind.PARTNER:
            yield Check(FlagCode.PARTNER, "", _description(message.objects[0].ephemeris_name or ""), "", True)
        case SourceKind.OWN_EPHEMERIS:
            for item in message.objects:
                if has_own_ephemeris_name(item.ephemeris_name):
                    yield Check(FlagCode.OWN_EPHEMERIS, item.name, _description(item.ephemeris_name or ""), "", True)
        case _:
            assert_never(source.kind)
