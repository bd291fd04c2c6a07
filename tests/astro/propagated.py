"""One burn, flown with and without it."""

import math
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import norm
from ccconsole.astro.propagator.integration import STEP_S
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.propagator.with_burns import BurnTrajectories


def fly_burn(tca_s, r_m, v_m_s, lead_s, dv_m_s, forces, thruster=None, after_s=3600.0):
    firing = Firing(tca_s - lead_s, tuple(map(float, dv_m_s)))
    if thruster:
        firing = thruster.firing(firing.start_s, firing.dv_m_s, forces.spacecraft.mass_kg)
    flights = BurnTrajectories(tca_s, r_m, v_m_s, (), [firing], firing.start_s - 5 * STEP_S, tca_s + after_s, forces)
    coasting, burned = flights.through(()), flights.through([firing])
    (r0, v0), (r1, v1) = coasting.states(tca_s), burned.states(tca_s)
    return SimpleNamespace(
        firing=firing,
        coasting=coasting,
        burned=burned,
        shift_r_m=r1 - r0,
        shift_v_m_s=v1 - v0,
        closure_m=norm(r0 - r_m),
    )


STANDARD_GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True, slots=True)
class Thruster:
    thrust_n: float
    isp_s: float

    def __post_init__(self) -> None:
        if not (0 < self.thrust_n < math.inf and 0 < self.isp_s < math.inf):
            raise ValueError("thrust and specific impulse must be above zero")

    def firing(self, centre_s: float, dv_vnc_m_s: ArrayLike, mass_kg: float) -> Firing:
        """The burn that stands in for an impulse: centred on it, with its length from the rocket equation."""
        along, normal, third = np.asarray(dv_vnc_m_s, dtype=float).tolist()
        exhaust_m_s = self.isp_s * STANDARD_GRAVITY_M_S2
        propellant_kg = -mass_kg * math.expm1(-math.hypot(along, normal, third) / exhaust_m_s)
        duration_s = propellant_kg * exhaust_m_s / self.thrust_n
        return Firing(centre_s - duration_s / 2, (along, normal, third), "VNC", duration_s, propellant_kg)
