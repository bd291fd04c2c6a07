"""The pair's hard-body radius, from the best source that there is."""

import math
from collections.abc import Sequence

from ccconsole.assessment.records import Radius
from ccconsole.config.policy import KnownObject, Policy
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.object_types import ObjectType, object_type

_LEAST_STATED_M = 1e-3  # less is a placeholder
_LEAST_GUESS_M = 1.0
_BY_RADAR_SIZE_M = {"SMALL": 1.0, "MEDIUM": 1.0, "LARGE": 3.0}
_BY_KIND_M = {ObjectType.DEBRIS: 1.0, ObjectType.ROCKET_BODY: 3.0}
_OTHERWISE_M = 5.0


def hard_body_radius(
    message: Message, policy: Policy, given_m: float | None = None, aspects_rad: Sequence[float] | None = None
) -> Radius:
    """`aspects_rad` has, for each object, the angle between its along-track axis and the relative velocity."""
    if given_m is not None:
        return Radius(given_m, "given by the operator")
    configured = [
        _configured(policy.known(item.id), aspect)
        for item, aspect in zip(message.objects, aspects_rad or (None, None), strict=True)
    ]
    if message.hbr_m is not None and message.hbr_m >= _LEAST_STATED_M and not any(configured):
        return Radius(message.hbr_m, "COMMENT HBR in the message")
    parts = [known or _from_message(item) for known, item in zip(configured, message.objects, strict=True)]
    first, second = (f"{part.metres:.3g} m ({part.source})" for part in parts)
    return Radius(
        sum(part.metres for part in parts),
        f"{parts[0].metres:.3g} m + {second}" if parts[0].source == parts[1].source else f"{first} + {second}",
        any(part.guessed for part in parts),
        (parts[0].metres, parts[1].metres),
    )


def _configured(known: KnownObject, aspect_rad: float | None) -> Radius | None:
    if known.radius_front_m is None or known.radius_side_m is None:
        return None if known.radius_m is None else Radius(known.radius_m, "configuration")
    if aspect_rad is None:
        return Radius(math.hypot(known.radius_front_m, known.radius_side_m), "configuration, at the worst angle")
    metres = known.radius_front_m * math.cos(aspect_rad) + known.radius_side_m * math.sin(aspect_rad)  # Babiker, eq. 23
    return Radius(metres, f"configuration, seen at {math.degrees(aspect_rad):.0f} deg")


def _from_message(item: SpaceObject) -> Radius:
    if item.radius_m is not None and item.radius_m >= _LEAST_STATED_M:
        return Radius(item.radius_m, f"the message's {item.radius_key}")
    if item.area_m2 is not None:
        return Radius(max(math.sqrt(item.area_m2 / math.pi), _LEAST_GUESS_M), "guessed from AREA_PC", True)
    if item.radar_size in _BY_RADAR_SIZE_M:
        return Radius(_BY_RADAR_SIZE_M[item.radar_size], "guessed from the radar size", True)
    return Radius(
        _BY_KIND_M.get(object_type(item.kind, item.name), _OTHERWISE_M), "guessed from the object's type", True
    )
