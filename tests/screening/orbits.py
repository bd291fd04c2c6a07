"""Orbits of the kinds at which filters lose approaches."""

import math
import random
from dataclasses import replace
from datetime import timedelta

import numpy as np

from ccconsole.astro.arrays import unit
from ccconsole.astro.two_body import propagate
from ccconsole.demo.catalogue import orbit
from ccconsole.screening import propagation
from ccconsole.screening.ellipses import SEGMENT_S, Ellipses
from ccconsole.screening.survey import survey
from tests.screening.plain import START

# Perigee and apogee in km, inclination, drag.
KINDS = {
    "station": (412, 424, 51.6, 2e-4),
    "constellation": (478, 480, 53.16, -1e-3),
    "sun-synchronous": (700, 703, 98.2, 1e-4),
    "equatorial": (600, 610, 0.0, 1e-4),
    "decaying": (215, 235, 96.7, 1.5e-3),
    "climbing": (330, 335, 43.0, -8e-3),
    "elliptic": (300, 1900, 82.0, 3e-3),
    "transfer": (200, 35800, 6.0, 2e-3),
    "molniya": (600, 39750, 63.4, 0.0),
    "navigation": (20150, 20220, 55.0, 0.0),
    "geostationary": (35780, 35792, 0.02, 0.0),
    "very-eccentric": (1500, 150000, 28.0, 0.0),
}


def of_kind(kind, id="1"):
    perigee_km, apogee_km, inclination_deg, bstar = KINDS[kind]
    made = orbit(id, kind, START - timedelta(hours=7), 1e3 * perigee_km, 1e3 * apogee_km, inclination_deg)
    return replace(made, bstar=bstar, node_rad=1.0, perigee_argument_rad=4.5, mean_anomaly_rad=2.0)


def neighbours(primary, count, seed=0):
    """Sets that differ from the primary's by anything from a hair to everything; some fly the other way round."""
    dice = random.Random(seed)

    def off(most):
        return dice.choice((-1, 1)) * most * 10 ** dice.uniform(-4.5, 0)

    sets = []
    for number in range(count):
        each = replace(
            primary,
            id=str(1000 + number),
            mean_motion_rad_s=primary.mean_motion_rad_s * (1 + off(0.02)),
            eccentricity=min(abs(primary.eccentricity + off(0.02)), 0.97),
            inclination_rad=math.acos(math.cos(primary.inclination_rad + off(1.0))),
            node_rad=primary.node_rad + off(3.0),
            mean_anomaly_rad=primary.mean_anomaly_rad + off(3.0),
            bstar=primary.bstar + off(0.05),
        )
        if number % 5 == 0:
            each = replace(each, inclination_rad=math.pi - each.inclination_rad, node_rad=each.node_rad + math.pi)
        sets.append(each)
    return sets


def anything(count, seed=0):
    dice = random.Random(seed)
    sets = []
    for number in range(count):
        perigee_m = 170e3 * 10 ** dice.choice((dice.uniform(0, 0.7), dice.uniform(0, 2.5)))
        apogee_m = perigee_m + 10 ** dice.uniform(2, 8.2)
        if number % 10 == 0:
            perigee_m = apogee_m = dice.choice((35786e3, 20182e3)) + dice.uniform(-3e5, 3e5)
        tilt = dice.choice((dice.uniform(0, 180), dice.uniform(0, 110), 10 ** dice.uniform(-3, 1.2), 63.4))
        made = orbit(str(number), "", START - timedelta(dice.uniform(-1, 10)), perigee_m, apogee_m, tilt)
        node, argument, anomaly = (dice.uniform(0, math.tau) for _ in range(3))
        bstar = dice.choice((1, 1, -1)) * 10 ** dice.uniform(-5, -0.5)
        sets.append(replace(made, node_rad=node, perigee_argument_rad=argument, mean_anomaly_rad=anomaly, bstar=bstar))
    return sets


class Burning:
    """A two-body ephemeris with one impulse along the velocity."""

    id, name = "7", "OWN"

    def __init__(self, r_m, v_m_s, start_s, end_s, dv_m_s=0.0, covariance=None):
        self.start_s, self.end_s, self.burn_s = start_s, end_s, start_s + 0.37 * (end_s - start_s)
        self.r_m, self.v_m_s = propagate(r_m, v_m_s, np.array(self.burn_s - start_s))
        self.dv_m_s, self.covariance = dv_m_s, covariance

    def states(self, times_s):
        assert ((self.start_s <= times_s) & (times_s <= self.end_s)).all()
        kick = (times_s > self.burn_s)[:, None] * self.dv_m_s * unit(self.v_m_s)
        return propagate(self.r_m, self.v_m_s + kick, times_s - self.burn_s)

    def covariance_rtn(self, time_s):
        return self.covariance


def strays(sets, days, step_s=300.0):
    """The share of each bound (plane, angle, level) that SGP4's own states use, for each set and trusted segment."""
    rows, start_s = propagation.table(sets), START.timestamp()
    satellites = propagation.models(rows)
    found = survey(satellites, rows, start_s, start_s + days * 86400)
    since_s = np.arange(0, SEGMENT_S, step_s)
    shares = []
    for segment in range(found.alive.shape[1]):
        fit = Ellipses(*(field[..., segment, None] for field in found.ellipses))
        r_m, _ = propagation.all_states(satellites, start_s + segment * SEGMENT_S + since_s)
        with np.errstate(invalid="ignore"):
            errors = np.fmax.reduce(fit.errors(np.moveaxis(r_m, -1, 0), since_s), axis=-1)
        bounds = np.array([fit.plane_error_rad, fit.angle_error_rad, fit.level_error_per_m])[..., 0]
        shares.append(np.where((fit.trusted[:, 0] > 0) & found.alive[:, segment], errors / bounds, np.nan))
    return np.array(shares)
