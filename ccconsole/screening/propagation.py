"""SGP4 on arrays of POSIX times, in metres. Where SGP4 has no state, the state is NaN."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from sgp4.api import WGS72, Satrec, SatrecArray

from ccconsole.astro.arrays import Array
from ccconsole.formats.elements.records import ElementSet

Indices = NDArray[np.intp]

# Columns of `table`.
EPOCH = 0
BSTAR = 1
MOTION_RAD_MIN = 6

_UNIX_EPOCH_JD = 2440587.5
_DAYS_FROM_1950_TO_1970 = 7306  # from 1949-12-31, as SGP4 counts
_SHORT_RUN = 3  # the library's call for an array costs as much as this many of its calls for one time
_AGES_S = 600.0 * 1.2 ** np.arange(90)
_ECCENTRICITY_ERROR = 1  # it comes and goes within a revolution, at any height
_FAILING_FOR_GOOD = 4  # ages in a row with that error, which can hide the time under the ground


def table(sets: Sequence[ElementSet]) -> Array:
    """A row for each set, which is cheap to send to another process."""
    rows = [
        (
            elements.epoch.timestamp(),
            elements.bstar,
            elements.eccentricity,
            elements.perigee_argument_rad,
            elements.inclination_rad,
            elements.mean_anomaly_rad,
            elements.mean_motion_rad_s * 60,
            elements.node_rad,
        )
        for elements in sets
    ]
    return np.array(rows, dtype=float).reshape(-1, 8)


def models(rows: Array) -> list[Satrec]:
    """The catalogue number is left out: SGP4 does not use it, and the library refuses large ones."""
    made = []
    for epoch_s, bstar, *elements in rows.tolist():
        model = Satrec()
        model.sgp4init(WGS72, "i", 0, epoch_s / 86400 + _DAYS_FROM_1950_TO_1970, bstar, 0.0, 0.0, *elements)
        made.append(model)
    return made


def julian(times_s: Array) -> tuple[Array, Array]:
    """Whole days and their fractions, since one float would round a time to 40 microseconds."""
    days = np.floor(times_s / 86400)
    return days + _UNIX_EPOCH_JD, (times_s - days * 86400) / 86400


def all_states(satellites: Sequence[Satrec], times_s: Array) -> tuple[Array, Array]:
    """Every satellite at every time, in TEME."""
    return _metres(*SatrecArray(satellites).sgp4(*julian(times_s)))


def paired_states(satellites: Sequence[Satrec], which: Indices, times_s: Array) -> tuple[Array, Array]:
    """Satellite `which[k]` at `times_s[k]`, in TEME. It is quickest with long runs of one satellite."""
    if not len(which):
        return np.empty((0, 3)), np.empty((0, 3))
    days, fractions = julian(times_s)
    starts = np.flatnonzero(np.diff(which, prepend=-1))
    if len(which) < _SHORT_RUN * len(starts):
        each_time = zip(which.tolist(), days.tolist(), fractions.tolist(), strict=True)
        states = [satellites[index].sgp4(day, fraction) for index, day, fraction in each_time]
        return _metres(*map(np.array, zip(*states, strict=True)))
    runs = zip(which[starts].tolist(), starts.tolist(), [*starts[1:].tolist(), len(which)], strict=True)
    parts = [satellites[index].sgp4_array(days[start:end], fractions[start:end]) for index, start, end in runs]
    return _metres(*map(np.concatenate, zip(*parts, strict=True)))


def _metres(errors: NDArray[np.uint8], r_km: Array, v_km_s: Array) -> tuple[Array, Array]:
    scale = np.where(errors, np.nan, 1000.0)[..., None]
    return r_km * scale, v_km_s * scale


def decayed_by_s(satellite: Satrec, epoch_s: float, until_s: float) -> float:
    """A time after the epoch at which SGP4 has lost the object for good; infinity if there is none by `until_s`.

    SGP4's drag is a quartic in time, so a decayed object comes out of the ground again, with no error, at over twice
    the age at which it went in. Ages that grow by a fifth cannot step over that.
    """
    times_s = epoch_s + _AGES_S[: np.searchsorted(_AGES_S, until_s - epoch_s, "right")]
    errors, _, _ = satellite.sgp4_array(*julian(times_s))
    failing = 0
    for time_s, error in zip(times_s.tolist(), errors.tolist(), strict=True):
        failing = failing + 1 if error else 0
        if error > _ECCENTRICITY_ERROR or failing == _FAILING_FOR_GOOD:
            return float(time_s)
    return math.inf
