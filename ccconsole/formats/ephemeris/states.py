"""States and covariances from a file's frames to the engine's, and whether they can be an orbit."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

import erfa
import numpy as np

from ccconsole.astro.arrays import Array, Mask, norm, transform
from ccconsole.astro.covariance import from_triangle
from ccconsole.astro.frames import EarthOrientation, both_blocks, rtn_axes, to_gcrf, vnc_axes
from ccconsole.astro.two_body import orbit_fault, propagate
from ccconsole.formats.cdm import covariances
from ccconsole.formats.ephemeris import time_systems
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection

TNW_FROM_VNC = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_LOCAL = {**dict.fromkeys(("RTN", "RSW", "RIC", "UVW", "QSW"), "RTN"), "TNW": "TNW", "VNC": "VNC", "VNB": "VNC"}
_LOCAL_SUFFIX = re.compile(r"_(?:INERTIAL|ROTATING)$")
_OF_DATE = ("TEME", "TOD", "MOD")
# The names that only ephemerides use, without separators. The others are those of a CDM.
_MORE_FRAMES = {
    **dict.fromkeys(("TOD", "TODEARTH", "TRUEOFDATE", "TETE"), "TOD"),
    **dict.fromkeys(("MOD", "MODEARTH", "MEANOFDATE"), "MOD"),
    **dict.fromkeys(("MEME2000", "MEMEJ2000", "MJ2000"), "EME2000"),
    **dict.fromkeys(("GCRF1", "GCRF2", "GCRF3"), "GCRF"),
    "TEMEOFDATE": "TEME",
}
_STATE_FRAMES = "EME2000, GCRF, ITRF, TEME, TOD or MOD"
_PERTURBATION_M_S2 = 0.05  # more than J2 at the ground
_DRIFT_M = 15.0
_JUMP_M = 100.0
_BREAK_M = 2e3
_LONGEST_CHECKED_RAD = 1.0


class TimedCovariance(NamedTuple):
    time_tai_s: float
    frame: str | None  # None for the frame of the states
    lower: tuple[float, ...]  # 6 terms for the position alone, else 21
    line: int


class ReferenceFrame:
    """The frame of a message's states. A frame of date with a REF_FRAME_EPOCH is fixed at that epoch."""

    def __init__(self, metadata: FieldSection) -> None:
        if metadata.word("CENTER_NAME") != "EARTH":
            raise metadata.error(metadata.require("CENTER_NAME"), "only orbits about the Earth are supported")
        self.name = state_frame(metadata, "REF_FRAME")
        self.time_system = time_systems.time_system(metadata)
        self._line = metadata.require("REF_FRAME").line
        self._frozen_s = None
        if self.name in _OF_DATE and metadata.find("REF_FRAME_EPOCH"):
            self._frozen_s = time_systems.posix_s(
                time_systems.field_tai_s(metadata, "REF_FRAME_EPOCH", self.time_system)
            )

    def matrix(self, time_s: float, name: str | None = None) -> Array:
        """To GCRF, from this frame or from another one that the message uses."""
        name = name or self.name
        epoch = datetime.fromtimestamp(self._frozen_s or time_s if name == self.name else time_s, UTC)
        if name in ("TOD", "MOD"):
            model = erfa.pnm80 if name == "TOD" else erfa.pmat76
            return both_blocks(model(2440587.5, (epoch.timestamp() + 69.184) / 86400).T)
        orientation = earth_orientation(epoch) if name == "ITRF" else EarthOrientation()
        if orientation is None:
            cause = f"the Earth's orientation on {epoch:%Y-%m-%d} is not in the installed table"
            raise FormatError(f"ITRF cannot be used: {cause}; upgrade astropy-iers-data, or use EME2000", self._line)
        return to_gcrf(name, epoch, orientation)

    def in_gcrf(self, times_s: Array, states: Array) -> Array:
        if self.name in ("GCRF", "EME2000"):
            return states @ self.matrix(0.0).T
        return np.array([self.matrix(time_s) @ state for time_s, state in zip(times_s.tolist(), states, strict=True)])

    def covariance_rtn(self, lower: tuple[float, ...], name: str | None, time_s: float, state: Array) -> Array:
        """`state` is in GCRF; with no `name` the covariance is in this frame."""
        matrix = from_triangle(lower)
        r_m = state[:3]
        v_m_s = state[3:]
        if name == "RTN":
            return matrix
        if name in ("TNW", "VNC"):
            inertial = both_blocks(vnc_axes(r_m, v_m_s).T @ (TNW_FROM_VNC.T if name == "TNW" else np.eye(3)))
        else:
            inertial = self.matrix(time_s, name)
        return transform(both_blocks(rtn_axes(r_m, v_m_s)) @ inertial, matrix)


def state_frame(section: FieldSection, key: str) -> str:
    stated = section.require(key)
    try:
        return _MORE_FRAMES.get(re.sub("[-_ ]", "", section.word(key))) or covariances.frame(section, key)
    except FormatError:
        raise section.error(stated, f"expected {_STATE_FRAMES}") from None


def any_frame(section: FieldSection, key: str) -> str:
    """The frame of a covariance or a burn: RTN, TNW, VNC, or one that states can have."""
    stated = section.require(key)
    try:
        return _LOCAL.get(_LOCAL_SUFFIX.sub("", section.word(key))) or state_frame(section, key)
    except FormatError:
        raise section.error(stated, f"expected RTN, TNW, {_STATE_FRAMES}") from None


def require_variances(lower: tuple[float, ...], line: int) -> None:
    if min(lower[at] for at in (0, 2, 5, 9, 14, 20) if at < len(lower)) < 0:
        raise FormatError("this covariance has a negative variance; expected its lower triangle, row by row", line)


def require_orbit(states: Array, lines: list[int]) -> None:
    """Each GCRF state (n, 6) on its own."""
    for state, line in zip(states.tolist(), lines, strict=True):
        if fault := orbit_fault(*state):
            raise FormatError(f"the satellite {fault}; expected an orbit, in km and km/s", line)


def require_motion(times_s: Array, states: Array, lines: list[int], notes: list[str]) -> bool:
    """Each state must follow from the one before it, apart from perturbations and a burn.

    A mistyped number shows as a departure and a return. A small jump, as between two ODs, is noted.
    Returns whether the positions keep drifting from where the velocities lead.
    """
    steps_s = np.diff(times_s)
    r_m = states[:, :3]
    v_m_s = states[:, 3:]
    rate = norm(v_m_s) / norm(r_m)
    angles = steps_s * np.maximum(rate[:-1], rate[1:])
    checked = angles < _LONGEST_CHECKED_RAD
    expected_r, expected_v = propagate(r_m[:-1], v_m_s[:-1], steps_s)
    off_v = v_m_s[1:] - expected_v
    off_r = r_m[1:] - expected_r - off_v * steps_s[:, None] / 2  # what a steady push does not explain
    pushed = checked & (norm(off_v) > 1.0 + _PERTURBATION_M_S2 * steps_s)
    slack_m = steps_s * norm(off_v) * (0.5 + angles**2) + 0.2 * _PERTURBATION_M_S2 * steps_s**2 * angles
    jumps_m = np.where(checked, norm(off_r) - slack_m, 0.0)
    jumped = jumps_m > _JUMP_M
    broken = jumps_m > _BREAK_M
    if steps_s[pushed].sum() > max(steps_s[checked].sum() / 2, 1800.0) or broken.sum() > max(checked.sum() / 2, 2):
        raise FormatError("these states do not move as an orbit does; check their frame, units and times", lines[0])
    sizes_m = np.r_[0.0, np.where(checked, norm(off_r), 0.0), 0.0]
    alone = jumped & (sizes_m[1:-1] > 2 * np.maximum(sizes_m[:-2], sizes_m[2:]))
    inner = _returns(jumped, off_r) | _returns(pushed, off_v) | (jumped[:-1] & jumped[1:] & broken[:-1])
    for wrong in (np.r_[alone[0], inner, alone[-1]], np.r_[False, broken]):
        if wrong.any():
            cause = "this state does not fit the ones beside it; a number or its time is wrong"
            raise FormatError(cause, lines[int(np.argmax(wrong))])
    if jumped.any():
        first = lines[int(np.argmax(jumped)) + 1]
        worst_m = norm(off_r[jumped]).max()
        notes.append(
            f"from line {first}, {jumped.sum()} positions lie up to {worst_m:.0f} m from where the velocity leads"
        )
    return bool((jumps_m > _DRIFT_M).sum() >= 8)


def _returns(departs: Mask, offsets: Array) -> Mask:
    """For each inner state: whether the step after it undoes what the step before it did."""
    return departs[:-1] & departs[1:] & (norm(offsets[:-1] + offsets[1:]) < norm(offsets[:-1] - offsets[1:]))
