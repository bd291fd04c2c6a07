"""The Trajectory protocol for an object, and its two forms: an element set and an ephemeris."""

import math
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from ccconsole.astro.arrays import Array, apply
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.frames import EarthOrientation, to_gcrf
from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening import propagation


class Trajectory(Protocol):
    """Times are POSIX seconds. It is called only in the caller's own process, so it need not be picklable."""

    @property
    def id(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def start_s(self) -> float: ...

    @property
    def end_s(self) -> float: ...

    def states(self, times_s: Array) -> tuple[Array, Array]:
        """Positions and velocities in GCRF, a row for each time of the span, in any order. NaN in a gap."""

    def covariance_rtn(self, time_s: float) -> Array | None:
        """3x3 or 6x6, in metres and seconds; None where there is none."""


class ElementOrbit:
    """An element set as a trajectory. It has no states once it has decayed."""

    start_s = -math.inf
    end_s = math.inf

    def __init__(self, elements: ElementSet) -> None:
        self.elements = elements
        self.id = elements.id
        self.name = elements.name
        self._models = propagation.models(propagation.table([elements]))

    def states(self, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = self.teme_states(times_s)
        rotation = teme_to_gcrf(times_s)
        return apply(rotation, r_m), apply(rotation, v_m_s)

    def teme_states(self, times_s: Array) -> tuple[Array, Array]:
        (r_m,), (v_m_s,) = propagation.all_states(self._models, times_s)
        last_s = float(times_s.max(initial=-math.inf))
        gone = times_s >= propagation.decayed_by_s(self._models[0], self.elements.epoch.timestamp(), last_s)
        r_m[gone] = v_m_s[gone] = np.nan
        return r_m, v_m_s

    def covariance_rtn(self, time_s: float) -> Array | None:
        return None


class EphemerisOrigin(NamedTuple):
    """Which ephemeris it is."""

    name: str  # of its file, or an OCM's MESSAGE_ID
    created_s: float
    what_if: bool = False  # the orbit is only being considered


class EphemerisOrbit:
    """An ephemeris as a trajectory. The id is the catalogue's, so that the satellite does not meet its own set."""

    def __init__(self, id: str, name: str, ephemeris: Ephemeris, origin: EphemerisOrigin | None = None) -> None:
        self.id = id
        self.name = name
        self.ephemeris = ephemeris
        self.origin = origin  # None for one that ccconsole propagated
        self.start_s = ephemeris.start_s
        self.end_s = ephemeris.end_s

    def states(self, times_s: Array) -> tuple[Array, Array]:
        covered = self.ephemeris.covers(times_s)
        r_m, v_m_s = np.full((2, len(times_s), 3), np.nan)
        r_m[covered], v_m_s[covered] = self.ephemeris.states(times_s[covered])
        return r_m, v_m_s

    def covariance_rtn(self, time_s: float) -> Array | None:
        return self.ephemeris.covariance_rtn(time_s)


def as_trajectory(source: Trajectory | ElementSet) -> Trajectory:
    return ElementOrbit(source) if isinstance(source, ElementSet) else source


def teme_states(trajectory: Trajectory, times_s: Array) -> tuple[Array, Array]:
    if isinstance(trajectory, ElementOrbit):
        return trajectory.teme_states(times_s)
    r_m, v_m_s = trajectory.states(times_s)
    rotation = teme_to_gcrf(times_s).mT
    return apply(rotation, r_m), apply(rotation, v_m_s)


def teme_to_gcrf(times_s: Array) -> Array:
    """A rotation for each time. It only precesses and nutates, so it is interpolated between whole hours."""
    whole, fraction = np.divmod(times_s / 3600, 1)
    hours, place = np.unique(whole, return_inverse=True)
    before, after = (np.array([_rotation(hour + step) for hour in hours.tolist()]).reshape(-1, 3, 3) for step in (0, 1))
    return np.asarray(before[place] + fraction[:, None, None] * (after - before)[place])


@lru_cache(maxsize=4096)
def _rotation(hour: float) -> Array:
    return to_gcrf("TEME", utc(hour * 3600), EarthOrientation())[:3, :3]


def utc(time_s: float) -> datetime:
    return datetime.fromtimestamp(time_s, UTC)


def sample_times_s(trajectory: Trajectory, start_s: float, end_s: float, step_s: float) -> Array:
    """Evenly over the part of a span that the trajectory covers, with both ends; empty if there is no such part."""
    first_s = max(start_s, trajectory.start_s)
    last_s = min(end_s, trajectory.end_s)
    if last_s <= first_s:
        return np.empty(0)
    return np.linspace(first_s, last_s, math.ceil((last_s - first_s) / step_s) + 1)
