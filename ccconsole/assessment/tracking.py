"""Checks on the orbit determination behind each object."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import timedelta

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.config.policy import QualityLimits
from ccconsole.formats.cdm.message import Message, SpaceObject, Tracking
from ccconsole.formats.object_types import ObjectType, object_type

_DRAG_CLASS_EDGES_W_KG = (1e-7, 0.0006, 0.001, 0.0015, 0.002, 0.003, 0.006, 0.009, 0.015, 0.05)
_AGE_MATTERS_WITHIN = timedelta(days=3)
_DAY = timedelta(days=1)
_NOT_GIVEN = "not given"


def drag_class(tracking: Tracking) -> int | None:
    return None if tracking.sedr_w_kg is None else bisect_left(_DRAG_CLASS_EDGES_W_KG, tracking.sedr_w_kg)


def tracking_checks(message: Message, limits: QualityLimits) -> Iterator[Check]:
    for subject, each in zip(("primary", "secondary"), message.objects, strict=True):
        yield Check(FlagCode.FEW_RESIDUALS, subject, *_residuals(each.tracking, limits))
        yield Check(FlagCode.POOR_OD, subject, *_fit(each, limits))
        yield Check(FlagCode.OD_SPAN, subject, *_span(each.tracking, limits))
        yield Check(FlagCode.OLD_TRACKING, subject, *_age(message, each.tracking, limits))
        yield Check(FlagCode.FEW_OBSERVATIONS, subject, *_observations(each.tracking, limits))


Outcome = tuple[str, str, bool | None]  # value, limit, raised


def _residuals(tracking: Tracking, limits: QualityLimits) -> Outcome:
    accepted = tracking.residuals_accepted_percent
    least = limits.residuals_accepted_percent
    limit = f"at least {least:g} %"
    return (_NOT_GIVEN, limit, None) if accepted is None else (f"{accepted:.4g} %", limit, accepted < least)


def _fit(each: SpaceObject, limits: QualityLimits) -> Outcome:
    most_by_type = {
        ObjectType.PAYLOAD: limits.rms_payload,
        ObjectType.ROCKET_BODY: limits.rms_rocket_body,
        ObjectType.DEBRIS: limits.rms_debris,
    }
    kind = object_type(each.kind, each.name)
    if kind not in most_by_type:
        kind = ObjectType.PAYLOAD  # the strictest limit
    most = most_by_type[kind]
    rms = each.tracking.weighted_rms
    limit = f"{most:g} ({kind})"
    return (_NOT_GIVEN, limit, None) if rms is None else (f"weighted RMS {rms:.3g}", limit, rms > most)


def _span(tracking: Tracking, limits: QualityLimits) -> Outcome:
    ranges = []
    drag = drag_class(tracking)
    if drag is not None:
        ranges.append((limits.shortest_span_days[drag], limits.longest_span_days[drag], f"drag class {drag}"))
    if tracking.recommended_span_s is not None:
        advised = tracking.recommended_span_s / 86400
        ranges.append((advised / limits.span_ratio, advised * limits.span_ratio, f"{advised:.3g} d recommended"))
    if tracking.span_s is None:
        return _NOT_GIVEN, "", None
    days = tracking.span_s / 86400
    if not ranges:
        return f"{days:.3g} d", "", None
    broken = [each for each in ranges if not each[0] <= days <= each[1]]
    shortest, longest, basis = (broken or ranges)[0]
    return f"{days:.3g} d", f"{shortest:.3g} to {longest:.3g} d ({basis})", bool(broken)


def _age(message: Message, tracking: Tracking, limits: QualityLimits) -> Outcome:
    most = limits.tracking_age_days[drag_class(tracking) or 0]
    if tracking.last_observation is None:
        return _NOT_GIVEN, f"{most:g} d", None
    days = (message.tca - tracking.last_observation) / _DAY
    value = f"last seen {days:.1f} d before TCA"
    if message.tca - message.created > _AGE_MATTERS_WITHIN:
        return value, f"{most:g} d, from 3 d before TCA", False
    return value, f"{most:g} d", days > most


def _observations(tracking: Tracking, limits: QualityLimits) -> Outcome:
    used = tracking.observations_used
    available = tracking.observations_available
    limit = f"at least {limits.observations:g}, and {limits.observations_used_percent:g} %"
    if used is None:
        return _NOT_GIVEN, limit, None
    few = used < limits.observations or 100 * used < limits.observations_used_percent * (available or 0)
    return f"{used:g} used" + (f" of {available:g}" if available else ""), limit, few
