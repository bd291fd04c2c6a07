"""How far a green lies from danger. That decides whether a doubt about its data is a warning or a note."""

import math

from ccconsole.assessment.flags import Margin
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level, QualityLimits, Thresholds
from ccconsole.probability.encounter import Principal

_GUESS_ALLOWANCE = 3.0  # a guessed HBR may be too small by this factor
_GREATEST_GUESS_ERROR = 10.0
_REMOTE_SHARE = 1e-4  # of the amber threshold; a higher Pc by any method is not remote
_REPORTED_SHARE = 0.1


def margin_of(assessment: Assessment, case: Principal, thresholds: Thresholds, limits: QualityLimits) -> Margin:
    """A green with a full Pc is clear if its miss must move by over `clear_sigmas` before it is amber."""
    if assessment.level is not Level.GREEN or assessment.pc_2d is None:
        return Margin.NONE
    if (assessment.pc_reported or 0.0) > _REPORTED_SHARE * thresholds.amber:
        return Margin.NONE
    share = (assessment.pc_counted or 0.0) / thresholds.amber
    hbr = assessment.hbr
    hbr_m = hbr.metres * _GUESS_ALLOWANCE if hbr.guessed else hbr.metres
    if share <= _REMOTE_SHARE and sigmas_from_danger(case, hbr_m, thresholds.amber) > limits.clear_sigmas:
        return Margin.CLEAR
    greatest_m = hbr.metres * _GREATEST_GUESS_ERROR
    if share * _GREATEST_GUESS_ERROR**2 < 1.0 and sigmas_from_danger(case, greatest_m, thresholds.amber) > 0.0:
        return Margin.ANY_RADIUS
    return Margin.NONE


def sigmas_from_danger(case: Principal, hbr_m: float, pc: float) -> float:
    """At least how far, in sigmas, the miss of one case must move before its 2D Pc reaches `pc`.

    With the disc l sigmas away, Pc is at most P exp(-l^2 / 2), where P is the lesser of 1 and the disc's area times the
    peak density. The distance l is taken to the square around the disc.
    """
    miss_minor_m, miss_major_m, sigma_minor_m, sigma_major_m = map(float, case)
    across = max(abs(miss_minor_m) - hbr_m, 0.0) / sigma_minor_m
    along = max(abs(miss_major_m) - hbr_m, 0.0) / sigma_major_m
    peak = min(hbr_m**2 / (2.0 * sigma_minor_m * sigma_major_m), 1.0)
    danger = math.sqrt(2.0 * math.log(peak / pc)) if peak > pc else 0.0
    return math.hypot(across, along) - danger
