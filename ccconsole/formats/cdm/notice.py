"""A short notice: a TCA, a miss in RTN and perhaps sigmas, kept as a small text in the syntax of KVN."""

import math
from datetime import datetime

from ccconsole.formats import values
from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.syntax.fields import FieldSection, KeyGroup
from ccconsole.formats.text import clean
from ccconsole.formats.values import Vector


def notice_text(
    *,
    primary_id: str,
    primary_name: str | None,
    secondary_id: str,
    secondary_name: str | None,
    created: datetime,
    tca: datetime,
    rtn_m: Vector,
    primary_sigmas_m: Vector | None,
    secondary_sigmas_m: Vector | None,
    originator: str = "Typed notice",
) -> str:
    """A text that read_bytes reads as a Message with no states. It is the reading that checks the values."""
    rows = [
        ("CCCONSOLE_NOTICE", "1"),
        ("CREATION_DATE", values.iso(created)),
        ("ORIGINATOR", originator),
        ("TCA", values.iso(tca)),
        ("PRIMARY_ID", primary_id),
        ("PRIMARY_NAME", primary_name or ""),
        *_lengths("PRIMARY_SIGMA", primary_sigmas_m),
        ("SECONDARY_ID", secondary_id),
        ("SECONDARY_NAME", secondary_name or ""),
        *_lengths("SECONDARY_SIGMA", secondary_sigmas_m),
        *_lengths("RELATIVE_POSITION", rtn_m),  # required and last, so that a notice cut short is rejected
    ]
    return "".join(f"{key:<19} = {clean(value)}".rstrip() + "\n" for key, value in rows)


def _lengths(prefix: str, vector_m: Vector | None) -> list[tuple[str, str]]:
    if vector_m is None:
        return []
    return [(f"{prefix}_{axis}", f"{float(value)!r} [m]") for axis, value in zip("RTN", vector_m, strict=True)]


def build(draft: MessageFields, raw: bytes) -> Message:
    notice = FieldSection(None, draft.line, [], draft.fields)
    if (version := notice.require("CCCONSOLE_NOTICE")).value != "1":
        raise notice.error(version, "expected 1; a later ccconsole may read it")
    objects = _object(notice, "PRIMARY"), _object(notice, "SECONDARY")
    if objects[0].id == objects[1].id:
        raise notice.error(notice.require("SECONDARY_ID"), "PRIMARY_ID is the same object")
    rtn_m = notice.vector(KeyGroup.vector("RELATIVE_POSITION_{}", "RTN"))
    if not (last := notice.require("RELATIVE_POSITION_N")).unit:
        raise notice.error(last, "expected a unit, as in 120 [m]; the notice may be cut short")
    return Message(
        message_id=None,
        originator=notice.text("ORIGINATOR") or "UNKNOWN",
        created=notice.time("CREATION_DATE"),
        tca=notice.time("TCA"),
        objects=objects,
        miss_m=math.hypot(*rtn_m),
        rtn_m=rtn_m,
        notes=draft.notes,
        raw=raw,
    )


def _object(notice: FieldSection, role: str) -> SpaceObject:
    identity = notice.identity(f"{role}_ID")
    keys = [f"{role}_SIGMA_{axis}" for axis in "RTN"]
    covariance = None
    if any(notice.find(key) for key in keys):
        r_m, t_m, n_m = (notice.magnitude(key, values.METRES) for key in keys)
        covariance = Covariance("RTN", (r_m**2, 0.0, t_m**2, 0.0, 0.0, n_m**2))
    return SpaceObject(identity, notice.text(f"{role}_NAME") or identity, covariance=covariance)
