"""The cheapest burns that meet a goal, over leads, directions and sizes."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask, norm, unit
from ccconsole.astro.burn import Dynamics
from ccconsole.astro.response import Firings
from ccconsole.config.maneuver import AXES
from ccconsole.formats.values import Vector
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.constraints import IMPULSE_REVOLUTIONS, Constraint
from ccconsole.maneuvers.cut_off import cut_offs
from ccconsole.maneuvers.displacement import Thrust
from ccconsole.maneuvers.encounters import HOPELESS, EncounterSet, Exposure
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.rays import Rays, Sizes, descend, first_crossing
from ccconsole.maneuvers.shortcut import MINOR_SHARE, events_that_matter, with_2d_where_valid
from ccconsole.probability.encounter import ellipse
from ccconsole.probability.window import is_slow

GREATEST_DV_M_S = 10.0  # where the configuration sets none
_LEADS_PER_REVOLUTION = 8
_FEWEST_LEADS = 17
_MOST_LEADS = 400
_ROUGH_DOWN_TO = 1e-10
_NEARLY_THERE = 0.1  # a shortfall without a burn so small that the maps' error would be much of it
_MARGIN = 1e-5  # in the shortfall, so that a burn still meets its goal when it is worked out on its own
_SAMPLING_MARGIN = 0.06  # the same, for the scatter of Monte Carlo
_FORCES_MARGIN = 0.005  # of the shortfall without a burn: with this, few burns have to be trimmed
_MOST_FORCES_MARGIN = 0.02
_PLACINGS = 6
_OVER_BEFORE_S = 60.0  # a long arc ends this long before TCA, which the burn and later messages move by seconds
# A search may be asked for times that are too near or past. Its burns are then shown as ruled out.
_LEFT_TO_THE_OPERATOR = (Constraint.PAST, Constraint.COMMAND_LEAD)
_PROBE_M_S = 1e-3
_SWEEP = np.array([0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1.05])  # of the cheapest size so far
_NEAR_SWEEP = np.concatenate([_SWEEP[:4], np.linspace(0.78, 1.05, 10)])
_DENSE_SWEEP = np.linspace(0.03, 1.05, 52)
_DENSE_LEADS = 240
_ATTEMPTS = 4
_FEW = 8  # other events
_CONTENDERS = 5
_CONTENDING = 1.25


class Waiting(NamedTuple):
    """The cost of waiting: the least delta-v at each lead, by the maps' approximation. NaN where none will do."""

    leads_s: Array
    size_m_s: Array
    last_start_s: float | None = None  # the least lead of an ignition that still meets the goal


class _Placed(NamedTuple):
    lead_s: Array
    firings: Firings
    fits: Mask  # between the earliest ignition and TCA


@dataclass(frozen=True)
class Search:
    """The lead times bound a burn's epoch. Its length follows from its size, so they and the size give its start."""

    planner: Planner
    min_lead_s: float
    max_lead_s: float
    axes: str
    max_ignition_s: float = math.inf  # the greatest lead at which a burn may start
    margin: float = 0.0  # in the shortfall, for what the full force model is known to add
    guarded: EncounterSet | None = None  # a burn that stops early must not leave any of these at a worse level

    def cheapest(self) -> tuple[list[AssessedBurn], Waiting]:
        """Burns that meet the goal, the cheapest first, each judged by the full method.

        Of a satellite's many events few matter. The search starts with those that matter without a burn, and is done
        again with any whose risk its burns raise. What is returned has been judged on them all.
        """
        encounters = self._encounters
        goal = self.planner.goal
        least_pc = MINOR_SHARE * (goal.pc or np.inf)
        included = {
            exposure
            for exposure in encounters.others
            if exposure.event_id == encounters.own.event_id or exposure.before.counted > least_pc
        }
        for attempt in range(_ATTEMPTS):
            all_at_once = len(encounters.others) <= _FEW or attempt == _ATTEMPTS - 1
            others = encounters.others if all_at_once else included
            rays, waiting = self.among(others)._rays()
            if len(others) == len(encounters.others) or not len(rays.lead_s):
                break
            lead_s = self._place(rays.lead_s, rays.dv_m_s).lead_s
            effects = self.without_sampling.judge(lead_s, rays.dv_m_s, rough=True).effects
            rivals = rays.size_m_s <= _CONTENDING * rays.size_m_s.min()
            raised = {
                effect.exposure
                for effect in effects
                if np.any(rivals & effect.reached & (effect.worse | (effect.counted > least_pc)))
            }
            if raised <= included:
                break
            included |= raised | {
                effect.exposure for effect in effects if np.any(effect.reached & (effect.counted > least_pc))
            }
        return self._settle(rays) if len(rays.lead_s) else [], waiting

    def resized(self, burn: AssessedBurn) -> AssessedBurn | None:
        """The burn with the same direction and about the same epoch that just meets the goal."""
        ray = Rays(np.array([burn.lead_s]), unit(np.array([burn.dv_m_s])), np.array([burn.size_m_s]))
        return next(iter(self._settle(ray)), None)

    def _rays(self) -> tuple[Rays, Waiting]:
        survey = self.survey()
        last_start_s = None
        if np.isfinite(least_m_s := survey.size_m_s.min()):
            is_arc = self.planner.thruster.thrust_s(least_m_s) > IMPULSE_REVOLUTIONS * self.planner.period_s
            if self._is_irregular or is_arc:
                survey = self._sweep(survey)
            survey, last_start_s = self._in_place(survey)
        sizes = survey.size_m_s.reshape(-1, len(self._leads_s)).min(axis=0)
        rays = self._seeds(survey)
        if len(rays.lead_s):
            rays = descend(self._rough, rays, self._sizes, self._step_s, (self.min_lead_s, self.max_lead_s), self._axes)
        return rays, Waiting(self._leads_s, np.where(np.isfinite(sizes), sizes, np.nan), last_start_s)

    def _in_place(self, survey: Rays) -> tuple[Rays, float]:
        """Without the rays that `_place` moves onto others; and the least lead of an ignition among them all."""
        found = np.flatnonzero(np.isfinite(survey.size_m_s))
        placed = self._place(survey.lead_s[found], survey.take(found).dv_m_s)
        moved_s = np.abs(placed.lead_s - survey.lead_s[found])
        sizes = survey.size_m_s.copy()
        sizes[found[moved_s > moved_s.min() + self._step_s]] = np.inf
        return survey._replace(size_m_s=sizes), float((placed.lead_s + placed.firings.before_s).min())

    def _place(self, lead_s: Array, dv_m_s: Array) -> _Placed:
        """Moves each burn that would start too early, or end too late, by the whole seconds that it takes.

        The cheapest arc often starts as early as it may. This way a ray stays on that limit while its size changes.
        """
        tca_s = self._encounters.tca.timestamp()
        moved_s = lead_s
        for _ in range(_PLACINGS):
            lead_s = moved_s
            firings = self.planner.thruster.firings(tca_s - lead_s, dv_m_s)
            too_early = lead_s + firings.before_s > self.max_ignition_s
            least_s = firings.after_s + np.minimum(firings.after_s, _OVER_BEFORE_S)
            too_late = lead_s < least_s
            moved_s = np.where(too_late, np.ceil(least_s), lead_s)
            moved_s = np.where(too_early, np.floor(self.max_ignition_s - firings.before_s), moved_s)
            moved_s = np.where(too_early & too_late, lead_s, np.clip(moved_s, self.min_lead_s, self.max_lead_s))
            if np.array_equal(moved_s, lead_s):
                break
        return _Placed(lead_s, firings, ~(too_early | too_late))

    def survey(self) -> Rays:
        """The least size of each starting direction (the slow index) at each lead."""
        if self.guarded is None:
            return first_crossing(self._rough, self._starts, self._sizes, 2.0, 0.02)
        rays = replace(self, guarded=None).survey()  # a larger burn would pass through the same peak
        found = np.flatnonzero(np.isfinite(rays.size_m_s))
        if len(found):
            rays.size_m_s[found[self._rough(rays.lead_s[found], rays.take(found).dv_m_s) > 0]] = np.inf
        return rays

    def best_effort(self) -> AssessedBurn | None:
        """The burn that comes nearest to the goal, and of near equals the smallest. None if none helps."""
        starts = self._starts
        greatest = self._sizes.greatest_m_s
        sizes = np.maximum(greatest * np.array([0.01, 0.1, 0.3, 1.0]), self._sizes.least_m_s)
        leads_s = np.tile(starts.lead_s, len(sizes))
        dvs = (sizes[:, None, None] * starts.direction).reshape(-1, 3)
        values = self._rough(leads_s, dvs)
        if values.min() >= min(HOPELESS, self._sizes.shortfall_at_zero):
            return None
        best = int(np.argmax(values <= values.min() + 1e-3))
        return self._assessed(np.array([self._whole_lead_s(leads_s[best])]), [_rounded(dvs[best], math.floor)])[0]

    def _assessed(self, lead_s: Array, dvs_m_s: list[Vector]) -> list[AssessedBurn]:
        return self.planner.burns(self._place(lead_s, np.array(dvs_m_s)).lead_s.tolist(), dvs_m_s)

    @cached_property
    def without_sampling(self) -> Planner:
        """Monte Carlo is too slow and too noisy to search with; it only checks the burns that are found."""
        planner = self.planner
        return replace(planner, encounters=planner.encounters.by(Method.AUTO)) if self._sampled else planner

    @property
    def _encounters(self) -> EncounterSet:
        return self.without_sampling.encounters

    def among(self, exposures: Collection[Exposure]) -> "Search":
        """With only these of the other exposures, which are those of `without_sampling`."""
        encounters = self._encounters
        others = tuple(exposure for exposure in encounters.others if exposure in exposures)
        planner = replace(self.planner, encounters=replace(encounters, others=others))
        return replace(self, planner=planner, margin=self._for_sampling)

    @property
    def is_trimmed(self) -> bool:
        """Whether its burns are to be checked against the full force model."""
        return self.planner.forces is not None and self.planner.dynamics is not Dynamics.TWO_BODY

    @cached_property
    def _quick_encounters(self) -> EncounterSet:
        scales = np.array([0.5, 1.5, 4.0, 10.0])[:, None]
        sizes = np.minimum(scales * self._starts.size_m_s, self._sizes.greatest_m_s)
        leads_s = np.broadcast_to(self._starts.lead_s, sizes.shape)
        return with_2d_where_valid(self.without_sampling, leads_s, sizes[..., None] * self._starts.direction)

    @property
    def _sampled(self) -> bool:
        return self.planner.encounters.own.terms.recipe.method is Method.MONTE_CARLO

    @cached_property
    def _axes(self) -> Array:
        return np.eye(3)[[AXES.index(axis) for axis in self.axes]]

    @cached_property
    def _leads_s(self) -> Array:
        """Evenly over the window, and twice as close where the cost may jump."""
        count = _LEADS_PER_REVOLUTION * (self.max_lead_s - self.min_lead_s) / self.planner.period_s
        count *= 2 if self._encounters.others or self._has_obstacles else 1
        count *= 2 if self._is_jagged else 1
        count = max(count, _DENSE_LEADS) if self._is_erratic else count
        return np.unique(
            np.linspace(self.min_lead_s, self.max_lead_s, int(min(max(count + 2, _FEWEST_LEADS), _MOST_LEADS)))
        )

    @property
    def _step_s(self) -> float:
        return (self.max_lead_s - self.min_lead_s) / max(len(self._leads_s) - 1, 1)

    @cached_property
    def _is_irregular(self) -> bool:
        """Whether the sizes that meet the goal may have gaps between them."""
        own = self._encounters.own
        return bool(self._encounters.others or is_slow(own.encounter) or self._has_obstacles)

    @property
    def _has_obstacles(self) -> bool:
        return bool(self.planner.thruster.obstacles.by_reason)

    @property
    def _is_jagged(self) -> bool:
        """Short firings between obstacles: a small change of the burn moves all the firings beyond one of them."""
        return bool(self.planner.spacecraft.max_firing_s) and self._has_obstacles and len(self.axes) == 1

    @property
    def _is_erratic(self) -> bool:
        """A slow encounter, by the 2D Pc, which jumps with the burn and is quick enough for a dense search."""
        own = self._encounters.own
        return own.terms.recipe.method is Method.TWO_D and bool(is_slow(own.encounter)) and len(self.axes) == 1

    @cached_property
    def _sizes(self) -> Sizes:
        spacecraft = self.planner.spacecraft
        idle = self._encounters.judge(np.array(self.max_lead_s), np.zeros(3), self.planner.goal).shortfall
        greatest_m_s = min(spacecraft.max_dv_m_s or GREATEST_DV_M_S, self.deliverable_m_s)
        return Sizes(spacecraft.min_dv_m_s, max(greatest_m_s, spacecraft.min_dv_m_s), max(float(idle), _MARGIN))

    @cached_property
    def deliverable_m_s(self) -> float:
        """About the most that the thruster gives in the window; infinite where that is no limit."""
        thruster = self.planner.thruster
        greatest_m_s = self.planner.spacecraft.max_dv_m_s or GREATEST_DV_M_S
        if thruster.is_impulsive:
            return math.inf
        open_s = min(self.max_ignition_s, 2 * self.max_lead_s)
        middle_s = float(np.clip(open_s / 2, self.min_lead_s, self.max_lead_s))
        sizes = np.geomspace(1e-7, greatest_m_s, 60)
        for _ in range(2):  # the second time, between the last size that fits and the next
            tried = sizes[thruster.thrust_s(sizes) <= open_s]
            placed = self._place(np.full(len(tried), middle_s), tried[:, None] * thruster.strongest)
            fits = placed.fits
            for broken in thruster.engine_violations(tried, placed.firings).values():
                fits = fits & ~broken
            most_m_s = float(tried[fits].max(initial=sizes[0]))
            if most_m_s == greatest_m_s:
                return math.inf
            sizes = np.geomspace(most_m_s, min(most_m_s * sizes[1] / sizes[0], greatest_m_s), 60)
        return most_m_s

    @property
    def forces_margin(self) -> float:
        """What every burn has in hand, in the shortfall, for the forces that the search leaves out."""
        return min(_FORCES_MARGIN * self._sizes.shortfall_at_zero, _MOST_FORCES_MARGIN) if self.is_trimmed else 0.0

    @property
    def _for_sampling(self) -> float:
        """`margin`, and more where Monte Carlo is to check the burns."""
        return self.margin + (_SAMPLING_MARGIN if self._sampled and self.planner.goal.pc else 0.0)

    def _rough(self, lead_s: Array, dv_m_s: Array) -> Array:
        fine = (self.planner.goal.pc or 1.0) < _ROUGH_DOWN_TO or self._sizes.shortfall_at_zero < _NEARLY_THERE
        return self._shortfall(lead_s, dv_m_s, not fine)

    def _shortfall(self, lead_s: Array, dv_m_s: Array, rough: bool = False) -> Array:
        """Other events are judged only where this one alone comes near the goal, since they can only add to it."""
        goal = self.planner.goal
        lead_s, firings, todo = self._place(lead_s, dv_m_s)
        epoch_s = self._encounters.tca.timestamp() - lead_s
        for broken in self.planner.thruster.firing_violations(epoch_s, norm(dv_m_s), firings).values():
            todo &= ~broken
        value: Array = np.full(len(lead_s), HOPELESS)
        whole = self._quick_encounters if rough else self._encounters
        passes = [replace(whole, others=()), whole] if whole.others else [whole]
        for encounters in passes:
            if todo.any():
                thrust = Thrust(firings.rows(todo), self.planner.dynamics)
                value[todo] = encounters.judge(lead_s[todo], dv_m_s[todo], goal, rough, thrust=thrust).shortfall
                todo &= value < 0.5
        value += _MARGIN + self._for_sampling + self.forces_margin
        if self.guarded and (met := value <= 0).any():
            stops = cut_offs(self.guarded, lead_s[met], dv_m_s[met], Thrust(firings.rows(met), self.planner.dynamics))
            value[met] = np.where([stop.worse is None for stop in stops], value[met], HOPELESS)
        return value

    @cached_property
    def _starts(self) -> Rays:
        """Both ways along each axis, and along the directions that move the miss the most, at a modest size."""
        planner = self.planner
        leads_s = self._leads_s
        goal = self.planner.goal
        probes = planner.apply(leads_s[:, None], _PROBE_M_S * self._axes)
        gain = (planner.in_plane_m(probes) - planner.encounter.plane_miss_m) / _PROBE_M_S  # (leads, axes, 2)
        if goal.radial_m and not goal.pc:
            gain = gain * np.array([1e-3, 4.0 / goal.radial_m])
        elif goal.miss_m and not goal.pc:
            gain = gain * 4.0 / goal.miss_m
        else:
            sigmas_m, turn = ellipse(planner.encounter.plane_covariance_m2)
            gain = gain @ turn.T / (2.0 * np.maximum(sigmas_m, planner.encounters.own.terms.hbr_m / 4))
        local = np.broadcast_to(np.eye(len(self._axes))[:, None], (len(self._axes), *gain.shape[:2]))
        if len(self._axes) > 1:
            strongest = np.linalg.svd(gain)[0][..., 0]
            strongest *= np.where(strongest[:, :1] < 0, -1.0, 1.0)
            local = np.concatenate([strongest[None], local if self._is_irregular else local[:1]])
        local = np.concatenate([local, -local])
        size = 1.0 / np.maximum(norm(np.einsum("dla,lap->dlp", local, gain)), 10.0)
        return Rays(np.tile(leads_s, len(local)), unit(local @ self._axes).reshape(-1, 3), size.ravel())

    def _seeds(self, survey: Rays) -> Rays:
        """The local minima that may be the cheapest, and a few that differ: the other way, and later ones."""
        grid = survey.size_m_s.reshape(-1, len(self._leads_s))
        padded = np.pad(grid, ((0, 0), (1, 1)), constant_values=np.inf)
        minima = np.flatnonzero((grid < padded[:, :-2]) & (grid <= padded[:, 2:]))
        found = survey.take(minima[np.argsort(survey.size_m_s[minima], kind="stable")])
        if not len(minima):
            return found
        near = np.flatnonzero(found.size_m_s <= _CONTENDING * found.size_m_s[0])[:_CONTENDERS]
        period_s = self.planner.period_s
        kinds = (
            found.direction @ found.direction[0] < 0,
            found.lead_s < 0.6 * found.lead_s[0],
            found.lead_s < min(2.0 * period_s, 0.6 * found.lead_s[0]),
            found.lead_s < min(period_s, 0.6 * found.lead_s[0]),
        )
        return found.take(sorted({*near.tolist(), *(int(kind.argmax()) for kind in kinds)}))

    def _sweep(self, survey: Rays) -> Rays:
        """Try every ray at sizes under the cheapest so far, for gaps that the climb stepped over."""
        sizes = np.clip(
            (_DENSE_SWEEP if self._is_erratic else _NEAR_SWEEP if self._is_jagged else _SWEEP) * survey.size_m_s.min(),
            self._sizes.least_m_s,
            self._sizes.greatest_m_s,
        )
        least = survey.size_m_s.copy()
        for size in np.unique(sizes):
            rows = np.flatnonzero(least > 1.05 * size)
            if len(rows):
                least[rows[self._rough(survey.lead_s[rows], survey.direction[rows] * size) <= 0]] = size
        return survey._replace(size_m_s=least)

    def _settle(self, rays: Rays) -> list[AssessedBurn]:
        """Size each burn by the full method, in figures that can be typed. Drop duplicates and failures."""
        leads_s = np.array([self._whole_lead_s(lead_s) for lead_s in rays.lead_s])
        order = np.argsort(rays.size_m_s, kind="stable")
        rays = Rays(leads_s, rays.direction, 0.995 * rays.size_m_s).take(order)
        placed_s = self._place(rays.lead_s, rays.dv_m_s).lead_s
        twin = (np.abs(placed_s[:, None] - placed_s) <= self._step_s) & (rays.direction @ rays.direction.T > 0.8)
        rays = rays.take(~np.tril(twin, -1).any(axis=1))
        burns: list[AssessedBurn] = []
        if len(self._encounters.others) > _FEW:
            lead_s = self._place(rays.lead_s, rays.dv_m_s).lead_s
            matter = events_that_matter(self.without_sampling, lead_s, rays.dv_m_s)
            burns, rays = self._passed(self.among(set().union(*matter))._sized(rays), math.ceil)
        rays = self._sized(rays)
        for rounding in (math.ceil, None):
            passed, rays = self._passed(rays, rounding)
            burns += passed
        return sorted(burns, key=lambda burn: (burn.size_m_s, burn.pc_combined or 0.0))

    def _sized(self, rays: Rays) -> Rays:
        if not len(rays.lead_s):
            return rays
        rays = first_crossing(self._shortfall, rays, self._sizes, 1 / 0.995, 1e-3)
        return rays.take(np.isfinite(rays.size_m_s))

    def _passed(self, rays: Rays, rounding: Callable[[float], int] | None) -> tuple[list[AssessedBurn], Rays]:
        """The burns that meet the goal among all the events, and the rays of the others."""
        if not len(rays.lead_s):
            return [], rays
        tried = self._assessed(rays.lead_s, [_rounded(dv, rounding) for dv in rays.dv_m_s])
        good = [burn.meets_goal and self._is_allowed(burn) for burn in tried]
        return list(compress(tried, good)), rays.take(~np.array(good))

    def _is_allowed(self, burn: AssessedBurn) -> bool:
        """Whether it keeps the limits that the search kept, after its size was rounded."""
        in_time = burn.lead_s - burn.burn.spans_s[0][0] <= self.max_ignition_s
        return in_time and all(violation.constraint in _LEFT_TO_THE_OPERATOR for violation in burn.violations)

    def _whole_lead_s(self, lead_s: float) -> float:
        return float(min(max(round(lead_s), self.min_lead_s), self.max_lead_s))


def _rounded(dv_m_s: Array, rounding: Callable[[float], int] | None) -> Vector:
    """To four figures of the largest part; `math.ceil` rounds away from zero."""
    if rounding:
        digits = 3 - math.floor(math.log10(np.abs(dv_m_s).max()))
        whole = [math.copysign(rounding(round(abs(part) * 10**digits, 6)), part) for part in dv_m_s]
        dv_m_s = np.array(whole) / 10**digits
    along, normal, conormal = (dv_m_s + 0.0).tolist()
    return along, normal, conormal
