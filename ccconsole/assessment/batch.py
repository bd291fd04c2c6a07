"""Many messages at once. The engine takes the everyday ones as arrays; every other goes through `analyse` alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from itertools import compress
from typing import Any, NamedTuple, cast

import numpy as np

from ccconsole.assessment.assess import (
    Figures,
    analyse,
    encounter_of,
    has_velocity_covariances,
    primary_first,
    radius_of,
)
from ccconsole.assessment.estimate import Estimate, PcSettings
from ccconsole.assessment.geometry import Geometry, geometries
from ccconsole.assessment.records import Assessment, Choices, Method
from ccconsole.assessment.risk import Risk, RiskRules, assess_risk
from ccconsole.config.policy import Policy, Thresholds
from ccconsole.formats.cdm.message import Message
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Body, Encounter, Principal
from ccconsole.probability.maximum import is_diluted, pc_max
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.linearity import Doubt

_LEAST_BATCH = 3
_SHARED = ("offset_m", "speed_m_s", "plane_miss_m", "plane_covariance_m2", "miss_m", "rtn_m")


class _Member(NamedTuple):
    place: int
    geometry: Geometry
    hbr_m: float


def assess_all(
    messages: Sequence[Message], policy: Policy, choices: Choices | None = None
) -> list[Assessment | Exception]:
    """A message that breaks the engine gives its error, and costs no other."""
    choices = choices or Choices()
    worked_out = dict[int, tuple[Geometry, Figures]]()
    if choices.method in (Method.AUTO, Method.TWO_D):
        for thresholds, members in _batches(messages, policy, choices).items():
            with suppress(Exception), np.errstate(all="raise", under="ignore"):  # alone, each will show its own fault
                for some in _split(members, thresholds):
                    worked_out.update(_work_out(some, thresholds, policy, choices))
    outcomes: list[Assessment | Exception] = []
    for place, message in enumerate(messages):
        try:
            outcomes.append(analyse(message, policy, choices, None, worked_out.get(place)).assessment)
        except Exception as error:
            outcomes.append(error)
    return outcomes


def _batches(messages: Sequence[Message], policy: Policy, choices: Choices) -> dict[Thresholds, list[_Member]]:
    """Those with two covariances from tracking."""
    batches = defaultdict(list)
    if len(messages) < _LEAST_BATCH:
        return {}
    ordered = list[Message]()
    everyday = dict[int, Geometry]()
    with suppress(Exception), np.errstate(all="raise", under="ignore"):
        ordered = [primary_first(stated, policy, choices) for stated in messages]
        everyday = {} if any(choices.sigmas_m) else geometries(ordered)
    for place, message in enumerate(ordered):
        with suppress(Exception):
            first, second = message.objects
            found = everyday.get(place) or encounter_of(message, choices)
            if found.covariances == 2 and not (first.default_covariance or second.default_covariance):
                hbr_m = radius_of(message, policy, choices, found.encounter).metres
                batches[policy.thresholds_for(first.id, second.id)].append(_Member(place, found, hbr_m))
    return batches


def _split(members: list[_Member], thresholds: Thresholds) -> Iterator[list[_Member]]:
    """Those whose maximum Pc counts, and the others: `weigh` takes a radius for each only within one of the two."""
    batch = _stacked(members)
    moving = batch.speed_m_s >= LEAST_SPEED_M_S
    counts = is_diluted(batch.principal) & thresholds.count_max_pc
    for chosen in (moving & counts, moving & ~counts):
        if chosen.any():
            yield list(compress(members, chosen))


def _work_out(
    members: list[_Member], thresholds: Thresholds, policy: Policy, choices: Choices
) -> Iterator[tuple[int, tuple[Geometry, Figures]]]:
    """For those for which the straight line holds, or was asked for.

    A batch sums in another order, so the probabilities that count are found for each alone: their last bit breaks ties
    between messages, and must not depend on which arrived together.
    """
    batch = _stacked(members)
    radii_m = np.array([each.hbr_m for each in members])
    all_known = has_velocity_covariances(batch)
    recipe = PcSettings(cast(float, radii_m), Method.TWO_D, all_known, choices.span_s)  # the straight line broadcasts
    risk = assess_risk(batch, RiskRules(recipe, thresholds, policy.limits, covariances=2))
    counts = not np.isnan(risk.pc_max).all()
    maxima = risk.pc_max if counts else pc_max(batch.principal, radii_m)[0]
    angles_rad = batch.approach_angle_rad.tolist()
    along_track_m = batch.along_track_sigma_m.tolist()
    for row, (place, found, hbr_m) in enumerate(members):
        estimate = _row(risk.estimate, row)
        own = _row(risk, row)
        if estimate["doubt"] == Doubt.HOLDS or choices.method is Method.TWO_D:
            case = Principal(*(part[row, ...] for part in batch.principal))
            vars(found.encounter).update({name: getattr(batch, name)[row, ...] for name in _SHARED}, principal=case)
            own["pc"] = estimate["pc"] = estimate["pc_2d"] = pc_2d(case, hbr_m)
            if counts:
                maxima[row] = pc_max(case, hbr_m)[0]
            own["counted"] = np.fmax(own["pc"], maxima[row]) if counts else own["pc"]
            known = all_known or has_velocity_covariances(found.encounter)
            alone = Risk(**own, estimate=Estimate(**estimate))
            yield place, (found, Figures(known, alone, float(maxima[row]), angles_rad[row], tuple(along_track_m[row])))


def _stacked(members: list[_Member]) -> Encounter:
    def body(bodies: list[Body]) -> Body:
        return Body(*(np.array([getattr(each, part.name) for each in bodies]) for part in fields(Body)))

    encounters = [each.geometry.encounter for each in members]
    return Encounter(body([each.primary for each in encounters]), body([each.secondary for each in encounters]))


def _row(arrays: object, row: int) -> dict[str, Any]:
    return {name: value[row, ...] for name, value in vars(arrays).items() if isinstance(value, np.ndarray)}
