"""The chance that an event is red once more tracking has come in."""

import numpy as np
from scipy.special import owens_t

from ccconsole.astro.arrays import Array, apply, dot, norm, transform, unit
from ccconsole.probability.encounter import Encounter, Principal, ellipse
from ccconsole.probability.maximum import DILUTION_LIMIT, is_diluted, pc_max
from ccconsole.probability.pc_2d import pc_2d

# In each quadrant:
_RAYS = 49
_RAYS_OF_MAXIMUM = 33
_CORNERS = 385


def chance_of_red(encounter: Encounter, hbr_m: float, shrink: float, threshold: float, count_maximum: bool) -> float:
    """The chance that the 2D Pc is at least `threshold` after the secondary's sigmas shrink by `shrink`.

    With `count_maximum`, a diluted state is judged by its maximum Pc. If today's covariances are realistic, what the
    tracking takes from the secondary's covariance C2 reappears as the scatter of the new miss, (1 - shrink^2) C2,
    about today's. The primary and the shape of C2 stay as they are. For one encounter.
    """
    if not 0.0 < shrink <= 1.0:
        raise ValueError(f"the sigmas shrink by a factor of {shrink}; expected above 0 and at most 1")
    bodies = (encounter.primary, encounter.secondary)
    first, second = (transform(encounter.plane_axes, body.position_covariance_m2) for body in bodies)
    sigmas, axes = ellipse(first + shrink**2 * second)
    miss = apply(axes, encounter.plane_miss_m)
    scatter = transform(axes, (1.0 - shrink**2) * second)
    if threshold <= 0 or not scatter.any():
        case = _case(miss, sigmas)
        pc = pc_max(case, hbr_m)[0] if count_maximum and is_diluted(case) else pc_2d(case, hbr_m)
        return float(pc >= threshold)
    outlines = [_red_outline(sigmas, hbr_m, threshold)]
    if count_maximum:
        outlines.append(_diluted_outline(sigmas, hbr_m, threshold, outlines[0]))
    corners = _union(outlines)
    return _gaussian_mass(corners, miss, scatter) if len(corners) else 0.0


def _case(miss_m: Array, sigmas_m: Array) -> Principal:
    return Principal(miss_m[..., 0], miss_m[..., 1], sigmas_m[..., 0], sigmas_m[..., 1])


def _directions(count: int) -> Array:
    angle = np.linspace(0.0, np.pi / 2.0, count)
    return np.stack([np.cos(angle), np.sin(angle)], axis=1)


def _red_outline(sigmas_m: Array, hbr_m: float, threshold: float) -> Array:
    """One quadrant of the misses at which Pc equals the threshold; none where even a miss of zero is below it."""
    if pc_2d(_case(np.zeros(2), sigmas_m), hbr_m) <= threshold:
        return np.zeros((0, 2))

    def edge(rays: Array, low: float, high: float) -> Array:
        lengths = np.full((len(rays), 1), low)
        width = high - low
        steps = np.arange(1, 4 if len(rays) > 2 else 32)
        while width > 1e-5 * lengths.min() and width > 1e-12:
            width /= len(steps) + 1
            red = pc_2d(_case((lengths + width * steps)[..., None] * rays[:, None], sigmas_m), hbr_m) >= threshold
            lengths = lengths + width * red.sum(axis=1, keepdims=True)
        return np.asarray((lengths + width / 2.0) * rays)

    # The region is convex and symmetric, so it lies between the rhombus and the rectangle on its half-axes.
    half_axes = np.diagonal(edge(np.diag(hbr_m + 40.0 * sigmas_m), 0.0, 1.0))
    return edge(_directions(_RAYS) * half_axes, 0.7, 1.42)


def _diluted_outline(sigmas_m: Array, hbr_m: float, threshold: float, red: Array) -> Array:
    """One quadrant of the misses that are diluted and whose maximum Pc reaches the threshold."""
    limit = np.sqrt(DILUTION_LIMIT) * sigmas_m
    if threshold > 1.0 or (len(red) and norm(red / limit).min() >= 1.0):
        return np.zeros((0, 2))

    half_axes = np.diagonal(_maximum_edge(np.diag(limit), sigmas_m, hbr_m, threshold))
    rays = _directions(_CORNERS) * np.minimum(half_axes, limit)
    reaching = _lengths(_maximum_edge(_directions(_RAYS_OF_MAXIMUM) * half_axes, sigmas_m, hbr_m, threshold), rays)
    return np.asarray(rays * np.minimum(reaching, 1.0 / norm(rays / limit))[:, None])


def _maximum_edge(rays: Array, sigmas_m: Array, hbr_m: float, threshold: float) -> Array:
    """The miss at which the maximum Pc falls to the threshold, within 1.42 times each ray, by bisection."""
    if threshold >= 0.5:  # reached only inside the disc
        return hbr_m * unit(rays)
    low = np.log(hbr_m / norm(rays))
    high = np.maximum(np.log(1.42), low + 1e-3)
    above = np.full(len(rays), np.log(0.5 / threshold))
    below = np.full(len(rays), -1e-9)
    while (high - low).max() > 5e-3:
        middle = (low + high) / 2.0
        excess = _log_maximum(np.exp(middle)[:, None] * rays, sigmas_m, hbr_m) - np.log(threshold)
        red = excess >= 0
        low = np.where(red, middle, low)
        above = np.where(red, excess, above)
        high = np.where(red, high, middle)
        below = np.where(red, below, excess)
    return np.asarray(np.exp(low + (high - low) * above / (above - below))[:, None] * rays)


def _log_maximum(miss_m: Array, sigmas_m: Array, hbr_m: float) -> Array:
    """The logarithm of `pc_max` outside the disc to about 0.1 %, at a tenth of its cost: two grids and a parabola."""
    box = norm(np.maximum(miss_m - hbr_m, 0.0) / sigmas_m)
    low = np.log(np.maximum(box, (norm(miss_m) - hbr_m) / sigmas_m[1]) / 1.5)
    high = np.log(norm(miss_m / sigmas_m) * 1.1)
    rows = np.arange(len(miss_m))
    centre = (low + high) / 2.0
    step = (high - low) / 4.0
    for _ in range(2):
        scales = centre[:, None] + step[:, None] * np.arange(-2, 3)
        pc = pc_2d(_case(miss_m[:, None], sigmas_m * np.exp(scales)[..., None]), hbr_m)
        best = np.clip(pc.argmax(axis=1), 1, 3)
        centre = scales[rows, best]
        step = step / 2.5
    before, middle, after = (np.log(np.maximum(pc[rows, best + side], 1e-300)) for side in (-1, 0, 1))
    rise = (after - before) / 2.0
    bow = np.maximum(2.0 * middle - after - before, 1e-9)
    shift = np.clip(rise / bow, -1.0, 1.0)
    return np.asarray(middle + shift * (rise - bow * shift / 2.0))


def _lengths(outline: Array, rays: Array) -> Array:
    """How far along each ray the outline lies, interpolated in the axes that make the outline nearly a circle."""
    half_axes = np.array([outline[0, 0], outline[-1, 1]])
    known = outline / half_axes
    wanted = rays / half_axes
    wanted_rad = np.arctan2(wanted[:, 1], wanted[:, 0])
    known_rad = np.arctan2(known[:, 1], known[:, 0])
    return np.asarray(np.interp(wanted_rad, known_rad, norm(known)) / norm(wanted))


def _union(outlines: list[Array]) -> Array:
    """The corners, anticlockwise through all four quadrants, of the union of regions about the origin."""
    outlines = [outline for outline in outlines if len(outline)]
    if not outlines:
        return np.zeros((0, 2))
    rays = np.concatenate([_directions(_CORNERS) * [outline[0, 0], outline[-1, 1]] for outline in outlines])
    rays = rays[np.argsort(np.arctan2(rays[:, 1], rays[:, 0]))]
    quadrant = rays * np.max([_lengths(outline, rays) for outline in outlines], axis=0)[:, None]
    half = np.concatenate([quadrant, quadrant[::-1] * [-1.0, 1.0]])
    return np.concatenate([half, -half])


def _gaussian_mass(corners: Array, mean: Array, covariance: Array) -> float:
    """The exact probability of a polygon, as the triangles that its sides make with the mean (Owen 1956).

    The triangles' angles add up to a whole number of turns, so only their tails are summed, and small values survive.
    """
    sigmas, axes = ellipse(covariance)
    start = (corners - mean) @ axes.T / sigmas
    end = np.roll(start, -1, axis=0)
    sides = norm(end - start) > 1e-12 * norm(start)
    start = start[sides]
    end = end[sides]
    along = (end - start) / norm(end - start)[:, None]
    height = start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]
    height = np.where(np.abs(height) < 1e-100, 1e-100, height)
    first = dot(start, along) / height
    last = dot(end, along) / height
    turns = np.abs(np.round((np.arctan(last) - np.arctan(first)).sum() / (2.0 * np.pi)))
    tails = (owens_t(height, last) - owens_t(height, first)).sum() * np.sign(np.linalg.det(axes))
    return float(np.clip(turns - tails, 0.0, 1.0))
