"""The constraints that rule a burn out, and the duration and propellant of a burn."""

from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.burn import Burn
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError

LONGEST_LEAD_S = 30 * 86400.0
STANDARD_GRAVITY_M_S2 = 9.80665
IMPULSE_REVOLUTIONS = 0.05  # a longer burn is spread over more than 18 degrees of orbit, and is unlike an impulse
_SLACK = 1e-3  # of a length: one that was typed to four figures is enough


class Constraint(Enum):
    NOT_MANEUVERABLE = auto()
    PAST = auto()
    COMMAND_LEAD = auto()
    AFTER_TCA = auto()
    BLACKOUT = auto()
    ECLIPSE = auto()
    OTHER_BURN = auto()
    LONGEST_FIRING = auto()
    THRUST = auto()
    ATTITUDE = auto()
    AXES = auto()
    LEAST_DV = auto()
    GREATEST_DV = auto()


class Violation(NamedTuple):
    """One reason that a burn is ruled out. Code decides by `constraint`; `text` is only for the operator."""

    constraint: Constraint
    text: str


def propellant_kg(spacecraft: Spacecraft, size_m_s: Array) -> Array | None:
    """By the rocket equation; None without the mass and the Isp."""
    if spacecraft.mass_kg is None or spacecraft.isp_s is None:
        return None
    return np.asarray(-spacecraft.mass_kg * np.expm1(-size_m_s / (spacecraft.isp_s * STANDARD_GRAVITY_M_S2)))


def length_s(spacecraft: Spacecraft, size_m_s: Array) -> Array | None:
    """None without the mass and the thrust. Without the Isp, the mass is taken as constant."""
    if spacecraft.mass_kg is None or spacecraft.thrust_n is None:
        return None
    used_kg = propellant_kg(spacecraft, size_m_s)
    if used_kg is None or spacecraft.isp_s is None:
        return spacecraft.mass_kg * size_m_s / spacecraft.thrust_n
    return used_kg * spacecraft.isp_s * STANDARD_GRAVITY_M_S2 / spacecraft.thrust_n


def with_length(spacecraft: Spacecraft, burn: Burn) -> Burn:
    """A burn with no duration of its own gets the length that the thrust gives, if that is known."""
    return replace(burn, duration_s=burn.duration_s or float(length_s(spacecraft, np.array(burn.size_m_s)) or 0.0))


def is_too_weak(spacecraft: Spacecraft, size_m_s: Array, thrust_s: Array) -> Mask:
    """Where the thruster needs more time. More time than it needs is no fault: it is throttled, or pulsed."""
    needed_s = length_s(spacecraft, size_m_s)
    return np.zeros(np.shape(size_m_s), bool) if needed_s is None else needed_s > thrust_s * (1 + _SLACK)


def require_thrust(spacecraft: Spacecraft, burn: Burn) -> None:
    size_m_s = np.array(burn.size_m_s)
    if burn.air is None and is_too_weak(spacecraft, size_m_s, np.array(burn.thrust_s)):
        raise PlanningError(
            f"{burn.size_m_s:g} m/s takes {length_s(spacecraft, size_m_s):.5g} s with thrust_n = "
            f"{spacecraft.thrust_n:g} and mass_kg = {spacecraft.mass_kg:g}, so it cannot be made in "
            f"{burn.thrust_s:g} s; give a longer duration or none, or a smaller delta-v"
        )


def blackouts_s(spacecraft: Spacecraft, start_s: float, end_s: float) -> dict[Violation, Array]:
    """For each reason, the POSIX starts and ends (n, 2) of its windows. Those that repeat cover these times."""
    found: dict[Violation, Array] = {}
    for window in spacecraft.blackouts:
        windows_s = np.array([[window.start.timestamp(), window.end.timestamp()]])
        if every_s := window.every_s:
            first = max((start_s - windows_s[0, 1]) // every_s, 0)
            windows_s = windows_s + every_s * np.arange(first, (end_s - windows_s[0, 0]) // every_s + 1)[:, None]
        text = f"in a blackout ({window.reason})" if window.reason else "in a blackout"
        violation = Violation(Constraint.BLACKOUT, text)
        found[violation] = np.concatenate([found.get(violation, windows_s[:0]), windows_s])
    return found
