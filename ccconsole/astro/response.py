"""How earlier thrust changes a satellite's present state: an impulse, an arc, or a train of firings.

An impulse is added to the orbit exactly. An arc is the sum of its impulses, and that sum is taken in mean equinoctial
elements, where it is nearly linear even when the displacement bends with the orbit. Running sums over the orbit make
any firing one subtraction.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, apply, cross, dot, norm, unit
from ccconsole.astro.frames import rtn_axes, vnc_axes
from ccconsole.astro.mean_orbit import propagate_mean, to_mean, to_osculating
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2, LeavesOrbit, apsides_m, inverse_axis_per_m, propagate
from ccconsole.lazy import cached_property

Shift = tuple[Array, Array]  # of position and velocity
# How the acceleration varies, on any scale: of POSIX times (n) and the positions and velocities (n, 3) at them.
Weight = Callable[[Array, Array, Array], Array]

SHORTEST_ARC_S = 0.01  # less thrust than this is an impulse
_CELLS_PER_REVOLUTION = 20
_PROBE_M_S = 1e-3
_MOST_ECCENTRIC = 0.999


class Firings(NamedTuple):
    """When burns thrust: (..., firings) seconds from each burn's epoch. A firing of no length is padding."""

    start_s: Array
    end_s: Array
    weight: Weight | None = None  # without one, the acceleration is the same throughout

    def rows(self, chosen: Mask) -> "Firings":
        return self._replace(start_s=self.start_s[chosen], end_s=self.end_s[chosen])

    @property
    def thrust_s(self) -> Array:
        return np.asarray((self.end_s - self.start_s).sum(axis=-1))

    @property
    def before_s(self) -> Array:
        """From the first ignition to the epoch."""
        return np.asarray(-self.start_s.min(axis=-1))

    @property
    def after_s(self) -> Array:
        """From the epoch to the last cut-off."""
        return np.asarray(self.end_s.max(axis=-1))


def centred(duration_s: Array | float) -> Firings:
    """One firing for each burn, with the epoch in its middle. A duration of zero is an impulse."""
    half_s = np.asarray(duration_s, dtype=float)[..., None] / 2.0
    return Firings(-half_s, half_s)


IMPULSE = centred(0.0)


class _Sums(NamedTuple):
    """Running integrals over the lead time: of the 6x3 sensitivities times the weight, and last of the weight alone."""

    first: int
    last: int
    edges_s: Array  # lead times, ascending
    cubics: Array  # (cells, 4, 19), in the share of the cell

    def at(self, lead_s: Array) -> Array:
        cell = np.clip(np.searchsorted(self.edges_s, lead_s) - 1, 0, len(self.cubics) - 1)
        share = (lead_s - self.edges_s[cell]) / (self.edges_s[cell + 1] - self.edges_s[cell])
        return np.asarray((np.vander(share, 4, increasing=True)[:, None] @ self.cubics[cell])[:, 0])


class Response:
    """The response of a state to burns before it. Keep it while the state is in use: it keeps its running sums.

    Several states (n, 3) must be variants of one orbit at one instant, since they share the sums of one `row`.
    """

    def __init__(self, r_m: Array, v_m_s: Array, j2: float, epoch_s: float = 0.0, row: int = 0) -> None:
        """`j2` is zero for two-body motion. `epoch_s`, the state's POSIX time, is only passed on to a weight."""
        self._j2 = j2
        self._epoch_s = epoch_s
        self._mean = to_mean(r_m, v_m_s, j2)
        self._reference = (self._mean[0].reshape(-1, 3)[row], self._mean[1].reshape(-1, 3)[row])
        self._sums: dict[Weight | None, _Sums] = {}

    def states(self, lead_s: Array) -> tuple[Array, Array]:
        """Where the satellite is at these lead times, with no burn."""
        return to_osculating(*propagate_mean(*self._reference, -lead_s, self._j2), self._j2)

    def shift(self, lead_s: Array, dv_vnc_m_s: Array, firings: Firings = IMPULSE) -> Shift:
        """The change of the state by burns of `dv_vnc_m_s` (..., 3), with their epochs `lead_s` (...) before it.

        All arguments broadcast. Thrust that comes after the state does nothing to it. Raises LeavesOrbit.
        """
        is_arc = firings.thrust_s >= SHORTEST_ARC_S
        shape = np.broadcast_shapes(np.shape(lead_s), dv_vnc_m_s.shape[:-1], is_arc.shape, self._mean[0].shape[:-1])
        moves = np.any(dv_vnc_m_s != 0, axis=-1) & np.where(is_arc, lead_s + firings.before_s > 0, lead_s >= 0)
        by_impulse = (moves & ~is_arc)[..., None]
        by_arc = (moves & is_arc)[..., None]
        change = np.zeros((2, *shape, 3))
        if by_impulse.any():
            after = self._after_impulse(self._mean, lead_s, dv_vnc_m_s * (lead_s >= 0)[..., None])
            change += self._change(*after, shape) * by_impulse
        if by_arc.any():
            change += self._change(*self._after_arcs(lead_s, dv_vnc_m_s, firings), shape) * by_arc
        return change[0], change[1]

    @cached_property
    def _present(self) -> tuple[Array, Array]:
        return to_osculating(*self._mean, self._j2)

    def _change(self, r_m: Array, v_m_s: Array, shape: tuple[int, ...]) -> Array:
        """From the present osculating state to those of these mean states: (2, *shape, 3)."""
        pairs = zip(to_osculating(r_m, v_m_s, self._j2), self._present, strict=True)
        return np.stack([np.broadcast_to(new - old, (*shape, 3)) for new, old in pairs])

    def _after_impulse(self, mean: tuple[Array, Array], lead_s: Array, dv_vnc_m_s: Array) -> tuple[Array, Array]:
        """The present mean state.

        Only the impulse's change of the mean state is used, since the way to osculating and back is not exact.
        """
        j2 = self._j2
        mean_m, mean_m_s = propagate_mean(*mean, -lead_s, j2)
        r_m, coasting = to_osculating(mean_m, mean_m_s, j2)
        burned = coasting + apply(vnc_axes(r_m, coasting).mT, dv_vnc_m_s)
        _require_orbit(r_m, burned, apsides_m(*mean)[0])
        with_burn = to_mean(r_m, burned, j2)
        without = to_mean(r_m, coasting, j2)
        return propagate_mean(mean_m + (with_burn[0] - without[0]), mean_m_s + (with_burn[1] - without[1]), lead_s, j2)

    def _after_arcs(self, lead_s: Array, dv_vnc_m_s: Array, firings: Firings) -> tuple[Array, Array]:
        """The present mean state."""
        ignition_s, cut_off_s = np.broadcast_arrays(
            lead_s[..., None] - firings.start_s, lead_s[..., None] - firings.end_s
        )
        fires = ignition_s > cut_off_s
        least_s = cut_off_s[fires].min()
        sums = self._sums_over(least_s, ignition_s[fires].max(), firings.weight)
        done = np.zeros((*ignition_s.shape[:-1], 19))
        whole = np.zeros(ignition_s.shape[:-1])
        for firing in range(fires.shape[-1]):
            rows = fires[..., firing]
            ends_s = np.stack([ignition_s[..., firing][rows], cut_off_s[..., firing][rows]])
            ends = sums.at(ends_s.ravel()).reshape(2, -1, 19)
            whole[rows] += ends[0, :, -1] - ends[1, :, -1]
            if least_s < 0:
                ends[ends_s < 0] = sums.at(np.zeros(1))
            done[rows] += ends[0] - ends[1]
        sensitivity = done[..., :-1] / np.where(whole > 0, whole, 1.0)[..., None]
        change = apply(sensitivity.reshape(*whole.shape, 6, 3), dv_vnc_m_s)
        axes = rtn_axes(*self._reference)
        elements = _elements(*self._mean, axes)
        change += _spiral(elements.reshape(-1, 6)[0], change, ignition_s.max(axis=-1), cut_off_s.min(axis=-1))
        r_m, v_m_s = _state(elements + change, axes)
        _require_orbit(r_m, v_m_s, apsides_m(*self._mean)[0])
        return r_m, v_m_s

    def _sums_over(self, least_s: float, most_s: float, weight: Weight | None) -> _Sums:
        """Cells are even in the eccentric anomaly, so they crowd at the perigee. Each has Simpson's three nodes."""
        sums = self._sums.get(weight)
        if sums and sums.edges_s[0] <= least_s and most_s <= sums.edges_s[-1]:
            return sums
        r_m, v_m_s = self._reference
        inverse_axis = float(inverse_axis_per_m(r_m, v_m_s))
        rate_rad_s = math.sqrt(MU_M3_S2 * inverse_axis**3)
        e_cos = 1.0 - float(norm(r_m)) * inverse_axis
        e_sin = float(dot(r_m, v_m_s)) * math.sqrt(inverse_axis / MU_M3_S2)
        eccentricity = math.hypot(e_cos, e_sin)
        step_rad = 2.0 * math.pi / _CELLS_PER_REVOLUTION * math.sqrt(1.0 - eccentricity)
        first = math.floor((rate_rad_s * least_s - 2.0 * eccentricity) / step_rad)
        last = math.floor((rate_rad_s * most_s + 2.0 * eccentricity) / step_rad) + 1
        if sums:  # with room to spare, so that a search does not build them again at every step
            first = min(first - _CELLS_PER_REVOLUTION, sums.first)
            last = max(last + _CELLS_PER_REVOLUTION, sums.last)
        back_rad = step_rad * np.arange(first, last + 1)
        edges_s = (back_rad - e_cos * np.sin(back_rad) - e_sin * (1.0 - np.cos(back_rad))) / rate_rad_s
        widths_s = np.diff(edges_s)
        values = self._sensitivities(np.concatenate([edges_s, edges_s[:-1] + widths_s / 2.0]), weight)
        low = values[: len(widths_s)]
        high = values[1 : len(edges_s)]
        middle = values[len(edges_s) :]
        terms = [low, 2.0 * middle - 1.5 * low - 0.5 * high, (low - 2.0 * middle + high) * 2.0 / 3.0]
        powers = np.stack(terms, axis=1) * widths_s[:, None, None]
        cells = powers.sum(axis=1)
        cubics = np.concatenate([(np.cumsum(cells, axis=0) - cells)[:, None], powers], axis=1)
        self._sums[weight] = sums = _Sums(first, last, edges_s, cubics)
        return sums

    def _sensitivities(self, lead_s: Array, weight: Weight | None) -> Array:
        """(n, 19): the present elements by the delta-v on each axis, times the weight; and the weight."""
        axes = rtn_axes(*self._reference)
        probed = _elements(*self._after_impulse(self._reference, lead_s[:, None], _PROBE_M_S * np.eye(3)), axes)
        slopes = (probed - _elements(*self._reference, axes)).mT.reshape(-1, 18) / _PROBE_M_S
        values = np.column_stack([slopes, np.ones(len(lead_s))])
        return values if weight is None else values * weight(self._epoch_s - lead_s, *self.states(lead_s))[:, None]


def _require_orbit(r_m: Array, v_m_s: Array, old_perigee_m: Array) -> None:
    if not np.all(inverse_axis_per_m(r_m, v_m_s) > 0):
        raise LeavesOrbit("the satellite would escape the Earth")
    if np.any(apsides_m(r_m, v_m_s)[0] < np.minimum(EARTH_RADIUS_M, old_perigee_m - 1e5)):
        raise LeavesOrbit("the satellite's perigee would lie below the ground")


def _spiral(elements: Array, change: Array, ignition_s: Array, cut_off_s: Array) -> Array:
    """The greatest term in delta-v squared: a circular orbit that spirals gains less energy than a linear sum says.

    With x the delta-v over the speed, the mean motion changes by 3 x^2 - 0.75 |de|^2 of itself; that is nothing for an
    impulse. The term fades out for an eccentric orbit, for which it was not derived.
    """
    rate_rad_s = elements[0]
    x = change[..., 0] / (3.0 * rate_rad_s)
    gain = np.maximum(3.0 * x**2 - 0.75 * (change[..., 1] ** 2 + change[..., 2] ** 2), 0.0)
    term = np.zeros(change.shape)
    term[..., 0] = rate_rad_s * gain * (1.0 - np.hypot(elements[1], elements[2])) ** 2
    term[..., 5] = term[..., 0] * (ignition_s + 2.0 * np.maximum(cut_off_s, 0.0)) / 3.0
    return term


def _plane(p: Array, q: Array) -> tuple[Array, Array]:
    """The equinoctial axes f and g."""
    scale = 1.0 / (1.0 + p * p + q * q)[..., None]
    f = np.stack([1.0 - p * p + q * q, 2.0 * p * q, -2.0 * p], axis=-1)
    g = np.stack([2.0 * p * q, 1.0 + p * p - q * q, 2.0 * q], axis=-1)
    return scale * f, scale * g


def _elements(r_m: Array, v_m_s: Array, axes: Array) -> Array:
    """(..., 6): n, k, h, p, q and the mean longitude, on reference axes that are near the state's own RTN."""
    r_m = r_m @ axes.T
    v_m_s = v_m_s @ axes.T
    momentum = cross(r_m, v_m_s)
    normal = unit(momentum)
    p = normal[..., 0] / (1.0 + normal[..., 2])
    q = -normal[..., 1] / (1.0 + normal[..., 2])
    f, g = _plane(p, q)
    eccentricity = cross(v_m_s, momentum) / MU_M3_S2 - unit(r_m)
    k = dot(eccentricity, f)
    h = dot(eccentricity, g)
    inverse_axis = inverse_axis_per_m(r_m, v_m_s)
    e_sin = dot(r_m, v_m_s) * np.sqrt(inverse_axis / MU_M3_S2)
    centre_rad = 2.0 * np.arctan2(e_sin, np.sqrt(1.0 - k * k - h * h) + norm(r_m) * inverse_axis) + e_sin
    longitude_rad = np.arctan2(dot(r_m, g), dot(r_m, f)) - centre_rad
    return np.stack([np.sqrt(MU_M3_S2 * inverse_axis**3), k, h, p, q, longitude_rad], axis=-1)


def _state(elements: Array, axes: Array) -> tuple[Array, Array]:
    """The reverse of `_elements`: from the perigee, by Kepler's equation."""
    rate_rad_s, k, h, p, q, longitude_rad = np.moveaxis(elements, -1, 0)
    eccentricity = np.hypot(k, h)
    if np.any(rate_rad_s <= 0) or np.any(eccentricity > _MOST_ECCENTRIC):
        raise LeavesOrbit("the satellite would escape the Earth")
    f, g = _plane(p, q)
    perigee_rad = np.arctan2(h, k)
    cosine = np.cos(perigee_rad)[..., None]
    sine = np.sin(perigee_rad)[..., None]
    perigee_m = np.cbrt(MU_M3_S2 / rate_rad_s**2) * (1.0 - eccentricity)
    speed_m_s = np.sqrt(MU_M3_S2 * (1.0 + eccentricity) / perigee_m)
    r_m = perigee_m[..., None] * (cosine * f + sine * g)
    v_m_s = speed_m_s[..., None] * (cosine * g - sine * f)
    return propagate(r_m @ axes, v_m_s @ axes, (longitude_rad - perigee_rad) / rate_rad_s)
