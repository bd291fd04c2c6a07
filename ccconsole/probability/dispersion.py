"""A state's covariance at other times."""

import numpy as np

from ccconsole.astro.arrays import Array, transform
from ccconsole.astro.frames import both_blocks, rtn_axes
from ccconsole.astro.two_body import propagate
from ccconsole.probability.encounter import Body
from ccconsole.probability.pc_3d.equinoctial import gaussian, has_velocity_covariance, linearise


def inertial_covariances(body: Body, time_s: Array) -> Array:
    """One body's 6x6 at each of `time_s` from its epoch, in the inertial frame.

    It is mapped linearly along the two-body orbit, with no process noise. Velocity terms that the body lacks are
    assumed, as in `full_covariance`.
    """
    orbit = gaussian(body)
    root = both_blocks(orbit.axes).mT @ linearise(orbit.mean[None], time_s, velocity=True)[..., :6] @ orbit.root
    return root @ root.mT


def local_covariances(body: Body, time_s: Array) -> Array:
    """As `inertial_covariances`, along R, T and N at each time.

    A covariance of position alone is held as it is. Mapped, it would shrink to nothing twice in each revolution.
    """
    if not has_velocity_covariance(body):
        return np.tile(body.covariance_rtn, (len(time_s), 1, 1))
    axes = rtn_axes(*propagate(body.r_m, body.v_m_s, time_s))
    return transform(both_blocks(axes), inertial_covariances(body, time_s))
