"""A state's covariance at other times."""

from ccconsole.astro.arrays import Array
from ccconsole.astro.frames import both_blocks
from ccconsole.probability.encounter import Body
from ccconsole.probability.pc_3d.equinoctial import gaussian, linearise


def inertial_covariances(body: Body, time_s: Array) -> Array:
    """One body's 6x6 at each of `time_s` from its epoch, in the inertial frame.

    It is mapped linearly along the two-body orbit, with no process noise. Velocity terms that the body lacks are
    assumed, as in `full_covariance`.
    """
    orbit = gaussian(body)
    root = both_blocks(orbit.axes).mT @ linearise(orbit.mean[None], time_s, velocity=True)[..., :6] @ orbit.root
    return root @ root.mT
