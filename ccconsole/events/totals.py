"""The total Pc of several events. They share errors to a degree that no message states, so it has two bounds."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level, Thresholds

NEGLIGIBLE_TOTAL = 1e-10
_SAME_RISK = 1.1  # a total within this factor of one event's Pc adds nothing to that event


class TotalPc(NamedTuple):
    least: float  # if the events' errors are all shared
    most: float  # if they are independent
    events: int
    without_pc: int  # how many of the events are not in the bounds


def total_pc(pcs: Iterable[float | None]) -> TotalPc:
    every = list(pcs)
    known = [pc for pc in every if pc is not None]
    least = max(known, default=0.0)
    most = 1.0 if least >= 1.0 else -math.expm1(math.fsum(math.log1p(-pc) for pc in known))
    return TotalPc(least, max(most, least), len(every), len(every) - len(known))


@dataclass(frozen=True, slots=True)
class PairTotal:
    """Over the upcoming events of a pair that meets again and again."""

    pc: TotalPc
    level: Level  # of the upper bound
    is_flagged: bool
    first_tca: datetime

    @property
    def check(self) -> Check:
        value = "{} events have a total Pc from {:.1e} to {:.1e}, {}"
        figures = self.pc.events, self.pc.least, self.pc.most, self.level.word
        return Check(FlagCode.REPEATING, "", value, "", self.is_flagged, figures)


def pair_total(passes: Sequence[Assessment], thresholds: Thresholds) -> PairTotal | None:
    """None for one pass, and for a negligible total."""
    pc = total_pc(assessment.pc_counted for assessment in passes)
    if pc.events - pc.without_pc < 2 or pc.most < NEGLIGIBLE_TOTAL:
        return None
    level = thresholds.level(pc.most)
    adds_nothing = pc.most < _SAME_RISK * pc.least and level is thresholds.level(pc.least)
    first_tca = min(assessment.tca for assessment in passes)
    return PairTotal(pc, level, level >= Level.AMBER and not adds_nothing, first_tca)
