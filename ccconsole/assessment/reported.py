"""How the Pc that a message reports relates to ours."""

import math
from typing import NamedTuple

from ccconsole.assessment.radius import hard_body_radius
from ccconsole.assessment.records import Radius
from ccconsole.assessment.risk import MessageRisk
from ccconsole.config.policy import Policy
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.pc_2d import implied_radius_m, pc_2d

NEGLIGIBLE_PC = 1e-10
_AGREEMENT = 1.1
_SQUARE = 4.0 / math.pi  # the area of the square around a disc, over the disc's
_BY_2D_METHOD = "it matches the 2D Pc, which is not valid here"
_BY_SQUARE = "it integrates over the square around the disc, which gives about 4/pi of ours"


class Comparison(NamedTuple):
    remark: str | None  # None where there is nothing to compare
    explained: bool = True
    implied_hbr_m: float | None = None


NOT_COMPARED = Comparison(None)


def compare(message: Message, risk: MessageRisk, hbr: Radius, most_ratio: float) -> Comparison:
    """Looks for the usual causes of a difference: another method, a square in place of the disc, another radius."""
    reported = message.pc_reported
    if reported is None or math.isnan(risk.pc) or math.isnan(risk.pc_2d):
        return NOT_COMPARED
    if _near(reported, risk.pc):
        return Comparison("it agrees with ours")
    independent = risk.correlation.pc_independent if risk.correlation else risk.pc
    if independent != risk.pc and _near_disc_or_square(reported, independent):
        return Comparison("it leaves out the density-error correlation")
    if max(reported, risk.pc) < NEGLIGIBLE_PC:
        return Comparison("both are negligible")
    if reported == 0 and risk.pc_2d >= NEGLIGIBLE_PC:
        return Comparison("a reported zero is no evidence of safety", explained=False)
    if max(reported, risk.pc_2d) < NEGLIGIBLE_PC:
        return Comparison(_BY_2D_METHOD)
    implied_m = implied_radius_m(risk.principal, reported)
    if not hbr.guessed and _near(reported, risk.pc * _SQUARE):
        return Comparison(_BY_SQUARE, True, implied_m)
    if not _near(risk.pc, risk.pc_2d) and _near_disc_or_square(reported, risk.pc_2d):
        return Comparison(_BY_2D_METHOD, True, implied_m)
    stated = hard_body_radius(message, Policy())  # what the message alone gives
    differs = not stated.guessed and stated.metres != hbr.metres
    if differs and _near_disc_or_square(reported, float(pc_2d(risk.principal, stated.metres))):
        return Comparison(f"it uses the message's own HBR of {stated.metres:.3g} m", True, implied_m)
    close = _near(reported, risk.pc, most_ratio) or _near(reported, risk.pc_2d, most_ratio)
    return Comparison(f"it implies an HBR of {implied_m:.3g} m, where we use {hbr.metres:.3g} m", close, implied_m)


def _near_disc_or_square(reported: float, pc: float) -> bool:
    return _near(reported, pc) or _near(reported, pc * _SQUARE)


def _near(one: float, other: float, ratio: float = _AGREEMENT) -> bool:
    return one <= other * ratio and other <= one * ratio
