"""A summary, with a miss and a reported Pc but no states: a row of Space-Track's cdm_public, or of SOCRATES."""

import re
from datetime import timedelta

from ccconsole.formats import values
from ccconsole.formats.cdm import flat, read
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.syntax.fields import FieldSection

ORIGINATOR = "Space-Track summary"
_SOCRATES_METHOD = "maximum Pc on element sets (SOCRATES)"
_STATUS_IN_NAME = re.compile(r"\s*\[[-+?PBSXD]?\]$")
_MOST_DAYS_SINCE_EPOCH = 3650


def build(draft: MessageFields, raw: bytes) -> Message:
    """The miss and the Pc are all that a summary says of the risk, so a fault in either rejects it."""
    notes = list(draft.notes)
    row = FieldSection(None, draft.line, notes, draft.fields)
    if not flat.SOCRATES_MARKS.isdisjoint(draft.fields.keys):
        return _socrates(row, notes, raw)
    tca = row.time("TCA")
    created = row.time("CREATED")
    objects = _object(row, 1), _object(row, 2)
    if objects[0].id == objects[1].id:
        raise row.error(row.require("SAT_2_ID"), "SAT_1_ID is the same object")
    return Message(
        message_id=row.word("CDM_ID").removesuffix(".0") or None,
        originator=row.text("ORIGINATOR") or ORIGINATOR,
        created=created,
        tca=tca,
        objects=objects,
        miss_m=row.magnitude("MIN_RNG", values.METRES) if row.find("MIN_RNG") else None,
        pc_reported=row.magnitude("PC", values.PROBABILITY, 1.0) if row.find("PC") else None,
        notes=tuple(notes),
        raw=raw,
    )


def _socrates(row: FieldSection, notes: list[str], raw: bytes) -> Message:
    """A row has no creation date. It takes the epoch of its newer element set, which is the age of its evidence."""
    tca = row.time("TCA")
    objects = _socrates_object(row, 1), _socrates_object(row, 2)
    if objects[0].id == objects[1].id:
        raise row.error(row.require("NORAD_CAT_ID_2"), "NORAD_CAT_ID_1 is the same object")
    since_epoch_s = min(row.number(key, values.DAYS) for key in ("DSE_1", "DSE_2"))
    if abs(since_epoch_s) > _MOST_DAYS_SINCE_EPOCH * 86400:
        raise row.error(row.require("DSE_1"), "expected the days from the element set's epoch to the TCA")
    has_pc = row.gives("MAX_PROB")
    return Message(
        message_id=None,
        originator="SOCRATES",
        created=tca - timedelta(seconds=round(max(since_epoch_s, 0.0))),
        tca=tca,
        objects=objects,
        miss_m=row.magnitude("TCA_RANGE", values.KILOMETRES),
        speed_m_s=row.amount("TCA_RELATIVE_SPEED", values.KILOMETRES_PER_S),
        pc_reported=row.magnitude("MAX_PROB", values.PROBABILITY, 1.0) if has_pc else None,
        pc_reported_method=_SOCRATES_METHOD if has_pc else None,
        notes=tuple(notes),
        raw=raw,
    )


def _socrates_object(row: FieldSection, number: int) -> SpaceObject:
    identity = _catalogue_number(row, f"NORAD_CAT_ID_{number}")
    return SpaceObject(identity, _STATUS_IN_NAME.sub("", row.text(f"OBJECT_NAME_{number}") or "") or identity)


def _catalogue_number(row: FieldSection, key: str) -> str:
    identity = row.identity(key)
    if not identity.isdigit():
        raise row.error(row.require(key), "expected a catalogue number")
    return identity


def _object(row: FieldSection, number: int) -> SpaceObject:
    identity = _catalogue_number(row, f"SAT_{number}_ID")
    # The column holds the radius that a full CDM gives as "Exclusion Volume Radius = 5.000000 [m]".
    radius_m = row.amount(f"SAT_{number}_EXCL_VOL", values.METRES, read.LARGEST_RADIUS_M) or None
    return SpaceObject(
        id=identity,
        name=row.text(f"SAT_{number}_NAME") or identity,
        kind=read.kind(row, f"SAT{number}_OBJECT_TYPE"),
        radius_m=radius_m,
        radius_key=read.RADIUS_KEYS["EXCLUSION_VOLUME_RADIUS"] if radius_m else None,
        radar_size=read.radar_size(row, f"SAT{number}_RCS"),
    )
