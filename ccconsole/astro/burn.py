"""A burn: the maneuver itself. This module imports no numpy, so the journal and the first screen can use it."""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum


class Dynamics(StrEnum):
    """The motion by which a burn's effect is worked out."""

    J2 = "j2"
    TWO_BODY = "two-body"


class Attitude(StrEnum):
    """What a satellite that maneuvers by drag turns to."""

    HIGH_DRAG = "high drag"
    LOW_DRAG = "low drag"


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

    epoch: datetime  # half of the thrust comes before it
    dv_m_s: tuple[float, float, float]
    duration_s: float = 0.0  # from the first ignition to the last cut-off; zero for an impulse
    air: Air | None = None  # for differential drag, whose acceleration follows the density
    firings_s: tuple[tuple[float, float], ...] = ()  # of a train: each ignition and cut-off, from the epoch
    dynamics: Dynamics = Dynamics.J2

    @property
    def size_m_s(self) -> float:
        return math.hypot(*self.dv_m_s)

    @property
    def attitude(self) -> Attitude | None:
        """None for a burn of a thruster."""
        if self.air is None:
            return None
        return Attitude.HIGH_DRAG if self.dv_m_s[0] < 0 else Attitude.LOW_DRAG

    @property
    def spans_s(self) -> tuple[tuple[float, float], ...]:
        """Each firing's ignition and cut-off, in seconds from the epoch. An impulse is one firing of no length."""
        return self.firings_s or ((-self.duration_s / 2, self.duration_s / 2),)

    @property
    def thrust_s(self) -> float:
        """The duration, less the rests between firings."""
        return sum(end_s - start_s for start_s, end_s in self.spans_s)

    @property
    def start(self) -> datetime:
        return self.epoch + timedelta(seconds=self.spans_s[0][0])

    @property
    def end(self) -> datetime:
        return self.epoch + timedelta(seconds=self.spans_s[-1][1])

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
