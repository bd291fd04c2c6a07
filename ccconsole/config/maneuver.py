"""The settings for planning burns: goals, the timeline, and what to search for."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Goal:
    """What a burn has to achieve. Every part that is set must hold."""

    pc: float | None = None  # combined, over all the satellite's events after the burn
    miss_m: float | None = None
    radial_m: float | None = None
    leave_box: bool = False


@dataclass(frozen=True, slots=True)
class ManeuverSettings:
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
class SearchRequest:
    """What to search for. What is left out comes from the configuration and the timeline."""

    goal: Goal | None = None
    axes: str | None = None
    min_lead_s: float | None = None
    max_lead_s: float | None = None


AXES = "VNC"
