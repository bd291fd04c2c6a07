"""What an object is, and which break-up it comes from, by its stated type and its catalogue name."""

import re
from enum import StrEnum

_DEBRIS = re.compile(r"(?:^|[\s_-])DEB(?:RIS)?\b")
_ROCKET_BODY = re.compile(r"\b(?:R/B|AKM|PKM)\b")  # AKM and PKM are apogee and perigee kick motors


class ObjectType(StrEnum):
    """The values of a CDM's OBJECT_TYPE, in lower case."""

    PAYLOAD = "payload"
    ROCKET_BODY = "rocket body"
    DEBRIS = "debris"
    OTHER = "other"
    UNKNOWN = "unknown"


STATED_TYPES = {"PAYLOAD": ObjectType.PAYLOAD, "ROCKET BODY": ObjectType.ROCKET_BODY, "DEBRIS": ObjectType.DEBRIS}


def object_type(stated: str | None, name: str) -> ObjectType:
    """The stated type (in capitals), if it is a payload, a rocket body or debris. Else the name decides."""
    if stated in STATED_TYPES:
        return STATED_TYPES[stated]
    if _DEBRIS.search(name.upper()):
        return ObjectType.DEBRIS
    if _ROCKET_BODY.search(name.upper()):
        return ObjectType.ROCKET_BODY
    return ObjectType.UNKNOWN if stated in (None, "UNKNOWN", "TBA") else ObjectType.OTHER


def debris_family(name: str) -> str:
    """The parent that a fragment is named for: FENGYUN 1C for `FENGYUN 1C DEB`, also where it is `Fengyun-1C`."""
    parent, *rest = _DEBRIS.split(name.upper(), 1)
    return (" ".join(re.split(r"[\s_-]+", parent)).strip() if rest else "") or "unnamed"
