"""An element set as a typed record."""

import math
from dataclasses import dataclass
from datetime import datetime

from ccconsole.formats.object_types import ObjectType, object_type

REVOLUTION_A_DAY_RAD_S = 2 * math.pi / 86400


@dataclass(frozen=True, slots=True)
class ElementSet:
    """SGP4's mean elements, in TEME. The derivatives of the mean motion are left out, as SGP4 does not use them."""

    id: str
    name: str
    epoch: datetime
    mean_motion_rad_s: float
    eccentricity: float
    inclination_rad: float
    node_rad: float
    perigee_argument_rad: float
    mean_anomaly_rad: float
    bstar: float = 0.0  # per Earth radius
    designator: str | None = None
    kind: str | None = None  # as in SpaceObject


# What each element can be, in the units in which it is written.
RANGES = {
    "MEAN_MOTION": (0.001, 20.0),
    "ECCENTRICITY": (0.0, 0.9999999),
    "INCLINATION": (0.0, 180.0),
    "RA_OF_ASC_NODE": (-360.0, 360.0),
    "ARG_OF_PERICENTER": (-360.0, 360.0),
    "MEAN_ANOMALY": (-360.0, 360.0),
    "BSTAR": (-1000.0, 1000.0),
}
NOT_FOR_SGP4 = "these elements are for another theory, and SGP4 would give a wrong orbit"


def as_written(
    id: str, name: str | None, epoch: datetime, numbers: list[float], designator: str | None, kind: str | None = None
) -> ElementSet:
    """From the numbers of RANGES, in its order: revolutions a day, and degrees."""
    motion, eccentricity, inclination, node, argument, anomaly, bstar = numbers
    return ElementSet(
        id,
        name or id,
        epoch,
        motion * REVOLUTION_A_DAY_RAD_S,
        eccentricity,
        math.radians(inclination),
        math.radians(node),
        math.radians(argument),
        math.radians(anomaly),
        bstar,
        designator,
        kind or _kind_by_name(name or ""),
    )


def _kind_by_name(name: str) -> str | None:
    found = object_type(None, name)
    return None if found is ObjectType.UNKNOWN else found.upper()
