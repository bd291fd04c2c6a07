"""Checks on the method: whether the straight line holds, and whether what replaced it can be trusted."""

import math
from collections.abc import Iterator

from ccconsole.assessment.estimate import Estimate, PcSettings
from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Method
from ccconsole.assessment.reported import NEGLIGIBLE_PC
from ccconsole.probability.pc_3d.linearity import Doubt

_AGREEMENT = 1.05
_LIMIT = "5 % between the methods"
REASONS = {
    Doubt.HOLDS: "the straight line was expected to hold",
    Doubt.SLOW: "the encounter is slow, so both paths bend while it lasts",
    Doubt.CURVED: "the along-track uncertainty is long enough to bend with the orbit",
    Doubt.VELOCITY: "the uncertainty of the velocities changes the miss",
    Doubt.SPAN: "the time window cuts the pass short, or holds a second one",
}


def method_checks(found: Estimate, recipe: PcSettings) -> Iterator[Check]:
    """For one encounter."""
    doubt = Doubt(int(found.doubt))
    method = found.method.item()
    pc = float(found.pc)
    straight = float(found.pc_2d)
    unchecked = float(found.unchecked)
    low, high = found.interval.tolist()
    if method is Method.THREE_D or (method is Method.MONTE_CARLO and doubt is not Doubt.HOLDS):
        least, most = (low, high) if method is Method.MONTE_CARLO else (pc, pc)
        agrees = least / _AGREEMENT <= straight <= most * _AGREEMENT or max(pc, straight) < NEGLIGIBLE_PC
        both = f"{method} {pc:.2e}, " + (
            "no straight line" if math.isnan(straight) else f"straight line {straight:.2e}"
        )
        yield Check(FlagCode.CURVILINEAR, "", both if agrees else f"{REASONS[doubt]}: {both}", _LIMIT, not agrees)
    elif doubt is Doubt.HOLDS:
        yield Check(FlagCode.CURVILINEAR, "", "the straight line holds", _LIMIT, False)
    elif recipe.method is Method.TWO_D:
        yield Check(FlagCode.UNCHECKED, "", f"the straight line was asked for, but {REASONS[doubt]}", "", True)
    if not recipe.velocity_known:
        guess = "" if math.isnan(unchecked) else f"; {REASONS[doubt]}, and on an assumed one Pc is {unchecked:.2e}"
        yield Check(FlagCode.UNCHECKED, "", f"there is no usable velocity covariance{guess}", "", True)
    if found.failed:
        what = f"Monte Carlo had no hits (Pc under {high:.1e})" if high > 0 else "the curvilinear method failed"
        yield Check(FlagCode.NOT_CONVERGED, "", f"{what}, so Pc is by the method {method}", "", True)
    if found.open_ended and method is not Method.TWO_D and pc >= NEGLIGIBLE_PC:
        yield Check(FlagCode.OPEN_ENDED, "", "the objects are still close at an end of the time window", "", True)
