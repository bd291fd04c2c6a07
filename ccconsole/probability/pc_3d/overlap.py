"""Where two uncertain orbits most probably meet at a given time (Hall 2021, the peak overlap point).

Everything here is flat: a batch of pairs, and a list of times that each name their pair.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, Mask, apply, dot
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.equinoctial import UncertainOrbits, gaussian, is_bound, linearise, shared_deviates
from ccconsole.probability.window import together

Index = NDArray[np.intp]

DEVIATES = 15  # six for each object, and three for the blur
_MOST_STEPS = 60
_STEPS_WHEN_FAR = 6
_FAR_SIGMAS = 100.0
_ANOTHER_ORBIT = 0.2  # a change of eccentricity or angle; so far out, the meeting is no longer unique
_SIGNS = np.array([-1.0, 1.0])[:, None, None]


class Pairs(NamedTuple):
    """Encounters along the first axis; the second is primary and secondary."""

    orbits: UncertainOrbits
    hbr_m: float
    blur_m: Array  # a sigma added on every axis, which keeps a singular covariance integrable


class Linear(NamedTuple):
    """The relative state near one point: `mean + slope @ z`, for the twelve deviates z of the two objects."""

    mean: Array  # (times, 3 or 6)
    slope: Array  # (times, 3 or 6, 12)


class Overlap(NamedTuple):
    deviates: Array  # (times, 15); their length is the Mahalanobis distance. NaN where no meeting was found
    distance: Array  # that length
    reach: Array  # an upper limit on the hard-body radius, in sigmas
    settled: Mask


def pairs(encounter: Encounter, hbr_m: float) -> Pairs:
    """From an encounter whose every field has one leading axis.

    No sigma of the relative position at TCA is left under 1 % of the radius.
    """
    both = together(encounter)
    orbits = gaussian(both)
    if encounter.shared_rtn is not None:
        orbits = orbits._replace(root=orbits.root @ _mixing(shared_deviates(both, encounter.shared_rtn)))
    variances = np.linalg.eigvalsh(encounter.covariance_m2)
    blur = np.maximum((1e-2 * hbr_m) ** 2 - np.maximum(variances[:, 0], 0.0), (1e-3 * hbr_m) ** 2)
    return Pairs(orbits, hbr_m, np.sqrt(blur + 1e-14 * variances[:, 2]))


def _mixing(shared: Array) -> Array:
    """Takes twelve independent deviates to each object's six (pairs, 2, 6, 12), with the cross-covariance u1 u2'.

    `shared` (pairs, 2, 6) has u1 and u2. The primary keeps its own deviates, and the secondary takes a part of them.
    """
    lengths = np.maximum(np.sqrt(np.vecdot(shared, shared)), 1e-150)
    directions = shared / lengths[..., None]
    correlation = np.minimum(lengths[:, 0] * lengths[:, 1], 1.0)[:, None, None]
    second = directions[:, 1, :, None]
    mixing = np.tile(np.eye(12), (len(shared), 1, 1))
    mixing[:, 6:, :6] = correlation * second * directions[:, 0, None, :]
    mixing[:, 6:, 6:] -= (1.0 - np.sqrt(1.0 - correlation**2)) * second * second.mT
    return mixing.reshape(-1, 2, 6, 12)


def element_errors(root: Array, z: Array) -> Array:
    """The errors of both objects' elements (cases, 2, 6) at the deviates `z` (cases, 12)."""
    return apply(root, z.reshape(-1, 2, 6) if root.shape[-1] == 6 else z[:, None])


def relative(orbits: UncertainOrbits, time_s: Array, deviates: Array, *, velocity: bool) -> tuple[Linear, Mask]:
    """Linearised about `deviates`, one pair of orbits for each time; and whether both orbits are bound there."""
    count = len(time_s)
    z = deviates[:, :12]
    elements = orbits.mean + element_errors(orbits.root, z)
    bound = np.asarray(is_bound(elements).all(axis=1))
    local = linearise(np.where(bound[:, None, None], elements, orbits.mean), time_s[:, None], velocity=velocity)
    rows = local.shape[-2]
    turned = ((_SIGNS * orbits.axes.mT)[:, :, None] @ local.reshape(count, 2, rows // 3, 3, 7)).reshape(local.shape)
    slopes = turned[..., :6] @ orbits.root
    independent = orbits.root.shape[-1] == 6
    slope = slopes.swapaxes(1, 2).reshape(count, rows, 12) if independent else slopes[:, 0] + slopes[:, 1]
    return Linear(turned[:, 0, :, 6] + turned[:, 1, :, 6] - apply(slope, z), slope), bound


def select(orbits: UncertainOrbits, case: Index | Mask) -> UncertainOrbits:
    return UncertainOrbits(*(field[case] for field in orbits))


def position_covariance_m2(linear: Linear, blur_m: Array) -> Array:
    slope = linear.slope[:, :3]
    return slope @ slope.mT.copy() + (blur_m**2)[:, None, None] * np.eye(3)


def overlap(batch: Pairs, case: Index, time_s: Array, start: Array, tolerance: float) -> Overlap:
    """Linearise, move to the most probable meeting, and repeat until the move is under `tolerance` sigmas.

    A time is dropped when its iteration leaves the bound orbits, or ends a hundred sigmas out either unsettled or
    on quite another orbit. Aitken's relaxation damps an oscillation.
    """
    found = Overlap(start.copy(), np.zeros(len(case)), np.zeros(len(case)), np.zeros(len(case), dtype=bool))
    live = np.arange(len(case))
    z = start
    orbits = select(batch.orbits, case)
    blur = batch.blur_m[case]
    before = np.zeros(start.shape)
    damping = np.ones(len(case))
    for count in range(_MOST_STEPS):
        linear, bound = relative(orbits, time_s[live], z, velocity=False)
        whiten = _inverse_root(position_covariance_m2(linear, blur))
        pull = -(apply(whiten, linear.mean)[:, None] @ whiten)
        target = np.concatenate([(pull @ linear.slope)[:, 0], blur[:, None] * pull[:, 0]], axis=1)
        move = target - z
        distance = _length(target)
        reach = batch.hbr_m * _length(whiten.reshape(-1, 9))
        bound &= np.isfinite(distance)
        settled = bound & (_length(move) < tolerance * np.maximum(1.0, (distance - reach) / 8.0))
        found.deviates[live] = target
        found.distance[live] = np.where(bound, distance, np.nan)
        found.reach[live] = reach
        found.settled[live] = settled
        going = bound & ~settled & ((count < _STEPS_WHEN_FAR) | (distance - reach < _FAR_SIGMAS))
        if not going.any():
            break
        if count > 2:
            change = move - before
            damping = np.clip(-damping * dot(before, change) / (dot(change, change) + 1e-300), 0.05, 1.0)
        z = z + damping[:, None] * move
        before = move
        if not going.all():
            live = live[going]
            orbits = select(orbits, going)
            z = z[going]
            before = before[going]
            damping = damping[going]
            blur = blur[going]
    far = np.flatnonzero(found.distance - found.reach > _FAR_SIGMAS)
    change = element_errors(batch.orbits.root[case[far]], found.deviates[far, :12])[..., 1:]
    found.distance[far[~found.settled[far] | (np.abs(change) > _ANOTHER_ORBIT).any(axis=(1, 2))]] = np.nan
    dropped = np.isnan(found.distance)
    found.deviates[dropped] = np.nan
    found.settled[dropped] = False
    return found


def _length(rows: Array) -> Array:
    """As `arrays.norm`, and faster on long rows."""
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", rows, rows)))


def _inverse_root(covariance: Array) -> Array:
    """The inverse of the Cholesky factor of each 3x3; NaN, and no exception, where there is none."""
    (a, _, _), (b, c, _), (d, e, f) = covariance.transpose(1, 2, 0)
    result = np.zeros(covariance.shape)
    b_a = b / a
    d_a = d / a
    second = c - b * b_a
    coupling = e - d * b_a
    ratio = coupling / second
    y = second**-0.5
    z = (f - d * d_a - coupling * ratio) ** -0.5
    result[:, 0, 0] = a**-0.5
    result[:, 1, 0] = -b_a * y
    result[:, 1, 1] = y
    result[:, 2, 0] = (ratio * b_a - d_a) * z
    result[:, 2, 1] = -ratio * z
    result[:, 2, 2] = z
    return result
