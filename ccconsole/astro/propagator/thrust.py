"""Burns for the numerical propagator: impulses, and steady thrust for a time."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ccconsole.astro.arrays import Array, apply
from ccconsole.astro.burn import Air
from ccconsole.astro.frames import rtn_axes, vnc_axes

_SHORTEST_S = 0.01  # POSIX seconds in a float cannot time a shorter burn, and it acts as an impulse anyway


@dataclass(frozen=True, slots=True)
class Firing:
    """A burn as the propagator and an OPM state it: by its ignition, in any of three frames, with its propellant.

    In VNC and RTN its direction turns with the orbit. In GCRF it is fixed.
    """

    start_s: float
    dv_m_s: tuple[float, float, float]
    frame: Literal["VNC", "RTN", "GCRF"] = "VNC"
    duration_s: float = 0.0  # zero for an impulse
    propellant_kg: float = 0.0
    air: Air | None = None  # for differential drag: there is no thrust, but more or less drag

    def __post_init__(self) -> None:
        numbers = (self.start_s, *self.dv_m_s, self.duration_s, self.propellant_kg)
        if not all(map(math.isfinite, numbers)) or min(self.duration_s, self.propellant_kg) < 0:
            raise ValueError("a burn needs finite numbers, and its duration and propellant cannot be negative")

    @property
    def is_impulse(self) -> bool:
        return self.duration_s < _SHORTEST_S

    @property
    def end_s(self) -> float:
        return self.start_s if self.is_impulse else self.start_s + self.duration_s

    def inertial_dv_m_s(self, r_m: Array, v_m_s: Array) -> Array:
        dv_m_s = np.array(self.dv_m_s, dtype=float)
        if self.frame == "GCRF":
            return np.broadcast_to(dv_m_s, r_m.shape)
        return apply({"VNC": vnc_axes, "RTN": rtn_axes}[self.frame](r_m, v_m_s).mT, dv_m_s)

    def drag_m2_kg(self, air: Air) -> float:
        """The change of the drag coefficient times the area over the mass that gives the delta-v in this air."""
        return -self.dv_m_s[0] / (self.duration_s * air.mean_pa)

    def share_done(self, times_s: Array) -> Array:
        """An impulse is still to come at its own instant."""
        if self.is_impulse:
            return np.asarray(times_s > self.start_s, dtype=float)
        return np.clip((times_s - self.start_s) / self.duration_s, 0.0, 1.0)

    def share_per_s(self, times_s: Array, mass_before_kg: float) -> Array:
        """How fast the delta-v accrues under steady thrust: ever faster, as the satellite grows lighter."""
        spent = self.propellant_kg / mass_before_kg
        gain = spent / -math.log1p(-spent) if spent else 1.0
        return gain / (1.0 - spent * self.share_done(times_s)) / (self.end_s - self.start_s)
