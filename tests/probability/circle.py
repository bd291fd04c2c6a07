"""A circular orbit in closed form, tilted about x, that starts on the x axis at noon on 2024-03-12."""

from datetime import UTC, datetime

import numpy as np

MU = 3.986004418e14
T0 = datetime(2024, 3, 12, 12, tzinfo=UTC).timestamp()


def circle(times_s, radius_m=7e6, tilt_rad=1.0):
    rate = np.sqrt(MU / radius_m**3)
    angle = rate * (np.asarray(times_s)[..., None] - T0)
    first, second = np.array([1.0, 0, 0]), np.array([0, np.cos(tilt_rad), np.sin(tilt_rad)])
    cosine, sine = np.cos(angle), np.sin(angle)
    return radius_m * (cosine * first + sine * second), radius_m * rate * (cosine * second - sine * first)
