"""The meaning of a CDM's fields (CCSDS 508.0): they become a Message, or a FormatError says why not."""

from ccconsole.formats import values
from ccconsole.formats.cdm.covariances import covariance, frame
from ccconsole.formats.cdm.message import Message, SpaceObject, State, Tracking
from ccconsole.formats.cdm.realism import density_error, scale_factor
from ccconsole.formats.cdm.sections import MessageFields, sections
from ccconsole.formats.syntax.fields import FieldSection, KeyGroup

LARGEST_RADIUS_M = 1e4
# The fields and comments that give an object's radius, best first.
RADIUS_KEYS = {
    "HBR": "HBR",
    "OPERATOR_HARD_BODY_RADIUS": "Operator Hard Body Radius",
    "EXCLUSION_VOLUME_RADIUS": "Exclusion Volume Radius",
}
_STATE = KeyGroup(("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT"), (values.KILOMETRES,) * 3 + (values.KILOMETRES_PER_S,) * 3)
_MISS = KeyGroup.vector("RELATIVE_POSITION_{}", "RTN")


def build(draft: MessageFields, raw: bytes) -> Message:
    notes = list(draft.notes)
    header, first, second = sections(draft, notes)
    tca = header.time("TCA")
    created = header.time("CREATION_DATE")
    if header.word("TIME_SYSTEM") not in ("", "UTC"):
        raise header.error(header.require("TIME_SYSTEM"), "the times of a CDM must be UTC")
    objects = _object(first, first), _object(second, first)
    if objects[0].id == objects[1].id:
        raise second.error(second.require("OBJECT_DESIGNATOR"), "OBJECT1 is the same object")
    hbr_m = header.amount("COMMENT HBR", values.METRES, LARGEST_RADIUS_M)
    return Message(
        message_id=header.text("MESSAGE_ID"),
        originator=header.text("ORIGINATOR") or "UNKNOWN",
        created=created,
        tca=tca,
        objects=objects,
        miss_m=header.number("MISS_DISTANCE", values.METRES) if header.gives("MISS_DISTANCE") else None,
        speed_m_s=header.amount("RELATIVE_SPEED", values.METRES_PER_S),
        rtn_m=header.optional("RELATIVE_POSITION_R", lambda _: header.vector(_MISS)),
        pc_reported=header.optional("COLLISION_PROBABILITY", lambda key: _probability(header, key)),
        pc_reported_method=header.text("COLLISION_PROBABILITY_METHOD"),
        hbr_m=hbr_m or header.amount("HBR", values.METRES, LARGEST_RADIUS_M) or None,
        notes=tuple(notes),
        raw=raw,
    )


def _probability(header: FieldSection, key: str) -> float:
    """Version 2.0 may give one probability for each percentile: the median counts, or else the largest."""
    field = header.require(key)
    words = field.value.split(maxsplit=200)
    if len(words) == 1 or words[1] == "%":
        return header.magnitude(key, values.PROBABILITY, 1.0)
    listed = [
        FieldSection(None, field.line, [], [field._replace(value=word)]).magnitude(key, values.PROBABILITY, 1.0)
        for word in words
    ]
    stated = header.find("COLLISION_PERCENTILE")
    percentiles = [word.partition(".")[0] for word in stated.value.split(maxsplit=200)] if stated else []
    if len(percentiles) == len(listed) and "50" in percentiles:
        return listed[percentiles.index("50")]
    header.note(f"{key} lists {len(listed)} values and no 50th percentile; the largest is used")
    return max(listed)


def _object(section: FieldSection, first: FieldSection) -> SpaceObject:
    identity = section.identity("OBJECT_DESIGNATOR")
    radius_m, radius_key = _radius(section)
    density, density_fault = density_error(section)
    return SpaceObject(
        id=identity,
        name=section.text("OBJECT_NAME") or identity,
        designator=(section.text("INTERNATIONAL_DESIGNATOR") or "").replace("\u2212", "-") or None,
        kind=kind(section, "OBJECT_TYPE"),
        operator=section.text("OPERATOR_ORGANIZATION"),
        ephemeris_name=section.text("EPHEMERIS_NAME"),
        maneuverable={"YES": True, "NO": False}.get(section.word("MANEUVERABLE")),
        state=_state(section),
        covariance=covariance(section, first),
        default_covariance=section.word("COVARIANCE_METHOD") == "DEFAULT",
        radius_m=radius_m,
        radius_key=radius_key,
        area_m2=section.amount("AREA_PC", values.SQUARE_METRES, LARGEST_RADIUS_M**2) or None,
        radar_size=radar_size(section, "RCS"),
        tracking=_tracking(section),
        mass_kg=section.amount("MASS", values.KILOGRAMS) or None,
        density_error=density,
        density_fault=density_fault,
        scale_factor=scale_factor(section),
    )


def _radius(section: FieldSection) -> tuple[float | None, str | None]:
    for key, name in RADIUS_KEYS.items():
        if radius_m := section.amount(key, values.METRES, LARGEST_RADIUS_M):
            return radius_m, name
    return None, None


def kind(section: FieldSection, key: str) -> str | None:
    return section.word(key).replace("_", " ") or None


def radar_size(section: FieldSection, key: str) -> str | None:
    """Space-Track's class, as stated or from a cross-section: small below 0.1 m**2, large above 1 m**2."""
    if (word := section.word(key)) in ("SMALL", "MEDIUM", "LARGE"):
        return word
    area_m2 = section.amount(key, values.SQUARE_METRES)
    if not area_m2:
        return None
    if area_m2 < 0.1:
        return "SMALL"
    return "MEDIUM" if area_m2 <= 1.0 else "LARGE"


def _state(section: FieldSection) -> State:
    x, y, z, x_dot, y_dot, z_dot = section.whole(_STATE) or section.numbers(_STATE)
    if section.word("ORBIT_CENTER") not in ("", "EARTH"):
        raise section.error(section.require("ORBIT_CENTER"), "only orbits about the Earth are supported")
    return State(frame(section, "REF_FRAME"), (x, y, z), (x_dot, y_dot, z_dot))


def _tracking(section: FieldSection) -> Tracking:
    """A field that is zero is absent, not bad."""
    end = section.optional("TIME_LASTOB_END", section.time)
    start = section.optional("TIME_LASTOB_START", section.time)
    return Tracking(
        last_observation=end or start,
        last_observation_start=start if end and start != end else None,
        recommended_span_s=section.amount("RECOMMENDED_OD_SPAN", values.DAYS) or None,
        span_s=section.amount("ACTUAL_OD_SPAN", values.DAYS) or None,
        observations_available=section.amount("OBS_AVAILABLE") or None,
        observations_used=section.amount("OBS_USED") or None,
        residuals_accepted_percent=section.amount("RESIDUALS_ACCEPTED", values.PERCENT, 100.0) or None,
        weighted_rms=section.amount("WEIGHTED_RMS") or None,
        sedr_w_kg=section.optional("SEDR", lambda key: max(section.number(key, values.WATTS_PER_KG), 0.0)) or None,
    )
