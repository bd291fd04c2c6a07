"""An encounter with sigmas of the operator's choosing (Alfano, section 3)."""

import numpy as np

from ccconsole.assessment.geometry import Geometry
from ccconsole.astro.covariance import Condition
from ccconsole.formats.values import Vector
from ccconsole.probability.encounter import Body, Encounter

_COUPLED = [0, 1, 2, 1, 0, 2]  # radial speed goes with the along-track error, and along-track speed with the radial


def with_sigmas(found: Geometry, sigmas_m: tuple[Vector | None, Vector | None]) -> Geometry:
    """Correlations are kept. An object with no usable covariance gets independent position errors."""
    bodies = found.encounter.primary, found.encounter.secondary
    (primary, one), (secondary, other) = map(_changed, bodies, found.conditions, sigmas_m)
    return Geometry(Encounter(primary, secondary), (one, other))


def _changed(body: Body, condition: Condition, sigmas_m: Vector | None) -> tuple[Body, Condition]:
    if sigmas_m is None:
        return body, condition
    wanted = np.array(sigmas_m)
    if condition.usable and body.sigmas_m.all():
        factors = (wanted / body.sigmas_m)[_COUPLED]
        return Body(body.r_m, body.v_m_s, body.covariance_rtn * np.outer(factors, factors)), condition
    return Body(body.r_m, body.v_m_s, np.diag([*wanted**2, 0.0, 0.0, 0.0])), Condition.SOUND
