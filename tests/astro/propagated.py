"""One burn, flown with and without it."""

from types import SimpleNamespace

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
