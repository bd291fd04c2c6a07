"""Checks on the method: whether the 2D Pc is valid, and whether the method that replaced it can be trusted."""

import math
from collections.abc import Iterator

from ccconsole.assessment.estimate import PcSettings
from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Method
from ccconsole.assessment.reported import NEGLIGIBLE_PC
from ccconsole.assessment.risk import MessageRisk
from ccconsole.probability.pc_3d.linearity import Doubt

_AGREEMENT = 1.05
_LIMIT = "5 % between the methods"
REASONS = {
    Doubt.HOLDS: "the 2D Pc was expected to be valid",
    Doubt.SLOW: "the encounter is slow, so both paths bend while it lasts",
    Doubt.CURVED: "the along-track uncertainty is long enough to bend with the orbit",
    Doubt.VELOCITY: "the uncertainty of the velocities changes the miss",
    Doubt.SPAN: "the time window ends during the encounter, or contains a second one",
}


def method_checks(risk: MessageRisk, settings: PcSettings) -> Iterator[Check]:
    """There are none without both covariances."""
    if risk.doubt is None:
        return
    reason = REASONS[risk.doubt]
    if risk.method is Method.THREE_D or (risk.method is Method.MONTE_CARLO and risk.doubt is not Doubt.HOLDS):
        yield _against_2d(risk, reason)
    elif risk.doubt is Doubt.HOLDS:
        yield Check(FlagCode.CURVILINEAR, "", "the 2D Pc is valid", _LIMIT, False)
    elif settings.method is Method.TWO_D:
        yield Check(FlagCode.UNCHECKED, "", f"the 2D Pc was asked for, but {reason}", "", True)
    if not settings.velocity_known:
        value = "there is no usable velocity covariance"
        if not math.isnan(risk.unchecked):
            value += f"; {reason}, and on an assumed one Pc is {risk.unchecked:.2e}"
        yield Check(FlagCode.UNCHECKED, "", value, "", True)
    if risk.failed:
        sampled = risk.high > 0
        what = f"Monte Carlo had no hits (Pc under {risk.high:.1e})" if sampled else "the 3D Pc did not converge"
        yield Check(FlagCode.NOT_CONVERGED, "", f"{what}, so Pc is by the method {risk.method}", "", True)
    if risk.open_ended and risk.method is not Method.TWO_D and risk.pc >= NEGLIGIBLE_PC:
        yield Check(FlagCode.OPEN_ENDED, "", "the objects are still close at an end of the time window", "", True)


def _against_2d(risk: MessageRisk, reason: str) -> Check:
    sampled = risk.method is Method.MONTE_CARLO
    least = risk.low if sampled else risk.pc
    most = risk.high if sampled else risk.pc
    agrees = least / _AGREEMENT <= risk.pc_2d <= most * _AGREEMENT or max(risk.pc, risk.pc_2d) < NEGLIGIBLE_PC
    other = "no 2D Pc" if math.isnan(risk.pc_2d) else f"2D Pc {risk.pc_2d:.2e}"
    both = f"{risk.method} {risk.pc:.2e}, {other}"
    return Check(FlagCode.CURVILINEAR, "", both if agrees else f"{reason}: {both}", _LIMIT, not agrees)
