"""Orekit reads the files that go to providers, and finds the miss that the order promises.

Run from the project's root: python -m benchmarks.submission. Exits 1 if a bound is missed, or Orekit cannot run.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import peer
from tests.export.submitting import ACCOUNT, PROVIDERS, Fleet, miss_m
from tests.stories import truth
from tests.stories.truth import HOUR, Impulse, along

WITHIN = 0.01
TCA_S = 40 * HOUR + 17.25
LOW_ORBIT_SEED = 31  # 460 km
WEAK = "mass_kg = 500\nthrust_n = 0.02\nisp_s = 1500\n"
CASES = {  # the satellite's keys, the burn, and station-keeping burns
    "impulse": ("", along(30 * HOUR + 21.5, 0.02), ()),
    "three axes, late": ("", Impulse(39 * HOUR + 7.0, (-0.1, 0.2, 0.15)), ()),
    "short firing": ("mass_kg = 500\nthrust_n = 2\nisp_s = 220\n", along(20 * HOUR, -0.03), ()),
    "long burn": (WEAK, along(25 * HOUR, 0.15), ()),
    "train": (WEAK + 'max_firing = "15min"\nmin_rest = "20min"\n', along(25 * HOUR, -0.12), ()),
    "differential drag": (
        "mass_kg = 5\nlow_drag_area_m2 = 0.04\nhigh_drag_area_m2 = 0.2\n",
        along(15 * HOUR, -0.03),
        (),
    ),
    "among station keeping": ("", along(30 * HOUR, 0.02), (along(12 * HOUR, 0.015), along(50 * HOUR, 0.015))),
}


class Reader(peer.Orekit):
    def __init__(self):
        super().__init__()
        from org.orekit.frames import FramesFactory
        from org.orekit.time import AbsoluteDate, TimeScalesFactory

        self._frame = FramesFactory.getEME2000()
        self._start = AbsoluteDate(truth.stamp(0.0), TimeScalesFactory.getUTC())

    def ephemeris(self, path):
        """The states as a function of time, by Orekit's own interpolation; and the counts of states and covariances."""
        source = self._source(str(path))
        if path.suffix == ".ocm":
            message = self._builder.buildOcmParser().parseMessage(source)
            covariances = sum(block.getCovariances().size() for block in message.getData().getCovarianceBlocks())
        else:
            message = self._builder.buildOemParser().parseMessage(source)
            covariances = sum(segment.getCovarianceMatrices().size() for segment in message.getSegments())
        (satellite,) = message.getSatellites().values()
        propagator = satellite.getPropagator()

        def state_at(time_s):
            found = propagator.getPVCoordinates(self._start.shiftedBy(float(time_s)), self._frame)
            return np.array([*found.getPosition().toArray(), *found.getVelocity().toArray()])

        return state_at, sum(segment.getCoordinates().size() for segment in satellite.getSegments()), covariances

    def opm_dv_m_s(self, path):
        """The Space Force's notice puts its own keys where CCSDS allows none, so those are left out first."""
        lines = [line for line in path.read_text().splitlines() if not line.startswith("USER_DEFINED_")]
        if not any(line.startswith("OBJECT_ID") for line in lines):
            lines.insert(next(at for at, line in enumerate(lines) if line.startswith("CENTER")), "OBJECT_ID = UNKNOWN")
        plain = path.with_suffix(".plain")
        plain.write_text("\n".join(lines).replace("MEME2000", "EME2000") + "\n")
        message = self._builder.withDefaultMass(1000.0).buildOpmParser().parseMessage(self._source(str(plain)))
        return sum(np.array(maneuver.getDV().toArray()) for maneuver in message.getManeuvers())


def check(reader, folder, case, on_ephemeris, seed):
    """Returns the worst error of the miss, whether all else is right, and the longest time for one export."""
    spacecraft, burn, regular = CASES[case]
    fleet = Fleet(folder, spacecraft, ACCOUNT, seed, TCA_S, regular)
    if on_ephemeris:
        fleet.send_ephemeris(regular, end_s=7 * truth.DAY)
    fleet.operator.at(HOUR)
    burn_id = fleet.select(burn)
    errors = []
    times_s = []
    is_right = True
    for provider in (*PROVIDERS, None):
        start_s = time.process_time()
        record, files = fleet.export(burn_id, provider)
        times_s.append(time.process_time() - start_s)
        state_at, states, covariances = reader.ephemeris(files[0] if provider else files[1])
        errors.append(abs(miss_m(state_at, fleet.fragment, TCA_S) / record["miss_m"] - 1))
        is_right &= covariances == (states if provider else 0)
        if provider == "spacetrack":
            forward, normal, conormal = burn.dv_m_s
            is_right &= np.allclose(reader.opm_dv_m_s(files[1]), (forward, -conormal, normal), atol=1e-7)
    return max(errors), is_right, max(times_s)


def main() -> int:
    if reason := peer.absence():
        print(reason)
        return 1
    reader = Reader()
    is_well = True
    for number, case in enumerate(CASES):
        seed = LOW_ORBIT_SEED if "drag" in case else number
        for on_ephemeris in (False, True):
            with tempfile.TemporaryDirectory() as folder:
                error, is_right, time_s = check(reader, Path(folder), case, on_ephemeris, seed)
            basis = "a 7-day ephemeris" if on_ephemeris else "the message"
            print(f"{case}, on {basis}: miss within {error:.3%}; {time_s:.1f} s{'' if is_right else '; WRONG'}")
            is_well &= is_right and error <= WITHIN
    return 0 if is_well else 1


if __name__ == "__main__":
    sys.exit(main())
