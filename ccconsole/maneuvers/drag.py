"""Differential drag: a satellite with no thruster makes a burn by turning to another attitude for a time.

The burn's delta-v is the change of drag, summed over that time. It is backward for high drag, and forward for low.
So a delta-v and an epoch name it as they name any burn, and the density's error is its burn error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.astro.burn import Air, Burn, Dynamics
from ccconsole.astro.mean_orbit import J2
from ccconsole.astro.propagator.forces import Headwind, Weather
from ccconsole.astro.response import Firings, Response
from ccconsole.astro.two_body import EARTH_RADIUS_M, apsides_m, period_s
from ccconsole.errors import PlanningError
from ccconsole.formats.values import Vector
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S, Constraint, Violation
from ccconsole.maneuvers.force_model import ballistic_properties
from ccconsole.maneuvers.thruster import FORWARD, Thruster
from ccconsole.probability.encounter import Body

MOST_OVER_MODEL = 2.0  # a message's drag that is more than this many times the model's is not believed

_DAY_S = 86400.0
_MEAN_DAYS = 3  # before TCA, over which the space weather and the pressure are averaged
_LONGEST_S = 14 * _DAY_S
_NODES_PER_REVOLUTION = 48
_LEAST_STEP_S = 60.0
_LEAST_PA = 1e-15  # above the model's air
_HALVINGS = 28
_TRAIN_ROUNDS = 3


class Airflow(NamedTuple):
    """The density model's dynamic pressure along one orbit, before a TCA."""

    weather: Weather
    times_s: Array  # POSIX
    sums_pa_s: Array  # its integral, up to each of those times
    mean_pa: float  # over the last days
    speed_m_s: float  # the mean over those days, weighted by the pressure
    perigee_height_m: float

    def between_pa_s(self, start_s: Array, end_s: Array) -> Array:
        return self._sum_pa_s(end_s) - self._sum_pa_s(start_s)

    def _sum_pa_s(self, time_s: Array) -> Array:
        beyond_s = time_s - np.clip(time_s, self.times_s[0], self.times_s[-1])
        return np.asarray(np.interp(time_s, self.times_s, self.sums_pa_s) + self.mean_pa * beyond_s)


def airflow(body: Body, tca_s: float, now_s: float, weather: Weather) -> Airflow:
    """`body` is the satellite at TCA. The space weather is held at its mean, so that a burn can record it."""
    dates = (tca_s - _DAY_S * np.arange(_MEAN_DAYS)).astype(np.int64).astype("datetime64[s]")
    steady = Weather(*weather.on(dates).mean(axis=0).round(1).tolist())
    days = math.ceil(min(max(tca_s - now_s, _MEAN_DAYS * _DAY_S), LONGEST_LEAD_S) / _DAY_S)
    return _airflow(tuple(body.r_m.tolist()), tuple(body.v_m_s.tolist()), tca_s, days, steady)


@lru_cache(maxsize=16)
def _airflow(r_m: Vector, v_m_s: Vector, tca_s: float, days: int, weather: Weather) -> Airflow:
    state = np.array(r_m), np.array(v_m_s)
    perigee_m, apogee_m = apsides_m(*state)
    step_s = max(float(period_s(*state) * (perigee_m / apogee_m) ** 1.5) / _NODES_PER_REVOLUTION, _LEAST_STEP_S)
    leads_s = np.arange(0.0, days * _DAY_S + step_s, step_s)[::-1]
    path_m, path_m_s = Response(*state, J2).states(leads_s)
    times_s = tca_s - leads_s
    pressure_pa = Headwind(weather)(times_s, path_m, path_m_s) + _LEAST_PA
    sums_pa_s = step_s * (np.cumsum(pressure_pa) - pressure_pa / 2)
    last = leads_s <= _MEAN_DAYS * _DAY_S
    speed_m_s = float(np.average(norm(path_m_s[last]), weights=pressure_pa[last]))
    height_m = float(norm(path_m).min()) - EARTH_RADIUS_M
    return Airflow(weather, times_s, sums_pa_s, float(pressure_pa[last].mean()), speed_m_s, height_m)


@dataclass(frozen=True, kw_only=True)
class DragThruster(Thruster):
    """Its firings are the times in the other attitude. The time to turn is left out."""

    find_airflow: Callable[[], Airflow]
    sedr_w_kg: float | None  # the message's energy dissipation rate, which is the drag that tracking measured

    def __post_init__(self) -> None:
        if self.duration_s is not None:
            raise PlanningError(
                "this satellite maneuvers by drag, so the air sets how long a delta-v takes; leave out the duration"
            )

    @cached_property
    def airflow(self) -> Airflow:
        return self.find_airflow()

    @property
    def is_impulsive(self) -> bool:
        return False

    @property
    def measured_over_model(self) -> float | None:
        """The drag of the usual attitude, by the message, over that by the density model."""
        usual = ballistic_properties(self.spacecraft)
        usual_m2_kg = usual.drag_coefficient * usual.drag_area_m2 / usual.mass_kg
        modelled_w_kg = usual_m2_kg * self.airflow.mean_pa * self.airflow.speed_m_s
        return self.sedr_w_kg / modelled_w_kg if self.sedr_w_kg and self.sedr_w_kg > 0 else None

    @cached_property
    def _changes_m2_kg(self) -> tuple[float, float]:
        """The drag that high drag adds and that low drag takes away, for each Pa of the model's pressure."""
        spacecraft = self.spacecraft
        usual = ballistic_properties(spacecraft)
        per_m2 = min(self.measured_over_model or 1.0, MOST_OVER_MODEL) * usual.drag_coefficient / usual.mass_kg
        more_m2 = (spacecraft.high_drag_area_m2 or usual.drag_area_m2) - usual.drag_area_m2
        less_m2 = usual.drag_area_m2 - (spacecraft.low_drag_area_m2 or usual.drag_area_m2)
        return per_m2 * more_m2, per_m2 * less_m2

    @property
    def strongest(self) -> Array:
        more, less = self._changes_m2_kg
        return -FORWARD if more >= less else FORWARD

    @property
    def acceleration_m_s2(self) -> float:
        """The mean, in the attitude that gives the most."""
        return max(self._changes_m2_kg) * self.airflow.mean_pa

    def thrust_s(self, size_m_s: Array) -> Array:
        """At `acceleration_m_s2`. The true time depends on the direction and the epoch, and `firings` gives it."""
        return np.asarray(size_m_s / self.acceleration_m_s2)

    def firings(self, epoch_s: Array, dv_m_s: Array) -> Firings:
        """A burn that no attitude gives is left as an impulse, and one of weeks is cut short. Both are ruled out."""
        change_m2_kg = np.where(dv_m_s[..., 0] < 0, *self._changes_m2_kg) * ~dv_m_s[..., 1:].any(axis=-1)
        needed_pa_s = norm(dv_m_s) / np.where(change_m2_kg > 0, change_m2_kg, np.inf)
        epoch_s, needed_pa_s = np.broadcast_arrays(epoch_s, needed_pa_s)
        length_s = self._unbroken_s(epoch_s, needed_pa_s)
        firings = self.spread(epoch_s, length_s)
        for _ in range(_TRAIN_ROUNDS if firings.start_s.shape[-1] > 1 else 0):  # its parts meet other air
            met_pa_s = self._met_pa_s(epoch_s, firings.start_s, firings.end_s)
            length_s = np.minimum(length_s * needed_pa_s / np.where(met_pa_s > 0, met_pa_s, 1.0), _LONGEST_S)
            firings = self.spread(epoch_s, length_s)
        return firings._replace(weight=Headwind(self.airflow.weather))

    def _unbroken_s(self, epoch_s: Array, needed_pa_s: Array) -> Array:
        """The length of the time around each epoch in which the pressure sums to what is needed, by bisection."""
        length_s = np.full(epoch_s.shape, _LONGEST_S)
        for halving in range(1, _HALVINGS + 1):
            shorter_s = length_s - _LONGEST_S / 2**halving
            enough = self.airflow.between_pa_s(epoch_s - shorter_s / 2, epoch_s + shorter_s / 2) >= needed_pa_s
            length_s = np.where(enough, shorter_s, length_s)
        return np.where(needed_pa_s > 0, np.ceil(length_s), 0.0)

    def _met_pa_s(self, epoch_s: Array, starts_s: Array, ends_s: Array) -> Array:
        at_s = epoch_s[..., None]
        return np.asarray(self.airflow.between_pa_s(at_s + starts_s, at_s + ends_s).sum(axis=-1))

    def engine_violations(self, size_m_s: Array, firings: Firings) -> dict[Violation, Mask]:
        return {
            Violation(Constraint.ATTITUDE, "no attitude gives that direction"): firings.thrust_s == 0,
            Violation(Constraint.ATTITUDE, "the air is too thin for that delta-v"): firings.thrust_s > _LONGEST_S - 1,
        }

    def burn(self, epoch: datetime, dv_m_s: Vector, starts_s: Array, ends_s: Array, dynamics: Dynamics) -> Burn:
        burn = super().burn(epoch, dv_m_s, starts_s, ends_s, dynamics)
        if not burn.duration_s:
            return burn
        weather = self.airflow.weather
        mean_pa = float(self._met_pa_s(np.array(epoch.timestamp()), starts_s, ends_s)) / burn.thrust_s
        return replace(burn, air=Air(weather.f107, weather.f107_mean, weather.ap, mean_pa))
