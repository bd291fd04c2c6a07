"""From encounters to probabilities and levels. An event and its burns are judged here alike."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.estimate import Estimate, PcSettings, Progress, estimate
from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask
from ccconsole.config.policy import Level, QualityLimits, Thresholds
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Encounter, Principal
from ccconsole.probability.maximum import frisbee_bound, is_diluted, pc_max, pc_max_rough
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.linearity import Doubt
from ccconsole.probability.window import is_slow

Codes = NDArray[np.int_]
Estimator = Callable[[Encounter, PcSettings], Estimate]


class LevelRule(IntEnum):
    """What set a level."""

    PC = 0
    MAXIMUM = 1
    REPORTED = 2
    MISS = 3
    RADIAL = 4
    BOX = 5
    UNCHECKED = 6
    UNTRUSTED = 7


@dataclass(frozen=True)
class RiskRules:
    """All that judging takes beside the encounter. It is settled once for a message, and holds for its burns."""

    recipe: PcSettings
    thresholds: Thresholds
    limits: QualityLimits
    covariances: int
    assumed: bool = False  # a covariance is a default, not a result of tracking
    implied_hbr_m: float | None = None  # set where a reported Pc counts, so that it counts for the burns too
    contradicted: bool = False  # the message speaks against its own numbers

    @property
    def hbr_m(self) -> float:
        return self.recipe.hbr_m


@dataclass(frozen=True)
class Risk:
    """Arrays of the encounter's shape. NaN stands for a probability that cannot be had or was not needed."""

    pc: Array
    method: NDArray[np.object_]
    pc_max: Array
    diluted: Mask
    counted: Array
    level: Codes
    rule: Codes
    estimate: Estimate | None  # None without both covariances


def assess_risk(
    encounter: Encounter,
    terms: RiskRules,
    rough: bool = False,
    progress: Progress | None = None,
    estimator: Estimator | None = None,
) -> Risk:
    """`rough` and `progress` are as for `estimate`, for which an `estimator` can stand in."""
    shape = encounter.miss_m.shape
    pc = implied = unchecked = np.full(shape, np.nan)
    maximum = np.full(shape, np.nan)
    diluted = np.zeros(shape, dtype=bool)
    untrusted = np.zeros(shape, dtype=bool)
    method = np.full(shape, None, dtype=object)
    found = None
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    if terms.covariances == 2:
        found = estimator(encounter, terms.recipe) if estimator else estimate(encounter, terms.recipe, rough, progress)
        pc = found.pc
        method = found.method
        unchecked = found.unchecked
        untrusted = found.failed & (found.doubt != Doubt.HOLDS) & (method != Method.THREE_D)
        diluted = is_diluted(encounter.principal) & moving
        if (counts := (diluted | terms.assumed) & moving & terms.thresholds.count_max_pc).any():
            cases = Principal(*(part[counts] for part in encounter.principal))
            maximum[counts] = pc_max_rough(cases, terms.hbr_m) if rough else pc_max(cases, terms.hbr_m)[0]
    elif terms.covariances == 1:
        pc = np.where(moving, _bound(encounter, terms.hbr_m), np.nan)
        untrusted = is_slow(encounter)
        method[moving] = np.array(Method.BOUND, dtype=object)
    if terms.implied_hbr_m is not None:
        implied = pc_2d(encounter.principal, terms.implied_hbr_m)
    levels = [
        np.where(np.isnan(pc), Level.UNKNOWN, _level(pc, terms.thresholds)),
        _level(maximum, terms.thresholds),
        _level(implied, terms.thresholds),
        *geometry_levels(
            encounter.miss_m,
            encounter.rtn_m,
            encounter.rtn_sigmas_m if terms.covariances else None,
            terms.thresholds,
            terms.limits,
        ),
        _level(unchecked, terms.thresholds),
        np.where(untrusted | terms.contradicted, Level.UNKNOWN, Level.GREEN),
    ]
    counted = np.fmax(np.fmax(pc, unchecked), np.fmax(maximum, implied))
    return Risk(pc, method, maximum, diluted, counted, np.max(levels, axis=0), np.argmax(levels, axis=0), found)


def _bound(encounter: Encounter, hbr_m: float) -> Array:
    return frisbee_bound(encounter.plane_miss_m, encounter.plane_covariance_m2, hbr_m)


def _level(pc: Array, thresholds: Thresholds) -> Codes:
    return np.where(pc >= thresholds.red, Level.RED, np.where(pc >= thresholds.amber, Level.AMBER, Level.GREEN))


def geometry_levels(
    miss_m: Array, rtn_m: Array, sigmas_m: Array | None, thresholds: Thresholds, limits: QualityLimits
) -> list[Codes]:
    """The least levels by miss distance (Channumsin), radial separation and the avoidance box (Babiker)."""

    def within(distance_m: Array, red_m: float, amber_m: float) -> Codes:
        return np.where(distance_m < red_m, Level.RED, np.where(distance_m < amber_m, Level.AMBER, Level.GREEN))

    half_box_m = np.zeros(3) if sigmas_m is None else limits.box_sigmas * sigmas_m + limits.box_margin_m
    return [
        within(miss_m, thresholds.red_miss_m, thresholds.amber_miss_m),
        within(np.abs(rtn_m[..., 0]), thresholds.red_radial_m, thresholds.amber_radial_m),
        np.where(np.all(np.abs(rtn_m) < half_box_m, axis=-1), thresholds.avoidance_box, Level.GREEN),
    ]
