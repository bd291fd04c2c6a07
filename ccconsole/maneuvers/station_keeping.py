"""Whether moving or resizing a station-keeping burn meets the goal (Aida, 4.2, scenario A)."""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import norm
from ccconsole.config.spacecraft import StationKeepingBurn
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S
from ccconsole.maneuvers.planner import AssessedBurn, Planner

_SHIFTS_PER_REVOLUTION = 16
_MOST_SHIFTS = 60  # either way
_SIZES = 10  # either way
_TRIES = 12


class Adjustment(NamedTuple):
    configured: StationKeepingBurn
    planner: Planner  # on the orbit without the configured burn
    burn: AssessedBurn | None  # what would take its place; None where no allowed change meets the goal

    @property
    def is_unchanged(self) -> bool:
        """Whether the configured burn meets the goal as it is."""
        if self.burn is None or self.burn.dv_m_s != self.configured.dv_m_s:
            return False
        return abs((self.burn.epoch - self.configured.epoch).total_seconds()) < 1


def is_in_reach(planner: Planner, configured: StationKeepingBurn) -> bool:
    """Whether it is still to come, and could be made before TCA."""
    lead_s = (planner.encounters.tca - configured.epoch).total_seconds()
    return configured.epoch > planner.now and -configured.move_s < lead_s < LONGEST_LEAD_S - configured.move_s


def adjust(planner: Planner, configured: StationKeepingBurn) -> Adjustment:
    """The least change of size, and then of time. The planner's encounters must not contain this burn."""
    count = int(min(np.ceil(_SHIFTS_PER_REVOLUTION * configured.move_s / planner.period_s), _MOST_SHIFTS))
    shifts_s = np.linspace(-configured.move_s, configured.move_s, 2 * count + 1).round()
    shifts_s = shifts_s[np.argsort(np.abs(shifts_s), kind="stable")]
    leads_s = (planner.encounters.tca - configured.epoch).total_seconds() - shifts_s
    leads_s = leads_s[leads_s > 0]
    for change in np.unique(np.linspace(0.0, configured.resize, _SIZES + 1)) if len(leads_s) else ():
        dvs = (np.unique([1.0 - change, 1.0 + change])[:, None] * np.array(configured.dv_m_s)).round(9)
        lead_s = np.repeat(leads_s, len(dvs))
        dv_m_s = np.tile(dvs, (len(leads_s), 1))
        good = (planner.judge(lead_s, dv_m_s, rough=True).shortfall <= 0) & (norm(dv_m_s) > 0)
        for barred in planner.violations(lead_s, dv_m_s).values():
            good &= ~barred
        rows = np.flatnonzero(good)[:_TRIES]
        if len(rows):
            burns = planner.burns(lead_s[rows].tolist(), [tuple(dv) for dv in dv_m_s[rows].tolist()])
            if found := next((burn for burn in burns if burn.meets_goal), None):
                return Adjustment(configured, planner, found)
    return Adjustment(configured, planner, None)
