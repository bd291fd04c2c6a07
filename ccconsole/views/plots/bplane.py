"""The B-plane, with the primary at the origin (Aida, 2.4)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ccconsole.assessment.records import Assessment, BPlane
from ccconsole.astro.arrays import Array
from ccconsole.config.policy import Thresholds
from ccconsole.probability.contours import CIRCLE, pc_contour_m, sigma_ellipse_m
from ccconsole.probability.maximum import DILUTION_LIMIT
from ccconsole.views.plots.figure import Axis, Figure, Series, Stroke, marks, metres


@dataclass(frozen=True)
class BPlaneView:
    zoom: float = 1.0
    on_secondary: bool = False  # what stays in place as the view zooms; else the primary
    equal_scales: bool = False
    pc_lines: bool = False  # in place of the sigma ellipses


def covariance_m2(plane: BPlane) -> Array | None:
    if plane.covariance_m2 is None:
        return None
    xx, xy, yy = plane.covariance_m2
    return np.array([[xx, xy], [xy, yy]])


def pc_lines(assessment: Assessment, plane: BPlane, levels: Sequence[tuple[float, str]]) -> list[Series]:
    """Lines of equal 2D Pc, each with its role. There are none without both covariances."""
    covariance = covariance_m2(plane)
    if covariance is None or assessment.pc_2d is None:
        return []
    found = [(pc_contour_m(covariance, assessment.hbr.metres, pc), pc, role) for pc, role in levels]
    return [
        Series(line, role, f"Pc {pc:.2g}" if pc >= 0.01 else f"Pc {pc:.0e}")
        for line, pc, role in found
        if line is not None
    ]


def threshold_levels(thresholds: Thresholds) -> list[tuple[float, str]]:
    return [(thresholds.amber, "amber"), (thresholds.red, "red")]


def fitted_figure(drawn: Sequence[Series], fitted: Sequence[Series], x_label: str, y_label: str) -> Figure:
    """Each axis is fitted on its own, since real ellipses reach 1000 to 1."""
    x, y = (
        Axis.around(label, [trace.points[:, column] for trace in fitted], metres)
        for column, label in enumerate((x_label, y_label))
    )
    return Figure(x, y, tuple(drawn))


def bplane(
    assessment: Assessment, plane: BPlane, earlier: Sequence[BPlane], thresholds: Thresholds, view: BPlaneView
) -> Figure:
    covariance = covariance_m2(plane)
    miss = np.array(plane.miss_m)
    rings: list[Series] = []
    if covariance is not None and assessment.pc_2d is not None:
        diluted = sigma_ellipse_m(covariance, DILUTION_LIMIT**0.5)
        rings.append(Series(diluted, "shade", "diluted", Stroke.FILL, "\u00b7"))
    if view.pc_lines and assessment.pc_2d is not None:
        rings += pc_lines(assessment, plane, [(1e-9, "series6"), (1e-7, "green"), *threshold_levels(thresholds)])
    elif covariance is not None:
        label = "1, 2, 3 sigma" + ("" if assessment.pc_2d is not None else " (one object)")
        rings += [Series(sigma_ellipse_m(covariance, sigmas), "series1", label) for sigmas in (1, 2, 3)]
    reach = 3.0 * np.array(plane.along_track_sigma_m)
    path = [Series(np.array([miss - reach, miss + reach]), "series2", "3 sigma along-track path", Stroke.DASHED)]
    past = [marks([previous.miss_m for previous in earlier], "o", "series4", "earlier")] if earlier else []
    objects = [
        Series(assessment.hbr.metres * CIRCLE, "series3", f"hard body {assessment.hbr.metres:.3g} m"),
        marks([0.0, 0.0], "+", "series3", "primary"),
        marks(miss, "X", "strong", "secondary"),
    ]
    drawn = [*rings, *(path if covariance is not None else []), *past, *objects]
    figure = fitted_figure(drawn, drawn, "horizontal miss", "radial miss")
    fixed = plane.miss_m if view.on_secondary else (0.0, 0.0)
    x = figure.x.zoomed(view.zoom, fixed[0])
    y = figure.y.zoomed(view.zoom, fixed[1])
    return replace(figure, x=x, y=y, equal_scales=view.equal_scales)
