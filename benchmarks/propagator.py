"""Accuracy and CPU time of the numerical propagator, the ephemeris readers and the 3D scene.

Run from the project's root: python -m benchmarks.propagator. Exits 1 if a bound is missed.
The rows on real ephemerides need the public reference data.
"""

import sys
import time
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
from numpy.linalg import norm

from ccconsole.astro.propagator.forces import BallisticProperties, Forces
from ccconsole.astro.propagator.geopotential import EGM96_DEGREE_4
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.formats.gravity import read_gravity
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.read import read_orbits
from ccconsole.maneuvers.displacement import apply_burn
from ccconsole.views.plots.encounter_3d import Camera, Encounter3D, draw_encounter
from tests.astro.propagated import Thruster, fly_burn
from tests.astro.stepped import stepped
from tests.probability.circle import T0, circle
from tests.probability.generated import KINDS, generated
from tests.reference import DATA

DAY_S = 86400.0
SHADOW_STEP_S = 10.0  # with longer steps DOP853 itself errs by metres at the edge of the shadow
ISS_WITHIN_M = 200.0
FRAME_WITHIN_S = 0.030


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def flights(field) -> None:
    forces = Forces(gravity=field)
    r_m, v_m_s = circle(T0, 6.9e6)
    flown, week_s = timed(propagate_orbit, T0, r_m, v_m_s, T0, T0 + 7 * DAY_S, forces)
    burn, burn_s = timed(fly_burn, T0, r_m, v_m_s, DAY_S, [0.01, 0, 0], forces, Thruster(1, 220), 6 * DAY_S)
    apart_m = norm(flown.states(T0 + DAY_S)[0] - stepped(forces, T0, r_m, v_m_s, DAY_S, SHADOW_STEP_S))
    print(f"degree {field.degree}, 520 km: 7 days in {week_s:.2f} s; {apart_m:.2f} m from DOP853 after a day")
    print(f"  a burn with a day's lead, to 6 days after TCA: {burn_s:.2f} s; closure {burn.closure_m:.2f} m")


def iss(field) -> bool:
    nasa = read_orbits(next((DATA / "ephemeris").glob("ISS*")).read_bytes(), "").ephemerides[0].content
    times_s = nasa.start_s + 240 * np.arange(361)
    orientation = earth_orientation(datetime.fromtimestamp(nasa.start_s, UTC))
    forces = Forces(BallisticProperties(447206.2, 1964.62, 1.8, 0, 0), field, orientation=orientation)
    flown = propagate_orbit(times_s[0], *nasa.states(times_s[0]), times_s[0], times_s[-1], forces)
    errors_m = norm(flown.states(times_s)[0] - nasa.states(times_s)[0], axis=1)
    print(f"  the ISS, worst: {errors_m[:91].max():.0f} m in 6 h, {errors_m.max():.0f} m in 24 h")
    return errors_m[:91].max() < ISS_WITHIN_M


def thinned(pattern: str, lines_each: int) -> None:
    """Reads the file, then reads it without every other state and compares at those."""
    path = next((DATA / "ephemeris").glob(pattern))
    reading, read_s = timed(read_orbits, path.read_bytes(), path.name)
    (table,) = reading.ephemerides[0].content.segments
    lines = path.read_bytes().splitlines(keepends=True)
    head = len(lines) - lines_each * len(table.times_s)
    kept = [line for at, line in enumerate(lines, -head) if at < 0 or at // lines_each % 2 == 0]
    half = read_orbits(b"".join(kept), path.name).ephemerides[0].content
    left_out = slice(1, -1, 2)
    errors_m = norm(half.states(table.times_s[left_out])[0] - table.r_m[left_out], axis=1)
    print(f"{pattern}: {len(table.times_s)} states read in {read_s:.2f} s", end="; ")
    print(f"at twice the step, median {np.median(errors_m):.3f} m, worst {errors_m.max():.1f} m")


def scenes() -> bool:
    costs_s = []
    for kind in KINDS:
        encounter = generated(kind, 1).encounter
        scene = Encounter3D(encounter, apply_burn(encounter, np.array(3000.0), np.array([0.01, 0, 0])))
        for turn in range(12):
            frame = replace(scene, close=turn % 2 == 1, camera=Camera(30.0 * turn, 30, 1 + turn // 4), offset_s=turn)
            costs_s.append(timed(draw_encounter, frame, 200, 50)[1])
    print(f"a frame of 200x50: median {1e3 * np.median(costs_s):.1f} ms, worst {1e3 * max(costs_s):.1f} ms")
    return max(costs_s) < FRAME_WITHIN_S


def main() -> int:
    met = scenes()
    flights(EGM96_DEGREE_4)
    if DATA.is_dir():
        iss(EGM96_DEGREE_4)
        field = read_gravity((DATA / "gravity" / "EGM96-21x21.txt").read_bytes())
        flights(field)
        met &= iss(field)
        thinned("ISS*", 1)
        thinned("MEME*", 4)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
