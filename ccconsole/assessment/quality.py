"""Checks on one message: its header, its covariances, its radius and its reported Pc."""

import math
from collections.abc import Iterator

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.geometry import Geometry
from ccconsole.assessment.records import Assessment
from ccconsole.astro.arrays import norm
from ccconsole.astro.covariance import Condition
from ccconsole.config.policy import QualityLimits
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.encounter import LEAST_SPEED_M_S
from ccconsole.probability.maximum import DILUTION_LIMIT

_COVARIANCE_CODES = {
    Condition.SOUND: FlagCode.COVARIANCE_MISSING,
    Condition.MISSING: FlagCode.COVARIANCE_MISSING,
    Condition.REPAIRED: FlagCode.COVARIANCE_REPAIRED,
}


def header_checks(message: Message, geometry: Geometry) -> list[Check]:
    """The header's miss and speed against the states. The header may give the distance at its rounded TCA."""
    encounter = geometry.encounter
    checks = []
    for subject, unit, stated, computed in (
        ("miss", "m", message.miss_m, (float(encounter.miss_m), float(norm(encounter.offset_m)))),
        ("speed", "m/s", message.speed_m_s, (float(encounter.speed_m_s),)),
    ):
        if stated is None:
            checks.append(Check(FlagCode.HEADER_MISMATCH, subject, "not given", "", None))
            continue
        gap, nearest = min((abs(value - stated), value) for value in computed)
        value = f"header {stated:.0f} {unit}, states {nearest:.0f} {unit}"
        if gap >= 1000 + 0.1 * abs(stated):
            checks.append(Check(FlagCode.HEADER_CONTRADICTS, subject, value, f"1 k{unit} + 10 %", True))
        else:
            checks.append(
                Check(FlagCode.HEADER_MISMATCH, subject, value, f"15 {unit} + 1 %", gap >= 15 + 0.01 * abs(stated))
            )
    if message.rtn_m and not any(check.raised for check in checks):
        checks.append(_radial_check(message.rtn_m[0], geometry))
    return checks


def _radial_check(stated_m: float, geometry: Geometry) -> Check:
    """A wrong radial offset can take Pc to zero and hardly change the miss. Its sign varies among originators."""
    encounter = geometry.encounter
    computed = float(encounter.rtn_m[0]), float(encounter.primary.axes[0] @ encounter.offset_m)
    gap, nearest = min((abs(abs(value) - abs(stated_m)), value) for value in computed)
    value = f"header {stated_m:.0f} m, states {nearest:.0f} m"
    most_m = 15 + 0.01 * float(encounter.miss_m)
    return Check(FlagCode.HEADER_MISMATCH, "radial", value, "15 m + 1 % of the miss", gap >= most_m)


def state_checks(message: Message, geometry: Geometry, limits: QualityLimits) -> Iterator[Check]:
    encounter = geometry.encounter
    if encounter.speed_m_s < LEAST_SPEED_M_S:
        yield Check(FlagCode.NO_RELATIVE_MOTION, "", "both objects have the same velocity", "", True)
    bodies = encounter.primary, encounter.secondary
    for subject, each, body, condition in zip(
        ("primary", "secondary"), message.objects, bodies, geometry.conditions, strict=True
    ):
        value = {Condition.REPAIRED: "negative eigenvalues clipped"}.get(condition, str(condition))
        code = _COVARIANCE_CODES.get(condition, FlagCode.COVARIANCE_PLACEHOLDER)
        yield Check(code, subject, value, "", condition is not Condition.SOUND)
        method = "DEFAULT" if each.default_covariance else "CALCULATED"
        yield Check(FlagCode.COVARIANCE_DEFAULT, subject, method, "", each.default_covariance)
        if condition.usable:
            sigma_m = math.hypot(*body.sigmas_m)
            most_m = limits.position_sigma_m
            yield Check(
                FlagCode.LARGE_UNCERTAINTY, subject, f"RSS sigma {sigma_m:.0f} m", f"{most_m:g} m", sigma_m > most_m
            )
    if geometry.covariances == 2:
        squared = float(encounter.principal.mahalanobis_squared)
        limit = f"at least {math.sqrt(DILUTION_LIMIT):.3g} sigma"
        yield Check(
            FlagCode.DILUTED, "", f"the miss is {math.sqrt(squared):.3g} sigma", limit, squared < DILUTION_LIMIT
        )


def conclusion_checks(message: Message, assessment: Assessment, limits: QualityLimits) -> Iterator[Check]:
    yield Check(FlagCode.GUESSED_RADIUS, "", assessment.hbr.source, "", assessment.hbr.guessed)
    maneuverable = message.objects[1].maneuverable
    answer = {True: "it can burn", False: "it cannot burn", None: "not given"}[maneuverable]
    yield Check(FlagCode.MANEUVERABLE_SECONDARY, "", answer, "", maneuverable)
    limit = f"a factor of {limits.reported_ratio:g}"
    if assessment.reported_remark is None:
        yield Check(FlagCode.REPORTED_DIFFERS, "", "nothing to compare", limit, None)
    else:
        value = f"{assessment.pc_reported:.2e}; {assessment.reported_remark}"
        yield Check(FlagCode.REPORTED_DIFFERS, "", value, limit, not assessment.reported_explained)
    for note in message.notes:
        yield Check(FlagCode.UNREADABLE_FIELD, "", note, "", True)
