"""One circular orbit in each form of ephemeris, written without the project's writers."""

from datetime import UTC, datetime

import numpy as np
from ccsds_ndm.mapping import NDMFileFormats
from ccsds_ndm.ndm_io import NdmIo

from tests.probability.circle import T0, circle

COVARIANCE = np.diag([100.0, 4e4, 25.0, 1e-2, 4e-4, 1e-4])
COVARIANCE[0, 1] = COVARIANCE[1, 0] = -300.0
ITC_NAME = "MEME_90001_DEMO-1_0721200_Operational_none_UNCLASSIFIED.txt"
KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")


def stamp(time_s, form="%Y-%m-%dT%H:%M:%S.%f"):
    return datetime.fromtimestamp(time_s, UTC).strftime(form)[:-3]


def inertial(time_s):
    return np.concatenate(circle(time_s))


def spelled(values, scale=1e3, form=".9f"):
    return " ".join(f"{value / scale:{form}}" for value in values)


def header(kind):
    return f"CCSDS_{kind}_VERS = 2.0\nCREATION_DATE = 2024-03-12T08:00:00\nORIGINATOR = OPS\n"


def metadata(frame="GCRF", system="UTC"):
    names = "OBJECT_NAME = DEMO-1\nOBJECT_ID = 2024-001A\n"
    return f"{names}CENTER_NAME = EARTH\nREF_FRAME = {frame}\nTIME_SYSTEM = {system}\n"


def segment(offsets_s=range(0, 1201, 60), frame="GCRF", system="UTC", ahead_s=0.0, state=inertial, more=""):
    times_s = T0 + np.array(offsets_s, float)
    span = f"START_TIME = {stamp(times_s[0] + ahead_s)}\nSTOP_TIME = {stamp(times_s[-1] + ahead_s)}\n"
    rows = "".join(f"{stamp(time_s + ahead_s)} {spelled(state(time_s))}\n" for time_s in times_s)
    return f"META_START\n{metadata(frame, system)}{span}{more}META_STOP\n{rows}"


def covariance_block(matrix=COVARIANCE, frame="RTN", offsets_s=(0, 600)):
    rows = "".join(spelled(row[: count + 1], 1e6, ".12e") + "\n" for count, row in enumerate(matrix))
    named = f"COV_REF_FRAME = {frame}\n" if frame else ""
    return (
        "COVARIANCE_START\n"
        + "".join(f"EPOCH = {stamp(T0 + at)}\n{named}{rows}" for at in offsets_s)
        + "COVARIANCE_STOP\n"
    )


def maneuver(offset_s, frame, dv_m_s):
    dv = "".join(f"MAN_DV_{axis} = {value / 1e3:.9f} [km/s]\n" for axis, value in enumerate(dv_m_s, 1))
    start = f"MAN_EPOCH_IGNITION = {stamp(T0 + offset_s)}\nMAN_DURATION = 0 [s]\n"
    return f"{start}MAN_DELTA_MASS = -0.5 [kg]\nMAN_REF_FRAME = {frame}\n{dv}"


def as_xml(kvn):
    return NdmIo().to_string(NdmIo().from_string(kvn), NDMFileFormats.XML)


OEM = header("OEM") + segment() + covariance_block()
OPM = (
    f"{header('OPM')}{metadata()}EPOCH = {stamp(T0)}\n"
    + "".join(f"{key} = {value / 1e3:.9f}\n" for key, value in zip(KEYS, inertial(T0), strict=True))
    + "MASS = 200 [kg]\n"
    + "COV_REF_FRAME = RTN\n"
    + "".join(f"C{KEYS[i]}_{KEYS[j]} = {COVARIANCE[i, j] / 1e6:.6e}\n" for i in range(6) for j in range(i + 1))
)
ITC = (
    f"created:2024-03-12 08:00:00 UTC\nephemeris_stop:{stamp(T0 + 1200)} UTC step_size:60\nsource:fit\nUVW\n"
    + "".join(
        f"{stamp(T0 + at, '%Y%j%H%M%S.%f')} {spelled(inertial(T0 + at))}\n"
        + "".join(spelled(row, 1e6, ".10e") + "\n" for row in COVARIANCE[np.tril_indices(6)].reshape(3, 7))
        for at in range(0, 1201, 60)
    )
)
