"""A conjunction message as typed records. Units are SI, times are UTC, and what a message omits is None."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from ccconsole.formats.values import Vector


@dataclass(frozen=True, slots=True)
class State:
    frame: str  # GCRF, EME2000, TEME or ITRF
    position_m: Vector
    velocity_m_s: Vector


@dataclass(frozen=True, slots=True)
class Covariance:
    frame: str  # RTN, or a frame as in State
    lower: tuple[float, ...]  # the rows of the lower triangle: 6 terms for position alone, else 21


@dataclass(frozen=True, slots=True)
class Tracking:
    """The observations and the quality of the object's orbit determination."""

    last_observation: datetime | None = None  # the end of the interval that contains it
    recommended_span_s: float | None = None
    span_s: float | None = None
    observations_available: float | None = None
    observations_used: float | None = None
    residuals_accepted_percent: float | None = None
    weighted_rms: float | None = None
    sedr_w_kg: float | None = None
    last_observation_start: datetime | None = None  # the start of that interval, where it differs from the end


@dataclass(frozen=True, slots=True)
class DensityError:
    """The error of the density forecast, and what it does to the state at TCA (Casali, AAS 18-272)."""

    sigma: float  # as a fraction of the density
    sensitivity_rtn: tuple[float, ...]  # the change of position and velocity, for a fraction of 1


@dataclass(frozen=True, slots=True)
class ScaleFactor:
    """CSCALE_FACTOR and its bounds: by how much the originator would scale the covariance to make it realistic."""

    value: float | None = None
    least: float | None = None
    most: float | None = None


@dataclass(frozen=True, slots=True)
class SpaceObject:
    id: str
    name: str
    designator: str | None = None
    kind: str | None = None  # PAYLOAD, ROCKET BODY, DEBRIS, or the message's own word
    operator: str | None = None
    ephemeris_name: str | None = None  # None unless the state comes from an operator's ephemeris
    maneuverable: bool | None = None
    state: State | None = None
    covariance: Covariance | None = None
    default_covariance: bool = False
    radius_m: float | None = None
    radius_key: str | None = None  # the field that gave `radius_m`
    area_m2: float | None = None
    radar_size: str | None = None  # SMALL, MEDIUM or LARGE
    tracking: Tracking = Tracking()
    mass_kg: float | None = None
    density_error: DensityError | None = None
    density_fault: str | None = field(default=None, compare=False)  # why its fields, though present, are not used
    scale_factor: ScaleFactor | None = None


@dataclass(frozen=True, slots=True)
class Message:
    message_id: str | None
    originator: str
    created: datetime
    tca: datetime
    objects: tuple[SpaceObject, SpaceObject]
    miss_m: float | None = None
    speed_m_s: float | None = None
    rtn_m: Vector | None = None  # the second object, in the first one's frame
    pc_reported: float | None = None
    pc_reported_method: str | None = None
    hbr_m: float | None = None  # for the pair
    notes: tuple[str, ...] = field(default=(), compare=False)  # optional fields that could not be read
    raw: bytes = field(default=b"", repr=False, compare=False)  # reads back, alone, as this message

    def swapped(self) -> "Message":
        """The same message with the other object first. The header's RTN miss is in the wrong frame for it."""
        return replace(self, objects=self.objects[::-1], rtn_m=None)
