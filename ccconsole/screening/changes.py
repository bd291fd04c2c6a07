"""What a burn changes among a satellite's close approaches."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from ccconsole.assessment.assess import analyse
from ccconsole.assessment.records import Assessment, Choices
from ccconsole.config.policy import Policy
from ccconsole.formats.values import Vector
from ccconsole.screening.approaches import Approach
from ccconsole.screening.messages import to_message

SAME_WITHIN_S = 600.0  # as for the messages of one event
_CLOSER = 0.9
_LIKELIER = 2.0


class ApproachChange(StrEnum):
    NEW = "new"
    WORSE = "worse"
    NO_WORSE = "no worse"


class ComparedApproach(NamedTuple):
    after: Assessment
    before: Assessment | None  # None where the coasting satellite stays outside the screening distance
    change: ApproachChange


def compare(
    burned: Sequence[Approach], coasting: Sequence[Approach], policy: Policy, created: datetime, sigmas_m: Vector
) -> list[ComparedApproach]:
    """Each approach after the burn, the most severe first. Worse is a higher level, twice the Pc, or a tenth closer."""

    def assessed(approach: Approach) -> Assessment:
        return analyse(to_message(approach, created, sigmas_m), policy, Choices(approach.primary.id)).assessment

    found = []
    for approach in burned:
        matches = [other for other in coasting if _is_same(approach, other)]
        earlier = min(matches, key=lambda other: abs(other.tca - approach.tca), default=None)
        after = assessed(approach)
        before = assessed(earlier) if earlier else None
        if earlier is None or before is None:
            change = ApproachChange.NEW
        else:
            likelier = (after.pc_counted or 0.0) > _LIKELIER * (before.pc_counted or 0.0)
            worse = after.level > before.level or likelier or approach.miss_m < _CLOSER * earlier.miss_m
            change = ApproachChange.WORSE if worse else ApproachChange.NO_WORSE
        found.append(ComparedApproach(after, before, change))
    return sorted(
        found, key=lambda compared: (-compared.after.level, -(compared.after.pc_counted or 0.0), compared.after.tca)
    )


def _is_same(one: Approach, other: Approach) -> bool:
    together = (one.slow and other.slow) or abs((one.tca - other.tca).total_seconds()) < SAME_WITHIN_S
    return one.secondary.id == other.secondary.id and together
