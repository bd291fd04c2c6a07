"""Independent ways to what a flown burn gives, and the formation and catalogue that the tests put in its way."""

from datetime import timedelta

import erfa
import numpy as np
from scipy.integrate import solve_ivp

from ccconsole.demo.catalogue import aimed, orbit
from ccconsole.demo.formation import LEADER, partners_ephemeris
from ccconsole.formats.elements.write import to_lines
from tests.maneuvers.cases import MU, kick
from tests.samples import HOUR, NOW, conjunction

RADIUS_M, J2 = 6378136.3, 1.08262668e-3
POLE = erfa.pnm06a(2461113.0, 0.3)[2]  # on the evening of 2026-03-13
# A field of J2 alone, no drag and no sunlight: all that `coast` lacks is the Sun, the Moon and polar motion.
J2_FIELD = "2 0 -0.484165371736E-03 0.0\n2 1 0.0 0.0\n2 2 0.0 0.0\n"
J2_ONLY = '[forces]\ngravity_file = "j2.txt"\n[verification]\nspan = "6h"\n'
J2_ONLY += "[satellites.90001]\ndrag_coefficient = 0\nreflectivity = 0\n"

PAIR = "[satellites.90004]\n[satellites.90005]\nname = 'TANDEM-B'\n[formations.tandem]\nsatellites = [90004, 90005]\n"
# Green for the leader; its partner flies 170 m above it.
GRAZE = conjunction(91777, "HIGH SHARD", 200.0, hours=20, primary=LEADER, frame="GCRF")


def partners_oem(meeting=GRAZE, rtn_m=(170.0, 0.0, 0.0), across_m=300.0, hours_after=1.0):
    return partners_ephemeris(meeting, rtn_m, across_m, meeting.tca - 2 * HOUR, meeting.tca + hours_after * HOUR)


def coast(state, seconds, thrust_m_s2=0.0, at_s=None):
    """With J2, and steady thrust along the velocity. With `at_s`, a column for each of those times."""

    def rates(_, y):
        r, distance = y[:3], np.linalg.norm(y[:3])
        north = r @ POLE
        flat = 1.5 * J2 * (RADIUS_M / distance) ** 2 * ((1 - 5 * (north / distance) ** 2) * r + 2 * north * POLE)
        return np.concatenate([y[3:], -MU * (r + flat) / distance**3 + thrust_m_s2 * y[3:] / np.linalg.norm(y[3:])])

    states = solve_ivp(rates, (0.0, seconds), state, "DOP853", at_s, rtol=1e-11, atol=1e-7).y
    return states[:, -1] if at_s is None else states


def after_burns(state, *burns):
    """The state at TCA, after each lead and dv in turn."""
    before_s = 0.0
    for lead_s, dv_m_s in burns:
        state, before_s = kick(coast(state, before_s - lead_s), dv_m_s), lead_s
    return coast(state, before_s)


def closest(own, other):
    """The time to the closest approach of two straight lines, and the distance then."""
    offset, velocity = other[:3] - own[:3], other[3:] - own[3:]
    delay_s = -offset @ velocity / (velocity @ velocity)
    return delay_s, np.linalg.norm(offset + delay_s * velocity)


class Point:
    """A trajectory that is asked for one state only."""

    name = "planted"

    def __init__(self, state):
        self.state = state

    def states(self, _):
        return self.state[None, :3], self.state[None, 3:]


def planted(id, state, when, miss_m, angle_deg=100.0):
    return aimed(Point(state), id, NOW - HOUR, when, miss_m, angle_deg)


def catalogue_text(*sets, age=timedelta(0)):
    return to_lines([orbit("70000", "FAR RELAY", NOW - age, 2e6, 2.1e6, 30.0), *sets])
