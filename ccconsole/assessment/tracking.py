"""Checks on the orbit determination (OD) behind each object."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from datetime import timedelta

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.astro.frames import EARTH_RATE_RAD_S
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2
from ccconsole.config.policy import QualityLimits
from ccconsole.formats.cdm.message import Message, SpaceObject, State, Tracking
from ccconsole.formats.object_types import ObjectType, object_type

_DRAG_CLASS_EDGES_W_KG = (1e-7, 0.0006, 0.001, 0.0015, 0.002, 0.003, 0.006, 0.009, 0.015, 0.05)
_AGE_MATTERS_WITHIN = timedelta(days=3)
_DAY = timedelta(days=1)
_NOT_GIVEN = "not given"
_ECCENTRIC = 0.25
_DRAG_BELOW_M = 1e6  # of perigee height
_LONGEST_SPAN_DAYS = 30.0


def drag_class(tracking: Tracking) -> int | None:
    """The class, 0 to 10, of the object's energy dissipation rate. More drag calls for a shorter and newer OD."""
    return None if tracking.sedr_w_kg is None else bisect_left(_DRAG_CLASS_EDGES_W_KG, tracking.sedr_w_kg)


def feels_drag(item: SpaceObject) -> bool:
    """By its drag class, or else by its perigee. Nothing is known of an object with neither, so it may."""
    drag = drag_class(item.tracking)
    if drag is not None:
        return drag > 0
    if item.state is None:
        return True
    axis_m, eccentricity = _axis_and_eccentricity(item.state)
    return axis_m * (1.0 - eccentricity) < EARTH_RADIUS_M + _DRAG_BELOW_M


def tracking_checks(message: Message, limits: QualityLimits) -> Iterator[Check]:
    for subject, item in zip(("primary", "secondary"), message.objects, strict=True):
        yield _residuals(subject, item.tracking, limits)
        yield _weighted_rms(subject, item, limits)
        yield _od_span(subject, item, limits)
        yield _age(subject, message, item.tracking, limits)
        yield _observations(subject, item.tracking, limits)


def _residuals(subject: str, tracking: Tracking, limits: QualityLimits) -> Check:
    accepted = tracking.residuals_accepted_percent
    least = limits.residuals_accepted_percent
    limit = "at least {0:g} %"
    if accepted is None:
        return Check(FlagCode.FEW_RESIDUALS, subject, _NOT_GIVEN, limit, None, (least,))
    return Check(FlagCode.FEW_RESIDUALS, subject, "{1:.4g} %", limit, accepted < least, (least, accepted))


def _weighted_rms(subject: str, item: SpaceObject, limits: QualityLimits) -> Check:
    most_by_type = {
        ObjectType.PAYLOAD: limits.rms_payload,
        ObjectType.ROCKET_BODY: limits.rms_rocket_body,
        ObjectType.DEBRIS: limits.rms_debris,
    }
    kind = object_type(item.kind, item.name)
    if kind not in most_by_type:
        kind = ObjectType.PAYLOAD  # the strictest limit
    most = most_by_type[kind]
    rms = item.tracking.weighted_rms
    limit = "{0:g} ({1})"
    figures = (most, kind, rms)
    if rms is None:
        return Check(FlagCode.POOR_OD, subject, _NOT_GIVEN, limit, None, figures)
    return Check(FlagCode.POOR_OD, subject, "weighted RMS {2:.3g}", limit, rms > most, figures)


def _od_span(subject: str, item: SpaceObject, limits: QualityLimits) -> Check:
    """Against the range of the drag class, and against the span that the message recommends."""
    tracking = item.tracking
    if tracking.span_s is None:
        return Check(FlagCode.OD_SPAN, subject, _NOT_GIVEN, "", None)
    days = tracking.span_s / 86400
    ranges: list[tuple[float, float, str, float]] = []  # shortest, longest, the format of the limit, and its figure
    drag = drag_class(tracking)
    if drag is not None:
        limit = "{1:.3g} to {2:.3g} d (drag class {3})"
        ranges.append((limits.shortest_span_days[drag], _longest_span_days(drag, item.state, limits), limit, drag))
    if tracking.recommended_span_s is not None:
        advised = tracking.recommended_span_s / 86400
        limit = "{1:.3g} to {2:.3g} d ({3:.3g} d recommended)"
        ranges.append((advised / limits.span_ratio, advised * limits.span_ratio, limit, advised))
    if not ranges:
        return Check(FlagCode.OD_SPAN, subject, "{0:.3g} d", "", None, (days,))
    broken = [allowed for allowed in ranges if not allowed[0] <= days <= allowed[1]]
    shortest, longest, limit, figure = (broken or ranges)[0]
    return Check(FlagCode.OD_SPAN, subject, "{0:.3g} d", limit, bool(broken), (days, shortest, longest, figure))


def _longest_span_days(drag: int, state: State | None, limits: QualityLimits) -> float:
    """Where drag is slight, the limit depends on the period, unless one is configured for class 0."""
    listed = limits.longest_span_days[drag] or _LONGEST_SPAN_DAYS
    if drag > 1 or limits.longest_span_days[0] or state is None:
        return listed
    axis_m, eccentricity = _axis_and_eccentricity(state)
    if drag == 1 and eccentricity <= _ECCENTRIC:
        return listed
    period_min = 2.0 * math.pi * math.sqrt(axis_m**3 / MU_M3_S2) / 60.0
    return min(14.009 + 0.0098 * period_min, _LONGEST_SPAN_DAYS)


def _axis_and_eccentricity(state: State) -> tuple[float, float]:
    """The semi-major axis is infinite for a state that is no bound orbit."""
    x, y, z = state.position_m
    vx, vy, vz = state.velocity_m_s
    if state.frame == "ITRF":
        vx -= EARTH_RATE_RAD_S * y
        vy += EARTH_RATE_RAD_S * x
    radius_m = math.hypot(x, y, z)
    inverse_axis = 2.0 / radius_m - (vx * vx + vy * vy + vz * vz) / MU_M3_S2 if radius_m > 1.0 else 0.0
    if inverse_axis <= 0:
        return math.inf, 1.0
    e_cos = 1.0 - radius_m * inverse_axis
    e_sin = (x * vx + y * vy + z * vz) * math.sqrt(inverse_axis / MU_M3_S2)
    return 1.0 / inverse_axis, math.hypot(e_cos, e_sin)


def _age(subject: str, message: Message, tracking: Tracking, limits: QualityLimits) -> Check:
    most = limits.tracking_age_days[drag_class(tracking) or 0]
    if tracking.last_observation is None:
        return Check(FlagCode.OLD_TRACKING, subject, _NOT_GIVEN, "{0:g} d", None, (most,))
    days = (message.tca - tracking.last_observation) / _DAY
    value = "last seen {1:.1f} d before TCA"
    if message.tca - message.created > _AGE_MATTERS_WITHIN:
        return Check(FlagCode.OLD_TRACKING, subject, value, "{0:g} d, from 3 d before TCA", False, (most, days))
    return Check(FlagCode.OLD_TRACKING, subject, value, "{0:g} d", days > most, (most, days))


def _observations(subject: str, tracking: Tracking, limits: QualityLimits) -> Check:
    used = tracking.observations_used
    available = tracking.observations_available
    limit = "at least {0:g}, and {1:g} %"
    figures = (limits.observations, limits.observations_used_percent, used, available)
    if used is None:
        return Check(FlagCode.FEW_OBSERVATIONS, subject, _NOT_GIVEN, limit, None, figures)
    few = used < limits.observations or 100 * used < limits.observations_used_percent * (available or 0)
    value = "{2:g} used of {3:g}" if available else "{2:g} used"
    return Check(FlagCode.FEW_OBSERVATIONS, subject, value, limit, few, figures)
