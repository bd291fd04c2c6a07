"""The Earth's gravity field in spherical harmonics."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import sph_legendre_p_all

from ccconsole.astro.arrays import Array, norm
from ccconsole.lazy import cached_property

# The same in EGM96 and EGM2008.
EGM_MU_M3_S2 = 3.986004415e14
EGM_RADIUS_M = 6378136.3


@dataclass(frozen=True, eq=False)
class GravityField:
    """Fully normalised coefficients, indexed [degree, order]. Degree 0 is `mu_m3_s2`, and degree 1 is not used."""

    name: str
    cosines: Array
    sines: Array
    mu_m3_s2: float = EGM_MU_M3_S2
    radius_m: float = EGM_RADIUS_M

    @property
    def degree(self) -> int:
        return len(self.cosines) - 1

    @property
    def j2(self) -> float:
        return -math.sqrt(5.0) * float(self.cosines[2, 0]) if self.degree >= 2 else 0.0

    def acceleration_m_s2(self, r_m: Array) -> Array:
        """At Earth-fixed positions (n, 3), the poles included, without the central term.

        The gradient of a solid harmonic is a sum of those one degree higher (Cunningham; Montenbruck and Gill, 3.2.5).
        """
        size = self.degree + 2
        x, y, z = r_m.T
        legendre = sph_legendre_p_all(size - 1, size - 1, np.arctan2(np.hypot(x, y), z))[0, :, :size]
        counts = np.arange(size)[:, None]
        radial = legendre * ((self.radius_m / norm(r_m)) ** (counts + 1))[:, None]
        by_order = self._weights @ radial.swapaxes(0, 1)
        angles = counts * np.arctan2(y, x)
        waves = np.einsum("mkn,mn->nk", by_order[:, :3], np.cos(angles))
        return np.asarray(waves + np.einsum("mkn,mn->nk", by_order[:, 3:], np.sin(angles)))

    @cached_property
    def _weights(self) -> Array:
        """[order, 6, degree]: what each harmonic adds to x, y and z by its cosine, and then by its sine."""
        size = self.degree + 2
        weights: NDArray[np.complex128] = np.zeros((size, 3, size), complex)
        for n in range(2, self.degree + 1):
            for m in range(n + 1):
                term = complex(self.cosines[n, m], -self.sines[n, m] if m else 0.0) * math.sqrt(
                    4 * math.pi * (2 if m else 1)
                )
                parts = [(m, (0, 0, -(n - m + 1.0))), (m + 1, (-0.5, 0.5j, 0) if m else (-1, 1j, 0))]
                if m:
                    half = (n - m + 2) * (n - m + 1) / 2
                    parts.append((m - 1, (half, half * 1j, 0)))
                for order, factors in parts:
                    scale = (-1) ** order * math.exp(_log_norm(n, m) - _log_norm(n + 1, order))
                    weights[order, :, n + 1] += term * scale * np.array(factors)
        return np.concatenate([weights.real, -weights.imag], axis=1) * self.mu_m3_s2 / self.radius_m**2


def _log_norm(degree: int, order: int) -> float:
    return (math.log(2 * degree + 1) + math.lgamma(degree - order + 1) - math.lgamma(degree + order + 1)) / 2


# EGM96 (Lemoine and others, NASA/TP-1998-206861), in millionths.
EGM96_DEGREE_4 = GravityField(
    "EGM96",
    1e-6
    * np.array(
        [
            [0, 0, 0, 0, 0],
            [0, 0, 0, 0, 0],
            [-484.165371736, -0.000186987636, 2.43914352398, 0, 0],
            [0.957254173792, 2.02998882184, 0.904627768605, 0.721072657057, 0],
            [0.539873863789, -0.536321616971, 0.350694105785, 0.990771803829, -0.188560802735],
        ]
    ),
    1e-6
    * np.array(
        [
            [0, 0, 0, 0, 0],
            [0, 0, 0, 0, 0],
            [0, 0.001195280120, -1.40016683654, 0, 0],
            [0, 0.248513158716, -0.619025944205, 1.41435626958, 0],
            [0, -0.473440265853, 0.662671572540, -0.200928369177, 0.308853169333],
        ]
    ),
)
