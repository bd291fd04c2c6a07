"""A planned burn, flown with all forces. Only its difference from coasting is used, so the model's errors cancel."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.engine.arrays import Array, norm
from ccconsole.engine.encounter import Body
from ccconsole.engine.ephemeris import Ephemeris
from ccconsole.engine.forces import Forces
from ccconsole.engine.propagator import STEP_S, Progress, fly
from ccconsole.engine.thrust import Firing, Thruster


@dataclass(frozen=True)
class Flown:
    """Both trajectories start a few minutes before the burn. Vectors are in GCRF."""

    firing: Firing
    coasting: Ephemeris
    burned: Ephemeris
    shift_r_m: Array  # at the old TCA: with the burn, less without
    shift_v_m_s: Array
    closure_m: float  # how far the flight back and forth ends from where it began: the integration's own error

    def moved(self, primary: Body) -> Body:
        """The message's primary at the old TCA, after the burn."""
        return replace(primary, r_m=primary.r_m + self.shift_r_m, v_m_s=primary.v_m_s + self.shift_v_m_s)


def fly_burn(
    tca_s: float,
    r_m: Array,
    v_m_s: Array,
    lead_s: float,
    dv_vnc_m_s: ArrayLike,
    forces: Forces,
    thruster: Thruster | None = None,
    after_s: float = 3600.0,
    progress: Progress | None = None,
) -> Flown:
    """From the GCRF state at TCA, fly back to the burn, then with and without it to `after_s` past TCA.

    With a thruster the burn is finite and centred on its lead; else it is an impulse. Raises LeavesOrbit.
    """
    if not (lead_s > 0 and after_s >= 0):
        raise ValueError("the burn must come before TCA, and the flight must reach TCA")
    along, normal, third = np.asarray(dv_vnc_m_s, dtype=float).tolist()
    firing = Firing(tca_s - lead_s, (along, normal, third))
    if thruster:
        firing = thruster.firing(firing.start_s, firing.dv_m_s, forces.spacecraft.mass_kg)
    if firing.end_s > tca_s:
        raise ValueError(f"the burn lasts {firing.duration_s:.0f} s and would not be over by TCA; start it earlier")
    start_s, end_s = STEP_S * (firing.start_s // STEP_S - 5), tca_s + after_s
    back_s, forth_s = tca_s - start_s, end_s - start_s

    def stage(done_s: float, length_s: float) -> Progress | None:
        return progress and (lambda share: progress((done_s + share * length_s) / (back_s + 2 * forth_s)))

    back = fly(tca_s, r_m, v_m_s, start_s, tca_s, forces, (), stage(0.0, back_s))
    # Coasting is flown as a burn of zero, so that both flights are cut into the same windows.
    idle = replace(firing, dv_m_s=(0.0, 0.0, 0.0), propellant_kg=0.0)
    coasting, burned = (
        fly(start_s, *back.states(start_s), start_s, end_s, forces, [each], stage(back_s + turn * forth_s, forth_s))
        for turn, each in enumerate((idle, firing))
    )
    (r0, v0), (r1, v1) = coasting.states(tca_s), burned.states(tca_s)
    return Flown(firing, coasting, burned, r1 - r0, v1 - v0, float(norm(r0 - r_m)))
