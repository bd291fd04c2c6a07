"""A row of Space-Track's cdm_public: a conjunction with a reported Pc and no states."""

from ccconsole.formats import values
from ccconsole.formats.cdm import read
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.syntax.fields import FieldSection

ORIGINATOR = "Space-Track summary"


def build(draft: MessageFields, raw: bytes) -> Message:
    """The miss and the Pc are all that a summary says of the risk, so a fault in either rejects it."""
    notes = list(draft.notes)
    row = FieldSection(None, draft.line, notes, draft.fields)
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


def _object(row: FieldSection, number: int) -> SpaceObject:
    identity = row.identity(f"SAT_{number}_ID")
    if not identity.isdigit():
        raise row.error(row.require(f"SAT_{number}_ID"), "expected a catalogue number")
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
