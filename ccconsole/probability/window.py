"""The stretch of time that belongs to an encounter, and the close approaches within it."""

from collections.abc import Sequence

import numpy as np

from ccconsole.astro.arrays import Array, Mask, dot, norm
from ccconsole.astro.two_body import MU_M3_S2, apsides_m, period_s, propagate
from ccconsole.probability.encounter import Body, Encounter

_SLOW_FRACTION = 0.01
_BRIEF_TURNS = 0.03  # over which relative motion is nearly straight


def is_slow(encounter: Encounter) -> Mask:
    """Whether the relative speed is under 1 % of the primary's, so that the pair stays together for a revolution."""
    return np.asarray(encounter.speed_m_s < _SLOW_FRACTION * norm(encounter.primary.v_m_s))


def shorter_period_s(encounter: Encounter) -> Array:
    return np.minimum(*(period_s(body.r_m, body.v_m_s) for body in (encounter.primary, encounter.secondary)))


def half_window_s(encounter: Encounter, span_s: float | None) -> Array:
    """How far either side of TCA collisions count: `span_s`, or else half of the shorter period.

    A fast pair gets a quarter: its meeting at the opposite node, half a period away, is another event.
    """
    default = shorter_period_s(encounter) * np.where(is_slow(encounter), 0.5, 0.25)
    return default if span_s is None else np.full(default.shape, span_s)


def turn_s(encounter: Encounter) -> Array:
    """The period of a circular orbit at the higher perigee: the shortest time scale wherever the two can meet."""
    perigee = np.maximum(*(apsides_m(body.r_m, body.v_m_s)[0] for body in (encounter.primary, encounter.secondary)))
    return np.asarray(2.0 * np.pi * np.sqrt(np.maximum(perigee, 6e6) ** 3 / MU_M3_S2))


def can_meet_again(encounter: Encounter, half_s: Array) -> Mask:
    """Whether the window can hold a second pass. Orbits that part take at least half a turn to come back together."""
    return np.asarray(half_s > 0.4 * turn_s(encounter))


def within_reach_s(encounter: Encounter, half_s: Array, hbr_m: float, sigmas: float) -> Array:
    """The half window, cut down for a brief pass to the times at which errors of `sigmas` can close the distance."""
    variances = np.abs(np.einsum("...ii->...i", encounter.primary.covariance_rtn + encounter.secondary.covariance_rtn))
    position_m, velocity_m_s = (sigmas * np.sqrt(part.sum(axis=-1)) for part in np.split(variances, 2, axis=-1))
    reach_s = 1.5 * (norm(encounter.offset_m) + position_m + hbr_m) / encounter.speed_m_s
    brief = (reach_s < _BRIEF_TURNS * turn_s(encounter)) & (velocity_m_s < 0.25 * encounter.speed_m_s)
    return np.where(brief & ~can_meet_again(encounter, half_s), np.minimum(reach_s, half_s), half_s)


def separation(r_m: Array, v_m_s: Array, time_s: Array) -> tuple[Array, Array]:
    """The relative position and velocity at `time_s` (...) of pairs of states (..., 2, 3)."""
    r, v = propagate(r_m, v_m_s, time_s[..., None])
    return r[..., 1, :] - r[..., 0, :], v[..., 1, :] - v[..., 0, :]


def approaches(r_m: Array, v_m_s: Array, grid_s: Array, within_m: float) -> tuple[Array, Array, Array]:
    """The least distance on `grid_s` (pairs, times), and each minimum between its times that may be `within_m`.

    States are (pairs, 2, 3). Returns the distance by pair, the time of the minimum by pair and cell (NaN where
    there is none), and the distance there (infinite where there is none).
    """
    offset, velocity = separation(r_m[:, None], v_m_s[:, None], grid_s)
    closing = dot(offset, velocity)
    distance = norm(offset)
    speed = norm(velocity)
    travel = 1.5 * np.maximum(speed[:, :-1], speed[:, 1:]) * np.diff(grid_s)
    possible = distance[:, :-1] + distance[:, 1:] - travel < 2.0 * within_m
    pair, cell = np.nonzero((closing[:, :-1] < 0) & (closing[:, 1:] >= 0) & possible)
    times = np.full(travel.shape, np.nan)
    misses = np.full(travel.shape, np.inf)
    last = grid_s[pair, cell]
    before = closing[pair, cell]
    low = last
    high = grid_s[pair, cell + 1]
    now = low + (high - low) * before / (before - closing[pair, cell + 1])
    for _ in range(30):
        if not len(pair):
            break
        offset, velocity = separation(r_m[pair], v_m_s[pair], now)
        value = dot(offset, velocity)
        times[pair, cell] = now
        misses[pair, cell] = norm(offset)
        low = np.where(value < 0, now, low)
        high = np.where(value < 0, high, now)
        secant = now - value * (now - last) / np.where(value == before, np.inf, value - before)
        following = np.where((secant >= low) & (secant <= high), secant, (low + high) / 2.0)
        going = np.abs(following - now) * norm(velocity) > 1e-3 * misses[pair, cell] + 1e-5
        pair = pair[going]
        cell = cell[going]
        last = now[going]
        before = value[going]
        low = low[going]
        high = high[going]
        now = following[going]
    return distance.min(axis=1), times, misses


def flattened(encounter: Encounter) -> tuple[Encounter, tuple[int, ...]]:
    """The encounter with one leading axis on every field, and the shape that it had."""
    bodies = (encounter.primary, encounter.secondary)
    shapes: list[tuple[int, ...]] = []
    for body in bodies:
        shapes += [body.r_m.shape[:-1], body.v_m_s.shape[:-1], body.covariance_rtn.shape[:-2]]
    shape = np.broadcast_shapes(*shapes)

    def flat(values: Array, *tail: int) -> Array:
        return (values if values.shape == shape + tail else np.broadcast_to(values, shape + tail)).reshape(-1, *tail)

    primary, secondary = (
        Body(flat(body.r_m, 3), flat(body.v_m_s, 3), flat(body.covariance_rtn, 6, 6)) for body in bodies
    )
    shared_rtn = None if encounter.shared_rtn is None else flat(encounter.shared_rtn, 2, 6)
    return Encounter(primary, secondary, shared_rtn), shape


def joined(batches: Sequence[Encounter]) -> Encounter:
    """The cases of several flat batches, one batch after the other."""
    if len(batches) == 1:
        return batches[0]

    def join(bodies: list[Body]) -> Body:
        return Body(
            np.concatenate([body.r_m for body in bodies]),
            np.concatenate([body.v_m_s for body in bodies]),
            np.concatenate([body.covariance_rtn for body in bodies]),
        )

    shared = [
        np.zeros((len(batch.primary.r_m), 2, 6)) if batch.shared_rtn is None else batch.shared_rtn for batch in batches
    ]
    return Encounter(
        join([batch.primary for batch in batches]),
        join([batch.secondary for batch in batches]),
        np.concatenate(shared) if any(batch.shared_rtn is not None for batch in batches) else None,
    )


def together(encounter: Encounter) -> Body:
    """Both objects of a flat batch as one body, with primary and secondary along the second axis."""
    primary = encounter.primary
    secondary = encounter.secondary
    return Body(
        np.stack([primary.r_m, secondary.r_m], axis=1),
        np.stack([primary.v_m_s, secondary.v_m_s], axis=1),
        np.stack([primary.covariance_rtn, secondary.covariance_rtn], axis=1),
    )


def is_sound(encounter: Encounter) -> Mask:
    """Whether both orbits are bound and not radial, and both position covariances finite."""
    sound = np.ones((), dtype=bool)
    for body in (encounter.primary, encounter.secondary):
        perigee, apogee = apsides_m(body.r_m, body.v_m_s)
        sound = sound & (perigee > 1e-3 * apogee) & (apogee > 0)
        sound = sound & (np.abs(body.covariance_rtn[..., :3, :3]) < 1e30).all(axis=(-2, -1))
    return sound
