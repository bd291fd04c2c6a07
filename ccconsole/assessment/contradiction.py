"""A green that the message itself speaks against: its states or covariances may be damaged, or in the wrong unit."""

from collections.abc import Iterable

import numpy as np

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Assessment
from ccconsole.astro.arrays import apply
from ccconsole.config.policy import Level, Thresholds
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.encounter import Encounter, principal
from ccconsole.probability.pc_2d import pc_2d

_GREATEST_PAIR_M = 200.0  # no two objects in orbit are so large together
_SIGNS = np.array([[1.0, 1.0, 1.0], [-1.0, -1.0, -1.0]])  # originators differ on which object the miss points to


def against_green(
    message: Message, this: Assessment, encounter: Encounter, checks: Iterable[Check], thresholds: Thresholds
) -> str | None:
    if this.level is not Level.GREEN or this.pc_2d is None:
        return None
    mismatched = any(check.raised and check.code == FlagCode.HEADER_MISMATCH for check in checks)
    if (this.pc_reported or 0.0) >= thresholds.amber:
        if mismatched:
            return "the states differ from the header, which reports a Pc at amber or above"
        if not this.reported_explained and (this.implied_hbr_m or 0.0) > _GREATEST_PAIR_M:
            return "the message reports a Pc at amber or above, which no real radius explains"
    if mismatched and message.rtn_m:
        misses_m = apply(encounter.plane_axes @ encounter.primary.axes.T, _SIGNS * message.rtn_m)
        if pc_2d(principal(misses_m, encounter.plane_covariance_m2), this.hbr.metres).max() >= thresholds.amber:
            return "the states differ from the header, whose miss would not be green"
    return None
