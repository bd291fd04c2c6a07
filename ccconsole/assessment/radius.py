"""The pair's hard-body radius, from the best source that there is."""

import math
from collections.abc import Sequence

from ccconsole.assessment.records import Radius
from ccconsole.config.policy import KnownObject, Policy
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.object_types import ObjectType, object_type
from ccconsole.formats.tables.records import NO_FACTS, SATCAT, SIZE_TABLE, ListedObject, TableFacts

_LEAST_STATED_M = 1e-3  # less is a placeholder
_LEAST_GUESS_M = 1.0
_BY_RADAR_SIZE_M = {"SMALL": 1.0, "MEDIUM": 1.0, "LARGE": 3.0}
_BY_KIND_M = {ObjectType.DEBRIS: 1.0, ObjectType.ROCKET_BODY: 3.0}
_OTHERWISE_M = 5.0


def hard_body_radius(
    message: Message,
    policy: Policy,
    given_m: float | None = None,
    aspects_rad: Sequence[float] | None = None,
    facts: TableFacts = NO_FACTS,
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
    parts = []
    sigmas_m = []
    for known, item, listed in zip(configured, message.objects, (facts.primary, facts.secondary), strict=True):
        part = known or _from_message(item)
        if part is None and listed and listed.radius_m is not None:
            part = Radius(listed.radius_m, SIZE_TABLE)
            sigmas_m.append(listed.radius_sigma_m or 0.0)
        parts.append(part or _guess(item, listed or ListedObject()))
    first, second = (f"{part.metres:.3g} m ({part.source})" for part in parts)
    source = f"{parts[0].metres:.3g} m + {second}" if parts[0].source == parts[1].source else f"{first} + {second}"
    if any(sigmas_m):
        source += f", with a sigma of {math.hypot(*sigmas_m):.2g} m"
    return Radius(
        math.hypot(parts[0].metres + parts[1].metres, *sigmas_m),  # Pc goes with the mean square of an uncertain radius
        source,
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


def _from_message(item: SpaceObject) -> Radius | None:
    if item.radius_m is not None and item.radius_m >= _LEAST_STATED_M:
        return Radius(item.radius_m, f"the message's {item.radius_key}")
    return None


def _guess(item: SpaceObject, listed: ListedObject) -> Radius:
    if item.area_m2 is not None:
        return Radius(max(math.sqrt(item.area_m2 / math.pi), _LEAST_GUESS_M), "guessed from AREA_PC", True)
    if item.radar_size in _BY_RADAR_SIZE_M:
        return Radius(_BY_RADAR_SIZE_M[item.radar_size], "guessed from the radar size", True)
    if listed.radar_size in _BY_RADAR_SIZE_M:
        metres = max(_BY_RADAR_SIZE_M[listed.radar_size], math.sqrt((listed.radar_area_m2 or 0.0) / math.pi))
        return Radius(metres, f"guessed from the radar size in {SATCAT}", True)
    origin = f" in {SATCAT}" if listed.kind and listed.kind == item.kind else ""
    metres = _BY_KIND_M.get(object_type(item.kind, item.name), _OTHERWISE_M)
    return Radius(metres, f"guessed from the object's type{origin}", True)
