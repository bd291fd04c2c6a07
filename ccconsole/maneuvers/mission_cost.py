"""What a burn costs the mission, and the return burns (the MathWorks example; Aida, 4.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, apply
from ccconsole.astro.burn import Burn
from ccconsole.astro.drift import Drift, after_burn, drift, with_period
from ccconsole.astro.frames import curvilinear_offset_m, vnc_axes
from ccconsole.astro.two_body import EARTH_RADIUS_M, apsides_m, period_s, propagate
from ccconsole.maneuvers.planner import AssessedBurn, Planner

_DRAG_BELOW_M = EARTH_RADIUS_M + 1500e3
_CLEARANCE_REVOLUTIONS = 0.5  # after TCA, before turning back
_MOST_TRIES = 200


class Excursion(NamedTuple):
    """One drift against the control box."""

    name: str
    per_day: float
    unit: str
    box: float | None

    @property
    def days_in_box(self) -> float | None:
        """From its centre."""
        return None if self.box is None else self.box / abs(self.per_day) if self.per_day else math.inf


@dataclass(frozen=True)
class MissionCost:
    burn: Burn
    drift: Drift
    excursions: tuple[Excursion, ...]
    helpful_sign: int  # the way along the velocity that also serves station keeping; 0 where none is known to
    helpful_because: str
    to_orbit: tuple[Burn, ...]  # back to the old orbit, behind or ahead of the old place on it
    to_slot: tuple[Burn, ...]  # back to the old place as well
    slot_offset_m: float  # what `to_orbit` leaves, along the track
    hours: Array  # from TCA, over the burn and `to_slot`
    relative_m: Array  # (times, 3): R, T, N from the original orbit

    def total_m_s(self, returns: Sequence[Burn]) -> float:
        return sum(burn.size_m_s for burn in (self.burn, *returns))


def mission_cost(planner: Planner, burn: AssessedBurn) -> MissionCost:
    """The return burns are whole revolutions after the first, where the satellite passes the same point again.

    They come after TCA, and late enough to be commanded.
    """
    spacecraft = planner.spacecraft
    primary = planner.encounter.primary
    r_m, old = propagate(
        primary.r_m, primary.v_m_s, np.array((burn.epoch - planner.encounters.own.tca).total_seconds())
    )
    new = after_burn(r_m, old, np.array(burn.dv_m_s))
    change = drift(r_m, old, new)
    old_s = float(period_s(r_m, old))
    new_s = float(period_s(r_m, new))
    ready_s = max(burn.lead_s, (planner.now - burn.epoch).total_seconds() + spacecraft.command_lead_s)
    out = _free_turn(planner, burn.epoch, new_s, math.ceil(ready_s / new_s + _CLEARANCE_REVOLUTIONS), burn.size_m_s)
    turn = burn.epoch + timedelta(seconds=out * new_s)
    back = _free_turn(planner, turn, 2 * old_s - new_s, out, burn.size_m_s)
    phasing_s = old_s - out * (new_s - old_s) / back
    phasing = with_period(r_m, old, phasing_s)

    def impulse(epoch: datetime, before: Array, after: Array) -> Burn:
        return Burn(epoch, tuple((apply(vnc_axes(r_m, before), after - before).round(9) + 0.0).tolist()))

    end_s = out * new_s + back * phasing_s
    times_s = np.linspace(0.0, end_s, min(48 * (out + back), 2000))
    outward = propagate(r_m, new, times_s)[0]
    propagated = np.where((times_s <= out * new_s)[:, None], outward, propagate(r_m, phasing, times_s - out * new_s)[0])
    return MissionCost(
        burn.burn,
        change,
        (
            Excursion("Along track", change.along_track_m_day, "m", spacecraft.box_along_track_m),
            Excursion("Ground track", change.ground_track_m_day, "m", spacecraft.box_ground_track_m),
            Excursion("Local solar time", change.solar_time_s_day, "s", spacecraft.box_solar_time_s),
        ),
        *_helpful(spacecraft.axis_offset_m, float(apsides_m(r_m, old)[0])),
        to_orbit=(impulse(turn, new, old),),
        to_slot=(impulse(turn, new, phasing), impulse(burn.epoch + timedelta(seconds=end_s), phasing, old)),
        slot_offset_m=change.along_track_m_day * out * new_s / 86400.0,
        hours=(times_s - burn.lead_s) / 3600.0,
        relative_m=curvilinear_offset_m(*propagate(r_m, old, times_s), propagated),
    )


def _free_turn(planner: Planner, start: datetime, period: float, least: int, size_m_s: float) -> int:
    """The first count of revolutions, from `least` on, that ends in no blackout."""
    turns = least + np.arange(_MOST_TRIES)
    epochs_s = start.timestamp() + turns * period
    thruster = planner.thruster
    inside = thruster.obstacles.hit(epochs_s, thruster.firings(epochs_s, 2 * size_m_s * thruster.strongest)).values()
    return int(turns[np.argmin(np.any([np.zeros(_MOST_TRIES, bool), *inside], axis=0))])


def _helpful(axis_offset_m: float | None, perigee_m: float) -> tuple[int, str]:
    if axis_offset_m:
        side = "above" if axis_offset_m > 0 else "below"
        return (-1 if axis_offset_m > 0 else 1), f"the orbit is {abs(axis_offset_m):g} m {side} its reference"
    return (1, "drag lowers this orbit") if perigee_m < _DRAG_BELOW_M else (0, "")
