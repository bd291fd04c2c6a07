"""True orbits and their risk, worked out with no code of the product. Times are seconds after START."""

import math
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
from scipy.integrate import ode

START = datetime(2026, 3, 12, tzinfo=UTC)
HOUR = 3600.0
DAY = 24 * HOUR
MU = 3.986004418e14
EARTH_RADIUS_M = 6378137.0
J2 = {"two-body": 0.0, "j2": 1.08262668e-3}
HBR_M = 10.0
RED_PC = 1e-4
AMBER_PC = 1e-5


def moment(time_s):
    return START + timedelta(seconds=round(time_s, 3))


def stamp(time_s):
    return moment(time_s).replace(tzinfo=None).isoformat(timespec="milliseconds")


def seconds(text):
    return (datetime.fromisoformat(text).replace(tzinfo=UTC) - START).total_seconds()


class Impulse(NamedTuple):
    epoch_s: float
    dv_m_s: tuple[float, float, float]  # V, N, C

    def scaled(self, share):
        return Impulse(self.epoch_s, tuple(share * part for part in self.dv_m_s))


def along(epoch_s, dv_m_s):
    return Impulse(epoch_s, (dv_m_s, 0.0, 0.0))


def _rates(j2):
    oblateness = 1.5 * j2 * EARTH_RADIUS_M**2

    def rates(_, state):
        x, y, z, vx, vy, vz = state.tolist()
        square = x * x + y * y + z * z
        central = -MU / (square * math.sqrt(square))
        bulge = central * oblateness / square
        level = central + bulge * (1 - 5 * z * z / square)
        return [vx, vy, vz, level * x, level * y, (level + 2 * bulge) * z]

    return rates


_INTEGRATORS = {
    dynamics: ode(_rates(j2)).set_integrator("dop853", rtol=1e-11, atol=1e-7, nsteps=10**7, first_step=0.0)
    for dynamics, j2 in J2.items()
}


def propagated(state, dt_s, dynamics):
    if abs(dt_s) < 1e-6:
        return state
    integrator = _INTEGRATORS[dynamics].set_initial_value(state, 0.0)
    result = integrator.integrate(dt_s).copy()
    assert integrator.successful()
    return result


def unit(vector):
    return vector / math.sqrt(vector @ vector)


def cross(a, b):
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def rtn_axes(state):
    """As rows."""
    radial = unit(state[:3])
    normal = unit(cross(state[:3], state[3:]))
    return np.array([radial, cross(normal, radial), normal])


def kicked(state, dv_m_s):
    forward = unit(state[3:])
    normal = unit(cross(state[:3], state[3:]))
    change = np.array(dv_m_s) @ np.array([forward, normal, cross(forward, normal)])
    return np.concatenate([state[:3], state[3:] + change])


class Orbit:
    """An object that passes through a state if it makes no burn."""

    def __init__(self, time_s, state, dynamics):
        self.dynamics = dynamics
        self._known = {(): {time_s: state}}

    def state(self, time_s, burns=()):
        before = tuple(sorted(burn for burn in burns if burn.epoch_s < time_s and any(burn.dv_m_s)))
        if before not in self._known:
            last = before[-1]
            self._known[before] = {last.epoch_s: kicked(self.state(last.epoch_s, before[:-1]), last.dv_m_s)}
        known = self._known[before]
        if time_s not in known:
            nearest_s = min(known, key=lambda known_s: abs(known_s - time_s))
            known[time_s] = propagated(known[nearest_s], time_s - nearest_s, self.dynamics)
        return known[time_s]


def random_orbit(generator, dynamics, time_s=0.0):
    radius_m = EARTH_RADIUS_M + generator.uniform(450e3, 1200e3)
    inclination = math.radians(generator.uniform(20, 105))
    node = generator.uniform(0, math.tau)
    latitude_argument = generator.uniform(0, math.tau)
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    ahead = math.cos(inclination) * cross((0, 0, 1), to_node) + np.array([0, 0, math.sin(inclination)])
    radial = math.cos(latitude_argument) * to_node + math.sin(latitude_argument) * ahead
    forward = math.cos(latitude_argument) * ahead - math.sin(latitude_argument) * to_node
    speed_m_s = math.sqrt(MU / radius_m) * generator.uniform(0.999, 1.002)
    return Orbit(time_s, np.concatenate([radius_m * radial, speed_m_s * forward]), dynamics)


def crossing(state, generator):
    """The state of another object, which passes within about 100 m of this one."""
    radial, forward, normal = rtn_axes(state)
    angle = math.radians(generator.choice((-1, 1)) * generator.uniform(30, 130))
    velocity = math.sqrt(MU / np.linalg.norm(state[:3])) * (math.cos(angle) * forward + math.sin(angle) * normal)
    sideways = unit(cross(radial, velocity - state[3:]))
    miss = generator.uniform(-8, 8) * radial + generator.uniform(-100, 100) * sideways
    return np.concatenate([state[:3] + miss, velocity])


def closest_approach(first, second, dynamics):
    """The time from these states to it, in whole milliseconds, and the states then."""
    relative = second - first
    dt_s = round(-float(relative[:3] @ relative[3:] / (relative[3:] @ relative[3:])), 3)
    return dt_s, propagated(first, dt_s, dynamics), propagated(second, dt_s, dynamics)


_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_RADII_M = HBR_M * (_NODES + 1) / 2
_ANGLES = np.linspace(0, math.tau, 24, endpoint=False)
_DISC_M = (_RADII_M[:, None, None] * np.stack([np.cos(_ANGLES), np.sin(_ANGLES)], axis=-1)).reshape(-1, 2)
_AREAS_M2 = np.repeat(_WEIGHTS * HBR_M / 2 * _RADII_M * math.tau / len(_ANGLES), len(_ANGLES))


class Risk(NamedTuple):
    pc: float
    miss_m: float


def risk(states, sigmas_m, dynamics):
    """The 2D Pc, by quadrature over the disc. Each object has a state near TCA, and sigmas along R, T and N."""
    _, *states = closest_approach(*states, dynamics)
    relative = states[1] - states[0]
    sideways = unit(cross(states[0][:3], relative[3:]))
    plane = np.array([sideways, cross(unit(relative[3:]), sideways)])
    roots = [plane @ rtn_axes(state).T * sigmas for state, sigmas in zip(states, sigmas_m, strict=True)]
    covariance = sum(root @ root.T for root in roots)
    miss = plane @ relative[:3]
    offsets = _DISC_M - miss
    squares = ((offsets @ np.linalg.inv(covariance)) * offsets).sum(axis=1)
    pc = _AREAS_M2 @ np.exp(-squares / 2) / (math.tau * math.sqrt(np.linalg.det(covariance)))
    return Risk(float(pc), float(np.linalg.norm(miss)))


def level_of(pc):
    return "red" if pc >= RED_PC else "amber" if pc >= AMBER_PC else "green"
