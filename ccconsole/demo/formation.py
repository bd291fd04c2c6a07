"""The demo's formation and sites. The message for one satellite is green, and its object endangers the other."""

from datetime import datetime, timedelta

import numpy as np

from ccconsole.assessment.geometry import encounter_of
from ccconsole.astro.arrays import norm
from ccconsole.astro.frames import rtn_axes
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.demo.scenario import GeneratedFile
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.values import Vector

LEADER = Craft("90004", "TANDEM-A", "PAYLOAD", (5.0, 80.0, 5.0), 3.0)
PARTNER = Craft("90005", "TANDEM-B", "PAYLOAD", LEADER.sigmas_m, 3.0)
CONFIGURATION = f"""
[satellites.{LEADER.id}]
name = "{LEADER.name}"
mass_kg = 1200
thrust_n = 2
[satellites.{PARTNER.id}]
name = "{PARTNER.name}"
radius_m = {PARTNER.radius_m}
mass_kg = 1200
thrust_n = 2
[formations.tandem]
satellites = [{LEADER.id}, {PARTNER.id}]
[radars."Demo radar"]
latitude_deg = 52
longitude_deg = 10
greatest_range_m = "2500km"
[stations."Demo station"]
latitude_deg = 48
longitude_deg = -5
"""
_STEP_S = 180.0


def deliveries(start: datetime) -> list[GeneratedFile]:
    start = start.replace(microsecond=0)
    meeting = Conjunction(
        tca=start + timedelta(hours=39, minutes=12),
        created=start - timedelta(hours=2),
        primary=LEADER,
        secondary=Craft("91777", "FRAGMENT 777"),
        radial_m=196.0,
        horizontal_m=-150.0,
        approach_angle_deg=125.0,
        altitude_m=514e3,
        inclination_deg=97.4,
        node_deg=310.0,
    )
    ephemeris = partners_ephemeris(meeting, (165.0, 0.0, 0.0), 300.0, start, meeting.tca + timedelta(hours=3))
    return [
        GeneratedFile(0.0, f"formation-{PARTNER.name}.oem", ephemeris),
        GeneratedFile(0.0, f"formation-{meeting.secondary.id}.cdm", to_kvn(meeting.message())),
    ]


def partners_ephemeris(meeting: Conjunction, rtn_m: Vector, across_m: float, start: datetime, end: datetime) -> str:
    """An OEM of a helix about the primary: at this offset at TCA, with no drift, and swinging `across_m` sideways."""
    from ccconsole.astro.propagator.forces import Forces  # the demo's first screen does not wait for the propagator
    from ccconsole.astro.propagator.integration import propagate_orbit
    from ccconsole.formats.ephemeris.write import OemSegment, OrbitHeader, oem_text

    own = encounter_of(meeting.message()).primary
    rate_rad_s = float(norm(own.v_m_s) / norm(own.r_m))
    to_gcrf = rtn_axes(own.r_m, own.v_m_s).T
    r_m = own.r_m + to_gcrf @ rtn_m
    v_m_s = own.v_m_s + to_gcrf @ (rate_rad_s * np.array([-rtn_m[1], -rtn_m[0], across_m]))
    orbit = propagate_orbit(meeting.tca.timestamp(), r_m, v_m_s, start.timestamp(), end.timestamp(), Forces())
    times_s = np.arange(orbit.start_s, orbit.end_s, _STEP_S, dtype=np.float64)
    return oem_text(
        OrbitHeader(PARTNER.name, PARTNER.id, meeting.created, "DEMO"), [OemSegment(times_s, *orbit.states(times_s))]
    )
