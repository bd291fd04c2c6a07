"""How a satellite's thruster makes a burn of a given size and epoch: its length, and its firings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.astro.response import Firings, centred
from ccconsole.astro.shadow import eclipses_s
from ccconsole.config.maneuver import AXES
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.formats.values import Vector
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S, Constraint, Violation, blackouts_s, is_too_weak, length_s
from ccconsole.probability.encounter import Body

MOST_FIRINGS = 400
FORWARD = np.array([1.0, 0.0, 0.0])
_LEAST_LOOK_BACK_S = 3 * 86400.0  # for eclipses, so that they also cover burns that are shown though past
_FITS = 0.9  # of the longest free time nearby; a longer firing would fit at too few epochs to be found
_SLIVER_S = 60.0  # no firing is cut shorter than this to fit before an obstacle
_DONE_S = 1e-4
_TOLERANCE_S = 1e-3  # well above the rounding of POSIX seconds
_SLACK = 1e-9  # a delta-v or a duration that was typed as the limit itself is within it


@dataclass(frozen=True)
class Obstacles:
    """The times in which a satellite must not thrust: for each reason, (n, 2) POSIX starts and ends."""

    by_reason: dict[Violation, Array]
    start_s: float  # with `end_s`, the time in which a burn could be made
    end_s: float

    @cached_property
    def free_s(self) -> Array:
        """(n, 2): the times between them. The first and the last have no bound."""
        return _gaps(np.concatenate([np.zeros((0, 2)), *self.by_reason.values()]))

    def room_s(self, epoch_s: Array) -> Array:
        """The longest of the three free times nearest to each epoch; infinite where nothing is in the way."""
        lengths_s = np.diff(np.clip(self.free_s, self.start_s, self.end_s))[:, 0]
        if lengths_s.max() >= self.end_s - self.start_s:
            return np.array(np.inf)
        gap = np.searchsorted(self.free_s[:, 0], epoch_s) - 1
        return np.asarray(lengths_s.take(gap[..., None] + np.arange(-1, 2), mode="clip").max(axis=-1))

    def hit(self, epoch_s: Array, firings: Firings) -> dict[Violation, Mask]:
        """For each reason, the burns of which any thrust falls in such a time."""
        starts_s = epoch_s[..., None] + firings.start_s
        ends_s = epoch_s[..., None] + firings.end_s
        counts = (firings.end_s > firings.start_s) | (firings.thrust_s == 0)[..., None]
        found = {}
        for reason, windows_s in self.by_reason.items():
            free_s = _gaps(windows_s)
            gap = np.searchsorted(free_s[:, 0], starts_s + _TOLERANCE_S) - 1
            found[reason] = np.any(counts & (ends_s > free_s[gap, 1] + _TOLERANCE_S), axis=-1)
        return found


def obstacles_of(spacecraft: Spacecraft, body: Body, tca_s: float, now_s: float, burns: Sequence[Burn]) -> Obstacles:
    """The blackouts, the eclipses and the satellite's other `burns` before a TCA, at which its state is `body`."""
    found = blackouts_s(spacecraft, tca_s - 2 * LONGEST_LEAD_S, tca_s + LONGEST_LEAD_S)
    start_s = max(min(now_s, tca_s), tca_s - LONGEST_LEAD_S)
    if not spacecraft.thrust_in_eclipse:
        since_s = min(start_s, tca_s - _LEAST_LOOK_BACK_S)
        found[Violation(Constraint.ECLIPSE, "in eclipse")] = eclipses_s(body.r_m, body.v_m_s, tca_s, since_s, tca_s)
    rest_s = spacecraft.min_rest_s or 0.0
    busy_s = [
        (burn.epoch.timestamp() + ignition_s - rest_s, burn.epoch.timestamp() + cut_off_s + rest_s)
        for burn in burns
        for ignition_s, cut_off_s in burn.spans_s
        if rest_s or burn.duration_s
    ]
    if busy_s:
        text = "too near another burn" if rest_s else "during another burn"
        found[Violation(Constraint.OTHER_BURN, text)] = np.array(busy_s)
    return Obstacles(found, start_s, tca_s)


@dataclass(frozen=True)
class Thruster:
    """A burn is one steady firing, centred on its epoch, wherever that can be.

    A burn that is longer than the longest firing, or than the time between obstacles, is a train of firings. Half of
    its thrust comes before the epoch and half after it, as near to it as the rests and the obstacles allow. So the
    epoch and the delta-v name a train as they name an impulse.
    """

    spacecraft: Spacecraft
    find_obstacles: Callable[[], Obstacles]
    duration_s: float | None = None  # given outright: every burn is one firing of this length

    @cached_property
    def obstacles(self) -> Obstacles:
        return self.find_obstacles()

    @property
    def is_impulsive(self) -> bool:
        return not self.duration_s and self.spacecraft.thrust_n is None

    @property
    def strongest(self) -> Array:
        """A direction in which it gives the most."""
        return FORWARD

    def thrust_s(self, size_m_s: Array) -> Array:
        """How long it thrusts in all. Zero where that is not known, and the burn is an impulse."""
        if self.duration_s is not None:
            return np.where(size_m_s > 0, self.duration_s, 0.0)
        whole_s = length_s(self.spacecraft, size_m_s)
        return np.zeros(np.shape(size_m_s)) if whole_s is None else whole_s

    def firings(self, epoch_s: Array, dv_m_s: Array) -> Firings:
        return self.spread(epoch_s, self.thrust_s(norm(dv_m_s)))

    def spread(self, epoch_s: Array, thrust_s: Array) -> Firings:
        """A burn that would take over `MOST_FIRINGS` is left as one firing, which its violations rule out."""
        if self.is_impulsive or self.duration_s is not None:
            return centred(thrust_s)
        longest_s = np.minimum(self.spacecraft.max_firing_s or np.inf, _FITS * self.obstacles.room_s(epoch_s))
        is_train = (thrust_s > longest_s * (1 + _SLACK)) & (thrust_s <= MOST_FIRINGS * longest_s)
        if not is_train.any():
            return centred(thrust_s)
        epoch_s, thrust_s, is_train = np.broadcast_arrays(epoch_s, thrust_s, is_train)
        train = self._train(epoch_s[is_train], thrust_s[is_train])
        ends_s = np.zeros((2, *thrust_s.shape, train.shape[-1]))
        ends_s[..., 0] = np.stack([-thrust_s / 2, thrust_s / 2])
        ends_s[:, is_train] = train
        return Firings(ends_s[0], ends_s[1])

    def _train(self, epoch_s: Array, thrust_s: Array) -> Array:
        """(2, burns, firings): starts and ends from the epoch. Where nothing is in the way, the firings are equal."""
        rest_s = self.spacecraft.min_rest_s or 0.0
        longest_s = self.spacecraft.max_firing_s or np.inf
        count = np.maximum(np.ceil(thrust_s / longest_s - _SLACK), 1.0)
        each_s = thrust_s / count
        free_s = self.obstacles.free_s
        gap_s = free_s[np.searchsorted(free_s[:, 0], epoch_s) - 1]
        across = (count % 2 == 1) & (np.minimum(epoch_s - gap_s[:, 0], gap_s[:, 1] - epoch_s) >= _SLIVER_S)
        first_s = np.where(across, each_s / 2, each_s)
        wait_s = np.where(across, 0.0, rest_s / 2)
        limits = _Limits(first_s, each_s, longest_s, rest_s)
        later = _fill(epoch_s, wait_s, thrust_s / 2, limits, free_s)
        earlier = -_fill(-epoch_s, wait_s, thrust_s / 2, limits, -free_s[::-1, ::-1])[::-1, :, ::-1]
        later[0, across, 0] = earlier[0, across, -1]  # the two halves of the firing across the epoch become one
        earlier[:, across, -1] = 0.0
        return np.concatenate([earlier, later], axis=-1)

    def violations(
        self, epoch_s: Array, dv_m_s: Array, firings: Firings, now_s: float, tca_s: float
    ) -> dict[Violation, Mask]:
        """Each reason that rules out some of these burns, and which. A burn of zero needs no engine."""
        spacecraft = self.spacecraft
        size = norm(dv_m_s)
        barred = [place for place, axis in enumerate(AXES) if axis not in spacecraft.axes]
        least_m_s = spacecraft.min_dv_m_s
        greatest_m_s = spacecraft.max_dv_m_s or np.inf
        ignition_s = epoch_s - firings.before_s
        too_soon = (ignition_s >= now_s) & (ignition_s < now_s + spacecraft.command_lead_s)
        off_axis = np.any(dv_m_s[..., barred] != 0, axis=-1)
        too_small = size < least_m_s * (1 - _SLACK)
        too_large = size > greatest_m_s * (1 + _SLACK)
        found = {
            Violation(Constraint.NOT_MANEUVERABLE, "the satellite cannot maneuver"): np.array(
                not spacecraft.maneuverable
            ),
            Violation(Constraint.PAST, "already past"): epoch_s < now_s,
            Violation(Constraint.PAST, "it would have begun by now"): (ignition_s < now_s) & (now_s <= epoch_s),
            Violation(Constraint.COMMAND_LEAD, "inside the command lead time"): too_soon,
            Violation(Constraint.AFTER_TCA, "not over by TCA"): epoch_s + firings.after_s > tca_s,
            **self.firing_violations(epoch_s, size, firings),
            Violation(Constraint.AXES, f"only {', '.join(spacecraft.axes)} may be used"): off_axis,
            Violation(Constraint.LEAST_DV, f"under the least delta-v of {least_m_s:g} m/s"): too_small,
            Violation(Constraint.GREATEST_DV, f"over the greatest delta-v of {greatest_m_s:g} m/s"): too_large,
        }
        shape = np.broadcast_shapes(np.shape(epoch_s), size.shape)
        masks = {violation: np.broadcast_to(mask & (size > 0), shape) for violation, mask in found.items()}
        return {violation: mask for violation, mask in masks.items() if mask.any()}

    def firing_violations(self, epoch_s: Array, size_m_s: Array, firings: Firings) -> dict[Violation, Mask]:
        """Those of the violations that depend on when the thruster fires, and for how long."""
        return self.obstacles.hit(epoch_s, firings) | self.engine_violations(size_m_s, firings)

    def engine_violations(self, size_m_s: Array, firings: Firings) -> dict[Violation, Mask]:
        """Those that a burn would have at any epoch."""
        found = {}
        if longest_s := self.spacecraft.max_firing_s:
            too_long = (firings.end_s - firings.start_s).max(axis=-1) > longest_s + _TOLERANCE_S
            found[Violation(Constraint.LONGEST_FIRING, f"over the longest firing of {longest_s:g} s")] = too_long
        too_weak = is_too_weak(self.spacecraft, size_m_s, firings.thrust_s)
        found[Violation(Constraint.THRUST, "more than the thruster gives in that time")] = too_weak
        return found

    def burn(self, epoch: datetime, dv_m_s: Vector, starts_s: Array, ends_s: Array, dynamics: Dynamics) -> Burn:
        """One burn, from its row of the firings."""
        spans_s = [(start, end) for start, end in zip(starts_s.tolist(), ends_s.tolist(), strict=True) if end > start]
        if not spans_s:
            return Burn(epoch, dv_m_s, dynamics=dynamics)
        burn = Burn(epoch, dv_m_s, spans_s[-1][1] - spans_s[0][0], dynamics=dynamics)
        return burn if spans_s == list(burn.spans_s) else replace(burn, firings_s=tuple(spans_s))


def _gaps(windows_s: Array) -> Array:
    """The times that none of these windows (n, 2) covers. The windows may overlap, and be in any order."""
    windows_s = windows_s[np.argsort(windows_s[:, 0])]
    opens_s = np.concatenate([[-np.inf], np.maximum.accumulate(windows_s[:, 1])])
    closes_s = np.concatenate([windows_s[:, 0], [np.inf]])
    return np.column_stack([opens_s, closes_s])[closes_s > opens_s]


class _Limits(NamedTuple):
    first_s: Array  # the length of the first firing
    each_s: Array  # of the others
    last_s: float  # the last may be as long as this, so that no sliver is left over
    rest_s: float


def _fill(epoch_s: Array, wait_s: Array, left_s: Array, limits: _Limits, free_s: Array) -> Array:
    """(2, burns, firings), from the epoch: fires as soon as it may after `wait_s`, until `left_s` of thrust is done."""
    firings = []
    time_s = wait_s
    most_s = limits.first_s
    while np.any(left_s > _DONE_S):
        gap_s = free_s[np.searchsorted(free_s[:, 1], epoch_s + time_s + _TOLERANCE_S)] - epoch_s[:, None]
        start_s = np.maximum(time_s, gap_s[:, 0])
        wanted_s = np.minimum(left_s, most_s)
        room_s = gap_s[:, 1] - start_s
        fires = (left_s > _DONE_S) & (room_s >= np.minimum(wanted_s, _SLIVER_S))
        fired_s = np.where(fires, np.minimum(wanted_s, room_s), 0.0)
        firings.append(np.stack([start_s, start_s + fired_s]) * fires)
        left_s = left_s - fired_s
        time_s = np.where(fires, start_s + fired_s + limits.rest_s, np.where(left_s > _DONE_S, gap_s[:, 1], time_s))
        most_s = np.where(left_s <= limits.last_s, left_s, limits.each_s)
    return np.stack(firings, axis=-1)
