"""A provider's messages on true orbits, written with no code of the product."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tests.stories import truth
from tests.stories.truth import DAY, HOUR, Orbit, stamp

OWN_SIGMAS_M = (6.0, 90.0, 5.0)
DEBRIS_SIGMAS_M = (15.0, 300.0, 12.0)
_STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_AXES = ("R", "T", "N", "RDOT", "TDOT", "NDOT")


class Body(NamedTuple):
    id: str
    orbit: Orbit


@dataclass(frozen=True)
class Solution:
    """What a message says of one object: its orbit with these burns, and an error."""

    body: Body
    burns: tuple = ()
    sigmas_m: tuple = OWN_SIGMAS_M
    observed_s: tuple | None = None  # the bin of its last observation
    ephemeris: str = "NONE"
    error: tuple = (0.0,) * 6  # in sigmas
    made_s: float | None = None  # the true time of its last observation, or of the making of its ephemeris

    def state(self, time_s, burns=None):
        state = self.body.orbit.state(time_s, self.burns if burns is None else burns)
        error = _covariance_root(state, self.sigmas_m) @ self.error
        return state + (error.reshape(2, 3) @ truth.rtn_axes(state)).ravel()


def _covariance_root(state, sigmas_m):
    """As in real solutions, an object that is ahead is also falling, and one that is high is slow."""
    rate = math.sqrt(truth.MU / np.linalg.norm(state[:3]) ** 3)
    radial, along_track, normal = sigmas_m
    root = np.diag([radial, along_track, normal, rate * radial, 0.3 * rate * radial, rate * normal])
    root[3, 1] = -rate * along_track
    root[4, 0] = -rate * radial
    return root


def random_error(generator):
    """Up to 1.5 sigma in all, so that no two solutions of one orbit are 3 sigma apart."""
    direction = truth.unit(np.array([generator.gauss(0, 1) for _ in range(6)]))
    return tuple(generator.uniform(0, 1.5) * direction)


def exact(observed_s):
    return (observed_s, observed_s)


def binned(observed_s, created_s):
    """Whole days before the message, as public providers give it."""
    end_s = created_s - DAY * ((created_s - observed_s) // DAY)
    return (end_s - DAY, end_s)


def debris(number, target, tca_s, burns, generator):
    """An object that meets the target, if the target makes these burns."""
    state = truth.crossing(target.orbit.state(tca_s, burns), generator)
    return Body(str(number), Orbit(tca_s, state, target.orbit.dynamics))


def tracked_debris(body, created_s, sigmas_m=DEBRIS_SIGMAS_M):
    return Solution(body, sigmas_m=sigmas_m, observed_s=exact(created_s - HOUR))


@dataclass(frozen=True, eq=False)
class Message:
    created_s: float
    near_s: float  # within seconds of TCA
    solutions: tuple[Solution, Solution]
    _risks: dict = field(default_factory=dict)

    @property
    def pair(self):
        return frozenset(solution.body.id for solution in self.solutions)

    @property
    def dynamics(self):
        return self.solutions[0].body.orbit.dynamics

    def solution(self, object_id):
        return next((solution for solution in self.solutions if solution.body.id == object_id), None)

    def risk(self, burns_by_object):
        """What this message would say if these objects made these burns instead."""
        flown = tuple(tuple(burns_by_object.get(solution.body.id, solution.burns)) for solution in self.solutions)
        if flown not in self._risks:
            states = [solution.state(self.near_s, burns) for solution, burns in zip(self.solutions, flown, strict=True)]
            self._risks[flown] = truth.risk(states, [solution.sigmas_m for solution in self.solutions], self.dynamics)
        return self._risks[flown]

    def text(self):
        states = [solution.state(self.near_s) for solution in self.solutions]
        dt_s, *states = truth.closest_approach(*states, self.dynamics)
        lines = [
            "CCSDS_CDM_VERS = 1.0",
            f"CREATION_DATE = {stamp(self.created_s)}",
            "ORIGINATOR = CSPOC",
            f"MESSAGE_ID = {'_'.join(sorted(self.pair))}_{self.created_s:.0f}",
            f"COMMENT HBR = {truth.HBR_M} [m]",
            f"TCA = {stamp(self.near_s + dt_s)}",
            f"MISS_DISTANCE = {np.linalg.norm(states[1][:3] - states[0][:3]):.0f} [m]",
        ]
        for number, (solution, state) in enumerate(zip(self.solutions, states, strict=True), 1):
            lines += _object_lines(number, solution, state)
        return "\n".join(lines) + "\n"


def _object_lines(number, solution, state):
    lines = [
        f"OBJECT = OBJECT{number}",
        f"OBJECT_DESIGNATOR = {solution.body.id}",
        "CATALOG_NAME = SATCAT",
        f"OBJECT_NAME = OBJECT {solution.body.id}",
        "INTERNATIONAL_DESIGNATOR = UNKNOWN",
        f"EPHEMERIS_NAME = {solution.ephemeris}",
        "COVARIANCE_METHOD = CALCULATED",
        "MANEUVERABLE = N/A",
        "REF_FRAME = EME2000",
    ]
    if solution.observed_s:
        lines.append(f"TIME_LASTOB_START = {stamp(solution.observed_s[0])}")
        lines.append(f"TIME_LASTOB_END = {stamp(solution.observed_s[1])}")
    lines += [f"{key} = {value / 1e3:.9f}" for key, value in zip(_STATE_KEYS, state, strict=True)]
    root = _covariance_root(state, solution.sigmas_m)
    covariance = root @ root.T
    for row in range(6):
        lines += [f"C{_AXES[row]}_{_AXES[column]} = {covariance[row, column]:.12e}" for column in range(row + 1)]
    return lines


def read_message(path, dynamics):
    """A KVN message in an inertial frame, whose position covariances are diagonal."""
    text = path.read_text()

    def values(key):
        return re.findall(rf"(?m)^{key} *= *(\S+)", text)

    tca_s = truth.seconds(*values("TCA"))
    states = 1e3 * np.array([values(key) for key in _STATE_KEYS], dtype=float).T
    sigmas_m = np.sqrt(np.array([values(key) for key in ("CR_R", "CT_T", "CN_N")], dtype=float).T)
    solutions = [
        Solution(Body(name, Orbit(tca_s, state, dynamics)), sigmas_m=tuple(sigmas))
        for name, state, sigmas in zip(values("OBJECT_DESIGNATOR"), states, sigmas_m, strict=True)
    ]
    return Message(truth.seconds(*values("CREATION_DATE")), tca_s, tuple(solutions))
