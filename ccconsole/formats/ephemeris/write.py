"""Orbits as CCSDS 502.0 messages in KVN: the OPM (a state and its burns) and the OEM (an ephemeris).

Times of states are POSIX seconds and are written as UTC. A ValueError says what no message could hold.
"""

import math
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
_MOST_PLACES = 30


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
    lines = [*header_lines("OPM", heading, version), "", *_metadata(heading), "", *state_lines(epoch_s, r_m, v_m_s)]
    if spacecraft:
        lines += ["", *comment_lines(assumed), *spacecraft_lines(spacecraft)]
    for firing in sorted(firings, key=lambda firing: firing.start_s):
        lines += ["", *maneuver_lines(firing)]
    return "\n".join(lines) + "\n"


def oem_text(heading: OrbitHeader, arcs: Sequence[OemSegment], exponents: bool = True) -> str:
    """An ephemeris of one segment for each arc. An arc may start at the time when the one before it ends.

    Without `exponents` the covariances are in decimal notation, as the Space Force demands.
    """
    if not arcs:
        raise ValueError("an OEM needs at least one segment")
    lines = list(header_lines("OEM", heading))
    end_s = -np.inf
    for arc in arcs:
        times_s = finite(arc.times_s, "the times")
        if not len(times_s) or times_s[0] < end_s or np.any(np.diff(times_s) < 1e-6):
            raise ValueError("every segment needs states, and times must increase")
        end_s = times_s[-1]
        lines += ["", "META_START", *_metadata(heading)]
        lines += [pair("START_TIME", time_text(times_s[0])), pair("STOP_TIME", time_text(end_s))]
        if len(times_s) > 1:
            lines += [pair("INTERPOLATION", "LAGRANGE"), pair("INTERPOLATION_DEGREE", str(min(len(times_s) - 1, 7)))]
        lines += ["META_STOP", "", *state_rows(arc)]
        if arc.covariances_rtn:
            lines += ["", "COVARIANCE_START", *_covariances(arc, exponents), "COVARIANCE_STOP"]
    return "\n".join(lines) + "\n"


def header_lines(kind: str, heading: OrbitHeader, version: str = "2.0") -> Iterator[str]:
    yield pair(f"CCSDS_{kind}_VERS", version)
    for comment in heading.comments:
        yield from comment_lines(comment)
    yield pair("CREATION_DATE", time_text(heading.created.timestamp()))
    yield pair("ORIGINATOR", plain_name(heading.originator))


def _metadata(heading: OrbitHeader) -> Iterator[str]:
    if heading.frame not in _INERTIAL:
        raise ValueError(f"states must be in {' or '.join(_INERTIAL)}")
    yield pair("OBJECT_NAME", plain_name(heading.object_name))
    yield pair("OBJECT_ID", plain_name(heading.object_id))
    yield pair("CENTER_NAME", "EARTH")
    yield pair("REF_FRAME", heading.frame)
    yield pair("TIME_SYSTEM", "UTC")


def state_lines(epoch_s: float, r_m: ArrayLike, v_m_s: ArrayLike) -> Iterator[str]:
    """Of an OPM."""
    yield pair("EPOCH", time_text(epoch_s))
    for key, value in zip(STATE_KEYS, finite(np.concatenate([r_m, v_m_s]), "the state") / 1000, strict=True):
        yield pair(key, f"{value:.12f} [km/s]" if "DOT" in key else f"{value:.9f} [km]")


def state_rows(arc: OemSegment) -> Iterator[str]:
    """Of an OEM or an OCM."""
    states = finite(np.hstack([arc.r_m, arc.v_m_s]), "the states") / 1000
    for time_s, state in zip(np.asarray(arc.times_s).tolist(), states.tolist(), strict=True):
        yield "{} {:.9f} {:.9f} {:.9f} {:.12f} {:.12f} {:.12f}".format(time_text(time_s), *state)


def spacecraft_lines(spacecraft: BallisticProperties) -> Iterator[str]:
    yield pair("MASS", f"{spacecraft.mass_kg:.6f} [kg]")
    yield pair("SOLAR_RAD_AREA", f"{spacecraft.radiation_area_m2:.6f} [m**2]")
    yield pair("SOLAR_RAD_COEFF", f"{spacecraft.radiation_coefficient:.6f}")
    yield pair("DRAG_AREA", f"{spacecraft.drag_area_m2:.6f} [m**2]")
    yield pair("DRAG_COEFF", f"{spacecraft.drag_coefficient:.6f}")


def maneuver_lines(firing: Firing, zero_mass: bool = True) -> Iterator[str]:
    """Without `zero_mass`, a change of mass that is not known is left out."""
    frame: str = firing.frame
    dv = finite(firing.dv_m_s, "the delta-v") / 1000
    if frame == "VNC":  # TNW's second axis points inward, against C, and its third is the orbit normal
        frame = "TNW"
        dv = np.array([dv[0], -dv[2], dv[1]])
    elif frame != "RTN":
        raise ValueError("a burn's frame must be RTN or VNC")
    if firing.air:
        yield from comment_lines(
            "No thrust: this is the change of drag in another attitude. It follows the air's density"
        )
    elif zero_mass and not firing.propellant_kg:
        yield from comment_lines("The change of mass is not known and is given as zero")
    if not firing.is_impulse and not firing.air:
        yield from comment_lines(f"Steady thrust, fixed in the {frame} frame, which turns with the orbit")
    yield pair("MAN_EPOCH_IGNITION", time_text(firing.start_s))
    yield pair("MAN_DURATION", f"{firing.duration_s:.6f} [s]")
    if zero_mass or firing.propellant_kg:
        yield pair("MAN_DELTA_MASS", f"{0.0 - firing.propellant_kg:.9e} [kg]")
    yield pair("MAN_REF_FRAME", frame)
    for number, value in enumerate(dv, 1):
        yield pair(f"MAN_DV_{number}", f"{value + 0.0:.12f} [km/s]")


def _covariances(arc: OemSegment, exponents: bool) -> Iterator[str]:
    spell = "{:.15e}".format if exponents else _decimal
    for time_s, matrix in sorted(arc.covariances_rtn, key=lambda timed: timed[0]):
        if np.shape(matrix) != (6, 6) or not arc.times_s[0] <= time_s <= arc.times_s[-1]:
            raise ValueError("a covariance must be 6x6, at a time within its segment")
        yield pair("EPOCH", time_text(time_s))
        yield pair("COV_REF_FRAME", "RTN")
        for count, row in enumerate((finite(matrix, "the covariance") / 1e6).tolist(), 1):
            yield " ".join(map(spell, row[:count]))


def _decimal(value: float) -> str:
    """With 14 significant digits, as far as the length of a line allows."""
    places = 13 - math.floor(math.log10(abs(value))) if value else 1
    return f"{value:.{min(max(places, 1), _MOST_PLACES)}f}"


def pair(key: str, value: str) -> str:
    return f"{key:<20} = {value}"


def time_text(time_s: float) -> str:
    return iso(datetime.fromtimestamp(time_s, UTC)).removesuffix("Z")


def finite(values: ArrayLike, what: str) -> Array:
    array = np.asarray(values, dtype=float)
    if not np.isfinite(array).all():
        raise ValueError(f"{what} must be finite")
    return array


def ascii_line(text: str) -> str:
    """One line of printable ASCII, as the standard demands. Accents go, and any other character is escaped."""
    letters = "".join(sign for sign in unicodedata.normalize("NFKD", clean(text)) if not unicodedata.combining(sign))
    return " ".join(letters.encode("ascii", "backslashreplace").decode().split())


def plain_name(text: str) -> str:
    """Readers take square brackets for a unit, and some split a line at every equals sign."""
    return ascii_line(text).translate(str.maketrans("[]=", "()-"))[:_LONGEST_TEXT] or "UNKNOWN"


def comment_lines(text: str) -> list[str]:
    return [f"COMMENT {line}" for line in textwrap.wrap(ascii_line(text), _LONGEST_TEXT)]
