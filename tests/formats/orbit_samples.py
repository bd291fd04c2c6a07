"""One circular orbit in each form of ephemeris, written without the project's writers."""

from datetime import UTC, datetime

import numpy as np
from ccsds_ndm.mapping import NDMFileFormats
from ccsds_ndm.ndm_io import NdmIo
from numpy.linalg import norm

from ccconsole.formats.read import read_orbits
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
OFFSETS_S = range(0, 1201, 60)
LOWER = COVARIANCE[np.tril_indices(6)]


def state_rows(time, state=inertial, offsets_s=OFFSETS_S, scale=1e3, after=""):
    """`time` spells the time of an offset from T0."""
    return "".join(f"{time(at)} {spelled(state(T0 + at), scale)}\n{after}" for at in offsets_s)


def nasa(state=inertial):
    return state_rows(lambda at: stamp(T0 + at, "%y%j%H%M%S.%f"), state)


def utc(state=inertial):
    heading = "DEMO-1\n\n2024/03/12 12:00:00.000 to 2024/03/12 12:20:00.000\n21 states, each 60 s\n" + "-\n" * 17
    return heading + state_rows(lambda at: stamp(T0 + at, "%Y/%m/%d %H:%M:%S.%f"), state)


def with_covariance_lines(state, rows):
    terms = "".join(spelled(row, 1e6, ".10e") + "\n" for row in rows)
    heading = "created:2024-03-12 08:00:00 UTC\nstep_size:60\nsource:fit\nUVW\n"
    return heading + state_rows(lambda at: stamp(T0 + at, "%Y%j%H%M%S.%f"), state, after=terms)


def goo(state=inertial):
    return with_covariance_lines(state, [LOWER[:6]])


def trajectory_block(state=inertial, keys="TRAJ_REF_FRAME = GCRF\n", time=lambda at: stamp(T0 + at), **rows):
    return f"TRAJ_START\n{keys}{state_rows(time, state, **rows)}TRAJ_STOP\n"


def ocm_covariance_block(terms=LOWER, keys="COV_REF_FRAME = RSW_INERTIAL\n", offsets_s=(0, 600)):
    rows = "".join(f"{stamp(T0 + at)} {spelled(terms, 1e6, '.12e')}\n" for at in offsets_s)
    return f"COV_START\n{keys}{rows}COV_STOP\n"


def ocm(*blocks):
    names = "OBJECT_NAME = DEMO-1\nINTERNATIONAL_DESIGNATOR = 2024-001A\nOBJECT_DESIGNATOR = 90001\n"
    heading = header("OCM").replace("2.0", "3.0") + "MESSAGE_ID = PLAN 7\n"
    return f"{heading}META_START\n{names}TIME_SYSTEM = UTC\nEPOCH_TZERO = {stamp(T0)}\nMETA_STOP\n{''.join(blocks)}"


def ocm_as_xml(kvn):
    """Line by line, as the examples in the standard's annex G have it."""
    tags = {"META": "metadata"}
    parts = ['<?xml version="1.0"?>', '<ocm id="CCSDS_OCM_VERS" version="3.0">', "<header>"]
    for line in kvn.splitlines()[1:]:
        key, _, value = line.partition(" = ")
        if value:
            parts.append(f"<{key}>{value}</{key}>")
        elif line.endswith("_START"):
            block = tags.get(line[:-6], line[:-6].lower())
            parts.append("</header><body><segment><metadata>" if block == "metadata" else f"<{block}>")
        elif line.endswith("_STOP"):
            parts.append("</metadata><data>" if block == "metadata" else f"</{block}>")
        else:
            parts.append(f"<{block}Line>{line}</{block}Line>")
    return "\n".join([*parts, "</data></segment></body></ocm>\n"])


def stk(state=inertial, keywords="CoordinateSystem ICRF\n", table="EphemerisTimePosVel", time=float, more="", **rows):
    epoch = "ScenarioEpoch\t\t12 Mar 2024 12:00:00.000000\n# Epoch in YYDDD format:   24072.50000000000000\n"
    states = state_rows(time, state, **{"scale": 1, **rows})
    return f"stk.v.12.0\n\nBEGIN Ephemeris\n{epoch}{keywords}\n{table}\n\n{states}{more}\nEND Ephemeris\n"


OCM = ocm(trajectory_block(), ocm_covariance_block())


TIMES_S = T0 + np.arange(5, 1200, 37.0)


def read(text, name=ITC_NAME):
    reading = read_orbits(text.encode() if isinstance(text, str) else text, name)
    assert not reading.rejections
    (orbit,) = reading.ephemerides
    return orbit


def error_m(orbit, times_s=TIMES_S):
    return norm(orbit.content.states(times_s)[0] - circle(times_s)[0], axis=-1).max()


def edited(text, number, change):
    lines = text.split("\n")
    lines[number - 1] = change(lines[number - 1])
    return "\n".join(lines)
