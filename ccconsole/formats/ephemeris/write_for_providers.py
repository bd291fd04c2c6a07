"""The providers' own forms of orbit messages: the OCM of TraCSS, and the Space Force's maneuver notice.

They follow TraCSS-Spec-002 2.1, and the Spaceflight Safety Handbook 1.7, tables 10 to 16. States are in EME2000.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.covariance import to_triangle
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.formats.ephemeris.write import (
    OemSegment,
    OrbitHeader,
    finite,
    header_lines,
    maneuver_lines,
    pair,
    plain_name,
    state_lines,
    state_rows,
    time_text,
)

OCM_EXTRA_STATES = 5  # beyond each end of a block's useable span
_OCM_UNITS = "[km,km,km,km/s,km/s,km/s]"


class OcmIdentity(NamedTuple):
    """What an OCM says of itself and its sender, besides the OrbitHeader."""

    message_id: str
    catalogue_number: str
    phone: str
    email: str
    address: str
    owner: str
    country: str
    radius_m: float | None


class OcmStretch(NamedTuple):
    """A smooth stretch of the orbit. Each state has a covariance, and the states reach beyond the useable span."""

    arc: OemSegment
    start_s: float
    stop_s: float


class Notice(NamedTuple):
    """What a maneuver notice says of a burn, besides its firings."""

    catalogue_number: str
    maneuver_id: str  # letters, digits and hyphens
    ephemeris_name: str
    purpose: str  # COLA, SK or TRAJ_CORR
    tca: datetime | None  # for COLA
    status: str  # PREDICTED or DETERMINED


def ocm_text(heading: OrbitHeader, identity: OcmIdentity, blocks: Sequence[OcmStretch], what_if: bool) -> str:
    """The heading's `object_id` is the international designator, or UNKNOWN."""
    lines = [*_header("OCM", "3.0", heading), pair("MESSAGE_ID", plain_name(identity.message_id))]
    lines += ["", *_ocm_metadata(heading, identity, blocks)]
    for number, block in enumerate(blocks, 1):
        lines += ["", *_ocm_trajectory(number, block, what_if)]
    for number, block in enumerate(blocks, 1):
        lines += ["", *_ocm_covariances(number, block.arc)]
    if identity.radius_m:
        lines += ["", "USER_START", "COMMENT In metres", pair("USER_DEFINED_HBR", f"{identity.radius_m:g}")]
        lines.append("USER_STOP")
    return "\n".join(lines) + "\n"


def notice_text(
    heading: OrbitHeader, notice: Notice, state: tuple[float, Array, Array], firings: Sequence[Firing]
) -> str:
    """An OPM with one block for each firing. The Space Force's own keys stand where CCSDS does not allow them."""
    lines = [*_header("OPM", "2.0", heading), pair("USER_DEFINED_CLASSIFICATION", "UNCLASSIFIED"), ""]
    lines.append(pair("OBJECT_NAME", plain_name(heading.object_name)))
    if heading.object_id != "UNKNOWN":
        lines.append(pair("OBJECT_ID", plain_name(heading.object_id)))
    lines.append(pair("USER_DEFINED_NORAD_CAT_ID", plain_name(notice.catalogue_number)))
    lines += [pair("CENTER_NAME", "EARTH"), pair("REF_FRAME", "MEME2000"), pair("TIME_SYSTEM", "UTC")]
    lines += ["", *state_lines(*state)]
    for number, firing in enumerate(firings, 1):
        lines += ["", *maneuver_lines(firing, zero_mass=False)]
        lines.append(pair("USER_DEFINED_MAN_ID", notice.maneuver_id + (f"-{number}" if len(firings) > 1 else "")))
        lines.append(pair("USER_DEFINED_EPHEM", notice.ephemeris_name))
        lines.append(pair("USER_DEFINED_MAN_PURPOSE", notice.purpose))
        if notice.tca:
            lines.append(pair("USER_DEFINED_TCA", time_text(notice.tca.timestamp())))
        lines.append(pair("USER_DEFINED_MAN_STATUS", notice.status))
    return "\n".join(lines) + "\n"


def _header(kind: str, version: str, heading: OrbitHeader) -> Iterator[str]:
    if heading.frame != "EME2000":
        raise ValueError("states must be in EME2000")
    return header_lines(kind, heading, version)


def _ocm_metadata(heading: OrbitHeader, identity: OcmIdentity, blocks: Sequence[OcmStretch]) -> Iterator[str]:
    texts = {
        "OBJECT_NAME": heading.object_name,
        "INTERNATIONAL_DESIGNATOR": heading.object_id,
        "OBJECT_DESIGNATOR": identity.catalogue_number,
        "ORIGINATOR_PHONE": identity.phone,
        "ORIGINATOR_EMAIL": identity.email,
        "ORIGINATOR_ADDRESS": identity.address,
        "OPERATOR": heading.originator,
        "OWNER": identity.owner,
        "COUNTRY": identity.country,
    }
    yield "META_START"
    yield from (pair(key, plain_name(text)) for key, text in texts.items())
    yield pair("TIME_SYSTEM", "UTC")
    yield pair("EPOCH_TZERO", time_text(blocks[0].arc.times_s[0]))
    yield pair("OCM_DATA_ELEMENTS", ", ".join(["ORB"] * len(blocks) + ["COV"] * len(blocks)))
    yield pair("START_TIME", time_text(blocks[0].start_s))
    yield pair("STOP_TIME", time_text(blocks[-1].stop_s))
    yield "META_STOP"


def _ocm_trajectory(number: int, block: OcmStretch, what_if: bool) -> Iterator[str]:
    times_s = block.arc.times_s
    if min(np.sum(times_s < block.start_s), np.sum(times_s > block.stop_s)) < OCM_EXTRA_STATES:
        raise ValueError(f"a block needs {OCM_EXTRA_STATES} states beyond each end of its useable span")
    yield "TRAJ_START"
    yield pair("TRAJ_ID", str(number))
    yield pair("TRAJ_BASIS", "CANDIDATE" if what_if else "OPERATIONAL")
    yield pair("CENTER_NAME", "EARTH")
    yield pair("TRAJ_REF_FRAME", "EME2000")
    yield pair("USEABLE_START_TIME", time_text(block.start_s))
    yield pair("USEABLE_STOP_TIME", time_text(block.stop_s))
    yield pair("TRAJ_TYPE", "CARTPV")
    yield pair("TRAJ_UNITS", _OCM_UNITS)
    yield from state_rows(block.arc)
    yield "TRAJ_STOP"


def _ocm_covariances(number: int, arc: OemSegment) -> Iterator[str]:
    yield "COV_START"
    yield pair("COV_ID", str(number))
    yield pair("COV_REF_FRAME", "RSW_INERTIAL")
    yield pair("COV_TYPE", "CARTPV")
    yield pair("COV_ORDERING", "LTM")
    yield pair("COV_UNITS", _OCM_UNITS)
    for time_s, matrix in arc.covariances_rtn:
        terms = to_triangle(finite(matrix, "the covariance") / 1e6)
        yield " ".join([time_text(time_s), *map("{:.13e}".format, terms)])
    yield "COV_STOP"
