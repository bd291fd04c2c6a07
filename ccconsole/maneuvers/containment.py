"""Whether a message's state contains a burn, by comparing it with the predictions with and without it."""

from datetime import datetime
from enum import StrEnum

import numpy as np

from ccconsole.astro.arrays import Array, apply, norm, outer
from ccconsole.astro.burn import Burn
from ccconsole.astro.two_body import gravity_m_s2, propagate
from ccconsole.maneuvers.displacement import displacement
from ccconsole.probability.encounter import Body

_LEAST_SIGMAS_M = np.array([2.0, 20.0, 2.0])
_OBLATENESS = 1.6e-3  # of gravity: what two-body motion leaves out between two TCAs
_CLEAR_LEAD = 9.0  # in chi squared: the one prediction is then 90 times as likely as the other
_AGREES = 25.0  # chi squared
_VERY_NEAR = 0.1  # of the distance between the predictions


class Contains(StrEnum):
    YES = "yes"
    NO = "no"
    UNSURE = "unsure"


def shift_m(body: Body, tca: datetime, burn: Burn) -> Array:
    """How far the burn has moved the satellite by TCA."""
    lead_s = np.array(max(burn.lead_s(tca), 0.0))
    return displacement(body, lead_s, np.array(burn.dv_m_s))[0]


def contains(
    old: Body, old_tca: datetime, new: Body, new_tca: datetime, burn: Burn, burn_error: float, explained_m: Array
) -> Contains:
    """`old` is the satellite in a message without the burn. `explained_m` is the shift that other burns account for."""
    gap_s = (new_tca - old_tca).total_seconds()
    moved = apply(new.axes, new.r_m - propagate(old.r_m, old.v_m_s, np.array(gap_s))[0] - explained_m)
    expected = apply(new.axes, shift_m(new, new_tca, burn))
    drift_m = _OBLATENESS * norm(gravity_m_s2(new.r_m)) * gap_s**2 / 2
    noise = old.covariance_rtn[:3, :3] + new.covariance_rtn[:3, :3] + np.diag(_LEAST_SIGMAS_M**2 + drift_m**2)

    def chi_squared(residual_m: Array, covariance: Array = noise) -> float:
        return float(residual_m @ np.linalg.solve(covariance, residual_m))

    without = chi_squared(moved)
    apart = chi_squared(expected)
    with_it = chi_squared(moved - expected, noise + (burn_error / 3.0) ** 2 * outer(expected))
    for answer, this, other in ((Contains.NO, without, with_it), (Contains.YES, with_it, without)):
        if this < _VERY_NEAR**2 * min(apart, other) or (this < _AGREES and this + _CLEAR_LEAD < other):
            return answer
    return Contains.UNSURE
