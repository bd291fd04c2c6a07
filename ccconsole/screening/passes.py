"""When a ground site can see an object: a radar before a decision, or a station for an uplink."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import erfa
import numpy as np
from scipy.optimize.elementwise import find_minimum, find_root

from ccconsole.astro.arrays import Array, apply, norm
from ccconsole.astro.frames import EARTH_RATE_RAD_S, EarthOrientation, to_gcrf
from ccconsole.config.sites import Site
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.orientation import earth_orientation
from ccconsole.screening.trajectory import Trajectory, as_trajectory, sample_times_s, teme_states, teme_to_gcrf, utc

_STEP_S = 60.0
_EDGE_S = 0.01
_WGS84 = 1
_UNSEEN = -10.0  # below any elevation, where there is no state

Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class Pass:
    site: Site
    rise: datetime
    culmination: datetime
    set: datetime
    elevation_deg: float  # at the culmination
    range_m: float  # at the culmination
    risen_before: bool  # already in view when the span began, so `rise` is that time
    sets_after: bool  # still in view when it ended


def passes(source: Trajectory | ElementSet, site: Site, start: datetime, end: datetime) -> list[Pass]:
    """Each stretch above the least elevation and within the greatest range, however short, in order."""
    trajectory = as_trajectory(source)
    times_s = sample_times_s(trajectory, start.timestamp(), end.timestamp(), _STEP_S)
    if not len(times_s):
        return []
    view = _SiteView(trajectory, site, float(times_s[0]))
    grid_s = times_s - times_s[0]
    edge_s = min(_EDGE_S, grid_s[-1] / 3)  # samples just inside the ends show a peak in the first or last step
    grid_s = np.union1d(grid_s, [edge_s, grid_s[-1] - edge_s])
    curves = [view.height] if site.greatest_range_m is None else [view.height, view.nearness]
    # With the turning points among the samples, each curve is monotonic from one sample to the next.
    grid_s = np.unique(np.concatenate([grid_s, *(_turning_points_s(curve, grid_s) for curve in curves)]))
    edges_s = np.unique(np.concatenate([grid_s[[0, -1]], *(_zeros_s(curve, grid_s) for curve in curves)]))
    seen = np.all([curve((edges_s[:-1] + edges_s[1:]) / 2) > 0 for curve in curves], axis=0)
    stretches_s = edges_s[np.flatnonzero(np.diff(seen, prepend=False, append=False))].reshape(-1, 2)

    grid_s = np.union1d(grid_s, edges_s)
    elevation_rad, range_m = view.look(grid_s)
    found = []
    for first, last in np.searchsorted(grid_s, stretches_s).tolist():
        top = first + int(np.nanargmax(elevation_rad[first : last + 1]))
        rise, culmination, setting = (utc(times_s[0] + grid_s[index]) for index in (first, top, last))
        elevation_deg = math.degrees(elevation_rad[top])
        risen_before = first == 0
        sets_after = last == len(grid_s) - 1
        found.append(
            Pass(site, rise, culmination, setting, elevation_deg, float(range_m[top]), risen_before, sets_after)
        )
    return found


class _SiteView:
    """An object as a site sees it, by seconds from an origin. The Earth turns evenly from there, about TEME's pole."""

    def __init__(self, trajectory: Trajectory, site: Site, origin_s: float) -> None:
        self._trajectory = trajectory
        self._site = site
        self._origin_s = origin_s
        latitude = math.radians(site.latitude_deg)
        longitude = math.radians(site.longitude_deg)
        origin = utc(origin_s)
        from_earth = to_gcrf("ITRF", origin, earth_orientation(origin) or EarthOrientation())[:3, :3]
        to_teme = teme_to_gcrf(np.array([origin_s]))[0].T @ from_earth
        self._place_m = to_teme @ erfa.gd2gc(_WGS84, longitude, latitude, site.altitude_m)
        self._up = to_teme @ erfa.s2c(longitude, latitude)

    def look(self, after_s: Array) -> tuple[Array, Array]:
        """Elevation and range."""
        r_m, _ = teme_states(self._trajectory, np.minimum(self._origin_s + after_s, self._trajectory.end_s))
        sight_m = apply(erfa.rz(EARTH_RATE_RAD_S * after_s, np.eye(3)), r_m) - self._place_m
        range_m = norm(sight_m)
        return np.arcsin(np.clip(sight_m @ self._up / range_m, -1, 1)), range_m

    def height(self, after_s: Array) -> Array:
        return np.nan_to_num(self.look(after_s)[0] - math.radians(self._site.least_elevation_deg), nan=_UNSEEN)

    def nearness(self, after_s: Array) -> Array:
        return np.nan_to_num(1 - self.look(after_s)[1] / (self._site.greatest_range_m or math.inf), nan=_UNSEEN)


def _turning_points_s(curve: Curve, grid_s: Array) -> Array:
    slopes = np.sign(np.diff(curve(grid_s)))
    at = np.flatnonzero((slopes[:-1] != slopes[1:]) & (slopes[:-1] != 0))
    if not len(at):
        return np.empty(0)
    brackets = (grid_s[at], grid_s[at + 1], grid_s[at + 2])
    tolerances = {"xatol": 1e-3, "xrtol": 0.0}
    best = find_minimum(lambda t, sign: -sign * curve(t), brackets, args=(slopes[at],), tolerances=tolerances)
    return np.asarray(best.x[np.isfinite(best.x)])


def _zeros_s(curve: Curve, grid_s: Array) -> Array:
    at = np.flatnonzero(np.diff(curve(grid_s) > 0))
    if not len(at):
        return np.empty(0)
    return np.asarray(find_root(curve, (grid_s[at], grid_s[at + 1]), tolerances={"xatol": 1e-4}).x)
