"""A Gaussian relative state against the hard-body sphere: how fast it enters, and how much is inside (Hall 2021)."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ccconsole.astro.arrays import Array, apply, dot
from ccconsole.probability.pc_3d.overlap import Linear, position_covariance_m2

_GOLDEN = (np.sqrt(5.0) - 1.0) / 2.0
_BAND_SIGMAS = 4.5
_SHARPNESS_EDGES = np.array([0.7, 2.5, 8.0])  # radius over least sigma, between the sizes of lattice
_BLOCK = 1 << 14  # values held at once


class _Cloud(NamedTuple):
    """The relative position in its principal axes, tightest first, as columns of `axes`."""

    mean_m: Array
    sigmas_m: Array
    axes: Array


def _cloud(linear: Linear, blur_m: Array) -> _Cloud:
    variances, axes = np.linalg.eigh(position_covariance_m2(linear, blur_m))
    return _Cloud(apply(axes.mT, linear.mean[:, :3]), np.sqrt(np.maximum(variances, blur_m[:, None] ** 2)), axes)


def entry_rate_per_s(linear: Linear, blur_m: Array, hbr_m: float, lattices: tuple[int, ...]) -> Array:
    """The integral over the sphere of the position's density times the mean inward speed there.

    `lattices` are four Fibonacci numbers: the nodes to use as the radius grows against the least sigma.
    """
    cloud = _cloud(linear, blur_m)
    position = cloud.axes.mT @ linear.slope[:, :3]
    velocity = cloud.axes.mT @ linear.slope[:, 3:]
    gain = velocity @ position.mT / cloud.sigmas_m[:, None] ** 2
    centre = apply(cloud.axes.mT, linear.mean[:, 3:]) - apply(gain, cloud.mean_m)
    unexplained = velocity - gain @ position
    scatter = unexplained @ unexplained.mT
    sizes = np.array(lattices)[np.searchsorted(_SHARPNESS_EDGES, hbr_m / cloud.sigmas_m[:, 0])]
    rate = np.zeros(len(sizes))
    for size in map(int, np.unique(sizes)):
        members = np.flatnonzero(sizes == size)
        most = max(_BLOCK // size, 1)
        for first in range(0, len(members), most):
            at = members[first : first + most]
            u, area, deviates = _nodes(cloud.mean_m[at], cloud.sigmas_m[at], hbr_m, size)
            outward = (u * (centre[at, :, None] + hbr_m * gain[at] @ u)).sum(axis=1)
            spread = np.sqrt(np.maximum((u * (scatter[at] @ u)).sum(axis=1), 1e-40))
            ratio = np.clip(outward / spread, -30.0, 30.0)
            inward = spread * np.exp(-0.5 * ratio**2) / np.sqrt(2.0 * np.pi) - outward * ndtr(-ratio)
            rate[at] = dot(area * np.exp(-0.5 * (deviates**2).sum(axis=1)), np.maximum(inward, 0.0))
    return np.asarray(rate / ((2.0 * np.pi) ** 1.5 * cloud.sigmas_m.prod(axis=1)))


def probability_inside(linear: Linear, blur_m: Array, hbr_m: float, size: int) -> Array:
    """That the position lies within the sphere: error functions along the widest axis, a lattice across it."""
    mean, sigmas, _ = _cloud(linear, blur_m)
    u, area, deviates = _nodes(mean, sigmas, hbr_m, size)
    height = np.abs(u[:, 2])
    offset = np.abs(mean[:, 2:])
    sigma = sigmas[:, 2:]
    chord = ndtr((hbr_m * height - offset) / sigma) - ndtr((-hbr_m * height - offset) / sigma)
    density = np.exp(-0.5 * (deviates[:, :2] ** 2).sum(axis=1))
    return np.asarray(dot(area * height * density, chord) / (4.0 * np.pi * sigmas[:, 0] * sigmas[:, 1]))


def _nodes(mean_m: Array, sigmas_m: Array, hbr_m: float, size: int) -> tuple[Array, Array, Array]:
    """Unit vectors (cases, 3, size), their areas, and their offsets from the mean in sigmas.

    A Fibonacci lattice is drawn together onto the part of the sphere where the two tighter axes leave any density,
    so a radius of a hundred sigmas needs few more nodes than one of five.
    """
    mean = mean_m[:, :, None] / hbr_m
    sigmas = sigmas_m[:, :, None] / hbr_m
    nearest = mean / np.maximum(np.sqrt((mean[:, :2] ** 2).sum(axis=1, keepdims=True)), 1.0)
    outside = (((mean - nearest) / sigmas)[:, :2] ** 2).sum(axis=1, keepdims=True)
    band = sigmas * np.sqrt(outside + _BAND_SIGMAS**2)
    low = np.clip(mean - band, -1.0, 1.0)
    high = np.clip(mean + band, -1.0, 1.0)
    index = np.arange(size) + 0.5
    around = 2.0 * (index * _GOLDEN % 1.0) - 1.0
    x = low[:, 0] + (high[:, 0] - low[:, 0]) * (index / size)
    ring = np.sqrt(np.maximum(1.0 - x * x, 1e-30))
    first, last = (np.arccos(np.clip(edge[:, 1] / ring, -1.0, 1.0)) for edge in (high, low))
    cosine = np.cos(first + (last - first) * np.abs(around))
    u = np.stack([x, ring * cosine, ring * np.copysign(np.sqrt(1.0 - cosine**2), around)], axis=1)
    return u, (2.0 * hbr_m**2 / size) * (high[:, 0] - low[:, 0]) * (last - first), (u - mean) / sigmas
