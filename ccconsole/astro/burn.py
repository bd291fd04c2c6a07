"""A burn: the maneuver itself. This module imports no numpy, so the journal and the first screen can use it."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta


@dataclass(frozen=True, slots=True)
class Air:
    """The air in which a change of attitude gives a delta-v: the density model's indices, and what they give."""

    f107: float
    f107_mean: float
    ap: float
    mean_pa: float  # the model's dynamic pressure against the velocity, over the time in that attitude


@dataclass(frozen=True, slots=True, order=True)
class Burn:
    """A change of velocity along V (the velocity), N (the orbit normal) and C (V x N). Burns sort by epoch.

    It is timed by its epoch and not by a lead time, so it stays the same when a new message moves TCA.
    """

    epoch: datetime  # the middle of the thrust
    dv_m_s: tuple[float, float, float]
    duration_s: float = 0.0  # zero for an impulse
    air: Air | None = None  # for differential drag, whose acceleration follows the density

    @property
    def size_m_s(self) -> float:
        return math.hypot(*self.dv_m_s)

    @property
    def start(self) -> datetime:
        return self.epoch - timedelta(seconds=self.duration_s / 2)

    @property
    def end(self) -> datetime:
        return self.epoch + timedelta(seconds=self.duration_s / 2)

    def scaled(self, share: float) -> "Burn":
        """The same burn with this share of its delta-v."""
        along, normal, conormal = self.dv_m_s
        return replace(self, dv_m_s=(share * along + 0.0, share * normal + 0.0, share * conormal + 0.0))

    def lead_s(self, tca: datetime) -> float:
        """The time from the epoch to `tca`; negative for a burn after it."""
        return (tca - self.epoch).total_seconds()

    def reversed(self) -> "Burn":
        """The burn that takes this one out of an orbit that contains it."""
        return self.scaled(-1.0)
