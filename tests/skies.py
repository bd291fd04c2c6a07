"""Generated catalogues and ephemerides, for the tests of screening as an operator meets it."""

from datetime import timedelta
from functools import cache

import numpy as np

from ccconsole.demo.catalogue import catalogue
from ccconsole.formats.elements.write import to_lines
from ccconsole.screening.trajectory import ElementOrbit
from tests.samples import NOW

CONFIG = "[satellites.90001]\n"


@cache
def sky(start=NOW):
    """Three objects are aimed at each of 90001 to 90003: 84000 at 90 m from 90001, then at 700 m and 2,600 m."""
    return catalogue(start, count=20)


def lines(start=NOW):
    return to_lines(sky(start).sets)


def oem(times, r_m, v_m_s, created, object_id="90001", sigmas_m=None):
    def stamp(time):
        return f"{time:%Y-%m-%dT%H:%M:%S.%f}"

    text = (
        f"CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {stamp(created)}\nORIGINATOR = OPS\nMETA_START\nOBJECT_NAME = OURS\n"
        f"OBJECT_ID = {object_id}\nCENTER_NAME = EARTH\nREF_FRAME = GCRF\nTIME_SYSTEM = UTC\n"
        f"START_TIME = {stamp(times[0])}\nSTOP_TIME = {stamp(times[-1])}\nMETA_STOP\n"
    )
    for time, state in zip(times, np.hstack([r_m, v_m_s]) / 1e3, strict=True):
        text += f"{stamp(time)} {' '.join(f'{value:.9f}' for value in state)}\n"
    if sigmas_m:
        matrix = np.diag([*np.square(sigmas_m), 1e-4, 1e-4, 1e-4]) / 1e6
        rows = "".join(" ".join(f"{x:.9e}" for x in row[: k + 1]) + "\n" for k, row in enumerate(matrix))
        blocks = "".join(f"EPOCH = {stamp(time)}\nCOV_REF_FRAME = RTN\n{rows}" for time in (times[0], times[-1]))
        text += f"COVARIANCE_START\n{blocks}COVARIANCE_STOP\n"
    return text


def oem_of_first(first, last, object_id="90001"):
    """The first satellite of `sky()`, on the orbit of its element set."""
    times = [first + timedelta(minutes=k) for k in range(int((last - first).total_seconds() // 60) + 1)]
    states = ElementOrbit(sky().sets[0]).states(np.array([each.timestamp() for each in times]))
    return oem(times, *states, NOW - timedelta(hours=1), object_id)
