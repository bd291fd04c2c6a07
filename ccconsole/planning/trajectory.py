"""The orbit around a burn, for export."""

import math
from dataclasses import dataclass

import numpy as np

from ccconsole.engine.arrays import Array
from ccconsole.engine.drift import before_burn
from ccconsole.engine.orbits import propagate
from ccconsole.engine.window import turn_s
from ccconsole.formats.orbit_write import Arc
from ccconsole.planning.scene import Exposure
from ccconsole.triage.journal import SelectedBurn

BEFORE_S, AFTER_S = 1800.0, 3 * 86400.0  # from before the burn until after TCA
_STATES_PER_REVOLUTION, _LONGEST_STEP_S = 90, 600.0


@dataclass(frozen=True)
class Trajectory:
    """In GCRF. `before` ends, and `after` starts, at the burn."""

    model: str  # a sentence on the forces, for the files' comments
    before: Arc
    after: Arc


def two_body(flown: Exposure, burn: SelectedBurn) -> Trajectory:
    """Through the primary's state at TCA, which must already hold the burn."""
    primary, epoch_s, tca_s = flown.encounter.primary, burn.epoch.timestamp(), flown.tca.timestamp()
    step_s = min(10.0 * math.floor(float(turn_s(flown.encounter)) / _STATES_PER_REVOLUTION / 10), _LONGEST_STEP_S)
    r_m, after_m_s = propagate(primary.r_m, primary.v_m_s, np.array((burn.epoch - flown.tca).total_seconds()))

    def arc(v_m_s: Array, first: int, last: int) -> Arc:
        since_s: Array = step_s * np.arange(first, last + 1, dtype=np.float64)
        return Arc(epoch_s + since_s, *propagate(r_m, v_m_s, since_s))

    return Trajectory(
        "Two-body motion through the conjunction message's state at TCA. Away from TCA it departs from the real "
        "orbit by kilometres: apply the burn to your own orbit solution before you fly it or send it for screening.",
        arc(before_burn(r_m, after_m_s, np.array(burn.dv_m_s)), -max(math.ceil(BEFORE_S / step_s), 8), 0),
        arc(after_m_s, 0, math.ceil((max(tca_s - epoch_s, 0.0) + AFTER_S) / step_s)),
    )
