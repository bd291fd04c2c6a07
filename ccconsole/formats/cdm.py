"""The meaning of a CDM's fields (CCSDS 508.0): a draft becomes a Message, or a FormatError says why not."""

import re

from ccconsole.formats import values
from ccconsole.formats.fields import Draft, Field, Section
from ccconsole.formats.records import Covariance, FormatError, Message, SpaceObject, State, Tracking, Vector

_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
_COVARIANCE_UNITS = (values.SQUARE_METRES, values.SQUARE_METRES_PER_S, values.SQUARE_METRES_PER_S2)
COVARIANCE_TERMS = tuple(
    (f"C{_AXES[row]}_{_AXES[column]}", _COVARIANCE_UNITS[row // 3 + column // 3])
    for row in range(6)
    for column in range(row + 1)
)
_FRAMES = {"EME2000": "EME2000", "J2000": "EME2000", "GCRF": "GCRF", "ICRF": "GCRF", "ITRF": "ITRF", "TEME": "TEME"}
_LARGEST_RADIUS_M = 1e4
# The fields and comments that give an object's radius, best first.
_RADIUS_KEYS = {
    "HBR": "HBR",
    "OPERATOR_HARD_BODY_RADIUS": "Operator Hard Body Radius",
    "EXCLUSION_VOLUME_RADIUS": "Exclusion Volume Radius",
}
_RADIUS_COMMENT = re.compile(
    r"(HBR|OPERATOR[ _]HARD[ _]BODY[ _]RADIUS|EXCLUSION[ _]VOLUME[ _]RADIUS)"
    r"\s*[=:]\s*([^\s\[]*?)\s*(?:\[(.*?)\]?|([a-z]+))?",
    re.IGNORECASE,
)


def build(draft: Draft, raw: bytes) -> Message:
    notes = list(draft.notes)
    header, first, second = _sections(draft, notes)
    tca, created = header.time("TCA"), header.time("CREATION_DATE")
    objects = _object(first), _object(second)
    if objects[0].id == objects[1].id:
        raise second.error(second.require("OBJECT_DESIGNATOR"), "OBJECT1 is the same object")
    return Message(
        message_id=header.text("MESSAGE_ID"),
        originator=header.text("ORIGINATOR") or "UNKNOWN",
        created=created,
        tca=tca,
        objects=objects,
        miss_m=header.number("MISS_DISTANCE", values.METRES) if header.find("MISS_DISTANCE") else None,
        speed_m_s=header.amount("RELATIVE_SPEED", values.METRES_PER_S),
        rtn_m=header.optional("RELATIVE_POSITION_R", lambda _: _vector(header, "RELATIVE_POSITION_{}", "RTN")),
        pc_reported=header.amount("COLLISION_PROBABILITY", most=1.0),
        pc_reported_method=header.text("COLLISION_PROBABILITY_METHOD"),
        hbr_m=header.amount("COMMENT HBR", values.METRES, _LARGEST_RADIUS_M) or None,
        notes=tuple(notes),
        raw=raw,
    )


def _sections(draft: Draft, notes: list[str]) -> tuple[Section, Section, Section]:
    header = section = Section(None, draft.line, notes)
    objects: dict[str, Section] = {}
    for field in draft.fields:
        if field.key == "OBJECT":
            name = field.value.upper().replace(" ", "")
            if name not in ("OBJECT1", "OBJECT2"):
                raise header.error(field, "expected OBJECT1 or OBJECT2")
            if name in objects:
                raise FormatError(f"{name} comes twice; a new message must start with CCSDS_CDM_VERS", field.line)
            section = objects[name] = Section(name, field.line, notes)
        elif field.key == "COMMENT" and (radius := _radius_comment(field)):
            (header if radius.key == "COMMENT HBR" else section).add(radius)
        else:
            section.add(field)
    for name in ("OBJECT1", "OBJECT2"):
        if name not in objects:
            last_line = draft.fields[-1].line if draft.fields else draft.line
            raise FormatError(f"{name} is missing; the message may be cut short", last_line)
    return header, objects["OBJECT1"], objects["OBJECT2"]


def _radius_comment(comment: Field) -> Field | None:
    """A comment that states a radius, as a field. `COMMENT HBR` is for the pair, wherever it stands."""
    match = _RADIUS_COMMENT.fullmatch(comment.value[:200])
    if not match:
        return None
    key = match[1].upper().replace(" ", "_")
    value, unit = (match[2], match[3] or match[4]) if match[2] else (match[4] or "", None)
    return Field("COMMENT HBR" if key == "HBR" else key, value, unit, comment.line)


def _object(section: Section) -> SpaceObject:
    section.require("OBJECT_DESIGNATOR")
    identity = values.object_id(section.text("OBJECT_DESIGNATOR") or "")
    radii = ((section.amount(key, values.METRES, _LARGEST_RADIUS_M), name) for key, name in _RADIUS_KEYS.items())
    radius_m, radius_key = next((each for each in radii if each[0]), (None, None))
    return SpaceObject(
        id=identity,
        name=section.text("OBJECT_NAME") or identity,
        designator=section.text("INTERNATIONAL_DESIGNATOR"),
        kind=_word(section, "OBJECT_TYPE").replace("_", " ") or None,
        operator=section.text("OPERATOR_ORGANIZATION"),
        ephemeris_name=section.text("EPHEMERIS_NAME"),
        maneuverable={"YES": True, "NO": False}.get(_word(section, "MANEUVERABLE")),
        state=_state(section),
        covariance=_covariance(section),
        default_covariance=_word(section, "COVARIANCE_METHOD") == "DEFAULT",
        radius_m=radius_m,
        radius_key=radius_key,
        area_m2=section.amount("AREA_PC", values.SQUARE_METRES, _LARGEST_RADIUS_M**2) or None,
        tracking=_tracking(section),
    )


def _word(section: Section, key: str) -> str:
    return (section.text(key) or "").upper()


def _vector(section: Section, pattern: str, axes: str, units: values.Units = values.METRES) -> Vector:
    x, y, z = (section.number(pattern.format(axis), units) for axis in axes)
    return x, y, z


def _state(section: Section) -> State:
    position_m = _vector(section, "{}", "XYZ", values.KILOMETRES)
    velocity_m_s = _vector(section, "{}_DOT", "XYZ", values.KILOMETRES_PER_S)
    if _word(section, "ORBIT_CENTER") not in ("", "EARTH"):
        raise section.error(section.require("ORBIT_CENTER"), "only orbits about the Earth are supported")
    stated = section.require("REF_FRAME")
    frame = _FRAMES.get(re.sub(r"(?<=^ITRF)[-_ ]?\d+$", "", stated.value.upper()))
    if frame is None:
        raise section.error(stated, "expected EME2000, GCRF, ITRF or TEME")
    return State(frame, position_m, velocity_m_s)


def _covariance(section: Section) -> Covariance | None:
    """The position block, with the velocity rows if they are there. A block is whole or absent."""
    position, velocity = COVARIANCE_TERMS[:6], COVARIANCE_TERMS[6:]
    if not any(section.find(key) for key, _ in position):
        return None
    terms = COVARIANCE_TERMS if any(section.find(key) for key, _ in velocity) else position
    return Covariance("RTN", tuple(section.number(key, units) for key, units in terms))


def _tracking(section: Section) -> Tracking:
    """A field that is zero is absent, not bad."""
    last = section.optional("TIME_LASTOB_END", section.time) or section.optional("TIME_LASTOB_START", section.time)
    return Tracking(
        last_observation=last,
        recommended_span_s=section.amount("RECOMMENDED_OD_SPAN", values.DAYS) or None,
        span_s=section.amount("ACTUAL_OD_SPAN", values.DAYS) or None,
        observations_available=section.amount("OBS_AVAILABLE") or None,
        observations_used=section.amount("OBS_USED") or None,
        residuals_accepted_percent=section.amount("RESIDUALS_ACCEPTED", values.PERCENT, 100.0) or None,
        weighted_rms=section.amount("WEIGHTED_RMS") or None,
        sedr_w_kg=section.optional("SEDR", lambda key: max(section.number(key, values.WATTS_PER_KG), 0.0)) or None,
    )
