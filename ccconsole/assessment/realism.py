"""Other readings of a message's covariances: with the density error that both objects share, and with scale factors."""

from collections.abc import Iterator, Sequence

import numpy as np

from ccconsole.assessment.flags import Check, FlagCode
from ccconsole.assessment.geometry import COUPLED_AXES, Geometries
from ccconsole.assessment.level import stated_sigmas_m
from ccconsole.astro.arrays import Array, dot
from ccconsole.formats.cdm.message import Message, ScaleFactor, SpaceObject
from ccconsole.formats.values import Vector
from ccconsole.probability.window import together

_SUBJECTS = ("primary", "secondary")
_GREATEST_CORRELATION = 1.001  # over 1 by rounding alone


def shared_errors(
    messages: Sequence[Message], batch: Geometries, sigmas_m: tuple[Vector | None, Vector | None]
) -> dict[int, Array | Check]:
    """By row, where both objects state a density error: one sigma of it (2, 6), or why that cannot be used.

    `sigmas_m` are the operator's what-if, which scales an object's density error with its covariance.
    """
    rows = []
    stated = []
    for row, place in enumerate(batch.places):
        first, second = (item.density_error for item in messages[place].objects)
        if first and second and all(condition.usable for condition in batch.conditions[row]):
            rows.append(row)
            stated.append([(first.sigma, *first.sensitivity_rtn), (second.sigma, *second.sensitivity_rtn)])
    if not rows:
        return {}
    numbers = np.array(stated)
    errors = numbers[..., :1] * numbers[..., 1:]
    for side, wanted_m in enumerate(sigmas_m):
        if wanted_m is not None:
            errors[:, side] *= [_what_if_factors(messages[batch.places[row]].objects[side], wanted_m) for row in rows]
    covariances_m2 = together(batch.encounter.rows(rows)).covariance_rtn[..., :3, :3]
    least_m2 = 1e-14 * np.trace(covariances_m2, axis1=-2, axis2=-1)[..., None, None] * np.eye(3)
    weighted = np.linalg.solve(covariances_m2 + least_m2, errors[..., :3, None])[..., 0]
    correlations = np.sqrt(np.abs(dot(errors[..., :3], weighted))).prod(axis=1)
    too_large = Check(FlagCode.CORRELATION_UNUSABLE, "", "the density error exceeds the covariances", "", True)
    return {
        row: error if correlation <= _GREATEST_CORRELATION else too_large
        for row, error, correlation in zip(rows, errors, correlations.tolist(), strict=True)
    }


def _what_if_factors(item: SpaceObject, wanted_m: Vector) -> Array:
    """Zero where the message's own sigmas are not known, which leaves the objects independent."""
    stated_m = stated_sigmas_m(item)
    if stated_m is None or not all(stated_m):
        return np.zeros(6)
    return np.asarray(np.divide(wanted_m, stated_m)[COUPLED_AXES])


def scale_factors(message: Message) -> tuple[float, float] | None:
    """Each object's CSCALE_FACTOR; None where neither would change its covariance."""
    first, second = ((item.scale_factor and item.scale_factor.value) or 1.0 for item in message.objects)
    return None if first == second == 1.0 else (first, second)


def realism_checks(message: Message) -> Iterator[Check]:
    for subject, item, other in zip(_SUBJECTS, message.objects, message.objects[::-1], strict=True):
        if item.density_fault:
            yield Check(FlagCode.CORRELATION_UNUSABLE, subject, item.density_fault, "", True)
        elif other.density_error and not item.density_error:
            yield Check(FlagCode.CORRELATION_ONE_SIDED, subject, "it states no density error", "", True)
        if item.scale_factor:
            yield _scale_check(subject, item.scale_factor)


def _scale_check(subject: str, factor: ScaleFactor) -> Check:
    named = {"CSCALE_FACTOR": factor.value, "at least": factor.least, "at most": factor.most}
    given = {name: number for name, number in named.items() if number is not None}
    value = ", ".join(f"{name} {number:g}" for name, number in given.items())
    return Check(FlagCode.SCALE_FACTOR, subject, value, "", set(given.values()) != {1.0})
