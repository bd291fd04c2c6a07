"""What the operator can set about planning. Each field is a configuration key, less its unit."""

from dataclasses import dataclass


class PlanningError(ValueError):
    """A burn that cannot be judged, and why."""


@dataclass(frozen=True, slots=True)
class Maneuvering:
    sizes_m_s: tuple[float, ...] = (0.01, 0.02)  # each is tried forward and backward
    span_s: float = 6 * 3600.0
    burn_error: float = 0.05


@dataclass(frozen=True, slots=True)
class Timeline:
    """How long before TCA each step is due (Channumsin, 2.1)."""

    decide_s: float = 24 * 3600.0
