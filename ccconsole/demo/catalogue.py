"""A made-up catalogue, with close approaches planted in it. The same seed and start give the same sets."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.geometry import encounter_of
from ccconsole.astro.arrays import Array, cross, dot, norm, unit
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2, inverse_axis_per_m
from ccconsole.demo.scenario import FLEET
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.elements.write import to_lines
from ccconsole.formats.read import read_elements
from ccconsole.screening import propagation
from ccconsole.screening.trajectory import Trajectory, as_trajectory, teme_states, teme_to_gcrf

_FIRST_PLANTED_ID = 84000
_FIRST_BACKGROUND_ID = 100000
_PLANTED_MISSES_M = (90.0, 700.0, 2600.0)
# The share of the catalogue, the name, the ranges of the two apsides' heights in km, and the usual inclinations.
_POPULATIONS = (
    (40, "CUBESAT {}", (420, 620), (0, 15), (53.0, 43.0, 70.0, 97.5)),
    (42, "FRAGMENT {} DEB", (400, 950), (0, 250), (74.0, 82.5, 86.4, 98.6)),
    (6, "STAGE {} R/B", (450, 900), (0, 60), (65.0, 82.9, 98.0)),
    (5, "TRANSFER {} R/B", (220, 650), (20000, 35500), (6.0, 27.0, 63.4)),
    (4, "RELAY {}", (35760, 35790), (0, 30), (0.05, 3.0)),
    (3, "LOW FRAGMENT {} DEB", (190, 300), (0, 40), (51.6, 97.0)),
)


class Planted(NamedTuple):
    """An approach as it was aimed. The digits of a two-line set move it by some tens of metres."""

    primary_id: str
    secondary_id: str
    tca: datetime
    miss_m: float


class Catalogue(NamedTuple):
    sets: tuple[ElementSet, ...]  # for `formats.elements.write`, whose two forms read back alike
    planted: tuple[Planted, ...]


def orbit(id: str, name: str, epoch: datetime, perigee_m: float, apogee_m: float, inclination_deg: float) -> ElementSet:
    """By the heights of its apsides, with the other angles and the drag at zero."""
    axis_m = EARTH_RADIUS_M + (perigee_m + apogee_m) / 2
    motion_rad_s = math.sqrt(MU_M3_S2 / axis_m**3)
    eccentricity = (apogee_m - perigee_m) / (2 * axis_m)
    return ElementSet(id, name, epoch, motion_rad_s, eccentricity, math.radians(inclination_deg), 0.0, 0.0, 0.0)


def fleet(start: datetime) -> list[ElementSet]:
    """The demo's satellites, at the heights and in the planes of its messages."""
    sets = [
        replace(
            orbit(
                spacecraft.id,
                spacecraft.name,
                start - timedelta(hours=3),
                height_m - 1e3,
                height_m + 1e3,
                inclination_deg,
            ),
            node_rad=math.radians(40.0 + 100.0 * number),
            bstar=1e-4,
        )
        for number, (spacecraft, height_m, inclination_deg) in enumerate(FLEET)
    ]
    return _rounded(sets)


def catalogue(
    start: datetime, primaries: Sequence[Trajectory | ElementSet] | None = None, seed: int = 0, count: int = 300
) -> Catalogue:
    """`count` objects, then three aimed at each primary in the next days. The primaries default to the fleet.

    Primaries that are element sets come first in it. Among the rest, some are stale and some decay.
    """
    generator = random.Random(seed)
    primaries = fleet(start) if primaries is None else primaries
    sets = [_background(number, start, generator) for number in range(count)]
    planted: list[Planted] = []
    for primary in map(as_trajectory, primaries):
        first_s = max(start.timestamp(), primary.start_s)
        span_s = min(start.timestamp() + 3 * 86400, primary.end_s) - first_s
        for miss_m in _PLANTED_MISSES_M:
            tca = start + timedelta(seconds=first_s - start.timestamp() + generator.uniform(0.15, 0.95) * span_s)
            id = str(_FIRST_PLANTED_ID + len(planted))
            sets.append(aimed(primary, id, start - timedelta(hours=5), tca, miss_m, generator.uniform(30, 150)))
            planted.append(Planted(primary.id, id, tca, miss_m))
    own = [primary for primary in primaries if isinstance(primary, ElementSet)]
    return Catalogue((*own, *_rounded(sets)), tuple(planted))


def aimed(primary: Trajectory, id: str, epoch: datetime, tca: datetime, miss_m: float, angle_deg: float) -> ElementSet:
    """A set with no drag that passes `miss_m` from the primary at the TCA, with its velocity turned by the angle.

    Where the period is over 225 min, the Sun and the Moon make the epoch matter, so the epoch is the TCA.
    """
    (r_m,), (v_m_s,) = teme_states(primary, np.array([tca.timestamp()]))
    if not np.isfinite(r_m).all():
        raise ValueError(f"{primary.name} has no state at {tca:%Y-%m-%d %H:%M}")
    _, along, normal = rtn_axes(r_m, v_m_s)
    angle = math.radians(angle_deg)
    change_m_s = dot(v_m_s, along) * ((math.cos(angle) - 1) * along + math.sin(angle) * normal)
    aside = 0.3 * unit(r_m) + math.sqrt(0.91) * unit(cross(unit(r_m), change_m_s))
    return _through(id, epoch, tca, np.concatenate([r_m + miss_m * aside, v_m_s + change_m_s]))


def of_primaries(messages: Iterable[Message], epoch: datetime) -> list[ElementSet]:
    """A set for each primary, through its state in the last of its messages."""
    sets = {}
    for message in messages:
        state = encounter_of(message).primary
        rotation = teme_to_gcrf(np.array([message.tca.timestamp()]))[0].T
        wanted = np.concatenate([rotation @ state.r_m, rotation @ state.v_m_s])
        primary = message.objects[0]
        sets[primary.id] = replace(_through(primary.id, epoch, message.tca, wanted), name=primary.name)
    return _rounded(list(sets.values()))


def _through(id: str, epoch: datetime, tca: datetime, wanted: Array) -> ElementSet:
    """A set with no drag that has this state, in TEME, at the TCA."""
    at_s = np.array([tca.timestamp()])
    guess = wanted.copy()
    for _ in range(8):  # SGP4's state differs little from the two-body one, so the difference can be fed back
        found = _osculating(id, tca, guess[:3], guess[3:])
        (model,) = propagation.models(propagation.table([found]))
        guess += wanted - np.concatenate(propagation.all_states([model], at_s), axis=None)
    if model.method == "d":
        return found
    minutes = (epoch - tca).total_seconds() / 60
    return replace(
        found,
        epoch=epoch,
        node_rad=(found.node_rad + model.nodedot * minutes) % math.tau,
        perigee_argument_rad=(found.perigee_argument_rad + model.argpdot * minutes) % math.tau,
        mean_anomaly_rad=(found.mean_anomaly_rad + model.mdot * minutes) % math.tau,
    )


def _osculating(id: str, epoch: datetime, r_m: Array, v_m_s: Array) -> ElementSet:
    normal = unit(cross(r_m, v_m_s))
    inverse_axis = float(inverse_axis_per_m(r_m, v_m_s))
    node = math.atan2(normal[0], -normal[1])
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    e_cos = 1 - float(norm(r_m)) * inverse_axis
    e_sin = float(dot(r_m, v_m_s)) * math.sqrt(inverse_axis / MU_M3_S2)
    e = math.hypot(e_cos, e_sin)
    true_anomaly = math.atan2(math.sqrt(1 - e**2) * e_sin, e_cos - e**2)
    argument = math.atan2(dot(r_m, cross(normal, to_node)), dot(r_m, to_node)) - true_anomaly
    angles = math.acos(normal[2]), node, argument, math.atan2(e_sin, e_cos) - e_sin
    return ElementSet(id, f"FRAGMENT {id} DEB", epoch, math.sqrt(MU_M3_S2 * inverse_axis**3), e, *angles)


def _background(number: int, start: datetime, generator: random.Random) -> ElementSet:
    ((_, name, perigees_km, rises_km, inclinations),) = generator.choices(
        _POPULATIONS, [row[0] for row in _POPULATIONS]
    )
    perigee_m = 1e3 * generator.uniform(*perigees_km)
    age = timedelta(days=generator.uniform(8, 25) if number % 50 == 49 else generator.uniform(0.1, 1.5))
    apogee_m = perigee_m + 1e3 * generator.uniform(*rises_km)
    inclination_deg = abs(generator.gauss(generator.choice(inclinations), 0.1))
    return replace(
        orbit(
            str(_FIRST_BACKGROUND_ID + number),
            name.format(number + 1),
            start - age,
            perigee_m,
            apogee_m,
            inclination_deg,
        ),
        node_rad=generator.uniform(0, math.tau),
        perigee_argument_rad=generator.uniform(0, math.tau),
        mean_anomaly_rad=generator.uniform(0, math.tau),
        bstar=generator.lognormvariate(math.log(4e-4), 1.0),
    )


def _rounded(sets: list[ElementSet]) -> list[ElementSet]:
    """With only the digits that two-line sets have."""
    return list(read_elements(to_lines(sets).encode(), "").element_sets)
