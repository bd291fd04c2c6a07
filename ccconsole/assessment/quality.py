"""Checks on one message: its header, its covariances, its radius and its reported Pc."""

import math
from collections.abc import Iterator

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.geometry import Geometry
from ccconsole.assessment.records import Radius
from ccconsole.assessment.reported import Comparison
from ccconsole.astro.covariance import Condition
from ccconsole.config.policy import QualityLimits
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.encounter import LEAST_SPEED_M_S
from ccconsole.probability.maximum import DILUTION_LIMIT

COVARIANCE_CODES = {
    Condition.SOUND: FlagCode.COVARIANCE_MISSING,  # the check that a sound covariance passes
    Condition.MISSING: FlagCode.COVARIANCE_MISSING,
    Condition.REPAIRED: FlagCode.COVARIANCE_REPAIRED,
    Condition.ZERO: FlagCode.COVARIANCE_PLACEHOLDER,
    Condition.PLACEHOLDER: FlagCode.COVARIANCE_PLACEHOLDER,
    Condition.INVALID: FlagCode.COVARIANCE_PLACEHOLDER,
}
_MANEUVERABLE = {True: "it can burn", False: "it cannot burn", None: "not given"}
_DILUTION_LIMIT_TEXT = f"at least {math.sqrt(DILUTION_LIMIT):.3g} sigma"
_HEADER_AND_STATES = "header {1:.0f} {0}, states {2:.0f} {0}"


def header_checks(message: Message, geometry: Geometry) -> list[Check]:
    """The header's miss and speed against the states. The header may give the distance at its rounded TCA."""
    checks = [
        _header_check("miss", "m", message.miss_m, (geometry.miss_m, geometry.distance_m)),
        _header_check("speed", "m/s", message.speed_m_s, (geometry.speed_m_s,)),
    ]
    if message.rtn_m and not (checks[0].raised or checks[1].raised):
        checks.append(_radial_check(message.rtn_m[0], geometry))
    return checks


def _header_check(subject: str, unit: str, stated: float | None, computed: tuple[float, ...]) -> Check:
    if stated is None:
        return Check(FlagCode.HEADER_MISMATCH, subject, "not given", "", None)
    gap, nearest = min([(abs(value - stated), value) for value in computed])
    figures = (unit, stated, nearest)
    if gap >= 1000 + 0.1 * abs(stated):
        return Check(FlagCode.HEADER_CONTRADICTS, subject, _HEADER_AND_STATES, "1 k{0} + 10 %", True, figures)
    raised = gap >= 15 + 0.01 * abs(stated)
    return Check(FlagCode.HEADER_MISMATCH, subject, _HEADER_AND_STATES, "15 {0} + 1 %", raised, figures)


def _radial_check(stated_m: float, geometry: Geometry) -> Check:
    """A wrong radial offset can take Pc to zero and hardly change the miss. Its sign varies among originators."""
    computed_m = (geometry.rtn_m[0], geometry.radial_distance_m)
    gap_m, nearest_m = min([(abs(abs(value) - abs(stated_m)), value) for value in computed_m])
    raised = gap_m >= 15 + 0.01 * geometry.miss_m
    figures = ("m", stated_m, nearest_m)
    return Check(FlagCode.HEADER_MISMATCH, "radial", _HEADER_AND_STATES, "15 m + 1 % of the miss", raised, figures)


def state_checks(message: Message, geometry: Geometry, limits: QualityLimits) -> Iterator[Check]:
    if geometry.speed_m_s < LEAST_SPEED_M_S:
        yield Check(FlagCode.NO_RELATIVE_MOTION, "", "both objects have the same velocity", "", True)
    for side, (subject, sigmas_m) in enumerate(
        (("primary", geometry.primary_sigmas_m), ("secondary", geometry.secondary_sigmas_m))
    ):
        condition = geometry.conditions[side]
        value = "negative eigenvalues clipped" if condition is Condition.REPAIRED else str(condition)
        yield Check(COVARIANCE_CODES[condition], subject, value, "", condition is not Condition.SOUND)
        assumed = message.objects[side].default_covariance
        yield Check(FlagCode.COVARIANCE_DEFAULT, subject, "DEFAULT" if assumed else "CALCULATED", "", assumed)
        if condition.usable:
            sigma_m = math.hypot(*sigmas_m)
            raised = sigma_m > limits.position_sigma_m
            figures = (sigma_m, limits.position_sigma_m)
            yield Check(FlagCode.LARGE_UNCERTAINTY, subject, "RSS sigma {0:.0f} m", "{1:g} m", raised, figures)
    if geometry.covariances == 2:
        squared = geometry.mahalanobis_squared
        raised = squared < DILUTION_LIMIT
        sigmas = math.sqrt(squared)
        yield Check(FlagCode.DILUTED, "", "the miss is {0:.3g} sigma", _DILUTION_LIMIT_TEXT, raised, (sigmas,))


def metadata_checks(message: Message, hbr: Radius) -> Iterator[Check]:
    yield Check(FlagCode.GUESSED_RADIUS, "", hbr.source, "", hbr.guessed)
    maneuverable = message.objects[1].maneuverable
    yield Check(FlagCode.MANEUVERABLE_SECONDARY, "", _MANEUVERABLE[maneuverable], "", maneuverable)
    for note in message.notes:
        yield Check(FlagCode.UNREADABLE_FIELD, "", note, "", True)


def reported_check(message: Message, comparison: Comparison, limits: QualityLimits) -> Check:
    limit = "a factor of {0:g}"
    figures = (limits.reported_ratio, message.pc_reported, comparison.remark)
    if comparison.remark is None:
        return Check(FlagCode.REPORTED_DIFFERS, "", "nothing to compare", limit, None, figures)
    return Check(FlagCode.REPORTED_DIFFERS, "", "{1:.2e}; {2}", limit, not comparison.explained, figures)
