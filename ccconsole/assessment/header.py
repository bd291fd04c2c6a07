"""Judging a message that has no usable states, by its header alone."""

import math
from dataclasses import replace

import numpy as np

from ccconsole.assessment.risk import LevelRule, geometry_levels
from ccconsole.astro.arrays import Array
from ccconsole.config.policy import Level, QualityLimits, Thresholds
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.values import Vector


def stated_sigmas_m(each: SpaceObject) -> Vector | None:
    if each.covariance is None or each.covariance.frame != "RTN":
        return None
    radial, along, across = (math.sqrt(max(each.covariance.lower[index], 0.0)) for index in (0, 2, 5))
    return (radial, along, across) if radial + along + across else None


def header_level(message: Message, thresholds: Thresholds, limits: QualityLimits) -> tuple[Level, LevelRule]:
    """The level by the geometry rules, in the frame of the message's first object.

    A short notice has nothing else to be judged by, so its avoidance box counts even where none is configured.
    """
    notice = all(each.state is None for each in message.objects)
    if notice:
        thresholds = replace(thresholds, avoidance_box=max(thresholds.avoidance_box, Level.AMBER))
    miss_m = np.array(np.inf if message.miss_m is None else message.miss_m)
    rtn_m = np.array(message.rtn_m or [miss_m] * 3)  # no component can exceed the whole
    sigmas_m = _combined_sigmas_m(message) if notice and message.rtn_m else None
    levels = geometry_levels(miss_m, rtn_m, sigmas_m, thresholds, limits)
    return Level(int(np.max(levels))), LevelRule(LevelRule.MISS + int(np.argmax(levels)))


def _combined_sigmas_m(message: Message) -> Array:
    """The secondary's errors are turned by the approach angle, which the miss gives away (after Babiker).

    Between near-circular orbits the horizontal miss bisects the two velocities.
    """
    first, second = (np.array(stated_sigmas_m(each) or (0.0, 0.0, 0.0)) ** 2 for each in message.objects)
    _, along, across = message.rtn_m or (0.0, 0.0, 0.0)
    turned = math.sin(2.0 * math.atan2(across, along)) ** 2
    mixing = np.array([[1.0, 0.0, 0.0], [0.0, 1.0 - turned, turned], [0.0, turned, 1.0 - turned]])
    return np.asarray(np.sqrt(first + mixing @ second))
