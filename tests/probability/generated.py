"""Seeded encounters of every kind: slow to head-on, low orbit to geostationary, eccentric, with long covariances."""

from typing import NamedTuple

import numpy as np

from ccconsole.probability.encounter import Body, Encounter

MU = 3.986004418e14
KINDS = ("crossing", "head-on", "slow", "overtaking", "long", "eccentric", "geostationary", "far", "uncorrelated")


class Case(NamedTuple):
    encounter: Encounter
    hbr_m: float


def orbit_covariance(rng, r_m, v_m_s, along_m, other_m):
    """Like a fitted orbit's: an error of timing, and small errors of shape and plane of about `other_m`."""
    radius, speed = np.linalg.norm(r_m), np.linalg.norm(v_m_s)
    radial = r_m @ v_m_s / radius
    timing = np.array([radial, np.sqrt(speed**2 - radial**2), 0, -MU / radius**2, 0, 0]) * along_m / speed
    rest = rng.normal(size=(6, 8)) / np.sqrt(8) * other_m * 10 ** rng.uniform(-0.4, 0.3, (6, 1))
    rest[3:] *= speed / radius
    timing += rest[:, 0] * rng.uniform(0, 2)
    return np.outer(timing, timing) + rest @ rest.T


def generated(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])

    def between(low, high, size=None):
        return np.exp(rng.uniform(np.log(low), np.log(high), size))

    radius = 42_164e3 if kind == "geostationary" else between(6.8e6, 2.7e7 if rng.random() < 0.2 else 7.8e6)
    circular = np.sqrt(MU / radius)
    angle = rng.choice([-1, 1]) * {
        "head-on": np.pi - between(1e-3, 0.3),
        "slow": between(1e-6, 1e-2),
        "overtaking": between(5e-3, 0.3),
        "geostationary": between(1e-5, 0.3),
        "uncorrelated": between(1e-5, 3.0),
    }.get(kind, rng.uniform(0.2, 3.0))
    wobble = min(abs(angle) * between(0.05, 2.0), 0.01)
    v1 = circular * np.array([rng.normal() * 1e-3, 1 + rng.normal() * 1e-3, 0.0])
    v2 = np.array([v1[0], v1[1] * np.cos(angle), v1[1] * np.sin(angle)]) + circular * wobble * rng.normal(size=3)
    if kind == "eccentric":
        v2 = v2 * rng.uniform(1.03, 1.28) + [circular * rng.uniform(-0.2, 0.2), 0, 0]
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    r_m, v1, v2 = turn[:, 0] * radius, turn @ v1, turn @ v2
    longest = 3e5 if kind in ("long", "head-on", "eccentric") else 2e4
    first = orbit_covariance(rng, r_m, v1, between(20, longest / 10), between(2, 60))
    second = orbit_covariance(rng, r_m, v2, between(1e4 if kind == "long" else 100, longest), between(5, 300))
    if kind == "uncorrelated":
        first, second = (np.diag([*between(3, 500, 3), *between(1e-3, 3, 3)]) ** 2 for _ in range(2))
    centred = Encounter(Body(r_m, v1, first), Body(r_m, v2, second))
    if kind == "far":
        offset = turn @ (rng.normal(size=3) * [700.0, 8e3, 8e3])
    else:
        offset = np.linalg.cholesky(centred.covariance_m2) @ rng.normal(size=3) * between(0.3, 5.0)
    offset -= centred.direction * (offset @ centred.direction)
    return Case(Encounter(centred.primary, Body(r_m + offset, v2, second)), float(between(2, 40)))


def stacked(encounters):
    """One encounter with a leading axis."""

    def side(bodies):
        return Body(*(np.stack([getattr(b, name) for b in bodies]) for name in ("r_m", "v_m_s", "covariance_rtn")))

    return Encounter(side([e.primary for e in encounters]), side([e.secondary for e in encounters]))
