"""Physically consistent CDMs for made-up objects.

Both objects are on real orbits that pass at the stated TCA with the stated miss. Each covariance is that of an
orbit whose errors are mostly in its period, so that position and velocity are correlated as in real messages.
"""

import math
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

import numpy as np

from ccconsole.astro.arrays import Array, norm, transform, unit
from ccconsole.astro.covariance import to_triangle
from ccconsole.astro.frames import EarthOrientation, to_gcrf
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2
from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject, State, Tracking
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.probability.pc_2d import pc_2d


@dataclass(frozen=True)
class Craft:
    id: str
    name: str
    kind: str = "DEBRIS"
    sigmas_m: Vector | None = (15.0, 300.0, 12.0)  # R, T, N; None leaves the covariance out
    radius_m: float | None = 1.0
    ephemeris_name: str | None = None
    tracking: Tracking | None = None  # None stands for good, fresh tracking


@dataclass(frozen=True)
class Conjunction:
    """The facts of one message. `dataclasses.replace` makes its updates."""

    tca: datetime
    created: datetime
    primary: Craft = field(default=Craft("90001", "DEMO-1", "PAYLOAD", (6.0, 90.0, 5.0), 4.0))
    secondary: Craft = field(default=Craft("91001", "FRAGMENT 1"))
    radial_m: float = 20.0
    horizontal_m: float = 100.0
    approach_angle_deg: float = 100.0
    speed_ratio: float = 1.0  # the secondary's over the primary's; above 1 it is at the perigee of an ellipse
    altitude_m: float = 550e3
    inclination_deg: float = 97.6
    node_deg: float = 40.0
    latitude_argument_deg: float = 65.0
    frame: str = "EME2000"
    originator: str = "DEMO"
    sedr_w_kg: float = 0.0004  # of each object that has no `tracking` of its own

    def message(self) -> Message:
        encounter = self._encounter()
        first = self._object(self.primary, encounter.primary)
        second = self._object(self.secondary, encounter.secondary)
        message = Message(
            message_id=f"{first.id}_{second.id}_{self.tca:%Y%j%H%M}_{self.created:%j%H%M%S}",
            originator=self.originator,
            created=self.created,
            tca=self.tca,
            objects=(first, second),
            miss_m=float(round(float(encounter.miss_m))),
            speed_m_s=round(float(encounter.speed_m_s), 2),
            rtn_m=tuple(np.round(encounter.rtn_m, 1).tolist()),
        )
        if not (first.covariance and second.covariance and first.radius_m and second.radius_m):
            return message
        pc = float(pc_2d(encounter.principal, first.radius_m + second.radius_m))
        return replace(message, pc_reported=float(f"{pc:.3e}"), pc_reported_method="FOSTER-1992")

    def _encounter(self) -> Encounter:
        tilt = math.radians(self.inclination_deg)
        node = math.radians(self.node_deg)
        argument = math.radians(self.latitude_argument_deg)
        angle = math.radians(self.approach_angle_deg)
        to_node = np.array([math.cos(node), math.sin(node), 0.0])
        to_apex = np.array([-math.sin(node) * math.cos(tilt), math.cos(node) * math.cos(tilt), math.sin(tilt)])
        radial = math.cos(argument) * to_node + math.sin(argument) * to_apex
        along = math.cos(argument) * to_apex - math.sin(argument) * to_node
        normal = np.cross(radial, along)
        r_m = (EARTH_RADIUS_M + self.altitude_m) * radial
        speed_m_s = math.sqrt(MU_M3_S2 / float(norm(r_m)))
        other_v_m_s = self.speed_ratio * speed_m_s * (math.cos(angle) * along + math.sin(angle) * normal)
        horizontal = unit(np.cross(other_v_m_s - speed_m_s * along, radial))
        other_r_m = r_m + self.radial_m * radial + self.horizontal_m * horizontal
        rate = speed_m_s / float(norm(r_m))
        return Encounter(
            Body(r_m, speed_m_s * along, _covariance(self.primary.sigmas_m, rate)),
            Body(other_r_m, other_v_m_s, _covariance(self.secondary.sigmas_m, rate / self.speed_ratio)),
        )

    def _object(self, spacecraft: Craft, body: Body) -> SpaceObject:
        orientation = earth_orientation(self.tca) or EarthOrientation()
        state = np.linalg.solve(to_gcrf(self.frame, self.tca, orientation), np.concatenate([body.r_m, body.v_m_s]))
        return SpaceObject(
            id=spacecraft.id,
            name=spacecraft.name,
            designator="UNKNOWN",
            kind=spacecraft.kind,
            ephemeris_name=spacecraft.ephemeris_name,
            maneuverable=spacecraft.kind == "PAYLOAD",
            state=State(self.frame, tuple(state[:3].round(6).tolist()), tuple(state[3:].round(9).tolist())),
            covariance=Covariance("RTN", to_triangle(body.covariance_rtn)) if spacecraft.sigmas_m else None,
            radius_m=spacecraft.radius_m,
            radius_key="Operator Hard Body Radius" if spacecraft.radius_m else None,
            tracking=spacecraft.tracking or self._good_tracking(),
        )

    def _good_tracking(self) -> Tracking:
        observations = float(120 + int(self.created.timestamp()) % 89)
        return Tracking(
            last_observation=self.created - timedelta(hours=2),
            recommended_span_s=5 * 86400.0,
            span_s=5 * 86400.0,
            observations_available=observations + 2,
            observations_used=observations,
            residuals_accepted_percent=98.5,
            weighted_rms=0.95,
            sedr_w_kg=self.sedr_w_kg,
        )


def _covariance(sigmas_m: Vector | None, rate_rad_s: float) -> Array:
    """Independent position errors, and the velocity errors that keep the orbit's size and shape nearly fixed."""
    if sigmas_m is None:
        return np.zeros((6, 6))
    radial, _, normal = sigmas_m
    own = np.array([*sigmas_m, radial * rate_rad_s, 0.1 * radial * rate_rad_s, normal * rate_rad_s])
    coupling = np.eye(6)
    coupling[3, 1] = coupling[4, 0] = -rate_rad_s
    return transform(coupling, np.diag(own**2))
