"""What the operator can set about planning. Each field is a configuration key, less its unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from ccconsole.formats.records import Vector
from ccconsole.triage.journal import Goal

AXES = "VNC"


class PlanningError(ValueError):
    """A burn that cannot be judged, and why."""


@dataclass(frozen=True, slots=True)
class Maneuvering:
    sizes_m_s: tuple[float, ...] = (0.01, 0.02)  # each is tried forward and backward
    span_s: float = 6 * 3600.0
    burn_error: float = 0.05
    target_pc: float = 1e-9  # Babiker's exit criterion
    plane_tolerance_m: float = 1.0  # Aida, 3.4

    @property
    def goal(self) -> Goal:
        return Goal(self.target_pc)


@dataclass(frozen=True, slots=True)
class Timeline:
    """How long before TCA each step is due (Channumsin, 2.1)."""

    assess_s: float = 36 * 3600.0
    plan_s: float = 24 * 3600.0
    command_s: float = 19 * 3600.0
    uplink_s: float = 15 * 3600.0

    @property
    def decide_s(self) -> float:
        """The decision is due with the plan."""
        return self.plan_s


@dataclass(frozen=True, slots=True)
class Blackout:
    """A time in which the satellite must not burn."""

    start: datetime
    end: datetime
    reason: str = ""
    every_s: float | None = None  # it repeats at this interval, from `start` on


@dataclass(frozen=True, slots=True)
class RegularBurn:
    """A burn that is planned anyway, such as for station keeping, and how far it could be changed."""

    epoch: datetime
    dv_m_s: Vector
    move_s: float = 3 * 3600.0
    resize: float = 0.5
    in_messages: bool | None = None  # None: in those that rest on the operator's ephemeris, or come after it


@dataclass(frozen=True, slots=True)
class Spacecraft:
    """What one satellite can fly, and the station that it keeps."""

    maneuverable: bool = True
    axes: str = AXES
    min_dv_m_s: float = 0.0
    max_dv_m_s: float | None = None
    command_lead_s: float = 1800.0  # the least time from a decision to a burn
    blackouts: tuple[Blackout, ...] = ()
    mass_kg: float | None = None
    thrust_n: float | None = None
    isp_s: float | None = None
    area_m2: float | None = None  # the mean cross-section, to the air and to the light
    drag_coefficient: float = 2.2
    reflectivity: float = 1.3  # the coefficient of radiation pressure
    box_along_track_m: float | None = None  # the control box, as half widths
    box_ground_track_m: float | None = None
    box_solar_time_s: float | None = None
    axis_offset_m: float | None = None  # the semi-major axis now, less that of the reference orbit
    regular_burns: tuple[RegularBurn, ...] = ()
    contact: str | None = None  # how another operator reaches us


Fleet = Mapping[str, Spacecraft]


@dataclass(frozen=True, slots=True)
class Request:
    """What to search for. What is left out comes from the configuration and the timeline."""

    goal: Goal | None = None
    axes: str | None = None
    min_lead_s: float | None = None
    max_lead_s: float | None = None
