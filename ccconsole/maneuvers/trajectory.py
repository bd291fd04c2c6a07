"""The orbit around a burn, for export."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.burn import Burn
from ccconsole.astro.drift import before_burn
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.integration import STEP_S
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.two_body import propagate
from ccconsole.formats.ephemeris.write import OemSegment, arcs_of
from ccconsole.maneuvers.encounters import Exposure
from ccconsole.maneuvers.full_force import BEFORE_S
from ccconsole.maneuvers.intended_orbit import IntendedOrbit
from ccconsole.probability.window import turn_s

_OWN_SOLUTION = "Apply the burn to your own orbit solution before you command it."
_STATES_PER_REVOLUTION = 90
_LONGEST_STEP_S = 600.0


@dataclass(frozen=True)
class BurnTrajectory:
    """In GCRF. Each start and end of a burn ends an arc."""

    model: str  # a sentence on the forces, for the files' comments
    arcs: tuple[OemSegment, ...]
    firings: tuple[Firing, ...]  # the burn's, and those of the satellite's other burns from its ignition on
    warning: str | None = None


def with_full_force(orbit: IntendedOrbit, ignition_s: float, source: str, forces: str) -> BurnTrajectory:
    """`source` and `forces` are in words."""
    firings = tuple(firing for firing in orbit.firings if firing.start_s >= ignition_s)
    start_s = STEP_S * (orbit.start_s // STEP_S)
    segments = (segment for segment in orbit.propagated.segments if segment.end_s > start_s)
    shown = Ephemeris(replace(segment, start_s=max(segment.start_s, start_s)) for segment in segments)
    return BurnTrajectory(f"Propagated from {source}, with {forces}. {_OWN_SOLUTION}", tuple(arcs_of(shown)), firings)


def two_body(after: Exposure, burn: Burn, firings: Sequence[Firing], after_s: float, cause: str) -> BurnTrajectory:
    """For an orbit that the full force model cannot propagate. The primary's state at TCA must contain the burn."""
    primary = after.encounter.primary
    epoch_s = burn.epoch.timestamp()
    tca_s = after.tca.timestamp()
    step_s = min(10.0 * math.floor(float(turn_s(after.encounter)) / _STATES_PER_REVOLUTION / 10), _LONGEST_STEP_S)
    r_m, after_m_s = propagate(primary.r_m, primary.v_m_s, np.array((burn.epoch - after.tca).total_seconds()))

    def arc(v_m_s: Array, first: int, last: int) -> OemSegment:
        since_s: Array = step_s * np.arange(first, last + 1, dtype=np.float64)
        return OemSegment(epoch_s + since_s, *propagate(r_m, v_m_s, since_s))

    before = -max(math.ceil((BEFORE_S + epoch_s - firings[0].start_s) / step_s), 8)
    arcs = (
        arc(before_burn(r_m, after_m_s, np.array(burn.dv_m_s)), before, 0),
        arc(after_m_s, 0, math.ceil((max(tca_s - epoch_s, 0.0) + after_s) / step_s)),
    )
    warning = f"the orbit is two-body, and kilometres off away from TCA, since {cause}"
    return BurnTrajectory(f"WARNING: {warning}. {_OWN_SOLUTION}", arcs, tuple(firings), warning)
