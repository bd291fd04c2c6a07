"""From encounters to probabilities and levels. The same rules judge a message and each burn planned for it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.estimate import Estimate, PcSettings, estimate
from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask
from ccconsole.config.policy import Level, QualityLimits, Thresholds
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Encounter, Principal
from ccconsole.probability.maximum import FINE_STEP, STEP, frisbee_bound, is_diluted, pc_max, pc_max_rough
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.linearity import Doubt
from ccconsole.probability.window import is_slow

Codes = NDArray[np.int_]
Estimator = Callable[[Encounter, PcSettings], Estimate]


class LevelRule(IntEnum):
    """The rule that set a level. Of several that give the same level, the first is named."""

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
    """All that `assess_risk` needs beside the encounter. It is set once for a message, and applies to its burns too."""

    recipe: PcSettings
    thresholds: Thresholds
    limits: QualityLimits
    covariances: int  # how many of the two can be used
    assumed: bool = False  # a covariance is a default, not a result of tracking
    implied_hbr_m: float | None = None  # set where a reported Pc counts, so that it counts for the burns too
    contradicted: bool = False  # the header contradicts the states, so nothing is green

    @property
    def hbr_m(self) -> float:
        """Of one message."""
        return float(self.recipe.hbr_m)


@dataclass(frozen=True)
class Risk:
    """Arrays of the encounter's shape. NaN stands for a probability that cannot be computed or was not needed."""

    pc: Array
    method: NDArray[np.object_]
    pc_max: Array
    diluted: Mask
    counted: Array
    level: Codes
    rule: Codes
    estimate: Estimate | None  # None without both covariances


class MessageRisk(NamedTuple):
    """One message's row of a `Risk` and of its `Estimate`, in plain values. NaN is as there."""

    level: Level
    rule: LevelRule
    method: Method | None
    pc: float
    pc_max: float  # even where it does not count toward the level
    counted: float
    diluted: bool
    principal: Principal
    # The rest needs both covariances.
    doubt: Doubt | None = None
    pc_2d: float = np.nan
    failed: bool = False
    open_ended: bool = False
    unchecked: float = np.nan
    low: float = np.nan  # the interval of Monte Carlo
    high: float = np.nan


def assess_risk(
    encounter: Encounter,
    terms: RiskRules,
    rough: bool = False,
    estimator: Estimator | None = None,
) -> Risk:
    """Each case's level is the most severe that any `LevelRule` gives.

    `rough` is as for `estimate`. An `estimator` replaces that function.
    """
    shape = encounter.miss_m.shape
    thresholds = terms.thresholds
    hbr_m = terms.recipe.hbr_m
    pc = np.full(shape, np.nan)
    maximum = np.full(shape, np.nan)
    implied = np.full(shape, np.nan)
    unchecked = np.full(shape, np.nan)
    diluted = np.zeros(shape, dtype=bool)
    untrusted = np.zeros(shape, dtype=bool)
    method = np.full(shape, None, dtype=object)
    found = None
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    if terms.covariances == 2:
        found = estimator(encounter, terms.recipe) if estimator else estimate(encounter, terms.recipe, rough)
        pc = found.pc
        method = found.method
        unchecked = found.unchecked
        untrusted = found.failed & (found.doubt != Doubt.HOLDS) & (method != Method.THREE_D)
        diluted = is_diluted(encounter.principal) & moving
        maximum_counts = (diluted | terms.assumed) & moving & thresholds.count_max_pc
        if maximum_counts.any():
            cases, radii_m = _cases(encounter, terms, maximum_counts)
            maximum[maximum_counts] = pc_max_rough(cases, terms.hbr_m) if rough else pc_max(cases, radii_m)[0]
    elif terms.covariances == 1:
        pc = np.where(moving, frisbee_bound(encounter.plane_miss_m, encounter.plane_covariance_m2, hbr_m), np.nan)
        untrusted = is_slow(encounter)
        method[moving] = np.array(Method.BOUND, dtype=object)
    if terms.implied_hbr_m is not None:
        implied = pc_2d(encounter.principal, terms.implied_hbr_m)
    sigmas_m = encounter.rtn_sigmas_m if terms.covariances else None
    by_rule = {
        LevelRule.PC: np.where(np.isnan(pc), Level.UNKNOWN, _level(pc, thresholds)),
        LevelRule.MAXIMUM: _level(maximum, thresholds),
        LevelRule.REPORTED: _level(implied, thresholds),
        **geometry_levels(encounter.miss_m, encounter.rtn_m, sigmas_m, thresholds, terms.limits),
        LevelRule.UNCHECKED: _level(unchecked, thresholds),
        LevelRule.UNTRUSTED: np.where(untrusted | terms.contradicted, Level.UNKNOWN, Level.GREEN),
    }
    levels = np.array([by_rule[rule] for rule in LevelRule])
    counted = np.fmax(np.fmax(pc, unchecked), np.fmax(maximum, implied))
    return Risk(pc, method, maximum, diluted, counted, levels.max(axis=0), levels.argmax(axis=0), found)


def message_risks(encounter: Encounter, terms: RiskRules, risk: Risk) -> list[MessageRisk]:
    """The rows of the risk of a batch of messages."""
    maximum = risk.pc_max.copy()
    estimated = []
    found = risk.estimate
    if found is not None:
        missing = np.isnan(maximum) & ~np.isnan(found.pc_2d)
        # A maximum that is only shown is refined further where the 2D Pc is the result, as in the first release's JSON.
        last_step = np.where((found.doubt == Doubt.HOLDS) | (terms.recipe.method is Method.TWO_D), FINE_STEP, STEP)
        maximum[missing] = pc_max(*_cases(encounter, terms, missing), last_step[missing])[0]
        columns = (found.pc_2d, found.failed, found.open_ended, found.unchecked, *found.interval.T)
        estimated = [list(map(Doubt, found.doubt.tolist())), *(column.tolist() for column in columns)]
    rows = zip(
        map(Level, risk.level.tolist()),
        map(LevelRule, risk.rule.tolist()),
        *(column.tolist() for column in (risk.method, risk.pc, maximum, risk.counted, risk.diluted)),
        map(Principal, *encounter.principal),
        *estimated,
        strict=True,
    )
    return [MessageRisk(*row) for row in rows]


def _cases(encounter: Encounter, terms: RiskRules, chosen: Mask) -> tuple[Principal, Array]:
    """The chosen B-plane cases, and the radius of each."""
    radii_m = np.broadcast_to(terms.recipe.hbr_m, chosen.shape)
    return Principal(*(part[chosen] for part in encounter.principal)), radii_m[chosen]


def _level(pc: Array, thresholds: Thresholds) -> Codes:
    return np.where(pc >= thresholds.red, Level.RED, np.where(pc >= thresholds.amber, Level.AMBER, Level.GREEN))


def geometry_levels(
    miss_m: Array, rtn_m: Array, sigmas_m: Array | None, thresholds: Thresholds, limits: QualityLimits
) -> dict[LevelRule, Codes]:
    """The least levels by miss distance (Channumsin), radial separation and the avoidance box (Babiker)."""

    def within(distance_m: Array, red_m: float, amber_m: float) -> Codes:
        return np.where(distance_m < red_m, Level.RED, np.where(distance_m < amber_m, Level.AMBER, Level.GREEN))

    half_box_m = np.zeros(3) if sigmas_m is None else limits.box_sigmas * sigmas_m + limits.box_margin_m
    in_box = np.all(np.abs(rtn_m) < half_box_m, axis=-1)
    return {
        LevelRule.MISS: within(miss_m, thresholds.red_miss_m, thresholds.amber_miss_m),
        LevelRule.RADIAL: within(np.abs(rtn_m[..., 0]), thresholds.red_radial_m, thresholds.amber_radial_m),
        LevelRule.BOX: np.where(in_box, thresholds.avoidance_box, Level.GREEN),
    }
