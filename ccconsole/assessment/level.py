"""The rules for a message's level that use its header. Those that use its states alone are in `risk`."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Assessment, Method
from ccconsole.assessment.risk import LevelRule, geometry_levels
from ccconsole.astro.arrays import Array, apply
from ccconsole.config.policy import Level, QualityLimits, Thresholds
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Encounter, principal
from ccconsole.probability.pc_2d import pc_2d

REASONS = {  # why a level is above what Pc alone gives
    LevelRule.PC: None,
    LevelRule.CORRELATED: "both objects feel the same error in the density forecast, so the correlated Pc counts",
    LevelRule.SCALED: "the message gives a scale factor for a covariance, so the Pc with that factor counts",
    LevelRule.SCREENING: "it is based on element sets, and its maximum Pc reaches the red threshold",
    LevelRule.MAXIMUM: "the covariance is diluted or only assumed, so the maximum Pc counts",
    LevelRule.REPORTED: "our own Pc is missing or uses a guessed radius, so the reported Pc counts",
    LevelRule.MISS: "the miss distance is under its limit",
    LevelRule.RADIAL: "the radial separation is under its limit",
    LevelRule.BOX: "the miss lies inside the avoidance box",
    LevelRule.UNCHECKED: "the 2D Pc may not be valid, so the 3D Pc on an assumed velocity covariance counts",
    LevelRule.UNTRUSTED: "the 2D Pc may not be valid, and no other method could check it",
}
_GREATEST_HBR_M = 200.0  # no two objects in orbit are so large together
_SIGNS = np.array([[1.0, 1.0, 1.0], [-1.0, -1.0, -1.0]])  # originators differ on which object the miss points to


def reported_pc_counts(assessment: Assessment, thresholds: Thresholds) -> bool:
    """Where our Pc rests on a guessed radius, or cannot be computed, a reported Pc at amber or red counts."""
    doubtful = assessment.hbr.guessed or assessment.pc_method in (None, Method.BOUND, Method.REPORTED)
    return doubtful and assessment.pc_reported is not None and assessment.pc_reported >= thresholds.amber


def with_reported_pc(assessment: Assessment, thresholds: Thresholds) -> Assessment:
    """The assessment with its reported Pc counted. That can raise the level, and never lowers it."""
    assert assessment.pc_reported is not None
    counted = replace(assessment, firm=True, pc_counted=max(assessment.pc_counted or 0.0, assessment.pc_reported))
    level = thresholds.level(assessment.pc_reported)
    if level > assessment.level:
        return replace(counted, level=level, raised_by=REASONS[LevelRule.REPORTED])
    return counted


def reason_to_doubt_green(
    message: Message, assessment: Assessment, encounter: Encounter, checks: Iterable[Check], thresholds: Thresholds
) -> str | None:
    """Why the header contradicts a green: the states or covariances may be damaged, or in the wrong unit."""
    if assessment.level is not Level.GREEN or assessment.pc_2d is None:
        return None
    mismatched = any(check.code is FlagCode.HEADER_MISMATCH for check in checks if check.raised)
    if (assessment.pc_reported or 0.0) >= thresholds.amber:
        if mismatched:
            return "the states differ from the header, which reports a Pc at amber or above"
        if not assessment.reported_explained and (assessment.implied_hbr_m or 0.0) > _GREATEST_HBR_M:
            return "the message reports a Pc at amber or above, which no real radius explains"
    if mismatched and message.rtn_m:
        misses_m = apply(encounter.plane_axes @ encounter.primary.axes.T, _SIGNS * message.rtn_m)
        if pc_2d(principal(misses_m, encounter.plane_covariance_m2), assessment.hbr.metres).max() >= thresholds.amber:
            return "the states differ from the header, whose miss would not be green"
    return None


def header_level(message: Message, thresholds: Thresholds, limits: QualityLimits) -> tuple[Level, LevelRule]:
    """The level of a message with no usable states, by the geometry rules in the frame of its first object.

    A summary has nothing else to be judged by, so its avoidance box counts even where none is configured.
    """
    summary = all(item.state is None for item in message.objects)
    if summary:
        thresholds = replace(thresholds, avoidance_box=max(thresholds.avoidance_box, Level.AMBER))
    miss_m = np.array(np.inf if message.miss_m is None else message.miss_m)
    rtn_m = np.array(message.rtn_m or [miss_m] * 3)  # no component can exceed the whole
    sigmas_m = _combined_sigmas_m(message, message.rtn_m) if summary and message.rtn_m else None
    levels = geometry_levels(miss_m, rtn_m, sigmas_m, thresholds, limits)
    rule = max(levels, key=lambda rule: int(levels[rule]))
    return Level(int(levels[rule])), rule


def stated_sigmas_m(item: SpaceObject) -> Vector | None:
    """The RTN sigmas as the message states them; None if they are missing, all zero or in another frame."""
    if item.covariance is None or item.covariance.frame != "RTN":
        return None
    radial, along, across = (math.sqrt(max(item.covariance.lower[index], 0.0)) for index in (0, 2, 5))
    return (radial, along, across) if radial + along + across else None


def _combined_sigmas_m(message: Message, rtn_m: Vector) -> Array:
    """Both objects' sigmas in the first one's frame (after Babiker).

    The second object's errors are rotated by the approach angle. That angle follows from the miss: between
    near-circular orbits, the horizontal miss bisects the two velocities.
    """
    first, second = (np.array(stated_sigmas_m(item) or (0.0, 0.0, 0.0)) ** 2 for item in message.objects)
    _, along, across = rtn_m
    turned = math.sin(2.0 * math.atan2(across, along)) ** 2
    mixing = np.array([[1.0, 0.0, 0.0], [0.0, 1.0 - turned, turned], [0.0, turned, 1.0 - turned]])
    return np.asarray(np.sqrt(first + mixing @ second))
