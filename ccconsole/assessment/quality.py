"""Checks on one message: its header, its covariances, its radius and its reported Pc."""

import math
from collections.abc import Iterator

from ccconsole.assessment.flags import Check
from ccconsole.assessment.geometry import Geometry
from ccconsole.assessment.identity import is_misdated
from ccconsole.assessment.records import Assessment
from ccconsole.astro.arrays import norm
from ccconsole.astro.covariance import Condition
from ccconsole.config.policy import QualityLimits
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.encounter import LEAST_SPEED_M_S
from ccconsole.probability.maximum import DILUTION_LIMIT

_COVARIANCE_CODES = {
    Condition.SOUND: "covariance_missing",
    Condition.MISSING: "covariance_missing",
    Condition.REPAIRED: "covariance_repaired",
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
            checks.append(Check("header_mismatch", subject, "not given", "", None))
            continue
        gap, nearest = min((abs(value - stated), value) for value in computed)
        value = f"header {stated:.0f} {unit}, states {nearest:.0f} {unit}"
        if gap >= 1000 + 0.1 * abs(stated):
            checks.append(Check("header_contradicts", subject, value, f"1 k{unit} + 10 %", True))
        else:
            checks.append(Check("header_mismatch", subject, value, f"15 {unit} + 1 %", gap >= 15 + 0.01 * abs(stated)))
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
    return Check("header_mismatch", "radial", value, "15 m + 1 % of the miss", gap >= most_m)


def state_checks(message: Message, geometry: Geometry, limits: QualityLimits) -> Iterator[Check]:
    encounter = geometry.encounter
    if encounter.speed_m_s < LEAST_SPEED_M_S:
        yield Check("no_relative_motion", "", "both objects have the same velocity", "", True)
    bodies = encounter.primary, encounter.secondary
    for subject, each, body, condition in zip(
        ("primary", "secondary"), message.objects, bodies, geometry.conditions, strict=True
    ):
        value = {Condition.REPAIRED: "negative eigenvalues clipped"}.get(condition, str(condition))
        code = _COVARIANCE_CODES.get(condition, "covariance_placeholder")
        yield Check(code, subject, value, "", condition is not Condition.SOUND)
        method = "DEFAULT" if each.default_covariance else "CALCULATED"
        yield Check("covariance_default", subject, method, "", each.default_covariance)
        if condition.usable:
            sigma_m = math.hypot(*body.sigmas_m)
            most_m = limits.position_sigma_m
            yield Check("large_uncertainty", subject, f"RSS sigma {sigma_m:.0f} m", f"{most_m:g} m", sigma_m > most_m)
    if geometry.covariances == 2:
        squared = float(encounter.principal.mahalanobis_squared)
        limit = f"at least {math.sqrt(DILUTION_LIMIT):.3g} sigma"
        yield Check("diluted", "", f"the miss is {math.sqrt(squared):.3g} sigma", limit, squared < DILUTION_LIMIT)


def conclusion_checks(message: Message, assessment: Assessment, limits: QualityLimits) -> Iterator[Check]:
    if is_misdated(message):
        yield Check("misdated", "", f"created {message.created:%Y-%m-%d}", "24 h after TCA", True)
    yield Check("guessed_radius", "", assessment.hbr.source, "", assessment.hbr.guessed)
    maneuverable = message.objects[1].maneuverable
    answer = {True: "it can burn", False: "it cannot burn", None: "not given"}[maneuverable]
    yield Check("maneuverable_secondary", "", answer, "", maneuverable)
    limit = f"a factor of {limits.reported_ratio:g}"
    if assessment.reported_remark is None:
        yield Check("reported_differs", "", "nothing to compare", limit, None)
    else:
        value = f"{assessment.pc_reported:.2e}; {assessment.reported_remark}"
        yield Check("reported_differs", "", value, limit, not assessment.reported_explained)
    for note in message.notes:
        yield Check("unreadable_field", "", note, "", True)
