"""How the Pc that a message reports relates to ours."""

import math
from typing import NamedTuple

from ccconsole.assessment.records import Radius
from ccconsole.probability.encounter import Principal
from ccconsole.probability.pc_2d import implied_radius_m, pc_2d

NEGLIGIBLE_PC = 1e-10
_AGREEMENT = 1.1
_SQUARE = 4.0 / math.pi
_METHOD = "it fits the straight-line method, which fails here"


class Comparison(NamedTuple):
    remark: str
    explained: bool = True
    implied_hbr_m: float | None = None


def compare(
    reported: float, pc: float, straight: float, case: Principal, hbr: Radius, stated: Radius, most_ratio: float
) -> Comparison:
    """`hbr` is the radius that we used, and `stated` the one that the message alone would give."""
    if _near(reported, pc):
        return Comparison("it agrees with ours")
    if max(reported, pc) < NEGLIGIBLE_PC:
        return Comparison("both are negligible")
    if reported == 0 and straight >= NEGLIGIBLE_PC:
        return Comparison("a reported zero is no evidence of safety", explained=False)
    if max(reported, straight) < NEGLIGIBLE_PC:
        return Comparison(_METHOD)
    implied_m = implied_radius_m(case, reported)
    square = "it integrates over the square around the disc, which gives about 4/pi of ours"
    if not hbr.guessed and _near(reported, pc * _SQUARE):
        return Comparison(square, True, implied_m)
    if not _near(pc, straight) and (_near(reported, straight) or _near(reported, straight * _SQUARE)):
        return Comparison(_METHOD, True, implied_m)
    if not stated.guessed and stated.metres != hbr.metres:
        theirs = float(pc_2d(case, stated.metres))
        if _near(reported, theirs) or _near(reported, theirs * _SQUARE):
            return Comparison(f"it rests on the message's own HBR of {stated.metres:.3g} m", True, implied_m)
    close = _near(reported, pc, most_ratio) or _near(reported, straight, most_ratio)
    return Comparison(f"it implies an HBR of {implied_m:.3g} m, where we use {hbr.metres:.3g} m", close, implied_m)


def _near(one: float, other: float, ratio: float = _AGREEMENT) -> bool:
    return one <= other * ratio and other <= one * ratio
