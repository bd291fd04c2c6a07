"""Objects that stay with a primary. Element sets are wrong by more than such a pair is apart, so they give no Pc."""

from enum import StrEnum

import numpy as np

from ccconsole.astro.arrays import norm
from ccconsole.astro.two_body import period_s, propagate
from ccconsole.config.settings import Config
from ccconsole.formats.designators import designator
from ccconsole.screening.approaches import Approach
from ccconsole.screening.in_force import OrbitCatalogue
from ccconsole.screening.trajectory import ElementOrbit, EphemerisOrbit

_SAME_ORBIT_M = 1.0
_SAME_ORBIT_M_S = 0.01
_TOGETHER_RAD = 1.5e-3  # of the orbit's radius: 10 km in low orbit, and 63 km in geostationary orbit
_REVOLUTIONS = np.linspace(-1.0, 1.0, 33)


class Companion(StrEnum):
    DOCKED = "docked"
    FORMATION = "formation"
    SECOND_NUMBER = "second number"  # the primary itself


def companion_of(approach: Approach, catalogue: OrbitCatalogue, config: Config) -> Companion | None:
    """None for a real encounter: a pair that passes and parts, or one that two ephemerides resolve."""
    if not approach.slow:
        return None
    own_id = approach.primary.id
    other_id = approach.secondary.id
    if other_id in config.screening.docked:
        return Companion.DOCKED
    if _shares_designator(approach, catalogue, config):
        return Companion.SECOND_NUMBER
    if approach.miss_m < _SAME_ORBIT_M and approach.speed_m_s < _SAME_ORBIT_M_S:
        return Companion.DOCKED
    formation = config.formation_of(own_id)
    if formation and other_id not in formation.satellites:
        formation = None
    if isinstance(approach.primary, EphemerisOrbit) and isinstance(approach.secondary, EphemerisOrbit):
        return Companion.FORMATION if formation and approach.miss_m >= formation.least_separation_m else None
    if _shares_element_set(approach, catalogue):
        return Companion.DOCKED
    return Companion.FORMATION if formation or _stays_near(approach) else None


def _shares_designator(approach: Approach, catalogue: OrbitCatalogue, config: Config) -> bool:
    def designators(object_id: str) -> set[str]:
        written = [elements.designator for elements in catalogue.sets.get(object_id, ())]
        return set(map(designator, (*written, config.policy.known(object_id).designator))) - {"", "UNKNOWN", "TBD"}

    return bool(designators(approach.primary.id) & designators(approach.secondary.id))


def _shares_element_set(approach: Approach, catalogue: OrbitCatalogue) -> bool:
    """The catalogue gives docked craft one orbit, although the primary may be screened by a better one."""
    tca_s = approach.tca.timestamp()
    own = catalogue.set_at(approach.primary.id, tca_s)
    other = catalogue.set_at(approach.secondary.id, tca_s)
    if own is None or other is None:
        return False
    own_m, own_m_s = ElementOrbit(own).states(np.array([tca_s]))
    other_m, other_m_s = ElementOrbit(other).states(np.array([tca_s]))
    return bool(norm(own_m - other_m)[0] < _SAME_ORBIT_M and norm(own_m_s - other_m_s)[0] < _SAME_ORBIT_M_S)


def _stays_near(approach: Approach) -> bool:
    """For a revolution before TCA and one after it. Two-body motion errs alike for two objects that are so close."""
    own, other = (np.array([state.position_m, state.velocity_m_s]) for state in approach.states)
    after_s = _REVOLUTIONS * period_s(own[0], own[1])
    own_m, _ = propagate(own[0], own[1], after_s)
    other_m, _ = propagate(other[0], other[1], after_s)
    return bool((norm(other_m - own_m) < _TOGETHER_RAD * norm(own_m)).all())
