"""The cheapest burns that meet a goal, over leads, directions and sizes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, norm, unit
from ccconsole.config.maneuver import AXES
from ccconsole.formats.values import Vector
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.constraints import blackouts, half_length_s
from ccconsole.maneuvers.encounters import HOPELESS, EncounterSet
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.rays import Rays, Sizes, descend, first_crossing
from ccconsole.maneuvers.shortcut import with_2d_where_valid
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
_PROBE_M_S = 1e-3
_SWEEP = np.array([0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1.05])  # of the cheapest size so far
_DENSE_SWEEP = np.linspace(0.03, 1.05, 52)
_DENSE_LEADS = 240
_MINOR = 0.01  # of the target, the Pc of an event that can be left for the last check
_ATTEMPTS = 4
_FEW = 8  # other events
_CONTENDERS = 5
_CONTENDING = 1.25


class Waiting(NamedTuple):
    """The cost of waiting: the least dv at each lead, by the maps' approximation. NaN where none will do."""

    leads_s: Array
    size_m_s: Array


@dataclass(frozen=True)
class Search:
    planner: Planner
    min_lead_s: float
    max_lead_s: float
    axes: str

    def cheapest(self) -> tuple[list[AssessedBurn], Waiting]:
        """Burns that meet the goal, the cheapest first, each judged by the full method.

        Of a satellite's many events few matter. The search starts with those that matter without a burn, and is done
        again with any whose risk its burns raise. What is returned has been judged on them all.
        """
        encounters = self._encounters
        goal = self.planner.goal
        least_pc = _MINOR * (goal.pc or np.inf)
        included = {
            exposure
            for exposure in encounters.others
            if exposure.event_id == encounters.own.event_id or exposure.before.counted > least_pc
        }
        for attempt in range(_ATTEMPTS):
            all_at_once = len(encounters.others) <= _FEW or attempt == _ATTEMPTS - 1
            others = tuple(exposure for exposure in encounters.others if exposure in included or all_at_once)
            rays, waiting = replace(
                self, planner=replace(self.planner, encounters=replace(self.planner.encounters, others=others))
            )._rays()
            if len(others) == len(encounters.others) or not len(rays.lead_s):
                break
            effects = encounters.judge(rays.lead_s, rays.dv_m_s, goal, rough=True).effects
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

    def _rays(self) -> tuple[Rays, Waiting]:
        survey = self.survey()
        if self._is_irregular and np.isfinite(survey.size_m_s.min()):
            survey = self._sweep(survey)
        sizes = survey.size_m_s.reshape(-1, len(self._leads_s)).min(axis=0)
        rays = self._seeds(survey)
        if len(rays.lead_s):
            rays = descend(self._rough, rays, self._sizes, self._step_s, (self.min_lead_s, self.max_lead_s), self._axes)
        return rays, Waiting(self._leads_s, np.where(np.isfinite(sizes), sizes, np.nan))

    def survey(self) -> Rays:
        """The least size of each starting direction (the slow index) at each lead."""
        return first_crossing(self._rough, self._starts, self._sizes, 2.0, 0.02)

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
        return self.planner.burns([self._whole_lead_s(leads_s[best])], [_rounded(dvs[best], math.floor)])[0]

    @cached_property
    def _encounters(self) -> EncounterSet:
        """Monte Carlo is too slow and too noisy to search with; it only checks the burns that are found."""
        return self.planner.encounters.by(Method.AUTO) if self._sampled else self.planner.encounters

    @cached_property
    def _quick_encounters(self) -> EncounterSet:
        scales = np.array([0.5, 1.5, 4.0, 10.0])[:, None]
        sizes = np.minimum(scales * self._starts.size_m_s, self._sizes.greatest_m_s)
        leads_s = np.broadcast_to(self._starts.lead_s, sizes.shape)
        return with_2d_where_valid(self._encounters, leads_s, sizes[..., None] * self._starts.direction)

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
        count *= 2 if self._encounters.others or self.planner.spacecraft.blackouts else 1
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
        return bool(self._encounters.others or is_slow(own.encounter) or self.planner.spacecraft.blackouts)

    @property
    def _is_erratic(self) -> bool:
        """A slow encounter, by the 2D Pc, which jumps with the burn and is quick enough for a dense search."""
        own = self._encounters.own
        return own.terms.recipe.method is Method.TWO_D and bool(is_slow(own.encounter)) and len(self.axes) == 1

    @cached_property
    def _sizes(self) -> Sizes:
        spacecraft = self.planner.spacecraft
        idle = self._encounters.judge(np.array(self.max_lead_s), np.zeros(3), self.planner.goal).shortfall
        return Sizes(
            spacecraft.min_dv_m_s,
            spacecraft.max_dv_m_s or max(GREATEST_DV_M_S, spacecraft.min_dv_m_s),
            max(float(idle), _MARGIN),
        )

    def _rough(self, lead_s: Array, dv_m_s: Array) -> Array:
        fine = (self.planner.goal.pc or 1.0) < _ROUGH_DOWN_TO or self._sizes.shortfall_at_zero < _NEARLY_THERE
        return self._shortfall(lead_s, dv_m_s, not fine)

    def _shortfall(self, lead_s: Array, dv_m_s: Array, rough: bool = False) -> Array:
        """Other events are judged only where this one alone comes near the goal, since they can only add to it."""
        spacecraft = self.planner.spacecraft
        goal = self.planner.goal
        size = norm(dv_m_s)
        barred = half_length_s(spacecraft, size) > lead_s
        for inside in blackouts(spacecraft, self._encounters.tca.timestamp() - lead_s, size).values():
            barred |= inside
        value: Array = np.full(len(lead_s), HOPELESS)
        todo = ~barred
        whole = self._quick_encounters if rough else self._encounters
        passes = [replace(whole, others=()), whole] if whole.others else [whole]
        for encounters in passes:
            if todo.any():
                value[todo] = encounters.judge(lead_s[todo], dv_m_s[todo], goal, rough).shortfall
                todo &= value < 0.5
        return value + (_SAMPLING_MARGIN if self._sampled and goal.pc else _MARGIN)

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
            (_DENSE_SWEEP if self._is_erratic else _SWEEP) * survey.size_m_s.min(),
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
        twin = (np.abs(rays.lead_s[:, None] - rays.lead_s) <= self._step_s) & (rays.direction @ rays.direction.T > 0.8)
        rays = first_crossing(self._shortfall, rays.take(~np.tril(twin, -1).any(axis=1)), self._sizes, 1 / 0.995, 1e-3)
        rays = rays.take(np.isfinite(rays.size_m_s))
        burns: list[AssessedBurn] = []
        for rounding in (math.ceil, None):
            if len(rays.lead_s):
                dvs = [_rounded(dv, rounding) for dv in rays.dv_m_s]
                tried = self.planner.burns(rays.lead_s.tolist(), dvs)
                good = [burn.meets_goal and burn.size_m_s <= self._sizes.greatest_m_s * (1 + 1e-9) for burn in tried]
                burns += [burn for burn, is_good in zip(tried, good, strict=True) if is_good]
                rays = rays.take(~np.array(good))
        return sorted(burns, key=lambda burn: (burn.size_m_s, burn.pc_combined or 0.0))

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
