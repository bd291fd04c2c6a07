"""The constraints that rule a burn out, and the duration and propellant of a burn."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.config.maneuver import AXES
from ccconsole.config.spacecraft import Spacecraft

STANDARD_GRAVITY_M_S2 = 9.80665
IMPULSE_REVOLUTIONS = 0.05  # a longer burn is spread over more than 18 degrees of orbit
_SLACK = 1e-9  # a dv that was typed as the limit itself is within it


class Constraint(Enum):
    NOT_MANEUVERABLE = auto()
    PAST = auto()
    COMMAND_LEAD = auto()
    BLACKOUT = auto()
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


def half_length_s(spacecraft: Spacecraft, size_m_s: Array) -> Array:
    """The time from ignition to the epoch, which is the middle of the burn. Zero where the length is not known."""
    whole_s = length_s(spacecraft, size_m_s)
    return np.zeros(np.shape(size_m_s)) if whole_s is None else whole_s / 2


def blackouts(spacecraft: Spacecraft, epoch_s: Array, size_m_s: Array) -> dict[Violation, Mask]:
    """For each reason, the burns of which any part falls in such a window."""
    half_s = half_length_s(spacecraft, size_m_s)
    found: dict[Violation, Mask] = {}
    for window in spacecraft.blackouts:
        since_s = epoch_s + half_s - window.start.timestamp()
        if window.every_s:
            since_s = np.where(since_s > 0, since_s % window.every_s, since_s)
        inside = (since_s > 0) & (since_s < (window.end - window.start).total_seconds() + 2 * half_s)
        text = f"in a blackout ({window.reason})" if window.reason else "in a blackout"
        violation = Violation(Constraint.BLACKOUT, text)
        found[violation] = found.get(violation, False) | inside
    return found


def violations(spacecraft: Spacecraft, epoch_s: Array, dv_m_s: Array, now_s: float) -> dict[Violation, Mask]:
    """Each reason that rules out some of these burns, and which. A burn of zero needs no engine."""
    size = norm(dv_m_s)
    ignition_s = epoch_s - half_length_s(spacecraft, size)
    barred = [place for place, axis in enumerate(AXES) if axis not in spacecraft.axes]
    least_m_s = spacecraft.min_dv_m_s
    greatest_m_s = spacecraft.max_dv_m_s or np.inf
    too_soon = (epoch_s >= now_s) & (ignition_s < now_s + spacecraft.command_lead_s)
    off_axis = np.any(dv_m_s[..., barred] != 0, axis=-1)
    too_small = size < least_m_s * (1 - _SLACK)
    too_large = size > greatest_m_s * (1 + _SLACK)
    found = {
        Violation(Constraint.NOT_MANEUVERABLE, "the satellite cannot maneuver"): np.array(not spacecraft.maneuverable),
        Violation(Constraint.PAST, "already past"): epoch_s < now_s,
        Violation(Constraint.COMMAND_LEAD, "inside the command lead time"): too_soon,
        **blackouts(spacecraft, epoch_s, size),
        Violation(Constraint.AXES, f"only {', '.join(spacecraft.axes)} may be used"): off_axis,
        Violation(Constraint.LEAST_DV, f"under the least dv of {least_m_s:g} m/s"): too_small,
        Violation(Constraint.GREATEST_DV, f"over the greatest dv of {greatest_m_s:g} m/s"): too_large,
    }
    shape = np.broadcast_shapes(np.shape(epoch_s), size.shape)
    masks = {violation: np.broadcast_to(mask & (size > 0), shape) for violation, mask in found.items()}
    return {violation: mask for violation, mask in masks.items() if mask.any()}
