"""Which burns a state contains, from its difference to an earlier prediction for about the same time."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.records import AssessedObject
from ccconsole.astro.arrays import Array, norm
from ccconsole.astro.burn import Burn
from ccconsole.astro.frames import curvilinear_offset_m
from ccconsole.astro.two_body import gravity_m_s2, propagate
from ccconsole.maneuvers.displacement import burn_displacements_m
from ccconsole.probability.encounter import Body

_LEAST_SIGMAS_M = np.array([2.0, 20.0, 2.0])
_OBLATENESS = 1.6e-3  # of gravity: what two-body motion leaves out between the two TCAs
_MODEL_ERROR = np.array([0.003, 0.005, 0.002])  # one sigma along R, T and N, as a share of the displacement
_THREE_SIGMAS = 14.2  # chi squared of three dimensions
_THREE_SIGMAS_ACROSS = 11.8  # of the two that are left when the share of one burn is free
_CLEARLY_WORSE = 4.0  # in chi squared; a case just beyond 3 sigma is not ruled out by one just within
_MOST_CASES = 512
_LEAST_PART = 0.1  # of a burn, or lacking from it
_GREATEST_USUAL_SHARE = 1.5
_GREATEST_SHARE = 3.0  # either way: a burn may be flown twice, or in the wrong attitude


class Prediction(NamedTuple):
    satellite: AssessedObject  # with its state
    tca: datetime


class Candidate(NamedTuple):
    """A burn that either prediction may contain. The delta-vs are multiples of the burn's."""

    burn: Burn
    error: float  # of its delta-v, at 3 sigma
    earlier: tuple[float, ...]  # the shares that the earlier prediction may contain
    later: tuple[float, ...]
    may_be_partial: bool


def fitted_shares(earlier: Prediction, later: Prediction, candidates: Sequence[Candidate]) -> list[float | None]:
    """For each burn, the share that the later prediction clearly contains; None where that is not clear.

    A share is clear if every combination that fits within 3 sigma has it, unless a part of one burn, with other
    shares of the rest, fits as well. If no combination fits, one burn's share is left free.
    """
    options = [list(product(candidate.earlier, candidate.later)) for candidate in candidates]
    if math.prod(map(len, options)) > _MOST_CASES:
        return [None] * len(candidates)
    cases = np.array(list(product(*options)))  # (cases, burns, earlier and later)
    added = cases[..., 1] - cases[..., 0]
    offset_m, noise_m2 = _offset(earlier, later)
    shifts_m = _shifts_m(later, tuple(candidate.burn for candidate in candidates))
    errors = np.array([candidate.error for candidate in candidates]) / 3.0
    residuals_m = offset_m - added @ shifts_m
    chi_squared = _chi_squared(residuals_m, noise_m2 + _spread_m2(added, shifts_m, errors))
    is_fitting = chi_squared <= max(_THREE_SIGMAS, chi_squared.min() + _CLEARLY_WORSE)
    whole = cases[is_fitting, :, 1].tolist() if chi_squared.min() <= _THREE_SIGMAS else []
    usual: list[list[float]] = []
    unusual: list[list[float]] = []
    rivals: list[list[float]] = []
    for place, candidate in enumerate(candidates):
        if candidate.may_be_partial and (len(candidates) > 1 or not whole):
            rows = cases[:, place, 1] == 0
            spread_m2 = noise_m2 + _spread_m2(added[rows], shifts_m, errors)
            shares, left = _free_shares(residuals_m[rows], spread_m2, shifts_m[place])
            for case, share, misfit in zip(cases[rows, :, 1].tolist(), shares.tolist(), left, strict=True):
                if misfit > _THREE_SIGMAS_ACROSS or abs(share) >= _GREATEST_SHARE:
                    continue
                explanation = [*case[:place], share, *case[place + 1 :]]
                (usual if 0 < share < _GREATEST_USUAL_SHARE else unusual).append(explanation)
                is_new = all(_but(found, place) != _but(case, place) for found in whole)
                if is_new and _LEAST_PART < share < 1 - _LEAST_PART and misfit < chi_squared.min() + _CLEARLY_WORSE:
                    rivals.append(explanation)
    if whole:
        return [shares[0] if len(set(shares)) == 1 else None for shares in zip(*whole, *rivals, strict=True)]
    explanations = usual or unusual
    return [*explanations[0]] if len(explanations) == 1 else [None] * len(candidates)


def _free_shares(residuals_m: Array, spread_m2: Array, shift_m: Array) -> tuple[Array, Array]:
    """For each case, the share of one burn that fits best, and the chi squared that is left."""
    weights = np.linalg.inv(spread_m2 + _model_m2(shift_m))
    shares = np.einsum("i,cij,cj->c", shift_m, weights, residuals_m) / (weights @ shift_m @ shift_m)
    left_m = residuals_m - shares[:, None] * shift_m
    return shares, np.einsum("ci,cij,cj->c", left_m, weights, left_m)


def _but(shares: list[float], place: int) -> list[float]:
    return shares[:place] + shares[place + 1 :]


def _body(satellite: AssessedObject) -> Body:
    assert satellite.state is not None
    state = np.array(satellite.state)
    return Body(state[:3], state[3:], np.zeros((6, 6)))


def _offset(earlier: Prediction, later: Prediction) -> tuple[Array, Array]:
    """How far the later prediction is from the earlier along R, T and N, and the covariance of that."""
    old = _body(earlier.satellite)
    gap_s = (later.tca - earlier.tca).total_seconds()
    offset_m = curvilinear_offset_m(*propagate(old.r_m, old.v_m_s, np.array(gap_s)), _body(later.satellite).r_m)
    drift_m = _OBLATENESS * norm(gravity_m_s2(old.r_m)) * gap_s**2 / 2
    variances_m2 = _LEAST_SIGMAS_M**2 + drift_m**2
    for prediction in (earlier, later):
        variances_m2 = variances_m2 + np.square(prediction.satellite.sigmas_m or (0.0, 0.0, 0.0))
    return offset_m, np.diag(variances_m2)


@lru_cache(maxsize=4000)  # every change to a schedule asks for the same ones again
def _shifts_m(prediction: Prediction, burns: tuple[Burn, ...]) -> Array:
    """How far each burn moves the prediction along R, T and N."""
    body = _body(prediction.satellite)
    return curvilinear_offset_m(body.r_m, body.v_m_s, body.r_m + burn_displacements_m(body, prediction.tca, burns))


def _model_m2(shift_m: Array) -> Array:
    return np.diag((_MODEL_ERROR * norm(shift_m)) ** 2)


def _spread_m2(added: Array, shifts_m: Array, errors: Array) -> Array:
    """For each case, the covariance that the burns' own errors and the model's errors add."""
    each_burn = [
        error**2 * np.outer(shift_m, shift_m) + _model_m2(shift_m)
        for shift_m, error in zip(shifts_m, errors, strict=True)
    ]
    return np.asarray(np.einsum("cb,bij->cij", added**2, each_burn))


def _chi_squared(residuals_m: Array, covariances_m2: Array) -> Array:
    return np.asarray((residuals_m * np.linalg.solve(covariances_m2, residuals_m[..., None])[..., 0]).sum(axis=-1))
