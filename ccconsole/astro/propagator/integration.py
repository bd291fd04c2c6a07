"""Numerical propagation with the full force model and burns, forwards and backwards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array, norm
from ccconsole.astro.ephemeris import Ephemeris, Segment, spell_time
from ccconsole.astro.propagator import collocation
from ccconsole.astro.propagator.collocation import CollocationWindow
from ccconsole.astro.propagator.forces import Forces, Surroundings, weather_of
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.two_body import EARTH_RADIUS_M, HIGHEST_M, LeavesOrbit, inverse_axis_per_m, period_s
from ccconsole.cancellation import checkpoint

STEP_S = 60.0  # between the states of the result
LONGEST_SPAN_S = 366 * 86400.0
_LONGEST_WINDOW_S = 4 * 3600.0
_SHORTEST_WINDOW_S = 0.5
_ROUGHEST_M_S = 1e-4
_LOWEST_M = 90e3
_FLATTENING_M = 21385.0


def propagate_orbit(
    epoch_s: float,
    r_m: ArrayLike,
    v_m_s: ArrayLike,
    start_s: float,
    end_s: float,
    forces: Forces,
    firings: Sequence[Firing] = (),
) -> Ephemeris:
    """The trajectory from `start_s` to `end_s` through a GCRF state, whose epoch may lie anywhere.

    The state and the spacecraft's mass already contain the burns before the epoch, and not an impulse at it.
    Each start and end of a burn is a segment boundary. Raises LeavesOrbit on re-entry or escape, and Cancelled.
    """
    state = np.concatenate([r_m, v_m_s]).astype(float)
    first_s = min(start_s, epoch_s)
    last_s = max(end_s, epoch_s)
    if not np.isfinite([epoch_s, start_s, end_s, *state]).all():
        raise ValueError("the state and the times of a propagation must be finite")
    if not start_s < end_s or last_s - first_s > LONGEST_SPAN_S:
        raise ValueError("a propagation must end after it starts, and lie within a year of its state")
    _require_orbit(state[None], np.array([epoch_s]))
    propagation = _Propagation(epoch_s, forces, firings)
    if propagation.mass_kg(np.array([np.inf]))[0] <= 0:
        raise ValueError("the burns use more propellant than the satellite's mass")
    windows: list[CollocationWindow] = []
    done_s = 0.0
    for until_s in (first_s, last_s):
        for window in propagation.windows(state, until_s):
            windows.append(window)
            done_s += abs(window.length_s)
            checkpoint(done_s / (last_s - first_s))
    windows.sort(key=_earliest_s)
    starts_s = [_earliest_s(window) for window in windows]
    pieces = ((a, b, np.searchsorted(starts_s, [a, b])) for a, b in pairwise(propagation.edges_s(first_s, last_s)))
    return Ephemeris(
        _segment(windows[low:high], max(a, start_s), min(b, end_s))
        for a, b, (low, high) in pieces
        if a < end_s and b > start_s
    )


@dataclass(frozen=True)
class _Propagation:
    epoch_s: float
    forces: Forces
    firings: Sequence[Firing]

    def mass_kg(self, times_s: Array) -> Array:
        epoch_s = np.array(self.epoch_s)
        spent = (
            firing.propellant_kg * (firing.share_done(times_s) - firing.share_done(epoch_s)) for firing in self.firings
        )
        return self.forces.spacecraft.mass_kg - sum(spent, np.zeros(len(times_s)))

    def edges_s(self, from_s: float, to_s: float) -> list[float]:
        """In the order of propagation: both ends, and between them each start and end of a burn."""
        low, high = sorted((from_s, to_s))
        inner = {time_s for firing in self.firings for time_s in (firing.start_s, firing.end_s) if low < time_s < high}
        return sorted({from_s, to_s} | inner, reverse=bool(to_s < from_s))

    def windows(self, state: Array, until_s: float) -> Iterator[CollocationWindow]:
        forwards = until_s > self.epoch_s
        for from_s, to_s in pairwise(self.edges_s(self.epoch_s, until_s)):
            impulses = [firing for firing in self.firings if firing.is_impulse and firing.start_s == from_s]
            if forwards:
                state = _kicked(state, impulses)
            elif from_s != self.epoch_s:
                state = _before(state, impulses)
            for window in self._leg(state, from_s, to_s):
                state = window.states[-1]
                yield window

    def _leg(self, state: Array, time_s: float, to_s: float) -> Iterator[CollocationWindow]:
        """Windows of up to a revolution, shorter where the forces change too fast for the nodes."""
        length_s = _LONGEST_WINDOW_S
        while time_s != to_s:
            _require_orbit(state[None], np.array([time_s]))
            length_s = min(length_s, _LONGEST_WINDOW_S, float(period_s(state[:3], state[3:])), abs(to_s - time_s))
            next_s = to_s if length_s == abs(to_s - time_s) else time_s + np.copysign(length_s, to_s - time_s)
            window = self._window(state, time_s, next_s - time_s)
            if window is None or (window.roughness_m_s > _ROUGHEST_M_S and length_s > _SHORTEST_WINDOW_S):
                if length_s <= _SHORTEST_WINDOW_S:
                    raise LeavesOrbit(f"the forces at {spell_time(time_s)} are too strong to follow")
                length_s /= 2
                continue
            _require_orbit(window.states, time_s + window.length_s * collocation.rule(len(window.states)).nodes)
            yield window
            state = window.states[-1]
            time_s = next_s
            length_s *= 2 if window.roughness_m_s < _ROUGHEST_M_S / 4 else 1

    def _window(self, state: Array, start_s: float, length_s: float) -> CollocationWindow | None:
        gravity = self.forces.gravity
        count = max(80, 32 + 4 * gravity.degree)
        times_s = start_s + length_s * collocation.rule(count).nodes
        surroundings = Surroundings(self.forces, times_s)
        mass_kg = self.mass_kg(times_s)
        active = [firing for firing in self.firings if firing.start_s < start_s + length_s / 2 < firing.end_s]
        drags = [(firing.drag_m2_kg(firing.air), weather_of(firing.air)) for firing in active if firing.air]
        thrusts = [
            (firing, firing.share_per_s(times_s, self.mass_kg(np.array([firing.start_s]))[0])[:, None])
            for firing in active
            if firing.air is None
        ]

        def perturbation(r_m: Array, v_m_s: Array) -> Array:
            coasting = surroundings.acceleration_m_s2(r_m, v_m_s, mass_kg)
            for drag_m2_kg, weather in drags:
                coasting += drag_m2_kg * surroundings.wind_pa(r_m, v_m_s, weather)
            return sum((rate * firing.inertial_dv_m_s(r_m, v_m_s) for firing, rate in thrusts), coasting)

        with np.errstate(all="ignore"):  # a window that is too long may diverge, and is then halved
            return collocation.solve(state, start_s, length_s, count, gravity, surroundings.pole, perturbation)


def _kicked(state: Array, impulses: Sequence[Firing]) -> Array:
    r_m = state[:3]
    v_m_s = state[3:]
    return np.concatenate([r_m, sum((firing.inertial_dv_m_s(r_m, v_m_s) for firing in impulses), v_m_s)])


def _before(state: Array, impulses: Sequence[Firing]) -> Array:
    """The state that the impulses turn into this one. Their axes are those before the burn, so it takes iteration."""
    earlier = state
    for _ in range(200):
        error = _kicked(earlier, impulses) - state
        if np.abs(error).max() < 1e-11:
            return earlier
        earlier = earlier - error
    raise LeavesOrbit("the burn is too large to be propagated backwards")


def _require_orbit(states: Array, times_s: Array) -> None:
    r_m = states[:, :3]
    v_m_s = states[:, 3:]
    radius_m = np.maximum(norm(r_m), 1.0)
    low = radius_m - EARTH_RADIUS_M + _FLATTENING_M * (r_m[:, 2] / radius_m) ** 2 < _LOWEST_M
    if low.any():
        raise LeavesOrbit(f"the satellite is below {_LOWEST_M / 1000:.0f} km at {spell_time(times_s[low][0])}")
    if (unbound := inverse_axis_per_m(r_m, v_m_s) < 1.0 / HIGHEST_M).any():
        raise LeavesOrbit(f"the satellite is escaping the Earth at {spell_time(times_s[unbound][0])}")


def _earliest_s(window: CollocationWindow) -> float:
    return window.start_s + min(window.length_s, 0.0)


def _segment(windows: Sequence[CollocationWindow], start_s: float, end_s: float) -> Segment:
    """States on the whole minutes and at both ends, or closer together where that would give too few."""
    if end_s - start_s > 5 * STEP_S:
        inner_s = STEP_S * np.arange(np.ceil((start_s + 1) / STEP_S), (end_s - 1) / STEP_S)
    else:
        inner_s = np.round(np.linspace(start_s, end_s, 6 if end_s - start_s > 1 else 2)[1:-1], 3)
    times_s = np.concatenate([[start_s], inner_s, [end_s]])
    cuts = np.searchsorted(times_s, [_earliest_s(window) for window in windows[1:]])
    states = np.vstack([window.at(own) for window, own in zip(windows, np.split(times_s, cuts), strict=True)])
    return Segment(times_s, states[:, :3], states[:, 3:], start_s, end_s)
