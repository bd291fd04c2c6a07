"""Orbits as CCSDS 502.0 messages in KVN: the OPM (a state and its burns) and the OEM (an ephemeris).

Times of states are POSIX seconds and are written as UTC. A ValueError says what no message could hold.
"""

import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import BallisticProperties
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.formats.text import clean
from ccconsole.formats.values import iso

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_INERTIAL = ("GCRF", "EME2000")
_LONGEST_TEXT = 220  # the standard allows lines of 254 characters


@dataclass(frozen=True, slots=True)
class OrbitHeader:
    """The object, the originator and the creation time of an OPM or an OEM."""

    object_name: str
    object_id: str  # the international designator, else the catalogue number
    created: datetime
    originator: str = "CCCONSOLE"
    comments: Sequence[str] = ()
    frame: str = "GCRF"  # of the states as they are handed in: GCRF or EME2000


class OemSegment(NamedTuple):
    """An OEM's segment. Readers never interpolate from one into the next, so a burn ends one and starts another."""

    times_s: Array
    r_m: Array
    v_m_s: Array
    covariances_rtn: Sequence[tuple[float, Array]] = ()  # each a time and a 6x6 in SI


def arcs_of(ephemeris: Ephemeris) -> list[OemSegment]:
    """Each segment's own states and covariances, from its start to its end."""
    arcs = []
    for segment in ephemeris.segments:
        start_s = segment.start_s
        end_s = segment.end_s
        if end_s - start_s <= 1e-5:
            continue
        inner_s = segment.times_s[(segment.times_s > start_s + 1e-5) & (segment.times_s < end_s - 1e-5)]
        times_s = np.concatenate([[start_s], inner_s, [end_s]])
        covariances = zip(segment.covariance_times_s.tolist(), segment.covariances_rtn, strict=True)
        inside = [(time_s, matrix) for time_s, matrix in covariances if start_s <= time_s <= end_s]
        arcs.append(OemSegment(times_s, *segment.states(times_s), inside))
    return arcs


def opm_text(
    heading: OrbitHeader,
    epoch_s: float,
    r_m: ArrayLike,
    v_m_s: ArrayLike,
    firings: Sequence[Firing] = (),
    spacecraft: BallisticProperties | None = None,
    assumed: str = "",
) -> str:
    """A state and its burns, one block for each firing. `assumed` says which of the spacecraft's values are guesses.

    Burns need the mass (3.2.4.9). Only the schema of version 3.0 allows a change of mass of zero.
    """
    if firings and spacecraft is None:
        raise ValueError("an OPM with burns needs the mass")
    version = "2.0" if all(firing.propellant_kg for firing in firings) else "3.0"
    lines = [*_header("OPM", heading, version), "", *_metadata(heading), "", _pair("EPOCH", _time(epoch_s))]
    for key, value in zip(STATE_KEYS, _finite(np.concatenate([r_m, v_m_s]), "the state") / 1000, strict=True):
        lines.append(_pair(key, f"{value:.12f} [km/s]" if "DOT" in key else f"{value:.9f} [km]"))
    if spacecraft:
        lines += ["", *_comment(assumed), *_spacecraft(spacecraft)]
    for firing in sorted(firings, key=lambda firing: firing.start_s):
        lines += ["", *_maneuver(firing)]
    return "\n".join(lines) + "\n"


def oem_text(heading: OrbitHeader, arcs: Sequence[OemSegment]) -> str:
    """An ephemeris of one segment for each arc. An arc may start at the time when the one before it ends."""
    if not arcs:
        raise ValueError("an OEM needs at least one segment")
    lines = list(_header("OEM", heading))
    end_s = -np.inf
    for arc in arcs:
        times_s = _finite(arc.times_s, "the times")
        if not len(times_s) or times_s[0] < end_s or np.any(np.diff(times_s) < 1e-6):
            raise ValueError("every segment needs states, and times must increase")
        end_s = times_s[-1]
        lines += ["", "META_START", *_metadata(heading)]
        lines += [_pair("START_TIME", _time(times_s[0])), _pair("STOP_TIME", _time(end_s))]
        if len(times_s) > 1:
            lines += [_pair("INTERPOLATION", "LAGRANGE"), _pair("INTERPOLATION_DEGREE", str(min(len(times_s) - 1, 7)))]
        lines += ["META_STOP", ""]
        states = _finite(np.hstack([arc.r_m, arc.v_m_s]), "the states") / 1000
        for time_s, state in zip(times_s.tolist(), states.tolist(), strict=True):
            lines.append("{} {:.9f} {:.9f} {:.9f} {:.12f} {:.12f} {:.12f}".format(_time(time_s), *state))
        if arc.covariances_rtn:
            lines += ["", "COVARIANCE_START", *_covariances(arc), "COVARIANCE_STOP"]
    return "\n".join(lines) + "\n"


def _header(kind: str, heading: OrbitHeader, version: str = "2.0") -> Iterator[str]:
    yield _pair(f"CCSDS_{kind}_VERS", version)
    for comment in heading.comments:
        yield from _comment(comment)
    yield _pair("CREATION_DATE", _time(heading.created.timestamp()))
    yield _pair("ORIGINATOR", _name(heading.originator))


def _metadata(heading: OrbitHeader) -> Iterator[str]:
    if heading.frame not in _INERTIAL:
        raise ValueError(f"states must be in {' or '.join(_INERTIAL)}")
    yield _pair("OBJECT_NAME", _name(heading.object_name))
    yield _pair("OBJECT_ID", _name(heading.object_id))
    yield _pair("CENTER_NAME", "EARTH")
    yield _pair("REF_FRAME", heading.frame)
    yield _pair("TIME_SYSTEM", "UTC")


def _spacecraft(spacecraft: BallisticProperties) -> Iterator[str]:
    yield _pair("MASS", f"{spacecraft.mass_kg:.6f} [kg]")
    yield _pair("SOLAR_RAD_AREA", f"{spacecraft.radiation_area_m2:.6f} [m**2]")
    yield _pair("SOLAR_RAD_COEFF", f"{spacecraft.radiation_coefficient:.6f}")
    yield _pair("DRAG_AREA", f"{spacecraft.drag_area_m2:.6f} [m**2]")
    yield _pair("DRAG_COEFF", f"{spacecraft.drag_coefficient:.6f}")


def _maneuver(firing: Firing) -> Iterator[str]:
    frame: str = firing.frame
    dv = _finite(firing.dv_m_s, "the dv") / 1000
    if frame == "VNC":  # TNW's second axis points inward, against C, and its third is the orbit normal
        frame = "TNW"
        dv = np.array([dv[0], -dv[2], dv[1]])
    elif frame != "RTN":
        raise ValueError("a burn's frame must be RTN or VNC")
    if firing.air:
        yield from _comment("No thrust: this is the change of drag in another attitude. It follows the air's density")
    elif not firing.propellant_kg:
        yield from _comment("The change of mass is not known and is given as zero")
    if not firing.is_impulse and not firing.air:
        yield from _comment(f"Steady thrust, fixed in the {frame} frame, which turns with the orbit")
    yield _pair("MAN_EPOCH_IGNITION", _time(firing.start_s))
    yield _pair("MAN_DURATION", f"{firing.duration_s:.6f} [s]")
    yield _pair("MAN_DELTA_MASS", f"{0.0 - firing.propellant_kg:.9e} [kg]")
    yield _pair("MAN_REF_FRAME", frame)
    for number, value in enumerate(dv, 1):
        yield _pair(f"MAN_DV_{number}", f"{value + 0.0:.12f} [km/s]")


def _covariances(arc: OemSegment) -> Iterator[str]:
    for time_s, matrix in sorted(arc.covariances_rtn, key=lambda timed: timed[0]):
        if np.shape(matrix) != (6, 6) or not arc.times_s[0] <= time_s <= arc.times_s[-1]:
            raise ValueError("a covariance must be 6x6, at a time within its segment")
        yield _pair("EPOCH", _time(time_s))
        yield _pair("COV_REF_FRAME", "RTN")
        for count, row in enumerate(_finite(matrix, "the covariance") / 1e6, 1):
            yield " ".join(f"{value:.15e}" for value in row[:count])


def _pair(key: str, value: str) -> str:
    return f"{key:<20} = {value}"


def _time(time_s: float) -> str:
    return iso(datetime.fromtimestamp(time_s, UTC)).removesuffix("Z")


def _finite(values: ArrayLike, what: str) -> Array:
    array = np.asarray(values, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError(f"{what} must be finite")
    return array


def _ascii(text: str) -> str:
    """One line of printable ASCII, as the standard demands. Accents go, and any other character is escaped."""
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", clean(text)) if not unicodedata.combining(sign))
    return " ".join(letters.encode("ascii", "backslashreplace").decode().split())


def _name(text: str) -> str:
    """Readers take square brackets for a unit, and some split a line at every equals sign."""
    return _ascii(text).translate(str.maketrans("[]=", "()-"))[:_LONGEST_TEXT] or "UNKNOWN"


def _comment(text: str) -> list[str]:
    return [f"COMMENT {line}" for line in textwrap.wrap(_ascii(text), _LONGEST_TEXT)]
