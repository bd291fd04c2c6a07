"""An orbit as it was read: in GCRF, SI units and POSIX seconds, whatever its file used."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.frames import EarthOrientation
from ccconsole.astro.propagator.forces import BallisticProperties, Forces
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.formats.orientation import earth_orientation


@dataclass(frozen=True, eq=False)
class Parameters:
    """An OPM's one state, with what is needed to propagate it."""

    epoch_s: float
    r_m: Array
    v_m_s: Array
    covariance_rtn: Array | None
    spacecraft: dict[str, float]  # those fields of a Spacecraft that the message gives
    firings: tuple[Firing, ...]


@dataclass(frozen=True, eq=False)
class Orbit:
    form: str  # OEM, OPM, OCM, STK, or the Space Force's ITC, GOO, NASA or UTC
    object_id: str | None  # as the file gives it: often the international designator, else a catalogue number
    object_name: str | None
    originator: str | None
    created: datetime | None
    content: Ephemeris | Parameters
    notes: tuple[str, ...] = ()  # what the operator should know of it
    what_if: bool = False  # the file says that the satellite may not fly it: an OCM with TRAJ_BASIS = CANDIDATE
    message_id: str | None = None
    designators: tuple[str, ...] = ()  # every id that the file gives for its object, `object_id` first
    file_name: str = ""  # without its folder; in an archive or a mail, that of the member or the attachment

    def ephemeris(self, start_s: float, end_s: float, forces: Forces | None = None) -> Ephemeris:
        """A table as it is, however much of the span it covers; an OPM propagated over the span, with its burns.

        What an OPM says of the spacecraft overrides `forces`. Raises what `propagate_orbit` raises.
        """
        if isinstance(given := self.content, Ephemeris):
            return given
        forces = forces or Forces()
        orientation = earth_orientation(datetime.fromtimestamp(given.epoch_s, UTC)) or EarthOrientation()
        forces = replace(forces, spacecraft=_merged(forces.spacecraft, given.spacecraft), orientation=orientation)
        propagated = propagate_orbit(given.epoch_s, given.r_m, given.v_m_s, start_s, end_s, forces, given.firings)
        if given.covariance_rtn is None:
            return propagated
        times_s = np.array([given.epoch_s])
        matrices = given.covariance_rtn[None]
        return Ephemeris(
            replace(segment, covariance_times_s=times_s, covariances_rtn=matrices) for segment in propagated.segments
        )


def _merged(assumed: BallisticProperties, given: dict[str, float]) -> BallisticProperties:
    """An area that is only assumed keeps its ratio to the mass."""
    scale = given.get("mass_kg", assumed.mass_kg) / assumed.mass_kg
    areas = {"drag_area_m2": assumed.drag_area_m2 * scale, "radiation_area_m2": assumed.radiation_area_m2 * scale}
    return replace(assumed, **areas | given)
