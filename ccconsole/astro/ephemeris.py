"""A trajectory as tables of GCRF states, interpolated within each segment and never beyond it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ccconsole.astro import covariance
from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.astro.two_body import period_s, propagate
from ccconsole.lazy import cached_property

_NODES = 4  # each gives a position and a velocity, so the polynomial has degree 7


class NotCovered(ValueError):
    """A time lies before or after an ephemeris, or in a gap of it."""


def spell_time(time_s: float) -> str:
    """For an error message."""
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%d %H:%M:%S}Z" if 0 <= time_s < 1e11 else f"time {time_s}"


@dataclass(frozen=True, eq=False)
class Segment:
    """Two or more states of one smooth stretch, at rising POSIX times.

    States outside `start_s` to `end_s` only support the interpolation. Where the velocities are not the rate of
    the positions, as in a blend of two predictions, `slopes_m_s` gives that rate, and each is followed on its own.
    """

    times_s: Array
    r_m: Array
    v_m_s: Array
    start_s: float
    end_s: float
    covariance_times_s: Array = field(default_factory=lambda: np.zeros(0))
    covariances_rtn: Array = field(default_factory=lambda: np.zeros((0, 6, 6)))
    slopes_m_s: Array | None = None

    def __post_init__(self) -> None:
        if len(self.times_s) < 2 or not np.all(np.diff(self.times_s) > 0):
            raise ValueError("a segment needs two or more states at rising times")
        if not self.times_s[0] <= self.start_s <= self.end_s <= self.times_s[-1]:
            raise ValueError("a segment cannot reach beyond its states")

    def states(self, times_s: Array) -> tuple[Array, Array]:
        """Hermite interpolation. The times must lie within the table."""
        step = np.clip(np.searchsorted(self.times_s, times_s, "right") - 1, 0, len(self.times_s) - 2)
        r_m, v_m_s = _evaluate(*self._polynomials, step, times_s)
        if self.slopes_m_s is not None:
            v_m_s += np.column_stack(
                [np.interp(times_s, self.times_s, off) for off in (self.v_m_s - self.slopes_m_s).T]
            )
        return r_m, v_m_s

    def blended_covariances(self, times_s: Array) -> Array:
        """See `Ephemeris.covariances_rtn`. The times must lie within the table."""
        given_s = self.covariance_times_s
        matrices = np.full((len(times_s), 6, 6), np.nan)
        before = np.searchsorted(given_s, times_s, "right") - 1
        after = np.searchsorted(given_s, times_s, "left")
        inside = (before >= 0) & (after < len(given_s))
        if not inside.any():
            return matrices
        ends = np.stack([before[inside], after[inside]])
        first, second = covariance.usable_or_nan(self.covariances_rtn[ends])
        apart_s = given_s[ends[1]] - given_s[ends[0]]
        share = (times_s[inside] - given_s[ends[0]]) / np.where(apart_s > 0, apart_s, 1.0)
        share[apart_s > period_s(*self.states(times_s[inside]))] = np.nan
        matrices[inside] = first + (second - first) * share[:, None, None]
        return matrices

    @property
    def step_errors_m(self) -> Array:
        """How far off the middle of each step would be, were the table the two-body orbit of the step's first state."""
        nodes_s = self.times_s[self._stencils[0]]
        middles_s = self.times_s[:-1] + np.diff(self.times_s) / 2
        r_m, v_m_s = propagate(self.r_m[:-1], self.v_m_s[:-1], np.vstack([nodes_s, middles_s]) - self.times_s[:-1])
        found_m = _evaluate(*self._interpolate(r_m[:-1], v_m_s[:-1]), np.arange(len(middles_s)), middles_s)[0]
        return norm(found_m - r_m[-1])

    @cached_property
    def _stencils(self) -> tuple[NDArray[np.intp], Mask]:
        """For each step, the nodes (4, steps) that it rests on, and which of them exist; those come first.

        They are its ends and a neighbour on each side, else two on one side. A node much nearer than the step is
        long would magnify the table's rounding, and is ignored.
        """
        times_s = self.times_s
        count = len(self.times_s)
        first = np.arange(count - 1)
        apart_s = 0.4 * np.diff(times_s)

        def before(nodes: NDArray[np.intp]) -> NDArray[np.intp]:
            return np.searchsorted(times_s, times_s[np.maximum(nodes, 0)] - apart_s, "left") - 1

        def after(nodes: NDArray[np.intp]) -> NDArray[np.intp]:
            return np.searchsorted(times_s, times_s[np.minimum(nodes, count - 1)] + apart_s, "right")

        left = before(first)
        right = after(first + 1)
        nodes = np.stack([first, first + 1, left, right, before(left), after(right)])
        known = (nodes >= 0) & (nodes < count)
        order = np.argsort(~known, axis=0, kind="stable")[:_NODES]
        return np.take_along_axis(nodes.clip(0, count - 1), order, 0), np.take_along_axis(known, order, 0)

    @cached_property
    def _polynomials(self) -> tuple[Array, Array]:
        nodes = self._stencils[0]
        return self._interpolate(self.r_m[nodes], (self.v_m_s if self.slopes_m_s is None else self.slopes_m_s)[nodes])

    def _interpolate(self, r_m: Array, v_m_s: Array) -> tuple[Array, Array]:
        """From states at the stencils' nodes, each taken twice: knots (8, steps) and divided differences."""
        nodes, known = self._stencils
        nowhere_s = self.times_s[-1] + 1e3 * np.arange(1, _NODES + 1)[:, None]
        knots_s = np.repeat(np.where(known, self.times_s[nodes], nowhere_s), 2, axis=0)
        terms = np.repeat(r_m, 2, axis=0)
        terms[2::2] = np.diff(terms[::2], axis=0) / np.diff(knots_s[::2], axis=0)[..., None]
        terms[1::2] = v_m_s
        for order in range(2, len(terms)):
            terms[order:] = np.diff(terms[order - 1 :], axis=0) / (knots_s[order:] - knots_s[:-order])[..., None]
        return knots_s, terms * np.repeat(known, 2, axis=0)[..., None]


def _evaluate(knots_s: Array, terms: Array, step: NDArray[np.intp], times_s: Array) -> tuple[Array, Array]:
    """The value and slope of each time's polynomial, by Horner's rule on Newton's form."""
    r_m = terms[-1][step]
    v_m_s = np.zeros((len(step), 3))
    for order in range(len(terms) - 2, -1, -1):
        since_s = (times_s - knots_s[order][step])[:, None]
        v_m_s = v_m_s * since_s + r_m
        r_m = r_m * since_s + terms[order][step]
    return r_m, v_m_s


class Ephemeris:
    """Segments in order of time. Where two meet, as at an impulse, the later one is used."""

    def __init__(self, segments: Iterable[Segment]) -> None:
        self.segments = tuple(sorted(segments, key=lambda segment: (segment.start_s, segment.end_s)))
        self._starts_s = np.array([segment.start_s for segment in self.segments])
        self._ends_s = np.array([segment.end_s for segment in self.segments])
        if not self.segments or np.any(self._starts_s[1:] < self._ends_s[:-1]):
            raise ValueError("an ephemeris needs segments that do not overlap")
        self.start_s = float(self._starts_s[0])
        self.end_s = float(self._ends_s[-1])

    @property
    def spans_s(self) -> list[tuple[float, float]]:
        """The stretches that have states. There is more than one only where the ephemeris has gaps."""
        gap = self._starts_s[1:] > self._ends_s[:-1]
        starts_s = self._starts_s[np.r_[True, gap]]
        ends_s = self._ends_s[np.r_[gap, True]]
        return list(zip(starts_s.tolist(), ends_s.tolist(), strict=True))

    def covers(self, times_s: ArrayLike) -> Mask:
        times = np.asarray(times_s, dtype=float)
        return np.asarray((times >= self.start_s) & (times <= self._ends_s[self._owners(times)]))

    def states(self, times_s: ArrayLike) -> tuple[Array, Array]:
        """Position (..., 3) and velocity (..., 3) in GCRF, at POSIX times of any shape. Raises NotCovered."""
        times = np.asarray(times_s, dtype=float).ravel()
        if not (covered := self.covers(times)).all():
            outside = times[~covered][0]
            where = "has a gap" if self.start_s < outside < self.end_s else "has no state"
            span = f"{spell_time(self.start_s)} to {spell_time(self.end_s)}"
            raise NotCovered(f"the ephemeris {where} at {spell_time(outside)}; it runs from {span}")
        owners = self._owners(times)
        r_m, v_m_s = np.empty((2, len(times), 3))
        for owner in np.flatnonzero(np.bincount(owners)):
            own = owners == owner
            r_m[own], v_m_s[own] = self.segments[owner].states(times[own])
        shape = (*np.shape(times_s), 3)
        return r_m.reshape(shape), v_m_s.reshape(shape)

    def covariance_rtn(self, time_s: float) -> Array | None:
        """As `covariances_rtn`, for one time."""
        (matrix,) = self.covariances_rtn(np.array([time_s]))
        return None if np.isnan(matrix[0, 0]) else matrix

    def covariances_rtn(self, times_s: Array) -> Array:
        """(n, 6, 6) in the satellite's RTN frame, and NaN where there is none.

        Each is blended between two usable ones at most a revolution apart.
        """
        matrices = np.full((len(times_s), 6, 6), np.nan)
        owners = np.where(self.covers(times_s), self._owners(times_s), -1)
        for owner in np.unique(owners[owners >= 0]):
            matrices[owners == owner] = self.segments[owner].blended_covariances(times_s[owners == owner])
        return matrices

    def _owners(self, times_s: Array) -> NDArray[np.intp]:
        return np.maximum(np.searchsorted(self._starts_s, times_s, "right") - 1, 0)
