"""A Message as a CDM 1.0, in KVN or XML."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from xml.sax.saxutils import escape

from ccconsole.formats.cdm.covariances import RTN_TERMS
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.values import iso

_Leaf = tuple[str, str | float | datetime | Decimal | None, str | None]  # key, value, unit
_Element = tuple[str, "Sequence[_Leaf | _Element]"]  # an XML element and its content


def to_kvn(message: Message) -> str:
    lines = [f"{'CCSDS_CDM_VERS':<29}= 1.0"]
    for key, value, unit in rows(message):
        lines.append(f"COMMENT {value}" if key == "COMMENT" else f"{key:<29}= {value}" + (f" [{unit}]" if unit else ""))
    return "\n".join(lines) + "\n"


def to_xml(message: Message) -> str:
    body = "".join(_xml(_blocks(message), 1))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<cdm id="CCSDS_CDM_VERS" version="1.0">\n{body}</cdm>\n'


def rows(message: Message) -> Iterator[tuple[str, str, str | None]]:
    """The key, value and unit of every field that the message has, in the standard's order."""

    def flatten(items: Sequence[_Leaf | _Element]) -> Iterator[tuple[str, str, str | None]]:
        for item in items:
            if len(item) == 2:
                yield from flatten(item[1])
            elif item[1] is not None:
                yield item[0], _spell(item[1]), item[2]

    return flatten(_blocks(message))


def _xml(items: Sequence[_Leaf | _Element], depth: int) -> Iterator[str]:
    indent = "  " * depth
    for item in items:
        if len(item) == 2:
            if inner := "".join(_xml(item[1], depth + 1)):
                yield f"{indent}<{item[0]}>\n{inner}{indent}</{item[0]}>\n"
        elif item[1] is not None:
            unit = f' units="{item[2]}"' if item[2] else ""
            yield f"{indent}<{item[0]}{unit}>{escape(_spell(item[1]))}</{item[0]}>\n"


def _spell(value: str | float | datetime | Decimal) -> str:
    if isinstance(value, datetime):
        return iso(value).removesuffix("Z")
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _blocks(message: Message) -> list[_Leaf | _Element]:
    header: list[_Leaf | _Element] = [
        ("CREATION_DATE", message.created, None),
        ("ORIGINATOR", message.originator, None),
        ("MESSAGE_ID", message.message_id, None),
    ]
    rtn = zip("RTN", message.rtn_m or (), strict=False)
    relative: list[_Leaf | _Element] = [
        ("COMMENT", message.hbr_m and f"HBR = {message.hbr_m} [m]", None),
        ("TCA", message.tca, None),
        ("MISS_DISTANCE", message.miss_m, "m"),
        ("RELATIVE_SPEED", message.speed_m_s, "m/s"),
        ("relativeStateVector", [(f"RELATIVE_POSITION_{axis}", value, "m") for axis, value in rtn]),
        ("COLLISION_PROBABILITY", message.pc_reported, None),
        ("COLLISION_PROBABILITY_METHOD", message.pc_reported_method, None),
    ]
    segments = [_segment(number, body) for number, body in enumerate(message.objects, 1)]
    return [("header", header), ("body", [("relativeMetadataData", relative), *segments])]


def _segment(number: int, body: SpaceObject) -> _Element:
    state = body.state
    tracking = body.tracking
    if state is None or (body.covariance and body.covariance.frame != "RTN"):
        raise ValueError("a CDM 1.0 needs states, and covariances in RTN")
    metadata: list[_Leaf | _Element] = [
        ("OBJECT", f"OBJECT{number}", None),
        ("OBJECT_DESIGNATOR", body.id, None),
        ("CATALOG_NAME", "SATCAT", None),
        ("OBJECT_NAME", body.name, None),
        ("INTERNATIONAL_DESIGNATOR", body.designator, None),
        ("OBJECT_TYPE", body.kind, None),
        ("OPERATOR_ORGANIZATION", body.operator, None),
        ("EPHEMERIS_NAME", body.ephemeris_name or "NONE", None),
        ("COVARIANCE_METHOD", "DEFAULT" if body.default_covariance else "CALCULATED", None),
        ("MANEUVERABLE", {True: "YES", False: "NO", None: "N/A"}[body.maneuverable], None),
        ("REF_FRAME", state.frame, None),
    ]
    determination: list[_Leaf | _Element] = [
        ("TIME_LASTOB_START", tracking.last_observation_start or tracking.last_observation, None),
        ("TIME_LASTOB_END", tracking.last_observation, None),
        ("RECOMMENDED_OD_SPAN", tracking.recommended_span_s and tracking.recommended_span_s / 86400, "d"),
        ("ACTUAL_OD_SPAN", tracking.span_s and tracking.span_s / 86400, "d"),
        ("OBS_AVAILABLE", tracking.observations_available, None),
        ("OBS_USED", tracking.observations_used, None),
        ("RESIDUALS_ACCEPTED", tracking.residuals_accepted_percent, "%"),
        ("WEIGHTED_RMS", tracking.weighted_rms, None),
    ]
    radius_name = "Exclusion Volume Radius" if "Exclusion" in (body.radius_key or "") else "Operator Hard Body Radius"
    physical: list[_Leaf | _Element] = [
        ("COMMENT", body.radius_m and f"{radius_name} = {body.radius_m} [m]", None),
        ("AREA_PC", body.area_m2, "m**2"),
        ("MASS", body.mass_kg, "kg"),
        ("SEDR", tracking.sedr_w_kg, "W/kg"),
    ]
    keys = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
    vector: list[_Leaf | _Element] = [
        (key, Decimal(repr(value)).scaleb(-3), "km/s" if "DOT" in key else "km")
        for key, value in zip(keys, (*state.position_m, *state.velocity_m_s), strict=True)
    ]
    terms = zip(RTN_TERMS.keys, RTN_TERMS.units, body.covariance.lower if body.covariance else (), strict=False)
    matrix: list[_Leaf | _Element] = [(key, value, next(iter(units))) for key, units, value in terms]
    data: list[_Leaf | _Element] = [
        ("odParameters", determination),
        ("additionalParameters", physical),
        ("stateVector", vector),
        ("covarianceMatrix", [*_density_comments(body), *matrix, *_scale_factors(body)]),
    ]
    return "segment", [("metadata", metadata), ("data", data)]


def _density_comments(body: SpaceObject) -> list[_Leaf]:
    if body.density_error is None:
        return []
    numbers = [repr(number) for number in body.density_error.sensitivity_rtn]
    return [
        ("COMMENT", f"DCP Density Forecast Uncertainty = {body.density_error.sigma!r}", None),
        ("COMMENT", f"DCP Sensitivity Vector RTN Pos = {' '.join(numbers[:3])} [m]", None),
        ("COMMENT", f"DCP Sensitivity Vector RTN Vel = {' '.join(numbers[3:])} [m/sec]", None),
    ]


def _scale_factors(body: SpaceObject) -> list[_Leaf]:
    """These keys are of version 2.0. They are kept, so that a message made from another is judged by the same rules."""
    factor = body.scale_factor
    if factor is None:
        return []
    return [
        ("CSCALE_FACTOR_MIN", factor.least, None),
        ("CSCALE_FACTOR", factor.value, None),
        ("CSCALE_FACTOR_MAX", factor.most, None),
    ]
