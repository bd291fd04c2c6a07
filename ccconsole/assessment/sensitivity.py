"""How Pc depends on the size of the covariance, the radius, the method, and tracking to come."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ccconsole.assessment.assess import Analysis, known
from ccconsole.assessment.estimate import estimate
from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import RiskRules
from ccconsole.astro.arrays import Array, transform
from ccconsole.lazy import cached_property
from ccconsole.probability import closed_forms
from ccconsole.probability.encounter import Encounter, principal
from ccconsole.probability.maximum import DILUTION_LIMIT, pc_max, scaled
from ccconsole.probability.outlook import chance_of_red
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.window import flattened

_POINTS = 121
_CURVED_POINTS = 17
_LEAST_FACTOR = 1e-3
_GREATEST_FACTOR = 100.0

Curve = tuple[Array, Array]


@dataclass(frozen=True)
class Sensitivity:
    """For one message with both covariances. A factor multiplies sigmas."""

    encounter: Encounter
    terms: RiskRules
    curved: bool  # the 2D Pc is not valid for it

    @classmethod
    def of(cls, analysis: Analysis) -> "Sensitivity | None":
        if analysis.encounter is None or analysis.terms is None or analysis.assessment.pc_2d is None:
            return None
        terms = analysis.terms
        encounter = (
            replace(analysis.encounter, shared_rtn=terms.shared_rtn) if terms.counts_correlated else analysis.encounter
        )
        return cls(encounter, terms, analysis.straight_line_fails)

    @cached_property
    def peak(self) -> tuple[float, float]:
        """The factor at which the 2D Pc is greatest, and that Pc."""
        pc, factor = pc_max(self.encounter.principal, self.terms.hbr_m)
        return float(factor), float(pc)

    @property
    def dilution_factor(self) -> float:
        """With both objects' sigmas above this factor, the encounter is diluted."""
        return math.sqrt(float(self.encounter.principal.mahalanobis_squared) / DILUTION_LIMIT)

    @cached_property
    def secondary_factor(self) -> float | None:
        """The same for the secondary's sigmas alone, up to 1; None if the primary's are enough to dilute it."""
        encounter = self.encounter
        factors = np.geomspace(1e-4, 1.0, 2001)
        bodies = encounter.primary, encounter.secondary
        first, second = (transform(encounter.plane_axes, body.position_covariance_m2) for body in bodies)
        shared = encounter.plane_covariance_m2 - first - second  # zero unless their errors are correlated
        scale = factors[:, None, None]
        cases = principal(encounter.plane_miss_m, first + scale * shared + scale**2 * second)
        clear = factors[cases.mahalanobis_squared >= DILUTION_LIMIT]
        return float(clear[-1]) if len(clear) else None

    def _factors(self, count: int) -> Array:
        marks = np.clip([1.0, self.peak[0], self.dilution_factor], _LEAST_FACTOR, _GREATEST_FACTOR)
        return np.union1d(np.geomspace(marks.min() / 4, marks.max() * 6, count), [1.0])

    @cached_property
    def by_scale(self) -> Curve:
        factors = self._factors(_POINTS)
        return factors, pc_2d(scaled(self.encounter.principal, factors), self.terms.hbr_m)

    @cached_property
    def curved_by_scale(self) -> Curve:
        factors = self._factors(_CURVED_POINTS)
        factors = factors[factors <= 10]
        grown = self.encounter.with_sigmas_times(np.stack([factors, factors], axis=-1))
        found = estimate(flattened(grown)[0], replace(self.terms.recipe, method=Method.THREE_D))
        return factors, np.where(found.failed, np.nan, found.pc)

    @cached_property
    def by_radius(self) -> Curve:
        radii_m = self.terms.hbr_m * np.geomspace(0.1, 10.0, _POINTS)
        return radii_m, pc_2d(self.encounter.principal, radii_m)

    @cached_property
    def maximum_by_radius(self) -> Curve:
        radii_m = self.by_radius[0]
        return radii_m, pc_max(self.encounter.principal, radii_m)[0]

    @cached_property
    def curved_by_radius(self) -> Curve:
        radii_m = self.terms.hbr_m * np.geomspace(0.1, 10.0, 7)
        return radii_m, np.array([self._curvilinear(float(radius_m)) for radius_m in radii_m])

    def _curvilinear(self, hbr_m: float) -> float:
        found = estimate(self.encounter, replace(self.terms.recipe, method=Method.THREE_D, hbr_m=hbr_m))
        return math.nan if found.failed else float(found.pc)

    @cached_property
    def curvilinear(self) -> float | None:
        return known(self._curvilinear(self.terms.hbr_m))

    @property
    def closed_forms(self) -> tuple[float, float, float]:
        """Constant density, the three-point mean, and the constant-density maximum."""
        case = self.encounter.principal
        hbr_m = self.terms.hbr_m
        return (
            float(closed_forms.constant_density(case, hbr_m)),
            float(closed_forms.three_point(case, hbr_m)),
            float(closed_forms.constant_density_maximum(case, hbr_m)),
        )

    @property
    def outlook_hbr_m(self) -> float:
        """A reported Pc that counts does so by the radius that it implies."""
        return max(self.terms.hbr_m, self.terms.implied_hbr_m or 0.0)

    def chance_of(self, threshold: float, shrink: float) -> float:
        return chance_of_red(self.encounter, self.outlook_hbr_m, shrink, threshold, self.terms.counts_max_pc)
