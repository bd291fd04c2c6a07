"""From encounters to probabilities and levels. The same rules judge a message and each burn planned for it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.estimate import Estimate, PcSettings, estimate_together
from ccconsole.assessment.records import Correlation, Method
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
    CORRELATED = 1
    MAXIMUM = 2
    SCALED = 3
    REPORTED = 4
    MISS = 5
    RADIAL = 6
    BOX = 7
    UNCHECKED = 8
    SCREENING = 9
    UNTRUSTED = 10


class _Reading(IntEnum):
    """A way to read a message's covariances. One of the first two gives `pc`; later ones can raise the level."""

    STATED = 0
    CORRELATED = 1
    SCALED_VARIANCES = 2
    SCALED_SIGMAS = 3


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
    from_element_sets: bool = False  # a screening result, with assumed sigmas
    # As the radius, these are for one message or have a first axis of messages. They stay fixed in the RTN frames.
    shared_rtn: Array | None = field(default=None, compare=False)  # (2, 6), the density error; see `Encounter`
    scale_factors: Array | None = field(default=None, compare=False)  # (2,), each object's CSCALE_FACTOR

    @property
    def counts_max_pc(self) -> bool:
        return self.thresholds.counts_max_pc(self.from_element_sets)

    @property
    def counts_correlated(self) -> bool:
        """Whether the correlated Pc replaces the usual one."""
        return self.shared_rtn is not None and self.thresholds.count_correlated_pc

    def by_message(self) -> Iterator["RiskRules"]:
        """The rules of each message of a batch."""
        for row, hbr_m in enumerate(np.ravel(self.recipe.hbr_m).tolist()):
            yield replace(
                self,
                recipe=replace(self.recipe, hbr_m=hbr_m),
                shared_rtn=None if self.shared_rtn is None else self.shared_rtn[row],
                scale_factors=None if self.scale_factors is None else self.scale_factors[row],
            )

    @property
    def hbr_m(self) -> float:
        """Of one message."""
        return float(self.recipe.hbr_m)


def in_batches(rules: Sequence[RiskRules]) -> Iterator[tuple[list[int], RiskRules]]:
    """The reverse of `by_message`: the places of the messages that can be assessed together, and their rules."""
    batches: dict[object, list[int]] = {}
    for place, own in enumerate(rules):
        common = replace(own, recipe=replace(own.recipe, hbr_m=0.0))
        batches.setdefault((common, own.shared_rtn is None, own.scale_factors is None), []).append(place)
    for places in batches.values():
        members = [rules[place] for place in places]
        first = members[0]
        together = replace(
            first,
            recipe=replace(first.recipe, hbr_m=np.array([own.hbr_m for own in members])),
            shared_rtn=None if first.shared_rtn is None else np.array([own.shared_rtn for own in members]),
            scale_factors=None if first.scale_factors is None else np.array([own.scale_factors for own in members]),
        )
        yield places, together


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
    principal: Principal  # the B-plane cases behind `pc`
    correlated: tuple[Array, Array, Array] | None  # the fields of `Correlation`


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
    correlation: Correlation | None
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
    readings = _readings(encounter, terms)
    main = _Reading.CORRELATED if terms.counts_correlated else _Reading.STATED
    case = readings[main].principal
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    nothing = np.full(shape, np.nan)
    pcs = dict.fromkeys(_Reading, nothing)
    maximum = nothing
    unchecked = nothing
    diluted = np.zeros(shape, dtype=bool)
    untrusted = np.zeros(shape, dtype=bool)
    method = np.full(shape, None, dtype=object)
    found = None
    if terms.covariances == 2:
        estimates = _estimates(readings, terms.recipe, rough, estimator)
        found = estimates[main]
        pcs |= {reading: result.pc for reading, result in estimates.items()}
        method = found.method
        counting = (result for reading, result in estimates.items() if reading >= main)
        unchecked = reduce(np.fmax, [result.unchecked for result in counting])
        untrusted = found.failed & (found.doubt != Doubt.HOLDS) & (method != Method.THREE_D)
        diluted = is_diluted(case) & moving
        if terms.counts_max_pc or terms.from_element_sets:
            maximum = _maximum(case, terms, (diluted | terms.assumed) & moving, rough)
    elif terms.covariances == 1:
        for reading, read in readings.items():
            bound = frisbee_bound(read.plane_miss_m, read.plane_covariance_m2, terms.recipe.hbr_m)
            pcs[reading] = np.where(moving, bound, np.nan)
        untrusted = is_slow(encounter)
        method[moving] = np.array(Method.BOUND, dtype=object)
    pc = pcs[main]
    only_warns = terms.from_element_sets and thresholds.count_max_pc is None
    probabilities = {
        LevelRule.CORRELATED: pcs[_Reading.CORRELATED],
        LevelRule.SCALED: np.fmax(pcs[_Reading.SCALED_VARIANCES], pcs[_Reading.SCALED_SIGMAS]),
        LevelRule.MAXIMUM: maximum if terms.counts_max_pc else nothing,
        LevelRule.REPORTED: nothing if terms.implied_hbr_m is None else pc_2d(encounter.principal, terms.implied_hbr_m),
        LevelRule.UNCHECKED: unchecked,
    }
    sigmas_m = encounter.rtn_sigmas_m if terms.covariances else None
    by_rule = {
        LevelRule.PC: np.where(np.isnan(pc), Level.UNKNOWN, _level(pc, thresholds)),
        **{rule: _level(probability, thresholds) for rule, probability in probabilities.items()},
        LevelRule.SCREENING: np.where(only_warns & (maximum >= thresholds.red), Level.AMBER, Level.GREEN),
        **geometry_levels(encounter.miss_m, encounter.rtn_m, sigmas_m, thresholds, terms.limits),
        LevelRule.UNTRUSTED: np.where(untrusted | terms.contradicted, Level.UNKNOWN, Level.GREEN),
    }
    levels = np.array([by_rule[rule] for rule in LevelRule])
    counted = reduce(np.fmax, probabilities.values(), pc)
    correlated = None
    if _Reading.CORRELATED in readings:
        area_ratio = _area(readings[_Reading.CORRELATED].principal) / _area(encounter.principal)
        correlated = (pcs[_Reading.CORRELATED], pcs[_Reading.STATED], area_ratio)
    return Risk(
        pc, method, maximum, diluted, counted, levels.max(axis=0), levels.argmax(axis=0), found, case, correlated
    )


def _readings(encounter: Encounter, terms: RiskRules) -> dict[_Reading, Encounter]:
    """The encounter under each reading of its covariances that the message calls for."""
    readings = {_Reading.STATED: encounter}
    if terms.shared_rtn is not None:
        readings[_Reading.CORRELATED] = replace(encounter, shared_rtn=terms.shared_rtn)
    if terms.scale_factors is not None:
        main = readings[_Reading.CORRELATED] if terms.counts_correlated else encounter
        readings[_Reading.SCALED_VARIANCES] = main.with_sigmas_times(np.sqrt(terms.scale_factors))
        readings[_Reading.SCALED_SIGMAS] = main.with_sigmas_times(terms.scale_factors)
    return readings


def _estimates(
    readings: dict[_Reading, Encounter], recipe: PcSettings, rough: bool, estimator: Estimator | None
) -> dict[_Reading, Estimate]:
    if estimator:
        return {reading: estimator(encounter, recipe) for reading, encounter in readings.items()}
    return dict(zip(readings, estimate_together(list(readings.values()), recipe, rough), strict=True))


def _maximum(case: Principal, terms: RiskRules, chosen: Mask, rough: bool) -> Array:
    """The maximum Pc of the chosen cases, and NaN for the others."""
    maximum = np.full(chosen.shape, np.nan)
    if chosen.any():
        cases, radii_m = _cases(case, terms, chosen)
        maximum[chosen] = pc_max_rough(cases, terms.hbr_m) if rough else pc_max(cases, radii_m)[0]
    return maximum


def _area(case: Principal) -> Array:
    return case.sigma_minor_m * case.sigma_major_m


def message_risks(terms: RiskRules, risk: Risk) -> list[MessageRisk]:
    """The rows of the risk of a batch of messages."""
    maximum = risk.pc_max.copy()
    estimated = []
    found = risk.estimate
    if found is not None:
        missing = np.isnan(maximum) & ~np.isnan(found.pc_2d)
        # A maximum that is only shown is refined further where the 2D Pc is the result, as in the first release's JSON.
        last_step = np.where((found.doubt == Doubt.HOLDS) | (terms.recipe.method is Method.TWO_D), FINE_STEP, STEP)
        maximum[missing] = pc_max(*_cases(risk.principal, terms, missing), last_step[missing])[0]
        columns = (found.pc_2d, found.failed, found.open_ended, found.unchecked, *found.interval.T)
        estimated = [list(map(Doubt, found.doubt.tolist())), *(column.tolist() for column in columns)]
    correlations: list[Correlation | None] = [None] * len(maximum)
    if risk.correlated:
        numbers = np.transpose(risk.correlated).tolist()
        correlations = [Correlation(*row) if math.isfinite(sum(row)) else None for row in numbers]
    rows = zip(
        map(Level, risk.level.tolist()),
        map(LevelRule, risk.rule.tolist()),
        *(column.tolist() for column in (risk.method, risk.pc, maximum, risk.counted, risk.diluted)),
        map(Principal, *risk.principal),
        correlations,
        *estimated,
        strict=True,
    )
    return [MessageRisk(*row) for row in rows]


def _cases(case: Principal, terms: RiskRules, chosen: Mask) -> tuple[Principal, Array]:
    """The chosen B-plane cases, and the radius of each."""
    radii_m = np.broadcast_to(terms.recipe.hbr_m, chosen.shape)
    return Principal(*(part[chosen] for part in case)), radii_m[chosen]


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
