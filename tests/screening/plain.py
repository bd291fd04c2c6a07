"""The search with no filter: every object at every step, straight from the sgp4 library."""

import math
from datetime import UTC, datetime

import numpy as np
from scipy.optimize import brentq
from sgp4.api import WGS72, Satrec

from ccconsole.screening.trajectory import teme_states

START = datetime(2026, 3, 10, 4, tzinfo=UTC)


def model(each):
    made = Satrec()
    days = (each.epoch - datetime(1949, 12, 31, tzinfo=UTC)).total_seconds() / 86400
    angles = each.perigee_argument_rad, each.inclination_rad, each.mean_anomaly_rad
    made.sgp4init(
        WGS72, "i", 1, days, each.bstar, 0, 0, each.eccentricity, *angles, each.mean_motion_rad_s * 60, each.node_rad
    )
    return made


def states(satellite, times_s):
    days = times_s // 86400
    errors, r, v = satellite.sgp4_array(days + 2440587.5, (times_s - days * 86400) / 86400)
    r[errors > 0] = np.nan
    return 1e3 * r, 1e3 * v, errors


def unfiltered(primaries, sets, start, end, distance_m, step_s=30.0):
    """{(primary, secondary): [(TCA, miss, speed)]} for the minima inside the span, until either object comes down."""
    times_s = np.linspace(start.timestamp(), end.timestamp(), math.ceil((end - start).total_seconds() / step_s) + 1)
    own = [[each.T.copy() for each in teme_states(primary, times_s)] for primary in primaries]
    found = {}
    for each in sets:
        satellite = model(each)
        if (states(satellite, np.arange(each.epoch.timestamp(), times_s[0], 3600.0))[2] > 1).any():
            continue
        r, v, errors = states(satellite, times_s)
        r[np.maximum.accumulate(errors > 1)] = np.nan
        r, v = r.T.copy(), v.T.copy()
        for primary, (own_r, own_v) in zip(primaries, own, strict=True):
            gap = r - own_r
            near = np.flatnonzero((gap * gap).sum(axis=0)[:-1] < (distance_m + 23e3 * step_s) ** 2)
            before, after = ((gap[:, k] * (v[:, k] - own_v[:, k])).sum(axis=0) for k in (near, near + 1))
            for k in near[(before < 0) & (after >= 0)] if each.id != primary.id else ():
                closing = v[:, k] - own_v[:, k]
                aside = np.linalg.norm(np.cross(gap[:, k], closing)) / np.linalg.norm(closing)
                if aside < distance_m + 20e3 and (best := _closest(primary, satellite, *times_s[k : k + 2])):
                    found.setdefault((primary.id, each.id), []).extend([best] * (best[1] <= distance_m))
    return {pair: some for pair, some in found.items() if some}


def _closest(primary, satellite, first_s, last_s):
    def relative(after_s):
        at_s = np.array([first_s + after_s])
        (r, v, _), (own_r, own_v) = states(satellite, at_s), teme_states(primary, at_s)
        return (r - own_r)[0], (v - own_v)[0]

    if np.linalg.norm(relative(0.0)) < 1e-4:  # the same elements
        return first_s, 0.0, 0.0
    after_s = brentq(lambda after_s: np.dot(*relative(after_s)), 0, last_s - first_s, xtol=1e-6)
    return first_s + after_s, *(float(np.linalg.norm(each)) for each in relative(after_s))


def differences(screening, truth):
    """Each approach that only one side has, to 0.01 s and 1 m; and each slow pair that is not listed at its closest."""
    wrong = []
    listed = {}
    for each in screening.approaches:
        listed.setdefault((each.primary.id, each.secondary.id), []).append(each)
    for pair in {*listed, *truth}:
        ours = [(each.tca.timestamp(), each.miss_m) for each in listed.get(pair, ()) if not each.slow]
        theirs = [(tca_s, miss_m) for tca_s, miss_m, speed in truth.get(pair, ()) if speed >= 50]
        for label, these, those in (("missed", theirs, ours), ("invented", ours, theirs)):
            wrong += [
                (label, pair, a)
                for a in these
                if not any(abs(a[0] - b[0]) < 0.01 and abs(a[1] - b[1]) < 1 for b in those)
            ]
        slow = [each for each in listed.get(pair, ()) if each.slow]
        least_m = min((miss_m for _, miss_m, speed in truth.get(pair, ()) if speed < 50), default=math.inf)
        if len(slow) != 1:
            wrong += [("slow pair not listed once", pair, len(slow))] * bool(slow or least_m < math.inf)
            continue
        at_an_end = any(slow[0].tca in span for each in screening.coverage for span in each.spans)
        if slow[0].miss_m > least_m + 1 or (slow[0].miss_m < least_m - 1 and not at_an_end):
            wrong.append(("slow pair not at its closest", pair, slow[0].miss_m, least_m))
    return wrong
